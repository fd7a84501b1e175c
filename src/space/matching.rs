//! The same mesh on two edges, as the sides of a period need.

use super::corner::Corner;
use super::mesh::Element;
use super::spline_space::Space;
use crate::spline::End;

impl Space {
    /// The coarsest refinement in which each pair of edges has the same elements. They have equal spans, and come with
    /// whether they run against each other.
    pub(crate) fn matched(&self, pairs: impl Iterator<Item = ([usize; 2], bool)>) -> Self {
        let mesh = self.mesh();
        let curves = &self.geometry().outline().curves;
        let mut edges =
            Vec::from_iter((0..curves.len()).map(|edge| mesh.elements[mesh.elements_of(edge)].to_vec()));
        for ([own, other], is_reversed) in pairs {
            let carry =
                |elements: &[Element], to: usize| carried(elements, curves[to].spans.start, is_reversed);
            edges[own] = merged([&edges[own], &carry(&edges[other], own)]);
            edges[other] = carry(&edges[own], other);
        }
        Self::from_elements(self.geometry(), mesh.kind, edges.concat())
    }
}

/// The elements of one edge on another, whose spans begin at `first`.
fn carried(elements: &[Element], first: usize, is_reversed: bool) -> Vec<Element> {
    let [start, finish] = [elements[0].span, elements[elements.len() - 1].span];
    if !is_reversed {
        return elements.iter().map(|own| Element { span: first + own.span - start, ..*own }).collect();
    }
    let mirrored = |(index, own): (usize, &Element)| Element {
        span: first + finish - own.span,
        cell: own.cell.mirrored(),
        corner: own.corner.map(|corner| Corner { end: corner.end.other(), ..corner }),
        multiplicity: elements
            .get(index + 1)
            .map_or(own.degree + 1, |next| next.multiplicity + own.degree - next.degree),
        ..*own
    };
    elements.iter().enumerate().rev().map(mirrored).collect()
}

/// The finer cells of two meshes of one edge, with the higher degree and the rougher knots.
fn merged(mut meshes: [&[Element]; 2]) -> Vec<Element> {
    let mut elements = Vec::new();
    while let [[a, ..], [b, ..]] = meshes {
        let finer = if a.cell.contains(b.cell) { b } else { a };
        let shares = |own: &Element, end: End| own.cell.depth(end, finer.cell.end(end)) == 0.0;
        let degree = a.degree.max(b.degree);
        let multiplicity =
            |own: &Element| if shares(own, End::Start) { own.multiplicity + degree - own.degree } else { 1 };
        let corner = [a.corner, b.corner]
            .into_iter()
            .flatten()
            .filter(|corner| finer.cell.touches(corner.end))
            .max_by_key(|corner| corner.power);
        elements.push(Element {
            degree,
            multiplicity: multiplicity(a).max(multiplicity(b)),
            corner,
            ..*finer
        });
        meshes = meshes.map(|mesh| &mesh[shares(&mesh[0], End::Finish).into()..]);
    }
    elements
}
