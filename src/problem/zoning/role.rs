//! What lies beside an edge, and what binds its two faces.

use super::periodic::Partner;
use crate::geometry::Passage;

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
    /// A vector u runs along the edge, which bears no shear.
    Sliding,
}

#[derive(Clone, Copy)]
pub(crate) struct EdgeRole {
    pub bond: Bond,
    /// On its left and on its right.
    pub zones: [Option<usize>; 2],
    /// The setting that holds on it, and the curve that this was set on.
    pub origin: Option<(usize, Passage)>,
}

impl EdgeRole {
    /// The faces that have material, each with its zone.
    pub fn faces(self) -> impl Iterator<Item = (usize, usize)> + Clone {
        (0..2).filter_map(move |face| Some((face, self.zones[face]?)))
    }

    /// 1 if there is material only on its right, and −1 if only on its left.
    pub fn field_side(self) -> Option<f64> {
        self.faces().next().filter(|_| !self.is_two_sided()).map(|(face, _)| -OUTWARD[face])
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

    pub fn is_natural(self) -> bool {
        matches!(self.bond, Bond::Natural(_))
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
