//! The solution of a problem of elasticity or of Stokes flow.

mod answers;
mod cracks;
mod deformation;
mod totals;
mod values;

pub use answers::{Reaction, StressValue};
pub use cracks::{Overlap, Tip};
pub(crate) use deformation::{Deformation, Tile};
pub(crate) use values::State;
