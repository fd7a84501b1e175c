//! Problems of elasticity and of Stokes flow, and their answers.

use std::ffi::c_void;

use super::arguments::{
    array, check_capacity, choice, create, curve_list, fill, handle, index, offer, offer_all, output,
    region_list,
};
use super::data::{igabem_function, sum, vector_sum};
use super::geometry::igabem_geometry;
use super::problem::{change, igabem_problem};
use super::solution::{face_from, igabem_solution, with};
use super::status::igabem_status;
use crate::{Peak, Plane, Problem, Reaction};

/// A long body, which does not stretch along its length.
pub const IGABEM_PLANE_STRAIN: i32 = 0;
/// A thin plate, whose faces are free.
pub const IGABEM_PLANE_STRESS: i32 = 1;

/// Linear elasticity in one `IGABEM_PLANE_` model, with every region void so far. Its energy is the integral of stress : strain.
///
/// An edge with no condition is free of traction if it has material on one side, and bonded if on both. There a traction or a
/// pressure makes it a crack. As a list of curves, `0, NULL` means the edges with material on one side. As a list of regions it
/// means all bounded ones. Where nothing holds a body its loads must balance, and its mean shift and rotation over its edges are
/// zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_elasticity(
    geometry: *const igabem_geometry,
    model: i32,
    out: *mut *mut igabem_problem,
) -> igabem_status {
    create(out, || {
        let plane = choice(
            model,
            "model",
            &[(IGABEM_PLANE_STRAIN, Plane::Strain), (IGABEM_PLANE_STRESS, Plane::Stress)],
        )?;
        Ok(igabem_problem(Problem::elasticity(&handle(geometry, "geometry")?.0, plane)))
    })
}

/// Slow viscous flow. It takes the calls of `igabem_problem_elasticity`, with the velocity as the displacement. Where nothing
/// fixes the level of the pressure, its mean is zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_stokes(
    geometry: *const igabem_geometry,
    out: *mut *mut igabem_problem,
) -> igabem_status {
    create(out, || Ok(igabem_problem(Problem::stokes(&handle(geometry, "geometry")?.0))))
}

/// Fills some regions with an isotropic solid. Poisson's ratio must be above -1, and at most 0.5.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_set_elastic(
    problem: *mut igabem_problem,
    count: i64,
    regions: *const i64,
    young: f64,
    poisson: f64,
) -> igabem_status {
    change(problem, |problem| problem.set_elastic(region_list(count, regions)?.as_deref(), young, poisson))
}

/// Fills some regions with a fluid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_set_viscosity(
    problem: *mut igabem_problem,
    count: i64,
    regions: *const i64,
    viscosity: f64,
) -> igabem_status {
    change(problem, |problem| problem.set_viscosity(region_list(count, regions)?.as_deref(), viscosity))
}

/// Sets the force on each unit of volume in some bounded regions. It acts only where there is a material.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_set_body_force(
    problem: *mut igabem_problem,
    count: i64,
    regions: *const i64,
    fx: f64,
    fy: f64,
) -> igabem_status {
    change(problem, |problem| problem.set_body_force(region_list(count, regions)?.as_deref(), [fx, fy]))
}

/// Sets the stress far away. The unbounded region must get a material. The displacement tends to that of this stress, which has
/// no rotation and is zero at the origin, plus a constant if anything holds the plane.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_set_remote_stress(
    problem: *mut igabem_problem,
    xx: f64,
    yy: f64,
    xy: f64,
) -> igabem_status {
    change(problem, |problem| problem.set_remote_stress([xx, yy, xy]))
}

/// Sets the displacement to the constant plus the function, which may be NULL and writes x and y for each point in turn.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_set_displacement(
    problem: *mut igabem_problem,
    count: i64,
    curves: *const i64,
    ux: f64,
    uy: f64,
    function: igabem_function,
    user: *mut c_void,
) -> igabem_status {
    change(problem, |problem| {
        problem.set_displacement(curve_list(count, curves)?.as_deref(), vector_sum([ux, uy], function, user))
    })
}

/// Sets stress . n likewise, where n points out of the material. On a crack it holds on both faces, with n to the right of the
/// curve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_set_traction(
    problem: *mut igabem_problem,
    count: i64,
    curves: *const i64,
    tx: f64,
    ty: f64,
    function: igabem_function,
    user: *mut c_void,
) -> igabem_status {
    change(problem, |problem| {
        problem.set_traction(curve_list(count, curves)?.as_deref(), vector_sum([tx, ty], function, user))
    })
}

/// Sets a pressure to the constant plus the function, which may be NULL and writes one value for each point. It pushes on the
/// material, and opens a crack.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_set_pressure(
    problem: *mut igabem_problem,
    count: i64,
    curves: *const i64,
    pressure: f64,
    function: igabem_function,
    user: *mut c_void,
) -> igabem_status {
    change(problem, |problem| {
        problem.set_pressure(curve_list(count, curves)?.as_deref(), sum(pressure, function, user))
    })
}

/// Lets the material slide along some curves with no friction, and not leave them. It must lie on one side only. A straight one
/// is a line of symmetry.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_set_sliding(
    problem: *mut igabem_problem,
    count: i64,
    curves: *const i64,
) -> igabem_status {
    change(problem, |problem| problem.set_sliding(curve_list(count, curves)?.as_deref()))
}

/// The displacement at `count` points, and the stress as xx, yy and xy; each may be NULL, and neither may overlap `xy`.
///
/// Both are NaN in a void. A point within rounding of an edge is on it, and gets the mean of the faces that have material. The
/// stress is NaN at a tip, and at a corner unless its loads or a line of symmetry settle it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_displacement(
    solution: *const igabem_solution,
    count: i64,
    xy: *const f64,
    u: *mut f64,
    stress: *mut f64,
) -> igabem_status {
    with(solution, |solution| {
        let points = array(xy.cast(), count, "xy")?;
        solution.displacement(points, output(u.cast(), points.len()), output(stress.cast(), points.len()))
    })
}

/// The same on one `IGABEM_FACE_` of a curve, at some parameters.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_face_displacement(
    solution: *const igabem_solution,
    curve: i64,
    face: i32,
    count: i64,
    parameter: *const f64,
    u: *mut f64,
    stress: *mut f64,
) -> igabem_status {
    with(solution, |solution| {
        let all = solution.face_displacement(
            index(curve, "curve")?,
            face_from(face)?,
            array(parameter, count, "parameter")?,
        )?;
        offer_all(u, all.iter().flat_map(|own| own.displacement));
        offer_all(stress, all.iter().flat_map(|own| own.stress));
        Ok(())
    })
}

/// The pressure at `count` points: minus the mean of the stresses xx and yy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_pressure(
    solution: *const igabem_solution,
    count: i64,
    xy: *const f64,
    pressure: *mut f64,
) -> igabem_status {
    with(solution, |solution| {
        fill(pressure, count, solution.pressure(array(xy.cast(), count, "xy")?)?.into_iter(), "pressure")
    })
}

/// The integral of stress . n over some curves, with n out of the material, and its moment about the origin. With material on
/// both sides it is the sum over the faces. It is not finite if the displacement jumps at an end of the set. Either output may be
/// NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_reaction(
    solution: *const igabem_solution,
    count: i64,
    curves: *const i64,
    force: *mut f64,
    moment: *mut f64,
) -> igabem_status {
    with(solution, |solution| {
        let Reaction { force: own, moment: turning, .. } =
            solution.reaction(curve_list(count, curves)?.as_deref())?;
        offer_all(force, own);
        offer(moment, turning);
        Ok(())
    })
}

/// The largest of von Mises's stress in some regions, and its place. It is infinite at a singular corner, and 0 where there is no
/// material. Either output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_peak_stress(
    solution: *const igabem_solution,
    count: i64,
    regions: *const i64,
    peak: *mut f64,
    xy: *mut f64,
) -> igabem_status {
    with(solution, |solution| {
        let Peak { value, xy: place, .. } = solution.peak_stress(region_list(count, regions)?.as_deref())?;
        offer(peak, value);
        offer_all(xy, place);
        Ok(())
    })
}

/// The places of all tips of cracks, and their number. A straight face that runs on into a straight sliding one is half a crack.
/// `xy` may be NULL, and `capacity` counts tips.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_tips(
    solution: *const igabem_solution,
    capacity: i64,
    xy: *mut f64,
    count: *mut i64,
) -> igabem_status {
    with(solution, |solution| {
        let tips = solution.tips()?;
        if !xy.is_null() {
            check_capacity(capacity, tips.len())?;
        }
        offer(count, tips.len() as i64);
        offer_all(xy, tips.into_iter().flatten());
        Ok(())
    })
}

/// K_I and K_II at the tip that is nearest to a point. K_II has the sign of the shear stress ahead of the tip, with the first axis
/// pointing ahead. A tip on an interface between two materials has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_intensity(
    solution: *const igabem_solution,
    x: f64,
    y: f64,
    k: *mut f64,
) -> igabem_status {
    with(solution, |solution| fill(k, 2, solution.intensity([x, y])?.intensity.into_iter(), "k"))
}

/// How far the faces of a crack pass through each other at most, and where. It is 0 at the place NaN if none do by more than the
/// error. Real faces would touch there, so the solution holds only as one part of a load that opens them. Either output may be
/// NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_overlap(
    solution: *const igabem_solution,
    depth: *mut f64,
    xy: *mut f64,
) -> igabem_status {
    with(solution, |solution| {
        let own = solution.overlap()?;
        offer(depth, own.map_or(0.0, |own| own.depth));
        offer_all(xy, own.map_or([f64::NAN; 2], |own| own.xy));
        Ok(())
    })
}
