//! The potential and its gradient anywhere in the plane.

use std::f64::consts::TAU;

use super::representation::{FieldKind, Representation};
use crate::base::{Anchored, Complex, Job, Result};
use crate::far::PointTree;
use crate::panel::Foot;
use crate::problem::Side;
use crate::spline::End;

/// Beyond this many diameters a point is at infinity, but for the logarithm of a net charge.
pub(super) const HORIZON: f64 = 1e40;

pub(super) const UNDEFINED: Complex = Complex::new(f64::NAN, f64::NAN);

/// Points, sorted by where they are.
pub(super) struct Places {
    /// Those beyond the horizon have a stand-in here.
    tree: PointTree,
    beyond: Vec<(usize, Complex)>,
    on_boundary: Vec<(usize, Foot)>,
    /// For a Laplace problem, the region of each, unless it is outside the domain.
    regions: Vec<Option<usize>>,
}

impl Representation {
    /// The region of each point, unless it is outside the domain. None may be on the boundary. A single-layer
    /// problem has one region, which the closed components enclose.
    fn regions(&self, job: &Job, points: &PointTree) -> Result<Vec<Option<usize>>> {
        // The unbounded region's number shows with its sign reversed in all the rest of the plane.
        let domain = self.domain();
        let outer = if domain.side == Some(Side::Exterior) { domain.unbounded_region() + 1 } else { 0 };
        let region = |value: &Complex| ((value.re + outer as f64).round() as usize).checked_sub(1);
        let labels = self.field(job, FieldKind::Regions)?.at_points(job, points)?;
        Ok(labels.iter().map(|label| region(label).filter(|&region| region < self.levels.len())).collect())
    }

    pub(super) fn place(&self, job: &Job, mut points: Vec<Complex>) -> Result<Places> {
        let outline = self.domain().outline();
        let panels = self.discretisation.panels();
        let horizon = HORIZON * panels.precision.length;
        let stand_in = outline.bounds.high + panels.precision.length;
        let mut beyond = Vec::new();
        for (index, point) in points.iter_mut().enumerate().filter(|(_, point)| point.l1_norm() > horizon) {
            beyond.push((index, std::mem::replace(point, stand_in)));
        }
        let tree = PointTree::new(job, panels, points)?;
        let regions = if self.domain().side.is_some() { self.regions(job, &tree)? } else { Vec::new() };
        Ok(Places { on_boundary: panels.feet(job, &tree, outline.origin)?, tree, beyond, regions })
    }

    /// The potential as real numbers, or the gradient.
    pub(super) fn evaluate(&self, job: &Job, places: &Places, kind: FieldKind) -> Result<Vec<Complex>> {
        let is_gradient = matches!(kind, FieldKind::Gradient);
        let jumps = &self.case.jumps;
        let mut values = self.field(job, kind)?.at_points(job, &places.tree)?;
        // The gradient's field integrates the trace by parts, so it lacks a vortex at each step of a g.
        let panels = self.discretisation.panels();
        let stepped = is_gradient && self.domain().side.is_none();
        let steps = self.steps(|panel, t| self.trace.value(panel, t), self.case.trace.fidelity.rounding());
        let vortex = |(panel, end, step): (usize, End, f64)| {
            (panels[panel].ends[end as usize], step * end.sign() * panels[panel].side)
        };
        let vortices: Vec<(Anchored, f64)> = if stepped { steps.map(vortex).collect() } else { Vec::new() };
        let swirl = |at: Anchored| {
            vortices
                .iter()
                .map(|&(centre, step)| Complex::new(0.0, step / TAU) / (at - centre).conj())
                .sum::<Complex>()
        };
        job.for_chunks(&mut values, 4096, |first, values| {
            for (value, &point) in values.iter_mut().zip(&places.tree.points()[first..]) {
                let at = Anchored::at(point);
                *value += if is_gradient {
                    jumps.gradient(at) + swirl(at)
                } else {
                    (self.unknowns.constant + jumps.value(at)).into()
                };
            }
        })?;

        for &(index, point) in &places.beyond {
            values[index] = if is_gradient { Complex::ZERO } else { self.value_far_away(point).into() };
        }
        for (value, region) in values.iter_mut().zip(&places.regions) {
            match region {
                None => *value = UNDEFINED,
                Some(region) if !is_gradient => value.re += self.case.reference + self.levels[*region],
                Some(_) => {}
            }
        }
        let feet: Vec<Foot> = places.on_boundary.iter().map(|&(_, foot)| foot).collect();
        let limits = if is_gradient {
            self.gradients_at(job, &feet)?
        } else {
            self.values_at(job, &feet)?.into_iter().map(Complex::from).collect()
        };
        for (&(index, foot), limit) in places.on_boundary.iter().zip(limits) {
            values[index] = match is_gradient {
                true if self.is_corner(foot) => UNDEFINED,
                true => limit + swirl(Anchored::at(places.tree.points()[index])),
                false => limit,
            };
        }
        Ok(values)
    }

    /// v beyond the horizon.
    fn value_far_away(&self, point: Complex) -> f64 {
        let fluxes = (0..self.discretisation.panels().len()).map(|panel| self.flux.integral(panel));
        let (charge, absolute) =
            fluxes.fold((0.0, 0.0), |(net, absolute), flux| (net + flux, absolute + flux.abs()));
        match self.domain().side {
            Some(_) => self.unknowns.constant,
            None if charge.abs() <= 1e-12 * absolute => 0.0,
            None => -charge / TAU * point.norm().ln(),
        }
    }
}
