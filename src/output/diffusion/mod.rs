//! The solution of a diffusion problem: in each zone, layer potentials in that zone's own plane.

mod mosaic;
mod totals;
mod values;

pub(crate) use mosaic::{Mosaic, Tile};
