//! The handle of error indicators, and marking by them.

use super::arguments::{create, fill, free, handle, set};
use super::guard::guard;
use super::marking::igabem_marking;
use super::options::estimator_from;
use super::solution::igabem_solution;
use super::status::igabem_status;
use crate::Indicators;

/// An error indicator for each node of a space.
pub struct igabem_indicators(Indicators);

/// Estimates a solution's error in the energy norm, with an `IGABEM_ESTIMATOR_`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_estimate(
    solution: *const igabem_solution,
    estimator: i32,
    out: *mut *mut igabem_indicators,
) -> igabem_status {
    create(out, || {
        handle(solution, "solution")?.0.estimate(estimator_from(estimator)?).map(igabem_indicators)
    })
}

/// Frees indicators.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_indicators_free(indicators: *mut igabem_indicators) {
    free(indicators);
}

/// The estimate: the root of the sum of the indicators' squares.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_indicators_total(
    indicators: *const igabem_indicators,
    total: *mut f64,
) -> igabem_status {
    guard(|| set(total, handle(indicators, "indicators")?.0.total(), "total"))
}

/// Each node's indicator, not squared.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_indicators_values(
    indicators: *const igabem_indicators,
    capacity: i64,
    per_node: *mut f64,
) -> igabem_status {
    guard(|| fill(per_node, capacity, handle(indicators, "indicators")?.0.values(), "per_node"))
}

/// Marks a smallest set of nodes whose squared indicators sum to at least `theta` times the squared total.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_mark(
    indicators: *const igabem_indicators,
    theta: f64,
    out: *mut *mut igabem_marking,
) -> igabem_status {
    create(out, || handle(indicators, "indicators")?.0.mark(theta).map(igabem_marking))
}
