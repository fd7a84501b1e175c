//! Which closed components lie around which, and so on which side the enclosed region is.

use std::cell::OnceCell;

use super::measure;
use super::outline::{BoxTree, Outline, box_tree};
use super::span::Span;
use crate::base::{Bounds, Complex, cross};
use crate::spline::{Cell, End};

/// Sets each component's parent and depth, and turns the closed ones to have the region on their left.
pub(super) fn nest_and_orient(outline: &mut Outline) {
    let count = outline.components.len();
    let closed: Vec<usize> = (0..count).filter(|&index| outline.components[index].closed).collect();
    let mut areas = vec![0.0; count];
    closed.iter().for_each(|&index| areas[index] = measure::signed_area(outline, index));
    let parents = parents(outline, &closed, &areas);

    // A parent is larger than its children, so it comes first.
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&a, &b| areas[b].abs().total_cmp(&areas[a].abs()));
    for index in order {
        let depth = parents[index].map_or(0, |parent| outline.components[parent].depth + 1);
        let component = &mut outline.components[index];
        component.parent = parents[index];
        component.depth = depth;
        if component.closed && (areas[index] > 0.0) != (depth.is_multiple_of(2)) {
            component.curves[1..].reverse();
            component.curves.iter().for_each(|&curve| outline.curves[curve].direction *= -1.0);
        }
    }
}

fn parents(outline: &Outline, closed: &[usize], areas: &[f64]) -> Vec<Option<usize>> {
    let hulls =
        |component: usize| outline.spans_of(component).map(|span| (span, outline.spans[span].hull_bounds()));
    let extent = |component: usize| hulls(component).map(|hull| hull.1).fold(Bounds::EMPTY, Bounds::join);
    let extents = box_tree(closed.iter().map(|&component| (component, extent(component))));
    let trees: Vec<OnceCell<BoxTree>> = areas.iter().map(|_| OnceCell::new()).collect();
    let encloses = |component: usize, point: Complex| {
        let ray = Bounds::of([point, Complex::new(outline.bounds.high.re, point.im)]).envelope();
        let met =
            trees[component].get_or_init(|| box_tree(hulls(component))).locate_in_envelope_intersecting(ray);
        met.filter(|span| crosses_oddly(&outline.spans[span.data], point)).count() % 2 == 1
    };
    let parent = |component: usize| {
        let point =
            outline.spans[outline.spans_of(component).next()?].bezier.point(Cell::SPAN.at(0.0)).rounded();
        let around = extents.locate_all_at_point([point.re, point.im]).map(|entry| entry.data);
        let mut larger: Vec<usize> =
            around.filter(|&other| areas[other].abs() > areas[component].abs()).collect();
        larger.sort_by(|&a, &b| areas[a].abs().total_cmp(&areas[b].abs()));
        larger.into_iter().find(|&other| encloses(other, point))
    };
    (0..areas.len()).map(parent).collect()
}

/// Whether a span crosses the ray from `point` to the right an odd number of times. A part whose
/// control points do not surround the point crosses as its chord does.
fn crosses_oddly(span: &Span, point: Complex) -> bool {
    let mut pending = vec![Cell::SPAN];
    let mut odd = false;
    while let Some(cell) = pending.pop() {
        if span.bezier.degree() > 1 && cell.can_bisect() && Bounds::of(span.bezier.hull(cell)).contains(point)
        {
            pending.extend(cell.halves());
            continue;
        }
        let [a, b] = End::BOTH.map(|end| span.bezier.precise_point(cell.end(end)).rounded() - point);
        odd ^= (a.im > 0.0) != (b.im > 0.0) && (cross(a, b) > 0.0) == (b.im > 0.0);
    }
    odd
}
