//! The Legendre moments of a simple pole, and of the logarithm that is its integral.

use pulp::Simd;

use crate::base::simd::{ComplexPack, Lanes, Pack};
use crate::quadrature::legendre;

/// C_k = ∫ P_k / (t − t₀) dt, for eight t₀ and one k after another.
///
/// They obey Legendre's recurrence, whose rounding errors grow at the rate of the Bernstein ellipse through t₀.
pub(super) struct Pole<S: Simd, const N: usize> {
    root: ComplexPack<S, N>,
    /// C_k and C_{k+1}.
    moments: [ComplexPack<S, N>; 2],
    /// ∫ log|t − t₀| dt
    pub log_integral: Pack<S, N>,
}

impl<S: Simd, const N: usize> Pole<S, N> {
    /// `from_ends` are t₀ + 1 and t₀ − 1, with all their digits. A pole that is `on_panel` gets principal values.
    #[inline(always)]
    pub fn new(
        lanes: Lanes<S, N>,
        root: ComplexPack<S, N>,
        from_ends: [ComplexPack<S, N>; 2],
        on_panel: bool,
    ) -> Self {
        let logs = [from_ends[0].norm_sqr().ln() * 0.5, from_ends[1].norm_sqr().ln() * 0.5];
        let turn = from_ends[1] * from_ends[0].conj();
        let angle = if on_panel {
            lanes.splat(0.0)
        } else {
            ComplexPack { re: turn.re + f64::MIN_POSITIVE, im: turn.im }.arg()
        };
        let ends = from_ends[0].re * logs[0] - from_ends[1].re * logs[1];
        let first = ComplexPack { re: logs[1] - logs[0], im: angle };
        Self {
            root,
            moments: [first, first.mul_add(root, lanes.splat_complex(2.0.into()))],
            log_integral: root.im.mul_add(angle, ends) - 2.0,
        }
    }

    /// Multiplies all its integrals by a factor.
    #[inline(always)]
    pub fn scale(self, factor: Pack<S, N>) -> Self {
        let moments = [self.moments[0].scale(factor), self.moments[1].scale(factor)];
        Self { moments, log_integral: self.log_integral * factor, ..self }
    }

    /// C_k. It must be called for k = 0, 1, … in turn.
    #[inline(always)]
    pub fn moment(&mut self, lanes: Lanes<S, N>, k: usize) -> ComplexPack<S, N> {
        let (a, b) = legendre::RECURRENCE[k + 1];
        let [own, next] = self.moments;
        self.moments = [next, next.mul_add(self.root.scale(lanes.splat(a)), own.scale(lanes.splat(-b)))];
        own
    }
}
