//! Cubic splines through given points.
//!
//! Take a point with the sides of lengths a and b before and after it, and their unit directions d and e. The spline's
//! second derivatives M there and at the two neighbours satisfy a M₋ + 2 (a + b) M + b M₊ = 6 (e − d). Gauss and
//! Seidel's sweeps solve this, whether it is periodic or not.

use super::Nurbs;
use crate::base::{Bounds, Complex, Result};

/// Each sweep at least halves the error of the strictly dominant system, so these reach rounding.
const SWEEPS: usize = 60;

/// The C² cubic through some points, with their chord lengths as its parameter. It is periodic if
/// `closed`; otherwise each end has the given tangent, or no curvature. There must be a point.
pub(crate) fn interpolate(points: &[Complex], closed: bool, tangents: [Option<Complex>; 2]) -> Result<Nurbs> {
    let pair = |z: Complex| [z.re, z.im];
    let mut points: Vec<Complex> = points.iter().chain(points.first().filter(|_| closed)).copied().collect();
    let rounding = 1e-13 * points.iter().map(|point| point.l1_norm()).fold(0.0, f64::max)
        + 1e-9 * Bounds::of(points.iter().copied()).diagonal();
    points.dedup_by(|a, b| (*a - *b).l1_norm() <= rounding);
    let sides = points.len() - 1;
    if sides == 0 {
        return Nurbs::line(pair(points[0]), pair(points[0]));
    }
    // The length and direction of the side before a point, or after it. Beyond an open end lies a side
    // of no length, along the tangent.
    let side = |point: usize, after: usize| -> (f64, Option<Complex>) {
        if !closed && point == sides * after {
            return (0.0, tangents[after].map(|tangent| tangent / tangent.norm()));
        }
        let first = (point + after + sides - 1) % sides;
        let chord = points[first + 1] - points[first];
        (chord.norm(), Some(chord / chord.norm()))
    };
    let count = if closed { sides } else { sides + 1 };
    let around: Vec<_> = (0..count).map(|point| [side(point, 0), side(point, 1)]).collect();
    // The second derivatives M. At an end without a tangent it stays zero.
    let mut bends = vec![Complex::ZERO; count];
    for point in (0..SWEEPS).flat_map(|_| 0..count) {
        if let [(before, Some(incoming)), (after, Some(outgoing))] = around[point] {
            let neighbours = before * bends[(point + count - 1) % count] + after * bends[(point + 1) % count];
            bends[point] = (6.0 * (outgoing - incoming) - neighbours) / (2.0 * (before + after));
        }
    }

    // A control point is the blossom at a knot and its two neighbours.
    let control = |point: usize| {
        let [(before, incoming), (after, outgoing)] = around[point];
        let bend = bends[point];
        let slope = match after > 0.0 {
            true => outgoing.unwrap_or_default() - after / 6.0 * (2.0 * bend + bends[(point + 1) % count]),
            false => incoming.unwrap_or_default() + before / 6.0 * (2.0 * bend + bends[point - 1]),
        };
        pair(points[point] + (after - before) / 3.0 * slope - before * after / 6.0 * bend)
    };
    let mut knots = vec![0.0];
    (0..sides).for_each(|point| knots.push(knots[point] + around[point][1].0));
    if closed {
        let controls: Vec<[f64; 2]> = (0..count).map(|index| control((index + count - 1) % count)).collect();
        return Nurbs::periodic(3, &controls, None, &knots);
    }
    let controls: Vec<[f64; 2]> =
        [pair(points[0])].into_iter().chain((0..count).map(control)).chain([pair(points[sides])]).collect();
    Nurbs::new(3, &controls, None, &[&[0.0; 3], &knots[..], &[knots[sides]; 3]].concat())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spline::End;

    #[test]
    fn the_spline_passes_through_its_points_and_leaves_along_its_tangent() {
        let points = [(0., 0.), (2., 0.5), (3., 3.), (0.5, 2.5), (-1., 1.)].map(|(x, y)| Complex::new(x, y));
        for closed in [false, true] {
            let curve = interpolate(&points, closed, [Some(Complex::new(0.0, -3.0)), None]).unwrap();
            let spans: Vec<_> = curve.spans(Complex::ZERO).collect();
            assert_eq!(
                (spans.len(), curve.seam_multiplicity()),
                if closed { (5, Some(1)) } else { (4, None) }
            );
            for (index, span) in spans.iter().enumerate() {
                assert!((span.bezier.anchor(End::Finish) - points[(index + 1) % 5]).norm() < 1e-14);
            }
            assert!(closed || (spans[0].bezier.departure(End::Start) + Complex::I).norm() < 1e-14);
        }
    }
}
