//! Dense matrices of a few dozen rows, and their products.
//!
//! There is one for every few unknowns. At that size a general library spends its time on dispatch, packing
//! and allocation, so these write into memory that the caller reuses. With faer in their place, and in that of
//! `linear`'s small factorisations, the fast solver takes 1.7 times as long.

use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::{Accum, MatMut, MatRef, Par};
use pulp::Simd;
use smallvec::{SmallVec, smallvec};

use super::aligned::Aligned;
use super::simd::{Block, Entry, Isa, LANES, Lanes, prefetch, vectorized};

/// Products with at least this many multiplications are faer's. From about there on its packing pays.
const LARGE: usize = 48 * 48 * 48;

/// The columns of a product that are summed at once. With AVX2 their sums take half of the registers.
const COLUMNS: usize = 4;

/// A matrix whose columns are padded with zeros to whole blocks.
#[derive(Clone, Default)]
pub(crate) struct Small {
    rows: usize,
    columns: usize,
    blocks: Aligned,
}

/// Compiles the body once more for each of the commonest heights, so that its loops over a column are unrolled.
macro_rules! unrolled {
    ($value:expr, |$height:ident| $body:expr) => {
        match $value {
            2 => {
                let $height = 2;
                $body
            }
            3 => {
                let $height = 3;
                $body
            }
            4 => {
                let $height = 4;
                $body
            }
            5 => {
                let $height = 5;
                $body
            }
            $height => $body,
        }
    };
}
pub(crate) use unrolled;

/// What a product may leave out.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Skip {
    #[default]
    Nothing,
    /// The zeros below the diagonal of its left factor, or of its right one.
    LeftLower,
    RightLower,
    /// Its own entries above the diagonal, which may then be anything.
    Upper,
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
        std::mem::take(Self::default().reset(rows, columns))
    }

    /// Becomes zero, in a new shape.
    pub fn reset(&mut self, rows: usize, columns: usize) -> &mut Self {
        (self.rows, self.columns) = (rows, columns);
        self.blocks.reset(rows.div_ceil(LANES) * columns);
        self
    }

    /// Becomes a matrix with no columns, and room for so many.
    pub fn clear(&mut self, rows: usize, room: usize) -> &mut Self {
        (self.rows, self.columns) = (rows, 0);
        self.blocks.clear(self.height() * room);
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
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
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

    /// Overwrites the entries from a row and a column on with another matrix, or with its transpose.
    pub fn place(&mut self, [row, column]: [usize; 2], (other, transposed): (&Self, bool)) {
        if !transposed {
            for j in 0..other.columns {
                self.column_mut(column + j)[row..row + other.rows]
                    .copy_from_slice(&other.column(j)[..other.rows]);
            }
        } else if other.rows > 0 {
            let stride = LANES * other.height();
            let own = LANES * self.height();
            let from = other.blocks.as_flattened();
            let to = &mut self.blocks.as_flattened_mut()[column * own..];
            for (i, out) in to.chunks_exact_mut(own.max(1)).take(other.rows).enumerate() {
                for (j, entry) in out[row..row + other.columns].iter_mut().enumerate() {
                    *entry = from[j * stride + i];
                }
            }
        }
    }

    /// Takes a new shape, with any entries.
    fn reshape(&mut self, rows: usize, columns: usize) -> &mut Self {
        (self.rows, self.columns) = (rows, columns);
        self.blocks.reshape(rows.div_ceil(LANES) * columns);
        self
    }

    /// Becomes another matrix, or its transpose.
    pub fn assign(&mut self, other: &Self, transposed: bool) -> &mut Self {
        if !transposed {
            (self.rows, self.columns) = (other.rows, other.columns);
            self.blocks.clear(other.blocks.len()).extend(&other.blocks);
            return self;
        }
        let [own, others] = [self.reshape(other.columns, other.rows).height(), other.height()];
        let from = &*other.blocks;
        for (down, to) in self.blocks.chunks_mut((LANES * own).max(1)).enumerate() {
            for across in 0..own {
                let tile: [&Block; LANES] = std::array::from_fn(|j| {
                    from.get((LANES * across + j) * others + down).unwrap_or(&[0.0; LANES])
                });
                (0..LANES).for_each(|i| {
                    if let Some(out) = to.get_mut(i * own + across) {
                        *out = std::array::from_fn(|j| tile[j][i]);
                    }
                });
            }
        }
        self
    }

    /// Adds the transpose of a square matrix to it.
    pub fn symmetrise(&mut self) {
        let stride = LANES * self.height();
        let entries = self.blocks.as_flattened_mut();
        for j in 0..self.columns {
            let (before, own) = entries.split_at_mut(j * stride);
            for (entry, column) in own.iter_mut().zip(before.chunks_exact_mut(stride)) {
                *entry += column[j];
                column[j] = *entry;
            }
            own[j] *= 2.0;
        }
    }

    #[inline(always)]
    pub fn push_column(&mut self, column: &[Block]) {
        self.blocks.extend(column);
        self.columns += 1;
    }

    /// Becomes the chosen columns of another, in that order.
    pub fn select(&mut self, other: &Self, columns: &[usize]) -> &mut Self {
        self.clear(other.rows, columns.len());
        columns.iter().for_each(|&j| self.push_column(other.column(j).as_chunks().0));
        self
    }

    /// Becomes L R.
    pub fn set_product(&mut self, isa: Isa, left: &Self, right: &Self, skip: Skip) -> &mut Self {
        self.reshape(left.rows, right.columns).multiply::<false>(isa, [left, right], skip, Accum::Replace)
    }

    /// Adds L R, or L Rᵀ.
    pub fn add_product<const TRANSPOSED: bool>(
        &mut self,
        isa: Isa,
        left: &Self,
        right: &Self,
        skip: Skip,
    ) -> &mut Self {
        self.multiply::<TRANSPOSED>(isa, [left, right], skip, Accum::Add)
    }

    fn multiply<const TRANSPOSED: bool>(
        &mut self,
        isa: Isa,
        [left, right]: [&Self; 2],
        skip: Skip,
        accumulate: Accum,
    ) -> &mut Self {
        let height = self.height();
        let work = self.rows * self.columns * left.columns;
        if accumulate == Accum::Replace && !(1..LARGE).contains(&work) {
            self.blocks.fill(Block::default());
        }
        if work >= LARGE {
            let right = if TRANSPOSED { right.view().transpose() } else { right.view() };
            let form = |skipped: Skip, form| if skip == skipped { form } else { BlockStructure::Rectangular };
            let [own, left_form, right_form] = [
                form(Skip::Upper, BlockStructure::TriangularLower),
                form(Skip::LeftLower, BlockStructure::TriangularUpper),
                form(Skip::RightLower, BlockStructure::TriangularUpper),
            ];
            matmul(
                self.view_mut(),
                own,
                Accum::Add,
                left.view(),
                left_form,
                right,
                right_form,
                1.0,
                Par::Seq,
            );
        } else if work > 0 {
            let columns = self.columns;
            let inner = left.columns;
            let stride = LANES * right.height();
            let own = &mut *self.blocks;
            let left = &*left.blocks;
            let right = right.blocks.as_flattened();
            vectorized!(isa, |lanes| unrolled!(height, |height| for (group, own) in
                own.chunks_mut(COLUMNS * height).enumerate()
            {
                let first = COLUMNS * group;
                let end = if skip == Skip::RightLower { inner.min(first + COLUMNS) } else { inner };
                for block in if skip == Skip::Upper { first / LANES } else { 0 }..height {
                    let start = if skip == Skip::LeftLower { LANES * block } else { 0 };
                    let mut sums = [lanes.splat(0.0); COLUMNS];
                    let lefts = left[start * height..end * height].chunks_exact(height);
                    if TRANSPOSED {
                        let rows = right.as_chunks::<COLUMNS>().0;
                        let mut next = start * stride / COLUMNS + group;
                        for own in lefts {
                            for (sum, &factor) in sums.iter_mut().zip(&rows[next]) {
                                *sum = lanes.load(&own[block]).mul_add(lanes.splat(factor), *sum);
                            }
                            next += stride / COLUMNS;
                        }
                    } else {
                        let mut factors = [&right[..0]; COLUMNS];
                        for (j, factors) in factors.iter_mut().enumerate() {
                            *factors = &right[(first + j).min(columns - 1) * stride + start..][..lefts.len()];
                        }
                        for (k, own) in (0..lefts.len()).zip(lefts) {
                            for (sum, factors) in sums.iter_mut().zip(factors) {
                                *sum = lanes.load(&own[block]).mul_add(lanes.splat(factors[k]), *sum);
                            }
                        }
                    }
                    for (j, sum) in sums.into_iter().enumerate() {
                        if let Some(out) = own.get_mut(j * height + block) {
                            *out = if accumulate == Accum::Add { sum + lanes.load(out) } else { sum }.block();
                        }
                    }
                }
            }));
        }
        self
    }

    /// y += A x
    pub fn add_times(&self, isa: Isa, x: &[f64], y: &mut [Block]) {
        vectorized!(isa, |lanes| unrolled!(self.height(), |height| add_times(
            lanes,
            &self.blocks,
            (x, 1.0),
            &mut y[..height]
        )));
    }

    /// y += Aᵀ x
    pub fn add_transposed_times(&self, isa: Isa, x: &[Block], y: &mut [f64]) {
        vectorized!(isa, |lanes| unrolled!(self.height(), |height| add_transposed_times(
            lanes,
            &self.blocks,
            &x[..height],
            y
        )));
    }
}

/// y += `factor` A x, where the columns of A are as high as y.
#[inline(always)]
pub(crate) fn add_times<S: Simd, const N: usize>(
    lanes: Lanes<S, N>,
    matrix: &[[impl Entry; LANES]],
    (x, factor): (&[f64], f64),
    y: &mut [Block],
) {
    // Four blocks of sums hide each other's latency, and fit the registers.
    let height = y.len().max(1);
    for (group, y) in y.chunks_mut(4).enumerate() {
        let mut sums = [lanes.splat(0.0); 4];
        for (column, &entry) in matrix.chunks_exact(height).zip(x) {
            for (sum, block) in sums.iter_mut().zip(&column[4 * group..]) {
                *sum = lanes.load(&Entry::widen(block)).mul_add(lanes.splat(entry), *sum);
            }
        }
        for (y, sum) in y.iter_mut().zip(sums) {
            sum.add_scaled_to(factor, y);
        }
    }
}

/// y += Aᵀ x, where the columns of A are as high as x.
#[inline(always)]
pub(crate) fn add_transposed_times<S: Simd, const N: usize>(
    lanes: Lanes<S, N>,
    matrix: &[[impl Entry; LANES]],
    x: &[Block],
    y: &mut [f64],
) {
    for (column, y) in matrix.chunks_exact(x.len().max(1)).zip(y) {
        *y += lanes.dot(column, x).sum();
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
            let a = Mat::from_fn(size, size + 2, entry);
            let b = Mat::from_fn(size + 2, size + 1, entry);
            let [left, right, turned] = [a.as_ref(), b.as_ref(), b.transpose()].map(Small::from);
            let mut product = Small::default();
            product.set_product(isa, &left, &right, Skip::Nothing).add_product::<true>(
                isa,
                &left,
                &turned,
                Skip::Nothing,
            );
            assert!((product.view() - 2.0 * &a * &b).norm_max() < 1e-13);
            assert_eq!(product.assign(&right, true).view(), turned.view());

            let upper = |size| Mat::from_fn(size, size, |i, j| if i <= j { entry(i, j) } else { 0.0 });
            let triangle = Small::from(upper(size + 2).as_ref());
            product.set_product(isa, &left, &triangle, Skip::RightLower);
            assert!((product.view() - &a * triangle.view()).norm_max() < 1e-13);
            product.set_product(isa, &triangle, &right, Skip::LeftLower);
            assert!((product.view() - triangle.view() * &b).norm_max() < 1e-13);
            product.reset(size, size).add_product::<true>(isa, &left, &left, Skip::Upper);
            let errors = product.view() - &a * a.transpose();
            assert!((0..size).all(|j| (j..size).all(|i| errors[(i, j)].abs() < 1e-13)));
        }
    }
}
