//! A cell of a span as a function of its local coordinate, which may be complex.

use smallvec::{SmallVec, smallvec};

use super::bezier::Polygon;
use super::{Bezier, Cell, Fraction, Homogeneous};
use crate::base::simd::{ComplexPack, Lanes, Pack};
use crate::base::{Complex, dot};

/// y(t) = N(t) / W(t) for t in [−1, 1], relative to the point at t = 0, with N(0) = 0 and W(0) = 1.
#[derive(Clone, Debug)]
pub(crate) struct Segment {
    /// The coefficients of N and W, by rising power of t.
    terms: Polygon,
}

impl Segment {
    pub fn new(bezier: &Bezier, cell: Cell) -> Self {
        Self::around(bezier, cell.at(0.0), 0.5 * cell.width())
    }

    /// The part of a span that reaches a fraction of its parameter range to each side of a position.
    pub fn around(bezier: &Bezier, centre: Fraction, half_width: f64) -> Self {
        let mut terms = bezier.taylor(centre, half_width);
        let centre = terms[0].point();
        let scale = 1.0 / terms[0].weight;
        for term in &mut terms {
            *term = term.relative_to(centre) * scale;
        }
        terms[0] = Homogeneous { scaled: Complex::ZERO, weight: 1.0 };
        // Short cells of a high degree are of a low one, to rounding, and then much cheaper.
        let negligible = 1e-17 * terms[1].scaled.l1_norm();
        while let [_, _, .., last] = terms[..]
            && last.scaled.l1_norm() <= negligible
            && last.weight.abs() <= 1e-17
        {
            terms.pop();
        }
        Self { terms }
    }

    /// The straight segment with the given chord.
    pub fn straight(chord: Complex) -> Self {
        let terms = [(Complex::ZERO, 1.0), (0.5 * chord, 0.0)];
        Self { terms: terms.into_iter().map(|(scaled, weight)| Homogeneous { scaled, weight }).collect() }
    }

    pub fn terms(&self) -> &[Homogeneous] {
        &self.terms
    }

    /// y(t) and y′(t).
    pub fn evaluate(&self, t: f64) -> (Complex, Complex) {
        let mut value = Homogeneous::default();
        let mut slope = Homogeneous::default();
        for &term in self.terms.iter().rev() {
            slope = slope * t + value;
            value = value * t + term;
        }
        let inverse = 1.0 / value.weight;
        let point = value.scaled * inverse;
        (point, slope.relative_to(point).scaled * inverse)
    }

    /// y(t) − y(s), given `step` = t − s, to the relative accuracy of the step.
    pub fn chord(&self, s: f64, step: f64) -> Complex {
        let t = s + step;
        let [mut at_s, mut at_t, mut divided] = [Homogeneous::default(); 3];
        for &term in self.terms.iter().rev() {
            divided = divided * t + at_s;
            at_s = at_s * s + term;
            at_t = at_t * t + term;
        }
        divided.relative_to(at_s.point()).scaled * (step / at_t.weight)
    }

    /// (y(t) − y(s)) / (t − s) for eight pairs, which may be equal.
    #[inline(always)]
    pub fn quotient<S: pulp::Simd, const N: usize>(
        &self,
        lanes: Lanes<S, N>,
        s: Pack<S, N>,
        t: Pack<S, N>,
    ) -> ComplexPack<S, N> {
        let zero = lanes.splat(0.0);
        // Numerator and denominator at s, their divided differences, and the denominator at t.
        let mut at_s = [zero; 3];
        let mut divided = [zero; 3];
        let mut weight_at_t = zero;
        for term in self.terms.iter().rev() {
            let term = [term.scaled.re, term.scaled.im, term.weight];
            for k in 0..3 {
                divided[k] = divided[k].mul_add(t, at_s[k]);
                at_s[k] = at_s[k].mul_add(s, lanes.splat(term[k]));
            }
            weight_at_t = weight_at_t.mul_add(t, lanes.splat(term[2]));
        }
        let re = divided[0] * at_s[2] - at_s[0] * divided[2];
        let im = divided[1] * at_s[2] - at_s[1] * divided[2];
        ComplexPack { re, im }.scale(lanes.splat(1.0) / (weight_at_t * at_s[2]))
    }

    /// The coordinate of the point nearest to `target`. The segment must be flat.
    pub fn nearest(&self, target: Complex) -> f64 {
        let distance = |t: f64| (self.evaluate(t).0 - target).norm_sqr();
        let starts = [-1.0, -0.5, 0.0, 0.5, 1.0].map(|t| (t, distance(t)));
        let (mut t, _) =
            starts.into_iter().fold(starts[0], |best, next| if next.1 < best.1 { next } else { best });
        // The distance falls toward one neighbouring start. Newton's steps there, or bisection.
        let mut bracket = [(t - 0.5).max(-1.0), (t + 0.5).min(1.0)];
        let mut last_step = 1.0;
        for _ in 0..100 {
            let (point, tangent) = self.evaluate(t);
            let step = dot(target - point, tangent) / tangent.norm_sqr();
            bracket[usize::from(step < 0.0)] = t;
            if step.abs() <= 2e-16 || bracket[1] - bracket[0] <= 2e-16 {
                break;
            }
            let converging = step.abs() <= 0.5 * last_step && (bracket[0]..=bracket[1]).contains(&(t + step));
            t = if converging { t + step } else { 0.5 * (bracket[0] + bracket[1]) };
            last_step = step.abs();
        }
        t
    }

    /// The radius of the disc of complex t in which y has no pole and y′ no zero.
    ///
    /// It governs every quadrature on the segment: polynomial approximations of y, of the speed and of
    /// the chord's divided difference all converge at the rate that this radius sets.
    pub fn reach(&self) -> f64 {
        // y′ W² = N′W − NW′
        let mut tangent: SmallVec<[Complex; 8]> = smallvec![Complex::ZERO; 2 * self.terms.len() - 2];
        for (i, a) in self.terms.iter().enumerate().skip(1) {
            for (j, b) in self.terms.iter().enumerate() {
                tangent[i + j - 1] += a.scaled * (b.weight * (i as f64 - j as f64));
            }
        }
        let weights: SmallVec<[Complex; 8]> = self.terms.iter().map(|term| term.weight.into()).collect();
        smallest_root(&tangent).min(smallest_root(&weights))
    }
}

/// The modulus of a polynomial's smallest root, to about 10 %.
///
/// Newton's identities give the power sums s_k of the roots' reciprocals, and |s_k|^(1/k) tends to the
/// largest of those. Dividing by 2 makes a conjugate or double pair exact, as conics have.
fn smallest_root(polynomial: &[Complex]) -> f64 {
    let leading = polynomial[0].l1_norm();
    if leading == 0.0 {
        return 0.0;
    }
    let inverse = (polynomial[0] / leading).inv() / leading;
    let coefficient = |k: usize| polynomial.get(k).map_or(Complex::ZERO, |value| value * inverse);
    let mut sums: SmallVec<[Complex; 16]> = SmallVec::new();
    let mut largest = 0f64;
    for k in 1..=polynomial.len() + 6 {
        let earlier = (1..k.min(polynomial.len())).map(|j| coefficient(j) * sums[k - j - 1]);
        let sum = -(coefficient(k) * k as f64) - earlier.sum::<Complex>();
        if !sum.is_finite() {
            return 0.0;
        }
        if 0.25 * sum.norm_sqr() > largest.powi(2 * k as i32) {
            largest = (0.5 * sum.norm()).powf(1.0 / k as f64);
        }
        sums.push(sum);
    }
    1.0 / largest
}
