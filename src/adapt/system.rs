//! One step of the paper's algorithm in the caller's hands: a problem assembled on a space.

use std::sync::{Arc, OnceLock};

use super::capacity::check_capacity;
use crate::base::{Job, Result, ensure, fail};
use crate::linear::{Solved, Vector, inner};
use crate::output::diffusion::Mosaic;
use crate::output::elastic::Deformation;
use crate::output::{Representation, Solution};
use crate::physics::diffusion::{Rims, ZoneEquations, ZoneLoad};
use crate::physics::{Discretisation, Equations, RightHandSide, Scheme, check_room, elastic};
use crate::problem::diffusion::Composite;
use crate::problem::elastic::Solid;
use crate::problem::{Method, Model, Options, Problem};
use crate::space::Space;

/// A problem assembled on a space.
pub struct System {
    options: Options,
    assembled: Assembled,
    scales: OnceLock<[Vec<f64>; 2]>,
}

enum Assembled {
    Laplace(Box<Equations>, RightHandSide),
    Diffusion(Box<ZoneEquations>, Vector, Vec<Arc<ZoneLoad>>),
    Elastic(Box<elastic::Equations>),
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
            let mut scheme = Scheme::new(options.method, options.solver, accuracy);
            let assembled = if let Some(statement) = problem.statement() {
                options.check_galerkin()?;
                let model = Arc::new(Composite::new(job, statement, space.geometry(), accuracy)?);
                let equations =
                    ZoneEquations::new(job, Rims::new(job, &model, space, accuracy)?.into(), scheme)?;
                let (vector, loads) = equations.load(job, &model.drives[0], |_, _| Ok(()))?;
                Assembled::Diffusion(equations.into(), vector, loads)
            } else if let Some(statement) = problem.mechanics() {
                options.check_galerkin()?;
                let model = Arc::new(Solid::new(job, statement, space.geometry(), accuracy)?);
                let rims = elastic::Rims::new(job, &model, space, accuracy)?;
                Assembled::Elastic(elastic::Equations::new(job, rims.into(), scheme)?.into())
            } else {
                let model = Arc::new(Model::new(job, problem, space.geometry(), accuracy)?);
                scheme.is_exported = model.domain.side.is_none();
                let equations = Equations::new(job, Discretisation::new(job, &model, space, scheme)?.into())?;
                let load = equations.load(job, &model.cases[0])?;
                Assembled::Laplace(equations.into(), load)
            };
            Ok(Self { options: options.clone(), assembled, scales: OnceLock::new() })
        })
    }

    /// Solves the system, under the monitor of the options that it was assembled with.
    pub fn solve(&self) -> Result<Solution> {
        self.options.run(self.job().context, |job| match &self.assembled {
            Assembled::Laplace(equations, load) => {
                check_capacity(job, equations.discretisation.domain())?;
                let solved = equations.factor(job)?.solve(job, &load.vector)?;
                Ok(Representation::new(job, equations, load, solved)?.into())
            }
            Assembled::Elastic(equations) => {
                let solved = equations.factor(job)?.solve(job, &equations.vector)?;
                Ok(Arc::new(Deformation::new(job, equations, solved)?).into())
            }
            Assembled::Diffusion(equations, vector, loads) => {
                let solved = equations.factor(job)?.solve(job, vector)?;
                let rims = &equations.rims;
                Ok(Arc::new(Mosaic::new(job, rims, &rims.model.drives[0], loads.clone(), solved)?).into())
            }
        })
    }

    fn job(&self) -> Job<'_> {
        let space = match &self.assembled {
            Assembled::Laplace(equations, _) => &equations.discretisation.space,
            Assembled::Diffusion(equations, ..) => &equations.rims.space,
            Assembled::Elastic(equations) => equations.rims.space(),
        };
        Job::new(space.geometry().context())
    }

    /// The number of unknowns.
    pub fn size(&self) -> usize {
        match &self.assembled {
            Assembled::Laplace(equations, _) => equations.matrix.size(),
            Assembled::Diffusion(_, vector, _) => vector.main.len(),
            Assembled::Elastic(equations) => equations.vector.main.len(),
        }
    }

    /// The equations and the load, if they are those of a single-layer problem.
    fn shown(&self) -> Result<(&Equations, &RightHandSide)> {
        let Assembled::Laplace(equations, load) = &self.assembled else {
            fail!(Argument, "matrices and coefficients are shown only for single-layer problems");
        };
        equations.discretisation.domain().check_single_layer()?;
        Ok((equations, load))
    }

    /// The factors that take the library's rows and columns to the caller's. Inside, the basis has no
    /// weights, and a collocated equation is multiplied by its function's integral.
    fn scales(&self) -> Result<&[Vec<f64>; 2]> {
        let (equations, _) = self.shown()?;
        let discretisation = &equations.discretisation;
        Ok(self.scales.get_or_init(|| {
            let weights = discretisation.space.weights();
            match discretisation.method {
                Method::Galerkin => [weights.clone(), weights],
                Method::Collocation => {
                    [equations.integrals.iter().map(|integral| 1.0 / integral).collect(), weights]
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
        let (equations, _) = self.shown()?;
        let integrals = &equations.integrals;
        let shift = equations.kernel_shift();
        let entry = |column: usize, first: usize, entries: &mut [f64]| {
            let own_scale = columns[column];
            let own_shift = shift * integrals[column];
            for ((entry, scale), integral) in entries.iter_mut().zip(&rows[first..]).zip(&integrals[first..])
            {
                *entry = scale * own_scale * (*entry + own_shift * integral);
            }
        };
        equations.matrix.write_dense(&self.job(), matrix.chunks_mut(stride), false, entry)
    }

    /// The right-hand side of a single-layer problem.
    pub fn rhs(&self) -> Result<Vec<f64>> {
        Ok(self
            .shown()?
            .1
            .vector
            .main
            .iter()
            .zip(&self.scales()?[0])
            .map(|(entry, scale)| entry * scale)
            .collect())
    }

    /// The matrix of a single-layer problem times a vector.
    pub fn apply(&self, x: &[f64]) -> Result<Vec<f64>> {
        let job = &self.job();
        let x = self.unweighted(job, x)?;
        let [rows, _] = self.scales()?;
        let (equations, _) = self.shown()?;
        let integrals = &equations.integrals;
        let shift = equations.kernel_shift() * inner(integrals, &x);
        equations.matrix.multiply(
            job,
            |column| x[column],
            |row, entry| rows[row] * (entry + shift * integrals[row]),
        )
    }

    /// The solution of a single-layer problem that has these coefficients.
    pub fn solution_from(&self, coefficients: &[f64]) -> Result<Solution> {
        let job = &self.job();
        let main = self.unweighted(job, coefficients)?;
        let (equations, load) = self.shown()?;
        let border = vec![equations.kernel_shift() * inner(&equations.integrals, &main)];
        let solved = Solved { vector: Vector { main, border }, iterations: 0, shortfall: None, energy: None };
        Ok(Representation::new(job, equations, load, solved)?.into())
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
