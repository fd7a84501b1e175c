//! One summand of a matrix, as its caller describes it.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::kernel::{Kernel, Operand};
use crate::panel::{Foot, Panel, Panels, Shapes};

/// Marks a basis function whose coefficient is known.
pub(crate) const NO_UNKNOWN: usize = usize::MAX;

/// A kernel's form on some oriented panels, plus mass terms.
///
/// The fast solver does not pivot. It needs the unknowns on which the form is positive, the fluxes, to be numbered
/// before the others.
pub(crate) struct Part<'a> {
    /// The kernels of one matrix differ only in their materials.
    pub kernel: Arc<dyn Kernel>,
    /// They hold the part's elements, the side of each, and its map of the plane.
    pub panels: &'a Panels,
    /// In the kernel's order. The last ones may be left out if they have no unknowns. Any beyond the kernel's
    /// have only mass terms.
    pub families: Vec<Family<'a>>,
    pub masses: Vec<Mass<'a>>,
}

impl<'a> Part<'a> {
    /// Those of a term's operand, if it has them.
    pub(super) fn shapes(&self, operand: Operand) -> Option<&'a Shapes> {
        let family = self.families.get(operand.family)?;
        if operand.is_slope { family.slopes } else { Some(family.shapes) }
    }

    /// Whether another has the same material and plane, and mass terms between the same families.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        let weights = |own: &Self| Vec::from_iter(own.kernel.terms().iter().map(|term| term.weight));
        self.panels.map == other.panels.map
            && self.masses.iter().map(|mass| mass.families).eq(other.masses.iter().map(|mass| mass.families))
            && weights(self) == weights(other)
    }
}

/// The unknown of each function on an element, or [`NO_UNKNOWN`].
type Numbers = SmallVec<[usize; 8]>;

/// One kind of unknown function on a part's panels.
pub(crate) struct Family<'a> {
    pub shapes: &'a Shapes,
    /// Their slopes, if the kernel has a term in those.
    pub slopes: Option<&'a Shapes>,
    /// Takes an element of the space. A vector's unknown comes once for each component.
    pub numbers: Box<dyn Fn(usize) -> Numbers + Sync + 'a>,
}

/// The term ∫ w f g ds between two families, in arc length before the map. If they differ, it stands for its
/// transpose too.
pub(crate) struct Mass<'a> {
    pub families: [usize; 2],
    /// w, which is constant on each panel.
    pub weight: &'a (dyn Fn(&Panel) -> f64 + Sync),
}

/// Where an equation is collocated, and the weight that it gets.
#[derive(Clone, Copy)]
pub(crate) struct CollocationPoint {
    /// It lies in the support of the unknown that has the equation's number.
    pub foot: Foot,
    pub weight: f64,
}
