//! The potential and its gradient anywhere in the plane.

use std::f64::consts::TAU;

use super::{FieldKind, Layers, Side, Solution};
use crate::base::{Anchored, Complex, Job, Result, ensure};
use crate::operator::{Foot, PointTree};

/// Points are evaluated so many at a time, which bounds the memory.
const BATCH: usize = 1 << 21;

/// Beyond this many diameters a point is at infinity, but for the logarithm of a net charge.
const HORIZON: f64 = 1e40;

const UNDEFINED: Complex = Complex::new(f64::NAN, f64::NAN);

impl Solution {
    /// The potential at each point, and its gradient; either may be left out.
    ///
    /// That of a Laplace problem is NaN outside its domain. That of a single-layer problem is the single
    /// layer of φ minus the double layer of g. A point within rounding of the boundary is on it, and gets
    /// the limit from inside. An infinite coordinate asks for u(∞). The gradient at a corner or tip is NaN.
    pub fn potential(
        &self,
        points: &[[f64; 2]],
        mut u: Option<&mut [f64]>,
        mut gradient: Option<&mut [[f64; 2]]>,
    ) -> Result<()> {
        for length in [u.as_ref().map(|u| u.len()), gradient.as_ref().map(|gradient| gradient.len())]
            .into_iter()
            .flatten()
        {
            ensure!(
                length == points.len(),
                Argument,
                "an output has {length} entries, for {} points",
                points.len()
            );
        }
        let faulty = points.iter().position(|point| point.iter().any(|x| x.is_nan()));
        ensure!(faulty.is_none(), Argument, "point {} has a coordinate that is NaN", faulty.unwrap_or(0));
        let (job, origin) = (self.job(), self.layers.setting().outline().origin);
        for (first, points) in (0..).step_by(BATCH).zip(points.chunks(BATCH)) {
            let places = self
                .layers
                .place(&job, points.iter().map(|&[x, y]| Complex::new(x, y) - origin).collect())?;
            if let Some(u) = &mut u {
                u[first..]
                    .iter_mut()
                    .zip(self.layers.evaluate(&job, &places, FieldKind::Potential)?)
                    .for_each(|(u, value)| *u = value.re);
            }
            if let Some(gradient) = &mut gradient {
                let values = self.layers.evaluate(&job, &places, FieldKind::Gradient)?;
                gradient[first..]
                    .iter_mut()
                    .zip(values)
                    .for_each(|(gradient, value)| *gradient = [value.re, value.im]);
            }
        }
        Ok(())
    }
}

/// Points, sorted by where they are.
struct Places {
    /// Those beyond the horizon have a stand-in here.
    tree: PointTree,
    beyond: Vec<(usize, Complex)>,
    on_boundary: Vec<(usize, Foot)>,
    outside: Vec<usize>,
}

impl Layers {
    /// Whether the closed components enclose each point. None may be on the boundary.
    pub fn encloses(&self, job: &Job, points: Vec<Complex>) -> Result<Vec<bool>> {
        let tree = PointTree::new(job, self.discretisation.panels(), points)?;
        Ok(self
            .field(job, FieldKind::Winding)?
            .at_points(job, &tree)?
            .iter()
            .map(|winding| winding.re.abs() > 0.5)
            .collect())
    }

    fn place(&self, job: &Job, mut points: Vec<Complex>) -> Result<Places> {
        let (setting, panels) = (self.setting(), self.discretisation.panels());
        let (horizon, mut beyond) = (HORIZON * panels.precision.length, Vec::new());
        let stand_in = setting.outline().bounds.high + panels.precision.length;
        for (index, point) in points.iter_mut().enumerate().filter(|(_, point)| point.l1_norm() > horizon) {
            beyond.push((index, std::mem::replace(point, stand_in)));
        }
        let tree = PointTree::new(job, panels, points)?;
        let mut outside = Vec::new();
        if let Some(side) = setting.side {
            let inside = if side == Side::Interior { 1.0 } else { 0.0 };
            let windings = self.field(job, FieldKind::Winding)?.at_points(job, &tree)?;
            outside.extend((0..windings.len()).filter(|&index| (windings[index].re - inside).abs() > 0.5));
        }
        Ok(Places { on_boundary: panels.feet(job, &tree, setting.outline().origin)?, tree, beyond, outside })
    }

    fn evaluate(&self, job: &Job, places: &Places, kind: FieldKind) -> Result<Vec<Complex>> {
        let (is_gradient, jumps) = (matches!(kind, FieldKind::Gradient), &self.case.jumps);
        let mut values = self.field(job, kind)?.at_points(job, &places.tree)?;
        // The gradient's field integrates the trace by parts, so it lacks a vortex at each step of a g.
        let (panels, stepped) = (self.discretisation.panels(), is_gradient && self.setting().side.is_none());
        let steps = self.steps(|panel, t| self.trace.value(panel, t), self.case.trace.rounding());
        let vortex = |(panel, end, step): (usize, crate::spline::End, f64)| {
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
                    (self.constant + self.case.reference + jumps.value(at)).into()
                };
            }
        })?;

        for &(index, point) in &places.beyond {
            values[index] = if is_gradient { Complex::ZERO } else { self.value_far_away(point).into() };
        }
        places.outside.iter().for_each(|&index| values[index] = UNDEFINED);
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

    fn value_far_away(&self, point: Complex) -> f64 {
        let fluxes = (0..self.discretisation.panels().len()).map(|panel| self.flux.integral(panel));
        let (charge, absolute) =
            fluxes.fold((0.0, 0.0), |(net, absolute), flux| (net + flux, absolute + flux.abs()));
        match self.setting().side {
            Some(_) => self.constant + self.case.reference,
            None if charge.abs() <= 1e-12 * absolute => 0.0,
            None => -charge / TAU * point.norm().ln(),
        }
    }
}
