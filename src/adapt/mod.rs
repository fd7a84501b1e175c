//! Estimators, marking, the adaptive loop, and the calls that run it or its steps.

mod capacitance;
mod capacity;
mod derivative;
mod diffusion;
mod driver;
mod elastic;
mod elastic_residual;
mod estimate;
mod faermann;
mod first_space;
mod goal;
mod indicators;
mod laplace;
mod line;
mod peak;
mod peak_corners;
mod peak_inside;
mod planner;
mod residual;
mod singularity;
mod solve;
mod stall;
mod step;
mod subject;
mod system;
mod zone_residual;
mod zone_sums;

pub use capacitance::capacitance_matrix;
pub use capacity::logarithmic_capacity;
pub use driver::Shortfall;
pub use indicators::Indicators;
pub use peak::Peak;
pub use solve::adapt;
pub use system::System;
