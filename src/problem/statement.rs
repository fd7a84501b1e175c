//! A problem as the caller states it: an equation, and a condition on each curve.

use super::condition::Condition;
use super::datum::Datum;
use super::diffusion::{Setting, Statement};
use super::elastic;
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

/// An equation on a geometry. What is made from it takes a snapshot.
#[derive(Clone)]
pub struct Problem {
    pub(super) geometry: Geometry,
    pub(super) equation: Equation,
}

#[derive(Clone)]
pub(super) enum Equation {
    SingleLayer { f: Option<Datum>, g: Option<Datum> },
    Laplace { side: Side, conditions: Vec<Condition>, assignment: Assignment },
    Diffusion(Statement),
    Elastic(elastic::Statement),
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
        geometry.check_plain("a single-layer problem")?;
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
        self.geometry.drawn().check_curves(curves)?;
        condition.check()?;
        let (conditions, assignment) = match &mut self.equation {
            Equation::SingleLayer { .. } => {
                fail!(Argument, "a single-layer problem takes no boundary conditions")
            }
            Equation::Elastic(_) => {
                fail!(
                    Argument,
                    "elasticity and Stokes flow take displacements, tractions, pressures and sliding"
                )
            }
            Equation::Laplace { conditions, assignment, .. } => (conditions, assignment),
            Equation::Diffusion(statement) => {
                statement.settings.push((curves.map(Into::into), Setting::Condition(condition)));
                return Ok(());
            }
        };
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

    /// What was set, if it is a diffusion problem.
    pub(crate) fn statement(&self) -> Option<&Statement> {
        if let Equation::Diffusion(statement) = &self.equation { Some(statement) } else { None }
    }

    /// What was set, if it is a problem of elasticity or of Stokes flow.
    pub(crate) fn mechanics(&self) -> Option<&elastic::Statement> {
        if let Equation::Elastic(statement) = &self.equation { Some(statement) } else { None }
    }

    /// The geometry that it is posed on.
    pub fn geometry(&self) -> &Geometry {
        &self.geometry
    }
}
