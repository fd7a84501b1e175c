//! Regions and edges as the caller sees them, and the way from the caller's curves to the edges.

use super::checked::Geometry;
use super::edges::{Passage, nearest_among};
use crate::base::{Complex, Result, ensure, fail};
use crate::spline::{Cell, Fraction};

/// A connected part of the plane without the curves.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// It is infinite for the unbounded region.
    pub area: f64,
    /// A point well inside it.
    pub inner_point: [f64; 2],
}

/// A stretch of curve between the places where others meet it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// The curves that run along it, by rising number. It runs the way of the first.
    pub passages: Vec<Passage>,
    /// The regions on its left and on its right.
    pub regions: [usize; 2],
}

impl Geometry {
    /// The number of regions, the unbounded one included.
    ///
    /// That is region 0. The others are in the order of the first edge of their outer boundary, with the one on its left
    /// before the one on its right.
    pub fn region_count(&self) -> usize {
        self.regions().count()
    }

    /// A region's area, and a point in it.
    pub fn region(&self, index: usize) -> Result<Region> {
        self.choose_regions(Some(&[index]))?;
        let inner_point = self.outline().xy(self.regions().inner_point(self.outline(), index).0);
        Ok(Region { area: self.regions().areas[index], inner_point })
    }

    /// The region that holds a point. On an edge it is one of the two beside it.
    pub fn region_at(&self, xy: [f64; 2]) -> Result<usize> {
        ensure!(!xy.iter().any(|x| x.is_nan()), Argument, "the point {xy:?} has a coordinate that is NaN");
        Ok(self.regions().at(self.outline(), Complex::new(xy[0], xy[1]) - self.outline().origin))
    }

    /// The regions that some curves enclose by the even-odd rule, or that all do.
    pub fn regions_within(&self, curves: Option<&[usize]>) -> Result<Vec<usize>> {
        let chosen = self.drawn().choose(curves)?;
        let regions = self.regions();
        let is_odd = |edge: usize| {
            self.passages().of_edge(edge).iter().filter(|own| chosen[own.curve]).count() % 2 == 1
        };
        let inside = regions.flood(false, |inside, edge| Some(inside != is_odd(edge)));
        let is_open =
            |&(edge, &[a, b]): &(usize, &[usize; 2])| a != b && (inside[a] != inside[b]) != is_odd(edge);
        if let Some((edge, _)) = regions.beside.iter().enumerate().find(is_open) {
            fail!(
                Argument,
                "the curves do not form closed loops, so it is open which side of {} is inside",
                self.name_edge(edge)
            );
        }
        Ok((0..regions.count()).filter(|&region| inside[region] == Some(true)).collect())
    }

    /// The regions that any closed loop of some layers' curves encloses.
    pub fn regions_on_layers(&self, layers: &[&str]) -> Result<Vec<usize>> {
        let is_wall = self.choose_edges(Some(&self.curves_on_layers(layers)?))?;
        let reached = self.regions().flood((), |(), edge| (!is_wall[edge]).then_some(()));
        Ok((0..reached.len()).filter(|&region| reached[region].is_none()).collect())
    }

    /// The number of edges. They are in the order of their first curves, and along those by rising parameter.
    pub fn edge_count(&self) -> usize {
        self.passages().edges().len()
    }

    /// An edge's curves and regions.
    pub fn edge(&self, index: usize) -> Result<Edge> {
        let Some(&edge) = self.passages().edges().get(index) else {
            fail!(Argument, "edge {index} is not below {}", self.edge_count());
        };
        Ok(Edge { passages: self.passages().of_edge(edge).to_vec(), regions: self.regions().beside[edge] })
    }

    /// Some regions, or all bounded ones.
    pub(crate) fn choose_regions(&self, regions: Option<&[usize]>) -> Result<Vec<usize>> {
        let count = self.region_count();
        let mut chosen = regions.map_or_else(|| (1..count).collect(), <[usize]>::to_vec);
        chosen.sort_unstable();
        chosen.dedup();
        let last = chosen.last().copied().unwrap_or(0);
        ensure!(last < count, Argument, "region {last} is not below {count}");
        Ok(chosen)
    }

    /// For each edge, whether any of these curves runs along it. None means all.
    pub(crate) fn choose_edges(&self, curves: Option<&[usize]>) -> Result<Vec<bool>> {
        let mut chosen = vec![curves.is_none(); self.outline().curves.len()];
        for &curve in curves.unwrap_or_default() {
            self.drawn().curve(curve)?;
            self.passages().of_curve(curve).iter().for_each(|passage| chosen[passage.edge] = true);
        }
        Ok(chosen)
    }

    /// The span of the edges that has a curve's parameter, the position in it, and the way that the curve runs there.
    pub(crate) fn locate(&self, curve: usize, parameter: f64) -> Result<((usize, Fraction), f64)> {
        let drawn = self.drawn().locate(curve, parameter)?;
        if self.is_plain() {
            return Ok((self.outline().locate(curve, parameter)?, 1.0));
        }
        let passages = self.passages().of_curve(curve);
        let earlier = passages.partition_point(|own| own.range[0].min(own.range[1]) <= parameter);
        let Some(passage) = passages.get(earlier.saturating_sub(1)) else {
            fail!(Argument, "curve {curve} has no edge, since it is shorter than the gap");
        };
        let outline = self.outline();
        let edge = &outline.curves[passage.edge];
        let place = match self.passages().of_edge(passage.edge)[0] == *passage {
            true => outline.locate(passage.edge, parameter.clamp(edge.range[0], edge.range[1]))?,
            false => nearest_among(outline, edge.spans.clone(), self.drawn().point(drawn)),
        };
        Ok((place, passage.way()))
    }

    /// The parameter that a passage's curve has at a point of its edge, given in the caller's coordinates.
    pub(crate) fn parameter_at(&self, passage: Passage, [x, y]: [f64; 2]) -> f64 {
        let drawn = self.drawn();
        let [a, b] =
            passage.range.map(|parameter| drawn.locate(passage.curve, parameter).map_or(0, |place| place.0));
        let (span, at) = nearest_among(drawn, a.min(b)..a.max(b) + 1, Complex::new(x, y) - drawn.origin);
        at.of(drawn.spans[span].range)
    }

    /// The first of the caller's curves along an edge.
    pub(crate) fn curve_of_edge(&self, edge: usize) -> usize {
        if self.is_plain() { edge } else { self.passages().of_edge(edge)[0].curve }
    }

    /// An edge as messages name it.
    pub(crate) fn name_edge(&self, edge: usize) -> String {
        let outline = self.outline();
        let spans = &outline.curves[edge].spans;
        let middle = outline.point(((spans.start + spans.end - 1) / 2, Cell::SPAN.at(0.0)));
        format!("curve {} at {}", self.curve_of_edge(edge), outline.place(middle))
    }

    /// A region as messages name it.
    pub(crate) fn name_region(&self, region: usize) -> String {
        format!(
            "region {region} at {}",
            self.outline().place(self.regions().inner_point(self.outline(), region).0)
        )
    }
}
