//! The conditions that a curve can have.

use super::datum::Datum;
use crate::base::{Result, ensure};

/// A boundary condition. Normals point out of the domain, or to the right of an open curve. In a diffusion problem the
/// flux (k ∇u − p)·n takes the place of ∂u/∂n, and an edge with material on both sides counts as an open curve.
#[derive(Clone)]
#[non_exhaustive]
pub enum Condition {
    /// u is the datum.
    Dirichlet(Datum),
    /// ∂u/∂n is the datum.
    Neumann(Datum),
    /// ∂u/∂n + αu is the datum, with α ≥ 0. On an open curve it holds on each face, with the normal out of the domain
    /// there; but with α = 0 it is Neumann's condition.
    Robin(f64, Datum),
    /// The curves share one unknown constant potential, and have this total flux.
    Floating(f64),
}

impl Condition {
    pub(super) fn check(&self) -> Result<()> {
        match self {
            Condition::Dirichlet(datum) | Condition::Neumann(datum) => datum.check()?,
            Condition::Floating(flux) => {
                ensure!(flux.is_finite(), Argument, "the flux is {flux}, and must be finite");
            }
            Condition::Robin(alpha, datum) => {
                ensure!(
                    (0.0..f64::INFINITY).contains(alpha),
                    Argument,
                    "alpha is {alpha}, and must be finite and not negative"
                );
                datum.check()?;
            }
        }
        Ok(())
    }
}
