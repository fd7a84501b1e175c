//! What all equations with a material for each region share: zones, the conditions between them, and their data.

pub(super) mod periodic;
mod ports;
mod role;
mod sampling;
mod zones;

pub(super) use ports::{Class, classes};
pub(crate) use ports::{INTERIOR, Port, port};
pub(crate) use role::{Bond, EdgeRole, OUTWARD};
pub(super) use sampling::Survey;
pub(crate) use zones::{Zoning, face_rule, face_spans};
