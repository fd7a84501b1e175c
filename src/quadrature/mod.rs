//! Rules and moments on the interval [−1, 1].

mod clustered;
mod gauss;
pub(crate) mod legendre;
mod log_moments;
mod pinched_moments;

pub(crate) use clustered::Clustered;
pub(crate) use gauss::{Gauss, MAX_POINTS};
pub(crate) use log_moments::{GridMoments, MAX_ADJACENT_TERMS, Neighbour, projected_log_potentials};
pub(crate) use pinched_moments::pinched_log_potentials;

/// The most Legendre terms of a function on one panel.
pub(crate) const MAX_TERMS: usize = 48;

/// The highest power of a corner element.
pub(crate) const MAX_POWER: usize = 8;
