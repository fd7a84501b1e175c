//! Arithmetic with about 32 digits, for the few points that need it.
//!
//! A number is the unevaluated sum of two doubles. Each operation finds its own rounding error exactly, by Knuth's
//! sum or by a fused multiply-add, and carries it in the low part (Dekker).

use std::ops::{Add, Div, Mul, Sub};

use crate::base::two_sum;

#[derive(Clone, Copy)]
pub(super) struct DoubleDouble {
    pub high: f64,
    pub low: f64,
}

impl DoubleDouble {
    /// The same sum, with all that a double can hold in its high part. `high` must be the larger.
    fn normalised(high: f64, low: f64) -> Self {
        let sum = high + low;
        Self { high: sum, low: low - (sum - high) }
    }
}

impl From<f64> for DoubleDouble {
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

impl Add for DoubleDouble {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let (sum, lost) = two_sum(self.high, other.high);
        Self::normalised(sum, lost + self.low + other.low)
    }
}

impl Sub for DoubleDouble {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + Self { high: -other.high, low: -other.low }
    }
}

impl Mul<f64> for DoubleDouble {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        let product = self.high * factor;
        Self::normalised(product, self.high.mul_add(factor, -product) + self.low * factor)
    }
}

impl Div for DoubleDouble {
    type Output = Self;
    fn div(self, divisor: Self) -> Self {
        let quotient = self.high / divisor.high;
        Self::normalised(quotient, (self - divisor * quotient).high / divisor.high)
    }
}
