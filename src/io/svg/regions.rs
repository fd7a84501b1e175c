//! Regions: their tints, and a label in each that has room for one.

use std::collections::HashSet;

use super::canvas::{Canvas, INK, PALETTE, Pixel, View};
use crate::geometry::{EdgeFace, Geometry};
use crate::problem::diffusion::Zone;

/// Only so many of the largest regions are labelled. No picture has room for more.
const MAX_LABELS: usize = 400;

/// Tints each bounded region.
pub(super) fn fill(canvas: &mut Canvas, view: View, geometry: &Geometry) {
    let outline = geometry.outline();
    for (region, faces) in geometry.regions().faces.iter().enumerate().skip(1) {
        let mut seen = HashSet::new();
        let mut cycle = |&first: &EdgeFace| {
            let walk = std::iter::successors(Some(first), |&face| Some(outline.next_face(face)))
                .take_while(|&face| seen.insert(face));
            let polygon = |(edge, face): EdgeFace| {
                let mut corners = view.curve(outline, edge);
                if face == 1 {
                    corners.reverse();
                }
                corners
            };
            walk.flat_map(polygon).collect()
        };
        canvas.tint(faces.iter().map(&mut cycle), PALETTE[region % PALETTE.len()]);
    }
}

/// Writes each region's `text` at its inner point, largest first, unless that would cover another. A region that is too
/// narrow for it gets a dot there, with the label beside it.
pub(super) fn label(
    canvas: &mut Canvas,
    view: View,
    geometry: &Geometry,
    text: impl Fn(usize) -> Option<String>,
) {
    let regions = geometry.regions();
    let mut order = Vec::from_iter(0..regions.count());
    order.sort_by(|&a, &b| regions.areas[b].total_cmp(&regions.areas[a]));
    let mut placed: Vec<(Pixel, f64)> = Vec::new();
    for (region, text) in
        order.into_iter().filter_map(|region| Some((region, text(region)?))).take(MAX_LABELS)
    {
        let (point, clearance) = regions.inner_point(geometry.outline(), region);
        let [x, y] = view.pixel(point);
        let width = 8.0 + 6.6 * text.chars().count() as f64;
        let is_narrow = clearance * view.scale() < 9.0;
        let at = [(x + if is_narrow { 0.5 * width + 4.0 } else { 0.0 }).max(0.5 * width), y.max(10.0)];
        if placed.iter().all(|(other, its_width)| {
            (at[0] - other[0]).abs() > 0.5 * (width + its_width) || (at[1] - other[1]).abs() > 18.0
        }) {
            canvas.tag(at, width, &text);
            if is_narrow {
                canvas.dot([x, y], 2.5, INK);
            }
            placed.push((at, width));
        }
    }
}

/// A zone's region and its k, to four digits.
pub(super) fn material(zone: &Zone) -> String {
    let short = |value: f64| match format!("{value:.3e}").parse().unwrap_or(value) {
        value if value == 0.0 || (1e-3..1e5).contains(&f64::abs(value)) => format!("{value}"),
        value => format!("{value:e}"),
    };
    match zone.tensor {
        [xx, 0.0, yy] if xx == yy => format!("{}: k = {}", zone.region, short(xx)),
        tensor => format!("{}: k = ({})", zone.region, tensor.map(short).join(", ")),
    }
}
