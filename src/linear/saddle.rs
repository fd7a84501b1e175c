//! Dense factors of a saddle point [V B; Bᵀ −C], where V is block diagonal and definite, and C + BᵀV⁻¹B is definite.
//!
//! Each block of V is eliminated against the few columns of B that it has, by Cholesky's method, and so is the Schur
//! complement. With four blocks that takes a tenth of the work of LU.

use std::ops::Range;

use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::{Accum, Mat, Par};

use super::dense::Dense;
use super::{add_scaled, inner};
use crate::base::{Job, Result, zeroed};
use crate::matrix::Matrix;

/// One block of V, with V = LLᵀ.
struct Pivot {
    unknowns: Range<usize>,
    factors: Dense,
    /// The columns of B that are not zero, counted from its first, and L⁻¹ times those.
    columns: Vec<usize>,
    coupling: Mat<f64>,
}

pub(super) struct Saddle {
    pivots: Vec<Pivot>,
    complement: Dense,
}

impl Saddle {
    /// The blocks are the matrix's groups. There are no factors if it has none, or if rounding has made it indefinite.
    pub fn new(job: &Job, matrix: &Matrix) -> Result<Option<Self>> {
        let size = matrix.size();
        let Some(first) = matrix.groups.last().map(|last| last.end) else { return Ok(None) };
        job.context.check_memory(2 * Dense::bytes(size), "the dense matrix")?;
        let mut entries = zeroed(size * size)?;
        matrix.write_lower(job, entries.chunks_mut(size), true, |_, _, _| ())?;
        // In the tree's order, each pair of leaves is written only once.
        let positions = matrix.positions();
        let whole = |row: usize, column: usize| {
            let [a, b] = [positions[row], positions[column]];
            entries[a.min(b) * size + a.max(b)]
        };
        let lower = |first: usize, count: usize, sign: f64| {
            let mut own = zeroed(count * count)?;
            job.for_chunks(&mut own, count.max(1), |start, entries| {
                let column = start / count;
                (column..count).for_each(|row| entries[row] = sign * whole(first + row, first + column));
            })
            .map(|()| own)
        };
        let rest = size - first;
        let mut complement = lower(first, rest, -1.0)?;
        let mut pivots = Vec::new();
        for unknowns in matrix.groups.iter().cloned() {
            let count = unknowns.len();
            let Some(factors) = Dense::cholesky(job, count, lower(unknowns.start, count, 1.0)?)? else {
                return Ok(None);
            };
            let columns = Vec::from_iter(
                (0..rest).filter(|&own| unknowns.clone().any(|unknown| whole(first + own, unknown) != 0.0)),
            );
            let mut coupling =
                Mat::from_fn(count, columns.len(), |i, j| whole(first + columns[j], unknowns.start + i));
            factors.forward_all(coupling.as_mut());
            let mut gain = Mat::zeros(columns.len(), columns.len());
            let [triangle, full] = [BlockStructure::TriangularLower, BlockStructure::Rectangular];
            matmul(
                &mut gain,
                triangle,
                Accum::Replace,
                coupling.transpose(),
                full,
                &coupling,
                full,
                1.0,
                Par::Seq,
            );
            for (j, &column) in columns.iter().enumerate() {
                columns
                    .iter()
                    .enumerate()
                    .skip(j)
                    .for_each(|(i, &row)| complement[column * rest + row] += gain[(i, j)]);
            }
            pivots.push(Pivot { unknowns, factors, columns, coupling });
        }
        Ok(Dense::cholesky(job, rest, complement)?.map(|complement| Self { pivots, complement }))
    }

    /// Replaces a right-hand side by the solution. Both are indexed by unknown.
    pub fn solve(&self, vector: &mut [f64]) {
        let (leading, rest) = vector.split_at_mut(vector.len() - self.complement.size());
        rest.iter_mut().for_each(|entry| *entry = -*entry);
        for Pivot { unknowns, factors, columns, coupling } in &self.pivots {
            let own = &mut leading[unknowns.clone()];
            factors.forward(own);
            columns
                .iter()
                .enumerate()
                .for_each(|(j, &index)| rest[index] += inner(coupling.col_as_slice(j), own));
        }
        rest.copy_from_slice(&self.complement.solve(rest));
        for Pivot { unknowns, factors, columns, coupling } in &self.pivots {
            let own = &mut leading[unknowns.clone()];
            columns
                .iter()
                .enumerate()
                .for_each(|(j, &index)| add_scaled(own, -rest[index], coupling.col_as_slice(j)));
            factors.backward(own);
        }
    }
}
