//! What a model asks of the panels.

use crate::panel::{Data, Pinch};
use crate::problem::{Descent, Piecewise};
use crate::spline::Cell;

/// Without pieces and functions, the panels need not resolve any data.
pub(super) struct Demands<'a> {
    /// For each span, cells on which the functions are polynomials.
    pub pieces: &'a [Vec<Cell>],
    pub functions: Vec<&'a Piecewise>,
    /// Takes a span.
    pub allows_corners: &'a (dyn Fn(usize) -> bool + Sync),
}

impl Data for Demands<'_> {
    fn cells(&self, span: usize) -> &[Cell] {
        self.pieces.get(span).map_or(&[], Vec::as_slice)
    }

    fn terms(&self, span: usize, cell: Cell, pinch: Pinch) -> usize {
        let varying = self.functions.iter().filter(|own| !own.is_constant_on(span));
        let series = varying.map(|function| function.restrict(span, cell, &mut Descent::default()));
        series.map(|series| pinch.composed_terms(&series)).fold(0, usize::max)
    }

    fn allows_corners(&self, span: usize) -> bool {
        (self.allows_corners)(span)
    }
}
