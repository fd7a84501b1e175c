//! Building the hierarchical factorisation, from the leaves up.
//!
//! Each cluster's variables are changed so that its diagonal block is ±I. Its couplings to all else are then
//! cosines in the energy norm, and those of most variables are tiny. A rotation separates them; they are
//! dropped as solved, and the others pass to the parent. Since the tolerance applies to cosines, the quality
//! does not depend on mesh size, grading or degree. The idea is that of sparsified nested dissection
//! (Cambier, Chen, Boman, Rajamanickam, Tuminaro and Darve, 2020).

use std::f64::consts::PI;

use smallvec::SmallVec;

use super::steps::Variables;
use crate::base::simd::{Isa, LANES};
use crate::base::{Job, Result, Small};
use crate::operator::{Expansion, Matrix, coupling};

/// Clusters this far apart interact through their moments alone.
const SEPARATION: f64 = 1.8;

/// One thing for the test functions and one for the trial functions; one for both if they are the same.
pub(super) type Sides<T> = SmallVec<[T; 1]>;

/// What a cluster leaves in the factorisation.
#[derive(Default)]
pub(super) struct Step {
    /// Each column is a new variable in terms of the old. The first `kept` pass to the parent.
    pub transforms: Sides<Small>,
    /// Whether each new variable's diagonal entry is −1.
    pub is_negative: SmallVec<[bool; 24]>,
    pub kept: usize,
}

/// A cluster while it waits for its parent's round. Its moments have `BLOCKS` blocks of terms.
#[derive(Default)]
struct Active<const BLOCKS: usize> {
    moments: Sides<Vec<Expansion<BLOCKS>>>,
    /// Its blocks with the near clusters that are older, own variables first: A(own, other), and unless
    /// the matrix is symmetric, A(other, own)ᵀ.
    links: SmallVec<[(usize, Sides<Small>); 1]>,
    neighbours: SmallVec<[u32; 4]>,
    /// During its own round, the kept columns of its rotation.
    basis: Small,
}

#[derive(Default)]
struct Scratch<const BLOCKS: usize> {
    matrices: [Small; 5],
    locals: Vec<Expansion<BLOCKS>>,
    moments: Vec<Expansion<BLOCKS>>,
}

struct Builder<'a, const BLOCKS: usize> {
    matrix: &'a Matrix,
    isa: Isa,
    tolerance: f64,
    sides: usize,
    heights: &'a [usize],
    steps: Vec<Step>,
    active: Vec<Active<BLOCKS>>,
}

/// The step of each cluster, where couplings whose cosine is below `tolerance` are dropped. `rounds` has the
/// clusters of each height.
pub(super) fn eliminate(
    job: &Job,
    matrix: &Matrix,
    heights: &[usize],
    rounds: &[Vec<usize>],
    tolerance: f64,
) -> Result<Vec<Step>> {
    // Term 16 has a cosine of 1e-6 at most.
    match tolerance >= 1e-5 {
        true => Builder::<2>::new(matrix, heights, tolerance).run(job, rounds),
        false => Builder::<4>::new(matrix, heights, tolerance).run(job, rounds),
    }
}

/// Lᵀ B R, where a missing R is the identity. It is left in the first of the matrices.
fn transform(
    isa: Isa,
    left: &Small,
    block: &Small,
    right: Option<&Small>,
    [out, turned, half]: [&mut Small; 3],
) {
    let block = right.map_or(block, |right| half.set_product(isa, block, right));
    out.set_product(isa, turned.assign(left, true), block);
}

impl<'a, const BLOCKS: usize> Builder<'a, BLOCKS> {
    fn new(matrix: &'a Matrix, heights: &'a [usize], tolerance: f64) -> Self {
        let (steps, active) = heights.iter().map(|_| Default::default()).unzip();
        Self {
            matrix,
            isa: matrix.precision.isa,
            tolerance,
            sides: 2 - usize::from(matrix.symmetric),
            heights,
            steps,
            active,
        }
    }

    /// Each phase of a round reads what the one before wrote for the neighbours.
    fn run(mut self, job: &Job, rounds: &[Vec<usize>]) -> Result<Vec<Step>> {
        for round in rounds {
            self.phase(job, round, Self::start, |own, cluster, (step, active)| {
                (own.steps[cluster], own.active[cluster]) = (step, active)
            })?;
            self.phase(job, round, Self::links, |own, cluster, links| own.active[cluster].links = links)?;
            for child in
                round.iter().filter_map(|&cluster| self.matrix.tree.clusters[cluster].children()).flatten()
            {
                self.active[child] = Active::default();
            }
            self.phase(job, round, Self::compress, |own, cluster, (step, moments, basis)| {
                let active = &mut own.active[cluster];
                (own.steps[cluster], active.moments, active.basis) = (step, moments, basis);
            })?;
            self.phase(job, round, Self::kept_links, |own, cluster, links| {
                own.active[cluster].links = links
            })?;
            round.iter().for_each(|&cluster| self.active[cluster].basis = Small::default());
        }
        Ok(self.steps)
    }

    /// Stores results batch by batch, so that the next batch reuses the memory of what they replace. No
    /// phase reads from another cluster what it writes.
    fn phase<T: Send>(
        &mut self,
        job: &Job,
        round: &[usize],
        work: impl Fn(&Self, usize, &mut Scratch<BLOCKS>) -> T + Sync,
        store: impl Fn(&mut Self, usize, T),
    ) -> Result<()> {
        let grain = (round.len() / 128).clamp(1, 32);
        for batch in round.chunks(grain * job.tasks_per_round()) {
            let results = job.map_ranges(batch.len(), grain, |range| {
                let mut scratch = Scratch::default();
                batch[range].iter().map(|&cluster| work(self, cluster, &mut scratch)).collect::<Vec<T>>()
            })?;
            batch
                .iter()
                .zip(results.into_iter().flatten())
                .for_each(|(&cluster, result)| store(self, cluster, result));
        }
        Ok(())
    }

    /// Gathers a cluster's variables, and changes them so that its diagonal block is ±I.
    fn start(&self, cluster: usize, scratch: &mut Scratch<BLOCKS>) -> (Step, Active<BLOCKS>) {
        let (tree, mut active, mut diagonal) = (&self.matrix.tree, Active::default(), Small::default());
        let (disc, height, mut order) = (tree.disc(cluster), self.heights[cluster], Variables::new());
        let is_near = |other: usize| other != cluster && !disc.is_far_from(tree.disc(other), SEPARATION);
        if let Some(children) = tree.clusters[cluster].children() {
            tree.descend(|other| {
                let near = is_near(other);
                active.neighbours.extend((near && self.heights[other] <= height).then_some(other as u32));
                near && self.heights[other] > height
            });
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
            active.neighbours.extend(
                self.matrix.near_leaves(cluster).filter(|&other| is_near(other)).map(|other| other as u32),
            );
            self.matrix
                .near_block(cluster, cluster)
                .into_iter()
                .for_each(|(block, _)| diagonal = block.clone());
            order.extend(0..diagonal.rows());
        }
        let mut step = Step::default();
        step.transforms
            .extend((self.sides == 2).then(|| std::mem::take(Small::default().assign(&diagonal, true))));
        step.transforms.push(diagonal);
        for factor in &mut step.transforms {
            step.is_negative = factor.invert_upper_factor(self.isa, &order)[..].into();
        }
        (step, active)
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
        let own = find(rows, columns).map(|link| (&link.1[side], false));
        own.or_else(|| Some((&find(columns, rows)?.1[self.sides - 1 - side], true)))
    }

    fn links(&self, cluster: usize, scratch: &mut Scratch<BLOCKS>) -> SmallVec<[(usize, Sides<Small>); 1]> {
        let is_new = |other: usize| self.heights[other] == self.heights[cluster];
        let parts = |of: usize| match self.matrix.tree.clusters[of].children().filter(|_| is_new(of)) {
            Some(children) => SmallVec::from_buf(children),
            None => SmallVec::from_slice(&[of]),
        };
        let mut link = |other: usize, side: usize| {
            let ([merged, turned, half, ..], mut link) = (&mut scratch.matrices, Small::default());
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
            let right = is_new(other).then(|| &self.steps[other].transforms[self.sides - 1 - side]);
            transform(
                self.isa,
                &self.steps[cluster].transforms[side],
                block,
                right,
                [&mut link, turned, half],
            );
            link
        };
        let older = self.active[cluster]
            .neighbours
            .iter()
            .map(|&other| other as usize)
            .filter(|&other| !is_new(other) || other < cluster);
        older.map(|other| (other, (0..self.sides).map(|side| link(other, side)).collect())).collect()
    }

    /// Rotates a cluster's variables so that only the first few are coupled to others. Returns its step,
    /// the moments of those few, and their columns of the rotation.
    fn compress(
        &self,
        cluster: usize,
        scratch: &mut Scratch<BLOCKS>,
    ) -> (Step, Sides<Vec<Expansion<BLOCKS>>>, Small) {
        let (Step { transforms, is_negative, .. }, isa) = (&self.steps[cluster], self.isa);
        let ([gram, rotation, turned, fields, scaled], size) = (&mut scratch.matrices, is_negative.len());
        scratch.moments.clear();
        gram.reset(size, size);
        for (side, factor) in transforms.iter().enumerate() {
            match self.heights[cluster] {
                0 => scratch
                    .moments
                    .extend(self.matrix.moments(cluster)[side].iter().map(Expansion::truncated)),
                _ => scratch.moments.extend(&self.active[cluster].moments[side]),
            }
            for (link, transposed) in self.active[cluster]
                .neighbours
                .iter()
                .filter_map(|&other| self.link(cluster, other as usize, side))
            {
                let link = if transposed { turned.assign(link, true) } else { link };
                gram.add_product::<true>(isa, link, link);
            }
            if cluster > 0 {
                far_fields(
                    &scratch.moments[side * size..],
                    self.matrix.precision.length / self.matrix.tree.disc(cluster).radius,
                    fields,
                );
                turned.assign(scaled.set_product(isa, fields, factor), true);
                gram.add_product::<true>(isa, turned, turned);
            }
        }
        let mut order = gram.dominant_subspace(isa, is_negative, self.tolerance.powi(2), rotation);
        let (kept, mut basis) = (order.len(), Small::default());
        basis.select(rotation, &order);
        let mut dropped: Variables<bool> = Variables::from_elem(true, size);
        order.iter().for_each(|&variable| dropped[variable] = false);
        order.extend((0..size).filter(|&variable| dropped[variable]));
        turned.select(rotation, &order);
        let rotated = |factor: &Small| std::mem::take(Small::default().set_product(isa, factor, turned));
        let transforms: Sides<Small> = transforms.iter().map(rotated).collect();
        let moments = |side: usize| {
            let old = &scratch.moments[side * size..][..size];
            (0..kept).map(|new| Expansion::combination(isa, old, transforms[side].column(new))).collect()
        };
        let moments = (0..self.sides).map(moments).collect();
        (
            Step {
                transforms,
                is_negative: order.iter().map(|&variable| is_negative[variable]).collect(),
                kept,
            },
            moments,
            basis,
        )
    }

    /// A cluster's links between kept variables alone.
    fn kept_links(
        &self,
        cluster: usize,
        scratch: &mut Scratch<BLOCKS>,
    ) -> SmallVec<[(usize, Sides<Small>); 1]> {
        let mut cut = |other: usize, block: &Small| {
            let ([turned, half, ..], mut link) = (&mut scratch.matrices, Small::default());
            let right = (self.heights[other] == self.heights[cluster]).then(|| &self.active[other].basis);
            transform(self.isa, &self.active[cluster].basis, block, right, [&mut link, turned, half]);
            link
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
