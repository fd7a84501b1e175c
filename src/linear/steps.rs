//! The two dense steps that the hierarchical factorisation takes on each cluster.

use smallvec::{SmallVec, smallvec};

use crate::base::simd::{Block, Isa, vectorized};
use crate::base::{Padded, Small};

/// A list with an entry for each of a cluster's variables.
pub(super) type Variables<T> = SmallVec<[T; 32]>;

impl Small {
    /// Turns D = L S U into U⁻¹, and returns whether each sign in S is negative. L and U have the same positive diagonal.
    /// Variables are eliminated in the given `order`, with no pivoting.
    pub fn invert_upper_factor(&mut self, isa: Isa, order: &[usize]) -> Variables<bool> {
        let (height, mut signs) = (self.height(), smallvec![false; self.rows()]);
        let floors: Variables<f64> = (0..self.rows()).map(|j| 1e-15 * self.column(j)[j].abs()).collect();
        let mut pivot_column: Padded = smallvec![Block::default(); height];
        let pivot_column = &mut pivot_column[..];
        vectorized!(isa, |lanes| for (step, &j) in order.iter().enumerate() {
            // A column holds U⁻¹ in the rows that are done, and the Schur complement in the others.
            let pivot = self.column(j)[j].abs().max(floors[j]).copysign(self.column(j)[j]);
            self.column_mut(j)[j] = 1.0;
            pivot_column.copy_from_slice(self.column(j).as_chunks().0);
            let inverse = -1.0 / pivot;
            for &later in &order[step + 1..] {
                let column = self.column_mut(later);
                let factor = column[j] * inverse;
                for (block, pivot) in column.as_chunks_mut().0.iter_mut().zip(&*pivot_column) {
                    lanes.load(pivot).add_scaled_to(factor, block);
                }
                column[j] = factor;
            }
            let (column, scale) = (self.column_mut(j), inverse.abs().sqrt());
            order[step + 1..].iter().for_each(|&later| column[later] = 0.0);
            column.iter_mut().for_each(|entry| *entry *= scale);
            signs[j] = pivot < 0.0;
        });
        signs
    }

    /// For a Gram matrix G, which it spoils: an orthogonal `basis` Q, and those of its columns outside which QᵀGQ has no diagonal
    /// entry above `threshold`. Q mixes only variables of equal sign.
    pub fn dominant_subspace(
        &mut self,
        isa: Isa,
        signs: &[bool],
        threshold: f64,
        basis: &mut Self,
    ) -> Variables<usize> {
        let (size, height) = (self.rows(), self.height());
        basis.reset(size, size);
        (0..size).for_each(|index| basis.column_mut(index)[index] = 1.0);
        let (mut kept, mut open): (Variables<usize>, Variables<usize>) =
            (Variables::new(), (0..size).collect());
        let mut vectors: [Padded; 3] = std::array::from_fn(|_| smallvec![Block::default(); height]);
        let [reflector, image, turned] = vectors.each_mut().map(|vector| &mut vector[..]);
        vectorized!(isa, |lanes| loop {
            let mut largest = (threshold, usize::MAX);
            for (place, &j) in open.iter().enumerate() {
                if self.column(j)[j] > largest.0 {
                    largest = (self.column(j)[j], place);
                }
            }
            let Some(&pivot) = open.get(largest.1) else { break };
            // The reflection H = I − v vᵀ takes the pivot's column, one step of power iteration, to its axis.
            reflector.fill(Block::default());
            let (v, mut squares) = (reflector.as_flattened_mut(), 0.0);
            for &j in open.iter().filter(|&&j| signs[j] == signs[pivot]) {
                v[j] = self.column(pivot)[j];
                squares += v[j] * v[j];
            }
            let scale = 1.0 / (squares + largest.0 * squares.sqrt()).sqrt();
            v[pivot] += squares.sqrt();
            v.iter_mut().for_each(|entry| *entry *= scale);
            let (v, entries, columns) = (reflector.as_flattened(), self.blocks_mut(), basis.blocks_mut());

            // H G H = G − v wᵀ − w vᵀ, for w = G v − ½ (vᵀ G v) v.
            let mut curvature = lanes.splat(0.0);
            for block in 0..height {
                let (mut gram, mut rotation) = (lanes.splat(0.0), lanes.splat(0.0));
                for &j in &open {
                    gram = lanes.load(&entries[j * height + block]).mul_add(lanes.splat(v[j]), gram);
                    rotation = lanes.load(&columns[j * height + block]).mul_add(lanes.splat(v[j]), rotation);
                }
                (image[block], turned[block]) = (gram.block(), rotation.block());
                curvature = gram.mul_add(lanes.load(&reflector[block]), curvature);
            }
            let curvature = curvature.sum();
            for (image, reflector) in image.iter_mut().zip(&*reflector) {
                lanes.load(reflector).add_scaled_to(-0.5 * curvature, image);
            }
            for block in 0..height {
                let [along, across, rotation] =
                    [lanes.load(&reflector[block]), lanes.load(&image[block]), lanes.load(&turned[block])];
                for &j in &open {
                    let (entry, w) = (&mut entries[j * height + block], image.as_flattened()[j]);
                    *entry = along
                        .mul_add(lanes.splat(-w), across.mul_add(lanes.splat(-v[j]), lanes.load(entry)))
                        .block();
                    rotation.add_scaled_to(-v[j], &mut columns[j * height + block]);
                }
            }
            kept.push(open.remove(largest.1));
        });
        kept
    }
}

#[cfg(test)]
mod tests {
    use faer::Mat;

    use super::*;

    #[test]
    fn the_inverse_factor_makes_an_indefinite_matrix_its_signs() {
        let entry =
            |i: usize, j: usize| 1.0 / (1 + i + j) as f64 + if i == j { [2.0, -3.0][i % 2] } else { 0.0 };
        let matrix = Mat::from_fn(11, 11, entry);
        for isa in Isa::available() {
            let mut factor = Small::from(matrix.as_ref());
            let signs = factor.invert_upper_factor(isa, &[0, 2, 4, 6, 8, 10, 1, 3, 5, 7, 9]);
            let product = factor.view().transpose() * &matrix * factor.view();
            assert!(
                (product - Mat::from_fn(11, 11, |i, j| f64::from(i == j) * [1.0, -1.0][i % 2])).norm_max()
                    < 1e-14
            );
            assert!(signs.iter().enumerate().all(|(i, &sign)| sign == (i % 2 == 1)));
        }
    }

    #[test]
    fn the_dominant_subspace_of_a_matrix_of_rank_three_is_its_range() {
        let columns = Mat::from_fn(13, 3, |i, j| ((1 + i * i) as f64 * (j + 1) as f64).sin());
        let gram = Small::from((&columns * columns.transpose()).as_ref());
        for isa in Isa::available() {
            let [mut basis, mut range] = [(); 2].map(|()| Small::default());
            let kept = gram.clone().dominant_subspace(isa, &[false; 13], 1e-10, &mut basis);
            range.select(&basis, &kept);
            assert_eq!(kept.len(), 3);
            assert!((range.view() * range.view().transpose() * &columns - &columns).norm_max() < 1e-13);
        }
    }
}
