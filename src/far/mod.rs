//! Fields from afar, by the fast multipole method.
//!
//! Panels and targets are clustered in trees. A cluster of sources is summed up in its *moments*, and all that acts
//! on a cluster of targets from afar in its *local expansion*. Both are just lists of numbers here: what they mean
//! is a kernel's business, which it states as a [`Multipole`]. The kernels that are built on the logarithm share
//! the complex [`Expansion`].

mod biharmonic;
mod bodies;
mod expansion;
mod field;
mod multipole;
mod panel_tree;
mod passes;
mod proximity;
mod tree;

pub(crate) use biharmonic::Biharmonic;
pub(crate) use expansion::{Expansion, Transfer, add_powers};
pub(crate) use field::Field;
pub(crate) use multipole::{LayerPotential, Multipole};
pub(crate) use panel_tree::{PanelTree, PointTree};
pub(crate) use passes::{Hierarchy, Medium, Passes};
pub(crate) use proximity::Crowding;
pub(crate) use tree::{ClusterList, Interactions, Item, Tree};
