//! Finding curves that repeat earlier ones, in whatever direction and parameter.

use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use super::measure;
use super::outline::box_tree;
use super::span::Span;
use crate::base::{Job, Result};
use crate::spline::Cell;

/// Duplicates coincide within this share of the drawing's diagonal.
const COINCIDENT: f64 = 1e-9;

/// Each duplicate, with the curve that it repeats. Dropped curves have no spans.
pub(super) fn find(job: &Job, curves: &[Vec<Span>], diagonal: f64) -> Result<Vec<(usize, usize)>> {
    // Duplicates share their centroid and length, so only curves that do are compared.
    let keys = job.map(curves.len(), 256, |curve| {
        let (length, centroid) = measure::length_and_centroid(&curves[curve]);
        (length > 0.0).then_some([centroid.re, centroid.im, length])
    })?;
    let entries = keys.iter().enumerate().filter_map(|(curve, key)| Some(GeomWithData::new((*key)?, curve)));
    let tree = RTree::bulk_load(entries.collect());
    // Distinct curves that are tiny beside the drawing are not duplicates.
    let tolerance = |key: [f64; 3]| (COINCIDENT * diagonal).min(1e-3 * key[2]);
    let alike = |key: [f64; 3]| {
        let [low, high] = [-16.0, 16.0].map(|reach| key.map(|x| x + reach * tolerance(key)));
        tree.locate_in_envelope(AABB::from_corners(low, high)).map(|entry| entry.data)
    };
    // In the tree's own order the searches stay in cache, and few curves are left for the order that matters.
    let mut suspects: Vec<_> = tree.iter().filter(|entry| alike(*entry.geom()).nth(1).is_some()).collect();
    suspects.sort_unstable_by_key(|entry| entry.data);
    let mut originals = vec![None; curves.len()];
    for (curve, key) in suspects.into_iter().map(|entry| (entry.data, *entry.geom())) {
        if originals[curve].is_some() {
            continue;
        }
        for other in alike(key) {
            if other > curve
                && originals[other].is_none()
                && lies_on(&curves[other], &curves[curve], tolerance(key))
            {
                originals[other] = Some(curve);
            }
        }
    }
    Ok(originals.into_iter().enumerate().filter_map(|(curve, original)| Some((curve, original?))).collect())
}

/// Whether some points of each span of the copy are within the tolerance of the original.
pub(super) fn lies_on(copy: &[Span], original: &[Span], tolerance: f64) -> bool {
    let tree = box_tree(original.iter().map(|span| span.hull_bounds().widened(tolerance)).enumerate());
    let mut samples = copy
        .iter()
        .flat_map(|span| [-1.0, -0.6, 0.1, 0.7, 1.0].map(|t| span.bezier.point(Cell::SPAN.at(t)).rounded()));
    samples.all(|point| {
        let mut nearby = tree.locate_all_at_point([point.re, point.im]);
        nearby.any(|span| original[span.data].nearest(point).0 <= tolerance)
    })
}
