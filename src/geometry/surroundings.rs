//! What lies close to a span: small features that line it, and gaps to other spans.

use super::outline::Outline;
use super::span::Span;
use crate::base::{Bounds, Complex, dot};
use crate::spline::{Cell, End};

/// Gaps are sought up to this share of a span's size.
const REACH: f64 = 0.25;

/// A gap is given up as unknown after so many spans, as among the turns of a spiral, whose boxes all overlap.
const MAX_TRIALS: usize = 12;

/// A span, and the others near it that it does not meet.
pub(crate) struct Surroundings<'a> {
    outline: &'a Outline,
    span: &'a Span,
    size: f64,
    others: Vec<(&'a Span, Bounds)>,
}

impl<'a> Surroundings<'a> {
    pub fn of(outline: &'a Outline, index: usize) -> Self {
        let span = &outline.spans[index];
        let own = span.hull_bounds();
        let meets = |other: usize| {
            End::BOTH.into_iter().any(|end| outline.vertices.at((index, end)).iter().any(|at| at.0 == other))
        };
        let nearby =
            outline.span_tree.locate_in_envelope_intersecting(own.widened(REACH * own.diagonal()).envelope());
        let others =
            nearby.take(4096).filter(|entry| !meets(entry.data)).map(|entry| &outline.spans[entry.data]);
        Self {
            outline,
            span,
            size: own.diagonal(),
            others: others.map(|other| (other, other.hull_bounds())).collect(),
        }
    }

    /// If the span is lined with small spans of other components, or only of `closed` ones: their size plus their
    /// distance from it. Otherwise infinite.
    pub fn feature_size(&self, closed: bool) -> f64 {
        let component = |span: &Span| self.outline.curves[span.curve].component;
        let is_small = |(other, hull): &&(&Span, Bounds)| {
            component(other) != component(self.span)
                && hull.diagonal() < 0.1 * self.size
                && (!closed || self.outline.is_closed(other.curve))
        };
        let small = self.others.iter().filter(is_small);
        let mut sizes: Vec<f64> =
            small.map(|(_, hull)| hull.diagonal() + self.span.nearest(hull.centre()).0).collect();
        sizes.sort_unstable_by(f64::total_cmp);
        let lined =
            |&(index, &size): &(usize, &f64)| index as f64 * size >= self.size && size < REACH * self.size;
        sizes.iter().enumerate().find(lined).map_or(f64::INFINITY, |(_, &size)| size)
    }

    /// The least and the greatest gap along a cell, both infinite if they are wide or unknown. With a `side`, 1 for the
    /// right or −1, only what lies there counts.
    pub fn gaps(&self, cell: Cell, side: Option<f64>) -> [f64; 2] {
        let mut range = [f64::INFINITY, 0.0];
        for t in [-1.0, -0.5, 0.0, 0.5, 1.0] {
            let Some(gap) = self.gap(cell, t, side) else { return [f64::INFINITY; 2] };
            range = [range[0].min(gap), range[1].max(gap)];
        }
        range
    }

    fn gap(&self, cell: Cell, t: f64, side: Option<f64>) -> Option<f64> {
        self.others.first()?;
        let (point, right) = self.span.point_and_right_normal(cell.at(t));
        let point = point.rounded();
        let outside = |Bounds { low, high }: Bounds| {
            let [below, above] = [low - point, point - high];
            Complex::new(below.re.max(above.re).max(0.0), below.im.max(above.im).max(0.0)).norm_sqr().sqrt()
        };
        let reach = 2.0 * REACH * self.size * cell.width();
        let boxed = self.others.iter().map(|&(other, hull)| (outside(hull), other));
        let mut candidates: Vec<(f64, &Span)> = boxed.filter(|candidate| candidate.0 < reach).collect();
        candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut gap = f64::INFINITY;
        for (trial, (least, other)) in candidates.into_iter().enumerate() {
            if least >= gap {
                break;
            }
            (trial < MAX_TRIALS).then_some(())?;
            let (distance, at) = other.nearest(point);
            if side.is_none_or(|side| side * dot(other.bezier.point(at).rounded() - point, right) > 0.0) {
                gap = gap.min(distance);
            }
        }
        Some(gap)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Context, Geometry, Nurbs, Sketch};

    #[test]
    fn a_gap_is_measured_on_the_side_that_is_asked_for() {
        let mut sketch = Sketch::new();
        for [start, finish] in [[0.0, 0.0], [0.01, 0.05], [-0.1, -0.1]] {
            sketch.add(Nurbs::line([0.0, start], [1.0, finish]).unwrap()).unwrap();
        }
        let geometry = Geometry::new(&Context::new(1, 0).unwrap(), &sketch, 0.0).unwrap();
        let surroundings = Surroundings::of(geometry.outline(), 0);
        for (side, expected) in [(None, [0.01, 0.05 / 0.04f64.hypot(1.0)]), (Some(1.0), [0.1, 0.1])] {
            let gaps = surroundings.gaps(Cell::SPAN, side);
            assert!(
                gaps.iter().zip(expected).all(|(gap, expected)| (gap - expected).abs() < 1e-9),
                "{gaps:?}"
            );
        }
    }
}
