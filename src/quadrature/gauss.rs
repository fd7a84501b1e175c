//! Gauss–Legendre rules.

use std::f64::consts::PI;
use std::sync::OnceLock;

use super::{MAX_TERMS, legendre};
use crate::base::Aligned;
use crate::base::simd::{Block, LANES, Lanes, Pack};

pub(crate) const MAX_POINTS: usize = 64;

/// A rule with rising nodes. Its arrays fill whole blocks: the padding has node 0 and weight 0.
pub(crate) struct Gauss {
    len: usize,
    pub node_blocks: Vec<Block>,
    pub weight_blocks: Vec<Block>,
    /// P_0, P_1, … at each block of nodes in turn.
    legendre: Aligned,
    /// The same, for each node in turn.
    by_node: Vec<[f64; MAX_TERMS]>,
}

impl Gauss {
    pub fn get(points: usize) -> &'static Self {
        static RULES: [OnceLock<Gauss>; MAX_POINTS + 1] = [const { OnceLock::new() }; MAX_POINTS + 1];
        RULES[points].get_or_init(|| Self::new(points))
    }

    fn new(len: usize) -> Self {
        let blocks = len.div_ceil(LANES);
        let mut node_blocks = vec![[0.0; LANES]; blocks];
        let mut weight_blocks = vec![[0.0; LANES]; blocks];
        let nodes = node_blocks.as_flattened_mut();
        let weights = weight_blocks.as_flattened_mut();
        for index in 0..len.div_ceil(2) {
            let mut t = (PI * (index as f64 + 0.75) / (len as f64 + 0.5)).cos();
            for _ in 0..5 {
                let [below, value] = [len - 1, len].map(|k| legendre::values(t).nth(k).unwrap_or_default());
                t -= value * (t * t - 1.0) / (len as f64 * (t * value - below));
            }
            // Christoffel's sum of positive terms keeps the small weights accurate.
            let sum: f64 =
                legendre::values(t).take(len).enumerate().map(|(k, p)| (k as f64 + 0.5) * p * p).sum();
            (nodes[index], nodes[len - 1 - index]) = (-t, t);
            (weights[index], weights[len - 1 - index]) = (1.0 / sum, 1.0 / sum);
        }
        let mut table = Aligned::default();
        table.reset(MAX_TERMS * blocks);
        for (index, &t) in nodes.iter().enumerate() {
            for (k, value) in legendre::values(t).take(MAX_TERMS).enumerate() {
                table[index / LANES * MAX_TERMS + k][index % LANES] = value;
            }
        }
        let at_node =
            |node: usize| std::array::from_fn(|k| table[node / LANES * MAX_TERMS + k][node % LANES]);
        Self { len, node_blocks, weight_blocks, by_node: (0..len).map(at_node).collect(), legendre: table }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn blocks(&self) -> usize {
        self.node_blocks.len()
    }

    pub fn nodes(&self) -> &[f64] {
        &self.node_blocks.as_flattened()[..self.len]
    }

    /// Each node with its weight.
    pub fn points(&self) -> impl Iterator<Item = (f64, f64)> {
        self.nodes().iter().copied().zip(self.weight_blocks.as_flattened().iter().copied())
    }

    /// P_k at one block of nodes.
    #[inline(always)]
    pub fn legendre(&self, k: usize, block: usize) -> &Block {
        &self.legendre[block * MAX_TERMS + k]
    }

    /// A Legendre series at one block of nodes.
    #[inline(always)]
    pub fn evaluate<S: pulp::Simd, const N: usize>(
        &self,
        lanes: Lanes<S, N>,
        series: &[f64],
        block: usize,
    ) -> Pack<S, N> {
        let mut sum = lanes.splat(0.0);
        for (&term, values) in series.iter().zip(&self.legendre[block * MAX_TERMS..][..MAX_TERMS]) {
            sum = lanes.load(values).mul_add(lanes.splat(term), sum);
        }
        sum
    }

    /// P_0, P_1, … at one node.
    #[inline(always)]
    pub fn legendre_at(&self, node: usize) -> &[f64; MAX_TERMS] {
        &self.by_node[node]
    }

    /// The first Legendre coefficients of the function with these values at the nodes.
    pub fn coefficients(&self, values: &[f64], coefficients: &mut [f64]) {
        coefficients.fill(0.0);
        for (((_, weight), value), at_node) in self.points().zip(values).zip(&self.by_node) {
            coefficients.iter_mut().zip(at_node).for_each(|(sum, p)| *sum += weight * value * p);
        }
        coefficients.iter_mut().enumerate().for_each(|(k, sum)| *sum *= k as f64 + 0.5);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rule_integrates_its_highest_even_power() {
        for points in 1..=MAX_POINTS {
            let power = 2 * points as i32 - 2;
            let integral: f64 = Gauss::get(points).points().map(|(t, weight)| weight * t.powi(power)).sum();
            assert!((integral - 2.0 / f64::from(power + 1)).abs() < 1e-15, "{points} points");
        }
    }
}
