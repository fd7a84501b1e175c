//! What a kernel must say for its fields to be summed from afar.
//!
//! About a disc, the field of any source inside is given by some numbers, its moments m, which are linear in the
//! source. A field from outside is given by as many numbers, its local expansion l, and testing it with a function
//! is the dot product of l and that function's m. So between distant discs a Galerkin entry is mᵀ T m′.
//!
//! Nothing more is assumed. The numbers may be the terms of complex series, or charges and values at points of
//! interpolation, which serve any smooth kernel.

use crate::base::simd::{Block, Isa};
use crate::base::{Aligned, Small};
use crate::near::{Action, SourceRule};
use crate::panel::{Disc, Panel, Precision, Targets};

/// How moments and local expansions move between discs.
pub(crate) trait Multipole: Send + Sync {
    /// The blocks of one function's moments, if couplings with cosines below `tolerance` do not matter. The full
    /// width is that for 0.
    fn width(&self, tolerance: f64) -> usize;

    /// Cuts one function's full moments to a lesser width.
    fn truncate(&self, full: &[Block], short: &mut [Block]);

    /// Adds the moments of some functions, each of this `width`, to their moments about a disc around the first.
    fn merge(&self, isa: Isa, width: usize, from: (&[Block], Disc), to: (&mut [Block], Disc));

    /// Adds the field of full moments to the local expansion about a distant disc.
    fn transfer(&self, precision: Precision, from: (&[Block], Disc), to: (&mut [Block], Disc));

    /// Sets the local expansion about a disc from that about one around it.
    fn descend(&self, isa: Isa, from: (&[Block], Disc), to: (&mut [Block], Disc));

    /// Adds mᵀ T m′ to a block, from a row and a column on. The moments of test and trial functions are columns.
    fn couple(
        &self,
        precision: Precision,
        moments: [(&Small, Disc); 2],
        out: (&mut Small, [usize; 2]),
        scratch: &mut Aligned,
    );

    /// Scales moments so that their dot products are those of the fields in energy, beyond `separation` radii.
    fn weigh(&self, precision: Precision, disc: Disc, separation: f64, moments: &mut Small);
}

/// One way in which a density makes a field, near and far: a single layer, say, or its gradient.
pub(crate) trait LayerPotential: Action {
    fn multipole(&self) -> &dyn Multipole;

    /// The numbers that the field has at each target: 1, 2 or 4.
    fn components(&self) -> usize {
        1
    }

    /// Turns zeros into the full moments of each of a rule's functions, about a disc that holds the panel.
    fn moments(&self, isa: Isa, panel: &Panel, rule: &SourceRule, disc: Disc, out: &mut [Block]);

    /// Sets the field of a local expansion: for each block of targets, a block for each component.
    fn evaluate(&self, isa: Isa, local: (&[Block], Disc), targets: &[Targets], out: &mut [Block]);

    /// Whether its moments are the [`super::Expansion`] of the density as charges. Then a matrix may store fewer
    /// charges that stand for them.
    fn is_charge(&self) -> bool {
        false
    }
}
