//! Regions and edges as the caller sees them, and the way from the caller's curves to the edges.

use super::checked::Geometry;
use super::edges::{Passage, nearest_among};
use super::hatch::covered;
use super::outline::Component;
use super::sketch::layer_key;
use crate::base::{Complex, Forest, Result, ensure, fail};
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
    /// Its start and its finish. Edges that meet have the same coordinates there, bit for bit.
    pub ends: [[f64; 2]; 2],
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
        let inside = regions.flood(false, |inside, (edge, _)| Some(inside != is_odd(edge)));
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

    /// The regions of some layers: those that a layer's hatches cover or, if it has none, that any closed loop of the curves on
    /// such layers encloses.
    pub fn regions_on_layers(&self, layers: &[&str]) -> Result<Vec<usize>> {
        let mut hatches = Vec::new();
        let mut unhatched = Vec::new();
        for &name in layers {
            let before = hatches.len();
            hatches.extend(
                self.hatches()
                    .iter()
                    .map(|own| &**own)
                    .filter(|own| layer_key(&own.layer) == layer_key(name)),
            );
            unhatched.extend((hatches.len() == before).then_some(name));
        }
        let enclosed = self.enclosed(&self.curves_on_layers(&unhatched)?)?;
        let covered = match hatches.is_empty() {
            true => vec![false; enclosed.len()],
            false => covered(&hatches, self.outline(), self.regions())?,
        };
        Ok((0..enclosed.len()).filter(|&region| enclosed[region] || covered[region]).collect())
    }

    /// For each region, whether a closed loop of some curves encloses it. The gap between three circles that touch is in none.
    fn enclosed(&self, curves: &[usize]) -> Result<Vec<bool>> {
        let drawn = self.drawn();
        let regions = self.regions();
        let chosen = drawn.choose(Some(curves))?;
        // For each chain that is chosen whole and closed, 1 if it runs anticlockwise and −1 if not.
        let sense = |own: &Component| match own.closed && own.curves.iter().all(|&curve| chosen[curve]) {
            true => [1.0, -1.0][own.depth % 2],
            false => 0.0,
        };
        let senses = Vec::from_iter(drawn.components.iter().map(sense));
        let turns = |edge: usize| {
            let passages = self.passages().of_edge(edge).iter().filter(|own| chosen[own.curve]);
            passages.map(|own| {
                own.way() * drawn.curves[own.curve].direction * senses[drawn.curves[own.curve].component]
            })
        };
        let windings = regions
            .flood(0.0, |winding, (edge, face)| Some(winding + [-1.0, 1.0][face] * turns(edge).sum::<f64>()));

        // Other curves enclose what they wall off from the outside: alone, or a room together with such chains.
        let mut rooms = Forest::new(regions.count());
        let edges = || self.passages().edges().iter().map(|&edge| (edge, regions.beside[edge]));
        edges()
            .filter(|&(edge, _)| turns(edge).next().is_none())
            .for_each(|(_, [left, right])| rooms.join(left, right));
        let is_wall = |edge: usize| turns(edge).any(|turn| turn == 0.0);
        let reached = regions.flood((), |(), (edge, _)| (!is_wall(edge)).then_some(()));
        let mut is_walled = vec![false; regions.count()];
        edges()
            .filter(|own| is_wall(own.0))
            .flat_map(|wall| wall.1)
            .for_each(|region| is_walled[rooms.root(region)] = true);
        is_walled[rooms.root(0)] = false;
        Ok((0..regions.count())
            .map(|region| {
                windings[region] != Some(0.0) || reached[region].is_none() || is_walled[rooms.root(region)]
            })
            .collect())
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
        let outline = self.outline();
        let ends = outline.ends_of(edge).map(|end| outline.xy(outline.anchor(end)));
        Ok(Edge {
            passages: self.passages().of_edge(edge).to_vec(),
            regions: self.regions().beside[edge],
            ends,
        })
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
