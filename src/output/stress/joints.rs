//! From the velocities of the curves to one of the edges, which must be continuous.
//!
//! An edge takes the mean of the curves along it. A vertex takes a velocity V from the curves that meet there. Each span then
//! makes up for V − v at its ends: that fades along it, and turns with it, so that a slip along the curve moves nothing.

use super::pulls::Pull;
use crate::base::{Complex, Job, Result, dot};
use crate::geometry::{Geometry, Outline, Position, SpanEnd};
use crate::spline::{Cell, End};

/// Normals whose angles have squares that sum to less than this are parallel.
const PARALLEL: f64 = 1e-12;

/// Where a vertex goes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Joints {
    /// Where the curves meet once each has moved along its normal.
    ByNormals,
    /// The same for the curves that pass through it. What those leave open is the mean of the curves that end there.
    ByEnds,
}

/// A force on one of the caller's curves.
pub(crate) struct CurvePull {
    pub curve: usize,
    pub parameter: f64,
    pub at: Position,
    pub force: Complex,
}

fn normal(outline: &Outline, (span, at): Position) -> Complex {
    outline.spans[span].point_and_right_normal(at).1
}

fn position((span, end): SpanEnd) -> Position {
    (span, Cell::SPAN.end(end))
}

/// The normals at the ends of each span.
fn end_normals(outline: &Outline) -> Vec<[Complex; 2]> {
    (0..outline.spans.len()).map(|span| End::BOTH.map(|end| normal(outline, position((span, end))))).collect()
}

/// The factors by which a velocity at each end of a span reaches a place that has this `normal`.
fn reach((_, at): Position, normal: Complex, ends: [Complex; 2]) -> [Complex; 2] {
    End::BOTH.map(|end| normal * ends[end as usize].conj() * at.distance_from(end.other()))
}

/// The principal directions of some normals, each with the sum of the squares of their components.
fn axes(normals: impl Iterator<Item = Complex> + Clone) -> [(Complex, f64); 2] {
    let first = Complex::cis(0.5 * normals.clone().map(|normal| normal * normal).sum::<Complex>().arg());
    [first, first * Complex::I]
        .map(|axis| (axis, normals.clone().map(|normal| dot(normal, axis).powi(2)).sum()))
}

fn vertices(outline: &Outline) -> impl Iterator<Item = &[SpanEnd]> {
    let ends = End::of_each(0..outline.spans.len());
    ends.filter(|&end| outline.vertices.at(end)[0] == end).map(|end| outline.vertices.at(end))
}

/// The forces on the caller's curves that do the same work as some pulls on the edges.
pub(crate) fn on_curves(
    job: &Job,
    geometry: &Geometry,
    pulls: &[Pull],
    joints: Joints,
) -> Result<Vec<CurvePull>> {
    let outline = geometry.outline();
    let passages = |span: usize| geometry.passages().of_edge(outline.spans[span].curve);
    let shared = |(at @ (span, within), force): Pull| {
        passages(span).iter().enumerate().map(move |(rank, &passage)| CurvePull {
            curve: passage.curve,
            parameter: match rank {
                0 => within.of(outline.spans[span].range),
                _ => geometry.parameter_at(passage, outline.xy(outline.point(at))),
            },
            at,
            force: force / passages(span).len() as f64,
        })
    };
    let normals = end_normals(outline);
    let reaches = job.map(pulls.len(), 1024, |index| {
        let (at, force) = pulls[index];
        reach(at, normal(outline, at), normals[at.0]).map(|factor| factor.conj() * force)
    })?;
    let mut slips = vec![[Complex::ZERO; 2]; outline.spans.len()];
    for (pull, own) in pulls.iter().zip(reaches) {
        slips[pull.0.0] = [0, 1].map(|end| slips[pull.0.0][end] + own[end]);
    }
    let mut all = job.flat_map(pulls.len(), 1024, |range| {
        pulls[range].iter().filter(|pull| pull.1 != Complex::ZERO).flat_map(|&pull| shared(pull)).collect()
    })?;
    for ends in vertices(outline) {
        let slip = |(span, end): SpanEnd| slips[span][end as usize];
        let total: Complex = ends.iter().map(|&end| slip(end)).sum();
        let mut arms = Vec::from_iter(ends.iter().flat_map(|&end| shared((position(end), -slip(end)))));
        let passes = Vec::from_iter(arms.iter().map(|arm| {
            joints == Joints::ByNormals
                || arms.len() > 2 && arms.iter().filter(|other| other.curve == arm.curve).count() > 1
        }));
        let own_normal = |arm: &CurvePull| normals[arm.at.0][arm.at.1.from as usize];
        let ending = passes.iter().filter(|&&passes| !passes).count();
        let count = if ending > 0 { ending } else { arms.len() };
        for (axis, weight) in axes(arms.iter().zip(&passes).filter(|own| *own.1).map(|own| own_normal(own.0)))
        {
            for (arm, &passes) in arms.iter_mut().zip(&passes) {
                arm.force += dot(total, axis)
                    * match weight > PARALLEL {
                        true => own_normal(arm) * (f64::from(passes) * dot(own_normal(arm), axis) / weight),
                        false => axis * (f64::from(!passes || ending == 0) / count as f64),
                    };
            }
        }
        all.append(&mut arms);
    }
    Ok(all)
}

/// The velocity at any position, if each span that has a `speed` moves at that to its right. The others follow their vertices.
pub(crate) fn with_normal_speed<'a>(
    outline: &'a Outline,
    speed: impl Fn(usize) -> Option<f64> + 'a,
) -> impl Fn(Position) -> Complex + 'a {
    let normals = end_normals(outline);
    let mut slips = vec![[Complex::ZERO; 2]; outline.spans.len()];
    for ends in vertices(outline) {
        let moving = ends.iter().filter_map(|&(span, end)| Some((normals[span][end as usize], speed(span)?)));
        let along = |(axis, weight): (Complex, f64)| {
            axis * (moving.clone().map(|(normal, speed)| speed * dot(normal, axis)).sum::<f64>() / weight)
        };
        let own: Complex = axes(moving.clone().map(|own| own.0))
            .into_iter()
            .filter(|axis| axis.1 > PARALLEL)
            .map(along)
            .sum();
        for &(span, end) in ends {
            slips[span][end as usize] = own - normals[span][end as usize] * speed(span).unwrap_or(0.0);
        }
    }
    move |at| {
        let normal = normal(outline, at);
        let [start, finish] = reach(at, normal, normals[at.0]);
        normal * speed(at.0).unwrap_or(0.0) + start * slips[at.0][0] + finish * slips[at.0][1]
    }
}
