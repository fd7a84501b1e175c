//! The search for a peak of von Mises's stress away from the edges. It obeys no maximum principle: under a pressure on part of a
//! face, it is largest below that.

use crate::base::{Complex, Job, Result};
use crate::output::elastic::{Deformation, State};
use crate::problem::zoning::OUTWARD;

/// Rays leave each element at these coordinates, and are sampled at these shares of its length.
const FEET: [f64; 3] = [-2.0 / 3.0, 0.0, 2.0 / 3.0];
const DEPTHS: [f64; 8] = [0.02, 0.06, 0.12, 0.25, 0.5, 1.0, 2.0, 4.0];
/// The summits of the rays that are followed: at most so many, and those with this share of the peak on the faces.
const RIVALS: (usize, f64) = (12, 0.7);
/// Each round moves to the best of eight neighbours, or else halves the step. A peak is flat, so these give it its digits.
const ROUNDS: usize = 40;

/// The largest stress that is found from some `faces` of elements, and its place. `counts` takes a region.
pub(super) fn search(
    job: &Job,
    solution: &Deformation,
    faces: impl Iterator<Item = (usize, usize)>,
    counts: impl Fn(usize) -> bool,
    on_faces: f64,
) -> Result<Option<(f64, Complex)>> {
    let (zoning, mesh) = (solution.zoning(), solution.rims.space().mesh());
    let stresses = |points: &[Complex]| -> Result<Vec<f64>> {
        let size = |(&point, state): (&Complex, State)| {
            let zone = zoning
                .zone_in(zoning.geometry.regions().at(zoning.outline(), point))
                .filter(|zone| counts(zone.region));
            zone.map_or(0.0, |zone| zone.von_mises(state.stress).max(0.0))
        };
        Ok(points.iter().zip(solution.evaluate(job, points, [false, true])?).map(size).collect())
    };
    let rays = faces.flat_map(|(element, face)| {
        let (span, cell) = (mesh.span_of(element), mesh.elements[element].cell);
        FEET.map(|t| span.point_and_right_normal(cell.at(t)))
            .map(|(foot, right)| (foot.rounded(), right * (-OUTWARD[face] * span.size(cell))))
    });
    let points = Vec::from_iter(rays.flat_map(|(foot, inward)| DEPTHS.map(|depth| foot + inward * depth)));
    let sizes = stresses(&points)?;
    let is_summit = |&index: &usize| {
        let is_last = (index + 1) % DEPTHS.len() == 0;
        index % DEPTHS.len() > 0
            && sizes[index] > sizes[index - 1].max(RIVALS.1 * on_faces)
            && (is_last || sizes[index] >= sizes[index + 1])
    };
    let summit =
        |index: usize| (sizes[index], points[index], 0.5 * (points[index] - points[index - 1]).norm());
    let mut summits = Vec::from_iter((0..points.len()).filter(is_summit).map(summit));
    summits.sort_by(|a, b| b.0.total_cmp(&a.0));
    summits.truncate(RIVALS.0);
    for _ in 0..if summits.is_empty() { 0 } else { ROUNDS } {
        let around = |&(_, centre, step): &(f64, Complex, f64)| {
            (0..8).map(move |k| centre + step * Complex::cis(f64::from(k) * std::f64::consts::FRAC_PI_4))
        };
        let points = Vec::from_iter(summits.iter().flat_map(around));
        for ((own, points), sizes) in
            summits.iter_mut().zip(points.chunks(8)).zip(stresses(&points)?.chunks(8))
        {
            let best = (0..8).max_by(|&a, &b| sizes[a].total_cmp(&sizes[b])).unwrap_or(0);
            *own = if sizes[best] > own.0 {
                (sizes[best], points[best], own.2)
            } else {
                (own.0, own.1, 0.5 * own.2)
            };
        }
    }
    Ok(summits.into_iter().map(|own| (own.0, own.1)).max_by(|a, b| a.0.total_cmp(&b.0)))
}
