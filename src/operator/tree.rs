//! A binary tree of clusters, and which pairs of them are near or far.
//!
//! Every cluster is cut in coordinates relative to one of its own points, and has an anchored centre.
//! So the tree separates points that plain doubles cannot.

use std::ops::Range;

use smallvec::SmallVec;

use crate::base::{Anchored, Bounds, Complex, Job, Result};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Disc {
    pub centre: Anchored,
    pub radius: f64,
}

impl Disc {
    /// A disc around others, centred on their bounding box.
    pub fn around(discs: impl Iterator<Item = Self> + Clone) -> Self {
        let origin = discs.clone().next().unwrap_or_default().centre;
        Self::about(origin, discs.map(move |disc| (disc.centre - origin, disc.radius)))
    }

    /// The same for discs that are given by a step from an origin among them, and a radius.
    pub fn about(origin: Anchored, discs: impl Iterator<Item = (Complex, f64)> + Clone) -> Self {
        let boxes = discs.clone().map(|(step, radius)| Bounds::around(step, radius));
        let centre = boxes.fold(Bounds::EMPTY, Bounds::join).centre();
        let radius =
            discs.map(|(step, radius)| (step - centre).norm_sqr().sqrt() + radius).fold(0.0, f64::max);
        Self { centre: origin + centre, radius }
    }

    /// Whether each disc's expansion gains a factor of `separation` per term on the other.
    pub fn is_far_from(self, other: Self, separation: f64) -> bool {
        let least = separation * self.radius.max(other.radius) + self.radius.min(other.radius);
        (self.centre - other.centre).norm_sqr() > least * least
    }
}

pub(crate) struct Cluster {
    /// Its part of the tree's order.
    pub items: Range<usize>,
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
pub(super) struct Item {
    pub index: usize,
    pub point: Anchored,
    pub weight: usize,
}

impl Tree {
    /// Cuts clusters across their longer side until none outweighs `limit`, or each is one item.
    /// The discs are left for [`Self::set_discs`].
    pub(super) fn new(job: &Job, mut items: Vec<Item>, limit: usize) -> Result<Self> {
        let root = Cluster { items: 0..items.len(), parent: 0, first_child: 0, disc: Disc::default() };
        let (mut clusters, mut levels, mut level) = (vec![root], Vec::new(), 0..1);
        while !level.is_empty() {
            let (mut rest, mut taken, mut parts) = (&mut items[..], 0, Vec::new());
            for Cluster { items: own, .. } in &clusters[level.clone()] {
                let (part, after) = rest[own.start - taken..].split_at_mut(own.len());
                parts.push((part, None));
                (rest, taken) = (after, own.end);
            }
            let grain = 1 + 4096 * parts.len() / parts.iter().map(|part| part.0.len()).sum::<usize>().max(1);
            job.for_chunks(&mut parts, grain, |_, parts| {
                parts.iter_mut().for_each(|part| part.1 = cut(part.0, limit))
            })?;
            for (parent, (_, count)) in level.clone().zip(parts) {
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
    pub(super) fn set_discs(&mut self, job: &Job, leaf_discs: &[Disc]) -> Result<()> {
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
    let (origin, mut weight) = (items.first()?.point, 0);
    let bounds =
        Bounds::of(items.iter().inspect(|item| weight += item.weight).map(|item| item.point - origin));
    if weight <= limit || items.len() == 1 {
        return None;
    }
    if bounds.size() == Complex::ZERO {
        return Some(items.len() / 2);
    }
    let along = |z: Complex| if bounds.size().re >= bounds.size().im { z.re } else { z.im };
    let is_low = |item: &Item| along(item.point - origin) < along(bounds.centre());
    // Along a curve most items are on their side already, and stay where they are.
    let (mut count, mut end) = (0, items.len());
    while count < end {
        if is_low(&items[count]) {
            count += 1;
        } else if let Some(low) = items[count + 1..end].iter().rposition(is_low) {
            end = count + 1 + low;
            items.swap(count, end);
            count += 1;
        } else {
            break;
        }
    }
    // A graded mesh would shed one element a level, and leaves that small waste work.
    let least = (limit * items.len() / (3 * weight)).clamp(1, items.len() / 2);
    let balanced = count.clamp(least, items.len() - least);
    if balanced != count {
        items.select_nth_unstable_by(balanced, |a, b| {
            along(a.point - origin).total_cmp(&along(b.point - origin))
        });
    }
    Some(balanced)
}

pub(crate) type List = SmallVec<[u32; 6]>;

/// The source clusters that act on one target cluster.
#[derive(Default)]
pub(crate) struct Interactions {
    /// By expansions.
    pub far: List,
    /// Directly; for a leaf, and all leaves.
    pub near: List,
}

/// Splits the larger of each pair until the pair is far apart, or two leaves. For a tree with itself
/// the result is symmetric.
pub(super) fn interactions(
    job: &Job,
    targets: &Tree,
    sources: &Tree,
    separation: f64,
) -> Result<Vec<Interactions>> {
    let same = std::ptr::eq(targets, sources);
    // Until its children are done, a cluster's `near` holds the sources that it hands down to them.
    let mut lists: Vec<Interactions> = Vec::with_capacity(targets.clusters.len());
    for level in &targets.levels {
        let mut own = job.map(level.len(), 256, |offset| {
            let (index, mut found) = (level.start + offset, Interactions::default());
            let target = &targets.clusters[index];
            let mut pending: SmallVec<[u32; 32]> =
                SmallVec::from_slice(lists.get(target.parent).map_or(&[0], |l| &l.near));
            while let Some(other) = pending.pop() {
                let source = &sources.clusters[other as usize];
                let children = source.children().map(|children| children.map(|child| child as u32));
                let source_is_larger = (source.disc.radius, other as usize) > (target.disc.radius, index);
                match children {
                    _ if target.disc.is_far_from(source.disc, separation) => found.far.push(other),
                    Some(children) if same && other as usize == index => found.near.extend(children),
                    Some(children) if source_is_larger || target.children().is_none() => {
                        pending.extend(children)
                    }
                    _ => found.near.push(other),
                }
            }
            found.near.sort_unstable();
            found
        })?;
        lists.append(&mut own);
    }
    Ok(lists)
}
