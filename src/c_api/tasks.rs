//! The calls that run the adaptive loop. Each works on copies of its arguments, since a callback may free the handles.

use super::arguments::{array, handle, index, null, offer_all, set};
use super::geometry::igabem_geometry;
use super::guard::guard;
use super::options::{igabem_options, snapshot};
use super::problem::{igabem_problem, side_from};
use super::solution::igabem_solution;
use super::space::igabem_space;
use super::status::igabem_status;
use crate::{Error, Result, Shortfall, adapt, capacitance_matrix, logarithmic_capacity};

/// Hands over the answer, or the best one so far, and returns the status that goes with it.
pub(super) fn deliver<T>(outcome: Result<T, Shortfall<T>>, hand_over: impl FnOnce(T)) -> Result<()> {
    let (best, status) = match outcome {
        Ok(answer) => (Some(answer), Ok(())),
        Err(Shortfall { error, best }) => (best, Err(error)),
    };
    best.map(hand_over);
    status
}

/// Solves, estimates and refines until the estimate is at most the tolerance times the solution's size.
///
/// From a given space this is the paper's algorithm. With a NULL space the library chooses the degree, the
/// first mesh and the path, to arrive soonest. Two failures still return the best solution so far, if there is
/// one: `IGABEM_ERROR_TOLERANCE` and `IGABEM_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_adapt(
    problem: *const igabem_problem,
    space: *const igabem_space,
    options: *const igabem_options,
    out: *mut *mut igabem_solution,
) -> igabem_status {
    guard(|| {
        set(out, std::ptr::null_mut(), "out")?;
        let problem = handle(problem, "problem")?.0.clone();
        let space = space.as_ref().map(|space| space.0.clone());
        deliver(adapt(&problem, space.as_ref(), &snapshot(options)), |solution| {
            out.write(Box::into_raw(Box::new(igabem_solution(solution))))
        })
    })
}

/// The logarithmic capacity of all the curves together, to the relative tolerance. Where `igabem_adapt` would
/// return its best, so does this; on any other failure the capacity is NaN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_logarithmic_capacity(
    geometry: *const igabem_geometry,
    options: *const igabem_options,
    capacity: *mut f64,
) -> igabem_status {
    guard(|| {
        set(capacity, f64::NAN, "capacity")?;
        let geometry = handle(geometry, "geometry")?.0.clone();
        deliver(logarithmic_capacity(&geometry, &snapshot(options)), |value| capacity.write(value))
    })
}

/// The capacitance matrix for permittivity 1, in Maxwell's convention: entry (i, j) is the charge on conductor
/// i when conductor j is at 1 and the others at 0.
///
/// `conductor` has for each curve its conductor from 0, or -1 if it is insulated. The error of entry (i, j) is
/// at most the tolerance times sqrt(C_ii C_jj). Conductors that touch have infinite entries. Where
/// `igabem_adapt` would return its best, so does this; where it has none, the entries are NaN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_capacitance_matrix(
    geometry: *const igabem_geometry,
    side: i32,
    curve_count: i64,
    conductor: *const i64,
    options: *const igabem_options,
    conductor_count: i64,
    matrix: *mut f64,
) -> igabem_status {
    guard(|| {
        let geometry = handle(geometry, "geometry")?.0.clone();
        let find = |conductors: &[_], count| {
            capacitance_matrix(&geometry, side_from(side)?, conductors, count, &snapshot(options))
        };
        deliver_matrix(array(conductor, curve_count, "conductor")?, conductor_count, matrix, find)
    })
}

/// As `igabem_capacitance_matrix`, with the problem's materials. Curves marked -1 keep their kind of condition, with zero
/// data, and there are no sources. Where conductors overlap, the one with the higher number has the edge.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_capacitance_matrix(
    problem: *const igabem_problem,
    curve_count: i64,
    conductor: *const i64,
    options: *const igabem_options,
    conductor_count: i64,
    matrix: *mut f64,
) -> igabem_status {
    guard(|| {
        let problem = handle(problem, "problem")?.0.clone();
        let find =
            |conductors: &[_], count| problem.capacitance_matrix(conductors, count, &snapshot(options));
        deliver_matrix(array(conductor, curve_count, "conductor")?, conductor_count, matrix, find)
    })
}

pub(super) fn conductors_from(conductor: &[i64]) -> Result<Vec<Option<usize>>> {
    let entry =
        |&entry: &i64| (entry != -1).then(|| index(entry, "an entry of conductor other than -1")).transpose();
    conductor.iter().map(entry).collect()
}

unsafe fn deliver_matrix(
    conductor: &[i64],
    conductor_count: i64,
    matrix: *mut f64,
    find: impl FnOnce(&[Option<usize>], usize) -> Result<Vec<f64>, Shortfall<Vec<f64>>>,
) -> Result<()> {
    let count = index(conductor_count, "conductor_count")?;
    let conductors = conductors_from(conductor)?;
    if matrix.is_null() {
        return Err(null("matrix"));
    }
    let outcome = find(&conductors, count);
    if matches!(&outcome, Err(Shortfall { error: Error::Tolerance(_) | Error::Cancelled(_), best: None })) {
        offer_all(matrix, std::iter::repeat_n(f64::NAN, count * count));
    }
    deliver(outcome, |entries| offer_all(matrix, entries))
}
