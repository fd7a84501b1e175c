//! Hatches: areas that a drawing fills, and the regions that they cover.
//!
//! A hatch's loops usually repeat curves of the drawing, though not always to all digits. So a region counts as covered if its
//! inner point is, and the loops need only lie close to edges.

use std::collections::HashMap;
use std::sync::Arc;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::nesting::crosses_oddly;
use super::outline::Outline;
use super::regions::Regions;
use crate::base::{Bounds, Complex, Result, ensure};
use crate::spline::{Bezier, Cell, Nurbs};

/// A loop may stray from the edges by this share of its size, as a polygon that stands for a spline does.
const STRAY: f64 = 2e-3;

/// An inner point is moved by this times its clearance. At a round height, its ray could slip between two curves of a loop.
const ASIDE: Complex = Complex::new(0.0819, 0.1573);

/// Which of the areas between nested loops are filled.
#[derive(Clone, Copy, Debug)]
pub(crate) enum HatchStyle {
    Alternate,
    Outermost,
    Whole,
}

#[derive(Clone, Debug)]
pub(crate) struct Hatch {
    pub layer: Arc<str>,
    pub style: HatchStyle,
    /// The curves of each loop, in any direction. A hatch that cannot be read is a fault only when it is asked for.
    pub loops: Result<Vec<Vec<Nurbs>>>,
}

/// For each region, whether any of the hatches covers it.
pub(super) fn covered(hatches: &[&Hatch], outline: &Outline, regions: &Regions) -> Result<Vec<bool>> {
    let inner = |region: usize| {
        let (centre, clearance) = regions.inner_point(outline, region);
        let point = centre + ASIDE * clearance;
        GeomWithData::new([point.re, point.im], region)
    };
    let points = RTree::bulk_load((1..regions.count()).map(inner).collect());
    let mut covered = vec![false; regions.count()];
    for hatch in hatches {
        let mut depths = HashMap::new();
        for curves in hatch.loops.as_ref().map_err(Clone::clone)? {
            let spans = Vec::from_iter(
                curves.iter().flat_map(|curve| curve.spans(outline.origin)).map(|span| span.bezier),
            );
            let bounds = Bounds::of(spans.iter().flat_map(Bezier::control_points));
            for middle in spans.iter().map(|span| span.point(Cell::SPAN.at(0.0)).rounded()) {
                ensure!(
                    (outline.point(outline.nearest(middle)) - middle).norm()
                        <= outline.gap.max(STRAY * bounds.diagonal()),
                    Geometry,
                    "a hatch on layer {:?} has no curve along its boundary at {}: read the hatches as curves",
                    hatch.layer,
                    outline.place(middle)
                );
            }
            let mut holds_region = false;
            for entry in points.locate_in_envelope(bounds.envelope()) {
                let point = Complex::new(entry.geom()[0], entry.geom()[1]);
                let is_inside = spans.iter().fold(false, |is_odd, span| is_odd ^ crosses_oddly(span, point));
                *depths.entry(entry.data).or_insert(0) += usize::from(is_inside);
                holds_region |= is_inside;
            }
            // A thin loop is near some curve all round, even if it has none of its own.
            ensure!(
                holds_region || bounds.size().re.min(bounds.size().im) <= 10.0 * outline.gap,
                Geometry,
                "a hatch on layer {:?} has no region inside its boundary at {}: read the hatches as curves",
                hatch.layer,
                outline.place(bounds.centre())
            );
        }
        for (region, depth) in depths {
            covered[region] |= match hatch.style {
                HatchStyle::Alternate => depth % 2 == 1,
                HatchStyle::Outermost => depth == 1,
                HatchStyle::Whole => depth > 0,
            };
        }
    }
    Ok(covered)
}
