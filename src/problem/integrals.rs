//! Energies, total fluxes and the error in energy.
//!
//! Energies and fluxes come from the Galerkin form, where the first-order errors cancel.

use super::data::Sample;
use super::load::tests_of;
use super::solution::cached;
use super::{Datum, FieldKind, Layers, Method, Solution};
use crate::base::{Job, Result, dot};
use crate::operator::{Field, Kernel, Sites};
use crate::quadrature::{Clustered, legendre};

impl Solution {
    /// ⟨Vφ, φ⟩ for a single-layer problem. For Laplace's equation, ∫|∇u|², which is infinite if the
    /// boundary values jump.
    pub fn energy(&self) -> Result<f64> {
        self.layers.energy(&self.job())
    }

    /// The total flux through some curves, or through all. It is infinite if the boundary values jump at
    /// the edge of the set, and NaN if they jump there in both directions.
    pub fn flux(&self, curves: Option<&[usize]>) -> Result<f64> {
        let outline = self.layers.setting().outline();
        let mut chosen = vec![curves.is_none(); outline.curves.len()];
        for &curve in curves.unwrap_or_default() {
            outline.curve(curve)?;
            chosen[curve] = true;
        }
        self.layers.total_flux(&self.job(), &chosen)
    }
}

impl Layers {
    fn charge(&self) -> f64 {
        (0..self.discretisation.panels().len()).map(|panel| self.flux.integral(panel)).sum()
    }

    /// The terms and degree of the flux on each panel.
    fn flux_tests(&self) -> impl Fn(usize) -> (usize, usize) + Sync {
        |panel| self.discretisation.fine.flux[panel].tests()
    }

    fn flux_energy(&self, job: &Job) -> Result<f64> {
        let work = || {
            let field = Field::new(job, self.discretisation.panels(), &[(Kernel::Single, &self.flux)])?;
            Ok(field.project(job, self.flux_tests())?.inner(&self.flux))
        };
        cached(&self.flux_energy, work).copied()
    }

    /// The square of the size that tolerances are relative to: the energy of v.
    pub fn finite_energy(&self, job: &Job) -> Result<f64> {
        let work = || {
            let (discretisation, flux_energy) = (&self.discretisation, self.flux_energy(job)?);
            if self.setting().side.is_none() {
                return Ok(flux_energy);
            }
            // ⟨Wu, u⟩ + ⟨Vφ, φ⟩ + 2⟨r, φ⟩, with r the first equation's residual.
            let slope = self.trace.slope(job, discretisation.panels())?;
            let energy = flux_energy
                + discretisation.slope_potential(job, &self.trace, &tests_of(&slope))?.inner(&slope);
            Ok(match discretisation.method {
                Method::Galerkin => energy,
                Method::Collocation => {
                    energy
                        + 2.0
                            * (discretisation
                                .dirichlet_load(job, &self.given, &self.flux_tests())?
                                .inner(&self.flux)
                                - flux_energy)
                }
            })
        };
        cached(&self.energy, work).copied()
    }

    pub fn energy(&self, job: &Job) -> Result<f64> {
        match self.setting().side {
            None => Ok(self.flux_energy(job)? + self.constant * self.charge()),
            Some(_) if self.case.jumps.is_empty() => self.finite_energy(job),
            Some(_) => Ok(f64::INFINITY),
        }
    }

    /// The flux through the curves that are `chosen`.
    pub fn total_flux(&self, job: &Job, chosen: &[bool]) -> Result<f64> {
        let (discretisation, setting) = (&self.discretisation, self.setting());
        let (curves, enclosed) =
            ((0..chosen.len()).filter(|&curve| chosen[curve]), self.enclosed_runs(chosen));
        let inflow = |panel: usize| {
            let datum = self.datum.as_ref().map_or(&[][..], |datum| &datum[panel]);
            discretisation.inflow(
                panel,
                &self.trace[panel],
                if discretisation.is_closed(panel) { datum } else { &[] },
            )
        };
        let mut total = self.case.jumps.flux(setting, curves.clone());
        for panel in
            curves.filter(|&curve| !enclosed[curve]).flat_map(|curve| discretisation.panels_of(curve))
        {
            total += if discretisation.role(panel).is_natural() {
                -legendre::inner(&inflow(panel), &[1.0])
            } else {
                self.flux.integral(panel)
            };
        }
        if enclosed.contains(&true) {
            // The second equation, tested with the runs' extended indicator χ.
            let indicator = discretisation.indicator(|curve| enclosed[curve]);
            let slope = self.trace.slope(job, discretisation.panels())?;
            total += discretisation.dirichlet_load(job, &indicator, &self.flux_tests())?.inner(&self.flux);
            total += discretisation.slope_potential(job, &indicator.trace, &tests_of(&slope))?.inner(&slope);
            let touched =
                (0..discretisation.panels().len()).filter(|&panel| !indicator.trace[panel].is_empty());
            total +=
                touched.map(|panel| legendre::inner(&inflow(panel), &indicator.trace[panel])).sum::<f64>();
        }
        Ok(total)
    }

    /// The curves of those runs of conductor that are chosen whole, and have Neumann or Robin curves on
    /// both sides in a closed component.
    fn enclosed_runs(&self, chosen: &[bool]) -> Vec<bool> {
        let (setting, mut enclosed) = (self.setting(), vec![false; chosen.len()]);
        let is_natural = |curve: &usize| setting.roles[*curve].is_natural();
        for component in setting.outline().components.iter().filter(|component| component.closed) {
            let Some(first) = component.curves.iter().position(is_natural) else { continue };
            let around = [&component.curves[first..], &component.curves[..first]].concat();
            let whole = around.split(is_natural).filter(|run| run.iter().all(|&curve| chosen[curve]));
            whole.flatten().for_each(|&curve| enclosed[curve] = true);
        }
        enclosed
    }

    /// ⟨r, φ − φ_h⟩, which unlike a difference of energies does not cancel, and ∫(φ − φ_h).
    pub fn tested_error(&self, job: &Job, exact_flux: &Datum) -> Result<(f64, f64)> {
        let (discretisation, setting, panels) =
            (&self.discretisation, self.setting(), self.discretisation.panels());
        let degree = (0..discretisation.space.element_count())
            .map(|element| discretisation.space.degree_on(element))
            .max();
        // The map's fourth power makes φ bounded at any corner.
        let rule = Clustered::new((24 + 3 * degree.unwrap_or(0)).next_multiple_of(8).min(64), 4);
        job.context.check_memory(panels.len() * rule.nodes.len() * 8, "the energy error")?;
        let residual = |panel: usize, sites: &Sites, values: &[crate::base::Complex]| -> Vec<f64> {
            let expected = self.expected(panel);
            let at = |(end, distance): (f64, f64)| {
                legendre::evaluate(&expected, end * (1.0 - distance)) - self.constant
            };
            sites.iter().zip(values).map(|(&site, value)| at(site) - value.re).collect()
        };
        let residuals =
            self.field(job, FieldKind::Potential)?.sample(job, |_| rule.nodes.clone(), residual)?;

        let (mut tested, mut charge) = (0.0, 0.0);
        for (first, residuals) in (0..).step_by(64).zip(residuals.chunks(64)) {
            let points = || {
                (first..first + residuals.len())
                    .flat_map(|panel| rule.nodes.iter().zip(&rule.weights).map(move |(n, w)| (panel, *n, w)))
            };
            let sample = |(panel, (end, distance), _): (usize, (f64, f64), _)| {
                let side = setting.callers_side(discretisation.curve_of(panel));
                Sample::new(
                    setting.outline(),
                    panels[panel].span,
                    panels[panel].position(end, distance),
                    side,
                )
            };
            let samples: Vec<Sample> = points().map(sample).collect();
            let mut exact = vec![0.0; samples.len()];
            exact_flux.evaluate(job, setting.outline(), &samples, &mut exact)?;
            for (((panel, (end, distance), weight), residual), (exact, sample)) in
                points().zip(residuals.iter().flatten()).zip(exact.iter().zip(&samples))
            {
                let t = end * (1.0 - distance);
                let known = if discretisation.is_closed(panel) {
                    dot(self.case.jumps.gradient(sample.point), sample.normal)
                } else {
                    0.0
                };
                let error = weight
                    * ((exact - known) * panels[panel].segment.evaluate(t).1.norm()
                        - self.flux.value(panel, t));
                (tested, charge) = (tested + residual * error, charge + error);
            }
        }
        Ok((tested, charge))
    }
}
