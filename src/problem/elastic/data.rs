//! The caller's displacements, tractions and pressures, as polynomials.

use super::medium::Medium;
use super::statement::{Setting, Statement};
use crate::base::{Complex, Job, Result};
use crate::geometry::{Outline, Position, SpanEnd};
use crate::problem::piecewise::Piecewise;
use crate::problem::zoning::{Survey, Zoning};
use crate::spline::Cell;

/// The fidelity of the loads is in the unit of a strain.
pub(crate) struct Data {
    pub displacement: [Piecewise; 2],
    /// stress·n for the n to the right of each edge, without the pressure.
    pub traction: [Piecewise; 2],
    pub pressure: Piecewise,
}

impl Data {
    pub(super) fn new(
        job: &Job,
        zoning: &Zoning<Medium>,
        statement: &Statement,
        accuracy: f64,
    ) -> Result<Self> {
        let setting = |span: usize| Some(&statement.settings[zoning.of_span(span).origin?.0].1);
        let unit: Option<&dyn Fn(usize) -> f64> = Some(&|span| {
            zoning.of_span(span).faces().map(|own| zoning.zones[own.1].modulus).fold(0.0, f64::max)
        });
        let data = &|span| if let Setting::Displacement(own) = setting(span)? { Some(&own.0) } else { None };
        let displacement = zoning.sample(job, Survey { data, face: None, unit: None, accuracy })?;
        let data = &|span| if let Setting::Traction(own) = setting(span)? { Some(&own.0) } else { None };
        let mut traction = zoning.sample(job, Survey { data, face: None, unit, accuracy })?;
        let data = &|span| if let Setting::Pressure(own) = setting(span)? { Some(own) } else { None };
        let [mut pressure] = zoning.sample(job, Survey { data, face: None, unit, accuracy })?;
        for span in 0..zoning.outline().spans.len() {
            traction.iter_mut().for_each(|own| own.map(span, zoning.data_side(span, None), 0.0));
        }
        // What the known stresses cancel to is no more accurate than they are large.
        for zone in &zoning.zones {
            let known = zone.uniform.mean.abs()
                + zone.uniform.deviator.norm()
                + zone.force.norm() * zoning.geometry.diameter();
            pressure.fidelity.scale = pressure.fidelity.scale.max(known / zone.modulus);
        }
        Ok(Self { displacement, traction, pressure })
    }

    pub fn values(&self) -> [&Piecewise; 2] {
        self.displacement.each_ref()
    }

    pub fn loads(&self) -> [&Piecewise; 3] {
        [&self.traction[0], &self.traction[1], &self.pressure]
    }

    pub fn functions(&self) -> Vec<&Piecewise> {
        self.values().into_iter().chain(self.loads()).collect()
    }

    pub(super) fn displacement_at(&self, (span, end): SpanEnd) -> Complex {
        let [x, y] = self.values().map(|own| own.end_value(span, end));
        Complex::new(x, y)
    }

    /// stress·n at a position, for the `normal` to the right there.
    pub fn traction_at(&self, position: Position, normal: Complex) -> Complex {
        let [x, y, pressure] = self.loads().map(|own| own.value(position));
        Complex::new(x, y) - pressure * normal
    }

    /// That normal at an end of a span, and stress·n there.
    pub fn load_at(&self, outline: &Outline, (span, end): SpanEnd) -> [Complex; 2] {
        let normal = outline.spans[span].bezier.departure(end) * Complex::new(0.0, end.sign());
        [normal, self.traction_at((span, Cell::SPAN.end(end)), normal)]
    }

    /// The forces on a span's left face, each after its point.
    pub(super) fn forces<'a>(
        &'a self,
        outline: &'a Outline,
        span: usize,
    ) -> impl Iterator<Item = (Complex, Complex)> + 'a {
        let pushes =
            self.pressure.rule(outline, span).map(|(at, step, value)| (at, Complex::I * step * value));
        components(&self.traction, outline, span)
            .map(|(at, step, value)| (at, value * step.norm()))
            .chain(pushes)
    }

    /// A rule along a span: each point, the step there, and one component of the displacement.
    pub(super) fn shifts<'a>(
        &'a self,
        outline: &'a Outline,
        span: usize,
    ) -> impl Iterator<Item = (Complex, Complex, Complex)> + 'a {
        components(&self.displacement, outline, span)
    }
}

/// [`Piecewise::rule`] for each component in turn, with that as a vector.
fn components<'a>(
    both: &'a [Piecewise; 2],
    outline: &'a Outline,
    span: usize,
) -> impl Iterator<Item = (Complex, Complex, Complex)> + 'a {
    let axes = both.iter().zip([Complex::ONE, Complex::I]);
    axes.flat_map(move |(own, axis)| {
        own.rule(outline, span).map(move |(at, step, value)| (at, step, axis * value))
    })
}
