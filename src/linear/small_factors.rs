//! The two dense factorisations that the fast solver needs on each cluster.
//!
//! The first finds the variables in which a block D is diagonal with entries ±1. The second finds the few directions
//! in which a Gram matrix is not negligible. It stops as soon as it has them, which a general routine does not.

use pulp::Simd;
use smallvec::{SmallVec, smallvec};

use crate::base::simd::{Block, INDICES, Isa, LANES, Lanes, vectorized};
use crate::base::{Padded, Skip, Small, add_times, add_transposed_times, unrolled};

/// A list with an entry for each of a cluster's variables.
pub(super) type Variables<T> = SmallVec<[T; 32]>;

impl Small {
    /// Turns D = L S U into U⁻¹, and returns whether each sign in S is negative. L and U have the same positive diagonal.
    /// Variables are eliminated in the given `order`, with no pivoting.
    pub fn invert_upper_factor(&mut self, isa: Isa, order: &[usize]) -> Variables<bool> {
        if order.is_sorted() {
            return self.invert_in_order(isa);
        }
        let mut sorted = Self::zeros(order.len(), order.len());
        let mut signs = smallvec![false; order.len()];
        for (j, &column) in order.iter().enumerate() {
            sorted
                .column_mut(j)
                .iter_mut()
                .zip(order)
                .for_each(|(entry, &row)| *entry = self.column(column)[row]);
        }
        for (j, (&column, sign)) in order.iter().zip(sorted.invert_in_order(isa)).enumerate() {
            sorted
                .column(j)
                .iter()
                .zip(order)
                .for_each(|(&entry, &row)| self.column_mut(column)[row] = entry);
            signs[column] = sign;
        }
        signs
    }

    fn invert_in_order(&mut self, isa: Isa) -> Variables<bool> {
        let height = self.height();
        let mut signs: Variables<bool> = smallvec![false; self.rows()];
        // A pivot that has cancelled to rounding is raised to that.
        let floors: Variables<f64> = (0..self.rows()).map(|j| 1e-15 * self.column(j)[j].abs()).collect();
        let mut factors = floors.clone();
        let blocks = self.blocks_mut();
        vectorized!(isa, |lanes| unrolled!(height, |height| for (j, (sign, &floor)) in
            signs.iter_mut().zip(&floors).enumerate()
        {
            // A column holds U⁻¹ in the rows that are done, and the Schur complement in the others.
            let (own, later) = blocks[j * height..].split_at_mut(height);
            let pivot = std::mem::replace(&mut own.as_flattened_mut()[j], 1.0);
            let inverse = -1.0 / pivot.abs().max(floor).copysign(pivot);
            for (factor, column) in factors.iter_mut().zip(later.chunks_exact_mut(height)) {
                *factor = inverse * std::mem::take(&mut column.as_flattened_mut()[j]);
            }
            for (&factor, column) in
                factors.iter().zip(later.chunks_exact_mut(height)).filter(|(factor, _)| **factor != 0.0)
            {
                for (block, own) in column.iter_mut().zip(&*own) {
                    lanes.load(own).add_scaled_to(factor, block);
                }
            }
            for (first, block) in (0..).step_by(LANES).zip(own) {
                let rows = lanes.load(&INDICES) + f64::from(first);
                let scaled = lanes.load(block) * inverse.abs().sqrt();
                *block = lanes.splat(j as f64).if_below(rows, lanes.splat(0.0), scaled).block();
            }
            *sign = inverse > 0.0;
        }));
        signs
    }

    /// For the lower triangle of a Gram matrix G: an orthogonal `basis` Q, and those of its columns outside which QᵀGQ
    /// has no diagonal entry much above `threshold`. Q mixes only variables of equal sign.
    ///
    /// A pivoted Cholesky factorisation finds the subspace, and reflections take its columns to their pivots' axes.
    pub fn dominant_subspace(
        &self,
        isa: Isa,
        signs: &[bool],
        threshold: f64,
        basis: &mut Self,
        scratch: [&mut Self; 3],
    ) -> Variables<usize> {
        let size = self.rows();
        let height = self.height();
        let mut kept = Variables::new();
        let mut vectors: [Padded; 4] = std::array::from_fn(|_| smallvec![Block::default(); height]);
        // The diagonal of the Schur complement; 1 for each variable of either sign that is not yet kept; and the
        // vector that becomes, in turn, a column of the Cholesky factor, of V and of W.
        let [rest, positive, negative, next] = vectors.each_mut().map(|vector| &mut vector[..]);
        for (j, &sign) in signs.iter().enumerate() {
            rest.as_flattened_mut()[j] = self.column(j)[j];
            if sign { &mut *negative } else { &mut *positive }.as_flattened_mut()[j] = 1.0;
        }
        // Q = I − W Vᵀ.
        let [cholesky, reflectors, images] = scratch.map(|matrix| matrix.clear(size, size));
        let gram = self.blocks().as_flattened();
        let mut factors: Variables<f64> = smallvec![0.0; size];
        let factors = &mut factors[..];
        vectorized!(isa, |lanes| unrolled!(height, |height| loop {
            let rest = &mut rest[..height];
            let next = &mut next[..height];
            let stride = LANES * height;
            let mut most = lanes.splat(threshold);
            for block in &*rest {
                most = lanes.load(block).max(most);
            }
            let largest = -(-most).least();
            let found = rest.as_flattened().iter().position(|&entry| entry == largest);
            let Some(pivot) = found.filter(|_| largest > threshold) else { break };
            let mask = &mut if signs[pivot] { &mut *negative } else { &mut *positive }[..height];
            let factors = &mut factors[..kept.len()];

            next.as_flattened_mut().copy_from_slice(&gram[pivot * stride..][..stride]);
            for (entry, column) in next.as_flattened_mut()[..pivot].iter_mut().zip(gram.chunks_exact(stride))
            {
                *entry = column[pivot];
            }
            for (factor, column) in
                factors.iter_mut().zip(cholesky.blocks().as_flattened().chunks_exact(stride))
            {
                *factor = column[pivot];
            }
            add_times(lanes, cholesky.blocks(), (factors, -1.0), next);
            for ((entry, rest), mask) in next.iter_mut().zip(&mut *rest).zip(&*mask) {
                let scaled = lanes.load(entry) * lanes.load(mask) * (1.0 / largest.sqrt());
                (*entry, *rest) = (scaled.block(), scaled.mul_add(-scaled, lanes.load(rest)).block());
            }
            rest.as_flattened_mut()[pivot] = 0.0;
            cholesky.push_column(next);

            reflect(lanes, [reflectors, images], factors, next);
            for (entry, mask) in next.iter_mut().zip(&*mask) {
                *entry = (lanes.load(entry) * lanes.load(mask)).block();
            }
            let length = lanes.dot(next, next).sum().sqrt();
            let along = next.as_flattened()[pivot];
            if length == 0.0 {
                break;
            }
            let scale = 1.0 / (length * (length + along.abs())).sqrt();
            next.as_flattened_mut()[pivot] += length.copysign(along);
            for entry in &mut *next {
                *entry = (lanes.load(entry) * scale).block();
            }
            reflectors.push_column(next);
            reflect(lanes, [images, reflectors], factors, next);
            images.push_column(next);
            mask.as_flattened_mut()[pivot] = 0.0;
            kept.push(pivot);
        }));
        // The sign of Q does not matter.
        basis.reset(size, size);
        (0..size).for_each(|index| basis.column_mut(index)[index] = -1.0);
        basis.add_product::<true>(isa, images, reflectors, Skip::Nothing);
        kept
    }
}

/// x −= A Bᵀ x, over as many columns as there is room for `factors`.
#[inline(always)]
fn reflect<S: Simd, const N: usize>(
    lanes: Lanes<S, N>,
    [a, b]: [&Small; 2],
    factors: &mut [f64],
    x: &mut [Block],
) {
    factors.fill(0.0);
    add_transposed_times(lanes, b.blocks(), x, factors);
    add_times(lanes, a.blocks(), (factors, -1.0), x);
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
            let [mut basis, mut range, mut a, mut b] = [(); 4].map(|()| Small::default());
            let kept =
                gram.dominant_subspace(isa, &[false; 13], 1e-10, &mut basis, [&mut range, &mut a, &mut b]);
            range.select(&basis, &kept);
            assert_eq!(kept.len(), 3);
            assert!((range.view() * range.view().transpose() * &columns - &columns).norm_max() < 1e-13);
        }
    }
}
