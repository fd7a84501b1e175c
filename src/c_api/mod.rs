//! The C interface, one file for each handle or topic. cbindgen makes `include/igabem.h` from it.
//!
//! The contract of every function is stated once, at the top of that header: each pointer is null or
//! valid for the length that goes with it. Null is always detected. The `arguments` module turns that
//! contract into safe values, and `guard` keeps panics and floating-point state from reaching the host.

#![allow(unsafe_code, reason = "this layer takes raw pointers from C")]
#![allow(unsafe_op_in_unsafe_fn, reason = "each function passes on its caller's promise, and adds none")]
#![allow(non_camel_case_types, reason = "the names are those of the header")]

mod answers;
mod arguments;
mod context;
mod data;
mod elasticity;
mod geometry;
mod guard;
mod indicators;
mod line;
mod marking;
mod materials;
mod notices;
mod options;
mod problem;
mod regions;
mod sketch;
mod solution;
mod space;
mod status;
mod system;
mod tasks;
