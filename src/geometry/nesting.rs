//! Which closed components lie around which, and so on which side the enclosed region is.

use std::sync::OnceLock;

use smallvec::SmallVec;

use super::measure;
use super::outline::{BoxTree, Outline, box_tree};
use crate::base::{Bounds, Complex, cross};
use crate::spline::{Bezier, Cell, End};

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
    let own = |&component: &usize| (outline.spans_of(component).collect(), areas[component].abs());
    let loops = Loops::new(outline, closed.iter().map(own).collect());
    let parent = |component: usize| {
        let point = outline.point((outline.spans_of(component).next()?, Cell::SPAN.at(0.0)));
        let is_larger = |other: usize| areas[closed[other]].abs() > areas[component].abs();
        loops.innermost(outline, point, is_larger).map(|index| closed[index])
    };
    (0..areas.len()).map(parent).collect()
}

/// Closed paths that do not cross each other.
pub(super) struct Loops {
    /// The spans of each, and its area.
    loops: Vec<(Vec<usize>, f64)>,
    extents: BoxTree,
    trees: Vec<OnceLock<BoxTree>>,
}

fn hulls<'a>(outline: &'a Outline, spans: &'a [usize]) -> impl Iterator<Item = (usize, Bounds)> + 'a {
    spans.iter().map(|&span| (span, outline.spans[span].hull_bounds()))
}

impl Loops {
    pub fn new(outline: &Outline, loops: Vec<(Vec<usize>, f64)>) -> Self {
        let extent = |(spans, _): &(Vec<usize>, f64)| {
            hulls(outline, spans).map(|hull| hull.1).fold(Bounds::EMPTY, Bounds::join)
        };
        let extents = box_tree(loops.iter().map(extent).enumerate());
        Self { extents, trees: loops.iter().map(|_| OnceLock::new()).collect(), loops }
    }

    /// The smallest around a point, among those that `counts` accepts.
    pub fn innermost(
        &self,
        outline: &Outline,
        point: Complex,
        counts: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let around = self.extents.locate_all_at_point([point.re, point.im]).map(|entry| entry.data);
        let mut around: SmallVec<[usize; 8]> = around.filter(|&index| counts(index)).collect();
        around.sort_by(|&a, &b| self.loops[a].1.total_cmp(&self.loops[b].1));
        around.into_iter().find(|&index| {
            let ray = Bounds::of([point, Complex::new(f64::MAX, point.im)]).envelope();
            let tree = self.trees[index].get_or_init(|| box_tree(hulls(outline, &self.loops[index].0)));
            let met = tree.locate_in_envelope_intersecting(ray);
            met.filter(|span| crosses_oddly(&outline.spans[span.data].bezier, point)).count() % 2 == 1
        })
    }
}

/// Whether a span crosses the ray from `point` to the right an odd number of times. A part whose
/// control points do not surround the point crosses as its chord does.
pub(super) fn crosses_oddly(bezier: &Bezier, point: Complex) -> bool {
    let mut pending = SmallVec::<[Cell; 16]>::from_elem(Cell::SPAN, 1);
    let mut odd = false;
    while let Some(cell) = pending.pop() {
        // Within rounding of the point all parts would surround it, and their number would double with each level.
        let surrounds = |hull: Bounds| {
            hull.contains(point) && hull.size().l1_norm() > 4.0 * f64::EPSILON * point.l1_norm()
        };
        if bezier.degree() > 1 && cell.can_bisect() && surrounds(Bounds::of(bezier.hull(cell))) {
            pending.extend(cell.halves());
            continue;
        }
        let [a, b] = End::BOTH.map(|end| match bezier.point(cell.end(end)).rounded() - point {
            step if step.l1_norm() > 1e-9 * (point - bezier.anchor(End::Start)).l1_norm() => step,
            _ => bezier.precise_point(cell.end(end)).rounded() - point,
        });
        odd ^= (a.im > 0.0) != (b.im > 0.0) && (cross(a, b) > 0.0) == (b.im > 0.0);
    }
    odd
}
