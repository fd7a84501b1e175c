//! What the hierarchical factorisation does to each cluster.
//!
//! Each cluster's variables are changed so that its diagonal block is ±I. Its couplings to all else are then
//! cosines in the energy norm, and those of most variables are tiny. A rotation separates them; they are
//! dropped as solved, and the others pass to the parent. Since the tolerance applies to cosines, the quality
//! does not depend on mesh size, grading or degree. The idea is that of sparsified nested dissection
//! (Cambier, Chen, Boman, Rajamanickam, Tuminaro and Darve, 2020).
//!
//! Near clusters are coupled by explicit blocks, their *links*. All others are coupled by the moments of their
//! variables, which only [`Matrix::far_field`] can read.

use smallvec::SmallVec;

use super::dense::Dense;
use super::small_factors::Variables;
use super::transform::Transform;
use crate::base::simd::Isa;
use crate::base::{Aligned, Job, Result, Skip, Small, zeroed};
use crate::matrix::{ClusterMoments, Matrix};

/// The least separation that a matrix has, so the leaves that are closer all have blocks. A cluster's variables are
/// weighed by their fields beyond it.
pub(super) const SEPARATION: f64 = 1.8;

/// How exact a factorisation is.
#[derive(Clone, Copy)]
pub(super) struct Fineness {
    /// The cosine below which a coupling is dropped.
    pub tolerance: f64,
    /// Clusters this far apart interact through their moments alone. It is [`SEPARATION`], or less at a coarse tolerance:
    /// a cluster that is closer than that and still far has only a corner there.
    pub separation: f64,
}

/// One thing for the test functions and one for the trial functions; one for both if they are the same. The
/// index is called the hand.
pub(super) type Hands<T> = SmallVec<[T; 1]>;

/// What a cluster leaves in the factorisation.
#[derive(Clone, Default)]
pub(super) struct Elimination {
    /// Each column is a new variable in terms of the old. The first `kept` pass to the parent.
    pub transforms: Hands<Transform>,
    /// Whether each new variable's diagonal entry is −1.
    pub is_negative: SmallVec<[bool; 24]>,
    pub kept: usize,
}

/// A cluster while it waits for its parent's round.
#[derive(Default)]
pub(super) struct Active {
    pub moments: Hands<ClusterMoments>,
    pub links: Links,
    /// From its first phase until it is compressed: the changes of variables that make its diagonal block ±I, and
    /// whether they are upper triangular.
    pub factors: Hands<Small>,
    pub is_triangular: bool,
    /// From then until its neighbours have cut their links, the kept columns of its rotation.
    pub basis: Small,
}

/// A cluster's blocks with the near clusters that are older, own variables last: A(own, other)ᵀ, and unless the
/// matrix is symmetric, A(other, own).
pub(super) type Links = SmallVec<[(usize, Hands<Small>); 1]>;

/// Memory that one thread's clusters reuse.
#[derive(Default)]
pub(super) struct EliminationScratch {
    matrices: [Small; 5],
    coupling: Aligned,
    leaf_moments: [ClusterMoments; 2],
}

/// The factorisation so far, by cluster.
pub(super) struct Eliminator<'a> {
    pub matrix: &'a Matrix,
    isa: Isa,
    pub fineness: Fineness,
    /// 1 if the matrix is symmetric, else 2.
    hands: usize,
    /// A leaf has height 0, and any other cluster one more than its higher child.
    pub heights: &'a [usize],
    pub eliminations: Vec<Elimination>,
    pub active: Vec<Active>,
    /// The near clusters that are active in its round.
    pub neighbours: Vec<SmallVec<[u32; 4]>>,
}

/// (Lᵀ B R)ᵀ, where a missing R is the identity. Each factor comes with whether it is upper triangular.
fn transform(
    isa: Isa,
    left: (&Small, bool),
    block: &Small,
    right: Option<(&Small, bool)>,
    [turned, half]: [&mut Small; 2],
) -> Small {
    let times = |out: &mut Small, block: &Small, (factor, is_triangular): (&Small, bool)| {
        out.set_product(isa, block, factor, if is_triangular { Skip::RightLower } else { Skip::Nothing });
    };
    if let Some(right) = right {
        times(half, block, right);
    }
    turned.assign(if right.is_some() { half } else { block }, true);
    let mut out = Small::default();
    times(&mut out, turned, left);
    out
}

impl<'a> Eliminator<'a> {
    pub fn new(matrix: &'a Matrix, heights: &'a [usize], fineness: Fineness) -> Self {
        let (eliminations, active, neighbours) = heights.iter().map(|_| <(_, _, _)>::default()).collect();
        let isa = matrix.isa;
        let hands = 2 - usize::from(matrix.symmetric);
        Self { matrix, isa, fineness, hands, heights, eliminations, active, neighbours }
    }

    /// Gathers a cluster's variables, and changes them so that its diagonal block is ±I.
    pub fn start(&self, cluster: usize, scratch: &mut EliminationScratch) -> (Elimination, Active) {
        let tree = &self.matrix.tree;
        let mut active = Active::default();
        let mut diagonal = Small::default();
        let mut order = Variables::new();
        if let Some(children) = tree.clusters[cluster].children() {
            let kept = |child: usize| &self.eliminations[child].is_negative[..self.eliminations[child].kept];
            let signs: Variables<bool> = children.into_iter().flat_map(kept).copied().collect();
            for hand in 0..self.hands {
                let moments =
                    children.map(|child| (&self.active[child].moments[hand], self.eliminations[child].kept));
                active.moments.push(self.matrix.far_field.merge(cluster, moments));
            }
            // With the positive variables first, a saddle point needs no pivoting.
            for sign in [false, true] {
                order.extend((0..signs.len()).filter(|&variable| signs[variable] == sign));
            }
            self.gather_block(&children, &children, 0, &mut diagonal, &mut scratch.coupling);
        } else {
            self.matrix
                .near_block(cluster, cluster)
                .into_iter()
                .for_each(|(block, _)| diagonal = block.clone());
            order.extend(0..diagonal.rows());
        }
        let mut elimination = Elimination::default();
        active
            .factors
            .extend((self.hands == 2).then(|| std::mem::take(Small::default().assign(&diagonal, true))));
        active.factors.push(diagonal);
        for factor in &mut active.factors {
            elimination.is_negative = factor.invert_upper_factor(self.isa, &order)[..].into();
        }
        (elimination, Active { is_triangular: order.is_sorted(), ..active })
    }

    /// The block between the kept variables of some active clusters and those of others: of the matrix
    /// for hand 0, and of its transpose for hand 1.
    fn gather_block(
        &self,
        rows: &[usize],
        columns: &[usize],
        hand: usize,
        block: &mut Small,
        scratch: &mut Aligned,
    ) {
        let kept = |cluster: &usize| self.eliminations[*cluster].kept;
        block.reset(rows.iter().map(kept).sum(), columns.iter().map(kept).sum());
        let mut row = 0;
        let opposite = self.hands - 1 - hand;
        for &a in rows {
            let mut column = 0;
            for &b in columns {
                if a == b {
                    for (index, &negative) in self.eliminations[a].is_negative[..kept(&a)].iter().enumerate()
                    {
                        block.column_mut(column + index)[row + index] = if negative { -1.0 } else { 1.0 };
                    }
                } else if let Some(link) = self.link(a, b, hand) {
                    block.place([row, column], link);
                } else {
                    let moments =
                        [(a, &self.active[a].moments[hand]), (b, &self.active[b].moments[opposite])];
                    self.matrix.far_field.couple(moments, (block, [row, column]), scratch);
                }
                column += kept(&b);
            }
            row += kept(&a);
        }
    }

    /// The dense factors of the matrix between the kept variables of some active clusters, and the place of each variable in them.
    pub fn factor_densely(&self, job: &Job, clusters: &[usize]) -> Result<(Dense, Vec<usize>)> {
        let kept =
            |cluster: usize| &self.eliminations[cluster].is_negative[..self.eliminations[cluster].kept];
        let signs = Vec::from_iter(clusters.iter().flat_map(|&cluster| kept(cluster)));
        let size = signs.len();
        job.context.check_memory(Dense::bytes(size), "the fast solver")?;
        // With the positive variables first, a saddle point has Cholesky's factors.
        let positive = signs.iter().filter(|&&&is_negative| !is_negative).count();
        let mut next = [0.., positive..];
        let places = Vec::from_iter(signs.iter().filter_map(|&&sign| next[usize::from(sign)].next()));
        let entries = || -> Result<Vec<f64>> {
            let mut entries = zeroed(size * size)?;
            let mut columns = Vec::from_iter(entries.chunks_mut(size.max(1)));
            let mut columns = places.iter().map(|&place| std::mem::take(&mut columns[place]));
            let strips =
                clusters.iter().map(|&own| (own, Vec::from_iter(columns.by_ref().take(kept(own).len()))));
            job.for_each(strips, |(cluster, strip)| {
                let mut block = Small::default();
                self.gather_block(clusters, &[cluster], 0, &mut block, &mut Aligned::default());
                for (index, out) in strip.into_iter().enumerate() {
                    places.iter().zip(block.column(index)).for_each(|(&row, &entry)| out[row] = entry);
                }
            })?;
            Ok(entries)
        };
        let saddle = if self.hands == 1 { Dense::saddle(job, [size, positive], entries()?)? } else { None };
        Ok((saddle.map_or_else(|| Dense::from_columns(job, size, entries()?), Ok)?, places))
    }

    /// The stored block between two clusters, and whether it is stored transposed.
    fn link(&self, rows: usize, columns: usize, hand: usize) -> Option<(&Small, bool)> {
        let find = |owner: usize, other: usize| self.active[owner].links.iter().find(|link| link.0 == other);
        let own = find(rows, columns).map(|link| (&link.1[hand], true));
        own.or_else(|| Some((&find(columns, rows)?.1[self.hands - 1 - hand], false)))
    }

    /// Its links between all variables, of its own and of its neighbours in the round.
    pub fn links(&self, cluster: usize, scratch: &mut EliminationScratch) -> Links {
        let is_new = |other: usize| self.heights[other] == self.heights[cluster];
        let members = |of: usize| match self.matrix.tree.clusters[of].children().filter(|_| is_new(of)) {
            Some(children) => SmallVec::from_buf(children),
            None => SmallVec::from_slice(&[of]),
        };
        let mut link = |other: usize, hand: usize| {
            let [merged, turned, half, ..] = &mut scratch.matrices;
            let between_leaves = match (self.heights[cluster], hand) {
                (0, 0) => self.matrix.near_block(cluster, other),
                (0, _) => {
                    self.matrix.near_block(other, cluster).map(|(block, transposed)| (block, !transposed))
                }
                _ => None,
            };
            let block = match between_leaves {
                Some((block, false)) => block,
                Some((block, true)) => merged.assign(block, true),
                None => {
                    self.gather_block(
                        &members(cluster),
                        &members(other),
                        hand,
                        merged,
                        &mut scratch.coupling,
                    );
                    merged
                }
            };
            let factor =
                |of: usize, hand: usize| (&self.active[of].factors[hand], self.active[of].is_triangular);
            let right = is_new(other).then(|| factor(other, self.hands - 1 - hand));
            transform(self.isa, factor(cluster, hand), block, right, [turned, half])
        };
        let older = self.neighbours[cluster]
            .iter()
            .map(|&other| other as usize)
            .filter(|&other| !is_new(other) || other < cluster);
        older.map(|other| (other, (0..self.hands).map(|hand| link(other, hand)).collect())).collect()
    }

    /// Rotates a cluster's variables so that only the first few are coupled to others. Returns its elimination,
    /// the moments of those few, and their columns of the rotation.
    pub fn compress(
        &self,
        cluster: usize,
        scratch: &mut EliminationScratch,
    ) -> (Elimination, Hands<ClusterMoments>, Small) {
        let factors = &self.active[cluster].factors;
        let is_negative = &self.eliminations[cluster].is_negative;
        let isa = self.isa;
        let tolerance = self.fineness.tolerance;
        let [gram, rotation, turned, fields, scaled] = &mut scratch.matrices;
        let size = is_negative.len();
        let skip = |zeros: Skip| if self.active[cluster].is_triangular { zeros } else { Skip::Nothing };
        let far_field = &self.matrix.far_field;
        let old_moments = match self.heights[cluster] {
            0 => {
                for (hand, out) in scratch.leaf_moments[..self.hands].iter_mut().enumerate() {
                    far_field.leaf_moments(cluster, hand, tolerance, out, fields);
                }
                &scratch.leaf_moments[..]
            }
            _ => &self.active[cluster].moments[..],
        };

        // The Gram matrix of the couplings: to the neighbours, and to all that is far.
        gram.reset(size, size);
        for (hand, factor) in factors.iter().enumerate() {
            for (link, transposed) in
                self.neighbours[cluster].iter().filter_map(|&other| self.link(cluster, other as usize, hand))
            {
                let link = if transposed { turned.assign(link, true) } else { link };
                gram.add_product::<true>(isa, link, link, Skip::Upper);
            }
            far_field.gram_factors(cluster, &old_moments[hand], SEPARATION, fields, |fields| {
                turned.assign(scaled.set_product(isa, fields, factor, skip(Skip::RightLower)), true);
                gram.add_product::<true>(isa, turned, turned, Skip::Upper);
            });
        }

        let mut order =
            gram.dominant_subspace(isa, is_negative, tolerance.powi(2), rotation, [turned, fields, scaled]);
        let kept = order.len();
        let mut basis = Small::default();
        basis.select(rotation, &order);
        let mut dropped: Variables<bool> = Variables::from_elem(true, size);
        order.iter().for_each(|&variable| dropped[variable] = false);
        order.extend((0..size).filter(|&variable| dropped[variable]));
        let is_negative = order.iter().map(|&variable| is_negative[variable]).collect();
        let mut elimination = Elimination { transforms: Hands::new(), is_negative, kept };
        let mut moments = Hands::new();
        let diagonal = self.matrix.near_block(cluster, cluster).filter(|_| self.heights[cluster] == 0);
        let norm = |variable: usize| {
            diagonal.map_or(1.0, |(block, _)| block.column(variable)[variable].abs().sqrt())
        };
        for (factor, old) in factors.iter().zip(old_moments) {
            let rotated = turned.set_product(isa, factor, rotation, skip(Skip::LeftLower));
            let kept_columns = fields.select(rotated, &order[..kept]);
            let combine = |old: &Small| {
                std::mem::take(Small::default().set_product(isa, old, kept_columns, Skip::Nothing))
            };
            moments.push(old.iter().map(combine).collect());
            elimination.transforms.push(Transform::new(isa, rotated, &order, norm, tolerance));
        }
        (elimination, moments, basis)
    }

    /// A cluster's links between kept variables alone.
    pub fn kept_links(&self, cluster: usize, scratch: &mut EliminationScratch) -> Links {
        let mut cut = |other: usize, block: &Small| {
            let [turned, half, ..] = &mut scratch.matrices;
            // The rows of the block are the other's.
            let own = half.set_product(self.isa, block, &self.active[cluster].basis, Skip::Nothing);
            if self.heights[other] < self.heights[cluster] {
                return own.clone();
            }
            std::mem::take(Small::default().set_product(
                self.isa,
                turned.assign(&self.active[other].basis, true),
                own,
                Skip::Nothing,
            ))
        };
        self.active[cluster]
            .links
            .iter()
            .map(|(other, blocks)| (*other, blocks.iter().map(|block| cut(*other, block)).collect()))
            .collect()
    }
}
