//! Energies and total fluxes, and a check on both.
//!
//! They come from the Galerkin form, where the first-order errors cancel. The energy of v is that of its layers in the
//! whole plane, ⟨Vφ, φ⟩ + ⟨Wu, u⟩, whose terms are positive and so cancel no digits.

use std::sync::Arc;

use super::representation::Representation;
use crate::base::{Job, Result, cached, ensure};
use crate::kernel::laplace::SingleLayer;
use crate::panel::Density;
use crate::physics::tests_of;
use crate::problem::Method;
use crate::quadrature::legendre;

/// A solution's sources φ and u′, each with its single layer, as it takes to find the energy product with another.
pub(crate) struct EnergyFactors {
    pub(super) sources: [Arc<Density>; 2],
    pub(super) layers: [Density; 2],
}

impl EnergyFactors {
    /// ∫∇v·∇v′, for solutions of one discretisation.
    pub fn product(&self, other: &Self) -> f64 {
        self.sources.iter().zip(&other.layers).map(|(source, layer)| source.inner(layer)).sum()
    }
}

impl Representation {
    fn charge(&self) -> f64 {
        (0..self.discretisation.panels().len()).map(|panel| self.flux.integral(panel)).sum()
    }

    /// The terms and degree of the flux on each panel.
    fn flux_tests(&self) -> impl Fn(usize) -> (usize, usize) + Sync {
        |panel| self.discretisation.fine.flux[panel].tests()
    }

    fn flux_energy(&self, job: &Job) -> Result<f64> {
        let energy =
            || self.discretisation.field(job, SingleLayer, &self.flux)?.energy(job, self.flux_tests());
        cached(&self.flux_energy, energy).copied()
    }

    fn slope_energy(&self, job: &Job) -> Result<f64> {
        let energy = || {
            let slope = Arc::new(self.trace.slope(job, self.discretisation.panels())?);
            self.discretisation.field(job, SingleLayer, &slope)?.energy(job, tests_of(&slope))
        };
        cached(&self.slope_energy, energy).copied()
    }

    pub fn energy_factors(&self, job: &Job) -> Result<EnergyFactors> {
        let slope = self.trace.slope(job, self.discretisation.panels())?;
        let potential = self.discretisation.slope_potential(job, &self.trace, &tests_of(&slope))?;
        let flux_potential =
            self.discretisation.field(job, SingleLayer, &self.flux)?.project(job, self.flux_tests())?;
        Ok(EnergyFactors { sources: [self.flux.clone(), slope.into()], layers: [flux_potential, potential] })
    }

    /// The energy of v.
    fn finite_energy(&self, job: &Job) -> Result<f64> {
        let work = || {
            let flux_energy = self.flux_energy(job)?;
            if self.domain().side.is_none() {
                return Ok(flux_energy);
            }
            // The first equation's residual r adds 2⟨r, φ⟩, which Galerkin's method makes zero.
            let tested_residual = match self.discretisation.method {
                Method::Galerkin => 0.0,
                Method::Collocation => {
                    self.discretisation
                        .dirichlet_load(job, &self.known, &self.flux_tests())?
                        .inner(&self.flux)
                        - flux_energy
                }
            };
            Ok(flux_energy + self.slope_energy(job)? + 2.0 * tested_residual)
        };
        cached(&self.energy, work).copied()
    }

    /// What tolerances are relative to: the root of the energy, without what jumps add to that.
    pub fn size(&self, job: &Job) -> Result<f64> {
        Ok(self.case.jumps.without_ramps(self.domain(), self.finite_energy(job)?).max(0.0).sqrt())
    }

    /// As [`super::Solution::energy`].
    pub fn energy(&self, job: &Job) -> Result<f64> {
        match self.domain().side {
            None => Ok(self.flux_energy(job)? + self.unknowns.constant * self.charge()),
            Some(_) if self.case.jumps.is_empty() => self.finite_energy(job),
            Some(_) => Ok(f64::INFINITY),
        }
    }

    /// On one panel: ∫v ∂v/∂n, the size of the terms in that, and the flux.
    fn green_terms(&self, panel: usize) -> [f64; 3] {
        let outflow = self.outflow(panel);
        let work = match self.discretisation.is_closed(panel) {
            true => legendre::inner(&outflow, &self.trace[panel]),
            false => {
                let across = self.discretisation.panels().times_speed(panel, &self.natural_flux(panel), 1);
                legendre::inner(&outflow, &self.expected(panel))
                    + legendre::inner(&across, &self.trace[panel])
            }
        };
        let gross = legendre::largest(&outflow)
            * (legendre::largest(&self.known.potential[panel]) + legendre::largest(&self.trace[panel]));
        [work, gross, legendre::inner(&outflow, &[1.0])]
    }

    /// The energy of a Laplace problem in the regions that are `chosen`. Unless that is all of it, Green's formula gives it.
    pub fn region_energy(&self, job: &Job, chosen: impl Fn(usize) -> bool) -> Result<f64> {
        let domain = self.domain();
        ensure!(domain.side.is_some(), Argument, "a single-layer problem has no energy by region");
        let beside = &domain.geometry.regions().beside;
        let counts = |curve: &usize| chosen(beside[*curve][usize::from(domain.normal_side(*curve) < 0.0)]);
        if domain.curves().all(|curve| counts(&curve)) {
            return self.energy(job);
        }
        ensure!(
            self.case.jumps.is_empty(),
            Argument,
            "the boundary values jump, so the energy of only some regions needs a diffusion problem"
        );
        Ok(domain
            .curves()
            .filter(counts)
            .flat_map(|curve| self.discretisation.panels_of(curve))
            .fold(0.0, |sum, panel| sum + self.green_terms(panel)[0]))
    }

    /// By what share the solution of a Laplace problem misses two identities that no step of its making imposed.
    ///
    /// By Green's formula its energy is ∫v ∂v/∂n, which takes no kernel, and the flux out of each region is zero. Both
    /// hold to about the relative error in the energy norm, and to the `rounding` of their terms.
    pub fn inconsistency(&self, job: &Job, rounding: f64) -> Result<f64> {
        let discretisation = &self.discretisation;
        let domain = self.domain();
        if domain.side.is_none() {
            return Ok(0.0);
        }
        let terms = job.map(discretisation.panels().len(), 1024, |panel| self.green_terms(panel))?;
        let energy = self.finite_energy(job)?;
        let [green, gross] = [0, 1].map(|kind| terms.iter().map(|terms| terms[kind]).sum::<f64>());
        let mut balances = vec![0.0; self.levels.len()];
        let mut through = energy.abs().sqrt();
        for (panel, [.., flux]) in terms.into_iter().enumerate() {
            balances[domain.regions[discretisation.curve_of(panel)]] += flux;
            through += flux.abs();
        }
        let miss = ((green - energy).abs() - rounding * gross).max(0.0) / energy.abs().max(green.abs());
        Ok(miss.max(legendre::largest(&balances) / through).max(0.0))
    }

    /// The flux through the curves that are `chosen`.
    pub fn total_flux(&self, job: &Job, chosen: &[bool]) -> Result<f64> {
        let discretisation = &self.discretisation;
        let enclosed = self.enclosed_runs(chosen);
        let plain = (0..chosen.len()).filter(|&curve| chosen[curve] && !enclosed[curve]);
        let panels = plain.flat_map(|curve| discretisation.panels_of(curve));
        let mut total = self.case.jumps.flux(self.domain(), |curve| chosen[curve]);
        total += panels.map(|panel| legendre::inner(&self.outflow(panel), &[1.0])).sum::<f64>();
        if enclosed.contains(&true) {
            // The second equation, tested with the runs' extended indicator χ.
            let indicator = discretisation.indicator(|curve| enclosed[curve]);
            let slope = self.trace.slope(job, discretisation.panels())?;
            total += discretisation.dirichlet_load(job, &indicator, &self.flux_tests())?.inner(&self.flux);
            total += discretisation.slope_potential(job, &indicator.trace, &tests_of(&slope))?.inner(&slope);
            let beside = (0..discretisation.panels().len()).filter(|&panel| {
                !indicator.trace[panel].is_empty() && discretisation.role(panel).is_natural()
            });
            total -= beside
                .map(|panel| legendre::inner(&self.outflow(panel), &indicator.trace[panel]))
                .sum::<f64>();
        }
        Ok(total)
    }

    /// The curves of those runs of conductor that are chosen whole, and have Neumann or Robin curves on
    /// both sides in a closed component.
    fn enclosed_runs(&self, chosen: &[bool]) -> Vec<bool> {
        let domain = self.domain();
        let mut enclosed = vec![false; chosen.len()];
        let is_natural = |curve: &usize| domain.roles[*curve].is_natural();
        for component in domain.outline().components.iter().filter(|component| component.closed) {
            let Some(first) = component.curves.iter().position(is_natural) else { continue };
            let around = [&component.curves[first..], &component.curves[..first]].concat();
            let whole = around.split(is_natural).filter(|run| run.iter().all(|&curve| chosen[curve]));
            whole.flatten().for_each(|&curve| enclosed[curve] = true);
        }
        enclosed
    }
}
