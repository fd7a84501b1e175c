//! A cluster's change of variables, as the factorisation stores it.
//!
//! Rounding an entry to single precision changes a new variable by that share of an old one. It is harmless unless
//! the old variables cancel strongly.

use std::sync::Arc;

use crate::base::simd::{Block, Isa, LANES, prefetch, vectorized};
use crate::base::{Padded, Small, add_times, add_transposed_times, padded, unrolled};

/// The columns of a square matrix, each padded to whole blocks. Sweeps are bound by memory, so they are in single
/// precision wherever that is as good.
#[derive(Clone)]
pub(super) enum Transform {
    Single(Arc<[[f32; LANES]]>),
    Double(Arc<[Block]>),
}

/// Runs the body on the entries in either precision, with the blocks in a column as `height`.
macro_rules! with_entries {
    ($transform:expr, $isa:expr, $size:expr, |$lanes:ident, $entries:ident, $height:ident| $body:expr) => {
        match $transform {
            Transform::Single($entries) => {
                vectorized!($isa, |$lanes| unrolled!($size.div_ceil(LANES), |$height| $body))
            }
            Transform::Double($entries) => vectorized!($isa, |$lanes| {
                let $height = $size.div_ceil(LANES);
                $body
            }),
        }
    };
}

impl Transform {
    /// The columns of a matrix in the given `order`. Each has energy 1, and may be off by a share `tolerance` of that.
    /// `norm` gives the energy norm of each old variable.
    pub fn new(
        isa: Isa,
        matrix: &Small,
        order: &[usize],
        norm: impl Fn(usize) -> f64,
        tolerance: f64,
    ) -> Self {
        let height = matrix.height();
        let mut largest = Padded::from_elem(Block::default(), matrix.height());
        let columns = || order.iter().map(|&column| matrix.column(column).as_chunks::<LANES>().0);
        vectorized!(isa, |lanes| {
            for (block, largest) in largest.iter_mut().enumerate() {
                let mut most = lanes.splat(0.0);
                for column in matrix.blocks().chunks_exact(height) {
                    most = lanes.load(&column[block]).abs().max(most);
                }
                *largest = most.block();
            }
            // Rounding matters by how much the old variables cancel. Tiny elements leave the range of a float.
            let fits = |(row, &entry): (usize, &f64)| {
                (1e-25..1e25).contains(&entry)
                    && 8.0 * f64::from(f32::EPSILON) * entry * norm(row) <= tolerance
            };
            if !largest.as_flattened()[..matrix.rows()].iter().enumerate().all(fits) {
                return Self::Double(columns().flatten().copied().collect());
            }
            let mut entries = vec![[0f32; LANES]; height * order.len()];
            for (out, column) in entries.chunks_exact_mut(height.max(1)).zip(columns()) {
                for (out, entry) in out.as_flattened_mut().iter_mut().zip(column.as_flattened()) {
                    *out = *entry as f32;
                }
            }
            Self::Single(entries.into())
        })
    }

    pub fn prefetch(&self) {
        match self {
            Self::Single(entries) => prefetch(entries),
            Self::Double(entries) => prefetch(entries),
        }
    }

    /// Replaces x by T x.
    pub fn apply(&self, isa: Isa, x: &mut [f64]) {
        let mut y = Padded::from_elem(Block::default(), x.len().div_ceil(LANES));
        with_entries!(self, isa, x.len(), |lanes, entries, height| add_times(
            lanes,
            entries,
            (x, 1.0),
            &mut y[..height]
        ));
        x.copy_from_slice(&y.as_flattened()[..x.len()]);
    }

    /// Replaces x by Tᵀ x.
    pub fn apply_transposed(&self, isa: Isa, x: &mut [f64]) {
        let old = padded(x);
        x.fill(0.0);
        with_entries!(self, isa, x.len(), |lanes, entries, height| add_transposed_times(
            lanes,
            entries,
            &old[..height],
            x
        ));
    }
}

#[cfg(test)]
mod tests {
    use faer::{Col, Mat};

    use super::*;

    #[test]
    fn single_precision_is_used_only_where_it_keeps_the_tolerance() {
        let x = Col::from_fn(11, |i| (i as f64).cos());
        let order = Vec::from_iter(0..11);
        for isa in Isa::available() {
            for (scale, norm, single) in
                [(1.0, 1.0, true), (1e4, 1.0, false), (1e60, 1e-60, false), (1e9, 1e-9, true)]
            {
                let matrix = Mat::from_fn(11, 11, |i, j| scale * ((3 * i + 7 * j * j) as f64).sin());
                let transform = Transform::new(isa, &Small::from(matrix.as_ref()), &order, |_| norm, 1e-5);
                assert_eq!(matches!(transform, Transform::Single(_)), single);
                let [mut image, mut transposed] = [(); 2].map(|()| Vec::from_iter(x.iter().copied()));
                transform.apply(isa, &mut image);
                transform.apply_transposed(isa, &mut transposed);
                for (found, exact) in [(image, &matrix * &x), (transposed, matrix.transpose() * &x)] {
                    assert!(found.iter().zip(exact.iter()).all(|(a, b)| (a - b).abs() * norm < 1e-6));
                }
            }
        }
    }
}
