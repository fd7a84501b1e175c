//! Maxwell's stress on the curves, and what follows from it: forces on bodies, and the energy's derivatives by the shape.
//!
//! With T = k∇u ⊗ ∇u − ½ (∇u·k∇u) I, each of them is ∮ v·Tn ds for some velocity v. `stencil.rs` turns that into a sum of
//! *pulls*: forces at fixed places, whatever v is. The other files add the terms of the data, and choose v.

mod force;
mod joints;
mod pulls;
mod stencil;

pub use force::Force;
pub(crate) use joints::{CurvePull, Joints, on_curves, with_normal_speed};
pub(crate) use stencil::{Coverage, Stencil};
