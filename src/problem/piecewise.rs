//! Functions on the boundary as Legendre series on dyadic cells of each span.

use std::ops::Range;

use crate::base::Complex;
use crate::geometry::{Outline, Position};
use crate::quadrature::Gauss;
use crate::quadrature::legendre::{self, Series};
use crate::spline::{Cell, End};

/// How well polynomials stand for a function.
#[derive(Clone, Copy, Default)]
pub(crate) struct Fidelity {
    /// The size of the values.
    pub scale: f64,
    /// The error that the fit was allowed, relative to that.
    pub accuracy: f64,
    /// The largest error that bisection did not reduce.
    pub noise: f64,
    /// A place where the function jumps or is unbounded, inside a span.
    pub rough: Option<Complex>,
    /// A place where it was still far from a polynomial when the pieces ran out.
    pub wild: Option<Complex>,
}

impl Fidelity {
    /// Steps between pieces that are no larger than this are errors of the fit. A series is least accurate at its
    /// ends, by about its number of terms, and noise reaches further than its typical size.
    pub fn rounding(self) -> f64 {
        (1e-12f64).max(30.0 * self.accuracy) * self.scale + 100.0 * self.noise
    }

    /// The worse of two, in each respect.
    pub(super) fn worse(self, other: Self) -> Self {
        Self {
            scale: self.scale.max(other.scale),
            accuracy: self.accuracy.max(other.accuracy),
            noise: self.noise.max(other.noise),
            rough: self.rough.or(other.rough),
            wild: self.wild.or(other.wild),
        }
    }
}

/// A cell, and a function's series on it.
pub(crate) type Piece = (Cell, Series);

/// A function that is a polynomial on each piece.
#[derive(Clone)]
pub(crate) struct Piecewise {
    /// For each span, by rising parameter. A span without pieces has the value zero.
    pub(super) pieces: Vec<Vec<Piece>>,
    pub fidelity: Fidelity,
}

impl Piecewise {
    pub(super) fn zero(spans: usize) -> Self {
        Self { pieces: vec![Vec::new(); spans], fidelity: Fidelity::default() }
    }

    pub fn is_zero(&self) -> bool {
        self.pieces.iter().all(Vec::is_empty)
    }

    /// Whether it is zero, even where it has pieces.
    pub(super) fn vanishes(&self) -> bool {
        self.vanishes_on(0..self.pieces.len())
    }

    pub(super) fn vanishes_on(&self, spans: Range<usize>) -> bool {
        self.pieces[spans].iter().flatten().all(|(_, series)| series.iter().all(|&term| term == 0.0))
    }

    pub fn is_constant_on(&self, span: usize) -> bool {
        self.pieces[span].len() <= 1 && self.pieces[span].iter().all(|(_, series)| series.len() <= 1)
    }

    pub(super) fn set_constant(&mut self, span: usize, value: f64) {
        self.pieces[span] = vec![(Cell::SPAN, Series::from_slice(&[value]))];
    }

    /// Replaces f on a span by `factor` f + `shift`.
    pub(super) fn map(&mut self, span: usize, factor: f64, shift: f64) {
        for (_, series) in &mut self.pieces[span] {
            series.iter_mut().for_each(|term| *term *= factor);
            series[0] += shift;
        }
    }

    /// The limit at an end of a span.
    pub(super) fn end_value(&self, span: usize, end: End) -> f64 {
        let pieces = &self.pieces[span];
        [pieces.first(), pieces.last()][end as usize]
            .map_or(0.0, |piece| legendre::evaluate(&piece.1, end.sign()))
    }

    pub(super) fn value(&self, (span, at): Position) -> f64 {
        let pieces = &self.pieces[span];
        let index = pieces.partition_point(|piece| piece.0.depth(End::Start, at) >= 0.0).saturating_sub(1);
        pieces.get(index).map_or(0.0, |(cell, series)| legendre::evaluate(series, cell.coordinate(at)))
    }

    /// The mean over the first piece of a span.
    pub(super) fn first_mean(&self, span: usize) -> f64 {
        self.pieces[span].first().map_or(0.0, |piece| piece.1[0])
    }

    /// A rule over the pieces of a span: each point, the curve's step there, and the value.
    pub(super) fn rule<'a>(
        &'a self,
        outline: &'a Outline,
        span: usize,
    ) -> impl Iterator<Item = (Complex, Complex, f64)> + 'a {
        let own = &outline.spans[span];
        self.pieces[span].iter().flat_map(move |(cell, series)| {
            own.flats(*cell).flat_map(move |flat| {
                let middle = flat.cell.at(0.0);
                let (origin, centre) = (own.bezier.point(middle).rounded(), cell.coordinate(middle));
                let ratio = flat.cell.width() / cell.width();
                Gauss::get(32).points().map(move |(t, weight)| {
                    let (point, velocity) = flat.segment.evaluate(t);
                    (origin + point, weight * velocity, legendre::evaluate(series, centre + ratio * t))
                })
            })
        })
    }

    /// ∫f, ∫|f| and ∫1 over the pieces of some spans.
    pub(super) fn integrals(&self, outline: &Outline, spans: impl Iterator<Item = usize>) -> [f64; 3] {
        let add = |sums: [f64; 3], own: [f64; 3]| [0, 1, 2].map(|k| sums[k] + own[k]);
        let terms =
            |(_, step, value): (_, Complex, f64)| [value, value.abs(), 1.0].map(|own| own * step.norm());
        spans.map(|span| self.rule(outline, span).map(terms).fold([0.0; 3], add)).fold([0.0; 3], add)
    }

    /// Adds a ramp that has this `height` at an end of a span, and falls to zero across the cell of this `level`.
    pub(super) fn add_ramp(&mut self, span: usize, end: End, level: u16, height: f64) {
        let pieces = &mut self.pieces[span];
        loop {
            let last = [0, pieces.len() - 1][end as usize];
            let (cell, series) = pieces[last].clone();
            if cell.level() >= level {
                return legendre::add_scaled(&mut pieces[last].1, 0.5 * height, &[1.0, end.sign()]);
            }
            pieces.splice(last..=last, cell.halves().map(|half| (half, halve((cell, &series), half, 0.0))));
        }
    }

    /// The series on a cell that lies within one piece.
    pub fn restrict(&self, span: usize, cell: Cell, descent: &mut Descent) -> Series {
        if !descent.holds(span, cell) {
            let index = self.pieces[span].partition_point(|piece| piece.0.precedes(cell));
            let Some((own, series)) = self.pieces[span].get(index) else { return Series::new() };
            if series.len() == 1 {
                return Series::from_slice(legendre::trimmed(series, 0.0));
            }
            descent.start(span, *own, series);
        }
        descent.to(cell, 0.0)
    }
}

/// One series on a cell and on ever smaller cells within it. It remembers the way to the last, so that a run of
/// neighbours costs two halvings each.
#[derive(Default)]
pub(crate) struct Descent {
    span: usize,
    path: Vec<Piece>,
}

impl Descent {
    pub fn start(&mut self, span: usize, cell: Cell, series: &[f64]) {
        self.span = span;
        self.path.clear();
        self.path.push((cell, Series::from_slice(series)));
    }

    fn holds(&self, span: usize, cell: Cell) -> bool {
        self.span == span && self.path.first().is_some_and(|first| first.0.contains(cell))
    }

    /// The series on a cell within the first, without terms that are `negligible`.
    pub fn to(&mut self, cell: Cell, negligible: f64) -> Series {
        while self.path.pop_if(|(ancestor, _)| !ancestor.contains(cell)).is_some() {}
        loop {
            let (ancestor, series) = &self.path[self.path.len() - 1];
            if *ancestor == cell {
                return Series::from_slice(series);
            }
            let next = cell.ancestor(ancestor.level() + 1);
            let half = halve((*ancestor, series), next, negligible);
            if next == cell {
                return half;
            }
            self.path.push((next, half));
        }
    }
}

/// A series on one half of its cell, without terms that are `negligible`.
#[inline]
fn halve((cell, series): (Cell, &[f64]), half: Cell, negligible: f64) -> Series {
    let mut own = Series::from_slice(series);
    legendre::restrict_to_half(&mut own, if cell.halves()[0] == half { -1.0 } else { 1.0 });
    // Relative to the slope, which tiny cells need to full accuracy.
    let slope = legendre::largest(own.get(1..).unwrap_or_default());
    own.truncate(legendre::trimmed(&own, negligible.max(1e-17 * slope)).len().max(1));
    own
}

/// Cuts each span's cells until some functions are polynomials on them.
pub(super) fn cut_for(cells: &mut [Vec<Cell>], functions: &[&Piecewise]) {
    for function in functions {
        for (cells, pieces) in cells.iter_mut().zip(&function.pieces).filter(|(_, pieces)| pieces.len() > 1) {
            *cells = common_refinement(std::mem::take(cells), pieces);
        }
    }
}

/// The coarsest cells that refine both a division of a span and a function's pieces there.
fn common_refinement(cells: Vec<Cell>, pieces: &[Piece]) -> Vec<Cell> {
    let mut all = cells;
    all.extend(pieces.iter().map(|piece| piece.0));
    all.sort_by(|a, b| a.compare(*b));
    // A cell that is divided further comes right before its first part.
    let divided = |index: usize| all.get(index + 1).is_some_and(|&next| all[index].contains(next));
    (0..all.len()).filter(|&index| !divided(index)).map(|index| all[index]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ramp_changes_the_end_value_and_nothing_beyond_its_cell() {
        let mut function = Piecewise::zero(1);
        function.pieces[0].push((Cell::SPAN, Series::from_slice(&[2.0, 1.0])));
        function.add_ramp(0, End::Finish, 40, -3.0);
        assert_eq!([End::Start, End::Finish].map(|end| function.end_value(0, end)), [1.0, 0.0]);
        let quarter = Cell::SPAN.halves()[1].halves()[0];
        assert_eq!(function.restrict(0, quarter, &mut Descent::default())[..], [2.25, 0.25]);
    }
}
