//! The boundary as a graph: which ends of spans meet at each vertex.
//!
//! Healing gives all ends that meet one anchor, bit for bit, so a vertex is simply the ends with equal anchors.
//! It has one end at a tip, two along a curve or at a joint, and more at a junction.

use super::span::Span;
use crate::spline::End;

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
        for vertex in sorted.chunk_by(|a, b| a.0 == b.0) {
            let last = first + vertex.len() as u32;
            vertex.iter().for_each(|&(_, (span, end))| ranges[span][end as usize] = [first, last]);
            first = last;
        }
        Self { ends: sorted.into_iter().map(|(_, end)| end).collect(), ranges }
    }

    /// All ends at the vertex of this one, itself included, in rising order.
    pub fn at(&self, (span, end): SpanEnd) -> &[SpanEnd] {
        let [first, last] = self.ranges[span][end as usize];
        &self.ends[first as usize..last as usize]
    }

    /// The other ends at the vertex of this one.
    pub fn beyond(&self, own: SpanEnd) -> impl Iterator<Item = SpanEnd> + Clone {
        self.at(own).iter().copied().filter(move |&other| other != own)
    }

    /// Whether no other end meets this one.
    pub fn is_tip(&self, own: SpanEnd) -> bool {
        self.at(own).len() == 1
    }
}
