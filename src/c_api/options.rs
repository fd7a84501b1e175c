use std::ffi::{CString, c_char, c_void};

use super::arguments::{array, choice, create, curve_list, free, handle_mut, index};
use super::data::User;
use super::guard::{as_host, guard};
use super::status::igabem_status;
use crate::{Estimator, Method, Options, Progress, Result, SolverKind, Step};

/// Settings for assembling, solving and adapting. Wherever they are taken, NULL means the defaults.
pub struct igabem_options(Options);

/// Tests the equation with the functions of the space. The default.
pub const IGABEM_METHOD_GALERKIN: i32 = 0;
/// Tests it at one point for each function. It takes only Dirichlet conditions.
pub const IGABEM_METHOD_COLLOCATION: i32 = 1;

/// The weighted residual estimator mu. The default.
pub const IGABEM_ESTIMATOR_RESIDUAL: i32 = 0;
/// Faermann's estimator eta.
pub const IGABEM_ESTIMATOR_FAERMANN: i32 = 1;

/// Whichever solver is faster at the system's size. The default.
pub const IGABEM_SOLVER_AUTO: i32 = 0;
/// A Cholesky or LU factorisation.
pub const IGABEM_SOLVER_DENSE: i32 = 1;
/// GMRES with a hierarchical factorisation, in about linear time.
pub const IGABEM_SOLVER_FAST: i32 = 2;

/// What a monitor is told. Fields may be added at the end.
#[repr(C)]
pub struct igabem_progress {
    /// The number of the step that has just been estimated, from 0. It is -1 within long work, and then
    /// only `stage` and `fraction` are set.
    pub step: i64,
    /// What the library is doing.
    pub stage: *const c_char,
    /// The share of the stage's current pass that is done.
    pub fraction: f64,
    /// The size of the step's system.
    pub unknowns: i64,
    /// The number of its elements.
    pub elements: i64,
    /// The fast solver's iterations, or 0.
    pub iterations: i64,
    /// The estimate of the error, in the energy norm.
    pub estimate: f64,
    /// What the tolerance is relative to.
    pub size: f64,
    /// The solution's energy.
    pub energy: f64,
    /// The limit of the last three energies by Aitken's method, or the energy if they do not converge.
    pub extrapolated_energy: f64,
}

/// Returns 0 to go on; any other result cancels the call.
pub type igabem_monitor =
    Option<unsafe extern "C" fn(user: *mut c_void, progress: *const igabem_progress) -> i32>;

/// A snapshot, since a callback may change or free the handle.
pub(super) unsafe fn snapshot(options: *const igabem_options) -> Options {
    options.as_ref().map_or_else(Options::default, |options| options.0.clone())
}

pub(super) fn estimator_from(estimator: i32) -> Result<Estimator> {
    choice(
        estimator,
        "estimator",
        &[(IGABEM_ESTIMATOR_RESIDUAL, Estimator::Residual), (IGABEM_ESTIMATOR_FAERMANN, Estimator::Faermann)],
    )
}

unsafe fn change(
    options: *mut igabem_options,
    body: impl FnOnce(&mut Options) -> Result<&mut Options>,
) -> igabem_status {
    guard(|| body(&mut handle_mut(options, "options")?.0).map(drop))
}

/// Makes options with the default settings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_options_new(out: *mut *mut igabem_options) -> igabem_status {
    create(out, || Ok(igabem_options(Options::default())))
}

/// Frees options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_options_free(options: *mut igabem_options) {
    free(options);
}

/// Chooses an `IGABEM_METHOD_`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_options_set_method(
    options: *mut igabem_options,
    method: i32,
) -> igabem_status {
    change(options, |options| {
        Ok(options.set_method(choice(
            method,
            "method",
            &[(IGABEM_METHOD_GALERKIN, Method::Galerkin), (IGABEM_METHOD_COLLOCATION, Method::Collocation)],
        )?))
    })
}

/// Chooses an `IGABEM_ESTIMATOR_` for the loop from a given space.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_options_set_estimator(
    options: *mut igabem_options,
    estimator: i32,
) -> igabem_status {
    change(options, |options| Ok(options.set_estimator(estimator_from(estimator)?)))
}

/// Chooses an `IGABEM_SOLVER_`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_options_set_solver(
    options: *mut igabem_options,
    solver: i32,
) -> igabem_status {
    change(options, |options| {
        Ok(options.set_solver(choice(
            solver,
            "solver",
            &[
                (IGABEM_SOLVER_AUTO, SolverKind::Auto),
                (IGABEM_SOLVER_DENSE, SolverKind::Dense),
                (IGABEM_SOLVER_FAST, SolverKind::Fast),
            ],
        )?))
    })
}

/// Dörfler's share of the squared estimate to mark, in (0, 1]; 0.75 by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_options_set_theta(options: *mut igabem_options, theta: f64) -> igabem_status {
    change(options, |options| options.set_theta(theta))
}

/// The estimate over the solution's size at which `igabem_adapt` stops, and the relative error of the
/// one-call answers; 1e-6 by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_options_set_tolerance(
    options: *mut igabem_options,
    tolerance: f64,
) -> igabem_status {
    change(options, |options| options.set_tolerance(tolerance))
}

/// The largest system that the adaptive loop solves; five million by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_options_set_max_unknowns(
    options: *mut igabem_options,
    max_unknowns: i64,
) -> igabem_status {
    change(options, |options| options.set_max_unknowns(index(max_unknowns, "max_unknowns")?))
}

/// The relative accuracy of quadrature, far field and data, from 1e-15 to 1e-6. The fast solver stops at 100
/// times this. By default it is 1e-15, or follows the tolerance when the library chooses the space.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_options_set_accuracy(
    options: *mut igabem_options,
    accuracy: f64,
) -> igabem_status {
    change(options, |options| options.set_accuracy(accuracy))
}

/// Sets a monitor, or with NULL removes it. It is told of each adaptive step, and about ten times a second
/// within long work. It also runs in `igabem_solve` on a system that was assembled with these options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_options_set_monitor(
    options: *mut igabem_options,
    monitor: igabem_monitor,
    user: *mut c_void,
) -> igabem_status {
    let user = User(user);
    change(options, |options| {
        let Some(monitor) = monitor else { return Ok(options.clear_monitor()) };
        Ok(options.set_monitor(move |progress| {
            let (number, stage, fraction, step) = match progress {
                Progress::Step(step) => (step.index as i64, "the end of a step", 1.0, step),
                Progress::Within(stage, fraction) => (-1, stage, fraction, Step::default()),
            };
            let stage = CString::new(stage).unwrap_or_default();
            let progress = igabem_progress {
                step: number,
                stage: stage.as_ptr(),
                fraction,
                unknowns: step.unknowns as i64,
                elements: step.elements as i64,
                iterations: step.iterations as i64,
                estimate: step.estimate,
                size: step.size,
                energy: step.energy,
                extrapolated_energy: step.extrapolated_energy,
            };
            as_host(&mut || monitor(user.pointer(), &progress)) == 0
        }))
    })
}

/// Wants the energy, to the tolerance times itself. Wishes add up. With any, `igabem_adapt` stops as soon as each
/// wanted answer is within its bound, and promises nothing of the others. `igabem_solution_wanted_errors` has their errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_options_want_energy(options: *mut igabem_options) -> igabem_status {
    change(options, |options| Ok(options.want_energy()))
}

/// Wants the total flux through some curves, or a solid's reaction there, to the tolerance times the solution's size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_options_want_flux(
    options: *mut igabem_options,
    count: i64,
    curves: *const i64,
) -> igabem_status {
    change(options, |options| Ok(options.want_flux(curve_list(count, curves)?.as_deref())))
}

/// Wants the potential or the displacement at each of `count` points, to the tolerance times the solution's size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_options_want_potential(
    options: *mut igabem_options,
    count: i64,
    xy: *const f64,
) -> igabem_status {
    change(options, |options| options.want_potential(array(xy.cast(), count, "xy")?))
}

/// Takes back all wishes, so that the tolerance bounds every answer again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_options_clear_wanted(options: *mut igabem_options) -> igabem_status {
    change(options, |options| Ok(options.clear_wanted()))
}
