//! One set of data for a composite, made ready for any mesh.
//!
//! Each zone has a *reference* potential, which is subtracted from all that it sees. So a strong zone on an electrode sees
//! only the little by which it differs from that, and keeps those digits.

use std::collections::HashSet;

use super::linkage::{Anchor, Linkage};
use super::statement::{Setting, Statement};
use super::structure::Structure;
use crate::base::{Complex, Job, Result, ensure};
use crate::geometry::SpanEnd;
use crate::problem::condition::Condition;
use crate::problem::jumps::{LEAST_JUMP, RAMP_LEVEL};
use crate::problem::load_case::{IMBALANCE, ROUNDING};
use crate::problem::piecewise::Piecewise;
use crate::problem::zoning::{Bond, INTERIOR, OUTWARD, Port, Survey, port};
use crate::spline::End;

pub(crate) struct Drive {
    /// u on Dirichlet edges.
    pub values: Piecewise,
    /// The datum of q + αu on the left faces, and on the right ones.
    pub natural: [Piecewise; 2],
    /// A port of each floating conductor, and its total flux.
    pub conductor_fluxes: Vec<(usize, f64)>,
    /// Whether the zones' sources, polarisations and applied field act.
    pub has_sources: bool,
    /// By port: u where it is known, and elsewhere what the unknowns are added to.
    pub ports: Vec<f64>,
    /// By zone.
    pub references: Vec<f64>,
    /// Where the values jump: the class, the end of a span, and how far its value was from the class's. The jump has become a
    /// ramp, as on an open curve of Laplace's problem.
    pub ramps: Vec<(usize, SpanEnd, f64)>,
    /// The most by which the data's rounding can move a level.
    pub level_noise: f64,
}

impl Drive {
    fn zero(structure: &Structure) -> Self {
        let [values, left, right] = [(); 3].map(|()| Piecewise::zero(structure.outline().spans.len()));
        Self {
            values,
            natural: [left, right],
            conductor_fluxes: Vec::new(),
            has_sources: false,
            ports: Vec::new(),
            references: Vec::new(),
            ramps: Vec::new(),
            level_noise: 0.0,
        }
    }

    /// The caller's data.
    pub(super) fn new(
        job: &Job,
        (structure, linkage): (&Structure, &Linkage),
        statement: &Statement,
        accuracy: f64,
    ) -> Result<Self> {
        let sample = |face| sample(job, structure, statement, face, accuracy);
        let mut drive = Self {
            natural: [sample(Some(0))?, sample(Some(1))?],
            values: sample(None)?,
            has_sources: true,
            ..Self::zero(structure)
        };
        let mut seen = HashSet::new();
        for (edge, role) in structure.edges.iter().enumerate() {
            if let (Bond::Floating(index), Some((face, _))) = (role.bond, role.faces().next())
                && let Setting::Condition(Condition::Floating(flux)) = statement.settings[index].1
                && seen.insert(index)
            {
                drive.conductor_fluxes.push((port(edge, face, INTERIOR), flux));
            }
        }
        // What these cancel to is no more accurate than they are large.
        let scale = &mut drive.natural[0].fidelity.scale;
        for zone in &structure.zones {
            *scale = scale.max(zone.polarisation.norm() / zone.conductivity).max(zone.applied_field.norm());
        }
        drive.settle(structure, linkage, 1.0);
        drive.balance(structure, linkage)?;
        Ok(drive)
    }

    /// The same loads, where u is zero wherever it is given, and does not jump across a period.
    pub fn without_values(&self, structure: &Structure, linkage: &Linkage) -> Self {
        let mut drive = Self {
            natural: self.natural.clone(),
            conductor_fluxes: self.conductor_fluxes.clone(),
            has_sources: self.has_sources,
            level_noise: self.level_noise,
            ..Self::zero(structure)
        };
        drive.settle(structure, linkage, 0.0);
        drive
    }

    /// No data but the potential 1, or the ambient one, on the edges that are `live`.
    pub(super) fn indicator(structure: &Structure, linkage: &Linkage, live: impl Fn(usize) -> bool) -> Self {
        let mut drive = Self::zero(structure);
        drive.values.fidelity.scale = 1.0;
        for (index, span) in structure.outline().spans.iter().enumerate() {
            let role = structure.edges[span.curve];
            match role.bond {
                Bond::Dirichlet => drive.values.set_constant(index, live(span.curve).into()),
                Bond::Natural(alpha) if live(span.curve) => {
                    role.faces().for_each(|(face, _)| drive.natural[face].set_constant(index, alpha))
                }
                _ => {}
            }
        }
        drive.settle(structure, linkage, 0.0);
        drive
    }

    /// Finds the values of the ports and the references, with so many times the periodic `jumps`.
    fn settle(&mut self, structure: &Structure, linkage: &Linkage, jumps: f64) {
        let outline = structure.outline();
        let fidelity = self.values.fidelity;
        let mut known = vec![None; linkage.classes.len()];
        for (index, class) in
            linkage.classes.iter().enumerate().filter(|&(index, _)| linkage.is_known(structure, index))
        {
            // Each Dirichlet edge once, with its end and the value that it asks of the class.
            let asked = class.ports.iter().filter_map(|&own| {
                let role = structure.edges[own / 6];
                let is_first = role.bond == Bond::Dirichlet && role.faces().next()?.0 == own / 3 % 2;
                let end = End::BOTH[own % 3 % 2];
                let span = outline.curves[own / 6].end_span(end);
                let Port { sign, offset, .. } = linkage.ports[own];
                is_first
                    .then(|| ((span, end), sign, sign * (self.values.end_value(span, end) - jumps * offset)))
            });
            let asked = Vec::from_iter(asked);
            let first = asked.first().map_or(0.0, |own| own.2);
            let mean = first + asked.iter().map(|own| (own.2 - first) / asked.len() as f64).sum::<f64>();
            let value = class.pinned.map_or(mean, |pinned| jumps * pinned);
            known[index] = Some(value);
            for ((span, end), sign, own) in asked {
                if 2.0 * (own - value).abs() > fidelity.rounding().max(LEAST_JUMP * fidelity.scale) {
                    self.values.add_ramp(span, end, RAMP_LEVEL, sign * (value - own));
                    self.ramps.push((index, (span, end), sign * (own - value)));
                }
            }
        }
        let reference = |anchor: &Option<Anchor>| match *anchor {
            Some(Anchor::Class(class)) => known[class].unwrap_or(0.0),
            Some(Anchor::Ambient(edge, face)) => {
                self.natural[face].first_mean(outline.curves[edge].spans.start)
                    / structure.edges[edge].alpha()
            }
            _ => 0.0,
        };
        self.references = linkage.anchors.iter().map(reference).collect();
        let value = |&Port { class, sign, offset }: &Port| match known.get(class) {
            Some(known) => sign * known.unwrap_or(self.references[linkage.owners[class]]) + jumps * offset,
            None => 0.0,
        };
        self.ports = linkage.ports.iter().map(value).collect();
    }

    /// As much must flow into a floating cluster as out of it. What the data's digits leave of that is removed.
    fn balance(&mut self, structure: &Structure, linkage: &Linkage) -> Result<()> {
        let outline = structure.outline();
        let regions = structure.geometry.regions();
        // By zone: the net inflow, its absolute sum, the length of its one-sided faces, and the noise of those.
        let mut sums = vec![[0.0; 4]; structure.zones.len()];
        let faces = |zone: usize| regions.faces[structure.zones[zone].region].iter().copied();
        for (index, (zone, sum)) in structure.zones.iter().zip(&mut sums).enumerate() {
            let heat = if zone.source == 0.0 { 0.0 } else { zone.source * regions.areas[zone.region] };
            *sum = [heat, heat.abs(), 0.0, 0.0];
            for (edge, face) in faces(index) {
                let data = &self.natural[face];
                let own = data.integrals(outline, outline.curves[edge].spans.clone());
                (0..if structure.edges[edge].is_slit() { 2 } else { 3 }).for_each(|k| sum[k] += own[k]);
                sum[3] +=
                    (10.0 * data.fidelity.noise + 1e-14 * data.fidelity.scale) * zone.conductivity * own[2];
            }
        }
        for &(port, flux) in &self.conductor_fluxes {
            let sum = &mut sums[linkage.owners[linkage.ports[port].class]];
            *sum = [sum[0] + flux, sum[1] + flux.abs(), sum[2], sum[3]];
        }
        self.level_noise = ROUNDING * sums.iter().map(|sum| sum[1]).sum::<f64>() / linkage.least_leak;

        for cluster in &linkage.floating {
            let [net, absolute, length, noise] =
                [0, 1, 2, 3].map(|k| cluster.iter().map(|&zone| sums[zone][k]).sum::<f64>());
            let first =
                cluster.iter().copied().max_by(|&a, &b| sums[a][1].total_cmp(&sums[b][1])).unwrap_or(0);
            ensure!(
                net.abs() <= IMBALANCE * absolute + noise,
                Problem,
                "the sources do not balance: nothing fixes the potential of {}, and the net inflow to it and the regions joined to it is {:.3e} of the gross; give a potential there, or make it void",
                structure.geometry.name_region(structure.zones[first].region),
                net / absolute
            );
            for (edge, face) in cluster
                .iter()
                .flat_map(|&zone| faces(zone))
                .filter(|&(edge, _)| !structure.edges[edge].is_slit())
            {
                outline.curves[edge]
                    .spans
                    .clone()
                    .for_each(|span| self.natural[face].map(span, 1.0, -net / length));
            }
        }
        Ok(())
    }

    pub fn functions(&self) -> [&Piecewise; 3] {
        [&self.values, &self.natural[0], &self.natural[1]]
    }

    pub fn has_values(&self) -> bool {
        !self.values.vanishes() || self.ports.iter().any(|&value| value != 0.0)
    }

    /// Whether Galerkin's method makes the energy stationary: one kind of data drives it all, and nothing leaks.
    pub fn is_self_dual(&self, structure: &Structure) -> bool {
        let has_fluxes = self.natural.iter().any(|data| !data.vanishes())
            || self.conductor_fluxes.iter().any(|own| own.1 != 0.0)
            || structure.zones.iter().any(|zone| zone.has_particular() || zone.polarisation != Complex::ZERO);
        !(self.has_values() && has_fluxes) && structure.edges.iter().all(|role| role.spring(0).0 == 0.0)
    }
}

/// The Dirichlet values or, for a `face`, the datum of q + αu there. The fidelity of that is in the unit of a gradient.
fn sample(
    job: &Job,
    structure: &Structure,
    statement: &Statement,
    face: Option<usize>,
    accuracy: f64,
) -> Result<Piecewise> {
    let data = &|span: usize| {
        let role = structure.of_span(span);
        let datum = match (&statement.settings[role.origin?.0].1, face) {
            (Setting::Condition(Condition::Dirichlet(datum)), None) => datum,
            (Setting::Condition(Condition::Neumann(datum) | Condition::Robin(_, datum)), Some(face)) => {
                role.zones[face].and(Some(datum))?
            }
            _ => return None,
        };
        Some(std::array::from_ref(datum))
    };
    let unit: &dyn Fn(usize) -> f64 = &|span| {
        let role = structure.of_span(span);
        let zone = face.and_then(|face| role.zones[face]);
        zone.map_or(1.0, |zone| {
            structure.zones[zone].conductivity.max(role.alpha() * structure.geometry.diameter())
        })
    };
    let [mut function] =
        structure.sample(job, Survey { data, face, unit: face.and(Some(unit)), accuracy })?;
    if let Some(own) = face {
        (0..structure.outline().spans.len())
            .for_each(|span| function.map(span, structure.data_side(span, face) * OUTWARD[own], 0.0));
    }
    Ok(function)
}
