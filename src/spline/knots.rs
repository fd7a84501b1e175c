//! Checked knot vectors.
//!
//! A spline of degree p with n points has the knots t₀ ≤ … ≤ tₙ₊ₚ, and its domain runs from tₚ to tₙ.

use crate::base::{Result, copy_of, ensure};

/// The highest degree of a curve.
pub(crate) const MAX_CURVE_DEGREE: usize = 32;

/// Differences and small multiples of knots must not overflow.
const MAX_KNOT: f64 = 1e300;

/// Finite knots that never fall, enough for their degree, with a domain that is not empty.
#[derive(Clone, Debug)]
pub(crate) struct KnotVector {
    degree: usize,
    knots: Vec<f64>,
}

impl KnotVector {
    /// Takes n + p + 1 knots for n points of degree p, or n + p − 1 without the outer two, which no
    /// point of the curve depends on.
    pub fn new(degree: usize, points: usize, knots: &[f64]) -> Result<Self> {
        Self::check(degree, knots)?;
        ensure!(points > degree, Argument, "degree {degree} needs {} points, not {points}", degree + 1);
        let full = points + degree + 1;
        let given = knots.len();
        ensure!(
            given == full || given == full - 2,
            Argument,
            "{points} points of degree {degree} need {full} knots, or {} without the outer two, not {given}",
            full - 2
        );
        let mut knots = copy_of(knots)?;
        if given < full {
            knots.insert(0, knots[0]);
            knots.push(knots[given]);
        }
        ensure!(knots[degree] < knots[points], Argument, "the knots leave the curve no parameter range");
        Ok(Self { degree, knots })
    }

    /// Checks the degree, and that the knots are finite and never fall.
    pub fn check(degree: usize, knots: &[f64]) -> Result<()> {
        ensure!(degree >= 1, Argument, "a curve's degree must be at least 1");
        ensure!(degree <= MAX_CURVE_DEGREE, Limit, "degree is {degree}, and the limit is {MAX_CURVE_DEGREE}");
        for (index, &knot) in knots.iter().enumerate() {
            ensure!(knot.abs() <= MAX_KNOT, Argument, "knot {index} is {knot:e}, and must be finite");
            let before = knots[index.saturating_sub(1)];
            ensure!(knot >= before, Argument, "the knots fall: knot {index} is {knot}, after {before}");
        }
        Ok(())
    }

    pub fn degree(&self) -> usize {
        self.degree
    }

    pub fn values(&self) -> &[f64] {
        &self.knots
    }

    /// The index of the first knot of each span of the domain that is not empty.
    pub fn spans(&self) -> impl Iterator<Item = usize> {
        (self.degree..self.knots.len() - self.degree - 1).filter(|&i| self.knots[i] < self.knots[i + 1])
    }

    /// How often the knot with this index is repeated, itself included.
    pub fn multiplicity(&self, index: usize) -> usize {
        let knot = self.knots[index];
        self.knots.partition_point(|&k| k <= knot) - self.knots.partition_point(|&k| k < knot)
    }
}
