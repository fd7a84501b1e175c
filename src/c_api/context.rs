//! The handle of the threads and the memory limit.

use super::arguments::{create, free, index};
use super::status::igabem_status;
use crate::Context;

/// Owns the worker threads and the memory limit.
pub struct igabem_context(pub(super) Context);

/// Makes a context. Zero `threads` means all cores, and a zero limit three quarters of the machine's memory,
/// or of what the process's control groups allow. Results have the same bits on any number of threads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_context_new(
    threads: i32,
    memory_limit_bytes: i64,
    out: *mut *mut igabem_context,
) -> igabem_status {
    create(out, || {
        Context::new(index(threads, "threads")?, index(memory_limit_bytes, "memory_limit_bytes")?)
            .map(igabem_context)
    })
}

/// Frees a context. Its threads end when the last handle made from it is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_context_free(context: *mut igabem_context) {
    free(context);
}
