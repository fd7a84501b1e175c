//! Wanted answers, and how their errors follow from the estimate.
//!
//! In Galerkin's method the error of a linear answer is the product of two errors in the energy norm: the solution's,
//! and that of a dual solution, whose load is the answer's own functional. An energy is often its own dual. Where no dual
//! is at hand, the error is taken to be the estimate itself.

use crate::base::{Complex, Job, Result};
use crate::problem::diffusion::{Composite, Statement};
use crate::problem::elastic::Solid;
use crate::problem::{LoadCase, Method, Model, Options, STIFF, Wish};
use crate::spline::Cell;

/// Each dual costs about half a step. More of them cost more than they save.
const MAX_DUALS: usize = 4;

/// A point closer to a span than this share of its length has a dual that is harder than the solution.
const CLOSE: f64 = 0.1;

/// Where the second factor of an error comes from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dual {
    None,
    /// The solution itself, of which the answer is the energy.
    Own,
    /// One of the model's duals.
    Case(usize),
}

impl Dual {
    /// That of an energy whose data allow it to be its own dual.
    pub fn of_energy(options: &Options) -> Self {
        if options.method == Method::Galerkin { Self::Own } else { Self::None }
    }
}

/// The dual of each of the options' wishes. Those that need a load case are added to the model.
pub(super) fn duals(job: &Job, model: &mut Model, options: &Options) -> Result<Vec<Dual>> {
    let linear = options.wishes.iter().filter(|wish| !matches!(wish, Wish::Energy)).count();
    let is_affordable =
        linear <= MAX_DUALS && options.method == Method::Galerkin && model.domain.stiffness() <= STIFF;
    let mut duals = Vec::new();
    for wish in &options.wishes {
        let domain = &model.domain;
        let outline = domain.outline();
        let case = match wish {
            Wish::Energy => {
                let is_own = model.cases[0].is_self_dual(domain);
                duals.push(if is_own { Dual::of_energy(options) } else { Dual::None });
                continue;
            }
            Wish::Flux(curves) => {
                let chosen = outline.choose(curves.as_deref())?;
                if is_affordable { LoadCase::for_flux(job, domain, &chosen)? } else { None }
            }
            &Wish::Potential(xy) => {
                let point = Complex::new(xy[0], xy[1]) - outline.origin;
                let is_clear = || {
                    let (span, at) = outline.nearest(point);
                    (outline.point((span, at)) - point).norm() > CLOSE * outline.spans[span].size(Cell::SPAN)
                };
                let is_near = point.norm() < 1e3 * domain.geometry.diameter();
                if is_affordable && is_near && is_clear() {
                    LoadCase::for_potential(job, domain, xy)?
                } else {
                    None
                }
            }
        };
        duals.push(case.map_or(Dual::None, |case| Dual::Case(model.add_dual(case))));
    }
    Ok(duals)
}

/// The same for a composite. Its potentials have no duals.
pub(super) fn zone_duals(
    model: &mut Composite,
    statement: &Statement,
    options: &Options,
) -> Result<Vec<Dual>> {
    let structure = &model.structure;
    let is_finite = model.drives[0].ramps.is_empty() && statement.applied_field == Complex::ZERO;
    let is_affordable = options.wishes.len() <= MAX_DUALS
        && options.wishes.iter().all(|wish| !matches!(wish, Wish::Potential(_)));
    let is_self_dual = model.drives[0].is_self_dual(structure);
    let dual = |wish: &Wish| {
        Ok(match wish {
            Wish::Energy if is_finite && is_self_dual => Dual::Own,
            Wish::Energy if is_finite && is_affordable => Dual::Case(model.add_energy_dual()),
            Wish::Flux(curves) => {
                let chosen = model.structure.choose(curves.as_deref())?;
                is_affordable.then(|| model.add_flux_dual(&chosen)).flatten().map_or(Dual::None, Dual::Case)
            }
            _ => Dual::None,
        })
    };
    options.wishes.iter().map(dual).collect()
}

/// The same for a solid, whose reactions and displacements stand for fluxes and potentials. Only its energy has a dual.
pub(super) fn solid_duals(model: &Solid, options: &Options) -> Result<Vec<Dual>> {
    let dual = |wish: &Wish| match wish {
        Wish::Energy if model.is_self_dual() => Ok(Dual::Own),
        Wish::Flux(curves) => model.zoning.choose(curves.as_deref()).map(|_| Dual::None),
        _ => Ok(Dual::None),
    };
    options.wishes.iter().map(dual).collect()
}
