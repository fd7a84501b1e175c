//! The handle of an assembled system, for the library's solver or the host's own.

use std::sync::Arc;

use super::arguments::{array, create, fill, free, handle, matrix, set};
use super::guard::guard;
use super::options::{igabem_options, snapshot};
use super::problem::igabem_problem;
use super::solution::igabem_solution;
use super::space::igabem_space;
use super::status::igabem_status;
use crate::System;

/// A problem assembled on a space. Whatever shows its matrix or coefficients takes single-layer problems only.
pub struct igabem_system(Arc<System>);

/// Assembles a problem on a space of the same geometry.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_assemble(
    problem: *const igabem_problem,
    space: *const igabem_space,
    options: *const igabem_options,
    out: *mut *mut igabem_system,
) -> igabem_status {
    create(out, || {
        // Copies, since a callback may free the handles.
        let problem = handle(problem, "problem")?.0.clone();
        let space = handle(space, "space")?.0.clone();
        System::assemble(&problem, &space, &snapshot(options)).map(|system| igabem_system(system.into()))
    })
}

/// Frees a system.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_system_free(system: *mut igabem_system) {
    free(system);
}

/// Solves a system. If the fast solver does not converge, that is `IGABEM_ERROR_TOLERANCE`, with no solution.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solve(
    system: *const igabem_system,
    out: *mut *mut igabem_solution,
) -> igabem_status {
    // Its own reference, since the monitor may free the handle.
    create(out, || handle(system, "system")?.0.clone().solve().map(igabem_solution))
}

/// The number of unknowns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_system_size(system: *const igabem_system, n: *mut i64) -> igabem_status {
    guard(|| set(n, handle(system, "system")?.0.size() as i64, "n"))
}

/// Writes the n by n matrix, with its columns `leading_dimension` apart. `capacity` counts doubles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_system_matrix(
    system: *const igabem_system,
    capacity: i64,
    a: *mut f64,
    leading_dimension: i64,
) -> igabem_status {
    guard(|| {
        let system = &handle(system, "system")?.0;
        let (matrix, stride) = matrix(a, capacity, leading_dimension, [system.size(); 2])?;
        system.write_matrix(matrix, stride)
    })
}

/// The right-hand side.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_system_rhs(
    system: *const igabem_system,
    capacity: i64,
    b: *mut f64,
) -> igabem_status {
    guard(|| fill(b, capacity, handle(system, "system")?.0.rhs()?.into_iter(), "b"))
}

/// y = A x, in linear time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_system_apply(
    system: *const igabem_system,
    n: i64,
    x: *const f64,
    y: *mut f64,
) -> igabem_status {
    guard(|| fill(y, n, handle(system, "system")?.0.apply(array(x, n, "x")?)?.into_iter(), "y"))
}

/// Makes a solution from coefficients that the caller has solved for.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_from_coefficients(
    system: *const igabem_system,
    n: i64,
    x: *const f64,
    out: *mut *mut igabem_solution,
) -> igabem_status {
    create(out, || handle(system, "system")?.0.solution_from(array(x, n, "x")?).map(igabem_solution))
}
