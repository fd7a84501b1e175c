//! The pulls of a solution, with the terms of its data.
//!
//! Let z be the energy's dual: zero where u is given, and with the solution's own loads and fluxes elsewhere. It is 0 if
//! given values drive all, and u if loads do. With P[w] = ∮ v·T[w]n ds and the flux q that conditions ask for,
//!
//! ```text
//!    ½ dE = P[z] − P[u − z] + ∮ (f z n − i p ∂z/∂s)·v ds + ∮ q z τ·dv
//! ```

use super::stencil::{Coverage, Stencil, Stress};
use crate::base::{Anchored, Complex, Job, Result};
use crate::geometry::Position;
use crate::output::layer::Layer;
use crate::panel::interpolate;
use crate::quadrature::MAX_TERMS;
use crate::quadrature::legendre::{self, Series};

/// A force at a place.
pub(crate) type Pull = (Position, Complex);

impl<'a> Layer<'a> {
    pub fn stencil(self, job: &Job, coverage: impl Fn(usize) -> Coverage + Sync) -> Result<Stencil> {
        let mesh = self.space().mesh();
        let is_idle = |panel: usize| matches!(self, Self::Zone(rim, _) if rim.role(panel).is_idle());
        let coverage = |panel: usize| {
            if is_idle(panel) { Coverage { parts: 0, ..Coverage::PLAIN } } else { coverage(panel) }
        };
        // Data may take more terms than the unknowns do.
        let [flux, trace] = self.densities();
        let degree = |panel: usize| {
            let significant =
                |series: &[f64]| legendre::trimmed(series, 1e-7 * legendre::largest(series)).len();
            mesh.degree_on(self.panels()[panel].element)
                .max(significant(&flux[panel]).max(significant(&trace[panel])) * 3 / 4)
        };
        Stencil::new(job, self.panels(), degree, coverage)
    }

    pub fn stress(self, job: &Job, stencil: &Stencil) -> Result<Stress> {
        stencil.stress(job, self.gradient(job)?, self.densities())
    }

    /// The gradient of the part of u that is not in the layers, in their plane.
    fn known_gradient(self) -> Option<Box<dyn Fn(Anchored) -> Complex + 'a>> {
        match self {
            Self::Laplace(own) if own.case.jumps.has_field() => {
                Some(Box::new(|point| own.case.jumps.gradient(point)))
            }
            Self::Zone(rim, tile) if tile.data().has_particular => {
                let back = rim.zone.map.inverse();
                Some(Box::new(move |point| back.apply(rim.zone.particular(back.apply(point.rounded())).1)))
            }
            _ => None,
        }
    }

    /// The pulls of P, from those of the `layers` alone and their `stress`.
    pub fn with_known(self, stencil: &Stencil, stress: &Stress, mut layers: Vec<Complex>) -> Vec<Complex> {
        let panels = self.panels();
        if let Some(known) = self.known_gradient() {
            for (index, panel) in panels.iter().enumerate() {
                for node in stencil.within(index) {
                    let (offset, velocity) = panel.at(stencil.nodes[node].t);
                    let gradient = known(panel.disc.centre + offset);
                    let outward = velocity * Complex::new(0.0, -panel.side * stencil.nodes[node].weight);
                    let own = 0.5 * f64::from(self.is_bounded_by(index)) * gradient * outward.conj();
                    layers[node] += gradient * (stress.measures[node] + own);
                }
            }
        }
        layers.iter_mut().for_each(|pull| *pull = panels.map.apply(*pull) * self.conductivity());
        layers
    }

    /// The pulls of dE, for the dual in the same material unless that is zero.
    pub fn energy_pulls(self, job: &Job, stencil: &Stencil, dual: Option<Self>) -> Result<Vec<Pull>> {
        let own = self.stress(job, stencil)?;
        let mut layers = Vec::from_iter(stencil.pulls(&own, &own).into_iter().map(|pull| -pull));
        let is_same = |dual: &Self| std::ptr::eq(dual.densities()[0], self.densities()[0]);
        let other = dual.filter(|dual| !is_same(dual)).map(|dual| dual.stress(job, stencil)).transpose()?;
        let its = other.as_ref().unwrap_or(&own);
        if dual.is_some() {
            layers.iter_mut().zip(stencil.pulls(&own, its)).for_each(|(pull, mixed)| *pull += 2.0 * mixed);
        }
        let mut pulls = self.with_known(stencil, its, layers);
        if let Some(dual) = dual {
            (0..self.panels().len()).for_each(|panel| self.add_loads(dual, stencil, panel, &mut pulls));
        }
        Ok(stencil.nodes.iter().zip(pulls).map(|(node, pull)| (node.at, 2.0 * pull)).collect())
    }

    /// Adds the terms of the loads on one panel.
    fn add_loads(self, dual: Self, stencil: &Stencil, index: usize, pulls: &mut [Complex]) {
        let back = self.panels().map.inverse();
        let panel = &self.panels()[index];
        let mut stretch = |flux: &[f64], value: &[f64]| {
            if flux.iter().all(|&term| term == 0.0) {
                return;
            }
            let terms = panel.terms_for(flux.len() + value.len(), self.panels().precision).min(MAX_TERMS);
            let force = |t: f64| {
                let velocity = back.apply(panel.at(t).1);
                velocity * (legendre::evaluate(flux, t) * legendre::evaluate(value, t) / velocity.norm())
            };
            let series = [interpolate(terms, |t| force(t).re), interpolate(terms, |t| force(t).im)];
            let slopes = series.each_ref().map(|own| panel.slope(own));
            let at = |[x, y]: &[Series; 2], t: f64| {
                Complex::new(legendre::evaluate(x, t), legendre::evaluate(y, t))
            };
            for node in stencil.of_panel(index) {
                let (t, weight) = (stencil.nodes[node].t, stencil.nodes[node].weight);
                pulls[node] +=
                    if weight == 0.0 { at(&series, t) * t } else { at(&slopes, t) * (-panel.side * weight) };
            }
        };
        let raised = |mut series: Series, level: f64| {
            legendre::add_scaled(&mut series, level, &[1.0]);
            series
        };
        match (self, dual) {
            (Self::Laplace(own), Self::Laplace(dual)) if own.discretisation.role(index).is_natural() => {
                let is_closed = own.discretisation.is_closed(index);
                let level = dual.level(index);
                stretch(
                    &own.natural_flux(index),
                    &raised(dual.trace[index].into(), if is_closed { level } else { 0.0 }),
                );
                if !is_closed {
                    stretch(
                        &self.panels().times_speed(index, &own.flux[index], -1),
                        &raised(dual.expected(index), level),
                    );
                }
            }
            (Self::Zone(rim, tile), Self::Zone(_, dual)) if !stencil.within(index).is_empty() => {
                let value = |face: usize| raised(dual.traces.faces[face][index].into(), dual.traces.offset);
                rim.faces(index).for_each(|(face, _)| {
                    stretch(&rim.asked_flux(&tile.traces, tile.data(), index, face), &value(face))
                });
                for (face, sign) in rim
                    .faces(index)
                    .filter(|_| rim.zone.source != 0.0 || rim.zone.polarisation != Complex::ZERO)
                {
                    let value = value(face);
                    let slope = panel.slope(&value);
                    for node in stencil.within(index) {
                        let (t, weight) = (stencil.nodes[node].t, stencil.nodes[node].weight);
                        let source = back.apply(panel.at(t).1)
                            * (panel.side * rim.zone.source * legendre::evaluate(&value, t));
                        pulls[node] += (source + rim.zone.polarisation * legendre::evaluate(&slope, t))
                            * Complex::new(0.0, -sign * weight);
                    }
                }
            }
            _ => {}
        }
    }
}
