//! Error indicators, and Dörfler's marking.

use super::estimate::{Estimate, crowding};
use super::zone_residual::gaps;
use super::zone_sums::Norm;
use crate::base::{Result, ensure};
use crate::output::{Answer, Solution};
use crate::problem::{Estimator, check_theta};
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
        let job = &self.job();
        let estimator = Some(estimator);
        let estimate = match &self.answer {
            Answer::Laplace(own) => {
                Estimate::new(job, own, estimator, crowding(job, &own.discretisation, estimator)?.as_deref())?
            }
            Answer::Diffusion(own) => {
                let norm = Norm { conductivity: own.size(job)?[1], is_pointwise: true };
                Estimate::of_zones(job, own, &gaps(job, &own.rims)?, norm, estimator)?
            }
            Answer::Elastic(own) => {
                let gaps = own.rims.iter().map(|rim| rim.panels.crowding(job)).collect::<Result<_>>()?;
                Estimate::of_solid(
                    job,
                    own,
                    &gaps,
                    Norm { conductivity: own.size()[1], is_pointwise: true },
                    estimator,
                )?
            }
        };
        Indicators::new(self.space(), estimate.nodes)
    }

    /// The estimate, and the size that tolerances are relative to: those that the adaptive loop stopped
    /// on, or else by the weighted residual.
    pub fn estimate_and_size(&self) -> Result<(f64, f64)> {
        let size = match (self.history().last(), &self.answer) {
            (Some(step), _) => return Ok((step.estimate, step.size)),
            (None, Answer::Laplace(own)) => own.size(&self.job())?,
            (None, Answer::Diffusion(own)) => own.size(&self.job())?[0],
            (None, Answer::Elastic(own)) => own.size()[0],
        };
        Ok((self.estimate(Estimator::Residual)?.total(), size))
    }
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
        let total: f64 = order.iter().map(|entry| entry.0).sum();
        let mut sum = 0.0;
        let unmarked = order.iter().take_while(|entry| {
            sum += entry.0;
            sum <= (1.0 - theta) * total && (sum < total || total == 0.0)
        });
        let marked: Vec<usize> = order[unmarked.count()..].iter().map(|entry| entry.1).collect();
        Marking::new(&self.space, &marked)
    }
}
