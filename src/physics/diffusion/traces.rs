//! A drive's data and a solution's traces on one zone's panels.

use std::sync::Arc;

use super::rims::Rim;
use crate::base::{Complex, Job, Result, dot};
use crate::panel::Density;
use crate::problem::diffusion::Drive;
use crate::problem::zoning::{Bond, port};
use crate::problem::{Descent, Piecewise};
use crate::quadrature::legendre::{self, Series};

/// What is known in a zone.
pub(crate) struct ZoneData {
    /// Whether u_p is not zero in the zone. It may vanish on all of the rim.
    pub has_particular: bool,
    /// u_p, and the flux (k ∇u_p − p)·n that it carries, as a measure.
    pub particular: Density,
    pub carried: Density,
    /// The datum of q + αu on each face.
    pub natural: [Density; 2],
}

/// A function u on a zone's rim.
pub(crate) struct Traces {
    /// A constant that the zone does not see.
    pub offset: f64,
    /// u less that, on the zone's own faces and beyond its contacts.
    pub faces: [Density; 2],
    /// v on a face, and across a slit its jump from the right face to the left: the density of the double layer.
    pub jump: Arc<Density>,
}

fn without_zeros(mut series: Series) -> Series {
    series.truncate(legendre::trimmed(&series, 0.0).len());
    series
}

impl Rim<'_> {
    /// A function that is zero unless it is `needed`.
    pub fn density(
        self,
        job: &Job,
        needed: bool,
        series: impl Fn(usize) -> Series + Sync,
    ) -> Result<Density> {
        if needed {
            Density::from_fn(job, self.panels.len(), |panel| without_zeros(series(panel)))
        } else {
            Ok(Density::zero())
        }
    }

    fn restrict(self, function: &Piecewise, panel: usize) -> Series {
        let panel = &self.panels[panel];
        panel.compose(function.restrict(panel.span, panel.cell, &mut Descent::default()))
    }

    pub fn data(self, job: &Job, drive: &Drive) -> Result<ZoneData> {
        let zone = self.zone;
        let has_particular = drive.has_sources && zone.has_particular();
        let particular = |panel: usize| self.panels.interpolate(panel, |point, _| zone.particular(point).0);
        let carried = |panel: usize| {
            self.panels.interpolate(panel, |point, normal| {
                dot(zone.current(zone.particular(point).1) - zone.polarisation, normal)
            })
        };
        let [left, right] =
            drive.natural.each_ref().map(|data| self.density(job, true, |panel| self.restrict(data, panel)));
        Ok(ZoneData {
            has_particular,
            particular: self.density(job, has_particular, particular)?,
            carried: self.density(
                job,
                has_particular || drive.has_sources && zone.polarisation != Complex::ZERO,
                carried,
            )?,
            natural: [left?, right?],
        })
    }

    /// The drive's known part of u, plus the unknown functions with their `coefficients` if there are any.
    pub fn traces_of(
        self,
        job: &Job,
        drive: &Drive,
        data: &ZoneData,
        coefficients: &[f64],
    ) -> Result<Traces> {
        let model = &self.rims.model;
        let numbering = &self.rims.numbering;
        let unseen = &model.linkage.unseen[self.index];
        let reference = drive.references[self.index];
        let on_face = |face: usize, panel: usize| {
            let role = self.role(panel);
            if self.signs(panel)[face] == 0.0 && !matches!(role.bond, Bond::Contact(_)) {
                return Series::new();
            }
            let element = self.panels[panel].element;
            let known =
                |(place, is_constant): (usize, bool)| match is_constant && role.bond != Bond::Dirichlet {
                    true => drive.ports[port(self.edge(panel), face, place)] - reference,
                    false => 0.0,
                };
            let mut factors: Series = numbering.places(element).map(known).collect();
            if !coefficients.is_empty() {
                for own in
                    numbering.summands(model, element, [0, 1].map(|own| f64::from(own == face)), unseen)
                {
                    factors[own.function] += own.factor * coefficients[own.unknown];
                }
            }
            // A constant is kept as one, whose slope is exactly zero.
            let is_flat = numbering
                .places(element)
                .zip(&factors)
                .all(|((_, has), &own)| own == if has { factors[0] } else { 0.0 });
            let mut series = if is_flat {
                Series::from_slice(&factors[..1])
            } else {
                self.traces[0][panel].combine(factors.into_iter())
            };
            if role.bond == Bond::Dirichlet {
                let mut values = self.restrict(&drive.values, panel);
                legendre::add_scaled(&mut values, -1.0, &[reference]);
                legendre::add_scaled(&mut series, 1.0, &values);
            }
            series
        };
        let [left, right] = [0, 1].map(|face| self.density(job, true, |panel| on_face(face, panel)));
        let faces = [left?, right?];
        let jump = self.density(job, true, |panel| combination(&faces, data, panel, self.signs(panel)))?;
        let levels = unseen.iter().filter_map(|freedom| coefficients.get(numbering.first_freedom + freedom));
        Ok(Traces { offset: reference + levels.sum::<f64>(), faces, jump: Arc::new(jump) })
    }

    /// Those of u = 0, which has v = −u_p.
    pub fn zero_traces(self, job: &Job, data: &ZoneData) -> Result<Traces> {
        let faces = [Density::zero(), Density::zero()];
        let jump = self.density(job, true, |panel| combination(&faces, data, panel, self.signs(panel)))?;
        Ok(Traces { offset: 0.0, faces, jump: Arc::new(jump) })
    }

    /// What the layers' principal value should be: half of v on a face, and the mean of both on a slit.
    pub fn mean(self, traces: &Traces, data: &ZoneData, panel: usize) -> Series {
        combination(&traces.faces, data, panel, self.signs(panel).map(|sign| 0.5 * sign.abs()))
    }

    /// The flux out of a face that Robin's term or a contact takes up: αu, or the conductance times the drop in u.
    pub fn spring_force(self, traces: &Traces, panel: usize, face: usize) -> Series {
        let (stiffness, factors) = self.role(panel).spring(face);
        let mut series = Series::new();
        if stiffness > 0.0 {
            (0..2).for_each(|own| legendre::add_scaled(&mut series, factors[own], &traces.faces[own][panel]));
            legendre::add_scaled(&mut series, factors[0] + factors[1], &[traces.offset]);
            series.iter_mut().for_each(|term| *term *= stiffness);
        }
        series
    }

    /// The flux q that a face's condition asks for. It is zero on a face that has none.
    pub fn asked_flux(self, traces: &Traces, data: &ZoneData, panel: usize, face: usize) -> Series {
        let mut series = Series::from_slice(&data.natural[face][panel]);
        legendre::add_scaled(&mut series, -1.0, &self.spring_force(traces, panel, face));
        series
    }

    /// The flux of u_p less that, as a measure. The condition asks that the flux of v cancel it.
    pub fn inflow(self, traces: &Traces, data: &ZoneData, panel: usize, face: usize) -> Series {
        let mut series =
            self.panels.times_speed(panel, &without_zeros(self.asked_flux(traces, data, panel, face)), 1);
        series.iter_mut().for_each(|term| *term = -*term);
        legendre::add_scaled(&mut series, self.signs(panel)[face], &data.carried[panel]);
        series
    }
}

/// The sum of v on both faces, each times its factor.
fn combination(faces: &[Density; 2], data: &ZoneData, panel: usize, factors: [f64; 2]) -> Series {
    let mut series = Series::new();
    (0..2)
        .filter(|&face| factors[face] != 0.0)
        .for_each(|face| legendre::add_scaled(&mut series, factors[face], &faces[face][panel]));
    if factors[0] + factors[1] != 0.0 {
        legendre::add_scaled(&mut series, -factors[0] - factors[1], &data.particular[panel]);
    }
    series
}
