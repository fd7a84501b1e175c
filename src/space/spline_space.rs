//! The space in which a flux is sought, as the caller sees it.
//!
//! Its functions are w_i B_i / W, for the B-splines B_i on the mesh and the curve's own denominator W = Σ w_i B_i.
//! Inside the library they go without the weights w_i, which are put back where coefficients are shown.

use std::any::Any;
use std::sync::{Arc, Mutex};

use smallvec::SmallVec;

use super::basis::Basis;
use super::extraction::Extraction;
use super::first;
use super::mesh::{Element, Mesh, SpaceKind};
use crate::base::{Result, ensure};
use crate::geometry::{CurvePoint, Geometry};
use crate::spline::{End, Fraction, MAX_ORDER, Polynomial};

/// What a space takes for each element, while the next is built from it: twice its own arrays, and the marks.
pub(super) const BYTES_PER_ELEMENT: usize = 200;

/// What assembly leaves for the next assembly, on a space or on any that marking makes of it.
pub(crate) type Heirloom = Arc<Mutex<Option<Arc<dyn Any + Send + Sync>>>>;

/// A mesh of the curves, and the functions on it in which a flux is sought. Clones share it.
#[derive(Clone)]
pub struct Space(Arc<(Mesh, Basis)>, Option<Heirloom>);

/// A node of a mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// Where it is. A joint counts under its lowest-numbered curve.
    pub point: CurvePoint,
    /// From 1, where the functions are smoothest, to the degree plus 1, where they jump.
    pub multiplicity: usize,
}

impl Space {
    /// The highest degree of a space.
    pub const MAX_DEGREE: usize = MAX_ORDER - 2;

    /// The space on the curves' own knots, bisected until no element is longer than a quarter of a closed
    /// component. Without a `degree` each curve takes its own, up to [`Self::MAX_DEGREE`]; another degree
    /// keeps the continuity at the knots where it can.
    pub fn new(geometry: &Geometry, kind: SpaceKind, degree: Option<usize>) -> Result<Self> {
        let limit = Self::MAX_DEGREE;
        let asked = degree.unwrap_or(0);
        ensure!(asked <= limit, Limit, "degree is {asked}, and the limit for a space is {limit}");
        let outline = geometry.outline();
        geometry.context().check_memory(4 * outline.spans.len() * BYTES_PER_ELEMENT, "the mesh")?;
        let degree_of = |curve: usize| degree.unwrap_or(outline.curves[curve].degree.min(limit));
        Ok(Self::from_elements(geometry, kind, first::elements(outline, kind, degree_of)))
    }

    pub(super) fn from_elements(geometry: &Geometry, kind: SpaceKind, elements: Vec<Element>) -> Self {
        let mesh = Mesh::new(geometry, kind, elements);
        let basis = Basis::fluxes(&mesh);
        Self(Arc::new((mesh, basis)), None)
    }

    /// The same space, as the heir of another.
    pub(super) fn succeeding(self, parent: &Self) -> Self {
        Self(self.0, Some(parent.1.clone().unwrap_or_default()))
    }

    /// Only a space that marking has made is likely to be refined again, so no other has one.
    pub(crate) fn heirloom(&self) -> Option<&Heirloom> {
        self.1.as_ref()
    }

    /// The geometry that it lives on.
    pub fn geometry(&self) -> &Geometry {
        &self.mesh().geometry
    }

    /// The number of basis functions.
    pub fn dimension(&self) -> usize {
        self.basis().len()
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.mesh().node_count()
    }

    /// The number of elements.
    pub fn element_count(&self) -> usize {
        self.mesh().elements.len()
    }

    /// The nodes, curve by curve and by rising parameter. A joint or seam appears once.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Node> {
        let mesh = self.mesh();
        (0..mesh.node_count()).map(|node| {
            let (element, end) = mesh.first_at(node);
            Node { point: self.point((element, end, 0.0)), multiplicity: mesh.multiplicity(node) }
        })
    }

    /// The collocation point of each basis function: its parameter is the mean of the function's knots.
    pub fn collocation_points(&self) -> Vec<CurvePoint> {
        self.collocation_sites().into_iter().map(|site| self.point(site)).collect()
    }

    /// The basis functions that live at a curve's parameter, each with its value there.
    ///
    /// Beside a corner, the space of an automatic solution may have functions that are unbounded. At the corner itself
    /// they give their values at a point a little way off, as the solution's flux does.
    pub fn basis_at(&self, curve: usize, parameter: f64) -> Result<Vec<(usize, f64)>> {
        let ((span, at), _) = self.geometry().locate(curve, parameter)?;
        Ok(self.basis_values(self.mesh().element_at(span, at), at))
    }

    /// The degree on a curve.
    pub fn degree(&self, curve: usize) -> Result<usize> {
        self.geometry().drawn().kept_curve(curve)?;
        let edges = self.geometry().passages().of_curve(curve).iter();
        Ok(edges
            .flat_map(|passage| self.mesh().elements_of(passage.edge))
            .map(|element| self.mesh().degree_on(element))
            .fold(0, usize::max))
    }

    pub(crate) fn mesh(&self) -> &Mesh {
        &self.0.0
    }

    pub(crate) fn basis(&self) -> &Basis {
        &self.0.1
    }

    pub(crate) fn same_as(&self, other: &Self) -> bool {
        let [a, b] = [self.mesh(), other.mesh()];
        std::ptr::eq(a, b) || a.geometry.same_as(&b.geometry) && a.kind == b.kind && a.elements == b.elements
    }

    /// Fails unless there is memory to work on a copy of the mesh.
    pub(crate) fn check_room(&self) -> Result<()> {
        self.geometry()
            .context()
            .check_memory(self.element_count() * BYTES_PER_ELEMENT, "working on the mesh")
    }

    /// The point of an element at a depth from one of its ends, in widths of the element.
    fn point(&self, (element, end, depth): (usize, End, f64)) -> CurvePoint {
        let Element { span, cell, .. } = self.mesh().elements[element];
        self.geometry().curve_point(span, cell.inward(end, depth))
    }

    /// The 2p + 2 knots of the B-splines on an element, which is [0, 1].
    fn local_knots(&self, element: usize) -> SmallVec<[f64; 2 * MAX_ORDER]> {
        let [before, after] = self.mesh().knots_around(element, self.mesh().degree_on(element) + 1);
        before
            .iter()
            .rev()
            .map(|distance| -distance)
            .chain(after.iter().map(|distance| 1.0 + distance))
            .collect()
    }

    /// For each basis function, the mean of its knots: an element, and a depth from one of its ends.
    pub(crate) fn collocation_sites(&self) -> Vec<(usize, End, f64)> {
        let mut sites = vec![(0, End::Start, f64::NEG_INFINITY); self.dimension()];
        for element in 0..self.element_count() {
            let knots = self.local_knots(element);
            let windows = knots.windows(self.mesh().degree_on(element) + 2);
            for (function, own) in self.basis().functions(self.mesh(), element).zip(windows) {
                let mean = own.iter().sum::<f64>() / own.len() as f64;
                let (end, depth) = if mean <= 0.5 { (End::Start, mean) } else { (End::Finish, 1.0 - mean) };
                // Only the element that holds the mean has a depth that is not negative.
                if depth > sites[function].2 {
                    sites[function] = (element, end, depth);
                }
            }
        }
        // A site that is a node up to rounding is that node.
        sites.iter_mut().filter(|site| site.2 < 1e-14).for_each(|site| site.2 = 0.0);
        // On a corner element the knots are in its own coordinate.
        for (element, end, depth) in &mut sites {
            if let Element { cell, corner: Some(corner), .. } = self.mesh().elements[*element] {
                *depth = corner.depth(cell, if *end == corner.end { *depth } else { 1.0 - *depth });
                *end = corner.end;
            }
        }
        sites
    }

    /// The coefficients w_i of the curve's denominator in the B-splines: each is its blossom at the
    /// function's inner knots, taken on the longest element where the function lives.
    pub(crate) fn weights(&self) -> Vec<f64> {
        let mut weights = vec![1.0; self.dimension()];
        let mut longest = vec![0.0; self.dimension()];
        for element in (0..self.element_count()).filter(|&element| self.mesh().is_rational(element)) {
            for (local, function) in self.basis().functions(self.mesh(), element).enumerate() {
                if self.mesh().parameter_length(element) > longest[function] {
                    longest[function] = self.mesh().parameter_length(element);
                    weights[function] = self.weight(element, local);
                }
            }
        }
        weights
    }

    /// The weight of one of the functions that live on an element.
    fn weight(&self, element: usize, local: usize) -> f64 {
        let cell = self.mesh().elements[element].cell;
        let degree = self.mesh().degree_on(element);
        // The blossom of s^k is the mean of the products of k of the arguments.
        let mut means = [0.0; MAX_ORDER];
        means[0] = 1.0;
        for (index, knot) in self.local_knots(element)[local + 1..=local + degree].iter().enumerate() {
            for k in (1..=index + 1).rev() {
                means[k] += (means[k - 1] * (knot - 0.5) - means[k]) * k as f64 / (index + 1) as f64;
            }
        }
        let taylor = self.mesh().span_of(element).bezier.denominator(cell.at(0.0), cell.width());
        taylor.zip(means).map(|(coefficient, mean)| coefficient * mean).sum()
    }

    /// The functions w_i B_i / W that live on an element, each with its value at a position.
    fn basis_values(&self, element: usize, at: Fraction) -> Vec<(usize, f64)> {
        let own = &self.mesh().elements[element];
        let (s, factor) = own.corner.map_or((own.cell.depth(End::Start, at), 1.0), |corner| {
            let at = self.mesh().off_vertex(element, at);
            let span = self.mesh().span_of(element);
            let speed = span.bezier.velocity(at).norm() * own.cell.width();
            let (s, slope) = corner.coordinate(own.cell, own.cell.depth(corner.end, at));
            (if corner.end == End::Start { s } else { 1.0 - s }, slope * span.size(own.cell) / speed)
        });
        let mut extraction = Extraction::default();
        let splines = extraction.splines(self.basis(), self.mesh(), element);
        let weighted = |(local, spline): (usize, &Polynomial)| {
            let mut row = *spline;
            for length in (1..splines.len()).rev() {
                (0..length).for_each(|k| row[k] = (1.0 - s) * row[k] + s * row[k + 1]);
            }
            row[0] * if self.mesh().is_rational(element) { self.weight(element, local) } else { 1.0 }
        };
        let values: Vec<f64> = splines.iter().enumerate().map(weighted).collect();
        let denominator: f64 = values.iter().sum();
        self.basis()
            .functions(self.mesh(), element)
            .zip(values.iter().map(|value| factor * value / denominator))
            .collect()
    }
}
