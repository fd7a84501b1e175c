//! Keeps the host's signals away from the library's threads.
//!
//! A signal that is sent to a process goes to any thread that does not block it. A worker that took one would run
//! the host's handler, or end the process where the host waits for the signal with `sigwait`. A new thread inherits
//! its mask, so one that is started while the signals are blocked is never open to them.

/// Runs `start` while the calling thread blocks all signals but those that a thread's own instructions raise.
/// Any that arrive meanwhile are delivered afterwards.
#[cfg(unix)]
pub(super) fn blocked_during<T>(start: impl FnOnce() -> T) -> T {
    use nix::sys::signal::{SigSet, SigmaskHow, Signal::*};

    let mut signals = SigSet::all();
    // To raise one of these while it is blocked would end the process, past the host's crash handler.
    for synchronous in [SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP] {
        signals.remove(synchronous);
    }
    // Neither call can fail: their only error is an unknown `how`.
    let earlier = signals.thread_swap_mask(SigmaskHow::SIG_BLOCK);
    let _restore = scopeguard::guard(earlier, |mask| _ = mask.and_then(|mask| mask.thread_set_mask()));
    start()
}

/// Other systems send no signals to threads.
#[cfg(not(unix))]
pub(super) fn blocked_during<T>(start: impl FnOnce() -> T) -> T {
    start()
}
