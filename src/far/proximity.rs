//! What lies close to the boundary: points that are on it, and other panels.

use super::panel_tree::{PanelTree, PointTree};
use crate::base::{Anchored, Complex, Job, Result, cross};
use crate::panel::{Disc, Foot, Panel};

/// A point is on the boundary if it is within this share of its coordinates, or of its offset from the
/// nearer end of its panel. Any closer, and rounding would decide its side.
const ROUNDING: f64 = 6.0 * f64::EPSILON;

impl Panel {
    /// The nearer end and the distance in t from it, if a point is on the panel. `size` is that of the
    /// caller's coordinates.
    fn foot(&self, point: Complex, size: f64) -> Option<(f64, f64)> {
        let target = Anchored::at(point);
        let reach = 1.001 * self.disc.radius + ROUNDING * size;
        if (target - self.disc.centre).norm_sqr() > reach * reach {
            return None;
        }
        let t = self.preimage(target).re.clamp(-1.0, 1.0);
        let end = t.signum();
        let offset = target - self.ends[usize::from(end > 0.0)];
        // Again from the end, where the coordinate alone has too few digits.
        let velocity = self.segment.evaluate(t).1;
        let along = |step: Complex| -end * (step * velocity.conj()).re / velocity.norm_sqr();
        let rough = if t.abs() > 1.0 - 1e-9 { 0.0 } else { 1.0 - t.abs() };
        let distance = (rough + along(offset - self.segment.chord(end, -end * rough))).clamp(0.0, 2.0);
        let miss = (offset - self.segment.chord(end, -end * distance)).norm();
        let at_end = offset.norm() <= ROUNDING * size;
        (at_end || miss <= ROUNDING * (size + offset.norm()))
            .then(|| self.site(end, if at_end { 0.0 } else { distance }))
    }
}

/// A panel's length over the distance straight across to another, where that is least.
#[derive(Clone, Copy, Default)]
pub(crate) struct Crowding {
    /// On either side.
    pub any: f64,
    /// Behind its normal, and before it. Toward the ends a gap counts less, as the waves of a polynomial get shorter.
    pub sides: [f64; 2],
}

impl PanelTree {
    /// The points that are on the boundary, each with its index. They are relative to `origin`.
    pub fn feet(&self, job: &Job, points: &PointTree, origin: Complex) -> Result<Vec<(usize, Foot)>> {
        let sources = &self.clustered(job)?.0;
        let found = job.map_ranges(points.tree.leaves.len(), 64, |leaves| {
            let mut found = Vec::new();
            let mut panels = Vec::new();
            for &leaf in &points.tree.leaves[leaves] {
                let disc = points.tree.disc(leaf);
                let margin = 2.0 * ROUNDING * ((origin + disc.centre.anchor).l1_norm() + disc.radius);
                let meets = |other: Disc| {
                    (other.centre - disc.centre).norm_sqr()
                        <= (1.001 * other.radius + disc.radius + margin).powi(2)
                };
                panels.clear();
                sources.descend(|cluster| {
                    let met = meets(sources.disc(cluster));
                    if met && sources.clusters[cluster].children().is_none() {
                        panels
                            .extend(sources.items(cluster).iter().filter(|&&panel| meets(self[panel].disc)));
                    }
                    met
                });
                panels.sort_unstable();
                for &index in points.tree.items(leaf).iter().filter(|_| !panels.is_empty()) {
                    let point = points.points()[index];
                    let at = origin + points.points()[index];
                    let size = at.re.abs().max(at.im.abs());
                    let feet = panels
                        .iter()
                        .filter_map(|&panel: &usize| Some((panel, self[panel].foot(point, size)?)));
                    // Where many tiny panels are within rounding, one that has the end of a span wins.
                    let rank = |&(panel, (end, distance)): &(usize, (f64, f64))| {
                        self[panel].position(end, distance).distance
                    };
                    let best = feet.min_by(|a, b| rank(a).total_cmp(&rank(b)));
                    found.extend(best.map(|(panel, (end, distance))| (index, (panel, end, distance))));
                }
            }
            found
        })?;
        Ok(found.into_iter().flatten().collect())
    }

    pub fn crowding(&self, job: &Job) -> Result<Vec<Crowding>> {
        let tree = &self.clustered(job)?.0;
        job.map(self.len(), 256, |index| {
            let panel = &self[index];
            let mut crowding = Crowding::default();
            let within = |disc: Disc| {
                (disc.centre - panel.disc.centre).norm_sqr() < (disc.radius + 1.5 * panel.disc.radius).powi(2)
            };
            let mut measure = |from: &Panel, onto: &Panel| {
                for t in [-0.9, 0.0, 0.9] {
                    let across = onto.preimage(from.disc.centre + from.segment.evaluate(t).0);
                    if across.re.abs() <= 1.0 {
                        let ratio =
                            (2.0 * panel.disc.radius / (across.im.abs() * onto.disc.radius)).min(1e12);
                        let (own, (other, there)) = if std::ptr::eq(from, panel) {
                            (t, (onto, across.re))
                        } else {
                            (across.re, (from, t))
                        };
                        let (point, velocity) = panel.segment.evaluate(own);
                        let gap =
                            (other.disc.centre - panel.disc.centre) + other.segment.evaluate(there).0 - point;
                        let side = &mut crowding.sides[usize::from(cross(velocity, gap) * panel.side < 0.0)];
                        *side = side.max(ratio * (1.0 - own * own).sqrt());
                        crowding.any = crowding.any.max(ratio);
                    }
                }
            };
            tree.descend(|cluster| {
                let met = within(tree.disc(cluster));
                if met && tree.clusters[cluster].children().is_none() {
                    for other in
                        tree.items(cluster).iter().filter(|&&other| other != index).map(|&other| &self[other])
                    {
                        let (small, large) = if other.disc.radius < panel.disc.radius {
                            (other, panel)
                        } else {
                            (panel, other)
                        };
                        // Something much smaller narrows the gap along too little of the panel to matter.
                        if within(other.disc) && other.disc.radius > 0.05 * panel.disc.radius {
                            measure(small, large);
                        }
                    }
                }
                met
            });
            crowding
        })
    }
}
