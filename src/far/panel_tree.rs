//! The trees that fields are summed on: one over the panels, and one over any points.

use std::sync::OnceLock;

use super::tree::{Interactions, Item, Tree};
use crate::base::simd::LANES;
use crate::base::{Anchored, Complex, Job, Result};
use crate::panel::{Disc, Panels};

/// Larger leaves cost more direct sums, and smaller ones more expansions. With these, a leaf has some dozens of
/// quadrature nodes or points: about as many as an expansion has terms.
const PANELS_PER_LEAF: usize = 10;
const POINTS_PER_LEAF: usize = 4 * LANES;

/// Panels, and their tree once it is needed.
pub(crate) struct PanelTree {
    panels: Panels,
    clustered: OnceLock<(Tree, Interactions)>,
}

impl PanelTree {
    pub fn new(panels: Panels) -> Self {
        Self { panels, clustered: OnceLock::new() }
    }

    /// The tree, and its interactions with itself.
    pub(super) fn clustered(&self, job: &Job) -> Result<&(Tree, Interactions)> {
        if let Some(clustered) = self.clustered.get() {
            return Ok(clustered);
        }
        let items =
            self.iter().enumerate().map(|(index, panel)| Item { index, point: panel.disc.centre, weight: 1 });
        let curves = (self.geometry.outline(), |panel: usize| self[panel].span);
        let mut tree = Tree::on_curves(job, items.collect(), PANELS_PER_LEAF, curves)?;
        let discs =
            job.map(tree.leaves.len(), 256, |leaf| self.disc_around(tree.items(tree.leaves[leaf])))?;
        tree.set_discs(job, &discs)?;
        let lists = Interactions::by_discs(job, &tree, &tree, self.precision.separation())?;
        Ok(self.clustered.get_or_init(|| (tree, lists)))
    }

    /// A tree whose items are groups of the panels, and its interactions with theirs.
    pub(super) fn over_groups(&self, job: &Job, groups: &[Vec<usize>]) -> Result<(Tree, Interactions)> {
        let item = |(index, group): (usize, &Vec<usize>)| Item {
            index,
            point: self[group[0]].disc.centre,
            weight: group.len(),
        };
        let mut tree = Tree::new(job, groups.iter().enumerate().map(item).collect(), PANELS_PER_LEAF)?;
        let discs = job.map(tree.leaves.len(), 256, |leaf| {
            self.disc_around(&Vec::from_iter(
                tree.items(tree.leaves[leaf]).iter().flat_map(|&group| groups[group].iter().copied()),
            ))
        })?;
        tree.set_discs(job, &discs)?;
        let lists = Interactions::by_discs(job, &tree, &self.clustered(job)?.0, self.precision.separation())?;
        Ok((tree, lists))
    }
}

impl std::ops::Deref for PanelTree {
    type Target = Panels;
    fn deref(&self) -> &Panels {
        &self.panels
    }
}

/// Finite points, clustered against a mesh's panels.
pub(crate) struct PointTree {
    points: Vec<Complex>,
    pub(super) tree: Tree,
    pub(super) lists: Interactions,
}

impl PointTree {
    pub fn points(&self) -> &[Complex] {
        &self.points
    }

    /// There must be at least one point.
    pub fn new(job: &Job, panels: &PanelTree, points: Vec<Complex>) -> Result<Self> {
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
        let lists =
            Interactions::by_discs(job, &tree, &panels.clustered(job)?.0, panels.precision.separation())?;
        Ok(Self { points, tree, lists })
    }
}
