//! One step of the adaptive loop: solve each load case on one space, and estimate and check the solutions.

use std::sync::Arc;

use super::estimate::{Estimate, crowding};
use super::goal::Dual;
use crate::base::{Job, Result, ensure};
use crate::far::Crowding;
use crate::linear::Solver;
use crate::output::{Representation, Solution};
use crate::physics::{Discretisation, Equations, Scheme};
use crate::problem::{Estimator, LoadCase, Model, Options, Step};
use crate::space::Space;

/// Rounding leaves about this much in the estimate, relative to the data, for each root of an unknown.
const ROUNDING: f64 = 2e-15;

/// A sound solution's inconsistency stays below this many times its relative error.
const CONSISTENCY: f64 = 10.0;

/// An estimate above this share of the solution's size is not believed, whatever a dual makes of it.
const COARSEST: f64 = 0.1;

/// Quadrature and the iteration move an answer by up to about ten times their accuracy, whatever its dual.
const QUADRATURE: f64 = 30.0;

/// Errors of quadrature feed stray currents into a track. They move the solution by up to so many times the accuracy,
/// times the resistance, and too smoothly for the estimate to see. This was measured on a meander of 500 legs.
const STRAY: f64 = 100.0;

/// The rounding of given fluxes does the same to the potentials, by up to so many times its own size.
const DRIFT: f64 = 4.0;

/// The accuracy of quadrature is chosen with this much to spare.
const SLACK: f64 = 100.0;

/// What is to be found, and how well.
pub(super) struct Task {
    pub model: Arc<Model>,
    /// One of the paper's, or none for the library's own.
    pub estimator: Option<Estimator>,
    /// The dual of each wanted answer.
    pub goals: Vec<Dual>,
    /// For their relative errors.
    pub tolerance: f64,
    /// What the errors of quadrature may grow to in thin gaps, unless the caller has fixed its accuracy.
    pub accuracy: Option<f64>,
}

/// What one step found, for all cases together. Each case's errors are relative to its own size.
pub(super) struct Findings<T> {
    pub answers: Vec<T>,
    /// Of the worst case.
    pub step: Step,
    /// Its estimate over its size.
    pub ratio: f64,
    /// The relative error of each wanted answer.
    pub errors: Vec<f64>,
    /// By how much the ratio must fall for all of them to meet the tolerance.
    pub reduction: f64,
    /// The least that rounding and noise allow in the ratio, and in the level of an island or a thin part.
    pub floor: f64,
    pub level_floor: f64,
    /// Whether the ratio comes from a solution's inconsistency, and not from its residual.
    pub is_inconsistent: bool,
    /// Whether [`STRAY`] currents may matter.
    pub is_leaky: bool,
    /// Of all cases, and of the duals that are too coarse.
    pub estimate: Estimate,
}

/// The factored equations on one space.
struct Stage<'a> {
    task: &'a Task,
    equations: &'a Equations,
    solver: Solver<'a>,
    gaps: Option<Vec<Crowding>>,
    /// The relative error that quadrature and the iteration have left in the answers.
    blur: f64,
}

impl Stage<'_> {
    fn solve(&mut self, job: &Job, case: &Arc<LoadCase>) -> Result<(Solution, Estimate)> {
        let load = self.equations.load(job, case)?;
        job.begin("the linear solve");
        // What the iteration leaves undone shows in the estimate, and in the inconsistency.
        let solved = self.solver.solve_nearly(job, &load.vector)?;
        self.blur = self.blur.max(solved.shortfall.unwrap_or(0.0));
        let own = Representation::new(job, self.equations, &load, solved)?;
        let estimate = Estimate::new(job, &own, self.task.estimator, self.gaps.as_deref())?;
        Ok((Solution::new(own), estimate))
    }
}

impl Task {
    /// The ratio at which the answers should meet the tolerance, if the duals are about as good as the solution.
    pub fn expected_ratio(&self) -> f64 {
        let is_product = self.goals.iter().all(|&dual| dual != Dual::None);
        if is_product { self.tolerance.sqrt().min(COARSEST).max(self.tolerance) } else { self.tolerance }
    }

    /// Whether any answer may be a potential, and not an energy.
    fn has_potentials(&self) -> bool {
        self.goals.iter().any(|&dual| dual != Dual::Own)
    }

    /// By how much a resistance magnifies stray currents in the answers. Potentials gain its root besides.
    fn magnified(&self, resistance: f64) -> f64 {
        resistance.powf(if self.has_potentials() { 1.5 } else { 1.0 })
    }

    /// The model on a space, and the weights for its thin gaps. The scheme becomes as accurate as those ask.
    fn discretise(
        &self,
        job: &Job,
        space: &Space,
        scheme: &mut Scheme,
    ) -> Result<(Discretisation, Option<Vec<Crowding>>)> {
        let discretisation = Discretisation::new(job, &self.model, space, *scheme)?;
        let gaps = crowding(job, &discretisation, self.estimator)?;
        let most = gaps.iter().flatten().map(|gap| gap.any).fold(1.0, f64::max);
        // About the resistance of a track: its length over its width.
        let natural =
            gaps.iter().flatten().enumerate().filter(|(panel, _)| discretisation.role(*panel).is_natural());
        let resistance: f64 = natural.map(|(_, gap)| (gap.sides[0] - 4.0).max(0.0)).sum();
        let share = SLACK / self.magnified(most.max(0.1 * resistance));
        let needed = self.accuracy.map_or(1.0, |accuracy| share * accuracy).max(Options::FULL_ACCURACY);
        if scheme.accuracy > 2.0 * needed {
            scheme.accuracy = needed;
            return self.discretise(job, space, scheme);
        }
        Ok((discretisation, gaps))
    }

    /// `answer` takes from each case's solution what is wanted of it.
    pub fn step<T>(
        &self,
        job: &Job,
        space: &Space,
        scheme: &mut Scheme,
        answer: impl Fn(&Job, &Solution) -> Result<T>,
    ) -> Result<Findings<T>> {
        let (discretisation, gaps) = self.discretise(job, space, scheme)?;
        let equations = Equations::new(job, discretisation)?;
        let unknowns = equations.matrix.size();
        let mut found = Findings {
            answers: Vec::new(),
            step: Step { unknowns, elements: space.element_count(), ..Step::default() },
            ratio: -1.0,
            errors: Vec::new(),
            reduction: 1.0,
            floor: 0.0,
            level_floor: 0.0,
            is_inconsistent: false,
            is_leaky: false,
            estimate: Estimate::default(),
        };
        let blur = QUADRATURE * scheme.accuracy;
        let mut stage =
            Stage { task: self, equations: &equations, solver: equations.factor(job)?, gaps, blur };
        for case in &self.model.cases {
            let (solution, estimate) = stage.solve(job, case)?;
            let own = &solution.representation;
            let residual = estimate.total();
            let size = own.size(job)?;
            let [value_noise, flux_noise] =
                case.noise(ROUNDING * (unknowns as f64).sqrt(), self.model.domain.geometry.diameter());
            let noise = value_noise + flux_noise;
            // A solution that is zero up to the rounding of its data has no size to be relative to.
            let vanishes = size.max(residual) <= 10.0 * noise && case.is_noiseless();
            let unit = if vanishes { f64::INFINITY } else { size.max(1e-3 * residual) };
            let doubt = if vanishes {
                0.0
            } else {
                own.inconsistency(job, 100.0 * scheme.accuracy)? * size / CONSISTENCY
            };
            let total = residual.max(doubt);
            ensure!((residual + size).is_finite(), Limit, "the estimate overflows: the data are too large");
            if total / unit > found.ratio {
                found.ratio = total / unit;
                found.is_inconsistent = doubt > residual.max(self.expected_ratio() * unit);
                let energy = own.energy(job)?;
                found.step = Step { iterations: own.iterations, estimate: total, size, energy, ..found.step };
            }
            let resistance =
                if self.model.domain.has_traces() { (own.trace.largest() / unit).powi(2) } else { 0.0 };
            let allowed = if self.has_potentials() { self.tolerance } else { self.expected_ratio() };
            found.is_leaky |= STRAY * scheme.accuracy * self.magnified(resistance) > 0.5 * allowed;
            let drift = if self.has_potentials() { DRIFT * flux_noise * resistance } else { 0.0 };
            found.floor = found.floor.max(noise / unit);
            found.level_floor = found.level_floor.max(case.level_noise.max(drift) / unit);
            found.estimate.absorb(estimate, unit);
            found.answers.push(answer(job, &solution)?);
        }
        self.judge(job, &mut stage, &mut found)?;
        Ok(found)
    }

    /// Finds the answers' errors, and what they ask of the next step.
    fn judge<T>(&self, job: &Job, stage: &mut Stage, found: &mut Findings<T>) -> Result<()> {
        let ratio = found.ratio;
        let Step { size, energy, .. } = found.step;
        for &dual in &self.goals {
            let factor = match dual {
                _ if ratio == 0.0 || found.is_inconsistent => 1.0,
                Dual::None => 1.0,
                // The paper's kernel can make the energy much less than the square of the size.
                Dual::Own => ratio * size * size / energy.abs(),
                Dual::Case(index) => {
                    let (_, estimate) = stage.solve(job, &self.model.duals[index])?;
                    let factor = estimate.total();
                    if ratio * factor.min(1.0) > self.tolerance {
                        found.estimate.absorb(estimate, factor / ratio);
                    }
                    factor
                }
            };
            let by_product = match dual {
                _ if dual == Dual::None || stage.blur > self.tolerance => 0.0,
                _ => (self.tolerance / (ratio * factor)).sqrt().min(COARSEST / ratio),
            };
            // The estimate bounds the blur as well, unless that is below the tolerance anyway.
            let blur = stage.blur.min(ratio.max(0.1 * self.tolerance));
            found.errors.push(if ratio > COARSEST { ratio } else { (ratio * factor).min(ratio).max(blur) });
            found.reduction = found.reduction.min(by_product.max(self.tolerance / ratio));
        }
        Ok(())
    }
}
