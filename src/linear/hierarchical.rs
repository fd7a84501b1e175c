//! A fast direct solver of adjustable accuracy, on the matrix's own tree: applying its factors.
//!
//! The inverse is T T′, where each is a product of one small matrix for each cluster. T′ sweeps up the tree: a
//! cluster takes its children's kept variables, changes them, and sets the solved ones aside. T sweeps back down.
//! Near the root, or all along a thin part, clusters compress little. What they would hold has dense factors.

use std::ops::Range;

use super::dense::Dense;
use super::elimination::{Elimination, Fineness};
use super::rounds::{Eliminated, eliminate};
use super::transform::Transform;
use crate::base::{Job, Result, zeroed};
use crate::matrix::Matrix;

/// The entries of T that one task applies, in about 30 microseconds.
const ENTRIES_PER_TASK: usize = 1 << 17;

/// T′ and T, with T′AT close to the identity.
pub(super) struct Hierarchical<'a> {
    matrix: &'a Matrix,
    /// The stages of the clusters of each height, from the leaves up.
    rounds: Vec<Range<usize>>,
    /// In the order of the rounds, so that a sweep reads its memory in order.
    stages: Vec<Stage>,
    /// The stages that have no parent's, and the factors of their kept variables. Those end the work vector.
    tops: Vec<usize>,
    top: Dense,
    top_places: Vec<usize>,
}

/// What one cluster does in a sweep.
struct Stage {
    elimination: Elimination,
    /// Its variables' place in the work vector.
    slot: Range<usize>,
    /// The places there of its children's kept variables, and of its own among its parent's.
    inputs: [Range<usize>; 2],
    inherited: usize,
    /// The place of its solved variables among all that are.
    solved: Range<usize>,
}

impl<'a> Hierarchical<'a> {
    pub fn new(job: &Job, matrix: &'a Matrix, fineness: Fineness) -> Result<Self> {
        // A change of variables of about 40 entries a row for a leaf, as much above it, and the moments on the way.
        job.context.check_memory(1000 * matrix.size(), "the fast solver")?;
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

        let Eliminated { mut eliminations, round_count, tops, top, top_places } =
            eliminate(job, matrix, &heights, &rounds, fineness)?;
        rounds.truncate(round_count);
        let mut stages = Vec::<Stage>::with_capacity(eliminations.len());
        let mut places = heights;
        let mut next = 0;
        for &cluster in rounds.iter().flatten() {
            let elimination = std::mem::take(&mut eliminations[cluster]);
            let slot = next..next + elimination.is_negative.len();
            let mut adopt = |child: usize| {
                let child = &mut stages[places[child]];
                (child.inherited, next) = (next, next + child.elimination.kept);
                child.slot.start..child.slot.start + child.elimination.kept
            };
            let inputs = clusters[cluster]
                .children()
                .map_or([slot.clone(), 0..0], |children| children.map(&mut adopt));
            (places[cluster], next) = (stages.len(), slot.end);
            let first = stages.last().map_or(0, |stage| stage.solved.end);
            let solved = first..first + slot.len() - elimination.kept;
            stages.push(Stage { elimination, slot, inputs, inherited: 0, solved });
        }
        let tops: Vec<usize> = tops.into_iter().map(|cluster| places[cluster]).collect();
        for &top in &tops {
            stages[top].inherited = next;
            next += stages[top].elimination.kept;
        }
        let ends = rounds.iter().scan(0, |end, round| Some(std::mem::replace(end, *end + round.len())..*end));
        Ok(Self { matrix, rounds: ends.collect(), stages, tops, top, top_places })
    }

    /// Runs `work` on each stage of a round, with its slot of the work vector and all before and after the round.
    fn for_round(
        &self,
        job: &Job,
        round: &Range<usize>,
        vector: &mut [f64],
        work: impl Fn(&Stage, &mut [f64], [&[f64]; 2]) + Sync,
    ) -> Result<()> {
        let round = &self.stages[round.clone()];
        let extent = |run: &[Stage]| run[0].slot.start..run[run.len() - 1].slot.end;
        let (before, rest) = vector.split_at_mut(extent(round).start);
        let (mut own, after) = rest.split_at_mut(extent(round).len());
        let size = extent(round).len() / round.len();
        let grain = (ENTRIES_PER_TASK / (1 + size * size)).clamp(1, 256);
        let tasks =
            round.chunks(grain).map(|run| (run, own.split_off_mut(..extent(run).len()).unwrap_or_default()));
        job.for_each(tasks, |(run, mut slots)| {
            for (index, stage) in run.iter().enumerate() {
                run.get(index + 2)
                    .into_iter()
                    .flat_map(|next| &next.elimination.transforms)
                    .for_each(Transform::prefetch);
                work(stage, slots.split_off_mut(..stage.slot.len()).unwrap_or_default(), [before, after]);
            }
        })
    }

    /// The memory that a sweep works in.
    pub fn work_vector(&self) -> Vec<f64> {
        vec![0.0; self.stages.last().map_or(0, |last| last.slot.end) + self.top.size()]
    }

    /// T′ r. Its length is the energy norm of the error that the residual r stands for.
    pub fn forward(&self, job: &Job, residual: &[f64], work: &mut [f64]) -> Result<Vec<f64>> {
        for round in &self.rounds {
            self.for_round(
                job,
                round,
                work,
                |Stage { elimination, inputs: [first, second], .. }, slot, [before, _]| {
                    let source = if round.start == 0 { residual } else { before };
                    slot[..first.len()].copy_from_slice(&source[first.clone()]);
                    slot[first.len()..].copy_from_slice(&source[second.clone()]);
                    elimination.transforms[0].apply_transposed(self.matrix.isa, slot);
                    let solved = slot.iter_mut().zip(&elimination.is_negative).skip(elimination.kept);
                    solved.for_each(|(value, &negative)| *value = if negative { -*value } else { *value });
                },
            )?;
        }
        let mut solved = zeroed(residual.len())?;
        let mut rest = &mut solved[..];
        let tasks = self.stages.chunks(1024).map(|run| {
            (
                run,
                rest.split_off_mut(..run[run.len() - 1].solved.end - run[0].solved.start).unwrap_or_default(),
            )
        });
        job.for_each(tasks, |(run, out)| {
            for Stage { elimination, slot, solved, .. } in run {
                out[solved.start - run[0].solved.start..][..solved.len()]
                    .copy_from_slice(&work[slot.start + elimination.kept..slot.end]);
            }
        })?;
        let own = &mut solved[residual.len() - self.top.size()..];
        let stages = self.tops.iter().map(|&top| &self.stages[top]);
        let kept = stages.flat_map(|stage| &work[stage.slot.start..][..stage.elimination.kept]);
        self.top_places.iter().zip(kept).for_each(|(&place, &value)| own[place] = value);
        self.top.forward(own);
        Ok(solved)
    }

    /// T v
    pub fn backward(&self, job: &Job, vector: &[f64], work: &mut [f64]) -> Result<Vec<f64>> {
        let length = work.len();
        let mut top = vector[vector.len() - self.top.size()..].to_vec();
        self.top.backward(&mut top);
        work[length - top.len()..]
            .iter_mut()
            .zip(&self.top_places)
            .for_each(|(out, &place)| *out = top[place]);
        for round in self.rounds.iter().rev() {
            self.for_round(
                job,
                round,
                work,
                |Stage { elimination, inherited, solved, .. }, slot, [_, after]| {
                    slot[elimination.kept..].copy_from_slice(&vector[solved.clone()]);
                    if elimination.kept > 0 {
                        slot[..elimination.kept]
                            .copy_from_slice(&after[inherited + after.len() - length..][..elimination.kept]);
                    }
                    elimination.transforms[elimination.transforms.len() - 1].apply(self.matrix.isa, slot);
                },
            )?;
        }
        job.vector(vector.len(), |position| work[position])
    }
}
