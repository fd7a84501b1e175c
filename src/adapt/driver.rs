//! The adaptive loop, and when it stops.

use std::sync::Arc;

use super::capacity::check_capacity;
use super::estimate::{Residual, estimate};
use super::indicators::{Indicators, crowding};
use super::planner;
use crate::base::{Error, Job, Result, ensure, fail};
use crate::problem::{Numbering, Operator, Options, Posed, Problem, Progress, Resolved, Solution, Step};
use crate::space::{Space, TooDeep};

/// Rounding leaves about this much in the estimate, relative to the data, for each root of an unknown.
const ROUNDING: f64 = 2e-15;

/// The planner aims this far below the tolerance, so that one more step is rarely needed.
const AIM: f64 = 0.4;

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

/// Solves, estimates and refines until the estimate is at most the tolerance times the solution's size.
///
/// From a given space this is the paper's algorithm. Without one, the library chooses the degree and the
/// meshes to arrive soonest.
pub fn adapt(
    problem: &Problem,
    space: Option<&Space>,
    options: &Options,
) -> Result<Solution, Shortfall<Solution>> {
    let geometry = problem.geometry();
    ensure!(
        space.is_none_or(|space| geometry.same_as(space.geometry())),
        Argument,
        "the problem and the space belong to different geometries"
    );
    options.run(geometry.context(), |job| {
        let accuracy = options.accuracy.unwrap_or(if space.is_some() {
            Options::FULL_ACCURACY
        } else {
            accuracy_for(options.tolerance)
        });
        let posed = Arc::new(Posed::new(job, problem, data_accuracy(options))?);
        let run = Loop { job, posed, options, tolerance: options.tolerance, accuracy };
        let with_history = |(mut solutions, history): (Vec<Solution>, Vec<Step>)| Solution {
            history: history.into(),
            ..solutions.remove(0)
        };
        run.run(space, |_, solution| Ok(solution.clone()), with_history)
    })
}

/// Energies converge like the square of the tolerance, and quadrature must stay out of their way.
pub(super) fn accuracy_for(tolerance: f64) -> f64 {
    (0.01 * tolerance * tolerance).clamp(Options::FULL_ACCURACY, 1e-9)
}

/// Data are resolved in full whatever the tolerance, so that no small jump or bump goes unseen.
fn data_accuracy(options: &Options) -> f64 {
    options.accuracy.unwrap_or(Options::FULL_ACCURACY)
}

pub(super) struct Loop<'a> {
    pub job: &'a Job<'a>,
    pub posed: Arc<Posed>,
    pub options: &'a Options,
    /// For the estimate over the size.
    pub tolerance: f64,
    pub accuracy: f64,
}

/// What one step found, for all cases together. Each case's indicators are relative to its own size.
struct Findings<T> {
    answers: Vec<T>,
    step: Step,
    /// The worst estimate over its size, and the least that rounding and noise allow.
    ratio: f64,
    floor: f64,
    indicators: Indicators,
    residuals: Vec<Residual>,
    crowding: f64,
}

impl Loop<'_> {
    /// `answer` takes from each case's solution what is wanted of it, and `finish` makes the result from
    /// the best step's answers and the history up to that step.
    pub fn run<T, R>(
        mut self,
        first: Option<&Space>,
        answer: impl Fn(&Job, &Solution) -> Result<T>,
        finish: impl FnOnce((Vec<T>, Vec<Step>)) -> R,
    ) -> Result<R, Shortfall<R>> {
        let (mut history, mut best) = (Vec::new(), None);
        let outcome = self.iterate(first, &answer, &mut history, &mut best);
        let best = best.map(|(_, index, answers)| {
            history.truncate(index + 1);
            finish((answers, history))
        });
        match (outcome, best) {
            (Ok(()), Some(result)) => Ok(result),
            (Err(error @ (Error::Tolerance(_) | Error::Cancelled(_))), best) => {
                Err(Shortfall { error, best })
            }
            (outcome, _) => Err(outcome
                .err()
                .unwrap_or(Error::Internal("the loop ended without a solution".into()))
                .into()),
        }
    }

    /// Keeps in `best` the least ratio so far, with its step and answers.
    fn iterate<T>(
        &mut self,
        first: Option<&Space>,
        answer: &impl Fn(&Job, &Solution) -> Result<T>,
        history: &mut Vec<Step>,
        best: &mut Option<(f64, usize, Vec<T>)>,
    ) -> Result<()> {
        let mut space = match first {
            Some(space) => space.clone(),
            None => self.first_space()?,
        };
        let (limit, tolerance, base_accuracy) = (self.options.max_unknowns, self.tolerance, self.accuracy);
        // The step and the size at which the ratio last fell by a clear margin, and that ratio.
        let mut progress = (0, 0, f64::INFINITY);
        loop {
            let (unknowns, reached) =
                (self.unknowns(&space), best.as_ref().map_or(f64::INFINITY, |best| best.0));
            if unknowns > limit {
                return Err(self.short(
                    reached,
                    &format!("the next step has {unknowns} unknowns, and max_unknowns is {limit}"),
                ));
            }
            let Findings { answers, mut step, ratio, floor, indicators, residuals, crowding } =
                self.step(&space, answer)?;
            step.index = history.len();
            step.extrapolated_energy = aitken(history, step.energy);
            history.push(step);

            // Quadrature errors grow across thin gaps as residuals do.
            let needed = (base_accuracy / crowding).max(Options::FULL_ACCURACY);
            let accurate = self.options.accuracy.is_some() || self.accuracy <= 100.0 * needed;
            if ratio < reached || ratio <= tolerance {
                *best = Some((ratio, step.index, answers));
            }
            let reached = ratio.min(reached);
            ensure!(
                self.options.report(Progress::Step(step)),
                Cancelled,
                "the monitor cancelled the call after step {}",
                step.index
            );
            if ratio <= tolerance && accurate {
                return self.check_data(floor);
            }
            if !accurate {
                self.accuracy = needed;
            }
            if ratio < 0.7 * progress.2 {
                progress = (step.index, unknowns, ratio);
            }
            let patience = if first.is_some() { 8 } else { 2 };
            let hindered = ratio < 1e3 * floor || self.has_rough_data();
            let stalled = hindered && step.index >= progress.0 + patience && 2 * unknowns >= 3 * progress.1;
            let hopeless = step.index >= patience && self.data().any(|data| data.wild.is_some());
            if ratio > tolerance && (ratio <= floor || stalled || hopeless) {
                return Err(
                    self.short(reached, self.obstacle().as_deref().unwrap_or("rounding allows no less"))
                );
            }

            let refined = match first {
                Some(_) => space.try_refine(&indicators.mark(self.options.theta)?)?,
                None if ratio <= tolerance => continue,
                None => self.plan(&space, &residuals, (AIM * tolerance).max(0.5 * floor) / ratio)?,
            };
            space = refined.map_err(|deep| self.short(reached, &self.obstacle().unwrap_or(deep.0)))?;
        }
    }

    fn short(&self, reached: f64, why: &str) -> Error {
        let tolerance = self.tolerance;
        Error::Tolerance(match reached.is_finite() {
            true => format!(
                "the estimate is {reached:.2e} of the solution's size, short of {tolerance:.2e}: {why}"
            ),
            false => format!("no step was taken: {why}"),
        })
    }

    fn data(&self) -> impl Iterator<Item = &Resolved> {
        self.posed.cases.iter().flat_map(|case| case.functions())
    }

    fn has_rough_data(&self) -> bool {
        self.data().any(|data| data.rough.or(data.wild).is_some())
    }

    fn unknowns(&self, space: &Space) -> usize {
        Numbering::new(&self.posed.setting, space).count
    }

    /// Of a lower degree than the tolerance asks for, if that alone would be too large.
    fn first_space(&self) -> Result<Space> {
        let mut degree = planner::degree_for(self.tolerance);
        loop {
            let space = planner::first_space(&self.posed.setting, degree)?;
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
            let refined = planner::refine(&self.posed.setting, space, residuals, reduction)?;
            if refined.dimension() == space.dimension() {
                let worst = (0..residuals.len())
                    .max_by(|&a, &b| residuals[a].weighted().total_cmp(&residuals[b].weighted()));
                return Ok(Err(space.too_deep(worst.unwrap_or(0))));
            }
            if self.unknowns(&refined) <= self.options.max_unknowns || reduction > 0.25 {
                return Ok(Ok(refined));
            }
            reduction = reduction.sqrt();
        }
    }

    fn step<T>(&self, space: &Space, answer: &impl Fn(&Job, &Solution) -> Result<T>) -> Result<Findings<T>> {
        let job = self.job;
        let operator = Operator::new(job, &self.posed, space, self.options, self.accuracy)?;
        let mut solver = operator.factor(job)?;
        check_capacity(job, &operator, &solver)?;
        let (mut answers, mut step, mut ratio, mut floor) = (Vec::new(), Step::default(), -1.0, 0f64);
        let (mut squares, mut residuals) =
            (vec![0.0; space.node_count()], vec![Residual::default(); space.element_count()]);
        let (mut gaps, diameter) = (None, self.posed.setting.geometry.diameter());
        let alpha = self.posed.setting.roles.iter().map(|role| role.alpha()).fold(0.0, f64::max);
        for case in &self.posed.cases {
            let solution = operator.solve(job, &mut solver, &operator.load(job, case)?)?;
            let layers = &solution.layers;
            if answers.is_empty() {
                gaps = crowding(job, layers)?;
            }
            let found = estimate(job, layers, self.options.estimator, gaps.as_deref())?;
            let (estimate, size) =
                (found.nodes.iter().sum::<f64>().sqrt(), layers.finite_energy(job)?.max(0.0).sqrt());
            let rounding = ROUNDING * (solution.unknowns() as f64).sqrt();
            let noise = case.noise(rounding, diameter);
            // A solution that is zero up to the noise of its data has no size to be relative to. A Robin
            // datum is α times a potential, so a large one says nothing about the size of the solution.
            let vanishes = size.max(estimate) <= 10.0 * case.noise(rounding, diameter.min(1.0 / alpha))
                && case.is_noiseless();
            let unit = if vanishes { f64::INFINITY } else { size.max(1e-3 * estimate) };
            if estimate / unit > ratio {
                ratio = estimate / unit;
                let (unknowns, elements, iterations) =
                    (solution.unknowns(), space.element_count(), solution.iterations());
                step = Step {
                    unknowns,
                    elements,
                    iterations,
                    estimate,
                    size,
                    energy: layers.energy(job)?,
                    ..step
                };
            }
            floor = floor.max(noise / unit);
            squares.iter_mut().zip(&found.nodes).for_each(|(sum, square)| *sum += square / unit / unit);
            residuals.iter_mut().zip(found.elements).for_each(|(worst, own)| worst.keep_worse(own, unit));
            answers.push(answer(job, &solution)?);
        }
        let crowding = gaps.into_iter().flatten().fold(1.0, f64::max);
        Ok(Findings {
            answers,
            step,
            ratio,
            floor,
            indicators: Indicators::new(space, squares)?,
            residuals,
            crowding,
        })
    }

    /// The estimator sees the polynomials that stand for the data, so it cannot vouch for more than they do.
    fn check_data(&self, floor: f64) -> Result<()> {
        match self.obstacle().filter(|_| self.has_rough_data() || floor > self.tolerance) {
            Some(why) => fail!(Tolerance, "the estimate meets the tolerance, but {why}"),
            None => Ok(()),
        }
    }

    /// What is wrong with the data, if anything.
    fn obstacle(&self) -> Option<String> {
        let place = |at| self.posed.setting.outline().place(at);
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
