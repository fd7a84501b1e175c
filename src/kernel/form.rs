//! A kernel's symmetric form, as the matrix needs it.
//!
//! Each unknown function b has a field w(b), and the form is ⟨w(b_j), b_i⟩, where b_i measures the field as it
//! would act on it. From afar that takes only the moments of both. At close range it is a sum of terms, each with a
//! kernel that can be integrated: a hypersingular one has been moved onto the functions' slopes.

use crate::far::{LayerPotential, Multipole};
use crate::near::Action;

/// The functions of a family, or their slopes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Operand {
    pub family: usize,
    pub is_slope: bool,
}

/// `weight` times the `action` of the trial functions, tested. If the operands differ, it stands for its transpose
/// too.
pub(crate) struct Term<'a> {
    pub test: Operand,
    pub trial: Operand,
    pub action: &'a dyn Action,
    pub weight: f64,
}

/// An equation in one material.
pub(crate) trait Kernel: Send + Sync {
    /// The form at close range.
    fn terms(&self) -> Vec<Term<'_>>;

    /// The number of families that have a field.
    fn families(&self) -> usize;

    /// The field of a family's functions: a potential, and its weight.
    fn potential(&self, family: usize) -> (&dyn LayerPotential, f64);

    /// Whether that potential takes the functions' slopes.
    fn acts_by_slope(&self, _family: usize) -> bool {
        false
    }

    /// That of all its potentials.
    fn multipole(&self) -> &dyn Multipole {
        self.potential(0).0.multipole()
    }
}
