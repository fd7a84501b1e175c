//! Solving [A B; C E] [x; λ] = [b; s], where A is a boundary matrix and the border is narrow.
//!
//! A is factored, exactly or nearly, and the border is eliminated through its Schur complement. Where the factors are
//! not exact, GMRES runs on the main rows, with every vector completed so that the border's rows hold.

use super::dense::Dense;
use super::gmres::gmres;
use super::hierarchical::Hierarchical;
use super::{add_scaled, inner};
use crate::base::{Job, Result, ensure, fail};
use crate::matrix::Matrix;

/// The hierarchical factorisation's tolerances: the second is for when the first converges slowly.
const TOLERANCES: [f64; 2] = [4e-5, 1e-7];

/// Where the curves fill the plane, ranks grow with the accuracy, and more iterations are cheaper.
const CROWDED_TOLERANCE: f64 = 3e-2;

/// For each of the tolerances: beyond the first, finer factors cost less than more iterations.
const MAX_ITERATIONS: [usize; 2] = [25, 100];

/// The columns B, rows C and corner E. They are indexed by unknown.
#[derive(Default)]
pub(crate) struct Border {
    pub columns: Vec<Vec<f64>>,
    pub rows: Vec<Vec<f64>>,
    /// Row by row.
    pub corner: Vec<Vec<f64>>,
}

impl Border {
    /// Adds a column, and the same as a row. `corner` has their entries with all earlier ones, and then the diagonal's.
    pub fn push(&mut self, column: Vec<f64>, corner: Vec<f64>) {
        self.corner.iter_mut().zip(&corner).for_each(|(row, &entry)| row.push(entry));
        self.corner.push(corner);
        self.rows.push(column.clone());
        self.columns.push(column);
    }
}

/// A right-hand side or a solution.
#[derive(Clone)]
pub(crate) struct Vector {
    pub main: Vec<f64>,
    pub border: Vec<f64>,
}

/// A solution, and what was learnt on the way to it.
pub(crate) struct Solved {
    pub vector: Vector,
    pub iterations: usize,
    /// xᵀAx, if it came for free.
    pub energy: Option<f64>,
}

#[derive(Clone, Copy)]
pub(crate) enum Strategy {
    Dense {
        definite: bool,
    },
    /// Iterates until the error's energy norm has fallen by the given factor.
    Fast {
        tolerance: f64,
    },
}

impl Strategy {
    /// Fails early if the solver will not fit in memory.
    pub fn check_memory(self, job: &Job, size: usize) -> Result<()> {
        match self {
            Self::Dense { .. } => job.context.check_memory(Dense::bytes(size), "the dense matrix"),
            Self::Fast { .. } => job.context.check_memory(size.saturating_mul(2500), "the fast solver"),
        }
    }
}

enum Factors<'a> {
    Dense(Dense),
    Hierarchical { factors: Hierarchical<'a>, attempt: usize, work: Vec<f64> },
}

/// A factored system, for any number of right-hand sides. Inside, vectors are in the tree's order.
pub(crate) struct Solver<'a> {
    matrix: &'a Matrix,
    border: &'a Border,
    strategy: Strategy,
    factors: Factors<'a>,
    columns: Vec<Vec<f64>>,
    rows: Vec<Vec<f64>>,
    /// A⁻¹B, as well as the factors give it, and the factors of the Schur complement E − CA⁻¹B.
    responses: Vec<Vec<f64>>,
    complement: Option<Dense>,
}

impl<'a> Solver<'a> {
    pub fn new(job: &Job, matrix: &'a Matrix, border: &'a Border, strategy: Strategy) -> Result<Self> {
        Self::attempt(job, matrix, border, strategy, 0)
    }

    fn attempt(
        job: &Job,
        matrix: &'a Matrix,
        border: &'a Border,
        strategy: Strategy,
        attempt: usize,
    ) -> Result<Self> {
        job.context
            .check_memory(24 * matrix.size() * border.rows.len(), "solving for the floating conductors")?;
        let mut factors = match strategy {
            Strategy::Dense { definite } => Factors::Dense(Dense::new(job, matrix, definite)?),
            Strategy::Fast { .. } => {
                let near: usize =
                    matrix.tree.leaves.iter().map(|&leaf| matrix.near_leaves(leaf).count()).sum();
                let crowded = attempt == 0 && near > 5 * matrix.tree.leaves.len();
                let factors = Hierarchical::new(
                    job,
                    matrix,
                    if crowded { CROWDED_TOLERANCE } else { TOLERANCES[attempt] },
                )?;
                Factors::Hierarchical { work: factors.work_vector(), factors, attempt }
            }
        };
        let [columns, rows] = [&border.columns, &border.rows]
            .map(|side| side.iter().map(|v| matrix.gather(job, v)).collect::<Result<Vec<_>>>());
        let (columns, rows) = (columns?, rows?);
        let responses =
            columns.iter().map(|column| factors.invert(job, column)).collect::<Result<Vec<_>>>()?;
        let entry = |i: usize, j: usize| border.corner[i][j] - inner(&rows[i], &responses[j]);
        let complement = (!rows.is_empty()).then(|| Dense::from_fn(job, rows.len(), entry)).transpose()?;
        Ok(Self { matrix, border, strategy, factors, columns, rows, responses, complement })
    }

    /// Falls back on finer factors if the iteration is slow.
    pub fn solve(&mut self, job: &Job, rhs: &Vector) -> Result<Solved> {
        let gathered = self.matrix.gather(job, &rhs.main)?;
        let main = self.factors.invert(job, &gathered)?;
        let mut solved = Solved { vector: self.complete(main, &rhs.border), iterations: 0, energy: None };
        if let (Strategy::Fast { tolerance }, &Factors::Hierarchical { attempt, .. }) =
            (self.strategy, &self.factors)
        {
            let reached = self.improve(job, gathered, &mut solved, tolerance, MAX_ITERATIONS[attempt])?;
            let iterations = solved.iterations;
            if reached > tolerance && attempt + 1 < TOLERANCES.len() {
                *self = Self::attempt(job, self.matrix, self.border, self.strategy, attempt + 1)?;
                return self
                    .solve(job, rhs)
                    .map(|again| Solved { iterations: iterations + again.iterations, ..again });
            } else if reached > tolerance {
                fail!(
                    Tolerance,
                    "the fast solver did not converge: {iterations} iterations left a residual of {reached:.1e}"
                );
            }
        }
        let finite = solved.vector.main.iter().chain(&solved.vector.border).all(|value| value.is_finite());
        ensure!(
            finite,
            Problem,
            "the discrete system is singular to working precision, or its solution overflows"
        );
        solved.vector.main = self.matrix.scatter(job, &solved.vector.main)?;
        Ok(solved)
    }

    /// From y ≈ A⁻¹b, the vector that satisfies the border's rows exactly.
    fn complete(&self, mut main: Vec<f64>, border: &[f64]) -> Vector {
        let Some(complement) = &self.complement else { return Vector { main, border: Vec::new() } };
        let rest: Vec<f64> =
            self.rows.iter().zip(border).map(|(row, value)| value - inner(row, &main)).collect();
        let border = complement.solve(&rest);
        self.responses
            .iter()
            .zip(&border)
            .for_each(|(response, factor)| add_scaled(&mut main, -factor, response));
        Vector { main, border }
    }

    /// GMRES on the main rows. Returns the relative residual, or zero if that meets the tolerance.
    fn improve(
        &mut self,
        job: &Job,
        mut residual: Vec<f64>,
        solved: &mut Solved,
        tolerance: f64,
        limit: usize,
    ) -> Result<f64> {
        let solution = &mut solved.vector;
        let zeros = vec![0.0; self.rows.len()];
        let mut images = vec![self.matrix.apply(job, &solution.main)?];
        // xᵀAx would cancel for a saddle point, so measure the solution as the residuals are measured.
        let length = |vector: &[f64]| inner(vector, vector).sqrt();
        let own = length(&self.factors.forward(job, &images[0])?);
        add_scaled(&mut residual, -1.0, &images[0]);
        self.add_columns(&mut residual, -1.0, &solution.border);
        residual = self.factors.forward(job, &residual)?;
        let size = own.max(length(&residual));
        let mut steps = Vec::new();
        let preconditioned = |vector: &[f64]| {
            // Each iteration keeps three vectors. The first few were allowed for with the factors.
            if steps.len() % 8 == 7 {
                job.context
                    .check_memory(24 * vector.len() * (steps.len() + 9), "iterating in the fast solver")?;
            }
            let step = self.factors.backward(job, vector)?;
            let step = self.complete(step, &zeros);
            let product = self.matrix.apply(job, &step.main)?;
            let mut image = job.vector(product.len(), |index| product[index])?;
            images.push(product);
            self.add_columns(&mut image, 1.0, &step.border);
            steps.push(step);
            self.factors.forward(job, &image)
        };
        let outcome = gmres(preconditioned, residual, tolerance * size, limit)?;
        for (step, &factor) in steps.iter().zip(&outcome.factors) {
            add_scaled(&mut solution.main, factor, &step.main);
            add_scaled(&mut solution.border, factor, &step.border);
        }
        let energies = images.iter().zip([1.0].iter().chain(&outcome.factors));
        solved.energy = Some(energies.map(|(image, factor)| factor * inner(&solution.main, image)).sum());
        solved.iterations = steps.len();
        Ok(if outcome.residual <= tolerance * size { 0.0 } else { outcome.residual / size })
    }

    /// Adds ±Bλ.
    fn add_columns(&self, sum: &mut [f64], sign: f64, border: &[f64]) {
        self.columns.iter().zip(border).for_each(|(column, factor)| add_scaled(sum, sign * factor, column));
    }
}

impl Factors<'_> {
    fn forward(&mut self, job: &Job, vector: &[f64]) -> Result<Vec<f64>> {
        match self {
            Self::Dense(dense) => Ok(dense.solve(vector)),
            Self::Hierarchical { factors, work, .. } => factors.forward(job, vector, work),
        }
    }

    fn backward(&mut self, job: &Job, vector: &[f64]) -> Result<Vec<f64>> {
        match self {
            Self::Dense(_) => Ok(vector.to_vec()),
            Self::Hierarchical { factors, work, .. } => factors.backward(job, vector, work),
        }
    }

    fn invert(&mut self, job: &Job, vector: &[f64]) -> Result<Vec<f64>> {
        let half = self.forward(job, vector)?;
        self.backward(job, &half)
    }
}
