//! The two passes of the fast multipole method.

use super::expansion::{Expansion, Transfer};
use super::tree::Interactions;
use super::{Precision, Tree};
use crate::base::simd::Isa;
use crate::base::{Job, Result};

const GRAIN: usize = 128;

/// Fills in the moments of every cluster; `leaf` sets those of a leaf, with scratch memory that leaves share.
pub(super) fn upward<Scratch: Default>(
    job: &Job,
    tree: &Tree,
    isa: Isa,
    moments: &mut [Expansion],
    leaf: impl Fn(usize, &mut Expansion, &mut Scratch) + Sync,
) -> Result<()> {
    for level in tree.levels.iter().rev() {
        let (own, deeper) = moments[level.start..].split_at_mut(level.len());
        job.for_chunks(own, GRAIN, |first, chunk| {
            let mut scratch = Scratch::default();
            for (cluster, moments) in (level.start + first..).zip(chunk) {
                *moments = Expansion::ZERO;
                let Some(children) = tree.clusters[cluster].children() else {
                    leaf(cluster, moments, &mut scratch);
                    continue;
                };
                for child in children {
                    let part = std::slice::from_ref(&deeper[child - level.end]);
                    Expansion::add_moments(
                        isa,
                        (std::slice::from_mut(moments), tree.disc(cluster)),
                        (part, tree.disc(child)),
                    );
                }
            }
        })?;
    }
    Ok(())
}

/// The far field of the sources in every target cluster.
pub(super) struct FarField<'a> {
    pub targets: &'a Tree,
    pub sources: &'a Tree,
    pub lists: &'a [Interactions],
    pub moments: &'a [Expansion],
    pub precision: Precision,
}

impl FarField<'_> {
    /// Fills in the local expansion of every cluster that is not a leaf.
    pub fn downward(&self, job: &Job, locals: &mut [Expansion]) -> Result<()> {
        for level in &self.targets.levels {
            let (above, own) = locals[..level.end].split_at_mut(level.start);
            job.for_chunks(own, GRAIN, |first, chunk| {
                for (cluster, local) in (level.start + first..).zip(chunk) {
                    if self.targets.clusters[cluster].children().is_some() {
                        *local = self.local(cluster, above);
                    }
                }
            })?;
        }
        Ok(())
    }

    /// The local expansion of a cluster, from its parent's.
    pub fn local(&self, cluster: usize, locals: &[Expansion]) -> Expansion {
        let (parent, disc) = (self.targets.clusters[cluster].parent, self.targets.disc(cluster));
        let mut local = match cluster {
            0 => [Expansion::ZERO],
            _ => [locals[parent].moved_to(self.precision.isa, self.targets.disc(parent), disc)],
        };
        for source in self.lists[cluster].far.iter().map(|&source| source as usize) {
            Transfer::new(disc, self.sources.disc(source), self.precision)
                .add(&self.moments[source..=source], &mut local);
        }
        local[0]
    }
}
