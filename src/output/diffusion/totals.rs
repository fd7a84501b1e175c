//! Energies, total fluxes and integrals of u, and a check on them.
//!
//! The energy of v in a zone is that of its layers, κ (⟨Vσ, σ⟩ + ⟨Wv, v⟩). Green's formulas move all that involves u_p or ψ
//! to the rim. The flux through a conductor is the second equation's residual against its indicator, where errors of first
//! order cancel.

use std::sync::Arc;

use super::mosaic::{Mosaic, Tile};
use crate::base::{Job, Result, cached, dot, ensure, fail};
use crate::kernel::laplace::SingleLayer;
use crate::output::integrals::EnergyFactors;
use crate::output::representation::CANCELLATION;
use crate::physics::diffusion::{Response, Rim, Traces, ZoneData, ZoneLoad};
use crate::physics::tests_of;
use crate::problem::RAMP_LEVEL;
use crate::problem::diffusion::Drive;
use crate::problem::zoning::{Bond, OUTWARD};
use crate::quadrature::legendre;

impl Tile {
    /// The response to some traces, as far as it matters to [`Self::work`].
    fn respond(&self, job: &Job, rim: Rim, traces: &Traces, data: &ZoneData) -> Result<Response> {
        rim.respond(job, traces, data, |panel| self.traces.jump[panel].len().saturating_sub(1))
    }

    /// The two terms of ∮ tw as the second equation has it, from the response to w.
    fn work(&self, rim: Rim, response: &Response) -> [f64; 2] {
        let tested = (0..rim.panels.len()).filter(|&panel| !response.for_slopes[panel].is_empty());
        let slopes = tested.map(|panel| {
            legendre::inner(&rim.panels[panel].slope(&self.traces.jump[panel]), &response.for_slopes[panel])
        });
        [self.flux.inner(&response.for_fluxes), slopes.sum()].map(|term| rim.zone.conductivity * term)
    }

    /// What gives ∫∇v·∇v′ in the zone's plane, with another solution on the same rim.
    pub fn energy_factors(&self, job: &Job, rim: Rim) -> Result<EnergyFactors> {
        let slope = Arc::new(self.traces.jump.slope(job, rim.panels)?);
        let slope_tests = |panel: usize| tests_of(&slope)(panel).max(rim.traces[1][panel].tests());
        let layers = [
            rim.field(job, SingleLayer, &self.flux)?.project(job, |panel| rim.flux[panel].tests())?,
            rim.field(job, SingleLayer, &slope)?.project(job, slope_tests)?,
        ];
        Ok(EnergyFactors { sources: [self.flux.clone(), slope], layers })
    }

    /// The energy of v: by its layers, or roughly and with no kernel, as ∮ v t.
    fn harmonic_energy(&self, job: &Job, rim: Rim, by_layers: bool) -> Result<f64> {
        let Self { traces, flux, .. } = self;
        let data = self.data();
        if by_layers {
            let work = || {
                let slope = Arc::new(traces.jump.slope(job, rim.panels)?);
                let of_flux =
                    rim.field(job, SingleLayer, flux)?.energy(job, |panel| rim.flux[panel].tests())?;
                let of_slope = rim.field(job, SingleLayer, &slope)?.energy(job, tests_of(&slope))?;
                Ok(rim.zone.conductivity * (of_flux + of_slope))
            };
            return cached(&self.energy, work).copied();
        }
        let work = |panel: usize| match rim.role(panel).is_slit() {
            false => rim.zone.conductivity * legendre::inner(&flux[panel], &traces.jump[panel]),
            true => {
                let across = |(face, sign): (usize, f64)| {
                    -0.5 * sign * legendre::inner(&rim.inflow(traces, data, panel, face), &traces.jump[panel])
                };
                rim.zone.conductivity * legendre::inner(&flux[panel], &rim.mean(traces, data, panel))
                    + rim.faces(panel).map(across).sum::<f64>()
            }
        };
        Ok((0..rim.panels.len()).map(work).sum())
    }

    /// The energy of u, but for the infinite one of an applied field.
    fn finite_energy(&self, job: &Job, rim: Rim, by_layers: bool) -> Result<f64> {
        let zone = rim.zone;
        let mut energy = self.harmonic_energy(job, rim, by_layers)?;
        if zone.region > 0 && self.data().has_particular {
            let work = match by_layers {
                true => -self
                    .work(rim, &self.respond(job, rim, &rim.zero_traces(job, self.data())?, self.data())?)
                    .iter()
                    .sum::<f64>(),
                false => zone.conductivity * self.flux.inner(&self.data().particular),
            };
            energy += 2.0 * (work + zone.source.powi(2) * zone.parabola_integral);
        }
        Ok(energy.max(0.0))
    }
}

impl Mosaic {
    /// The energy of all zones, from the equations that the solution satisfies and with no further kernel. There is none if that
    /// would cancel digits.
    fn energy_by_equations(&self) -> Option<f64> {
        let mut terms = Vec::from_iter(self.drive.conductor_fluxes.iter().map(|&(port, flux)| {
            let own = self.rims.model.linkage.ports[port];
            let freedoms = self.rims.model.linkage.freedoms[own.class].iter();
            flux * own.sign
                * freedoms
                    .map(|freedom| self.coefficients[self.rims.numbering.first_freedom + freedom])
                    .sum::<f64>()
        }));
        for (rim, tile) in self.zones() {
            let ZoneLoad { data, known, response } = &*tile.load;
            (!data.has_particular).then_some(())?;
            terms.extend(tile.work(rim, response));
            for (panel, (face, _)) in
                (0..rim.panels.len()).flat_map(|panel| rim.faces(panel).map(move |face| (panel, face)))
            {
                let inflow = rim.inflow(&tile.traces, data, panel, face);
                let against = |traces: &Traces| {
                    legendre::inner(&inflow, &traces.faces[face][panel])
                        + legendre::inner(&inflow, &[traces.offset])
                };
                terms
                    .extend([against(known), -against(&tile.traces)].into_iter().filter(|&term| term != 0.0));
            }
        }
        let energy: f64 = terms.iter().sum();
        (self.rims.model.linkage.floating.is_empty()
            && terms.iter().map(|term| term.abs()).sum::<f64>() < CANCELLATION * energy)
            .then_some(energy)
    }

    /// The energy in all zones.
    pub fn total_energy(&self, job: &Job) -> Result<f64> {
        let quick = *self.quick_energy.get_or_init(|| self.energy_by_equations());
        quick.filter(|_| self.drive.ramps.is_empty()).map_or_else(|| self.energy(job, |_| true), Ok)
    }

    /// The energy in the zones that `counts` accepts.
    pub fn energy(&self, job: &Job, counts: impl Fn(usize) -> bool) -> Result<f64> {
        let has_ramp = |&(_, (span, _), _): &(usize, (usize, _), f64)| {
            self.structure().of_span(span).faces().any(|(_, zone)| counts(zone))
        };
        let mut energy = if self.drive.ramps.iter().any(has_ramp) { f64::INFINITY } else { 0.0 };
        for (rim, tile) in self.zones().filter(|(rim, _)| counts(rim.index)) {
            let is_endless = rim.zone.region == 0 && tile.data().has_particular;
            energy += if is_endless { f64::INFINITY } else { tile.finite_energy(job, rim, true)? };
        }
        Ok(energy)
    }

    /// What tolerances are relative to: the root of ∫|∇u|² in the zones' own planes, and the mean κ in that. Infinite parts
    /// are left out.
    pub fn size(&self, job: &Job) -> Result<[f64; 2]> {
        let [mut plain, mut weighted] = [0.0; 2];
        for (rim, tile) in self.zones() {
            let energy = tile.finite_energy(job, rim, false)?;
            plain += energy / rim.zone.conductivity;
            weighted += energy;
        }
        // Each level of a ramp adds about as much as all the rest has.
        let levels =
            if self.drive.ramps.is_empty() { 1.0 } else { std::f64::consts::LN_2 * f64::from(RAMP_LEVEL) };
        Ok([
            (plain / levels).sqrt(),
            if plain > 0.0 { weighted / plain } else { self.structure().zones[0].conductivity },
        ])
    }

    /// By what share it misses identities that no step of its making imposed: that no zone has a net flux of v, and that the
    /// energy is the same by the kernel as by Green's formula.
    pub fn inconsistency(&self, job: &Job, rounding: f64) -> Result<f64> {
        let [size, conductivity] = self.size(job)?;
        let quick = *self.quick_energy.get_or_init(|| self.energy_by_equations());
        let by_layers = quick.is_none();
        let [mut miss, mut energy, mut leak] = [0.0, size * size, 0f64];
        for (rim, tile) in self.zones() {
            let weight = (rim.zone.conductivity / conductivity).max(1.0);
            let [net, through] = (0..rim.panels.len())
                .map(|panel| tile.flux.integral(panel))
                .fold([0.0; 2], |[net, through], own| [net + own, through + own.abs()]);
            leak = leak.max(net.abs() / (through + size / weight.sqrt()));
            if by_layers {
                let [green, layers] = [false, true].map(|own| {
                    tile.harmonic_energy(job, rim, own).map(|own| own * weight / rim.zone.conductivity)
                });
                let (green, layers) = (green?, layers?);
                let gross = weight * through * tile.traces.jump.largest();
                miss += ((green - layers).abs() - rounding * gross).max(0.0);
                energy += layers.abs();
            }
        }
        if let Some(quick) = quick {
            let green =
                self.zones().map(|(rim, tile)| tile.harmonic_energy(job, rim, false)).sum::<Result<f64>>()?;
            [miss, energy] = [(green - quick).abs() - rounding * quick, quick];
        }
        Ok((miss / energy).max(leak).max(0.0))
    }

    /// The integral of u over a bounded zone.
    pub fn integral(&self, zone: usize) -> Result<f64> {
        let (rim, tile) = (self.rims.rim(zone), &self.tiles[zone]);
        let zone = rim.zone;
        ensure!(zone.region > 0, Argument, "region 0 is unbounded, so u has no integral over it");
        let on_panel = |panel: usize| {
            let value = rim.panels.interpolate(panel, |point, _| zone.parabola(point).0);
            let flux = rim
                .panels
                .interpolate(panel, |point, normal| dot(zone.current(zone.parabola(point).1), normal));
            legendre::inner(&flux, &tile.traces.jump[panel])
                - zone.conductivity * legendre::inner(&value, &tile.flux[panel])
        };
        let particular =
            if !tile.data().has_particular { 0.0 } else { -zone.source * zone.parabola_integral };
        let area = self.structure().geometry.regions().areas[zone.region];
        Ok((0..rim.panels.len()).map(on_panel).sum::<f64>() + particular + tile.traces.offset * area)
    }

    /// The flux out of one face of an edge: as its condition gives it, or as it was solved for.
    fn face_flux(&self, edge: usize, face: usize) -> f64 {
        let (from, sign) = self.structure().telling_face(edge, face);
        let Some(zone) = self.structure().edges[edge].zones[from] else { return 0.0 };
        let (rim, tile) = (self.rims.rim(zone), &self.tiles[zone]);
        let measure = |panel: usize| match self.rims.model.prescribes_flux(edge) {
            true => rim.panels.times_speed(panel, &rim.asked_flux(&tile.traces, tile.data(), panel, from), 1),
            false => tile.solved_flux(rim, panel, from),
        };
        sign * rim.panels_of(edge).map(|panel| legendre::inner(&measure(panel), &[1.0])).sum::<f64>()
    }

    /// What the jumps in the values make of the flux through the `chosen` edges, if they make it infinite.
    pub fn infinite_flux(&self, chosen: impl Fn(usize) -> bool) -> Option<f64> {
        let outline = self.structure().outline();
        let infinite = self.drive.ramps.chunk_by(|a, b| a.0 == b.0).filter_map(|ends| {
            let excess: f64 =
                ends.iter().filter(|own| chosen(outline.spans[own.1.0].curve)).map(|own| own.2).sum();
            (excess.abs() > 1e-9 * ends[0].2.abs()).then_some(excess * f64::INFINITY)
        });
        infinite.reduce(|a, b| a + b)
    }

    /// The flux out of the material through the `chosen` edges.
    pub fn total_flux(&self, job: &Job, chosen: &[bool]) -> Result<f64> {
        if let Some(infinite) = self.infinite_flux(|edge| chosen[edge]) {
            return Ok(infinite);
        }
        let model = &self.rims.model;
        let edges = &self.structure().edges;
        let is_whole = model.whole_conductors(chosen);
        let plain = (0..edges.len()).filter(|&edge| chosen[edge] && !is_whole[edge]);
        let mut total: f64 = plain.map(|edge| self.face_flux(edge, 0) + self.face_flux(edge, 1)).sum();
        total += self
            .drive
            .conductor_fluxes
            .iter()
            .filter(|own| is_whole[own.0 / 6])
            .map(|own| own.1)
            .sum::<f64>();
        let is_live = |edge: usize| is_whole[edge] && edges[edge].bond == Bond::Dirichlet;
        if (0..edges.len()).any(is_live) {
            let drive = model.indicator(is_live);
            let zone = |(rim, tile): (Rim, &Tile)| {
                let data = rim.data(job, &drive)?;
                let known = rim.traces_of(job, &drive, &data, &[])?;
                let response = tile.respond(job, rim, &known, &data)?;
                Ok(Arc::new(ZoneLoad { data, known, response }))
            };
            total += self.flux_by(&drive, &self.zones().map(zone).collect::<Result<Vec<_>>>()?);
        }
        Ok(total)
    }

    /// The flux through the conductors that a drive indicates, from its `loads`.
    pub fn flux_by(&self, drive: &Drive, loads: &[Arc<ZoneLoad>]) -> f64 {
        let mut total =
            -self.drive.conductor_fluxes.iter().map(|&(port, flux)| flux * drive.ports[port]).sum::<f64>();
        for ((rim, tile), load) in self.zones().zip(loads) {
            let ZoneLoad { known: indicator, response, .. } = &**load;
            total += tile.work(rim, response).iter().sum::<f64>();
            for index in 0..rim.panels.len() {
                for (face, _) in rim
                    .faces(index)
                    .filter(|&(face, _)| indicator.offset != 0.0 || !indicator.faces[face][index].is_empty())
                {
                    let inflow = rim.inflow(&tile.traces, tile.data(), index, face);
                    total += legendre::inner(&inflow, &indicator.faces[face][index])
                        + legendre::inner(&inflow, &[indicator.offset]);
                }
            }
        }
        total
    }

    /// The integral of (k ∇u − p)·n over an edge, for the normal to its right. Where the faces differ it is their mean.
    pub fn flux_across(&self, edge: usize) -> Result<f64> {
        let structure = self.structure();
        let role = structure.edges[edge];
        if role.is_slit() && !self.rims.model.prescribes_flux(edge) {
            fail!(
                Argument,
                "{} has one region on both sides, so the flux across it is not known: let it divide the region",
                structure.geometry.name_edge(edge)
            );
        }
        let sum: f64 = role.faces().map(|(face, _)| OUTWARD[face] * self.face_flux(edge, face)).sum();
        Ok(sum / role.faces().count().max(1) as f64)
    }
}
