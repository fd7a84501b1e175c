//! The processor's floating-point state: traps, rounding mode, flush-to-zero and exception flags.
//!
//! Rust assumes the default state, and hosts change it. So each C call sets it, and each worker: a new thread has its
//! parent's state on some systems, and on Windows one that differs from a MinGW program's.
#![allow(unsafe_code, reason = "only instructions reach these registers")]

pub(crate) use processor::{DEFAULT, State, get, set};

#[cfg(target_arch = "x86_64")]
mod processor {
    use std::arch::asm;

    /// The x87 environment, and then SSE's register. MinGW's elementary functions use the former.
    pub(crate) type State = [u32; 8];
    pub(crate) const DEFAULT: State = [0x37f, 0, 0xffff, 0, 0, 0, 0, 0x1f80];

    /// It leaves x87's traps off, so a `set` must follow.
    pub(crate) fn get() -> State {
        let mut state = DEFAULT;
        // SAFETY: they store 28 and 4 bytes into a local variable.
        unsafe { asm!("fnstenv [{0}]", "stmxcsr [{0} + 28]", in(reg) &raw mut state, options(nostack)) };
        state
    }

    pub(crate) fn set(state: State) {
        // SAFETY: the state is the default, or the host's own while only the host's code runs. Between calls the x87 stack is empty.
        unsafe { asm!("fldenv [{0}]", "ldmxcsr [{0} + 28]", in(reg) &raw const state, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod processor {
    use std::arch::asm;

    pub(crate) type State = [u64; 2];
    pub(crate) const DEFAULT: State = [0; 2];

    pub(crate) fn get() -> State {
        let (control, status);
        // SAFETY: it only reads two registers.
        unsafe { asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) control, out(reg) status, options(nostack)) };
        [control, status]
    }

    pub(crate) fn set([control, status]: State) {
        // SAFETY: the state is the default, or the host's own while only the host's code runs.
        unsafe { asm!("msr fpcr, {}", "msr fpsr, {}", in(reg) control, in(reg) status, options(nostack)) };
    }
}

/// Elsewhere the host must leave the state at its default.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod processor {
    pub(crate) type State = u8;
    pub(crate) const DEFAULT: State = 0;

    pub(crate) fn get() -> State {
        DEFAULT
    }

    pub(crate) fn set(_: State) {}
}
