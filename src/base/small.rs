//! Dense matrices of a few dozen rows, and their products.
//!
//! There is one for every few unknowns. At that size a general library spends its time on dispatch, packing
//! and allocation, so these write into memory that the caller reuses.

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use smallvec::{SmallVec, smallvec};

use super::simd::{Block, Isa, LANES, prefetch, vectorized};

/// Products with at least this many multiplications are faer's.
const LARGE: usize = 48 * 48 * 48;

/// The columns of a product that are summed at once.
const STRIP: usize = 4;

/// A matrix whose columns are padded with zeros to whole blocks.
#[derive(Clone, Default)]
pub(crate) struct Small {
    rows: usize,
    columns: usize,
    blocks: Vec<Block>,
}

/// A vector, padded likewise.
pub(crate) type Padded = SmallVec<[Block; 6]>;

pub(crate) fn padded(values: &[f64]) -> Padded {
    let mut blocks: Padded = smallvec![Block::default(); values.len().div_ceil(LANES)];
    blocks.as_flattened_mut()[..values.len()].copy_from_slice(values);
    blocks
}

impl Small {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self { rows, columns, blocks: vec![Block::default(); rows.div_ceil(LANES) * columns] }
    }

    /// Becomes zero, in a new shape.
    pub fn reset(&mut self, rows: usize, columns: usize) -> &mut Self {
        (self.rows, self.columns) = (rows, columns);
        self.blocks.clear();
        self.blocks.resize(rows.div_ceil(LANES) * columns, Block::default());
        self
    }

    pub fn prefetch(&self) {
        prefetch(&self.blocks);
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The blocks in a column.
    #[inline(always)]
    pub fn height(&self) -> usize {
        self.rows.div_ceil(LANES)
    }

    #[inline(always)]
    pub fn blocks_mut(&mut self) -> &mut [Block] {
        &mut self.blocks
    }

    #[inline(always)]
    pub fn column(&self, index: usize) -> &[f64] {
        self.blocks[index * self.height()..][..self.height()].as_flattened()
    }

    #[inline(always)]
    pub fn column_mut(&mut self, index: usize) -> &mut [f64] {
        let height = self.height();
        self.blocks[index * height..][..height].as_flattened_mut()
    }

    pub fn view(&self) -> MatRef<'_, f64> {
        MatRef::from_column_major_slice(self.blocks.as_flattened(), LANES * self.height(), self.columns)
            .subrows(0, self.rows)
    }

    fn view_mut(&mut self) -> MatMut<'_, f64> {
        let padded = LANES * self.height();
        MatMut::from_column_major_slice_mut(self.blocks.as_flattened_mut(), padded, self.columns)
            .subrows_mut(0, self.rows)
    }

    /// Overwrites the part from an entry on with another matrix, or with its transpose.
    pub fn place(&mut self, [row, column]: [usize; 2], (other, transposed): (&Self, bool)) {
        if !transposed {
            for j in 0..other.columns {
                self.column_mut(column + j)[row..row + other.rows]
                    .copy_from_slice(&other.column(j)[..other.rows]);
            }
        } else if other.rows > 0 {
            let (stride, own) = (LANES * other.height(), LANES * self.height());
            let (from, to) =
                (other.blocks.as_flattened(), &mut self.blocks.as_flattened_mut()[column * own..]);
            for (i, out) in to.chunks_exact_mut(own.max(1)).take(other.rows).enumerate() {
                for (j, entry) in out[row..row + other.columns].iter_mut().enumerate() {
                    *entry = from[j * stride + i];
                }
            }
        }
    }

    /// Becomes another matrix, or its transpose.
    pub fn assign(&mut self, other: &Self, transposed: bool) -> &mut Self {
        if transposed {
            self.reset(other.columns, other.rows).place([0, 0], (other, true));
        } else {
            (self.rows, self.columns) = (other.rows, other.columns);
            self.blocks.clone_from(&other.blocks);
        }
        self
    }

    /// Becomes the chosen columns of another, in that order.
    pub fn select(&mut self, other: &Self, columns: &[usize]) -> &mut Self {
        (self.rows, self.columns) = (other.rows, columns.len());
        self.blocks.clear();
        self.blocks.reserve_exact(columns.len() * other.height());
        columns.iter().for_each(|&j| self.blocks.extend_from_slice(other.column(j).as_chunks().0));
        self
    }

    /// Becomes L R.
    pub fn set_product(&mut self, isa: Isa, left: &Self, right: &Self) -> &mut Self {
        self.reset(left.rows, right.columns).add_product::<false>(isa, left, right)
    }

    /// Adds L R, or L Rᵀ.
    pub fn add_product<const TRANSPOSED: bool>(&mut self, isa: Isa, left: &Self, right: &Self) -> &mut Self {
        let (height, inner, work) = (self.height(), left.columns, self.rows * self.columns * left.columns);
        if work >= LARGE {
            let right = if TRANSPOSED { right.view().transpose() } else { right.view() };
            matmul(self.view_mut(), Accum::Add, left.view(), right, 1.0, Par::Seq);
        } else if work > 0 {
            vectorized!(isa, |lanes| for first in (0..self.columns).step_by(STRIP) {
                for block in 0..height {
                    let (mut sums, lefts) = ([lanes.splat(0.0); STRIP], left.blocks.chunks_exact(height));
                    if TRANSPOSED {
                        for (own, row) in
                            lefts.zip(right.blocks.as_flattened().chunks_exact(LANES * right.height()))
                        {
                            for (sum, &factor) in sums.iter_mut().zip(&row[first..first + STRIP]) {
                                *sum = lanes.load(&own[block]).mul_add(lanes.splat(factor), *sum);
                            }
                        }
                    } else {
                        let mut factors = [&right.column(first)[..inner]; STRIP];
                        for (j, factors) in factors.iter_mut().enumerate() {
                            *factors = &right.column((first + j).min(self.columns - 1))[..inner];
                        }
                        for (k, own) in (0..inner).zip(lefts) {
                            for (sum, factors) in sums.iter_mut().zip(factors) {
                                *sum = lanes.load(&own[block]).mul_add(lanes.splat(factors[k]), *sum);
                            }
                        }
                    }
                    for (j, sum) in sums.into_iter().enumerate() {
                        if let Some(out) = self.blocks.get_mut((first + j) * height + block) {
                            *out = (sum + lanes.load(out)).block();
                        }
                    }
                }
            });
        }
        self
    }

    /// y += A x
    pub fn add_times(&self, isa: Isa, x: &[f64], y: &mut [Block]) {
        let height = self.height();
        vectorized!(isa, |lanes| for (block, y) in y[..height].iter_mut().enumerate() {
            // Two sums hide each other's latency.
            let mut sums = [lanes.load(y), lanes.splat(0.0)];
            for (column, &factor) in self.blocks.chunks_exact(height).zip(x) {
                sums = [sums[1], lanes.load(&column[block]).mul_add(lanes.splat(factor), sums[0])];
            }
            *y = (sums[0] + sums[1]).block();
        });
    }

    /// y += Aᵀ x
    pub fn add_transposed_times(&self, isa: Isa, x: &[Block], y: &mut [f64]) {
        vectorized!(isa, |lanes| for (column, y) in self.blocks.chunks_exact(self.height().max(1)).zip(y) {
            let mut sum = lanes.splat(0.0);
            for (own, x) in column.iter().zip(x) {
                sum = lanes.load(own).mul_add(lanes.load(x), sum);
            }
            *y += sum.sum();
        });
    }
}

#[cfg(test)]
impl From<MatRef<'_, f64>> for Small {
    fn from(matrix: MatRef<f64>) -> Self {
        let mut copy = Self::zeros(matrix.nrows(), matrix.ncols());
        copy.view_mut().copy_from(matrix);
        copy
    }
}

#[cfg(test)]
mod tests {
    use faer::Mat;

    use super::*;

    #[test]
    fn products_agree_with_faer_in_every_shape() {
        let entry = |i: usize, j: usize| ((3 * i + 7 * j * j) as f64).sin();
        for (isa, size) in
            Isa::available().into_iter().flat_map(|isa| (1..60).step_by(7).map(move |size| (isa, size)))
        {
            let (a, b) = (Mat::from_fn(size, size + 2, entry), Mat::from_fn(size + 2, size + 1, entry));
            let [left, right, turned] = [a.as_ref(), b.as_ref(), b.transpose()].map(Small::from);
            let mut product = Small::default();
            product.set_product(isa, &left, &right).add_product::<true>(isa, &left, &turned);
            assert!((product.view() - 2.0 * &a * &b).norm_max() < 1e-13);
            assert_eq!(product.assign(&right, true).view(), turned.view());
        }
    }
}
