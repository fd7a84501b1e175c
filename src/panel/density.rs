//! A given function on all panels: the density of a layer potential, or a potential's values.
//!
//! A flux φ is held as the measure φ ds / dt, so that integrals over t need no speed. A trace is held by its values.

use super::columns::{Columns, Envelope};
use super::precision::Precision;
use super::set::Panels;
use super::vectors::Vectors;
use crate::base::{Job, Result};
use crate::quadrature::legendre::{self, Series};

/// One function on all panels, or several.
pub(crate) struct Density {
    /// Empty, if the function is zero.
    series: Vec<Series>,
    /// The number of functions. Their series follow each other on each panel.
    count: usize,
    /// The mean size of a panel's largest coefficient.
    size: f64,
    /// See [`Self::coarsened`]. It is 0 for the accuracy of the panels.
    accuracy: f64,
}

impl Density {
    pub fn new(series: Vec<Series>) -> Self {
        let largest = |series: &Series| legendre::largest(series);
        let size = series.iter().map(largest).sum::<f64>() / series.len() as f64;
        Self { series, count: 1, size, accuracy: 0.0 }
    }

    pub fn zero() -> Self {
        Self { series: Vec::new(), count: 1, size: 0.0, accuracy: 0.0 }
    }

    pub fn from_fn(job: &Job, panels: usize, series: impl Fn(usize) -> Series + Sync) -> Result<Self> {
        Ok(Self::new(job.map(panels, 1024, series)?))
    }

    /// The pair from which a gradient follows: the flux, and minus the trace's slope.
    pub fn for_gradient(job: &Job, panels: &Panels, flux: &Self, trace: &Self) -> Result<Self> {
        Self::of_vectors(job, panels.len(), |panel| {
            let slope = panels[panel].slope(&trace[panel]).into_iter().map(|term| -term).collect();
            [Vectors([flux[panel].into(), slope])]
        })
    }

    /// The components of some vector functions, one after another.
    pub fn of_vectors<const COUNT: usize>(
        job: &Job,
        panels: usize,
        vectors: impl Fn(usize) -> [Vectors; COUNT] + Sync,
    ) -> Result<Self> {
        Ok(Self {
            count: 2 * COUNT,
            ..Self::from_fn(job, panels, |panel| Vectors::packed(&vectors(panel), 0).0)?
        })
    }

    /// The derivative, as [`super::Panel::slope`] takes it.
    pub fn slope(&self, job: &Job, panels: &Panels) -> Result<Self> {
        Self::from_fn(job, panels.len(), |panel| panels[panel].slope(&self[panel]))
    }

    /// The same function, whose field is wanted only to this share of its size.
    pub fn coarsened(self, accuracy: f64) -> Self {
        Self { accuracy, ..self }
    }

    pub fn is_zero(&self) -> bool {
        self.size == 0.0
    }

    /// Its largest coefficient.
    pub fn largest(&self) -> f64 {
        self.series.iter().map(|series| legendre::largest(series)).fold(0.0, f64::max)
    }

    pub fn value(&self, panel: usize, t: f64) -> f64 {
        legendre::evaluate(&self[panel], t)
    }

    /// The integral over t on one panel.
    pub fn integral(&self, panel: usize) -> f64 {
        self[panel].first().map_or(0.0, |mean| 2.0 * mean)
    }

    /// The integral over t of the product with another, on all panels.
    pub fn inner(&self, other: &Self) -> f64 {
        self.series.iter().zip(&other.series).map(|(a, b)| legendre::inner(a, b)).sum()
    }

    /// Its series on one panel. What is negligible is judged against all panels.
    pub fn columns(&self, panel: usize, precision: Precision) -> Columns<'_> {
        let coefficients = &self[panel];
        let negligible = self.size * self.accuracy.max(1.0 / (2u64 << precision.bits as u32) as f64);
        let envelope = Envelope::Negligible(negligible);
        let terms = coefficients.len() / self.count;
        Columns { coefficients, terms, count: self.count, blank: 0, envelope }
    }
}

impl std::ops::Index<usize> for Density {
    type Output = [f64];
    fn index(&self, panel: usize) -> &[f64] {
        self.series.get(panel).map_or(&[], |series| series)
    }
}
