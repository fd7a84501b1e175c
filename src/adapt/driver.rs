//! The adaptive loop: solve, estimate, check and refine, until the tolerance is met or cannot be.

use std::sync::Arc;

use super::estimate::{Estimate, crowding};
use super::indicators::Indicators;
use super::planner;
use super::residual::Residual;
use super::stall::{Outlook, StallWatch};
use crate::base::{Error, Job, Result, ensure};
use crate::output::{Representation, Solution};
use crate::physics::{Equations, Numbering, Scheme};
use crate::problem::{Fidelity, Method, Model, Options, Progress, Step};
use crate::space::{Space, TooDeep};

/// Rounding leaves about this much in the estimate, relative to the data, for each root of an unknown.
const ROUNDING: f64 = 2e-15;

/// The planner aims this far below the tolerance, so that one more step is rarely needed.
const AIM: f64 = 0.4;

/// A sound solution's inconsistency stays below this many times its relative error.
const CONSISTENCY: f64 = 10.0;

/// While the solution's size changes by this share in a step, the mesh has yet to find a gap that decides it.
const CHANGING: f64 = 0.01;

/// The paper's loop takes about so many steps for what the planner does in one.
const PAPERS_PACE: usize = 4;

/// A call that stopped short, with the best answer that it had by then, if any.
#[derive(thiserror::Error)]
#[error("{error}")]
#[non_exhaustive]
pub struct Shortfall<T> {
    /// Why it stopped.
    pub error: Error,
    /// Only [`Error::Tolerance`] and [`Error::Cancelled`] come with an answer.
    pub best: Option<T>,
}

impl<T> std::fmt::Debug for Shortfall<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.error.fmt(formatter)
    }
}

impl<T> From<Error> for Shortfall<T> {
    fn from(error: Error) -> Self {
        Self { error, best: None }
    }
}

impl<T> From<Shortfall<T>> for Error {
    fn from(shortfall: Shortfall<T>) -> Self {
        shortfall.error
    }
}

pub(super) struct Loop<'a> {
    job: &'a Job<'a>,
    model: Arc<Model>,
    options: &'a Options,
    /// For the estimate over the size.
    tolerance: f64,
    /// The caller's error goes like this power of that ratio.
    power: i32,
    /// That of quadrature, before thin gaps ask for more.
    accuracy: f64,
}

/// What one step found, for all cases together. Each case's errors are relative to its own size.
struct Findings<T> {
    answers: Vec<T>,
    step: Step,
    /// The worst estimate over its size.
    ratio: f64,
    /// The least that rounding and noise allow in the estimate, and in an island's level.
    floor: f64,
    level_floor: f64,
    /// Whether the ratio comes from a solution's inconsistency, and not from its residual.
    is_inconsistent: bool,
    indicators: Indicators,
    residuals: Vec<Residual>,
    crowding: f64,
    /// Whether most panels are there for the data, and not for the mesh.
    is_unresolved: bool,
}

/// The best step so far.
struct Best<T> {
    ratio: f64,
    index: usize,
    answers: Vec<T>,
}

impl<'a> Loop<'a> {
    /// The loop for the solution itself, perhaps from a given space.
    pub fn new(job: &'a Job, model: Model, options: &'a Options, first: Option<&Space>) -> Self {
        let tolerance = options.tolerance;
        let accuracy = options.accuracy.unwrap_or(if first.is_some() {
            Options::FULL_ACCURACY
        } else {
            accuracy_for(tolerance)
        });
        Self { job, model: Arc::new(model), options, tolerance, power: 1, accuracy }
    }

    /// The loop for energies, to this `share` of the tolerance. Their relative error is the square of the estimate's,
    /// but for collocation's.
    pub fn for_energies(job: &'a Job, model: Model, options: &'a Options, share: f64) -> Self {
        let power = if options.method == Method::Galerkin { 2 } else { 1 };
        let tolerance = (share * options.tolerance).powf(1.0 / f64::from(power));
        let accuracy = options.accuracy.unwrap_or(accuracy_for(tolerance));
        Self { job, model: Arc::new(model), options, tolerance, power, accuracy }
    }

    /// `answer` takes from each case's solution what is wanted of it, and `finish` makes the result from
    /// the best step's answers and the history up to that step.
    pub fn run<T, R>(
        self,
        first: Option<&Space>,
        answer: impl Fn(&Job, &Solution) -> Result<T>,
        finish: impl FnOnce(Vec<T>, Vec<Step>) -> R,
    ) -> Result<R, Shortfall<R>> {
        let mut history = Vec::new();
        let mut best = None;
        let outcome = self.iterate(first, &answer, &mut history, &mut best);
        let best = best.map(|Best { index, answers, .. }| {
            history.truncate(index + 1);
            finish(answers, history)
        });
        match outcome {
            Ok(()) => best.ok_or_else(|| Error::Internal("the loop ended without a solution".into()).into()),
            Err(error @ (Error::Tolerance(_) | Error::Cancelled(_))) => Err(Shortfall { error, best }),
            Err(error) => Err(error.into()),
        }
    }

    fn iterate<T>(
        &self,
        first: Option<&Space>,
        answer: &impl Fn(&Job, &Solution) -> Result<T>,
        history: &mut Vec<Step>,
        best: &mut Option<Best<T>>,
    ) -> Result<()> {
        let mut space = first.map_or_else(|| self.first_space(), |space| Ok(space.clone()))?;
        let pace = if first.is_some() { PAPERS_PACE } else { 1 };
        let mut watch = StallWatch::new(pace);
        let mut accuracy = self.accuracy;
        loop {
            let unknowns = self.unknowns(&space);
            let reached = best.as_ref().map_or(f64::INFINITY, |best| best.ratio);
            if unknowns > self.options.max_unknowns {
                let limit = self.options.max_unknowns;
                return Err(self.short(
                    reached,
                    &format!("the next step has {unknowns} unknowns, and max_unknowns is {limit}"),
                ));
            }
            let Findings {
                answers,
                mut step,
                ratio,
                floor,
                level_floor,
                is_inconsistent,
                indicators,
                residuals,
                crowding,
                is_unresolved,
            } = self.step(&space, accuracy, answer).map_err(|error| match error {
                Error::Tolerance(why) => self.short(reached, &why),
                other => other,
            })?;
            step.index = history.len();
            step.extrapolated_energy = aitken(history, step.energy);
            let is_changing =
                history.last().is_some_and(|last| (step.size - last.size).abs() > CHANGING * step.size);
            history.push(step);
            let is_met = ratio <= self.tolerance;
            if ratio < reached || is_met {
                *best = Some(Best { ratio, index: step.index, answers });
            }
            let reached = ratio.min(reached);
            ensure!(
                self.options.report(Progress::Step(step)),
                Cancelled,
                "the monitor cancelled the call after step {}",
                step.index
            );

            // Quadrature errors grow across thin gaps as residuals do.
            let needed =
                if is_inconsistent { 0.0 } else { self.accuracy / crowding }.max(Options::FULL_ACCURACY);
            if self.options.accuracy.is_none() && accuracy > 100.0 * needed {
                accuracy = needed;
                if is_met || is_inconsistent {
                    continue;
                }
            }
            if is_met {
                return self.check_data(floor, level_floor);
            }
            let outlook = match () {
                () if ratio < 1e3 * floor || self.has_rough_data() => Outlook::Hindered,
                () if is_unresolved || is_changing && !is_inconsistent => Outlook::Unresolved,
                () => Outlook::Clear,
            };
            let is_hopeless = step.index >= 2 * pace && self.data().any(|data| data.wild.is_some());
            if watch.has_stalled(step.index, unknowns, ratio, outlook) || ratio <= floor || is_hopeless {
                let why = match () {
                    () if is_inconsistent => {
                        "the energy by two routes, or the flux into and out of the domain, disagree by more"
                            .into()
                    }
                    () if outlook == Outlook::Hindered => "rounding allows no less".into(),
                    () => format!(
                        "it has stopped falling, and is largest at {}",
                        self.worst_place(&space, &residuals)
                    ),
                };
                return Err(self.short(
                    reached,
                    &self.obstacle().filter(|_| outlook == Outlook::Hindered).unwrap_or(why),
                ));
            }

            let refined = match first {
                Some(_) => space.try_refine(&indicators.mark(self.options.theta)?)?,
                None => self.plan(&space, &residuals, (AIM * self.tolerance).max(0.5 * floor) / ratio)?,
            };
            space = refined.map_err(|deep| self.short(reached, &self.obstacle().unwrap_or(deep.0)))?;
        }
    }

    /// The error of a loop that ends with this ratio, in the terms of the caller's tolerance.
    fn short(&self, reached: f64, why: &str) -> Error {
        let asked = self.options.tolerance;
        let error = asked * (reached / self.tolerance).powi(self.power);
        Error::Tolerance(match reached.is_finite() {
            true => format!("the estimated relative error is {error:.2e}, short of {asked:.2e}: {why}"),
            false => format!("no step was taken: {why}"),
        })
    }

    fn data(&self) -> impl Iterator<Item = Fidelity> {
        self.model.cases.iter().flat_map(|case| case.functions()).map(|function| function.fidelity)
    }

    fn has_rough_data(&self) -> bool {
        self.data().any(|data| data.rough.or(data.wild).is_some())
    }

    fn unknowns(&self, space: &Space) -> usize {
        Numbering::new(&self.model.domain, space).count
    }

    /// Of a lower degree than the tolerance asks for, if that alone would be too large.
    fn first_space(&self) -> Result<Space> {
        let mut degree = planner::degree_for(self.tolerance);
        loop {
            let space = planner::first_space(&self.model, degree)?;
            if degree == 0 || self.unknowns(&space) <= self.options.max_unknowns {
                return Ok(space);
            }
            degree /= 2;
        }
    }

    /// Aims for the `reduction`, or as near to it as the limit on unknowns allows.
    fn plan(
        &self,
        space: &Space,
        residuals: &[Residual],
        mut reduction: f64,
    ) -> Result<Result<Space, TooDeep>> {
        loop {
            let refined = planner::refine(&self.model.domain, space, residuals, reduction)?;
            if refined.same_as(space) {
                return Ok(Err(space.too_deep(worst(residuals))));
            }
            if self.unknowns(&refined) <= self.options.max_unknowns || reduction > 0.25 {
                return Ok(Ok(refined));
            }
            reduction = reduction.sqrt();
        }
    }

    fn worst_place(&self, space: &Space, residuals: &[Residual]) -> String {
        let element = space.mesh().elements[worst(residuals)];
        let outline = self.model.domain.outline();
        outline.place(outline.point((element.span, element.cell.at(0.0)))).to_string()
    }

    fn step<T>(
        &self,
        space: &Space,
        accuracy: f64,
        answer: &impl Fn(&Job, &Solution) -> Result<T>,
    ) -> Result<Findings<T>> {
        let job = self.job;
        let scheme =
            Scheme { method: self.options.method, solver: self.options.solver, accuracy, is_exported: false };
        let equations = Equations::new(job, &self.model, space, scheme)?;
        let mut solver = equations.factor(job)?;
        let gaps = crowding(job, &equations.discretisation)?;
        let rounding = ROUNDING * (equations.matrix.size() as f64).sqrt();
        let mut squares = vec![0.0; space.node_count()];
        let mut found = Findings {
            answers: Vec::new(),
            step: Step {
                unknowns: equations.matrix.size(),
                elements: space.element_count(),
                ..Step::default()
            },
            ratio: -1.0,
            floor: 0.0,
            level_floor: 0.0,
            is_inconsistent: false,
            indicators: Indicators::new(space, Vec::new())?,
            residuals: vec![Residual::default(); space.element_count()],
            crowding: gaps.iter().flatten().copied().fold(1.0, f64::max),
            is_unresolved: self.model.pieces.iter().map(Vec::len).sum::<usize>() > space.element_count(),
        };
        for case in &self.model.cases {
            let load = equations.load(job, case)?;
            job.begin("the linear solve");
            let solution =
                Solution::new(Representation::new(job, &equations, &load, solver.solve(job, &load.vector)?)?);
            let own = &solution.representation;
            let Estimate { nodes, elements } =
                Estimate::new(job, own, self.options.estimator, gaps.as_deref())?;
            let residual = nodes.iter().sum::<f64>().sqrt();
            let size = own.size(job)?;
            let noise = case.noise(rounding, self.model.domain.geometry.diameter());
            // A solution that is zero up to the rounding of its data has no size to be relative to.
            let vanishes = size.max(residual) <= 10.0 * noise && case.is_noiseless();
            let unit = if vanishes { f64::INFINITY } else { size.max(1e-3 * residual) };
            let doubt =
                if vanishes { 0.0 } else { own.inconsistency(job, 100.0 * accuracy)? * size / CONSISTENCY };
            let estimate = residual.max(doubt);
            if estimate / unit > found.ratio {
                found.ratio = estimate / unit;
                found.is_inconsistent = doubt > residual.max(self.tolerance * unit);
                found.step = Step {
                    iterations: own.iterations,
                    estimate,
                    size,
                    energy: own.energy(job)?,
                    ..found.step
                };
            }
            ensure!((estimate + size).is_finite(), Limit, "the estimate overflows: the data are too large");
            found.floor = found.floor.max(noise / unit);
            found.level_floor = found.level_floor.max(case.level_noise / unit);
            squares.iter_mut().zip(nodes).for_each(|(sum, square)| *sum += square / unit / unit);
            found.residuals.iter_mut().zip(elements).for_each(|(worst, own)| worst.keep_worse(own, unit));
            found.answers.push(answer(job, &solution)?);
        }
        Ok(Findings { indicators: Indicators::new(space, squares)?, ..found })
    }

    /// The estimator sees the polynomials that stand for the data, so it cannot vouch for more than they do.
    fn check_data(&self, floor: f64, level_floor: f64) -> Result<()> {
        ensure!(
            level_floor <= self.tolerance,
            Tolerance,
            "the estimate meets the tolerance, but alpha is so small that the rounding of the data leaves the potential's level open by {level_floor:.1e} of the solution's size"
        );
        match self.obstacle().filter(|_| self.has_rough_data() || floor > self.tolerance) {
            Some(why) => Err(Error::Tolerance(format!("the estimate meets the tolerance, but {why}"))),
            None => Ok(()),
        }
    }

    /// What is wrong with the data, if anything.
    fn obstacle(&self) -> Option<String> {
        let place = |at| self.model.domain.outline().place(at);
        self.data().find_map(|data| match (data.wild, data.rough) {
            (Some(at), _) => {
                Some(format!("the data are noise, or vary too fast to be resolved, at {}", place(at)))
            }
            (_, Some(at)) => {
                Some(format!("the data jump or are unbounded at {}: start a new curve there", place(at)))
            }
            _ => (data.noise > 0.0).then(|| format!("the data have noise of about {:.1e}", data.noise)),
        })
    }
}

/// The limit of the last two steps' energies and the next, if their differences shrink.
fn aitken(history: &[Step], energy: f64) -> f64 {
    let [.., older, old] = history else { return energy };
    let (before, last) = (old.energy - older.energy, energy - old.energy);
    if last.abs() < before.abs() { energy - last * last / (last - before) } else { energy }
}

/// Energies converge like the square of the tolerance, and quadrature must stay out of their way.
fn accuracy_for(tolerance: f64) -> f64 {
    (0.01 * tolerance * tolerance).clamp(Options::FULL_ACCURACY, 1e-9)
}

/// The element with the largest indicator.
fn worst(residuals: &[Residual]) -> usize {
    (0..residuals.len())
        .max_by(|&a, &b| residuals[a].weighted().total_cmp(&residuals[b].weighted()))
        .unwrap_or(0)
}
