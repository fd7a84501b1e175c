//! What the supports leave of the displacement at each vertex.

use smallvec::SmallVec;

use super::data::Data;
use super::medium::Medium;
use crate::base::{Complex, cross, dot};
use crate::geometry::SpanEnd;
use crate::problem::jumps::{LEAST_JUMP, RAMP_LEVEL};
use crate::problem::zoning::{Bond, Class, Zoning};
use crate::spline::End;

/// Material cannot slide round a corner of a greater angle than this.
pub(crate) const KINK: f64 = 1e-6;

/// The displacement of one class of ports.
#[derive(Default)]
pub(crate) struct Joint {
    /// Its vertex and its value, if that is prescribed.
    pub value: Option<(Complex, Complex)>,
    /// The unit vectors along which it is unknown.
    pub free: SmallVec<[Complex; 2]>,
    /// The spans whose data miss that value, each with how far. The jump has become a ramp.
    pub ramps: Vec<(SpanEnd, Complex)>,
}

impl Joint {
    /// Adds the ramps to the `data`.
    pub(super) fn new(zoning: &Zoning<Medium>, class: &Class, data: &mut Data) -> Self {
        let outline = zoning.outline();
        let ends = |bond: Bond| {
            class.ports.iter().filter_map(move |&port| {
                let (role, &end) = (zoning.edges[port / 6], End::BOTH.get(port % 3)?);
                let is_first = role.bond == bond && role.faces().next()?.0 == port / 3 % 2;
                is_first.then(|| (outline.curves[port / 6].end_span(end), end))
            })
        };
        let mut guides = ends(Bond::Sliding).map(|(span, end)| outline.spans[span].bezier.departure(end));
        let free: SmallVec<_> = match guides.next() {
            None => [Complex::ONE, Complex::I].into(),
            Some(first) => {
                guides.all(|other| cross(first, other).abs() < KINK).then_some(first).into_iter().collect()
            }
        };
        let asked = Vec::from_iter(ends(Bond::Dirichlet).map(|end| (end, data.displacement_at(end))));
        let Some(&(vertex, first)) = asked.first() else {
            return Self {
                free: if class.counts(zoning) { free } else { SmallVec::new() },
                ..Self::default()
            };
        };
        let mean = first + asked.iter().map(|own| (own.1 - first) / asked.len() as f64).sum::<Complex>();
        let value = free.iter().map(|&axis| axis * dot(axis, mean)).sum::<Complex>();
        let fidelity = data.displacement[0].fidelity.worse(data.displacement[1].fidelity);
        let is_jump =
            |own: &(_, Complex)| 2.0 * own.1.norm() > fidelity.rounding().max(LEAST_JUMP * fidelity.scale);
        let ramps = Vec::from_iter(asked.into_iter().map(|(end, own)| (end, own - value)).filter(is_jump));
        for &((span, end), miss) in &ramps {
            for (function, height) in data.displacement.iter_mut().zip([miss.re, miss.im]) {
                function.add_ramp(span, end, RAMP_LEVEL, -height);
            }
        }
        Self { value: Some((outline.anchor(vertex), value)), free: SmallVec::new(), ramps }
    }
}
