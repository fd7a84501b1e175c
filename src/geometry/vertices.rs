//! The boundary as a graph: which ends of spans meet at each vertex.
//!
//! Healing gives all ends that meet one anchor, bit for bit, so a vertex is simply the ends with equal anchors.
//! It has one end at a tip, two along a curve or at a joint, and more at a junction.

use std::f64::consts::PI;

use super::span::Span;
use crate::spline::{Cell, End, Fraction};

/// One end of a span.
pub(crate) type SpanEnd = (usize, End);

pub(crate) struct Vertices {
    /// All ends, vertex by vertex.
    ends: Vec<SpanEnd>,
    /// For each end of each span, the part of `ends` that its vertex has.
    ranges: Vec<[[u32; 2]; 2]>,
}

impl Vertices {
    pub(super) fn new(spans: &[Span]) -> Self {
        let keyed = |(index, span): (usize, &Span)| {
            End::BOTH.map(|end| {
                // Adding zero makes −0 and +0 one number.
                let anchor = span.bezier.anchor(end);
                ([anchor.re, anchor.im].map(|x| (x + 0.0).to_bits()), (index, end))
            })
        };
        let mut sorted: Vec<([u64; 2], SpanEnd)> = spans.iter().enumerate().flat_map(keyed).collect();
        sorted.sort_unstable();
        let mut ranges = vec![[[0; 2]; 2]; spans.len()];
        let mut first = 0;
        for vertex in sorted.chunk_by_mut(|a, b| a.0 == b.0) {
            if vertex.len() > 2 {
                let radius = vertex
                    .iter()
                    .map(|(_, end)| 0.25 * spans[end.0].size(Cell::SPAN))
                    .fold(f64::INFINITY, f64::min);
                // Adding π makes the angles positive, and those sort as their bits do.
                vertex.sort_by_cached_key(|&(_, (span, end))| {
                    (bearing(&spans[span], end, radius) + PI).to_bits()
                });
            }
            let last = first + vertex.len() as u32;
            vertex.iter().for_each(|&(_, (span, end))| ranges[span][end as usize] = [first, last]);
            first = last;
        }
        Self { ends: sorted.into_iter().map(|(_, end)| end).collect(), ranges }
    }

    /// All ends at the vertex of this one, itself included. Two are in rising order, and more go round anticlockwise.
    pub fn at(&self, (span, end): SpanEnd) -> &[SpanEnd] {
        let [first, last] = self.ranges[span][end as usize];
        &self.ends[first as usize..last as usize]
    }

    /// The other ends at the vertex of this one.
    pub fn beyond(&self, own: SpanEnd) -> impl Iterator<Item = SpanEnd> + Clone {
        self.at(own).iter().copied().filter(move |&other| other != own)
    }

    /// The next end around the vertex: anticlockwise if the `sense` is 1, and clockwise if it is −1.
    pub fn turn(&self, own: SpanEnd, sense: f64) -> SpanEnd {
        let ends = self.at(own);
        let index = ends.iter().position(|&end| end == own).unwrap_or(0);
        ends[(index + if sense > 0.0 { 1 } else { ends.len() - 1 }) % ends.len()]
    }

    /// Whether no other end meets this one.
    pub fn is_tip(&self, own: SpanEnd) -> bool {
        self.at(own).len() == 1
    }
}

/// The angle at which a span crosses a circle about one of its ends. Unlike its tangent, that tells the sides of a cusp apart.
fn bearing(span: &Span, from: End, radius: f64) -> f64 {
    let offset = |distance: f64| span.bezier.point(Fraction { from, distance }).offset;
    let bisect = |[low, high]: [f64; 2], _| match 0.5 * (low + high) {
        middle if offset(middle).norm_sqr() < radius * radius => [middle, high],
        middle => [low, middle],
    };
    offset((0..if span.bezier.degree() > 1 { 70 } else { 0 }).fold([0.0, 1.0], bisect)[1]).arg()
}
