//! A region that has a material, and the part of its solution that is known beforehand.
//!
//! There u = v + u_p, where v has no body force and no stress far away. u_p has a uniform stress and, under a body force f,
//! the pressure f·z, with z measured from the centroid.

use std::ops::{Add, Mul};

use crate::base::{Complex, dot};
use crate::geometry::Geometry;
use crate::problem::zoning::face_rule;

/// Below this 1 − 2ν, the solver takes care of the pressures that a material hardly yields to. Below the second, it is
/// incompressible.
const NEARLY_INCOMPRESSIBLE: f64 = 0.01;
const INCOMPRESSIBLE: f64 = 1e-12;

/// A symmetric tensor.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Stress {
    /// (xx + yy) / 2
    pub mean: f64,
    /// (xx − yy) / 2 + i xy
    pub deviator: Complex,
}

impl Stress {
    pub fn from_components([xx, yy, xy]: [f64; 3]) -> Self {
        Self { mean: 0.5 * (xx + yy), deviator: Complex::new(0.5 * (xx - yy), xy) }
    }

    /// xx, yy and xy.
    pub fn components(self) -> [f64; 3] {
        [self.mean + self.deviator.re, self.mean - self.deviator.re, self.deviator.im]
    }

    pub fn traction(self, normal: Complex) -> Complex {
        self.mean * normal + self.deviator * normal.conj()
    }
}

impl Add for Stress {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { mean: self.mean + other.mean, deviator: self.deviator + other.deviator }
    }
}

impl Mul<f64> for Stress {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { mean: self.mean * factor, deviator: self.deviator * factor }
    }
}

pub(crate) struct Medium {
    pub region: usize,
    /// μ, and the ν with which plane strain behaves as this material does.
    pub modulus: f64,
    pub poisson: f64,
    /// Whether it is in plane stress.
    pub is_thin: bool,
    pub force: Complex,
    /// The remote stress, or in a bounded zone a mean stress that hardly strains it.
    pub uniform: Stress,
    /// The centroid, or the mean over the edges of the unbounded zone.
    pub centre: Complex,
    /// That of u_p, unless the zone is unbounded.
    pub particular_energy: f64,
}

impl Medium {
    pub(super) fn new(
        geometry: &Geometry,
        region: usize,
        (modulus, poisson, is_thin): (f64, f64, bool),
        force: Complex,
        remote: Stress,
    ) -> Self {
        let regions = geometry.regions();
        let points = Vec::from_iter(face_rule(geometry.outline(), &regions.faces[region]));
        let length: f64 = points.iter().map(|own| own.1.norm()).sum();
        let mut centre = points.iter().map(|&(at, step)| at * step.norm()).sum::<Complex>() / length;
        // A function of degree k in z has the integral of z·n / (k + 2) times itself around the zone.
        let moment = points.iter().map(|&(at, step)| (at - centre) * dot(at - centre, step) / 3.0);
        centre += moment.sum::<Complex>() / regions.areas[region];
        let square =
            points.iter().map(|&(at, step)| dot(force, at - centre).powi(2) * dot(at - centre, step) / 4.0);
        let poisson = if is_thin { poisson / (1.0 + poisson) } else { poisson };
        let particular_energy = (1.0 - 2.0 * poisson) / modulus * square.sum::<f64>();
        Self { region, modulus, poisson, is_thin, force, uniform: remote, centre, particular_energy }
    }

    /// Adds a mean stress to u_p in a bounded zone of this `area`.
    pub(super) fn add_tension(&mut self, tension: f64, area: f64) {
        self.particular_energy += self.compliance() * tension * (tension + 2.0 * self.uniform.mean) * area;
        self.uniform.mean += tension;
    }

    /// The change in area for each unit of mean stress.
    pub fn compliance(&self) -> f64 {
        (1.0 - 2.0 * self.poisson) / self.modulus
    }

    pub fn is_nearly_incompressible(&self) -> bool {
        1.0 - 2.0 * self.poisson < NEARLY_INCOMPRESSIBLE
    }

    pub fn is_incompressible(&self) -> bool {
        1.0 - 2.0 * self.poisson < INCOMPRESSIBLE
    }

    pub fn is_like(&self, other: &Self) -> bool {
        (self.modulus, self.poisson) == (other.modulus, other.poisson)
    }

    pub fn has_particular(&self) -> bool {
        self.force != Complex::ZERO || self.uniform != Stress::default()
    }

    /// u_p and its stress.
    pub fn particular(&self, point: Complex) -> (Complex, Stress) {
        let (z, Stress { mean, deviator }) = (point - self.centre, self.uniform);
        let swelling = self.compliance() * z * (mean - 0.5 * self.force.conj() * z);
        (
            0.5 * (swelling + deviator * z.conj() / self.modulus),
            Stress { mean: mean - dot(self.force, z), deviator },
        )
    }

    /// The stress on a face with this outward unit `normal`, from the traction there and the strain along it.
    pub fn on_face(&self, normal: Complex, traction: Complex, strain: f64) -> Stress {
        let own = traction * normal.conj();
        let along = (2.0 * self.modulus * strain + self.poisson * own.re) / (1.0 - self.poisson);
        Stress {
            mean: 0.5 * (own.re + along),
            deviator: normal * normal * Complex::new(0.5 * (own.re - along), own.im),
        }
    }

    /// The stress across the plane that goes with one in it.
    pub fn across(&self, stress: Stress) -> f64 {
        if self.is_thin { 0.0 } else { 2.0 * self.poisson * stress.mean }
    }

    /// A vector that is linear in a stress, and whose length is von Mises's equivalent.
    pub fn distortion(&self, stress: Stress) -> [f64; 3] {
        let shear = 3f64.sqrt() * stress.deviator;
        [shear.re, shear.im, stress.mean - self.across(stress)]
    }

    pub fn von_mises(&self, stress: Stress) -> f64 {
        self.distortion(stress).into_iter().fold(0.0, f64::hypot)
    }

    /// Young's modulus and Poisson's ratio.
    pub fn constants(&self) -> [f64; 2] {
        let poisson = if self.is_thin { self.poisson / (1.0 - self.poisson) } else { self.poisson };
        [2.0 * self.modulus * (1.0 + poisson), poisson]
    }
}
