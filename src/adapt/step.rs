//! One step of the adaptive loop: solve each load case on one space, and estimate and check the solutions.

use std::sync::Arc;

use super::estimate::Estimate;
use super::goal::Dual;
use super::subject::{Brief, Stage, Subject, Trial};
use crate::base::{Job, Result, ensure};
use crate::output::Solution;
use crate::physics::Scheme;
use crate::problem::Step;
use crate::space::Space;

/// A sound solution's inconsistency stays below this many times its relative error.
const CONSISTENCY: f64 = 10.0;

/// An estimate above this share of the solution's size is not believed, whatever a dual makes of it.
const COARSEST: f64 = 0.1;

/// Quadrature and the iteration move an answer by up to about ten times their accuracy, whatever its dual.
const QUADRATURE: f64 = 30.0;

/// Errors of quadrature feed stray currents into a track. They move the solution by up to so many times the accuracy,
/// times the resistance, and too smoothly for the estimate to see. This was measured on a meander of 500 legs.
const STRAY: f64 = 100.0;

/// The rounding of given fluxes does the same to the potentials, by up to so many times its own size. An energy feels only
/// the root of the resistance.
const DRIFT: f64 = 4.0;

/// What is to be found, and how well.
pub(super) struct Task {
    pub model: Arc<dyn Subject>,
    pub brief: Brief,
    /// The dual of each wanted answer.
    pub goals: Vec<Dual>,
    /// For their relative errors.
    pub tolerance: f64,
}

/// What one step found, for all cases together. Each case's errors are relative to its own size.
pub(super) struct Findings<T> {
    pub answers: Vec<T>,
    /// Of the worst case.
    pub step: Step,
    /// See [`Trial::conductivity`].
    pub conductivity: f64,
    /// Its estimate over its size.
    pub ratio: f64,
    /// The relative error of each wanted answer.
    pub errors: Vec<f64>,
    /// By how much the ratio must fall for all of them to meet the tolerance.
    pub reduction: f64,
    /// The least that rounding and noise allow in the ratio, and in the level of an island or a thin part.
    pub floor: f64,
    pub level_floor: f64,
    /// The relative error of [`Trial::stray`].
    pub stray: f64,
    /// Whether the ratio comes from a solution's inconsistency, and not from its residual.
    pub is_inconsistent: bool,
    /// Whether [`STRAY`] currents may matter.
    pub is_leaky: bool,
    /// Of all cases, and of the duals that are too coarse.
    pub estimate: Estimate,
    /// The relative error that quadrature and the iteration have left in the answers.
    blur: f64,
}

impl Task {
    /// The ratio at which the answers should meet the tolerance, if the duals are about as good as the solution.
    pub fn expected_ratio(&self) -> f64 {
        let is_product = self.goals.iter().all(|&dual| dual != Dual::None);
        if is_product { self.tolerance.sqrt().min(COARSEST).max(self.tolerance) } else { self.tolerance }
    }

    /// `answer` takes from each case's solution what is wanted of it.
    pub fn step<T>(
        &self,
        job: &Job,
        space: &Space,
        scheme: &mut Scheme,
        answer: impl Fn(&Job, &Solution) -> Result<T>,
    ) -> Result<Findings<T>> {
        let mut found = Findings {
            answers: Vec::new(),
            step: Step { elements: space.element_count(), ..Step::default() },
            conductivity: 1.0,
            ratio: -1.0,
            errors: Vec::new(),
            reduction: 1.0,
            floor: 0.0,
            level_floor: 0.0,
            stray: 0.0,
            is_inconsistent: false,
            is_leaky: false,
            estimate: Estimate::default(),
            blur: 0.0,
        };
        self.model.clone().with_stage(job, space, scheme, self.brief, &mut |stage| {
            found.blur = QUADRATURE * stage.accuracy();
            while let Some(trial) = stage.case(job, found.answers.len())? {
                let solution = trial.solution.clone();
                self.examine(job, trial, stage.accuracy(), &mut found)?;
                found.answers.push(answer(job, &solution)?);
            }
            self.judge(job, stage, &mut found)
        })?;
        Ok(found)
    }

    /// Adds what one case shows, whose quadrature had this `accuracy`.
    fn examine<T>(&self, job: &Job, trial: Trial, accuracy: f64, found: &mut Findings<T>) -> Result<()> {
        let Trial { solution, estimate, size, noise: [value_noise, flux_noise], .. } = trial;
        let residual = estimate.total();
        let noise = value_noise + flux_noise;
        // A solution that is zero up to the rounding of its data has no size to be relative to.
        let vanishes = size.max(residual) <= 10.0 * noise && trial.is_noiseless;
        let unit = if vanishes { f64::INFINITY } else { size.max(1e-3 * residual) };
        let doubt = if vanishes { 0.0 } else { trial.inconsistency * size / CONSISTENCY };
        let total = residual.max(doubt);
        ensure!((residual + size).is_finite(), Limit, "the estimate overflows: the data are too large");
        if total / unit > found.ratio {
            found.ratio = total / unit;
            found.conductivity = trial.conductivity;
            found.is_inconsistent = doubt > residual.max(self.expected_ratio() * unit);
            let energy = solution.energy_in(job)?;
            found.step = Step {
                unknowns: solution.unknowns(),
                iterations: solution.iterations(),
                estimate: total,
                size,
                energy,
                ..found.step
            };
        }
        let has_potentials = self.brief.has_potentials;
        let resistance = (trial.swing / unit).powi(2);
        let allowed = if has_potentials { self.tolerance } else { self.expected_ratio() };
        found.is_leaky |= STRAY * accuracy * self.brief.magnified(resistance) > 0.5 * allowed;
        found.stray = found.stray.max(trial.stray / unit / unit);
        found.is_leaky |= found.stray > 0.5 * self.tolerance;
        let gain = if self.brief.is_energy() { resistance.sqrt() } else { resistance };
        let drift = if has_potentials { DRIFT * flux_noise * gain } else { 0.0 };
        found.floor =
            found.floor.max(noise / unit).max(if found.stray > self.tolerance { found.stray } else { 0.0 });
        found.level_floor = found.level_floor.max(trial.level_noise.max(drift) / unit);
        found.blur = found.blur.max(trial.shortfall.unwrap_or(0.0));
        found.estimate.absorb(estimate, unit);
        Ok(())
    }

    /// Finds the answers' errors, and what they ask of the next step.
    fn judge<T>(&self, job: &Job, stage: &mut dyn Stage, found: &mut Findings<T>) -> Result<()> {
        let ratio = found.ratio;
        let Step { size, energy, .. } = found.step;
        for &dual in &self.goals {
            let factor = match dual {
                _ if ratio == 0.0 || found.is_inconsistent => 1.0,
                Dual::None => 1.0,
                // The paper's kernel can make the energy much less than the square of the size.
                Dual::Own => ratio * size * size * found.conductivity / energy.abs(),
                Dual::Case(index) => {
                    let (estimate, shortfall) = stage.dual(job, index)?;
                    found.blur = found.blur.max(shortfall.unwrap_or(0.0));
                    let factor = estimate.total();
                    if ratio * factor.min(1.0) > self.tolerance {
                        found.estimate.absorb(estimate, factor / ratio);
                    }
                    factor
                }
            };
            let by_product = match dual {
                _ if dual == Dual::None || found.blur > self.tolerance => 0.0,
                _ => (self.tolerance / (ratio * factor)).sqrt().min(COARSEST / ratio),
            };
            // The estimate bounds the blur as well, unless that is below the tolerance anyway.
            let blur = found.blur.min(ratio.max(0.1 * self.tolerance));
            found.errors.push(if ratio > COARSEST { ratio } else { (ratio * factor).min(ratio).max(blur) });
            found.reduction = found.reduction.min(by_product.max(self.tolerance / ratio));
        }
        Ok(())
    }
}
