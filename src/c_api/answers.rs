//! Forces, peaks, derivatives by the shape, and what goes with them: control points, and a rule along the curves.

use std::ffi::c_void;

use super::arguments::{
    check_capacity, curve_list, fill, handle, index, null, offer, offer_all, region_list, set,
};
use super::data::{call, igabem_function};
use super::geometry::igabem_geometry;
use super::guard::guard;
use super::solution::{igabem_solution, with};
use super::status::igabem_status;
use crate::{Force, Nurbs, Peak, Result};

/// The integral of (k grad u x grad u - (grad u . k grad u) / 2) n just outside some regions, and its moment about the origin.
/// That is the electrostatic force on all that is in and on them. With u the magnetic vector potential, the force is its
/// negative. The regions may be void, as a conductor is. Either output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_force(
    solution: *const igabem_solution,
    count: i64,
    regions: *const i64,
    force: *mut f64,
    torque: *mut f64,
) -> igabem_status {
    with(solution, |solution| {
        let Force { force: own, torque: moment, .. } =
            solution.force(region_list(count, regions)?.as_deref())?;
        offer_all(force, own);
        offer(torque, moment);
        Ok(())
    })
}

/// The largest |grad u| in some regions, and its place. It is infinite at a singular corner, and 0 where there is no material.
/// Either output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_peak_field(
    solution: *const igabem_solution,
    count: i64,
    regions: *const i64,
    peak: *mut f64,
    xy: *mut f64,
) -> igabem_status {
    with(solution, |solution| {
        let Peak { value: field, xy: place, .. } =
            solution.peak_field(region_list(count, regions)?.as_deref())?;
        offer(peak, field);
        offer_all(xy, place);
        Ok(())
    })
}

/// The power of the distance with which u leaves the singular corner of `igabem_solution_peak_field`, or the displacement that of
/// `igabem_solution_peak_stress`. It is 0 where the values jump, and 1 if the field grows only as a logarithm or is finite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_peak_exponent(
    solution: *const igabem_solution,
    count: i64,
    regions: *const i64,
    exponent: *mut f64,
) -> igabem_status {
    with(solution, |solution| {
        set(exponent, solution.peak_exponent(region_list(count, regions)?.as_deref())?, "exponent")
    })
}

/// The derivative of the energy as every curve moves with a velocity, which writes x and y for each point in turn. Data move
/// with their curves. Where curves that meet have different velocities, their vertex goes where they meet next.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_energy_derivative(
    solution: *const igabem_solution,
    velocity: igabem_function,
    user: *mut c_void,
    derivative: *mut f64,
) -> igabem_status {
    with(solution, |solution| {
        velocity.ok_or_else(|| null("velocity"))?;
        let own = solution
            .energy_derivative(|points, values| call(velocity, user, points, values.as_flattened_mut()))?;
        set(derivative, own, "derivative")
    })
}

/// The derivative of the energy by x and y of every one of `igabem_geometry_control_points`, curve after curve, and the number
/// of those points. `gradient` may be NULL, and `capacity` counts points.
///
/// Ends that are joined must move together, and so must curves that overlap: the sum of their entries is the derivative for
/// that. An end that lies on another curve slides along it, and follows it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_energy_gradient(
    solution: *const igabem_solution,
    capacity: i64,
    gradient: *mut f64,
    points: *mut i64,
) -> igabem_status {
    with(solution, |solution| {
        let count = solution.space().geometry().curves().iter().map(Nurbs::given_count).sum();
        if !gradient.is_null() {
            check_capacity(capacity, count)?;
            offer_all(gradient, solution.energy_gradient()?.into_iter().flatten());
        }
        offer(points, count as i64);
        Ok(())
    })
}

/// A quadrature rule along some curves, and its number of points. It integrates u or the flux times any smooth function, into
/// singular corners too. Each point has its coordinates, normal and share of the length, and the values of
/// `igabem_solution_boundary`. Each output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_solution_boundary_rule(
    solution: *const igabem_solution,
    count: i64,
    curves: *const i64,
    capacity: i64,
    xy: *mut f64,
    normal: *mut f64,
    weight: *mut f64,
    u: *mut f64,
    flux: *mut f64,
    points: *mut i64,
) -> igabem_status {
    with(solution, |solution| {
        let rule = solution.boundary_rule(curve_list(count, curves)?.as_deref())?;
        if [xy, normal, weight, u, flux].iter().any(|own| !own.is_null()) {
            check_capacity(capacity, rule.len())?;
        }
        offer_all(xy, rule.iter().flat_map(|point| point.xy));
        offer_all(normal, rule.iter().flat_map(|point| point.normal));
        offer_all(weight, rule.iter().map(|point| point.weight));
        offer_all(u, rule.iter().map(|point| point.u));
        offer_all(flux, rule.iter().map(|point| point.flux));
        offer(points, rule.len() as i64);
        Ok(())
    })
}

unsafe fn with_curve(
    geometry: *const igabem_geometry,
    curve: i64,
    body: impl FnOnce(&Nurbs) -> Result<()>,
) -> igabem_status {
    guard(|| {
        let (geometry, curve) = (&handle(geometry, "geometry")?.0, index(curve, "curve")?);
        geometry.parameter_range(curve)?;
        body(&geometry.curves()[curve])
    })
}

/// A curve's control points as it was added, their weights, and their number. Those of a line, an arc or an ellipse are the ones
/// that the library made. Each output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_control_points(
    geometry: *const igabem_geometry,
    curve: i64,
    capacity: i64,
    xy: *mut f64,
    weights: *mut f64,
    points: *mut i64,
) -> igabem_status {
    with_curve(geometry, curve, |own| {
        if !xy.is_null() || !weights.is_null() {
            check_capacity(capacity, own.given_count())?;
        }
        offer_all(xy, own.control_points().into_iter().flatten());
        offer_all(weights, own.weights().iter().copied());
        offer(points, own.given_count() as i64);
        Ok(())
    })
}

/// A curve's degree, its knots and their number, as `igabem_sketch_add_nurbs` takes them. A curve of
/// `igabem_sketch_add_periodic` has them as that takes them: one more than its points. Each output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_knots(
    geometry: *const igabem_geometry,
    curve: i64,
    degree: *mut i32,
    capacity: i64,
    knots: *mut f64,
    count: *mut i64,
) -> igabem_status {
    with_curve(geometry, curve, |own| {
        if !knots.is_null() {
            fill(knots, capacity, own.knots().iter().copied(), "knots")?;
        }
        offer(degree, own.degree() as i32);
        offer(count, own.knots().len() as i64);
        Ok(())
    })
}
