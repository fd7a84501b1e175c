//! Which unknowns make up a scalar flux and trace on each face of some zones, and their functions on panels.
//!
//! Each face has its own fluxes, and those come first, zone by zone. Then come the freedoms that an equation has at its vertices,
//! and the trace functions of the edges' interiors.

use std::ops::Range;

use smallvec::SmallVec;

use super::demands::Demands;
use crate::base::{Job, Result};
use crate::matrix::NO_UNKNOWN;
use crate::panel::{Panels, PlaneMap, Precision, ShapeRecipe, Shapes};
use crate::problem::zoning::{Bond, EdgeRole, INTERIOR, OUTWARD, Zoning};
use crate::space::{Basis, Space, SpaceKind};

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
    pub fn new<Z>(zoning: &Zoning<Z>, freedoms: usize, space: &Space) -> Self {
        let edges = &zoning.edges;
        let mut pairs = zoning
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
        for region in zoning.regions() {
            let first = take(0);
            for &(edge, face) in
                zoning.geometry.regions().faces[region].iter().filter(|own| edges[own.0].has_flux(own.1))
            {
                flux_starts[edge][face] = take(space.basis().of_curve(edge).len());
            }
            flux_groups.push(first..take(0));
        }
        let first_freedom = take(freedoms);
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
        edges: &[EdgeRole],
        element: usize,
        face: usize,
        local: usize,
    ) -> Option<(usize, f64)> {
        let mesh = self.space.mesh();
        let edge = mesh.curve_of(element);
        if let Bond::Periodic(partner) = edges[edge].bond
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
            return Some((self.interior(edges, there.0, there.1, there.2)?.0, sign * partner.sign));
        }
        let start = Some(self.interior_starts[edge][face]).filter(|&start| start != NO_UNKNOWN)?;
        Some((
            start + self.basis.functions(mesh, element).nth(local)? - self.basis.of_curve(edge).start - 1,
            1.0,
        ))
    }

    /// The panels of a region in the plane of its `map`, with the fluxes and the traces on them.
    pub(super) fn functions<Z: Sync>(
        &self,
        job: &Job,
        (zoning, region): (&Zoning<Z>, usize),
        (map, precision): (PlaneMap, Precision),
        demands: &Demands,
    ) -> Result<(Panels, [Shapes; 2])> {
        job.poll(0.0)?;
        let (space, is_hierarchical) = (&self.space, self.is_hierarchical());
        let faces = zoning.geometry.regions().faces[region].chunk_by(|a, b| a.0 == b.0).map(|faces| faces[0]);
        let elements = Vec::from_iter(faces.flat_map(|(edge, face)| {
            space.mesh().elements_of(edge).map(move |element| (element, OUTWARD[face]))
        }));
        let panels = Panels::new(job, space, &elements, map, precision, demands)?;
        let recipe =
            ShapeRecipe { space, basis: space.basis(), is_flux: true, is_rational: true, is_hierarchical };
        let fluxes =
            Shapes::new(job, recipe, &panels, |panel| (!zoning.of_span(panel.span).is_crack()).into())?;
        let recipe = ShapeRecipe { basis: &self.basis, is_flux: false, is_rational: false, ..recipe };
        let traces = Shapes::new(job, recipe, &panels, |_| 1.0)?;
        Ok((panels, [fluxes, traces]))
    }
}
