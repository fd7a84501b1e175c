//! A discrete solution, zone by zone. In each, u = St − Dv + c + u_p, plus a rigid motion that the zone does not see.

use std::sync::{Arc, OnceLock};

use crate::base::{Complex, Job, Result, cached, dot};
use crate::far::Field;
use crate::kernel::elastic::{DISPLACEMENT, Poles, TRACTION};
use crate::linear::Solved;
use crate::panel::{Density, Vectors};
use crate::physics::elastic::{Equations, Layers, Load, Rim, Rims};
use crate::problem::elastic::{Body, Medium, Motion};
use crate::problem::zoning::Zoning;

pub(crate) struct Deformation {
    pub rims: Arc<Rims>,
    pub coefficients: Vec<f64>,
    pub iterations: usize,
    /// By zone.
    pub loads: Arc<[Load]>,
    pub tiles: Vec<Tile>,
    pub(super) energy: OnceLock<f64>,
}

/// The solution in one zone.
pub(crate) struct Tile {
    /// The traction of v over μ, as a measure, and the trace of v.
    pub traction: Vec<Vectors>,
    pub trace: Vec<Vectors>,
    pub(super) constant: Complex,
    pub(super) motion: Motion,
    /// A mean stress that the layers lack, since it hardly strains the material.
    pub(super) tension: f64,
    layers: OnceLock<Layers>,
    poles: OnceLock<Field<[Complex; 2]>>,
}

impl Deformation {
    pub fn new(job: &Job, equations: &Equations, solved: Solved) -> Result<Self> {
        let Equations { rims, loads, .. } = equations;
        let coefficients = solved.vector.main;
        let tile = |(rim, load): (Rim, &Load)| {
            let constant =
                rim.body().held.iter().zip(&solved.vector.border).map(|(axis, factor)| axis * factor);
            Ok(Tile {
                traction: rim.each(job, |panel| {
                    rim.combine(TRACTION, panel, &coefficients).times(1.0 / rim.zone.modulus)
                })?,
                trace: rim.each(job, |panel| {
                    rim.combine(DISPLACEMENT, panel, &coefficients).plus(Complex::ONE, &load.known[panel])
                })?,
                constant: if rim.zone.region == 0 { constant.sum() } else { Complex::ZERO },
                motion: Motion::default(),
                tension: 0.0,
                layers: OnceLock::new(),
                poles: OnceLock::new(),
            })
        };
        let tiles = rims.iter().zip(&**loads).map(tile).collect::<Result<_>>()?;
        let iterations = solved.iterations;
        let mut own = Self {
            rims: rims.clone(),
            loads: loads.clone(),
            coefficients,
            iterations,
            tiles,
            energy: OnceLock::new(),
        };
        for body in &rims.model.bodies {
            let (motion, tension) =
                (own.motion(body), body.growth.map_or(0.0, |growth| own.tension(body, growth)));
            body.zones
                .iter()
                .for_each(|&zone| (own.tiles[zone].motion, own.tiles[zone].tension) = (motion, tension));
        }
        Ok(own)
    }

    pub fn zoning(&self) -> &Zoning<Medium> {
        &self.rims.model.zoning
    }

    pub fn zones(&self) -> impl Iterator<Item = (Rim<'_>, &Tile)> + Clone {
        self.rims.iter().zip(&self.tiles)
    }

    /// The body's reference, and as much of each free motion as leaves none in the mean. In the unbounded plane, as much as
    /// makes the remote displacement vanish at the origin.
    fn motion(&self, body: &Body) -> Motion {
        let share = |free: Motion| {
            if body.is_unbounded(self.zoning()) {
                return dot(
                    free.at(Complex::ZERO),
                    self.zoning().zones[0].particular(-self.zoning().outline().origin).0,
                );
            }
            let faces = body.surface.iter().filter_map(|&face| self.rims.face(face));
            let on_panel = |rim: Rim, panel: usize| {
                let measure = rim.interpolate(panel, |at, normal| free.at(at) * normal.norm());
                measure.inner(&self.tiles[rim.index].trace[panel])
                    + measure.inner(&self.loads[rim.index].particular[panel])
            };
            faces.flat_map(|(rim, panels)| panels.map(move |panel| on_panel(rim, panel))).sum()
        };
        body.free.iter().fold(body.reference, |sum, &free| sum.plus(-share(free), free))
    }

    /// What makes the mean stress account for the `growth` in a body's area or, if it is sealed, vanish in the mean.
    fn tension(&self, body: &Body, growth: f64) -> f64 {
        let is_sealed = body.is_sealed(self.zoning());
        let [mut lacking, mut yielding] = [if is_sealed { 0.0 } else { growth }, 0.0];
        for (rim, tile) in body.zones.iter().map(|&zone| (self.rims.rim(zone), &self.tiles[zone])) {
            let compliance = if is_sealed { 1.0 } else { rim.zone.compliance() };
            let virial = |panel: usize| {
                tile.traction[panel].inner(&rim.interpolate(panel, |at, _| at - rim.zone.centre))
            };
            lacking -= 0.5 * compliance * rim.zone.modulus * (0..rim.panels.len()).map(virial).sum::<f64>();
            let area = self.zoning().geometry.regions().areas[rim.zone.region];
            lacking -= compliance * area * rim.zone.uniform.mean;
            yielding += compliance * area;
        }
        lacking / yielding
    }
}

impl Tile {
    pub(super) fn layers(&self, job: &Job, rim: Rim) -> Result<&Layers> {
        cached(&self.layers, || rim.layers(job, Some(&self.traction), &self.trace))
    }

    /// The field from which the layers' stress follows.
    pub fn poles(&self, job: &Job, rim: Rim) -> Result<&Field<[Complex; 2]>> {
        cached(&self.poles, || {
            let strengths =
                |panel: usize| rim.kernel().strengths(&self.traction[panel], &rim.slope(&self.trace, panel));
            let density = Arc::new(Density::of_vectors(job, rim.panels.len(), strengths)?);
            Field::new(job, &rim.panels, &[(Arc::new(Poles), &density)])
        })
    }
}
