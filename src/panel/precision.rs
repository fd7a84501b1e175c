//! The accuracy of quadrature, and the rates of convergence by which it is met.
//!
//! A function that is analytic inside the Bernstein ellipse with foci ±1 and semi-major axis a has Legendre
//! terms that fall like ρ^−k, where ρ = a + √(a² − 1). Throughout, a is called the *axis* and log₂ ρ the *rate*.
//! So an error of 2^−bits takes bits / rate terms, or half as many Gauss points.

use crate::base::simd::Isa;

/// The terms of a far field's expansion: a whole number of packs, and enough for full accuracy at a
/// [`Precision::separation`] near 2.4.
pub(crate) const EXPANSION_TERMS: usize = 32;

/// What all quadrature on one set of panels shares.
#[derive(Clone, Copy)]
pub(crate) struct Precision {
    pub isa: Isa,
    /// Each series is cut where its terms have fallen by this many powers of two.
    pub bits: f64,
    /// At least twice the diameter. A logarithmic kernel vanishes at this distance, which makes V definite.
    pub length: f64,
}

impl Precision {
    /// For errors of `accuracy`, relative to the size of the functions.
    pub fn new(isa: Isa, accuracy: f64, length: f64) -> Self {
        // The constants of the error bounds, near 1/16, supply the other four bits.
        Self { isa, bits: -accuracy.log2() - 4.0, length }
    }

    /// What it was made for.
    pub fn accuracy(self) -> f64 {
        (-self.bits - 4.0).exp2()
    }

    /// Two discs interact by far fields if each one's centre is this many of its radii from the other's rim.
    /// Every kernel's far field must be accurate there.
    pub fn separation(self) -> f64 {
        // Term k falls like separation^−k. It also has the factor 1 / 2πk, which is worth seven bits. The floor is
        // the separation of the fast solver, which needs the blocks of all leaves that are closer.
        ((self.bits - 7.0) / EXPANSION_TERMS as f64).exp2().max(1.8)
    }
}

/// The bits gained with each degree, if the nearest singularity is on the ellipse with this axis. From 60 on,
/// one term is exact to rounding.
pub(crate) fn rate(axis: f64) -> f64 {
    if axis > 1e18 { 60.0 } else { (axis + (axis * axis - 1.0).max(0.0).sqrt()).log2() }
}

/// The inverse of [`rate`].
pub(crate) fn axis(rate: f64) -> f64 {
    let rho = rate.exp2();
    0.5 * (rho + 1.0 / rho)
}
