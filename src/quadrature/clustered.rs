//! Rules for functions with weak singularities at both ends.

use super::{Gauss, legendre};

/// A Gauss rule in a variable u, mapped by a polynomial t(u) that is flat at both ends.
pub(crate) struct Clustered {
    /// Each node's end of [−1, 1], and its distance from that end, which keeps its digits.
    pub nodes: Vec<(f64, f64)>,
    pub weights: Vec<f64>,
}

impl Clustered {
    /// The distance from an end goes like that of u to the given `power`: t′ ∝ (1 − u²)^(power − 1).
    pub fn new(points: usize, power: usize) -> Self {
        let slope = |distance: f64| (distance * (2.0 - distance)).powi(power as i32 - 1);
        let integral = |distance: f64| -> f64 {
            Gauss::get(power)
                .points()
                .map(|(s, w)| 0.5 * distance * w * slope(0.5 * distance * (1.0 + s)))
                .sum()
        };
        let scale = 1.0 / integral(1.0);
        let node = |(u, weight): (f64, f64)| {
            ((u.signum(), scale * integral(1.0 - u.abs())), weight * scale * slope(1.0 - u.abs()))
        };
        let (nodes, weights) = Gauss::get(points).points().map(node).unzip();
        Self { nodes, weights }
    }

    /// Row i gives the integral from −1 to node i, from a function's values at the nodes.
    pub fn running_integrals(&self) -> Vec<Vec<f64>> {
        let count = self.weights.len();
        let polynomials: Vec<Vec<f64>> = Gauss::get(count)
            .nodes()
            .iter()
            .map(|&u| legendre::values(u).take(count + 1).collect())
            .collect();
        // ∫ P_k = (P_{k+1} − P_{k−1}) / (2k + 1), applied to the interpolant in u.
        let entry = |to: &[f64], from: &[f64]| {
            0.5 * (1.0 + to[1] + (1..count).map(|k| from[k] * (to[k + 1] - to[k - 1])).sum::<f64>())
        };
        let row = |to: &Vec<f64>| {
            polynomials.iter().zip(&self.weights).map(|(from, w)| w * entry(to, from)).collect()
        };
        polynomials.iter().map(row).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inverse_square_roots_at_both_ends_integrate_to_pi() {
        let rule = Clustered::new(24, 4);
        let terms =
            rule.nodes.iter().zip(&rule.weights).map(|((_, d), weight)| weight / (d * (2.0 - d)).sqrt());
        assert!((terms.sum::<f64>() - std::f64::consts::PI).abs() < 1e-10);
    }

    #[test]
    fn running_integrals_of_one_are_the_distances_from_the_start() {
        let rule = Clustered::new(16, 2);
        for (row, (end, distance)) in rule.running_integrals().iter().zip(&rule.nodes) {
            assert!((row.iter().sum::<f64>() - (1.0 + end * (1.0 - distance))).abs() < 1e-14);
        }
    }
}
