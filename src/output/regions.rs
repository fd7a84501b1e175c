//! The answers that belong to regions and to their interfaces.

use super::solution::{Answer, Solution};
use crate::base::{Result, ensure};
use crate::problem::Side;

impl Solution {
    /// For each region, whether the solution has a meaning there.
    pub(crate) fn has_field(&self) -> Vec<bool> {
        let side = match &self.answer {
            Answer::Diffusion(own) => return own.structure().zone_of.iter().map(Option::is_some).collect(),
            Answer::Elastic(own) => return own.zoning().zone_of.iter().map(Option::is_some).collect(),
            // Without a g, a single-layer problem's potential has a meaning on both sides.
            Answer::Laplace(own) => own.domain().side.or((!own.trace.is_zero()).then_some(Side::Interior)),
        };
        let is_enclosed = self.space().geometry().regions().flood(false, |inside, _| Some(!inside));
        is_enclosed
            .into_iter()
            .map(|inside| side.is_none_or(|side| inside == Some(side == Side::Interior)))
            .collect()
    }

    /// The energy in some regions, or in all bounded ones. A void has none.
    pub fn region_energy(&self, regions: Option<&[usize]>) -> Result<f64> {
        let regions = self.space().geometry().choose_regions(regions)?;
        let is_chosen = |region: usize| regions.binary_search(&region).is_ok();
        match &self.answer {
            Answer::Laplace(own) => own.region_energy(&self.job(), is_chosen),
            Answer::Elastic(own) => {
                own.energy(&self.job(), |zone| is_chosen(own.zoning().zones[zone].region))
            }
            Answer::Diffusion(own) => {
                own.energy(&self.job(), |zone| is_chosen(own.structure().zones[zone].region))
            }
        }
    }

    /// For a diffusion problem, the integral of u over some bounded regions, or over all. A void has none.
    pub fn region_integral(&self, regions: Option<&[usize]>) -> Result<f64> {
        let own = self.mosaic("integrals over regions")?;
        let zones = self
            .space()
            .geometry()
            .choose_regions(regions)?
            .into_iter()
            .filter_map(|region| own.structure().zone_of[region]);
        zones.map(|zone| own.integral(zone)).try_fold(0.0, |sum, own| Ok(sum + own?))
    }

    /// For a diffusion problem, the integral of (k ∇u − p)·n over some curves, with n to the right of each.
    ///
    /// This is the flux through an interface, where [`Self::flux`] has the sum over both faces, and so zero. Heat, or any
    /// current that runs down the gradient, crosses to the left at this rate.
    pub fn flux_across(&self, curves: &[usize]) -> Result<f64> {
        let own = self.mosaic("fluxes across curves")?;
        ensure!(!curves.is_empty(), Argument, "a flux across curves needs their list, and it is empty");
        curves.iter().try_for_each(|&curve| self.space().geometry().drawn().kept_curve(curve).map(drop))?;
        let chosen = own.structure().choose(Some(curves))?;
        let mut passages = own.structure().passages(Some(curves));
        passages.sort_by_key(|passage| passage.edge);
        passages.dedup_by_key(|passage| passage.edge);
        if own.infinite_flux(|edge| chosen[edge]).is_some() {
            return Ok(f64::NAN);
        }
        passages.iter().try_fold(0.0, |sum, passage| Ok(sum + passage.way() * own.flux_across(passage.edge)?))
    }
}
