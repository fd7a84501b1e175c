//! Where the actions of many sources are added up.

use crate::base::simd::{Block, Isa, vectorized};
use crate::spline::MAX_ORDER;

/// Marks a column whose action is not wanted.
pub(crate) const NOWHERE: u16 = u16::MAX;

/// Where actions are added up: for each block of targets, `width` blocks.
pub(crate) struct Sink<'a> {
    pub sums: &'a mut [Block],
    pub width: usize,
    /// The place among those of each column.
    pub places: &'a [u16],
    /// What all that is added is multiplied by.
    pub factor: f64,
}

impl<'a> Sink<'a> {
    /// Each column in its own place.
    pub fn plain(sums: &'a mut [Block], width: usize) -> Self {
        const IN_ORDER: [u16; MAX_ORDER] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17];
        Self { sums, width, places: &IN_ORDER[..width], factor: 1.0 }
    }

    /// Adds the values that a source gave for the blocks from `first` on.
    pub fn add(&mut self, isa: Isa, first: usize, mut values: &[Block]) {
        vectorized!(isa, |lanes| for block in first.. {
            let Some(own) = values.split_off(..self.places.len()) else { break };
            for (value, &place) in own.iter().zip(self.places).filter(|(_, place)| **place != NOWHERE) {
                lanes
                    .load(value)
                    .add_scaled_to(self.factor, &mut self.sums[block * self.width + usize::from(place)]);
            }
        });
    }
}
