//! Error indicators, and Dörfler's marking.

use super::estimate::estimate;
use crate::base::{Job, Result, ensure};
use crate::problem::{Estimator, Layers, Solution, check_theta};
use crate::space::{Marking, Space};

/// An error indicator for each node of a space.
#[derive(Clone)]
pub struct Indicators {
    pub(super) space: Space,
    pub(super) squares: Vec<f64>,
}

impl Solution {
    /// Estimates the error in the energy norm, node by node.
    pub fn estimate(&self, estimator: Estimator) -> Result<Indicators> {
        let job = self.job();
        let squares =
            estimate(&job, &self.layers, estimator, crowding(&job, &self.layers)?.as_deref())?.nodes;
        Indicators::new(self.space(), squares)
    }

    /// The estimate, and the size that tolerances are relative to: those that the adaptive loop stopped
    /// on, or else by the weighted residual.
    pub fn estimate_and_size(&self) -> Result<(f64, f64)> {
        match self.history().last() {
            Some(step) => Ok((step.estimate, step.size)),
            None => Ok((
                self.estimate(Estimator::Residual)?.total(),
                self.layers.finite_energy(&self.job())?.max(0.0).sqrt(),
            )),
        }
    }
}

/// The weights for thin gaps. Single-layer problems keep the paper's estimators as they are.
pub(super) fn crowding(job: &Job, layers: &Layers) -> Result<Option<Vec<f64>>> {
    layers.setting().side.map(|_| layers.discretisation.panels().crowding(job)).transpose()
}

impl Indicators {
    pub(super) fn new(space: &Space, squares: Vec<f64>) -> Result<Self> {
        ensure!(
            squares.iter().sum::<f64>().is_finite(),
            Limit,
            "the estimate overflows: the data are too large"
        );
        Ok(Self { space: space.clone(), squares })
    }

    /// The root of the sum of their squares.
    pub fn total(&self) -> f64 {
        self.squares.iter().sum::<f64>().sqrt()
    }

    /// Each node's indicator, not squared.
    pub fn values(&self) -> impl ExactSizeIterator<Item = f64> {
        self.squares.iter().map(|square| square.sqrt())
    }

    /// A smallest set of nodes whose squared indicators sum to at least `theta` times the squared total.
    pub fn mark(&self, theta: f64) -> Result<Marking> {
        check_theta(theta)?;
        self.space.check_room()?;
        let mut order: Vec<(f64, usize)> = self.squares.iter().copied().zip(0..).collect();
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
        // Summing what stays unmarked, from the smallest up, keeps θ = 1 exact.
        let (total, mut sum) = (order.iter().map(|entry| entry.0).sum::<f64>(), 0.0);
        let unmarked = order.iter().take_while(|entry| {
            sum += entry.0;
            sum <= (1.0 - theta) * total && (sum < total || total == 0.0)
        });
        let marked: Vec<usize> = order[unmarked.count()..].iter().map(|entry| entry.1).collect();
        Marking::new(&self.space, &marked)
    }
}
