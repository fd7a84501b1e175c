//! The logarithmic capacity, and what depends on whether it is 1.
//!
//! With the kernel that is zero at L, the solution of Vφ = 1 has the energy 2π / log(L / capacity). The paper's kernel
//! has L = 1, so its V is definite below the capacity 1, singular there, and indefinite above.

use std::f64::consts::TAU;

use super::driver::{Loop, Shortfall};
use super::goal::Dual;
use crate::base::{Error, Job, Result, ensure};
use crate::geometry::Geometry;
use crate::output::Solution;
use crate::problem::{Constant, Datum, Domain, Model, Options};
use crate::spline::Cell;

/// A capacity this close to 1 is 1: the system would lose nine digits.
const UNIT_CAPACITY: f64 = 1e-9;

/// The logarithmic capacity of all the curves together, to the relative tolerance.
pub fn logarithmic_capacity(geometry: &Geometry, options: &Options) -> Result<f64, Shortfall<f64>> {
    options.run(geometry.context(), |job| capacity(job, geometry, options))
}

/// The least and the greatest that the capacity can be: a quarter of the extent of any curve, and half the diameter.
fn bounds(geometry: &Geometry) -> [f64; 2] {
    // A span's inscribed polygon has three sides. The diameter is known to 0.1 %.
    let extent = geometry.outline().spans.iter().map(|span| span.size(Cell::SPAN) / 3.0).fold(0.0, f64::max);
    [0.25 * extent, 0.505 * geometry.diameter()]
}

fn capacity(job: &Job, geometry: &Geometry, options: &Options) -> Result<f64, Shortfall<f64>> {
    let length = 2.0 * geometry.diameter();
    let model = Model::single_layer(
        job,
        geometry,
        Constant::Absent,
        [Some(&1.0.into()), None],
        Options::FULL_ACCURACY,
    )?;
    // The energy's error is magnified by log(L / capacity).
    let magnification = (length / bounds(geometry)[0]).ln();
    let answer = |job: &Job, solution: &Solution| Ok(length * (-TAU / solution.energy_in(job)?).exp());
    let goal = (vec![Dual::of_energy(options)], 1.0 / magnification);
    Loop::new(job, model, options, None, goal).run(answer, |best| best.answers[0])
}

/// The log of the capacity, as accurately as it takes to tell its sign.
fn log_capacity(job: &Job, geometry: &Geometry) -> Result<f64> {
    if let Some(&known) = geometry.log_capacity().get() {
        return Ok(known);
    }
    let [least, most] = bounds(geometry).map(f64::ln);
    let mut found = 0f64.clamp(least, most);
    for tolerance in [1e-2, 1e-5, 0.1 * UNIT_CAPACITY].into_iter().filter(|_| least <= 0.0 && most >= 0.0) {
        found = match capacity(job, geometry, Options::default().set_tolerance(tolerance)?) {
            Ok(capacity) | Err(Shortfall { best: Some(capacity), error: Error::Tolerance(_) }) => {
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

/// Refuses the paper's equation where V is singular, which a coarse space would not notice.
pub(super) fn check_capacity(job: &Job, domain: &Domain) -> Result<()> {
    ensure!(
        domain.constant != Constant::UnitLength || log_capacity(job, &domain.geometry)?.abs() > UNIT_CAPACITY,
        Problem,
        "the curves have logarithmic capacity 1, where the single-layer operator is singular: scale them, or pose a Laplace problem"
    );
    Ok(())
}

impl Solution {
    /// ‖φ − φ_h‖ in the energy norm of V, for a problem with only Dirichlet conditions. Where the capacity
    /// is 1 or more, the kernel is log(2·diameter / |x − y|) / 2π.
    pub fn energy_error(&self, exact_flux: &Datum) -> Result<f64> {
        let job = self.job();
        let representation = self.representation("energy error")?;
        let domain = representation.domain();
        domain.check_dirichlet("the energy error")?;
        let (mut square, charge) = representation.tested_error(&job, exact_flux)?;
        // The two kernels differ by a constant.
        let diameter = domain.geometry.diameter();
        if domain.side.is_none() && log_capacity(&job, &domain.geometry)? > -UNIT_CAPACITY {
            square += (2.0 * diameter).ln() / TAU * charge * charge;
        }
        Ok(square.max(0.0).sqrt())
    }
}
