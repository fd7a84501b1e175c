//! What a vertex does to the solution, and the element that resolves it.
//!
//! Between straight sides with constant data the solution is a series in r^λ. Other data, curvature and Robin's
//! condition add r^k log r. Polynomials of order n approach r^μ like (μ/2n)^2μ in the energy norm, and a corner element
//! of power q turns μ into qμ. What is left is analytic, as far as the next vertex.

use std::f64::consts::{LN_2, PI, TAU};

use crate::geometry::{Outline, SpanEnd, Wedge};
use crate::problem::zoning::{OUTWARD, Zoning};
use crate::spline::Cell;

/// Higher powers crowd the rest of the solution into the element's far end, and gain nothing.
const MAX_POWER: u8 = 6;

/// The usual coefficient of r^k log r, relative to the solution on the element.
const LOGARITHM: f64 = 0.1;

/// On a smooth element as large as the features around it, the estimate at order n is about 2^−(1 + 1.6 n). These
/// figures and the next two are fitted to the known cases.
pub(super) const SMOOTH_RATE: f64 = 1.6;
pub(super) const HEAD_START: f64 = 1.0;

/// A corner element converges a little faster than Bernstein's bound.
pub(super) const BEYOND_BERNSTEIN: f64 = 1.12;

/// The bits by which the estimate exceeds the error of a singular term: on an ordinary element, and on a corner element.
const MARGINS: [f64; 2] = [3.5, 2.5];

/// One material has no exponent below this. Toward a junction that has, or a corner that would need far more than the highest
/// order, the first mesh is graded until the last of these will do.
const DEEP: f64 = 0.24;
const HOPELESS_ORDER: f64 = 48.0;
const DEEP_ORDER: f64 = 6.0;
pub(super) const MAX_DEPTH: u16 = Cell::MAX_LEVEL - 4;

/// The elements that a method can use.
#[derive(Clone, Copy)]
pub(super) struct Repertoire {
    pub has_corners: bool,
    pub max_degree: u8,
}

/// What a model makes of the vertex at one end of a span.
#[derive(Clone, Copy)]
pub(super) struct Vertex {
    /// λ, as its real part and its imaginary one.
    pub exponent: f64,
    pub oscillation: f64,
    /// The wider of those beside the span that have a field.
    pub wedge: Option<Wedge>,
    pub is_cusp: bool,
    /// Whether the solution is a series in r^λ alone.
    pub is_plain: bool,
    /// Whether the kind of condition changes, or the material.
    pub is_mixed: bool,
    /// Whether the curve runs straight on, and the values have a kink.
    pub is_kink: bool,
    /// Whether only one of two spans has an unknown flux.
    pub has_one_flux: bool,
    pub allows_corners: bool,
    /// Whether the solution runs on analytically into its mirror image.
    pub is_mirrored: bool,
}

impl Vertex {
    /// What the shape tells of a vertex among zones, as if nothing happened there.
    pub fn of_zones<Z>(zoning: &Zoning<Z>, own: SpanEnd) -> Self {
        let outline = zoning.outline();
        let wedges = OUTWARD.map(|side| outline.wedge(own, side));
        let beside = zoning.of_span(own.0).faces().map(|(face, _)| wedges[face]);
        Self {
            exponent: 1.0,
            oscillation: 0.0,
            wedge: beside.reduce(|a, b| if a.angle < b.angle { b } else { a }),
            is_cusp: !outline.vertices.is_tip(own)
                && wedges.iter().any(|wedge| wedge.angle.min(TAU - wedge.angle) < 1e-6),
            is_plain: false,
            is_mixed: false,
            is_kink: false,
            has_one_flux: false,
            allows_corners: true,
            is_mirrored: false,
        }
    }
}

/// The leading terms of the solution at one end of a span.
#[derive(Clone, Copy)]
pub(super) struct Singularity {
    /// As those of [`Vertex`].
    pub exponent: f64,
    oscillation: f64,
    /// k, and the coefficient of r^k log r.
    logarithm: [f64; 2],
    max_power: u8,
    /// Whether curve and data run on analytically, as between the arcs of one circle.
    pub is_seamless: bool,
}

/// The bits that an order gains on a corner element, if the next vertex is `distance` times its length away from its own.
/// They are the logarithm of Bernstein's ρ.
pub(super) fn corner_rate(power: u8, distance: f64) -> f64 {
    (BEYOND_BERNSTEIN * (2.0 * distance.powf(1.0 / f64::from(power)) - 1.0).acosh() / LN_2).min(SMOOTH_RATE)
}

/// The order that resolves what is analytic to so many bits.
pub(super) fn smooth_order(bits: f64, rate: f64) -> f64 {
    (bits - HEAD_START) / rate
}

impl Singularity {
    pub fn at(
        outline: &Outline,
        own: SpanEnd,
        vertex: Vertex,
        Repertoire { has_corners, .. }: Repertoire,
    ) -> Self {
        let (other, _) = outline.vertices.beyond(own).next().unwrap_or(own);
        let [span, next] = [own.0, other].map(|span| &outline.spans[span]);
        let Vertex {
            exponent,
            wedge,
            is_cusp,
            is_plain,
            is_mixed,
            is_kink,
            has_one_flux,
            allows_corners,
            ..
        } = vertex;
        let [angle, bends] = wedge.map_or([PI, 0.0], |wedge| [wedge.angle, wedge.bends.iter().sum()]);
        let degree = span.bezier.degree().max(next.bezier.degree());
        let curvature_step = 2.0 * bends.abs() * span.size(Cell::SPAN);
        let logarithm = if is_kink {
            [1.0, LOGARITHM]
        } else if outline.is_cut(own) {
            [2.0, LOGARITHM]
        } else if is_plain || outline.vertices.is_tip(own) {
            [2.0, 0.0]
        } else if is_mixed {
            [exponent.round().max(1.0), LOGARITHM]
        } else if (angle - PI).abs() + curvature_step > 1e-6 {
            [exponent.round().max(2.0), LOGARITHM * ((angle - PI).abs() + curvature_step).min(1.0)]
        } else {
            // A knot of a spline, or the joint of two arcs of one circle.
            [3.0, if degree > 2 { 0.1 * LOGARITHM } else { 0.0 }]
        };
        // A cusp's sides are too close near its vertex for a high power. Its inside needs none, and its outside only the
        // power 2, unless the condition changes there. The faces can then be told apart if only one has a flux.
        let most =
            if is_cusp { [1, 2 + 2 * u8::from(has_one_flux)][usize::from(angle > PI)] } else { MAX_POWER };
        let max_power = if has_corners && allows_corners { most } else { 1 };
        let is_seamless = vertex.is_mirrored
            || outline.vertices.at(own).len() == 2
                && span.curve == next.curve
                && (angle - PI).abs() < 1e-9
                && logarithm[1] == 0.0;
        Self { exponent, oscillation: vertex.oscillation, logarithm, max_power, is_seamless }
    }

    /// The same, for a vertex that has proved rougher than its shape tells: the data have a kink there.
    pub fn with_kink(self) -> Self {
        Self { logarithm: [self.logarithm[0].min(self.exponent.round().clamp(1.0, 2.0)), LOGARITHM], ..self }
    }

    pub fn has_corners(self) -> bool {
        self.max_power > 1
    }

    /// The order that resolves the singular terms to so many `bits`, on an element of this power.
    pub fn order(self, power: u8, bits: f64) -> f64 {
        let bits = bits + MARGINS[usize::from(power > 1)];
        let power = f64::from(power);
        let order = |exponent: f64, coefficient: f64| {
            (0.42 * exponent + 0.58) * ((bits + coefficient.log2()) / (2.0 * exponent)).exp2() - 0.5
        };
        // A whole power is a polynomial, up to the ten digits of a drawing's angles.
        let fraction =
            ((PI * power * self.exponent).sin().abs() / PI - 1e-9).max((power * self.oscillation).min(0.5));
        order(power * self.exponent.min(8.0), fraction)
            .max(order(power * self.logarithm[0], self.logarithm[1]))
    }

    /// The bisections toward a vertex that no corner element resolves alone. Each gains λ bits. Deep in a cusp the sides
    /// differ only by rounding, so there the estimate must ask for them.
    pub fn depth(self, bits: f64) -> u16 {
        let is_hopeless = (1..=self.max_power).rev().all(|power| self.order(power, bits) > HOPELESS_ORDER);
        if self.exponent >= DEEP && !(self.max_power == MAX_POWER && is_hopeless) {
            return 0;
        }
        let is_enough = |&levels: &u16| {
            let gain = self.exponent * f64::from(levels);
            gain >= 1.0 && self.order(self.max_power, bits - gain) <= DEEP_ORDER
        };
        (0..MAX_DEPTH).find(is_enough).unwrap_or(MAX_DEPTH)
    }

    /// The power with which an end takes the fewest unknowns. A corner element costs a bisection besides.
    pub fn power(self, bits: f64) -> u8 {
        let [plain, smooth] = [self.order(1, bits), smooth_order(bits, SMOOTH_RATE)];
        let cost = |power: u8| match power {
            1 => 0.6 * plain.max(smooth),
            _ => self.order(power, bits).max(smooth_order(bits, corner_rate(power, 2.0))).max(2.0),
        };
        // No corner element costs less than this.
        if cost(1) <= smooth.max(2.0) && plain < 14.0 {
            return 1;
        }
        let costs =
            (1..=self.max_power).filter(|&power| power > 1 || plain < 14.0).map(|power| (cost(power), power));
        costs.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(1, |best| best.1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pure(exponent: f64) -> Singularity {
        Singularity {
            exponent,
            logarithm: [2.0, 0.0],
            max_power: MAX_POWER,
            is_seamless: false,
            oscillation: 0.0,
        }
    }

    #[test]
    fn the_least_power_that_makes_the_exponent_whole_is_chosen() {
        assert_eq!([0.5, 2.0 / 3.0, 2.0].map(|exponent| pure(exponent).power(30.0)), [2, 3, 1]);
    }

    #[test]
    fn a_nearly_flat_vertex_is_a_corner_only_at_a_fine_tolerance() {
        assert!(pure(0.999).power(13.0) == 1 && pure(0.999).power(30.0) > 1);
    }
}
