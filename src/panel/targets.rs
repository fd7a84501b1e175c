//! The points at which a potential is wanted, eight at a time.

use crate::base::Anchored;
use crate::base::simd::{Block, ComplexPack, Lanes};

/// Eight [`Anchored`] points, as blocks of real and of imaginary parts.
#[derive(Clone, Copy, Default)]
pub(crate) struct Targets {
    pub anchor: [Block; 2],
    pub offset: [Block; 2],
}

impl Targets {
    /// The steps from `origin` to them. Close points keep their digits, since the anchors cancel first.
    #[inline(always)]
    pub fn relative_to<S: pulp::Simd, const N: usize>(
        &self,
        lanes: Lanes<S, N>,
        origin: Anchored,
    ) -> ComplexPack<S, N> {
        let anchor =
            lanes.load_complex(&self.anchor[0], &self.anchor[1]) - lanes.splat_complex(origin.anchor);
        anchor + (lanes.load_complex(&self.offset[0], &self.offset[1]) - lanes.splat_complex(origin.offset))
    }
}
