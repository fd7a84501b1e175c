//! The edges of an arrangement, and how the caller's curves run along them.
//!
//! An edge is a run of one curve's strands between junctions. The edges are the curves of the outline that is meshed and
//! solved on, so that only the interface needs to know of the drawn ones.

use std::ops::Range;

use super::arrangement::Arrangement;
use super::chain::{Tip, components};
use super::outline::{Component, Curve, Outline, box_tree};
use super::span::Span;
use super::vertices::Vertices;
use crate::base::Complex;
use crate::spline::{Cell, End, Fraction};

/// A curve's passage along an edge.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Passage {
    /// The curve's number.
    pub curve: usize,
    /// The curve's parameter at the edge's start and at its finish. It falls if the curve runs against the edge.
    pub range: [f64; 2],
    pub(crate) edge: usize,
}

impl Passage {
    /// 1 if the curve runs the way of the edge, else −1.
    pub(crate) fn way(&self) -> f64 {
        (self.range[1] - self.range[0]).signum()
    }
}

/// All passages. The first along each edge is that of the curve whose shape and parameter it has.
pub(crate) struct Passages {
    /// By rising edge.
    all: Vec<Passage>,
    /// The same by rising curve and parameter.
    by_curve: Vec<Passage>,
    /// The outline's curves that healing kept.
    edges: Vec<usize>,
}

fn equal_range(passages: &[Passage], key: impl Fn(&Passage) -> usize, wanted: usize) -> Range<usize> {
    passages.partition_point(|own| key(own) < wanted)..passages.partition_point(|own| key(own) <= wanted)
}

impl Passages {
    fn new(all: Vec<Passage>) -> Self {
        let mut by_curve = all.clone();
        let least = |own: &Passage| own.range[0].min(own.range[1]);
        by_curve.sort_by(|a, b| a.curve.cmp(&b.curve).then(least(a).total_cmp(&least(b))));
        let edges = all.chunk_by(|a, b| a.edge == b.edge).map(|run| run[0].edge).collect();
        Self { all, by_curve, edges }
    }

    /// Those of an outline in which each curve is an edge.
    pub(super) fn plain(outline: &Outline) -> Self {
        let kept = outline.curves.iter().enumerate().filter(|(_, curve)| curve.is_kept());
        Self::new(kept.map(|(curve, own)| Passage { curve, range: own.range, edge: curve }).collect())
    }

    pub fn edges(&self) -> &[usize] {
        &self.edges
    }

    pub fn of_edge(&self, edge: usize) -> &[Passage] {
        &self.all[equal_range(&self.all, |own| own.edge, edge)]
    }

    pub fn of_curve(&self, curve: usize) -> &[Passage] {
        &self.by_curve[equal_range(&self.by_curve, |own| own.curve, curve)]
    }
}

/// The place on some spans of an outline that is nearest to a point.
pub(super) fn nearest_among(outline: &Outline, spans: Range<usize>, point: Complex) -> (usize, Fraction) {
    let candidates = spans.map(|span| (span, outline.spans[span].nearest(point)));
    let best = candidates.min_by(|a, b| a.1.0.total_cmp(&b.1.0));
    best.map_or((0, Cell::SPAN.at(0.0)), |(span, (_, at))| (span, at))
}

/// The outline whose curves are the edges.
pub(super) fn outline_of(arrangement: Arrangement, drawn: &Outline) -> (Outline, Passages) {
    let mut spans = arrangement.spans();
    let vertices = Vertices::new(&spans);
    let strands = &arrangement.strands;
    // A strand's passages, each from the drawn span that it lies on.
    let passages_of = |index: usize| {
        let Span { bezier, range, .. } = &strands[index].span;
        strands[index].sources.iter().enumerate().map(move |(rank, &(source, way))| {
            let span = &drawn.spans[source];
            let parameter = |end: End| {
                let its_end = if way > 0.0 { end } else { end.other() };
                let is_there = (span.bezier.anchor(its_end) - bezier.anchor(end)).norm() <= drawn.noise;
                if is_there {
                    span.range[its_end as usize]
                } else {
                    span.nearest(bezier.anchor(end)).1.of(span.range)
                }
            };
            (span.curve, if rank == 0 { *range } else { End::BOTH.map(parameter) })
        })
    };
    let continues = |&a: &usize, &b: &usize| {
        vertices.at((a, End::Finish)) == [(a, End::Finish), (b, End::Start)]
            && strands[a].sources.len() == strands[b].sources.len()
            && passages_of(a).zip(passages_of(b)).all(|(a, b)| a.0 == b.0 && a.1[1] == b.1[0])
    };
    let mut curves = Vec::new();
    let mut all = Vec::new();
    for run in Vec::from_iter(0..strands.len()).chunk_by(continues) {
        let [first, last] = [run[0], run[run.len() - 1]];
        let edge = curves.len();
        let own = &drawn.curves[strands[first].span.curve];
        let range = [spans[first].range[0], spans[last].range[1]];
        let is_loop = range == own.range && vertices.at((first, End::Start)).len() == 2;
        curves.push(Curve {
            spans: first..last + 1,
            range,
            seam: own.seam.filter(|_| is_loop),
            direction: 0.0,
            ..*own
        });
        let passage = |(a, b): ((usize, [f64; 2]), (usize, [f64; 2]))| Passage {
            curve: a.0,
            range: [a.1[0], b.1[1]],
            edge,
        };
        all.extend(passages_of(first).zip(passages_of(last)).map(passage));
        spans[first..=last].iter_mut().for_each(|span| span.curve = edge);
    }
    let outline = Outline {
        components: chains(&mut curves, &spans, &vertices),
        span_tree: box_tree(spans.iter().map(Span::hull_bounds).enumerate()),
        repairs: [&drawn.repairs[..], &arrangement.repairs].concat(),
        curves,
        spans,
        vertices,
        ..*drawn
    };
    (outline, Passages::new(all))
}

/// The components of some edges. They end where more than two meet.
pub(super) fn chains(edges: &mut [Curve], spans: &[Span], vertices: &Vertices) -> Vec<Component> {
    let partner = |(edge, end): (usize, End)| {
        let own = (edges[edge].is_kept().then(|| edges[edge].end_span(end))?, end);
        let (span, end) = vertices.beyond(own).next().filter(|_| vertices.at(own).len() == 2)?;
        Some(Tip::new(spans[span].curve, end))
    };
    let partners = Vec::from_iter(End::of_each(0..edges.len()).map(partner));
    edges.iter_mut().for_each(|edge| edge.direction = 0.0);
    components(edges, &partners)
}
