//! Which unknown belongs to which basis function.
//!
//! The flux is unknown on every curve but cracks, and the trace on Neumann and Robin curves. Fluxes come first.

use smallvec::SmallVec;

use crate::kernel::laplace::{FLUX, TRACE};
use crate::matrix::NO_UNKNOWN;
use crate::problem::Domain;
use crate::space::{Basis, Space};
use crate::spline::End;

pub(crate) struct Numbering {
    pub count: usize,
    pub flux_count: usize,
    /// The unknown of each curve's first flux function.
    flux_starts: Vec<usize>,
    /// The trace basis, and the unknown of each of its functions.
    pub(super) traces: Option<(Basis, Vec<usize>)>,
}

impl Numbering {
    pub fn new(domain: &Domain, space: &Space) -> Self {
        let mut count = 0;
        let mut flux_starts = vec![NO_UNKNOWN; domain.roles.len()];
        for curve in domain.curves().filter(|&curve| domain.has_flux(curve)) {
            flux_starts[curve] = count;
            count += space.basis().of_curve(curve).len();
        }
        let flux_count = count;
        let traces = domain.has_traces().then(|| number_traces(domain, space, &mut count));
        Self { count, flux_count, flux_starts, traces }
    }

    /// The unknowns of one family's functions on an element.
    pub fn of_element(&self, space: &Space, element: usize, family: usize) -> SmallVec<[usize; 8]> {
        let mesh = space.mesh();
        let curve = mesh.curve_of(element);
        let mut numbers = SmallVec::new();
        match (family, &self.traces) {
            (TRACE, Some((basis, all))) => {
                basis.functions(mesh, element).for_each(|function| numbers.push(all[function]))
            }
            (FLUX, _) if self.flux_starts[curve] != NO_UNKNOWN => {
                let skipped = space.basis().of_curve(curve).start - self.flux_starts[curve];
                space.basis().functions(mesh, element).for_each(|function| numbers.push(function - skipped));
            }
            _ => {}
        }
        numbers
    }
}

/// The curves at a vertex share one function there. It is no unknown at a tip, or if any of them has a known trace.
fn number_traces(domain: &Domain, space: &Space, count: &mut usize) -> (Basis, Vec<usize>) {
    let outline = domain.outline();
    let basis = Basis::traces(space.mesh());
    let at_end =
        |curve: usize, end: End| [basis.of_curve(curve).start, basis.of_curve(curve).end - 1][end as usize];
    let mut numbers = vec![NO_UNKNOWN; basis.len()];
    for curve in domain.curves().filter(|&curve| domain.roles[curve].is_natural()) {
        for function in basis.of_curve(curve) {
            let end = End::BOTH
                .into_iter()
                .find(|&end| function == at_end(curve, end) && !space.mesh().is_periodic(curve));
            let shared =
                end.map_or(&[][..], |end| outline.vertices.at((outline.curves[curve].end_span(end), end)));
            let is_known =
                shared.len() == 1 || shared.iter().any(|&(span, _)| !domain.span_role(span).is_natural());
            if numbers[function] == NO_UNKNOWN && !is_known {
                numbers[function] = *count;
                shared
                    .iter()
                    .for_each(|&(span, end)| numbers[at_end(outline.spans[span].curve, end)] = *count);
                *count += 1;
            }
        }
    }
    (basis, numbers)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::{Constant, Role};
    use crate::{Geometry, SpaceKind};

    #[test]
    fn the_arms_of_a_junction_share_one_trace_unless_one_of_them_fixes_it() {
        let geometry = Geometry::star(3);
        let space = Space::new(&geometry, SpaceKind::Discontinuous, Some(1)).unwrap();
        let mut domain = Domain::single_layer(&geometry, Constant::Absent);
        domain.roles.fill(Role::Natural(0.0));
        let numbers = |domain: &Domain| {
            [0, 1, 2].map(|arm| Numbering::new(domain, &space).of_element(&space, arm, TRACE).to_vec())
        };
        assert_eq!(numbers(&domain), [[0, 1, NO_UNKNOWN], [0, 2, NO_UNKNOWN], [0, 3, NO_UNKNOWN]]);
        domain.roles[2] = Role::Dirichlet;
        assert_eq!(numbers(&domain)[..2], [[NO_UNKNOWN, 2, NO_UNKNOWN], [NO_UNKNOWN, 3, NO_UNKNOWN]]);
    }
}
