//! The unknowns: one for each direction in which a scalar function may point.
//!
//! The *vents* come first, then the tractions and the displacements. On a sliding edge a displacement follows the tangent.

use std::ops::Range;

use crate::base::cross;
use crate::physics::zone_numbering::ZoneNumbering;
use crate::problem::elastic::{KINK, Solid};
use crate::problem::zoning::{Bond, INTERIOR};
use crate::space::Space;
use crate::spline::End;

pub(crate) struct Numbering {
    /// Its freedoms are the model's joints.
    pub scalar: ZoneNumbering,
    pub count: usize,
    /// The first vent of each zone, and then their number.
    pub(super) vents: Vec<usize>,
    /// The first unknown of each scalar one, and then their number.
    starts: Vec<usize>,
}

impl Numbering {
    pub fn new(model: &Solid, space: &Space) -> Self {
        let (edges, mesh, outline) = (&model.zoning.edges, space.mesh(), model.zoning.outline());
        let scalar = ZoneNumbering::new(&model.zoning, model.joints.len(), space);
        let mut widths = vec![2; scalar.count];
        widths[scalar.first_freedom..]
            .iter_mut()
            .zip(&model.joints)
            .for_each(|(width, joint)| *width = joint.free.len());
        for (edge, role) in edges.iter().enumerate().filter(|(_, role)| role.bond == Bond::Sliding) {
            let face = usize::from(role.zones[0].is_none());
            let slots = |element: usize| {
                let interior = scalar.places(element).enumerate().filter(|(_, own)| own.0 == INTERIOR);
                Vec::from_iter(
                    interior.filter_map(|(local, _)| Some(scalar.interior(edges, element, face, local)?.0)),
                )
            };
            let elements = mesh.elements_of(edge);
            elements.clone().flat_map(slots).for_each(|slot| widths[slot] = 1);
            for after in elements.skip(1) {
                let [back, ahead] = [after - 1, after].map(|element| mesh.elements[element].span);
                let leaves = |span: usize, end: End| outline.spans[span].bezier.departure(end);
                if back != ahead && cross(leaves(back, End::Finish), leaves(ahead, End::Start)).abs() >= KINK
                {
                    let before = slots(after - 1);
                    slots(after)
                        .into_iter()
                        .filter(|slot| before.contains(slot))
                        .for_each(|slot| widths[slot] = 0);
                }
            }
        }
        let running = |first: usize, counts: Vec<usize>| {
            Vec::from_iter([first].into_iter().chain(counts).scan(0, |sum, count| {
                *sum += count;
                Some(*sum)
            }))
        };
        let vents = running(0, model.holes.iter().map(Vec::len).collect());
        let starts = running(vents[model.holes.len()], widths);
        Self { count: starts[scalar.count], scalar, vents, starts }
    }

    /// The unknowns of some scalar ones.
    pub fn of(&self, slots: Range<usize>) -> Range<usize> {
        self.starts[slots.start]..self.starts[slots.end]
    }

    pub fn is_vent(&self, unknown: usize) -> bool {
        unknown < self.starts[0]
    }
}
