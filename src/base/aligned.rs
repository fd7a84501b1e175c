//! Blocks that start on cache lines. A load that straddles two lines costs two.

use std::ops::{Deref, DerefMut};

use super::simd::{Block, LANES};

/// A list of blocks. It skips to the first line itself, since aligned allocation is slow and fragments the heap.
#[derive(Default)]
pub(crate) struct Aligned {
    values: Vec<f64>,
    skipped: usize,
}

impl Aligned {
    /// Becomes empty, with room for so many blocks.
    pub fn clear(&mut self, room: usize) -> &mut Self {
        self.values.clear();
        if self.values.capacity() < LANES * (room + 1) - 1 {
            self.values = Vec::with_capacity(LANES * (room + 1) - 1);
        }
        self.skipped = self.values.as_ptr().align_offset(size_of::<Block>()) % LANES;
        self.values.resize(self.skipped, 0.0);
        self
    }

    /// Becomes so many blocks of zeros.
    pub fn reset(&mut self, count: usize) {
        self.clear(count);
        self.values.resize(self.skipped + LANES * count, 0.0);
    }

    /// Becomes so many blocks of any values.
    pub fn reshape(&mut self, count: usize) {
        match self.values.capacity() >= self.skipped + LANES * count {
            true => self.values.resize(self.skipped + LANES * count, 0.0),
            false => self.reset(count),
        }
    }

    /// Beyond the room that it was given, it is only slower.
    #[inline(always)]
    pub fn extend(&mut self, blocks: &[Block]) {
        self.values.extend_from_slice(blocks.as_flattened());
    }
}

impl Clone for Aligned {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.clear(self.len()).extend(self);
        copy
    }
}

impl Deref for Aligned {
    type Target = [Block];
    #[inline(always)]
    fn deref(&self) -> &[Block] {
        self.values[self.skipped..].as_chunks().0
    }
}

impl DerefMut for Aligned {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Block] {
        self.values[self.skipped..].as_chunks_mut().0
    }
}
