//! The solution on the boundary.

use super::{FieldKind, Layers, Role, Solution};
use crate::base::{Complex, Job, Result, dot, ensure};
use crate::operator::Foot;
use crate::quadrature::legendre;
use crate::spline::{End, Fraction};

/// Tangents that differ by less than this angle make no corner.
const SMOOTH_ANGLE: f64 = 1e-9;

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

impl Solution {
    /// The values on a curve at some parameters. On an open curve, `u` is the mean of the two faces and the
    /// flux is their sum.
    pub fn boundary(&self, curve: usize, parameters: &[f64]) -> Result<Vec<BoundaryValue>> {
        let feet = self.feet(curve, parameters)?;
        let values = self.layers.values_at(&self.job(), &feet)?;
        Ok(feet
            .iter()
            .zip(values)
            .map(|(&foot, u)| BoundaryValue { u, flux: self.layers.flux_at(foot) })
            .collect())
    }

    /// The values on one face of an open curve.
    pub fn face(&self, curve: usize, face: Face, parameters: &[f64]) -> Result<Vec<BoundaryValue>> {
        let (layers, job, feet) = (&self.layers, self.job(), self.feet(curve, parameters)?);
        ensure!(
            !layers.setting().outline().is_closed(curve),
            Argument,
            "curve {curve} is part of a closed component, so it has one face"
        );
        // The operators' normal leaves the domain on the face that is on its left.
        let sign = layers.setting().normal_side(curve) * if face == Face::Left { 1.0 } else { -1.0 };
        let value = |((&foot, mean), gradient): ((&Foot, f64), Complex)| {
            let (panel, t) = (foot.0, coordinate(foot));
            let outward = layers.frame(foot).0 * Complex::new(0.0, -sign);
            BoundaryValue {
                u: mean + 0.5 * sign * layers.trace.value(panel, t),
                flux: dot(gradient, outward) + 0.5 * layers.flux_at(foot),
            }
        };
        Ok(feet
            .iter()
            .zip(layers.values_at(&job, &feet)?)
            .zip(layers.gradients_at(&job, &feet)?)
            .map(value)
            .collect())
    }

    fn feet(&self, curve: usize, parameters: &[f64]) -> Result<Vec<Foot>> {
        let outline = self.layers.setting().outline();
        outline.kept_curve(curve)?;
        let foot = |&parameter: &f64| {
            let (span, at) = outline.locate(curve, parameter)?;
            Ok(self.layers.discretisation.panels().locate(self.space().element_at(span, at), at))
        };
        parameters.iter().map(foot).collect()
    }
}

fn coordinate((_, end, distance): Foot) -> f64 {
    end * (1.0 - distance)
}

impl Layers {
    /// The values and the gradient at positions on spans.
    pub fn on_spans(&self, job: &Job, places: &[(usize, Fraction)]) -> Result<Vec<(BoundaryValue, Complex)>> {
        let (panels, space) = (self.discretisation.panels(), &self.discretisation.space);
        let feet: Vec<Foot> =
            places.iter().map(|&(span, at)| panels.locate(space.element_at(span, at), at)).collect();
        let values = feet
            .iter()
            .zip(self.values_at(job, &feet)?)
            .map(|(&foot, u)| BoundaryValue { u, flux: self.flux_at(foot) });
        Ok(values.zip(self.gradients_at(job, &feet)?).collect())
    }

    /// The unit tangent that has the operators' normal on its right, and the speed.
    pub fn frame(&self, foot: Foot) -> (Complex, f64) {
        let panel = &self.discretisation.panels()[foot.0];
        let velocity = panel.segment.evaluate(coordinate(foot)).1;
        let speed = velocity.norm_sqr().sqrt();
        (velocity * (panel.side / speed), speed)
    }

    /// A point just inside its panel, where the jumps' functions have the limit from that side.
    fn point(&self, (panel, end, distance): Foot) -> crate::base::Anchored {
        self.discretisation.panels()[panel].point(end, distance.max(1e-15))
    }

    pub(super) fn is_corner(&self, (panel, end, distance): Foot) -> bool {
        let (panel, end) = (&self.discretisation.panels()[panel], End::BOTH[usize::from(end > 0.0)]);
        let turn = || self.setting().outline().left_angle(panel.span, end) - std::f64::consts::PI;
        distance == 0.0 && panel.cell.touches(end) && turn().abs() > SMOOTH_ANGLE
    }

    /// The flux of v: as a condition gives it, or as it was solved for.
    fn own_flux(&self, foot: Foot) -> f64 {
        match self.discretisation.role(foot.0).is_natural() {
            true if self.discretisation.is_closed(foot.0) => self.natural_flux(foot.0, coordinate(foot)),
            _ => self.flux.value(foot.0, coordinate(foot)) / self.frame(foot).1,
        }
    }

    fn flux_at(&self, foot: Foot) -> f64 {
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
        let is_crack = |panel: usize| {
            !discretisation.is_closed(panel) && matches!(discretisation.role(panel), Role::Natural(_))
        };
        let from_layers = |panel: usize| self.setting().side.is_none() || is_crack(panel);
        let value = |(&foot, principal): (&Foot, Complex)| {
            let (panel, t) = (foot.0, coordinate(foot));
            let half = if discretisation.is_closed(panel) { 0.5 * self.trace.value(panel, t) } else { 0.0 };
            let mean = if from_layers(panel) {
                principal.re + self.constant
            } else {
                legendre::evaluate(&self.expected(panel), t)
            };
            mean + half + self.case.reference + self.case.jumps.value(self.point(foot))
        };
        Ok(feet
            .iter()
            .zip(self.principal_values(job, FieldKind::Potential, feet, from_layers)?)
            .map(value)
            .collect())
    }

    /// The gradient: the limit from inside, or the mean of the faces.
    pub(super) fn gradients_at(&self, job: &Job, feet: &[Foot]) -> Result<Vec<Complex>> {
        let discretisation = &self.discretisation;
        let from_layers = |panel: usize| self.setting().side.is_none() || !discretisation.is_closed(panel);
        let gradient = |(&foot, principal): (&Foot, Complex)| {
            let (panel, t, (tangent, speed)) = (foot.0, coordinate(foot), self.frame(foot));
            let slope =
                legendre::evaluate(&discretisation.panels()[panel].slope(&self.trace[panel]), t) / speed;
            let step = tangent * Complex::new(slope, -self.own_flux(foot));
            let own = match (discretisation.is_closed(panel), from_layers(panel)) {
                (true, true) => principal + 0.5 * step,
                (true, false) => step,
                (false, _) if discretisation.role(panel).is_natural() => {
                    tangent * Complex::new(dot(principal, tangent), -self.natural_flux(panel, t))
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
    /// step from the neighbour's value to its own. Each place comes once.
    pub fn steps<'a>(
        &'a self,
        value: impl Fn(usize, f64) -> f64 + 'a,
        rounding: f64,
    ) -> impl Iterator<Item = (usize, End, f64)> + 'a {
        let ends =
            (0..self.discretisation.panels().len()).flat_map(|panel| End::BOTH.map(|end| (panel, end)));
        ends.filter_map(move |(panel, end)| {
            let (other, its_end) =
                self.discretisation.neighbour(panel, end).filter(|&other| other < (panel, end))?;
            let step = value(panel, end.sign()) - value(other, its_end.sign());
            (step.abs() > rounding).then_some((panel, end, step))
        })
    }
}
