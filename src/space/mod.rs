//! Meshes, the spline spaces on them, and their refinement.

mod basis;
mod first;
mod marking;
mod refine;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use basis::{Basis, Extraction};
pub use marking::Marking;
pub(crate) use refine::{Plan, TooDeep};

use crate::base::{Result, ensure};
use crate::geometry::{CurvePoint, Geometry};
use crate::spline::{Cell, End, Fraction, MAX_ORDER};

/// The kinds of [`Space`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SpaceKind {
    /// B-splines over the curve's own denominator, as smooth as the nodes' multiplicities allow.
    Nurbs,
    /// Polynomials in the parameter on each element.
    Discontinuous,
}

/// A mesh of the curves, and the functions on it in which a flux is sought. Clones share it.
#[derive(Clone)]
pub struct Space(Arc<Mesh>);

/// A node of a mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// Where it is. A joint counts under its lowest-numbered curve.
    pub point: CurvePoint,
    /// From 1, where the functions are smoothest, to the degree plus 1, where they jump.
    pub multiplicity: usize,
}

struct Mesh {
    geometry: Geometry,
    kind: SpaceKind,
    degrees: Vec<usize>,
    /// Curve by curve, by rising parameter.
    elements: Vec<Element>,
    /// The first element of each span, and one past the last of all.
    span_starts: Vec<usize>,
    /// Each node as an end of an element.
    nodes: Vec<(usize, End)>,
    /// The nodes at the ends of each element.
    element_nodes: Vec<[usize; 2]>,
    basis: Basis,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Element {
    pub span: usize,
    pub cell: Cell,
    /// The multiplicity of the knot at its start.
    pub multiplicity: u8,
    /// The number of bisections since the first mesh.
    pub generation: u16,
}

impl Space {
    /// The highest degree of a space.
    pub const MAX_DEGREE: usize = MAX_ORDER - 2;

    /// The space on the curves' own knots, bisected until no element is longer than a quarter of a closed
    /// component. Without a `degree` each curve takes its own, up to [`Self::MAX_DEGREE`]; another degree
    /// keeps the continuity at the knots where it can.
    pub fn new(geometry: &Geometry, kind: SpaceKind, degree: Option<usize>) -> Result<Self> {
        let (asked, limit) = (degree.unwrap_or(0), Self::MAX_DEGREE);
        ensure!(asked <= limit, Limit, "degree is {asked}, and the limit for a space is {limit}");
        geometry
            .context()
            .check_memory(4 * geometry.outline().spans.len() * refine::BYTES_PER_ELEMENT, "the mesh")?;
        let curves = geometry.outline().curves.iter();
        let degrees: Vec<usize> = curves.map(|curve| degree.unwrap_or(curve.degree.min(limit))).collect();
        let elements = first::elements(geometry.outline(), kind, &degrees);
        Ok(Self::from_elements(geometry, kind, degrees, elements))
    }

    fn from_elements(
        geometry: &Geometry,
        kind: SpaceKind,
        degrees: Vec<usize>,
        elements: Vec<Element>,
    ) -> Self {
        let outline = geometry.outline();
        let mut span_starts = vec![0; outline.spans.len() + 1];
        elements.iter().enumerate().for_each(|(index, element)| span_starts[element.span + 1] = index + 1);
        let mut mesh = Mesh {
            geometry: geometry.clone(),
            kind,
            degrees,
            span_starts,
            nodes: Vec::with_capacity(elements.len() + 1),
            element_nodes: vec![[usize::MAX; 2]; elements.len()],
            elements,
            basis: Basis::default(),
        };
        for element in 0..mesh.elements.len() {
            for end in End::BOTH {
                if mesh.element_nodes[element][end as usize] == usize::MAX {
                    for (element, end) in [(element, end)].into_iter().chain(mesh.neighbour(element, end)) {
                        mesh.element_nodes[element][end as usize] = mesh.nodes.len();
                    }
                    mesh.nodes.push((element, end));
                }
            }
        }
        mesh.basis = Basis::new(&mesh, 0);
        Self(Arc::new(mesh))
    }

    /// The geometry that it lives on.
    pub fn geometry(&self) -> &Geometry {
        &self.0.geometry
    }

    /// The number of basis functions.
    pub fn dimension(&self) -> usize {
        self.basis().len()
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.0.nodes.len()
    }

    /// The number of elements.
    pub fn element_count(&self) -> usize {
        self.0.elements.len()
    }

    /// The nodes, curve by curve and by rising parameter. A joint or seam appears once.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Node> {
        self.0.nodes.iter().enumerate().map(|(node, &(element, end))| {
            let Element { span, cell, .. } = self.0.elements[element];
            Node {
                point: self.geometry().curve_point(span, cell.end(end)),
                multiplicity: self.multiplicity(node),
            }
        })
    }

    /// The collocation point of each basis function: its parameter is the mean of the function's knots.
    pub fn collocation_points(&self) -> Vec<CurvePoint> {
        let point = |(element, end, depth): (usize, End, f64)| {
            let Element { span, cell, .. } = self.0.elements[element];
            self.geometry().curve_point(span, cell.inward(end, depth))
        };
        self.collocation_sites().into_iter().map(point).collect()
    }

    /// The basis functions that live at a curve's parameter, each with its value there.
    pub fn basis_at(&self, curve: usize, parameter: f64) -> Result<Vec<(usize, f64)>> {
        let (span, at) = self.geometry().outline().locate(curve, parameter)?;
        Ok(self.basis_values(self.element_at(span, at), at))
    }

    /// The degree on a curve.
    pub fn degree(&self, curve: usize) -> Result<usize> {
        self.geometry().outline().kept_curve(curve)?;
        Ok(self.0.degrees[curve])
    }

    pub(crate) fn kind(&self) -> SpaceKind {
        self.0.kind
    }

    pub(crate) fn elements(&self) -> &[Element] {
        &self.0.elements
    }

    pub(crate) fn basis(&self) -> &Basis {
        &self.0.basis
    }

    pub(crate) fn curve_of(&self, element: usize) -> usize {
        self.0.curve_of(element)
    }

    pub(crate) fn degree_on(&self, element: usize) -> usize {
        self.0.degrees[self.curve_of(element)]
    }

    pub(crate) fn elements_of(&self, curve: usize) -> Range<usize> {
        self.0.elements_of(curve)
    }

    /// The element at one end of a span.
    pub(crate) fn end_element(&self, span: usize, end: End) -> usize {
        self.0.end_element(span, end)
    }

    pub(crate) fn nodes_of(&self, element: usize) -> [usize; 2] {
        self.0.element_nodes[element]
    }

    /// The one or two elements at a node, each with its end there.
    pub(crate) fn node_patch(&self, node: usize) -> impl Iterator<Item = (usize, End)> + Clone + use<> {
        let (element, end) = self.0.nodes[node];
        [(element, end)].into_iter().chain(self.0.neighbour(element, end))
    }

    /// The element that holds the multiplicity of a node. Ends and joints have none: theirs is full.
    fn knot_holder(&self, node: usize) -> Option<usize> {
        let (first, _) = self.0.nodes[node];
        let mut patch =
            self.node_patch(node).filter(|&(element, _)| self.curve_of(element) == self.curve_of(first));
        patch.find(|&(_, end)| end == End::Start).map(|(element, _)| element)
    }

    fn multiplicity(&self, node: usize) -> usize {
        let full = self.degree_on(self.0.nodes[node].0) + 1;
        self.knot_holder(node).map_or(full, |element| self.0.elements[element].multiplicity.into())
    }

    pub(crate) fn element_at(&self, span: usize, at: Fraction) -> usize {
        let first = self.0.span_starts[span];
        let later = &self.0.elements[first + 1..self.0.span_starts[span + 1]];
        first + later.partition_point(|element| element.cell.depth(End::Start, at) >= 0.0)
    }

    pub(crate) fn same_as(&self, other: &Self) -> bool {
        let (a, b) = (&self.0, &other.0);
        Arc::ptr_eq(a, b)
            || a.geometry.same_as(&b.geometry)
                && (a.kind, &a.degrees, &a.elements) == (b.kind, &b.degrees, &b.elements)
    }
}

impl Mesh {
    fn curve_of(&self, element: usize) -> usize {
        self.geometry.outline().spans[self.elements[element].span].curve
    }

    fn elements_of(&self, curve: usize) -> Range<usize> {
        let spans = &self.geometry.outline().curves[curve].spans;
        self.span_starts[spans.start]..self.span_starts[spans.end]
    }

    fn end_element(&self, span: usize, end: End) -> usize {
        [self.span_starts[span], self.span_starts[span + 1] - 1][end as usize]
    }

    /// The element beyond one end of another, and its own end there.
    fn neighbour(&self, element: usize, end: End) -> Option<(usize, End)> {
        let Element { span, cell, .. } = self.elements[element];
        if !cell.touches(end) {
            return Some((if end == End::Start { element - 1 } else { element + 1 }, end.other()));
        }
        let (span, end) = self.geometry.outline().spans[span].neighbours[end as usize]?;
        Some((self.end_element(span, end), end))
    }
}
