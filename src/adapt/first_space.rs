//! The first space of the library's own path, from the shape alone. It is meant to be the last as well.
//!
//! Elements are halved until each is as small as what happens beside it: the next corner, a row of small features, the
//! end of a thin part, or a change in a narrow gap. Then each gets the degree that its share of the energy asks for.

use std::collections::HashSet;
use std::f64::consts::{FRAC_PI_2, PI};

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::singularity::{
    BEYOND_BERNSTEIN, HEAD_START, Repertoire, SMOOTH_RATE, Singularity, corner_rate, smooth_order,
};
use super::subject::Subject;
use crate::base::{Complex, Job, Result};
use crate::geometry::{Outline, SpanEnd, Surroundings};
use crate::panel::rate;
use crate::problem::RAMP_LEVEL;
use crate::space::{Corner, Space};
use crate::spline::{Cell, End};

/// An end that can have no corner element is halved twice, if its exponent is below this.
const STRONG: f64 = 0.9;

/// Beyond so many bits, a corner element of half a side would need more than the highest degree.
const HALF_SIDE_BITS: f64 = 24.0;

/// A gap is narrow below this share of an element's length, and then may change by no more than this factor along it.
const NARROW: f64 = 0.12;
const WIDENING: f64 = 5.0;

/// Where it widens by this factor, the solution has a pole nearby, and the element gets so many more bits.
const THROAT: f64 = 2.0;
const THROAT_BITS: f64 = 1.5;

/// A thin part has a boundary layer where it turns by more than this angle, and its last element there is no longer
/// than so many gaps.
const SHARP: f64 = 0.3;
const LAYER: f64 = 2.2;

/// The bits by which a boundary layer dies in each gap's width along a strip: π/2 in the exponent, under mixed conditions.
const LAYER_DECAY: f64 = 2.2;

/// With several materials, an element sees the vertices within so many of its lengths. A vertex of another zone counts for so
/// many bits less. All down to [`SLOW`] give the least work on the reference cases, and on drawings of motors and walls.
const SIGHT: f64 = 1.6;
const HIDDEN: f64 = 4.0;

/// A corner's mirror image across a gap counts for so many bits less.
const MIRRORED: f64 = 2.0;

/// A vertex that is closer than the element is long asks for so many more bits with each halving of its distance.
const CLOSENESS: f64 = 0.5;

/// Against Bernstein's bound, an ordinary element and a corner element start so many bits ahead, and converge so much faster.
const HEAD_STARTS: [f64; 2] = [0.7, HEAD_START];
const GAINS: [f64; 2] = [1.0, BEYOND_BERNSTEIN];

/// The bits for each order on a straight element that sees no vertex.
const UNDISTURBED_RATE: f64 = 2.2;

/// An element is halved if a vertex asks for more than this order, or gives it fewer bits than this for each beyond the second.
const MAX_ORDER: f64 = 16.0;
const SLOW: f64 = 0.8;

/// The bits for each order on an element that is as long as its distance from the only vertex near it.
const GRADED_RATE: f64 = 2.3;

/// Small features halve a span no more often than this. A gap may, as far as the drawing's digits reach.
const FEATURE_LEVELS: u16 = 8;
const GAP_LEVELS: u16 = 32;

/// What the shape tells of a span.
struct Prospect {
    ends: [Singularity; 2],
    /// The angle by which the outline turns at each.
    turns: [f64; 2],
    powers: [u8; 2],
    length: f64,
    /// Its length over that on which the outline turns or closes, up to 1.
    share: f64,
    /// A side of a fine polygon has little of the energy, and needs fewer of them.
    bits: f64,
}

impl Prospect {
    fn new(model: &dyn Subject, span: usize, perimeter: f64, bits: f64, repertoire: Repertoire) -> Self {
        let outline = model.geometry().outline();
        let length = outline.spans[span].size(Cell::SPAN);
        let turns = End::BOTH
            .map(|end| [1.0, -1.0].map(|side| (outline.wedge((span, end), side).angle - PI).abs()))
            .map(|[left, right]| left.max(right));
        let [start, finish] = End::BOTH.map(|end| outline.spans[span].bezier.departure(end));
        let turning = (-finish / start).arg().abs() + 0.5 * (turns[0] + turns[1]);
        let has_kink = End::BOTH.into_iter().any(|end| outline.is_cut((span, end)));
        let share = (turning / FRAC_PI_2).max(8.0 * length / perimeter).max(has_kink.into()).min(1.0);
        let bits = bits + 0.5 * share.log2() + model.extra_bits(span);
        let ends =
            End::BOTH.map(|end| Singularity::at(outline, (span, end), model.vertex((span, end)), repertoire));
        Self { ends, turns, powers: ends.map(|end| end.power(bits)), length, share, bits }
    }

    fn corner(&self, cell: Cell) -> Option<Corner> {
        let corners = End::BOTH.map(|end| Corner { end, power: self.powers[end as usize] });
        corners.into_iter().find(|corner| corner.power > 1 && cell.touches(corner.end))
    }

    /// The order of an element that is to have so many bits. `smooth_rate` holds where it has no corner.
    fn order(&self, cell: Cell, bits: f64, smooth_rate: f64) -> f64 {
        let [power, smooth] = match self.corner(cell) {
            Some(Corner { end, power }) => {
                let is_last = self.powers[end.other() as usize] == 1;
                [power.into(), corner_rate(power, (1.0 + f64::from(is_last)) / cell.width())]
            }
            None => [1.0, smooth_rate - 0.5 * self.share.log2()],
        };
        let touched =
            End::BOTH.into_iter().filter(|&end| cell.touches(end)).map(|end| self.ends[end as usize]);
        touched
            .filter(|end| end.has_corners())
            .map(|end| end.order(power as u8, bits))
            .fold(smooth_order(bits, smooth), f64::max)
    }
}

/// How often the element at an end is halved: so that it is no longer than a neighbour that ends in another corner.
fn corner_level(outline: &Outline, prospects: &[Prospect], own: SpanEnd, is_composite: bool) -> u16 {
    let Prospect { ends, powers, length, bits, .. } = prospects[own.0];
    if powers[own.1 as usize] == 1 {
        let singularity = ends[own.1 as usize];
        return if !singularity.has_corners() && singularity.exponent < STRONG { 2 } else { 0 };
    }
    let leads_to_corner = |&(span, end): &SpanEnd| prospects[span].powers[end.other() as usize] > 1;
    let neighbours = outline.vertices.beyond(own).filter(leads_to_corner);
    let room = neighbours.map(|(span, _)| prospects[span].length).fold(length, f64::min);
    let least = u16::from(leads_to_corner(&own)) + u16::from(bits > HALF_SIDE_BITS);
    if is_composite { least } else { least.max((length / room).log2().round() as u16) }
}

/// The order that resolves a singularity to so many bits. It lies at a complex `share` of the element's chord, from its corner.
fn order_against(share: Complex, corner: Option<Corner>, bits: f64) -> f64 {
    let t = 2.0 * corner.map_or(share, |own| share.powf(1.0 / f64::from(own.power))) - 1.0;
    let rate = rate(0.5 * ((t - 1.0).norm_sqr().sqrt() + (t + 1.0).norm_sqr().sqrt()));
    let kind = usize::from(corner.is_some());
    (bits - HEAD_STARTS[kind]) / (GAINS[kind] * rate)
}

/// The vertices that have corner elements, each as one of its ends.
struct Corners<'a> {
    model: &'a dyn Subject,
    tree: RTree<GeomWithData<[f64; 2], SpanEnd>>,
}

impl<'a> Corners<'a> {
    fn new(model: &'a dyn Subject, prospects: &[Prospect]) -> Self {
        let outline = model.geometry().outline();
        let ends = End::of_each(0..prospects.len());
        let singular = ends.filter(|&(span, end)| {
            prospects[span].powers[end as usize] > 1 && model.zones(outline.spans[span].curve).is_some()
        });
        Self {
            model,
            tree: RTree::bulk_load(
                singular
                    .map(|end| GeomWithData::new([outline.anchor(end).re, outline.anchor(end).im], end))
                    .collect(),
            ),
        }
    }

    /// The order that resolves, to so many bits, what the vertices near an element do on it. Each is a singularity of its
    /// functions, at the place that the element's chord and coordinate give it.
    fn order(&self, span: usize, cell: Cell, prospects: &[Prospect], bits: f64) -> f64 {
        let outline = self.model.geometry().outline();
        let zones = |span: usize| self.model.zones(outline.spans[span].curve).into_iter().flatten().flatten();
        let corner = prospects[span].corner(cell);
        let from = corner.map_or(End::Start, |own| own.end);
        let [start, finish] = [from, from.other()].map(|end| outline.point((span, cell.end(end))));
        let [middle, chord] = [0.5 * (start + finish), finish - start];
        let length = chord.norm();
        let order = |end: SpanEnd| {
            let is_own = |&(other, end): &SpanEnd| other == span && cell.touches(end);
            (!outline.vertices.at(end).iter().any(is_own)).then_some(())?;
            let share = (outline.anchor(end) - start) / chord;
            let distance = (share - share.re.clamp(0.0, 1.0)).norm_sqr().sqrt();
            // Near a vertex a span has less of the solution, as its exponent says.
            let exponent = prospects[end.0].ends[end.1 as usize].exponent.min(2.0);
            let faded = exponent * (prospects[span].length / (length * distance.max(1.0))).max(1.0).log2();
            let is_seen = zones(end.0).any(|zone| zones(span).any(|own| own == zone));
            let hidden = if is_seen { 0.0 } else { HIDDEN };
            Some(order_against(share, corner, bits - CLOSENESS * distance.min(1.0).log2() - faded - hidden))
        };
        let nearby = self.tree.locate_within_distance([middle.re, middle.im], (SIGHT * chord).norm_sqr());
        nearby.filter_map(|entry| order(entry.data)).fold(0.0, f64::max)
    }
}

/// A space on which the relative estimate should be 2^−`bits`.
pub(super) fn first_space(
    job: &Job,
    model: &dyn Subject,
    bits: f64,
    repertoire: Repertoire,
) -> Result<Space> {
    let outline = model.geometry().outline();
    let perimeter =
        |component| outline.spans_of(component).map(|span| outline.spans[span].size(Cell::SPAN)).sum();
    let perimeters: Vec<f64> = (0..outline.components.len()).map(perimeter).collect();
    let prospects = job.map(outline.spans.len(), 256, |span| {
        let component = outline.curves[outline.spans[span].curve].component;
        Prospect::new(model, span, perimeters[component], bits, repertoire)
    })?;
    let ramps = HashSet::<_>::from_iter(model.ramp_ends());

    let corners = Corners::new(model, &prospects);
    Space::from_spans(job, model.geometry(), |span, pending| {
        let prospect = &prospects[span];
        let curve = outline.spans[span].curve;
        if model.is_idle(curve) {
            return pending.drain(..).rev().map(|cell| (cell, 0, None)).collect();
        }
        let is_composite = model.zones(curve).is_some();
        let side = model.field_side(curve);
        let surroundings = Surroundings::of(outline, span);
        let feature = surroundings.feature_size(is_composite);
        let is_undisturbed =
            is_composite && outline.spans[span].bezier.degree() == 1 && feature.is_infinite();
        let smooth_rate = if is_undisturbed { UNDISTURBED_RATE } else { SMOOTH_RATE };
        let depths = prospect.ends.map(|end| end.depth(prospect.bits));
        let least_level = |end: End| {
            if ramps.contains(&(span, end)) {
                RAMP_LEVEL
            } else {
                corner_level(outline, &prospects, (span, end), is_composite)
            }
        };
        let levels = End::BOTH.map(|end| least_level(end).max(depths[end as usize]));
        let mut elements = Vec::new();
        while let Some(cell) = pending.pop() {
            let is_too_high = |end: End| cell.touches(end) && cell.level() < levels[end as usize];
            if End::BOTH.into_iter().any(is_too_high) && cell.can_bisect() {
                pending.extend(cell.halves().into_iter().rev());
                continue;
            }
            let length = prospect.length * cell.width();
            let [least, most] = surroundings.gaps(cell, side);
            let has_layer = |end: End| cell.touches(end) && prospect.turns[end as usize] > SHARP;
            let mirrored = prospect.corner(cell).filter(|_| is_composite && least < length).map(|own| {
                order_against(Complex::new(0.0, 2.0 * least / length), Some(own), prospect.bits - MIRRORED)
            });
            let disturbed = corners
                .order(span, cell, &prospects, prospect.bits - model.faded(span, cell))
                .max(mirrored.unwrap_or(0.0));
            let is_uneven = !is_composite && length > LAYER * least && End::BOTH.into_iter().any(has_layer)
                || disturbed > MAX_ORDER.min(prospect.bits / SLOW + 2.0)
                || least < NARROW * length && most > WIDENING * least;
            let is_coarse =
                is_uneven && cell.level() < GAP_LEVELS || length > feature && cell.level() < FEATURE_LEVELS;
            if is_coarse && cell.can_bisect() {
                pending.extend(cell.halves().into_iter().rev());
                continue;
            }
            // Along a uniform strip the solution is linear, but for the layers at its ends.
            let from_ends = End::BOTH.map(|end| cell.end(end).distance_from(end) * prospect.length);
            let is_strip = !is_composite && model.is_plain(span) && most < 1.01 * least && least < length;
            let spared = if is_strip { LAYER_DECAY * from_ends[0].min(from_ends[1]) / least } else { 0.0 };
            // Deep in a junction, there is little of the solution left.
            let fallen = |end: End| {
                -prospect.ends[end as usize].exponent * cell.end(end.other()).distance_from(end).log2()
            };
            let spared = End::BOTH
                .into_iter()
                .filter(|&end| depths[end as usize] > 0)
                .map(fallen)
                .fold(spared, f64::max);
            let is_throat = least < NARROW * length && (THROAT * least..WIDENING * least).contains(&most);
            let bits = prospect.bits - spared - model.faded(span, cell) + THROAT_BITS * f64::from(is_throat);
            let is_graded = |end: End| depths[end as usize] > 0 && !cell.touches(end) && cell.level() > 3;
            let order = if End::BOTH.into_iter().any(is_graded) {
                smooth_order(bits + 1.0, GRADED_RATE)
            } else {
                prospect.order(cell, bits, smooth_rate)
            }
            .max(if depths == [0; 2] { disturbed } else { 0.0 })
            .ceil();

            elements.push((
                cell,
                (order - 1.0).clamp(0.0, repertoire.max_degree.into()) as u8,
                prospect.corner(cell),
            ));
        }
        elements
    })
}
