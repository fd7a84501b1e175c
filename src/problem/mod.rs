//! Equations and their conditions, and the systems and solutions that they give on a space.

mod boundary;
mod coarse_layer;
mod data;
mod discretisation;
mod integrals;
mod jumps;
mod load;
mod matrices;
mod options;
mod posed;
mod potential;
mod resolve;
mod setting;
mod solution;
mod system;

pub use boundary::{BoundaryValue, Face};
pub use data::{Datum, Points};
pub(crate) use discretisation::{Discretisation, Numbering};
pub use matrices::BoundaryOperator;
pub(crate) use options::check_theta;
pub use options::{Estimator, Method, Options, Progress, SolverKind, Step};
pub(crate) use posed::{Case, Posed};
pub(crate) use resolve::Resolved;
pub(crate) use setting::{Constant, Role, Setting};
pub use solution::Solution;
pub(crate) use solution::{FieldKind, Layers};
pub(crate) use system::Operator;
pub use system::System;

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
    /// ∂u/∂n + αu is the datum, with α ≥ 0, on closed components.
    Robin(f64, Datum),
    /// The curves share one unknown constant potential, and have this total flux.
    Floating(f64),
}

/// An equation on a geometry. What is made from it takes a snapshot.
#[derive(Clone)]
pub struct Problem {
    geometry: Geometry,
    equation: Equation,
}

#[derive(Clone)]
enum Equation {
    SingleLayer {
        f: Option<Datum>,
        g: Option<Datum>,
    },
    /// `assigned` has for each curve the index of its condition.
    Laplace {
        side: Side,
        conditions: Vec<Condition>,
        assigned: Vec<Option<usize>>,
    },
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
            fail!(Problem, "a g needs closed curves, but {}", setting::describe_opening(outline, open));
        }
        Ok(Self { geometry: geometry.clone(), equation: Equation::SingleLayer { f, g } })
    }

    /// Laplace's equation on one side of the curves, with no conditions yet.
    pub fn laplace(geometry: &Geometry, side: Side) -> Self {
        let equation =
            Equation::Laplace { side, conditions: Vec::new(), assigned: vec![None; geometry.curve_count()] };
        Self { geometry: geometry.clone(), equation }
    }

    /// Sets a condition on some curves, or on all, in place of any that they had.
    pub fn set(&mut self, curves: Option<&[usize]>, condition: Condition) -> Result<()> {
        let Equation::Laplace { conditions, assigned, .. } = &mut self.equation else {
            fail!(Argument, "a single-layer problem takes no boundary conditions");
        };
        let outline = self.geometry.outline();
        let curves = curves.map_or_else(|| (0..assigned.len()).collect(), <[usize]>::to_vec);
        curves.iter().try_for_each(|&curve| outline.curve(curve).map(drop))?;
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
                if let Some(open) =
                    curves.iter().find(|&&curve| outline.curves[curve].is_kept() && !outline.is_closed(curve))
                {
                    let opening = setting::describe_opening(outline, outline.curves[*open].component);
                    fail!(
                        Problem,
                        "a Robin condition on curve {open} needs a closed component, but {opening}"
                    );
                }
                datum.check()?;
            }
        }
        curves.into_iter().for_each(|curve| assigned[curve] = Some(conditions.len()));
        conditions.push(condition);
        Ok(())
    }

    /// The geometry that it is posed on.
    pub fn geometry(&self) -> &Geometry {
        &self.geometry
    }
}
