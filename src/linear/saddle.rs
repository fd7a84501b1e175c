//! Dense factors of a saddle point [V B; Bᵀ −C], where V is block diagonal and definite, and C + BᵀV⁻¹B is definite.
//!
//! Each block of V is eliminated against the few columns of B that it has, by Cholesky's method, and so is the Schur
//! complement. With four blocks that takes a tenth of the work of LU.
//!
//! Along a thin part the complement's terms cancel, and lose more digits than LU would. So the factors are tried on one load, and
//! each solution is refined as often as that shows to be needed.

use std::ops::Range;

use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::{Accum, Mat, Par};

use super::dense::Dense;
use super::{add_scaled, inner};
use crate::base::{Job, Result, zeroed};
use crate::matrix::Matrix;

/// Factors that err by less than the first of these need no refining, and beyond the second they are of no use.
const ERRORS: [f64; 2] = [1e-11, 1e-2];

/// One block of V, with V = LLᵀ.
struct Pivot {
    unknowns: Range<usize>,
    factors: Dense,
    /// The columns of B that are not zero, counted from its first, and L⁻¹ times those.
    columns: Vec<usize>,
    coupling: Mat<f64>,
}

pub(super) struct Saddle<'a> {
    matrix: &'a Matrix,
    pivots: Vec<Pivot>,
    complement: Dense,
    refinements: usize,
}

impl<'a> Saddle<'a> {
    /// The blocks are the matrix's groups. There are no factors if it has none, or if rounding has spoilt them.
    pub fn new(job: &Job, matrix: &'a Matrix, tolerance: f64) -> Result<Option<Self>> {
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
        // A load that is irregular, and of one size against each stiffness, is mostly taken up by the softest modes.
        let mut load = vec![0.0; first];
        load.extend((0..rest).map(|k| (k as f64).powi(2).cos() * complement[k * (rest + 1)].abs().sqrt()));
        let Some(complement) = Dense::cholesky(job, rest, complement)? else { return Ok(None) };
        let own = Self { matrix, pivots, complement, refinements: 0 };
        let solution = own.substitute(load.clone());
        let residual = own.residual(job, &load, &solution)?;
        let work = |load: &[f64], solution: &[f64]| {
            load.iter().zip(solution).map(|(a, b)| (a * b).abs()).sum::<f64>()
        };
        let error = (work(&residual, &own.substitute(residual.clone()))
            / work(&load, &solution).max(f64::MIN_POSITIVE))
        .sqrt();
        let refinements = (tolerance.max(ERRORS[0]).ln() / error.ln()) as usize;
        Ok((error <= ERRORS[1]).then_some(Self { refinements, ..own }))
    }

    /// Both vectors are in the tree's order.
    pub fn solve(&self, job: &Job, load: &[f64]) -> Result<Vec<f64>> {
        let load = self.matrix.scatter(job, load)?;
        let mut solution = self.substitute(load.clone());
        for _ in 0..self.refinements {
            let correction = self.substitute(self.residual(job, &load, &solution)?);
            add_scaled(&mut solution, 1.0, &correction);
        }
        self.matrix.gather(job, &solution)
    }

    fn residual(&self, job: &Job, load: &[f64], solution: &[f64]) -> Result<Vec<f64>> {
        self.matrix.multiply(job, |column| solution[column], |row, entry| load[row] - entry)
    }

    /// Turns a right-hand side into the solution by the factors. Both are indexed by unknown.
    fn substitute(&self, mut vector: Vec<f64>) -> Vec<f64> {
        let first = vector.len() - self.complement.size();
        let (leading, rest) = vector.split_at_mut(first);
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
        vector
    }
}
