//! The point of the curves nearest to a given one.

use super::{Outline, Span};
use crate::base::{Anchored, Complex};
use crate::spline::{Cell, Fraction};

/// The nearest span, and the position on it.
pub(crate) fn nearest(outline: &Outline, point: Complex) -> (usize, Fraction) {
    let mut best = (f64::INFINITY, 0, Cell::SPAN.at(0.0));
    for (entry, squared) in outline.span_tree.nearest_neighbor_iter_with_distance_2([point.re, point.im]) {
        if squared.sqrt() > best.0 {
            break;
        }
        let (distance, at) = on_span(&outline.spans[entry.data], point);
        if (distance, entry.data) < (best.0, best.1) {
            best = (distance, entry.data, at);
        }
    }
    (best.1, best.2)
}

/// The distance from a span, and the position that has it.
pub(super) fn on_span(span: &Span, point: Complex) -> (f64, Fraction) {
    let candidates = span.flats(Cell::SPAN).map(|flat| {
        let target = Anchored::at(point) - span.bezier.point(flat.cell.at(0.0));
        let t = flat.segment.nearest(target);
        ((flat.segment.evaluate(t).0 - target).norm(), flat.cell.at(t))
    });
    candidates
        .fold((f64::INFINITY, Cell::SPAN.at(0.0)), |best, next| if next.0 < best.0 { next } else { best })
}
