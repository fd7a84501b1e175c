//! Exact double moments of log|s − t|, for an interval with itself, a neighbour, or another on its grid.

use std::f64::consts::LN_2;
use std::sync::OnceLock;

use super::{Gauss, MAX_POINTS, MAX_TERMS, legendre};
use crate::base::simd::{Block, LANES};

/// The most terms, on either interval, for which a neighbour's moments are tabulated.
pub(crate) const MAX_ADJACENT_TERMS: usize = 32;

/// An interval that touches [−1, 1].
#[derive(Clone, Copy)]
pub(crate) struct Neighbour {
    /// The end of [−1, 1] that it touches.
    pub end: f64,
    /// It is 2 to this power times as long: −1, 0 or 1.
    pub doublings: i32,
}

impl Neighbour {
    /// The point with the neighbour's own coordinate `s`, in the coordinate of [−1, 1].
    pub fn position(self, s: f64) -> f64 {
        self.end + [0.5, 1.0, 2.0][(self.doublings + 1) as usize] * (s + self.end)
    }
}

/// For each k in turn, the potential ∫ P_k(t) log|s − t| dt at the nodes of the Gauss rule with so many
/// `blocks`, on the neighbour or on [−1, 1] itself.
///
/// The potentials are first projected onto the polynomials that the rule interpolates, so the rule
/// tests them exactly, although they are singular at the ends.
pub(crate) fn projected_log_potentials(neighbour: Option<Neighbour>, blocks: usize) -> &'static [Block] {
    const SIZES: usize = MAX_POINTS / LANES;
    static TABLES: [[OnceLock<Vec<Block>>; SIZES]; 7] = [const { [const { OnceLock::new() }; SIZES] }; 7];
    let case = neighbour.map_or(6, |n| (n.doublings + 1) as usize + if n.end > 0.0 { 3 } else { 0 });
    TABLES[case][blocks - 1].get_or_init(|| {
        let tests = (blocks * LANES).min(MAX_TERMS);
        let moments = match neighbour {
            Some(neighbour) => adjacent_moments(neighbour, tests),
            None => (0..MAX_TERMS).map(|k| (0..tests).map(|j| self_moment(j, k)).collect()).collect(),
        };
        at_nodes(moments, blocks)
    })
}

/// The polynomials that have these Legendre moments, at the nodes of the Gauss rule with so many `blocks`.
pub(super) fn at_nodes(moments: Vec<Vec<f64>>, blocks: usize) -> Vec<Block> {
    let mut table = vec![[0.0; LANES]; moments.len() * blocks];
    for (values, row) in table.chunks_mut(blocks).zip(moments) {
        let series: Vec<f64> = row.iter().enumerate().map(|(j, moment)| (j as f64 + 0.5) * moment).collect();
        for (value, &s) in values.as_flattened_mut().iter_mut().zip(Gauss::get(blocks * LANES).nodes()) {
            *value = legendre::evaluate(&series, s);
        }
    }
    table
}

/// ∫∫ P_j(s) P_k(t) log|2d + s − t|: the moments between two cells of a grid, the first d cells after the second.
pub(crate) struct GridMoments(Box<[[GridRow; Self::TERMS]]>);

/// For each d in turn.
type GridRow = [f64; 2 * GridMoments::CELLS + 1];

impl GridMoments {
    /// j and k are below this.
    pub const TERMS: usize = 12;

    /// |d| is at most this.
    pub const CELLS: usize = 200;

    pub fn get() -> &'static Self {
        static TABLE: OnceLock<GridMoments> = OnceLock::new();
        TABLE.get_or_init(Self::new)
    }

    /// For each k, a row for each j.
    #[inline(always)]
    pub fn rows(&self) -> &[[GridRow; Self::TERMS]] {
        &self.0
    }

    /// The place of d in a row. A block of entries from there on is within the row.
    #[inline(always)]
    pub fn place(d: isize) -> usize {
        let place = d.wrapping_add_unsigned(Self::CELLS) as usize;
        assert!(place <= 2 * Self::CELLS + 1 - LANES);
        place
    }

    fn new() -> Self {
        /// Enough for d = 2, where the series below gains a bit with each power.
        const POWERS: usize = 56;
        // ∫ P_j(s) s^m / m!
        let mut single = [[0.0; POWERS]; Self::TERMS];
        for (j, row) in single.iter_mut().enumerate() {
            row[j] = 2.0 / (0..=j).map(|i| (2 * i + 1) as f64).product::<f64>();
            (j + 2..POWERS).for_each(|m| row[m] = row[m - 2] / ((m - j) * (m + j + 1)) as f64);
        }
        let adjacent = adjacent_moments(Neighbour { end: 1.0, doublings: 0 }, Self::TERMS);
        let mut table = vec![[[0.0; 2 * Self::CELLS + 1]; Self::TERMS]; Self::TERMS];
        for (k, j) in (0..Self::TERMS).flat_map(|k| (0..Self::TERMS).map(move |j| (k, j))) {
            // log(2d + u) = log 2d − Σ (−u / 2d)^m / m. Only every second power from j + k on has a moment.
            let moment = |m: usize| {
                let sum: f64 = (j..=m - k).step_by(2).map(|i| single[j][i] * single[k][m - i]).sum();
                sum * (1..m).map(|i| i as f64).product::<f64>() * [-1.0, 1.0][j % 2]
            };
            let lowest = if j + k == 0 { 2 } else { j + k };
            let series: Vec<f64> = (lowest..POWERS).step_by(2).map(moment).collect();
            let row = &mut table[k][j];
            for d in 0..=Self::CELLS {
                row[Self::CELLS + d] = match d {
                    0 => self_moment(j, k),
                    1 => adjacent[k][j],
                    _ => {
                        let x = 0.5 / d as f64;
                        let needed = POWERS.div_ceil(2 * d.ilog2() as usize);
                        let sum = series.iter().take(needed).rfold(0.0, |sum, term| sum * x * x + term);
                        sum * x.powi(lowest as i32) - if j + k == 0 { 4.0 * x.ln() } else { 0.0 }
                    }
                };
                row[Self::CELLS - d] = row[Self::CELLS + d] * [1.0, -1.0][(j + k) % 2];
            }
        }
        Self(table.into())
    }
}

/// ∫∫ P_j(s) P_k(t) log|s − t| over the square.
pub(super) fn self_moment(j: usize, k: usize) -> f64 {
    let sum = (j + k) as f64;
    let difference = j.abs_diff(k) as f64;
    match j + k {
        0 => 4.0 * LN_2 - 6.0,
        odd if odd % 2 == 1 => 0.0,
        _ => 8.0 / (sum * (sum + 2.0) * (difference * difference - 1.0)),
    }
}

/// Entry (k, j) is ∫∫ P_j(s) P_k(t) log|position(s) − t|.
fn adjacent_moments(neighbour: Neighbour, tests: usize) -> Vec<Vec<f64>> {
    let mut moments = vec![vec![0.0; tests]; MAX_ADJACENT_TERMS];
    let ratio = 2f64.powi(neighbour.doublings);
    // The potentials behave like r log r at the shared end: 14 steps of 1/4 leave 1e-17 of that.
    for level in 0..=14 {
        let far = 2.0 * 0.25f64.powi(level);
        let near = if level == 14 { 0.0 } else { 0.25 * far };
        for (u, weight) in Gauss::get(if level < 2 { 48 } else { 24 }).points() {
            let distance = near + 0.5 * (far - near) * (1.0 + u);
            let weight = 0.5 * (far - near) * weight;
            let polynomials: Vec<f64> =
                legendre::values(neighbour.end * (distance - 1.0)).take(tests).collect();
            for (k, (row, potential)) in
                moments.iter_mut().zip(potentials_beyond(ratio * distance)).enumerate()
            {
                let factor = weight * potential * neighbour.end.powi(k as i32);
                row.iter_mut().zip(&polynomials).for_each(|(moment, p)| *moment += factor * p);
            }
        }
    }
    moments
}

/// ∫ P_k(t) log(x − t) dt at x = 1 + gap. For k > 0 it is 2 (Q_{k+1} − Q_{k−1}) / (2k + 1).
fn potentials_beyond(gap: f64) -> [f64; MAX_ADJACENT_TERMS] {
    let x = 1.0 + gap;
    let decay = (gap + (gap * (2.0 + gap)).sqrt()).ln_1p();
    let mut q = [0.5 * (2.0 / gap).ln_1p(); MAX_ADJACENT_TERMS + 1];
    if decay < 0.02 {
        // The recurrence for the differences Q_{k+1} − Q_k stays accurate as x nears 1.
        let mut step = gap * q[0] - 1.0;
        for k in 1..q.len() {
            q[k] = q[k - 1] + step;
            step = ((2 * k + 1) as f64 * gap * q[k] + k as f64 * step) / (k + 1) as f64;
        }
    } else {
        // Q_k is the recurrence's minimal solution: its ratios come from a continued fraction.
        let mut ratios = q;
        let mut ratio = 0.0;
        for k in (1..q.len() + (20.0 / decay) as usize).rev() {
            ratio = k as f64 / ((2 * k + 1) as f64 * x - (k + 1) as f64 * ratio);
            ratios[k.min(MAX_ADJACENT_TERMS)] = ratio;
        }
        (1..q.len()).for_each(|k| q[k] = q[k - 1] * ratios[k]);
    }
    std::array::from_fn(|k| match k {
        0 => 2.0 * ((2.0 + gap).ln() + gap * q[0] - 1.0),
        _ => 2.0 * (q[k + 1] - q[k - 1]) / (2 * k + 1) as f64,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn moments_on_a_grid_are_those_of_a_gauss_rule() {
        let rule = Gauss::get(30);
        let terms = GridMoments::TERMS;
        let polynomial = |k: usize, t: f64| legendre::values(t).nth(k).unwrap();
        for (d, j, k) in
            (0..terms * terms).flat_map(|at| [-200, -3, 2, 9].map(|d| (d, at / terms, at % terms)))
        {
            let logarithm = |s: f64, t: f64| (1.0 + (s - t) / (2 * d) as f64).ln();
            let potential =
                |s: f64| rule.points().map(|(t, w)| w * polynomial(k, t) * logarithm(s, t)).sum::<f64>();
            let sum: f64 = rule.points().map(|(s, w)| w * polynomial(j, s) * potential(s)).sum();
            let constant = if j + k == 0 { 4.0 * (2.0 * d as f64).abs().ln() } else { 0.0 };
            let moment = GridMoments::get().rows()[k][j][GridMoments::place(d)];
            assert!((moment - constant - sum).abs() < 5e-16 * (1.0 + constant), "moment {j}, {k} at {d}");
        }
    }

    /// The square splits into two squares on its diagonal and two that touch it.
    #[test]
    fn moments_of_the_halves_add_up_to_those_of_the_whole() {
        let adjacent = adjacent_moments(Neighbour { end: 1.0, doublings: 0 }, 20);
        let half = |k: usize, end: f64| {
            let mut series: Vec<f64> = (0..=k).map(|i| f64::from(i == k)).collect();
            legendre::restrict_to_half(&mut series, end);
            series
        };
        let form = |a: &[f64], b: &[f64], moment: &dyn Fn(usize, usize) -> f64| -> f64 {
            (0..a.len()).flat_map(|j| (0..b.len()).map(move |k| 0.25 * a[j] * b[k] * moment(j, k))).sum()
        };
        for (j, k) in [(0, 0), (1, 1), (0, 2), (3, 7), (4, 5), (19, 17)] {
            let diagonal = [-1.0, 1.0].map(|end| form(&half(j, end), &half(k, end), &self_moment));
            let off =
                [(j, k), (k, j)].map(|(a, b)| form(&half(a, 1.0), &half(b, -1.0), &|j, k| adjacent[k][j]));
            let rescaling = if j + k == 0 { -4.0 * LN_2 } else { 0.0 };
            let sum = diagonal[0] + diagonal[1] + off[0] + off[1] + rescaling;
            assert!((sum - self_moment(j, k)).abs() < 2e-15, "moment {j}, {k}");
        }
    }
}
