//! Capacitance matrices: a load case for each conductor, on one mesh with one factorisation.
//!
//! Entry (i, j) is the energy product of solutions i and j, and equally the charge on conductor i in solution j.

use std::sync::Arc;

use super::driver::{Best, Loop, Shortfall};
use super::goal::Dual;
use crate::base::{Job, Result, ensure, fail};
use crate::geometry::Geometry;
use crate::output::Answer;
use crate::output::diffusion::Mosaic;
use crate::output::{EnergyFactors, Solution};
use crate::problem::diffusion::Composite;
use crate::problem::{Assignment, Condition, Model, Options, Problem, Side};
use crate::spline::End;

/// What one solution tells of its column.
enum Column {
    Charges(Vec<f64>),
    /// Beside insulated curves a charge is a sum of terms that can be far larger, as along a thin track.
    Energy(EnergyFactors),
}

/// The capacitance matrix for permittivity 1, column by column: entry (i, j) is the charge on conductor i
/// when conductor j is at 1 and the others at 0.
///
/// `conductors` has each curve's conductor, or `None` if it is insulated. The error of entry (i, j) is at
/// most the tolerance times √(C_ii C_jj). Conductors that touch have infinite entries.
pub fn capacitance_matrix(
    geometry: &Geometry,
    side: Side,
    conductors: &[Option<usize>],
    count: usize,
    options: &Options,
) -> Result<Vec<f64>, Shortfall<Vec<f64>>> {
    geometry.check_plain("a Laplace problem")?;
    check_conductors(geometry, conductors, count)?;
    options.run(geometry.context(), |job| {
        job.context.check_memory(64 * count * count, "the capacitance matrix")?;
        let case =
            |live: usize| (0..count).map(move |index| Condition::Dirichlet(f64::from(index == live).into()));
        let cases: Vec<Vec<Condition>> =
            (0..count).map(|live| case(live).chain([Condition::Neumann(0.0.into())]).collect()).collect();
        let by_curve = conductors.iter().map(|conductor| conductor.or(Some(count))).collect();
        let assignment = Assignment { by_curve, blanket: Some(count) };
        let outline = geometry.outline();
        let on = |span: usize| conductors[outline.spans[span].curve];
        let touch = (0..outline.spans.len()).filter(|&span| on(span).is_some()).any(|span| {
            let mut others = End::BOTH.into_iter().flat_map(|end| outline.vertices.beyond((span, end)));
            others.any(|(other, _)| on(other).is_some() && on(other) != on(span))
        });
        // Rows sum to zero, so with two conductors one entry gives all four.
        let solved = if count == 2 && !touch { 1 } else { count };
        let cases: Vec<&[Condition]> = cases[..solved].iter().map(Vec::as_slice).collect();
        let mut model = Model::laplace(job, geometry, side, &cases, &assignment, Options::FULL_ACCURACY)?;
        model.spare_fluxes();

        let column = |job: &Job, solution: &Solution| -> Result<Column> {
            let own = solution.representation("single material")?;
            let charge = |index: usize| {
                own.total_flux(job, &Vec::from_iter(conductors.iter().map(|&c| c == Some(index))))
            };
            Ok(match solved {
                1 => Column::Charges(vec![own.energy(job)?]),
                _ if own.domain().has_traces() && !touch => Column::Energy(own.energy_factors(job)?),
                _ => Column::Charges((0..count).map(charge).collect::<Result<_>>()?),
            })
        };
        let matrix = |Best { answers: columns, .. }: Best<Column>| {
            let entry = |i: usize, j: usize| match (&columns[i.min(solved - 1)], &columns[j.min(solved - 1)])
            {
                (Column::Energy(row), Column::Energy(column)) => row.product(column),
                (_, Column::Charges(only)) if solved == 1 => {
                    if i == j {
                        only[0]
                    } else {
                        -only[0]
                    }
                }
                (_, Column::Charges(charges)) => charges[i],
                _ => f64::NAN,
            };
            let pairs = (0..count).flat_map(|j| (0..count).map(move |i| (i, j)));
            pairs.map(|(i, j)| 0.5 * (entry(i, j) + entry(j, i))).collect()
        };
        // With jumps subtracted, the finite entries are no energies, and converge only as the estimate does.
        let dual = if touch { Dual::None } else { Dual::of_energy(options) };
        Loop::new(job, model, options, None, (vec![dual], 1.0)).run(column, matrix)
    })
}

impl Problem {
    /// As [`capacitance_matrix`], with this problem's materials. The curves of no conductor keep their kind of condition, with
    /// zero data, and there are no sources. Where conductors overlap, the one with the higher number has the edge.
    pub fn capacitance_matrix(
        &self,
        conductors: &[Option<usize>],
        count: usize,
        options: &Options,
    ) -> Result<Vec<f64>, Shortfall<Vec<f64>>> {
        let geometry = self.geometry();
        check_conductors(geometry, conductors, count)?;
        options.check_galerkin()?;
        options.run(geometry.context(), |job| {
            let (model, on_edges) =
                Composite::for_conductors(job, &self.as_diffusion()?, geometry, conductors, 0..count)?;
            for_each_conductor(job, model, options, |fields| {
                charges(&fields, |i, edge| on_edges[edge] == Some(i))
            })
        })
    }
}

/// Solves each drive of a composite, for the energy products of all, and hands those to `finish`.
pub(super) fn for_each_conductor<R>(
    job: &Job,
    model: Composite,
    options: &Options,
    finish: impl FnOnce(Vec<Arc<Mosaic>>) -> R,
) -> Result<R, Shortfall<R>> {
    let count = model.drives.len();
    let dual = if model.drives.iter().all(|drive| drive.ramps.is_empty()) { Dual::Own } else { Dual::None };
    let keep = |job: &Job, solution: &Solution| {
        job.context
            .check_memory(count * (64 * count + 200 * solution.unknowns()), "the capacitance matrix")?;
        let Answer::Diffusion(own) = &solution.answer else { fail!(Internal, "a composite has a mosaic") };
        Ok(own.clone())
    };
    Loop::new(job, model, options, None, (vec![dual], 1.0)).run(keep, |best| finish(best.answers))
}

/// The charge of each of those fields on each conductor. `has` says whether a conductor has an edge, which matters if they touch.
pub(super) fn charges(fields: &[Arc<Mosaic>], has: impl Fn(usize, usize) -> bool) -> Vec<f64> {
    let count = fields.len();
    let mut matrix = vec![0.0; count * count];
    for (i, own) in fields.iter().enumerate() {
        let loads = Vec::from_iter(own.tiles.iter().map(|tile| tile.load.clone()));
        for j in i..count {
            matrix[j * count + i] = fields[j]
                .infinite_flux(|edge| has(i, edge))
                .unwrap_or_else(|| fields[j].flux_by(&own.drive, &loads));
            matrix[i * count + j] = matrix[j * count + i];
        }
    }
    matrix
}

pub(super) fn check_conductors(
    geometry: &Geometry,
    conductors: &[Option<usize>],
    count: usize,
) -> Result<()> {
    let curves = &geometry.drawn().curves;
    ensure!(
        conductors.len() == curves.len(),
        Argument,
        "conductor has {} entries, for {} curves",
        conductors.len(),
        curves.len()
    );
    ensure!(
        (1..=curves.len()).contains(&count),
        Argument,
        "conductor_count is {count}, and must be from 1 to {}, the number of curves",
        curves.len()
    );
    let mut used = vec![false; count];
    for (curve, conductor) in
        conductors.iter().enumerate().filter_map(|(curve, conductor)| Some((curve, (*conductor)?)))
    {
        ensure!(
            conductor < count,
            Argument,
            "curve {curve} is on conductor {conductor}, and conductor_count is {count}"
        );
        used[conductor] |= curves[curve].is_kept();
    }
    let unused = used.iter().position(|used| !used);
    ensure!(unused.is_none(), Argument, "conductor {} has no curve", unused.unwrap_or(0));
    Ok(())
}
