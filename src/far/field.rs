//! The field of given densities: tested on the boundary, sampled there, or at points.
//!
//! The targets are taken leaf by leaf. Each leaf gets the far field from its local expansion, and the rest from the
//! panels of its near leaves.

use std::marker::PhantomData;
use std::sync::Arc;

use smallvec::SmallVec;

use super::multipole::LayerPotential;
use super::panel_tree::{PanelTree, PointTree};
use super::passes::{Medium, Passes};
use super::tree::{Interactions, Tree};
use crate::base::simd::{Block, LANES, add_scaled};
use crate::base::{Complex, Job, Result, zeroed};
use crate::near::{Batch, FineRule, Sink, Source, SourceScratch, TestPanels};
use crate::panel::{Density, Disc, Foot, Sites, Targets};
use crate::quadrature::legendre::Series;

/// What a field has at one target.
pub(crate) trait Value: Copy + Default + Send + Sync {
    /// From one lane of a block for each component.
    fn read(components: &[Block], lane: usize) -> Self;
}

/// A potential is real, and a vector is x + iy.
impl Value for Complex {
    fn read(components: &[Block], lane: usize) -> Self {
        Self::new(components[0][lane], components.get(1).map_or(0.0, |y| y[lane]))
    }
}

impl Value for [Complex; 2] {
    fn read(components: &[Block], lane: usize) -> Self {
        [0, 2].map(|first| Complex::read(&components[first..], lane))
    }
}

/// The sum of some layer potentials, with its moments.
pub(crate) struct Field<V = Complex> {
    value: PhantomData<V>,
    panels: Arc<PanelTree>,
    /// The first potential that it was given, which says how a local expansion is evaluated.
    kind: Arc<dyn LayerPotential>,
    /// Those whose density is not zero.
    layers: Vec<(Arc<dyn LayerPotential>, Arc<Density>)>,
    /// Empty, if there are no layers.
    moments: Vec<Block>,
}

impl<V: Value> Field<V> {
    /// There must be a layer, and all must give one quantity of one kernel: the potential, say, or the gradient.
    pub fn new(
        job: &Job,
        panels: &Arc<PanelTree>,
        layers: &[(Arc<dyn LayerPotential>, &Arc<Density>)],
    ) -> Result<Self> {
        let kind = layers[0].0.clone();
        let layers = layers.iter().filter(|(_, density)| !density.is_zero());
        let layers = layers.map(|(potential, density)| (potential.clone(), Arc::clone(density))).collect();
        let mut field =
            Self { value: PhantomData, panels: panels.clone(), kind, layers, moments: Vec::new() };
        if !field.layers.is_empty() {
            field.moments = field.find_moments(job)?;
        }
        Ok(field)
    }

    fn passes<'a>(
        &'a self,
        sources: &'a Tree,
        targets: &'a Tree,
        lists: &'a Interactions,
    ) -> Passes<'a, Tree, impl Fn(usize) -> Medium<'a> + Sync> {
        let medium = (self.kind.multipole(), self.panels.precision);
        Passes { sources, targets, lists: &lists.far, width: medium.0.width(0.0), medium: move |_| medium }
    }

    fn find_moments(&self, job: &Job) -> Result<Vec<Block>> {
        let (tree, lists) = self.panels.clustered(job)?;
        let passes = self.passes(tree, tree, lists);
        let isa = self.panels.precision.isa;
        let mut moments = zeroed(tree.clusters.len() * passes.width)?;
        passes.upward(
            job,
            &mut moments,
            |leaf, sum, (scratch, columns): &mut (SourceScratch, Vec<Block>)| {
                self.for_sources(tree.items(leaf), scratch, |potential, panel, source| {
                    let rule = source.far_rule(tree.disc(leaf));
                    columns.clear();
                    columns.resize(rule.columns * sum.len(), Block::default());
                    potential.moments(isa, &self.panels[panel], rule, tree.disc(leaf), columns);
                    columns.chunks_exact(sum.len()).for_each(|column| add_scaled(isa, sum, 1.0, column));
                });
            },
        )?;
        Ok(moments)
    }

    /// Hands `act` each layer's potential with each of some panels, and the source there.
    fn for_sources(
        &self,
        panels: &[usize],
        scratch: &mut SourceScratch,
        mut act: impl FnMut(&dyn LayerPotential, usize, &mut Source),
    ) {
        let precision = self.panels.precision;
        for (potential, density) in &self.layers {
            for &panel in panels.iter().filter(|&&panel| !density[panel].is_empty()) {
                let columns = density.columns(panel, precision);
                act(
                    &**potential,
                    panel,
                    &mut Source::new(&self.panels[panel], columns, &**potential, precision, scratch),
                );
            }
        }
    }

    /// Runs `finish` on each leaf of a tree of targets, and gathers what it yields for each item.
    fn over_leaves<T: Send + Default>(
        &self,
        job: &Job,
        (targets, lists): (&Tree, &Interactions),
        finish: impl Fn(&mut TargetLeaf<V>, &mut Vec<T>) + Sync,
    ) -> Result<Vec<T>> {
        let sources = &self.panels.clustered(job)?.0;
        let passes = self.passes(sources, targets, lists);
        let nothing = zeroed(if self.layers.is_empty() { sources.clusters.len() * passes.width } else { 0 })?;
        let moments = if self.layers.is_empty() { &nothing } else { &self.moments };
        let mut locals = zeroed(targets.clusters.len() * passes.width)?;
        passes.downward(job, moments, &mut locals)?;
        let grain = (targets.leaves.len() / 64).clamp(2, 64);
        let run = |leaves: std::ops::Range<usize>| {
            let mut scratch = Default::default();
            let mut results = Vec::new();
            for &cluster in &targets.leaves[leaves] {
                let mut leaf = TargetLeaf {
                    field: self,
                    items: targets.items(cluster),
                    disc: targets.disc(cluster),
                    local: &passes.local(cluster, moments, &locals),
                    near: (sources, &lists.near[cluster]),
                    scratch: &mut scratch,
                };
                finish(&mut leaf, &mut results);
            }
            results
        };
        job.context.check_memory(targets.items(0).len() * size_of::<T>(), "the values of a field")?;
        let mut results: Vec<T> = std::iter::repeat_with(T::default).take(targets.items(0).len()).collect();
        let mut items = targets.items(0).iter();
        job.stream(targets.leaves.len(), grain, run, |run| {
            run.into_iter().zip(&mut items).for_each(|(result, &item)| results[item] = result);
            Ok(())
        })?;
        Ok(results)
    }

    /// The potential's Legendre series on each panel, as far as it matters to test functions for which
    /// `space` gives the number of terms and the polynomial degree. A vector has one for x, and then one for y.
    pub fn project(&self, job: &Job, space: impl Fn(usize) -> (usize, usize) + Sync) -> Result<Density> {
        self.tested(job, &space, false)
    }

    /// The integral of a symmetric potential against its own density, which `space` must hold.
    pub fn energy(&self, job: &Job, space: impl Fn(usize) -> (usize, usize) + Sync) -> Result<f64> {
        let folded = self.tested(job, &space, true)?;
        Ok(self.layers.iter().map(|(_, density)| folded.inner(density)).sum())
    }

    /// If it `is_folded`, the larger of two near panels acts twice on the smaller, and that not at all on it.
    fn tested(
        &self,
        job: &Job,
        space: &(dyn Fn(usize) -> (usize, usize) + Sync),
        is_folded: bool,
    ) -> Result<Density> {
        let panels = &self.panels;
        let precision = self.panels.precision;
        if self.layers.is_empty() {
            return Ok(Density::zero());
        }
        let (tree, lists) = panels.clustered(job)?;
        let separation = precision.separation();
        let series = self.over_leaves(job, (tree, lists), |leaf, results| {
            let mut tests = TestPanels::default();
            for &index in leaf.items {
                let far = (separation - 1.0) * leaf.disc.radius + panels[index].disc.radius;
                tests.push(&panels[index], space(index), far, precision);
            }
            let items = leaf.items;
            let sums = leaf.sums(&tests.batch, |from, source, sink, fine| {
                let all = 0..items.len();
                if !is_folded {
                    return source.test(&tests, all, sink, fine);
                }
                let size = |panel: usize| (panels[panel].disc.radius, panel);
                sink.factor = 2.0;
                source.test(&tests, all.clone().filter(|&rank| size(items[rank]) < size(from)), sink, fine);
                sink.factor = 1.0;
                source.test(&tests, all.filter(|&rank| items[rank] == from), sink, fine);
            });
            results.extend(leaf.items.iter().zip(&tests.panels).zip(&tests.batch.groups).map(
                |((&index, test), group)| {
                    let (terms, count) = (space(index).0, self.kind.components());
                    let mut series = Series::from_elem(0.0, count * terms);
                    for (component, series) in series.chunks_exact_mut(terms.max(1)).enumerate() {
                        let values = group.blocks.clone().map(|block| sums[block * count + component]);
                        test.rule
                            .coefficients(SmallVec::<[Block; 8]>::from_iter(values).as_flattened(), series);
                    }
                    series
                },
            ));
        })?;
        Ok(Density::new(series))
    }

    /// What `reduce` makes of each panel's sites and the principal values there.
    pub fn sample<T: Send + Default>(
        &self,
        job: &Job,
        sites: impl Fn(usize) -> Sites + Sync,
        reduce: impl Fn(usize, &Sites, &[V]) -> T + Sync,
    ) -> Result<Vec<T>> {
        let panels = &self.panels;
        let isa = self.panels.precision.isa;
        let (tree, lists) = panels.clustered(job)?;
        self.over_leaves(job, (tree, lists), |leaf, results| {
            let sites: Vec<Sites> = leaf.items.iter().map(|&index| sites(index)).collect();
            let mut batch = Batch::default();
            for (&index, sites) in leaf.items.iter().zip(&sites) {
                batch.push(panels[index].disc, 0.0, panels[index].site_targets(isa, sites));
            }
            let items = leaf.items;
            let sums = leaf.sums(&batch, |from, source, sink, _| {
                source.add_to_points(&batch, 0..items.len(), sink, |group| items[group] == from)
            });
            let mut values = Vec::new();
            for ((&index, sites), group) in items.iter().zip(&sites).zip(&batch.groups) {
                values.clear();
                values.extend(
                    self.values(&sums[group.blocks.start * self.kind.components()..]).take(sites.len()),
                );
                results.push(reduce(index, sites, &values));
            }
        })
    }

    /// For each of some groups of panels, the field of all other panels at the sites of its own.
    pub fn sample_apart(
        &self,
        job: &Job,
        groups: &[Vec<usize>],
        sites: impl Fn(usize) -> Sites + Sync,
    ) -> Result<Vec<Vec<V>>> {
        let panels = &self.panels;
        // A group lies within its leaf's disc, so its own panels are all near.
        let (tree, lists) = panels.over_groups(job, groups)?;
        self.over_leaves(job, (&tree, &lists), |leaf, results| {
            let mut batch = Batch::default();
            let mut members = Vec::new();
            for (rank, &group) in leaf.items.iter().enumerate() {
                for &index in &groups[group] {
                    let sites = sites(index);
                    batch.push(
                        panels[index].disc,
                        0.0,
                        panels[index].site_targets(panels.precision.isa, &sites),
                    );
                    members.push((rank, sites.len()));
                }
            }
            let items = leaf.items;
            let mut holds = Vec::new();
            let sums = leaf.sums(&batch, |from, source, sink, _| {
                holds.clear();
                holds.extend(items.iter().map(|&group| groups[group].contains(&from)));
                source.add_to_points(
                    &batch,
                    (0..members.len()).filter(|&own| !holds[members[own].0]),
                    sink,
                    |_| false,
                )
            });
            let first = results.len();
            results.resize(first + items.len(), Vec::new());
            for (&(rank, count), targets) in members.iter().zip(&batch.groups) {
                results[first + rank]
                    .extend(self.values(&sums[targets.blocks.start * self.kind.components()..]).take(count));
            }
        })
    }

    /// The principal values at points of the boundary.
    pub fn at_feet(&self, job: &Job, feet: &[Foot]) -> Result<Vec<V>> {
        let mut values = vec![V::default(); feet.len()];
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
    pub fn at_points(&self, job: &Job, points: &PointTree) -> Result<Vec<V>> {
        self.over_leaves(job, (&points.tree, &points.lists), |leaf, results| {
            let block = |items: &[usize]| {
                let point = |lane: usize| points.points()[items[lane.min(items.len() - 1)]];
                let anchor =
                    [std::array::from_fn(|lane| point(lane).re), std::array::from_fn(|lane| point(lane).im)];
                Targets { anchor, offset: Default::default() }
            };
            let mut batch = Batch::default();
            batch.push(leaf.disc, 0.0, leaf.items.chunks(LANES).map(block));
            let sums =
                leaf.sums(&batch, |_, source, sink, _| source.add_to_points(&batch, 0..1, sink, |_| false));
            results.extend(self.values(&sums).take(leaf.items.len()));
        })
    }

    /// The sums of a batch, target by target.
    fn values<'a>(&self, sums: &'a [Block]) -> impl Iterator<Item = V> + use<'a, V> {
        let lanes = |components: &'a [Block]| (0..LANES).map(|lane| V::read(components, lane));
        sums.chunks_exact(self.kind.components()).flat_map(lanes)
    }
}

/// A leaf of targets, with all that acts on it.
struct TargetLeaf<'a, V> {
    field: &'a Field<V>,
    items: &'a [usize],
    disc: Disc,
    local: &'a [Block],
    /// The tree of the sources, and its leaves that are near.
    near: (&'a Tree, &'a [u32]),
    scratch: &'a mut (SourceScratch, FineRule),
}

impl<V: Value> TargetLeaf<'_, V> {
    /// The far field at a batch of targets, plus what `act` adds for each near panel.
    fn sums(
        &mut self,
        batch: &Batch,
        mut act: impl FnMut(usize, &mut Source, &mut Sink, &mut FineRule),
    ) -> Vec<Block> {
        let width = self.field.kind.components();
        let isa = self.field.panels.precision.isa;
        let mut sums = vec![Block::default(); batch.targets.len() * width];
        self.field.kind.evaluate(isa, (self.local, self.disc), &batch.targets, &mut sums);
        let (scratch, fine) = &mut *self.scratch;
        let mut sink = Sink::plain(&mut sums, width);
        for &cluster in self.near.1.iter().filter(|_| !batch.targets.is_empty()) {
            self.field.for_sources(self.near.0.items(cluster as usize), scratch, |_, from, source| {
                act(from, source, &mut sink, fine)
            });
        }
        sums
    }
}
