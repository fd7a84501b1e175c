//! Singularity swapping for the kernels of biharmonic fields, which hold d̄ as well as d = z − y.
//!
//! With −d = (x − x₀) / g, the smooth ρ = g / ḡ, Y = Im x₀ and p = 1 / (x − x₀),
//!
//! ```text
//!    d̄ / d = ρ (1 + 2iY p)        d̄ / d² = −gρ (p + 2iY p²)
//! ```
//!
//! The smooth factors are expanded about x₀. What that leaves is a divided difference, which Gauss's rule integrates.

use pulp::Simd;

use super::images::{Image, Preimages};
use super::pairs::{Matrices, add_poles, apply, store};
use super::poles::Pole;
use super::swap::{Roots, Swap};
use crate::base::Complex;
use crate::base::simd::{Block, ComplexPack, Lanes, Pack};
use crate::panel::Panel;
use crate::quadrature::{Gauss, MAX_POINTS, legendre};

impl Roots {
    /// x₀ and 2iY. The nearer end gives Y with all its digits.
    #[inline(always)]
    fn root_and_height<S: Simd, const N: usize>(&self, lanes: Lanes<S, N>) -> [ComplexPack<S, N>; 2] {
        let root = lanes.load_complex(&self.root[0], &self.root[1]);
        let zero = lanes.splat(0.0);
        let height =
            root.re.if_below(zero, lanes.load(&self.from_ends[0][1]), lanes.load(&self.from_ends[1][1]));
        [root, ComplexPack { re: zero, im: height * if self.is_real { 0.0 } else { 2.0 } }]
    }

    /// ∫ P_k p dt, but for the far images.
    #[inline(always)]
    fn pole_moment<S: Simd, const N: usize>(
        &self,
        lanes: Lanes<S, N>,
        panel: &Panel,
        k: usize,
    ) -> ComplexPack<S, N> {
        let [re, im] =
            &if panel.pinch.is_some() { &self.images.weighted_moments } else { &self.cauchy_moments }[k];
        lanes.load_complex(re, im)
    }

    /// The far images' share of p at a node.
    #[inline(always)]
    fn far_pole<S: Simd, const N: usize>(&self, lanes: Lanes<S, N>, t: f64) -> ComplexPack<S, N> {
        self.images.far_sum.at(lanes, t)[0] * self.images.far_product.at(lanes, t)[0].inv()
    }

    /// g and ρ at x, without their constant factors, and their divided differences between x and a point at which
    /// they are `known`.
    #[inline(always)]
    fn factors<S: Simd, const N: usize>(
        &self,
        lanes: Lanes<S, N>,
        [x, other]: [ComplexPack<S, N>; 2],
        known: [ComplexPack<S, N>; 2],
    ) -> [[ComplexPack<S, N>; 2]; 2] {
        let rest = self.rest.divided(lanes, x, other);
        let weight = self.quotient.divided(lanes, x, other);
        let mirrored = self.rest.divided(lanes, x.conj(), other.conj());
        let inverse = rest[0].inv();
        [
            [weight[0] * inverse, mirrored[0].conj() * inverse],
            [(weight[1] - known[0] * rest[1]) * inverse, (mirrored[1].conj() - known[1] * rest[1]) * inverse],
        ]
    }
}

/// 2iY p, which is at most 2 in size.
#[inline(always)]
fn bounded_pole<S: Simd, const N: usize>(
    x: f64,
    [root, height]: [ComplexPack<S, N>; 2],
) -> ComplexPack<S, N> {
    let conjugate = ComplexPack { re: -root.re + x, im: height.im * 0.5 };
    (height * conjugate).scale(height.re.constant(1.0) / (conjugate.norm_sqr() + f64::MIN_POSITIVE))
}

impl Swap<'_> {
    /// Sets `out` as [`super::GaussSums::add_vectors`] would. The `kernel` must be linear.
    #[inline(always)]
    pub fn vectors<S: Simd, const N: usize>(
        self,
        lanes: Lanes<S, N>,
        out: &mut [Block],
        kernel: impl Fn(Pack<S, N>, ComplexPack<S, N>) -> Matrices<S, N>,
    ) {
        let Self { panel, precision, columns, rule, roots, values, tabulated } = self;
        let matrices = values.as_chunks_mut().0;
        let out = out.as_chunks_mut::<2>().0;
        let phase = lanes.splat_complex(panel.moebius[0] / panel.moebius[0].conj());
        let zero = lanes.splat_complex(Complex::ZERO);
        let place @ [root, height] = roots.root_and_height(lanes);
        let at_root = match roots.is_real {
            true => zero,
            false => {
                let mirrored = roots.rest.value_and_slope(lanes, root.conj())[0].conj();
                mirrored * roots.rest.value_and_slope(lanes, root)[0].inv() * phase
            }
        };
        let residue = at_root * height;

        for (k, matrix) in matrices[..columns.terms].iter_mut().enumerate() {
            let (log, turn) = match tabulated {
                Some((table, stride)) => (lanes.load(&table[k * stride]), zero),
                None => (roots.log_moment(lanes, k), residue * roots.pole_moment(lanes, panel, k)),
            };
            store(kernel(log, turn), matrix);
        }
        for (function, out) in out.iter_mut().enumerate() {
            let columns = &columns;
            *out = apply(
                lanes,
                matrices,
                (rule, function),
                #[inline(always)]
                |column| columns.column(column),
            )
            .blocks();
        }

        let area = (panel.moebius[0] * precision.length).norm_sqr();
        for (&t, matrix) in Gauss::get(rule.points).nodes().iter().zip(&mut *matrices) {
            let x = panel.linear(t).0;
            let conjugate = roots.rest.at(lanes, x)[0].conj();
            let mut square = conjugate.norm_sqr();
            let mut turn = (conjugate * conjugate * phase).scale(lanes.splat(1.0) / square);
            if !roots.is_real && panel.inverse_reach > 0.0 {
                turn = (turn - at_root).mul_add(bounded_pole(x, place), turn);
            }
            if panel.pinch.is_some() {
                let far = roots.images.far_product.at(lanes, t)[0];
                square = square * far.norm_sqr();
                if !roots.is_real && roots.images.has_far() {
                    turn = (roots.images.far_sum.at(lanes, t)[0] * far.inv()).mul_add(residue, turn);
                }
            }
            store(kernel((square * (1.0 / (area * panel.denominator(x).powi(2)))).ln() * 0.5, turn), matrix);
        }
        for (function, out) in out.iter_mut().enumerate() {
            let smooth = apply(
                lanes,
                matrices,
                (rule, function),
                #[inline(always)]
                |column| rule.weights(column),
            );
            *out = (smooth + lanes.load_complex(&out[0], &out[1])).blocks();
        }
    }

    /// Φ and Ψ, as [`super::GaussSums::add_poles`] has them.
    #[inline(always)]
    pub fn poles<S: Simd, const N: usize>(mut self, lanes: Lanes<S, N>) -> [ComplexPack<S, N>; 2] {
        assert!(self.tabulated.is_none(), "stresses are sampled, and never tested");
        self.double_poles(lanes);
        let Self { panel, columns, rule, roots, values, .. } = self;
        let (moments, far_poles) = values.as_chunks::<2>().0.split_at(MAX_POINTS);
        roots.quotient.set_denominator(lanes, panel);
        let zero = lanes.splat_complex(Complex::ZERO);
        let phase = lanes.splat_complex(panel.moebius[0] / panel.moebius[0].conj());
        let place @ [root, height] = roots.root_and_height(lanes);
        // h is gρ.
        let known @ [g, rho] = roots.factors(lanes, [root; 2], [zero; 2])[0];
        let slopes = roots.factors(lanes, [root; 2], known)[1];
        let h = g * rho * phase;
        let h_slope = slopes[0].mul_add(rho, g * slopes[1]) * phase;
        let residue = h_slope.mul_add(height, h);

        let mut sums = [zero; 2];
        for (k, [re, im]) in moments[..columns.terms].iter().enumerate() {
            let pole = roots.pole_moment(lanes, panel, k);
            let numbers =
                [columns.column(0)[k], columns.column(1)[k], columns.column(2)[k], columns.column(3)[k]];
            add_poles(
                lanes,
                &mut sums,
                numbers,
                [g * pole, residue.mul_add(pole, h * lanes.load_complex(re, im))],
            );
        }
        for (node, &t) in Gauss::get(rule.points).nodes().iter().enumerate() {
            let [mut single, mut double] = [zero; 2];
            if panel.inverse_reach > 0.0 {
                let x = panel.linear(t).0;
                let [own, differences] = roots.factors(lanes, [lanes.splat_complex(x.into()), root], known);
                let difference = differences[0].mul_add(own[1], g * differences[1]) * phase;
                (single, double) =
                    (differences[0], (difference - h_slope).mul_add(bounded_pole(x, place), difference));
            }
            if panel.pinch.is_some() && roots.images.has_far() {
                let pole = roots.far_pole(lanes, t);
                let [re, im] = &far_poles[node];
                single = g.mul_add(pole, single);
                double = residue.mul_add(pole, h.mul_add(lanes.load_complex(re, im), double));
            }
            add_poles(lanes, &mut sums, rule.four(node), [single, double]);
        }
        let scale = lanes.splat_complex(-panel.moebius[0]);
        [sums[0] * scale, sums[1] * scale]
    }

    /// Puts into the values the moments of 2iY p² and, from [`MAX_POINTS`] pairs on, the far images' share of it at each node.
    ///
    /// p² is the derivative of p by x₀. So an image with the residue r has r′ / (t − t_j) + r² / (t − t_j)².
    #[inline(always)]
    fn double_poles<S: Simd, const N: usize>(&mut self, lanes: Lanes<S, N>) {
        let (moments, at_nodes) = self.values.as_chunks_mut::<2>().0.split_at_mut(MAX_POINTS);
        let (moments, at_nodes) = (&mut moments[..self.columns.terms], &mut at_nodes[..self.rule.points]);
        moments.fill(Default::default());
        at_nodes.fill(Default::default());
        let roots = &*self.roots;
        if roots.is_real {
            return;
        }
        let one = lanes.splat_complex(Complex::ONE);
        let [root, height] = roots.root_and_height(lanes);
        let [start, finish] = &roots.from_ends;
        let from_ends =
            [lanes.load_complex(&start[0], &start[1]), lanes.load_complex(&finish[0], &finish[1])];
        let Some(pinch) = self.panel.pinch else {
            let image = Image { t: root, from_ends, residue: one, near: one.re };
            return add_double_pole(lanes, image, [lanes.splat_complex(Complex::ZERO), height], moments);
        };
        let all = Preimages::new(lanes, pinch, from_ends, roots.images.near_axis);
        // 2iY r′ / r
        let growth =
            (height * all.residue).scale(lanes.splat(0.5 * pinch.end.sign() * f64::from(pinch.power - 1)));
        for index in 0..usize::from(pinch.power) {
            let image @ Image { residue, near, .. } = all.get(lanes, index);
            let factors = [growth * residue, height * residue * residue];
            if near.sum() > 0.0 {
                add_double_pole(lanes, image, [factors[0].scale(near), factors[1].scale(near)], moments);
            }
            let far = -near + 1.0;
            if far.sum() > 0.0 {
                for (&t, sum) in Gauss::get(at_nodes.len()).nodes().iter().zip(&mut *at_nodes) {
                    let mut step = (lanes.splat_complex(t.into()) - image.t).scale(far);
                    step.re = step.re + near;
                    let pole = step.inv().scale(far);
                    *sum = factors[1]
                        .mul_add(pole, factors[0])
                        .mul_add(pole, lanes.load_complex(&sum[0], &sum[1]))
                        .blocks();
                }
            }
        }
    }
}

/// Adds the moments of 1 / (t − t_j) and of its square, each times its factor. The square's obey the derivative of the
/// recurrence.
#[inline(always)]
fn add_double_pole<S: Simd, const N: usize>(
    lanes: Lanes<S, N>,
    image: Image<S, N>,
    [single, double]: [ComplexPack<S, N>; 2],
    moments: &mut [[Block; 2]],
) {
    let mut pole = Pole::new(lanes, image.t, image.from_ends, false).scale(image.near);
    let mut below = lanes.splat_complex(Complex::ZERO);
    let mut own = (double + double) * (image.from_ends[0] * image.from_ends[1]).inv();
    for (k, (sum, &(a, b))) in moments.iter_mut().zip(&legendre::RECURRENCE).enumerate() {
        let moment = pole.moment(lanes, k);
        *sum = moment.mul_add(single, own + lanes.load_complex(&sum[0], &sum[1])).blocks();
        (below, own) =
            (own, own.mul_add(image.t, moment * double).scale(lanes.splat(a)) - below.scale(lanes.splat(b)));
    }
}
