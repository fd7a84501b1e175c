//! Knots, B-splines and Bézier spans. Nothing here knows of boundaries.

mod basis;
mod bezier;
mod cell;
mod double_double;
mod interpolation;
mod knots;
mod nurbs;
mod segment;

pub(crate) use basis::{MAX_ORDER, Polynomial, bezier_extraction};
pub(crate) use bezier::{Bezier, Homogeneous};
pub(crate) use cell::{Cell, End, Fraction};
pub(crate) use interpolation::interpolate;
pub(crate) use knots::KnotVector;
pub use nurbs::Nurbs;
pub(crate) use nurbs::direction;
pub(crate) use segment::Segment;
