//! Entries that one space hands down to its refinements.
//!
//! A new knot changes the B-splines around it, but on an element that stays whole they remain combinations of the same
//! *local* functions, Bernstein's. So what is kept is the form between the local functions of each near pair of panels.
//! The later panel of a pair is always the test panel, so an entry has the same bits whether it is kept or found anew.

use std::collections::HashMap;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::base::simd::{Block, LANES, vectorized};
use crate::base::{Job, Result, Small};
use crate::near::{
    Action, FineRule, Functions, NOWHERE, PanelPlaces, Sink, Source, SourceScratch, TestPanels,
};
use crate::panel::{Panels, Shapes};
use crate::spline::Cell;

/// A pair takes (p + 1)² numbers, and a panel has about a hundred pairs. On larger meshes than this, most pairs
/// are on stretches, which cost less than looking them up.
const MAX_FUNCTIONS: usize = 12_000;

/// One source panel's entries with itself and with later panels.
#[derive(Default)]
struct Column {
    /// Its local functions, which tell whether its element has changed.
    functions: Box<[f64]>,
    /// Rising, each with the place of its first entry.
    tests: Vec<(u32, u32)>,
    /// For each local function of a test panel, one for each of the source's. A block of zeros follows, so that any of
    /// these rows can be loaded as a block.
    entries: Vec<f64>,
}

/// The entries of one assembly.
#[derive(Default)]
pub(crate) struct Kept {
    /// The accuracy, in bits.
    bits: f64,
    /// The panel that has each cell of a span.
    panels: HashMap<(usize, Cell), usize>,
    columns: Vec<Column>,
}

/// The only family of a matrix's only part, in terms of local functions.
pub(crate) struct Local {
    pub shapes: Shapes,
    /// For each element, each of its functions as a combination of the local ones.
    pub combinations: Vec<SmallVec<[Block; 3]>>,
    /// Those of an earlier assembly, and afterwards of this one.
    pub kept: Arc<Kept>,
}

impl Local {
    /// Whether so many elements of up to this degree are worth keeping.
    pub fn suits(elements: usize, degree: usize) -> bool {
        degree < LANES && elements * (degree + 1) <= MAX_FUNCTIONS
    }

    /// Finds the entries that some `blocks` need, by quadrature unless they are kept.
    pub(super) fn update(
        &mut self,
        job: &Job,
        panels: &Panels,
        action: &dyn Action,
        blocks: &[[Functions; 2]],
    ) -> Result<()> {
        let Self { shapes, kept, .. } = &*self;
        let precision = panels.precision;
        let functions = |panel: usize| shapes[panel].columns().coefficients;
        let earlier = |panel: usize| {
            let index = *kept.panels.get(&(panels[panel].span, panels[panel].cell))?;
            (kept.bits == precision.bits && *kept.columns[index].functions == *functions(panel))
                .then_some(index)
        };
        let earlier = Vec::from_iter((0..panels.len()).map(earlier));
        let mut partners = vec![Vec::new(); panels.len()];
        let mut pairs = 0;
        for [sources, tests] in blocks.iter().flat_map(|&[a, b]| [[a, b], [b, a]]) {
            sources.support.iter().for_each(|&(source, _)| partners[source].push(tests));
            pairs += sources.support.len() * tests.support.len() / 2;
        }
        job.context.check_memory(pairs * LANES * size_of::<Block>(), "the kept entries")?;
        let mut tests = TestPanels::default();
        (0..panels.len())
            .for_each(|panel| tests.push(&panels[panel], shapes[panel].tests(), 1e100, precision));
        let weights = job
            .map(panels.len(), 256, |panel| tests.weights(panel, shapes[panel].functions(), precision.isa))?;

        let column = |source: usize, (sums, scratch, fine): &mut (Vec<Block>, SourceScratch, FineRule)| {
            let mut is_wanted = vec![false; panels.len() - source];
            partners[source]
                .iter()
                .flat_map(|&tests| later(tests, source))
                .for_each(|test| is_wanted[test.0 - source] = true);
            let old = earlier[source].map(|index| &kept.columns[index]);
            let mut old_tests = old.map_or(&[][..], |old| &old.tests).iter().peekable();
            let mut find = |test: usize| {
                let test = earlier[test]? as u32;
                while old_tests.next_if(|own| own.0 < test).is_some() {}
                Some(&old?.entries[old_tests.next_if(|own| own.0 == test)?.1 as usize..])
            };
            let found: Vec<_> =
                (source..).zip(is_wanted).filter(|own| own.1).map(|(test, _)| (test, find(test))).collect();

            let columns = shapes[source].columns();
            sums.resize(sums.len().max(tests.batch.targets.len() * columns.count), Block::default());
            let due = found.iter().filter(|own| own.1.is_none()).map(|own| own.0);
            Source::new(&panels[source], columns, action, precision, scratch).test(
                &tests,
                due,
                &mut Sink::plain(sums, columns.count),
                fine,
            );

            let entries = Vec::with_capacity(found.len() * columns.count.pow(2) + LANES);
            let mut column = Column {
                functions: functions(source).into(),
                tests: Vec::with_capacity(found.len()),
                entries,
            };
            vectorized!(precision.isa, |lanes| for (test, known) in found {
                column.tests.push((test as u32, column.entries.len() as u32));
                if let Some(known) = known {
                    column
                        .entries
                        .extend_from_slice(&known[..shapes[test].functions().len() * columns.count]);
                    continue;
                }
                let nodes = &tests.batch.groups[test].blocks;
                let potentials = &mut sums[nodes.start * columns.count..nodes.end * columns.count];
                for weights in weights[test].chunks_exact(nodes.len()) {
                    for k in 0..columns.count {
                        let mut sum = lanes.splat(0.0);
                        for (node, weight) in weights.iter().enumerate() {
                            sum = lanes
                                .load(weight)
                                .mul_add(lanes.load(&potentials[node * columns.count + k]), sum);
                        }
                        column.entries.push(sum.sum());
                    }
                }
                potentials.fill(Block::default());
            });
            column.entries.extend([0.0; LANES]);
            column
        };
        let columns = job.flat_map(panels.len(), (panels.len() / 8).max(64), |range| {
            let mut scratch = Default::default();
            range.map(|source| column(source, &mut scratch)).collect()
        })?;
        let panels =
            panels.iter().enumerate().map(|(index, panel)| ((panel.span, panel.cell), index)).collect();
        self.kept = Arc::new(Kept { bits: precision.bits, panels, columns });
        Ok(())
    }

    /// Adds `factor` times the pairs whose later panel is among the `rows`, and half of each panel's own entries. The
    /// transpose of the same for the opposite block completes it.
    pub(super) fn add_half(
        &self,
        panels: &Panels,
        [rows, columns]: [Functions; 2],
        factor: f64,
        block: &mut Small,
    ) {
        let combinations = |panel: usize| &self.combinations[panels[panel].element];
        let mut sums = vec![Block::default(); block.rows()];
        vectorized!(panels.precision.isa, |lanes| for (source, places) in columns.support {
            let column = &self.kept.columns[*source];
            let width = places.len();
            let Some(&(first, _)) = later(rows, *source).next() else { break };
            let mut kept = column.tests[column.tests.partition_point(|own| own.0 < first as u32)..].iter();
            for (test, places) in later(rows, *source) {
                let start = kept.find(|own| own.0 == *test as u32).expect("all near pairs have been found").1;
                let share = if test == source { 0.5 * factor } else { factor };
                for (combination, &row) in
                    combinations(*test).iter().zip(places).filter(|own| *own.1 != NOWHERE)
                {
                    let mut sum = lanes.splat(0.0);
                    for (k, &coefficient) in combination[..places.len()].iter().enumerate() {
                        sum = lanes
                            .load_at(&column.entries, start as usize + k * width)
                            .mul_add(lanes.splat(coefficient), sum);
                    }
                    sum.add_scaled_to(share, &mut sums[usize::from(row)]);
                }
            }
            for (combination, &place) in
                combinations(*source).iter().zip(places).filter(|own| *own.1 != NOWHERE)
            {
                for (entry, sum) in block.column_mut(place.into()).iter_mut().zip(&sums) {
                    *entry += (lanes.load(sum) * lanes.load(combination)).sum();
                }
            }
            sums.fill(Block::default());
        });
    }
}

/// The panels of some functions, from one on.
fn later<'a>(functions: Functions<'a>, first: usize) -> impl Iterator<Item = &'a PanelPlaces> {
    functions.support[functions.support.partition_point(|own| own.0 < first)..].iter()
}
