//! The zones of a diffusion problem, with its conditions on their edges.

use super::statement::{Setting, Statement};
use super::zone::Zone;
use crate::base::{Complex, Result, ensure};
use crate::geometry::{Geometry, Passage};
use crate::problem::condition::Condition;
use crate::problem::zoning::periodic::{self, Partner};
use crate::problem::zoning::{Bond, EdgeRole, OUTWARD, Zoning};

pub(crate) type Structure = Zoning<Zone>;

impl Structure {
    pub(super) fn new(geometry: &Geometry, statement: &Statement) -> Result<Self> {
        let zone = |region| Zone::new(geometry, region, statement.materials[region], statement.applied_field);
        let mut structure = Self::unbound(geometry, zone)?;
        ensure!(
            structure.zone_of[0].is_some() || statement.applied_field == Complex::ZERO,
            Problem,
            "an applied field needs a material in the unbounded {}",
            geometry.name_region(0)
        );
        structure.check_twins(&statement.settings, Setting::is_same)?;
        for (index, (curves, setting)) in statement.settings.iter().enumerate() {
            structure.apply(index, curves.as_deref(), setting)?;
        }
        Ok(structure)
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
