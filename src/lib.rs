//! Adaptive isogeometric boundary elements for 2D field problems, directly on NURBS curves.
//!
//! Give curves, boundary data and a tolerance, and get the answer with an error estimate:
//!
//! ```
//! use igabem::{Condition, Context, Geometry, Nurbs, Options, Problem, Side, Sketch, adapt};
//! use std::f64::consts::TAU;
//!
//! let mut sketch = Sketch::new();
//! let shield = sketch.add(Nurbs::arc([0.0, 0.0], 1.0, 0.0, TAU)?)?;
//! let core = sketch.add(Nurbs::arc([0.5, 0.0], 0.3, 0.0, TAU)?)?;
//! let geometry = Geometry::new(&Context::new(0, 0)?, &sketch, 0.0)?;
//!
//! let mut problem = Problem::laplace(&geometry, Side::Interior);
//! problem.set(Some(&[shield]), Condition::Dirichlet(0.0.into()))?;
//! problem.set(Some(&[core]), Condition::Dirichlet(1.0.into()))?;
//! let solution = adapt(&problem, None, &Options::default())?;
//!
//! let exact = TAU / ((1.0 + 0.09 - 0.25) / 0.6f64).acosh();
//! assert!((solution.flux(Some(&[core]))? - exact).abs() < 1e-10);
//! # Ok::<(), igabem::Error>(())
//! ```
//!
//! For several materials, start from [`Geometry::arrange`] and [`Problem::diffusion`]. For stresses and
//! slow flows, start from [`Problem::elasticity`] and [`Problem::stokes`].
//!
//! The steps of [`adapt`] are calls of their own: [`System::assemble`], [`System::solve`],
//! [`Solution::estimate`], [`Indicators::mark`] and [`Space::refine`].

mod adapt;
mod base;
mod c_api;
mod far;
mod geometry;
mod io;
mod kernel;
mod linear;
mod matrix;
mod near;
mod output;
mod panel;
mod physics;
mod problem;
mod quadrature;
mod space;
mod spline;

pub use adapt::{Indicators, Peak, Shortfall, System, adapt, capacitance_matrix, logarithmic_capacity};
pub use base::{Context, Error, Result};
pub use geometry::{
    Component, CurvePoint, Edge, Flaw, FlawKind, Geometry, Notice, NoticeReason, Passage, Region, Repair,
    RepairKind, Sketch, Unit,
};
pub use output::{
    BoundaryValue, Face, Force, Modes, Overlap, Pair, Reaction, RulePoint, Solution, StressValue, Tip,
    TransmissionLine,
};
pub use physics::BoundaryOperator;
pub use problem::{
    Condition, Datum, Estimator, Method, Options, Plane, Points, Problem, Progress, Side, SolverKind, Step,
    VectorDatum,
};
pub use space::{Marking, Node, Space, SpaceKind};
pub use spline::Nurbs;
