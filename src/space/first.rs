//! The first mesh of a geometry: the paper's, on the curves' own knots.

use super::mesh::{Element, SpaceKind};
use crate::geometry::Outline;
use crate::spline::Cell;

/// The longest element of a closed component, as a share of it. The sides of a square tie with a quarter.
const LONGEST_SHARE: f64 = 0.25 * (1.0 + 1e-6);

/// At each of a curve's knots, splines of the degree that it is given are as smooth as the curve, where they can be.
pub(super) fn elements(
    outline: &Outline,
    kind: SpaceKind,
    degree_of: impl Fn(usize) -> usize,
) -> Vec<Element> {
    let lengths: Vec<f64> = outline.spans.iter().map(|span| span.length(Cell::SPAN)).collect();
    let longest = |component: usize| match outline.components[component].closed {
        true => LONGEST_SHARE * outline.spans_of(component).map(|span| lengths[span]).sum::<f64>(),
        false => f64::INFINITY,
    };
    let longest: Vec<f64> = (0..outline.components.len()).map(longest).collect();

    let mut elements = Vec::new();
    let mut pending = Vec::new();
    for (index, span) in outline.spans.iter().enumerate() {
        let curve = &outline.curves[span.curve];
        let degree = degree_of(span.curve);
        let own = if index == curve.spans.start { curve.seam } else { Some(span.multiplicity) };
        let (mut multiplicity, inner) = match (kind, own) {
            (SpaceKind::Discontinuous, _) => (degree + 1, degree + 1),
            (SpaceKind::Nurbs, None) => (degree + 1, 1),
            (SpaceKind::Nurbs, Some(own)) => {
                ((own + degree).saturating_sub(curve.degree).clamp(1, degree + 1), 1)
            }
        };
        pending.push((Cell::SPAN, lengths[index]));
        while let Some((cell, length)) = pending.pop() {
            if length > longest[curve.component] && cell.can_bisect() {
                pending.extend(cell.halves().into_iter().rev().map(|half| (half, span.length(half))));
            } else {
                elements.push(Element {
                    span: index,
                    cell,
                    degree: degree as u8,
                    multiplicity: multiplicity as u8,
                    generation: 0,
                    corner: None,
                });
                multiplicity = inner;
            }
        }
    }
    elements
}
