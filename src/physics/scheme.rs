//! How a model is to be discretised and solved.

use crate::base::{Result, ensure};
use crate::linear::Strategy;
use crate::problem::{Method, SolverKind};

/// The softest mode of a part has about one over its resistance as its cosine. Beyond this resistance only the finest factors
/// hold that mode. Others take ten times the iterations, and leave an error in the potentials that no residual shows.
const SLENDER: f64 = 3e3;

/// Where curves fill the plane, those factors take seconds at this size, and minutes at ten times it.
const MAX_SLENDER: usize = 16_000;

#[derive(Clone, Copy)]
pub(crate) struct Scheme {
    pub method: Method,
    pub solver: SolverKind,
    /// That of quadrature and far field.
    pub accuracy: f64,
    /// The caller may ask for the matrix, which must then be in the basis that the interface promises.
    pub is_exported: bool,
    /// The length over the width of the thinnest part or gap, as far as it is known.
    pub resistance: f64,
    /// Whether potentials are wanted, and not only energies.
    pub has_potentials: bool,
}

impl Scheme {
    pub fn new(method: Method, solver: SolverKind, accuracy: f64) -> Self {
        Self { method, solver, accuracy, is_exported: false, resistance: 1.0, has_potentials: false }
    }

    /// Whether the fast solver takes its finest factors for a system of this size.
    pub fn is_slender(self, size: usize) -> bool {
        self.has_potentials && self.resistance > SLENDER && size <= MAX_SLENDER
    }

    /// For a system of this size, which is solved fast from the `crossover` on, and whose mass terms exceed the kernel's by up to the `stiffness`.
    pub(super) fn strategy(
        self,
        [size, crossover]: [usize; 2],
        stiffness: f64,
        definite: bool,
    ) -> Result<Strategy> {
        ensure!(
            size > 0,
            Problem,
            "the space has no function that vanishes at the tips of the cracks: refine it"
        );
        // The solver measures errors in the form's own norm, of which stiff terms can be nearly all.
        let tolerance = 100.0 * self.accuracy / stiffness.sqrt();
        let is_fast = self.solver == SolverKind::Fast || self.solver == SolverKind::Auto && size >= crossover;
        Ok(match is_fast {
            true => Strategy::Fast { tolerance, is_finest: self.is_slender(size) },
            false => Strategy::Dense { definite, tolerance },
        })
    }
}
