//! Where two spans cross or touch, away from their ends.
//!
//! Bisection finds the parts that come within a margin of each other. Each *zone* in which they stay that close is one
//! meeting: a crossing if the first span leaves it on the other side of the second, and otherwise a touch, at the place
//! where their tangents are parallel. A zone that reaches a shared vertex is a cusp or a sharp corner, where only a
//! crossing counts.

use super::contact::{Hull, chord, fan_apart, lie_apart};
use super::span::Span;
use crate::base::{Bounds, Complex, cross, dot};
use crate::spline::{Cell, End, Fraction};

/// An offset below this share of the margin may owe its sign to the drawing's digits.
const FAINT: f64 = 1e-7;

/// A point is still beside a span within this share of the margin from its end.
const BESIDE: f64 = 1e-3;

/// Tangents within this angle are parallel: drawings keep about ten digits.
const PARALLEL: f64 = 1e-9;

/// Each meeting, as its position on both spans.
pub(super) fn meetings(spans: [&Span; 2], margin: f64) -> Vec<[Fraction; 2]> {
    let pair = Pair { spans, margin };
    let mut zones: Vec<[f64; 2]> = Vec::new();
    let mut found = Vec::new();
    let mut pending = vec![[Cell::SPAN; 2]];
    while let Some(cells) = pending.pop() {
        let range = End::BOTH.map(|end| cells[0].end(end).distance_from(End::Start));
        if zones.iter().any(|zone| zone[0] <= range[0] && range[1] <= zone[1]) {
            continue;
        }
        let hulls = [0, 1].map(|k| spans[k].bezier.hull(cells[k]));
        if lie_apart(&hulls, margin) || pair.shared_ends(cells).is_some_and(|ends| fan_apart(&hulls, ends)) {
            continue;
        }
        let bent = [0, 1].map(|k| if cells[k].can_bisect() { unevenness(&hulls[k], spans[k]) } else { 0.0 });
        let worse = usize::from(bent[1] > bent[0]);
        if bent[worse] > 0.25 * margin {
            pending.extend(cells[worse].halves().map(|half| [[half, cells[1]], [cells[0], half]][worse]));
            continue;
        }
        let seed = pair.closest(&hulls).clamp(range[0], range[1]);
        if zones.iter().all(|zone| seed < zone[0] || zone[1] < seed) && pair.offset(seed).abs() <= margin {
            let zone = pair.zone(seed);
            found.extend(pair.meeting(zone));
            zones.push(zone);
        }
    }
    found
}

/// How far a part of a span may stray from its chord.
fn unevenness(hull: &Hull, span: &Span) -> f64 {
    let length = chord(hull).norm();
    let strays = |point: &Complex| {
        let along = (dot(point - hull[0], chord(hull)) / (length * length)).clamp(0.0, 1.0);
        (point - hull[0] - chord(hull) * along).norm()
    };
    match span.bezier.degree() {
        1 => 0.0,
        _ if length == 0.0 => Bounds::of(hull.iter().copied()).diagonal(),
        _ => hull.iter().map(strays).fold(0.0, f64::max),
    }
}

fn fraction(share: f64) -> Fraction {
    Fraction::between(share, 1.0 - share)
}

/// Two spans. A place on the first is given as its share of that span.
struct Pair<'a> {
    spans: [&'a Span; 2],
    margin: f64,
}

impl Pair<'_> {
    /// The ends at which two cells have a vertex in common.
    fn shared_ends(&self, cells: [Cell; 2]) -> Option<[End; 2]> {
        let mut pairs = End::BOTH.into_iter().flat_map(|a| End::BOTH.map(|b| [a, b]));
        pairs.find(|&[a, b]| {
            cells[0].touches(a)
                && cells[1].touches(b)
                && self.spans[0].bezier.anchor(a) == self.spans[1].bezier.anchor(b)
        })
    }

    /// The place where the chords of two parts cross, or else come closest.
    fn closest(&self, [own, other]: &[Hull; 2]) -> f64 {
        let [step, across] = [chord(own), chord(other)];
        let share = |point: Complex, from: Complex, step: Complex| {
            (dot(point - from, step) / step.norm_sqr()).clamp(0.0, 1.0)
        };
        let distance = |along: &f64| {
            let point = own[0] + step * along;
            (point - other[0] - across * share(point, other[0], across)).norm()
        };
        let crossing = (cross(other[0] - own[0], across) / cross(step, across)).clamp(0.0, 1.0);
        let places =
            [crossing, 0.0, 1.0, share(other[0], own[0], step), share(other[0] + across, own[0], step)];
        let best = places
            .into_iter()
            .filter(|along| along.is_finite())
            .min_by(|a, b| distance(a).total_cmp(&distance(b)));
        self.spans[0].nearest(own[0] + step * best.unwrap_or(0.0)).1.distance_from(End::Start)
    }

    /// The step from the nearest point of the second span, and the normals of both.
    fn across(&self, share: f64) -> (Complex, [Complex; 2]) {
        let (point, own) = self.spans[0].point_and_right_normal(fraction(share));
        let (foot, other) = self.spans[1].point_and_right_normal(self.spans[1].nearest(point.rounded()).1);
        (point - foot, [own, other])
    }

    /// The distance from the second span, which is positive on its right.
    fn offset(&self, share: f64) -> f64 {
        let (step, [_, normal]) = self.across(share);
        step.norm().copysign(dot(step, normal))
    }

    /// The places on both sides of a `seed` at which the spans have parted, or the first one ends.
    fn zone(&self, seed: f64) -> [f64; 2] {
        End::BOTH.map(|end| {
            let mut step = 2.0 * self.margin / self.spans[0].hull_bounds().diagonal();
            loop {
                let place = (seed + end.sign() * step).clamp(0.0, 1.0);
                if place == 0.0 || place == 1.0 || self.offset(place).abs() > self.margin {
                    return place;
                }
                step *= 2.0;
            }
        })
    }

    fn meeting(&self, zone: [f64; 2]) -> Option<[Fraction; 2]> {
        let [first, second] = self.spans;
        let is_vertex = End::BOTH.map(|own| {
            zone[own as usize] == f64::from(own as u8)
                && End::BOTH.into_iter().any(|end| first.bezier.anchor(own) == second.bezier.anchor(end))
        });
        let turn = |share: f64| {
            let (_, [own, other]) = self.across(share);
            cross(own, other)
        };
        let share = if is_vertex == [false; 2] {
            // A touch right at a knot may be just beyond it, as seen from either side.
            let knots =
                End::BOTH.map(|end| first.nearest(second.bezier.anchor(end)).1.distance_from(End::Start));
            let is_touch = |share: &f64| {
                (zone[0]..=zone[1]).contains(share)
                    && turn(*share).abs() < PARALLEL
                    && self.offset(*share).abs() <= self.margin
            };
            let at_knot = knots.into_iter().chain([0.0, 1.0]).find(is_touch);
            at_knot.or_else(|| root(|share| self.offset(share), zone)).or_else(|| root(turn, zone))?
        } else {
            // Healing may have pushed one side of a cusp through the other.
            let step = 2.0 * self.margin / first.size(Cell::SPAN);
            let inner = End::BOTH
                .map(|end| zone[end as usize] - end.sign() * step * f64::from(is_vertex[end as usize]));
            let is_clear = inner[0] < inner[1]
                && inner.iter().all(|&share| self.offset(share).abs() > FAINT * self.margin);
            root(|share| self.offset(share), inner).filter(|_| is_clear)?
        };
        let (distance, at) = second.nearest(first.bezier.point(fraction(share)).rounded());
        // Beyond an end of the second span the offset changes its sign too, but what happens there is its neighbour's affair.
        let (step, [_, normal]) = self.across(share);
        let is_beside = at.distance > 1e-12 || cross(step, normal).abs() <= BESIDE * self.margin;
        (distance <= self.margin && is_beside).then_some([fraction(share), at])
    }
}

/// A zero of a function that has opposite signs at two places, by the Illinois method.
fn root(function: impl Fn(f64) -> f64, mut places: [f64; 2]) -> Option<f64> {
    let mut values = places.map(&function);
    (values[0].signum() != values[1].signum()).then_some(())?;
    for _ in 0..100 {
        let next = places[1] - values[1] * (places[1] - places[0]) / (values[1] - values[0]);
        if !next.is_finite() || next == places[1] {
            break;
        }
        let value = function(next);
        if value.signum() == values[1].signum() {
            values[0] *= 0.5;
        } else {
            (places[0], values[0]) = (places[1], values[1]);
        }
        (places[1], values[1]) = (next, value);
    }
    Some(places[1])
}
