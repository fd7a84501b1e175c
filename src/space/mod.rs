//! Meshes, the spline spaces on them, and their refinement.

mod basis;
mod corner;
mod extraction;
mod first;
mod matching;
mod mesh;
mod refine;
mod spline_space;

pub(crate) use basis::Basis;
pub(crate) use corner::Corner;
pub(crate) use extraction::Extraction;
pub use mesh::SpaceKind;
pub(crate) use mesh::{Element, Mesh};
pub use refine::Marking;
pub(crate) use refine::{Plan, TooDeep};
pub use spline_space::{Node, Space};
