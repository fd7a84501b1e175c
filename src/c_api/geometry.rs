use std::ffi::c_char;

use super::arguments::{
    array, check_capacity, create, free, handle, index, layer_names, list, offer, offer_all, offer_text, set,
    signed, text,
};
use super::context::igabem_context;
use super::guard::guard;
use super::sketch::igabem_sketch;
use super::status::igabem_status;
use crate::{Context, Geometry, RepairKind, Result};

/// Curves chained into open and closed components, and the regions that they bound.
pub struct igabem_geometry(pub(super) Geometry);

/// Healing joined two ends across a gap wider than rounding.
pub const IGABEM_REPAIR_JOINED: i32 = 0;
/// Healing dropped a curve that repeats an earlier one.
pub const IGABEM_REPAIR_DUPLICATE: i32 = 1;
/// Healing dropped a curve that has no length.
pub const IGABEM_REPAIR_ZERO_LENGTH: i32 = 2;

pub(super) unsafe fn with(
    geometry: *const igabem_geometry,
    body: impl FnOnce(&Geometry) -> Result<()>,
) -> igabem_status {
    guard(|| body(&handle(geometry, "geometry")?.0))
}

/// Heals, chains and checks a sketch. Free ends closer than `gap` are joined, nearest first; 0 takes 1e-5
/// of the drawing's diagonal, and a negative gap allows only rounding. Geometries with a NULL context
/// share one that has all cores, and whose threads end with the last handle that uses it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_new(
    context: *const igabem_context,
    sketch: *const igabem_sketch,
    gap: f64,
    out: *mut *mut igabem_geometry,
) -> igabem_status {
    create(out, || {
        Geometry::new(&context_or_shared(context)?, &handle(sketch, "sketch")?.0, gap).map(igabem_geometry)
    })
}

/// As `igabem_geometry_new`, but curves may end on each other, touch, overlap and cross. They are cut into edges where they
/// meet, or come within the gap of each other, and keep their numbers and parameters. A duplicate is an overlap, and is
/// not dropped. Where any curves do meet, the geometry takes no Laplace or single-layer problem.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_arrange(
    context: *const igabem_context,
    sketch: *const igabem_sketch,
    gap: f64,
    out: *mut *mut igabem_geometry,
) -> igabem_status {
    create(out, || {
        Geometry::arrange(&context_or_shared(context)?, &handle(sketch, "sketch")?.0, gap)
            .map(igabem_geometry)
    })
}

unsafe fn context_or_shared(context: *const igabem_context) -> Result<Context> {
    context.as_ref().map_or_else(Context::shared, |context| Ok(context.0.clone()))
}

/// Frees a geometry.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_free(geometry: *mut igabem_geometry) {
    free(geometry);
}

/// The numbers of curves, dropped ones included, and of closed and open components. Each may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_counts(
    geometry: *const igabem_geometry,
    curves: *mut i64,
    closed: *mut i64,
    open: *mut i64,
) -> igabem_status {
    with(geometry, |geometry| {
        offer(curves, geometry.curve_count() as i64);
        offer(closed, geometry.closed_count() as i64);
        offer(open, geometry.open_count() as i64);
        Ok(())
    })
}

/// The length of all curves, the enclosed area by the even-odd rule, and the four bounds x0 y0 x1 y1.
/// Each may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_measure(
    geometry: *const igabem_geometry,
    length: *mut f64,
    area: *mut f64,
    bounds: *mut f64,
) -> igabem_status {
    with(geometry, |geometry| {
        offer(length, geometry.length());
        offer(area, geometry.area());
        offer_all(bounds, geometry.bounds());
        Ok(())
    })
}

/// The centroid of the curves, by length: one point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_centroid(
    geometry: *const igabem_geometry,
    xy: *mut f64,
) -> igabem_status {
    with(geometry, |geometry| set(xy.cast(), geometry.centroid(), "xy"))
}

/// A curve's component, or -1 if healing dropped it, and the two ends of its parameter range. Each may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_curve(
    geometry: *const igabem_geometry,
    curve: i64,
    component: *mut i64,
    range: *mut f64,
) -> igabem_status {
    with(geometry, |geometry| {
        let curve = index(curve, "curve")?;
        offer(component, signed(geometry.component_of(curve)?));
        offer_all(range, geometry.parameter_range(curve)?);
        Ok(())
    })
}

/// A curve's layer as terminated UTF-8, which is empty if it has none, and its length in
/// bytes without the terminator. Each may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_curve_layer(
    geometry: *const igabem_geometry,
    curve: i64,
    capacity: i64,
    name: *mut c_char,
    length: *mut i64,
) -> igabem_status {
    with(geometry, |geometry| {
        let layer = geometry.layer_of(index(curve, "curve")?)?.unwrap_or_default();
        offer_text(layer, capacity, name, length)
    })
}

/// The points of a curve at `count` parameters, and its unit normals there: out of the enclosed region, or
/// to the right of an open curve. Each output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_evaluate(
    geometry: *const igabem_geometry,
    curve: i64,
    count: i64,
    parameter: *const f64,
    xy: *mut f64,
    normal: *mut f64,
) -> igabem_status {
    with(geometry, |geometry| {
        let curve = index(curve, "curve")?;
        let points = array(parameter, count, "parameter")?
            .iter()
            .map(|&t| geometry.point(curve, t))
            .collect::<Result<Vec<_>>>()?;
        offer_all(xy.cast(), points.iter().map(|point| point.xy));
        offer_all(normal.cast(), points.iter().map(|point| point.normal));
        Ok(())
    })
}

/// The curve nearest to a point, the parameter at which it is nearest, and the distance. Each may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_nearest(
    geometry: *const igabem_geometry,
    x: f64,
    y: f64,
    curve: *mut i64,
    parameter: *mut f64,
    distance: *mut f64,
) -> igabem_status {
    with(geometry, |geometry| {
        let nearest = geometry.nearest([x, y])?;
        offer(curve, nearest.curve as i64);
        offer(parameter, nearest.parameter);
        offer(distance, (nearest.xy[0] - x).hypot(nearest.xy[1] - y));
        Ok(())
    })
}

/// Whether a component is closed, the innermost closed one around it or -1, and how many are around it.
/// Components are numbered in the order of their lowest curves. Each output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_component(
    geometry: *const igabem_geometry,
    component: i64,
    closed: *mut i32,
    parent: *mut i64,
    depth: *mut i64,
) -> igabem_status {
    with(geometry, |geometry| {
        let component = geometry.component(index(component, "component")?)?;
        offer(closed, component.closed.into());
        offer(parent, signed(component.parent));
        offer(depth, component.depth as i64);
        Ok(())
    })
}

/// A component's curves in the order of its chain, and their count. Each may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_component_curves(
    geometry: *const igabem_geometry,
    component: i64,
    capacity: i64,
    curves: *mut i64,
    count: *mut i64,
) -> igabem_status {
    with(geometry, |geometry| {
        list(&geometry.component(index(component, "component")?)?.curves, capacity, curves, count)
    })
}

/// The curves on some comma-separated layers, in any letter case, and their count. Each may be NULL. A list
/// that is as a whole the name of a curve's layer, such as "0,5mm", means that layer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_layer_curves(
    geometry: *const igabem_geometry,
    layers: *const c_char,
    capacity: i64,
    curves: *mut i64,
    count: *mut i64,
) -> igabem_status {
    with(geometry, |geometry| {
        list(
            &geometry.curves_on_layers(&geometry.layers().listed(text(layers, "layers")?)?)?,
            capacity,
            curves,
            count,
        )
    })
}

/// As `igabem_geometry_layer_curves`, for an array of names. Each is one layer's, whatever it holds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_curves_on_layers(
    geometry: *const igabem_geometry,
    name_count: i64,
    names: *const *const c_char,
    capacity: i64,
    curves: *mut i64,
    count: *mut i64,
) -> igabem_status {
    with(geometry, |geometry| {
        list(&geometry.curves_on_layers(&layer_names(name_count, names)?)?, capacity, curves, count)
    })
}

/// The number of changes that healing made.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_repair_count(
    geometry: *const igabem_geometry,
    count: *mut i64,
) -> igabem_status {
    with(geometry, |geometry| set(count, geometry.repairs().len() as i64, "count"))
}

/// For each change that healing made: its `IGABEM_REPAIR_` kind, the curve that it moved or dropped, the
/// curve that this was joined to or repeats, the place, and the gap that was closed. Each may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_repairs(
    geometry: *const igabem_geometry,
    capacity: i64,
    kind: *mut i32,
    curve: *mut i64,
    other: *mut i64,
    xy: *mut f64,
    distance: *mut f64,
) -> igabem_status {
    with(geometry, |geometry| {
        let repairs = geometry.repairs().iter();
        check_capacity(capacity, repairs.len())?;
        let constant = |kind: RepairKind| match kind {
            RepairKind::Joined => IGABEM_REPAIR_JOINED,
            RepairKind::Duplicate => IGABEM_REPAIR_DUPLICATE,
            RepairKind::ZeroLength => IGABEM_REPAIR_ZERO_LENGTH,
        };
        offer_all(kind, repairs.clone().map(|repair| constant(repair.kind)));
        offer_all(curve, repairs.clone().map(|repair| repair.curve as i64));
        offer_all(other, repairs.clone().map(|repair| repair.other as i64));
        offer_all(xy.cast(), repairs.clone().map(|repair| repair.xy));
        offer_all(distance, repairs.map(|repair| repair.distance));
        Ok(())
    })
}

/// Draws the curves with their directions, layers and free ends, the regions, and as many numbers of both as fit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_write_svg(
    geometry: *const igabem_geometry,
    path: *const c_char,
) -> igabem_status {
    with(geometry, |geometry| geometry.write_svg(text(path, "path")?))
}
