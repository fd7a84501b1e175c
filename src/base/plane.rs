//! Points of the plane, as complex numbers, and rectangles around them.
//!
//! A mesh may be graded toward a corner far below the spacing of doubles there. Kernels need only differences of
//! points, so an [`Anchored`] point keeps the corner and the small step from it apart until it is subtracted.

use std::fmt;
use std::ops::{Add, Sub};

/// A vector of the plane, as x + iy.
pub(crate) type Complex = num_complex::Complex64;

pub(crate) fn dot(a: Complex, b: Complex) -> f64 {
    a.re * b.re + a.im * b.im
}

/// Positive if `b` points to the left of `a`.
pub(crate) fn cross(a: Complex, b: Complex) -> f64 {
    a.re * b.im - a.im * b.re
}

/// The rounded sum and what the rounding lost (Knuth).
#[inline(always)]
pub(crate) fn two_sum<T: Copy + Add<Output = T> + Sub<Output = T>>(a: T, b: T) -> (T, T) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}

/// A point held as an unevaluated sum, so that points 1e-40 apart still have an accurate difference.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Anchored {
    pub anchor: Complex,
    pub offset: Complex,
}

impl Anchored {
    pub fn at(anchor: Complex) -> Self {
        Self { anchor, offset: Complex::ZERO }
    }

    /// The nearest point that two doubles can hold.
    pub fn rounded(self) -> Complex {
        self.anchor + self.offset
    }
}

impl Add<Complex> for Anchored {
    type Output = Self;

    /// Moves the point and loses none of its digits: the anchor takes all that it can hold.
    fn add(self, step: Complex) -> Self {
        let (sum, lost) = two_sum(self.anchor, step);
        let (anchor, offset) = two_sum(sum, self.offset + lost);
        Self { anchor, offset }
    }
}

impl Sub for Anchored {
    type Output = Complex;

    #[inline(always)]
    fn sub(self, other: Self) -> Complex {
        (self.anchor - other.anchor) + (self.offset - other.offset)
    }
}

/// A rectangle with sides along the axes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub low: Complex,
    pub high: Complex,
}

impl Bounds {
    /// Holds no point, and changes nothing that it is joined to.
    pub const EMPTY: Self = Self {
        low: Complex::new(f64::INFINITY, f64::INFINITY),
        high: Complex::new(f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    /// The smallest that holds the points.
    pub fn of(points: impl IntoIterator<Item = Complex>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.join(Self { low: point, high: point }))
    }

    /// The smallest that holds a disc.
    pub fn around(centre: Complex, radius: f64) -> Self {
        Self { low: centre, high: centre }.widened(radius)
    }

    /// The smallest that holds both.
    #[inline]
    pub fn join(self, other: Self) -> Self {
        // One instruction each, where `f64::min` takes several.
        let least = |a: f64, b: f64| if b < a { b } else { a };
        let most = |a: f64, b: f64| if b > a { b } else { a };
        Self {
            low: Complex::new(least(self.low.re, other.low.re), least(self.low.im, other.low.im)),
            high: Complex::new(most(self.high.re, other.high.re), most(self.high.im, other.high.im)),
        }
    }

    pub fn widened(self, margin: f64) -> Self {
        let margin = Complex::new(margin, margin);
        Self { low: self.low - margin, high: self.high + margin }
    }

    pub fn contains(self, point: Complex) -> bool {
        (self.low.re..=self.high.re).contains(&point.re) && (self.low.im..=self.high.im).contains(&point.im)
    }

    pub fn centre(self) -> Complex {
        0.5 * (self.low + self.high)
    }

    /// Width + i height.
    pub fn size(self) -> Complex {
        self.high - self.low
    }

    pub fn diagonal(self) -> f64 {
        self.size().norm()
    }

    /// The same rectangle, for a search tree.
    pub fn envelope(self) -> rstar::AABB<[f64; 2]> {
        rstar::AABB::from_corners([self.low.re, self.low.im], [self.high.re, self.high.im])
    }
}

/// A point as messages show it: to ten digits.
pub(crate) struct Place(pub Complex);

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        // Adding zero drops the sign of −0.
        let short = |x: f64| format!("{x:.9e}").parse().unwrap_or(x) + 0.0;
        write!(formatter, "({:?}, {:?})", short(self.0.re), short(self.0.im))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tiny_step_from_a_distant_point_keeps_its_digits() {
        let corner = Anchored::at(Complex::new(1e6, -3.0));
        let step = Complex::new(1.234e-40, 5e-13);
        assert_eq!((corner + step) - corner, step);
    }
}
