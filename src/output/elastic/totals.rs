//! Energies and reactions, and a check on them.
//!
//! By Betti's theorem a zone's energy is the work of the traction of v on v + 2u_p, plus the energy of u_p. With the traction
//! that the second equation has, errors of first order cancel in that.

use super::deformation::Deformation;
use crate::base::{Complex, Job, Result, cached, cross};
use crate::panel::Vectors;
use crate::physics::elastic::Rim;
use crate::problem::RAMP_LEVEL;
use crate::problem::zoning::Bond;

impl Deformation {
    /// A trace plus 2u_p, and the energy of u_p. The infinite terms of the unbounded zone are left out.
    fn with_particular(&self, rim: Rim, trace: &[Vectors]) -> (Vec<Vectors>, f64) {
        let factor = if rim.zone.region > 0 { 2.0 } else { 0.0 };
        let both = trace.iter().zip(&self.loads[rim.index].particular);
        (
            both.map(|(own, particular)| own.clone().plus(factor.into(), particular)).collect(),
            rim.zone.particular_energy,
        )
    }

    /// The work on a trace and on what [`Self::with_particular`] adds.
    fn work(&self, job: &Job, rim: Rim, trace: &[Vectors]) -> Result<f64> {
        let (tile, (trace, own)) = (&self.tiles[rim.index], self.with_particular(rim, trace));
        Ok(own
            + rim.work(&tile.traction, &tile.trace, &rim.respond(job, &trace, &self.loads[rim.index].known)?))
    }

    /// The energy of all zones but for its infinite terms. The equations give the work on the unknown part of v.
    fn finite_energy(&self, job: &Job) -> Result<f64> {
        let on_zone = |rim: Rim| {
            let (tile, load) = (&self.tiles[rim.index], &self.loads[rim.index]);
            let loaded = (0..rim.panels.len()).filter(|&panel| !rim.role(panel).is_conductor());
            let given = loaded.map(|panel| {
                load.excess[panel].inner(&load.known[panel]) - load.excess[panel].inner(&tile.trace[panel])
            });
            Ok(given.sum::<f64>()
                + match rim.zone.region == 0 || !rim.zone.has_particular() {
                    true => rim.work(&tile.traction, &tile.trace, &load.response),
                    false => self.work(job, rim, &load.known)?,
                })
        };
        cached(&self.energy, || self.rims.iter().map(on_zone).sum()).copied()
    }

    /// A zone's energy roughly, and with no kernel.
    fn plain_energy(&self, rim: Rim) -> f64 {
        let tile = &self.tiles[rim.index];
        let (trace, own) = self.with_particular(rim, &tile.trace);
        let work = |(panel, trace): (usize, &Vectors)| match rim.role(panel).is_crack() {
            true => -self.loads[rim.index].excess[panel].inner(trace),
            false => rim.zone.modulus * tile.traction[panel].inner(trace),
        };
        own + trace.iter().enumerate().map(work).sum::<f64>()
    }

    /// The energy in the zones that `counts` accepts.
    pub fn energy(&self, job: &Job, counts: impl Fn(usize) -> bool) -> Result<f64> {
        let mut ramped = self.rims.model.ramps().flat_map(|(end, _)| self.zoning().of_span(end.0).faces());
        let mut chosen = self.zones().filter(|(rim, _)| counts(rim.index));
        if ramped.any(|own| counts(own.1))
            || chosen.clone().any(|(rim, _)| rim.zone.region == 0 && rim.zone.has_particular())
        {
            return Ok(f64::INFINITY);
        }
        let energy = match chosen.clone().count() == self.tiles.len() {
            true => self.finite_energy(job),
            false => chosen.try_fold(0.0, |sum, (rim, tile)| Ok(sum + self.work(job, rim, &tile.trace)?)),
        };
        Ok(energy?.max(0.0))
    }

    /// What tolerances are relative to: the root of the sum of each zone's finite energy over its μ, and the mean μ in that.
    pub fn size(&self) -> [f64; 2] {
        let [mut plain, mut weighted] = [0.0; 2];
        for rim in self.rims.iter() {
            let energy = self.plain_energy(rim).max(0.0);
            plain += energy / rim.zone.modulus;
            weighted += energy;
        }
        // Each level of a ramp adds about as much as all the rest has.
        let has_ramps = !self.rims.model.ramp_ends.is_empty();
        let levels = if has_ramps { std::f64::consts::LN_2 * f64::from(RAMP_LEVEL) } else { 1.0 };
        [(plain / levels).sqrt(), if plain > 0.0 { weighted / plain } else { self.zoning().zones[0].modulus }]
    }

    /// The sum over the zones of μ times the square of the largest v. Errors of quadrature in the energy are relative to that.
    pub fn gross_energy(&self) -> f64 {
        self.zones()
            .map(|(rim, tile)| {
                rim.zone.modulus * tile.trace.iter().map(Vectors::largest).fold(0.0, f64::max).powi(2)
            })
            .sum()
    }

    /// By what share it misses what no step of its making imposed: that the energy is the same with the kernel as without,
    /// if it is finite.
    pub fn inconsistency(&self, job: &Job, rounding: f64) -> Result<f64> {
        if !self.rims.model.ramp_ends.is_empty() {
            return Ok(0.0);
        }
        let (energy, plain) =
            (self.finite_energy(job)?, self.rims.iter().map(|rim| self.plain_energy(rim)).sum::<f64>());
        Ok((((plain - energy).abs() - rounding * self.gross_energy()) / energy.abs().max(plain.abs()))
            .max(0.0))
    }

    /// stress·n on a panel as a measure, summed over a slit's faces: as its condition gives it, or as it was solved for.
    fn measure(&self, rim: Rim, panel: usize) -> Vectors {
        let (role, tile) = (rim.role(panel), &self.tiles[rim.index]);
        let solved = tile.traction[panel].times(rim.zone.modulus);
        let known =
            |at: Complex, normal: Complex| rim.zone.particular(at).1.traction(normal) + tile.tension * normal;
        match role.bond {
            _ if role.is_slit() => solved,
            Bond::Natural(_) => rim.given_traction(panel),
            _ => solved.plus(Complex::ONE, &rim.interpolate(panel, known)),
        }
    }

    /// The integral of stress·n over the `chosen` edges, and its moment about the caller's origin.
    pub(super) fn reaction(&self, chosen: &[bool]) -> (Complex, f64) {
        let (model, outline) = (&self.rims.model, self.zoning().outline());
        let is_chosen = |span: usize| chosen[outline.spans[span].curve];
        let edges = (0..chosen.len())
            .filter(|&edge| chosen[edge] && model.zoning.edges[edge].bond != Bond::Interface);
        let faces = edges.flat_map(|edge| {
            (0..2).filter(move |&face| model.zoning.edges[edge].has_flux(face)).map(move |face| (edge, face))
        });
        let (mut force, mut moment) = (Complex::ZERO, 0.0);
        for (rim, panels) in faces.filter_map(|face| self.rims.face(face)) {
            for panel in panels {
                let own = self.measure(rim, panel);
                force += own.integral();
                moment += own.inner(&rim.interpolate(panel, |at, _| Complex::I * at));
            }
        }
        // Where the displacement jumps, the supports at that vertex pull against each other without bound.
        let is_split = |&(end, _): &(_, Complex)| {
            let supports =
                outline.vertices.at(end).iter().filter(|own| {
                    matches!(model.zoning.of_span(own.0).bond, Bond::Dirichlet | Bond::Sliding)
                });
            supports.clone().any(|own| is_chosen(own.0)) && !supports.clone().all(|own| is_chosen(own.0))
        };
        let pulls =
            model.ramps().filter(is_split).map(|(end, miss)| if is_chosen(end.0) { miss } else { -miss });
        match pulls.reduce(|a, b| a + b) {
            Some(pull) => (pull * f64::INFINITY, f64::NAN),
            None => (force, moment + cross(outline.origin, force)),
        }
    }
}
