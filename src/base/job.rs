//! One call's use of the context: parallel loops, and the chance to cancel them.
//!
//! Results have the same bits on any number of threads because tasks are cut by the data alone, each
//! task writes only its own output, and sums over tasks are taken afterwards, in order.

use std::cell::Cell;
use std::ops::Range;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::memory::refused;
use super::simd::Isa;
use super::{Context, Result, ensure};

/// Is told the current stage and the fraction of it that is done, and says whether to go on.
pub(crate) type Watcher<'a> = &'a dyn Fn(&'static str, f64) -> bool;

const POLL_INTERVAL: Duration = Duration::from_millis(100);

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

    pub fn watched(context: &'a Context, watcher: Watcher<'a>) -> Self {
        Self { watcher: Some(watcher), ..Self::new(context) }
    }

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
        let total = tasks.len();
        let queue = Mutex::new(Some(tasks.enumerate()));
        let next = || queue.lock().ok()?.as_mut()?.next();
        let lead = || {
            while let Some((index, task)) = next() {
                work(task);
                if let Err(cancelled) = self.poll(index as f64 / total as f64) {
                    queue.lock().map(|mut queue| queue.take()).ok();
                    return Err(cancelled);
                }
            }
            Ok(())
        };
        let Some(pool) = (total > 1).then(|| self.context.workers()).flatten() else { return lead() };
        pool.in_place_scope(|scope| {
            for _ in 0..pool.current_num_threads().min(total - 1) {
                scope.spawn(|_| std::iter::from_fn(next).for_each(|(_, task)| work(task)));
            }
            lead()
        })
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
        let mut results: Vec<Option<T>> = (0..count.div_ceil(grain)).map(|_| None).collect();
        self.for_each(results.iter_mut().enumerate(), |(index, result)| {
            *result = Some(work(index * grain..count.min((index + 1) * grain)));
        })?;
        Ok(results.into_iter().flatten().collect())
    }

    /// Hands the same results to `take`, in order. They are made in rounds, so that they reuse their memory
    /// and are still in cache.
    pub fn stream<T: Send>(
        &self,
        count: usize,
        grain: usize,
        work: impl Fn(Range<usize>) -> T + Sync,
        mut take: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let round = grain * self.tasks_per_round();
        for first in (0..count).step_by(round) {
            let parts = self.map_ranges(round.min(count - first), grain, |range| {
                work(first + range.start..first + range.end)
            })?;
            parts.into_iter().try_for_each(&mut take)?;
        }
        Ok(())
    }

    /// The same, where each range yields a run of results, and the runs are joined.
    pub fn flat_map<T: Send>(
        &self,
        count: usize,
        grain: usize,
        work: impl Fn(Range<usize>) -> Vec<T> + Sync,
    ) -> Result<Vec<T>> {
        let mut results = Vec::new();
        results.try_reserve_exact(count).map_err(|_| refused::<T>(count))?;
        self.stream(count, grain, work, |mut part| {
            results.try_reserve(part.len()).map_err(|_| refused::<T>(2 * results.len()))?;
            results.append(&mut part);
            Ok(())
        })?;
        Ok(results)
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
