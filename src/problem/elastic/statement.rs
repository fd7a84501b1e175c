//! Materials, loads and supports as the caller sets them.

use std::mem::discriminant;
use std::sync::Arc;

use super::medium::{Medium, Stress};
use crate::base::{Complex, Result, ensure, fail};
use crate::geometry::Geometry;
use crate::problem::datum::{Datum, VectorDatum};
use crate::problem::zoning::{Bond, Zoning};

/// What a plane problem of elasticity stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Plane {
    /// A long body, which does not stretch along its length.
    Strain,
    /// A thin plate, whose faces are free.
    Stress,
}

/// The shear modulus or the viscosity, and Poisson's ratio.
#[derive(Clone, Copy)]
pub(crate) struct Material {
    pub modulus: f64,
    pub poisson: f64,
}

/// What was set on some curves.
#[derive(Clone)]
pub(crate) enum Setting {
    Displacement(VectorDatum),
    Traction(VectorDatum),
    Pressure([Datum; 1]),
    Sliding,
}

impl Setting {
    pub fn data(&self) -> &[Datum] {
        match self {
            Self::Displacement(own) | Self::Traction(own) => &own.0,
            Self::Pressure(own) => own,
            Self::Sliding => &[],
        }
    }

    /// Whether two are known to ask the same.
    fn is_same(&self, other: &Self) -> bool {
        let is_equal =
            |(a, b): (&Datum, &Datum)| a.as_constant().is_some() && a.as_constant() == b.as_constant();
        discriminant(self) == discriminant(other) && self.data().iter().zip(other.data()).all(is_equal)
    }
}

#[derive(Clone)]
pub(crate) struct Statement {
    /// A flow has none.
    pub plane: Option<Plane>,
    /// By region.
    pub materials: Vec<Option<Material>>,
    pub forces: Vec<Complex>,
    pub remote: Stress,
    /// In the order of the calls, each with its curves unless it is for all.
    pub settings: Vec<(Option<Arc<[usize]>>, Setting)>,
}

impl Statement {
    /// So many void regions.
    pub fn new(regions: usize, plane: Option<Plane>) -> Self {
        let (materials, forces) = (vec![None; regions], vec![Complex::ZERO; regions]);
        Self { plane, materials, forces, remote: Stress::default(), settings: Vec::new() }
    }

    /// Its zones, with its conditions on their edges.
    pub(super) fn zoning(&self, geometry: &Geometry) -> Result<Zoning<Medium>> {
        let mut zoning = Zoning::unbound(geometry, |region| {
            let Material { modulus, poisson } = self.materials[region]?;
            let remote = if region == 0 { self.remote } else { Stress::default() };
            let is_thin = self.plane == Some(Plane::Stress);
            Some(Medium::new(geometry, region, (modulus, poisson, is_thin), self.forces[region], remote))
        })?;
        ensure!(
            zoning.zone_of[0].is_some() || self.remote == Stress::default(),
            Problem,
            "a remote stress needs a material in the unbounded {}",
            geometry.name_region(0)
        );
        zoning.check_twins(&self.settings, Setting::is_same)?;
        for (index, (curves, setting)) in self.settings.iter().enumerate() {
            let bond = match setting {
                Setting::Displacement(_) => Bond::Dirichlet,
                Setting::Traction(_) | Setting::Pressure(_) => Bond::Natural(0.0),
                Setting::Sliding => Bond::Sliding,
            };
            for passage in zoning.passages(curves.as_deref()) {
                let role = &mut zoning.edges[passage.edge];
                if role.faces().count() == 1 || role.is_two_sided() && curves.is_some() {
                    (role.bond, role.origin) = (bond, Some((index, passage)));
                }
            }
        }
        if let Some(edge) =
            zoning.edges.iter().position(|role| role.bond == Bond::Sliding && role.is_two_sided())
        {
            fail!(
                Problem,
                "sliding needs material on one side only, and {} has it on both",
                geometry.name_edge(edge)
            );
        }
        Ok(zoning)
    }
}
