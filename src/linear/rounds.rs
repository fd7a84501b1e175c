//! The order in which the hierarchical factorisation is built.
//!
//! The clusters of one height form a round, which has four phases. Each reads what the one before wrote for the
//! neighbours, and may overwrite what they read. The phases follow each other through the round as closely as that
//! allows, so their blocks stay in cache and reuse each other's memory.

use std::collections::HashMap;
use std::sync::Mutex;

use smallvec::SmallVec;

use super::dense::Dense;
use super::elimination::{Active, Elimination, EliminationScratch, Eliminator, Fineness, Hands};
use crate::base::{Job, Result, Small};
use crate::matrix::Matrix;

/// The most clusters in a task. A batch of such tasks then keeps its blocks in cache.
const GRAIN: usize = 16;

/// Dense factors of size n take the time of 0.14 n³ in a round's work. The later rounds mostly take a third of what
/// is feared.
const DENSE_WORK: f64 = 0.4;

/// What the rounds leave.
pub(super) struct Eliminated {
    /// By cluster, for the rounds that were run.
    pub eliminations: Vec<Elimination>,
    pub round_count: usize,
    /// The clusters that no round took up, the factors of all that they kept, and the place of each variable in those.
    pub tops: Vec<usize>,
    pub top: Dense,
    pub top_places: Vec<usize>,
}

/// Runs the `rounds`, which have the clusters of each height, for as long as that costs less than dense factors.
pub(super) fn eliminate(
    job: &Job,
    matrix: &Matrix,
    heights: &[usize],
    rounds: &[Vec<usize>],
    fineness: Fineness,
) -> Result<Eliminated> {
    let mut schedule = Schedule::new(job, Eliminator::new(matrix, heights, fineness));
    let mut round_count = 0;
    let mut kept = matrix.size();
    for round in rounds {
        schedule.find_neighbours(round)?;
        // It is to be feared that each later round costs as much as this one.
        let work =
            if round_count > 0 { schedule.work(round) * (rounds.len() - round_count) as f64 } else { 0.0 };
        if work > DENSE_WORK * (kept as f64).powi(3) {
            break;
        }
        schedule.run(round)?;
        let eliminations = round.iter().map(|&cluster| &schedule.eliminator.eliminations[cluster]);
        kept -= eliminations.map(|own| own.is_negative.len() - own.kept).sum::<usize>();
        round_count += 1;
    }
    let is_top =
        |cluster: &usize| *cluster == 0 || heights[matrix.tree.clusters[*cluster].parent] >= round_count;
    let tops: Vec<usize> = rounds[..round_count].iter().flatten().copied().filter(is_top).collect();
    let (top, top_places) = schedule.eliminator.factor_densely(job, &tops)?;
    Ok(Eliminated { eliminations: schedule.eliminator.eliminations, round_count, tops, top, top_places })
}

/// Takes each cluster through the four phases.
struct Schedule<'a> {
    job: &'a Job<'a>,
    eliminator: Eliminator<'a>,
    /// How many phases each cluster has been through.
    progress: Vec<usize>,
    /// The clusters that wait for each phase, and for their neighbours to finish the last.
    waiting: [Vec<usize>; 5],
    /// The clusters in a task, in this round.
    grain: usize,
    /// What finished tasks have left for the next ones.
    spare: Mutex<Vec<EliminationScratch>>,
}

impl<'a> Schedule<'a> {
    fn new(job: &'a Job<'a>, eliminator: Eliminator<'a>) -> Self {
        let progress = vec![0; eliminator.heights.len()];
        Self { job, eliminator, progress, waiting: Default::default(), grain: 1, spare: Mutex::default() }
    }

    /// About the multiplications of a round above the leaves: each cluster transforms its own block and its links.
    fn work(&self, round: &[usize]) -> f64 {
        let Eliminator { matrix, heights, neighbours, eliminations, .. } = &self.eliminator;
        let size = |cluster: usize| match matrix.tree.clusters[cluster].children() {
            Some(children) if heights[cluster] == heights[round[0]] => {
                children.iter().map(|&child| eliminations[child].kept as f64).sum()
            }
            _ => eliminations[cluster].kept as f64,
        };
        let work = |&cluster: &usize| {
            let others: f64 = neighbours[cluster].iter().map(|&other| size(other as usize)).sum();
            size(cluster).powi(2) * (2.0 * size(cluster) + others)
        };
        round.iter().map(work).sum()
    }

    fn run(&mut self, round: &[usize]) -> Result<()> {
        let (round, copies) = self.without_copies(round);
        self.grain = (round.len() / 128).clamp(1, GRAIN);
        for batch in round.chunks(self.grain * self.job.tasks_per_round()) {
            self.waiting[0].extend(batch);
            self.phase(0, Eliminator::start, |own, cluster, started| {
                (own.eliminations[cluster], own.active[cluster]) = started
            })?;
            self.phase(1, Eliminator::links, |own, cluster, links| own.active[cluster].links = links)?;
            self.phase(2, Eliminator::compress, |own, cluster, (elimination, moments, basis)| {
                let active = &mut own.active[cluster];
                (own.eliminations[cluster], active.moments, active.basis, active.factors) =
                    (elimination, moments, basis, Hands::new());
                for child in own.matrix.tree.clusters[cluster].children().into_iter().flatten() {
                    own.active[child] = Active::default();
                }
            })?;
            self.phase(3, Eliminator::kept_links, |own, cluster, links| own.active[cluster].links = links)?;
            for cluster in self.advance(4) {
                self.eliminator.active[cluster].basis = Small::default();
            }
        }
        for [copy, original] in copies {
            let Eliminator { eliminations, active, .. } = &mut self.eliminator;
            eliminations[copy] = eliminations[original].clone();
            active[copy].moments = active[original].moments.clone();
        }
        Ok(())
    }

    /// Leaves of one kind that have no neighbours are eliminated alike. Returns the clusters that have work to do,
    /// and each of the others with its original.
    fn without_copies(&self, round: &[usize]) -> (Vec<usize>, Vec<[usize; 2]>) {
        let Eliminator { matrix, heights, neighbours, .. } = &self.eliminator;
        let mut originals = HashMap::new();
        let mut work = Vec::with_capacity(round.len());
        let mut copies = Vec::new();
        for &cluster in round {
            let is_alone = heights[cluster] == 0 && neighbours[cluster].is_empty();
            let kind = is_alone.then(|| matrix.kind_of(cluster)).flatten();
            match kind.map_or(cluster, |kind| *originals.entry(kind).or_insert(cluster)) {
                original if original == cluster => work.push(cluster),
                original => copies.push([cluster, original]),
            }
        }
        (work, copies)
    }

    /// Within the round, nearness is made mutual.
    fn find_neighbours(&mut self, round: &[usize]) -> Result<()> {
        let matrix = self.eliminator.matrix;
        let heights = self.eliminator.heights;
        let separation = self.eliminator.fineness.separation;
        let tree = &self.eliminator.matrix.tree;
        let found = self.job.map(round.len(), 256, |index| {
            let cluster = round[index];
            let height = heights[round[index]];
            let mut found = SmallVec::<[usize; 4]>::new();
            let is_near = |other: usize| {
                other != cluster && !matrix.far_field.are_far(tree, [cluster, other], separation)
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
                if !self.eliminator.neighbours[own].contains(&(other as u32)) {
                    self.eliminator.neighbours[own].push(other as u32);
                }
            }
        }
        Ok(())
    }

    /// Takes the clusters that wait for a phase, and whose neighbours in the round have been through the one before.
    fn advance(&mut self, phase: usize) -> Vec<usize> {
        let Eliminator { heights, neighbours, .. } = &self.eliminator;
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
        work: impl Fn(&Eliminator<'a>, usize, &mut EliminationScratch) -> T + Sync,
        store: impl Fn(&mut Eliminator<'a>, usize, T),
    ) -> Result<()> {
        let ready = self.advance(phase);
        let eliminator = &self.eliminator;
        let spare = &self.spare;
        let results = self.job.map_ranges(ready.len(), self.grain, |range| {
            let mut scratch = spare.lock().ok().and_then(|mut spare| spare.pop()).unwrap_or_default();
            let results: Vec<T> =
                ready[range].iter().map(|&cluster| work(eliminator, cluster, &mut scratch)).collect();
            if let Ok(mut spare) = spare.lock() {
                spare.push(scratch);
            }
            results
        })?;
        for (&cluster, result) in ready.iter().zip(results.into_iter().flatten()) {
            store(&mut self.eliminator, cluster, result);
        }
        Ok(())
    }
}
