//! B-splines on one element.
//!
//! There each is a polynomial, which is kept in Bernstein's basis. Those of degree d follow from those of degree d − 1
//! by Cox and de Boor's recurrence: the lower spline, over the length of its support [a, b], passes on (b − t) times
//! itself to one spline and (t − a) times itself to the next.

use std::ops::{Add, Mul};

/// One more than the highest degree of a basis function.
pub(crate) const MAX_ORDER: usize = 18;

/// The coefficients of a polynomial in some basis; those beyond its degree are zero.
pub(crate) type Polynomial = [f64; MAX_ORDER];

/// The Bernstein form of each of the p + 1 B-splines of degree p that live on the element [0, 1].
///
/// `before[k]` is the distance from 0 back to the k-th knot on the left, and `after[k]` that from 1 on
/// to the k-th on the right; both have p entries, and start with 0. Knots taken relative to the element
/// keep their digits however small it is. This is the Cox–de Boor recurrence on polynomials.
pub(crate) fn bezier_extraction(before: &[f64], after: &[f64], splines: &mut [Polynomial]) {
    splines[..=before.len()].fill([0.0; MAX_ORDER]);
    splines[0][0] = 1.0;
    for degree in 1..=before.len() {
        let step = 1.0 / degree as f64;
        for index in (0..degree).rev() {
            // The lower spline's support is [−left, 1 + right].
            let left = before[degree - 1 - index];
            let right = after[index];
            let scale = 1.0 / (left + 1.0 + right);
            let lower = std::mem::replace(&mut splines[index], [0.0; MAX_ORDER]);
            for (k, coefficient) in lower[..degree].iter().enumerate() {
                // Its term k times 1 − t, and times t, in the basis of one degree more.
                let at_start = coefficient * scale * (degree - k) as f64 * step;
                let at_finish = coefficient * scale * (k + 1) as f64 * step;
                splines[index][k] += at_start * (1.0 + right);
                splines[index][k + 1] += at_finish * right;
                splines[index + 1][k] += at_start * left;
                splines[index + 1][k + 1] += at_finish * (1.0 + left);
            }
        }
    }
}

/// The blossom of a spline's piece, by de Boor's algorithm. It overwrites the piece's p + 1 `points`;
/// `knots` are the 2p around the piece, and `argument(k)` gives the k-th of the p arguments.
pub(super) fn blossom<T>(points: &mut [T], knots: &[f64], argument: impl Fn(usize) -> f64) -> T
where
    T: Copy + Add<Output = T> + Mul<f64, Output = T>,
{
    let degree = points.len() - 1;
    for round in 0..degree {
        let at = argument(round);
        for index in 0..degree - round {
            let [low, high] = [knots[index + round], knots[index + degree]];
            let share = (at - low) / (high - low);
            let rest = (high - at) / (high - low);
            points[index] = points[index] * rest + points[index + 1] * share;
        }
    }
    points[0]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uniform_cubic_splines_have_their_textbook_bezier_points() {
        let mut splines = [[0.0; MAX_ORDER]; 4];
        bezier_extraction(&[0.0, 1.0, 2.0], &[0.0, 1.0, 2.0], &mut splines);
        let sixths = [[1., 0., 0., 0.], [4., 4., 2., 1.], [1., 2., 4., 4.], [0., 0., 0., 1.]];
        for (spline, expected) in splines.iter().zip(sixths) {
            assert!(spline.iter().zip(expected).all(|(value, sixth)| (6.0 * value - sixth).abs() < 1e-14));
        }
    }
}
