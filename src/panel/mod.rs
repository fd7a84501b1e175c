//! Elements cut for quadrature, and the functions on them.
//!
//! A panel is a cell of a span that is short enough for the curve to be analytic well around it. It has the
//! coordinate t in [−1, 1], and every function on it is a Legendre series in t. Nothing here knows a kernel.
//!
//! t is the cell's linear coordinate x, except on the *pinched* panel at the vertex of a corner element.

mod columns;
mod density;
mod disc;
mod geometry;
mod pinch;
mod plane_map;
mod precision;
mod set;
mod shapes;
mod targets;
mod vectors;

pub(crate) use columns::Columns;
pub(crate) use density::Density;
pub(crate) use disc::Disc;
pub(crate) use geometry::{Panel, Sites, interpolate};
pub(crate) use pinch::Pinch;
pub(crate) use plane_map::PlaneMap;
pub(crate) use precision::{EXPANSION_TERMS, Precision, axis, rate};
pub(crate) use set::{Data, Foot, Panels};
pub(crate) use shapes::{Shape, ShapeRecipe, Shapes};
pub(crate) use targets::Targets;
pub(crate) use vectors::Vectors;
