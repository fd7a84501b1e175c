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
        Self::between(points, [power; 2])
    }

    /// The same with a power for each end.
    pub fn between(points: usize, powers: [usize; 2]) -> Self {
        let slope = |end: usize, distance: f64| {
            distance.powi(powers[end] as i32 - 1) * (2.0 - distance).powi(powers[1 - end] as i32 - 1)
        };
        let integral = |end: usize, distance: f64| -> f64 {
            Gauss::get(powers[0].max(powers[1]))
                .points()
                .map(|(s, w)| 0.5 * distance * w * slope(end, 0.5 * distance * (1.0 + s)))
                .sum()
        };
        let scale = 2.0 / (integral(0, 1.0) + integral(1, 1.0));
        let node = |(u, weight): (f64, f64)| {
            let (end, distance) = (usize::from(u >= 0.0), 1.0 - u.abs());
            ((u.signum(), scale * integral(end, distance)), weight * scale * slope(end, distance))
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
