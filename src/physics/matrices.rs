//! The Galerkin matrices of the boundary operators, for codes that keep their own formulation.

use std::f64::consts::TAU;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::base::{Job, Result, ensure, zeroed};
use crate::kernel::laplace::Laplace;
use crate::linear::add_scaled;
use crate::matrix::{Family, Matrix, Part};
use crate::panel::{Panels, PlaneMap, Precision, ShapeRecipe, Shapes};
use crate::problem::Options;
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
pub(crate) fn check_room(length: usize, stride: usize, [rows, columns]: [usize; 2]) -> Result<()> {
    ensure!(stride >= rows, Argument, "the leading dimension is {stride}, and the matrix has {rows} rows");
    let needed = stride.saturating_mul(columns - 1).saturating_add(rows);
    ensure!(length >= needed, Argument, "the capacity is {length}, and the matrix needs {needed}");
    Ok(())
}

impl Space {
    /// Writes ⟨A b_j, b_i⟩ column by column, `stride` entries apart, for this space's functions b_i and those
    /// of `trial`. That is this space too, or for K and the mass matrix any with the same elements.
    ///
    /// The space of an automatic solution may have functions that are unbounded at a corner, and not square-integrable.
    /// As the b_j of K and the mass matrix, and in W, they stand for traces, and go without their unbounded factor.
    pub fn write_matrix(
        &self,
        operator: BoundaryOperator,
        trial: &Self,
        matrix: &mut [f64],
        stride: usize,
    ) -> Result<()> {
        use BoundaryOperator::*;
        let geometry = self.geometry();
        let [rows, columns] = [self, trial].map(Self::dimension);
        ensure!(
            geometry.same_as(trial.geometry()),
            Argument,
            "the two spaces belong to different geometries"
        );
        let cells = |space: &Self| {
            space
                .mesh()
                .elements
                .iter()
                .map(|element| {
                    (space.geometry().outline().spans[element.span].range, element.cell, element.corner)
                })
                .collect::<Vec<_>>()
        };
        ensure!(cells(self) == cells(trial), Argument, "the two spaces have different elements");
        ensure!(
            matches!(operator, DoubleLayer | Mass) || self.same_as(trial),
            Argument,
            "V and W take one space, not two"
        );
        let is_broken = self.mesh().elements.iter().any(|element| element.degree == 0);
        ensure!(operator != Hypersingular || !is_broken, Argument, "W needs a space of degree 1 or more");
        check_room(matrix.len(), stride, [rows, columns])?;

        let job = &Job::new(geometry.context());
        let precision = Precision::new(job.isa(), Options::FULL_ACCURACY, 2.0 * geometry.diameter());
        let side = |element: usize| (element, geometry.outline().normal_side(self.mesh().curve_of(element)));
        let elements: Vec<(usize, f64)> = (0..self.element_count()).map(side).collect();
        let panels = &Panels::new(job, self, &elements, PlaneMap::IDENTITY, precision, &())?;
        let shapes = |space: &Self, is_flux: bool| {
            let recipe = ShapeRecipe {
                space,
                basis: space.basis(),
                is_flux,
                is_rational: true,
                is_hierarchical: false,
            };
            Shapes::new(job, recipe, panels, |_| 1.0)
        };
        // The trial functions are numbered after the test functions.
        let numbers = |element: usize, of_trial: bool| -> SmallVec<[usize; 8]> {
            let (space, first) = if of_trial { (trial, rows) } else { (self, 0) };
            space.basis().functions(space.mesh(), element).map(|function| first + function).collect()
        };
        let tests = &match operator {
            Hypersingular => shapes(self, false)?.slopes(job, panels)?,
            _ => shapes(self, true)?,
        };
        let part = |trials: Option<_>| {
            let tested =
                Family { shapes: tests, slopes: None, numbers: Box::new(|element| numbers(element, false)) };
            let families = [tested].into_iter().chain(trials).collect();
            Part { kernel: Arc::new(Laplace { conductivity: 1.0 }), panels, families, masses: Vec::new() }
        };

        let values = matches!(operator, DoubleLayer | Mass).then(|| shapes(trial, false)).transpose()?;
        match &values {
            None => write_single_layer(job, part(None), rows, (matrix, stride))?,
            Some(values) if operator == DoubleLayer => {
                // It is cut out of the whole symmetric form.
                let count = rows + columns;
                job.context.check_memory(count.saturating_mul(8 * count), "the matrix")?;
                let slopes = values.slopes(job, panels)?;
                let trials = Family {
                    shapes: values,
                    slopes: Some(&slopes),
                    numbers: Box::new(|element| numbers(element, true)),
                };
                let mut whole = zeroed(count * count)?;
                Matrix::galerkin(job, count, &[part(Some(trials))])?.write_dense(
                    job,
                    whole.chunks_mut(count),
                    false,
                    |_, _, _| (),
                )?;
                for (out, column) in matrix.chunks_mut(stride).zip(whole.chunks(count).skip(rows)) {
                    out.iter_mut().zip(&column[..rows]).for_each(|(out, entry)| *out = -entry);
                }
            }
            Some(values) => {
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
fn write_single_layer(
    job: &Job,
    part: Part,
    count: usize,
    (matrix, stride): (&mut [f64], usize),
) -> Result<()> {
    let shift = -part.panels.precision.length.ln() / TAU;
    let Family { shapes, numbers, .. } = &part.families[0];
    let mut integrals = vec![0.0; count];
    for (index, panel) in part.panels.iter().enumerate() {
        for (function, number) in shapes[index].functions().zip(numbers(panel.element)) {
            integrals[number] += legendre::inner(function, &[1.0]);
        }
    }
    let shifted = |column: usize, first: usize, entries: &mut [f64]| {
        add_scaled(entries, shift * integrals[column], &integrals[first..])
    };
    Matrix::galerkin(job, count, &[part])?.write_dense(job, matrix.chunks_mut(stride), false, shifted)
}
