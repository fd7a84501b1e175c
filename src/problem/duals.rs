//! The load cases whose solutions weigh the residual in the error of an answer. Only their estimates are of use.

use std::f64::consts::TAU;

use super::condition::Condition;
use super::datum::Datum;
use super::domain::{Constant, Domain, Role};
use super::jumps::Jumps;
use super::load_case::{LoadCase, Quantity, Sampler};
use super::piecewise::Piecewise;
use crate::base::{Complex, Job, Result, dot};

/// A dual is never solved beyond the root of the least tolerance, about 1e-6.
const ACCURACY: f64 = 1e-9;

impl LoadCase {
    /// Whether the given potentials differ.
    pub fn has_values(&self) -> bool {
        !self.trace.vanishes() || !self.potential.vanishes()
    }

    /// Whether Galerkin's method makes the energy stationary: one kind of data drives it all, and nothing leaks.
    pub fn is_self_dual(&self, domain: &Domain) -> bool {
        let has_fluxes = !self.natural.vanishes() || self.conductor_fluxes.iter().any(|&flux| flux != 0.0);
        !(self.has_values() && has_fluxes)
            && self.jumps.is_empty()
            && domain.roles.iter().all(|role| role.alpha() == 0.0)
    }

    /// For the flux through the `chosen` curves: the potential, or the ambient one, is 1 there and 0 elsewhere. There is
    /// none if that jumps, or if the flux is not taken from the Galerkin form.
    pub fn for_flux(job: &Job, domain: &Domain, chosen: &[bool]) -> Result<Option<Self>> {
        let mut is_whole = vec![None; domain.conductors];
        let mut fits = |curve: usize| match domain.roles[curve] {
            Role::Floating(conductor) => *is_whole[conductor].get_or_insert(chosen[curve]) == chosen[curve],
            Role::Natural(alpha) => alpha == 0.0 || !chosen[curve] || domain.prescribes_flux(curve),
            role => role == Role::Dirichlet,
        };
        if domain.side.is_none() || !domain.curves().all(&mut fits) {
            return Ok(None);
        }
        let condition = |(role, &chosen): (&Role, &bool)| match *role {
            Role::Dirichlet => Some(Condition::Dirichlet(f64::from(chosen).into())),
            Role::Natural(alpha) => Some(Condition::Robin(alpha, (alpha * f64::from(chosen)).into())),
            _ => None,
        };
        let conditions: Vec<_> = domain.roles.iter().zip(chosen).map(condition).collect();
        let case = Self::laplace(job, domain, |curve| conditions[curve].as_ref(), ACCURACY);
        Ok(case.ok().filter(|case| case.jumps.is_empty()))
    }

    /// For the potential at a point: the densities of Green's function, whose layers equal the point's own field G
    /// outside the domain. There is none if a level or a conductor would take up the point's charge.
    pub fn for_potential(job: &Job, domain: &Domain, [x, y]: [f64; 2]) -> Result<Option<Self>> {
        let is_simple = |role: &Role| !matches!(role, Role::Floating(_) | Role::Sheet(_));
        if domain.constant != Constant::Balanced
            || !domain.islands.is_empty()
            || !domain.roles.iter().all(is_simple)
        {
            return Ok(None);
        }
        let diameter = domain.geometry.diameter();
        let field = Datum::of_xy(move |a, b| -((a - x).hypot(b - y) / diameter).ln() / TAU);
        let derivative = Datum::batched(move |at, values| {
            for ((value, [a, b]), normal) in values.iter_mut().zip(&at.xy).zip(&at.normal) {
                let offset = Complex::new(a - x, b - y);
                *value = -dot(offset, Complex::new(normal[0], normal[1])) / offset.norm_sqr() / TAU;
            }
            Ok(())
        });
        let sampler = Sampler { job, domain, accuracy: ACCURACY, jumps: &Jumps::default() };
        let potential = sampler.fit(Quantity::Value, |curve| domain.has_flux(curve).then_some(&field))?;
        let mut natural: Piecewise =
            sampler.fit(Quantity::Flux, |curve| domain.roles[curve].is_natural().then_some(&derivative))?;
        for (index, span) in domain.outline().spans.iter().enumerate() {
            natural.map(index, domain.normal_side(span.curve) * domain.callers_side(span.curve), 0.0);
        }
        Ok(Some(Self { potential, natural, charge: 1.0, ..Self::zero(domain) }))
    }
}
