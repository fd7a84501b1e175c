//! Dense Cholesky and LU factorisations.
//!
//! faer factors and updates strips of a fixed width, and the job shares the strips among the threads.
//! So the bits do not depend on the number of threads, and the work can be cancelled between strips.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::lu::partial_pivoting::factor::{lu_in_place, lu_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_unit_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};

use crate::base::{Job, Result, Small, zeroed};
use crate::matrix::Matrix;

/// The columns in a strip: enough for faer's products to run at full speed.
const STRIP: usize = 128;

/// The factors of a matrix whose diagonal was scaled to ±1.
pub(super) struct Dense {
    factors: Vec<f64>,
    scales: Vec<f64>,
    /// For LU, the row that each swap moved to each place of its strip. Cholesky has none.
    pivots: Vec<Vec<usize>>,
    /// For Cholesky, the number of leading rows with a positive pivot. The Schur complement of those is negative definite.
    positive: usize,
}

impl Dense {
    pub fn bytes(size: usize) -> usize {
        size.saturating_mul(size).saturating_mul(8)
    }

    pub fn new(job: &Job, matrix: &Matrix, definite: bool) -> Result<Self> {
        let size = matrix.size();
        job.context.check_memory(Self::bytes(size), "the dense matrix")?;
        let blocks = matrix.tree.leaves.iter().filter_map(|&leaf| matrix.near_block(leaf, leaf));
        let scales: Vec<f64> = blocks
            .flat_map(|(block, _)| (0..block.rows()).map(move |i| 1.0 / pivot_size(block, i).sqrt()))
            .collect();
        let mut dense = Self { factors: zeroed(size * size)?, scales, pivots: Vec::new(), positive: size };
        // Rounding can make a definite matrix indefinite, for curves that nearly touch.
        for cholesky in [true, false].into_iter().skip(usize::from(!definite)) {
            let scaled = |column: usize, first: usize, entries: &mut [f64]| {
                let own = dense.scales[column];
                entries
                    .iter_mut()
                    .zip(&dense.scales[first..])
                    .for_each(|(entry, scale)| *entry *= scale * own);
            };
            matrix.write_dense(job, dense.factors.chunks_mut(size), true, scaled)?;
            if dense.factor(job, cholesky)? {
                break;
            }
        }
        Ok(dense)
    }

    /// The LU factors of any matrix, as it is.
    pub fn from_fn(job: &Job, size: usize, entry: impl Fn(usize, usize) -> f64 + Sync) -> Result<Self> {
        Self::from_columns(job, size, job.map(size * size, size, |index| entry(index % size, index / size))?)
    }

    /// The same for a matrix that is given column by column.
    pub fn from_columns(job: &Job, size: usize, factors: Vec<f64>) -> Result<Self> {
        let mut dense = Self { factors, scales: vec![1.0; size], pivots: Vec::new(), positive: size };
        dense.factor(job, false)?;
        Ok(dense)
    }

    /// Cholesky's factors of the matrix that has this lower triangle, unless it is not definite.
    pub fn cholesky(job: &Job, size: usize, factors: Vec<f64>) -> Result<Option<Self>> {
        Self::saddle(job, [size; 2], factors)
    }

    /// The same for a matrix that is positive definite on so many leading rows, and has a negative definite Schur complement.
    pub fn saddle(job: &Job, [size, positive]: [usize; 2], factors: Vec<f64>) -> Result<Option<Self>> {
        let mut dense = Self { factors, scales: vec![1.0; size], pivots: Vec::new(), positive };
        Ok(dense.factor(job, true)?.then_some(dense))
    }

    /// [`Self::forward`] on many vectors, with factors that [`Self::cholesky`] made.
    pub fn forward_all(&self, columns: MatMut<f64>) {
        solve_lower_triangular_in_place(self.view(), columns, Par::Seq);
    }

    /// Whether it succeeded.
    fn factor(&mut self, job: &Job, cholesky: bool) -> Result<bool> {
        let size = self.scales.len();
        let positive = self.positive;
        for first in (0..positive).step_by(STRIP).chain((positive..size).step_by(STRIP)) {
            let width = STRIP.min(if first < positive { positive } else { size } - first);
            if first == positive {
                let lower = self.factors.chunks_mut(size).enumerate().skip(first);
                lower.flat_map(|(index, column)| &mut column[index..]).for_each(|entry| *entry = -*entry);
            }
            let (leading, rest) = self.factors[first * size..].split_at_mut(width * size);
            let mut leading =
                MatMut::from_column_major_slice_mut(leading, size, width).subrows_mut(first, size - first);
            if !cholesky {
                self.pivots.push(factor_strip_by_lu(leading.rb_mut()));
            } else if !factor_strip_by_cholesky(leading.rb_mut()) {
                return Ok(false);
            }
            let leading = leading.rb();
            let pivots = self.pivots.last();
            job.for_chunks(rest, STRIP * size, |offset, strip| {
                let columns = strip.len() / size;
                let lag = width + offset / size;
                if let Some(pivots) = pivots {
                    strip.chunks_mut(size).for_each(|column| permute(&mut column[first..], pivots));
                    let strip = MatMut::from_column_major_slice_mut(strip, size, columns);
                    eliminate(leading, strip.subrows_mut(first, size - first));
                } else {
                    let lower =
                        MatMut::from_column_major_slice_mut(strip, size, columns).get_mut(first + lag.., ..);
                    matmul(
                        lower,
                        Accum::Add,
                        leading.get(lag.., ..),
                        leading.subrows(lag, columns).transpose(),
                        -1.0,
                        Par::Seq,
                    );
                }
            })?;
            job.poll(first as f64 / size as f64)?;
        }
        Ok(true)
    }

    pub fn size(&self) -> usize {
        self.scales.len()
    }

    fn view(&self) -> MatRef<'_, f64> {
        MatRef::from_column_major_slice(&self.factors, self.size(), self.size())
    }

    pub fn solve(&self, vector: &[f64]) -> Vec<f64> {
        let mut x = vector.to_vec();
        self.forward(&mut x);
        self.backward(&mut x);
        x
    }

    /// The first half of a solve. Both halves take the root of each pivot, so that a residual's image has about the
    /// length of its error in the energy norm.
    pub fn forward(&self, x: &mut [f64]) {
        let size = self.size();
        let factors = self.view();
        x.iter_mut().zip(&self.scales).for_each(|(value, scale)| *value *= scale);
        if self.pivots.is_empty() {
            let column = MatMut::from_column_major_slice_mut(x, size, 1);
            solve_lower_triangular_in_place(factors, column, Par::Seq);
            return x[self.positive..].iter_mut().for_each(|value| *value = -*value);
        }
        for (first, pivots) in (0..size).step_by(STRIP).zip(&self.pivots) {
            permute(&mut x[first..], pivots);
            let rest = MatMut::from_column_major_slice_mut(&mut x[first..], size - first, 1);
            eliminate(factors.get(first.., first..size.min(first + STRIP)), rest);
        }
        x.iter_mut().enumerate().for_each(|(i, value)| *value /= factors[(i, i)].abs().sqrt());
    }

    /// The second half.
    pub fn backward(&self, x: &mut [f64]) {
        let mut upper = self.view().transpose();
        if !self.pivots.is_empty() {
            upper = self.view();
            x.iter_mut().enumerate().for_each(|(i, value)| *value *= upper[(i, i)].abs().sqrt());
        }
        solve_upper_triangular_in_place(
            upper,
            MatMut::from_column_major_slice_mut(x, self.size(), 1),
            Par::Seq,
        );
        x.iter_mut().zip(&self.scales).for_each(|(value, scale)| *value *= scale);
    }
}

/// The size of a diagonal entry. That of a constant trace is zero, and it gets what eliminating a flux adds to it.
fn pivot_size(block: &Small, index: usize) -> f64 {
    let column = block.column(index);
    let fluxes = (0..index).filter(|&row| block.column(row)[row] > 0.0);
    let gain = fluxes.map(|row| column[row].powi(2) / block.column(row)[row]).fold(0.0, f64::max);
    if column[index].abs() < 1e-6 * gain { gain } else { column[index].abs() }
}

fn factor_strip_by_cholesky(leading: MatMut<f64>) -> bool {
    let width = leading.ncols();
    let (mut diagonal, below) = leading.split_at_row_mut(width);
    let mut scratch = MemBuffer::new(cholesky_in_place_scratch::<f64>(width, Par::Seq, Default::default()));
    let stack = MemStack::new(&mut scratch);
    let definite =
        cholesky_in_place(diagonal.rb_mut(), Default::default(), Par::Seq, stack, Default::default()).is_ok();
    solve_lower_triangular_in_place(diagonal.rb(), below.transpose_mut(), Par::Seq);
    definite
}

fn factor_strip_by_lu(leading: MatMut<f64>) -> Vec<usize> {
    let (rows, columns) = leading.shape();
    let mut order = vec![0; rows];
    let mut inverse = vec![0; rows];
    let mut scratch =
        MemBuffer::new(lu_in_place_scratch::<usize, f64>(rows, columns, Par::Seq, Default::default()));
    lu_in_place(leading, &mut order, &mut inverse, Par::Seq, MemStack::new(&mut scratch), Default::default());
    // The same permutation as one swap for each column.
    let mut holder: Vec<usize> = (0..rows).collect();
    let mut place: Vec<usize> = (0..rows).collect();
    let swap = |row: usize| {
        let from = place[order[row]];
        holder.swap(row, from);
        (place[holder[row]], place[holder[from]]) = (row, from);
        from
    };
    (0..columns).map(swap).collect()
}

fn permute(column: &mut [f64], pivots: &[usize]) {
    pivots.iter().enumerate().for_each(|(row, &from)| column.swap(row, from));
}

/// Applies the inverse of the leading strip's unit lower triangle.
fn eliminate(leading: MatRef<f64>, columns: MatMut<f64>) {
    let (diagonal, below) = leading.split_at_row(leading.ncols());
    let (mut top, rest) = columns.split_at_row_mut(leading.ncols());
    solve_unit_lower_triangular_in_place(diagonal, top.rb_mut(), Par::Seq);
    matmul(rest, Accum::Add, below, top.rb(), -1.0, Par::Seq);
}
