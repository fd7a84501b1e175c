//! Entries that one space hands down to its refinements.
//!
//! Only those of close panels are kept: a Gauss sum between any others costs less than fetching its result. A pair is
//! always integrated the same way round, so an entry has the same bits whether it is kept or found anew.

use std::collections::HashMap;

use super::close::{ClosePairs, Form, Pair};
use crate::base::{Job, Result};
use crate::spline::Cell;

/// The close pairs of a matrix that has one form.
#[derive(Default)]
pub(crate) struct Kept {
    /// The accuracy, in bits.
    bits: f64,
    /// The panel that has each cell of a span, and its functions. A new knot also changes those on the panels beside it.
    panels: HashMap<(usize, Cell), (u32, Box<[f64]>)>,
    pub(super) pairs: ClosePairs,
}

impl Kept {
    /// On larger meshes most close pairs are on stretches, which cost less than looking them up.
    pub const MAX_UNKNOWNS: usize = 12_000;

    /// Its successor, with these `pairs` of the first of some `forms`.
    pub(super) fn renewed(&self, job: &Job, forms: &[Option<Form>], pairs: Vec<Pair>) -> Result<Self> {
        let Some(Form { panels, shapes: [shapes, _], .. }) = forms[0] else { return Ok(Self::default()) };
        let bits = panels.precision.bits;
        let place = |panel: usize| (panels[panel].span, panels[panel].cell);
        let functions = |panel: usize| shapes[panel].columns().coefficients;
        let unchanged = |panel: usize| {
            let (index, old) = self.panels.get(&place(panel))?;
            (self.bits == bits && **old == *functions(panel)).then_some(*index)
        };
        let earlier = Vec::from_iter((0..panels.len()).map(unchanged));
        let known = |[form, source, test]: Pair| {
            self.pairs.entries([form, earlier[source as usize]?, earlier[test as usize]?])
        };
        let pairs = ClosePairs::new(job, forms, pairs, known)?;
        let panels =
            (0..panels.len()).map(|panel| (place(panel), (panel as u32, functions(panel).into()))).collect();
        Ok(Self { bits, panels, pairs })
    }
}
