//! What one leaf contributes to the matrix: its moments, and its blocks with the near leaves.
//!
//! A term of a block is found in two stages. Each source panel adds the potentials of its functions, column by
//! column, at the nodes of all test panels. Then the test functions' weights at those nodes make the entries.

use std::cell::OnceCell;
use std::ops::Range;

use smallvec::SmallVec;

use super::kept::Local;
use super::layout::{Layout, Support, Supports};
use super::moments::Moments;
use super::part::{CollocationPoint, Mass, Part};
use super::shares::Share;
use crate::base::simd::{Block, LANES, add_scaled, vectorized};
use crate::base::{Aligned, Job, Result, Small};
use crate::kernel::{Operand, Term};
use crate::near::{
    Action, Batch, FineRule, Functions, NOWHERE, Sink, Source, SourceRule, SourceScratch, Stretch,
    StretchScratch, TestPanels,
};
use crate::panel::Panels;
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
    potentials: Vec<Block>,
    /// For each row, a few entries whose lanes are still to be summed.
    sums: Vec<[Block; COLUMNS]>,
}

/// The test functions of a block, as weights at the nodes of their panels.
#[derive(Default)]
struct TestWeights<'a> {
    tests: TestPanels<'a>,
    /// For each function on each panel: its place in the leaf, its component, and the panel's blocks of nodes.
    rows: Vec<(usize, usize, Range<usize>)>,
    /// Their weights at those nodes, one after another.
    weights: Vec<Block>,
}

impl<'a> TestWeights<'a> {
    fn new(panels: &'a Panels, Functions { support, shapes, .. }: Functions) -> Self {
        let mut own = Self::default();
        for (index, (panel, places)) in support.iter().enumerate() {
            // These rules need not serve far fields, which are tested by moments.
            own.tests.push(&panels[*panel], shapes[*panel].tests(), 1e100, panels.precision);
            let blocks = &own.tests.batch.groups[index].blocks;
            let blank = shapes[*panel].columns().blank();
            let functions = || {
                owned(shapes[*panel].functions().enumerate(), places).filter(|own| blank >> own.0.0 & 1 == 0)
            };
            own.rows
                .extend(functions().map(|(own, place)| (place, own.0 % shapes.components, blocks.clone())));
            let weights = own.tests.weights(index, functions().map(|(own, _)| own.1), panels.precision.isa);
            own.weights.extend_from_slice(&weights);
        }
        own
    }
}

/// The rows of a block, and their weights once they are needed.
struct Rows<'a> {
    panels: &'a Panels,
    functions: Functions<'a>,
    weights: OnceCell<TestWeights<'a>>,
}

impl<'a> Rows<'a> {
    /// Adds a term to the block between these functions and some `columns`. With `half` they are the same functions,
    /// and the block and its transpose are to give the term together.
    fn add_term(
        &self,
        term: &Term,
        columns: Functions,
        half: bool,
        block: &mut Small,
        scratch: &mut AssemblyScratch,
    ) {
        let both = [self.functions, columns];
        if let Some(coefficient) = term.action.log_coefficient()
            && let Some(stretch) = Stretch::new(self.panels, &both)
        {
            return stretch.add_logarithm(both, term.weight * coefficient, half, block, &mut scratch.stretch);
        }
        let weights = self.weights.get_or_init(|| TestWeights::new(self.panels, self.functions));
        let tests = &weights.tests;
        let width = block.columns() * columns.shapes.components;
        let sums = &mut scratch.potentials;
        sums.clear();
        sums.resize(tests.batch.targets.len() * width + COLUMNS, Block::default());
        for (index, (panel, places)) in columns.support.iter().enumerate() {
            let mut source = source(self.panels, columns, *panel, term.action, &mut scratch.source);
            let spread: SmallVec<[u16; 128]>;
            let places = if columns.shapes.components == 1 {
                &places[..]
            } else {
                // The potentials' y follow all their x.
                let offsets = [0, block.columns() as u16].into_iter().cycle();
                spread =
                    places.iter().zip(offsets).map(|(place, offset)| place.saturating_add(offset)).collect();
                &spread
            };
            if half {
                let mut sink = Sink { sums, width, places, factor: 0.5 * term.weight };
                source.test_nearby(tests, index, 0.0, &mut sink, &mut scratch.fine);
            }
            let mut sink = Sink { sums, width, places, factor: term.weight };
            source.test(
                tests,
                if half { index + 1 } else { 0 }..tests.panels.len(),
                &mut sink,
                &mut scratch.fine,
            );
        }
        self.add_tested(weights, columns, block, scratch);
    }

    /// Tests the potentials that are in the scratch.
    fn add_tested(
        &self,
        own: &TestWeights,
        Functions { support, shapes, .. }: Functions,
        block: &mut Small,
        scratch: &mut AssemblyScratch,
    ) {
        let isa = self.panels.precision.isa;
        let width = block.columns();
        let stride = width * shapes.components;
        let potentials = &scratch.potentials;
        // Unknowns keep their order in a leaf, so a family mostly has a range of rows and of columns.
        let extent = |places: &mut dyn Iterator<Item = usize>| {
            places.fold((usize::MAX, 0), |(low, high), at| (low.min(at), high.max(at + 1)))
        };
        let (first, last) =
            extent(&mut support.iter().flat_map(|(_, places)| owned(0.., places).map(|(_, place)| place)));
        let (top, bottom) = extent(&mut own.rows.iter().map(|row| row.0));
        let sums = &mut scratch.sums;
        vectorized!(isa, |lanes| for columns in (first..last).step_by(COLUMNS) {
            sums.clear();
            sums.resize(bottom, Default::default());
            let mut weights = own.weights.iter();
            for (row, component, blocks) in &own.rows {
                let first = component * width + columns;
                let mut sum = [lanes.splat(0.0); COLUMNS];
                for (node, weight) in blocks.clone().zip(weights.by_ref()) {
                    for (sum, potential) in
                        sum.iter_mut().zip(&potentials[node * stride + first..][..COLUMNS])
                    {
                        *sum = lanes.load(weight).mul_add(lanes.load(potential), *sum);
                    }
                }
                for (total, sum) in sums[*row].iter_mut().zip(sum) {
                    *total = (lanes.load(total) + sum).block();
                }
            }
            for (offset, column) in (columns..last.min(columns + COLUMNS)).enumerate() {
                for (entry, sums) in block.column_mut(column).iter_mut().zip(sums.iter()).skip(top) {
                    *entry += lanes.load(&sums[offset]).sum();
                }
            }
        });
    }

    /// Adds `factor` times a mass term to the block between these functions and some `columns`.
    fn add_mass(&self, mass: &Mass, columns: Functions, factor: f64, block: &mut Small) {
        let rows = self.functions;
        // ds holds the speed once, and so does each function that is a measure.
        let power = 1 - i32::from(rows.shapes.are_measures) - i32::from(columns.shapes.are_measures);
        for (panel, row_places) in rows.support {
            let Ok(index) = columns.support.binary_search_by_key(panel, |own| own.0) else { continue };
            let weight = factor * (mass.weight)(&self.panels[*panel]);
            let components = rows.shapes.components;
            let tests = owned(rows.shapes[*panel].functions().enumerate(), row_places);
            for ((rank, test), row) in tests.filter(|_| weight != 0.0) {
                let test = if power == 0 {
                    Series::from_slice(test)
                } else {
                    self.panels.times_speed(*panel, test, power)
                };
                let trials = owned(columns.shapes[*panel].functions().enumerate(), &columns.support[index].1);
                for ((_, trial), column) in trials.filter(|own| own.0.0 % components == rank % components) {
                    block.column_mut(column)[row] += weight * legendre::inner(&test, trial);
                }
            }
        }
    }
}

/// The functions of a panel that belong to the leaf, each with its place there.
fn owned<T>(functions: impl Iterator<Item = T>, places: &[u16]) -> impl Iterator<Item = (T, usize)> {
    functions
        .zip(places)
        .filter(|(_, place)| **place != NOWHERE)
        .map(|(function, &place)| (function, place.into()))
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
    layout: &'a Layout,
    /// By cluster.
    supports: &'a [Supports],
    local: Option<&'a Local>,
}

impl<'a> Assembler<'a> {
    pub fn new(parts: &'a [Part<'a>], layout: &'a Layout, supports: &'a [Supports]) -> Self {
        Self {
            parts,
            terms: parts.iter().map(|part| part.kernel.terms()).collect(),
            layout,
            supports,
            local: None,
        }
    }

    /// Takes the blocks between these pairs of leaves from `local` entries, and brings those up to date.
    pub fn keep(
        &mut self,
        job: &Job,
        local: &'a mut Local,
        pairs: impl Iterator<Item = [usize; 2]>,
    ) -> Result<()> {
        let blocks = Vec::from_iter(pairs.filter_map(|pair| self.worth_keeping(pair)));
        local.update(job, self.parts[0].panels, self.terms[0][0].action, &blocks)?;
        self.local = Some(local);
        Ok(())
    }

    /// The functions of two leaves in the first term, unless they are on a stretch.
    fn worth_keeping(&self, leaves: [usize; 2]) -> Option<[Functions<'a>; 2]> {
        let [rows, columns] = leaves.map(|leaf| self.functions(leaf, 0, self.terms[0][0].test));
        Some([rows?, columns?]).filter(|both| Stretch::new(self.parts[0].panels, both).is_none())
    }

    fn size(&self, leaf: usize) -> usize {
        self.layout.ranges[leaf].len()
    }

    /// A leaf's functions in a part, if it has any of this operand.
    fn functions(&self, leaf: usize, part: usize, operand: Operand) -> Option<Functions<'a>> {
        let is_it = |own: &Support| (own.part, own.family) == (part, operand.family);
        let index = self.supports[leaf].iter().position(is_it)?;
        let family = &self.parts[part].families[operand.family];
        let shapes = match operand.is_slope {
            true => family.slopes.expect("a family has the slopes that its kernel's terms need"),
            false => family.shapes,
        };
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
        scratch: &mut AssemblyScratch,
    ) -> Vec<Small> {
        let mut blocks: Vec<Small> =
            others.clone().map(|other| Small::zeros(self.size(leaf), self.size(other))).collect();
        for part in self.supports[leaf].chunk_by(|a, b| a.part == b.part).map(|own| own[0].part) {
            let mut rows = Vec::new();
            for (other, block) in others.clone().zip(&mut blocks) {
                self.add_terms(part, [leaf, other], &mut rows, block, scratch);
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
        known: &mut Vec<Rows<'a>>,
        block: &mut Small,
        scratch: &mut AssemblyScratch,
    ) {
        if let Some(local) = self.local
            && let Some([rows, columns]) = self.worth_keeping([leaf, other])
        {
            let add = |both, block: &mut Small| {
                local.add_half(self.parts[0].panels, both, self.terms[0][0].weight, block)
            };
            add([rows, columns], block);
            if leaf != other {
                let mut turned = Small::default();
                add([columns, rows], turned.assign(block, true));
                block.assign(&turned, true);
            }
            return;
        }
        for term in &self.terms[part] {
            let operands = |rows, columns| {
                self.functions(rows, part, term.test).zip(self.functions(columns, part, term.trial))
            };
            let is_symmetric = term.test == term.trial;
            if let Some((rows, columns)) = operands(leaf, other) {
                let index =
                    known.iter().position(|own| own.functions.name == rows.name).unwrap_or_else(|| {
                        known.push(self.rows(part, rows));
                        known.len() - 1
                    });
                known[index].add_term(term, columns, is_symmetric && leaf == other, block, scratch);
            }
            if let Some((rows, columns)) = operands(other, leaf).filter(|_| !is_symmetric && leaf != other) {
                let mut turned = Small::default();
                self.rows(part, rows).add_term(term, columns, false, turned.assign(block, true), scratch);
                block.assign(&turned, true);
            }
        }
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
            sums.clear();
            sums.resize(batch.targets.len() * width, Block::default());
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
