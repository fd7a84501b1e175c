//! Entries that one space hands down to its refinements.
//!
//! Only those of close panels are kept: a Gauss sum between any others costs less than fetching its result. A pair is
//! always integrated the same way round, so an entry has the same bits whether it is kept or found anew.

use std::collections::HashMap;

use super::close::{ClosePairs, Integrand, PanelPair};
use crate::base::{Job, Result};
use crate::spline::Cell;

/// A panel's index, and its functions. A new knot also changes those on the panels beside it.
type Earlier = (u32, Box<[f64]>);

/// The close pairs of a matrix that has one integrand.
#[derive(Default)]
pub(crate) struct Kept {
    /// The accuracy, in bits.
    bits: f64,
    /// The panel that has each cell of a span.
    panels: HashMap<(usize, Cell), Earlier>,
    pub(super) pairs: ClosePairs,
}

impl Kept {
    /// On larger meshes most close pairs are on stretches, which cost less than looking them up.
    pub const MAX_UNKNOWNS: usize = 12_000;

    /// Its successor, with these `pairs` of the first of some `integrands`.
    pub(super) fn renewed(
        &self,
        job: &Job,
        integrands: &[Option<Integrand>],
        pairs: Vec<PanelPair>,
    ) -> Result<Self> {
        let Some(Integrand { panels, shapes: [shapes, _], .. }) = integrands[0] else {
            return Ok(Self::default());
        };
        let bits = panels.precision.bits;
        let place = |panel: usize| (panels[panel].span, panels[panel].cell);
        let functions = |panel: usize| shapes[panel].columns().coefficients;
        let unchanged = |panel: usize| {
            let (index, old) = self.panels.get(&place(panel))?;
            (self.bits == bits && **old == *functions(panel)).then_some(*index)
        };
        let earlier = Vec::from_iter((0..panels.len()).map(unchanged));
        let known = |[integrand, source, test]: PanelPair| {
            self.pairs.entries([integrand, earlier[source as usize]?, earlier[test as usize]?])
        };
        let pairs = ClosePairs::new(job, integrands, pairs, known)?;
        let panels =
            (0..panels.len()).map(|panel| (place(panel), (panel as u32, functions(panel).into()))).collect();
        Ok(Self { bits, panels, pairs })
    }
}
