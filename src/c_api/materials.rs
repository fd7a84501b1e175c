//! Diffusion problems, and the answers that belong to their regions.

use super::arguments::{create, curve_list, handle, indices, region_list, set};
use super::geometry::igabem_geometry;
use super::problem::{change, igabem_problem};
use super::solution::{igabem_solution, with};
use super::status::igabem_status;
use crate::Problem;

/// The equation -div(k grad u - p) = f, with every region void so far. Its flux is (k grad u - p) . n, and takes the place of
/// du/dn in all conditions and answers.
///
/// An edge with no condition is insulated if it has material on one side, and a perfect interface if on both. With a
/// condition, the latter is a thin conductor or a crack. As a list of curves, `0, NULL` means the edges with material on
/// one side. As a list of regions it means all bounded ones. Where nothing fixes its level, u has mean zero over the outer
/// edges or, in an unbounded domain, u - g . x vanishes at infinity.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_diffusion(
    geometry: *const igabem_geometry,
    out: *mut *mut igabem_problem,
) -> igabem_status {
    create(out, || Ok(igabem_problem(Problem::diffusion(&handle(geometry, "geometry")?.0))))
}

/// Fills some regions with an isotropic material.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_set_material(
    problem: *mut igabem_problem,
    count: i64,
    regions: *const i64,
    k: f64,
) -> igabem_status {
    change(problem, |problem| problem.set_material(region_list(count, regions)?.as_deref(), k))
}

/// Fills some regions with a material whose k is this positive definite matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_set_anisotropic(
    problem: *mut igabem_problem,
    count: i64,
    regions: *const i64,
    kxx: f64,
    kxy: f64,
    kyy: f64,
) -> igabem_status {
    change(problem, |problem| {
        problem.set_anisotropic(region_list(count, regions)?.as_deref(), [kxx, kxy, kyy])
    })
}

/// Takes the material out of some regions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_set_void(
    problem: *mut igabem_problem,
    count: i64,
    regions: *const i64,
) -> igabem_status {
    change(problem, |problem| problem.set_void(region_list(count, regions)?.as_deref()))
}

/// Sets f in some bounded regions. It acts only where there is a material.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_set_source(
    problem: *mut igabem_problem,
    count: i64,
    regions: *const i64,
    f: f64,
) -> igabem_status {
    change(problem, |problem| problem.set_source(region_list(count, regions)?.as_deref(), f))
}

/// Sets p in some regions. It acts only where there is a material.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_set_polarisation(
    problem: *mut igabem_problem,
    count: i64,
    regions: *const i64,
    px: f64,
    py: f64,
) -> igabem_status {
    change(problem, |problem| problem.set_polarisation(region_list(count, regions)?.as_deref(), [px, py]))
}

/// Lets u jump by the resistance times the flux across those edges of some curves that have material on both sides, in
/// place of any condition that they had. Here `0, NULL` means all such edges. A resistance of 0 is a perfect interface.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_set_contact(
    problem: *mut igabem_problem,
    count: i64,
    curves: *const i64,
    resistance: f64,
) -> igabem_status {
    change(problem, |problem| problem.set_contact(curve_list(count, curves)?.as_deref(), resistance))
}

/// Makes u - g . x bounded far away. The unbounded region must get a material.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_set_applied_field(
    problem: *mut igabem_problem,
    gx: f64,
    gy: f64,
) -> igabem_status {
    change(problem, |problem| problem.set_applied_field([gx, gy]))
}

/// Makes u on the partners `sign` times u on the curves, plus `jump`. The sign is 1 or -1. A shift or a rotation must take
/// the one side to the other, edge by edge, and the library finds it. Neither list may be empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_set_periodic(
    problem: *mut igabem_problem,
    count: i64,
    curves: *const i64,
    partner_count: i64,
    partners: *const i64,
    sign: f64,
    jump: f64,
) -> igabem_status {
    change(problem, |problem| {
        problem.set_periodic(
            &indices(curves, count, "curves")?,
            &indices(partners, partner_count, "partners")?,
            sign,
            jump,
        )
    })
}

/// Sets tan delta in some regions, for the conductance of `igabem_problem_line`. Nothing else depends on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_set_loss_tangent(
    problem: *mut igabem_problem,
    count: i64,
    regions: *const i64,
    tangent: f64,
) -> igabem_status {
    change(problem, |problem| problem.set_loss_tangent(region_list(count, regions)?.as_deref(), tangent))
}

/// The energy in some regions. A void has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_region_energy(
    solution: *const igabem_solution,
    count: i64,
    regions: *const i64,
    energy: *mut f64,
) -> igabem_status {
    with(solution, |solution| {
        set(energy, solution.region_energy(region_list(count, regions)?.as_deref())?, "energy")
    })
}

/// For a diffusion problem, the integral of u over some bounded regions. A void has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_region_integral(
    solution: *const igabem_solution,
    count: i64,
    regions: *const i64,
    integral: *mut f64,
) -> igabem_status {
    with(solution, |solution| {
        set(integral, solution.region_integral(region_list(count, regions)?.as_deref())?, "integral")
    })
}

/// For a diffusion problem, the integral of (k grad u - p) . n over some curves, with n to the right of each. This is the
/// flux through an interface, where `igabem_solution_flux` has the sum over both faces, and so zero. Heat crosses to the
/// left at this rate. The list must not be empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_flux_across(
    solution: *const igabem_solution,
    count: i64,
    curves: *const i64,
    total: *mut f64,
) -> igabem_status {
    with(solution, |solution| set(total, solution.flux_across(&indices(curves, count, "curves")?)?, "total"))
}
