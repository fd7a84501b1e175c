//! The coordinate of the panel that a corner element has at its vertex.
//!
//! With σ = (1 ∓ t) / 2 running from the vertex, the cell's linear coordinate is x = ±(1 − 2σ^q). The element's
//! functions are then polynomials in t. The curve is still handled in x, where it has no zero of its speed.
//!
//! A singularity at x₀ has q images in t. Of all x₀ on one Bernstein ellipse, that beyond the far end has the nearest.

use pulp::Simd;

use super::precision::{axis, rate};
use crate::base::Complex;
use crate::base::simd::{Lanes, Pack};
use crate::quadrature::legendre;
use crate::spline::End;

/// The map from t to x, for a vertex at one `end` and the `power` q.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Pinch {
    pub end: End,
    pub power: u8,
}

impl Pinch {
    /// x and dx/dt.
    #[inline(always)]
    pub fn linear(self, t: f64) -> (f64, f64) {
        let sigma = 0.5 - 0.5 * self.end.sign() * t;
        let lower = (1..self.power).fold(1.0, |product, _| product * sigma);
        (self.end.sign() * (1.0 - 2.0 * lower * sigma), f64::from(self.power) * lower)
    }

    /// The same at eight coordinates.
    #[inline(always)]
    pub fn linear_pack<S: Simd, const N: usize>(self, t: Pack<S, N>) -> (Pack<S, N>, Pack<S, N>) {
        let sigma = t * (-0.5 * self.end.sign()) + 0.5;
        let mut lower = sigma;
        for _ in 2..self.power {
            lower = lower * sigma;
        }
        ((lower * sigma * -2.0 + 1.0) * self.end.sign(), lower * f64::from(self.power))
    }

    /// Turns a distance in t from an end, which is −1 or 1, into that in x. It keeps its relative accuracy.
    pub fn linear_distance(self, end: f64, distance: f64) -> f64 {
        let half = 0.5 * distance;
        let (ratio, term) = if end == self.end.sign() { (half, 0.0) } else { (1.0 - half, 1.0) };
        distance * (1..self.power).fold(1.0, |sum, _| sum * ratio + term)
    }

    /// The same for eight distances.
    #[inline(always)]
    pub fn linear_distances<S: Simd, const N: usize>(
        self,
        lanes: Lanes<S, N>,
        ends: Pack<S, N>,
        distances: Pack<S, N>,
    ) -> Pack<S, N> {
        let zero = lanes.splat(0.0);
        let half = distances * 0.5;
        let toward = ends * self.end.sign();
        let ratio = zero.if_below(toward, half, -half + 1.0);
        let term = zero.if_below(toward, zero, lanes.splat(1.0));
        let mut sum = lanes.splat(1.0);
        for _ in 1..self.power {
            sum = sum.mul_add(ratio, term);
        }
        distances * sum
    }

    /// The inverse of [`Self::linear_distance`].
    pub fn distance(self, end: f64, linear: f64) -> f64 {
        let exponent = 1.0 / f64::from(self.power);
        match end == self.end.sign() {
            true => 2.0 * (0.5 * linear).powf(exponent),
            false => -2.0 * (exponent * (-0.5 * linear).ln_1p()).exp_m1(),
        }
    }

    /// The image of a complex x that is nearest to the panel.
    pub fn nearest_image(self, x: Complex) -> Complex {
        let sigma = (0.5 - 0.5 * self.end.sign() * x).powf(1.0 / f64::from(self.power));
        self.end.sign() * (1.0 - 2.0 * sigma)
    }

    /// The axis of the ellipse in t that holds no image of what lies outside an ellipse in x.
    pub fn axis(self, linear: f64) -> f64 {
        2.0 * (0.5 + 0.5 * linear).powf(1.0 / f64::from(self.power)) - 1.0
    }

    /// The terms in t that resolve a series in x to rounding, beside its largest term after the first.
    pub fn composed_terms(self, series: &[f64]) -> usize {
        /// A transform of some dozens of terms has no more than these.
        const BITS: f64 = 48.0;
        let negligible = legendre::largest(series.get(1..).unwrap_or_default()) * (-BITS).exp2();
        let series = legendre::trimmed(series, negligible);
        // Bernstein's bound on an ellipse in t, where each term grows at the rate of the ellipse in x.
        let bound = |own: f64| {
            let growth = rate(self.linear_axis(axis(own)));
            let bits = |(k, term): (usize, &f64)| (term.abs() / negligible).log2() + k as f64 * growth;
            (series.iter().enumerate().skip(1).map(bits).fold(0.0, f64::max) / own) as usize + 1
        };
        let exact = series.len().saturating_sub(1) * usize::from(self.power);
        [0.7, 1.0, 1.4, 2.0, 3.0, 4.5].into_iter().map(bound).fold(exact, usize::min) + 1
    }

    /// The inverse of [`Self::axis`].
    pub fn linear_axis(self, axis: f64) -> f64 {
        2.0 * (0.5 + 0.5 * axis).powi(self.power.into()) - 1.0
    }
}
