//! Plane elasticity and Stokes flow, with a material for each region. Vectors are complex numbers.
//!
//! A [`Statement`] is checked into a [`Solid`], which a fluid is too.

mod bodies;
mod data;
mod exponent;
mod holes;
mod joints;
mod medium;
mod solid;
mod statement;

pub(crate) use bodies::{Body, Motion};
pub(crate) use exponent::REGULAR;
pub(crate) use joints::{Joint, KINK};
pub(crate) use medium::{Medium, Stress};
pub(crate) use solid::Solid;
pub use statement::Plane;
pub(crate) use statement::{Material, Setting, Statement};
