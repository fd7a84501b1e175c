//! The shape of the plane between two spans that leave one vertex.
//!
//! Seen from the vertex, a span at the distance r lies at the polar angle θ₀ + k r^β + …, where β is 1 for an
//! ordinary curve, whose curvature is then 2k. So a wedge's opening is ω + Δk r^β. Where ω is zero the wedge is a
//! cusp, and only Δk tells it from a full turn.

use std::f64::consts::{PI, TAU};

use super::span::Span;
use crate::base::{cross, dot};
use crate::spline::{Bezier, End};

/// Control points within this angle of the tangent lie on it: drawings keep about ten digits.
const ALIGNED: f64 = 1e-9;

/// Spans whose tangents cross, but whose bends part them within this share of their size, form a cusp. It is twice
/// the radius within which the search for crossings lets joined spans be.
const HEALED_CUSP: f64 = 1e-4;

/// What lies anticlockwise from one span to another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wedge {
    /// ω. In a cusp it may lie just outside [0, 2π].
    pub angle: f64,
    /// β, or 1 between straight spans.
    pub power: f64,
    /// k of the first span, and of the second.
    pub bends: [f64; 2],
}

impl Wedge {
    /// All around a tip.
    pub const FULL: Self = Self { angle: TAU, power: 1.0, bends: [0.0; 2] };

    pub fn between(sides: [(&Span, End); 2]) -> Self {
        let [first, second] = sides.map(|(span, end)| span.bezier.departure(end));
        let leading = sides.map(|(span, end)| leading_bend(&span.bezier, end));
        let power = leading.iter().flatten().map(|bend| bend.0).reduce(f64::min).unwrap_or(1.0);
        let bends = leading.map(|bend| bend.filter(|bend| bend.0 == power).map_or(0.0, |bend| bend.1));
        let mut wedge = Self { angle: cross(first, second).atan2(dot(first, second)), power, bends };

        let size = sides.map(|(span, _)| span.hull_bounds().diagonal());
        let parting = wedge.spread() * (HEALED_CUSP * size[0].min(size[1])).powf(power);
        if wedge.angle + if wedge.angle.abs() < 0.5 * PI { parting } else { 0.0 } < 0.0 {
            wedge.angle += TAU;
        }
        wedge
    }

    /// Δk.
    pub fn spread(self) -> f64 {
        self.bends[1] - self.bends[0]
    }
}

/// β and k at an end of a span, unless it is straight.
///
/// If the first control point that leaves the end is the m-th, and the first that leaves the tangent is the n-th,
/// the span runs as a tᵐ along the tangent and as b tⁿ across it.
fn leading_bend(bezier: &Bezier, end: End) -> Option<(f64, f64)> {
    let polygon = bezier.polygon(end);
    let tangent = bezier.departure(end);
    let term = |index: usize| {
        let binomial: f64 = (0..index).map(|k| (bezier.degree() - k) as f64 / (k + 1) as f64).product();
        polygon[index].scaled * tangent.conj() * (binomial / polygon[0].weight)
    };
    let m = (1..polygon.len()).find(|&index| term(index).re != 0.0)?;
    let n = (m + 1..polygon.len()).find(|&index| term(index).im.abs() > ALIGNED * term(index).norm())?;
    let exponent = n as f64 / m as f64;
    Some((exponent - 1.0, term(n).im / term(m).re.powf(exponent)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Complex;
    use crate::spline::Nurbs;

    fn span(curve: Nurbs) -> Span {
        let knot_span = curve.spans(Complex::ZERO).next().unwrap();
        Span::new(knot_span.bezier, 0, knot_span.range, 0)
    }

    #[test]
    fn curvature_tells_a_cusp_from_a_full_turn() {
        let line = span(Nurbs::line([0.0, 0.0], [1.0, 0.0]).unwrap());
        let arc = span(Nurbs::arc([0.0, 2.0], 2.0, -0.5 * PI, 1.0).unwrap());
        let cusp = Wedge::between([(&line, End::Start), (&arc, End::Start)]);
        let around = Wedge::between([(&arc, End::Start), (&line, End::Start)]);
        assert!(cusp.angle.abs() < 1e-15 && (around.angle - TAU).abs() < 1e-15);
        assert!(cusp.power == 1.0 && (cusp.spread() - 0.25).abs() < 1e-15);
    }

    #[test]
    fn the_semicubical_parabola_bends_with_the_power_one_half() {
        let points = [[0.0, 0.0], [0.0, 0.0], [1.0 / 3.0, 0.0], [1.0, 1.0]];
        let curve = span(Nurbs::new(3, &points, None, &[0., 0., 0., 0., 1., 1., 1., 1.]).unwrap());
        let (power, bend) = leading_bend(&curve.bezier, End::Start).unwrap();
        assert!(power == 0.5 && (bend - 1.0).abs() < 1e-15);
    }
}
