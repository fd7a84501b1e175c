//! The solution on the boundary.
//!
//! Where a condition or an unknown gives a value, that is taken. Elsewhere it is the layers' principal value, plus
//! half their jump on a closed curve.

use std::f64::consts::PI;

use super::representation::{FieldKind, Representation};
use crate::base::{Anchored, Complex, Job, Result, dot};
use crate::geometry::Position;
use crate::panel::Foot;
use crate::quadrature::legendre;
use crate::spline::End;

/// Tangents that differ by less than this angle make no corner.
pub(super) const SMOOTH_ANGLE: f64 = 1e-9;

/// A face of an open curve, seen along its parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Face {
    /// The face that the normal points away from the curve on.
    Right,
    /// The other face.
    Left,
}

/// The solution at a point of the boundary.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BoundaryValue {
    /// The potential.
    pub u: f64,
    /// Its derivative out of the domain.
    pub flux: f64,
}

/// The same with the gradient.
#[derive(Clone, Copy)]
pub(crate) struct FaceValue {
    pub u: f64,
    pub flux: f64,
    pub gradient: Complex,
}

impl FaceValue {
    /// The mean over the faces that have values, but the sum of their fluxes. It is NaN if neither has.
    pub fn of_both(faces: [Option<Self>; 2]) -> Self {
        match faces {
            [Some(a), Some(b)] => Self {
                u: 0.5 * (a.u + b.u),
                flux: a.flux + b.flux,
                gradient: 0.5 * (a.gradient + b.gradient),
            },
            [a, b] => a.or(b).unwrap_or(Self {
                u: f64::NAN,
                flux: f64::NAN,
                gradient: Complex::new(f64::NAN, f64::NAN),
            }),
        }
    }
}

pub(super) fn coordinate((_, end, distance): Foot) -> f64 {
    end * (1.0 - distance)
}

impl Representation {
    pub fn feet(&self, positions: &[Position]) -> Vec<Foot> {
        let mesh = self.discretisation.space.mesh();
        positions
            .iter()
            .map(|&(span, at)| self.discretisation.panels().locate(mesh.element_at(span, at), at))
            .collect()
    }

    fn off_vertex(&self, foot: Foot) -> Foot {
        self.discretisation.panels().off_vertex(&self.discretisation.space, foot)
    }

    /// On an open curve, the mean of the faces' potentials and the sum of their fluxes.
    pub fn boundary_values(&self, job: &Job, feet: &[Foot]) -> Result<Vec<BoundaryValue>> {
        let values = feet.iter().zip(self.values_at(job, feet)?);
        Ok(values.map(|(&foot, u)| BoundaryValue { u, flux: self.flux_at(foot) }).collect())
    }

    /// On the face of an open curve where the operators' normal, times `sign`, leaves the domain.
    pub(super) fn face_values(&self, job: &Job, feet: &[Foot], sign: f64) -> Result<Vec<BoundaryValue>> {
        let value = |((&foot, both), gradient): ((&Foot, BoundaryValue), Complex)| BoundaryValue {
            u: both.u + 0.5 * sign * self.trace.value(foot.0, coordinate(foot)),
            flux: dot(gradient, self.frame(self.off_vertex(foot)).0 * Complex::new(0.0, -sign))
                + 0.5 * both.flux,
        };
        Ok(feet
            .iter()
            .zip(self.boundary_values(job, feet)?)
            .zip(self.gradients_at(job, feet)?)
            .map(value)
            .collect())
    }

    /// The gradient on the left face and on the right. A closed curve has that from inside on both.
    pub(super) fn face_gradients(&self, job: &Job, feet: &[Foot]) -> Result<Vec<[Complex; 2]>> {
        let both = |(&foot, mean): (&Foot, Complex)| {
            let foot @ (index, ..) = self.off_vertex(foot);
            let (panel, t, (tangent, speed)) =
                (&self.discretisation.panels()[index], coordinate(foot), self.frame(foot));
            let step = Complex::new(
                legendre::evaluate(&panel.slope(&self.trace[index]), t),
                -self.flux.value(index, t),
            );
            let half = if self.discretisation.is_closed(index) { 0.0 } else { 0.5 * panel.side / speed };
            [half, -half].map(|share| mean + tangent * step * share)
        };
        Ok(feet.iter().zip(self.gradients_at(job, feet)?).map(both).collect())
    }

    fn frame(&self, foot: Foot) -> (Complex, f64) {
        self.discretisation.panels().frame(foot)
    }

    /// A point just inside its panel, where the jumps' functions have the limit from that side.
    fn point(&self, (panel, end, distance): Foot) -> Anchored {
        self.discretisation.panels()[panel].point(end, distance.max(1e-15))
    }

    /// Whether a foot is at a corner or a tip.
    pub(super) fn is_corner(&self, (panel, end, distance): Foot) -> bool {
        let panel = &self.discretisation.panels()[panel];
        let end = End::BOTH[usize::from(end > 0.0)];
        let turn = || self.domain().outline().wedge((panel.span, end), 1.0).angle - PI;
        distance == 0.0 && panel.cell.touches(end) && turn().abs() > SMOOTH_ANGLE
    }

    /// The flux of v: as a condition gives it, or as it was solved for.
    fn own_flux(&self, foot: Foot) -> f64 {
        match self.domain().prescribes_flux(self.discretisation.curve_of(foot.0)) {
            true => legendre::evaluate(&self.natural_flux(foot.0), coordinate(foot)),
            false => self.flux.value(foot.0, coordinate(foot)) / self.frame(foot).1,
        }
    }

    /// The flux of u. The jumps' functions send none through an open curve.
    fn flux_at(&self, foot: Foot) -> f64 {
        let foot = self.off_vertex(foot);
        let normal = self.frame(foot).0 * -Complex::I;
        let known = if self.discretisation.is_closed(foot.0) {
            dot(self.case.jumps.gradient(self.point(foot)), normal)
        } else {
            0.0
        };
        self.own_flux(foot) + known
    }

    /// A field's principal values at those feet that `needs` accepts, and zero at the others.
    fn principal_values(
        &self,
        job: &Job,
        kind: FieldKind,
        feet: &[Foot],
        needs: impl Fn(usize) -> bool,
    ) -> Result<Vec<Complex>> {
        let needed: Vec<Foot> = feet.iter().copied().filter(|foot| needs(foot.0)).collect();
        let mut found =
            if needed.is_empty() { Vec::new() } else { self.field(job, kind)?.at_feet(job, &needed)? }
                .into_iter();
        Ok(feet
            .iter()
            .map(|foot| needs(foot.0).then(|| found.next()).flatten().unwrap_or_default())
            .collect())
    }

    /// The potential: the limit from inside, or the mean of the faces.
    pub(super) fn values_at(&self, job: &Job, feet: &[Foot]) -> Result<Vec<f64>> {
        let discretisation = &self.discretisation;
        let from_layers = |panel: usize| {
            self.domain().side.is_none()
                || discretisation.role(panel).is_natural() && !discretisation.is_one_sided(panel)
        };
        let value = |(&foot, principal): (&Foot, Complex)| {
            let panel = foot.0;
            let t = coordinate(foot);
            let half = if discretisation.is_closed(panel) { 0.5 * self.trace.value(panel, t) } else { 0.0 };
            let mean = if from_layers(panel) {
                principal.re + self.unknowns.constant
            } else {
                legendre::evaluate(&self.expected(panel), t)
            };
            mean + half + self.case.jumps.value(self.point(foot)) + (self.case.reference + self.level(panel))
        };
        Ok(feet
            .iter()
            .zip(self.principal_values(job, FieldKind::Potential, feet, from_layers)?)
            .map(value)
            .collect())
    }

    /// The gradient: the limit from inside, or the mean of the faces.
    pub fn gradients_at(&self, job: &Job, feet: &[Foot]) -> Result<Vec<Complex>> {
        let discretisation = &self.discretisation;
        let feet: &[Foot] = &Vec::from_iter(feet.iter().map(|&foot| self.off_vertex(foot)));
        let from_layers = |panel: usize| !discretisation.is_one_sided(panel);
        let gradient = |(&foot, principal): (&Foot, Complex)| {
            let panel = foot.0;
            let t = coordinate(foot);
            let (tangent, speed) = self.frame(foot);
            let slope =
                legendre::evaluate(&discretisation.panels()[panel].slope(&self.trace[panel]), t) / speed;
            let step = tangent * Complex::new(slope, -self.own_flux(foot));
            let own = match (discretisation.is_closed(panel), from_layers(panel)) {
                (true, true) => principal + 0.5 * step,
                (true, false) => step,
                (false, _) if discretisation.role(panel).is_natural() => {
                    tangent
                        * Complex::new(
                            dot(principal, tangent),
                            -legendre::evaluate(&self.natural_flux(panel), t),
                        )
                }
                (false, _) => principal,
            };
            own + self.case.jumps.gradient(self.point(foot))
        };
        Ok(feet
            .iter()
            .zip(self.principal_values(job, FieldKind::Gradient, feet, from_layers)?)
            .map(gradient)
            .collect())
    }

    /// Each end of a panel where a function jumps by more than `rounding`: the panel, its end, and the
    /// step from a neighbour's value to its own. Each pair of neighbours comes once.
    pub fn steps<'a>(
        &'a self,
        value: impl Fn(usize, f64) -> f64 + 'a,
        rounding: f64,
    ) -> impl Iterator<Item = (usize, End, f64)> + 'a {
        let ends = End::of_each(0..self.discretisation.panels().len());
        let pairs =
            ends.flat_map(|own| self.discretisation.beyond(own.0, own.1).map(move |other| (own, other)));
        pairs.filter(|(own, other)| other < own).filter_map(move |((panel, end), (other, its_end))| {
            let step = value(panel, end.sign()) - value(other, its_end.sign());
            (step.abs() > rounding).then_some((panel, end, step))
        })
    }
}
