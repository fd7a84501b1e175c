//! The parameters of a line: its capacitances with the materials and in vacuum, and the losses in each of those two fields.

use std::f64::consts::PI;
use std::sync::Arc;

use super::capacitance::{charges, check_conductors, for_each_conductor};
use super::driver::Shortfall;
use crate::base::{Complex, Error, Forest, Job, Result, dot, ensure, fail};
use crate::geometry::Geometry;
use crate::output::diffusion::Mosaic;
use crate::output::stress::{Coverage, with_normal_speed};
use crate::output::{Layer, MU, TransmissionLine};
use crate::problem::diffusion::{Composite, Statement, Structure};
use crate::problem::zoning::{Bond, OUTWARD};
use crate::problem::{Options, Problem};

/// Up to this exponent, the square of the current has no integral at a vertex.
const SHARP: f64 = 0.5 + 1e-6;

impl Problem {
    /// The parameters of a transmission line with this cross-section. k is the relative permittivity, and nothing is magnetic.
    ///
    /// `conductors` has that of each curve, as for [`Self::capacitance_matrix`]. Conductor 0 is the reference, and curves with a
    /// given potential belong to it. `conductivities` has one in S/m for each conductor, which is infinite for perfect metal.
    /// `metres` is the length of the curves' unit.
    pub fn line(
        &self,
        conductors: &[Option<usize>],
        conductivities: &[f64],
        metres: f64,
        options: &Options,
    ) -> Result<TransmissionLine, Shortfall<TransmissionLine>> {
        let (geometry, count) = (self.geometry(), conductivities.len());
        check_conductors(geometry, conductors, count)?;
        check_line(conductivities, metres)?;
        options.check_galerkin()?;
        options.run(geometry.context(), |job| {
            let model = |statement: &Statement, geometry: &Geometry| {
                Composite::for_conductors(job, statement, geometry, conductors, 1..count)
            };
            let mut statement = self.as_diffusion()?;
            let (first, on_edges) = model(&statement, geometry)?;
            check_model(&first)?;
            inside_metal(&first, &on_edges)
                .into_iter()
                .for_each(|region| statement.materials[region].tensor = None);

            // A missed tolerance still leaves a line, if both fields have an answer.
            let mut shortfall = None;
            let mut solve = |statement: &Statement, geometry: &Geometry| {
                for_each_conductor(job, model(statement, geometry)?.0, options, |fields| fields).or_else(
                    |Shortfall { error, best }| {
                        best.ok_or_else(|| error.clone()).inspect(|_| shortfall = Some(error))
                    },
                )
            };
            let filled = solve(&statement, geometry)?;
            let loss = dielectric_loss(job, &statement, &filled)?;
            let zones = &filled[0].structure().zones;
            let permittivity = zones[0].conductivity;
            let (vacuum, scale) = if zones.iter().all(|zone| zone.tensor == [permittivity, 0.0, permittivity])
            {
                (filled.clone(), 1.0 / permittivity)
            } else {
                let (statement, geometry) = in_vacuum(&statement, filled[0].structure());
                (solve(&statement, &geometry)?, 1.0)
            };
            let surface =
                |edge: usize| (PI * MU / conductivities[on_edges[edge].unwrap_or(0)]).sqrt() / metres;
            let fall = recession(job, &vacuum, surface)?;
            let bare = Vec::from_iter(charges(&vacuum, |_, _| false).into_iter().map(|entry| entry * scale));
            let line =
                TransmissionLine::new(count - 1, [&charges(&filled, |_, _| false), &bare, &loss, &fall]);
            shortfall.map_or(Ok(line.clone()), |error: Error| Err(Shortfall { error, best: Some(line) }))
        })
    }
}

fn check_line(conductivities: &[f64], metres: f64) -> Result<()> {
    ensure!(
        conductivities.len() >= 2,
        Argument,
        "a line needs two conductors, of which conductor 0 is the reference"
    );
    ensure!((1e-30..1e30).contains(&metres), Argument, "metres is {metres}, and must be finite and positive");
    for (index, conductivity) in conductivities.iter().enumerate() {
        ensure!(
            *conductivity >= 1e-30,
            Argument,
            "the conductivity of conductor {index} is {conductivity}, and must be positive"
        );
    }
    Ok(())
}

fn check_model(model: &Composite) -> Result<()> {
    let structure = &model.structure;
    let outline = structure.outline();
    for (edge, role) in structure.edges.iter().enumerate() {
        ensure!(
            role.spring(0).0 == 0.0,
            Problem,
            "a line has no Robin's conditions or contacts, as on {}",
            structure.geometry.name_edge(edge)
        );
    }
    if let Some(&(_, end, _)) = model.drives.iter().flat_map(|drive| &drive.ramps).next() {
        fail!(Problem, "two conductors touch at {}", outline.place(outline.anchor(end)));
    }
    Ok(())
}

/// The regions whose material only one conductor bounds, so that they have no field.
fn inside_metal(model: &Composite, on_edges: &[Option<usize>]) -> Vec<usize> {
    let structure = &model.structure;
    let mut rooms = Forest::new(structure.zones.len());
    for (edge, role) in structure.edges.iter().enumerate().filter(|own| own.1.bond != Bond::Dirichlet) {
        let partner = if let Bond::Periodic(partner) = role.bond { partner.edge } else { edge };
        let zones = Vec::from_iter(role.faces().chain(structure.edges[partner].faces()).map(|face| face.1));
        zones.windows(2).for_each(|pair| rooms.join(pair[0], pair[1]));
    }
    // For each room, its first conductor and whether it has another. A floating one counts as that.
    let mut found = vec![(None, false); structure.zones.len()];
    for (edge, role) in structure.edges.iter().enumerate().filter(|own| own.1.is_conductor()) {
        for (_, zone) in role.faces() {
            let (first, has_field) = &mut found[rooms.root(zone)];
            let own = on_edges[edge].unwrap_or(0);
            *has_field |= *first.get_or_insert(own) != own || role.bond != Bond::Dirichlet;
        }
    }
    (0..found.len())
        .filter(|&zone| !found[rooms.root(zone)].1)
        .map(|zone| structure.zones[zone].region)
        .collect()
}

/// The same conditions with k = 1, and without the interfaces.
fn in_vacuum(statement: &Statement, structure: &Structure) -> (Statement, Geometry) {
    let is_absent =
        |edge: usize| structure.edges[edge].bond == Bond::Interface && structure.edges[edge].is_two_sided();
    let geometry = structure.geometry.without(is_absent);
    let mut own =
        Statement { settings: statement.settings.clone(), ..Statement::new(geometry.region_count()) };
    for (role, beside) in structure
        .edges
        .iter()
        .zip(&geometry.regions().beside)
        .enumerate()
        .filter(|own| !is_absent(own.0))
        .map(|own| own.1)
    {
        role.faces().for_each(|(face, _)| own.materials[beside[face]].tensor = Some([1.0, 0.0, 1.0]));
    }
    (own, geometry)
}

/// A symmetric matrix from its upper triangle.
fn symmetric(size: usize, mut entry: impl FnMut(usize, usize) -> f64, sum: &mut [f64]) {
    for (i, j) in (0..size).flat_map(|j| (0..=j).map(move |i| (i, j))) {
        sum[j * size + i] += entry(i, j);
        sum[i * size + j] = sum[j * size + i];
    }
}

/// Σ tan δ ∫∇uᵢ·k∇uⱼ over the zones.
fn dielectric_loss(job: &Job, statement: &Statement, fields: &[Arc<Mosaic>]) -> Result<Vec<f64>> {
    let mut loss = vec![0.0; fields.len().pow(2)];
    for rim in fields[0].rims.iter() {
        let weight = statement.materials[rim.zone.region].loss_tangent * rim.zone.conductivity;
        if weight > 0.0 {
            let factors = fields
                .iter()
                .map(|own| own.tiles[rim.index].energy_factors(job, rim))
                .collect::<Result<Vec<_>>>()?;
            symmetric(fields.len(), |i, j| weight * factors[i].product(&factors[j]), &mut loss);
        }
    }
    Ok(loss)
}

/// How fast the capacitances for k = 1 fall, as the metal of each edge recedes at some `speed`.
fn recession(job: &Job, fields: &[Arc<Mosaic>], speed: impl Fn(usize) -> f64) -> Result<Vec<f64>> {
    let Composite { structure, junctions, .. } = &*fields[0].rims.model;
    let outline = structure.outline();
    let outward = |span: usize| {
        let role = structure.of_span(span);
        let own = if role.is_conductor() { speed(outline.spans[span].curve) } else { 0.0 };
        role.faces().next().filter(|_| role.bond != Bond::Interface).map(|(face, _)| own * OUTWARD[face])
    };
    let mut moving =
        (0..outline.spans.len()).filter(|&span| outward(span).is_some_and(|speed| speed != 0.0)).peekable();
    let mut fall = vec![0.0; fields.len().pow(2)];
    if moving.peek().is_none() {
        return Ok(fall);
    }
    if moving.any(|span| {
        structure.of_span(span).is_two_sided() || junctions[span].iter().any(|end| end.exponent <= SHARP)
    }) {
        return Ok(vec![f64::INFINITY; fall.len()]);
    }
    let velocity = with_normal_speed(outline, outward);
    for (rim, tile) in fields[0].zones() {
        let stencil = Layer::Zone(rim, tile).stencil(job, |_| Coverage::PLAIN)?;
        let velocities: Vec<Complex> = stencil.nodes.iter().map(|node| velocity(node.at)).collect();
        let stresses = fields
            .iter()
            .map(|own| Layer::Zone(rim, &own.tiles[rim.index]).stress(job, &stencil))
            .collect::<Result<Vec<_>>>()?;
        let work = |i: usize, j: usize| {
            stencil
                .pulls(&stresses[i], &stresses[j])
                .into_iter()
                .zip(&velocities)
                .map(|(pull, &own)| 2.0 * dot(pull, own))
                .sum()
        };
        symmetric(fields.len(), work, &mut fall);
    }
    Ok(fall)
}
