//! Discs, which bound panels and clusters of them.

use crate::base::{Anchored, Bounds, Complex};

/// Its centre is anchored, so it may be far smaller than the rounding of its coordinates.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Disc {
    pub centre: Anchored,
    pub radius: f64,
}

impl Disc {
    /// A disc around others, centred on their bounding box.
    pub fn around(discs: impl Iterator<Item = Self> + Clone) -> Self {
        let origin = discs.clone().next().unwrap_or_default().centre;
        Self::about(origin, discs.map(move |disc| (disc.centre - origin, disc.radius)))
    }

    /// The same for discs that are given by a step from an origin among them, and a radius.
    pub fn about(origin: Anchored, discs: impl Iterator<Item = (Complex, f64)> + Clone) -> Self {
        let boxes = discs.clone().map(|(step, radius)| Bounds::around(step, radius));
        let centre = boxes.fold(Bounds::EMPTY, Bounds::join).centre();
        let radius =
            discs.map(|(step, radius)| (step - centre).norm_sqr().sqrt() + radius).fold(0.0, f64::max);
        Self { centre: origin + centre, radius }
    }

    /// Whether each disc's expansion gains a factor of `separation` per term on the other.
    pub fn is_far_from(self, other: Self, separation: f64) -> bool {
        let least = separation * self.radius.max(other.radius) + self.radius.min(other.radius);
        (self.centre - other.centre).norm_sqr() > least * least
    }
}
