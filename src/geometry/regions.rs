//! The regions: the connected parts of the plane without the curves.
//!
//! Walking along the faces of edges, with the region on the left, gives cycles. Each connected set of edges has one cycle
//! around its outside, which has the least area, and every other one is the outer boundary of a region. An outside cycle
//! belongs to the smallest region around it.

use std::f64::consts::TAU;

use super::measure;
use super::nesting::Loops;
use super::outline::Outline;
use super::vertices::SpanEnd;
use crate::base::{Complex, Forest};
use crate::spline::{Cell, End};

/// A face of an edge: its left, seen along its parameter, for 0, and its right for 1.
pub(crate) type EdgeFace = (usize, usize);

/// The point inside a region is sought beside so many of its longest spans.
const TRIALS: usize = 8;

pub(crate) struct Regions {
    /// For each edge, the regions on its left and on its right.
    pub beside: Vec<[usize; 2]>,
    /// The faces around each region, by rising edge. The unbounded region is the first.
    pub faces: Vec<Vec<EdgeFace>>,
    pub areas: Vec<f64>,
    /// The outer boundary of each bounded region, as faces and as a loop.
    pub outer: Vec<Vec<EdgeFace>>,
    boundaries: Loops,
}

impl Regions {
    pub(super) fn new(outline: &Outline) -> Self {
        let cycles = cycles(outline);
        let area = |cycle: &Vec<EdgeFace>| {
            measure::enclosed(outline, cycle.iter().map(|&(edge, face)| (edge, [1.0, -1.0][face])))
        };
        let areas = Vec::from_iter(cycles.iter().map(area));
        let mut forest = Forest::new(outline.curves.len());
        cycles.iter().for_each(|cycle| cycle.iter().for_each(|face| forest.join(face.0, cycle[0].0)));
        let sets = Vec::from_iter(cycles.iter().map(|cycle| forest.root(cycle[0].0)));
        let mut outside = vec![usize::MAX; outline.curves.len()];
        for (cycle, &set) in sets.iter().enumerate() {
            if areas.get(outside[set]).is_none_or(|&least| areas[cycle] < least) {
                outside[set] = cycle;
            }
        }
        let (outer, inner): (Vec<usize>, Vec<usize>) =
            (0..cycles.len()).partition(|&cycle| outside[sets[cycle]] != cycle);
        let spans = |cycle: usize| {
            cycles[cycle].iter().flat_map(|face| outline.curves[face.0].spans.clone()).collect()
        };
        let boundaries =
            Loops::new(outline, outer.iter().map(|&cycle| (spans(cycle), areas[cycle])).collect());

        let around = |&cycle: &usize| {
            let point = outline.point((outline.curves[cycles[cycle][0].0].spans.start, Cell::SPAN.at(0.0)));
            boundaries
                .innermost(outline, point, |other| sets[outer[other]] != sets[cycle])
                .map_or(0, |index| index + 1)
        };
        let mut regions = Self {
            beside: vec![[0; 2]; outline.curves.len()],
            faces: vec![Vec::new(); outer.len() + 1],
            areas: [f64::INFINITY].into_iter().chain(outer.iter().map(|_| 0.0)).collect(),
            outer: outer.iter().map(|&cycle| cycles[cycle].clone()).collect(),
            boundaries: Loops::new(outline, Vec::new()),
        };
        for (&cycle, region) in outer.iter().zip(1..).chain(inner.iter().zip(inner.iter().map(around))) {
            cycles[cycle].iter().for_each(|&(edge, face)| regions.beside[edge][face] = region);
            regions.faces[region].extend(&cycles[cycle]);
            regions.areas[region] += areas[cycle];
        }
        regions.faces.iter_mut().for_each(|faces| faces.sort_unstable());
        Self { boundaries, ..regions }
    }

    pub fn count(&self) -> usize {
        self.areas.len()
    }

    /// Whether their number obeys Euler's formula, and the wedges at each junction make one turn. Otherwise the sides of a cusp cross.
    pub fn are_planar(&self, outline: &Outline) -> bool {
        let ends = End::of_each(0..outline.spans.len());
        let first = |end: SpanEnd| outline.vertices.at(end)[0];
        let mut forest = Forest::new(outline.spans.len());
        ends.clone().for_each(|end| forest.join(end.0, first(end).0));
        let sets = (0..outline.spans.len()).filter(|&span| forest.root(span) == span).count();
        let mut vertices = ends.filter(|&end| end == first(end)).map(|end| outline.vertices.at(end));
        let angle = |&own: &SpanEnd| outline.wedge(own, -own.1.sign()).angle.abs();
        let is_one_turn =
            |ends: &[SpanEnd]| ends.len() < 3 || ends.iter().map(angle).sum::<f64>() < TAU + 1e-9;
        vertices.clone().count() + self.count() == outline.spans.len() + sets + 1 && vertices.all(is_one_turn)
    }

    /// The region of a point. On an edge it is one of the two beside it.
    pub fn at(&self, outline: &Outline, point: Complex) -> usize {
        self.boundaries.innermost(outline, point, |_| true).map_or(0, |index| index + 1)
    }

    /// A point of a region that is well clear of its edges, and its distance from them.
    pub fn inner_point(&self, outline: &Outline, region: usize) -> (Complex, f64) {
        if region == 0 {
            return (
                outline.bounds.high + 0.05 * outline.bounds.diagonal(),
                0.05 * outline.bounds.diagonal(),
            );
        }
        let spans = self.faces[region]
            .iter()
            .flat_map(|&(edge, face)| outline.curves[edge].spans.clone().map(move |span| (span, face)));
        let mut spans =
            Vec::from_iter(spans.map(|(span, face)| (outline.spans[span].size(Cell::SPAN), span, face)));
        spans.sort_by(|a, b| b.0.total_cmp(&a.0));
        let inside = |&(size, span, face): &(f64, usize, usize)| {
            let (foot, right) = outline.spans[span].point_and_right_normal(Cell::SPAN.at(0.0));
            let mut depth = size;
            // Once the foot is about the nearest point of all edges, the way from it crosses none.
            loop {
                let point = foot.rounded() + right * depth * [-1.0, 1.0][face];
                let clearance = (outline.point(outline.nearest(point)) - point).norm();
                if clearance > 0.7 * depth && self.at(outline, point) == region || depth < 1e-16 * size {
                    return (point, clearance);
                }
                depth *= 0.8;
            }
        };
        spans
            .iter()
            .take(TRIALS)
            .map(inside)
            .reduce(|a, b| if b.1 > 1.5 * a.1 { b } else { a })
            .unwrap_or_default()
    }

    /// Spreads a value from the unbounded region to all that it reaches. `cross` gives the value beyond an edge, unless
    /// that stops it.
    pub fn flood<T: Copy>(&self, start: T, cross: impl Fn(T, EdgeFace) -> Option<T>) -> Vec<Option<T>> {
        let mut values = vec![None; self.count()];
        let mut pending = vec![(0, start)];
        while let Some((region, value)) = pending.pop() {
            if values[region].is_none() {
                values[region] = Some(value);
                let beyond = |&(edge, face): &EdgeFace| {
                    Some((self.beside[edge][1 - face], cross(value, (edge, face))?))
                };
                pending.extend(self.faces[region].iter().filter_map(beyond));
            }
        }
        values
    }
}

impl Outline {
    /// The face that follows another around its region. A left face is walked forward, and turns as far left as it can.
    pub fn next_face(&self, (edge, face): EdgeFace) -> EdgeFace {
        let end = End::BOTH[1 - face];
        let (span, end) = self.vertices.turn((self.curves[edge].end_span(end), end), -1.0);
        (self.spans[span].curve, end as usize)
    }
}

/// Each cycle of faces, in the order of their first faces.
fn cycles(outline: &Outline) -> Vec<Vec<EdgeFace>> {
    let mut is_seen = vec![[false; 2]; outline.curves.len()];
    let kept = (0..outline.curves.len()).filter(|&edge| outline.curves[edge].is_kept());
    let cycle = |first: EdgeFace| {
        let walk = std::iter::successors(Some(first), |&face| Some(outline.next_face(face)));
        Vec::from_iter(walk.take_while(|&(edge, face)| !std::mem::replace(&mut is_seen[edge][face], true)))
    };
    kept.flat_map(|edge| [(edge, 0), (edge, 1)]).map(cycle).filter(|cycle| !cycle.is_empty()).collect()
}
