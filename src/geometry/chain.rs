//! Healing a sketch, and chaining its curves into components.
//!
//! Curves without length and duplicates are dropped. Then free ends within the gap are paired, nearest first, and one
//! end of each pair is moved onto the other. Following the pairs gives the components.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::outline::{Component, Curve, Outline, box_tree};
use super::repair::{Fault, Repair, RepairKind};
use super::sketch::Sketch;
use super::span::Span;
use super::vertices::Vertices;
use super::{duplicates, measure};
use crate::base::{Bounds, Complex, Job, Place, Result, ensure};
use crate::spline::{End, Nurbs};

/// As a share of the drawing's diagonal: what coordinates with six digits leave open.
const DEFAULT_GAP: f64 = 1e-5;

/// Lengths below this share of the drawing's diagonal are rounding noise.
const NOISE: f64 = 1e-12;

/// Deep meshes need squares of lengths 2^-400 times the drawing's.
const MIN_DIAGONAL: f64 = 1e-30;

/// The start of curve c has number 2c, and its finish 2c + 1.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tip(usize);

impl Tip {
    pub fn new(curve: usize, end: End) -> Self {
        Self(2 * curve + end as usize)
    }

    fn curve(self) -> usize {
        self.0 / 2
    }

    fn end(self) -> End {
        End::BOTH[self.0 % 2]
    }

    fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }
}

struct Healer {
    origin: Complex,
    noise: f64,
    gap: f64,
    /// The spans of each curve; none once it is dropped.
    curves: Vec<Vec<Span>>,
    /// The tip that each is joined to.
    partners: Vec<Option<Tip>>,
    /// The duplicates that repeat their twins to rounding.
    exact_copies: Vec<bool>,
    repairs: Vec<Repair>,
    breaks: Vec<Fault>,
}

/// The outline, and the places where a curve breaks within itself. Duplicates stay if curves `may_overlap`.
pub(super) fn chain(
    job: &Job,
    sketch: &Sketch,
    gap: f64,
    may_overlap: bool,
) -> Result<(Outline, Vec<Fault>)> {
    ensure!(gap.is_finite(), Argument, "gap is {gap}, and must be finite");
    ensure!(!sketch.curves.is_empty(), Geometry, "the sketch has no curves");
    let hull = sketch.curves.iter().map(Nurbs::hull_bounds).fold(Bounds::EMPTY, Bounds::join);
    let origin = exact_origin(hull);
    job.context
        .check_memory(sketch.curves.iter().map(Nurbs::point_count).sum::<usize>() * 600, "the geometry")?;
    let curves = job.map(sketch.curves.len(), 256, |curve| {
        let spans = sketch.curves[curve].spans(origin);
        spans.map(|span| Span::new(span.bezier, curve, span.range, span.multiplicity)).collect::<Vec<_>>()
    })?;
    let diagonal = measure::bounds(curves.iter().flatten()).diagonal();
    ensure!(diagonal > 0.0, Geometry, "the curves have no length");
    ensure!(diagonal >= MIN_DIAGONAL, Limit, "the drawing is {diagonal:e} across, and the limit is 1e-30");
    let noise = NOISE * diagonal + 2.0 * f64::EPSILON * origin.l1_norm();
    let gap = if gap == 0.0 { DEFAULT_GAP * diagonal } else { gap }.max(4.0 * noise);
    let ranges: Vec<[f64; 2]> = curves.iter().map(|c| [c[0].range[0], c[c.len() - 1].range[1]]).collect();

    let mut healer = Healer {
        origin,
        noise,
        gap,
        partners: vec![None; 2 * curves.len()],
        exact_copies: vec![false; curves.len()],
        curves,
        repairs: Vec::new(),
        breaks: Vec::new(),
    };
    (0..sketch.curves.len()).for_each(|curve| healer.mend_within(curve));
    let duplicates = if may_overlap { Vec::new() } else { duplicates::find(job, &healer.curves, diagonal)? };
    for (curve, original) in duplicates {
        healer.exact_copies[curve] =
            duplicates::lies_on(&healer.curves[curve], &healer.curves[original], noise);
        healer.drop_curve(curve, RepairKind::Duplicate, original);
    }
    healer.pair_tips();
    healer.join_pairs();
    ensure!(healer.curves.iter().any(|spans| !spans.is_empty()), Geometry, "the curves have no length");
    let breaks = std::mem::take(&mut healer.breaks);
    Ok((healer.into_outline(sketch, &ranges), breaks))
}

/// A point to subtract from all others, where that is exact (Sterbenz's lemma), and zero elsewhere.
fn exact_origin(hull: Bounds) -> Complex {
    let along = |centre: f64| if centre.abs() > 2.0 * hull.diagonal() { centre } else { 0.0 };
    Complex::new(along(hull.centre().re), along(hull.centre().im))
}

impl Healer {
    fn span(&mut self, tip: Tip) -> &mut Span {
        let spans = &mut self.curves[tip.curve()];
        let index = [0, spans.len() - 1][tip.end() as usize];
        &mut spans[index]
    }

    fn point(&self, tip: Tip) -> Complex {
        let spans = &self.curves[tip.curve()];
        spans[[0, spans.len() - 1][tip.end() as usize]].bezier.anchor(tip.end())
    }

    fn record(&mut self, kind: RepairKind, [curve, other]: [usize; 2], at: Complex, distance: f64) {
        let at = self.origin + at;
        self.repairs.push(Repair { kind, curve, other, xy: [at.re, at.im], distance });
    }

    fn drop_curve(&mut self, curve: usize, kind: RepairKind, other: usize) {
        self.record(kind, [curve, other], self.point(Tip::new(curve, End::Start)), 0.0);
        self.curves[curve] = Vec::new();
    }

    /// Drops a curve's spans that have no length, and makes the others meet exactly.
    fn mend_within(&mut self, curve: usize) {
        let noise = self.noise;
        let has_length = |span: &Span| span.hull_bounds().diagonal() > noise;
        if !self.curves[curve].iter().any(has_length) {
            self.drop_curve(curve, RepairKind::ZeroLength, curve);
            return;
        }
        let mut spans = std::mem::take(&mut self.curves[curve]);
        spans.retain(has_length);
        for index in 1..spans.len() {
            let before = spans[index - 1].range[1];
            let reached = spans[index - 1].bezier.anchor(End::Finish);
            let span = &mut spans[index];
            let distance = (span.bezier.anchor(End::Start) - reached).norm();
            if distance > self.gap {
                let message = format!(
                    "curve {curve} breaks at parameter {before}, with a gap of {distance:.3e} at {}",
                    Place(self.origin + reached)
                );
                self.breaks.push(Fault { at: reached, message });
            } else if distance > self.noise {
                self.record(RepairKind::Joined, [curve; 2], reached, distance);
            }
            if distance > self.noise || before != span.range[0] {
                span.multiplicity = span.bezier.degree() + 1;
            }
            span.move_end(End::Start, reached);
        }
        self.curves[curve] = spans;
    }

    /// Pairs free ends within the gap, nearest first.
    fn pair_tips(&mut self) {
        let tips: Vec<Tip> =
            (0..self.partners.len()).map(Tip).filter(|t| !self.curves[t.curve()].is_empty()).collect();
        let xy = |tip: Tip| [self.point(tip).re, self.point(tip).im];
        let tree = RTree::bulk_load(tips.iter().map(|&tip| GeomWithData::new(xy(tip), tip)).collect());
        let mut candidates = Vec::new();
        // In the tree's own order, each search finds the last one's nodes still in cache.
        for tip in tree.iter().map(|entry| entry.data) {
            let within = |squared: f64| squared <= self.gap * self.gap;
            let mut nearby: Vec<_> =
                tree.locate_within_distance(xy(tip), self.gap * self.gap).take(9).collect();
            if nearby.len() == 9 {
                // In a crowd only the nearest few can matter, and all pairs would be too many.
                let nearest = tree.nearest_neighbor_iter_with_distance_2(xy(tip));
                nearby = nearest.take_while(|near| within(near.1)).take(9).map(|near| near.0).collect();
            }
            for other in nearby.into_iter().map(|near| near.data).filter(|&other| other != tip) {
                candidates.push((
                    (self.point(tip) - self.point(other)).norm(),
                    tip.min(other),
                    tip.max(other),
                ));
            }
        }
        candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then((a.1, a.2).cmp(&(b.1, b.2))));

        // For each free tip: the free tip at the other end of its chain, and the chain's extent.
        let extent = |tip: Tip| {
            self.curves[tip.curve()].iter().map(Span::hull_bounds).fold(Bounds::EMPTY, Bounds::join)
        };
        let mut chains: Vec<(Tip, Bounds)> =
            (0..self.partners.len()).map(|t| (Tip(t).opposite(), extent(Tip(t)))).collect();
        for &(distance, a, b) in &candidates {
            let [(far_a, extent_a), (far_b, extent_b)] = [a, b].map(|tip| chains[tip.0]);
            // A piece shorter than the gap is not a loop.
            let collapses = far_a == b && extent_a.diagonal() <= 2.0 * distance;
            if self.partners[a.0].is_none() && self.partners[b.0].is_none() && !collapses {
                (self.partners[a.0], self.partners[b.0]) = (Some(b), Some(a));
                chains[far_a.0] = (far_b, extent_a.join(extent_b));
                chains[far_b.0] = (far_a, extent_a.join(extent_b));
            }
        }

        // A speck that was left over at a joint of other curves is no component.
        for (_, a, b) in candidates {
            let lone = |tip: Tip| self.partners[tip.0].is_none() && self.partners[tip.opposite().0].is_none();
            let is_speck = |tip: &Tip| lone(*tip) && chains[tip.0].1.diagonal() <= self.gap;
            let speck = [a, b].into_iter().find(is_speck).map(Tip::curve);
            if let Some(curve) =
                speck.filter(|&curve| a.curve() != b.curve() && !self.curves[curve].is_empty())
            {
                self.drop_curve(curve, RepairKind::ZeroLength, curve);
            }
        }
    }

    /// Moves one end of each pair onto the other: a line's if there is one, since it stays a line,
    /// and otherwise the longer span's, which changes least.
    fn join_pairs(&mut self) {
        for a in (0..self.partners.len()).map(Tip) {
            let Some(b) = self.partners[a.0].filter(|&b| b > a) else { continue };
            let distance = (self.point(a) - self.point(b)).norm();
            let mut pliancy = |tip: Tip| {
                let span = self.span(tip);
                let size = span.hull_bounds().diagonal();
                (size > 10.0 * distance && span.bezier.degree() == 1, size)
            };
            let (moved, fixed) = if pliancy(a) > pliancy(b) { (a, b) } else { (b, a) };
            let target = self.point(fixed);
            self.span(moved).move_end(moved.end(), target);
            if distance > self.noise {
                self.record(RepairKind::Joined, [moved.curve(), fixed.curve()], target, distance);
            }
        }
    }

    fn into_outline(self, sketch: &Sketch, ranges: &[[f64; 2]]) -> Outline {
        let mut spans = Vec::new();
        let mut curves = Vec::new();
        for ((own, nurbs), &range) in self.curves.into_iter().zip(&sketch.curves).zip(ranges) {
            let whole = own.first().zip(own.last()).is_some_and(|(a, b)| [a.range[0], b.range[1]] == range);
            let closes = self.partners[2 * curves.len()] == Some(Tip::new(curves.len(), End::Finish));
            let seam = nurbs.seam_multiplicity().filter(|_| whole && closes);
            let indices = spans.len()..spans.len() + own.len();
            curves.push(Curve {
                spans: indices,
                range,
                degree: nurbs.degree(),
                seam,
                component: 0,
                direction: 0.0,
                is_exact_copy: self.exact_copies[curves.len()],
            });
            spans.extend(own);
        }
        for (index, span) in spans.iter_mut().enumerate() {
            span.neighbours = End::BOTH.map(|end| {
                if index == curves[span.curve].end_span(end) {
                    let partner = self.partners[Tip::new(span.curve, end).0]?;
                    return Some((curves[partner.curve()].end_span(partner.end()), partner.end()));
                }
                Some((if end == End::Start { index - 1 } else { index + 1 }, end.other()))
            });
        }
        Outline {
            origin: self.origin,
            bounds: measure::bounds(spans.iter()),
            components: components(&mut curves, &self.partners),
            span_tree: box_tree(spans.iter().map(Span::hull_bounds).enumerate()),
            vertices: Vertices::new(&spans),
            curves,
            spans,
            repairs: self.repairs,
            gap: self.gap,
            noise: self.noise,
        }
    }
}

/// Follows the pairs of tips. Each component runs the way of its lowest-numbered curve.
pub(super) fn components(curves: &mut [Curve], partners: &[Option<Tip>]) -> Vec<Component> {
    let mut components = Vec::new();
    for lowest in 0..curves.len() {
        if !curves[lowest].is_kept() || curves[lowest].direction != 0.0 {
            continue;
        }
        // The tips by which a walk enters each curve, until it ends or comes round.
        let walk = |first: Tip| {
            std::iter::successors(Some(first), move |tip| {
                partners[tip.opposite().0].filter(|&next| next != first)
            })
        };
        let last_backward = walk(Tip::new(lowest, End::Finish)).last().map_or(Tip(0), Tip::opposite);
        let closed = partners[last_backward.0].is_some();
        let mut members = Vec::new();
        for entry in walk(if closed { Tip::new(lowest, End::Start) } else { last_backward }) {
            curves[entry.curve()].component = components.len();
            curves[entry.curve()].direction = -entry.end().sign();
            members.push(entry.curve());
        }
        components.push(Component { curves: members, closed, parent: None, depth: 0 });
    }
    components
}
