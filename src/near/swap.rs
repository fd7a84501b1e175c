//! Singularity swapping: a panel's action on targets at any distance, at a constant cost.
//!
//! After af Klinteberg and Barnett (2021). With t₀ the root of y(t) = z, the panel's rational form gives
//! y(t) − z = (t − t₀) R(t) / W(t) for a polynomial R. The factor t − t₀ has exact Legendre moments, and
//! the rest is as smooth as the panel.
//!
//! This file finds t₀ and R, and has the integrals of the singular factors. A kernel says which of them it needs,
//! and what its smooth rest is. On a pinched panel the root and R are found in x, and [`Images`] takes them to t.

use pulp::Simd;

use super::images::Images;
use super::poles::Pole;
use super::polynomials::Polynomials;
use super::sums::SourceRule;
use crate::base::Complex;
use crate::base::simd::{Block, ComplexPack, Isa, Lanes, Pack, vectorized};
use crate::panel::{Columns, Panel, Precision, Targets};
use crate::quadrature::{Gauss, MAX_TERMS};

/// A guard only: from the Möbius map's guess, Newton's method converges in a few steps.
const MAX_NEWTON_STEPS: usize = 16;

/// Where eight targets lie, as seen from a panel.
#[derive(Default)]
pub(crate) struct Roots {
    /// t₀
    pub(super) root: [Block; 2],
    /// t₀ + 1 and t₀ − 1, with all their digits.
    pub(super) from_ends: [[Block; 2]; 2],
    /// Whether the targets lie on the panel's own curve, so that t₀ is real.
    pub(super) is_real: bool,
    /// R / a
    pub(super) rest: Polynomials,
    /// ∫ P_k / (t − t₀) dt, for each k.
    pub(super) cauchy_moments: Vec<[Block; 2]>,
    /// ∫ log|t − t₀| dt
    log_integral: Block,
    /// Room for one more, such as the Q of [`Swap::cauchy`].
    pub(super) quotient: Polynomials,
    /// On a pinched panel. The integrals above are then sums over the near images.
    pub(super) images: Images,
}

impl Roots {
    /// Finds those of the targets where `chosen` is 1, and the moments for so many `terms`. Targets that lie on
    /// this very panel are its `own`, and get principal values.
    pub fn find(
        &mut self,
        isa: Isa,
        panel: &Panel,
        targets: &Targets,
        chosen: &Block,
        own: bool,
        terms: usize,
    ) {
        self.cauchy_moments.resize(MAX_TERMS + 1, Default::default());
        vectorized!(isa, |lanes| {
            // The other lanes aim at the centre, so that they cannot hold up Newton's method.
            let z = targets.relative_to(lanes, panel.disc.centre).scale(lanes.load(chosen));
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
            self.root = [root.re.block(), root.im.block()];

            // t₀ ± 1 from the targets' offsets to the ends, which keep their digits.
            let mut from_ends = [root; 2];
            for (end, t) in [-1.0, 1.0].into_iter().enumerate() {
                let offset = targets.relative_to(lanes, panel.ends[end]);
                let scale = lanes.splat_complex(panel.moebius[0] * panel.denominator(t));
                from_ends[end] = offset * scale * self.rest.at(lanes, t)[0].inv();
            }
            (self.from_ends, self.is_real) = ([from_ends[0].blocks(), from_ends[1].blocks()], own);
            let moments = &mut self.cauchy_moments[..=terms];
            if let Some(pinch) = panel.pinch {
                self.log_integral = self.images.find(lanes, pinch, from_ends, own, moments);
                return;
            }
            let mut pole = Pole::new(lanes, root, from_ends, own);
            self.log_integral = pole.log_integral.block();
            for (k, stored) in moments.iter_mut().enumerate() {
                let moment = pole.moment(lanes, k);
                *stored = [moment.re.block(), moment.im.block()];
            }
        });
    }

    /// ∫ P_k log|t − t₀| dt, by parts, since (2k + 1) P_k is the derivative of P_{k+1} − P_{k−1}.
    #[inline(always)]
    pub(super) fn log_moment<S: Simd, const N: usize>(&self, lanes: Lanes<S, N>, k: usize) -> Pack<S, N> {
        let Some(below) = k.checked_sub(1) else { return lanes.load(&self.log_integral) };
        (lanes.load(&self.cauchy_moments[below][0]) - lanes.load(&self.cauchy_moments[k + 1][0]))
            * (1.0 / (2 * k + 1) as f64)
    }

    /// Takes targets on the panel's own continuation, at the real coordinates x in `roots`. It finds no moments.
    pub fn set_on_curve(&mut self, isa: Isa, panel: &Panel, targets: &Targets, roots: &Block) {
        vectorized!(isa, |lanes| {
            self.rest.set_offset_curve(lanes, panel, targets.relative_to(lanes, panel.disc.centre));
            self.rest.deflate(lanes, ComplexPack { re: lanes.load(roots), im: lanes.splat(0.0) });
            self.images.clear(lanes, 1.0);
            self.is_real = true;
        });
    }
}

/// A source and the roots of eight targets: the integrals that a kernel puts together.
pub(crate) struct Swap<'a> {
    pub panel: &'a Panel,
    pub precision: Precision,
    pub columns: Columns<'a>,
    /// The rule for factors that are as smooth as the panel.
    pub rule: &'a SourceRule,
    pub roots: &'a mut Roots,
    /// Room for a block at each node, or for each term.
    pub values: &'a mut [Block],
    /// After [`Roots::set_on_curve`], what stands for the moments of log|t − t₀|: a table, and its stride.
    pub tabulated: Option<(&'a [Block], usize)>,
}

impl Swap<'_> {
    /// Sets `out` to ∫ f log|t − t₀| dt, for each function f.
    #[inline(always)]
    pub fn logarithm<S: Simd, const N: usize>(&mut self, lanes: Lanes<S, N>, out: &mut [Block]) {
        if let Some((table, stride)) = self.tabulated {
            return combine(lanes, self.columns, table.iter().step_by(stride), out);
        }
        for k in 0..self.columns.terms {
            self.values[k] = self.roots.log_moment(lanes, k).block();
        }
        combine(lanes, self.columns, self.values.iter(), out);
    }

    /// Sets `out` to ∫ f Im(1 / (t − t₀)) dt, for each function f. On the curve that is zero.
    #[inline(always)]
    pub fn angle<S: Simd, const N: usize>(&self, lanes: Lanes<S, N>, out: &mut [Block]) {
        match self.tabulated {
            Some(_) => out.fill(Block::default()),
            None => combine(lanes, self.columns, self.roots.cauchy_moments.iter().map(|[_, im]| im), out),
        }
    }

    /// Adds to `out` the integral of each function times `smooth(x, [R / a, R′ / a])`, and multiplies all by `scale`.
    #[inline(always)]
    pub fn finish<S: Simd, const N: usize>(
        self,
        lanes: Lanes<S, N>,
        out: &mut [Block],
        scale: f64,
        smooth: impl Fn(f64, [ComplexPack<S, N>; 2]) -> Pack<S, N>,
    ) {
        let values = &mut self.values[..self.rule.points];
        let Roots { rest, images, .. } = &*self.roots;
        for (&t, value) in Gauss::get(values.len()).nodes().iter().zip(&mut *values) {
            let (x, stretch) = self.panel.linear(t);
            let mut own = rest.at(lanes, x);
            if self.panel.pinch.is_some() {
                let [far, slope] = images.far_product.at(lanes, t);
                own = [own[0] * far, own[0].mul_add(slope, own[1].scale(lanes.splat(stretch)) * far)];
            }
            *value = smooth(x, own).block();
        }
        for (column, out) in out.iter_mut().enumerate() {
            let mut sum = lanes.load(out);
            for (&weight, value) in self.rule.weights(column).iter().zip(&*values) {
                sum = lanes.load(value).mul_add(lanes.splat(weight), sum);
            }
            *out = (sum * scale).block();
        }
    }

    /// Cauchy's integral ∫ (a + ib) / (z − y) dt, for a pair of functions a and b.
    ///
    /// 1 / (y − z) = c / (t − t₀) + Q / R, where c = W(t₀) / R(t₀) and W − cR = (t − t₀) Q.
    #[inline(always)]
    pub fn cauchy<S: Simd, const N: usize>(self, lanes: Lanes<S, N>) -> ComplexPack<S, N> {
        assert!(self.tabulated.is_none(), "Cauchy's integral is sampled, and never tested");
        let Self { panel, columns, rule, .. } = self;
        let Roots { root, rest, cauchy_moments, quotient, images, .. } = self.roots;
        let root = lanes.load_complex(&root[0], &root[1]);
        quotient.set_denominator(lanes, panel);
        let residue = quotient.value_and_slope(lanes, root)[0] * rest.value_and_slope(lanes, root)[0].inv();
        for (term, [re, im]) in quotient.0.iter_mut().zip(&rest.0) {
            let difference = lanes.load_complex(&term[0], &term[1]) - residue * lanes.load_complex(re, im);
            *term = [difference.re.block(), difference.im.block()];
        }
        quotient.deflate(lanes, root);

        let mut sum = lanes.splat_complex(Complex::ZERO);
        let moments = if panel.pinch.is_some() { &images.weighted_moments } else { cauchy_moments };
        for (([re, im], &a), &b) in moments.iter().zip(columns.column(0)).zip(columns.column(1)) {
            sum = lanes.load_complex(re, im).mul_add(lanes.splat_complex(Complex::new(a, b)), sum);
        }
        sum = sum * residue;
        for ((&t, &a), &b) in Gauss::get(rule.points).nodes().iter().zip(rule.weights(0)).zip(rule.weights(1))
        {
            let x = panel.linear(t).0;
            let mut above = quotient.at(lanes, x)[0];
            let mut below = rest.at(lanes, x)[0];
            if panel.pinch.is_some() {
                let far = images.far_product.at(lanes, t)[0];
                above = above.mul_add(far, residue * below * images.far_sum.at(lanes, t)[0]);
                below = below * far;
            }
            let smooth = above * below.inv();
            sum = smooth.mul_add(lanes.splat_complex(Complex::new(a, b)), sum);
        }
        sum * lanes.splat_complex(-panel.moebius[0])
    }
}

/// Sets `out` to each function's terms times the `moments` of the Legendre polynomials.
#[inline(always)]
fn combine<'t, S: Simd, const N: usize>(
    lanes: Lanes<S, N>,
    columns: Columns,
    moments: impl Iterator<Item = &'t Block> + Clone,
    out: &mut [Block],
) {
    for (column, out) in out.iter_mut().enumerate() {
        let mut sum = lanes.splat(0.0);
        for (&term, moment) in columns.column(column).iter().zip(moments.clone()) {
            sum = lanes.load(moment).mul_add(lanes.splat(term), sum);
        }
        *out = sum.block();
    }
}
