//! Worker threads that behave as guests: they start on first use and are joined on drop.

use std::sync::OnceLock;
use std::thread::{Builder, JoinHandle};

pub(super) struct Pool {
    pub size: usize,
    process: u32,
    workers: OnceLock<Option<Workers>>,
}

struct Workers {
    pool: rayon::ThreadPool,
    threads: Vec<JoinHandle<()>>,
}

impl Pool {
    pub fn new(size: usize) -> Self {
        Self { size, process: std::process::id(), workers: OnceLock::new() }
    }

    /// The workers, unless there are none, the system refuses them, or a `fork` has left them behind.
    pub fn get(&self) -> Option<&rayon::ThreadPool> {
        if self.size == 0 || self.forked() {
            return None;
        }
        self.workers.get_or_init(|| Workers::start(self.size)).as_ref().map(|workers| &workers.pool)
    }

    fn forked(&self) -> bool {
        self.process != std::process::id()
    }
}

impl Workers {
    fn start(count: usize) -> Option<Self> {
        let mut threads = Vec::new();
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(count)
            .spawn_handler(|worker| {
                threads.push(Builder::new().name("igabem".into()).spawn(|| worker.run())?);
                Ok(())
            })
            .build();
        let Ok(pool) = pool else {
            // Rayon has told those that did start to end.
            threads.into_iter().for_each(|thread| drop(thread.join()));
            return None;
        };
        Some(Self { pool, threads })
    }
}

impl Drop for Pool {
    /// Waits for the workers, since the host may unload the code that they run next.
    fn drop(&mut self) {
        let Some(Some(workers)) = self.workers.take() else { return };
        if self.forked() {
            // The threads do not exist in this process, and their locks may be held for ever.
            std::mem::forget(workers);
            return;
        }
        drop(workers.pool);
        for thread in workers.threads {
            // A worker's panic has already reached the call that caused it.
            let _ = thread.join();
        }
    }
}
