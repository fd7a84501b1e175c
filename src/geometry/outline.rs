//! Chained curves: the data that the checks and all later layers read.

use std::ops::Range;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::{Component, Repair, Span};
use crate::base::{Bounds, Complex, Place, Result, cross, dot, ensure};
use crate::spline::{Cell, End, Fraction};

/// A search tree of rectangles, each with the index of what it bounds.
pub(super) type BoxTree = RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>;

pub(super) fn box_tree(boxes: impl Iterator<Item = (usize, Bounds)>) -> BoxTree {
    RTree::bulk_load(
        boxes.map(|(index, bounds)| GeomWithData::new(bounds.envelope().into(), index)).collect(),
    )
}

pub(crate) struct Outline {
    /// All coordinates inside the library are relative to this, so that a distant drawing is as accurate
    /// as one at the origin. Subtracting it from a point of the drawing is exact.
    pub origin: Complex,
    pub bounds: Bounds,
    pub curves: Vec<Curve>,
    /// Curve by curve, by rising parameter.
    pub spans: Vec<Span>,
    pub components: Vec<Component>,
    pub repairs: Vec<Repair>,
    /// The distance within which ends were joined.
    pub gap: f64,
    pub(super) span_tree: BoxTree,
}

pub(crate) struct Curve {
    /// Empty if healing dropped the curve.
    pub spans: Range<usize>,
    pub range: [f64; 2],
    pub degree: usize,
    /// The multiplicity of the seam, if the curve is periodic.
    pub seam: Option<usize>,
    pub component: usize,
    /// 1 if the curve runs the way its component does, else −1. A closed component runs with the
    /// enclosed region on its left.
    pub direction: f64,
}

impl Curve {
    pub fn is_kept(&self) -> bool {
        !self.spans.is_empty()
    }

    /// The span at one of its ends.
    pub fn end_span(&self, end: End) -> usize {
        [self.spans.start, self.spans.end - 1][end as usize]
    }
}

impl Outline {
    /// The caller's coordinates of a point.
    pub fn xy(&self, point: Complex) -> [f64; 2] {
        [self.origin.re + point.re, self.origin.im + point.im]
    }

    pub fn place(&self, point: Complex) -> Place {
        Place(self.origin + point)
    }

    pub fn curve(&self, index: usize) -> Result<&Curve> {
        ensure!(index < self.curves.len(), Argument, "curve {index} is not below {}", self.curves.len());
        Ok(&self.curves[index])
    }

    pub fn kept_curve(&self, index: usize) -> Result<&Curve> {
        let curve = self.curve(index)?;
        ensure!(
            curve.is_kept(),
            Argument,
            "curve {index} was dropped, as a duplicate or for having no length"
        );
        Ok(curve)
    }

    pub fn is_closed(&self, curve: usize) -> bool {
        self.components[self.curves[curve].component].closed
    }

    /// 1 if the caller's normal is to the right of the curve, else −1.
    pub fn normal_side(&self, curve: usize) -> f64 {
        if self.is_closed(curve) { self.curves[curve].direction } else { 1.0 }
    }

    pub fn spans_of(&self, component: usize) -> impl Iterator<Item = usize> {
        self.components[component].curves.iter().flat_map(|&curve| self.curves[curve].spans.clone())
    }

    /// The span and the position in it of a curve's parameter.
    pub fn locate(&self, curve: usize, parameter: f64) -> Result<(usize, Fraction)> {
        let Curve { spans, range: [first, last], .. } = self.kept_curve(curve)?;
        let rounding = 4.0 * f64::EPSILON * first.abs().max(last.abs());
        ensure!(
            (first - rounding..=last + rounding).contains(&parameter),
            Argument,
            "parameter {parameter} is outside [{first}, {last}], the range of curve {curve}"
        );
        let inner = &self.spans[spans.start + 1..spans.end];
        let span = spans.start + inner.partition_point(|span| span.range[0] <= parameter);
        let [start, finish] = self.spans[span].range;
        Ok((span, Fraction::between((parameter - start).max(0.0), (finish - parameter).max(0.0))))
    }

    /// The corners of a polygon along a curve, by rising parameter. It strays from the curve by about `error`
    /// at most, and has no side much longer than `side`.
    pub fn polygon(&self, curve: usize, error: f64, side: f64) -> Vec<(usize, Fraction)> {
        let (spans, mut corners) = (self.curves[curve].spans.clone(), Vec::new());
        for (index, span) in spans.clone().zip(&self.spans[spans.clone()]) {
            for flat in span.flats(Cell::SPAN) {
                let size = span.size(flat.cell);
                let sides =
                    (size / (4.0 * flat.reach * error)).sqrt().max(size / side).ceil().max(1.0) as u32;
                corners.extend(
                    (0..sides).map(|k| (index, flat.cell.at(f64::from(2 * k) / f64::from(sides) - 1.0))),
                );
            }
        }
        corners.extend(spans.last().map(|span| (span, Cell::SPAN.end(End::Finish))));
        corners
    }

    pub fn point(&self, (span, at): (usize, Fraction)) -> Complex {
        self.spans[span].bezier.point(at).rounded()
    }

    /// If a span is lined with small spans of other components: their size plus their distance from it.
    /// Otherwise infinite.
    pub fn feature_size(&self, span: usize) -> f64 {
        let (own, component) =
            (self.spans[span].hull_bounds(), self.curves[self.spans[span].curve].component);
        let reach = 0.1 * own.diagonal();
        let nearby = self.span_tree.locate_in_envelope_intersecting(own.widened(reach).envelope()).take(4096);
        let foreign = nearby
            .map(|entry| &self.spans[entry.data])
            .filter(|other| self.curves[other.curve].component != component);
        let small = foreign.map(Span::hull_bounds).filter(|hull| hull.diagonal() < reach);
        let mut sizes: Vec<f64> = small
            .map(|hull| hull.diagonal() + super::nearest::on_span(&self.spans[span], hull.centre()).0)
            .collect();
        sizes.sort_unstable_by(f64::total_cmp);
        let lined = |&(index, size): &(usize, &f64)| index as f64 * size >= own.diagonal();
        sizes.iter().enumerate().find(lined).map_or(f64::INFINITY, |(_, &size)| size)
    }

    /// The angle in [0, 2π] on the left of the component at an end of a span: 2π at a free end.
    pub fn left_angle(&self, span: usize, end: End) -> f64 {
        use std::f64::consts::TAU;
        let Some((other, other_end)) = self.spans[span].neighbours[end as usize] else { return TAU };
        let (here, there) =
            (self.spans[span].bezier.departure(end), self.spans[other].bezier.departure(other_end));
        let leaves_along_component = -end.sign() * self.curves[self.spans[span].curve].direction;
        (leaves_along_component * cross(here, there)).atan2(dot(here, there)).rem_euclid(TAU)
    }
}
