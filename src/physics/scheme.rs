//! How a model is to be discretised and solved.

use crate::base::{Result, ensure};
use crate::linear::Strategy;
use crate::problem::{Method, SolverKind};

#[derive(Clone, Copy)]
pub(crate) struct Scheme {
    pub method: Method,
    pub solver: SolverKind,
    /// That of quadrature and far field.
    pub accuracy: f64,
    /// The caller may ask for the matrix, which must then be in the basis that the interface promises.
    pub is_exported: bool,
}

impl Scheme {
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
        Ok(if is_fast { Strategy::Fast { tolerance } } else { Strategy::Dense { definite, tolerance } })
    }
}
