//! A choice of nodes to refine.

use super::Space;
use crate::base::{Result, ensure};

/// A set of nodes of one space.
#[derive(Clone)]
pub struct Marking {
    pub(super) space: Space,
    nodes: Vec<usize>,
}

impl Marking {
    /// Marks the given nodes, which may come in any order and more than once.
    pub fn new(space: &Space, nodes: &[usize]) -> Result<Self> {
        let mut nodes = nodes.to_vec();
        nodes.sort_unstable();
        nodes.dedup();
        let (last, count) = (nodes.last().copied().unwrap_or(0), space.node_count());
        ensure!(last < count, Argument, "node {last} is not below {count}, the number of nodes");
        Ok(Self { space: space.clone(), nodes })
    }

    /// The marked nodes, rising.
    pub fn nodes(&self) -> &[usize] {
        &self.nodes
    }
}
