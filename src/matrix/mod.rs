//! The matrix of a discrete problem, as a sum of parts.
//!
//! A part is one kernel on some panels: one material in one region. Parts may share unknowns, and two unknowns
//! interact only through the parts that they share.
//!
//! All unknowns are clustered in one tree. Near leaves have an explicit block, which sums their parts. All other
//! pairs interact by a far field for each part, in that part's own plane. A part leaves the tree at the first
//! cluster that holds all of it, so thousands of small parts cost what each would cost alone.

mod assembly;
mod blocks;
mod close;
mod far_field;
mod kept;
mod layout;
mod moments;
mod part;
mod repeats;
mod rows;
mod shares;
mod sum;

pub(crate) use far_field::ClusterMoments;
pub(crate) use kept::Kept;
pub(crate) use part::{CollocationPoint, Family, Mass, NO_UNKNOWN, Part};
pub(crate) use sum::Matrix;

#[cfg(test)]
mod tests;
