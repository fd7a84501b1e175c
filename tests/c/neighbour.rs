//! Somebody else's Rust static library, with its own copy of the standard library.

#[unsafe(no_mangle)]
pub extern "C" fn neighbour_catches_a_panic() -> i32 {
    std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(vec![1, 2]))).is_err().into()
}
