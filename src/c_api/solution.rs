use std::ffi::{c_char, c_void};

use super::arguments::{
    array, check_capacity, choice, create, curve_list, fill, free, handle, index, null, offer, offer_all,
    output, set, text,
};
use super::data::{datum, igabem_function};
use super::guard::guard;
use super::space::igabem_space;
use super::status::igabem_status;
use crate::{BoundaryValue, Face, Result, Solution};

/// The answer to a problem on one space.
pub struct igabem_solution(pub(super) Solution);

/// The face of an open curve that is on its right, seen along its parameter.
pub const IGABEM_FACE_RIGHT: i32 = 0;
/// The face on its left.
pub const IGABEM_FACE_LEFT: i32 = 1;

/// The body gets its own reference, since a callback may free the handle.
pub(super) unsafe fn with(
    solution: *const igabem_solution,
    body: impl FnOnce(Solution) -> Result<()>,
) -> igabem_status {
    guard(|| body(handle(solution, "solution")?.0.clone()))
}

/// Frees a solution.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_free(solution: *mut igabem_solution) {
    free(solution);
}

/// A new handle to the solution's space.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_space(
    solution: *const igabem_solution,
    out: *mut *mut igabem_space,
) -> igabem_status {
    create(out, || Ok(igabem_space(handle(solution, "solution")?.0.space().clone())))
}

/// The size of the system, the fast solver's iterations or 0, and the number of steps in the history, which
/// is 0 unless `igabem_adapt` made the solution. Each may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_counts(
    solution: *const igabem_solution,
    unknowns: *mut i64,
    iterations: *mut i64,
    steps: *mut i64,
) -> igabem_status {
    with(solution, |solution| {
        offer(unknowns, solution.unknowns() as i64);
        offer(iterations, solution.iterations() as i64);
        offer(steps, solution.history().len() as i64);
        Ok(())
    })
}

/// The estimate of the error in the energy norm, and the size that tolerances are relative to: those that
/// `igabem_adapt` stopped on, or else by the weighted residual. Each may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_estimate(
    solution: *const igabem_solution,
    estimate: *mut f64,
    size: *mut f64,
) -> igabem_status {
    with(solution, |solution| {
        let (total, own_size) = solution.estimate_and_size()?;
        offer(estimate, total);
        offer(size, own_size);
        Ok(())
    })
}

/// For each step of the adaptive loop, up to this solution's: the unknowns, the estimate, the energy, and the
/// energy extrapolated by Aitken's method from the last three. Each may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_history(
    solution: *const igabem_solution,
    capacity: i64,
    unknowns: *mut i64,
    estimate: *mut f64,
    energy: *mut f64,
    extrapolated_energy: *mut f64,
) -> igabem_status {
    with(solution, |solution| {
        let steps = solution.history().iter();
        check_capacity(capacity, steps.len())?;
        offer_all(unknowns, steps.clone().map(|step| step.unknowns as i64));
        offer_all(estimate, steps.clone().map(|step| step.estimate));
        offer_all(energy, steps.clone().map(|step| step.energy));
        offer_all(extrapolated_energy, steps.map(|step| step.extrapolated_energy));
        Ok(())
    })
}

/// The estimated absolute error of each answer that the options wanted, in the order of the wishes. A potential has one
/// for each point. With `errors` NULL it only counts them. `count` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_wanted_errors(
    solution: *const igabem_solution,
    capacity: i64,
    errors: *mut f64,
    count: *mut i64,
) -> igabem_status {
    with(solution, |solution| {
        let all = solution.wanted_errors();
        if !errors.is_null() {
            fill(errors, capacity, all.iter().copied(), "errors")?;
        }
        offer(count, all.len() as i64);
        Ok(())
    })
}

/// The coefficients of a single-layer problem's solution, in the order of the nodes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_coefficients(
    solution: *const igabem_solution,
    capacity: i64,
    x: *mut f64,
) -> igabem_status {
    with(solution, |solution| fill(x, capacity, solution.coefficients()?.into_iter(), "x"))
}

/// <V phi, phi> for a single-layer problem. For Laplace's equation, the integral of |grad u|^2, which is
/// infinite if the boundary values jump. For diffusion, that of grad u . k grad u, infinite in an applied field too.
/// For elasticity and Stokes flow, that of stress : strain, infinite under a remote stress too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_energy(
    solution: *const igabem_solution,
    energy: *mut f64,
) -> igabem_status {
    with(solution, |solution| set(energy, solution.energy()?, "energy"))
}

/// The error of the flux in the energy norm of V, for a single-layer problem or a Laplace problem with only Dirichlet
/// conditions. Where the capacity is 1 or more, the kernel is log(2 diameter / |x - y|) / (2 pi). The callback is asked very
/// close to corners and tips, so a singular one should use the offsets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_energy_error(
    solution: *const igabem_solution,
    exact_flux: igabem_function,
    user: *mut c_void,
    error: *mut f64,
) -> igabem_status {
    with(solution, |solution| {
        set(
            error,
            solution.energy_error(&datum(exact_flux, user).ok_or_else(|| null("exact_flux"))?)?,
            "error",
        )
    })
}

/// The integral of du/dn over some curves; over both faces of an open one. It is infinite if the boundary
/// values jump at the edge of the set, and NaN if they jump there in both directions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_flux(
    solution: *const igabem_solution,
    count: i64,
    curves: *const i64,
    total: *mut f64,
) -> igabem_status {
    with(solution, |solution| set(total, solution.flux(curve_list(count, curves)?.as_deref())?, "total"))
}

unsafe fn offer_values(values: Vec<BoundaryValue>, u: *mut f64, flux: *mut f64) {
    offer_all(u, values.iter().map(|value| value.u));
    offer_all(flux, values.iter().map(|value| value.flux));
}

/// u and du/dn on a curve at `count` parameters. On an open curve, u is the mean of the faces and the flux
/// their sum. Each output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_boundary(
    solution: *const igabem_solution,
    curve: i64,
    count: i64,
    parameter: *const f64,
    u: *mut f64,
    flux: *mut f64,
) -> igabem_status {
    with(solution, |solution| {
        solution
            .boundary(index(curve, "curve")?, array(parameter, count, "parameter")?)
            .map(|all| offer_values(all, u, flux))
    })
}

pub(super) fn face_from(face: i32) -> Result<Face> {
    choice(face, "face", &[(IGABEM_FACE_RIGHT, Face::Right), (IGABEM_FACE_LEFT, Face::Left)])
}

/// The same on one `IGABEM_FACE_` of an open curve or, in a diffusion problem, of any curve. The flux is out of the
/// domain. A face in a void gives NaN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_face(
    solution: *const igabem_solution,
    curve: i64,
    face: i32,
    count: i64,
    parameter: *const f64,
    u: *mut f64,
    flux: *mut f64,
) -> igabem_status {
    with(solution, |solution| {
        let face = face_from(face)?;
        solution
            .face(index(curve, "curve")?, face, array(parameter, count, "parameter")?)
            .map(|all| offer_values(all, u, flux))
    })
}

/// The potential at `count` points, and its gradient; each may be NULL, and neither may overlap `xy`.
///
/// That of a Laplace problem is NaN outside its domain. That of a single-layer problem is the single layer of
/// phi minus the double layer of g. A point within rounding of the boundary is on it, and gets the limit from
/// inside. An infinite coordinate asks for u at infinity. The gradient at a corner or tip is NaN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_potential(
    solution: *const igabem_solution,
    count: i64,
    xy: *const f64,
    u: *mut f64,
    gradient: *mut f64,
) -> igabem_status {
    with(solution, |solution| {
        let points = array(xy.cast(), count, "xy")?;
        solution.potential(points, output(u, points.len()), output(gradient.cast(), points.len()))
    })
}

/// Draws the potential with its equipotential lines, the nodes with their multiplicities and, after
/// `igabem_adapt`, the convergence history.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_write_svg(
    solution: *const igabem_solution,
    path: *const c_char,
) -> igabem_status {
    with(solution, |solution| solution.write_svg(text(path, "path")?))
}

/// Writes a `.vtu` file for ParaView: the field on triangles, about `resolution` of them across, and the
/// boundary on short lines. The resolution is at most 4000, and 0 takes 200.
///
/// Points have `u`, `gradient` and, on the boundary, `flux`. Cells have `curve`, `layer` and `region`, which are -1
/// where there is none, and for diffusion `k` as xx, xy and yy. In the field data, `layer NAME` is the number of the layer
/// with that name, and `layers` has the UTF-8 bytes of all names in order, each followed by a zero.
///
/// For elasticity, points have `displacement`, `stress` as a full tensor, `von_mises` and `pressure`, and cells have `young` and
/// `poisson`. A flow has `velocity`, `stress`, `speed` and `pressure`, and `viscosity`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_write_vtk(
    solution: *const igabem_solution,
    path: *const c_char,
    resolution: i32,
) -> igabem_status {
    with(solution, |solution| solution.write_vtk(text(path, "path")?, index(resolution, "resolution")?))
}
