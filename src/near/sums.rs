//! Gauss sums: ∫ k(z − y(t)) f(t) dt ≈ Σ k(z − y_i) w_i f(t_i), for eight targets z at a time.
//!
//! The kernel is evaluated once at each node, and serves all functions f of the panel.

use pulp::Simd;

use super::sink::{NOWHERE, Sink};
use crate::base::Complex;
use crate::base::simd::{Block, ComplexPack, LANES, Lanes, Pack, vectorized};
use crate::panel::{Columns, Panel, Precision, Targets};
use crate::quadrature::{Gauss, MAX_POINTS};

/// The rows of a rule that hold the curve: both components of y, and of y′.
const CURVE_ROWS: usize = 4;

/// A Gauss rule on a panel, with each function folded into a set of weights.
#[derive(Default)]
pub(crate) struct SourceRule {
    pub points: usize,
    pub columns: usize,
    /// A bit for each column that is a vanishing component of a vector.
    blank: u128,
    /// The curve and then the weights of each column, at the nodes.
    rows: Vec<[Block; MAX_POINTS / LANES]>,
}

impl SourceRule {
    /// The rule for a measure of this `weight` at one point, which is relative to the panel's centre.
    pub fn at_point(point: Complex, weight: f64) -> Self {
        let row = |value: f64| [[value; LANES]; MAX_POINTS / LANES];
        Self { points: 1, columns: 1, blank: 0, rows: [point.re, point.im, 0.0, 0.0, weight].map(row).into() }
    }

    /// Becomes the rule for some functions, against a kernel whose terms fall at this rate.
    pub fn build(&mut self, panel: &Panel, columns: Columns, rate: f64, precision: Precision) {
        let (points, terms) = columns.order(rate.min(panel.rate), precision.bits);
        let gauss = Gauss::get(points);
        self.points = points;
        self.columns = columns.count;
        self.blank = columns.blank;
        if self.rows.len() < CURVE_ROWS + columns.count {
            self.rows.resize(CURVE_ROWS + columns.count, Default::default());
        }
        vectorized!(precision.isa, |lanes| {
            for block in 0..points.div_ceil(LANES) {
                let (x, stretch) = panel.linear_pack(lanes.load(&gauss.node_blocks[block]));
                let (point, velocity, _) = panel.evaluate(lanes, x);
                let velocity = velocity.scale(stretch);
                for (row, values) in [point.re, point.im, velocity.re, velocity.im].into_iter().enumerate() {
                    self.rows[row][block] = values.block();
                }
                for column in 0..columns.count {
                    let terms = if columns.is_live(column) { terms } else { 0 };
                    let values = gauss.evaluate(lanes, &columns.column(column)[..terms], block);
                    self.rows[CURVE_ROWS + column][block] =
                        (values * lanes.load(&gauss.weight_blocks[block])).block();
                }
            }
        });
    }

    #[inline(always)]
    pub(super) fn row(&self, index: usize) -> &[f64] {
        &self.rows[index].as_flattened()[..self.points]
    }

    /// y at a node, relative to the panel's centre.
    #[inline(always)]
    pub fn point(&self, node: usize) -> Complex {
        Complex::new(self.row(0)[node], self.row(1)[node])
    }

    /// y′ at a node.
    #[inline(always)]
    pub fn velocity(&self, node: usize) -> Complex {
        Complex::new(self.row(2)[node], self.row(3)[node])
    }

    /// Whether a column is not known to be zero.
    #[inline(always)]
    pub fn is_live(&self, column: usize) -> bool {
        self.blank >> column & 1 == 0
    }

    /// w_i f(t_i) for one function f.
    #[inline(always)]
    pub fn weights(&self, column: usize) -> &[f64] {
        self.row(CURVE_ROWS + column)
    }
}

/// The sums that one source owes to some blocks of targets.
pub(crate) struct GaussSums<'a> {
    pub panel: &'a Panel,
    pub precision: Precision,
    pub rules: &'a [SourceRule],
    pub targets: &'a [Targets],
    /// The blocks of targets that are due, each with the index of its rule.
    pub due: &'a [(usize, usize)],
    /// Room for the kernel at each node.
    pub values: &'a mut [Block],
}

impl GaussSums<'_> {
    /// Adds each function's sum for the kernel `scale · kernel(z − y, y′)`.
    #[inline(always)]
    pub fn add<S: Simd, const N: usize>(
        self,
        lanes: Lanes<S, N>,
        sink: &mut Sink,
        scale: f64,
        kernel: impl Fn(ComplexPack<S, N>, Complex) -> Pack<S, N>,
    ) {
        for &(block, rule) in self.due {
            let rule = &self.rules[rule];
            let z = self.targets[block].relative_to(lanes, self.panel.disc.centre);
            let values = &mut self.values[..rule.points];
            let [x, y, x_slope, y_slope] = [rule.row(0), rule.row(1), rule.row(2), rule.row(3)];
            for i in 0..rule.points {
                let difference = ComplexPack { re: z.re - x[i], im: z.im - y[i] };
                values[i] = kernel(difference, Complex::new(x_slope[i], y_slope[i])).block();
            }
            let out = &mut sink.sums[block * sink.width..][..sink.width];
            for (column, &place) in sink.places.iter().enumerate() {
                if place == NOWHERE || !rule.is_live(column) {
                    continue;
                }
                let mut sum = lanes.splat(0.0);
                for (value, &weight) in values.iter().zip(rule.weights(column)) {
                    sum = lanes.load(value).mul_add(lanes.splat(weight), sum);
                }
                sum.add_scaled_to(scale * sink.factor, &mut out[usize::from(place)]);
            }
        }
    }

    /// For a pair of functions a and b, adds the two components of `scale` times the conjugate of Cauchy's integral
    /// ∫ (a + ib) / (z − y) dt.
    #[inline(always)]
    pub fn add_conjugate_cauchy<S: Simd, const N: usize>(
        self,
        lanes: Lanes<S, N>,
        sink: &mut Sink,
        scale: f64,
    ) {
        for &(block, rule) in self.due {
            let rule = &self.rules[rule];
            let z = self.targets[block].relative_to(lanes, self.panel.disc.centre);
            let [x, y, a, b] = [rule.row(0), rule.row(1), rule.weights(0), rule.weights(1)];
            // Four real sums, none of which waits for another.
            let mut sum = [lanes.splat(0.0); 4];
            for i in 0..rule.points {
                let [dx, dy] = [z.re - x[i], z.im - y[i]];
                let inverse = lanes.splat(scale) / dx.mul_add(dx, dy * dy);
                let [a, b] = [inverse * a[i], inverse * b[i]];
                sum = [
                    a.mul_add(dx, sum[0]),
                    b.mul_add(dy, sum[1]),
                    a.mul_add(dy, sum[2]),
                    b.mul_add(dx, sum[3]),
                ];
            }
            let out = &mut sink.sums[block * sink.width..][..2];
            (sum[0] + sum[1]).add_scaled_to(sink.factor, &mut out[0]);
            (sum[2] - sum[3]).add_scaled_to(sink.factor, &mut out[1]);
        }
    }
}
