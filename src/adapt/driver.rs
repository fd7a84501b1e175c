//! The adaptive loop: solve, estimate, check and refine, until the tolerance is met or cannot be.

use std::sync::Arc;

use super::first_space::first_space;
use super::goal::Dual;
use super::indicators::Indicators;
use super::planner::{Planner, level_degrees};
use super::residual::Residual;
use super::singularity::{MAX_DEPTH, Repertoire};
use super::stall::{Outlook, StallWatch};
use super::step::{Findings, Task};
use super::subject::{Brief, Subject};
use crate::base::{Error, Job, Result, ensure};
use crate::output::Solution;
use crate::physics::Scheme;
use crate::problem::{Fidelity, Method, Options, Progress, Step, Wish};
use crate::space::{Space, TooDeep};

/// The planner aims this far below the tolerance, so that one more step is rarely needed.
const AIM: f64 = 0.5;

/// While the solution's size changes by this share in a step, the mesh has yet to find a gap that decides it.
const CHANGING: f64 = 0.01;

/// Rounding stops the estimate near this, so no first space aims lower.
const FINEST_START: f64 = 1e-13;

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
    task: Task,
    options: &'a Options,
    /// The space from which the paper's loop starts. Without one, the library takes its own path.
    first: Option<&'a Space>,
}

/// The best step so far.
pub(super) struct Best<T> {
    /// What was wanted of each case's solution.
    pub answers: Vec<T>,
    /// The relative error of each goal.
    pub errors: Vec<f64>,
    /// What the size is to be multiplied by for a flux.
    pub conductivity: f64,
    /// The steps up to it.
    pub history: Vec<Step>,
}

impl<T> Best<T> {
    fn error(&self) -> f64 {
        self.errors.iter().copied().fold(0.0, f64::max)
    }
}

impl<'a> Loop<'a> {
    /// The loop for answers with these duals, or with none for the solution itself. They get this `share` of the tolerance.
    pub fn new(
        job: &'a Job,
        model: impl Subject + 'static,
        options: &'a Options,
        first: Option<&'a Space>,
        (goals, share): (Vec<Dual>, f64),
    ) -> Self {
        let tolerance = share * options.tolerance;
        let accuracy = match first {
            Some(_) => Options::FULL_ACCURACY,
            // Any energy may be asked of the solution, and those converge like the square of the tolerance.
            None if goals.is_empty() && model.zones(0).is_none() => (0.01 * tolerance * tolerance).min(1e-9),
            // With several materials that would take twice the time.
            None if goals.is_empty() => (1e-4 * tolerance).min(1e-9),
            None => (1e-3 * tolerance).min(1e-7),
        };
        let goals = if goals.is_empty() { vec![Dual::None] } else { goals };
        let may_want = |kind: fn(&Wish) -> bool| options.wishes.is_empty() || options.wishes.iter().any(kind);
        let brief = Brief {
            estimator: first.map(|_| options.estimator),
            has_potentials: goals.iter().any(|&dual| dual != Dual::Own),
            is_pointwise: goals.contains(&Dual::None),
            has_levels: may_want(|wish| matches!(wish, Wish::Potential(_))),
            has_fluxes: may_want(|wish| matches!(wish, Wish::Flux(_))),
            accuracy: options.accuracy.is_none().then_some(accuracy.max(Options::FULL_ACCURACY)),
        };
        let task = Task { model: Arc::new(model), brief, goals, tolerance };
        Self { job, task, options, first }
    }

    /// `answer` takes from each case's solution what is wanted of it, and `finish` makes the result of the best step.
    pub fn run<T, R>(
        self,
        answer: impl Fn(&Job, &Solution) -> Result<T>,
        finish: impl FnOnce(Best<T>) -> R,
    ) -> Result<R, Shortfall<R>> {
        let mut best = None;
        let outcome = self.iterate(&answer, &mut best);
        let best = best.map(finish);
        match outcome {
            Ok(()) => best.ok_or_else(|| Error::Internal("the loop ended without a solution".into()).into()),
            Err(error @ (Error::Tolerance(_) | Error::Cancelled(_))) => Err(Shortfall { error, best }),
            Err(error) => Err(error.into()),
        }
    }

    fn iterate<T>(
        &self,
        answer: &impl Fn(&Job, &Solution) -> Result<T>,
        best: &mut Option<Best<T>>,
    ) -> Result<()> {
        let Options { method, solver, max_unknowns, .. } = *self.options;
        let accuracy = self.options.accuracy.or(self.task.brief.accuracy).unwrap_or(Options::FULL_ACCURACY);
        let mut scheme = Scheme {
            has_potentials: self.task.brief.has_potentials,
            ..Scheme::new(method, solver, accuracy)
        };
        let mut space = self.first.map_or_else(|| self.first_space(), |space| Ok(space.clone()))?;
        let mut watch = StallWatch::new(self.pace());
        let mut history = Vec::<Step>::new();
        let mut reached = f64::INFINITY;
        loop {
            let unknowns = self.task.model.unknowns(&space);
            if unknowns > max_unknowns {
                let why =
                    format!("the next step has {unknowns} unknowns, and max_unknowns is {max_unknowns}");
                return Err(self.short(reached, &why));
            }
            let mut found =
                self.task.step(self.job, &space, &mut scheme, answer).map_err(|error| match error {
                    Error::Tolerance(why) => self.short(reached, &why),
                    other => other,
                })?;
            let step = Step {
                index: history.len(),
                extrapolated_energy: aitken(&history, found.step.energy),
                ..found.step
            };
            history.push(step);
            let answers = std::mem::take(&mut found.answers);
            let own = Best {
                answers,
                errors: found.errors.clone(),
                conductivity: found.conductivity,
                history: history.clone(),
            };
            let is_met = own.error() <= self.task.tolerance;
            if own.error() < reached || is_met {
                reached = best.insert(own).error();
            }
            ensure!(
                self.options.report(Progress::Step(step)),
                Cancelled,
                "the monitor cancelled the call after step {}",
                step.index
            );

            let is_rough =
                self.task.brief.accuracy.is_some() && scheme.accuracy > 3.0 * Options::FULL_ACCURACY;
            if is_rough && (found.is_inconsistent || found.is_leaky) {
                scheme.accuracy = Options::FULL_ACCURACY;
                continue;
            }
            if is_met {
                return self.check_data(&found);
            }
            found.step = step;
            if let Some(why) = self.hindrance(&space, &found, &mut watch, &history) {
                return Err(self.short(reached, &why));
            }
            space = self
                .refine(&space, found)?
                .map_err(|deep| self.short(reached, &self.obstacle().unwrap_or(deep.0)))?;
        }
    }

    fn pace(&self) -> usize {
        if self.first.is_some() { PAPERS_PACE } else { 1 }
    }

    /// Why more steps are of no use, if they are not.
    fn hindrance<T>(
        &self,
        space: &Space,
        found: &Findings<T>,
        watch: &mut StallWatch,
        history: &[Step],
    ) -> Option<String> {
        let Findings { step, ratio, floor, is_inconsistent, .. } = *found;
        let worst = worst(&found.estimate.elements);
        let element = space.mesh().elements[worst];
        if element.cell.level() >= MAX_DEPTH && found.reduction < 0.1 {
            return Some(space.too_deep(worst).0);
        }
        // Most panels are there for the data, and not for the mesh.
        let is_unresolved =
            self.task.model.pieces().iter().map(Vec::len).sum::<usize>() > space.element_count();
        let trend = |pair: &[Step]| {
            let rise = pair[1].size - pair[0].size;
            (rise.abs() > CHANGING * pair[1].size).then_some(rise > 0.0)
        };
        let is_changing = history.windows(2).next_back().and_then(trend).is_some();
        // A size that swings to and fro is made of rounding, and so is all else that the solution tells.
        let trends = Vec::from_iter(history.windows(2).filter_map(trend));
        let is_erratic = self.first.is_none() && !is_unresolved && trends.chunk_by(bool::eq).count() > 2;
        let outlook = match () {
            () if ratio < 1e3 * floor || is_erratic || self.has_rough_data() => Outlook::Hindered,
            () if is_unresolved || is_changing && !is_inconsistent => Outlook::Unresolved,
            () => Outlook::Clear,
        };
        let is_hopeless = step.index >= 2 * self.pace() && self.data().any(|data| data.wild.is_some());
        if !(watch.has_stalled(step.index, step.unknowns, ratio, outlook) || ratio <= floor || is_hopeless) {
            return None;
        }
        let why = match () {
            () if is_inconsistent => {
                "the energy by two routes, or the flux into and out of the domain, disagree by more".into()
            }
            () if outlook == Outlook::Hindered => "rounding allows no less".into(),
            () => {
                let outline = self.task.model.geometry().outline();
                let place = outline.place(outline.point((element.span, element.cell.at(0.0))));
                format!("it has stopped falling, and is largest at {place}")
            }
        };
        Some(self.obstacle().filter(|_| outlook == Outlook::Hindered).unwrap_or(why))
    }

    /// The error of a loop that has `reached` this relative error, in the terms of the caller's tolerance.
    fn short(&self, reached: f64, why: &str) -> Error {
        let asked = self.options.tolerance;
        let error = asked * reached / self.task.tolerance;
        Error::Tolerance(match reached.is_finite() {
            true => format!("the estimated relative error is {error:.2e}, short of {asked:.2e}: {why}"),
            false => format!("no step was taken: {why}"),
        })
    }

    fn data(&self) -> impl Iterator<Item = Fidelity> {
        self.task.model.functions().into_iter().map(|function| function.fidelity)
    }

    fn has_rough_data(&self) -> bool {
        self.data().any(|data| data.rough.or(data.wild).is_some())
    }

    /// Collocation takes Bernstein's basis, which loses a digit for every few degrees.
    fn repertoire(&self) -> Repertoire {
        match self.options.method {
            Method::Galerkin => Repertoire { has_corners: true, max_degree: Space::MAX_DEGREE as u8 },
            Method::Collocation => Repertoire { has_corners: false, max_degree: 11 },
        }
    }

    /// A solution that shows its coefficients has one degree along each curve, as the interface describes them.
    fn presentable(&self, space: Space) -> Result<Space> {
        if self.task.model.shows_coefficients() { level_degrees(&space) } else { Ok(space) }
    }

    /// For fewer digits than the tolerance asks for, if that alone would be too large.
    fn first_space(&self) -> Result<Space> {
        let mut bits = -self.task.expected_ratio().max(FINEST_START).log2();
        loop {
            let space =
                self.presentable(first_space(self.job, &*self.task.model, bits, self.repertoire())?)?;
            if bits <= 0.0 || self.task.model.unknowns(&space) <= self.options.max_unknowns {
                return Ok(space);
            }
            bits = 0.5 * bits - 1.0;
        }
    }

    /// On its own path the library aims for the tolerance, or as near to it as the limit on unknowns allows.
    fn refine<T>(&self, space: &Space, found: Findings<T>) -> Result<Result<Space, TooDeep>> {
        if self.first.is_some() {
            return space
                .try_refine(&Indicators::new(space, found.estimate.nodes)?.mark(self.options.theta)?);
        }
        let residuals = &found.estimate.elements;
        let mut reduction = (AIM * found.reduction).max(0.5 * found.floor / found.ratio);
        let goal = -(reduction * found.ratio).log2();
        let planner =
            Planner { model: &*self.task.model, space, residuals, repertoire: self.repertoire(), goal };
        loop {
            let refined = self.presentable(planner.refine(reduction)?)?;
            if refined.same_as(space) {
                return Ok(Err(space.too_deep(worst(residuals))));
            }
            if self.task.model.unknowns(&refined) <= self.options.max_unknowns || reduction > 0.25 {
                return Ok(Ok(refined));
            }
            reduction = reduction.sqrt();
        }
    }

    /// The estimator sees the polynomials that stand for the data, so it cannot vouch for more than they do.
    fn check_data<T>(&self, found: &Findings<T>) -> Result<()> {
        let Findings { floor, level_floor, stray, .. } = *found;
        ensure!(
            stray <= self.options.tolerance,
            Tolerance,
            "the estimate meets the tolerance, but a part is so slender, or so unlike its neighbours in stiffness, that rounding leaves up to {stray:.1e} in the answers"
        );
        ensure!(
            level_floor <= self.task.tolerance,
            Tolerance,
            "the estimate meets the tolerance, but alpha is so small, or a contact's resistance, or the domain so thin, that the rounding of the data leaves the potential's level or a flux open by {level_floor:.1e} of the solution's size"
        );
        match self.obstacle().filter(|_| self.has_rough_data() || floor > self.task.tolerance) {
            Some(why) => Err(Error::Tolerance(format!("the estimate meets the tolerance, but {why}"))),
            None => Ok(()),
        }
    }

    /// What is wrong with the data, if anything.
    fn obstacle(&self) -> Option<String> {
        let place = |at| self.task.model.geometry().outline().place(at);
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

/// The element with the largest indicator.
fn worst(residuals: &[Residual]) -> usize {
    (0..residuals.len())
        .max_by(|&a, &b| residuals[a].weighted().total_cmp(&residuals[b].weighted()))
        .unwrap_or(0)
}
