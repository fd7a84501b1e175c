//! Worker threads that behave as guests: they start on first use, take no signals, and are joined on drop.
//!
//! Calls on several of the host's threads may share a pool. Each parallel loop hires the workers that are idle when
//! it starts, so a short call never waits behind a long one.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread::{Builder, JoinHandle, yield_now};

use super::{float_state, signals};

/// The name of every worker thread.
pub(crate) const WORKER_NAME: &str = "igabem";

/// The calling thread yields so often, for about 0.2 ms, before it sleeps until its helpers are done. Waking takes as long as a
/// short loop.
const PATIENCE: usize = 500;

pub(super) struct Pool {
    pub size: usize,
    /// Whether any loop starts the workers, and not only one that has work for them.
    is_eager: bool,
    /// The process that made the pool, and has its threads.
    process: u32,
    /// `None` if the system refused the threads.
    workers: OnceLock<Option<Workers>>,
}

struct Workers {
    pool: rayon::ThreadPool,
    threads: Vec<JoinHandle<()>>,
    /// How many belong to no crew. It guards no data, so its ordering is relaxed.
    idle: AtomicUsize,
}

/// Some workers that one loop has to itself, until it drops them.
pub(super) struct Crew<'a> {
    workers: &'a Workers,
    size: usize,
}

impl Pool {
    pub fn new(size: usize, is_eager: bool) -> Self {
        Self { size, is_eager, process: std::process::id(), workers: OnceLock::new() }
    }

    /// Up to `wanted` workers, unless none is idle, the system refuses them, or a `fork` has left them behind.
    pub fn hire(&self, wanted: usize) -> Option<Crew<'_>> {
        if wanted == 0 && (!self.is_eager || self.workers.get().is_some())
            || self.size == 0
            || self.is_forked()
        {
            return None;
        }
        let workers = self.workers.get_or_init(|| Workers::start(self.size)).as_ref()?;
        let take = |idle: usize| (idle > 0).then(|| idle.saturating_sub(wanted));
        let were_idle = workers.idle.fetch_update(Relaxed, Relaxed, take).ok()?;
        Some(Crew { workers, size: were_idle.min(wanted) })
    }

    /// Whether this process is a copy of the one that made the pool.
    pub fn is_forked(&self) -> bool {
        self.process != std::process::id()
    }
}

impl Workers {
    fn start(count: usize) -> Option<Self> {
        let mut threads = Vec::new();
        let builder = rayon::ThreadPoolBuilder::new().num_threads(count).spawn_handler(|worker| {
            threads.push(Builder::new().name(WORKER_NAME.into()).spawn(|| {
                float_state::set(float_state::DEFAULT);
                worker.run()
            })?);
            Ok(())
        });
        let Ok(pool) = signals::blocked_during(|| builder.build()) else {
            // Rayon has told those that did start to end.
            join(threads);
            return None;
        };
        Some(Self { pool, threads, idle: AtomicUsize::new(count) })
    }
}

impl Crew<'_> {
    /// Runs `help` on each worker and `lead` on the calling thread, and waits for them all.
    pub fn run<T>(self, help: impl Fn() + Sync, lead: impl FnOnce() -> T) -> T {
        let finished = AtomicUsize::new(0);
        self.workers.pool.in_place_scope(|scope| {
            for _ in 0..self.size {
                scope.spawn(|_| {
                    help();
                    finished.fetch_add(1, Relaxed);
                });
            }
            let result = lead();
            (0..PATIENCE).take_while(|_| finished.load(Relaxed) < self.size).for_each(|_| yield_now());
            result
        })
    }
}

impl Drop for Crew<'_> {
    fn drop(&mut self) {
        self.workers.idle.fetch_add(self.size, Relaxed);
    }
}

impl Drop for Pool {
    /// Waits for the workers, since the host may unload the code that they run next.
    fn drop(&mut self) {
        let Some(Some(workers)) = self.workers.take() else { return };
        if self.is_forked() {
            // The threads do not exist in this process, and their locks may be held for ever.
            std::mem::forget(workers);
            return;
        }
        drop(workers.pool);
        join(workers.threads);
    }
}

/// On Windows they end by themselves. A plug-in may free its handles while it is unloaded, and no thread can end until that is over.
fn join(threads: Vec<JoinHandle<()>>) {
    for thread in threads.into_iter().filter(|_| cfg!(not(windows))) {
        // A worker's panic has already reached the call that caused it.
        let _ = thread.join();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loop_gets_only_the_workers_that_no_other_has() {
        let pool = Pool::new(3, false);
        let helpers = |crew: Crew| {
            let count = AtomicUsize::new(0);
            crew.run(|| _ = count.fetch_add(1, Relaxed), || ());
            count.into_inner()
        };
        let first = pool.hire(2).unwrap();
        let second = pool.hire(2).unwrap();
        assert!(pool.hire(1).is_none());
        assert_eq!([first, second].map(helpers), [2, 1]);
        assert_eq!(pool.hire(9).map(helpers), Some(3));
    }
}
