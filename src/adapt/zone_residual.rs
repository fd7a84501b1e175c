//! The residuals of a composite, in the library's own measure.
//!
//! Each zone has the first equation's residual r, and the flux that its layers send outside it. Each face whose trace is
//! unknown has the flux ρ by which it misses its condition, or its neighbour's flux. Such a miss moves the trace against the
//! conductivity of all zones beside it.

use super::residual::{Sampling, boost};
use super::zone_sums::{Gaps, Measured, Norm, tails};
use crate::base::{Complex, Job, Result, dot};
use crate::output::diffusion::{Mosaic, Tile};
use crate::panel::Sites;
use crate::physics::diffusion::{Rim, Rims};
use crate::problem::zoning::Bond;
use crate::quadrature::legendre;

pub(super) fn gaps(job: &Job, rims: &Rims) -> Result<Gaps> {
    rims.iter().map(|rim| rim.panels.crowding(job)).collect()
}

/// The residuals on each panel of each zone.
pub(super) fn on_panels(
    job: &Job,
    solution: &Mosaic,
    gaps: &Gaps,
    norm: Norm,
    keep_slopes: bool,
) -> Result<Vec<Vec<Measured>>> {
    let rims = &solution.rims;
    let mesh = rims.numbering.space.mesh();
    job.context.check_memory(300 * rims.numbering.count, "the estimate")?;
    let on_zone = |(rim, tile): (Rim, &Tile)| {
        job.poll(rim.index as f64 / gaps.len() as f64)?;
        let rule = |panel: usize| &Sampling::for_degree(mesh.degree_on(rim.panels[panel].element)).rule;
        let sites =
            |panel: usize| if rim.role(panel).is_idle() { Sites::new() } else { rule(panel).nodes.clone() };
        let gauge = Gauge { solution, rim, tile, gaps, norm, keep_slopes };
        tile.field(job, rim, true)?.sample(job, sites, |panel, sites, gradients| {
            gauge.measure(panel, (sites, &rule(panel).weights), gradients)
        })
    };
    solution.zones().map(on_zone).collect()
}

/// Measures the residuals of one zone.
struct Gauge<'a> {
    solution: &'a Mosaic,
    rim: Rim<'a>,
    tile: &'a Tile,
    gaps: &'a Gaps,
    norm: Norm,
    keep_slopes: bool,
}

impl Gauge<'_> {
    fn tails(&self, panel: usize) -> [f64; 2] {
        let Self { rim, solution, .. } = *self;
        let numbering = &rim.rims.numbering;
        let element = rim.panels[panel].element;
        let degree = numbering.space.mesh().degree_on(element);
        if rim.panels.of_element(element).start != panel || !numbering.is_hierarchical() {
            return [0.0; 2];
        }
        let scale =
            numbering.space.mesh().span_of(element).size(numbering.space.mesh().elements[element].cell)
                / rim.zone.conductivity;
        let fluxes = rim.flux_numbers(panel);
        let square = |k: usize| {
            let flux =
                fluxes.get(k).map_or(0.0, |&unknown| solution.coefficients[unknown] * scale / (k + 1) as f64);
            let traces = rim.faces(panel).filter_map(|(face, _)| {
                numbering.interior(&rim.rims.model.structure.edges, element, face, k)
            });
            flux * flux + traces.map(|(unknown, _)| solution.coefficients[unknown].powi(2)).sum::<f64>()
        };
        tails(degree, |k| self.norm.weight(rim.zone.conductivity) * square(k))
    }

    /// From the gradient at the sites of a rule.
    fn measure(&self, index: usize, (sites, weights): (&Sites, &[f64]), gradients: &[Complex]) -> Measured {
        let Self { rim, tile, norm, .. } = *self;
        let model = &rim.rims.model;
        let mesh = rim.rims.numbering.space.mesh();
        let panel = &rim.panels[index];
        let element = mesh.elements[panel.element];
        let role = rim.role(index);
        let kappa = rim.zone.conductivity;
        let order = f64::from(element.degree + 1);
        let [behind, before] = self.gaps[rim.index][index].sides.map(|crowding| boost(crowding, order));
        let (own, outside) =
            if role.is_slit() { (behind + before, 0.0) } else { (behind, 1.0 / (order * order * before)) };
        // A spring takes up a miss where it outweighs the kernel.
        let share = 2.0 * order * kappa / (role.spring(0).0 * mesh.span_of(panel.element).size(element.cell));

        let expected = panel.slope(&rim.mean(&tile.traces, tile.data(), index));
        let inflows = [0, 1].map(|face| rim.inflow(&tile.traces, tile.data(), index, face));
        let beyond = self.beyond(index);
        let slowness = Measured::slowness(element, model.junctions[element.span].map(|own| own.exponent));
        let faces = rim.faces(index).filter(|_| matches!(role.bond, Bond::Natural(_) | Bond::Contact(_)));
        let mut measured = Measured::default();
        measured.tails = self.tails(index);
        for ((&(end, distance), weight), &gradient) in sites.iter().zip(weights).zip(gradients) {
            let t = end * (1.0 - distance);
            let velocity = panel.at(t).1 * panel.side;
            let rate = panel.in_element(element.cell, t).1;
            // All per unit of t.
            let normal = dot(gradient, velocity * -Complex::I);
            let flux = tile.flux.value(index, t);
            let slope = if role.is_crack() {
                0.0
            } else {
                legendre::evaluate(&expected, t) - dot(gradient, velocity)
            };
            let other = beyond((end, distance));
            // Between two zones r acts as a voltage, and the current that it drives through a thin one must pass the other too.
            let passed = |other: Beyond| 2.0 * norm.weight(other.conductivity) * boost(other.crowding, order);
            let most = other.map_or(f64::INFINITY, passed).max(norm.weight(kappa) * boost(0.0, order));
            let first = (norm.weight(kappa) * own).min(most);
            measured
                .slopes
                .extend(self.keep_slopes.then(|| Complex::from(slope * panel.side * (first * order).sqrt())));
            let mut square = norm.weight(kappa) * outside * (normal - 0.5 * flux).powi(2);
            for (face, sign) in faces.clone() {
                let share = (share * 2.0 * rate * element.cell.width()
                    / (panel.cell.width() * panel.linear(t).1))
                    .min(1.0);
                let miss =
                    share * (sign * normal + 0.5 * flux + legendre::evaluate(&inflows[face], t) / kappa);
                square += norm.weight(kappa) * if role.is_slit() { 0.5 * own } else { own } * miss * miss;
            }
            if let Some(other) = other {
                let miss = kappa * flux + tile.data().carried.value(index, t) + other.flux;
                let joint = kappa + other.conductivity;
                // Both zones count it.
                square += 0.5 * miss * miss * norm.weight(joint)
                    / joint
                    / (kappa / own + other.conductivity / boost(other.crowding, order));
            }
            measured.add(end, [first * slope * slope, square].map(|own| slowness * weight * own / rate));
        }
        measured
    }

    /// What lies beyond the sites of a panel, if an interface, a contact or a period joins it to another face.
    fn beyond(&self, index: usize) -> impl Fn((f64, f64)) -> Option<Beyond> {
        let rim = self.rim;
        let panel = &rim.panels[index];
        let role = rim.role(index);
        let face = usize::from(panel.side < 0.0);
        let is_joined = matches!(role.bond, Bond::Interface | Bond::Contact(_)) && !role.is_slit();
        let across =
            move |(end, distance)| rim.rims.locate((panel.span, panel.position(end, distance)), 1 - face);
        // Unless a map has cut them differently, both faces have the same panel.
        let twin = is_joined.then(|| across((-1.0, 1.0))).flatten();
        let twin = twin.filter(|(other, foot)| other.panels[foot.0].cell == panel.cell);
        move |(end, distance)| {
            let (sign, (other, (its_index, its_end, its_distance))) = match (twin, role.bond) {
                (Some((other, foot)), _) => (1.0, (other, (foot.0, end, distance))),
                (None, Bond::Periodic(partner)) => {
                    let position = (panel.span, panel.position(end, distance));
                    let there = partner.place(rim.rims.model.structure.outline(), rim.edge(index), position);
                    (partner.sign, rim.rims.locate(there, face ^ usize::from(!partner.is_reversed))?)
                }
                _ => (1.0, is_joined.then(|| across((end, distance)))??),
            };
            let tile = &self.solution.tiles[other.index];
            let t = its_end * (1.0 - its_distance);
            let its_panel = &other.panels[its_index];
            let stretch = panel.cell.width() * panel.stretch(end, distance)
                / (its_panel.cell.width() * its_panel.stretch(its_end, its_distance));
            Some(Beyond {
                flux: sign
                    * stretch
                    * (other.zone.conductivity * tile.flux.value(its_index, t)
                        + tile.data().carried.value(its_index, t)),
                conductivity: other.zone.conductivity,
                crowding: self.gaps[other.index][its_index].sides[0],
            })
        }
    }
}

/// The other face at a site. Its flux is per unit of this face's t.
#[derive(Clone, Copy)]
struct Beyond {
    flux: f64,
    conductivity: f64,
    crowding: f64,
}
