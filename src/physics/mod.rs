//! From a model and a space to the matrix and its right-hand sides.
//!
//! `laplace.rs` and `load.rs` state the equations in one material, `diffusion` those in several, and `elastic`
//! those of elasticity and Stokes flow. The other files put functions and data on panels.

mod coarse_layer;
#[cfg(test)]
mod corner_tests;
mod demands;
pub(crate) mod diffusion;
mod discretisation;
pub(crate) mod elastic;
mod laplace;
mod load;
mod matrices;
mod numbering;
mod scheme;
mod zone_numbering;

pub(crate) use discretisation::Discretisation;
pub(crate) use laplace::{Equations, RightHandSide, Unknowns};
pub(crate) use load::{Known, tests_of};
pub use matrices::BoundaryOperator;
pub(crate) use matrices::check_room;
pub(crate) use numbering::Numbering;
pub(crate) use scheme::Scheme;
pub(crate) use zone_numbering::ZoneNumbering;
