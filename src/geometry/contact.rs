//! Finding crossings, overlaps, T-junctions and branches.
//!
//! Two spans are bisected until a direction separates their control points. The directions are along and
//! across each chord, so curves a distance d apart part ways at pieces of length √d.

use smallvec::SmallVec;

use super::outline::Outline;
use super::repair::Fault;
use super::span::Span;
use crate::base::{Bounds, Complex, Job, Result, cross, dot};
use crate::spline::{Cell, End};

/// Curves touch if they are closer than this share of the drawing's diagonal.
const TOUCHING: f64 = 2e-10;

/// The same for spans that share a vertex, and so may meet in a cusp.
const TOUCHING_AT_JOINT: f64 = 4e-15;

/// Within this share of their size from a shared vertex, spans are not compared.
const JOINT_RADIUS: f64 = 5e-5;

/// More would not fit a message or a picture.
const MAX_FAULTS: usize = 100;

/// The first places where curves meet other than end to end in pairs.
pub(crate) fn faults(job: &Job, outline: &Outline) -> Result<Vec<Fault>> {
    let diagonal = outline.bounds.diagonal();
    let sizes: Vec<f64> = outline.spans.iter().map(|span| span.hull_bounds().diagonal()).collect();
    // The two neighbours of a tiny span are close to each other, and rightly so.
    let margin = |span: usize| {
        let neighbours = outline.spans[span].neighbours.into_iter().flatten().map(|(other, _)| sizes[other]);
        (TOUCHING * diagonal).min(0.01 * neighbours.fold(sizes[span], f64::min))
    };
    // In the tree's own order the searches stay in cache.
    let order: Vec<usize> = outline.span_tree.iter().map(|entry| entry.data).collect();
    let found = job.map_ranges(order.len(), 1024, |range| {
        let pairs = order[range].iter().flat_map(|&span| {
            let window = outline.spans[span].hull_bounds().widened(margin(span)).envelope();
            let later =
                outline.span_tree.locate_in_envelope_intersecting(window).filter(move |b| b.data >= span);
            later.map(move |other| [span, other.data])
        });
        let faults = pairs.filter_map(|[a, b]| {
            let joined = a == b || outline.spans[a].neighbours.iter().flatten().any(|&(other, _)| other == b);
            let margin =
                margin(a).min(margin(b)).min(if joined { TOUCHING_AT_JOINT * diagonal } else { f64::MAX });
            let at = Search { outline, spans: [a, b], margin, radius: JOINT_RADIUS * sizes[a].min(sizes[b]) }
                .run()?;
            Some(([a, b], describe(outline, [a, b], at)))
        });
        faults.take(MAX_FAULTS).collect::<Vec<_>>()
    })?;
    let mut found: Vec<_> = found.into_iter().flatten().collect();
    found.sort_by_key(|(spans, _)| *spans);
    let mut faults: Vec<Fault> = Vec::new();
    for fault in found.into_iter().map(|(_, fault)| fault).chain(loose_branches(outline)) {
        if faults.len() < MAX_FAULTS && faults.iter().all(|known| (known.at - fault.at).norm() > outline.gap)
        {
            faults.push(fault);
        }
    }
    Ok(faults)
}

/// Free ends within the gap of a joint between other curves.
fn loose_branches(outline: &Outline) -> impl Iterator<Item = Fault> {
    let ends = || End::of_each(0..outline.spans.len());
    ends().filter(|&(span, end)| outline.spans[span].neighbours[end as usize].is_none()).filter_map(
        |(span, end)| {
            let at = outline.spans[span].bezier.anchor(end);
            let curve = outline.spans[span].curve;
            let mut nearby =
                outline.span_tree.locate_in_envelope_intersecting(Bounds::around(at, outline.gap).envelope());
            let other = nearby.find_map(|entry| {
                let other = outline.spans[entry.data].curve;
                let foreign = outline.curves[other].component != outline.curves[curve].component;
                (foreign && ends_near(outline, entry.data, at, outline.gap)).then_some(other)
            })?;
            Some(Fault { at, message: branch(outline, [curve, other], at) })
        },
    )
}

/// Whether the span has an end of its curve near a point.
fn ends_near(outline: &Outline, span: usize, at: Complex, distance: f64) -> bool {
    let Span { bezier, curve, .. } = &outline.spans[span];
    let near = |end: End| {
        outline.curves[*curve].end_span(end) == span && (bezier.anchor(end) - at).norm() <= distance
    };
    End::BOTH.into_iter().any(near)
}

fn branch(outline: &Outline, [a, b]: [usize; 2], at: Complex) -> String {
    format!("curves {a} and {b} meet at a branch at {}: more than two ends meet there", outline.place(at))
}

fn describe(outline: &Outline, spans: [usize; 2], at: Complex) -> Fault {
    let [first, second] = spans.map(|span| &outline.spans[span]);
    let [a, b] = [first.curve, second.curve];
    let place = outline.place(at);
    let close = 1e3 * TOUCHING * outline.bounds.diagonal();
    let along = |span: &Span, other: &Span| {
        let t = Cell::SPAN.coordinate(span.nearest(at).1);
        let mut beside = [t - 0.02, t + 0.02].into_iter().filter(|t| t.abs() <= 1.0);
        beside.any(|t| other.nearest(span.bezier.point(Cell::SPAN.at(t)).rounded()).0 <= 1e-2 * close)
    };
    let message = match spans.map(|span| ends_near(outline, span, at, close)) {
        _ if a == b => format!("curve {a} crosses or touches itself at {place}"),
        _ if along(first, second) && along(second, first) => format!("curves {a} and {b} overlap at {place}"),
        [true, true] => branch(outline, [a, b], at),
        [true, false] => format!("curve {a} ends on curve {b}, in a T-junction at {place}"),
        [false, true] => format!("curve {b} ends on curve {a}, in a T-junction at {place}"),
        [false, false] => format!("curves {a} and {b} cross or touch at {place}"),
    };
    Fault { at, message }
}

/// The search for a point that two spans have in common, or that one visits twice.
struct Search<'a> {
    outline: &'a Outline,
    spans: [usize; 2],
    margin: f64,
    radius: f64,
}

pub(super) type Hull = SmallVec<[Complex; 4]>;

impl Search<'_> {
    fn run(&self) -> Option<Complex> {
        let mut pending = SmallVec::<[_; 16]>::from_slice(&[[Cell::SPAN; 2]]);
        // One cell of a pair is mostly that of the last.
        let mut last = [None; 2];
        let mut hulls = [Hull::new(), Hull::new()];
        while let Some(cells) = pending.pop() {
            for k in (0..2).filter(|&k| last[k].replace(cells[k]) != Some(cells[k])) {
                hulls[k] = self.outline.spans[self.spans[k]].bezier.hull(cells[k]);
            }
            let sizes = [0, 1].map(|k| Bounds::of(hulls[k].iter().copied()).diagonal());
            let longer = usize::from(sizes[1] > sizes[0]);
            let at_joint = sizes[longer] <= self.radius || !cells[longer].can_bisect();
            if self.spans[0] == self.spans[1] && cells[0] == cells[1] {
                if !at_joint && !is_monotone(&hulls[0]) {
                    let [first, second] = cells[0].halves();
                    pending.extend([[first; 2], [second; 2], [first, second]]);
                }
                continue;
            }
            let settled = match self.shared_ends(cells) {
                Some(ends) => at_joint || fan_apart(&hulls, ends),
                None if lie_apart(&hulls, self.margin) => true,
                None if sizes[longer] <= 16.0 * self.margin || !cells[longer].can_bisect() => {
                    return Some(hulls[0][0]);
                }
                None => false,
            };
            if !settled {
                pending
                    .extend(cells[longer].halves().map(|half| [[half, cells[1]], [cells[0], half]][longer]));
            }
        }
        None
    }

    /// The ends by which two cells follow each other along the boundary, if they do.
    fn shared_ends(&self, cells: [Cell; 2]) -> Option<[End; 2]> {
        End::BOTH.into_iter().find_map(|end| {
            if cells[0].touches(end) {
                let (span, other_end) = self.outline.spans[self.spans[0]].neighbours[end as usize]?;
                return (span == self.spans[1] && cells[1].touches(other_end)).then_some([end, other_end]);
            }
            let follows = cells[1].depth(end.other(), cells[0].end(end)) == 0.0;
            (self.spans[0] == self.spans[1] && follows).then_some([end, end.other()])
        })
    }
}

pub(super) fn chord(hull: &Hull) -> Complex {
    hull[hull.len() - 1] - hull[0]
}

/// A curve whose control points advance along its chord cannot meet itself.
fn is_monotone(hull: &Hull) -> bool {
    chord(hull) != Complex::ZERO && hull.windows(2).all(|side| dot(side[1] - side[0], chord(hull)) >= 0.0)
}

/// Whether a line through the shared vertex separates two hulls.
pub(super) fn fan_apart(hulls: &[Hull; 2], ends: [End; 2]) -> bool {
    let rays = [0, 1].map(|k| chord(&hulls[k]) * -ends[k].sign());
    let across = rays[0] / rays[0].norm() - rays[1] / rays[1].norm();
    let on_own_side = |k: usize| {
        let vertex = hulls[k][ends[k] as usize * (hulls[k].len() - 1)];
        hulls[k].iter().all(|&point| [1.0, -1.0][k] * dot(point - vertex, across) >= 0.0)
    };
    across.norm() > 1e-7 && on_own_side(0) && on_own_side(1)
}

pub(super) fn lie_apart(hulls: &[Hull; 2], margin: f64) -> bool {
    let apart_along = |direction: Complex| {
        let shadow = |hull: &Hull| {
            let turned = hull.iter().map(|point| point - hulls[0][0]);
            Bounds::of(turned.map(|step| Complex::new(dot(direction, step), cross(direction, step))))
        };
        let a = shadow(&hulls[0]).widened(margin);
        let b = shadow(&hulls[1]);
        a.high.re < b.low.re || b.high.re < a.low.re || a.high.im < b.low.im || b.high.im < a.low.im
    };
    hulls
        .iter()
        .map(chord)
        .any(|chord| apart_along(if chord == Complex::ZERO { Complex::ONE } else { chord / chord.norm() }))
}
