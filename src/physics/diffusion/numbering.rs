//! Which unknowns make up the flux and the trace on each face.
//!
//! Each face has its own fluxes, and those come first, zone by zone. Then come the freedoms of the linkage, and the trace functions of the
//! edges' interiors. A freedom adds a constant to some ports, so it goes with every function that a constant has there.

use std::ops::Range;

use smallvec::SmallVec;

use crate::matrix::NO_UNKNOWN;
use crate::problem::diffusion::{Bond, Composite, INTERIOR, port};
use crate::space::{Basis, Space, SpaceKind};

/// One of an element's trace functions, times a factor and an unknown.
#[derive(Clone, Copy)]
pub(super) struct Summand {
    pub function: usize,
    pub factor: f64,
    pub unknown: usize,
}

pub(super) type Summands = SmallVec<[Summand; 12]>;

/// The runs of summands that share their unknown.
pub(super) fn by_unknown(summands: &[Summand]) -> impl Iterator<Item = &[Summand]> {
    summands.chunk_by(|a, b| a.unknown == b.unknown)
}

pub(crate) struct ZoneNumbering {
    /// It has the same elements on both sides of each period.
    pub space: Space,
    pub count: usize,
    pub first_freedom: usize,
    /// The unknown fluxes of each zone.
    pub(super) flux_groups: Vec<Range<usize>>,
    pub(super) basis: Basis,
    /// For each face of each edge, its first unknown flux and its first unknown trace.
    flux_starts: Vec<[usize; 2]>,
    interior_starts: Vec<[usize; 2]>,
}

impl ZoneNumbering {
    pub fn new(model: &Composite, space: &Space) -> Self {
        let edges = &model.structure.edges;
        let mut pairs = model
            .structure
            .periodic_pairs()
            .map(|(edge, partner)| ([edge, partner.edge], partner.is_reversed))
            .peekable();
        let space = if pairs.peek().is_some() { space.matched(pairs) } else { space.clone() };
        let basis = Basis::traces(space.mesh());
        let mut count = 0;
        let mut take = |unknowns: usize| {
            count += unknowns;
            count - unknowns
        };
        let mut flux_starts = vec![[NO_UNKNOWN; 2]; edges.len()];
        let mut interior_starts = flux_starts.clone();
        let mut flux_groups = Vec::new();
        for zone in &model.structure.zones {
            let first = take(0);
            for &(edge, face) in model.structure.geometry.regions().faces[zone.region]
                .iter()
                .filter(|own| edges[own.0].has_flux(own.1))
            {
                flux_starts[edge][face] = take(space.basis().of_curve(edge).len());
            }
            flux_groups.push(first..take(0));
        }
        let first_freedom = take(model.linkage.count);
        for (edge, role) in edges.iter().enumerate().filter(|(_, role)| !role.is_conductor()) {
            for (face, _) in role.faces() {
                interior_starts[edge][face] = match role.bond {
                    Bond::Interface if role.is_slit() => NO_UNKNOWN,
                    Bond::Interface if face == 1 => interior_starts[edge][0],
                    Bond::Periodic(partner) if partner.edge < edge => NO_UNKNOWN,
                    _ if role.is_crack() && face == 1 => NO_UNKNOWN,
                    _ => take(basis.of_curve(edge).len() - 2 + usize::from(space.mesh().is_periodic(edge))),
                };
            }
        }
        Self { space, count, first_freedom, flux_groups, basis, flux_starts, interior_starts }
    }

    /// See [`crate::panel::ShapeRecipe::is_hierarchical`].
    pub fn is_hierarchical(&self) -> bool {
        self.space.mesh().kind == SpaceKind::Discontinuous
    }

    /// The unknowns of the flux functions on one face of an element.
    pub fn fluxes(&self, element: usize, face: usize) -> SmallVec<[usize; 8]> {
        let edge = self.space.mesh().curve_of(element);
        let start = self.flux_starts[edge][face];
        let functions =
            self.space.basis().functions(self.space.mesh(), element).filter(|_| start != NO_UNKNOWN);
        functions.map(|function| start + function - self.space.basis().of_curve(edge).start).collect()
    }

    /// For each trace function on an element: its place on the edge, and whether a constant has it.
    pub(super) fn places(&self, element: usize) -> impl Iterator<Item = (usize, bool)> {
        let mesh = self.space.mesh();
        let edge = mesh.curve_of(element);
        let all = self.basis.of_curve(edge);
        let last = self.basis.degree(mesh, element);
        self.basis.functions(mesh, element).enumerate().map(move |(local, function)| {
            let is_finish = function + 1 == all.end && !mesh.is_periodic(edge);
            let place = if function == all.start {
                0
            } else if is_finish {
                1
            } else {
                INTERIOR
            };
            (place, !self.is_hierarchical() || local == 0 || local == last)
        })
    }

    /// The unknown of a function in an edge's interior, and its factor.
    pub fn interior(
        &self,
        model: &Composite,
        element: usize,
        face: usize,
        local: usize,
    ) -> Option<(usize, f64)> {
        let mesh = self.space.mesh();
        let edge = mesh.curve_of(element);
        if let Bond::Periodic(partner) = model.structure.edges[edge].bond
            && partner.edge < edge
        {
            let rank = element - mesh.elements_of(edge).start;
            let others = mesh.elements_of(partner.edge);
            let last = self.basis.degree(mesh, element);
            let is_bubble = self.is_hierarchical() && local != 0 && local != last;
            let (there, sign) = match partner.is_reversed {
                false => ((others.start + rank, 1 - face, local), 1.0),
                true if is_bubble => ((others.end - 1 - rank, face, local), [-1.0, 1.0][local % 2]),
                true => ((others.end - 1 - rank, face, last - local), 1.0),
            };
            return Some((self.interior(model, there.0, there.1, there.2)?.0, sign * partner.sign));
        }
        let start = Some(self.interior_starts[edge][face]).filter(|&start| start != NO_UNKNOWN)?;
        Some((
            start + self.basis.functions(mesh, element).nth(local)? - self.basis.of_curve(edge).start - 1,
            1.0,
        ))
    }

    /// The unknown part of u on an element's two faces, each times its factor, and each less the `unseen` freedoms.
    pub(super) fn summands(
        &self,
        model: &Composite,
        element: usize,
        factors: [f64; 2],
        unseen: &[usize],
    ) -> Summands {
        let edge = self.space.mesh().curve_of(element);
        let mut summands = Summands::new();
        for (function, (place, is_constant)) in self.places(element).enumerate() {
            let first = summands.len();
            let mut add = |unknown: usize, factor: f64| match summands[first..]
                .iter_mut()
                .find(|own| own.unknown == unknown)
            {
                Some(own) => own.factor += factor,
                None => summands.push(Summand { function, factor, unknown }),
            };
            for (face, factor) in factors.into_iter().enumerate().filter(|&(_, factor)| factor != 0.0) {
                if let Some((unknown, sign)) =
                    (place == INTERIOR).then(|| self.interior(model, element, face, function)).flatten()
                {
                    add(unknown, sign * factor);
                }
                if is_constant {
                    let own = model.linkage.ports[port(edge, face, place)];
                    model.linkage.freedoms[own.class]
                        .iter()
                        .for_each(|freedom| add(self.first_freedom + freedom, own.sign * factor));
                    unseen.iter().for_each(|freedom| add(self.first_freedom + freedom, -factor));
                }
            }
        }
        summands.retain(|own| own.factor != 0.0);
        // Those of one unknown come together, where the first of them is.
        for index in 1..summands.len() {
            if let Some(last) =
                summands[..index].iter().rposition(|own| own.unknown == summands[index].unknown)
            {
                summands[last + 1..=index].rotate_right(1);
            }
        }
        summands
    }
}
