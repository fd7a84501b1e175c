//! The Galerkin matrices of the boundary operators, for codes that keep their own formulation.

use std::f64::consts::TAU;

use smallvec::SmallVec;

use super::Options;
use crate::base::{Job, Result, ensure, zeroed};
use crate::operator::{Family, Matrix, Panels, Precision, Shapes, Unknowns};
use crate::quadrature::legendre;
use crate::space::Space;

/// An operator with the kernel G = −log|x − y| / 2π, or none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BoundaryOperator {
    /// V, which integrates against G.
    SingleLayer,
    /// K, the principal value of the integral against ∂G/∂n(y). It takes 1 to −½ on a smooth closed curve.
    DoubleLayer,
    /// W, as ⟨Wu, v⟩ = ⟨Vu′, v′⟩ with derivatives taken element by element. That holds for the combinations
    /// of functions that are continuous, and vanish at free ends.
    Hypersingular,
    /// The identity.
    Mass,
}

/// Fails unless a matrix fits into an array, with its columns `stride` entries apart.
pub(super) fn check_capacity(length: usize, stride: usize, [rows, columns]: [usize; 2]) -> Result<()> {
    ensure!(stride >= rows, Argument, "the leading dimension is {stride}, and the matrix has {rows} rows");
    let needed = stride.saturating_mul(columns - 1).saturating_add(rows);
    ensure!(length >= needed, Argument, "the capacity is {length}, and the matrix needs {needed}");
    Ok(())
}

impl Space {
    /// Writes ⟨A b_j, b_i⟩ column by column, `stride` entries apart, for this space's functions b_i and those
    /// of `trial`. That is this space too, or for K and the mass matrix any with the same elements.
    pub fn write_matrix(
        &self,
        operator: BoundaryOperator,
        trial: &Self,
        matrix: &mut [f64],
        stride: usize,
    ) -> Result<()> {
        use BoundaryOperator::*;
        let (geometry, [rows, columns]) = (self.geometry(), [self.dimension(), trial.dimension()]);
        ensure!(
            geometry.same_as(trial.geometry()),
            Argument,
            "the two spaces belong to different geometries"
        );
        let cells = |space: &Self| {
            space.elements().iter().map(|element| (element.span, element.cell)).collect::<Vec<_>>()
        };
        ensure!(cells(self) == cells(trial), Argument, "the two spaces have different elements");
        ensure!(
            matches!(operator, DoubleLayer | Mass) || self.same_as(trial),
            Argument,
            "V and W take one space, not two"
        );
        let is_broken = (0..self.element_count()).any(|element| self.degree_on(element) == 0);
        ensure!(operator != Hypersingular || !is_broken, Argument, "W needs a space of degree 1 or more");
        check_capacity(matrix.len(), stride, [rows, columns])?;

        let (job, outline) = (&Job::new(geometry.context()), geometry.outline());
        let precision = Precision::new(job.isa(), Options::FULL_ACCURACY, 2.0 * geometry.diameter());
        let panels = &Panels::new(
            job,
            self,
            precision,
            |span| outline.normal_side(outline.spans[span].curve),
            |_| &[],
        )?;
        let shapes = |space: &Self, is_flux: bool| {
            Shapes::new(
                job,
                Family { space, basis: space.basis(), is_flux, is_rational: true, is_hierarchical: false },
                panels,
                |_| true,
            )
        };
        let numbers = |element: usize, of_trial: bool| -> SmallVec<[usize; 8]> {
            let (space, first) = if of_trial { (trial, rows) } else { (self, 0) };
            space.basis().functions(space, element).map(|function| first + function).collect()
        };
        let tests = &match operator {
            Hypersingular => shapes(self, false)?.slopes(job, panels)?,
            _ => shapes(self, true)?,
        };
        let unknowns =
            Unknowns { count: rows, panels, flux: tests, trace: None, numbers: &numbers, sites: None };

        match operator {
            SingleLayer | Hypersingular => write_single_layer(job, &unknowns, matrix, stride)?,
            DoubleLayer => {
                let (values, count) = (shapes(trial, false)?, rows + columns);
                job.context.check_memory(count.saturating_mul(8 * count), "the matrix")?;
                let (slopes, mut whole) = (values.slopes(job, panels)?, zeroed(count * count)?);
                Matrix::assemble(job, &Unknowns { count, trace: Some([&values, &slopes]), ..unknowns })?
                    .write_dense(job, whole.chunks_mut(count), false, |_, _, _| ())?;
                for (out, column) in matrix.chunks_mut(stride).zip(whole.chunks(count).skip(rows)) {
                    out.iter_mut().zip(&column[..rows]).for_each(|(out, entry)| *out = -entry);
                }
            }
            Mass => {
                let values = shapes(trial, false)?;
                matrix.chunks_mut(stride).take(columns).for_each(|column| column[..rows].fill(0.0));
                for (index, panel) in panels.iter().enumerate() {
                    for (value, column) in values[index].functions().zip(numbers(panel.element, true)) {
                        for (test, row) in tests[index].functions().zip(numbers(panel.element, false)) {
                            matrix[(column - rows) * stride + row] += legendre::inner(test, value);
                        }
                    }
                }
            }
        }
        let row_weights = self.weights();
        for (column, weight) in matrix.chunks_mut(stride).zip(trial.weights()) {
            column.iter_mut().zip(&row_weights).for_each(|(entry, own)| *entry *= own * weight);
        }
        Ok(())
    }
}

/// With the kernel that is zero at distance 1, and not at the library's own length.
fn write_single_layer(job: &Job, unknowns: &Unknowns, matrix: &mut [f64], stride: usize) -> Result<()> {
    let (mut masses, shift) = (vec![0.0; unknowns.count], -unknowns.panels.precision.length.ln() / TAU);
    for (index, panel) in unknowns.panels.iter().enumerate() {
        for (function, number) in
            unknowns.flux[index].functions().zip((unknowns.numbers)(panel.element, false))
        {
            masses[number] += legendre::inner(function, &[1.0]);
        }
    }
    Matrix::assemble(job, unknowns)?.write_dense(
        job,
        matrix.chunks_mut(stride),
        false,
        |column, first, entries| {
            crate::linear::add_scaled(entries, shift * masses[column], &masses[first..]);
        },
    )
}
