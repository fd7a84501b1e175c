//! Lengths, areas and extents.

use super::outline::Outline;
use super::span::Span;
use crate::base::{Bounds, Complex, cross};
use crate::spline::{Cell, End};

/// Of all curves together.
#[derive(Clone, Copy)]
pub(super) struct Measures {
    pub length: f64,
    pub area: f64,
    pub centroid: Complex,
    pub diameter: f64,
}

impl Measures {
    /// The components must have their directions.
    pub fn new(outline: &Outline) -> Self {
        let (length, centroid) = length_and_centroid(&outline.spans);
        let closed = (0..outline.components.len()).filter(|&component| outline.components[component].closed);
        let area = closed.fold(0.0, |sum, component| sum + signed_area(outline, component));
        let samples =
            outline.spans.iter().flat_map(|span| span.flats(Cell::SPAN).map(move |flat| (span, flat)));
        let samples = samples.flat_map(|(span, flat)| {
            let sides =
                if span.bezier.degree() == 1 { 1 } else { (48.0 / flat.reach).ceil().max(1.0) as u32 };
            let coordinate = move |k: u32| f64::from(2 * k) / f64::from(sides) - 1.0;
            (0..=sides).map(move |k| span.bezier.point(flat.cell.at(coordinate(k))).rounded())
        });
        Self { length, area, centroid, diameter: diameter(samples.collect()) }
    }
}

pub(super) fn length_and_centroid(spans: &[Span]) -> (f64, Complex) {
    let points = spans.iter().flat_map(|span| span.quadrature(Cell::SPAN));
    let (length, moment) = points.fold((0.0, Complex::ZERO), |(length, moment), (point, step)| {
        let weight = step.norm_sqr().sqrt();
        (length + weight, moment + point * weight)
    });
    (length, moment / length)
}

/// The area of a closed component: positive if it runs anticlockwise.
pub(super) fn signed_area(outline: &Outline, component: usize) -> f64 {
    let curves = outline.components[component].curves.iter();
    enclosed(outline, curves.map(|&curve| (curve, outline.curves[curve].direction)))
}

/// The area on the left of a closed path of curves, each with 1 if the path runs its way, else −1.
pub(super) fn enclosed(outline: &Outline, path: impl Iterator<Item = (usize, f64)> + Clone) -> f64 {
    let spans = || {
        path.clone().flat_map(|(curve, way)| {
            outline.spans[outline.curves[curve].spans.clone()].iter().map(move |span| (span, way))
        })
    };
    let pole = spans().next().map_or(Complex::ZERO, |(span, _)| span.bezier.anchor(End::Start));
    let sector =
        |span: &Span| -> f64 { span.quadrature(Cell::SPAN).map(|(at, step)| cross(at - pole, step)).sum() };
    spans().map(|(span, way)| 0.5 * way * sector(span)).sum()
}

/// The tight bounds: spans are bisected while their control points stick out of what is known so far.
pub(super) fn bounds<'a>(spans: impl Iterator<Item = &'a Span> + Clone) -> Bounds {
    let mut known = Bounds::of(spans.clone().flat_map(|span| End::BOTH.map(|end| span.bezier.anchor(end))));
    let mut pending = Vec::new();
    for span in spans.filter(|span| span.bezier.degree() > 1) {
        pending.push(Cell::SPAN);
        while let Some(cell) = pending.pop() {
            let allowed = known.widened(4.0 * f64::EPSILON * (known.low.l1_norm() + known.high.l1_norm()));
            if cell.can_bisect() && !span.bezier.hull(cell).iter().all(|&point| allowed.contains(point)) {
                known = known.join(Bounds::of([span.bezier.point(cell.at(0.0)).rounded()]));
                pending.extend(cell.halves());
            }
        }
    }
    known
}

/// The greatest distance between points: calipers around their convex hull.
fn diameter(mut points: Vec<Complex>) -> f64 {
    points.sort_unstable_by(|a, b| a.re.total_cmp(&b.re).then(a.im.total_cmp(&b.im)));
    let chain = |turn: f64| {
        let mut chain: Vec<Complex> = Vec::new();
        for &point in &points {
            while matches!(chain[..], [.., a, b] if turn * cross(b - a, point - a) <= 0.0) {
                chain.pop();
            }
            chain.push(point);
        }
        chain
    };
    let [lower, upper] = [1.0, -1.0].map(chain);
    let mut top = 0;
    let mut bottom = lower.len() - 1;
    let mut diameter = 0f64;
    loop {
        diameter = diameter.max((upper[top] - lower[bottom]).norm());
        match (top + 1 < upper.len(), bottom > 0) {
            (false, false) => return diameter,
            (true, true) if cross(lower[bottom] - lower[bottom - 1], upper[top + 1] - upper[top]) <= 0.0 => {
                bottom -= 1
            }
            (true, _) => top += 1,
            (false, true) => bottom -= 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_diameter_is_the_greatest_distance_of_all_pairs() {
        for seed in 1..40 {
            let point = |k: i32| Complex::new(f64::from(k * k * seed).sin(), 3.0 * f64::from(k * seed).cos());
            let points: Vec<Complex> = (0..seed + 1).map(point).collect();
            let pairs = points.iter().flat_map(|a| points.iter().map(move |b| (a - b).norm()));
            assert_eq!(diameter(points.clone()), pairs.fold(0.0, f64::max));
        }
    }
}
