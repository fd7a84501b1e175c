//! What known data contribute to the equations.
//!
//! With ũ the known trace and f the known potential, the equations for flux φ, trace u and constant c are
//!
//! ```text
//!    Vφ − (½ + K) u + c   =   f + (½ + K) ũ            tested with fluxes
//!   −(½ + K′) φ − (W + α) u   =   (W + α) ũ − datum    tested with traces
//! ```
//!
//! where the ½ is absent on open curves, and ⟨Wu, v⟩ = ⟨Vu′, v′⟩.

use std::sync::Arc;

use super::{Case, Discretisation, Role};
use crate::base::{Job, Result};
use crate::operator::{Density, Field, Kernel, Series, Site};
use crate::quadrature::legendre;

/// A known trace and potential.
pub(crate) struct Given {
    pub trace: Arc<Density>,
    pub potential: Density,
    /// The case that they come from, unless they are an indicator.
    case: Option<Arc<Case>>,
}

/// For each panel, the terms and degree of the functions that something will be tested with.
pub(super) type Tests<'a> = &'a (dyn Fn(usize) -> (usize, usize) + Sync);

/// The tests that are one density's own series.
pub(super) fn tests_of(density: &Density) -> impl Fn(usize) -> (usize, usize) + Sync {
    |panel| (density[panel].len(), density[panel].len().saturating_sub(1))
}

impl Discretisation {
    pub(super) fn given(&self, job: &Job, case: &Arc<Case>) -> Result<Given> {
        let trace = Arc::new(self.extend(self.restrict(job, &case.trace)?));
        let potential = if case.potential.is_zero() {
            Density::zero()
        } else {
            Density::new(self.restrict(job, &case.potential)?)
        };
        Ok(Given { trace, potential, case: Some(case.clone()) })
    }

    /// The potential 1 on the curves that `chosen` accepts, and 0 on all others where it is known.
    pub(super) fn indicator(&self, chosen: impl Fn(usize) -> bool) -> Given {
        let on = |closed: bool| {
            let one = |panel: usize| chosen(self.curve_of(panel)) && self.is_closed(panel) == closed;
            (0..self.panels().len()).map(|panel| Series::from_slice(&[1.0][..one(panel).into()])).collect()
        };
        Given { trace: Arc::new(self.extend(on(true))), potential: Density::new(on(false)), case: None }
    }

    pub(super) fn conductor(&self, index: usize) -> Given {
        self.indicator(|curve| self.setting().roles[curve] == Role::Floating(index))
    }

    /// Splits off the closed components on which a trace is constant, since their double layers are known.
    /// Returns the rest, and for each component the value there of (½ + K) of the constants.
    fn split_constants(&self, job: &Job, trace: &Arc<Density>) -> Result<(Arc<Density>, Vec<f64>)> {
        let (setting, components) = (self.setting(), &self.setting().outline().components);
        let level = |index: usize| {
            let mut series = components[index]
                .curves
                .iter()
                .flat_map(|&curve| self.panels_of(curve))
                .map(|panel| &trace[panel]);
            let first = series.next().filter(|first| first.len() == 1 && components[index].closed)?;
            series.all(|series| series == first).then_some(first[0])
        };
        let levels: Vec<f64> = (0..components.len()).map(|index| level(index).unwrap_or(0.0)).collect();
        let mut values = vec![0.0; components.len()];
        if levels.iter().all(|&level| level == 0.0) {
            return Ok((trace.clone(), values));
        }
        // The double layer of 1 is zero outside its component, and inside −1 if the domain is there, else 1.
        let (mut inside, mut order) = (values.clone(), Vec::from_iter(0..components.len()));
        order.sort_by_key(|&index| components[index].depth);
        for index in order {
            let around = components[index].parent.map_or(0.0, |parent| inside[parent]);
            let encloses_domain = setting.is_domain_inside(components[index].depth);
            inside[index] = around + if encloses_domain { -levels[index] } else { levels[index] };
            values[index] = if encloses_domain { around } else { inside[index] };
        }
        let rest = |panel: usize| {
            Series::from_slice(if levels[self.component_of(panel)] == 0.0 { &trace[panel] } else { &[] })
        };
        Ok((Arc::new(Density::from_fn(job, self.panels().len(), rest)?), values))
    }

    fn component_of(&self, panel: usize) -> usize {
        self.setting().outline().curves[self.curve_of(panel)].component
    }

    /// f + (½ + K) ũ, but for the double layer of `rest`.
    fn local_part(
        &self,
        given: &Given,
        (rest, constants): &(Arc<Density>, Vec<f64>),
        panel: usize,
    ) -> Series {
        let mut series = Series::from_slice(&given.potential[panel]);
        legendre::add_scaled(&mut series, 1.0, &[constants[self.component_of(panel)]]);
        legendre::add_scaled(&mut series, if self.is_closed(panel) { 0.5 } else { 0.0 }, &rest[panel]);
        series
    }

    /// f + (½ + K) ũ on any panel, as far as it matters to the tests.
    fn dirichlet_series(
        &self,
        job: &Job,
        given: &Given,
        tests: Tests,
    ) -> Result<impl Fn(usize) -> Series + Sync> {
        let split = self.split_constants(job, &given.trace)?;
        let layer = self.double_layer(job, &split.0, given.case.as_ref().map(|case| &case.trace), tests)?;
        Ok(move |panel: usize| {
            let mut series = self.local_part(given, &split, panel);
            legendre::add_scaled(&mut series, -1.0, &layer[panel]);
            series
        })
    }

    /// The same on all panels.
    pub(super) fn dirichlet_load(&self, job: &Job, given: &Given, tests: Tests) -> Result<Density> {
        Density::from_fn(job, self.panels().len(), self.dirichlet_series(job, given, tests)?)
    }

    /// Vũ′, as far as it matters to the tests.
    pub(super) fn slope_potential(&self, job: &Job, trace: &Density, tests: Tests) -> Result<Density> {
        Field::new(job, self.panels(), &[(Kernel::Single, &Arc::new(trace.slope(job, self.panels())?))])?
            .project(job, tests)
    }

    /// (αu − datum) times the speed, on one panel.
    pub(super) fn inflow(&self, panel: usize, trace: &[f64], datum: &[f64]) -> Series {
        let (mut series, alpha) = (Series::new(), self.role(panel).alpha());
        legendre::add_scaled(&mut series, -1.0, datum);
        legendre::add_scaled(&mut series, alpha, if alpha > 0.0 { trace } else { &[] });
        self.panels()[panel].times_speed(&series, self.panels().precision)
    }

    /// The right-hand sides of both equations. With it come Vũ′ and αũ − datum times the speed, for
    /// testing with the extended indicators of floating conductors.
    pub(super) fn galerkin_load(
        &self,
        job: &Job,
        given: &Given,
        datum: Option<&Density>,
    ) -> Result<(Vec<f64>, Option<[Density; 2]>)> {
        let (mut load, flux) = (vec![0.0; self.numbering.count], &self.fine.flux);
        self.test(
            job,
            &mut load,
            (flux, false),
            self.dirichlet_series(job, given, &|panel| flux[panel].tests())?,
        )?;
        let Some([traces, slopes]) = &self.fine.trace else { return Ok((load, None)) };
        let potential = self.slope_potential(job, &given.trace, &|panel| slopes[panel].tests())?;
        let inflow =
            |panel: usize| self.inflow(panel, &given.trace[panel], datum.map_or(&[], |datum| &datum[panel]));
        let inflow = Density::from_fn(job, self.panels().len(), inflow)?;
        self.test(job, &mut load, (slopes, true), |panel| &potential[panel])?;
        self.test(job, &mut load, (traces, true), |panel| &inflow[panel])?;
        Ok((load, Some([potential, inflow])))
    }

    /// f + (½ + K) ũ at each site, times its weight. Sites are just inside their panels, and the sum is
    /// continuous, so a corner needs no angle.
    pub(super) fn collocation_load(&self, job: &Job, given: &Given, sites: &[Site]) -> Result<Vec<f64>> {
        let split = self.split_constants(job, &given.trace)?;
        let layer = Field::new(job, self.panels(), &[(Kernel::Double, &split.0)])?;
        let feet: Vec<_> = sites.iter().map(|site| site.foot).collect();
        let value =
            |(Site { foot: (panel, end, distance), weight }, layer): (&Site, crate::base::Complex)| {
                weight
                    * (legendre::evaluate(&self.local_part(given, &split, *panel), end * (1.0 - distance))
                        - layer.re)
            };
        Ok(sites.iter().zip(layer.at_feet(job, &feet)?).map(value).collect())
    }
}
