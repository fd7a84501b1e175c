//! Logarithmic capacity and capacitance matrices, and what depends on whether the capacity is 1.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::driver::{Loop, Shortfall, accuracy_for};
use crate::base::{Job, Result, ensure};
use crate::geometry::Geometry;
use crate::linear::Solver;
use crate::problem::{Condition, Constant, Datum, Method, Operator, Options, Posed, Side, Solution, System};

/// A capacity this close to 1 is 1: the system would lose nine digits.
const UNIT_CAPACITY: f64 = 1e-9;

/// The loop for a quantity whose relative error is that of an energy: the square of the estimate's.
/// Collocation has no such gain.
fn energy_loop<'a>(job: &'a Job, posed: Posed, options: &'a Options, tolerance: f64) -> Loop<'a> {
    let tolerance = if options.method == Method::Galerkin { tolerance.sqrt() } else { tolerance };
    let accuracy = options.accuracy.unwrap_or(accuracy_for(tolerance));
    Loop { job, posed: Arc::new(posed), options, tolerance, accuracy }
}

/// The logarithmic capacity of all the curves together, to the relative tolerance.
pub fn logarithmic_capacity(geometry: &Geometry, options: &Options) -> Result<f64, Shortfall<f64>> {
    options.run(geometry.context(), |job| capacity(job, geometry, options, options.tolerance))
}

/// With the kernel that is zero at L, the solution of Vφ = 1 has the energy 2π / log(L / capacity).
fn capacity(
    job: &Job,
    geometry: &Geometry,
    options: &Options,
    tolerance: f64,
) -> Result<f64, Shortfall<f64>> {
    let length = 2.0 * geometry.diameter();
    let posed = Posed::single_layer(
        job,
        geometry,
        Constant::Absent,
        [&Some(1.0.into()), &None],
        Options::FULL_ACCURACY,
    )?;
    // The energy's error is magnified by log(L / capacity), and no curve has less capacity than a quarter of its extent.
    let extent =
        geometry.outline().spans.iter().map(|span| span.size(crate::spline::Cell::SPAN)).fold(0.0, f64::max);
    let magnification = (8.0 * length / extent).ln();
    let answer = |job: &Job, solution: &Solution| Ok(length * (-TAU / solution.layers.energy(job)?).exp());
    energy_loop(job, posed, options, tolerance / magnification).run(None, answer, |(answers, _)| answers[0])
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
    let curves = &geometry.outline().curves;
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

    options.run(geometry.context(), |job| {
        job.context.check_memory(64 * count * count, "the capacitance matrix")?;
        let case =
            |live: usize| (0..count).map(move |index| Condition::Dirichlet(f64::from(index == live).into()));
        let cases: Vec<Vec<Condition>> =
            (0..count).map(|live| case(live).chain([Condition::Neumann(0.0.into())]).collect()).collect();
        let assigned: Vec<Option<usize>> =
            conductors.iter().map(|conductor| conductor.or(Some(count))).collect();
        let touch = geometry.outline().spans.iter().any(|span| {
            let others = span
                .neighbours
                .iter()
                .flatten()
                .filter_map(|&(other, _)| conductors[geometry.outline().spans[other].curve]);
            conductors[span.curve].is_some_and(|own| others.clone().any(|other| other != own))
        });
        // Rows sum to zero, so with two conductors one entry gives all four.
        let solved = if count == 2 && !touch { 1 } else { count };
        let cases: Vec<&[Condition]> = cases[..solved].iter().map(Vec::as_slice).collect();
        let posed = Posed::laplace(job, geometry, side, &cases, &assigned, Options::FULL_ACCURACY)?;
        let column = |job: &Job, solution: &Solution| -> Result<Vec<f64>> {
            let charge = |index: usize| {
                solution
                    .layers
                    .total_flux(job, &conductors.iter().map(|&c| c == Some(index)).collect::<Vec<_>>())
            };
            (0..solved).map(charge).collect()
        };
        // With jumps subtracted, the finite entries are no energies, and converge only as the estimate does.
        let tolerance = if touch && options.method == Method::Galerkin {
            options.tolerance.powi(2)
        } else {
            options.tolerance
        };
        energy_loop(job, posed, options, tolerance).run(None, column, |(columns, _)| match columns[..] {
            [ref only] if count == 2 => vec![only[0], -only[0], -only[0], only[0]],
            _ => (0..count * count)
                .map(|entry| {
                    0.5 * (columns[entry / count][entry % count] + columns[entry % count][entry / count])
                })
                .collect(),
        })
    })
}

/// The log of the capacity, as accurately as it takes to tell its sign.
fn log_capacity(job: &Job, geometry: &Geometry) -> Result<f64> {
    if let Some(&known) = geometry.log_capacity().get() {
        return Ok(known);
    }
    let (options, mut found) = (Options::default(), 0.0);
    for tolerance in [1e-2, 1e-5, 0.1 * UNIT_CAPACITY] {
        found = match capacity(job, geometry, &options, tolerance) {
            Ok(capacity)
            | Err(Shortfall { best: Some(capacity), error: crate::base::Error::Tolerance(_) }) => {
                capacity.ln()
            }
            Err(shortfall) => return Err(shortfall.error),
        };
        if found.abs() > 2.0 * tolerance {
            break;
        }
    }
    Ok(*geometry.log_capacity().get_or_init(|| found))
}

/// Refuses the paper's equation where V is singular. A coarse space would not notice, but it sees the
/// capacity well enough to say when a closer look is needed.
pub(super) fn check_capacity(job: &Job, operator: &Operator, solver: &Solver) -> Result<()> {
    if operator.log_capacity(solver).is_some_and(|rough| rough.abs() < 0.3) {
        ensure!(
            log_capacity(job, operator.discretisation.space.geometry())?.abs() > UNIT_CAPACITY,
            Problem,
            "the curves have logarithmic capacity 1, where the single-layer operator is singular: scale them, or pose a Laplace problem"
        );
    }
    Ok(())
}

impl System {
    /// Solves the system, under the monitor of the options that it was assembled with.
    pub fn solve(&self) -> Result<Solution> {
        self.options.run(self.problem.geometry().context(), |job| {
            let mut solver = self.operator.factor(job)?;
            check_capacity(job, &self.operator, &solver)?;
            self.operator.solve(job, &mut solver, &self.load)
        })
    }
}

impl Solution {
    /// ‖φ − φ_h‖ in the energy norm of V, for a problem with only Dirichlet conditions. Where the capacity
    /// is 1 or more, the kernel is log(2·diameter / |x − y|) / 2π.
    pub fn energy_error(&self, exact_flux: &Datum) -> Result<f64> {
        let (job, setting) = (self.job(), self.layers.setting());
        setting.check_dirichlet("the energy error")?;
        let (mut square, charge) = self.layers.tested_error(&job, exact_flux)?;
        // The two kernels differ by a constant. No set has more capacity than half its diameter.
        let diameter = setting.geometry.diameter();
        if setting.side.is_none() && diameter > 1.9 && log_capacity(&job, &setting.geometry)? > -UNIT_CAPACITY
        {
            square += (2.0 * diameter).ln() / TAU * charge * charge;
        }
        Ok(square.max(0.0).sqrt())
    }
}
