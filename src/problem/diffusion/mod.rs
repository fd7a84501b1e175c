//! Diffusion, −div(k ∇u − p) = f, with a material for each region.
//!
//! A [`Statement`] is checked into a [`Composite`]. Its [`Structure`] and [`Linkage`] decide the matrix, and each of its
//! [`Drive`]s a right-hand side.

mod composite;
mod drive;
mod junction;
mod linkage;
mod statement;
mod structure;
mod zone;

pub(crate) use composite::Composite;
pub(crate) use drive::Drive;
pub(crate) use statement::{Setting, Statement};
pub(crate) use structure::Structure;
pub(crate) use zone::Zone;
