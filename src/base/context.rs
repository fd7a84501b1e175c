//! The machine's resources, as the caller grants them.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use super::machine::usable_memory;
use super::pool::{Crew, Pool};
use super::simd::Isa;
use super::{Result, check_granted, ensure};

/// More than any one machine has cores. It catches an argument that was meant for something else.
const MAX_THREADS: usize = 1024;

/// A thread's stack and scratch, and the buffer that faer gives it on its first large product.
const BYTES_PER_THREAD: usize = 12 << 20;

/// Owns the worker threads and the memory limit. Clones share them, and the threads end with the last clone.
#[derive(Clone)]
pub struct Context(Arc<Resources>);

struct Resources {
    /// One thread fewer than was asked for: the calling thread works too.
    pool: Pool,
    memory_limit: usize,
    isa: Isa,
}

impl Context {
    /// Zero `threads` means all cores. A `memory_limit` of zero bytes takes three quarters of the machine's
    /// memory, or of what the process's control groups allow. Results do not depend on the number of threads.
    pub fn new(threads: usize, memory_limit: usize) -> Result<Self> {
        ensure!(threads <= MAX_THREADS, Limit, "threads is {threads}, and the limit is {MAX_THREADS}");
        // A host that names a number may count on those threads once it has made a call.
        let is_eager = threads > 0;
        let threads = match threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            given => given,
        };
        let memory_limit = if memory_limit == 0 { usable_memory() / 4 * 3 } else { memory_limit };
        Ok(Self(Arc::new(Resources {
            pool: Pool::new(threads - 1, is_eager),
            memory_limit,
            isa: Isa::chosen()?,
        })))
    }

    /// The context with all cores and the default memory limit that all callers in this process share. Its threads
    /// end when nothing holds it any more, and the next call makes it anew. So does the first call after a `fork`.
    pub fn shared() -> Result<Self> {
        static SHARED: Mutex<Weak<Resources>> = Mutex::new(Weak::new());
        let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(resources) = shared.upgrade().filter(|resources| !resources.pool.is_forked()) {
            return Ok(Self(resources));
        }
        let context = Self::new(0, 0)?;
        *shared = Arc::downgrade(&context.0);
        Ok(context)
    }

    /// Up to `wanted` workers, to help the calling thread.
    pub(super) fn hire(&self, wanted: usize) -> Option<Crew<'_>> {
        self.0.pool.hire(wanted)
    }

    pub(super) fn threads(&self) -> usize {
        self.0.pool.size + 1
    }

    pub(crate) fn isa(&self) -> Isa {
        self.0.isa
    }

    /// Fails if `what` would take more than the limit, or more than the system will give.
    pub(crate) fn check_memory(&self, bytes: usize, what: &str) -> Result<()> {
        let needed = bytes as f64 / 1e6;
        let limit = self.0.memory_limit as f64 / 1e6;
        ensure!(needed <= limit, Limit, "{what} needs {needed:.1} MB, and the memory limit is {limit:.1} MB");
        check_granted(bytes.saturating_add(self.threads() * BYTES_PER_THREAD), what)
    }
}
