//! Data callbacks: a C function and its user's pointer, as a [`Datum`].

use std::ffi::c_void;

use super::guard::as_host;
use crate::{Datum, Points, VectorDatum};

/// A batch of boundary points, at which a data callback is asked for its values. Fields may be added at the end.
#[repr(C)]
pub struct igabem_points {
    /// The number of points.
    pub count: i64,
    /// Their coordinates: anchor + offset, rounded.
    pub xy: *const f64,
    /// The unit normals: out of the domain, or to the right of an open curve.
    pub normal: *const f64,
    /// The nearer end of each point's span.
    pub anchor: *const f64,
    /// The step from the anchor, which keeps its digits next to a corner.
    pub offset: *const f64,
    /// The curves' own parameters.
    pub parameter: *const f64,
    /// The curves' numbers.
    pub curve: *const i64,
}

/// Writes one value for each point, or for a vector its x and y, and returns 0; any other result ends the call.
pub type igabem_function =
    Option<unsafe extern "C" fn(user: *mut c_void, at: *const igabem_points, values: *mut f64) -> i32>;

/// The caller's pointer, which the library only hands back.
#[derive(Clone, Copy)]
pub(super) struct User(pub *mut c_void);

// SAFETY: the pointer is never followed here, and callbacks run only on the thread that made the call.
unsafe impl Send for User {}
// SAFETY: as for `Send`.
unsafe impl Sync for User {}

impl User {
    /// A closure that calls this captures the whole `User`, and not just the pointer, which is not `Send`.
    pub fn pointer(self) -> *mut c_void {
        self.0
    }
}

/// The datum that calls `function`, unless that is null.
///
/// # Safety
/// The callback must be sound to call with `user` for as long as the datum lives.
pub(super) unsafe fn datum(function: igabem_function, user: *mut c_void) -> Option<Datum> {
    let user = User(user);
    function.map(|_| Datum::batched(move |points, values| call(function, user.pointer(), points, values)))
}

/// A constant plus a function, which may be null.
///
/// # Safety
/// As for [`datum`].
pub(super) unsafe fn sum(constant: f64, function: igabem_function, user: *mut c_void) -> Datum {
    datum(function, user).unwrap_or_default().plus(constant)
}

/// The same for vectors.
///
/// # Safety
/// As for [`datum`].
pub(super) unsafe fn vector_sum(
    constant: [f64; 2],
    function: igabem_function,
    user: *mut c_void,
) -> VectorDatum {
    let user = User(user);
    let own = function.map(|_| {
        VectorDatum::batched(move |points, values| {
            call(function, user.pointer(), points, values.as_flattened_mut())
        })
    });
    own.unwrap_or_default().plus(constant)
}

/// Has a callback fill in the `values` at some points.
///
/// # Safety
/// The callback must be sound to call with `user`, and write no more values than there are.
pub(super) unsafe fn call(
    function: igabem_function,
    user: *mut c_void,
    points: &Points,
    values: &mut [f64],
) -> Result<(), String> {
    let curves: Vec<i64> = points.curve.iter().map(|&curve| curve as i64).collect();
    let at = igabem_points {
        count: curves.len() as i64,
        xy: points.xy.as_ptr().cast(),
        normal: points.normal.as_ptr().cast(),
        anchor: points.anchor.as_ptr().cast(),
        offset: points.offset.as_ptr().cast(),
        parameter: points.parameter.as_ptr(),
        curve: curves.as_ptr(),
    };
    match as_host(&mut || function.map_or(0, |function| function(user, &at, values.as_mut_ptr()))) {
        0 => Ok(()),
        code => Err(format!("it returned {code}")),
    }
}
