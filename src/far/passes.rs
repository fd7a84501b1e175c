//! The two passes of the fast multipole method.
//!
//! Upward, each node merges its children's moments. Downward, each node takes its parent's local expansion, and adds
//! the fields of the sources that are far from it but not from the parent.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::multipole::Multipole;
use super::tree::{ClusterList, Tree};
use crate::base::simd::Block;
use crate::base::{Job, Result};
use crate::panel::{Disc, Precision};

/// The nodes in a task. Each takes a microsecond along a curve, and three where curves fill the plane.
const GRAIN: usize = 32;

/// Nested discs, in one tree or in several. The nodes are numbered level by level, from the top.
pub(crate) trait Hierarchy: Sync {
    fn levels(&self) -> &[Range<usize>];
    fn parent(&self, node: usize) -> Option<usize>;
    fn children(&self, node: usize) -> impl Iterator<Item = usize>;
    fn disc(&self, node: usize) -> Disc;
}

impl Hierarchy for Tree {
    fn levels(&self) -> &[Range<usize>] {
        &self.levels
    }

    fn parent(&self, node: usize) -> Option<usize> {
        (node > 0).then(|| self.clusters[node].parent)
    }

    fn children(&self, node: usize) -> impl Iterator<Item = usize> {
        self.clusters[node].children().into_iter().flatten()
    }

    fn disc(&self, node: usize) -> Disc {
        self.clusters[node].disc
    }
}

/// What carries the fields at a node.
pub(crate) type Medium<'a> = (&'a dyn Multipole, Precision);

/// The far field of some sources at some targets. Moments and local expansions are stored node by node.
pub(crate) struct Passes<'a, H, M> {
    pub sources: &'a H,
    pub targets: &'a H,
    /// [`super::Interactions::far`]
    pub lists: &'a [ClusterList],
    /// The blocks that a node takes.
    pub width: usize,
    /// The [`Medium`] of a node.
    pub medium: M,
}

impl<'a, H: Hierarchy, M: Fn(usize) -> Medium<'a> + Sync> Passes<'a, H, M> {
    /// Fills in the moments of every source. `leaf` turns zeros into those of a leaf, with scratch memory that
    /// leaves share.
    pub fn upward<T: Default>(
        &self,
        job: &Job,
        moments: &mut [Block],
        leaf: impl Fn(usize, &mut [Block], &mut T) + Sync,
    ) -> Result<()> {
        let Self { sources, width, .. } = *self;
        for level in sources.levels().iter().rev() {
            let (own, deeper) = moments[level.start * width..].split_at_mut(level.len() * width);
            job.for_chunks(own, GRAIN * width, |first, chunk| {
                let mut scratch = T::default();
                for (node, moments) in (level.start + first / width..).zip(chunk.chunks_exact_mut(width)) {
                    moments.fill(Block::default());
                    if sources.children(node).next().is_none() {
                        leaf(node, moments, &mut scratch);
                    }
                    let (multipole, precision) = (self.medium)(node);
                    for child in sources.children(node) {
                        let from = (self.entry(deeper, child - level.end), sources.disc(child));
                        multipole.merge(precision.isa, width, from, (moments, sources.disc(node)));
                    }
                }
            })?;
        }
        Ok(())
    }

    /// Fills in the local expansion of every target that is not a leaf.
    pub fn downward(&self, job: &Job, moments: &[Block], locals: &mut [Block]) -> Result<()> {
        let width = self.width;
        for level in self.targets.levels() {
            let (above, own) = locals[..level.end * width].split_at_mut(level.start * width);
            job.for_chunks(own, GRAIN * width, |first, chunk| {
                for (node, local) in (level.start + first / width..).zip(chunk.chunks_exact_mut(width)) {
                    if self.targets.children(node).next().is_some() {
                        local.copy_from_slice(&self.local(node, moments, above));
                    }
                }
            })?;
        }
        Ok(())
    }

    /// The local expansion of a target, from its parent's. Those of leaves are used once, and so are never stored.
    pub fn local(&self, node: usize, moments: &[Block], locals: &[Block]) -> SmallVec<[Block; 16]> {
        let (multipole, precision) = (self.medium)(node);
        let disc = self.targets.disc(node);
        let mut local = smallvec![Block::default(); self.width];
        if let Some(parent) = self.targets.parent(node) {
            let from = (self.entry(locals, parent), self.targets.disc(parent));
            multipole.descend(precision.isa, from, (&mut local, disc));
        }
        for source in self.lists[node].iter().map(|&source| source as usize) {
            let from = (self.entry(moments, source), self.sources.disc(source));
            multipole.transfer(precision, from, (&mut local, disc));
        }
        local
    }

    fn entry<'b>(&self, all: &'b [Block], node: usize) -> &'b [Block] {
        &all[node * self.width..][..self.width]
    }
}
