//! What the caller poses, and what can be made of it before there is a mesh.
//!
//! A [`Problem`] is checked into a [`Model`]. That has a [`Domain`], which decides the matrix, and one [`LoadCase`] or
//! more, whose data are piecewise polynomials. A problem with materials becomes a [`diffusion::Composite`] or an
//! [`elastic::Solid`] instead.

mod condition;
mod datum;
pub(crate) mod diffusion;
mod domain;
mod duals;
pub(crate) mod elastic;
mod fitting;
mod jump_field;
mod jumps;
mod kinks;
mod load_case;
mod materials;
mod mechanics;
mod model;
mod options;
mod piecewise;
mod statement;
pub(crate) mod zoning;

pub use condition::Condition;
pub use datum::{Datum, Points, VectorDatum};
pub(crate) use datum::{Sample, ask_vectors};
pub(crate) use domain::{Constant, Domain, Island, Role, STIFF};
pub use elastic::Plane;
pub(crate) use jumps::RAMP_LEVEL;
pub(crate) use kinks::has_kink;
pub(crate) use load_case::LoadCase;
pub(crate) use model::Model;
pub use options::{Estimator, Method, Options, Progress, SolverKind, Step};
pub(crate) use options::{Wish, check_theta};
pub(crate) use piecewise::{Descent, Fidelity, Piecewise};
pub(crate) use statement::Assignment;
pub use statement::{Problem, Side};
