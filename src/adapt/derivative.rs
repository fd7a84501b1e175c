//! The energy's derivatives by the shape. `output/stress` has the formulas; this file solves for the dual, and meets the caller's
//! velocities and control points.

use std::sync::Arc;

use crate::base::{Complex, Job, Result, dot, ensure};
use crate::output::diffusion::Mosaic;
use crate::output::stress::{Coverage, CurvePull, Joints, Stencil, on_curves};
use crate::output::{Layer, Representation, Scalar, Solution};
use crate::physics::diffusion::ZoneEquations;
use crate::physics::{Equations, Scheme};
use crate::problem::{Method, Points, Sample, SolverKind, ask_vectors};
use crate::quadrature::Gauss;

/// A velocity is resolved by a rule once the last quarter of its terms is below this share of its size. The rule
/// integrates twice as many, so that the error is about the square.
const RESOLVED: f64 = 1e-5;

/// A panel is divided no further. Then a kink in the velocity leaves an error near 1e-8.
const MAX_PARTS: usize = 256;

/// Writes x and y for each point, or says why it cannot.
type Velocity<'a> = &'a mut dyn FnMut(&Points, &mut [[f64; 2]]) -> Result<(), String>;

impl Solution {
    /// The derivative of the energy as every curve moves with a velocity. Data move with their curves.
    ///
    /// `velocity` writes x and y for each point, or says why it cannot. Where curves that meet have different velocities,
    /// their vertex goes where they meet next.
    pub fn energy_derivative(
        &self,
        mut velocity: impl FnMut(&Points, &mut [[f64; 2]]) -> Result<(), String>,
    ) -> Result<f64> {
        self.derivative_by(&mut velocity)
    }

    fn derivative_by(&self, velocity: Velocity) -> Result<f64> {
        let job = &self.job();
        let pulls =
            self.curve_pulls(job, Joints::ByNormals, &mut |layer| self.resolving(job, layer, velocity))?;
        let velocities = self.ask(job, &pulls, velocity)?;
        Ok(pulls.iter().zip(velocities).map(|(pull, velocity)| dot(pull.force, velocity)).sum())
    }

    /// The derivative of the energy by x and y of each of the [`Nurbs::control_points`](crate::Nurbs::control_points),
    /// curve after curve.
    ///
    /// Ends that are joined must move together, and so must curves that overlap: the sum of their entries is the derivative
    /// for that. An end that lies on another curve slides along it, and follows it.
    pub fn energy_gradient(&self) -> Result<Vec<[f64; 2]>> {
        let job = &self.job();
        let geometry = self.space().geometry();
        let curves = geometry.curves();
        let mut starts = vec![0];
        curves.iter().for_each(|curve| starts.push(starts[starts.len() - 1] + curve.given_count()));
        let mut gradient = vec![[0.0; 2]; starts[curves.len()]];
        let pulls =
            self.curve_pulls(job, Joints::ByEnds, &mut |layer| layer.stencil(job, |_| Coverage::PLAIN))?;
        for CurvePull { curve, parameter, force, .. } in pulls {
            for (point, share) in curves[curve].shares(parameter) {
                let [x, y] = &mut gradient[starts[curve] + point];
                (*x, *y) = (*x + share * force.re, *y + share * force.im);
            }
        }
        Ok(gradient)
    }

    fn curve_pulls(
        &self,
        job: &Job,
        joints: Joints,
        stencil: &mut dyn FnMut(Layer) -> Result<Stencil>,
    ) -> Result<Vec<CurvePull>> {
        let dual = self.energy_dual(job)?;
        let duals = dual.as_ref().map(Solution::layers).transpose()?.unwrap_or_default();
        let mut pulls = Vec::new();
        for (index, layer) in self.layers()?.into_iter().enumerate() {
            pulls.extend(layer.energy_pulls(job, &stencil(layer)?, duals.get(index).copied())?);
        }
        on_curves(job, self.space().geometry(), &pulls, joints)
    }

    fn ask(&self, job: &Job, places: &[CurvePull], velocity: Velocity) -> Result<Vec<Complex>> {
        let outline = self.space().geometry().outline();
        let sample = |&CurvePull { curve, parameter, at: (span, at), .. }: &CurvePull| {
            (
                Sample::new(outline, span, at, self.callers_side(outline.spans[span].curve, curve)),
                curve,
                parameter,
            )
        };
        ask_vectors(job, outline, places.iter().map(sample), velocity)
    }

    /// A stencil whose rules resolve a velocity.
    fn resolving(&self, job: &Job, layer: Layer, velocity: Velocity) -> Result<Stencil> {
        let geometry = self.space().geometry();
        let mut parts = vec![1; layer.panels().len()];
        let mut open = Vec::from_iter(0..parts.len());
        let mut size = 0f64;
        loop {
            let stencil = layer.stencil(job, |panel| Coverage { parts: parts[panel], ..Coverage::PLAIN })?;
            let place = |node: usize| {
                let at @ (span, within) = stencil.nodes[node].at;
                let span = &geometry.outline().spans[span];
                CurvePull {
                    curve: geometry.curve_of_edge(span.curve),
                    parameter: within.of(span.range),
                    at,
                    force: Complex::ZERO,
                }
            };
            let places = Vec::from_iter(open.iter().flat_map(|&panel| stencil.within(panel)).map(place));
            let values = self.ask(job, &places, velocity)?;
            size = values.iter().map(|value| value.l1_norm()).fold(size, f64::max);
            let mut rest = &values[..];
            open.retain(|&panel| {
                let own = rest.split_off(..stencil.within(panel).len()).unwrap_or_default();
                parts[panel] < MAX_PARTS
                    && own.chunks((own.len() / parts[panel]).max(1)).any(|part| tail(part) > RESOLVED * size)
            });
            if open.is_empty() {
                return Ok(stencil);
            }
            open.iter().for_each(|&panel| parts[panel] *= 4);
        }
    }

    /// The dual of `output/stress/pulls.rs`, unless it is zero.
    fn energy_dual(&self, job: &Job) -> Result<Option<Self>> {
        let answer = self.scalar("derivatives by the shape")?;
        if let Scalar::Laplace(own) = answer {
            ensure!(
                own.domain().side.is_some(),
                Argument,
                "a single-layer problem has no derivatives by the shape"
            );
        }
        let (is_finite, is_self_dual, has_values) = match answer {
            Scalar::Laplace(own) => {
                (own.case.jumps.is_empty(), own.case.is_self_dual(own.domain()), own.case.has_values())
            }
            Scalar::Diffusion(own) => (
                own.drive.ramps.is_empty() && own.structure().zones[0].applied_field == Complex::ZERO,
                own.drive.is_self_dual(own.structure()),
                own.drive.has_values(),
            ),
        };
        ensure!(
            is_finite,
            Problem,
            "the energy has no derivative, since a jump in the values or an applied field makes it infinite"
        );
        if is_self_dual {
            return Ok((!has_values).then(|| self.clone()));
        }
        Ok(Some(match answer {
            Scalar::Laplace(own) => {
                let equations = Equations::new(job, own.discretisation.clone())?;
                let (case, known) = own.dual_data(job)?;
                let load = equations.load_known(job, &Arc::new(case), known)?;
                let solved = equations.factor(job)?.solve_nearly(job, &load.vector)?;
                Representation::new(job, &equations, &load, solved)?.into()
            }
            Scalar::Diffusion(own) => {
                let model = &own.rims.model;
                let accuracy = own.rims.rim(0).panels.precision.accuracy();
                let scheme = Scheme::new(Method::Galerkin, SolverKind::Auto, accuracy);
                let equations = ZoneEquations::new(job, own.rims.clone(), scheme)?;
                let drive = Arc::new(own.drive.without_values(&model.structure, &model.linkage));
                let (vector, loads) =
                    equations.load(job, &drive, |rim, data| own.tiles[rim.index].unload(job, rim, data))?;
                let solved = equations.factor(job)?.solve_nearly(job, &vector)?;
                Arc::new(Mosaic::new(job, &own.rims, &drive, loads, solved)?).into()
            }
        }))
    }
}

/// The largest of the last quarter of the terms that take these values at Gauss's points.
fn tail(values: &[Complex]) -> f64 {
    let rule = Gauss::get(values.len());
    let term = |k: usize| {
        let products = rule
            .points()
            .zip(values)
            .enumerate()
            .map(|(node, ((_, weight), value))| value * (weight * rule.legendre_at(node)[k]));
        (k as f64 + 0.5) * products.sum::<Complex>().l1_norm()
    };
    let terms = values.len().min(rule.legendre_at(0).len());
    (terms * 3 / 4..terms).map(term).fold(0.0, f64::max)
}
