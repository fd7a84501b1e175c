//! Singularity swapping on a pinched panel, where a target's root x₀ has q images t_j.
//!
//! Up to its sign, x − x₀ = 2^(1−q) Π (t − t_j). The images that are near the panel have exact moments, which are
//! added up. For the others that recurrence is unstable, and their product F(t) joins the smooth rest. Likewise
//! 1 / (x − x₀) = Σ r_j / (t − t_j), with the residues r_j = 1 / x′(t_j), and the far ones add up to G(t) / F(t).

use std::f64::consts::{LN_2, TAU};
use std::sync::LazyLock;

use pulp::Simd;

use super::poles::Pole;
use super::polynomials::Polynomials;
use crate::base::Complex;
use crate::base::simd::{Block, ComplexPack, Lanes, Pack};
use crate::panel::Pinch;
use crate::quadrature::MAX_POWER;
use crate::spline::End;

/// For each q, the roots of unity.
static TURNS: LazyLock<[[Complex; MAX_POWER]; MAX_POWER + 1]> = LazyLock::new(|| {
    std::array::from_fn(|power| std::array::from_fn(|j| Complex::cis(TAU * j as f64 / power.max(1) as f64)))
});

/// What eight targets' images add to their [`super::swap::Roots`].
#[derive(Default)]
pub(super) struct Images {
    /// An image is near within the Bernstein ellipse of this axis.
    pub near_axis: f64,
    /// F and G.
    pub far_product: Polynomials,
    pub far_sum: Polynomials,
    /// Σ r_j ∫ P_k / (t − t_j) dt over the near images, for each k.
    pub weighted_moments: Vec<[Block; 2]>,
}

impl Images {
    /// Becomes empty, with F constant.
    #[inline(always)]
    pub fn clear<S: Simd, const N: usize>(&mut self, lanes: Lanes<S, N>, constant: f64) {
        self.far_product.set_constant(lanes, constant);
        self.far_sum.set_constant(lanes, 0.0);
    }

    /// Whether any target has a far image.
    pub fn has_far(&self) -> bool {
        self.far_product.0.len() > 1
    }

    /// Finds the images from x₀ + 1 and x₀ − 1. Sets `moments` to the sums of ∫ P_k / (t − t_j) dt over the near ones,
    /// and returns that of ∫ log|t − t_j| dt. The panel's `own` targets get principal values.
    #[inline(always)]
    pub fn find<S: Simd, const N: usize>(
        &mut self,
        lanes: Lanes<S, N>,
        pinch: Pinch,
        from_ends: [ComplexPack<S, N>; 2],
        own: bool,
        moments: &mut [[Block; 2]],
    ) -> Block {
        let zero = lanes.splat(0.0);
        let all = Preimages::new(lanes, pinch, from_ends, self.near_axis);
        self.clear(lanes, 2.0 / f64::from(1 << pinch.power));
        self.weighted_moments.clear();
        self.weighted_moments.resize(moments.len(), Default::default());
        moments.fill(Default::default());
        let mut log_integral = zero;
        for index in 0..usize::from(pinch.power) {
            let Image { t: image, from_ends: ends, residue, near } = all.get(lanes, index);
            let far = -near + 1.0;
            if far.sum() > 0.0 {
                // t − t_j where it is far, and 1 where it is near.
                let constant = ComplexPack { re: near, im: zero } - image.scale(far);
                self.far_sum.multiply(lanes, constant, far);
                self.far_sum.add_scaled(lanes, residue.scale(far), &self.far_product);
                self.far_product.multiply(lanes, constant, far);
            }
            if near.sum() == 0.0 {
                continue;
            }
            let mut pole = Pole::new(lanes, image, ends, own && index == 0).scale(near);
            log_integral = log_integral + pole.log_integral;
            for (k, (plain, weighted)) in moments.iter_mut().zip(&mut self.weighted_moments).enumerate() {
                let moment = pole.moment(lanes, k);
                let sum = lanes.load_complex(&plain[0], &plain[1]) + moment;
                *plain = [sum.re.block(), sum.im.block()];
                let sum = moment.mul_add(residue, lanes.load_complex(&weighted[0], &weighted[1]));
                *weighted = [sum.re.block(), sum.im.block()];
            }
        }
        log_integral.block()
    }
}

/// One image of eight targets' roots.
#[derive(Clone, Copy)]
pub(super) struct Image<S: Simd, const N: usize> {
    /// t_j, and with all their digits t_j + 1 and t_j − 1.
    pub t: ComplexPack<S, N>,
    pub from_ends: [ComplexPack<S, N>; 2],
    pub residue: ComplexPack<S, N>,
    /// 1 where it is near, and else 0.
    pub near: Pack<S, N>,
}

/// All images, which are made one at a time.
pub(super) struct Preimages<S: Simd, const N: usize> {
    pinch: Pinch,
    near_axis: f64,
    /// σ₀ and 1 / qσ₀^q, and the step to the first image from the end that is not the vertex.
    principal: ComplexPack<S, N>,
    pub residue: ComplexPack<S, N>,
    from_other: ComplexPack<S, N>,
}

impl<S: Simd, const N: usize> Preimages<S, N> {
    /// From x₀ + 1 and x₀ − 1.
    #[inline(always)]
    pub fn new(lanes: Lanes<S, N>, pinch: Pinch, from_ends: [ComplexPack<S, N>; 2], near_axis: f64) -> Self {
        let power = usize::from(pinch.power);
        let one = lanes.splat_complex(Complex::ONE);
        let mut sigma_power = from_ends[pinch.end as usize].scale(lanes.splat(-0.5 * pinch.end.sign()));
        // A target at the very vertex moves off it, by less than any other can be.
        sigma_power.re = sigma_power.re + 1e-150;
        let principal = principal_root(lanes, sigma_power, power);
        // σ₀ − 1 = (σ₀^q − 1) / (1 + σ₀ + … + σ₀^(q−1)) keeps its digits.
        let mut divisor = one;
        for _ in 1..power {
            divisor = divisor.mul_add(principal, one);
        }
        Self {
            pinch,
            near_axis,
            principal,
            residue: sigma_power.inv().scale(lanes.splat(1.0 / power as f64)),
            from_other: from_ends[pinch.end.other() as usize] * divisor.inv(),
        }
    }

    #[inline(always)]
    pub fn get(&self, lanes: Lanes<S, N>, index: usize) -> Image<S, N> {
        let Pinch { end, power } = self.pinch;
        let one = lanes.splat_complex(Complex::ONE);
        // t − t₀ is this times σ − σ₀.
        let width = lanes.splat(-2.0 * end.sign());
        let sigma = self.principal * lanes.splat_complex(TURNS[usize::from(power)][index]);
        let from_vertex = sigma.scale(width);
        let from_other = if index == 0 { self.from_other } else { (sigma - one).scale(width) };
        let axis = (from_vertex.norm_sqr().sqrt() + from_other.norm_sqr().sqrt()) * 0.5;
        Image {
            t: ComplexPack { re: from_vertex.re + end.sign(), im: from_vertex.im },
            from_ends: if end == End::Start { [from_vertex, from_other] } else { [from_other, from_vertex] },
            residue: self.residue * sigma,
            near: axis.if_below(lanes.splat(self.near_axis), one.re, one.im),
        }
    }
}

/// z^(1/`power`), as the exponential of a share of the logarithm.
#[inline(always)]
fn principal_root<S: Simd, const N: usize>(
    lanes: Lanes<S, N>,
    z: ComplexPack<S, N>,
    power: usize,
) -> ComplexPack<S, N> {
    /// Adding it rounds to a whole number, and leaves that in the last bits as a double's exponent.
    const ROUNDER: f64 = ((3u64 << 51) + 1023) as f64;
    let doublings = z.norm_sqr().ln() * (0.5 / (LN_2 * power as f64));
    let rounded = doublings + ROUNDER;
    let mut scale = rounded.block();
    for lane in &mut scale {
        *lane = f64::from_bits(lane.to_bits() << 52);
    }
    // A quarter of what is left is at most 0.41 in size, where 14 terms of Taylor's series are exact to rounding.
    let quarter = ComplexPack {
        re: (doublings - (rounded - ROUNDER)) * (0.25 * LN_2),
        im: z.arg() * (0.25 / power as f64),
    };
    let one = lanes.splat_complex(Complex::ONE);
    let mut root = one;
    for k in (1..14).rev() {
        root = root.mul_add(quarter.scale(lanes.splat(1.0 / f64::from(k))), one);
    }
    let square = root * root;
    (square * square).scale(lanes.load(&scale))
}
