//! The boundary equations of diffusion: those of Laplace's problem in each zone, with the traces shared between zones.
//!
//! `equations.rs` states them. The other files put functions and data on each zone's panels.

mod equations;
mod rims;
mod summands;
mod traces;

pub(crate) use equations::{Response, ZoneEquations, ZoneLoad};
pub(crate) use rims::{Rim, Rims};
pub(crate) use traces::{Traces, ZoneData};
