//! Singularity swapping: a panel's action on targets at any distance, at a constant cost.
//!
//! After af Klinteberg and Barnett (2021). With t₀ the root of y(t) = z, the panel's rational form gives
//! y(t) − z = (t − t₀) R(t) / W(t) for a polynomial R. The factor t − t₀ has exact Legendre moments, and
//! the rest is as smooth as the panel.

use std::f64::consts::PI;

use pulp::Simd;

use super::functions::Columns;
use super::panels::Targets;
use super::source::{Rule, Source};
use super::{Kernel, Panel};
use crate::base::Complex;
use crate::base::simd::{Block, ComplexPack, Lanes, Pack, vectorized};
use crate::quadrature::{Gauss, MAX_TERMS, legendre};

const MAX_NEWTON_STEPS: usize = 16;

/// Eight polynomials with complex coefficients, by rising power.
#[derive(Default)]
struct Polynomials(Vec<[Block; 2]>);

impl Polynomials {
    #[inline(always)]
    fn value_and_slope<S: Simd, const N: usize>(
        &self,
        lanes: Lanes<S, N>,
        t: ComplexPack<S, N>,
    ) -> [ComplexPack<S, N>; 2] {
        let [mut value, mut slope] = [lanes.splat_complex(Complex::ZERO); 2];
        for [re, im] in self.0.iter().rev() {
            slope = slope.mul_add(t, value);
            value = value.mul_add(t, lanes.load_complex(re, im));
        }
        [value, slope]
    }

    /// The value and the slope at a real point.
    #[inline(always)]
    fn at<S: Simd, const N: usize>(&self, lanes: Lanes<S, N>, t: f64) -> [ComplexPack<S, N>; 2] {
        let ([mut value, mut slope], t) = ([lanes.splat_complex(Complex::ZERO); 2], lanes.splat(t));
        for [re, im] in self.0.iter().rev() {
            slope = ComplexPack { re: slope.re.mul_add(t, value.re), im: slope.im.mul_add(t, value.im) };
            value = ComplexPack {
                re: value.re.mul_add(t, lanes.load(re)),
                im: value.im.mul_add(t, lanes.load(im)),
            };
        }
        [value, slope]
    }

    /// Divides by t − root, and drops the remainder.
    #[inline(always)]
    fn deflate<S: Simd, const N: usize>(&mut self, lanes: Lanes<S, N>, root: ComplexPack<S, N>) {
        let mut carried = lanes.splat_complex(Complex::ZERO);
        for term in self.0.iter_mut().rev() {
            let next = carried.mul_add(root, lanes.load_complex(&term[0], &term[1]));
            *term = [carried.re.block(), carried.im.block()];
            carried = next;
        }
        self.0.pop();
    }

    /// Becomes (N − zW) / a, where a is the panel's scale.
    #[inline(always)]
    fn set_offset_curve<S: Simd, const N: usize>(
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
}

#[derive(Default)]
pub(super) struct Swap {
    /// R / a.
    rest: Polynomials,
    quotient: Polynomials,
    /// The exact moments of each Legendre polynomial.
    moments: Vec<[Block; 2]>,
}

impl Panel {
    /// The coordinate of eight points, relative to the centre, under the Möbius map.
    #[inline(always)]
    pub(super) fn moebius_inverse<S: Simd, const N: usize>(
        &self,
        lanes: Lanes<S, N>,
        z: ComplexPack<S, N>,
    ) -> ComplexPack<S, N> {
        let scaled = z * lanes.splat_complex(self.moebius[0]);
        scaled * scaled.mul_add(lanes.splat_complex(self.moebius[1]), lanes.splat_complex(Complex::ONE)).inv()
    }

    #[inline(always)]
    fn denominator(&self, t: f64) -> f64 {
        self.segment.terms().iter().rev().fold(0.0, |value, term| value * t + term.weight)
    }
}

impl Source<'_> {
    /// Overwrites the lanes of `out` where `chosen` is 1.
    pub fn swap(&mut self, targets: &Targets, chosen: &Block, own: bool, out: &mut [Block]) {
        let (panel, columns, kernel, precision) = (self.panel, self.columns, self.kernel, self.precision);
        let (rule, swap, values, results) = self.swap_parts();
        swap.moments.resize(MAX_TERMS + 1, Default::default());
        vectorized!(precision.isa, |lanes| {
            let (zero, chosen) = (lanes.splat(0.0), lanes.load(chosen));
            // The other lanes aim at the centre, so that they cannot hold up Newton's method.
            let z = targets.relative_to(lanes, panel.disc.centre).scale(chosen);
            let root = swap.find_root(lanes, panel, z);

            // t₀ ± 1 from the targets' offsets to the ends, which keep their digits.
            let mut from_ends = [root; 2];
            for (end, t) in [-1.0, 1.0].into_iter().enumerate() {
                let offset = targets.relative_to(lanes, panel.ends[end]);
                let scale = lanes.splat_complex(panel.moebius[0] * panel.denominator(t));
                from_ends[end] = offset * scale * swap.rest.at(lanes, t)[0].inv();
            }
            let logs = [from_ends[0].norm_sqr().ln() * 0.5, from_ends[1].norm_sqr().ln() * 0.5];
            let turn = from_ends[1] * from_ends[0].conj();
            let angle =
                if own { zero } else { ComplexPack { re: turn.re + f64::MIN_POSITIVE, im: turn.im }.arg() };

            // C_k = ∫ P_k / (t − t₀) obeys Legendre's recurrence.
            let mut below = ComplexPack { re: logs[1] - logs[0], im: angle };
            let mut moment = below.mul_add(root, lanes.splat_complex(2.0.into()));
            swap.moments[0] = [below.re.block(), below.im.block()];
            for (stored, &(a, b)) in
                swap.moments[1..=columns.terms].iter_mut().zip(&legendre::RECURRENCE[1..])
            {
                *stored = [moment.re.block(), moment.im.block()];
                (below, moment) =
                    (moment, moment.mul_add(root.scale(lanes.splat(a)), below.scale(lanes.splat(-b))));
            }

            if kernel == Kernel::Gradient {
                swap.gradient(lanes, panel, columns, rule, root, results);
            } else {
                // ∫ P_k log|t − t₀| by parts, or Im C_k: in either case the second of each pair.
                if kernel == Kernel::Single {
                    let ends = from_ends[0].re * logs[0] - from_ends[1].re * logs[1];
                    swap.moments[0][1] = (root.im.mul_add(angle, ends) - 2.0).block();
                    for k in 1..columns.terms {
                        let difference =
                            lanes.load(&swap.moments[k - 1][0]) - lanes.load(&swap.moments[k + 1][0]);
                        swap.moments[k][1] = (difference * (1.0 / (2 * k + 1) as f64)).block();
                    }
                }
                swap.smooth_factor(lanes, panel, kernel, precision.length, &mut values[..rule.points]);
                let exact = swap.moments.iter().map(|moment| &moment[1]);
                combine(lanes, (panel, kernel), columns, exact, (rule, values), results);
            }
            for (out, result) in out.iter_mut().zip(results.iter()) {
                *out = zero.if_below(chosen, lanes.load(result), lanes.load(out)).block();
            }
        });
    }

    /// The action on eight targets on the panel's own continuation, at the real coordinates `roots`.
    /// `log_moments` stand for those of log|t − t₀|; the double layer has none there.
    pub fn swap_on_curve<'t>(
        &mut self,
        targets: &Targets,
        roots: &Block,
        log_moments: impl Iterator<Item = &'t Block> + Clone,
        out: &mut [Block],
    ) {
        let (panel, columns, kernel, precision) = (self.panel, self.columns, self.kernel, self.precision);
        let (rule, swap, values, _) = self.swap_parts();
        let exact = log_moments.take(if kernel == Kernel::Single { columns.terms } else { 0 });
        vectorized!(precision.isa, |lanes| {
            swap.rest.set_offset_curve(lanes, panel, targets.relative_to(lanes, panel.disc.centre));
            swap.rest.deflate(lanes, ComplexPack { re: lanes.load(roots), im: lanes.splat(0.0) });
            swap.smooth_factor(lanes, panel, kernel, precision.length, &mut values[..rule.points]);
            combine(lanes, (panel, kernel), columns, exact, (rule, values), out);
        });
    }
}

impl Swap {
    /// Finds t₀, and leaves R.
    #[inline(always)]
    fn find_root<S: Simd, const N: usize>(
        &mut self,
        lanes: Lanes<S, N>,
        panel: &Panel,
        z: ComplexPack<S, N>,
    ) -> ComplexPack<S, N> {
        let mut root = panel.moebius_inverse(lanes, z);
        self.rest.set_offset_curve(lanes, panel, z);
        for _ in 0..MAX_NEWTON_STEPS {
            let [value, slope] = self.rest.value_and_slope(lanes, root);
            let step = value * slope.inv();
            root = root - step;
            // What remains is about the square of the step, over the reach.
            if step.norm_sqr().sum() * panel.inverse_reach < 1e-17 {
                break;
            }
        }
        self.rest.deflate(lanes, root);
        root
    }

    /// At the nodes of a Gauss rule: log(|R / W| / L), or for the double layer Im(R′ / R).
    #[inline(always)]
    fn smooth_factor<S: Simd, const N: usize>(
        &self,
        lanes: Lanes<S, N>,
        panel: &Panel,
        kernel: Kernel,
        length: f64,
        values: &mut [Block],
    ) {
        let scale = (panel.moebius[0] * length).norm_sqr();
        for (&t, out) in Gauss::get(values.len()).nodes().iter().zip(values) {
            let [value, slope] = self.rest.at(lanes, t);
            let factor: Pack<S, N> = match kernel {
                Kernel::Single => {
                    (value.norm_sqr() * (1.0 / (scale * panel.denominator(t).powi(2)))).ln() * 0.5
                }
                _ => (slope * value.conj()).im / value.norm_sqr(),
            };
            *out = factor.block();
        }
    }

    /// 1 / (y − z) = c / (t − t₀) + Q / R, where c = W(t₀) / R(t₀) and W − cR = (t − t₀) Q.
    #[inline(always)]
    fn gradient<S: Simd, const N: usize>(
        &mut self,
        lanes: Lanes<S, N>,
        panel: &Panel,
        columns: Columns,
        rule: &Rule,
        root: ComplexPack<S, N>,
        out: &mut [Block],
    ) {
        self.quotient.0.clear();
        for term in panel.segment.terms() {
            self.quotient.0.push([lanes.splat(term.weight).block(), Block::default()]);
        }
        let residue =
            self.quotient.value_and_slope(lanes, root)[0] * self.rest.value_and_slope(lanes, root)[0].inv();
        for (term, [re, im]) in self.quotient.0.iter_mut().zip(&self.rest.0) {
            let difference = lanes.load_complex(&term[0], &term[1]) - residue * lanes.load_complex(re, im);
            *term = [difference.re.block(), difference.im.block()];
        }
        self.quotient.deflate(lanes, root);

        let mut sum = lanes.splat_complex(Complex::ZERO);
        for (([re, im], &a), &b) in self.moments.iter().zip(columns.column(0)).zip(columns.column(1)) {
            sum = lanes.load_complex(re, im).mul_add(lanes.splat_complex(Complex::new(a, b)), sum);
        }
        sum = sum * residue;
        for ((&t, &a), &b) in Gauss::get(rule.points).nodes().iter().zip(rule.weights(0)).zip(rule.weights(1))
        {
            let smooth = self.quotient.at(lanes, t)[0] * self.rest.at(lanes, t)[0].inv();
            sum = smooth.mul_add(lanes.splat_complex(Complex::new(a, b)), sum);
        }
        let gradient = (sum * lanes.splat_complex(panel.moebius[0] * (0.5 / PI))).conj();
        (out[0], out[1]) = (gradient.re.block(), gradient.im.block());
    }
}

/// For each column: its terms times the `exact` moments, plus the Gauss sum of the smooth factor.
#[inline(always)]
fn combine<'t, S: Simd, const N: usize>(
    lanes: Lanes<S, N>,
    (panel, kernel): (&Panel, Kernel),
    columns: Columns,
    exact: impl Iterator<Item = &'t Block> + Clone,
    (rule, smooth): (&Rule, &[Block]),
    out: &mut [Block],
) {
    let scale = 0.5 / PI * if kernel == Kernel::Single { -1.0 } else { panel.side };
    for (column, out) in out[..columns.count].iter_mut().enumerate() {
        let mut sum = lanes.splat(0.0);
        for (&term, moment) in columns.column(column).iter().zip(exact.clone()) {
            sum = lanes.load(moment).mul_add(lanes.splat(term), sum);
        }
        for (&weight, value) in rule.weights(column).iter().zip(smooth) {
            sum = lanes.load(value).mul_add(lanes.splat(weight), sum);
        }
        *out = (sum * scale).block();
    }
}
