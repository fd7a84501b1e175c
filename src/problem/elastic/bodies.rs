//! The *bodies*: zones that are bonded together, with the rigid motions that their supports leave free.
//!
//! A spring at a point takes up each free motion. Loads that balance leave it slack, so it changes nothing but that motion.

use super::data::Data;
use super::medium::Medium;
use crate::base::{Complex, Forest, Result, cross, dot, ensure};
use crate::geometry::{EdgeFace, Position};
use crate::problem::load_case::IMBALANCE;
use crate::problem::zoning::{Bond, OUTWARD, Zoning, face_rule, face_spans};
use crate::spline::{Cell, End};

/// Sliding edges hold a motion that crosses them at more than this share of its size.
const HELD: f64 = 1e-7;

/// A rigid motion.
#[derive(Clone, Copy, Default)]
pub(crate) struct Motion {
    centre: Complex,
    shift: Complex,
    turn: f64,
}

impl Motion {
    pub fn is_zero(self) -> bool {
        self.shift == Complex::ZERO && self.turn == 0.0
    }

    pub fn at(self, point: Complex) -> Complex {
        self.shift + Complex::new(0.0, self.turn) * (point - self.centre)
    }

    /// This motion plus `factor` times another.
    pub fn plus(self, factor: f64, other: Self) -> Self {
        Self {
            shift: self.at(other.centre) + factor * other.shift,
            turn: self.turn + factor * other.turn,
            ..other
        }
    }
}

#[derive(Default)]
pub(crate) struct Body {
    pub zones: Vec<usize>,
    /// Its faces that are neither bonded nor on a slit.
    pub surface: Vec<EdgeFace>,
    /// The motions that nothing holds. They are orthonormal over the surface or, if it is unbounded, unit shifts.
    pub free: Vec<Motion>,
    /// If it is unbounded, the directions in which it is held. Else its springs: each with its place, face and direction.
    pub held: Vec<Complex>,
    pub springs: Vec<(Position, usize, Complex)>,
    /// The motion that is nearest to its prescribed displacements. It is subtracted from all that its zones see.
    pub reference: Motion,
    /// Likewise a mean stress, if it is nearly all of its loads and hardly strains it.
    pub tension: f64,
    /// A traction on its surface that removes what the data's digits leave of an imbalance.
    pub relief: Motion,
    /// If it is nearly incompressible and its supports prescribe its area: by how much that grows.
    pub growth: Option<f64>,
}

/// Extends an orthonormal `basis` by the candidates that are furthest from it, and returns their indices.
fn extend(basis: &mut Vec<[f64; 3]>, candidates: &[[f64; 3]]) -> Vec<usize> {
    let inner = |a: [f64; 3], b: [f64; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    let mut chosen = Vec::new();
    loop {
        let without =
            |own: [f64; 3], &axis: &[f64; 3]| [0, 1, 2].map(|k| own[k] - inner(own, axis) * axis[k]);
        let rests = candidates.iter().map(|&own| basis.iter().chain(&*basis).fold(own, without)).enumerate();
        let furthest = rests
            .map(|(index, rest)| (index, rest, inner(rest, rest).sqrt()))
            .max_by(|a, b| a.2.total_cmp(&b.2));
        let Some((index, rest, length)) = furthest.filter(|own| own.2 > HELD) else { return chosen };
        basis.push(rest.map(|own| own / length));
        chosen.push(index);
    }
}

/// Combinations of some motions that are orthonormal by a rule, which has `points` with their steps.
fn orthonormal(points: Vec<(Complex, Complex)>, mut motions: Vec<Motion>) -> Vec<Motion> {
    let inner = |a: Motion, b: Motion| {
        points.iter().map(|&(at, step)| dot(a.at(at), b.at(at)) * step.norm()).sum::<f64>()
    };
    for index in 0..motions.len() {
        let earlier = motions[..index].iter().chain(&motions[..index]);
        let own = earlier.fold(motions[index], |own, &other| own.plus(-inner(own, other), other));
        motions[index] = Motion::default().plus(inner(own, own).sqrt().recip(), own);
    }
    motions
}

/// The mean stress that gives some `loaded` faces nearly their tractions, together with the pressure of the body forces.
fn uniform_tension(zoning: &Zoning<Medium>, data: &Data, loaded: &[EdgeFace]) -> Option<f64> {
    let mut stresses = face_spans(zoning.outline(), loaded)
        .flat_map(|own| [-0.5, 0.5].map(|t| (own, Cell::SPAN.at(t))))
        .filter_map(|((span, face), at)| {
            let (point, normal) = zoning.outline().spans[span].point_and_right_normal(at);
            let zone = &zoning.zones[zoning.of_span(span).zones[face]?];
            Some(
                data.traction_at((span, at), normal) * normal.conj()
                    - zone.particular(point.rounded()).1.mean,
            )
        });
    let first = stresses.next()?.re;
    stresses.all(|own| (own - first).norm() < 0.1 * first.abs()).then_some(first)
}

/// Makes the pressure of u_p continuous between bounded zones that it hardly strains. Layers of fluid at rest then leave nothing to solve for.
pub(super) fn level_pressures(zoning: &mut Zoning<Medium>) {
    let geometry = zoning.geometry.clone();
    let mut is_open =
        Vec::from_iter(zoning.zones.iter().map(|zone| zone.region > 0 && zone.is_nearly_incompressible()));
    for first in 0..is_open.len() {
        let mut reached = Vec::from_iter(std::mem::take(&mut is_open[first]).then_some(first));
        while let Some(own) = reached.pop() {
            for &(edge, face) in &geometry.regions().faces[zoning.zones[own].region] {
                let role = zoning.edges[edge];
                let Some(other) =
                    role.zones[1 - face].filter(|&zone| role.bond == Bond::Interface && is_open[zone])
                else {
                    continue;
                };
                let point =
                    geometry.outline().anchor((geometry.outline().curves[edge].spans.start, End::Start));
                let [here, there] = [own, other].map(|zone| zoning.zones[zone].particular(point).1.mean);
                let area = geometry.regions().areas[zoning.zones[other].region];
                zoning.zones[other].add_tension(here - there, area);
                is_open[other] = false;
                reached.push(other);
            }
        }
    }
}

/// All bodies, and that of each zone.
pub(super) fn bodies(zoning: &Zoning<Medium>, data: &Data) -> Result<(Vec<Body>, Vec<usize>)> {
    let mut forest = Forest::new(zoning.zones.len());
    for role in zoning.edges.iter().filter(|role| role.bond == Bond::Interface) {
        role.zones[0].zip(role.zones[1]).into_iter().for_each(|(left, right)| forest.join(left, right));
    }
    let mut zones = Vec::from_iter((0..zoning.zones.len()).map(|zone| (forest.root(zone), zone)));
    zones.sort_unstable();
    let mut body_of = vec![0; zones.len()];
    let body = |(index, own): (usize, &[(usize, usize)])| {
        own.iter().for_each(|&(_, zone)| body_of[zone] = index);
        Body::new(zoning, data, own.iter().map(|own| own.1).collect())
    };
    let bodies = zones.chunk_by(|a, b| a.0 == b.0).enumerate().map(body).collect::<Result<_>>()?;
    Ok((bodies, body_of))
}

impl Body {
    fn new(zoning: &Zoning<Medium>, data: &Data, zones: Vec<usize>) -> Result<Self> {
        let faces =
            zones.iter().flat_map(|&zone| &zoning.geometry.regions().faces[zoning.zones[zone].region]);
        let with = |bond: Bond| {
            Vec::from_iter(faces.clone().copied().filter(|own| zoning.edges[own.0].bond == bond))
        };
        let [clamped, sliding, loaded] = [Bond::Dirichlet, Bond::Sliding, Bond::Natural(0.0)].map(with);
        let surface = [&clamped[..], &sliding, &loaded]
            .concat()
            .into_iter()
            .filter(|own| !zoning.edges[own.0].is_slit());
        let mut body = Self { surface: surface.collect(), zones, ..Self::default() };
        let free = body.guided_motions(zoning, &sliding, clamped.is_empty());
        if clamped.is_empty() {
            body.free = if body.is_unbounded(zoning) {
                free
            } else {
                orthonormal(face_rule(zoning.outline(), &body.surface).collect(), free)
            };
            body.balance(zoning, data)?;
        } else {
            body.held = if body.is_unbounded(zoning) { vec![Complex::ONE, Complex::I] } else { Vec::new() };
            let points = face_spans(zoning.outline(), &clamped)
                .flat_map(|(span, _)| data.displacement[0].rule(zoning.outline(), span));
            for motion in orthonormal(points.map(|(at, step, _)| (at, step)).collect(), free) {
                let shifts = face_spans(zoning.outline(), &clamped)
                    .flat_map(|(span, _)| data.shifts(zoning.outline(), span));
                body.reference = body.reference.plus(
                    shifts.map(|(at, step, shift)| dot(motion.at(at), shift) * step.norm()).sum(),
                    motion,
                );
            }
        }
        if !body.is_unbounded(zoning)
            && body.zones.iter().any(|&zone| zoning.zones[zone].is_nearly_incompressible())
        {
            body.tension = uniform_tension(zoning, data, &loaded).unwrap_or(0.0);
        }
        let is_stiff = body.zones.iter().all(|&zone| zoning.zones[zone].is_nearly_incompressible());
        if is_stiff && loaded.is_empty() && !body.is_unbounded(zoning) {
            body.growth = Some(body.outflow(zoning, data)?);
        }
        Ok(body)
    }

    pub fn is_unbounded(&self, zoning: &Zoning<Medium>) -> bool {
        zoning.zones[self.zones[0]].region == 0
    }

    /// Whether no equation tells its pressure's level.
    pub fn is_sealed(&self, zoning: &Zoning<Medium>) -> bool {
        self.growth.is_some() && self.zones.iter().all(|&zone| zoning.zones[zone].is_incompressible())
    }

    fn name(&self, zoning: &Zoning<Medium>) -> String {
        let more = if self.zones.len() > 1 { " and the regions joined to it" } else { "" };
        zoning.geometry.name_region(zoning.zones[self.zones[0]].region) + more
    }

    /// The motions that its `sliding` faces allow. If it `is_loose`, springs take them up.
    fn guided_motions(
        &mut self,
        zoning: &Zoning<Medium>,
        sliding: &[EdgeFace],
        is_loose: bool,
    ) -> Vec<Motion> {
        let outline = zoning.outline();
        let centre = zoning.zones[self.zones[0]].centre;
        let size = face_rule(outline, &self.surface)
            .map(|own| (own.0 - centre).norm())
            .fold(f64::MIN_POSITIVE, f64::max);
        // What the two shifts and the rotation do at a point, along a direction.
        let effect = |at: Complex, along: Complex| [along.re, along.im, cross(at - centre, along) / size];
        let is_unbounded = self.is_unbounded(zoning);
        let mut basis = Vec::from_iter(is_unbounded.then_some([0.0, 0.0, 1.0]));
        extend(
            &mut basis,
            &Vec::from_iter(face_rule(outline, sliding).map(|(at, step)| effect(at, step / step.norm()))),
        );
        let held = basis.len();
        if is_unbounded {
            self.held = basis[1..].iter().map(|own| Complex::new(own[0], own[1])).collect();
        } else if is_loose {
            let places = face_spans(zoning.outline(), &self.surface)
                .flat_map(|(span, face)| End::BOTH.map(|end| ((span, Cell::SPAN.inward(end, 0.25)), face)));
            let springs = Vec::from_iter(
                places.flat_map(|(at, face)| [Complex::ONE, Complex::I].map(|axis| (at, face, axis))),
            );
            let effects =
                Vec::from_iter(springs.iter().map(|&(at, _, axis)| effect(outline.point(at), axis)));
            self.springs = extend(&mut basis, &effects).into_iter().map(|index| springs[index]).collect();
        }
        extend(&mut basis, &[[0.0, 0.0, 1.0], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0]]);
        basis[held..]
            .iter()
            .map(|&[x, y, turn]| Motion { centre, shift: Complex::new(x, y), turn: turn / size })
            .collect()
    }

    /// Its loads must do no work in a free motion.
    fn balance(&mut self, zoning: &Zoning<Medium>, data: &Data) -> Result<()> {
        if self.free.is_empty() {
            return Ok(());
        }
        let on_surface = face_spans(zoning.outline(), &self.surface).flat_map(|(span, face)| {
            data.forces(zoning.outline(), span).map(move |(at, force)| (at, force * OUTWARD[face]))
        });
        let media = self.zones.iter().map(|&zone| &zoning.zones[zone]).filter(|own| own.region > 0);
        let weights = media.map(|own| (own.centre, own.force * zoning.geometry.regions().areas[own.region]));
        let forces = Vec::from_iter(on_surface.chain(weights));
        let gross: f64 = forces.iter().map(|own| own.1.norm()).sum();
        let net: Complex = forces.iter().map(|own| own.1).sum();
        let noise =
            data.loads().map(|own| own.fidelity.noise / own.fidelity.scale).into_iter().fold(0.0, f64::max);
        for &motion in &self.free {
            let work: f64 = forces.iter().map(|&(at, force)| dot(motion.at(at), force)).sum();
            let places = face_rule(zoning.outline(), &self.surface).chain(forces.iter().copied());
            let most = places.map(|own| motion.at(own.0).norm()).fold(0.0, f64::max);
            let is_balanced = work.abs() <= (IMBALANCE + 10.0 * noise) * most * gross;
            let name = || self.name(zoning);
            let moment =
                || forces.iter().map(|&(at, force)| cross(at + zoning.outline().origin, force)).sum::<f64>();
            ensure!(
                is_balanced || !self.is_unbounded(zoning),
                Problem,
                "the loads have a net force of ({:.3e}, {:.3e}) in the unbounded plane, where nothing holds it and the displacement would grow without bound: balance it, or bound {}",
                net.re,
                net.im,
                name()
            );
            ensure!(
                is_balanced,
                Problem,
                "the loads do not balance: nothing keeps {} from moving rigidly, and they have a net force of ({:.3e}, {:.3e}) and a moment of {:.3e} about the origin; add a support, or balance them",
                name(),
                net.re,
                net.im,
                moment()
            );
            if !self.is_unbounded(zoning) {
                self.relief = self.relief.plus(-work, motion);
            }
        }
        Ok(())
    }

    /// ∮ u·n, which must vanish if it is incompressible.
    fn outflow(&self, zoning: &Zoning<Medium>, data: &Data) -> Result<f64> {
        let [mut net, mut gross, mut length] = [0.0; 3];
        for (span, face) in face_spans(zoning.outline(), &self.surface) {
            for (_, step, shift) in data.shifts(zoning.outline(), span) {
                net += OUTWARD[face] * cross(shift, step);
                gross += shift.norm() * step.norm();
                length += step.norm();
            }
        }
        let noise = data.values().map(|own| own.fidelity.noise).into_iter().fold(0.0, f64::max);
        ensure!(
            net.abs() <= IMBALANCE * gross + 10.0 * noise * length
                || self.zones.iter().any(|&zone| !zoning.zones[zone].is_incompressible()),
            Problem,
            "there is a net inflow of {:.3e} into {}, which is incompressible and closed on all sides: balance it, or give a traction or a pressure on an opening",
            -net,
            self.name(zoning)
        );
        Ok(net)
    }
}
