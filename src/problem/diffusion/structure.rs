//! What lies beside each edge, and what binds its two faces.

use super::periodic::{self, Partner};
use super::statement::{Setting, Statement};
use super::zone::Zone;
use crate::base::{Complex, Result, ensure};
use crate::geometry::{Geometry, Outline, Passage, RepairKind};
use crate::problem::condition::Condition;
use crate::spline::Cell;

/// For the left face and the right: 1 if the normal out of the material is to the right of the edge.
pub(crate) const OUTWARD: [f64; 2] = [1.0, -1.0];

/// The kind of condition on an edge. q is the flux out of the material.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Bond {
    /// u is continuous, and the faces' fluxes sum to zero. An edge with no material beside it counts as one.
    Interface,
    /// They sum to zero, and q is this conductance times the drop in u.
    Contact(f64),
    /// An interface whose other face is on another edge.
    Periodic(Partner),
    /// q + αu is given on each face, with this α.
    Natural(f64),
    Dirichlet,
    /// u is the unknown constant of the conductor that this setting made.
    Floating(usize),
}

#[derive(Clone, Copy)]
pub(crate) struct EdgeRole {
    pub bond: Bond,
    /// On its left and on its right.
    pub zones: [Option<usize>; 2],
    /// The setting that holds on it, and the curve that this was set on.
    pub(super) origin: Option<(usize, Passage)>,
}

impl EdgeRole {
    /// The faces that have material, each with its zone.
    pub fn faces(self) -> impl Iterator<Item = (usize, usize)> + Clone {
        (0..2).filter_map(move |face| Some((face, self.zones[face]?)))
    }

    pub fn is_two_sided(self) -> bool {
        self.faces().count() == 2
    }

    /// Whether one zone lies on both sides. Its layers then have only the sum of the fluxes, and the jump in u.
    pub fn is_slit(self) -> bool {
        self.is_two_sided() && self.zones[0] == self.zones[1]
    }

    /// Whether it does nothing: it lies in a void, or within one zone with no condition.
    pub fn is_idle(self) -> bool {
        self.bond == Bond::Interface && self.zones[0] == self.zones[1]
    }

    pub fn is_conductor(self) -> bool {
        matches!(self.bond, Bond::Dirichlet | Bond::Floating(_))
    }

    /// Whether it is a slit whose fluxes sum to zero, so that only the jump in u is unknown.
    pub fn is_crack(self) -> bool {
        self.is_slit() && !self.is_conductor() && self.alpha() == 0.0
    }

    /// Whether a face has unknown fluxes. Those of a slit belong to its left face.
    pub fn has_flux(self, face: usize) -> bool {
        self.zones[face].is_some() && !(self.is_crack() || self.is_slit() && face == 1)
    }

    /// Robin's α.
    pub fn alpha(self) -> f64 {
        if let Bond::Natural(alpha) = self.bond { alpha } else { 0.0 }
    }

    /// α or the contact's conductance, and the factors of the two faces' u in what that acts on at one `face`.
    pub fn spring(self, face: usize) -> (f64, [f64; 2]) {
        match self.bond {
            Bond::Contact(conductance) => (conductance, OUTWARD.map(|sign| sign * OUTWARD[face])),
            _ => (self.alpha(), [0, 1].map(|own| f64::from(own == face))),
        }
    }
}

/// A geometry with its materials, and the kind of condition on each edge.
pub(crate) struct Structure {
    pub geometry: Geometry,
    /// By rising region.
    pub zones: Vec<Zone>,
    /// By region.
    pub zone_of: Vec<Option<usize>>,
    pub edges: Vec<EdgeRole>,
}

impl Structure {
    pub(super) fn new(geometry: &Geometry, statement: &Statement) -> Result<Self> {
        let zone = |(region, &material)| Zone::new(geometry, region, material, statement.applied_field);
        let zones = Vec::from_iter(statement.materials.iter().enumerate().filter_map(zone));
        let mut zone_of = vec![None; statement.materials.len()];
        zones.iter().enumerate().for_each(|(index, zone)| zone_of[zone.region] = Some(index));
        ensure!(
            !zones.is_empty(),
            Problem,
            "no region has a material: give one to {}, or to another",
            geometry.name_region(zone_of.len().min(2) - 1)
        );
        ensure!(
            zone_of[0].is_some() || statement.applied_field == Complex::ZERO,
            Problem,
            "an applied field needs a material in the unbounded {}",
            geometry.name_region(0)
        );
        let role = |(edge, beside): (usize, &[usize; 2])| {
            let zones =
                beside.map(|region| zone_of[region].filter(|_| geometry.outline().curves[edge].is_kept()));
            let is_outer = zones[0].is_some() != zones[1].is_some();
            EdgeRole {
                bond: if is_outer { Bond::Natural(0.0) } else { Bond::Interface },
                zones,
                origin: None,
            }
        };
        let edges = geometry.regions().beside.iter().enumerate().map(role).collect();
        let mut structure = Self { geometry: geometry.clone(), zones, zone_of, edges };
        for (index, (curves, setting)) in statement.settings.iter().enumerate() {
            structure.apply(index, curves.as_deref(), setting)?;
        }
        Ok(structure)
    }

    pub fn outline(&self) -> &Outline {
        self.geometry.outline()
    }

    pub fn zone_in(&self, region: usize) -> Option<&Zone> {
        Some(&self.zones[self.zone_of[region]?])
    }

    pub fn of_span(&self, span: usize) -> EdgeRole {
        self.edges[self.outline().spans[span].curve]
    }

    pub fn length(&self, edge: usize) -> f64 {
        let outline = self.outline();
        outline.curves[edge].spans.clone().map(|span| outline.spans[span].length(Cell::SPAN)).sum()
    }

    /// The passages of some curves, or the first along each edge. A duplicate that healing dropped stands for its twin.
    pub fn passages(&self, curves: Option<&[usize]>) -> Vec<Passage> {
        let all = self.geometry.passages();
        let Some(curves) = curves else {
            return all.edges().iter().map(|&edge| all.of_edge(edge)[0]).collect();
        };
        let twin = |curve: usize| {
            let mut repairs =
                self.geometry.repairs().iter().filter(|repair| repair.kind == RepairKind::Duplicate);
            repairs.find(|repair| repair.curve == curve).map_or(curve, |repair| repair.other)
        };
        let kept = |&curve: &usize| if all.of_curve(curve).is_empty() { twin(curve) } else { curve };
        curves.iter().map(kept).flat_map(|curve| all.of_curve(curve)).copied().collect()
    }

    fn apply(&mut self, index: usize, curves: Option<&[usize]>, setting: &Setting) -> Result<()> {
        let bond = match *setting {
            Setting::Condition(Condition::Dirichlet(_)) => Bond::Dirichlet,
            Setting::Condition(Condition::Neumann(_)) => Bond::Natural(0.0),
            Setting::Condition(Condition::Robin(alpha, _)) => Bond::Natural(alpha),
            Setting::Condition(Condition::Floating(_)) => Bond::Floating(index),
            Setting::Contact(0.0) => Bond::Interface,
            Setting::Contact(resistance) => Bond::Contact(1.0 / resistance),
            Setting::Periodic { ref partners, sign, jump } => {
                let sides = [curves, Some(partners)].map(|curves| self.outer_faces(curves));
                for (edge, partner) in periodic::pair(&self.geometry, sides, sign, jump)? {
                    self.bind(edge, Bond::Periodic(partner), None);
                }
                return Ok(());
            }
        };
        for passage in self.passages(curves) {
            let holds = match self.edges[passage.edge].faces().count() {
                _ if matches!(setting, Setting::Contact(_)) => self.edges[passage.edge].is_two_sided(),
                faces => faces == 1 || faces == 2 && curves.is_some(),
            };
            if holds {
                self.bind(passage.edge, bond, Some((index, passage)));
            }
        }
        Ok(())
    }

    /// The edges of some curves that have material on one side, each with that face.
    fn outer_faces(&self, curves: Option<&[usize]>) -> Vec<(usize, usize)> {
        let outer = self
            .passages(curves)
            .into_iter()
            .map(|passage| passage.edge)
            .filter(|&edge| !self.edges[edge].is_two_sided());
        let mut faces =
            Vec::from_iter(outer.filter_map(|edge| Some((edge, self.edges[edge].faces().next()?.0))));
        faces.sort_unstable();
        faces.dedup();
        faces
    }

    /// An edge that loses its periodic partner to a later condition is insulated.
    fn bind(&mut self, edge: usize, bond: Bond, origin: Option<(usize, Passage)>) {
        if let Bond::Periodic(Partner { edge: other, .. }) = self.edges[edge].bond
            && !matches!(bond, Bond::Periodic(new) if new.edge == other)
            && matches!(self.edges[other].bond, Bond::Periodic(back) if back.edge == edge)
        {
            self.edges[other].bond = Bond::Natural(0.0);
        }
        self.edges[edge] = EdgeRole { bond, origin, ..self.edges[edge] };
    }

    /// The edges that lead a periodic pair, each with its partner.
    pub fn periodic_pairs(&self) -> impl Iterator<Item = (usize, Partner)> {
        self.edges.iter().enumerate().filter_map(|(edge, role)| match role.bond {
            Bond::Periodic(partner) if partner.edge > edge => Some((edge, partner)),
            _ => None,
        })
    }

    /// The face that tells the flux of one best, and the sign to give it. Across an interface that is the weaker zone's.
    pub fn telling_face(&self, edge: usize, face: usize) -> (usize, f64) {
        match self.edges[edge] {
            EdgeRole {
                bond: Bond::Interface | Bond::Contact(_), zones: [Some(left), Some(right)], ..
            } => {
                let weaker = usize::from(self.zones[right].conductivity < self.zones[left].conductivity);
                (weaker, OUTWARD[weaker] * OUTWARD[face])
            }
            _ => (face, 1.0),
        }
    }

    /// For each edge, whether it is on any of some curves. None means those with material on one side.
    pub fn choose(&self, curves: Option<&[usize]>) -> Result<Vec<bool>> {
        self.geometry.drawn().choose(curves)?;
        let mut chosen = vec![false; self.edges.len()];
        for Passage { edge, .. } in self.passages(curves) {
            chosen[edge] = curves.is_some() || !self.edges[edge].is_two_sided();
        }
        Ok(chosen)
    }

    /// The greatest [`Self::stiffness`] of a contact.
    pub fn contact_stiffness(&self) -> f64 {
        let contacts =
            (0..self.edges.len()).filter(|&edge| matches!(self.edges[edge].bond, Bond::Contact(_)));
        contacts.map(|edge| self.stiffness(edge)).fold(0.0, f64::max)
    }

    /// By how much α or a contact's conductance exceeds the kernel's terms on an edge.
    pub fn stiffness(&self, edge: usize) -> f64 {
        let role = self.edges[edge];
        let least = role.faces().map(|(_, zone)| self.zones[zone].conductivity).fold(f64::INFINITY, f64::min);
        role.spring(0).0 * self.geometry.diameter() / least
    }
}
