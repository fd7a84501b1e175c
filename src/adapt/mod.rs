//! Estimators, marking, the adaptive loop, and the answers that one call gives.

mod capacity;
mod driver;
mod estimate;
mod indicators;
mod planner;

pub use capacity::{capacitance_matrix, logarithmic_capacity};
pub use driver::{Shortfall, adapt};
pub use indicators::Indicators;
