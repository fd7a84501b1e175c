//! Where u is one and the same function, whatever the mesh.
//!
//! Each face of an edge has three *ports*: its start, its interior and its finish. Ports are tied across a wedge of
//! material, across an interface or a conductor, all over a floating conductor, and across a period. Those that are
//! tied form a *class*. A crack or a contact ties nothing, and neither does a void between two zones that touch.

use std::collections::HashMap;

use smallvec::SmallVec;

use super::role::Bond;
use super::zones::Zoning;
use crate::base::{Result, ensure};
use crate::spline::End;

/// The place of a face's interior. Those of its ends are their [`End`]s.
pub(crate) const INTERIOR: usize = 2;

pub(crate) fn port(edge: usize, face: usize, place: usize) -> usize {
    6 * edge + 3 * face + place
}

/// u at a port is `sign` times that of its class, plus `offset` times the periodic jumps.
#[derive(Clone, Copy)]
pub(crate) struct Port {
    pub class: usize,
    pub sign: f64,
    pub offset: f64,
}

pub(crate) struct Class {
    /// Those on faces with material.
    pub ports: SmallVec<[usize; 4]>,
    /// Its value, if antiperiodic sides tie it to its own negative.
    pub pinned: Option<f64>,
}

impl Class {
    /// Whether it lies at a vertex, and the solution there depends on its value. Where only cracks meet, only the differences
    /// between their classes count, so the first is spared.
    pub fn counts<Z>(&self, zoning: &Zoning<Z>) -> bool {
        let outline = zoning.outline();
        let is_spare = |&own: &usize| {
            let Some(&end) = End::BOTH.get(own % 3) else { return false };
            let vertex = (outline.curves[own / 6].end_span(end), end);
            let all = outline.vertices.at(vertex);
            own / 3 % 2 == 0 && all[0] == vertex && all.iter().all(|end| zoning.of_span(end.0).is_crack())
        };
        self.ports.iter().any(|port| port % 3 != INTERIOR) && !self.ports.iter().any(is_spare)
    }
}

/// A port, and the sign and the jump that take u from another to it.
type Tie = (usize, f64, f64);

/// All ports, and the classes of those that have material.
pub(crate) fn classes<Z>(zoning: &Zoning<Z>) -> Result<(Vec<Port>, Vec<Class>)> {
    let ties = ties(zoning);
    let mut ports = vec![Port { class: usize::MAX, sign: 1.0, offset: 0.0 }; ties.len()];
    let mut classes = Vec::new();
    for first in (0..ties.len()).filter(|&port| zoning.edges[port / 6].zones[port / 3 % 2].is_some()) {
        if ports[first].class != usize::MAX {
            continue;
        }
        let mut class = Class { ports: [first][..].into(), pinned: None };
        ports[first].class = classes.len();
        let mut done = 0;
        while let Some(&from) = class.ports.get(done) {
            for &(to, sign, jump) in &ties[from] {
                let reached = Port {
                    sign: sign * ports[from].sign,
                    offset: sign * ports[from].offset + jump,
                    ..ports[from]
                };
                if ports[to].class == usize::MAX {
                    ports[to] = reached;
                    class.ports.push(to);
                } else if reached.sign != ports[to].sign {
                    class.pinned = Some(0.5 * reached.sign * (ports[to].offset - reached.offset));
                } else {
                    ensure!(
                        (reached.offset - ports[to].offset).abs()
                            <= 1e-12 * reached.offset.abs().max(jump.abs()),
                        Problem,
                        "u cannot jump between periodic sides that meet, or that one conductor joins, as at {}",
                        zoning.geometry.name_edge(to / 6)
                    );
                }
            }
            done += 1;
        }
        classes.push(class);
    }
    Ok((ports, classes))
}

fn ties<Z>(zoning: &Zoning<Z>) -> Vec<SmallVec<[Tie; 2]>> {
    let outline = zoning.outline();
    let mut ties = vec![SmallVec::new(); 6 * zoning.edges.len()];
    let mut tie = |from: usize, (to, sign, jump): Tie| {
        ties[from].push((to, sign, jump));
        ties[to].push((from, sign, -sign * jump));
    };
    let mut conductors = HashMap::new();
    for (edge, role) in zoning.edges.iter().enumerate() {
        for (face, _) in role.faces() {
            let (next, its_face) = outline.next_face((edge, face));
            tie(port(edge, face, 1 - face), (port(next, its_face, its_face), 1.0, 0.0));
            for (place, own) in (0..3).map(|place| (place, port(edge, face, place))) {
                match role.bond {
                    Bond::Floating(conductor) => {
                        tie(own, (*conductors.entry(conductor).or_insert(own), 1.0, 0.0))
                    }
                    Bond::Interface | Bond::Dirichlet if role.is_two_sided() && face == 0 => {
                        tie(own, (port(edge, 1, place), 1.0, 0.0))
                    }
                    Bond::Periodic(partner) if partner.edge > edge => {
                        let there = End::BOTH
                            .get(place)
                            .filter(|_| partner.is_reversed)
                            .map_or(place, |end| end.other() as usize);
                        let its_face = face ^ usize::from(!partner.is_reversed);
                        tie(own, (port(partner.edge, its_face, there), partner.sign, partner.jump));
                    }
                    _ => {}
                }
            }
        }
    }
    ties
}
