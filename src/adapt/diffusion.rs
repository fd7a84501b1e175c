//! A composite, as the adaptive loop sees it.

use std::f64::consts::PI;
use std::sync::Arc;

use super::estimate::Estimate;
use super::singularity::Vertex;
use super::subject::{Brief, Stage, Subject, Trial, noise, thinness, weigh_ends};
use super::zone_residual::gaps;
use super::zone_sums::{Gaps, Norm};
use crate::base::{Job, Result};
use crate::geometry::{Geometry, SpanEnd};
use crate::linear::Solver;
use crate::output::diffusion::Mosaic;
use crate::physics::diffusion::{Rim, Rims, ZoneData, ZoneEquations};
use crate::physics::{Scheme, ZoneNumbering};
use crate::problem::diffusion::{Composite, Drive};
use crate::problem::{Options, Piecewise, has_kink};
use crate::space::Space;
use crate::spline::Cell;

/// Rounding in a contact's terms moves the potential by about this much, times their stiffness.
const CONTACT_ROUNDING: f64 = 1e-16;

impl Subject for Composite {
    fn geometry(&self) -> &Geometry {
        &self.structure.geometry
    }

    fn functions(&self) -> Vec<&Piecewise> {
        self.functions()
    }

    fn pieces(&self) -> &[Vec<Cell>] {
        &self.pieces
    }

    fn ramp_ends(&self) -> Vec<SpanEnd> {
        // The ramp is felt on all edges at its vertex.
        let ends = self.drives.iter().flat_map(|drive| &drive.ramps).map(|ramp| ramp.1);
        ends.flat_map(|end| self.structure.outline().vertices.at(end)).copied().collect()
    }

    fn is_plain(&self, span: usize) -> bool {
        self.is_plain(span)
    }

    fn field_side(&self, curve: usize) -> Option<f64> {
        self.structure.edges[curve].field_side()
    }

    fn zones(&self, curve: usize) -> Option<[Option<usize>; 2]> {
        Some(self.structure.edges[curve].zones)
    }

    fn is_idle(&self, curve: usize) -> bool {
        self.structure.edges[curve].is_idle()
    }

    fn vertex(&self, own: SpanEnd) -> Vertex {
        let outline = self.structure.outline();
        let junction = self.junctions[own.0][own.1 as usize];
        let ends = outline.vertices.at(own);
        let is_straight = ends.len() == 2 && (outline.wedge(own, 1.0).angle - PI).abs() < 1e-6;
        Vertex {
            exponent: junction.exponent,
            is_plain: !junction.is_uneven
                && ends.iter().all(|end| self.is_plain(end.0) || self.structure.of_span(end.0).is_idle()),
            // Values that vary along a wall send unequal fluxes across an interface that ends on it.
            is_mixed: junction.is_uneven
                || junction.is_mixed
                || junction.has_contrast
                    && ends
                        .iter()
                        .any(|end| self.drives.iter().any(|drive| !drive.values.is_constant_on(end.0))),
            is_kink: is_straight
                && self.drives.iter().any(|drive| has_kink(&drive.values, outline, [ends[0], ends[1]])),
            ..Vertex::of_zones(&self.structure, own)
        }
    }

    fn unknowns(&self, space: &Space) -> usize {
        ZoneNumbering::new(&self.structure, self.linkage.count, space).count
    }

    fn with_stage(
        self: Arc<Self>,
        job: &Job,
        space: &Space,
        scheme: &mut Scheme,
        brief: Brief,
        work: &mut dyn FnMut(&mut dyn Stage) -> Result<()>,
    ) -> Result<()> {
        let spread = self.structure.spread(|zone| zone.conductivity);
        // The iteration's error is in the energy norm, of which a weak zone has little.
        let contrast = self.linkage.contrast.max(if brief.is_pointwise { spread.sqrt() } else { 1.0 });
        brief.sharpen(scheme, contrast);
        let (rims, mut gaps) = loop {
            let rims = Rims::new(job, &self, space, scheme.accuracy)?;
            let gaps = gaps(job, &rims)?;
            let panels =
                |rim: Rim| thinness(rim.panels, &gaps[rim.index], |panel| !rim.role(panel).is_conductor());
            if !brief.suit(scheme, contrast, rims.iter().map(panels).fold(1.0, f64::max)) {
                break (rims, gaps);
            }
        };
        let values = Vec::from_iter(self.drives.iter().map(|drive| &drive.values));
        let leak =
            rims.iter().map(|rim| brief.leak(&values, rim.panels, &gaps[rim.index])).fold(0.0, f64::max);
        for rim in rims.iter().filter(|_| brief.is_pointwise && brief.estimator.is_none()) {
            let has_unknown_flux =
                |panel: usize| rim.role(panel).is_conductor() || rim.role(panel).alpha() > 0.0;
            weigh_ends(rim.panels, &mut gaps[rim.index], has_unknown_flux);
        }
        // The iteration feeds no stray currents, so a resistance magnifies its error only by the root.
        let mut iteration = Scheme { accuracy: brief.accuracy.unwrap_or(scheme.accuracy), ..*scheme };
        brief.sharpen(&mut iteration, contrast * scheme.resistance.sqrt());
        let is_finest = scheme.accuracy <= 3.0 * Options::FULL_ACCURACY;
        let equations = &ZoneEquations::new(
            job,
            rims.into(),
            if is_finest || !brief.is_pointwise { *scheme } else { iteration },
        )?;
        work(&mut ZoneStage {
            equations,
            solver: equations.factor(job)?,
            gaps,
            brief,
            leak,
            accuracy: scheme.accuracy * self.linkage.contrast,
            last: None,
        })
    }
}

struct ZoneStage<'a> {
    equations: &'a ZoneEquations,
    solver: Solver<'a>,
    gaps: Gaps,
    brief: Brief,
    accuracy: f64,
    /// See [`Brief::leak`].
    leak: f64,
    /// The last case's solution, with its size and mean conductivity, and its estimate.
    last: Option<(Arc<Mosaic>, [f64; 2], Estimate)>,
}

impl ZoneStage<'_> {
    fn solve(
        &mut self,
        job: &Job,
        drive: &Arc<Drive>,
        amend: impl Fn(Rim, &mut ZoneData) -> Result<()>,
    ) -> Result<(Mosaic, Option<f64>)> {
        let (vector, loads) = self.equations.load(job, drive, amend)?;
        job.begin("the linear solve");
        let solved = self.solver.solve_nearly(job, &vector)?;
        let shortfall = solved.shortfall;
        Ok((Mosaic::new(job, &self.equations.rims, drive, loads, solved)?, shortfall))
    }
}

impl Stage for ZoneStage<'_> {
    fn accuracy(&self) -> f64 {
        self.accuracy
    }

    fn case(&mut self, job: &Job, index: usize) -> Result<Option<Trial>> {
        let rims = &self.equations.rims;
        let Composite { structure, drives, .. } = &*rims.model;
        let Some(drive) = drives.get(index) else { return Ok(None) };
        let (own, shortfall) = self.solve(job, drive, |_, _| Ok(()))?;
        let own = Arc::new(own);
        let measures @ [size, conductivity] = own.size(job)?;
        let norm = Norm { conductivity, is_pointwise: self.brief.is_pointwise };
        let swing = own.tiles.iter().map(|tile| tile.traces.jump.largest()).fold(0.0, f64::max);
        let [values, left, right] = drive.functions();
        let unknowns = rims.numbering.count;
        let level_noise = self.leak.max(if self.brief.has_levels { drive.level_noise } else { 0.0 });
        let estimate = Estimate::of_zones(job, &own, &self.gaps, norm, self.brief.estimator)?;
        self.last = (!rims.model.duals.is_empty()).then(|| (own.clone(), measures, estimate.clone()));
        Ok(Some(Trial {
            estimate,
            shortfall,
            size,
            conductivity,
            inconsistency: own.inconsistency(job, 100.0 * self.accuracy)?,
            noise: [
                noise(&[values], unknowns),
                structure.geometry.diameter() * noise(&[left, right], unknowns),
            ],
            is_noiseless: drive.functions().iter().all(|data| data.fidelity.noise == 0.0),
            level_noise: level_noise.max(CONTACT_ROUNDING * structure.contact_stiffness() * swing),
            swing,
            stray: 0.0,
            solution: own.into(),
        }))
    }

    fn dual(&mut self, job: &Job, index: usize) -> Result<(Estimate, Option<f64>)> {
        let drive = &self.equations.rims.model.duals[index];
        let Some((last, [size, conductivity], its_estimate)) = self.last.clone() else {
            return Ok(Default::default());
        };
        let unload = |rim: Rim, data: &mut ZoneData| match drive.has_sources {
            true => last.tiles[rim.index].unload(job, rim, data),
            false => Ok(()),
        };
        let (own, shortfall) = self.solve(job, drive, unload)?;
        let norm = Norm { conductivity, is_pointwise: false };
        let mut estimate = Estimate::default();
        let own = Estimate::of_zones(job, &own, &self.gaps, norm, self.brief.estimator)?;
        if drive.has_sources {
            // The energy errs by twice the product of both errors, and by the square of the solution's.
            estimate.absorb(its_estimate, size);
        }
        estimate.absorb(own, if drive.has_sources { size / 3.0 } else { 1.0 });
        Ok((estimate, shortfall))
    }
}
