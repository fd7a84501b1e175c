//! Which B-splines live on each element.
//!
//! An element of degree p has p + 1 of them. Across a knot of multiplicity m, p + 1 − m go on into the next element,
//! and m are new. Traces are one degree higher on the same knots, so at least one of theirs goes on.

use std::ops::Range;

use super::mesh::Mesh;

/// The numbering of the B-splines on a mesh, curve by curve. Each curve has its own functions at its ends.
pub(crate) struct Basis {
    /// How much their degree exceeds the mesh's: 0 for fluxes, 1 for the continuous traces.
    elevation: usize,
    /// The first function of each curve, and one past the last of all.
    curve_starts: Vec<usize>,
    /// The first function on each element, counted within its curve.
    firsts: Vec<usize>,
}

impl Basis {
    pub fn fluxes(mesh: &Mesh) -> Self {
        Self::new(mesh, 0)
    }

    pub fn traces(mesh: &Mesh) -> Self {
        Self::new(mesh, 1)
    }

    fn new(mesh: &Mesh, elevation: usize) -> Self {
        let mut basis =
            Self { elevation, curve_starts: vec![0], firsts: Vec::with_capacity(mesh.elements.len()) };
        for curve in 0..mesh.geometry.outline().curves.len() {
            let elements = &mesh.elements[mesh.elements_of(curve)];
            let mut count = 0;
            // The last element is followed by the first, across the seam.
            for (element, next) in elements.iter().zip(elements.iter().cycle().skip(1)) {
                basis.firsts.push(count);
                count += usize::from(element.degree + next.multiplicity - next.degree);
            }
            let is_clamped = !elements.is_empty() && !mesh.is_periodic(curve);
            basis.curve_starts.push(basis.len() + count + if is_clamped { elevation } else { 0 });
        }
        basis
    }

    pub fn len(&self) -> usize {
        self.curve_starts.last().copied().unwrap_or(0)
    }

    pub fn of_curve(&self, curve: usize) -> Range<usize> {
        self.curve_starts[curve]..self.curve_starts[curve + 1]
    }

    pub fn degree(&self, mesh: &Mesh, element: usize) -> usize {
        mesh.degree_on(element) + self.elevation
    }

    /// The functions that live on an element. Those of a periodic curve wrap around its seam.
    #[inline]
    pub fn functions(&self, mesh: &Mesh, element: usize) -> impl ExactSizeIterator<Item = usize> + use<> {
        let all = self.of_curve(mesh.curve_of(element));
        let first = self.firsts[element];
        let wrapped =
            move |index: usize| if index < all.len() { index } else { index % all.len() } + all.start;
        (first..first + self.degree(mesh, element) + 1).map(wrapped)
    }
}
