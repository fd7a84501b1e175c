//! What the hierarchical factorisation does to each cluster.
//!
//! Each cluster's variables are changed so that its diagonal block is ±I. Its couplings to all else are then
//! cosines in the energy norm, and those of most variables are tiny. A rotation separates them; they are
//! dropped as solved, and the others pass to the parent. Since the tolerance applies to cosines, the quality
//! does not depend on mesh size, grading or degree. The idea is that of sparsified nested dissection
//! (Cambier, Chen, Boman, Rajamanickam, Tuminaro and Darve, 2020).

use std::f64::consts::PI;

use smallvec::SmallVec;

use super::steps::Variables;
use super::transform::Transform;
use crate::base::simd::{Isa, LANES};
use crate::base::{Skip, Small};
use crate::operator::{Expansion, Matrix, coupling};

/// Clusters this far apart interact through their moments alone.
pub(super) const SEPARATION: f64 = 1.8;

/// One thing for the test functions and one for the trial functions; one for both if they are the same.
pub(super) type Sides<T> = SmallVec<[T; 1]>;

/// What a cluster leaves in the factorisation.
#[derive(Default)]
pub(super) struct Step {
    /// Each column is a new variable in terms of the old. The first `kept` pass to the parent.
    pub transforms: Sides<Transform>,
    /// Whether each new variable's diagonal entry is −1.
    pub is_negative: SmallVec<[bool; 24]>,
    pub kept: usize,
}

/// A cluster while it waits for its parent's round. Its moments have `BLOCKS` blocks of terms.
#[derive(Default)]
pub(super) struct Active<const BLOCKS: usize> {
    pub moments: Sides<Vec<Expansion<BLOCKS>>>,
    pub links: Links,
    /// From its first phase until it is compressed: the changes of variables that make its diagonal block ±I, and
    /// whether they are upper triangular.
    pub factors: Sides<Small>,
    pub is_triangular: bool,
    /// From then until its neighbours have cut their links, the kept columns of its rotation.
    pub basis: Small,
}

/// A cluster's blocks with the near clusters that are older, own variables last: A(own, other)ᵀ, and unless the
/// matrix is symmetric, A(other, own).
pub(super) type Links = SmallVec<[(usize, Sides<Small>); 1]>;

#[derive(Default)]
pub(super) struct Scratch<const BLOCKS: usize> {
    matrices: [Small; 5],
    locals: Vec<Expansion<BLOCKS>>,
    moments: Vec<Expansion<BLOCKS>>,
}

/// The factorisation so far, by cluster.
pub(super) struct Builder<'a, const BLOCKS: usize> {
    pub matrix: &'a Matrix,
    isa: Isa,
    tolerance: f64,
    sides: usize,
    pub heights: &'a [usize],
    pub steps: Vec<Step>,
    pub active: Vec<Active<BLOCKS>>,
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

impl<'a, const BLOCKS: usize> Builder<'a, BLOCKS> {
    pub fn new(matrix: &'a Matrix, heights: &'a [usize], tolerance: f64) -> Self {
        let (steps, active, neighbours) = heights.iter().map(|_| <(_, _, _)>::default()).collect();
        let (isa, sides) = (matrix.precision.isa, 2 - usize::from(matrix.symmetric));
        Self { matrix, isa, tolerance, sides, heights, steps, active, neighbours }
    }

    /// Gathers a cluster's variables, and changes them so that its diagonal block is ±I.
    pub fn start(&self, cluster: usize, scratch: &mut Scratch<BLOCKS>) -> (Step, Active<BLOCKS>) {
        let (tree, mut active, mut diagonal) = (&self.matrix.tree, Active::default(), Small::default());
        let (disc, mut order) = (tree.disc(cluster), Variables::new());
        if let Some(children) = tree.clusters[cluster].children() {
            let kept = |child: usize| &self.steps[child].is_negative[..self.steps[child].kept];
            let signs: Variables<bool> = children.into_iter().flat_map(kept).copied().collect();
            for side in 0..self.sides {
                let mut moments = vec![Expansion::ZERO; signs.len()];
                let (first, second) = moments.split_at_mut(kept(children[0]).len());
                for (child, moments) in children.into_iter().zip([first, second]) {
                    Expansion::add_moments(
                        self.isa,
                        (moments, disc),
                        (&self.active[child].moments[side], tree.disc(child)),
                    );
                }
                active.moments.push(moments);
            }
            // With the positive variables first, a saddle point needs no pivoting.
            for sign in [false, true] {
                order.extend((0..signs.len()).filter(|&variable| signs[variable] == sign));
            }
            self.merge(&children, &children, 0, &mut diagonal, &mut scratch.locals);
        } else {
            self.matrix
                .near_block(cluster, cluster)
                .into_iter()
                .for_each(|(block, _)| diagonal = block.clone());
            order.extend(0..diagonal.rows());
        }
        let mut step = Step::default();
        active
            .factors
            .extend((self.sides == 2).then(|| std::mem::take(Small::default().assign(&diagonal, true))));
        active.factors.push(diagonal);
        for factor in &mut active.factors {
            step.is_negative = factor.invert_upper_factor(self.isa, &order)[..].into();
        }
        (step, Active { is_triangular: order.is_sorted(), ..active })
    }

    /// The block between the kept variables of some active clusters and those of others: of the matrix
    /// for side 0, and of its transpose for side 1.
    fn merge(
        &self,
        rows: &[usize],
        columns: &[usize],
        side: usize,
        block: &mut Small,
        locals: &mut Vec<Expansion<BLOCKS>>,
    ) {
        let kept = |cluster: &usize| self.steps[*cluster].kept;
        block.reset(rows.iter().map(kept).sum(), columns.iter().map(kept).sum());
        let (mut row, opposite) = (0, self.sides - 1 - side);
        for &a in rows {
            let mut column = 0;
            for &b in columns {
                if a == b {
                    for (index, &negative) in self.steps[a].is_negative[..kept(&a)].iter().enumerate() {
                        block.column_mut(column + index)[row + index] = if negative { -1.0 } else { 1.0 };
                    }
                } else if let Some(link) = self.link(a, b, side) {
                    block.place([row, column], link);
                } else {
                    let [tests, trials] = [(a, side), (b, opposite)]
                        .map(|(c, s)| (&self.active[c].moments[s][..], self.matrix.tree.disc(c)));
                    coupling(tests, trials, self.matrix.precision, locals, (block, [row, column]));
                }
                column += kept(&b);
            }
            row += kept(&a);
        }
    }

    /// The stored block between two clusters, and whether it is stored transposed.
    fn link(&self, rows: usize, columns: usize, side: usize) -> Option<(&Small, bool)> {
        let find = |owner: usize, other: usize| self.active[owner].links.iter().find(|link| link.0 == other);
        let own = find(rows, columns).map(|link| (&link.1[side], true));
        own.or_else(|| Some((&find(columns, rows)?.1[self.sides - 1 - side], false)))
    }

    /// Its links between all variables, of its own and of its neighbours in the round.
    pub fn links(&self, cluster: usize, scratch: &mut Scratch<BLOCKS>) -> Links {
        let is_new = |other: usize| self.heights[other] == self.heights[cluster];
        let parts = |of: usize| match self.matrix.tree.clusters[of].children().filter(|_| is_new(of)) {
            Some(children) => SmallVec::from_buf(children),
            None => SmallVec::from_slice(&[of]),
        };
        let mut link = |other: usize, side: usize| {
            let [merged, turned, half, ..] = &mut scratch.matrices;
            let between_leaves = match (self.heights[cluster], side) {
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
                    self.merge(&parts(cluster), &parts(other), side, merged, &mut scratch.locals);
                    merged
                }
            };
            let factor =
                |of: usize, side: usize| (&self.active[of].factors[side], self.active[of].is_triangular);
            let right = is_new(other).then(|| factor(other, self.sides - 1 - side));
            transform(self.isa, factor(cluster, side), block, right, [turned, half])
        };
        let older = self.neighbours[cluster]
            .iter()
            .map(|&other| other as usize)
            .filter(|&other| !is_new(other) || other < cluster);
        older.map(|other| (other, (0..self.sides).map(|side| link(other, side)).collect())).collect()
    }

    /// Rotates a cluster's variables so that only the first few are coupled to others. Returns its step,
    /// the moments of those few, and their columns of the rotation.
    pub fn compress(
        &self,
        cluster: usize,
        scratch: &mut Scratch<BLOCKS>,
    ) -> (Step, Sides<Vec<Expansion<BLOCKS>>>, Small) {
        let (factors, is_negative, isa) =
            (&self.active[cluster].factors, &self.steps[cluster].is_negative, self.isa);
        let ([gram, rotation, turned, fields, scaled], size) = (&mut scratch.matrices, is_negative.len());
        let skip = |zeros: Skip| if self.active[cluster].is_triangular { zeros } else { Skip::Nothing };
        scratch.moments.clear();
        gram.reset(size, size);
        for (side, factor) in factors.iter().enumerate() {
            match self.heights[cluster] {
                0 => self.matrix.moments(cluster)[side].expand(isa, &mut scratch.moments),
                _ => scratch.moments.extend(&self.active[cluster].moments[side]),
            }
            for (link, transposed) in
                self.neighbours[cluster].iter().filter_map(|&other| self.link(cluster, other as usize, side))
            {
                let link = if transposed { turned.assign(link, true) } else { link };
                gram.add_product::<true>(isa, link, link, Skip::Upper);
            }
            if cluster > 0 {
                far_fields(
                    &scratch.moments[side * size..],
                    self.matrix.precision.length / self.matrix.tree.disc(cluster).radius,
                    fields,
                );
                turned.assign(scaled.set_product(isa, fields, factor, skip(Skip::RightLower)), true);
                gram.add_product::<true>(isa, turned, turned, Skip::Upper);
            }
        }
        let mut order = gram.dominant_subspace(
            isa,
            is_negative,
            self.tolerance.powi(2),
            rotation,
            [turned, fields, scaled],
        );
        let (kept, mut basis) = (order.len(), Small::default());
        basis.select(rotation, &order);
        let mut dropped: Variables<bool> = Variables::from_elem(true, size);
        order.iter().for_each(|&variable| dropped[variable] = false);
        order.extend((0..size).filter(|&variable| dropped[variable]));
        let is_negative = order.iter().map(|&variable| is_negative[variable]).collect();
        let (mut step, mut moments) = (Step { transforms: Sides::new(), is_negative, kept }, Sides::new());
        let diagonal = self.matrix.near_block(cluster, cluster).filter(|_| self.heights[cluster] == 0);
        let norm = |variable: usize| {
            diagonal.map_or(1.0, |(block, _)| block.column(variable)[variable].abs().sqrt())
        };
        for (factor, old) in factors.iter().zip([0, size].map(|first| &scratch.moments[first..])) {
            let rotated = turned.set_product(isa, factor, rotation, skip(Skip::LeftLower));
            let combination = |&new: &usize| Expansion::combination(isa, &old[..size], rotated.column(new));
            moments.push(order[..kept].iter().map(combination).collect());
            step.transforms.push(Transform::new(isa, rotated, &order, norm, self.tolerance));
        }
        (step, moments, basis)
    }

    /// A cluster's links between kept variables alone.
    pub fn kept_links(&self, cluster: usize, scratch: &mut Scratch<BLOCKS>) -> Links {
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

/// Each function's moments, scaled so that the sum of their squares is the energy of its field beyond
/// the separation. `extent` is the kernel's length in radii of the cluster.
fn far_fields<const BLOCKS: usize>(moments: &[Expansion<BLOCKS>], extent: f64, fields: &mut Small) {
    let mut weights = [[(extent.ln().max(1.0) / (2.0 * PI)).sqrt(); LANES]; BLOCKS];
    let mut decay = 1.0;
    for (k, weight) in weights.as_flattened_mut().iter_mut().enumerate().skip(1) {
        decay /= SEPARATION;
        *weight = decay / (4.0 * PI * k as f64).sqrt();
    }
    let parts = fields.reset(2 * LANES * BLOCKS, moments.len()).blocks_mut().chunks_exact_mut(BLOCKS);
    for (field, part) in parts.zip(moments.iter().flat_map(|moments| &moments.0)) {
        for ((field, moment), weight) in
            field.as_flattened_mut().iter_mut().zip(part.as_flattened()).zip(weights.as_flattened())
        {
            *field = moment * weight;
        }
    }
}
