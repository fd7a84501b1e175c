//! Sorting points among zones and their edges.

use std::collections::BTreeMap;

use super::potential::HORIZON;
use crate::base::{Complex, Job, Result};
use crate::far::{PanelTree, PointTree};
use crate::geometry::Position;
use crate::panel::{Foot, PlaneMap};
use crate::problem::zoning::Zoning;
use crate::spline::Fraction;

/// A point in a void is on an edge if it is within this share of the coordinates.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// The points at which a zone's layers do not tell the solution, each with its index.
#[derive(Default)]
pub(super) struct Located {
    /// Those beyond the horizon, with their zone.
    pub beyond: Vec<(usize, usize)>,
    pub on_edges: Vec<(usize, Position)>,
}

impl Located {
    /// Hands `visit` each zone that has points, with their indices and their tree in its plane. `frame` gives a zone's panels,
    /// and the map to that plane.
    pub fn new<'a, Z: Sync>(
        job: &Job,
        zoning: &Zoning<Z>,
        points: &[Complex],
        frame: impl Fn(usize) -> (&'a PanelTree, PlaneMap),
        mut visit: impl FnMut(usize, &[usize], &PointTree) -> Result<()>,
    ) -> Result<Self> {
        let outline = zoning.outline();
        let mut own = Self::default();
        let mut by_zone: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (index, found) in
            job.map(points.len(), 1024, |index| find(zoning, points[index]))?.into_iter().enumerate()
        {
            match found {
                Ok(zone) if points[index].l1_norm() > HORIZON * zoning.geometry.diameter() => {
                    own.beyond.push((index, zone))
                }
                Ok(zone) => by_zone.entry(zone).or_default().push(index),
                Err(position) => own.on_edges.extend(position.map(|position| (index, position))),
            }
        }
        for (zone, indices) in by_zone {
            let (panels, map) = frame(zone);
            let tree =
                PointTree::new(job, panels, indices.iter().map(|&index| map.apply(points[index])).collect())?;
            visit(zone, &indices, &tree)?;
            // A map rounds the points, on the scale of the whole drawing.
            let reach = 2.0
                * map.norm()
                * (outline.origin.l1_norm() + outline.bounds.low.l1_norm() + outline.bounds.high.l1_norm());
            let feet = panels.feet(
                job,
                &tree,
                if map == PlaneMap::IDENTITY { outline.origin } else { reach.into() },
            )?;
            let position =
                |(panel, end, distance): Foot| (panels[panel].span, panels[panel].position(end, distance));
            own.on_edges.extend(feet.into_iter().map(|(rank, foot)| (indices[rank], position(foot))));
        }
        Ok(own)
    }
}

/// For each zone, the indices and the feet of those positions that lie on its slits. `locate` gives a zone and a foot.
pub(super) fn on_slits<Z>(
    zoning: &Zoning<Z>,
    positions: &[Position],
    locate: impl Fn(Position) -> Option<(usize, Foot)>,
) -> BTreeMap<usize, (Vec<usize>, Vec<Foot>)> {
    let mut slits = BTreeMap::<usize, (Vec<_>, Vec<_>)>::new();
    for (index, &position) in positions.iter().enumerate().filter(|(_, own)| zoning.of_span(own.0).is_slit())
    {
        if let Some((zone, foot)) = locate(position) {
            slits.entry(zone).or_default().extend([(index, foot)]);
        }
    }
    slits
}

/// The zone that holds a point, or the edge that it is on if it seems to lie in a void.
fn find<Z>(zoning: &Zoning<Z>, point: Complex) -> Result<usize, Option<Position>> {
    let outline = zoning.outline();
    let region = if point.is_finite() { zoning.geometry.regions().at(outline, point) } else { 0 };
    zoning.zone_of[region].ok_or_else(|| {
        let rounding = ROUNDING * ((outline.origin + point).l1_norm() + point.l1_norm());
        let nearest = outline.bounds.widened(rounding).contains(point).then(|| outline.nearest(point))?;
        let has_material = |own: &Position| zoning.of_span(own.0).faces().count() > 0;
        let ends = outline
            .vertices
            .at((nearest.0, nearest.1.from))
            .iter()
            .map(|&(span, from)| (span, Fraction { from, distance: 0.0 }));
        [nearest]
            .into_iter()
            .chain(ends)
            .filter(has_material)
            .find(|&own| (outline.point(own) - point).norm() <= rounding)
    })
}
