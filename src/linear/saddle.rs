//! Dense factors of a saddle point [V B; Bᵀ −C], where V is block diagonal and definite, and C + BᵀV⁻¹B is definite.
//!
//! Each block of V is eliminated against the few columns of B that it has, by Cholesky's method, and so is the Schur
//! complement. With four blocks that takes a tenth of the work of LU.

use std::ops::Range;

use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::{Accum, Mat, MatRef, Par};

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
        matrix.write_lower(job, entries.chunks_mut(size), false, |_, _, _| ())?;
        let whole = MatRef::from_column_major_slice(&entries, size, size);
        let rest = size - first;
        let mut complement =
            job.vector(rest * rest, |index| -whole[(first + index % rest, first + index / rest)])?;
        let mut pivots = Vec::new();
        for unknowns in matrix.groups.iter().cloned() {
            let count = unknowns.len();
            let own = job.vector(count * count, |index| {
                whole[(unknowns.start + index % count, unknowns.start + index / count)]
            })?;
            let Some(factors) = Dense::cholesky(job, count, own)? else { return Ok(None) };
            let below = whole.get(first.., unknowns.clone());
            let columns =
                Vec::from_iter((0..rest).filter(|&row| below.row(row).iter().any(|&entry| entry != 0.0)));
            let mut coupling = Mat::from_fn(count, columns.len(), |i, j| below[(columns[j], i)]);
            factors.forward_all(coupling.as_mut());
            let mut gain = Mat::zeros(columns.len(), columns.len());
            let [lower, full] = [BlockStructure::TriangularLower, BlockStructure::Rectangular];
            matmul(
                &mut gain,
                lower,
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
