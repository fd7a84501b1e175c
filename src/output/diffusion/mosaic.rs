//! A discrete solution, zone by zone. In each, u = Sσ − Dv + c + u_p, plus a constant that the zone does not see.

use std::sync::{Arc, OnceLock};

use crate::base::{Job, Result, cached};
use crate::far::{Field, LayerPotential};
use crate::kernel::laplace::{DoubleLayer, Gradient, SingleLayer};
use crate::linear::Solved;
use crate::panel::Density;
use crate::physics::diffusion::{Rim, Rims, Traces, ZoneData, ZoneLoad};
use crate::problem::diffusion::{Drive, Structure};
use crate::quadrature::legendre::{self, Series};

pub(crate) struct Mosaic {
    pub rims: Arc<Rims>,
    pub drive: Arc<Drive>,
    pub coefficients: Vec<f64>,
    pub iterations: usize,
    /// By zone.
    pub tiles: Vec<Tile>,
    pub(super) quick_energy: OnceLock<Option<f64>>,
}

/// The solution in one zone.
pub(crate) struct Tile {
    pub load: Arc<ZoneLoad>,
    pub traces: Traces,
    /// σ: the flux of v over κ, as a measure.
    pub flux: Arc<Density>,
    pub(super) constant: f64,
    pub(super) energy: OnceLock<f64>,
    /// Of the potential, and of the gradient.
    fields: [OnceLock<Field>; 2],
}

impl Mosaic {
    pub fn new(
        job: &Job,
        rims: &Arc<Rims>,
        drive: &Arc<Drive>,
        loads: Vec<Arc<ZoneLoad>>,
        solved: Solved,
    ) -> Result<Self> {
        let coefficients = solved.vector.main;
        let tile = |(rim, load): (Rim, Arc<ZoneLoad>)| {
            let unknowns = |panel: usize| {
                rim.flux_numbers(panel)
                    .into_iter()
                    .map(|unknown| coefficients[unknown] / rim.zone.conductivity)
            };
            Ok(Tile {
                traces: rim.traces_of(job, drive, &load.data, &coefficients)?,
                flux: Arc::new(rim.density(job, true, |panel| rim.flux[panel].combine(unknowns(panel)))?),
                constant: if rim.zone.region == 0 { solved.vector.border.iter().sum() } else { 0.0 },
                load,
                energy: OnceLock::new(),
                fields: Default::default(),
            })
        };
        let tiles = rims.iter().zip(loads).map(tile).collect::<Result<_>>()?;
        let mut own = Self {
            rims: rims.clone(),
            drive: drive.clone(),
            coefficients,
            iterations: solved.iterations,
            tiles,
            quick_energy: OnceLock::new(),
        };
        for cluster in &rims.model.linkage.floating {
            let level = own.free_level(cluster);
            cluster.iter().for_each(|&zone| own.tiles[zone].traces.offset += level);
        }
        Ok(own)
    }

    pub fn structure(&self) -> &Structure {
        &self.rims.model.structure
    }

    pub fn zones(&self) -> impl Iterator<Item = (Rim<'_>, &Tile)> + Clone {
        self.rims.iter().zip(&self.tiles)
    }

    /// What makes u − g·x vanish at infinity in a floating cluster or, if that is bounded, gives u the mean zero over its
    /// outer edges.
    fn free_level(&self, cluster: &[usize]) -> f64 {
        let mut integral = 0.0;
        let mut length = 0.0;
        for (rim, tile) in cluster.iter().map(|&zone| (self.rims.rim(zone), &self.tiles[zone])) {
            if rim.zone.region == 0 {
                let applied = if self.drive.has_sources {
                    rim.zone.applied_offset(self.structure().outline())
                } else {
                    0.0
                };
                return applied - tile.traces.offset - tile.constant;
            }
            for panel in (0..rim.panels.len()).filter(|&panel| !rim.role(panel).is_two_sided()) {
                let speed = rim.panels.times_speed(panel, &[1.0], 1);
                integral += rim
                    .faces(panel)
                    .map(|(face, _)| legendre::inner(&speed, &tile.traces.faces[face][panel]))
                    .sum::<f64>();
                integral += 2.0 * speed[0] * tile.traces.offset;
                length += 2.0 * speed[0];
            }
        }
        // Contacts hold nothing apart, so a bounded cluster has an outer edge unless a crack encloses it.
        if length > 0.0 { -integral / length } else { 0.0 }
    }
}

impl Tile {
    pub fn data(&self) -> &ZoneData {
        &self.load.data
    }

    /// That of the layers' potential, or of its gradient in the zone's plane.
    pub fn field(&self, job: &Job, rim: Rim, is_gradient: bool) -> Result<&Field> {
        cached(&self.fields[usize::from(is_gradient)], || {
            if is_gradient {
                return rim.field(
                    job,
                    Gradient,
                    &Arc::new(Density::for_gradient(job, rim.panels, &self.flux, &self.traces.jump)?),
                );
            }
            let single: Arc<dyn LayerPotential> = Arc::new(SingleLayer);
            Field::new(job, rim.panels, &[(single, &self.flux), (Arc::new(DoubleLayer), &self.traces.jump)])
        })
    }

    /// Takes from some `data` what this solution's springs bear. The energy's dual has its own fluxes, where they are given.
    pub fn unload(&self, job: &Job, rim: Rim, data: &mut ZoneData) -> Result<()> {
        for face in 0..2 {
            data.natural[face] = rim.density(job, true, |panel| {
                let mut series = data.natural[face][panel].into();
                legendre::add_scaled(
                    &mut series,
                    -rim.signs(panel)[face].abs(),
                    &rim.spring_force(&self.traces, panel, face),
                );
                series
            })?;
        }
        Ok(())
    }

    /// The flux of u out of a face as it was solved for, as a measure. On a slit it is only the face's half of the sum.
    pub fn solved_flux(&self, rim: Rim, panel: usize, face: usize) -> Series {
        let mut series = Series::new();
        legendre::add_scaled(
            &mut series,
            rim.zone.conductivity / rim.faces(panel).count() as f64,
            &self.flux[panel],
        );
        legendre::add_scaled(&mut series, rim.signs(panel)[face], &self.data().carried[panel]);
        series
    }
}
