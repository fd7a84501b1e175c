//! The machine's resources, as the caller grants them.

use std::sync::Arc;

use super::pool::Pool;
use super::simd::Isa;
use super::{Result, ensure};

const MAX_THREADS: usize = 1024;

/// A thread's stack and scratch, and the buffer that faer gives it on its first large product.
const BYTES_PER_THREAD: usize = 12 << 20;

/// Owns the worker threads and the memory limit. Clones share them.
#[derive(Clone)]
pub struct Context(Arc<Resources>);

struct Resources {
    /// One thread fewer than was asked for: the calling thread works too.
    pool: Pool,
    memory_limit: usize,
    isa: Isa,
}

impl Context {
    /// Zero `threads` means all cores. A `memory_limit` of zero bytes takes three quarters of the
    /// machine's memory. Results do not depend on the number of threads.
    pub fn new(threads: usize, memory_limit: usize) -> Result<Self> {
        ensure!(threads <= MAX_THREADS, Limit, "threads is {threads}, and the limit is {MAX_THREADS}");
        let threads = match threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            given => given,
        };
        let memory_limit = if memory_limit == 0 { machine_memory() / 4 * 3 } else { memory_limit };
        Ok(Self(Arc::new(Resources { pool: Pool::new(threads - 1), memory_limit, isa: Isa::chosen()? })))
    }

    pub(super) fn workers(&self) -> Option<&rayon::ThreadPool> {
        self.0.pool.get()
    }

    pub(super) fn threads(&self) -> usize {
        self.0.pool.size + 1
    }

    pub(crate) fn isa(&self) -> Isa {
        self.0.isa
    }

    /// Fails if `what` would take more than the limit, or more than the system will give.
    pub(crate) fn check_memory(&self, bytes: usize, what: &str) -> Result<()> {
        let megabytes = |bytes: usize| bytes as f64 / 1e6;
        let (needed, limit) = (megabytes(bytes), megabytes(self.0.memory_limit));
        ensure!(needed <= limit, Limit, "{what} needs {needed:.1} MB, and the memory limit is {limit:.1} MB");
        super::check_granted(bytes.saturating_add(self.threads() * BYTES_PER_THREAD), what)
    }
}

/// The machine's memory in bytes, or its container's if that is less. 16 GiB where neither is known.
fn machine_memory() -> usize {
    let number = |path: &str, word: usize| -> Option<usize> {
        std::fs::read_to_string(path).ok()?.split_whitespace().nth(word)?.parse().ok()
    };
    let total = number("/proc/meminfo", 1).unwrap_or(16 << 20).saturating_mul(1024);
    number("/sys/fs/cgroup/memory.max", 0).map_or(total, |container| container.min(total))
}
