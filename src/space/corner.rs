//! Corner elements, whose functions are polynomials in a root of the distance from a vertex.

use crate::spline::{Cell, End};

/// Makes an element's functions polynomials in s = d^(1/`power`), where d is the parameter's distance from one `end` of
/// the span. The trace is such a polynomial, and so is the flux per unit of s. So r^λ becomes s^(λ·`power`).
///
/// A flux function is its polynomial, times the element's size, times the derivative of [`Self::coordinate`] in arc
/// length. It does not hold the curve's speed, which may vanish at the vertex.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Corner {
    pub end: End,
    pub power: u8,
}

impl Corner {
    /// The coordinate of an element, which is affine in s and runs from 0 at its side toward the vertex to 1, and the
    /// derivative of that. Both are at a `depth` from that side, in widths of the element's `cell`.
    pub fn coordinate(self, cell: Cell, depth: f64) -> (f64, f64) {
        let exponent = 1.0 / f64::from(self.power);
        if cell.touches(self.end) {
            let root = depth.powf(exponent);
            return (root, exponent * root / depth);
        }
        let gap = self.gap(cell);
        let growth = |depth: f64| (exponent * (depth / gap).ln_1p()).exp_m1();
        let [own, whole] = [depth, 1.0].map(growth);
        (own / whole, exponent * (1.0 + own) / (whole * (gap + depth)))
    }

    /// The inverse of [`Self::coordinate`].
    pub fn depth(self, cell: Cell, coordinate: f64) -> f64 {
        if cell.touches(self.end) {
            return coordinate.powi(self.power.into());
        }
        let power = f64::from(self.power);
        let gap = self.gap(cell);
        gap * (power * (coordinate * (gap.recip().ln_1p() / power).exp_m1()).ln_1p()).exp_m1()
    }

    /// How many cells like this one lie between it and the vertex.
    pub fn gap(self, cell: Cell) -> f64 {
        cell.end(self.end).distance_from(self.end) / cell.width()
    }
}
