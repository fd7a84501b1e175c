//! What one leaf contributes to the matrix: its moments, and its blocks with the near leaves.
//!
//! A term of a block is found in two stages. Each source panel adds the potentials of its functions, column by
//! column, at the nodes of all test panels. Then the test functions' weights at those nodes make the entries.

use std::cell::OnceCell;
use std::ops::Range;

use smallvec::SmallVec;

use super::close::{ClosePairs, Form, Pair};
use super::layout::{Layout, Support, Supports};
use super::moments::Moments;
use super::part::{CollocationPoint, Mass, Part};
use super::shares::Share;
use crate::base::simd::{Block, Isa, LANES, add_scaled, vectorized};
use crate::base::{Aligned, Job, Result, Small};
use crate::kernel::{Operand, Term};
use crate::near::{
    Action, Batch, FineRule, Functions, NOWHERE, Sink, Source, SourceRule, SourceScratch, Stretch,
    StretchScratch, TestPanels,
};
use crate::panel::{Panels, Shape};
use crate::quadrature::legendre::{self, Series};

/// Columns of a block are tested so many at a time. With AVX2 their sums take half of the registers.
const COLUMNS: usize = 4;

/// Memory that one thread's leaves reuse.
#[derive(Default)]
pub(super) struct AssemblyScratch {
    source: SourceScratch,
    fine: FineRule,
    stretch: StretchScratch,
    /// The moments of one panel's functions.
    moments: Aligned,
    /// For each column of a block, the potential at every node of the rows' leaf.
    potentials: Aligned,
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
enum Portion {
    Whole,
    /// Rows and columns are the same functions, and the block and its transpose are to give the term together.
    Half,
    Transposed,
}

/// The rows of a block, and their weights once they are needed.
struct Rows<'a> {
    panels: &'a Panels,
    functions: Functions<'a>,
    weights: OnceCell<TestWeights<'a>>,
}

impl<'a> Rows<'a> {
    /// Adds a term to the block between these functions and some `columns`. Some pairs of panels are `known` already, as
    /// [`ClosePairs::get`] gives them.
    fn add_term<'k>(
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
        for (index, (panel, own)) in columns.support.iter().enumerate() {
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
    fn add_mass(&self, mass: &Mass, columns: Functions, factor: f64, block: &mut Small) {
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
fn on_stretch<'a>(
    panels: &'a Panels,
    term: &Term,
    functions: [Functions; 2],
    portion: Portion,
) -> Option<(Stretch<'a>, f64)> {
    let coefficient = term.action.log_coefficient().filter(|_| portion != Portion::Transposed)?;
    Some((Stretch::new(panels, &functions)?, coefficient))
}

/// The functions of a panel that belong to the leaf, each with its place there.
fn owned<T>(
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

fn source<'a>(
    panels: &'a Panels,
    functions: Functions<'a>,
    panel: usize,
    action: &'a dyn Action,
    scratch: &'a mut SourceScratch,
) -> Source<'a> {
    Source::new(&panels[panel], functions.shapes[panel].columns(), action, panels.precision, scratch)
}

/// The parts, and where their unknowns are.
pub(super) struct Assembler<'a> {
    parts: &'a [Part<'a>],
    /// By part.
    terms: Vec<Vec<Term<'a>>>,
    /// Those of all terms in a row, unless a part lacks their functions.
    pub forms: Vec<Option<Form<'a>>>,
    layout: &'a Layout,
    /// By cluster.
    supports: &'a [Supports],
}

impl<'a> Assembler<'a> {
    pub fn new(parts: &'a [Part<'a>], layout: &'a Layout, supports: &'a [Supports]) -> Self {
        let terms = Vec::from_iter(parts.iter().map(|part| part.kernel.terms()));
        let form = |part: &'a Part, term: &Term<'a>| {
            let shapes = [part.shapes(term.test)?, part.shapes(term.trial)?];
            Some(Form { panels: part.panels, action: term.action, shapes })
        };
        let forms =
            parts.iter().zip(&terms).flat_map(|(part, own)| own.iter().map(move |term| form(part, term)));
        Self { parts, forms: forms.collect(), terms, layout, supports }
    }

    /// The close pairs of panels in the blocks of some leaves, rising: `all`, or those that are in several blocks. `due` gives
    /// the leaves with which a leaf has a block.
    pub fn close_pairs<I: Iterator<Item = usize>>(
        &self,
        job: &Job,
        (leaves, due): (&[usize], impl Fn(usize) -> I + Sync),
        all: bool,
    ) -> Result<Vec<Pair>> {
        let list = |range: Range<usize>| {
            let mut pairs = Vec::new();
            for &leaf in &leaves[range] {
                let blocks =
                    due(leaf).flat_map(|other| self.parts_of(leaf).map(move |part| (part, [leaf, other])));
                for (number, term, both, portion) in
                    blocks.flat_map(|(part, leaves)| self.portions(part, leaves))
                {
                    let form = self.forms[number]
                        .filter(|form| on_stretch(form.panels, term, both, portion).is_none());
                    form.into_iter().for_each(|form| form.list(number, both, all, &mut pairs));
                }
            }
            pairs
        };
        let mut pairs = job.flat_map(leaves.len(), 16, list)?;
        pairs.sort_unstable();
        Ok(pairs.chunk_by(Pair::eq).filter(|run| all || run.len() > 1).map(|run| run[0]).collect())
    }

    fn size(&self, leaf: usize) -> usize {
        self.layout.ranges[leaf].len()
    }

    /// A leaf's functions in a part, if it has any of this operand.
    fn functions(&self, leaf: usize, part: usize, operand: Operand) -> Option<Functions<'a>> {
        let is_it = |own: &Support| (own.part, own.family) == (part, operand.family);
        let index = self.supports[leaf].iter().position(is_it)?;
        let shapes =
            self.parts[part].shapes(operand).expect("a family has the slopes that its kernel's terms need");
        let name = (2 * index + usize::from(operand.is_slope)) * self.supports.len() + leaf;
        Some(Functions { support: &self.supports[leaf][index].panels, shapes, name })
    }

    fn rows(&self, part: usize, functions: Functions<'a>) -> Rows<'a> {
        Rows { panels: self.parts[part].panels, functions, weights: OnceCell::new() }
    }

    /// The moments of a leaf's functions, in one of its shares.
    pub fn moments(&self, share: &Share, scratch: &mut AssemblyScratch) -> Moments {
        let Share { cluster: leaf, part, disc, .. } = *share;
        let Part { kernel, panels, families, .. } = &self.parts[part];
        let present = (0..families.len().min(kernel.families())).filter_map(|family| {
            let operand = Operand { family, is_slope: kernel.acts_by_slope(family) };
            Some((kernel.potential(family), self.functions(leaf, part, operand)?))
        });
        let mut first_two = present.clone();
        if let (Some(((potential, weight), functions)), None) = (first_two.next(), first_two.next())
            && potential.is_charge()
            && let Some(charges) =
                Moments::charges(panels, (functions, self.size(leaf)), disc, weight, &mut scratch.stretch)
        {
            return charges;
        }
        let isa = panels.precision.isa;
        let width = kernel.multipole().width(0.0);
        let mut moments = Small::zeros(LANES * width, self.size(leaf));
        for ((potential, weight), functions) in present {
            for (panel, places) in functions.support {
                let mut source = source(panels, functions, *panel, potential, &mut scratch.source);
                scratch.moments.reset(width * source.columns.count);
                potential.moments(isa, source.panel, source.far_rule(disc), disc, &mut scratch.moments);
                for (own, place) in owned(scratch.moments.chunks_exact(width), places) {
                    add_scaled(isa, &mut moments.blocks_mut()[place * width..], weight, own);
                }
            }
        }
        Moments::Columns(moments)
    }

    /// The blocks of a leaf with some others.
    pub fn galerkin_blocks(
        &self,
        leaf: usize,
        others: impl Iterator<Item = usize> + Clone,
        close: &ClosePairs,
        scratch: &mut AssemblyScratch,
    ) -> Vec<Small> {
        let mut blocks: Vec<Small> =
            others.clone().map(|other| Small::zeros(self.size(leaf), self.size(other))).collect();
        for part in self.parts_of(leaf) {
            let mut rows = Vec::new();
            for (other, block) in others.clone().zip(&mut blocks) {
                self.add_terms(part, [leaf, other], (&mut rows, close), block, scratch);
                self.add_masses(part, [leaf, other], block);
            }
        }
        // A block on the diagonal has got half of each symmetric term, and the others without their transposes.
        others.zip(&mut blocks).filter(|(other, _)| *other == leaf).for_each(|(_, block)| block.symmetrise());
        blocks
    }

    /// Adds a part's terms to the block between two leaves. `known` keeps the first leaf's rows for its next block.
    fn add_terms(
        &self,
        part: usize,
        [leaf, other]: [usize; 2],
        (known, close): (&mut Vec<Rows<'a>>, &ClosePairs),
        block: &mut Small,
        scratch: &mut AssemblyScratch,
    ) {
        for (number, term, [rows, columns], portion) in self.portions(part, [leaf, other]) {
            let form = self.forms[number].expect("a term with functions has a form");
            let term = (term, move |pair| close.get((number, &form), pair));
            if portion == Portion::Transposed {
                self.rows(part, rows).add_term(term, columns, (block, portion), scratch);
                continue;
            }
            let index = known.iter().position(|own| own.functions.name == rows.name).unwrap_or_else(|| {
                known.push(self.rows(part, rows));
                known.len() - 1
            });
            known[index].add_term(term, columns, (block, portion), scratch);
        }
    }

    /// What a part's terms give to the block between two leaves: each with the number of its form, its rows and its columns.
    fn portions(
        &self,
        part: usize,
        [leaf, other]: [usize; 2],
    ) -> impl Iterator<Item = (usize, &Term<'a>, [Functions<'a>; 2], Portion)> {
        let terms = &self.terms[part];
        (part * terms.len()..).zip(terms).flat_map(move |(number, term)| {
            let portion = move |[rows, columns]: [usize; 2], portion: Portion| {
                let functions =
                    [self.functions(rows, part, term.test)?, self.functions(columns, part, term.trial)?];
                Some((number, term, functions, portion))
            };
            let is_symmetric = term.test == term.trial;
            let own = portion(
                [leaf, other],
                if is_symmetric && leaf == other { Portion::Half } else { Portion::Whole },
            );
            let turned =
                (!is_symmetric && leaf != other).then(|| portion([other, leaf], Portion::Transposed));
            own.into_iter().chain(turned.flatten())
        })
    }

    /// The parts that a leaf has functions of.
    fn parts_of(&self, leaf: usize) -> impl Iterator<Item = usize> {
        self.supports[leaf].chunk_by(|a, b| a.part == b.part).map(|own| own[0].part)
    }

    /// Adds a part's mass terms to the block between two leaves.
    fn add_masses(&self, part: usize, [leaf, other]: [usize; 2], block: &mut Small) {
        let functions = |leaf, family| self.functions(leaf, part, Operand { family, is_slope: false });
        for mass in &self.parts[part].masses {
            let [a, b] = mass.families;
            let factor = if a == b && leaf == other { 0.5 } else { 1.0 };
            for [a, b] in [[a, b], [b, a]].into_iter().take(if a == b || leaf == other { 1 } else { 2 }) {
                if let Some((rows, columns)) = functions(leaf, a).zip(functions(other, b)) {
                    self.rows(part, rows).add_mass(mass, columns, factor, block);
                }
            }
        }
    }

    /// The collocation points of a leaf's equations.
    fn points_of(&self, leaf: usize, points: &[CollocationPoint]) -> Vec<CollocationPoint> {
        self.layout.order[self.layout.ranges[leaf].clone()].iter().map(|&unknown| points[unknown]).collect()
    }

    /// The moments that take a local expansion to its values at a leaf's points. By reciprocity they are those of a
    /// point source there.
    pub fn point_moments(&self, share: &Share, points: &[CollocationPoint]) -> Moments {
        let Part { kernel, panels, .. } = &self.parts[share.part];
        let (potential, _) = kernel.potential(0);
        let width = kernel.multipole().width(0.0);
        let mut moments = Small::zeros(LANES * width, self.size(share.cluster));
        for (point, out) in
            self.points_of(share.cluster, points).iter().zip(moments.blocks_mut().chunks_exact_mut(width))
        {
            let (panel, end, distance) = point.foot;
            let panel = &panels[panel];
            let rule = SourceRule::at_point(panel.point(end, distance) - panel.disc.centre, point.weight);
            potential.moments(panels.precision.isa, panel, &rule, share.disc, out);
        }
        Moments::Columns(moments)
    }

    /// The blocks of a leaf with some others, for the potential of the first family of the only part.
    pub fn collocation_blocks(
        &self,
        leaf: usize,
        others: impl Iterator<Item = usize>,
        points: &[CollocationPoint],
        scratch: &mut AssemblyScratch,
    ) -> Vec<Small> {
        let Part { kernel, panels, .. } = &self.parts[0];
        let (potential, factor) = kernel.potential(0);
        let own = self.points_of(leaf, points);
        let groups: Vec<&[CollocationPoint]> = own.chunk_by(|a, b| a.foot.0 == b.foot.0).collect();
        let mut batch = Batch::default();
        // The lane of each row among the batch's targets.
        let mut slots = Vec::with_capacity(own.len());
        for group in &groups {
            let panel = &panels[group[0].foot.0];
            let sites: Vec<(f64, f64)> = group.iter().map(|point| (point.foot.1, point.foot.2)).collect();
            slots.extend((LANES * batch.targets.len()..).take(group.len()));
            batch.push(panel.disc, 0.0, panel.site_targets(panels.precision.isa, &sites));
        }
        let block = |other: usize| {
            let width = self.size(other);
            let sums = &mut scratch.potentials;
            sums.reset(batch.targets.len() * width);
            if let Some(columns) = self.functions(other, 0, Operand { family: 0, is_slope: false }) {
                for (panel, places) in columns.support {
                    let mut source = source(panels, columns, *panel, potential, &mut scratch.source);
                    source.add_to_points(
                        &batch,
                        0..batch.groups.len(),
                        &mut Sink { sums, width, places, factor },
                        |group| groups[group][0].foot.0 == *panel,
                    );
                }
            }
            let mut block = Small::zeros(own.len(), width);
            for column in 0..width {
                for ((entry, point), slot) in block.column_mut(column).iter_mut().zip(&own).zip(&slots) {
                    *entry = point.weight * sums[slot / LANES * width + column][slot % LANES];
                }
            }
            block
        };
        others.map(block).collect()
    }
}
