//! Chained curves: the data that the checks and all later layers read.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::repair::{Repair, RepairKind};
use super::span::Span;
use super::vertices::{SpanEnd, Vertices};
use super::wedge::Wedge;
use crate::base::{Bounds, Complex, Place, Result, dot, ensure};
use crate::spline::{Cell, End, Fraction};

/// Sides that part by less seem to cross near their vertex, by rounding. Quadrature then takes one face for the other.
const LEAST_ANGLE: f64 = 2e-13;

/// A span, and a place on it.
pub(crate) type Position = (usize, Fraction);

/// A search tree of rectangles, each with the index of what it bounds.
pub(super) type BoxTree = RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>;

pub(super) fn box_tree(boxes: impl Iterator<Item = (usize, Bounds)>) -> BoxTree {
    RTree::bulk_load(
        boxes.map(|(index, bounds)| GeomWithData::new(bounds.envelope().into(), index)).collect(),
    )
}

/// The healed curves, as spans that meet in vertices.
pub(crate) struct Outline {
    /// All coordinates inside the library are relative to this, so that a distant drawing is as accurate
    /// as one at the origin. Subtracting it from a point of the drawing is exact.
    pub origin: Complex,
    pub bounds: Bounds,
    pub curves: Vec<Curve>,
    /// Curve by curve, by rising parameter.
    pub spans: Vec<Span>,
    pub vertices: Vertices,
    pub components: Vec<Component>,
    pub repairs: Vec<Repair>,
    /// The distance within which ends were joined.
    pub gap: f64,
    /// Lengths below this are rounding.
    pub noise: f64,
    pub(super) span_tree: BoxTree,
}

/// A chain of curves that meet end to end.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Component {
    /// Its curves, in the order of the chain.
    pub curves: Vec<usize>,
    /// Whether the chain returns to its start.
    pub closed: bool,
    /// The innermost closed component around it.
    pub parent: Option<usize>,
    /// The number of closed components around it.
    pub depth: usize,
}

/// One of the caller's curves or, in the outline of an arrangement, an edge.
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
    /// It was dropped as a duplicate, and differs from its twin by rounding alone.
    pub is_exact_copy: bool,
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
    /// The same curves, with each span divided at its `cuts`.
    pub(super) fn cut(&self, cuts: &[Vec<Fraction>]) -> Self {
        self.with_spans(self.spans.iter().zip(cuts).flat_map(|(span, cuts)| span.parts(cuts)).collect())
    }

    /// The same curves and components, made of other spans.
    pub(super) fn with_spans(&self, spans: Vec<Span>) -> Self {
        let first = |curve: usize| spans.partition_point(|span| span.curve < curve);
        let curve =
            |(index, curve): (usize, &Curve)| Curve { spans: first(index)..first(index + 1), ..*curve };
        Self {
            curves: self.curves.iter().enumerate().map(curve).collect(),
            vertices: Vertices::new(&spans),
            components: self.components.clone(),
            repairs: self.repairs.clone(),
            span_tree: box_tree(spans.iter().map(Span::hull_bounds).enumerate()),
            spans,
            ..*self
        }
    }

    /// The caller's coordinates of a point.
    pub fn xy(&self, point: Complex) -> [f64; 2] {
        [self.origin.re + point.re, self.origin.im + point.im]
    }

    pub fn place(&self, point: Complex) -> Place {
        let shown = |x: f64| if x.abs() < 1e-16 * self.bounds.diagonal() { 0.0 } else { x };
        Place(Complex::new(shown(self.origin.re + point.re), shown(self.origin.im + point.im)))
    }

    pub fn curve(&self, index: usize) -> Result<&Curve> {
        ensure!(index < self.curves.len(), Argument, "curve {index} is not below {}", self.curves.len());
        Ok(&self.curves[index])
    }

    pub fn check_curves(&self, curves: Option<&[usize]>) -> Result<()> {
        curves.unwrap_or_default().iter().try_for_each(|&curve| self.curve(curve).map(drop))
    }

    /// For each curve, whether it is among those given. None means all.
    pub fn choose(&self, curves: Option<&[usize]>) -> Result<Vec<bool>> {
        self.check_curves(curves)?;
        let mut chosen = vec![curves.is_none(); self.curves.len()];
        curves.unwrap_or_default().iter().for_each(|&curve| chosen[curve] = true);
        Ok(chosen)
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
        let spans = self.curves[curve].spans.clone();
        let mut corners = Vec::new();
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

    /// The nearest span, and the position on it.
    pub fn nearest(&self, point: Complex) -> (usize, Fraction) {
        let (_, span, at) = self.nearest_where(point, f64::INFINITY, |_| true);
        (span, at)
    }

    /// The distance of the nearest span that `counts`, and the place. The distance is `reach` if none is nearer.
    pub fn nearest_where(
        &self,
        point: Complex,
        reach: f64,
        counts: impl Fn(usize) -> bool,
    ) -> (f64, usize, Fraction) {
        let mut best = (reach, 0, Cell::SPAN.at(0.0));
        for (entry, squared) in self.span_tree.nearest_neighbor_iter_with_distance_2([point.re, point.im]) {
            if squared.sqrt() > best.0 {
                break;
            }
            if !counts(entry.data) {
                continue;
            }
            let (distance, at) = self.spans[entry.data].nearest(point);
            if (distance, entry.data) < (best.0, best.1) {
                best = (distance, entry.data, at);
            }
        }
        best
    }

    /// Whether an end lies at a vertex that [`Self::cut`] made.
    pub fn is_cut(&self, (span, end): SpanEnd) -> bool {
        self.spans.get(span + end as usize).is_some_and(|span| span.is_cut)
    }

    pub fn anchor(&self, (span, end): SpanEnd) -> Complex {
        self.spans[span].bezier.anchor(end)
    }

    /// The ends that no other meets.
    pub fn tips(&self) -> impl Iterator<Item = SpanEnd> {
        let ends = End::of_each(0..self.spans.len());
        ends.filter(|&end| self.vertices.is_tip(end))
    }

    /// The start and the finish of a curve.
    pub fn ends_of(&self, curve: usize) -> [SpanEnd; 2] {
        End::BOTH.map(|end| (self.curves[curve].end_span(end), end))
    }

    pub fn free_ends(&self) -> Vec<Complex> {
        self.tips().map(|tip| self.anchor(tip)).collect()
    }

    /// What lies beside an end of a span, up to the next span around its vertex: on the span's left, seen along its
    /// parameter, if `side` is 1, and on its right if it is −1.
    pub fn wedge(&self, own: SpanEnd, side: f64) -> Wedge {
        let is_first = (own.1 == End::Start) == (side > 0.0);
        let other = self.vertices.turn(own, if is_first { 1.0 } else { -1.0 });
        let sides = if is_first { [own, other] } else { [other, own] };
        if other == own {
            Wedge::FULL
        } else {
            Wedge::between(sides.map(|(span, end)| (&self.spans[span], end)))
        }
    }

    /// Opens each cusp to the [`LEAST_ANGLE`], if that moves a control point by no more than rounding or healing may.
    pub(super) fn open_cusps(&mut self) {
        for first in End::of_each(0..self.spans.len()) {
            let second = self.vertices.turn(first, 1.0);
            let [ahead, beside] = [first, second].map(|(span, end)| self.spans[span].bezier.departure(end));
            if second != first && dot(ahead, beside) > 0.0 {
                let angle = Wedge::between([first, second].map(|(span, end)| (&self.spans[span], end))).angle;
                // No wedge is nearly a full turn if a third span leaves the other way.
                let is_opposite =
                    |(span, end): SpanEnd| dot(ahead, self.spans[span].bezier.departure(end)) < 0.0;
                let angle = if angle > PI && self.vertices.beyond(first).any(is_opposite) {
                    angle - TAU
                } else {
                    angle
                };
                let turned = |((span, end), sign): (SpanEnd, f64)| {
                    let moves = -angle * self.spans[span].hull_bounds().diagonal();
                    let is_due = angle < 0.5 * LEAST_ANGLE && (-angle < LEAST_ANGLE || moves <= self.gap);
                    is_due.then(|| {
                        Some((span, self.spans[span].bezier.turned(end, sign * (LEAST_ANGLE - angle))?))
                    })?
                };
                if let Some((span, bezier)) = [(second, 1.0), (first, -1.0)].into_iter().find_map(turned) {
                    self.spans[span].bezier = bezier;
                }
            }
        }
    }

    /// Says where an open component ends, and what gap would join it to the nearest tips.
    pub fn describe_opening(&self, component: usize) -> String {
        let is_own = |&(span, _): &SpanEnd| self.curves[self.spans[span].curve].component == component;
        let with_nearest = |own: SpanEnd| {
            let pair = |other: SpanEnd| ((self.anchor(other) - self.anchor(own)).norm(), [own, other]);
            self.tips().filter(|&other| other != own).map(pair).min_by(|a, b| a.0.total_cmp(&b.0))
        };
        let widest = self.tips().filter(is_own).filter_map(with_nearest).max_by(|a, b| a.0.total_cmp(&b.0));
        let Some((distance, ends)) = widest else { return format!("component {component} is open") };
        let [here, there] =
            ends.map(|end| format!("curve {} at {}", self.spans[end.0].curve, self.place(self.anchor(end))));
        // Rounded up, so that the number as shown is enough.
        let unit = 10f64.powi(distance.log10().floor() as i32 - 2);
        let gap = (distance / unit + 1.001).floor() * unit;
        format!(
            "the outline is open between the end of {here} and that of {there} (a gap of {gap:.2e} would join them)"
        )
    }

    /// Tells the caller that healing is to blame for a refusal, and what to do about it.
    pub fn blame_gap(&self) -> String {
        format!(
            "; healing caused that, since it joins ends within the gap of {:.2e}: pass a smaller gap, or a negative one to join none",
            self.gap
        )
    }

    /// The same if healing closed a gap at this point, and otherwise nothing.
    pub fn blame_gap_at(&self, point: Complex) -> String {
        let is_here = |repair: &Repair| repair.kind == RepairKind::Joined && repair.xy == self.xy(point);
        if self.repairs.iter().any(is_here) { self.blame_gap() } else { String::new() }
    }
}
