//! Solving the discrete systems: dense factorisations, a hierarchical one, and GMRES.
//!
//! Nothing here knows a kernel. A matrix is a tree, blocks between near leaves, and a far field.

mod dense;
mod elimination;
mod gmres;
mod hierarchical;
mod rounds;
mod saddle;
mod small_factors;
mod solver;
mod transform;

pub(crate) use solver::{Border, Solved, Solver, Strategy, Vector};

pub(crate) fn inner(a: &[f64], b: &[f64]) -> f64 {
    // Eight partial sums: faster than one, and their rounding grows more slowly.
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// y += factor x
pub(crate) fn add_scaled(y: &mut [f64], factor: f64, x: &[f64]) {
    y.iter_mut().zip(x).for_each(|(y, x)| *y += factor * x);
}
