//! The border between the host and the library.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Once;

use super::status::{IGABEM_OK, igabem_status, report};
use crate::base::WORKER_NAME;
use crate::base::float_state::{self, State};
use crate::{Error, Result};

thread_local! {
    /// The host's floating-point state, while this thread runs the library's code.
    static HOST: Cell<Option<State>> = const { Cell::new(None) };
}

/// Runs the body of a C function in the default floating-point state, and turns its outcome into a status.
pub(super) fn guard(body: impl FnOnce() -> Result<()>) -> igabem_status {
    let mut body = Some(body);
    let host = float_state::get();
    let outer = HOST.replace(Some(host));
    float_state::set(float_state::DEFAULT);
    let status = run(&mut || body.take().map_or(Ok(()), |body| body()));
    float_state::set(HOST.replace(outer).unwrap_or(host));
    status
}

/// Out of line, so that no arithmetic can move across the changes of state.
#[inline(never)]
fn run(body: &mut dyn FnMut() -> Result<()>) -> igabem_status {
    static PREPARED: Once = Once::new();
    PREPARED.call_once(|| {
        silence_own_panics();
        stay_loaded();
    });
    let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let message =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Error::Internal(format!(
            "a fault of igabem, which is worth reporting: {}",
            message.unwrap_or("a panic")
        )))
    });
    outcome.map_or_else(|error| report(&error), |()| IGABEM_OK)
}

/// Runs a callback in the host's floating-point state, and keeps what the callback makes of that.
#[inline(never)]
pub(super) fn as_host(callback: &mut dyn FnMut() -> i32) -> i32 {
    let Some(host) = HOST.take() else { return callback() };
    float_state::set(host);
    let result = callback();
    HOST.set(Some(float_state::get()));
    float_state::set(float_state::DEFAULT);
    result
}

/// A panic would print to the host's terminal. Those of other Rust code in the process still do.
fn silence_own_panics() {
    let earlier = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if HOST.get().is_none() && std::thread::current().name() != Some(WORKER_NAME) {
            earlier(panic);
        }
    }));
}

/// Makes `dlclose` and `FreeLibrary` leave the code in place: the workers of a handle that the host has not freed still run it,
/// and each new copy would fill its tables again.
fn stay_loaded() {
    #[cfg(windows)]
    // SAFETY: with these flags the second argument is any address in the module, and is not read.
    unsafe {
        use windows_sys::Win32::System::LibraryLoader::*;
        let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
        GetModuleHandleExW(flags, stay_loaded as *const u16, &mut std::ptr::null_mut());
    }
    #[cfg(unix)]
    // SAFETY: `dladdr` fills in the structure before it is read, and the name that it gives is terminated.
    unsafe {
        let mut info = std::mem::zeroed::<libc::Dl_info>();
        let found = libc::dladdr(stay_loaded as *const libc::c_void, &raw mut info) != 0;
        if found
            && libc::dlopen(info.dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_NODELETE)
                .is_null()
        {
            // The code is part of the program itself. The host should not see that as an error of its own.
            libc::dlerror();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::status::{IGABEM_ERROR_INTERNAL, igabem_last_error};
    use super::*;

    #[test]
    fn a_panic_becomes_a_status_with_its_message() {
        assert_eq!(guard(|| panic!("index 3 of 2")), IGABEM_ERROR_INTERNAL);
        // SAFETY: the text is terminated, and lasts until this thread's next failure.
        let message = unsafe { std::ffi::CStr::from_ptr(igabem_last_error()) };
        assert!(message.to_string_lossy().ends_with("index 3 of 2"));
    }
}
