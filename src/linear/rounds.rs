//! The order in which the hierarchical factorisation is built.
//!
//! The clusters of one height form a round, which has four phases. Each reads what the one before wrote for the
//! neighbours, and may overwrite what they read. The phases follow each other through the round as closely as that
//! allows, so their blocks stay in cache and reuse each other's memory.

use std::sync::Mutex;

use smallvec::SmallVec;

use super::elimination::{Active, Builder, SEPARATION, Scratch, Sides, Step};
use crate::base::{Job, Result, Small};
use crate::operator::Matrix;

/// The most clusters in a task.
const GRAIN: usize = 16;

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
        true => Schedule::new(job, Builder::<2>::new(matrix, heights, tolerance)).run(rounds),
        false => Schedule::new(job, Builder::<4>::new(matrix, heights, tolerance)).run(rounds),
    }
}

struct Schedule<'a, const BLOCKS: usize> {
    job: &'a Job<'a>,
    builder: Builder<'a, BLOCKS>,
    /// How many phases each cluster has been through.
    progress: Vec<usize>,
    /// The clusters that wait for each phase, and for their neighbours to finish the last.
    waiting: [Vec<usize>; 5],
    grain: usize,
    /// What finished tasks have left for the next ones.
    spare: Mutex<Vec<Scratch<BLOCKS>>>,
}

impl<'a, const BLOCKS: usize> Schedule<'a, BLOCKS> {
    fn new(job: &'a Job<'a>, builder: Builder<'a, BLOCKS>) -> Self {
        let progress = vec![0; builder.heights.len()];
        Self { job, builder, progress, waiting: Default::default(), grain: 1, spare: Mutex::default() }
    }

    fn run(mut self, rounds: &[Vec<usize>]) -> Result<Vec<Step>> {
        for round in rounds {
            self.find_neighbours(round)?;
            self.grain = (round.len() / 128).clamp(1, GRAIN);
            for batch in round.chunks(self.grain * self.job.tasks_per_round()) {
                self.waiting[0].extend(batch);
                self.phase(0, Builder::start, |own, cluster, started| {
                    (own.steps[cluster], own.active[cluster]) = started
                })?;
                self.phase(1, Builder::links, |own, cluster, links| own.active[cluster].links = links)?;
                self.phase(2, Builder::compress, |own, cluster, (step, moments, basis)| {
                    let active = &mut own.active[cluster];
                    (own.steps[cluster], active.moments, active.basis, active.factors) =
                        (step, moments, basis, Sides::new());
                    for child in own.matrix.tree.clusters[cluster].children().into_iter().flatten() {
                        own.active[child] = Active::default();
                    }
                })?;
                self.phase(3, Builder::kept_links, |own, cluster, links| own.active[cluster].links = links)?;
                for cluster in self.advance(4) {
                    self.builder.active[cluster].basis = Small::default();
                }
            }
        }
        Ok(self.builder.steps)
    }

    /// Within the round, nearness is made mutual.
    fn find_neighbours(&mut self, round: &[usize]) -> Result<()> {
        let (matrix, heights, tree) = (self.builder.matrix, self.builder.heights, &self.builder.matrix.tree);
        let found = self.job.map(round.len(), 256, |index| {
            let (cluster, height, mut found) =
                (round[index], heights[round[index]], SmallVec::<[usize; 4]>::new());
            let is_near = |other: usize| {
                other != cluster && !tree.disc(cluster).is_far_from(tree.disc(other), SEPARATION)
            };
            if height == 0 {
                found.extend(matrix.near_leaves(cluster).filter(|&other| is_near(other)));
                return found;
            }
            tree.descend(|other| {
                let near = is_near(other);
                found.extend((near && heights[other] <= height).then_some(other));
                near && heights[other] > height
            });
            found
        })?;
        for (&cluster, found) in round.iter().zip(found) {
            let pairs = found.into_iter().flat_map(|other| [(cluster, other), (other, cluster)]);
            for (own, other) in pairs.filter(|&(own, _)| heights[own] == heights[cluster]) {
                if !self.builder.neighbours[own].contains(&(other as u32)) {
                    self.builder.neighbours[own].push(other as u32);
                }
            }
        }
        Ok(())
    }

    /// Takes the clusters that wait for a phase, and whose neighbours in the round have been through the one before.
    fn advance(&mut self, phase: usize) -> Vec<usize> {
        let Builder { heights, neighbours, .. } = &self.builder;
        let is_ready = |cluster: &mut usize| {
            let is_behind =
                |other: usize| heights[other] == heights[*cluster] && self.progress[other] < phase;
            !neighbours[*cluster].iter().any(|&other| is_behind(other as usize))
        };
        let ready: Vec<usize> = self.waiting[phase].extract_if(.., is_ready).collect();
        ready.iter().for_each(|&cluster| self.progress[cluster] += 1);
        if let Some(next) = self.waiting.get_mut(phase + 1) {
            next.extend(&ready);
        }
        ready
    }

    /// Runs a phase on the clusters that are ready for it. No phase reads from another cluster what it writes.
    fn phase<T: Send>(
        &mut self,
        phase: usize,
        work: impl Fn(&Builder<'a, BLOCKS>, usize, &mut Scratch<BLOCKS>) -> T + Sync,
        store: impl Fn(&mut Builder<'a, BLOCKS>, usize, T),
    ) -> Result<()> {
        let (ready, builder, spare) = (self.advance(phase), &self.builder, &self.spare);
        let results = self.job.map_ranges(ready.len(), self.grain, |range| {
            let mut scratch = spare.lock().ok().and_then(|mut spare| spare.pop()).unwrap_or_default();
            let results: Vec<T> =
                ready[range].iter().map(|&cluster| work(builder, cluster, &mut scratch)).collect();
            if let Ok(mut spare) = spare.lock() {
                spare.push(scratch);
            }
            results
        })?;
        for (&cluster, result) in ready.iter().zip(results.into_iter().flatten()) {
            store(&mut self.builder, cluster, result);
        }
        Ok(())
    }
}
