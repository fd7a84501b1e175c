//! What healing left of a careless drawing. A flaw is valid geometry, so it is reported and not refused.

use std::f64::consts::TAU;

use super::checked::Geometry;
use super::vertices::SpanEnd;
use crate::spline::Cell;

/// A region is a sliver if its mean width is below this share of the drawing's diagonal: about a pixel of its picture.
const SLIVER: f64 = 1e-3;

/// Unless it is nearly a disc, as a wire or a pipe is: its isoperimetric quotient is above this.
const ROUND: f64 = 0.9;

/// A place where the drawing may not be what was meant.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flaw {
    /// What is there.
    pub kind: FlawKind,
    /// The curve that ends there, or one beside the sliver.
    pub curve: usize,
    /// The loose end, or a point inside the sliver.
    pub xy: [f64; 2],
    /// The distance to the nearest other chain of curves or loose end, or the sliver's mean width.
    pub width: f64,
}

/// The kinds of [`Flaw`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FlawKind {
    /// An end that meets no curve. If it falls short of one, two regions have become one.
    LooseEnd,
    /// A region that is too narrow to be seen.
    Sliver,
}

impl Geometry {
    /// The loose ends, and then the slivers, each from the narrowest on.
    pub fn flaws(&self) -> Vec<Flaw> {
        let outline = self.outline();
        let regions = self.regions();
        let component = |span: usize| outline.curves[outline.spans[span].curve].component;
        let loose_end = |tip: SpanEnd| {
            let point = outline.anchor(tip);
            let chain = &outline.components[component(tip.0)].curves;
            let ends = [chain[0], chain[chain.len() - 1]].into_iter().flat_map(|edge| outline.ends_of(edge));
            let far_end = ends.filter(|&end| end != tip && outline.vertices.at(end).len() != 2);
            let span = far_end.map(|end| (outline.anchor(end) - point).norm()).fold(f64::INFINITY, f64::min);
            let width = outline.nearest_where(point, span, |other| component(other) != component(tip.0)).0;
            Flaw {
                kind: FlawKind::LooseEnd,
                curve: self.curve_of_edge(outline.spans[tip.0].curve),
                xy: outline.xy(point),
                width,
            }
        };
        let sliver = |region: usize| {
            let faces = &regions.faces[region];
            let spans = faces.iter().flat_map(|face| outline.curves[face.0].spans.clone());
            let perimeter: f64 = spans.map(|span| outline.spans[span].size(Cell::SPAN)).sum();
            let width = 2.0 * regions.areas[region] / perimeter;
            (width < SLIVER * outline.bounds.diagonal() && TAU * width < ROUND * perimeter).then(|| Flaw {
                kind: FlawKind::Sliver,
                curve: self.curve_of_edge(faces[0].0),
                xy: outline.xy(regions.inner_point(outline, region).0),
                width,
            })
        };
        let mut flaws =
            Vec::from_iter(outline.tips().map(loose_end).chain((1..regions.count()).filter_map(sliver)));
        flaws.sort_by(|a, b| (a.kind as u8).cmp(&(b.kind as u8)).then(a.width.total_cmp(&b.width)));
        flaws
    }
}
