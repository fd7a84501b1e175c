//! The first space of the library's own path, from the shape alone. It is meant to be the last as well.

use std::collections::HashMap;
use std::f64::consts::FRAC_PI_2;

use super::singularity::{Repertoire, SMOOTH_RATE, Singularity, rate};
use crate::base::{Job, Result};
use crate::geometry::{Outline, SpanEnd};
use crate::problem::Model;
use crate::space::{Plan, Space, SpaceKind};
use crate::spline::{Cell, End};

/// What the solution gives for nothing: the estimate at order n is about 2^−(rate × n + this).
const HEAD_START: f64 = 0.0;

/// An end that can have no corner element is halved twice, if its exponent is below this.
const STRONG: f64 = 0.9;

/// What is known of a span before any solve.
struct Prospect {
    ends: [Singularity; 2],
    powers: [u8; 2],
    length: f64,
    /// Its length over that on which the outline turns or closes, up to 1.
    share: f64,
}

impl Prospect {
    /// A side of a fine polygon has little of the energy, and needs fewer bits.
    fn own_bits(&self, bits: f64) -> f64 {
        bits + 0.5 * self.share.log2()
    }
}

/// The angle by which a span turns, with half of that at each of its vertices.
fn turning(outline: &Outline, span: usize) -> f64 {
    let [start, finish] = End::BOTH.map(|end| outline.spans[span].bezier.departure(end));
    let at_vertex = |end| (outline.wedge((span, end), 1.0).angle - 2.0 * FRAC_PI_2).abs();
    (-finish / start).arg().abs() + 0.5 * (at_vertex(End::Start) + at_vertex(End::Finish))
}

/// A space on which the relative estimate should be 2^−`bits`.
pub(super) fn first_space(job: &Job, model: &Model, bits: f64, repertoire: Repertoire) -> Result<Space> {
    let outline = model.domain.outline();
    let bits = (bits - HEAD_START).max(0.0);
    let lengths: Vec<f64> = outline.spans.iter().map(|span| span.size(Cell::SPAN)).collect();
    let perimeter = |component| outline.spans_of(component).map(|span| lengths[span]).sum();
    let perimeters: Vec<f64> = (0..outline.components.len()).map(perimeter).collect();
    let prospects = job.map(lengths.len(), 256, |span| {
        let perimeter = perimeters[outline.curves[outline.spans[span].curve].component];
        let share = (turning(outline, span) / FRAC_PI_2).max(8.0 * lengths[span] / perimeter).min(1.0);
        let ends = End::BOTH.map(|end| Singularity::at(model, (span, end), repertoire));
        let prospect = Prospect { ends, powers: [1; 2], length: lengths[span], share };
        Prospect { powers: ends.map(|end| end.power(prospect.own_bits(bits))), ..prospect }
    })?;
    let ramps: HashMap<_, _> = model.cases.iter().flat_map(|case| case.jumps.ramp_ends()).collect();

    // How often an end's element is halved: so that it is no longer than a neighbour that ends in another corner.
    let levels = |own: SpanEnd| {
        let Prospect { ends, powers, length, .. } = &prospects[own.0];
        let is_corner = |&(span, end): &SpanEnd| prospects[span].powers[end.other() as usize] > 1;
        let neighbours = outline.vertices.beyond(own).filter(is_corner);
        let room = neighbours.map(|(span, _)| prospects[span].length).fold(*length, f64::min);
        match ramps.get(&own) {
            Some(&level) => level,
            None if powers[own.1 as usize] > 1 => {
                // Beyond 24 bits a half side would need more than the highest degree.
                let least = u16::from(is_corner(&own)) + u16::from(bits > 24.0);
                least.max((length / room).log2().round().min(20.0) as u16)
            }
            None if !ends[own.1 as usize].has_corners() && ends[own.1 as usize].exponent < STRONG => 2,
            None => 0,
        }
    };
    let base = Space::new(&model.domain.geometry, SpaceKind::Discontinuous, Some(0))?;
    let plans = job.map(base.element_count(), 256, |index| {
        let element = base.mesh().elements[index];
        // Near a smaller component the flux varies on the scale of the distance to it.
        let crowded = lengths[element.span] * element.cell.width() / outline.feature_size(element.span);
        let grading = |end| levels((element.span, end)).saturating_sub(element.cell.level());
        Plan {
            bisections: crowded.log2().ceil().clamp(0.0, 6.0) as u16,
            grading: End::BOTH.map(|end| if element.cell.touches(end) { grading(end) } else { 0 }),
            raise: 0,
            powers: Some(prospects[element.span].powers),
        }
    })?;
    let space = base.refine_by(|index| plans[index])?;

    space.refine_by(|index| {
        let element = space.mesh().elements[index];
        let prospect = &prospects[element.span];
        let bits = prospect.own_bits(bits);
        let power = element.corner.map_or(1, |corner| corner.power);
        let smooth = match element.corner {
            Some(corner) => {
                let is_last = prospect.powers[corner.end.other() as usize] == 1;
                rate(power, (1.0 + f64::from(is_last)) / element.cell.width()).min(SMOOTH_RATE)
            }
            None => SMOOTH_RATE - 0.5 * prospect.share.log2(),
        };
        let touched = End::BOTH.into_iter().filter(|&end| element.cell.touches(end));
        let singular = touched.map(|end| prospect.ends[end as usize]).filter(|end| end.has_corners());
        let order = singular.map(|end| end.order(power, bits)).fold(bits / smooth, f64::max);
        Plan {
            raise: (order.round() - 1.0).clamp(0.0, repertoire.max_degree.into()) as u8,
            ..Plan::default()
        }
    })
}
