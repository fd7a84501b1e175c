//! One step of the paper's algorithm in the caller's hands: a problem assembled on a space.

use std::sync::{Arc, OnceLock};

use super::capacity::check_capacity;
use crate::base::{Job, Result, ensure};
use crate::linear::{Solved, Vector, inner};
use crate::output::{Representation, Solution};
use crate::physics::{Discretisation, Equations, RightHandSide, Scheme, check_room};
use crate::problem::{Domain, Method, Model, Options, Problem};
use crate::space::Space;

/// A problem assembled on a space.
pub struct System {
    options: Options,
    equations: Equations,
    load: RightHandSide,
    scales: OnceLock<[Vec<f64>; 2]>,
}

impl System {
    /// Assembles a snapshot of the problem on a space of the same geometry.
    pub fn assemble(problem: &Problem, space: &Space, options: &Options) -> Result<Self> {
        ensure!(
            problem.geometry().same_as(space.geometry()),
            Argument,
            "the problem and the space belong to different geometries"
        );
        options.run(problem.geometry().context(), |job| {
            let accuracy = options.accuracy.unwrap_or(Options::FULL_ACCURACY);
            let model = Arc::new(Model::new(job, problem, space.geometry(), accuracy)?);
            let is_exported = model.domain.side.is_none();
            let scheme = Scheme { method: options.method, solver: options.solver, accuracy, is_exported };
            let equations = Equations::new(job, Discretisation::new(job, &model, space, scheme)?)?;
            let load = equations.load(job, &model.cases[0])?;
            Ok(Self { options: options.clone(), equations, load, scales: OnceLock::new() })
        })
    }

    /// Solves the system, under the monitor of the options that it was assembled with.
    pub fn solve(&self) -> Result<Solution> {
        self.options.run(self.domain().geometry.context(), |job| {
            check_capacity(job, self.domain())?;
            let solved = self.equations.factor(job)?.solve(job, &self.load.vector)?;
            Representation::new(job, &self.equations, &self.load, solved).map(Solution::new)
        })
    }

    fn domain(&self) -> &Domain {
        self.equations.discretisation.domain()
    }

    fn job(&self) -> Job<'_> {
        Job::new(self.domain().geometry.context())
    }

    /// The number of unknowns.
    pub fn size(&self) -> usize {
        self.equations.matrix.size()
    }

    /// The factors that take the library's rows and columns to the caller's. Inside, the basis has no
    /// weights, and a collocated equation is multiplied by its function's integral.
    fn scales(&self) -> Result<&[Vec<f64>; 2]> {
        let discretisation = &self.equations.discretisation;
        discretisation.domain().check_single_layer()?;
        Ok(self.scales.get_or_init(|| {
            let weights = discretisation.space.weights();
            match discretisation.method {
                Method::Galerkin => [weights.clone(), weights],
                Method::Collocation => {
                    [self.equations.integrals.iter().map(|integral| 1.0 / integral).collect(), weights]
                }
            }
        }))
    }

    fn check_length(&self, name: &str, length: usize) -> Result<()> {
        ensure!(
            length == self.size(),
            Argument,
            "{name} has {length} entries, and the system has {} unknowns",
            self.size()
        );
        Ok(())
    }

    /// Coefficients in the library's basis.
    fn unweighted(&self, job: &Job, x: &[f64]) -> Result<Vec<f64>> {
        let [_, columns] = self.scales()?;
        self.check_length("x", x.len())?;
        let faulty = x.iter().position(|value| !value.is_finite());
        ensure!(faulty.is_none(), Argument, "x[{}] is not finite", faulty.unwrap_or(0));
        job.vector(x.len(), |index| x[index] * columns[index])
    }

    /// Writes the matrix of a single-layer problem, column by column, `stride` entries apart.
    pub fn write_matrix(&self, matrix: &mut [f64], stride: usize) -> Result<()> {
        let [rows, columns] = self.scales()?;
        check_room(matrix.len(), stride, [self.size(); 2])?;
        let integrals = &self.equations.integrals;
        let shift = self.equations.kernel_shift();
        let entry = |column: usize, first: usize, entries: &mut [f64]| {
            let own_scale = columns[column];
            let own_shift = shift * integrals[column];
            for ((entry, scale), integral) in entries.iter_mut().zip(&rows[first..]).zip(&integrals[first..])
            {
                *entry = scale * own_scale * (*entry + own_shift * integral);
            }
        };
        self.equations.matrix.write_dense(&self.job(), matrix.chunks_mut(stride), false, entry)
    }

    /// The right-hand side of a single-layer problem.
    pub fn rhs(&self) -> Result<Vec<f64>> {
        Ok(self.load.vector.main.iter().zip(&self.scales()?[0]).map(|(entry, scale)| entry * scale).collect())
    }

    /// The matrix of a single-layer problem times a vector.
    pub fn apply(&self, x: &[f64]) -> Result<Vec<f64>> {
        let job = &self.job();
        let x = self.unweighted(job, x)?;
        let [rows, _] = self.scales()?;
        let integrals = &self.equations.integrals;
        let shift = self.equations.kernel_shift() * inner(integrals, &x);
        self.equations.matrix.multiply(
            job,
            |column| x[column],
            |row, entry| rows[row] * (entry + shift * integrals[row]),
        )
    }

    /// The solution of a single-layer problem that has these coefficients.
    pub fn solution_from(&self, coefficients: &[f64]) -> Result<Solution> {
        let job = &self.job();
        let main = self.unweighted(job, coefficients)?;
        let border = vec![self.equations.kernel_shift() * inner(&self.equations.integrals, &main)];
        let solved = Solved { vector: Vector { main, border }, iterations: 0, shortfall: None, energy: None };
        Representation::new(job, &self.equations, &self.load, solved).map(Solution::new)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Context, Geometry, Marking, Sketch, SpaceKind};

    #[test]
    fn kept_entries_are_those_that_quadrature_finds_anew() {
        let mut sketch = Sketch::new();
        sketch.add_polyline(&[[0.0, 0.0], [0.2, 0.0], [0.15, 0.1]], Some(&[0.0, 0.4, -0.2]), true).unwrap();
        let geometry = Geometry::new(&Context::new(2, 0).unwrap(), &sketch, 0.0).unwrap();
        let problem = Problem::single_layer(&geometry, Some(1.0.into()), None).unwrap();
        let entries = |space: &Space, accuracy: Option<f64>| {
            let mut options = Options::default();
            options.accuracy = accuracy;
            let system = System::assemble(&problem, space, &options).unwrap();
            let mut matrix = vec![0.0; system.size().pow(2)];
            system.write_matrix(&mut matrix, system.size()).unwrap();
            matrix
        };
        for (kind, degree) in [(SpaceKind::Nurbs, 2), (SpaceKind::Nurbs, 7), (SpaceKind::Discontinuous, 1)] {
            let mut space = Space::new(&geometry, kind, Some(degree)).unwrap();
            for step in 0..14 {
                let nodes = Vec::from_iter(
                    (0..space.node_count()).filter(|node| (node + step) % 11 < 2 || *node == 0),
                );
                space = space.refine(&Marking::new(&space, &nodes).unwrap()).unwrap();
                let kept = entries(&space, None);
                let fresh = entries(&space.refine_by(|_| Default::default()).unwrap(), None);
                let size = space.dimension();
                let scale =
                    |at: usize| (fresh[at / size * (size + 1)] * fresh[at % size * (size + 1)]).sqrt();
                assert!(
                    (0..kept.len()).all(|at| (kept[at] - fresh[at]).abs() < 1e-12 * scale(at)),
                    "{kind:?}, step {step}"
                );
                // Entries of another accuracy are of no use, so the next are all new.
                assert!(entries(&space, Some(1e-6)) != kept && entries(&space, None) == kept);
            }
        }
    }
}
