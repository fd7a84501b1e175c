//! Targets in groups, so that a source chooses its rule once for each group.

use std::ops::Range;

use crate::panel::{Disc, Targets};

/// Targets that are close together, in groups.
#[derive(Default)]
pub(crate) struct Batch {
    pub targets: Vec<Targets>,
    pub groups: Vec<TargetGroup>,
}

/// The targets in one disc, such as the nodes of a test panel.
pub(crate) struct TargetGroup {
    pub disc: Disc,
    /// Sources whose discs come closer than this to its centre need more than a Gauss sum.
    pub clearance: f64,
    /// Its share of [`Batch::targets`].
    pub blocks: Range<usize>,
}

impl Batch {
    pub fn push(&mut self, disc: Disc, clearance: f64, targets: impl IntoIterator<Item = Targets>) {
        let first = self.targets.len();
        self.targets.extend(targets);
        self.groups.push(TargetGroup { disc, clearance, blocks: first..self.targets.len() });
    }
}
