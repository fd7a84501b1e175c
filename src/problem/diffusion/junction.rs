//! The exponent λ with which u leaves a vertex, as r^λ.
//!
//! In the own plane of each wedge of a fan, u = A cos θ and its conjugate flux is κA sin θ,
//! where θ advances by λ times the angle. Both are continuous across an interface. So θ at the fan's end rises with λ
//! (Prüfer), and bisection finds the first λ at which it meets the condition there.

use std::collections::HashMap;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::structure::Structure;
use crate::base::Complex;
use crate::geometry::SpanEnd;
use crate::problem::zoning::OUTWARD;

/// The range of exponents that is searched. A contrast of 1e120 has none below it.
const RANGE: [f64; 2] = [1e-61, 32.0];

/// What the materials at a vertex do to the solution on one span.
#[derive(Clone, Copy)]
pub(crate) struct Junction {
    pub exponent: f64,
    /// Whether several materials meet so that the later exponents are not multiples of the first.
    pub is_uneven: bool,
    /// Whether several materials meet at all.
    pub has_contrast: bool,
    /// Whether the kind of condition changes.
    pub is_mixed: bool,
}

/// A wedge's κ, and its angle in its own plane.
type Sector = [f64; 2];

/// For each end of each span.
pub(super) fn junctions(structure: &Structure) -> Vec<[Junction; 2]> {
    let outline = structure.outline();
    let mut all = vec![
        [Junction { exponent: RANGE[1], is_uneven: false, has_contrast: false, is_mixed: false };
            2];
        outline.spans.len()
    ];
    let mut known = HashMap::new();
    structure.for_fans(|ends, is_closed| {
        let sectors = Vec::from_iter(ends[..ends.len() - 1].iter().filter_map(|&end| sector(structure, end)));
        let sides = [ends[0], ends[ends.len() - 1]].map(|end| structure.of_span(end.0));
        let holds = sides.map(|role| role.is_conductor());
        let walls = (!is_closed).then_some(holds);
        let key = (Vec::from_iter(sectors.as_flattened().iter().map(|own| own.to_bits())), walls);
        let exponent = *known.entry(key).or_insert_with(|| exponent(&sectors, walls));
        let is_straight = walls.is_some() && (exponent - exponent.round()).abs() < 1e-9
            || sectors.iter().all(|own| (own[1] - PI).abs() < 1e-9);
        let has_contrast = sectors.iter().any(|own| own[0] != sectors[0][0]);
        for &(span, end) in ends {
            let own = &mut all[span][end as usize];
            own.exponent = own.exponent.min(exponent);
            own.is_uneven |= has_contrast && !is_straight;
            own.has_contrast |= has_contrast;
            own.is_mixed |= holds[0] != holds[1] || sides[0].spring(0).0 != sides[1].spring(0).0;
        }
    });
    all
}

/// The wedge anticlockwise from the end of a span, unless that is void.
fn sector(structure: &Structure, own @ (span, end): SpanEnd) -> Option<Sector> {
    let zone = structure.zone_after(own)?;
    let angle = structure.outline().wedge(own, OUTWARD[end as usize]).angle;
    let from = structure.outline().spans[span].bezier.departure(end);
    let turn = |direction: Complex| (zone.map.apply(direction) * direction.conj()).arg();
    Some([zone.conductivity, (angle + turn(from * Complex::cis(angle)) - turn(from)).max(0.0)])
}

/// θ after the last sector, in the first one's material, and the amplitude there.
fn advance(sectors: &[Sector], exponent: f64, start: f64) -> (f64, f64) {
    let next = sectors.iter().cycle().skip(1);
    sectors.iter().zip(next).fold((start, 1.0), |(phase, amplitude), (&[own, angle], next)| {
        let before = Complex::cis(phase + exponent * angle);
        let after = Complex::new(before.re, before.im * own / next[0]);
        (phase + exponent * angle + (after * before.conj()).arg(), amplitude * after.norm())
    })
}

/// `walls` says whether u is held at each end of the fan, unless that goes all the way round.
fn exponent(sectors: &[Sector], walls: Option<[bool; 2]>) -> f64 {
    let [start, turn] = walls.map_or([0.0, TAU], |[first, last]| {
        [FRAC_PI_2 * f64::from(first), if first == last { PI } else { FRAC_PI_2 }]
    });
    if sectors.iter().all(|own| own[0] == sectors[0][0]) {
        return (turn / sectors.iter().map(|own| own[1]).sum::<f64>()).min(RANGE[1]);
    }
    let is_past = |exponent: f64| {
        let (phase, amplitude) = advance(sectors, exponent, start);
        // Around a vertex, a solution comes back to itself once the trace of the transfer matrix is 2 again.
        let trace = || {
            let (other, its_amplitude) = advance(sectors, exponent, FRAC_PI_2);
            amplitude * phase.cos() + its_amplitude * other.sin()
        };
        phase - start >= turn || walls.is_none() && phase > PI && trace() >= 2.0
    };
    let bisect = |[low, high]: [f64; 2], _| match (low * high).sqrt() {
        middle if is_past(middle) => [low, middle],
        middle => [middle, high],
    };
    (0..44).fold(RANGE, bisect)[1]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_checkerboard_has_kelloggs_exponent() {
        for contrast in [2.0, 100.0, 1e6] {
            let sectors = [contrast, 1.0, contrast, 1.0].map(|k| [k, FRAC_PI_2]);
            let exact = 4.0 / PI * f64::atan(f64::sqrt(1.0 / contrast));
            assert!((exponent(&sectors, None) / exact - 1.0).abs() < 1e-7, "contrast {contrast}");
        }
    }

    /// The corner of a square inclusion has cos(πλ/2) = |k − 1| / 2(k + 1), and a right angle on a wall has no singularity.
    #[test]
    fn corners_of_two_materials_have_their_closed_forms() {
        let exact = 2.0 / PI * f64::acos(9.0 / 22.0);
        assert!((exponent(&[[10.0, FRAC_PI_2], [1.0, 3.0 * FRAC_PI_2]], None) - exact).abs() < 1e-9);
        for holds in [[true; 2], [false; 2]] {
            assert!((exponent(&[[10.0, FRAC_PI_2], [1.0, FRAC_PI_2]], Some(holds)) - 1.0).abs() < 1e-9);
        }
        let mixed = exponent(&[[9.0, FRAC_PI_2], [1.0, FRAC_PI_2]], Some([true, false]));
        assert!((mixed - 2.0 / PI * f64::atan(3.0)).abs() < 1e-9);
    }
}
