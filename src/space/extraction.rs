//! The basis functions on one element, as polynomials.

use super::basis::Basis;
use super::mesh::{Knots, Mesh};
use crate::spline::{MAX_ORDER, Polynomial, bezier_extraction};

/// The basis functions on one element after another. Neighbours often have the same.
#[derive(Default)]
pub(crate) struct Extraction {
    /// The knots on each side that the B-splines are for, if they are B-splines.
    knots: Option<[Knots; 2]>,
    functions: [Polynomial; MAX_ORDER],
}

impl Extraction {
    /// The Bernstein form on an element of each B-spline that lives there.
    pub fn splines(&mut self, basis: &Basis, mesh: &Mesh, element: usize) -> &[Polynomial] {
        let degree = basis.degree(mesh, element);
        let knots = mesh.knots_around(element, degree);
        if self.knots.as_ref() != Some(&knots) {
            bezier_extraction(&knots[0], &knots[1], &mut self.functions);
            self.knots = Some(knots);
        }
        &self.functions[..=degree]
    }

    /// A basis for the polynomials of a degree that is well conditioned at any degree, as Legendre series:
    /// those polynomials themselves or, if it must join `continuous`ly, two hats with bubbles between them.
    pub fn hierarchical(&mut self, degree: usize, continuous: bool) -> &[Polynomial] {
        self.knots = None;
        for (index, series) in self.functions[..=degree].iter_mut().enumerate() {
            *series = [0.0; MAX_ORDER];
            match index {
                _ if !continuous => series[index] = 1.0,
                0 => series[..2].copy_from_slice(&[0.5, -0.5]),
                last if last == degree => series[..2].fill(0.5),
                _ => (series[index - 1], series[index + 1]) = (0.5, -0.5),
            }
        }
        &self.functions[..=degree]
    }
}
