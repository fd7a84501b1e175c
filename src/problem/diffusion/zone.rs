//! A region that has a material, and the part of its solution that is known beforehand.
//!
//! There u = v + u_p, where div(k ∇v) = 0. A source f takes u_p = −fψ, with ψ = s² / 2(d·kd) and s = d·(x − x₀). The
//! direction d is that in which the zone is thinnest, or a long layer would cancel digits. An applied field takes g·x.

use super::statement::Material;
use crate::base::{Complex, dot};
use crate::geometry::{Geometry, Outline};
use crate::panel::PlaneMap;
use crate::problem::zoning::face_rule;

pub(crate) struct Zone {
    pub region: usize,
    pub tensor: [f64; 3],
    /// κ = √det k.
    pub conductivity: f64,
    pub map: PlaneMap,
    pub source: f64,
    pub polarisation: Complex,
    /// Only the unbounded zone has one.
    pub applied_field: Complex,
    /// x₀ and d.
    centre: Complex,
    across: Complex,
    /// ∫ψ over the zone, unless it is unbounded.
    pub parabola_integral: f64,
}

impl Zone {
    /// There is none for a void.
    pub(super) fn new(
        geometry: &Geometry,
        region: usize,
        material: Material,
        applied_field: Complex,
    ) -> Option<Self> {
        let tensor @ [xx, xy, yy] = material.tensor?;
        let points = Vec::from_iter(face_rule(geometry.outline(), &geometry.regions().faces[region]));
        let sum = |term: &dyn Fn(Complex) -> Complex| {
            points.iter().map(|&(at, step)| term(at) * step.norm()).sum::<Complex>()
        };
        let centre = sum(&|at| at) / sum(&|_| Complex::ONE);
        // The square of a step doubles its angle, so that opposite steps add up.
        let across = Complex::I * Complex::cis(0.5 * sum(&|at| (at - centre).powi(2)).arg());
        let mut zone = Self {
            region,
            tensor,
            conductivity: (xx * yy - xy * xy).sqrt(),
            map: if xx == yy && xy == 0.0 { PlaneMap::IDENTITY } else { PlaneMap::for_conductivity(tensor) },
            source: material.source,
            polarisation: material.polarisation,
            applied_field: if region == 0 { applied_field } else { Complex::ZERO },
            centre,
            across,
            parabola_integral: 0.0,
        };
        let flow = |&(at, step): &(Complex, Complex)| {
            zone.parabola(at).0 * dot(at - centre, across) / 3.0 * dot(across, step)
        };
        zone.parabola_integral = points.iter().map(flow).sum();
        Some(zone)
    }

    /// k times a gradient.
    pub fn current(&self, gradient: Complex) -> Complex {
        let [xx, xy, yy] = self.tensor;
        Complex::new(xx * gradient.re + xy * gradient.im, xy * gradient.re + yy * gradient.im)
    }

    /// ψ and its gradient. It has div(k ∇ψ) = 1.
    pub fn parabola(&self, point: Complex) -> (f64, Complex) {
        let depth = dot(point - self.centre, self.across);
        let slope = depth / dot(self.across, self.current(self.across));
        (0.5 * depth * slope, self.across * slope)
    }

    /// u_p and its gradient.
    pub fn particular(&self, point: Complex) -> (f64, Complex) {
        let (value, gradient) = self.parabola(point);
        (
            dot(self.applied_field, point - self.centre) - self.source * value,
            self.applied_field - gradient * self.source,
        )
    }

    pub fn has_particular(&self) -> bool {
        self.source != 0.0 || self.applied_field != Complex::ZERO
    }

    /// What g·x in the caller's coordinates exceeds u_p by.
    pub fn applied_offset(&self, outline: &Outline) -> f64 {
        dot(self.applied_field, self.centre + outline.origin)
    }
}
