//! Entries between close panels that several blocks need, so that each pair is integrated once.
//!
//! The functions on a panel may belong to several leaves, as a hat's two halves do. Along parallel tracks that holds for
//! most panels, and a pair of them is then in four blocks.

use std::ops::Range;

use smallvec::SmallVec;

use crate::base::simd::{Block, vectorized};
use crate::base::{Job, Result};
use crate::near::{
    Action, FineRule, Functions, NOWHERE, PanelPlaces, Sink, Source, SourceScratch, TestPanels,
};
use crate::panel::{Panel, Panels, Shapes};

/// Panels are close within so many of the larger one's radii. Further off, a plain Gauss sum costs less than the lookup.
const CLOSE: f64 = 1.5;

/// The pairs in a task: about a millisecond.
const GRAIN: usize = 256;

/// One term of one part: an action between two kinds of function.
#[derive(Clone, Copy)]
pub(super) struct Integrand<'a> {
    pub panels: &'a Panels,
    pub action: &'a dyn Action,
    /// The tests, and the trials.
    pub shapes: [&'a Shapes; 2],
}

/// An integrand by its number, a source panel and a test panel.
pub(super) type PanelPair = [u32; 3];

impl Integrand<'_> {
    fn is_symmetric(&self) -> bool {
        std::ptr::eq(self.shapes[0], self.shapes[1])
    }

    /// The source and the test as they are integrated. The smaller panel is the cheaper test.
    fn oriented(&self, [source, test]: [usize; 2]) -> [usize; 2] {
        let size = |panel: usize| (self.panels[panel].disc.radius, panel);
        if self.is_symmetric() && size(source) < size(test) { [test, source] } else { [source, test] }
    }

    /// The number of test functions on a pair, and that of trial functions.
    fn counts(&self, [source, test]: [usize; 2]) -> [usize; 2] {
        [(self.shapes[0], test), (self.shapes[1], source)]
            .map(|(shapes, panel)| shapes[panel].functions().len() / shapes.components)
    }

    /// Adds to `pairs` the close ones of a block: `all`, or those that may be in another block too. `number` is the integrand's.
    pub fn list(
        &self,
        number: usize,
        [rows, columns]: [Functions; 2],
        all: bool,
        pairs: &mut Vec<PanelPair>,
    ) {
        let is_half = self.is_symmetric() && rows.name == columns.name;
        let is_split = |(_, places): &PanelPlaces| all || places.contains(&NOWHERE);
        let split =
            SmallVec::<[&PanelPlaces; 16]>::from_iter(columns.support.iter().filter(|own| is_split(own)));
        for row @ &(test, _) in rows.support {
            let mut add = |&(source, _): &PanelPlaces| {
                let has_terms = rows.shapes[test].terms() > 0 && columns.shapes[source].terms() > 0;
                if has_terms
                    && (!is_half || source <= test)
                    && are_close(&self.panels[source], &self.panels[test])
                {
                    let [source, test] = self.oriented([source, test]);
                    pairs.push([number, source, test].map(|own| own as u32));
                }
            };
            match is_split(row) {
                true => columns.support.iter().for_each(&mut add),
                false => split.iter().copied().for_each(&mut add),
            }
        }
    }

    /// Appends the entries of some pairs, which rise: for each trial function of each, one for each test function.
    fn integrate(
        &self,
        pairs: &[PanelPair],
        entries: &mut Vec<f64>,
        scratch: &mut (SourceScratch, FineRule),
    ) {
        let Self { panels, action, shapes: [tested, trials] } = *self;
        let (precision, components) = (panels.precision, trials.components);
        let mut chosen = Vec::from_iter(pairs.iter().map(|pair| pair[2] as usize));
        chosen.sort_unstable();
        chosen.dedup();
        let mut tests = TestPanels::default();
        let mut weights = Vec::with_capacity(chosen.len());
        for (rank, &panel) in chosen.iter().enumerate() {
            // These rules need not serve far fields, which are tested by moments.
            tests.push(&panels[panel], tested[panel].tests(), 1e100, precision);
            weights.push(tests.weights(rank, tested[panel].functions(), precision.isa));
        }
        let mut sums = Vec::new();
        for run in pairs.chunk_by(|a, b| a[1] == b[1]) {
            let ranks = run.iter().map(|pair| chosen.partition_point(|&own| own < pair[2] as usize));
            let columns = trials[run[0][1] as usize].columns();
            let width = columns.count;
            sums.resize(sums.len().max(tests.batch.targets.len() * width), Block::default());
            let mut source =
                Source::new(&panels[run[0][1] as usize], columns, action, precision, &mut scratch.0);
            source.test(&tests, ranks.clone(), &mut Sink::plain(&mut sums, width), &mut scratch.1);
            vectorized!(precision.isa, |lanes| for rank in ranks {
                let nodes = &tests.batch.groups[rank].blocks;
                let potentials = &mut sums[nodes.start * width..nodes.end * width];
                for trial in (0..width).step_by(components) {
                    for test in weights[rank].chunks_exact((components * nodes.len()).max(1)) {
                        let mut sum = lanes.splat(0.0);
                        for (component, weights) in test.chunks_exact(nodes.len()).enumerate() {
                            for (node, weight) in weights.iter().enumerate() {
                                let potential = lanes.load(&potentials[node * width + trial + component]);
                                sum = lanes.load(weight).mul_add(potential, sum);
                            }
                        }
                        entries.push(sum.sum());
                    }
                }
                potentials.fill(Block::default());
            });
        }
    }
}

fn are_close(a: &Panel, b: &Panel) -> bool {
    let [a, b] = [a.disc, b.disc];
    (a.centre - b.centre).norm_sqr() < (a.radius + b.radius + CLOSE * a.radius.max(b.radius)).powi(2)
}

/// Some pairs, and their entries.
#[derive(Default)]
pub(super) struct ClosePairs {
    /// Rising: each integrand and source, with its run of the tests.
    sources: Vec<([u32; 2], Range<usize>)>,
    tests: Vec<u32>,
    tasks: Vec<Entries>,
}

/// Those of the pairs in one task, and where each pair's begin.
struct Entries {
    starts: Vec<u32>,
    values: Vec<f64>,
}

impl ClosePairs {
    /// Integrates some `pairs`, which rise, unless their entries are `known`.
    pub fn new<'k>(
        job: &Job,
        integrands: &[Option<Integrand>],
        pairs: Vec<PanelPair>,
        known: impl Fn(PanelPair) -> Option<&'k [f64]> + Sync,
    ) -> Result<Self> {
        let integrand =
            |pair: &PanelPair| integrands[pair[0] as usize].expect("a listed pair has an integrand");
        let size = |pair: &PanelPair| {
            integrand(pair).counts([pair[1] as usize, pair[2] as usize]).iter().product::<usize>()
        };
        job.context.check_memory(size_of::<f64>() * pairs.iter().map(size).sum::<usize>(), "the matrix")?;
        let task = |range: Range<usize>| {
            let (pairs, mut scratch) = (&pairs[range], Default::default());
            let known = Vec::from_iter(pairs.iter().copied().map(&known));
            let due =
                Vec::from_iter(pairs.iter().zip(&known).filter(|own| own.1.is_none()).map(|own| *own.0));
            let mut found = Vec::new();
            due.chunk_by(|a, b| a[0] == b[0])
                .for_each(|run| integrand(&run[0]).integrate(run, &mut found, &mut scratch));
            let mut found = &found[..];
            let mut own = Entries {
                starts: Vec::with_capacity(pairs.len()),
                values: Vec::with_capacity(pairs.iter().map(size).sum()),
            };
            for (size, known) in pairs.iter().map(size).zip(known) {
                own.starts.push(own.values.len() as u32);
                own.values.extend(&known.or_else(|| found.split_off(..size)).unwrap_or_default()[..size]);
            }
            own
        };
        let runs = pairs.chunk_by(|a, b| a[..2] == b[..2]).scan(0, |end, run| {
            Some(([run[0][0], run[0][1]], std::mem::replace(end, *end + run.len())..*end))
        });
        let tests = pairs.iter().map(|pair| pair[2]).collect();
        Ok(Self { sources: runs.collect(), tests, tasks: job.map_ranges(pairs.len(), GRAIN, task)? })
    }

    /// Those of a pair, and whatever follows them.
    pub fn entries(&self, [integrand, source, test]: PanelPair) -> Option<&[f64]> {
        let (_, run) =
            &self.sources[self.sources.binary_search_by_key(&[integrand, source], |own| own.0).ok()?];
        let index = run.start + self.tests[run.clone()].binary_search(&test).ok()?;
        let Entries { starts, values } = &self.tasks[index / GRAIN];
        Some(&values[starts[index % GRAIN] as usize..])
    }

    /// If a pair of an integrand is among them: its entries, and the steps to those of the next test and the next trial.
    pub fn get(
        &self,
        (number, integrand): (usize, &Integrand),
        pair: [usize; 2],
    ) -> Option<(&[f64], [usize; 2])> {
        let own @ [source, test] = integrand.oriented(pair);
        let entries = self.entries([number, source, test].map(|own| own as u32))?;
        let [tests, _] = integrand.counts(own);
        Some((entries, if own == pair { [1, tests] } else { [tests, 1] }))
    }
}
