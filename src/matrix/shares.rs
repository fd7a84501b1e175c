//! Which parts each cluster has in common with the rest of the tree.
//!
//! A cluster has a *share* of a part if the part has unknowns both inside it and outside. A share has a disc in the
//! part's plane, and a far field. Two clusters interact through their shares of the same parts, and in no other way.
//! With one part, every cluster but the root has one share.

use std::ops::Range;

use smallvec::SmallVec;

use super::layout::Supports;
use super::part::Part;
use crate::base::{Job, Result};
use crate::far::{Hierarchy, Tree};
use crate::panel::Disc;

pub(super) struct Share {
    pub cluster: usize,
    pub part: usize,
    pub disc: Disc,
    /// The shares of the same part in the cluster's parent, and in its two children.
    parent: Option<u32>,
    pub children: [Option<u32>; 2],
}

/// All shares, by cluster and then by part. Those of one part form trees, along which far fields pass.
pub(super) struct Shares {
    shares: Vec<Share>,
    /// Where each cluster's shares begin, and then their number.
    starts: Vec<usize>,
    levels: Vec<Range<usize>>,
}

impl Shares {
    pub fn new(job: &Job, tree: &Tree, parts: &[Part], supports: &[Supports]) -> Result<Self> {
        let leaves = leaves_by_part(job, tree, parts, supports)?;
        // From each of a part's leaves, climb until the cluster has been seen, or holds all of them.
        let mut pairs = Vec::with_capacity(tree.clusters.len());
        let mut last_seen = vec![usize::MAX; tree.clusters.len()];
        for (part, own) in leaves.iter().enumerate() {
            for mut cluster in own.iter().map(|&(leaf, _)| leaf) {
                let holds = |cluster: usize, index: usize| tree.are_nested(cluster, own[index].0);
                while last_seen[cluster] != part && !(holds(cluster, 0) && holds(cluster, own.len() - 1)) {
                    last_seen[cluster] = part;
                    pairs.push((cluster, part));
                    cluster = tree.clusters[cluster].parent;
                }
            }
        }
        pairs.sort_unstable();

        let mut starts = vec![0; tree.clusters.len() + 1];
        pairs.iter().for_each(|&(cluster, _)| starts[cluster + 1] += 1);
        (0..tree.clusters.len()).for_each(|cluster| starts[cluster + 1] += starts[cluster]);
        let shares = job.map(pairs.len(), 256, |index| {
            let (cluster, part) = pairs[index];
            let share_in = |other: usize| {
                let offset = pairs[starts[other]..starts[other + 1]].binary_search(&(other, part)).ok()?;
                Some((starts[other] + offset) as u32)
            };
            let own = &tree.clusters[cluster];
            let [first, last] = [own.items.start, own.items.end].map(|item| {
                leaves[part].partition_point(|&(leaf, _)| tree.clusters[leaf].items.start < item)
            });
            let disc = match &leaves[part][first..last] {
                [(_, disc)] => *disc,
                several => Disc::around(several.iter().map(|&(_, disc)| disc)),
            };
            let children = own.children().map_or([None; 2], |children| children.map(share_in));
            Share { cluster, part, disc, parent: share_in(own.parent), children }
        })?;
        let levels = tree.levels.iter().map(|level| starts[level.start]..starts[level.end]).collect();
        Ok(Self { shares, starts, levels })
    }

    pub fn of_cluster(&self, cluster: usize) -> Range<usize> {
        self.starts[cluster]..self.starts[cluster + 1]
    }

    /// The pairs of shares that two clusters have of the same part.
    pub fn common(&self, a: usize, b: usize) -> impl Iterator<Item = [usize; 2]> {
        let others = self.of_cluster(b);
        self.of_cluster(a).filter_map(move |own| {
            let offset = self[others.start..others.end]
                .binary_search_by_key(&self[own].part, |other| other.part)
                .ok()?;
            Some([own, others.start + offset])
        })
    }

    /// Whether two clusters are apart, and [`Disc::is_far_from`] each other in every part that they share.
    pub fn are_far(&self, tree: &Tree, [a, b]: [usize; 2], separation: f64) -> bool {
        !tree.are_nested(a, b)
            && self.common(a, b).all(|[a, b]| self[a].disc.is_far_from(self[b].disc, separation))
    }
}

/// For each part, its leaves in the tree's order, each with a disc around the part's panels there.
fn leaves_by_part(
    job: &Job,
    tree: &Tree,
    parts: &[Part],
    supports: &[Supports],
) -> Result<Vec<Vec<(usize, Disc)>>> {
    let discs = |range: Range<usize>| {
        let mut discs = Vec::with_capacity(range.len());
        for &leaf in &tree.leaves[range] {
            for own in supports[leaf].chunk_by(|a, b| a.part == b.part) {
                let panels: SmallVec<[usize; 64]> =
                    own.iter().flat_map(|support| &support.panels).map(|&(panel, _)| panel).collect();
                discs.push((own[0].part, leaf, parts[own[0].part].panels.disc_around(&panels)));
            }
        }
        discs
    };
    let mut leaves = vec![Vec::new(); parts.len()];
    job.stream(tree.leaves.len(), 256, discs, |discs| {
        discs.into_iter().for_each(|(part, leaf, disc)| leaves[part].push((leaf, disc)));
        Ok(())
    })?;
    Ok(leaves)
}

impl std::ops::Deref for Shares {
    type Target = [Share];
    fn deref(&self) -> &[Share] {
        &self.shares
    }
}

impl Hierarchy for Shares {
    fn levels(&self) -> &[Range<usize>] {
        &self.levels
    }

    fn parent(&self, share: usize) -> Option<usize> {
        self[share].parent.map(|parent| parent as usize)
    }

    fn children(&self, share: usize) -> impl Iterator<Item = usize> {
        self[share].children.into_iter().flatten().map(|child| child as usize)
    }

    fn disc(&self, share: usize) -> Disc {
        self[share].disc
    }
}
