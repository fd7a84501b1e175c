//! One call's use of the context: parallel loops, and the chance to cancel them.
//!
//! Results have the same bits on any number of threads because none depends on how tasks are batched, each
//! task writes only its own output, and sums over tasks are taken afterwards, in order.

use std::cell::Cell;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::memory::{refused, zeroed};
use super::simd::Isa;
use super::{Context, Result, ensure};

/// Is told the current stage and the fraction of it that is done, and says whether to go on.
pub(crate) type Watcher<'a> = &'a dyn Fn(&'static str, f64) -> bool;

type Chore<'a> = &'a mut dyn FnMut() -> Result<()>;
type OnRange<'a, T> = &'a (dyn Fn(Range<usize>) -> T + Sync);

/// Short enough that cancelling feels immediate, and long enough that a slow watcher costs little.
const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// The doubles that one task writes: 256 KiB, so that taking the task costs little beside its page faults.
const VECTOR_GRAIN: usize = 1 << 15;

/// One call of the library, as the loops within it see it. It stays on the calling thread.
pub(crate) struct Job<'a> {
    pub context: &'a Context,
    watcher: Option<Watcher<'a>>,
    stage: Cell<&'static str>,
    last_poll: Cell<Instant>,
}

impl<'a> Job<'a> {
    /// A job that nobody can cancel.
    pub fn new(context: &'a Context) -> Self {
        Self { context, watcher: None, stage: Cell::new(""), last_poll: Cell::new(Instant::now()) }
    }

    /// A job that its loops report to `watcher`, which may cancel it.
    pub fn watched(context: &'a Context, watcher: Watcher<'a>) -> Self {
        Self { watcher: Some(watcher), ..Self::new(context) }
    }

    /// The instruction set for the kernels.
    pub fn isa(&self) -> Isa {
        self.context.isa()
    }

    /// Enough tasks that threads rarely wait for each other at the end of a round.
    pub fn tasks_per_round(&self) -> usize {
        16 * self.context.threads()
    }

    /// Names the work that follows, for the watcher.
    pub fn begin(&self, stage: &'static str) {
        self.stage.set(stage);
    }

    /// Reports to the watcher, if a report is due.
    pub fn poll(&self, fraction: f64) -> Result<()> {
        let Some(watcher) = self.watcher else { return Ok(()) };
        if self.last_poll.get().elapsed() >= POLL_INTERVAL {
            let stage = self.stage.get();
            ensure!(watcher(stage, fraction), Cancelled, "the monitor cancelled the call during {stage}");
            self.last_poll.set(Instant::now());
        }
        Ok(())
    }

    /// Runs `work` on every task. The calling thread takes part, and it alone runs the watcher.
    pub fn for_each<I>(&self, tasks: I, work: impl Fn(I::Item) + Sync) -> Result<()>
    where
        I: ExactSizeIterator + Send,
    {
        self.for_each_after(&mut || Ok(()), tasks, work)
    }

    /// The same, where the calling thread has a `chore` to do before it joins the others.
    fn for_each_after<I>(&self, chore: Chore, tasks: I, work: impl Fn(I::Item) + Sync) -> Result<()>
    where
        I: ExactSizeIterator + Send,
    {
        let total = tasks.len();
        let queue = Mutex::new(tasks.enumerate());
        self.share(chore, total, &|| {
            let (index, task) = queue.lock().ok()?.next()?;
            work(task);
            Some(index)
        })
    }

    /// Has all threads call `run_next`, which does one task and returns its index, until none is left or the job fails.
    /// It is not generic, since hundreds of loops would each compile their own.
    fn share(&self, chore: Chore, total: usize, run_next: &(dyn Fn() -> Option<usize> + Sync)) -> Result<()> {
        let has_failed = AtomicBool::new(false);
        let mut lead = || {
            let mut indices = std::iter::from_fn(run_next);
            chore()
                .and_then(|()| indices.try_for_each(|index| self.poll(index as f64 / total as f64)))
                .inspect_err(|_| has_failed.store(true, Relaxed))
        };
        let help = || std::iter::from_fn(run_next).take_while(|_| !has_failed.load(Relaxed)).for_each(drop);
        match self.context.hire(total.saturating_sub(1)) {
            Some(crew) => crew.run(help, lead),
            None => lead(),
        }
    }

    /// Runs `work` on runs of `grain` items, giving it the index of each run's first.
    pub fn for_chunks<T: Send>(
        &self,
        items: &mut [T],
        grain: usize,
        work: impl Fn(usize, &mut [T]) + Sync,
    ) -> Result<()> {
        self.for_each(items.chunks_mut(grain).enumerate(), |(index, chunk)| work(index * grain, chunk))
    }

    /// The results of `work` on consecutive ranges of `grain` indices below `count`.
    pub fn map_ranges<T: Send>(
        &self,
        count: usize,
        grain: usize,
        work: impl Fn(Range<usize>) -> T + Sync,
    ) -> Result<Vec<T>> {
        self.map_after(&mut || Ok(()), 0..count, grain, &work)
    }

    /// The same for the indices in `all`, where the calling thread first does a `chore`.
    fn map_after<T: Send>(
        &self,
        chore: Chore,
        all: Range<usize>,
        grain: usize,
        work: OnRange<T>,
    ) -> Result<Vec<T>> {
        let mut results: Vec<Option<T>> = all.clone().step_by(grain).map(|_| None).collect();
        self.for_each_after(chore, all.clone().step_by(grain).zip(&mut results), |(first, result)| {
            *result = Some(work(first..all.end.min(first + grain)));
        })?;
        Ok(results.into_iter().flatten().collect())
    }

    /// Hands the same results to `take`, in order, on the calling thread. They are made in rounds, so that they reuse
    /// their memory and are still in cache. The other threads start on a round while the last one is taken.
    pub fn stream<T: Send>(
        &self,
        count: usize,
        grain: usize,
        work: impl Fn(Range<usize>) -> T + Sync,
        mut take: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let round = grain * self.tasks_per_round();
        let mut parts = Vec::new();
        for first in (0..count).step_by(round) {
            let mut take_earlier = || parts.drain(..).try_for_each(&mut take);
            parts = self.map_after(&mut take_earlier, first..count.min(first + round), grain, &work)?;
        }
        parts.into_iter().try_for_each(take)
    }

    /// The same, where each range yields a run of results, and the runs are joined.
    pub fn flat_map<T: Send>(
        &self,
        count: usize,
        grain: usize,
        work: impl Fn(Range<usize>) -> Vec<T> + Sync,
    ) -> Result<Vec<T>> {
        self.join(count, grain, &work)
    }

    fn join<T: Send>(&self, count: usize, grain: usize, work: OnRange<Vec<T>>) -> Result<Vec<T>> {
        let mut results = Vec::new();
        results.try_reserve_exact(count).map_err(|_| refused::<T>(count))?;
        self.stream(count, grain, work, |mut part| {
            results.try_reserve(part.len()).map_err(|_| refused::<T>(2 * results.len()))?;
            results.append(&mut part);
            Ok(())
        })?;
        Ok(results)
    }

    /// A vector with the given entries. The threads share its writing, whose cost is mostly that of its fresh pages.
    pub fn vector(&self, length: usize, entry: impl Fn(usize) -> f64 + Sync) -> Result<Vec<f64>> {
        let mut vector = zeroed(length)?;
        self.for_chunks(&mut vector, VECTOR_GRAIN, |first, chunk| {
            (first..).zip(chunk).for_each(|(index, out)| *out = entry(index))
        })?;
        Ok(vector)
    }

    /// The results of `work` on each index below `count`, computed `grain` to a task.
    pub fn map<T: Send>(
        &self,
        count: usize,
        grain: usize,
        work: impl Fn(usize) -> T + Sync,
    ) -> Result<Vec<T>> {
        self.flat_map(count, grain, |range| range.map(&work).collect())
    }
}
