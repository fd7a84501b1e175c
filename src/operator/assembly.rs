//! Assembling the symmetric operator [V, −K; −K′, −W], or V by collocation, leaf by leaf.

use std::cell::OnceCell;
use std::ops::Range;

use smallvec::SmallVec;

use super::expansion::{Expansion, add_powers};
use super::leaves::{Support, cluster, supports};
use super::matrix::{Leaf, Matrix};
use super::moments::Moments;
use super::source::{Batch, NOWHERE, Sink, Source, Workspace};
use super::stretch::{Functions, Stretch, StretchScratch};
use super::testing::Tests;
use super::tree::interactions;
use super::{Disc, Foot, Kernel, Panels, Shapes};
use crate::base::simd::{Block, LANES, vectorized};
use crate::base::{Complex, Job, Result, Small};

/// Where an equation is collocated, and the weight that it gets.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub foot: Foot,
    pub weight: f64,
}

/// The functions of a discrete problem. Fluxes are numbered before traces.
pub(crate) struct Unknowns<'a> {
    pub count: usize,
    pub panels: &'a Panels,
    /// The flux measures.
    pub flux: &'a Shapes,
    /// The traces, and their slopes.
    pub trace: Option<[&'a Shapes; 2]>,
    /// The unknowns of the flux functions on an element, or of the trace functions.
    pub numbers: &'a (dyn Fn(usize, bool) -> SmallVec<[usize; 8]> + Sync),
    /// For collocation, the site of each equation.
    pub sites: Option<&'a [Site]>,
}

/// Columns of a block are tested so many at a time.
const COLUMNS: usize = 4;

/// The test functions of a leaf.
#[derive(Default)]
struct Testers<'a> {
    tests: Tests<'a>,
    /// For each function on each panel: its place in the leaf, and the panel's blocks of nodes.
    rows: Vec<(usize, Range<usize>)>,
    /// Their weights at those nodes, one after another.
    weights: Vec<Block>,
}

/// The rows of a block, and their testers once they are needed.
struct Rows<'a> {
    functions: Functions<'a>,
    testers: OnceCell<Testers<'a>>,
}

impl<'a> Rows<'a> {
    fn new(support: &'a Support, shapes: &'a Shapes) -> Self {
        Self { functions: (support, shapes), testers: OnceCell::new() }
    }
}

#[derive(Default)]
struct Scratch {
    work: Workspace,
    moments: Vec<Expansion>,
    /// For each column of a block, the potential at every node of the rows' leaf.
    potentials: Vec<Block>,
    sums: Vec<[Block; COLUMNS]>,
    stretch: StretchScratch,
}

struct Assembler<'a> {
    unknowns: &'a Unknowns<'a>,
    order: &'a [usize],
    /// By cluster: its unknowns' positions, and the supports of its fluxes and traces.
    ranges: &'a [Range<usize>],
    supports: Vec<[Support; 2]>,
}

impl Matrix {
    pub fn assemble(job: &Job, unknowns: &Unknowns) -> Result<Self> {
        Self::assemble_with(job, unknowns, unknowns.panels.precision.separation())
    }

    /// Pairs of clusters that are closer than `separation` get explicit blocks.
    pub(super) fn assemble_with(job: &Job, unknowns: &Unknowns, separation: f64) -> Result<Self> {
        let (panels, precision) = (unknowns.panels, unknowns.panels.precision);
        let (mut tree, order, ranges) = cluster(job, unknowns)?;
        let mut positions = vec![0; order.len()];
        order.iter().enumerate().for_each(|(position, &unknown)| positions[unknown] = position);
        let mut leaf_at = vec![0; order.len()];
        tree.leaves.iter().for_each(|&leaf| leaf_at[ranges[leaf].clone()].fill(leaf));
        let supports =
            supports(job, unknowns, &ranges, |unknown| (leaf_at[positions[unknown]], positions[unknown]))?;
        let discs = job.map(tree.leaves.len(), 256, |leaf| {
            let all: SmallVec<[usize; 64]> =
                supports[tree.leaves[leaf]].iter().flatten().map(|on| on.0).collect();
            panels.disc_around(&all)
        })?;
        tree.set_discs(job, &discs)?;
        let lists = interactions(job, &tree, &tree, separation)?;

        let symmetric = unknowns.sites.is_none();
        let stored = |leaf: usize| {
            lists[leaf].near.iter().map(|&b| b as usize).filter(move |&b| b <= leaf || !symmetric)
        };
        let entries =
            |&leaf: &usize| ranges[leaf].len() * stored(leaf).map(|other| ranges[other].len()).sum::<usize>();
        let bytes =
            8 * tree.leaves.iter().map(entries).sum::<usize>() + 2 * size_of::<Expansion>() * order.len();
        job.context.check_memory(bytes, "the matrix")?;

        let assembler = Assembler { unknowns, order: &order, ranges: &ranges, supports };
        let mut leaves: Vec<Leaf> = std::iter::repeat_with(Leaf::default).take(tree.clusters.len()).collect();
        let mut slots: Vec<_> =
            leaves.iter_mut().enumerate().filter(|(c, _)| tree.clusters[*c].children().is_none()).collect();
        slots.sort_unstable_by_key(|(leaf, _)| ranges[*leaf].start);
        job.for_chunks(&mut slots, (tree.leaves.len() / 64).clamp(1, 64), |_, slots| {
            let mut scratch = Scratch::default();
            for (leaf, slot) in slots {
                slot.moments = assembler.moments(*leaf, tree.disc(*leaf), &mut scratch);
                match unknowns.sites {
                    None => slot.near = assembler.galerkin_blocks(*leaf, stored(*leaf), &mut scratch),
                    Some(sites) => {
                        slot.row_moments = assembler.site_moments(*leaf, tree.disc(*leaf), sites);
                        slot.near = assembler.collocation_blocks(*leaf, stored(*leaf), sites, &mut scratch);
                    }
                }
            }
        })?;
        Ok(Self {
            precision,
            symmetric,
            tree,
            lists,
            order,
            positions,
            ranges,
            leaves,
            spare: Default::default(),
        })
    }
}

/// The functions of a panel that belong to the leaf, each with its place there.
fn owned<T>(functions: impl Iterator<Item = T>, locals: &[u16]) -> impl Iterator<Item = (T, usize)> {
    functions
        .zip(locals)
        .filter(|(_, local)| **local != NOWHERE)
        .map(|(function, &local)| (function, local.into()))
}

impl<'a> Assembler<'a> {
    fn source<'s>(
        &self,
        shapes: &'s Shapes,
        panel: usize,
        kernel: Kernel,
        work: &'s mut Workspace,
    ) -> Source<'s>
    where
        'a: 's,
    {
        let panels = self.unknowns.panels;
        Source::new(&panels[panel], shapes[panel].columns(), kernel, panels.precision, work)
    }

    /// A flux is a charge, and a trace a dipole.
    fn moments(&self, leaf: usize, disc: Disc, scratch: &mut Scratch) -> Moments {
        let (panels, [fluxes, traces]) = (self.unknowns.panels, &self.supports[leaf]);
        let functions = ((fluxes, self.unknowns.flux), self.ranges[leaf].len());
        if traces.is_empty()
            && let Some(charges) = Moments::charges(panels, functions, disc, &mut scratch.stretch)
        {
            return charges;
        }
        let precision = panels.precision;
        let (mut moments, separation) =
            (vec![Expansion::ZERO; self.ranges[leaf].len()], precision.separation());
        let traces = self.unknowns.trace.map(|[values, _]| (values, Kernel::Double));
        for ((shapes, kernel), support) in
            [(self.unknowns.flux, Kernel::Single)].into_iter().chain(traces).zip(&self.supports[leaf])
        {
            for (panel, locals) in support {
                self.source(shapes, *panel, kernel, &mut scratch.work).moments(
                    disc,
                    separation,
                    &mut scratch.moments,
                );
                owned(scratch.moments.iter(), locals)
                    .for_each(|(part, local)| moments[local].add(precision.isa, Complex::ONE, part));
            }
        }
        Moments::Expansions(moments)
    }

    fn testers(&self, (support, shapes): Functions) -> Testers<'a> {
        let (panels, mut testers) = (self.unknowns.panels, Testers::default());
        for (index, (panel, locals)) in support.iter().enumerate() {
            testers.tests.push(&panels[*panel], shapes[*panel].tests(), 1e100, panels.precision);
            let (rule, blocks) =
                (testers.tests.panels[index].rule, &testers.tests.batch.groups[index].blocks);
            vectorized!(panels.precision.isa, |lanes| for (series, local) in
                owned(shapes[*panel].functions(), locals)
            {
                testers.rows.push((local, blocks.clone()));
                for block in 0..rule.blocks() {
                    let mut values = lanes.splat(0.0);
                    for (k, &term) in series.iter().enumerate() {
                        values = lanes.load(rule.legendre(k, block)).mul_add(lanes.splat(term), values);
                    }
                    testers.weights.push((values * lanes.load(&rule.weight_blocks[block])).block());
                }
            });
        }
        testers
    }

    fn galerkin_blocks(
        &self,
        leaf: usize,
        others: impl Iterator<Item = usize>,
        scratch: &mut Scratch,
    ) -> Vec<Small> {
        let (flux, [own_flux, own_trace]) = (self.unknowns.flux, &self.supports[leaf]);
        let flux_rows = Rows::new(own_flux, flux);
        let slope_rows = self.unknowns.trace.map(|[_, slopes]| Rows::new(own_trace, slopes));
        let block = |other: usize| {
            let mut block = Small::zeros(self.ranges[leaf].len(), self.ranges[other].len());
            let ([other_flux, other_trace], diagonal) = (&self.supports[other], other == leaf);
            // On the diagonal, half of each symmetric part is computed, and the transpose added.
            let part = |kernel, sign| Part { kernel, sign, half: diagonal && kernel == Kernel::Single };
            self.integrate(part(Kernel::Single, 1.0), &flux_rows, (other_flux, flux), &mut block, scratch);
            if let (Some([trace, slopes]), Some(slope_rows)) = (self.unknowns.trace, &slope_rows) {
                self.integrate(
                    part(Kernel::Single, -1.0),
                    slope_rows,
                    (other_trace, slopes),
                    &mut block,
                    scratch,
                );
                self.integrate(
                    part(Kernel::Double, 1.0),
                    &flux_rows,
                    (other_trace, trace),
                    &mut block,
                    scratch,
                );
                if !diagonal && !own_trace.is_empty() {
                    let mut turned = Small::default();
                    self.integrate(
                        part(Kernel::Double, 1.0),
                        &Rows::new(other_flux, flux),
                        (own_trace, trace),
                        turned.assign(&block, true),
                        scratch,
                    );
                    block.assign(&turned, true);
                }
            }
            if diagonal {
                block.symmetrise();
            }
            block
        };
        others.map(block).collect()
    }

    /// Leaves in the scratch the potential of each of `width` columns at the nodes of the tests.
    fn potentials(
        &self,
        part: Part,
        tests: &Tests,
        (support, shapes): Functions,
        width: usize,
        scratch: &mut Scratch,
    ) {
        let sums = &mut scratch.potentials;
        sums.clear();
        sums.resize(tests.batch.targets.len() * width + COLUMNS, Block::default());
        for (position, (panel, places)) in support.iter().enumerate() {
            let mut source = self.source(shapes, *panel, part.kernel, &mut scratch.work);
            let mut sink = Sink { sums, width, places, factor: part.sign };
            if part.half {
                source.test_nearby(tests, position, 0.0, &mut sink, 0.5);
            }
            source.test(tests, if part.half { position + 1 } else { 0 }, &mut sink);
        }
    }

    fn integrate(
        &self,
        part: Part,
        rows: &Rows<'a>,
        (support, shapes): Functions,
        block: &mut Small,
        scratch: &mut Scratch,
    ) {
        if rows.functions.0.is_empty() || support.is_empty() {
            return;
        }
        let families = [rows.functions, (support, shapes)];
        if part.kernel == Kernel::Single
            && let Some(stretch) = Stretch::new(self.unknowns.panels, &families)
        {
            return stretch.add_single_layer(families, part.sign, part.half, block, &mut scratch.stretch);
        }
        let testers = rows.testers.get_or_init(|| self.testers(rows.functions));
        let (isa, width) = (self.unknowns.panels.precision.isa, block.columns());
        self.potentials(part, &testers.tests, (support, shapes), width, scratch);
        let potentials = &scratch.potentials;
        // Fluxes come before traces in a leaf, so each family has a range of rows and of columns.
        let extent = |places: &mut dyn Iterator<Item = usize>| {
            places.fold((usize::MAX, 0), |(low, high), at| (low.min(at), high.max(at + 1)))
        };
        let (first, last) =
            extent(&mut support.iter().flat_map(|(_, locals)| owned(0.., locals).map(|(_, local)| local)));
        let (top, bottom) = extent(&mut testers.rows.iter().map(|row| row.0));
        let sums = &mut scratch.sums;
        vectorized!(isa, |lanes| for columns in (first..last).step_by(COLUMNS) {
            sums.clear();
            sums.resize(bottom, Default::default());
            let mut weights = testers.weights.iter();
            for (row, blocks) in &testers.rows {
                let mut sum = [lanes.splat(0.0); COLUMNS];
                for (node, weight) in blocks.clone().zip(weights.by_ref()) {
                    for (sum, potential) in
                        sum.iter_mut().zip(&potentials[node * width + columns..][..COLUMNS])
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

    fn site_moments(&self, leaf: usize, disc: Disc, sites: &[Site]) -> Moments {
        let panels = self.unknowns.panels;
        let moments = |&unknown: &usize| {
            let (Site { foot: (panel, end, distance), weight }, mut moments) =
                (sites[unknown], [<Expansion>::ZERO]);
            let xi = (panels[panel].point(end, distance) - disc.centre) / disc.radius;
            vectorized!(panels.precision.isa, |lanes| add_powers(
                lanes,
                xi,
                Complex::ONE,
                [weight].into_iter(),
                &mut moments
            ));
            moments[0]
        };
        Moments::Expansions(self.order[self.ranges[leaf].clone()].iter().map(moments).collect())
    }

    fn collocation_blocks(
        &self,
        leaf: usize,
        others: impl Iterator<Item = usize>,
        sites: &[Site],
        scratch: &mut Scratch,
    ) -> Vec<Small> {
        let (panels, isa) = (self.unknowns.panels, self.unknowns.panels.precision.isa);
        let own: Vec<Site> =
            self.order[self.ranges[leaf].clone()].iter().map(|&unknown| sites[unknown]).collect();
        let groups: Vec<&[Site]> = own.chunk_by(|a, b| a.foot.0 == b.foot.0).collect();
        let mut batch = Batch::default();
        for group in &groups {
            let points: Vec<(f64, f64)> = group.iter().map(|site| (site.foot.1, site.foot.2)).collect();
            batch.push(panels[group[0].foot.0].disc, 0.0, panels[group[0].foot.0].site_targets(isa, &points));
        }
        let slots = groups
            .iter()
            .zip(&batch.groups)
            .flat_map(|(sites, group)| (LANES * group.blocks.start..).take(sites.len()));
        let slots: Vec<usize> = slots.collect();
        let block = |other: usize| {
            let (width, sums) = (self.ranges[other].len(), &mut scratch.potentials);
            sums.clear();
            sums.resize(batch.targets.len() * width, Block::default());
            for (panel, places) in &self.supports[other][0] {
                let mut source = self.source(self.unknowns.flux, *panel, Kernel::Single, &mut scratch.work);
                source.add_to_points(&batch, &mut Sink { sums, width, places, factor: 1.0 }, |group| {
                    groups[group][0].foot.0 == *panel
                });
            }
            let mut block = Small::zeros(own.len(), width);
            for column in 0..width {
                for ((entry, site), slot) in block.column_mut(column).iter_mut().zip(&own).zip(&slots) {
                    *entry = site.weight * sums[slot / LANES * width + column][slot % LANES];
                }
            }
            block
        };
        others.map(block).collect()
    }
}

/// One of the four parts of a block.
#[derive(Clone, Copy)]
struct Part {
    kernel: Kernel,
    sign: f64,
    /// Rows and columns are the same functions, and the block and its transpose are to give the part together.
    half: bool,
}
