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
        let (groups, rest) = (&matrix.groups, size - first);
        let mut complement = zeroed(rest * rest)?;
        let mut blocks = groups.iter().map(|own| zeroed(own.len().pow(2))).collect::<Result<Vec<_>>>()?;
        // For each block, its share of each column of B. That is empty if it is zero.
        let mut borders = vec![vec![Vec::new(); rest]; groups.len()];
        let group_of =
            Vec::from_iter(groups.iter().enumerate().flat_map(|(rank, own)| own.clone().map(move |_| rank)));
        matrix.for_entries(job, |row, column, entry| {
            let Some(&group) = group_of.get(column) else {
                return complement[(column - first) * rest + row - first] = -entry;
            };
            let (start, count) = (groups[group].start, groups[group].len());
            match row.checked_sub(first) {
                None => blocks[group][(column - start) * count + row - start] = entry,
                Some(own) => {
                    borders[group][own].resize(count, 0.0);
                    borders[group][own][column - start] = entry;
                }
            }
        })?;
        let mut pivots = Vec::new();
        for ((unknowns, block), border) in groups.iter().cloned().zip(blocks).zip(borders) {
            let Some(factors) = Dense::cholesky(job, unknowns.len(), block)? else { return Ok(None) };
            let columns = Vec::from_iter((0..rest).filter(|&own| !border[own].is_empty()));
            let mut coupling = Mat::zeros(unknowns.len(), columns.len());
            for (j, &column) in columns.iter().enumerate() {
                coupling.col_as_slice_mut(j).copy_from_slice(&border[column]);
            }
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
