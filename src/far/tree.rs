//! A binary tree of clusters, and which pairs of them are near or far.
//!
//! Every cluster is cut in coordinates relative to one of its own points, and has an anchored centre.
//! So the tree separates points that plain doubles cannot.

use std::ops::Range;

use smallvec::SmallVec;

use super::bodies::Bodies;
use crate::base::{Anchored, Bounds, Complex, Job, Result};
use crate::geometry::Outline;
use crate::panel::Disc;

/// In limits of a leaf: the heaviest body, and the heaviest leaf within one. The second lets a square with two
/// elements a side be one leaf.
const BODY_WEIGHTS: [usize; 2] = [8, 2];

/// Some items that are close together.
pub(crate) struct Cluster {
    /// Its run of the tree's order.
    pub items: Range<usize>,
    /// The root is its own.
    pub parent: usize,
    /// The first of its two children, which are consecutive. Zero for a leaf.
    first_child: usize,
    pub disc: Disc,
}

impl Cluster {
    pub fn children(&self) -> Option<[usize; 2]> {
        (self.first_child > 0).then_some([self.first_child, self.first_child + 1])
    }
}

/// Clusters are stored level by level, from the root.
pub(crate) struct Tree {
    pub clusters: Vec<Cluster>,
    pub levels: Vec<Range<usize>>,
    /// The leaves, in the order of their items.
    pub leaves: Vec<usize>,
    order: Vec<usize>,
}

/// An item while the tree is built.
#[derive(Clone, Copy)]
pub(crate) struct Item {
    pub index: usize,
    pub point: Anchored,
    pub weight: usize,
}

impl Tree {
    /// Cuts clusters across their longer side until none outweighs `limit`, or each is one item.
    /// The discs are left for [`Self::set_discs`].
    pub fn new(job: &Job, items: Vec<Item>, limit: usize) -> Result<Self> {
        Self::by_cuts(job, items, |items| cut(items, limit))
    }

    /// The same for items on curves, with each of the [`Bodies`] a cluster. `span_of` takes the index of an item.
    pub fn on_curves(
        job: &Job,
        items: Vec<Item>,
        limit: usize,
        (outline, span_of): (&Outline, impl Fn(usize) -> usize),
    ) -> Result<Self> {
        let loads = items.iter().map(|item| (item.index, span_of(item.index), item.weight));
        match Bodies::find(outline, loads, BODY_WEIGHTS[0] * limit) {
            Some(bodies) => Self::by_cuts(job, items, |items| cut_between(&bodies, items, limit)),
            None => Self::new(job, items, limit),
        }
    }

    fn by_cuts(
        job: &Job,
        mut items: Vec<Item>,
        cut: impl Fn(&mut [Item]) -> Option<usize> + Sync,
    ) -> Result<Self> {
        let root = Cluster { items: 0..items.len(), parent: 0, first_child: 0, disc: Disc::default() };
        let mut clusters = vec![root];
        let mut levels = Vec::new();
        let mut level = 0..1;
        while !level.is_empty() {
            let mut rest = &mut items[..];
            let mut taken = 0;
            let mut runs = Vec::new();
            for Cluster { items: own, .. } in &clusters[level.clone()] {
                let (run, after) = rest[own.start - taken..].split_at_mut(own.len());
                runs.push((run, None));
                (rest, taken) = (after, own.end);
            }
            // About 4096 items to a task.
            let grain = 1 + 4096 * runs.len() / runs.iter().map(|run| run.0.len()).sum::<usize>().max(1);
            job.for_chunks(&mut runs, grain, |_, runs| runs.iter_mut().for_each(|run| run.1 = cut(run.0)))?;
            for (parent, (_, count)) in level.clone().zip(runs) {
                let Some(count) = count else { continue };
                let Range { start, end } = clusters[parent].items;
                clusters[parent].first_child = clusters.len();
                let child = |items| Cluster { items, parent, first_child: 0, disc: Disc::default() };
                clusters.extend([start..start + count, start + count..end].map(child));
            }
            levels.push(level.clone());
            level = level.end..clusters.len();
        }
        let mut leaves: Vec<usize> =
            (0..clusters.len()).filter(|&index| clusters[index].first_child == 0).collect();
        leaves.sort_unstable_by_key(|&leaf| clusters[leaf].items.start);
        Ok(Self { clusters, levels, leaves, order: items.into_iter().map(|item| item.index).collect() })
    }

    /// Takes the disc of each leaf, in order, and puts one around the leaves of every other cluster.
    pub fn set_discs(&mut self, job: &Job, leaf_discs: &[Disc]) -> Result<()> {
        let starts: Vec<usize> = self.leaves.iter().map(|&leaf| self.clusters[leaf].items.start).collect();
        job.for_chunks(&mut self.clusters, 256, |_, clusters| {
            for cluster in clusters {
                let [first, last] =
                    [cluster.items.start, cluster.items.end].map(|i| starts.partition_point(|&s| s < i));
                cluster.disc = match &leaf_discs[first..last] {
                    [own] => *own,
                    several => Disc::around(several.iter().copied()),
                };
            }
        })
    }

    pub fn items(&self, cluster: usize) -> &[usize] {
        &self.order[self.clusters[cluster].items.clone()]
    }

    pub fn disc(&self, cluster: usize) -> Disc {
        self.clusters[cluster].disc
    }

    /// Whether two clusters have an item in common, so that one holds the other.
    pub fn are_nested(&self, a: usize, b: usize) -> bool {
        let [a, b] = [&self.clusters[a].items, &self.clusters[b].items];
        a.start < b.end && b.start < a.end
    }

    /// Calls `visit` on clusters from the root down, and on the children of those for which it says so.
    pub fn descend(&self, mut visit: impl FnMut(usize) -> bool) {
        let mut pending: SmallVec<[usize; 64]> = SmallVec::from_slice(&[0]);
        while let Some(cluster) = pending.pop() {
            if visit(cluster) {
                pending.extend(self.clusters[cluster].children().into_iter().flatten());
            }
        }
    }
}

/// Reorders a cluster's items into two, and returns the size of the first; or nothing, for a leaf.
fn cut(items: &mut [Item], limit: usize) -> Option<usize> {
    let origin = items.first()?.point;
    let mut weight = 0;
    let bounds =
        Bounds::of(items.iter().inspect(|item| weight += item.weight).map(|item| item.point - origin));
    if weight <= limit || items.len() == 1 {
        return None;
    }
    if bounds.size() == Complex::ZERO {
        return Some(items.len() / 2);
    }
    let along = |item: &Item| along(bounds, item.point - origin);
    let count = partition(items, |item| along(item) < 0.0);
    // A graded mesh would shed one element a level, and leaves that small waste work.
    let least = (limit * items.len() / (3 * weight)).clamp(1, items.len() / 2);
    let balanced = count.clamp(least, items.len() - least);
    if balanced != count {
        items.select_nth_unstable_by(balanced, |a, b| along(a).total_cmp(&along(b)));
    }
    Some(balanced)
}

/// The same, where the items of a body stay together until they are alone.
fn cut_between(bodies: &Bodies, items: &mut [Item], limit: usize) -> Option<usize> {
    if items.iter().all(|item| bodies.centre(item.index).is_none()) {
        return cut(items, limit);
    }
    let point = |item: &Item| bodies.centre(item.index).unwrap_or(item.point);
    let origin = point(&items[0]);
    let bounds = Bounds::of(items.iter().map(|item| point(item) - origin));
    if bounds.size() == Complex::ZERO {
        return cut(items, BODY_WEIGHTS[1] * limit);
    }
    // A leaf's moments would outweigh a few unknowns.
    if 4 * items.iter().map(|item| item.weight).sum::<usize>() <= limit {
        return None;
    }
    // Just off the middle, since rounding would divide a row of bodies that lies on it.
    let margin = 1e-6 * bounds.size().l1_norm();
    Some(partition(items, |item| along(bounds, point(item) - origin) < margin))
}

/// The coordinate of a point along the longer side of a rectangle, from its centre.
fn along(bounds: Bounds, point: Complex) -> f64 {
    let step = point - bounds.centre();
    if bounds.size().re >= bounds.size().im { step.re } else { step.im }
}

/// Puts the low items first, and counts them. Along a curve most are on their side already, and stay where they are.
fn partition(items: &mut [Item], is_low: impl Fn(&Item) -> bool) -> usize {
    let mut count = 0;
    let mut end = items.len();
    while count < end {
        if is_low(&items[count]) {
            count += 1;
        } else if let Some(low) = items[count + 1..end].iter().rposition(&is_low) {
            end = count + 1 + low;
            items.swap(count, end);
            count += 1;
        } else {
            break;
        }
    }
    count
}

/// Along a curve, a cluster has about this many neighbours of either kind.
pub(crate) type ClusterList = SmallVec<[u32; 6]>;

/// For each cluster of targets, the clusters of sources that act on it.
pub(crate) struct Interactions {
    /// By their moments.
    pub far: Vec<ClusterList>,
    /// Directly, rising. That holds for a leaf, whose list has only leaves. Any other cluster has here the sources that
    /// it handed down to its children.
    pub near: Vec<ClusterList>,
}

impl Interactions {
    /// Splits the larger of each pair of clusters until `is_far(target, source)`, or both are leaves. For a tree with
    /// itself the result is symmetric.
    pub fn new(
        job: &Job,
        targets: &Tree,
        sources: &Tree,
        is_far: impl Fn(usize, usize) -> bool + Sync,
    ) -> Result<Self> {
        let same = std::ptr::eq(targets, sources);
        let [far, near] = [(); 2].map(|()| Vec::with_capacity(targets.clusters.len()));
        let mut lists = Self { far, near };
        for level in &targets.levels {
            let found = job.map(level.len(), 256, |offset| {
                let index = level.start + offset;
                let target = &targets.clusters[index];
                let [mut far, mut near] = [ClusterList::new(), ClusterList::new()];
                let mut pending: SmallVec<[u32; 32]> =
                    SmallVec::from_slice(lists.near.get(target.parent).map_or(&[0], |handed| handed));
                while let Some(other) = pending.pop() {
                    let source = &sources.clusters[other as usize];
                    let children = source.children().map(|children| children.map(|child| child as u32));
                    let source_is_larger = (source.disc.radius, other as usize) > (target.disc.radius, index);
                    match children {
                        _ if is_far(index, other as usize) => far.push(other),
                        Some(children) if same && other as usize == index => near.extend(children),
                        Some(children) if source_is_larger || target.children().is_none() => {
                            pending.extend(children)
                        }
                        _ => near.push(other),
                    }
                }
                near.sort_unstable();
                (far, near)
            })?;
            for (far, near) in found {
                lists.far.push(far);
                lists.near.push(near);
            }
        }
        Ok(lists)
    }

    /// The same for two trees in one plane, by their discs.
    pub fn by_discs(job: &Job, targets: &Tree, sources: &Tree, separation: f64) -> Result<Self> {
        Self::new(job, targets, sources, |target, source| {
            targets.disc(target).is_far_from(sources.disc(source), separation)
        })
    }
}
