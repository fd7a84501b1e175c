//! From the unknowns to what the caller reads: values on the boundary and in the plane, energies and fluxes.
//!
//! A [`Representation`] is the solution as layer potentials, and each other file derives one kind of answer from it.

mod boundary;
pub(crate) mod diffusion;
pub(crate) mod elastic;
mod error;
mod integrals;
mod layer;
mod line;
mod located;
mod potential;
mod regions;
mod representation;
mod rule;
mod solution;
pub(crate) mod stress;

pub(crate) use boundary::FaceValue;
pub use boundary::{BoundaryValue, Face};
pub use elastic::{Overlap, Reaction, StressValue, Tip};
pub(crate) use integrals::EnergyFactors;
pub(crate) use layer::Layer;
pub(crate) use line::MU;
pub use line::{Modes, Pair, TransmissionLine};
pub(crate) use representation::{FieldKind, Representation};
pub use rule::RulePoint;
pub use solution::Solution;
pub(crate) use solution::{Answer, Scalar};
pub use stress::Force;
