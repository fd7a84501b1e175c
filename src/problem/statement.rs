//! A problem as the caller states it: an equation, and a condition on each curve.

use super::datum::Datum;
use crate::base::{Result, ensure, fail};
use crate::geometry::Geometry;

/// Which side of the closed components is the domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// What they enclose, by the even-odd rule.
    Interior,
    /// The rest of the plane, where the solution is bounded.
    Exterior,
}

/// A boundary condition of Laplace's equation. Normals point out of the domain, or to the right of an
/// open curve.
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

/// An equation on a geometry. What is made from it takes a snapshot.
#[derive(Clone)]
pub struct Problem {
    geometry: Geometry,
    pub(super) equation: Equation,
}

#[derive(Clone)]
pub(super) enum Equation {
    SingleLayer { f: Option<Datum>, g: Option<Datum> },
    Laplace { side: Side, conditions: Vec<Condition>, assignment: Assignment },
}

/// Which of some conditions each curve has.
#[derive(Clone)]
pub(crate) struct Assignment {
    pub by_curve: Vec<Option<usize>>,
    /// The condition of all curves that were not named for another.
    pub blanket: Option<usize>,
}

impl Problem {
    /// The integral equation Vφ = f + (K + σ)g. A `g` needs closed curves.
    pub fn single_layer(geometry: &Geometry, f: Option<Datum>, g: Option<Datum>) -> Result<Self> {
        ensure!(f.is_some() || g.is_some(), Argument, "one of f and g must be given");
        f.iter().chain(&g).try_for_each(Datum::check)?;
        let outline = geometry.outline();
        if let Some(open) =
            outline.components.iter().position(|component| !component.closed).filter(|_| g.is_some())
        {
            fail!(Problem, "a g needs closed curves, but {}", outline.describe_opening(open));
        }
        Ok(Self { geometry: geometry.clone(), equation: Equation::SingleLayer { f, g } })
    }

    /// Laplace's equation on one side of the curves, with no conditions yet.
    pub fn laplace(geometry: &Geometry, side: Side) -> Self {
        let assignment = Assignment { by_curve: vec![None; geometry.curve_count()], blanket: None };
        let equation = Equation::Laplace { side, conditions: Vec::new(), assignment };
        Self { geometry: geometry.clone(), equation }
    }

    /// Sets a condition on some curves, or on all, in place of any that they had.
    pub fn set(&mut self, curves: Option<&[usize]>, condition: Condition) -> Result<()> {
        let Equation::Laplace { conditions, assignment, .. } = &mut self.equation else {
            fail!(Argument, "a single-layer problem takes no boundary conditions");
        };
        curves
            .unwrap_or_default()
            .iter()
            .try_for_each(|&curve| self.geometry.outline().curve(curve).map(drop))?;
        match &condition {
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
        let index = Some(conditions.len());
        match curves {
            Some(curves) => curves.iter().for_each(|&curve| assignment.by_curve[curve] = index),
            None => {
                *assignment =
                    Assignment { by_curve: vec![index; self.geometry.curve_count()], blanket: index }
            }
        }
        conditions.push(condition);
        Ok(())
    }

    /// The geometry that it is posed on.
    pub fn geometry(&self) -> &Geometry {
        &self.geometry
    }
}
