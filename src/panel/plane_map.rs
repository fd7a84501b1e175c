//! The map of the plane in which an anisotropic material is isotropic.
//!
//! In ξ = k^(−1/2) x, the equation div(k ∇u) = 0 is Laplace's, with the conductivity √det k. The potential and the
//! flux through any arc are the same in both planes. So are they after any shift or scaling, and the map is
//! scaled to keep areas. In complex numbers it is then z ↦ az + b z̄, with a real and a² − |b|² = 1.

use crate::base::{Anchored, Complex};
use crate::spline::{Bezier, End, Homogeneous};

/// A symmetric linear map that keeps areas and orientation.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct PlaneMap {
    a: f64,
    b: Complex,
}

impl PlaneMap {
    pub const IDENTITY: Self = Self { a: 1.0, b: Complex::ZERO };

    /// The map for a positive definite conductivity.
    pub fn for_conductivity([xx, xy, yy]: [f64; 3]) -> Self {
        // A symmetric S of determinant 1 has the root (S + I) / √(tr S + 2).
        let mean = (xx * yy - xy * xy).sqrt();
        let divisor = ((xx + yy) / mean + 2.0).sqrt();
        Self { a: 0.5 * divisor, b: Complex::new(0.5 * (xx - yy), xy) / (mean * divisor) }.inverse()
    }

    pub fn inverse(self) -> Self {
        Self { b: -self.b, ..self }
    }

    /// The most that it lengthens a vector.
    pub fn norm(self) -> f64 {
        self.a + self.b.norm()
    }

    #[inline(always)]
    pub fn apply(self, z: Complex) -> Complex {
        self.a * z + self.b * z.conj()
    }

    /// The image of a point, to the rounding of its anchor.
    pub fn point(self, point: Anchored) -> Anchored {
        Anchored { anchor: self.apply(point.anchor), offset: self.apply(point.offset) }
    }

    /// The image of a curve, in the same parameter. Curves that share an anchor still do so bit for bit.
    pub fn bezier(self, bezier: &Bezier) -> Bezier {
        let image = |vertex: &Homogeneous| Homogeneous { scaled: self.apply(vertex.scaled), ..*vertex };
        let polygon: Vec<Homogeneous> = bezier.polygon(End::Start).iter().map(image).collect();
        Bezier::new(End::BOTH.map(|end| self.apply(bezier.anchor(end))), &polygon)
    }
}
