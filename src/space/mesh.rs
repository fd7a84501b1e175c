//! A mesh: the curves cut into elements, as a graph.
//!
//! An element is a dyadic cell of one span. Elements meet in nodes, and a node has any number of them: one at a
//! tip, two along a curve, and more at a junction. The knots of the splines are the nodes, each repeated as often
//! as its multiplicity says.

use std::ops::Range;

use smallvec::SmallVec;

use super::corner::Corner;
use crate::base::Complex;
use crate::geometry::{Geometry, Span};
use crate::spline::{Cell, End, Fraction};

/// The kinds of [`Space`](crate::Space).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SpaceKind {
    /// B-splines over the curve's own denominator, as smooth as the nodes' multiplicities allow.
    Nurbs,
    /// Polynomials in the parameter on each element.
    Discontinuous,
}

/// One end of an element.
pub(crate) type ElementEnd = (usize, End);

/// Distances of knots from an end of an element, in lengths of the element.
pub(super) type Knots = SmallVec<[f64; 4]>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Element {
    pub span: usize,
    pub cell: Cell,
    /// The degree of the flux functions on it. In a NURBS space it is the same all along a curve.
    pub degree: u8,
    /// The multiplicity of the knot at its start.
    pub multiplicity: u8,
    /// The number of bisections since the first mesh.
    pub generation: u16,
    /// Only in a discontinuous space.
    pub corner: Option<Corner>,
}

pub(crate) struct Mesh {
    pub geometry: Geometry,
    pub kind: SpaceKind,
    /// Curve by curve, by rising parameter.
    pub elements: Vec<Element>,
    /// The first element of each span, and one past the last of all.
    span_starts: Vec<usize>,
    /// Each node as the first of its elements' ends.
    nodes: Vec<ElementEnd>,
    /// The nodes at the ends of each element.
    element_nodes: Vec<[usize; 2]>,
}

impl Mesh {
    pub(super) fn new(geometry: &Geometry, kind: SpaceKind, elements: Vec<Element>) -> Self {
        const UNNUMBERED: usize = usize::MAX;
        let mut span_starts = vec![0; geometry.outline().spans.len() + 1];
        elements.iter().enumerate().for_each(|(index, element)| span_starts[element.span + 1] = index + 1);
        let mut nodes = Vec::with_capacity(elements.len() + 1);
        let mut element_nodes = vec![[UNNUMBERED; 2]; elements.len()];
        let mesh = Self {
            geometry: geometry.clone(),
            kind,
            elements,
            span_starts,
            nodes: vec![],
            element_nodes: vec![],
        };
        for first in End::of_each(0..mesh.elements.len()) {
            if element_nodes[first.0][first.1 as usize] == UNNUMBERED {
                mesh.around(first)
                    .for_each(|(element, end)| element_nodes[element][end as usize] = nodes.len());
                nodes.push(first);
            }
        }
        Self { nodes, element_nodes, ..mesh }
    }

    pub fn span_of(&self, element: usize) -> &Span {
        &self.geometry.outline().spans[self.elements[element].span]
    }

    pub fn curve_of(&self, element: usize) -> usize {
        self.span_of(element).curve
    }

    pub fn degree_on(&self, element: usize) -> usize {
        self.elements[element].degree.into()
    }

    pub fn elements_of(&self, curve: usize) -> Range<usize> {
        let spans = &self.geometry.outline().curves[curve].spans;
        self.span_starts[spans.start]..self.span_starts[spans.end]
    }

    /// The element at one end of a span.
    pub fn end_element(&self, span: usize, end: End) -> usize {
        [self.span_starts[span], self.span_starts[span + 1] - 1][end as usize]
    }

    /// The element that holds a position of a span; the later one, at a node.
    pub fn element_at(&self, span: usize, at: Fraction) -> usize {
        let first = self.span_starts[span];
        let later = &self.elements[first + 1..self.span_starts[span + 1]];
        first + later.partition_point(|element| element.cell.depth(End::Start, at) >= 0.0)
    }

    /// Where the fluxes of an element are read for a position. That is the position itself, unless they are unbounded
    /// there. Then it is about as far inside as the first of the element's Gauss points.
    pub fn off_vertex(&self, element: usize, at: Fraction) -> Fraction {
        let Element { cell, degree, corner, .. } = self.elements[element];
        let stands_still = || self.span_of(element).bezier.polygon(at.from)[1].scaled == Complex::ZERO;
        match at.distance == 0.0 && corner.is_some_and(|corner| corner.end == at.from || stands_still()) {
            true => cell.inward(at.from, f64::from(degree + 2).powi(-2)),
            false => at,
        }
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn nodes_of(&self, element: usize) -> [usize; 2] {
        self.element_nodes[element]
    }

    /// The first of the ends that meet at a node.
    pub fn first_at(&self, node: usize) -> ElementEnd {
        self.nodes[node]
    }

    /// The ends of all elements at a node.
    pub fn patch(&self, node: usize) -> impl Iterator<Item = ElementEnd> + Clone {
        self.around(self.nodes[node])
    }

    /// An end, and then all that meet it.
    fn around(&self, own: ElementEnd) -> impl Iterator<Item = ElementEnd> + Clone {
        [own].into_iter().chain(self.beyond(own))
    }

    /// The other ends that meet an end of an element.
    pub fn beyond(&self, (element, end): ElementEnd) -> impl Iterator<Item = ElementEnd> + Clone {
        let Element { span, cell, .. } = self.elements[element];
        let next = || if end == End::Start { element - 1 } else { element + 1 };
        let within_span = (!cell.touches(end)).then(|| (next(), end.other()));
        let at_vertex = cell.touches(end).then(|| self.geometry.outline().vertices.beyond((span, end)));
        let at_vertex = at_vertex.into_iter().flatten().map(|(span, end)| (self.end_element(span, end), end));
        within_span.into_iter().chain(at_vertex)
    }

    /// The element that holds the multiplicity of a node. Ends and joints have none: theirs is full.
    pub(super) fn knot_holder(&self, node: usize) -> Option<usize> {
        let curve = self.curve_of(self.nodes[node].0);
        let starts_here = |&(element, end): &ElementEnd| end == End::Start && self.curve_of(element) == curve;
        self.patch(node).find(starts_here).map(|(element, _)| element)
    }

    /// From 1, where the functions are smoothest, to the degree plus 1, where they jump.
    pub(super) fn multiplicity(&self, node: usize) -> usize {
        let full = self.degree_on(self.nodes[node].0) + 1;
        self.knot_holder(node).map_or(full, |element| self.elements[element].multiplicity.into())
    }

    /// Whether the functions on an element are divided by the curve's denominator.
    pub fn is_rational(&self, element: usize) -> bool {
        let curve = &self.geometry.outline().curves[self.curve_of(element)];
        self.kind == SpaceKind::Nurbs && self.degree_on(element) >= curve.degree
    }

    /// Whether the functions of a curve continue across its seam.
    pub fn is_periodic(&self, curve: usize) -> bool {
        let first = self.elements[self.elements_of(curve).start];
        first.multiplicity <= first.degree
    }

    pub(super) fn parameter_length(&self, element: usize) -> f64 {
        let [start, finish] = self.span_of(element).range;
        self.elements[element].cell.width() * (finish - start)
    }

    /// The first `count` knots from each end of an element outward.
    pub(super) fn knots_around(&self, element: usize, count: usize) -> [Knots; 2] {
        let mut sides = [Knots::from_elem(0.0, count), Knots::from_elem(0.0, count)];
        if self.kind == SpaceKind::Discontinuous {
            return sides;
        }
        let all = self.elements_of(self.curve_of(element));
        let periodic = self.is_periodic(self.curve_of(element));
        let unit = 1.0 / self.parameter_length(element);
        for (end, knots) in End::BOTH.into_iter().zip(&mut sides) {
            // The walk is at the outer end of `current`, whose knot it has written `repeats` times.
            let mut current = element;
            let mut repeats = 0;
            let mut distance = 0.0;
            for knot in knots.iter_mut() {
                let next = match end {
                    End::Start if current == all.start => periodic.then_some(all.end - 1),
                    End::Finish if current == all.end - 1 => periodic.then_some(all.start),
                    End::Start => Some(current - 1),
                    End::Finish => Some(current + 1),
                };
                *knot = distance;
                repeats += 1;
                if let Some(next) = next
                    && repeats == self.elements[if end == End::Start { current } else { next }].multiplicity
                {
                    distance += self.parameter_length(next) * unit;
                    current = next;
                    repeats = 0;
                }
            }
        }
        sides
    }
}
