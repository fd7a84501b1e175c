//! Asking the system for memory before it is needed. A failed allocation would abort the host.

use super::{Error, Result, ensure};

/// What may be allocated between two checks, besides what they were for.
const SLACK: usize = 8 << 20;

/// Fails unless the system would give `what` so many bytes now, with some to spare. No page is touched.
pub(crate) fn check_granted(bytes: usize, what: &str) -> Result<()> {
    let needed = bytes.saturating_add(SLACK);
    let mut trial = Vec::<u8>::new();
    let granted = trial.try_reserve_exact(needed).is_ok();
    // An allocation that nothing uses may be optimised away.
    std::hint::black_box(&trial);
    ensure!(granted, Limit, "{what} needs {:.1} MB of memory, which the system refuses", needed as f64 / 1e6);
    Ok(())
}

/// The same for a curve or a list with so many points. A short one fits into the slack of an earlier check.
pub(crate) fn check_points(count: usize, bytes_each: usize, what: &str) -> Result<()> {
    if count < 64 { Ok(()) } else { check_granted(count.saturating_mul(bytes_each), what) }
}

/// A large array of zeros, or an error where `vec!` would abort.
pub(crate) fn zeroed<T: bytemuck::Zeroable>(count: usize) -> Result<Vec<T>> {
    bytemuck::allocation::try_zeroed_vec(count).map_err(|()| refused::<T>(count))
}

/// A copy of a large array, or an error where `to_vec` would abort.
pub(crate) fn copy_of<T: Clone>(items: &[T]) -> Result<Vec<T>> {
    let mut copy = Vec::new();
    copy.try_reserve_exact(items.len()).map_err(|_| refused::<T>(items.len()))?;
    copy.extend_from_slice(items);
    Ok(copy)
}

/// The error for an array of `count` items that could not be allocated.
pub(super) fn refused<T>(count: usize) -> Error {
    Error::Limit(format!("the system refuses {:.1} MB of memory", count as f64 * size_of::<T>() as f64 / 1e6))
}
