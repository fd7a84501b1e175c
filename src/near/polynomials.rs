//! Eight polynomials at a time, one for each target.

use pulp::Simd;

use crate::base::Complex;
use crate::base::simd::{Block, ComplexPack, Lanes, Pack};
use crate::panel::Panel;

/// Eight polynomials with complex coefficients, by rising power.
#[derive(Default)]
pub(super) struct Polynomials(pub Vec<[Block; 2]>);

impl Polynomials {
    #[inline(always)]
    pub fn value_and_slope<S: Simd, const N: usize>(
        &self,
        lanes: Lanes<S, N>,
        t: ComplexPack<S, N>,
    ) -> [ComplexPack<S, N>; 2] {
        self.divided(lanes, t, t)
    }

    /// The value and the slope at a real point.
    #[inline(always)]
    pub fn at<S: Simd, const N: usize>(&self, lanes: Lanes<S, N>, t: f64) -> [ComplexPack<S, N>; 2] {
        let [mut value, mut slope] = [lanes.splat_complex(Complex::ZERO); 2];
        let t = lanes.splat(t);
        for [re, im] in self.0.iter().rev() {
            slope = ComplexPack { re: slope.re.mul_add(t, value.re), im: slope.im.mul_add(t, value.im) };
            value = ComplexPack {
                re: value.re.mul_add(t, lanes.load(re)),
                im: value.im.mul_add(t, lanes.load(im)),
            };
        }
        [value, slope]
    }

    /// The value at x, and the divided difference between x and `other`.
    #[inline(always)]
    pub fn divided<S: Simd, const N: usize>(
        &self,
        lanes: Lanes<S, N>,
        x: ComplexPack<S, N>,
        other: ComplexPack<S, N>,
    ) -> [ComplexPack<S, N>; 2] {
        let [mut value, mut difference] = [lanes.splat_complex(Complex::ZERO); 2];
        for [re, im] in self.0.iter().rev() {
            difference = difference.mul_add(other, value);
            value = value.mul_add(x, lanes.load_complex(re, im));
        }
        [value, difference]
    }

    /// Divides by t − root, and drops the remainder.
    #[inline(always)]
    pub fn deflate<S: Simd, const N: usize>(&mut self, lanes: Lanes<S, N>, root: ComplexPack<S, N>) {
        let mut carried = lanes.splat_complex(Complex::ZERO);
        for term in self.0.iter_mut().rev() {
            let next = carried.mul_add(root, lanes.load_complex(&term[0], &term[1]));
            *term = [carried.re.block(), carried.im.block()];
            carried = next;
        }
        self.0.pop();
    }

    /// Becomes (N − zW) / a, with the a of [`Panel::moebius`], which keeps the terms near 1.
    #[inline(always)]
    pub fn set_offset_curve<S: Simd, const N: usize>(
        &mut self,
        lanes: Lanes<S, N>,
        panel: &Panel,
        z: ComplexPack<S, N>,
    ) {
        self.0.clear();
        let z = z * lanes.splat_complex(panel.moebius[0]);
        for term in panel.segment.terms() {
            let term =
                lanes.splat_complex(term.scaled * panel.moebius[0]) - z.scale(lanes.splat(term.weight));
            self.0.push([term.re.block(), term.im.block()]);
        }
    }

    /// Becomes a panel's W.
    #[inline(always)]
    pub fn set_denominator<S: Simd, const N: usize>(&mut self, lanes: Lanes<S, N>, panel: &Panel) {
        self.0.clear();
        for term in panel.segment.terms() {
            self.0.push([lanes.splat(term.weight).block(), Block::default()]);
        }
    }

    #[inline(always)]
    pub fn set_constant<S: Simd, const N: usize>(&mut self, lanes: Lanes<S, N>, constant: f64) {
        self.0.clear();
        self.0.push([lanes.splat(constant).block(), Block::default()]);
    }

    /// Multiplies by `constant` + `slope` t.
    #[inline(always)]
    pub fn multiply<S: Simd, const N: usize>(
        &mut self,
        lanes: Lanes<S, N>,
        constant: ComplexPack<S, N>,
        slope: Pack<S, N>,
    ) {
        self.0.push(Default::default());
        let mut lower = lanes.splat_complex(Complex::ZERO);
        for term in &mut self.0 {
            let own = lanes.load_complex(&term[0], &term[1]);
            let product = own.mul_add(constant, lower.scale(slope));
            *term = [product.re.block(), product.im.block()];
            lower = own;
        }
    }

    /// Adds a multiple of others, which are no longer.
    #[inline(always)]
    pub fn add_scaled<S: Simd, const N: usize>(
        &mut self,
        lanes: Lanes<S, N>,
        factor: ComplexPack<S, N>,
        others: &Self,
    ) {
        for (term, [re, im]) in self.0.iter_mut().zip(&others.0) {
            let sum = lanes.load_complex(re, im).mul_add(factor, lanes.load_complex(&term[0], &term[1]));
            *term = [sum.re.block(), sum.im.block()];
        }
    }
}
