//! The true error of a flux, against one that the caller knows.
//!
//! With r the first equation's residual, ‖φ − φ_h‖² = ⟨r, φ − φ_h⟩ in the energy norm of V.

use super::representation::{FieldKind, Representation};
use crate::base::{Complex, Job, Result, dot};
use crate::panel::Sites;
use crate::problem::{Datum, Sample};
use crate::quadrature::{Clustered, MAX_POINTS, legendre};

impl Representation {
    /// ⟨r, φ − φ_h⟩, which unlike a difference of energies does not cancel, and ∫(φ − φ_h).
    pub fn tested_error(&self, job: &Job, exact_flux: &Datum) -> Result<(f64, f64)> {
        let discretisation = &self.discretisation;
        let domain = self.domain();
        let panels = discretisation.panels();
        let degree =
            discretisation.space.mesh().elements.iter().map(|element| usize::from(element.degree)).max();
        // The map's fourth power makes φ bounded at any corner.
        let rule = Clustered::new((24 + 3 * degree.unwrap_or(0)).next_multiple_of(8).min(MAX_POINTS), 4);
        job.context.check_memory(panels.len() * rule.nodes.len() * 8, "the energy error")?;
        let residual = |panel: usize, sites: &Sites, values: &[Complex]| -> Vec<f64> {
            let expected = self.expected(panel);
            let at = |(end, distance): (f64, f64)| {
                legendre::evaluate(&expected, end * (1.0 - distance)) - self.unknowns.constant
            };
            sites.iter().zip(values).map(|(&site, value)| at(site) - value.re).collect()
        };
        // The rule is in the linear coordinate, or the caller's flux would be asked for within rounding of a vertex.
        let sites =
            |panel: usize| rule.nodes.iter().map(move |&(end, linear)| panels[panel].site(end, linear));
        let residuals =
            self.field(job, FieldKind::Potential)?.sample(job, |panel| sites(panel).collect(), residual)?;

        let mut tested = 0.0;
        let mut charge = 0.0;
        for (first, residuals) in (0..).step_by(64).zip(residuals.chunks(64)) {
            let points = || {
                (first..first + residuals.len())
                    .flat_map(|panel| sites(panel).zip(&rule.weights).map(move |(n, w)| (panel, n, w)))
            };
            let sample = |(panel, (end, distance), _): (usize, (f64, f64), _)| {
                let side = domain.callers_side(discretisation.curve_of(panel));
                Sample::new(domain.outline(), panels[panel].span, panels[panel].position(end, distance), side)
            };
            let samples: Vec<Sample> = points().map(sample).collect();
            let mut exact = vec![0.0; samples.len()];
            exact_flux.evaluate(job, domain.outline(), &samples, &mut exact)?;
            for (((panel, (end, distance), weight), residual), (exact, sample)) in
                points().zip(residuals.iter().flatten()).zip(exact.iter().zip(&samples))
            {
                let t = end * (1.0 - distance);
                let known = if discretisation.is_closed(panel) {
                    dot(self.case.jumps.gradient(sample.point), sample.normal)
                } else {
                    0.0
                };
                let error = weight / panels[panel].linear(t).1
                    * ((exact - known) * panels[panel].at(t).1.norm() - self.flux.value(panel, t));
                tested += residual * error;
                charge += error;
            }
        }
        Ok((tested, charge))
    }
}
