//! A fast direct solver of adjustable accuracy, on the matrix's own tree.
//!
//! From the leaves up, each cluster's variables are changed so that its diagonal block is ±I. Its
//! couplings to all else are then cosines in the energy norm, and those of most variables are tiny.
//! A rotation separates them; they are dropped as solved, and the others pass to the parent. Since the
//! tolerance applies to cosines, the quality does not depend on mesh size, grading or degree. The idea
//! is that of sparsified nested dissection (Cambier, Chen, Boman, Rajamanickam, Tuminaro, Darve, 2020).

use std::f64::consts::PI;
use std::ops::Range;

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use smallvec::SmallVec;

use super::small::Small;
use crate::base::{Job, Result};
use crate::operator::{Expansion, Matrix, as_matrix, as_matrix_mut, coupling};

/// Clusters this far apart interact through their moments alone.
const SEPARATION: f64 = 1.8;

/// The moments that can still matter at that separation.
const FAR_TERMS: usize = 24;

/// One thing for the test functions and one for the trial functions; one for both if they are the same.
type Sides<T> = SmallVec<[T; 2]>;

/// What a cluster leaves in the factorisation.
#[derive(Default)]
struct Step {
    /// Each column is a new variable in terms of the old. The first `kept` pass to the parent.
    transforms: Sides<Small>,
    signs: Vec<f64>,
    kept: usize,
    /// Its variables' place in the work vector.
    slot: Range<usize>,
}

/// T′ and T, with T′AT close to the identity.
pub(super) struct Hierarchical<'a> {
    matrix: &'a Matrix,
    /// The clusters of each height, from the leaves up.
    rounds: Vec<Vec<usize>>,
    steps: Vec<Step>,
}

/// A cluster while it waits for its parent's round.
#[derive(Default)]
struct Active {
    moments: Sides<Vec<Expansion>>,
    /// Its blocks with the near clusters that are older, own variables first: A(own, other), and unless
    /// the matrix is symmetric, A(other, own)ᵀ.
    links: Vec<(usize, Sides<Small>)>,
    neighbours: SmallVec<[usize; 4]>,
}

struct Builder<'a> {
    matrix: &'a Matrix,
    tolerance: f64,
    sides: usize,
    heights: Vec<usize>,
    steps: Vec<Step>,
    active: Vec<Active>,
}

fn product(left: MatRef<f64>, right: MatRef<f64>) -> Small {
    let mut product = Small::zeros(left.nrows(), right.ncols());
    matmul(product.view_mut(), Accum::Replace, left, right, 1.0, Par::Seq);
    product
}

/// Lᵀ B R, where a missing R is the identity.
fn transformed(left: &Small, block: MatRef<f64>, right: Option<&Small>) -> Small {
    match right {
        Some(right) => product(left.view().transpose(), product(block, right.view()).view()),
        None => product(left.view().transpose(), block),
    }
}

impl<'a> Hierarchical<'a> {
    /// Drops couplings whose cosine is below `tolerance`.
    pub fn new(job: &Job, matrix: &'a Matrix, tolerance: f64) -> Result<Self> {
        job.context.check_memory(1500 * matrix.size(), "the fast solver")?;
        let clusters = &matrix.tree.clusters;
        let mut heights = vec![0; clusters.len()];
        for (index, cluster) in clusters.iter().enumerate().skip(1).rev() {
            heights[cluster.parent] = heights[cluster.parent].max(heights[index] + 1);
        }
        let mut rounds = vec![Vec::new(); heights[0] + 1];
        (0..clusters.len()).for_each(|cluster| rounds[heights[cluster]].push(cluster));
        rounds
            .iter_mut()
            .for_each(|round| round.sort_unstable_by_key(|&cluster| clusters[cluster].items.start));

        let (steps, active) = clusters.iter().map(|_| Default::default()).unzip();
        let mut builder =
            Builder { matrix, tolerance, sides: 2 - usize::from(matrix.symmetric), heights, steps, active };
        rounds.iter().try_for_each(|round| builder.eliminate(job, round))?;
        let (mut steps, mut next) = (builder.steps, 0);
        for &cluster in rounds.iter().flatten() {
            steps[cluster].slot = next..next + steps[cluster].signs.len();
            next = steps[cluster].slot.end;
        }
        Ok(Self { matrix, rounds, steps })
    }

    /// The places in the work vector of the variables that are solved, in order.
    fn solved(&self) -> impl Iterator<Item = Range<usize>> {
        self.rounds
            .iter()
            .flatten()
            .map(|&cluster| &self.steps[cluster])
            .map(|step| step.slot.start + step.kept..step.slot.end)
    }

    /// Runs `work` on each cluster of a round, with its slot of the work vector and all before and after the round.
    fn for_round(
        &self,
        job: &Job,
        round: &[usize],
        vector: &mut [f64],
        work: impl Fn(usize, &mut [f64], [&[f64]; 2]) + Sync,
    ) -> Result<()> {
        let extent = |run: &[usize]| self.steps[run[0]].slot.start..self.steps[run[run.len() - 1]].slot.end;
        let (before, rest) = vector.split_at_mut(extent(round).start);
        let (mut own, after) = rest.split_at_mut(extent(round).len());
        let tasks =
            round.chunks(256).map(|run| (run, own.split_off_mut(..extent(run).len()).unwrap_or_default()));
        job.for_each(tasks, |(run, mut slots)| {
            for &cluster in run {
                work(
                    cluster,
                    slots.split_off_mut(..self.steps[cluster].slot.len()).unwrap_or_default(),
                    [before, after],
                );
            }
        })
    }

    pub fn work_vector(&self) -> Vec<f64> {
        vec![0.0; self.steps[0].slot.end]
    }

    /// T′ r. Its length is the energy norm of the error that the residual r stands for.
    pub fn forward(&self, job: &Job, residual: &[f64], work: &mut [f64]) -> Result<Vec<f64>> {
        for round in &self.rounds {
            self.for_round(job, round, work, |cluster, slot, [before, _]| {
                let (step, mut input) = (&self.steps[cluster], SmallVec::<[f64; 96]>::new());
                match self.matrix.tree.clusters[cluster].children() {
                    None => input.extend_from_slice(&residual[step.slot.clone()]),
                    Some(children) => (children.iter().map(|&child| &self.steps[child]))
                        .for_each(|child| input.extend_from_slice(&before[child.slot.start..][..child.kept])),
                }
                multiply(step.transforms[0].view().transpose(), &input, slot);
                slot.iter_mut().zip(&step.signs).skip(step.kept).for_each(|(value, sign)| *value *= sign);
            })?;
        }
        let mut solved = Vec::with_capacity(residual.len());
        self.solved().for_each(|range| solved.extend_from_slice(&work[range]));
        Ok(solved)
    }

    /// T v, which is left at the start of the work vector.
    pub fn backward<'w>(&self, job: &Job, mut solved: &[f64], work: &'w mut [f64]) -> Result<&'w mut [f64]> {
        for range in self.solved() {
            work[range.clone()].copy_from_slice(solved.split_off(..range.len()).unwrap_or_default());
        }
        let (clusters, length) = (&self.matrix.tree.clusters, work.len());
        for round in self.rounds.iter().rev() {
            self.for_round(job, round, work, |cluster, slot, [_, after]| {
                let (step, parent) = (&self.steps[cluster], clusters[cluster].parent);
                let mut input = SmallVec::<[f64; 96]>::from_slice(slot);
                if cluster > 0 {
                    let shared = &after[self.steps[parent].slot.start + after.len() - length..]
                        [..self.steps[parent].slot.len()];
                    let is_first = clusters[parent].items.start == clusters[cluster].items.start;
                    input[..step.kept].copy_from_slice(
                        &shared[if is_first { 0 } else { shared.len() - step.kept }..][..step.kept],
                    );
                }
                multiply(step.transforms[step.transforms.len() - 1].view(), &input, slot);
            })?;
        }
        Ok(&mut work[..self.matrix.size()])
    }
}

fn multiply(matrix: MatRef<f64>, input: &[f64], output: &mut [f64]) {
    let output = MatMut::from_column_major_slice_mut(output, matrix.nrows(), 1);
    matmul(
        output,
        Accum::Replace,
        matrix,
        MatRef::from_column_major_slice(input, matrix.ncols(), 1),
        1.0,
        Par::Seq,
    );
}

impl Builder<'_> {
    /// One round. Each phase reads what the one before wrote for the neighbours.
    fn eliminate(&mut self, job: &Job, round: &[usize]) -> Result<()> {
        let (grain, matrix) = ((round.len() / 128).clamp(1, 64), self.matrix);
        let started = job.map(round.len(), grain, |index| self.start(round[index]))?;
        for (&cluster, (step, active)) in round.iter().zip(started) {
            (self.steps[cluster], self.active[cluster]) = (step, active);
        }
        let links = job.map(round.len(), grain, |index| self.links(round[index]))?;
        for (&cluster, links) in round.iter().zip(links) {
            self.active[cluster].links = links;
            matrix.tree.clusters[cluster]
                .children()
                .into_iter()
                .flatten()
                .for_each(|child| self.active[child] = Active::default());
        }
        let compressed = job.map(round.len(), grain, |index| self.compress(round[index]))?;
        let mut bases = std::collections::HashMap::with_capacity(round.len());
        for (&cluster, (step, moments, basis)) in round.iter().zip(compressed) {
            (self.steps[cluster], self.active[cluster].moments) = (step, moments);
            bases.insert(cluster, basis);
        }
        let mut links: Vec<_> =
            round.iter().map(|&cluster| (cluster, std::mem::take(&mut self.active[cluster].links))).collect();
        job.for_chunks(&mut links, grain, |_, run| {
            for (cluster, links) in run {
                for (other, blocks) in links {
                    blocks.iter_mut().for_each(|block| {
                        *block = transformed(&bases[cluster], block.view(), bases.get(other))
                    });
                }
            }
        })?;
        links.into_iter().for_each(|(cluster, links)| self.active[cluster].links = links);
        Ok(())
    }

    /// The moments of a cluster of this round, in its old variables.
    fn old_moments(&self, cluster: usize, side: usize) -> &[Expansion] {
        if self.heights[cluster] == 0 {
            self.matrix.moments(cluster)[side]
        } else {
            &self.active[cluster].moments[side]
        }
    }

    /// Gathers a cluster's variables, and changes them so that its diagonal block is ±I.
    fn start(&self, cluster: usize) -> (Step, Active) {
        let (tree, isa, mut active) = (&self.matrix.tree, self.matrix.precision.isa, Active::default());
        let (disc, height) = (tree.disc(cluster), self.heights[cluster]);
        let is_near = |other: usize| !disc.is_far_from(tree.disc(other), SEPARATION);
        let (diagonal, order) = match tree.clusters[cluster].children() {
            None => {
                active.neighbours.extend(
                    self.matrix.near_leaves(cluster).filter(|&other| other != cluster && is_near(other)),
                );
                let diagonal =
                    self.matrix.near_block(cluster, cluster).map(Small::copy_of).unwrap_or_default();
                (diagonal, (0..self.matrix.range(cluster).len()).collect())
            }
            Some(children) => {
                tree.descend(|other| {
                    let near = other != cluster && is_near(other);
                    active.neighbours.extend((near && self.heights[other] <= height).then_some(other));
                    near && self.heights[other] > height
                });
                for side in 0..self.sides {
                    let old = children.iter().flat_map(|&child| {
                        self.active[child].moments[side].iter().map(move |old| (old, tree.disc(child)))
                    });
                    let mut moments =
                        vec![Expansion::ZERO; children.iter().map(|&child| self.steps[child].kept).sum()];
                    moments
                        .iter_mut()
                        .zip(old)
                        .for_each(|(moments, old)| moments.add_moments(isa, disc, old));
                    active.moments.push(moments);
                }
                // With the positive variables first, a saddle point needs no pivoting.
                let signs: Vec<f64> = children
                    .iter()
                    .flat_map(|&child| &self.steps[child].signs[..self.steps[child].kept])
                    .copied()
                    .collect();
                let mut order: Vec<usize> = (0..signs.len()).collect();
                order.sort_by_key(|&variable| signs[variable] < 0.0);
                (self.merged(&children, &children, 0), order)
            }
        };
        let mut step = Step::default();
        step.transforms.extend((self.sides == 2).then(|| Small::copy_of(diagonal.view().transpose())));
        step.transforms.push(diagonal);
        step.transforms.iter_mut().for_each(|factor| step.signs = factor.invert_upper_factor(isa, &order));
        (step, active)
    }

    /// The block between the kept variables of some active clusters and those of others: of the matrix
    /// for side 0, and of its transpose for side 1.
    fn merged(&self, rows: &[usize], columns: &[usize], side: usize) -> Small {
        let kept = |cluster: &usize| self.steps[*cluster].kept;
        let mut block = Small::zeros(rows.iter().map(kept).sum(), columns.iter().map(kept).sum());
        let (mut locals, mut first_row, opposite) = (Vec::new(), 0, self.sides - 1 - side);
        for &a in rows {
            let mut first_column = 0;
            for &b in columns {
                let mut part = block.view_mut().submatrix_mut(first_row, first_column, kept(&a), kept(&b));
                if a == b {
                    (0..kept(&a)).for_each(|index| part[(index, index)] = self.steps[a].signs[index]);
                } else if let Some(link) = self.link(a, b, side) {
                    part.copy_from(link);
                } else {
                    let [tests, trials] = [(a, side), (b, opposite)]
                        .map(|(c, s)| (&self.active[c].moments[s][..], self.matrix.tree.disc(c)));
                    coupling(tests, trials, self.matrix.precision, &mut locals, part);
                }
                first_column += kept(&b);
            }
            first_row += kept(&a);
        }
        block
    }

    fn link(&self, rows: usize, columns: usize, side: usize) -> Option<MatRef<'_, f64>> {
        let find = |owner: usize, other: usize| self.active[owner].links.iter().find(|link| link.0 == other);
        let own = find(rows, columns).map(|link| link.1[side].view());
        own.or_else(|| Some(find(columns, rows)?.1[self.sides - 1 - side].view().transpose()))
    }

    fn links(&self, cluster: usize) -> Vec<(usize, Sides<Small>)> {
        let is_new = |other: usize| self.heights[other] == self.heights[cluster];
        let parts = |of: usize| match self.matrix.tree.clusters[of].children().filter(|_| is_new(of)) {
            Some(children) => Sides::from_slice(&children),
            None => Sides::from_slice(&[of]),
        };
        let link = |other: usize, side: usize| {
            let (left, right) = (
                &self.steps[cluster].transforms[side],
                is_new(other).then(|| &self.steps[other].transforms[self.sides - 1 - side]),
            );
            let between_leaves = match (self.heights[cluster], side) {
                (0, 0) => self.matrix.near_block(cluster, other),
                (0, _) => self.matrix.near_block(other, cluster).map(MatRef::transpose),
                _ => None,
            };
            match between_leaves {
                Some(block) => transformed(left, block, right),
                None => transformed(left, self.merged(&parts(cluster), &parts(other), side).view(), right),
            }
        };
        let older =
            self.active[cluster].neighbours.iter().filter(|&&other| !is_new(other) || other < cluster);
        older.map(|&other| (other, (0..self.sides).map(|side| link(other, side)).collect())).collect()
    }

    /// Rotates a cluster's variables so that only the first few are coupled to others. Returns its step,
    /// the moments of those few, and their columns of the rotation.
    fn compress(&self, cluster: usize) -> (Step, Sides<Vec<Expansion>>, Small) {
        let (Step { transforms, signs, .. }, precision) = (&self.steps[cluster], self.matrix.precision);
        let mut gram = Small::zeros(signs.len(), signs.len());
        let mut add =
            |rows: MatRef<f64>| matmul(gram.view_mut(), Accum::Add, rows, rows.transpose(), 1.0, Par::Seq);
        for side in (0..self.sides).filter(|_| cluster > 0) {
            self.active[cluster]
                .neighbours
                .iter()
                .filter_map(|&other| self.link(cluster, other, side))
                .for_each(&mut add);
            let far = far_fields(
                self.old_moments(cluster, side),
                precision.length / self.matrix.tree.disc(cluster).radius,
            );
            add(product(far.view(), transforms[side].view()).view().transpose());
        }
        let (rotation, mut order) = gram.dominant_subspace(precision.isa, signs, self.tolerance.powi(2));
        let (kept, basis) = (order.len(), rotation.select(&order));
        let mut dropped = vec![true; signs.len()];
        order.iter().for_each(|&variable| dropped[variable] = false);
        order.extend((0..signs.len()).filter(|&variable| dropped[variable]));
        let rotation = rotation.select(&order);
        let transforms: Sides<Small> =
            transforms.iter().map(|factor| product(factor.view(), rotation.view())).collect();
        let moments = |side: usize| {
            let (mut moments, old) =
                (vec![Expansion::ZERO; kept], as_matrix(self.old_moments(cluster, side)));
            matmul(
                as_matrix_mut(&mut moments),
                Accum::Replace,
                old,
                transforms[side].view().subcols(0, kept),
                1.0,
                Par::Seq,
            );
            moments
        };
        let (moments, signs) =
            ((0..self.sides).map(moments).collect(), order.iter().map(|&variable| signs[variable]).collect());
        (Step { transforms, signs, kept, slot: 0..0 }, moments, basis)
    }
}

/// Each function's moments, scaled so that the sum of their squares is the energy of its field beyond
/// the separation. `extent` is the kernel's length in radii of the cluster.
fn far_fields(moments: &[Expansion], extent: f64) -> Small {
    let mut weights = [(extent.ln().max(1.0) / (2.0 * PI)).sqrt(); FAR_TERMS];
    let mut decay = 1.0;
    for (k, weight) in weights.iter_mut().enumerate().skip(1) {
        decay /= SEPARATION;
        *weight = decay / (4.0 * PI * k as f64).sqrt();
    }
    let mut fields = Small::zeros(2 * FAR_TERMS, moments.len());
    for (column, Expansion(parts)) in moments.iter().enumerate() {
        for (field, part) in fields.column_mut(column).chunks_exact_mut(FAR_TERMS).zip(parts) {
            field
                .iter_mut()
                .zip(part.as_flattened())
                .zip(&weights)
                .for_each(|((field, moment), weight)| *field = moment * weight);
        }
    }
    fields
}
