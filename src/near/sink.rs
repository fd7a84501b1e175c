//! Where the actions of many sources are added up.

use std::sync::LazyLock;

use crate::base::simd::{Block, Isa, vectorized};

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
        /// More than the functions on both faces of a panel, with all levels that a contrast can have.
        static IN_ORDER: LazyLock<[u16; 128]> = LazyLock::new(|| std::array::from_fn(|place| place as u16));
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
