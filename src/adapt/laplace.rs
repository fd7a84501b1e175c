//! A model of one material, as the adaptive loop sees it.

use std::f64::consts::PI;
use std::sync::Arc;

use super::estimate::{Estimate, crowding};
use super::singularity::Vertex;
use super::subject::{Brief, Stage, Subject, Trial, noise, thinness, weigh_ends};
use crate::base::{Job, Result};
use crate::far::Crowding;
use crate::geometry::{Geometry, SpanEnd};
use crate::linear::Solver;
use crate::output::Representation;
use crate::physics::{Discretisation, Equations, Numbering, Scheme};
use crate::problem::{Constant, LoadCase, Model, Piecewise, Role, Side};
use crate::space::Space;
use crate::spline::Cell;

/// Along a thin part that no curve holds, any but its finest factors let the fast solver move the potentials by up to this share of
/// their swing, times the resistance. It was measured on random thin outlines.
const DRIFT: f64 = 1e-12;

impl Subject for Model {
    fn geometry(&self) -> &Geometry {
        &self.domain.geometry
    }

    fn functions(&self) -> Vec<&Piecewise> {
        self.functions()
    }

    fn pieces(&self) -> &[Vec<Cell>] {
        &self.pieces
    }

    fn ramp_ends(&self) -> Vec<SpanEnd> {
        self.cases.iter().flat_map(|case| case.jumps.ramp_ends()).collect()
    }

    fn is_plain(&self, span: usize) -> bool {
        self.is_plain(span)
    }

    fn field_side(&self, curve: usize) -> Option<f64> {
        let domain = &self.domain;
        (domain.side.is_some() && domain.outline().is_closed(curve)).then(|| -domain.normal_side(curve))
    }

    fn vertex(&self, own: SpanEnd) -> Vertex {
        let domain = &self.domain;
        let outline = domain.outline();
        let beyond @ (other, _) = outline.vertices.beyond(own).next().unwrap_or(own);
        let roles = [own.0, other].map(|span| domain.span_role(span));
        let wedge = domain.wedges(own).reduce(|a, b| if a.angle < b.angle { b } else { a });
        let angle = wedge.map_or(PI, |wedge| wedge.angle);
        let is_mixed = roles[0].is_natural() != roles[1].is_natural();
        let has_flux = [own.0, other].map(|span| domain.has_flux(outline.spans[span].curve));
        Vertex {
            oscillation: 0.0,
            is_mirrored: false,
            exponent: PI / angle.max(0.1) / if is_mixed { 2.0 } else { 1.0 },
            wedge,
            is_cusp: !outline.vertices.is_tip(own) && angle.min(2.0 * PI - angle) < 1e-6,
            is_plain: self.is_plain(own.0) && self.is_plain(other),
            is_mixed: is_mixed || roles[0].alpha() != roles[1].alpha(),
            is_kink: (angle - PI).abs() < 1e-6 && self.has_kink([own, beyond]),
            has_one_flux: has_flux[0] != has_flux[1],
            // A sheet's resistance needs a flux that is square-integrable.
            allows_corners: !matches!(roles[0], Role::Sheet(_)),
        }
    }

    fn shows_coefficients(&self) -> bool {
        self.domain.constant == Constant::UnitLength
    }

    fn unknowns(&self, space: &Space) -> usize {
        Numbering::new(&self.domain, space).count
    }

    fn with_stage(
        self: Arc<Self>,
        job: &Job,
        space: &Space,
        scheme: &mut Scheme,
        brief: Brief,
        work: &mut dyn FnMut(&mut dyn Stage) -> Result<()>,
    ) -> Result<()> {
        let (discretisation, mut gaps) = loop {
            let mut own = Discretisation::new(job, &self, space, *scheme)?;
            let gaps = crowding(job, &own, brief.estimator)?;
            let is_natural = |panel: usize| own.role(panel).is_natural();
            let resistance = thinness(own.panels(), gaps.as_deref().unwrap_or_default(), is_natural);
            if !brief.suit(scheme, 1.0, resistance) {
                own.scheme = *scheme;
                break (own, gaps);
            }
        };
        let values =
            Vec::from_iter(self.cases.iter().map(|case| &case.trace).filter(|_| self.domain.side.is_some()));
        let leak = brief.leak(&values, discretisation.panels(), gaps.as_deref().unwrap_or_default());
        if let Some(gaps) = gaps.as_mut().filter(|_| brief.is_pointwise && brief.estimator.is_none()) {
            weigh_ends(discretisation.panels(), gaps, |panel| {
                !discretisation.role(panel).is_natural() || discretisation.role(panel).alpha() > 0.0
            });
        }
        let is_loose = self.domain.side == Some(Side::Interior)
            && self.domain.roles.iter().all(|role| role.is_natural());
        let may_drift = is_loose
            && brief.has_potentials
            && !brief.is_energy()
            && !scheme.is_slender(discretisation.numbering.count);
        let equations = &Equations::new(job, discretisation.into())?;
        work(&mut LaplaceStage {
            equations,
            solver: equations.factor(job)?,
            gaps,
            brief,
            leak,
            accuracy: scheme.accuracy,
            drift: if may_drift { DRIFT * (scheme.resistance - 1.0) } else { 0.0 },
        })
    }
}

struct LaplaceStage<'a> {
    equations: &'a Equations,
    solver: Solver<'a>,
    gaps: Option<Vec<Crowding>>,
    brief: Brief,
    accuracy: f64,
    /// The share of their swing that rounding leaves open in the potentials.
    drift: f64,
    /// See [`Brief::leak`].
    leak: f64,
}

impl LaplaceStage<'_> {
    fn solve(&mut self, job: &Job, case: &Arc<LoadCase>) -> Result<(Representation, Estimate, Option<f64>)> {
        let load = self.equations.load(job, case)?;
        job.begin("the linear solve");
        // What the iteration leaves undone shows in the estimate, and in the inconsistency.
        let solved = self.solver.solve_nearly(job, &load.vector)?;
        let shortfall = solved.shortfall;
        let own = Representation::new(job, self.equations, &load, solved)?;
        let estimate = Estimate::new(job, &own, self.brief.estimator, self.gaps.as_deref())?;
        Ok((own, estimate, shortfall))
    }
}

impl Stage for LaplaceStage<'_> {
    fn accuracy(&self) -> f64 {
        self.accuracy
    }

    fn case(&mut self, job: &Job, index: usize) -> Result<Option<Trial>> {
        let model = &self.equations.discretisation.model;
        let Some(case) = model.cases.get(index) else { return Ok(None) };
        let (own, estimate, shortfall) = self.solve(job, case)?;
        let unknowns = self.equations.matrix.size();
        let swing = if model.domain.has_traces() { own.trace.largest() } else { 0.0 };
        let drift = if own.iterations > 0 { self.drift * swing } else { 0.0 };
        Ok(Some(Trial {
            stray: 0.0,
            estimate,
            shortfall,
            size: own.size(job)?,
            conductivity: 1.0,
            inconsistency: own.inconsistency(job, 100.0 * self.accuracy)?,
            noise: [
                noise(&[&case.trace, &case.potential], unknowns),
                model.domain.geometry.diameter() * noise(&[&case.natural], unknowns),
            ],
            is_noiseless: case.functions().iter().all(|data| data.fidelity.noise == 0.0),
            level_noise: drift.max(self.leak).max(if self.brief.has_levels { case.level_noise } else { 0.0 }),
            swing,
            solution: own.into(),
        }))
    }

    fn dual(&mut self, job: &Job, index: usize) -> Result<(Estimate, Option<f64>)> {
        let (_, estimate, shortfall) = self.solve(job, &self.equations.discretisation.model.duals[index])?;
        Ok((estimate, shortfall))
    }
}
