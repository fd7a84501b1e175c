//! The sketch: adding curves, from arrays or from a drawing.

use std::ffi::c_char;

use super::arguments::{
    array, create, free, handle, handle_mut, index, layer_names, offer, optional_array, set, text,
};
use super::guard::guard;
use super::status::igabem_status;
use crate::{Nurbs, Result, Sketch};

/// Loose curves, in any order and direction. They are numbered as they are added.
pub struct igabem_sketch(pub(super) Sketch);

unsafe fn add(sketch: *mut igabem_sketch, curve: impl FnOnce() -> Result<Nurbs>) -> igabem_status {
    guard(|| handle_mut(sketch, "sketch")?.0.add(curve()?).map(drop))
}

/// Makes an empty sketch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_sketch_new(out: *mut *mut igabem_sketch) -> igabem_status {
    create(out, || Ok(igabem_sketch(Sketch::new())))
}

/// Frees a sketch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_sketch_free(sketch: *mut igabem_sketch) {
    free(sketch);
}

/// Adds a NURBS curve of degree 1 to 32. NULL `weights` are all 1. There are `point_count + degree + 1`
/// knots, clamped or not, or two fewer without the outer ones, as in openNURBS. An unclamped curve whose
/// last points and knot intervals repeat its first is periodic.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_sketch_add_nurbs(
    sketch: *mut igabem_sketch,
    degree: i32,
    point_count: i64,
    xy: *const f64,
    weights: *const f64,
    knot_count: i64,
    knots: *const f64,
) -> igabem_status {
    add(sketch, || {
        let points = array(xy.cast(), point_count, "xy")?;
        let weights = optional_array(weights, point_count, "weights")?;
        Nurbs::new(index(degree, "degree")?, points, weights, array(knots, knot_count, "knots")?)
    })
}

/// As `igabem_sketch_add_nurbs`, from homogeneous points: wx, wy and w for each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_sketch_add_homogeneous(
    sketch: *mut igabem_sketch,
    degree: i32,
    point_count: i64,
    xyw: *const f64,
    knot_count: i64,
    knots: *const f64,
) -> igabem_status {
    add(sketch, || {
        Nurbs::homogeneous(
            index(degree, "degree")?,
            array(xyw.cast(), point_count, "xyw")?,
            array(knots, knot_count, "knots")?,
        )
    })
}

/// Adds a periodic curve whose points are not repeated, as OpenCASCADE holds one. The `point_count + 1`
/// knots are one period, each as often as its multiplicity, and then the seam once more. Point 0 is the
/// first that acts on the first span.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_sketch_add_periodic(
    sketch: *mut igabem_sketch,
    degree: i32,
    point_count: i64,
    xy: *const f64,
    weights: *const f64,
    knot_count: i64,
    knots: *const f64,
) -> igabem_status {
    add(sketch, || {
        let points = array(xy.cast(), point_count, "xy")?;
        let weights = optional_array(weights, point_count, "weights")?;
        Nurbs::periodic(index(degree, "degree")?, points, weights, array(knots, knot_count, "knots")?)
    })
}

/// Adds a line, over the parameters [0, 1].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_sketch_add_line(
    sketch: *mut igabem_sketch,
    x0: f64,
    y0: f64,
    x1: f64,
    y1: f64,
) -> igabem_status {
    add(sketch, || Nurbs::line([x0, y0], [x1, y1]))
}

/// Adds a circular arc over [0, 1]: the fewest equal rational quadratic spans of at most a quarter turn,
/// with double knots and end weights 1. A negative sweep is clockwise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_sketch_add_arc(
    sketch: *mut igabem_sketch,
    cx: f64,
    cy: f64,
    radius: f64,
    start: f64,
    sweep: f64,
) -> igabem_status {
    add(sketch, || Nurbs::arc([cx, cy], radius, start, sweep))
}

/// Adds the elliptic arc centre + major cos a + minor sin a, for a from `start` through `sweep`. The minor
/// half-axis is the major one turned left and scaled by `ratio`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_sketch_add_ellipse(
    sketch: *mut igabem_sketch,
    cx: f64,
    cy: f64,
    major_x: f64,
    major_y: f64,
    ratio: f64,
    start: f64,
    sweep: f64,
) -> igabem_status {
    add(sketch, || Nurbs::ellipse([cx, cy], [major_x, major_y], ratio, start, sweep))
}

/// Adds one curve for each side of a polyline, with a side back to the start if `closed` is not zero.
/// `bulges` is NULL, or has for each point the tangent of a quarter of the next side's turn to the left.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_sketch_add_polyline(
    sketch: *mut igabem_sketch,
    point_count: i64,
    xy: *const f64,
    bulges: *const f64,
    closed: i32,
) -> igabem_status {
    guard(|| {
        let sketch = &mut handle_mut(sketch, "sketch")?.0;
        sketch.add_polyline(
            array(xy.cast(), point_count, "xy")?,
            optional_array(bulges, point_count, "bulges")?,
            closed != 0,
        )
    })
}

/// Puts the curves that are added from now on onto a layer, or with an empty name onto none. Those of a drawing keep theirs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_sketch_set_layer(
    sketch: *mut igabem_sketch,
    name: *const c_char,
) -> igabem_status {
    guard(|| {
        handle_mut(sketch, "sketch")?.0.set_layer(text(name, "name")?);
        Ok(())
    })
}

/// Unless `are_read` is zero, drawings that are read from now on also give the boundaries of their hatches as curves, numbered
/// after their other curves. By default hatches only tell `igabem_geometry_layer_regions` what they cover.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_sketch_set_hatch_curves(
    sketch: *mut igabem_sketch,
    are_read: i32,
) -> igabem_status {
    guard(|| {
        handle_mut(sketch, "sketch")?.0.set_hatch_curves(are_read != 0);
        Ok(())
    })
}

/// Adds the visible curves of a DXF drawing's model space: one for each curve entity or polyline side, in
/// file order, with blocks expanded in place. `layers` is comma-separated, in any letter case; NULL is all.
/// A list that is as a whole the name of a layer with visible curves, such as "0,5mm", means that layer.
/// `igabem_sketch_notice` then tells what was skipped or doubted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_sketch_read_dxf(
    sketch: *mut igabem_sketch,
    path: *const c_char,
    layers: *const c_char,
) -> igabem_status {
    guard(|| {
        let sketch = &mut handle_mut(sketch, "sketch")?.0;
        let path = text(path, "path")?;
        if layers.is_null() {
            sketch.read_dxf(path, None)
        } else {
            sketch.read_dxf_by_list(path, text(layers, "layers")?)
        }
    })
}

/// As `igabem_sketch_read_dxf`, for an array of names. Each is one layer's, whatever it holds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_sketch_read_dxf_layers(
    sketch: *mut igabem_sketch,
    path: *const c_char,
    name_count: i64,
    names: *const *const c_char,
) -> igabem_status {
    guard(|| {
        handle_mut(sketch, "sketch")?.0.read_dxf(text(path, "path")?, Some(&layer_names(name_count, names)?))
    })
}

/// The number of curves so far, which is also the number that the next one gets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_sketch_curve_count(
    sketch: *const igabem_sketch,
    count: *mut i64,
) -> igabem_status {
    guard(|| set(count, handle(sketch, "sketch")?.0.curve_count() as i64, "count"))
}

/// The unit of the drawing last read: DXF's `$INSUNITS` code, and its length in metres. Both are 0 if it
/// has none, and either may be NULL. Coordinates are never converted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_sketch_unit(
    sketch: *const igabem_sketch,
    code: *mut i32,
    metres: *mut f64,
) -> igabem_status {
    guard(|| {
        let unit = handle(sketch, "sketch")?.0.unit();
        offer(code, unit.0);
        offer(metres, unit.metres().unwrap_or(0.0));
        Ok(())
    })
}

/// As `igabem_geometry_write_svg`, after healing with this `gap`. It also marks and lists the faults for which
/// `igabem_geometry_new` would refuse the sketch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_sketch_write_svg(
    sketch: *const igabem_sketch,
    path: *const c_char,
    gap: f64,
) -> igabem_status {
    guard(|| handle(sketch, "sketch")?.0.write_svg(text(path, "path")?, gap))
}
