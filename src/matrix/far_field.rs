//! All of a matrix that is not in its blocks: the far fields of its parts.
//!
//! A product takes the two passes of the fast multipole method over the shares. A factorisation works with
//! variables of its own on each cluster, and needs only to merge their moments, to couple two clusters, and to
//! measure fields in energy. It never learns what the moments mean, or that there are parts.

use std::sync::{Arc, Mutex};

use smallvec::SmallVec;

use super::layout::Layout;
use super::moments::Moments;
use super::shares::Shares;
use crate::base::simd::Block;
use crate::base::{Aligned, Job, Result, Small, zeroed};
use crate::far::{ClusterList, Medium, Passes, Tree};
use crate::kernel::Kernel;
use crate::panel::{Disc, Precision};

/// The moments of a cluster's variables: matrices with a column for each variable, and linear in them. There is one
/// for each of the cluster's shares.
pub(crate) type ClusterMoments = SmallVec<[Small; 1]>;

pub(crate) struct FarField {
    shares: Shares,
    /// By part.
    kernels: Vec<(Arc<dyn Kernel>, Precision)>,
    /// For each share, those that act on it.
    lists: Vec<ClusterList>,
    /// The moments of the test functions, and unless they are the same, of the trial functions. Both are by share,
    /// and empty unless that is a leaf's and its own original.
    moments: Vec<Vec<Moments>>,
    /// For each share, the one that holds its moments.
    originals: Vec<usize>,
    /// The memory of the last product's moments and local expansions, for the next one.
    spare: Mutex<Option<[Vec<Block>; 2]>>,
}

impl FarField {
    /// `far` lists the clusters that act on each cluster.
    pub(super) fn new(
        shares: Shares,
        kernels: Vec<(Arc<dyn Kernel>, Precision)>,
        far: &[ClusterList],
        (moments, originals): (Vec<Vec<Moments>>, Vec<usize>),
    ) -> Self {
        let mut lists = vec![ClusterList::new(); shares.len()];
        for (cluster, others) in far.iter().enumerate() {
            for [own, other] in others.iter().flat_map(|&other| shares.common(cluster, other as usize)) {
                lists[own].push(other as u32);
            }
        }
        Self { shares, kernels, lists, moments, originals, spare: Mutex::default() }
    }

    /// The pairs of shares that interact by their moments, counted both ways.
    pub fn pair_count(&self) -> usize {
        self.lists.iter().map(|list| list.len()).sum()
    }

    /// The blocks of a function's full moments in one part.
    pub(super) fn width(&self) -> usize {
        self.kernels[0].0.multipole().width(0.0)
    }

    fn medium(&self, share: usize) -> Medium<'_> {
        let (kernel, precision) = &self.kernels[self.shares[share].part];
        (kernel.multipole(), *precision)
    }

    /// Finds the field of x, which is in the tree's order. `finish` gets a function that adds it to the entries of a
    /// leaf, tested.
    pub(super) fn with_field<T>(
        &self,
        job: &Job,
        layout: &Layout,
        x: &[f64],
        finish: impl FnOnce(&(dyn Fn(usize, &mut [f64]) + Sync)) -> Result<T>,
    ) -> Result<T> {
        let isa = self.kernels[0].1.isa;
        let shares = &self.shares;
        let width = self.width();
        let passes = Passes {
            sources: shares,
            targets: shares,
            lists: &self.lists,
            width,
            medium: |share| self.medium(share),
        };
        let [mut moments, mut locals] = match self.spare.try_lock().ok().and_then(|mut spare| spare.take()) {
            Some(spare) => spare,
            None => [zeroed(shares.len() * width)?, zeroed(shares.len() * width)?],
        };
        let [tests, trials] = [&self.moments[0], &self.moments[self.moments.len() - 1]];
        passes.upward(job, &mut moments, |share, sum, ()| {
            trials.get(share + 1).into_iter().for_each(Moments::prefetch);
            trials[self.originals[share]].combine(isa, &x[layout.ranges[shares[share].cluster].clone()], sum);
        })?;
        passes.downward(job, &moments, &mut locals)?;
        let result = finish(&|leaf, y| {
            for share in shares.of_cluster(leaf) {
                // The translations take long enough to hide these loads.
                let tests = &tests[self.originals[share]];
                tests.prefetch();
                tests.add_tested(isa, &passes.local(share, &moments, &locals), y);
            }
        });
        if let Ok(mut spare) = self.spare.try_lock() {
            *spare = Some([moments, locals]);
        }
        result
    }

    /// Whether two clusters of the matrix's tree may be coupled by their moments, at this separation. Clusters with
    /// no part in common always may.
    pub fn are_far(&self, tree: &Tree, clusters: [usize; 2], separation: f64) -> bool {
        self.shares.are_far(tree, clusters, separation)
    }

    /// Whether two clusters are coupled at all.
    pub(super) fn have_common_part(&self, [a, b]: [usize; 2]) -> bool {
        self.shares.common(a, b).next().is_some()
    }

    /// Makes `out` the moments of a leaf's test functions for `hand` 0, and of its trial functions for 1, unless they
    /// are the same. Couplings with cosines below `tolerance` may be lost.
    pub fn leaf_moments(
        &self,
        leaf: usize,
        hand: usize,
        tolerance: f64,
        out: &mut ClusterMoments,
        scratch: &mut Small,
    ) {
        out.resize_with(self.shares.of_cluster(leaf).len(), Small::default);
        for (share, out) in self.shares.of_cluster(leaf).zip(out) {
            let (multipole, precision) = self.medium(share);
            self.moments[hand][self.originals[share]].write(
                precision.isa,
                multipole,
                multipole.width(tolerance),
                out,
                scratch,
            );
        }
    }

    /// The moments of a cluster whose variables are its children's, one after the other. Each child comes with its
    /// moments, and its number of variables.
    pub fn merge(&self, cluster: usize, children: [(&ClusterMoments, usize); 2]) -> ClusterMoments {
        let count = children[0].1 + children[1].1;
        let merged = |share: usize| {
            let (multipole, precision) = self.medium(share);
            let own = &self.shares[share];
            let mut merged = Small::default();
            for ((child, (moments, _)), first) in
                own.children.into_iter().zip(children).zip([0, children[0].1])
            {
                let Some(child) = child else { continue };
                let (moments, disc) = self.of_share(child as usize, moments);
                if merged.rows() == 0 {
                    merged.reset(moments.rows(), count);
                }
                let to = &mut merged.blocks_mut()[first * moments.height()..];
                multipole.merge(precision.isa, moments.height(), (moments.blocks(), disc), (to, own.disc));
            }
            merged
        };
        self.shares.of_cluster(cluster).map(merged).collect()
    }

    /// Adds the entries between the variables of two far clusters to a block, from a row and a column on.
    pub fn couple(
        &self,
        [(a, tests), (b, trials)]: [(usize, &ClusterMoments); 2],
        (block, corner): (&mut Small, [usize; 2]),
        scratch: &mut Aligned,
    ) {
        for [a, b] in self.shares.common(a, b) {
            let (multipole, precision) = self.medium(a);
            multipole.couple(
                precision,
                [self.of_share(a, tests), self.of_share(b, trials)],
                (block, corner),
                scratch,
            );
        }
    }

    /// Hands `take` matrices F with a column for each variable. The sum of FᵀF is the Gram matrix, in energy, of the
    /// variables' fields beyond `separation` radii.
    pub fn gram_factors(
        &self,
        cluster: usize,
        moments: &ClusterMoments,
        separation: f64,
        scratch: &mut Small,
        mut take: impl FnMut(&Small),
    ) {
        for (share, moments) in self.shares.of_cluster(cluster).zip(moments) {
            let (multipole, precision) = self.medium(share);
            multipole.weigh(precision, self.shares[share].disc, separation, scratch.assign(moments, false));
            take(scratch);
        }
    }

    /// A share's matrix among the moments of its cluster, and its disc.
    fn of_share<'a>(&self, share: usize, moments: &'a ClusterMoments) -> (&'a Small, Disc) {
        let own = &self.shares[share];
        (&moments[share - self.shares.of_cluster(own.cluster).start], own.disc)
    }
}

#[cfg(test)]
impl FarField {
    /// The leaves that are stored as charges.
    pub(super) fn charge_count(&self) -> usize {
        self.originals
            .iter()
            .filter(|&&share| matches!(self.moments[0][share], Moments::Charges { .. }))
            .count()
    }
}
