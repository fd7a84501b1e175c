//! What every layer needs: errors, points, vector arithmetic, threads and memory.

mod aligned;
mod context;
mod error;
pub(crate) mod float_state;
mod forest;
mod job;
mod machine;
mod memory;
mod plane;
mod pool;
mod signals;
pub(crate) mod simd;
mod small;

pub(crate) use aligned::Aligned;
pub use context::Context;
pub use error::{Error, Result};
pub(crate) use error::{cached, ensure, fail};
pub(crate) use forest::Forest;
pub(crate) use job::Job;
pub(crate) use memory::{check_granted, check_points, copy_of, zeroed};
pub(crate) use plane::{Anchored, Bounds, Complex, Place, cross, dot, two_sum};
pub(crate) use pool::WORKER_NAME;
pub(crate) use small::{Padded, Skip, Small, add_times, add_transposed_times, padded, unrolled};
