//! A vector function on one panel. Its values are complex numbers, so a factor may turn them too.

use crate::base::Complex;
use crate::quadrature::legendre::{self, Series};

/// The series of x, and of y.
#[derive(Clone, Default)]
pub(crate) struct Vectors(pub [Series; 2]);

impl Vectors {
    /// A scalar function times one vector.
    pub fn along(series: &[f64], direction: Complex) -> Self {
        Self::default().plus(direction, &Self([series.into(), Series::new()]))
    }

    /// From two series of one length that follow each other.
    pub fn unpacked(both: &[f64]) -> Self {
        Self(<[_; 2]>::from(both.split_at(both.len() / 2)).map(Series::from_slice))
    }

    /// The series of some functions one after another, and the one length that they have there. It is not below `least`.
    pub(super) fn packed(functions: &[Self], least: usize) -> (Series, usize) {
        let all = functions.iter().flat_map(|own| &own.0);
        let terms = functions.iter().map(Self::terms).fold(least, usize::max);
        let mut packed = Series::from_elem(0.0, 2 * functions.len() * terms);
        all.enumerate().for_each(|(index, own)| packed[index * terms..][..own.len()].copy_from_slice(own));
        (packed, terms)
    }

    pub fn terms(&self) -> usize {
        self.0[0].len().max(self.0[1].len())
    }

    /// This function plus `factor` times another.
    pub fn plus(mut self, factor: Complex, other: &Self) -> Self {
        for (to, from, factor) in
            [(0, 0, factor.re), (1, 1, factor.re), (0, 1, -factor.im), (1, 0, factor.im)]
        {
            if factor != 0.0 {
                legendre::add_scaled(&mut self.0[to], factor, legendre::trimmed(&other.0[from], 0.0));
            }
        }
        self
    }

    pub fn times(&self, factor: impl Into<Complex>) -> Self {
        Self::default().plus(factor.into(), self)
    }

    pub fn conj(mut self) -> Self {
        self.0[1].iter_mut().for_each(|term| *term = -*term);
        self
    }

    /// The same linear map of each component.
    pub fn map(&self, map: impl Fn(&[f64]) -> Series) -> Self {
        Self(self.0.each_ref().map(|series| map(series)))
    }

    pub fn value(&self, t: f64) -> Complex {
        Complex::new(legendre::evaluate(&self.0[0], t), legendre::evaluate(&self.0[1], t))
    }

    /// The integral over t.
    pub fn integral(&self) -> Complex {
        Complex::new(legendre::inner(&self.0[0], &[1.0]), legendre::inner(&self.0[1], &[1.0]))
    }

    /// The integral over t of the dot product with another.
    pub fn inner(&self, other: &Self) -> f64 {
        self.tested(other.0.each_ref().map(|series| &series[..]))
    }

    /// The same, for one that is given by its components.
    pub fn tested(&self, [x, y]: [&[f64]; 2]) -> f64 {
        legendre::inner(&self.0[0], x) + legendre::inner(&self.0[1], y)
    }

    /// Its largest coefficient.
    pub fn largest(&self) -> f64 {
        legendre::largest(&self.0[0]).max(legendre::largest(&self.0[1]))
    }
}
