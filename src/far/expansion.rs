//! Multipole and local expansions of the logarithm, scaled by the radii of their discs.
//!
//! About a disc (c, r), with ξ = (y − c) / r, the moments of charges q are m_k = Σ q ξ^k. A local
//! expansion holds conj(l_j), for the potential Re Σ l_j ξ^j. So testing a potential with a function
//! is the plain dot product of its local expansion and the function's moments.

use std::f64::consts::PI;

use pulp::Simd;

use crate::base::simd::{Block, ComplexPack, Isa, LANES, Lanes, Pack, vectorized};
use crate::base::{Aligned, Complex, Small};
use crate::panel::{Disc, EXPANSION_TERMS as TERMS, Precision, Targets};

/// The blocks of terms in a full expansion.
const FULL: usize = TERMS / LANES;

/// The real parts of the terms, then the imaginary parts.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub(crate) struct Expansion<const BLOCKS: usize = FULL>(pub [[Block; BLOCKS]; 2]);

const FACTORIALS: [f64; TERMS] = {
    let mut table = [1.0; TERMS];
    let mut k = 1;
    while k < TERMS {
        table[k] = table[k - 1] * k as f64;
        k += 1;
    }
    table
};

const INVERSE_FACTORIALS: [f64; TERMS] = {
    let mut table = FACTORIALS;
    let mut k = 0;
    while k < TERMS {
        table[k] = 1.0 / table[k];
        k += 1;
    }
    table
};

/// (j + k − 1)! / (j! k!) / 2π, the coefficient of α^j β^k in −log(1 − α − β) / 2π.
static LOGARITHM: [[f64; TERMS]; TERMS] = {
    let mut table = [[0.0; TERMS]; TERMS];
    let mut k = 0;
    while k < TERMS {
        let mut binomial = 1u128;
        let mut j = 0;
        while j < TERMS {
            table[k][j] = if j + k == 0 { 0.0 } else { binomial as f64 / (j + k) as f64 / (2.0 * PI) };
            j += 1;
            binomial = binomial * (j + k) as u128 / j as u128;
        }
        k += 1;
    }
    table
};

/// `factor` times 1, x, x², …
#[inline(always)]
fn powers<S: Simd, const N: usize>(
    lanes: Lanes<S, N>,
    x: Complex,
    factor: Complex,
) -> [ComplexPack<S, N>; FULL] {
    const BITS: [Block; 3] = [
        [0., 1., 0., 1., 0., 1., 0., 1.],
        [0., 0., 1., 1., 0., 0., 1., 1.],
        [0., 0., 0., 0., 1., 1., 1., 1.],
    ];
    let x2 = x * x;
    let x4 = x2 * x2;
    let mut picks = [lanes.splat_complex(x); 3];
    for (bit, (set, clear)) in
        [(x * factor, factor), (x2, Complex::ONE), (x4, Complex::ONE)].into_iter().enumerate()
    {
        let mask = lanes.load(&BITS[bit]);
        let zero = lanes.splat(0.0);
        picks[bit].re = zero.if_below(mask, lanes.splat(set.re), lanes.splat(clear.re));
        picks[bit].im = zero.if_below(mask, lanes.splat(set.im), lanes.splat(clear.im));
    }
    // Powers that could never matter become zero, and not slow subnormal numbers.
    let x8 = if x4.norm_sqr() < 1e-60 { Complex::ZERO } else { x4 * x4 };
    let first = picks[0] * picks[1] * picks[2];
    let x16 = lanes.splat_complex(x8 * x8);
    let second = first * lanes.splat_complex(x8);
    [first, second, first * x16, second * x16]
}

/// Adds to each expansion a charge at ξ, of strength `factor` times its weight.
#[inline(always)]
pub(crate) fn add_powers<'a, S: Simd, const N: usize, const BLOCKS: usize>(
    lanes: Lanes<S, N>,
    xi: Complex,
    factor: Complex,
    expansions: impl Iterator<Item = (&'a mut Expansion<BLOCKS>, f64)>,
) {
    let powers = powers(lanes, xi, factor);
    for (Expansion([re, im]), weight) in expansions {
        for block in 0..BLOCKS {
            powers[block].re.add_scaled_to(weight, &mut re[block]);
            powers[block].im.add_scaled_to(weight, &mut im[block]);
        }
    }
}

impl<const BLOCKS: usize> Expansion<BLOCKS> {
    pub const ZERO: Self = Self([[[0.0; LANES]; BLOCKS]; 2]);

    #[inline(always)]
    fn term(&self, k: usize) -> Complex {
        Complex::new(self.0[0].as_flattened()[k], self.0[1].as_flattened()[k])
    }

    fn set_term(&mut self, k: usize, value: Complex) {
        (self.0[0].as_flattened_mut()[k], self.0[1].as_flattened_mut()[k]) = (value.re, value.im);
    }

    #[inline(always)]
    fn load<S: Simd, const N: usize>(&self, lanes: Lanes<S, N>, block: usize) -> ComplexPack<S, N> {
        lanes.load_complex(&self.0[0][block], &self.0[1][block])
    }

    #[inline(always)]
    fn store<S: Simd, const N: usize>(&mut self, block: usize, values: ComplexPack<S, N>) {
        (self.0[0][block], self.0[1][block]) = (values.re.block(), values.im.block());
    }

    /// Adds a multiple of another.
    #[inline(always)]
    pub fn add<S: Simd, const N: usize>(&mut self, lanes: Lanes<S, N>, factor: Complex, other: &Self) {
        for block in 0..BLOCKS {
            self.store(
                block,
                other.load(lanes, block).mul_add(lanes.splat_complex(factor), self.load(lanes, block)),
            );
        }
    }

    /// The moments k m_{k−1} of dipoles, one radius long, in the place of the charges.
    #[inline(always)]
    pub fn dipoles(&self) -> Self {
        let mut own = Self::ZERO;
        for part in 0..2 {
            for k in 1..LANES * BLOCKS {
                own.0[part].as_flattened_mut()[k] = k as f64 * self.0[part].as_flattened()[k - 1];
            }
        }
        own
    }

    /// The transpose of that: the derivative of a local expansion about a disc of this radius.
    #[inline(always)]
    pub fn slope(&self, radius: f64) -> Self {
        let mut own = Self::ZERO;
        let inverse = 1.0 / radius;
        for part in 0..2 {
            for j in 1..LANES * BLOCKS {
                own.0[part].as_flattened_mut()[j - 1] = j as f64 * inverse * self.0[part].as_flattened()[j];
            }
        }
        own
    }

    /// The blocks that it takes.
    pub const WIDTH: usize = 2 * BLOCKS;

    /// Some blocks as a run of expansions.
    pub fn all(blocks: &[Block]) -> &[Self] {
        bytemuck::cast_slice(blocks)
    }

    /// The same, to be changed.
    pub fn all_mut(blocks: &mut [Block]) -> &mut [Self] {
        bytemuck::cast_slice_mut(blocks)
    }

    /// Adds the potential of this local expansion, tested with functions that have these moments. Only the first
    /// `USED` blocks of terms count.
    #[inline(always)]
    fn add_tested<S: Simd, const N: usize, const USED: usize>(
        &self,
        lanes: Lanes<S, N>,
        moments: &[Self],
        out: &mut [f64],
    ) {
        for (out, moments) in out.iter_mut().zip(moments) {
            let mut sum = lanes.splat_complex(Complex::ZERO);
            for block in 0..USED.min(BLOCKS) {
                let own = self.load(lanes, block);
                let other = moments.load(lanes, block);
                sum = ComplexPack {
                    re: own.re.mul_add(other.re, sum.re),
                    im: own.im.mul_add(other.im, sum.im),
                };
            }
            *out += (sum.re + sum.im).sum();
        }
    }

    /// The terms times the powers of `ratio` and a table.
    #[inline(always)]
    fn scaled<S: Simd, const N: usize>(&self, lanes: Lanes<S, N>, ratio: f64, table: &[f64; TERMS]) -> Self {
        let mut scaled = Self::ZERO;
        let powers = powers(lanes, ratio.into(), Complex::ONE);
        for (block, power) in powers.iter().enumerate().take(BLOCKS) {
            scaled
                .store(block, self.load(lanes, block).scale(power.re * lanes.load_at(table, block * LANES)));
        }
        scaled
    }

    /// Adds moments about one disc to those about another. With ξ = δ + s η, the binomial theorem makes
    /// m_k / k! the convolution of δ^n / n! and s^j m_j / j!.
    pub fn add_moments(isa: Isa, (totals, own): (&mut [Self], Disc), (children, disc): (&[Self], Disc)) {
        let shift = (disc.centre - own.centre) / own.radius;
        let ratio = disc.radius / own.radius;
        vectorized!(isa, |lanes| {
            let mut padded = [[0.0; TERMS + LANES]; 2];
            exponential(lanes, shift).pad(&mut padded, LANES);
            for (total, child) in totals.iter_mut().zip(children) {
                let scaled = child.scaled(lanes, ratio, &INVERSE_FACTORIALS);
                for block in 0..BLOCKS {
                    let mut sums = Products::new(lanes);
                    for k in 0..LANES * (block + 1) {
                        sums.add(lanes, &padded, LANES * (block + 1) - k, scaled.term(k));
                    }
                    total.store(
                        block,
                        total.load(lanes, block)
                            + sums.total().scale(lanes.load_at(&FACTORIALS, block * LANES)),
                    );
                }
            }
        });
    }

    /// Copies the terms among zeros, so that a convolution can load any eight in a row.
    #[inline(always)]
    fn pad(&self, padded: &mut [[f64; TERMS + LANES]; 2], first: usize) {
        for (row, part) in padded.iter_mut().zip(&self.0) {
            row[first..first + LANES * BLOCKS].copy_from_slice(part.as_flattened());
        }
    }
}

/// A sum of complex products as four real sums, none of which waits for another.
struct Products<S: Simd, const N: usize>([Pack<S, N>; 4]);

impl<S: Simd, const N: usize> Products<S, N> {
    #[inline(always)]
    fn new(lanes: Lanes<S, N>) -> Self {
        Self([lanes.splat(0.0); 4])
    }

    /// Adds the eight terms from `first` on, times a factor.
    #[inline(always)]
    fn add(&mut self, lanes: Lanes<S, N>, terms: &[[f64; TERMS + LANES]; 2], first: usize, factor: Complex) {
        let re = lanes.load_at(&terms[0], first);
        let im = lanes.load_at(&terms[1], first);
        let [a, b, c, d] = self.0;
        let factor = lanes.splat_complex(factor);
        self.0 = [
            re.mul_add(factor.re, a),
            im.mul_add(factor.im, b),
            re.mul_add(factor.im, c),
            im.mul_add(factor.re, d),
        ];
    }

    #[inline(always)]
    fn total(self) -> ComplexPack<S, N> {
        ComplexPack { re: self.0[0] - self.0[1], im: self.0[2] + self.0[3] }
    }
}

impl Expansion {
    /// The moments of charges at blocks of points, which are given by real and imaginary parts.
    pub fn of_charges(isa: Isa, points: &[[Block; 2]], charges: &[Block]) -> Self {
        let mut sums = [[Block::default(); 2]; TERMS];
        vectorized!(isa, |lanes| {
            for ([re, im], charges) in points.iter().zip(charges) {
                let point = lanes.load_complex(re, im);
                // Two chains hide each other's latency.
                let square = point * point;
                let charges = lanes.load(charges);
                let mut terms = [ComplexPack { re: charges, im: lanes.splat(0.0) }, point.scale(charges)];
                for pair in sums.as_chunks_mut::<2>().0 {
                    for ([re, im], term) in pair.iter_mut().zip(&mut terms) {
                        (*re, *im) = ((lanes.load(re) + term.re).block(), (lanes.load(im) + term.im).block());
                        *term = *term * square;
                    }
                }
            }
            let mut moments = Self::ZERO;
            for (k, [re, im]) in sums.iter().enumerate() {
                moments.set_term(k, Complex::new(lanes.load(re).sum(), lanes.load(im).sum()));
            }
            moments
        })
    }

    /// Replaces each term by `term(k, [m_{k−1}, m_k])`, where m_{−1} is 0.
    pub fn map_terms(&mut self, term: impl Fn(usize, [Complex; 2]) -> Complex) {
        (1..TERMS).rev().for_each(|k| self.set_term(k, term(k, [self.term(k - 1), self.term(k)])));
        self.set_term(0, term(0, [Complex::ZERO, self.term(0)]));
    }

    /// A local expansion about `own`, moved to a disc inside: the transpose of [`Self::add_moments`].
    pub fn moved_to(&self, isa: Isa, own: Disc, disc: Disc) -> Self {
        let shift = (disc.centre - own.centre) / own.radius;
        let ratio = disc.radius / own.radius;
        vectorized!(isa, |lanes| {
            let mut padded = [[0.0; TERMS + LANES]; 2];
            self.scaled(lanes, 1.0, &FACTORIALS).pad(&mut padded, 0);
            let shifts = exponential(lanes, shift.conj());
            let mut moved = Self::ZERO;
            for block in 0..FULL {
                let mut sums = Products::new(lanes);
                for n in 0..TERMS - LANES * block {
                    sums.add(lanes, &padded, LANES * block + n, shifts.term(n));
                }
                moved.store(block, sums.total());
            }
            moved.scaled(lanes, ratio, &INVERSE_FACTORIALS)
        })
    }

    /// The conjugate of a local expansion's analytic function, at these ξ.
    #[inline(always)]
    pub fn conjugate_at<S: Simd, const N: usize>(
        &self,
        lanes: Lanes<S, N>,
        xi: ComplexPack<S, N>,
    ) -> ComplexPack<S, N> {
        // Four interleaved Horner chains hide each other's latency.
        let xi = xi.conj();
        let square = xi * xi;
        let fourth = square * square;
        let mut sums = [lanes.splat_complex(Complex::ZERO); 4];
        for first in (0..TERMS).step_by(4).rev() {
            for (chain, sum) in sums.iter_mut().enumerate() {
                *sum = sum.mul_add(fourth, lanes.splat_complex(self.term(first + chain)));
            }
        }
        sums[3].mul_add(xi, sums[2]).mul_add(square, sums[1].mul_add(xi, sums[0]))
    }

    /// The potential of a local expansion at each block of targets, or the two components of its gradient.
    pub fn evaluate(&self, isa: Isa, own: Disc, targets: &[Targets], gradient: bool, out: &mut [Block]) {
        vectorized!(isa, |lanes| {
            let series = if gradient { self.slope(own.radius) } else { *self };
            for (block, targets) in targets.iter().enumerate() {
                let xi = targets.relative_to(lanes, own.centre).scale(lanes.splat(1.0 / own.radius));
                let sum = series.conjugate_at(lanes, xi);
                if gradient {
                    (out[2 * block], out[2 * block + 1]) = (sum.re.block(), sum.im.block());
                } else {
                    out[block] = sum.re.block();
                }
            }
        });
    }
}

/// x^n / n!
#[inline(always)]
fn exponential<S: Simd, const N: usize>(lanes: Lanes<S, N>, x: Complex) -> Expansion {
    let mut series = Expansion::ZERO;
    for (block, power) in powers(lanes, x, Complex::ONE).into_iter().enumerate() {
        series.store(block, power.scale(lanes.load_at(&INVERSE_FACTORIALS, block * LANES)));
    }
    series
}

/// Turns moments about one disc into a local expansion about a distant one, for the kernel −log(|z − y| / L) / 2π.
/// With d the step from source to target, log(d + r_t ζ − r_s ξ) = log d + log(1 − αζ − βξ) for α = −r_t / d and β = r_s / d.
pub(crate) struct Transfer {
    isa: Isa,
    alpha: Complex,
    beta: Complex,
    /// −log(|d| / L) / 2π
    constant: f64,
    /// The terms that matter, of the target and of the source.
    terms: [usize; 2],
}

impl Transfer {
    pub fn new(target: Disc, source: Disc, precision: Precision) -> Self {
        let step = target.centre - source.centre;
        let distance = step.norm_sqr().sqrt();
        let inverse = step.conj() * (1.0 / distance) * (1.0 / distance);
        let terms = |own: Disc, other: Disc| {
            // The bits of a double, read as an integer, never overstate its logarithm.
            let rate = ((distance - other.radius) / own.radius).max(1.0).to_bits() - 1f64.to_bits();
            ((precision.bits * (1u64 << 52) as f64 / rate as f64).min(TERMS as f64) as usize + 2).min(TERMS)
        };
        Self {
            isa: precision.isa,
            alpha: inverse * -target.radius,
            beta: inverse * source.radius,
            constant: (distance / precision.length).ln() * (-0.5 / PI),
            terms: [terms(target, source), terms(source, target)],
        }
    }

    /// The blocks of the target's terms that matter.
    fn blocks(&self) -> usize {
        self.terms[0].div_ceil(LANES)
    }

    /// Adds the local expansion of each set of moments.
    pub fn add<const BLOCKS: usize>(&self, moments: &[Expansion<BLOCKS>], locals: &mut [Expansion<BLOCKS>]) {
        match self.blocks().min(BLOCKS) {
            1 => self.add_blocks::<BLOCKS, 1>(moments, locals),
            2 => self.add_blocks::<BLOCKS, 2>(moments, locals),
            3 => self.add_blocks::<BLOCKS, 3>(moments, locals),
            _ => self.add_blocks::<BLOCKS, FULL>(moments, locals),
        }
    }

    fn add_blocks<const BLOCKS: usize, const USED: usize>(
        &self,
        moments: &[Expansion<BLOCKS>],
        locals: &mut [Expansion<BLOCKS>],
    ) {
        let rows = &LOGARITHM[..self.terms[1].min(LANES * BLOCKS)];
        vectorized!(self.isa, |lanes| {
            let inward = powers(lanes, self.beta, Complex::ONE);
            let outward = powers(lanes, self.alpha, Complex::ONE);
            let mut scaled = Expansion::<BLOCKS>::ZERO;
            for (moments, local) in moments.iter().zip(locals) {
                for (block, &power) in inward.iter().enumerate().take(rows.len().div_ceil(LANES)) {
                    scaled.store(block, moments.load(lanes, block) * power);
                }
                // The real and the imaginary sums in turn, since AVX2 has no registers for both.
                let mut sums = [[lanes.splat(0.0); USED]; 2];
                for (sums, part) in sums.iter_mut().zip(&scaled.0) {
                    let mut own = *sums;
                    for (row, &term) in rows.iter().zip(part.as_flattened()) {
                        for (block, sum) in own.iter_mut().enumerate() {
                            *sum = lanes.load_at(row, block * LANES).mul_add(lanes.splat(term), *sum);
                        }
                    }
                    *sums = own;
                }
                let first = lanes.load(&[1., 0., 0., 0., 0., 0., 0., 0.]);
                let net = self.constant * moments.term(0);
                sums[0][0] = first.mul_add(lanes.splat(net.re), sums[0][0]);
                sums[1][0] = first.mul_add(lanes.splat(net.im), sums[1][0]);
                for block in 0..USED.min(BLOCKS) {
                    let sum = ComplexPack { re: sums[0][block], im: sums[1][block] };
                    local.store(block, local.load(lanes, block) + (sum * outward[block]).conj());
                }
            }
        });
    }

    /// Adds the entries between functions with these moments to a block, from a row and a column on.
    pub fn couple<const BLOCKS: usize>(
        &self,
        [rows, columns]: [&[Expansion<BLOCKS>]; 2],
        (block, [row, column]): (&mut Small, [usize; 2]),
        scratch: &mut Aligned,
    ) {
        scratch.reset(Expansion::<BLOCKS>::WIDTH * columns.len());
        let locals = Expansion::all_mut(scratch);
        self.add(columns, locals);
        vectorized!(self.isa, |lanes| for (index, local) in locals.iter().enumerate() {
            let out = &mut block.column_mut(column + index)[row..];
            match self.blocks() {
                1 => local.add_tested::<_, _, 1>(lanes, rows, out),
                2 => local.add_tested::<_, _, 2>(lanes, rows, out),
                _ => local.add_tested::<_, _, FULL>(lanes, rows, out),
            }
        });
    }
}
