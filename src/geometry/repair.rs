//! What healing changed in a sketch, and what it could not mend.

use crate::base::Complex;

/// One change that healing made.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Repair {
    /// What was done.
    pub kind: RepairKind,
    /// The curve that was changed or dropped.
    pub curve: usize,
    /// The curve that it was joined to or repeats; for a curve without length, itself.
    pub other: usize,
    /// Where.
    pub xy: [f64; 2],
    /// The width of the gap that was closed, or zero.
    pub distance: f64,
}

impl Repair {
    /// Why a duplicate cannot have a condition of its own.
    pub(crate) fn conflict(&self) -> String {
        let Self { curve, other, xy: [x, y], .. } = self;
        format!(
            "curve {curve} was dropped as a duplicate of curve {other} at ({x:?}, {y:?}), and its condition differs from that one's: curves within 1e-9 of the drawing's diagonal are one curve, so give both the same in one call"
        )
    }
}

/// The kinds of [`Repair`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RepairKind {
    /// Two ends were joined across a gap wider than rounding.
    Joined,
    /// A curve that repeats an earlier one was dropped.
    Duplicate,
    /// A curve without length was dropped.
    ZeroLength,
}

/// A reason to refuse a sketch, and its place.
pub(crate) struct Fault {
    pub at: Complex,
    pub message: String,
}
