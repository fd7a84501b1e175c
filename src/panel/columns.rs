//! The functions on one panel as quadrature sees them: Legendre series, and how fast their terms fall.
//!
//! Against a kernel whose terms fall at some rate, term k of a function contributes its size times 2^(−rate·k).
//! That decides how many terms and Gauss points are needed.

use crate::quadrature::MAX_POINTS;

/// The bits of a double's fraction.
const FRACTION_BITS: f64 = 52.0;

/// `count` series of so many `terms`, one after another.
#[derive(Clone, Copy)]
pub(crate) struct Columns<'a> {
    pub coefficients: &'a [f64],
    pub terms: usize,
    pub count: usize,
    /// A bit for each that is known to be zero, as one component of a vector along an axis is.
    pub blank: u128,
    pub envelope: Envelope,
}

/// What is known of the size of the terms.
#[derive(Clone, Copy)]
pub(crate) enum Envelope {
    /// Polynomials of this degree, times a factor as smooth as the panel. All must be equally accurate.
    Degree(usize),
    /// The coefficients speak for themselves, and contributions below this size do not matter.
    Negligible(f64),
}

impl Columns<'_> {
    #[inline(always)]
    pub fn column(&self, index: usize) -> &[f64] {
        &self.coefficients[index * self.terms..][..self.terms]
    }

    /// Whether a column is not known to be zero.
    #[inline(always)]
    pub fn is_live(&self, index: usize) -> bool {
        self.blank >> index & 1 == 0
    }

    /// By how many bits the k-th term exceeds what is negligible, at most.
    #[inline(always)]
    fn excess(&self, k: usize, negligible: f64) -> f64 {
        let mut size = self.coefficients[k].abs();
        for column in 1..self.count {
            size += self.coefficients[column * self.terms + k].abs();
        }
        // The bits of a double, read as an integer, are its logarithm to within 0.09.
        (size.to_bits() as i64 - negligible.to_bits() as i64) as f64 / (1u64 << 52) as f64
    }

    /// The Gauss points, and the terms worth keeping, against a kernel whose terms fall at this rate.
    /// Term k meets the kernel's term k exactly, and is first aliased with its term 2·points − k.
    #[inline]
    pub fn order(&self, rate: f64, bits: f64) -> (usize, usize) {
        let (exactness, terms) = match self.envelope {
            Envelope::Degree(degree) => {
                let terms = self.terms.min((bits / rate) as usize + 1);
                (degree.min(terms - 1) as f64 + bits / rate, terms)
            }
            Envelope::Negligible(negligible) => {
                let mut exactness = 0.0;
                let mut terms = 0;
                let inverse = 1.0 / rate;
                for k in 0..self.terms {
                    let needed = self.excess(k, negligible) * inverse;
                    if needed > k as f64 {
                        terms = k + 1;
                        exactness = if k as f64 + needed > exactness { k as f64 + needed } else { exactness };
                    }
                }
                (exactness, terms)
            }
        };
        (((0.5 * exactness + 0.999) as usize).clamp(1, MAX_POINTS), terms)
    }

    /// The greatest rate ρ at which rounding errors that grow like 2^(ρk) in term k stay negligible.
    pub fn stable_rate(&self, bits: f64) -> f64 {
        match self.envelope {
            Envelope::Degree(degree) => (FRACTION_BITS - bits) / degree as f64,
            Envelope::Negligible(negligible) => (1..self.terms)
                .map(|k| (FRACTION_BITS - self.excess(k, negligible)) / k as f64)
                .fold(f64::MAX, f64::min),
        }
    }

    /// The degree that quadrature must allow for.
    pub fn degree(&self) -> usize {
        match self.envelope {
            Envelope::Degree(degree) => degree,
            Envelope::Negligible(_) => self.terms.saturating_sub(1),
        }
    }
}
