//! The equations that the library knows. Each is one file, with all of its formulas.
//!
//! A kernel has *families* of unknown functions, such as the flux and the trace, which may be vectors. It says
//! how they act at close range (an [`crate::near::Action`]) and from afar (a [`crate::far::LayerPotential`]),
//! and which terms make its symmetric form.

pub(crate) mod elastic;
mod form;
pub(crate) mod laplace;

pub(crate) use form::{Kernel, Operand, Term};
