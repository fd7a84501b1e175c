//! The processor's floating-point state: traps, rounding mode, flush-to-zero and exception flags.
//!
//! Rust assumes the default state, and hosts change it. Threads inherit it, so workers that start during
//! a call have the default too.

pub(super) use processor::{DEFAULT, State, get, set};

#[cfg(target_arch = "x86_64")]
mod processor {
    use std::arch::asm;

    pub(crate) type State = u32;
    pub(crate) const DEFAULT: State = 0x1f80;

    pub(crate) fn get() -> State {
        let mut state = 0;
        // SAFETY: it stores four bytes into a local variable.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut state, options(nostack)) };
        state
    }

    pub(crate) fn set(state: State) {
        // SAFETY: the state is the default, or the host's own while only the host's code runs.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const state, options(nostack)) };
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
