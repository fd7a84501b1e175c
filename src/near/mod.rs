//! Singular and close integrals: what the functions on one panel do at targets, and to the functions on another.
//!
//! A panel with its functions is a *source*. Targets some way off get a Gauss sum, whose order falls with distance.
//! Closer ones get singularity swapping, whose cost does not depend on it. A kernel supplies its formulas for both
//! as an [`Action`]. Galerkin's outer integral is built on these. For the logarithm there is also a faster way on fine
//! meshes, the [`Stretch`].

mod batch;
mod cell_row;
mod composite;
mod conjugate;
mod galerkin;
mod images;
mod pairs;
mod poles;
mod polynomials;
mod sink;
mod source;
mod stretch;
mod sums;
mod swap;

pub(crate) use batch::Batch;
pub(crate) use galerkin::{FineRule, TestPanels};
pub(crate) use sink::{NOWHERE, Sink};
pub(crate) use source::{Action, Source, SourceScratch};
pub(crate) use stretch::{Functions, PanelPlaces, Stretch, StretchScratch};
pub(crate) use sums::{GaussSums, SourceRule};
pub(crate) use swap::Swap;
