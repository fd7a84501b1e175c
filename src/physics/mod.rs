//! From a model and a space to the matrix and its right-hand sides.
//!
//! `laplace.rs` and `load.rs` state the equations. The other files put functions and data on panels.

mod coarse_layer;
#[cfg(test)]
mod corner_tests;
mod discretisation;
mod laplace;
mod load;
mod matrices;
mod numbering;

pub(crate) use discretisation::{Discretisation, Scheme};
pub(crate) use laplace::{Equations, RightHandSide, Unknowns};
pub(crate) use load::{Known, tests_of};
pub use matrices::BoundaryOperator;
pub(crate) use matrices::check_room;
pub(crate) use numbering::Numbering;
