//! How to solve, and whom to tell.

use std::sync::Arc;

use crate::base::{Context, Job, Result, ensure};

/// How the equation is tested.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// With the functions of the space.
    #[default]
    Galerkin,
    /// At one point for each function. It takes only Dirichlet conditions.
    Collocation,
}

/// How the residual r is measured on the patch ω of a node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Estimator {
    /// μ² = |ω| ∫ |r′|².
    #[default]
    Residual,
    /// η² = ∫∫ |r(x) − r(y)|² / |x − y|².
    Faermann,
}

/// How the discrete system is solved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SolverKind {
    /// Whichever is faster at the system's size.
    #[default]
    Auto,
    /// By a Cholesky or LU factorisation.
    Dense,
    /// By GMRES with a hierarchical factorisation, in about linear time.
    Fast,
}

/// One step of the adaptive loop.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// Its number, from 0.
    pub index: usize,
    /// The size of the system.
    pub unknowns: usize,
    /// The number of elements.
    pub elements: usize,
    /// The fast solver's iterations, or 0.
    pub iterations: usize,
    /// The estimate of the error, in the energy norm.
    pub estimate: f64,
    /// What the tolerance is relative to.
    pub size: f64,
    /// The solution's energy.
    pub energy: f64,
    /// The limit of the last three energies by Aitken's method, or the energy if they do not converge.
    pub extrapolated_energy: f64,
}

/// What a monitor is told.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Progress {
    /// A step has been solved and estimated.
    Step(Step),
    /// Long work is under way: its stage, and the fraction of the stage's current pass that is done.
    Within(&'static str, f64),
}

/// An answer that the caller wants.
#[derive(Clone)]
pub(crate) enum Wish {
    Energy,
    /// Through these curves, or through all.
    Flux(Option<Arc<[usize]>>),
    Potential([f64; 2]),
}

type Monitor = Arc<dyn Fn(Progress) -> bool + Send + Sync>;

/// Settings for assembling, solving and adapting. What is made with them takes a snapshot.
#[derive(Clone)]
pub struct Options {
    pub(crate) method: Method,
    pub(crate) estimator: Estimator,
    pub(crate) solver: SolverKind,
    pub(crate) theta: f64,
    pub(crate) tolerance: f64,
    pub(crate) max_unknowns: usize,
    pub(crate) accuracy: Option<f64>,
    pub(crate) wishes: Vec<Wish>,
    monitor: Option<Monitor>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            estimator: Estimator::default(),
            solver: SolverKind::default(),
            theta: 0.75,
            tolerance: 1e-6,
            max_unknowns: 5_000_000,
            accuracy: None,
            wishes: Vec::new(),
            monitor: None,
        }
    }
}

/// Fails unless Dörfler's share is in its range.
pub(crate) fn check_theta(theta: f64) -> Result<()> {
    ensure!(theta > 0.0 && theta <= 1.0, Argument, "theta is {theta}, and must be in (0, 1]");
    Ok(())
}

impl Options {
    /// The finest accuracy of quadrature and far field.
    pub(crate) const FULL_ACCURACY: f64 = 1e-15;

    /// Galerkin by default.
    pub fn set_method(&mut self, method: Method) -> &mut Self {
        self.method = method;
        self
    }

    /// That of the loop from a given space; the weighted residual by default.
    pub fn set_estimator(&mut self, estimator: Estimator) -> &mut Self {
        self.estimator = estimator;
        self
    }

    /// Chosen by size by default.
    pub fn set_solver(&mut self, solver: SolverKind) -> &mut Self {
        self.solver = solver;
        self
    }

    /// Dörfler's share of the squared estimate to mark, in (0, 1]; 0.75 by default.
    pub fn set_theta(&mut self, theta: f64) -> Result<&mut Self> {
        check_theta(theta)?;
        self.theta = theta;
        Ok(self)
    }

    /// The estimate over the solution's size at which to stop; 1e-6 by default.
    pub fn set_tolerance(&mut self, tolerance: f64) -> Result<&mut Self> {
        ensure!(
            tolerance > 0.0 && tolerance.is_finite(),
            Argument,
            "tolerance is {tolerance}, and must be positive and finite"
        );
        self.tolerance = tolerance;
        Ok(self)
    }

    /// The largest system that the adaptive loop solves; five million by default.
    pub fn set_max_unknowns(&mut self, max_unknowns: usize) -> Result<&mut Self> {
        ensure!(max_unknowns > 0, Argument, "max_unknowns must be positive");
        self.max_unknowns = max_unknowns;
        Ok(self)
    }

    /// The relative accuracy of quadrature, far field and data, from 1e-15 to 1e-6. The fast solver stops
    /// at 100 times this. By default it is 1e-15, or follows the tolerance when the library chooses the space.
    pub fn set_accuracy(&mut self, accuracy: f64) -> Result<&mut Self> {
        ensure!(
            (Self::FULL_ACCURACY..=1e-6).contains(&accuracy),
            Argument,
            "accuracy is {accuracy:e}, and must be from 1e-15 to 1e-6"
        );
        self.accuracy = Some(accuracy);
        Ok(self)
    }

    /// Wants the energy, to the tolerance times itself.
    ///
    /// Wishes add up. With any, [`adapt`](crate::adapt) stops as soon as each wanted answer is within its bound, and
    /// promises nothing of the others. [`Solution::wanted_errors`](crate::Solution::wanted_errors) has their errors.
    pub fn want_energy(&mut self) -> &mut Self {
        self.wishes.push(Wish::Energy);
        self
    }

    /// Wants the total flux through some curves, or through all, to the tolerance times the solution's size. For a solid
    /// it is the reaction.
    pub fn want_flux(&mut self, curves: Option<&[usize]>) -> &mut Self {
        self.wishes.push(Wish::Flux(curves.map(Arc::from)));
        self
    }

    /// Wants the potential or the displacement at each point, to the tolerance times the solution's size.
    pub fn want_potential(&mut self, points: &[[f64; 2]]) -> Result<&mut Self> {
        let faulty = points.iter().position(|point| point.iter().any(|x| x.is_nan()));
        ensure!(faulty.is_none(), Argument, "point {} has a coordinate that is NaN", faulty.unwrap_or(0));
        self.wishes.extend(points.iter().copied().map(Wish::Potential));
        Ok(self)
    }

    /// Takes back all wishes, so that the tolerance bounds every answer again.
    pub fn clear_wanted(&mut self) -> &mut Self {
        self.wishes.clear();
        self
    }

    /// The monitor runs on the calling thread, after each step and about ten times a second within long
    /// ones. It returns whether to go on.
    pub fn set_monitor(&mut self, monitor: impl Fn(Progress) -> bool + Send + Sync + 'static) -> &mut Self {
        self.monitor = Some(Arc::new(monitor));
        self
    }

    /// Removes the monitor.
    pub fn clear_monitor(&mut self) -> &mut Self {
        self.monitor = None;
        self
    }

    /// Fails if the method is collocation, which no problem with materials takes.
    pub(crate) fn check_galerkin(&self) -> Result<()> {
        ensure!(
            self.method == Method::Galerkin,
            Argument,
            "a problem with materials takes Galerkin's method, and not collocation"
        );
        Ok(())
    }

    /// Tells the monitor, and returns whether to go on.
    pub(crate) fn report(&self, progress: Progress) -> bool {
        self.monitor.as_ref().is_none_or(|monitor| monitor(progress))
    }

    /// Runs work as a job that the monitor watches.
    pub(crate) fn run<T>(&self, context: &Context, work: impl FnOnce(&Job) -> T) -> T {
        work(&Job::watched(context, &|stage, fraction| self.report(Progress::Within(stage, fraction))))
    }
}
