//! Finding where data have kinks inside a span, as those from a table have.
//!
//! The fit has done the search. It bisects toward a kink until rounding hides it, so the pieces' levels have a high peak
//! there. If the kink lies on a bisection, two pieces meet with different slopes.

use super::piecewise::{Piece, Piecewise};
use crate::geometry::{Geometry, Outline, SpanEnd};
use crate::quadrature::legendre::{self, Series};
use crate::spline::{Cell, End, Fraction};

/// The levels by which a peak rises on both sides. Smooth data have such a peak only at a narrow bump.
const PROMINENCE: u16 = 8;

/// Slopes differ if they do by this many times the rounding of the values, for each width of a piece.
const DISTINCT: f64 = 1e5;

/// Kinks closer than this share of a span to each other, or to its ends, are left to refinement.
const APART: f64 = 1e-6;

/// The geometry with a vertex at each kink of some functions, if they have any between its own.
pub(super) fn cut_at_kinks(geometry: &Geometry, functions: &[&Piecewise]) -> Option<Geometry> {
    let cuts = Vec::from_iter((0..geometry.outline().spans.len()).map(|span| kinks(functions, span)));
    cuts.iter().any(|cuts| !cuts.is_empty()).then(|| geometry.cut(&cuts))
}

/// The kinks of some functions in a span, by rising parameter.
fn kinks(functions: &[&Piecewise], span: usize) -> Vec<Fraction> {
    let mut all = Vec::new();
    for Piecewise { pieces, fidelity } in
        functions.iter().filter(|own| own.fidelity.wild.or(own.fidelity.rough).is_none())
    {
        let pieces = &pieces[span];
        all.extend(peaks(pieces).map(|index| pieces[index].0.at(0.0)));
        let is_bent = |pair: &&[Piece]| {
            let slopes = [slope(&pair[0], End::Finish), slope(&pair[1], End::Start)];
            (slopes[0] - slopes[1]).abs() * pair[0].0.width().min(pair[1].0.width())
                > DISTINCT * fidelity.rounding()
        };
        all.extend(pieces.windows(2).filter(is_bent).map(|pair| pair[1].0.end(End::Start)));
    }
    let place = |at: &Fraction| at.distance_from(End::Start);
    all.retain(|at| at.distance > APART);
    all.sort_by(|a, b| place(a).total_cmp(&place(b)));
    all.dedup_by(|next, kept| place(next) - place(kept) < APART);
    all
}

/// Whether a function has different slopes on the two sides of a vertex, where the curve runs straight on.
pub(crate) fn has_kink(function: &Piecewise, outline: &Outline, sides: [SpanEnd; 2]) -> bool {
    let outward = |(span, end): SpanEnd| {
        let pieces = &function.pieces[span];
        let piece = [pieces.first(), pieces.last()][end as usize]?;
        let speed = outline.spans[span].bezier.velocity(Cell::SPAN.end(end)).norm();
        Some([end.sign() * slope(piece, end) / speed, speed * piece.0.width()])
    };
    let [Some(own), Some(other)] = sides.map(outward) else { return false };
    (own[0] + other[0]).abs() * own[1].min(other[1]) > DISTINCT * function.fidelity.rounding()
}

/// The deepest piece of each peak.
fn peaks(pieces: &[Piece]) -> impl Iterator<Item = usize> {
    let level = |index: usize| pieces[index].0.level();
    // The lowest piece since the last peak, and the highest since that.
    let [mut valley, mut top] = [0; 2];
    (1..pieces.len()).filter_map(move |index| {
        let is_peak = level(top) >= PROMINENCE + level(valley).max(level(index));
        let peak = is_peak.then_some(top);
        if is_peak || level(index) < level(valley) {
            [valley, top] = [index; 2];
        } else if level(index) > level(top) {
            top = index;
        }
        peak
    })
}

/// For each unit of the span.
fn slope((cell, series): &Piece, end: End) -> f64 {
    let mut slope = Series::from_slice(series);
    legendre::differentiate(&mut slope);
    2.0 * legendre::evaluate(&slope, end.sign()) / cell.width()
}
