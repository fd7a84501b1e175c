//! The regions and edges of a geometry.

use std::ffi::c_char;

use super::arguments::{check_capacity, curve_list, index, layer_names, list, offer, offer_all, set, text};
use super::geometry::{igabem_geometry, with};
use super::status::igabem_status;
use crate::geometry::FlawKind;

/// An end that meets no curve. If it falls short of one, two regions have become one.
pub const IGABEM_FLAW_LOOSE_END: i32 = 0;
/// A region whose mean width is below 1e-3 of the drawing's diagonal.
pub const IGABEM_FLAW_SLIVER: i32 = 1;

/// The number of regions: the connected parts of the plane without the curves.
///
/// Region 0 is the unbounded one. The others are in the order of the first edge of their outer boundary, with the one on
/// its left before the one on its right.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_region_count(
    geometry: *const igabem_geometry,
    count: *mut i64,
) -> igabem_status {
    with(geometry, |geometry| set(count, geometry.region_count() as i64, "count"))
}

/// A region's area, which is infinite for region 0, and a point well inside it. Each may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_region(
    geometry: *const igabem_geometry,
    region: i64,
    area: *mut f64,
    inner_point: *mut f64,
) -> igabem_status {
    with(geometry, |geometry| {
        let region = geometry.region(index(region, "region")?)?;
        offer(area, region.area);
        offer_all(inner_point, region.inner_point);
        Ok(())
    })
}

/// The region that holds a point. On an edge it is one of the two beside it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_region_at(
    geometry: *const igabem_geometry,
    x: f64,
    y: f64,
    region: *mut i64,
) -> igabem_status {
    with(geometry, |geometry| set(region, geometry.region_at([x, y])? as i64, "region"))
}

/// The regions that some curves enclose by the even-odd rule, and their count. Each may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_regions_within(
    geometry: *const igabem_geometry,
    count: i64,
    curves: *const i64,
    capacity: i64,
    regions: *mut i64,
    found: *mut i64,
) -> igabem_status {
    with(geometry, |geometry| {
        list(&geometry.regions_within(curve_list(count, curves)?.as_deref())?, capacity, regions, found)
    })
}

/// The regions that a layer's hatches cover or, if it has none, that any closed loop of its curves encloses; and their count.
/// Each may be NULL. The layers are listed as for `igabem_geometry_layer_curves`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_layer_regions(
    geometry: *const igabem_geometry,
    layers: *const c_char,
    capacity: i64,
    regions: *mut i64,
    found: *mut i64,
) -> igabem_status {
    with(geometry, |geometry| {
        list(
            &geometry.regions_on_layers(&geometry.layers().listed(text(layers, "layers")?)?)?,
            capacity,
            regions,
            found,
        )
    })
}

/// As `igabem_geometry_layer_regions`, for an array of names. Each is one layer's, whatever it holds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_regions_on_layers(
    geometry: *const igabem_geometry,
    name_count: i64,
    names: *const *const c_char,
    capacity: i64,
    regions: *mut i64,
    found: *mut i64,
) -> igabem_status {
    with(geometry, |geometry| {
        list(&geometry.regions_on_layers(&layer_names(name_count, names)?)?, capacity, regions, found)
    })
}

/// The places where the drawing may not be what was meant, from the narrowest of each kind on, and their count. For each: its
/// `IGABEM_FLAW_` kind, a curve there, the place, and the width of the sliver or of the gap to the next curve. Each may be NULL,
/// and later versions may add kinds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_flaws(
    geometry: *const igabem_geometry,
    capacity: i64,
    kind: *mut i32,
    curve: *mut i64,
    xy: *mut f64,
    width: *mut f64,
    found: *mut i64,
) -> igabem_status {
    with(geometry, |geometry| {
        let flaws = geometry.flaws();
        if !(kind.is_null() && xy.is_null() && width.is_null()) {
            check_capacity(capacity, flaws.len())?;
        }
        list(&Vec::from_iter(flaws.iter().map(|flaw| flaw.curve)), capacity, curve, found)?;
        let constant = |kind: FlawKind| match kind {
            FlawKind::LooseEnd => IGABEM_FLAW_LOOSE_END,
            FlawKind::Sliver => IGABEM_FLAW_SLIVER,
        };
        offer_all(kind, flaws.iter().map(|flaw| constant(flaw.kind)));
        offer_all(xy.cast(), flaws.iter().map(|flaw| flaw.xy));
        offer_all(width, flaws.iter().map(|flaw| flaw.width));
        Ok(())
    })
}

/// The number of edges: the stretches of curve between the places where others meet them. They are in the order of their
/// first curves, and along those by rising parameter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_edge_count(
    geometry: *const igabem_geometry,
    count: *mut i64,
) -> igabem_status {
    with(geometry, |geometry| set(count, geometry.edge_count() as i64, "count"))
}

/// The two regions on an edge's left and right; the curves along it, by rising number, with two parameters for each at the
/// edge's start and finish; and their count. Each may be NULL. The edge runs the way of its first curve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_geometry_edge(
    geometry: *const igabem_geometry,
    edge: i64,
    regions: *mut i64,
    capacity: i64,
    curves: *mut i64,
    ranges: *mut f64,
    found: *mut i64,
) -> igabem_status {
    with(geometry, |geometry| {
        let edge = geometry.edge(index(edge, "edge")?)?;
        if !ranges.is_null() {
            check_capacity(capacity, edge.passages.len())?;
        }
        list(&Vec::from_iter(edge.passages.iter().map(|passage| passage.curve)), capacity, curves, found)?;
        offer_all(ranges, edge.passages.iter().flat_map(|passage| passage.range));
        offer_all(regions, edge.regions.map(|region| region as i64));
        Ok(())
    })
}
