//! The holes of a zone: the bounded parts of the rest of the plane.

use std::collections::HashSet;

use crate::base::dot;
use crate::geometry::{EdgeFace, Geometry};
use crate::problem::zoning::face_rule;

/// The region's faces around each of its holes. Holes that touch at a point are two.
pub(super) fn holes(geometry: &Geometry, region: usize) -> Vec<Vec<EdgeFace>> {
    let (outline, regions) = (geometry.outline(), geometry.regions());
    let bounds = |&(edge, face): &EdgeFace| {
        regions.beside[edge][face] == region && regions.beside[edge][1 - face] != region
    };
    let other = |(edge, face): EdgeFace| (edge, 1 - face);
    // Along the far side, and over all edges that lead away there.
    let next = |&own: &EdgeFace| {
        let turns = std::iter::successors(Some(other(own)), |&last| Some(other(outline.next_face(last))));
        turns.skip(1).find(bounds)
    };
    let mut seen = HashSet::new();
    let cycle = |first: EdgeFace| {
        Vec::from_iter(std::iter::successors(Some(first), next).take_while(|&own| seen.insert(own)))
    };
    let is_hole = |faces: &Vec<EdgeFace>| {
        let origin = face_rule(outline, faces).next().unwrap_or_default().0;
        face_rule(outline, faces).map(|(at, step)| dot(at - origin, step)).sum::<f64>() < 0.0
    };
    regions.faces[region].iter().copied().filter(bounds).map(cycle).filter(is_hole).collect()
}
