use std::ffi::c_void;

use super::arguments::{choice, create, curve_list, free, handle, handle_mut};
use super::data::{datum, igabem_function, sum};
use super::geometry::igabem_geometry;
use super::guard::guard;
use super::status::igabem_status;
use crate::{Condition, Problem, Result, Side};

/// An equation on a geometry, with its data.
pub struct igabem_problem(pub(super) Problem);

/// The domain is what the closed components enclose, by the even-odd rule.
pub const IGABEM_INTERIOR: i32 = 0;
/// The domain is the rest of the plane, where the solution is bounded.
pub const IGABEM_EXTERIOR: i32 = 1;

pub(super) fn side_from(side: i32) -> Result<Side> {
    choice(side, "side", &[(IGABEM_INTERIOR, Side::Interior), (IGABEM_EXTERIOR, Side::Exterior)])
}

/// The integral equation V phi = f + (K + sigma) g, with the kernel -log|x - y| / (2 pi). One of `f` and `g`
/// may be NULL, and a `g` needs closed curves. Solving it fails where the logarithmic capacity is 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_single_layer(
    geometry: *const igabem_geometry,
    f: igabem_function,
    f_user: *mut c_void,
    g: igabem_function,
    g_user: *mut c_void,
    out: *mut *mut igabem_problem,
) -> igabem_status {
    create(out, || {
        Problem::single_layer(&handle(geometry, "geometry")?.0, datum(f, f_user), datum(g, g_user))
            .map(igabem_problem)
    })
}

/// Laplace's equation on one side of the curves. Every curve then needs a condition, and a later one
/// overrides an earlier one on its curves. Where all are Neumann's, u has mean zero over the closed
/// boundary or, in an unbounded domain, vanishes at infinity.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_laplace(
    geometry: *const igabem_geometry,
    side: i32,
    out: *mut *mut igabem_problem,
) -> igabem_status {
    create(out, || Ok(igabem_problem(Problem::laplace(&handle(geometry, "geometry")?.0, side_from(side)?))))
}

/// Frees a problem.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_free(problem: *mut igabem_problem) {
    free(problem);
}

pub(super) unsafe fn change(
    problem: *mut igabem_problem,
    body: impl FnOnce(&mut Problem) -> Result<()>,
) -> igabem_status {
    guard(|| body(&mut handle_mut(problem, "problem")?.0))
}

unsafe fn set(
    problem: *mut igabem_problem,
    count: i64,
    curves: *const i64,
    condition: impl FnOnce() -> Condition,
) -> igabem_status {
    change(problem, |problem| problem.set(curve_list(count, curves)?.as_deref(), condition()))
}

/// Sets u to `constant` plus the function, which may be NULL. An open curve becomes a thin conductor.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_set_dirichlet(
    problem: *mut igabem_problem,
    count: i64,
    curves: *const i64,
    constant: f64,
    function: igabem_function,
    user: *mut c_void,
) -> igabem_status {
    set(problem, count, curves, || Condition::Dirichlet(sum(constant, function, user)))
}

/// Sets du/dn to `constant` plus the function, which may be NULL. An open curve becomes a crack, with that
/// derivative along its one normal on both faces.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_set_neumann(
    problem: *mut igabem_problem,
    count: i64,
    curves: *const i64,
    constant: f64,
    function: igabem_function,
    user: *mut c_void,
) -> igabem_status {
    set(problem, count, curves, || Condition::Neumann(sum(constant, function, user)))
}

/// Sets du/dn + alpha u to `constant` plus the function, which may be NULL. It needs alpha >= 0. On an open
/// curve it holds on both faces, each with the normal out of the domain, and the function is asked for both; but with
/// alpha = 0 it is the Neumann condition.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_set_robin(
    problem: *mut igabem_problem,
    count: i64,
    curves: *const i64,
    alpha: f64,
    constant: f64,
    function: igabem_function,
    user: *mut c_void,
) -> igabem_status {
    set(problem, count, curves, || Condition::Robin(alpha, sum(constant, function, user)))
}

/// Makes the curves one conductor, with an unknown constant potential and this total flux.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_set_floating(
    problem: *mut igabem_problem,
    count: i64,
    curves: *const i64,
    flux: f64,
) -> igabem_status {
    set(problem, count, curves, || Condition::Floating(flux))
}
