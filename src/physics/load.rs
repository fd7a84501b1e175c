//! What known data contribute to the right-hand sides of the equations in `laplace.rs`.
//!
//! With ũ the known trace, f the known potential and g the datum of a Neumann or Robin condition, those are
//!
//! ```text
//!    f + (½ + K) ũ        tested with fluxes
//!    (W + α) ũ − g        tested with traces
//! ```

use std::sync::Arc;

use super::discretisation::{Discretisation, Tests};
use crate::base::{Complex, Job, Result};
use crate::kernel::laplace::{DoubleLayer, FLUX, SingleLayer, TRACE};
use crate::matrix::CollocationPoint;
use crate::panel::Density;
use crate::problem::{LoadCase, Role};
use crate::quadrature::legendre::{self, Series};

/// ũ, f and g on the panels.
pub(crate) struct Known {
    pub trace: Arc<Density>,
    pub potential: Density,
    pub natural: Density,
    /// The case that they come from, unless they are an indicator.
    case: Option<Arc<LoadCase>>,
}

impl Known {
    /// f and g alone.
    pub fn without_trace(potential: Density, natural: Density) -> Self {
        Self { trace: Arc::new(Density::zero()), potential, natural, case: None }
    }
}

/// The tests that are one density's own series.
pub(crate) fn tests_of(density: &Density) -> impl Fn(usize) -> (usize, usize) + Sync {
    |panel| (density[panel].len(), density[panel].len().saturating_sub(1))
}

impl Discretisation {
    pub(super) fn known(&self, job: &Job, case: &Arc<LoadCase>) -> Result<Known> {
        let [potential, natural] =
            [&case.potential, &case.natural].map(|function| match function.is_zero() {
                true => Ok(Density::zero()),
                false => self.restrict(job, function).map(Density::new),
            });
        let trace = Arc::new(self.extend(self.restrict(job, &case.trace)?));
        Ok(Known { trace, potential: potential?, natural: natural?, case: Some(case.clone()) })
    }

    /// The potential 1 on the curves that `chosen` accepts, and 0 on all others where it is known.
    pub fn indicator(&self, chosen: impl Fn(usize) -> bool) -> Known {
        let on = |closed: bool| {
            let one = |panel: usize| chosen(self.curve_of(panel)) && self.is_closed(panel) == closed;
            (0..self.panels().len()).map(|panel| Series::from_slice(&[1.0][..one(panel).into()])).collect()
        };
        let trace = Arc::new(self.extend(on(true)));
        Known { trace, potential: Density::new(on(false)), natural: Density::zero(), case: None }
    }

    /// The indicator of a floating conductor.
    pub(super) fn conductor(&self, index: usize) -> Known {
        self.indicator(|curve| self.domain().roles[curve] == Role::Floating(index))
    }

    /// Splits off the closed components on which a trace is constant, since their double layers are known.
    /// Returns the rest, and for each component the value there of (½ + K) of the constants.
    fn split_constants(&self, job: &Job, trace: &Arc<Density>) -> Result<(Arc<Density>, Vec<f64>)> {
        let components = &self.domain().outline().components;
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
        let mut inside = values.clone();
        let mut order = Vec::from_iter(0..components.len());
        order.sort_by_key(|&index| components[index].depth);
        for index in order {
            let around = components[index].parent.map_or(0.0, |parent| inside[parent]);
            let encloses_domain = self.domain().is_inside(components[index].depth);
            inside[index] = around + if encloses_domain { -levels[index] } else { levels[index] };
            values[index] = if encloses_domain { around } else { inside[index] };
        }
        let rest = |panel: usize| {
            Series::from_slice(if levels[self.component_of(panel)] == 0.0 { &trace[panel] } else { &[] })
        };
        Ok((Arc::new(Density::from_fn(job, self.panels().len(), rest)?), values))
    }

    fn component_of(&self, panel: usize) -> usize {
        self.domain().outline().curves[self.curve_of(panel)].component
    }

    /// f + (½ + K) ũ, but for the double layer of `rest`.
    fn local_part(
        &self,
        known: &Known,
        (rest, constants): &(Arc<Density>, Vec<f64>),
        panel: usize,
    ) -> Series {
        let mut series = Series::from_slice(&known.potential[panel]);
        legendre::add_scaled(&mut series, 1.0, &[constants[self.component_of(panel)]]);
        legendre::add_scaled(&mut series, if self.is_closed(panel) { 0.5 } else { 0.0 }, &rest[panel]);
        series
    }

    /// f + (½ + K) ũ on any panel, as far as it matters to the tests.
    fn dirichlet_series(
        &self,
        job: &Job,
        known: &Known,
        tests: Tests,
    ) -> Result<impl Fn(usize) -> Series + Sync> {
        let split = self.split_constants(job, &known.trace)?;
        let layer = self.double_layer(job, &split.0, known.case.as_ref().map(|case| &case.trace), tests)?;
        Ok(move |panel: usize| {
            let mut series = self.local_part(known, &split, panel);
            legendre::add_scaled(&mut series, -1.0, &layer[panel]);
            series
        })
    }

    /// The same on all panels.
    pub fn dirichlet_load(&self, job: &Job, known: &Known, tests: Tests) -> Result<Density> {
        Density::from_fn(job, self.panels().len(), self.dirichlet_series(job, known, tests)?)
    }

    /// Vũ′, as far as it matters to the tests.
    pub fn slope_potential(&self, job: &Job, trace: &Density, tests: Tests) -> Result<Density> {
        self.field(job, SingleLayer, &Arc::new(trace.slope(job, self.panels())?))?.project(job, tests)
    }

    /// (αu − g) times the speed, on one panel.
    pub fn inflow(&self, panel: usize, trace: &[f64], datum: &[f64]) -> Series {
        let alpha = self.role(panel).alpha();
        let mut series = Series::new();
        legendre::add_scaled(&mut series, -1.0, legendre::trimmed(datum, 0.0));
        legendre::add_scaled(&mut series, alpha, if alpha > 0.0 { trace } else { &[] });
        self.panels().times_speed(panel, &series, 1)
    }

    /// The right-hand sides of both equations. With it come Vũ′ and αũ − g times the speed, for
    /// testing with the extended indicators of floating conductors.
    pub(super) fn galerkin_load(&self, job: &Job, known: &Known) -> Result<(Vec<f64>, Option<[Density; 2]>)> {
        let flux = &self.fine.flux;
        let mut load = vec![0.0; self.numbering.count];
        self.test(
            job,
            &mut load,
            (flux, FLUX),
            self.dirichlet_series(job, known, &|panel| flux[panel].tests())?,
        )?;
        let Some([traces, slopes]) = &self.fine.trace else { return Ok((load, None)) };
        let tests = |panel: usize| match known.trace[panel].len() {
            terms @ 2.. if !self.role(panel).is_natural() => (terms - 1, terms - 2),
            _ => slopes[panel].tests(),
        };
        let potential = self.slope_potential(job, &known.trace, &tests)?;
        let inflow = |panel: usize| self.inflow(panel, &known.trace[panel], &known.natural[panel]);
        let inflow = Density::from_fn(job, self.panels().len(), inflow)?;
        self.test(job, &mut load, (slopes, TRACE), |panel| &potential[panel])?;
        self.test(job, &mut load, (traces, TRACE), |panel| &inflow[panel])?;
        Ok((load, Some([potential, inflow])))
    }

    /// f + (½ + K) ũ at each point, times its weight. The points are just inside their panels, and the sum is
    /// continuous, so a corner needs no angle.
    pub(super) fn collocation_load(
        &self,
        job: &Job,
        known: &Known,
        points: &[CollocationPoint],
    ) -> Result<Vec<f64>> {
        let split = self.split_constants(job, &known.trace)?;
        let feet: Vec<_> = points.iter().map(|point| point.foot).collect();
        let layer = self.field(job, DoubleLayer, &split.0)?.at_feet(job, &feet)?;
        let value = |(&CollocationPoint { foot: (panel, end, distance), weight }, layer): (_, Complex)| {
            weight
                * (legendre::evaluate(&self.local_part(known, &split, panel), end * (1.0 - distance))
                    - layer.re)
        };
        Ok(points.iter().zip(layer).map(value).collect())
    }
}
