//! Gauss sums for kernels that act on vectors. Their columns are x and y of one function after another.

use pulp::Simd;

use super::sink::{NOWHERE, Sink};
use super::sums::{GaussSums, SourceRule};
use crate::base::Complex;
use crate::base::simd::{Block, ComplexPack, Lanes, Pack};

/// A real matrix of size 2 for each of eight targets: the images of the unit vectors along x and along y.
pub(crate) type Matrices<S, const N: usize> = [ComplexPack<S, N>; 2];

#[inline(always)]
pub(super) fn store<S: Simd, const N: usize>([x, y]: Matrices<S, N>, slot: &mut [Block; 4]) {
    *slot = [x.re.block(), x.im.block(), y.re.block(), y.im.block()];
}

/// The sum of some `matrices` times the vectors whose components one function has as `factors`.
#[inline(always)]
pub(super) fn apply<'a, S: Simd, const N: usize>(
    lanes: Lanes<S, N>,
    matrices: &[[Block; 4]],
    (rule, function): (&SourceRule, usize),
    factors: impl Fn(usize) -> &'a [f64],
) -> ComplexPack<S, N> {
    let mut sum = lanes.splat_complex(Complex::ZERO);
    for component in 0..2 {
        if rule.is_live(2 * function + component) {
            for (matrix, &factor) in matrices.iter().zip(factors(2 * function + component)) {
                sum.re = lanes.load(&matrix[2 * component]).mul_add(lanes.splat(factor), sum.re);
                sum.im = lanes.load(&matrix[2 * component + 1]).mul_add(lanes.splat(factor), sum.im);
            }
        }
    }
    sum
}

/// Adds to Φ and Ψ what one number from each of four columns gives, as a and c, with these factors for a / d and a d̄ / d².
#[inline(always)]
pub(super) fn add_poles<S: Simd, const N: usize>(
    lanes: Lanes<S, N>,
    sums: &mut [ComplexPack<S, N>; 2],
    numbers: [f64; 4],
    [single, double]: [ComplexPack<S, N>; 2],
) {
    let a = lanes.splat_complex(Complex::new(numbers[0], numbers[1]));
    let c = lanes.splat_complex(Complex::new(numbers[2], numbers[3]));
    *sums = [a.mul_add(single, sums[0]), a.mul_add(double, c.mul_add(single, sums[1]))];
}

impl SourceRule {
    /// The weights of four columns at a node.
    #[inline(always)]
    pub(super) fn four(&self, node: usize) -> [f64; 4] {
        [self.weights(0)[node], self.weights(1)[node], self.weights(2)[node], self.weights(3)[node]]
    }
}

impl GaussSums<'_> {
    /// Adds each function's sum for the matrix `kernel(log(|d| / L), d̄ / d)`, where d = z − y.
    #[inline(always)]
    pub fn add_vectors<S: Simd, const N: usize>(
        self,
        lanes: Lanes<S, N>,
        sink: &mut Sink,
        kernel: impl Fn(Pack<S, N>, ComplexPack<S, N>) -> Matrices<S, N>,
    ) {
        let inverse_area = self.precision.length.powi(-2);
        for &(block, rule) in self.due {
            let rule = &self.rules[rule];
            let z = self.targets[block].relative_to(lanes, self.panel.disc.centre);
            let matrices = &mut self.values.as_chunks_mut().0[..rule.points];
            for ((matrix, &x), &y) in matrices.iter_mut().zip(rule.row(0)).zip(rule.row(1)) {
                let conjugate = ComplexPack { re: z.re - x, im: -z.im + y };
                let square = conjugate.norm_sqr();
                let turn = (conjugate * conjugate).scale(lanes.splat(1.0) / square);
                store(kernel((square * inverse_area).ln() * 0.5, turn), matrix);
            }
            let out = &mut sink.sums[block * sink.width..][..sink.width];
            for (function, &[x, y]) in sink.places.as_chunks().0.iter().enumerate() {
                if x != NOWHERE {
                    let sum = apply(
                        lanes,
                        matrices,
                        (rule, function),
                        #[inline(always)]
                        |column| rule.weights(column),
                    );
                    sum.re.add_scaled_to(sink.factor, &mut out[usize::from(x)]);
                    sum.im.add_scaled_to(sink.factor, &mut out[usize::from(y)]);
                }
            }
        }
    }

    /// For two complex functions a and c, adds Φ = ∫ a / d dt and Ψ = ∫ (c / d + a d̄ / d²) dt.
    #[inline(always)]
    pub fn add_poles<S: Simd, const N: usize>(self, lanes: Lanes<S, N>, sink: &mut Sink) {
        for &(block, rule) in self.due {
            let rule = &self.rules[rule];
            let z = self.targets[block].relative_to(lanes, self.panel.disc.centre);
            let mut sums = [lanes.splat_complex(Complex::ZERO); 2];
            for node in 0..rule.points {
                let difference = z - lanes.splat_complex(rule.point(node));
                let single = difference.inv();
                add_poles(lanes, &mut sums, rule.four(node), [single, difference.conj() * single * single]);
            }
            let parts = [sums[0].re, sums[0].im, sums[1].re, sums[1].im];
            for (part, out) in parts.into_iter().zip(&mut sink.sums[block * sink.width..]) {
                part.add_scaled_to(sink.factor, out);
            }
        }
    }
}
