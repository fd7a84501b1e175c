//! Status codes, and the text of each thread's last error.

use std::cell::Cell;
use std::ffi::c_char;

use crate::Error;

/// What a call returns: `IGABEM_OK`, or one of the errors.
pub type igabem_status = i32;

/// Success.
pub const IGABEM_OK: igabem_status = 0;
/// An argument is null, out of range, or does not belong with the others.
pub const IGABEM_ERROR_ARGUMENT: igabem_status = 1;
/// The curves do not form a boundary.
pub const IGABEM_ERROR_GEOMETRY: igabem_status = 2;
/// The problem is ill-posed: a missing condition, unbalanced flux, capacity 1.
pub const IGABEM_ERROR_PROBLEM: igabem_status = 3;
/// A data callback failed, or gave a value that is not finite.
pub const IGABEM_ERROR_CALLBACK: igabem_status = 4;
/// The work would pass a limit on size, depth or memory.
pub const IGABEM_ERROR_LIMIT: igabem_status = 5;
/// A file cannot be read or written.
pub const IGABEM_ERROR_FILE: igabem_status = 6;
/// The monitor asked to stop.
pub const IGABEM_ERROR_CANCELLED: igabem_status = 7;
/// The call stopped short of the tolerance.
pub const IGABEM_ERROR_TOLERANCE: igabem_status = 8;
/// A fault of the library.
pub const IGABEM_ERROR_INTERNAL: igabem_status = 9;

/// Room for a sentence with a long path in it. A longer message is cut, between two characters.
const MESSAGE_BYTES: usize = 2048;

thread_local! {
    /// A plain array needs no destructor, which would have to outlive an unloaded library.
    static LAST_ERROR: Cell<[u8; MESSAGE_BYTES]> = const { Cell::new([0; MESSAGE_BYTES]) };
}

/// Makes an error the thread's last, and returns its status.
pub(super) fn report(error: &Error) -> igabem_status {
    let mut message = error.to_string().replace('\0', "\\0");
    while message.len() >= MESSAGE_BYTES {
        message.pop();
    }
    let mut bytes = [0; MESSAGE_BYTES];
    bytes[..message.len()].copy_from_slice(message.as_bytes());
    LAST_ERROR.set(bytes);
    match error {
        Error::Argument(_) => IGABEM_ERROR_ARGUMENT,
        Error::Geometry(_) => IGABEM_ERROR_GEOMETRY,
        Error::Problem(_) => IGABEM_ERROR_PROBLEM,
        Error::Callback(_) => IGABEM_ERROR_CALLBACK,
        Error::Limit(_) => IGABEM_ERROR_LIMIT,
        Error::File(_) => IGABEM_ERROR_FILE,
        Error::Cancelled(_) => IGABEM_ERROR_CANCELLED,
        Error::Tolerance(_) => IGABEM_ERROR_TOLERANCE,
        Error::Internal(_) => IGABEM_ERROR_INTERNAL,
    }
}

/// The message of this thread's last failing call, in UTF-8. It lasts until the thread's next one.
#[unsafe(no_mangle)]
pub extern "C" fn igabem_last_error() -> *const c_char {
    LAST_ERROR.with(Cell::as_ptr).cast()
}

/// The library's version, as "major.minor.patch".
#[unsafe(no_mangle)]
pub extern "C" fn igabem_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
