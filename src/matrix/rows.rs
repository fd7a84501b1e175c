//! Adding one term to one block.
//!
//! That takes two stages. Each source panel adds the potentials of its functions, column by column, at the nodes of all
//! test panels. Then the test functions' weights at those nodes make the entries.

use std::cell::OnceCell;
use std::ops::Range;

use smallvec::SmallVec;

use super::part::Mass;
use crate::base::simd::{Block, Isa, LANES, vectorized};
use crate::base::{Aligned, Small};
use crate::kernel::Term;
use crate::near::{
    Action, FineRule, Functions, NOWHERE, Sink, Source, SourceScratch, Stretch, StretchScratch, TestPanels,
};
use crate::panel::{Panels, Shape};
use crate::quadrature::legendre::{self, Series};

/// Columns of a block are tested so many at a time. With AVX2 their sums take half of the registers.
const COLUMNS: usize = 4;

/// Memory that one thread's leaves reuse.
#[derive(Default)]
pub(super) struct AssemblyScratch {
    pub source: SourceScratch,
    fine: FineRule,
    pub stretch: StretchScratch,
    /// The moments of one panel's functions.
    pub moments: Aligned,
    /// For each column of a block, the potential at every node of the rows' leaf.
    pub potentials: Aligned,
}

/// The test functions of a block, as weights at the nodes of their panels.
#[derive(Default)]
struct TestWeights<'a> {
    tests: TestPanels<'a>,
    /// By rising place.
    pieces: Vec<Piece>,
    weights: Vec<Block>,
}

/// One component of a test function on one panel.
struct Piece {
    /// That of the function in its leaf.
    place: usize,
    component: usize,
    /// The panel's blocks of nodes, and the first of the weights at those.
    nodes: Range<usize>,
    first_weight: usize,
}

impl<'a> TestWeights<'a> {
    fn new(panels: &'a Panels, Functions { support, shapes, .. }: Functions) -> Self {
        let mut own = Self::default();
        for (index, (panel, places)) in support.iter().enumerate() {
            // These rules need not serve far fields, which are tested by moments.
            own.tests.push(&panels[*panel], shapes[*panel].tests(), 1e100, panels.precision);
            let (nodes, functions) = (&own.tests.batch.groups[index].blocks, live(&shapes[*panel], places));
            own.pieces.extend(functions.clone().enumerate().map(|(rank, (function, place))| Piece {
                place,
                component: shapes.component(function),
                nodes: nodes.clone(),
                first_weight: own.weights.len() + rank * nodes.len(),
            }));
            let series = functions.map(|(function, _)| shapes[*panel].function(function));
            own.weights.extend_from_slice(&own.tests.weights(index, series, panels.precision.isa));
        }
        own.pieces.sort_by_key(|piece| piece.place);
        own
    }

    /// Hands `add` each row, column and entry that the `potentials` of some columns give. At each block of nodes those have
    /// `width` blocks: x of all columns, and for vectors then y.
    fn test(
        &self,
        isa: Isa,
        (potentials, width): (&[Block], usize),
        columns: Range<usize>,
        mut add: impl FnMut(usize, usize, f64),
    ) {
        vectorized!(isa, |lanes| for first in columns.clone().step_by(COLUMNS) {
            for row in self.pieces.chunk_by(|a, b| a.place == b.place) {
                let mut sums = [lanes.splat(0.0); COLUMNS];
                for piece in row {
                    let offset = piece.component * columns.len() + first - columns.start;
                    for (node, weight) in piece.nodes.clone().zip(&self.weights[piece.first_weight..]) {
                        let potentials = &potentials[node * width + offset..][..COLUMNS];
                        for k in 0..COLUMNS {
                            sums[k] = lanes.load(weight).mul_add(lanes.load(&potentials[k]), sums[k]);
                        }
                    }
                }
                for (column, sum) in (first..).zip(sums) {
                    if column < columns.end {
                        add(row[0].place, column, sum.sum());
                    }
                }
            }
        });
    }
}

/// How a term goes into a block.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Portion {
    Whole,
    /// Rows and columns are the same functions, and the block and its transpose are to give the term together.
    Half,
    Transposed,
}

/// The rows of a block, and their weights once they are needed.
pub(super) struct Rows<'a> {
    panels: &'a Panels,
    pub functions: Functions<'a>,
    weights: OnceCell<TestWeights<'a>>,
}

impl<'a> Rows<'a> {
    pub fn new(panels: &'a Panels, functions: Functions<'a>) -> Self {
        Self { panels, functions, weights: OnceCell::new() }
    }

    /// Adds a term to the block between these functions and some `columns`. Some pairs of panels are `known` already, as
    /// [`super::close::ClosePairs::get`] gives them.
    pub fn add_term<'k>(
        &self,
        (term, known): (&Term, impl Fn([usize; 2]) -> Option<(&'k [f64], [usize; 2])>),
        columns: Functions,
        (block, portion): (&mut Small, Portion),
        scratch: &mut AssemblyScratch,
    ) {
        let (both, half) = ([self.functions, columns], portion == Portion::Half);
        if let Some((stretch, coefficient)) = on_stretch(self.panels, term, both, portion) {
            return stretch.add_logarithm(both, term.weight * coefficient, half, block, &mut scratch.stretch);
        }
        let weights = self.weights.get_or_init(|| TestWeights::new(self.panels, self.functions));
        let tests = &weights.tests;
        // Unknowns keep their order in a leaf, so a family mostly has a range of its columns.
        let places = || columns.support.iter().flat_map(|own| owned(0.., &own.1)).map(|own| own.1);
        let range = places().min().unwrap_or(0)..places().max().map_or(0, |last| last + 1);
        let width = range.len() * columns.shapes.components;
        let sums = &mut scratch.potentials;
        sums.reset(tests.batch.targets.len() * width + COLUMNS);
        let stride = LANES * block.height();
        let steps = if portion == Portion::Transposed { [stride, 1] } else { [1, stride] };
        let entries = block.blocks_mut().as_flattened_mut();
        let mut add =
            |row: usize, column: usize, entry: f64| entries[row * steps[0] + column * steps[1]] += entry;
        let mut places = SmallVec::<[u16; 128]>::new();
        // The slopes of constants have no terms.
        for (index, (panel, own)) in
            columns.support.iter().enumerate().filter(|(_, own)| columns.shapes[own.0].terms() > 0)
        {
            let mut source = source(self.panels, columns, *panel, term.action, &mut scratch.source);
            places.clear();
            places.extend(own.iter().enumerate().map(|(function, &place)| match place {
                NOWHERE => NOWHERE,
                _ => place - range.start as u16 + (columns.shapes.component(function) * range.len()) as u16,
            }));
            let mut nearby = |source: &mut Source, rank: usize, distance: f64, sink: &mut Sink| {
                let (test, rows) = &self.functions.support[rank];
                let Some((entries, [down, across])) = known([*panel, *test]) else {
                    return source.test_nearby(tests, rank, distance, sink, &mut scratch.fine);
                };
                let vectors = |places| owned(0.., places).filter(|own| columns.shapes.component(own.0) == 0);
                for (trial, column) in vectors(own) {
                    for (test, row) in vectors(rows) {
                        let index = (test * down + trial * across) >> (columns.shapes.components - 1);
                        add(row, column, sink.factor * entries[index]);
                    }
                }
            };
            let mut sink = Sink { sums, width, places: &places, factor: 0.5 * term.weight };
            if half {
                nearby(&mut source, index, 0.0, &mut sink);
            }
            sink.factor = term.weight;
            let due = if half { index + 1 } else { 0 }..tests.panels.len();
            source.add_to(&tests.batch, due, &mut sink, nearby);
        }
        weights.test(self.panels.precision.isa, (sums, width), range, add);
    }

    /// Adds `factor` times a mass term to the block between these functions and some `columns`.
    pub fn add_mass(&self, mass: &Mass, columns: Functions, factor: f64, block: &mut Small) {
        let rows = self.functions;
        // ds holds the speed once, and so does each function that is a measure.
        let power = 1 - i32::from(rows.shapes.are_measures) - i32::from(columns.shapes.are_measures);
        for (panel, row_places) in rows.support {
            let Ok(index) = columns.support.binary_search_by_key(panel, |own| own.0) else { continue };
            let weight = factor * (mass.weight)(&self.panels[*panel]);
            let [tests, trials] = [&rows.shapes[*panel], &columns.shapes[*panel]];
            for (function, row) in live(tests, row_places).filter(|_| weight != 0.0) {
                let test = match power {
                    0 => Series::from_slice(tests.function(function)),
                    _ => self.panels.times_speed(*panel, tests.function(function), power),
                };
                for (other, column) in live(trials, &columns.support[index].1) {
                    if rows.shapes.component(function) == rows.shapes.component(other) {
                        block.column_mut(column)[row] +=
                            weight * legendre::inner(&test, trials.function(other));
                    }
                }
            }
        }
    }
}

/// The stretch that gives a portion of a term between some functions, with the coefficient of its logarithm.
pub(super) fn on_stretch<'a>(
    panels: &'a Panels,
    term: &Term,
    functions: [Functions; 2],
    portion: Portion,
) -> Option<(Stretch<'a>, f64)> {
    let coefficient = term.action.log_coefficient().filter(|_| portion != Portion::Transposed)?;
    Some((Stretch::new(panels, &functions)?, coefficient))
}

/// The functions of a panel that belong to the leaf, each with its place there.
pub(super) fn owned<T>(
    functions: impl Iterator<Item = T> + Clone,
    places: &[u16],
) -> impl Iterator<Item = (T, usize)> + Clone {
    functions
        .zip(places)
        .filter(|(_, place)| **place != NOWHERE)
        .map(|(function, &place)| (function, place.into()))
}

/// The indices of those among them that may not be zero.
fn live(shape: &Shape, places: &[u16]) -> impl Iterator<Item = (usize, usize)> + Clone {
    let columns = shape.columns();
    owned(0..columns.count, places).filter(move |own| columns.is_live(own.0))
}

pub(super) fn source<'a>(
    panels: &'a Panels,
    functions: Functions<'a>,
    panel: usize,
    action: &'a dyn Action,
    scratch: &'a mut SourceScratch,
) -> Source<'a> {
    Source::new(&panels[panel], functions.shapes[panel].columns(), action, panels.precision, scratch)
}
