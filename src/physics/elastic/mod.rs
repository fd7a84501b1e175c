//! The boundary equations of elasticity and Stokes flow: each zone has tractions of its own, and they share their displacements.
//!
//! `equations.rs` states them. The other files number the unknowns, and put functions and data on each zone's panels.

mod equations;
mod load;
mod numbering;
mod rims;

pub(crate) use equations::Equations;
pub(crate) use load::{Layers, Load};
pub(crate) use numbering::Numbering;
pub(crate) use rims::{Rim, Rims};
