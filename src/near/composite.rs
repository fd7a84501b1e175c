//! Composite rules on a test panel, for the potential of a source that is close to it.
//!
//! They are graded toward the source's ends. Nothing else of it matters: the source does not cross the test panel, so
//! its potential there continues analytically through it. At an end that they share, the potential is a smooth
//! function plus another times d log d, in the distance d. There one Gauss rule in the fourth root of d takes the place
//! of all finer intervals.

use smallvec::SmallVec;

use crate::base::Complex;
use crate::base::simd::{Block, LANES};
use crate::panel::{Panel, axis, rate};
use crate::quadrature::{Gauss, MAX_POINTS};

/// An interval of the test panel is integrated once the source's ends are outside this Bernstein ellipse, whose
/// rate is 1.5. A smaller one would take longer rules, and a larger one more intervals.
const INTERVAL_AXIS: f64 = 1.6;

/// The interval at a shared end is at most this share of the way to the far end of either panel. In the fourth root
/// that leaves the first of the rates. A curve may be singular 0.6 of the way there, which leaves the second.
const SHARED_INTERVAL: f64 = 0.25;
const SHARED_RATES: [f64; 2] = [1.75, 1.35];

/// Each point is a distance from an end, which is −1 or 1.
#[derive(Default)]
pub(super) struct CompositeRule {
    ends: Vec<f64>,
    distances: Vec<f64>,
    weights: Vec<f64>,
}

/// A test panel and a source, with the degrees of their functions.
#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub panels: [&'a Panel; 2],
    pub degrees: [usize; 2],
    /// That of their centres.
    pub distance: f64,
}

impl CompositeRule {
    /// Becomes the rule for a pair, to so many `bits`.
    pub fn build(&mut self, pair: Pair, bits: f64) {
        let [test, source] = pair.panels;
        [&mut self.ends, &mut self.distances, &mut self.weights].into_iter().for_each(Vec::clear);
        let least_axis = test.axis_at(pair.distance - source.disc.radius);
        if least_axis >= 2.0 {
            self.add(-1.0, [0.0, 2.0], 0.5 * (pair.degrees[0] as f64 + bits / test.rate_at(least_axis)));
        } else {
            self.grade(pair, bits);
        }
        let last = self.ends.len() - 1;
        let padded = self.ends.len().next_multiple_of(LANES);
        self.ends.resize(padded, self.ends[last]);
        self.distances.resize(padded, self.distances[last]);
        self.weights.resize(padded, 0.0);
    }

    /// The ends, the distances and the weights.
    pub fn blocks(&self) -> [&[Block]; 3] {
        [&self.ends, &self.distances, &self.weights].map(|row| row.as_chunks().0)
    }

    /// Adds a Gauss rule in u, from 0 to 1. The `map` gives the distance from an end, and its derivative.
    fn add_mapped(&mut self, end: f64, points: f64, map: impl Fn(f64) -> (f64, f64)) {
        let rule = Gauss::get((points.ceil() as usize).clamp(1, MAX_POINTS));
        self.ends.resize(self.ends.len() + rule.len(), end);
        self.distances.extend(rule.nodes().iter().map(|t| map(0.5 + 0.5 * t).0));
        self.weights.extend(rule.points().map(|(t, weight)| 0.5 * weight * map(0.5 + 0.5 * t).1));
    }

    /// Adds a Gauss rule between two distances from an end.
    fn add(&mut self, end: f64, [near, far]: [f64; 2], points: f64) {
        self.add_mapped(end, points, |u| (near + (far - near) * u, far - near));
    }

    fn grade(&mut self, Pair { panels: [test, source], degrees, .. }: Pair, bits: f64) {
        let singular = source.ends.map(|end| test.preimage(end));
        let singular = test.pinch.map_or(singular, |pinch| singular.map(|x| pinch.nearest_image(x)));
        let degree = (degrees[0] + degrees[1] / 2) as f64;
        let is_curved = |panel: &Panel| panel.inverse_reach > 0.125;
        let fastest = if is_curved(source) { test.rate_at(axis(1.5)) } else { test.rate };
        // For a shared end, the longest interval there. A source of a higher power has roots of d in its potential.
        let shared = |end: f64| {
            let own = usize::from(end > 0.0);
            let other = source.ends.iter().position(|&other| other == test.ends[own])?;
            (source.power_at(other) <= test.power_at(own))
                .then(|| SHARED_INTERVAL * (singular[1 - other] - end).norm_sqr().sqrt().min(2.0))
        };
        let shared = [-1.0, 1.0].map(shared);
        let mut pending: SmallVec<[(f64, [f64; 2]); 16]> = SmallVec::from_slice(&[(-1.0, [0.0, 2.0])]);
        while let Some((end, [near, far])) = pending.pop() {
            let half = 0.5 * (far - near);
            // A short interval weighs little, and needs that many bits fewer.
            let bits = bits + half.log2();
            let degree = degree * (2.0 * half.sqrt()).min(1.0);
            let local = singular.map(|t| ((1.0 - t * end) - (near + half)) / half);
            let axes =
                local.map(|t: Complex| 0.5 * ((t - 1.0).norm_sqr().sqrt() + (t + 1.0).norm_sqr().sqrt()));
            let nearest = usize::from(axes[1] < axes[0]);
            if axes[nearest] >= INTERVAL_AXIS || bits < -2.0 {
                let rate = rate(axes[nearest].max(INTERVAL_AXIS)).min(fastest);
                self.add(end, [near, far], 0.5 * (degree + bits / rate));
            } else if near == 0.0 && shared[usize::from(end > 0.0)].is_some_and(|most| far <= 1.01 * most) {
                let rate = SHARED_RATES[usize::from(is_curved(test) || is_curved(source))];
                // With n points, the error for u⁷ log u is near 2^28 / n^16.
                let for_logarithm = ((bits + half.log2() + 30.0) / 16.0).exp2();
                let points = for_logarithm.max(0.5 * (degree + 3.0 + bits / rate));
                self.add_mapped(end, points, |u| (far * u.powi(4), 4.0 * far * u.powi(3)));
            } else if far == 2.0 && near == 0.0 {
                let cut = match shared {
                    [Some(_), None] => 2.0 * SHARED_INTERVAL,
                    [None, Some(_)] => 2.0 - 2.0 * SHARED_INTERVAL,
                    _ => 1.0,
                };
                pending.extend([(-1.0, [0.0, cut]), (1.0, [0.0, 2.0 - cut])]);
            } else {
                // At a quarter, a half or three quarters, whichever is toward the singularity.
                let cut = near + half * (1.0 + 0.5 * (1.5 * local[nearest].re).trunc().clamp(-1.0, 1.0));
                pending.extend([(end, [near, cut]), (end, [cut, far])]);
            }
        }
    }
}
