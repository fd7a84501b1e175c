//! The potential, or the gradient, of given densities: tested on the boundary, sampled there, or at points.

use std::sync::Arc;

use smallvec::SmallVec;

use super::expansion::Expansion;
use super::far::{FarField, upward};
use super::panels::Targets;
use super::source::{Batch, Sink, Source, Workspace};
use super::testing::Tests;
use super::tree::{Interactions, Item, interactions};
use super::{Density, Disc, Foot, Kernel, Panel, Panels, Series, Tree};
use crate::base::simd::{Block, Isa, LANES};
use crate::base::{Anchored, Complex, Job, Result, zeroed};

const PANELS_PER_LEAF: usize = 10;
const POINTS_PER_LEAF: usize = 4 * LANES;

/// A target on the boundary is kept this far in t from the ends of its panel, so that it has a side.
const INSET: f64 = 2e-15;

/// The tree over a mesh's panels.
pub(super) struct Clusters {
    pub tree: Tree,
    lists: Vec<Interactions>,
}

impl Panels {
    pub(super) fn clusters(&self, job: &Job) -> Result<&Clusters> {
        if let Some(clusters) = self.clusters.get() {
            return Ok(clusters);
        }
        let items =
            self.iter().enumerate().map(|(index, panel)| Item { index, point: panel.disc.centre, weight: 1 });
        let mut tree = Tree::new(job, items.collect(), PANELS_PER_LEAF)?;
        let discs =
            job.map(tree.leaves.len(), 256, |leaf| self.disc_around(tree.items(tree.leaves[leaf])))?;
        tree.set_discs(job, &discs)?;
        let lists = interactions(job, &tree, &tree, self.precision.separation())?;
        Ok(self.clusters.get_or_init(|| Clusters { tree, lists }))
    }

    /// A disc around some panels.
    pub(super) fn disc_around(&self, panels: &[usize]) -> Disc {
        let (origin, mut outline) = (self[panels[0]].ends[0], SmallVec::<[(Complex, f64); 96]>::new());
        for panel in panels.iter().map(|&index| &self[index]) {
            // A curved panel's own disc is loose; it strays from a polygon of four sides by far less.
            let is_curved = panel.inverse_reach > 0.01;
            let radius = panel.disc.radius * panel.inverse_reach * if is_curved { 0.2 } else { 1.0 };
            panel.ends.iter().for_each(|&end| outline.push((end - origin, radius)));
            if is_curved {
                let centre = panel.disc.centre - origin;
                outline.extend([-0.5, 0.0, 0.5].map(|t| (centre + panel.segment.evaluate(t).0, radius)));
            }
        }
        Disc::about(origin, outline.iter().copied())
    }
}

/// Points on one panel, each a distance in t from an end, which is −1 or 1.
pub(crate) type Sites = Vec<(f64, f64)>;

impl Panel {
    /// The sites as blocks of targets. The last site fills the last block.
    pub(super) fn site_targets(&self, isa: Isa, sites: &[(f64, f64)]) -> impl Iterator<Item = Targets> {
        sites.chunks(LANES).map(move |sites| {
            let site = |lane: usize| sites[lane.min(sites.len() - 1)];
            self.targets(
                isa,
                &std::array::from_fn(|lane| site(lane).0),
                &std::array::from_fn(|lane| site(lane).1.max(INSET)),
            )
        })
    }
}

/// The sum of some layer potentials, with its moments. Either all are gradients, or none.
pub(crate) struct Field {
    panels: Arc<Panels>,
    layers: Vec<(Kernel, Arc<Density>)>,
    /// The numbers that it has at each target.
    width: usize,
    moments: Vec<Expansion>,
}

impl Field {
    pub fn new(job: &Job, panels: &Arc<Panels>, layers: &[(Kernel, &Arc<Density>)]) -> Result<Self> {
        let width = if layers.iter().any(|layer| layer.0 == Kernel::Gradient) { 2 } else { 1 };
        let layers = layers
            .iter()
            .filter(|layer| !layer.1.is_zero())
            .map(|&(kernel, density)| (kernel, density.clone()));
        let mut field = Self { panels: panels.clone(), layers: layers.collect(), width, moments: Vec::new() };
        if field.layers.is_empty() {
            return Ok(field);
        }
        let (tree, precision) = (&panels.clusters(job)?.tree, panels.precision);
        let separation = precision.separation();
        let mut moments = zeroed(tree.clusters.len())?;
        upward(
            job,
            tree,
            precision.isa,
            &mut moments,
            |leaf, sum, (work, parts): &mut (Workspace, Vec<Expansion>)| {
                field.for_sources(tree.items(leaf), work, |_, source| {
                    source.moments(tree.disc(leaf), separation, parts);
                    parts
                        .iter()
                        .zip([Complex::ONE, Complex::I])
                        .for_each(|(part, unit)| sum.add(precision.isa, unit, part));
                });
            },
        )?;
        field.moments = moments;
        Ok(field)
    }

    fn for_sources(&self, panels: &[usize], work: &mut Workspace, mut act: impl FnMut(usize, &mut Source)) {
        let precision = self.panels.precision;
        for (kernel, density) in &self.layers {
            for &panel in panels.iter().filter(|&&panel| !density[panel].is_empty()) {
                act(
                    panel,
                    &mut Source::new(
                        &self.panels[panel],
                        density.columns(panel, precision),
                        *kernel,
                        precision,
                        work,
                    ),
                );
            }
        }
    }

    /// Runs `finish` on each leaf of a tree of targets, and gathers what it yields for each item.
    fn over_leaves<T: Send + Default>(
        &self,
        job: &Job,
        (targets, lists): (&Tree, &[Interactions]),
        finish: impl Fn(&mut Leaf, &mut Vec<T>) + Sync,
    ) -> Result<Vec<T>> {
        let sources = &self.panels.clusters(job)?.tree;
        let nothing = zeroed(if self.layers.is_empty() { sources.clusters.len() } else { 0 })?;
        let moments = if self.layers.is_empty() { &nothing } else { &self.moments };
        let far = FarField { targets, sources, lists, moments, precision: self.panels.precision };
        let mut locals = zeroed(targets.clusters.len())?;
        far.downward(job, &mut locals)?;
        let grain = (targets.leaves.len() / 64).clamp(2, 64);
        let run = |leaves: std::ops::Range<usize>| {
            let (mut work, mut results) = (Workspace::default(), Vec::new());
            for &cluster in &targets.leaves[leaves] {
                let mut leaf = Leaf {
                    field: self,
                    items: targets.items(cluster),
                    disc: targets.disc(cluster),
                    local: far.local(cluster, &locals),
                    near: (sources, &lists[cluster].near),
                    work: &mut work,
                };
                finish(&mut leaf, &mut results);
            }
            results
        };
        job.context.check_memory(targets.items(0).len() * size_of::<T>(), "the values of a field")?;
        let mut results: Vec<T> = std::iter::repeat_with(T::default).take(targets.items(0).len()).collect();
        let mut items = targets.items(0).iter();
        job.stream(targets.leaves.len(), grain, run, |part| {
            part.into_iter().zip(&mut items).for_each(|(result, &item)| results[item] = result);
            Ok(())
        })?;
        Ok(results)
    }

    /// The potential's Legendre series on each panel, as far as it matters to test functions for which
    /// `space` gives the number of terms and the polynomial degree.
    pub fn project(&self, job: &Job, space: impl Fn(usize) -> (usize, usize) + Sync) -> Result<Density> {
        let (panels, precision) = (&self.panels, self.panels.precision);
        if self.layers.is_empty() {
            return Ok(Density::zero());
        }
        let Clusters { tree, lists } = panels.clusters(job)?;
        let separation = precision.separation();
        let series = self.over_leaves(job, (tree, lists), |leaf, results| {
            let mut tests = Tests::default();
            for &index in leaf.items {
                let far = (separation - 1.0) * leaf.disc.radius + panels[index].disc.radius;
                tests.push(&panels[index], space(index), far, precision);
            }
            let sums = leaf.sums(&tests.batch, |_, source, sink| source.test(&tests, 0, sink));
            results.extend(leaf.items.iter().zip(&tests.panels).zip(&tests.batch.groups).map(
                |((&index, test), group)| {
                    let mut series = Series::from_elem(0.0, space(index).0);
                    test.rule.coefficients(sums[group.blocks.clone()].as_flattened(), &mut series);
                    series
                },
            ));
        })?;
        Ok(Density::new(series))
    }

    /// What `reduce` makes of each panel's sites and the principal values there, which come as complex
    /// numbers: a potential is real, and a gradient is x + iy.
    pub fn sample<T: Send + Default>(
        &self,
        job: &Job,
        sites: impl Fn(usize) -> Sites + Sync,
        reduce: impl Fn(usize, &Sites, &[Complex]) -> T + Sync,
    ) -> Result<Vec<T>> {
        let (panels, isa) = (&self.panels, self.panels.precision.isa);
        let Clusters { tree, lists } = panels.clusters(job)?;
        self.over_leaves(job, (tree, lists), |leaf, results| {
            let (sites, mut batch): (Vec<Sites>, _) =
                (leaf.items.iter().map(|&index| sites(index)).collect(), Batch::default());
            for (&index, sites) in leaf.items.iter().zip(&sites) {
                batch.push(panels[index].disc, 0.0, panels[index].site_targets(isa, sites));
            }
            let items = leaf.items;
            let sums = leaf.sums(&batch, |from, source, sink| {
                source.add_to_points(&batch, sink, |group| items[group] == from)
            });
            let mut values = Vec::new();
            for ((&index, sites), group) in items.iter().zip(&sites).zip(&batch.groups) {
                values.clear();
                values.extend(self.values(&sums[group.blocks.start * self.width..]).take(sites.len()));
                results.push(reduce(index, sites, &values));
            }
        })
    }

    /// The principal values at points of the boundary.
    pub fn at_feet(&self, job: &Job, feet: &[Foot]) -> Result<Vec<Complex>> {
        let mut values = vec![Complex::ZERO; feet.len()];
        if self.layers.is_empty() || feet.is_empty() {
            return Ok(values);
        }
        let mut order = Vec::from_iter(0..feet.len());
        order.sort_by_key(|&index| feet[index].0);
        let sites = |panel: usize| {
            let own = order[order.partition_point(|&index| feet[index].0 < panel)..]
                .iter()
                .map(|&index| feet[index]);
            own.take_while(|foot| foot.0 == panel).map(|(_, end, distance)| (end, distance)).collect()
        };
        let found = self.sample(job, sites, |_, _, values| values.to_vec())?;
        order.iter().zip(found.into_iter().flatten()).for_each(|(&index, value)| values[index] = value);
        Ok(values)
    }

    /// The values at points, none of which is on the boundary.
    pub fn at_points(&self, job: &Job, points: &PointTree) -> Result<Vec<Complex>> {
        self.over_leaves(job, (&points.tree, &points.lists), |leaf, results| {
            let block = |items: &[usize]| {
                let point = |lane: usize| points.points[items[lane.min(items.len() - 1)]];
                let anchor =
                    [std::array::from_fn(|lane| point(lane).re), std::array::from_fn(|lane| point(lane).im)];
                Targets { anchor, offset: Default::default() }
            };
            let mut batch = Batch::default();
            batch.push(leaf.disc, 0.0, leaf.items.chunks(LANES).map(block));
            let sums = leaf.sums(&batch, |_, source, sink| source.add_to_points(&batch, sink, |_| false));
            results.extend(self.values(&sums).take(leaf.items.len()));
        })
    }

    fn values<'a>(&self, sums: &'a [Block]) -> impl Iterator<Item = Complex> + use<'a> {
        let lanes = |parts: &'a [Block]| {
            (0..LANES).map(|lane| Complex::new(parts[0][lane], parts.get(1).map_or(0.0, |y| y[lane])))
        };
        sums.chunks_exact(self.width).flat_map(lanes)
    }
}

/// A leaf of targets, with all that acts on it.
struct Leaf<'a> {
    field: &'a Field,
    items: &'a [usize],
    disc: Disc,
    local: Expansion,
    near: (&'a Tree, &'a [u32]),
    work: &'a mut Workspace,
}

impl Leaf<'_> {
    /// The far field at a batch of targets, plus what `act` adds for each near panel.
    fn sums(&mut self, batch: &Batch, mut act: impl FnMut(usize, &mut Source, &mut Sink)) -> Vec<Block> {
        let (width, isa) = (self.field.width, self.field.panels.precision.isa);
        let mut sums = vec![Block::default(); batch.targets.len() * width];
        self.local.evaluate(isa, self.disc, &batch.targets, width == 2, &mut sums);
        let mut sink = Sink::plain(&mut sums, width);
        for &cluster in self.near.1.iter().filter(|_| !batch.targets.is_empty()) {
            self.field.for_sources(self.near.0.items(cluster as usize), self.work, |from, source| {
                act(from, source, &mut sink)
            });
        }
        sums
    }
}

/// Finite points, clustered against a mesh's panels.
pub(crate) struct PointTree {
    pub(super) points: Vec<Complex>,
    pub(super) tree: Tree,
    pub(super) lists: Vec<Interactions>,
}

impl PointTree {
    pub fn points(&self) -> &[Complex] {
        &self.points
    }

    /// There must be at least one point.
    pub fn new(job: &Job, panels: &Panels, points: Vec<Complex>) -> Result<Self> {
        job.context.check_memory(200 * points.len(), "the tree over the points")?;
        let items = points.iter().enumerate().map(|(index, &point)| Item {
            index,
            point: Anchored::at(point),
            weight: 1,
        });
        // Few points get a leaf each, or every leaf would be near every panel.
        let limit = (POINTS_PER_LEAF * points.len() / panels.len()).clamp(1, POINTS_PER_LEAF);
        let mut tree = Tree::new(job, items.collect(), limit)?;
        // An expansion needs a radius, even about a single point.
        let disc = |&index: &usize| {
            let radius = 1e-20 * points[index].l1_norm() + 1e-80 * panels.precision.length;
            Disc { centre: Anchored::at(points[index]), radius }
        };
        let discs = job.map(tree.leaves.len(), 256, |leaf| {
            Disc::around(tree.items(tree.leaves[leaf]).iter().map(disc))
        })?;
        tree.set_discs(job, &discs)?;
        let lists = interactions(job, &tree, &panels.clusters(job)?.tree, panels.precision.separation())?;
        Ok(Self { points, tree, lists })
    }
}
