//! Exact double moments of log|x(s) − x(t)|, for x = 2σ^q − 1 and σ = (1 + t) / 2.
//!
//! With m the larger σ and u the ratio of the smaller to it, |x(s) − x(t)| = |s − t| m^(q−1) (1 + u + … + u^(q−1)).
//! The first factor has known moments. For the second, log m = −∫ dv / v over v from m to 1, which leaves polynomials.
//! The third is smooth in m and u.

use std::sync::OnceLock;

use super::log_moments::{at_nodes, self_moment};
use super::{Gauss, MAX_POINTS, MAX_POWER, MAX_TERMS, legendre};
use crate::base::simd::{Block, LANES};

/// As an array it would take a third of a small stack on its way to the heap.
type Moments = Vec<[f64; MAX_TERMS]>;

/// As [`super::projected_log_potentials`] on [−1, 1] itself, for this `power` q. If it is `mirrored`, σ = (1 − t) / 2.
pub(crate) fn pinched_log_potentials(power: usize, mirrored: bool, blocks: usize) -> &'static [Block] {
    const SIZES: usize = MAX_POINTS / LANES;
    static MOMENTS: [OnceLock<Moments>; MAX_POWER] = [const { OnceLock::new() }; MAX_POWER];
    static TABLES: [[OnceLock<Vec<Block>>; 2 * SIZES]; MAX_POWER] =
        [const { [const { OnceLock::new() }; 2 * SIZES] }; MAX_POWER];
    TABLES[power - 1][2 * (blocks - 1) + usize::from(mirrored)].get_or_init(|| {
        let moments = MOMENTS[power - 1].get_or_init(|| moments(power));
        let moment =
            |j: usize, k: usize| moments[k][j] * if mirrored && (j + k) % 2 == 1 { -1.0 } else { 1.0 };
        let tests = (blocks * LANES).min(MAX_TERMS);
        at_nodes((0..MAX_TERMS).map(|k| (0..tests).map(|j| moment(j, k)).collect()).collect(), blocks)
    })
}

fn moments(power: usize) -> Moments {
    let rule = Gauss::get(MAX_TERMS);
    let ratios: [f64; MAX_TERMS] = std::array::from_fn(|node| 0.5 + 0.5 * rule.nodes()[node]);
    let smooth: Vec<f64> = rule
        .points()
        .zip(ratios)
        .map(|((_, weight), u)| weight * (1..power).fold(1.0, |sum, _| sum * u + 1.0).ln())
        .collect();
    let mut moments = Vec::from_iter((0..MAX_TERMS).map(|k| std::array::from_fn(|j| self_moment(j, k))));
    for ((t, weight), larger) in rule.points().zip(ratios) {
        let values: Vec<f64> = legendre::values(t).take(MAX_TERMS + 1).collect();
        // From −1 to t, the integral of each P_k, and that of P_k log(1 + u + …).
        let plain: [f64; MAX_TERMS] = std::array::from_fn(|k| match k {
            0 => 1.0 + t,
            _ => (values[k + 1] - values[k - 1]) / (2 * k + 1) as f64,
        });
        let mut weighted = [0.0; MAX_TERMS];
        let mut below = [0.0; MAX_TERMS];
        let mut inner = [1.0; MAX_TERMS];
        for (integral, (a, b)) in weighted.iter_mut().zip(legendre::RECURRENCE) {
            *integral = larger * inner.iter().zip(&smooth).map(|(p, weight)| p * weight).sum::<f64>();
            for ((below, p), u) in below.iter_mut().zip(&mut inner).zip(ratios) {
                (*below, *p) = (*p, a * (2.0 * larger * u - 1.0) * *p - b * *below);
            }
        }
        let factor = (power - 1) as f64 / (1.0 + t);
        for (k, row) in moments.iter_mut().enumerate() {
            for (j, moment) in row.iter_mut().enumerate() {
                *moment += weight
                    * (values[j] * weighted[k] + values[k] * weighted[j] - factor * plain[j] * plain[k]);
            }
        }
    }
    moments
}
