//! Faermann's double integrals ∫∫ |r(x) − r(y)|² / |x − y|², over an element and over two that meet.
//!
//! The samples of r′ are integrated back to r, and the integral is a sum over all pairs of samples.

use smallvec::SmallVec;

use super::residual::Sampling;
use crate::base::simd::{Block, Isa, LANES, vectorized};
use crate::base::{Anchored, Complex};
use crate::linear::inner;
use crate::panel::Panel;
use crate::spline::End;

/// The residual r at an element's samples, counted from its value at the element's start.
pub(super) struct Samples {
    ends: [Anchored; 2],
    /// Blocks of x and y from the start, r, and the weights in arc length.
    blocks: SmallVec<[[Block; 4]; 4]>,
    /// r at the finish.
    change: f64,
    /// The terms of the double integral where both points are one, and the quotient is r′.
    diagonal: f64,
}

impl Samples {
    /// From the element's panels, each with dr/dt at its samples.
    pub fn new<'a>(panels: impl Iterator<Item = (&'a Panel, impl AsRef<[f64]>)> + Clone) -> Self {
        let ends = panels
            .clone()
            .map(|own| own.0.ends)
            .reduce(|first, last| [first[0], last[1]])
            .unwrap_or_default();
        let mut samples = Self { ends, blocks: SmallVec::new(), change: 0.0, diagonal: 0.0 };
        for (panel, slopes) in panels {
            let slopes = slopes.as_ref();
            let Sampling { rule, running_integrals } = Sampling::with_points(slopes.len());
            let first = samples.blocks.len();
            let centre = panel.disc.centre - ends[0];
            samples.blocks.resize(first + slopes.len() / LANES, Default::default());
            for (node, (&(end, distance), &weight)) in rule.nodes.iter().zip(&rule.weights).enumerate() {
                let (point, velocity) = panel.at(end * (1.0 - distance));
                let value = samples.change + inner(&running_integrals[node], slopes);
                let entries =
                    [centre.re + point.re, centre.im + point.im, value, weight * velocity.norm_sqr().sqrt()];
                (0..4).for_each(|row| samples.blocks[first + node / LANES][row][node % LANES] = entries[row]);
                samples.diagonal += (weight * slopes[node]).powi(2);
            }
            samples.change += inner(&rule.weights, slopes);
        }
        samples
    }

    /// The integral over this element and itself.
    pub fn double_integral(&self, isa: Isa) -> f64 {
        self.diagonal + self.pair_sum(isa, self, Complex::ZERO, 0.0)
    }

    /// The integral over this element and another, which meet at the given ends.
    pub fn with_neighbour(&self, isa: Isa, ends: [End; 2], other: &Self) -> f64 {
        let at_node = |samples: &Self, end: End| if end == End::Start { 0.0 } else { samples.change };
        self.pair_sum(
            isa,
            other,
            other.ends[0] - self.ends[0],
            at_node(self, ends[0]) - at_node(other, ends[1]),
        )
    }

    /// Σ w w′ (r − r′)² / |x − x′|², with the other's points moved by `shift` and its values raised by `lift`.
    fn pair_sum(&self, isa: Isa, other: &Self, shift: Complex, lift: f64) -> f64 {
        // Points that rounding cannot tell apart have no quotient.
        let blur = (1e-14 * (self.ends[1] - self.ends[0]).l1_norm()).powi(2);
        vectorized!(isa, |lanes| {
            let mut sum = lanes.splat(0.0);
            for [x, y, value, weight] in &other.blocks {
                let x = lanes.load(x) + shift.re;
                let y = lanes.load(y) + shift.im;
                let value = lanes.load(value) + lift;
                let mut part = lanes.splat(0.0);
                for [own_x, own_y, own_value, own_weight] in &self.blocks {
                    for lane in 0..LANES {
                        let (dx, dy) = (x - own_x[lane], y - own_y[lane]);
                        let step = value - own_value[lane];
                        part = (step * step / dx.mul_add(dx, dy.mul_add(dy, lanes.splat(blur))))
                            .mul_add(lanes.splat(own_weight[lane]), part);
                    }
                }
                sum = part.mul_add(lanes.load(weight), sum);
            }
            sum.sum()
        })
    }
}
