//! Solving [A B; C E] [x; λ] = [b; s], where A is a boundary matrix and the border is narrow.

use super::dense::Dense;
use super::gmres::gmres;
use super::hierarchical::Hierarchical;
use super::{add_scaled, inner};
use crate::base::{Job, Result, ensure, fail};
use crate::operator::Matrix;

/// The hierarchical factorisation's tolerances: the second is for when the first converges slowly.
const TOLERANCES: [f64; 2] = [2e-5, 1e-7];

/// Where the curves fill the plane, ranks grow with the accuracy, and more iterations are cheaper.
const CROWDED_TOLERANCE: f64 = 3e-2;
const MAX_ITERATIONS: [usize; 2] = [25, 100];

/// The columns B, rows C and corner E. They are indexed by unknown.
#[derive(Default)]
pub(crate) struct Border {
    pub columns: Vec<Vec<f64>>,
    pub rows: Vec<Vec<f64>>,
    /// Row by row.
    pub corner: Vec<Vec<f64>>,
}

/// A right-hand side or a solution.
#[derive(Clone)]
pub(crate) struct Vector {
    pub main: Vec<f64>,
    pub border: Vec<f64>,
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
            .map(|side| side.iter().map(|v| matrix.gather(v)).collect::<Vec<_>>());
        let responses =
            columns.iter().map(|column| factors.invert(job, column)).collect::<Result<Vec<_>>>()?;
        let entry = |i: usize, j: usize| border.corner[i][j] - inner(&rows[i], &responses[j]);
        let complement = (!rows.is_empty()).then(|| Dense::from_fn(job, rows.len(), entry)).transpose()?;
        Ok(Self { matrix, border, strategy, factors, columns, rows, responses, complement })
    }

    /// The first column of A⁻¹B in the tree's order, to a few digits at least.
    pub fn first_response(&self) -> &[f64] {
        &self.responses[0]
    }

    /// The solution, and the number of iterations that it took.
    pub fn solve(&mut self, job: &Job, rhs: &Vector) -> Result<(Vector, usize)> {
        let gathered = Vector { main: self.matrix.gather(&rhs.main), border: rhs.border.clone() };
        let main = self.factors.invert(job, &gathered.main)?;
        let (mut solution, mut iterations) = (self.complete(main, &rhs.border), 0);
        if let (Strategy::Fast { tolerance }, &Factors::Hierarchical { attempt, .. }) =
            (self.strategy, &self.factors)
        {
            let reached;
            (iterations, reached) =
                self.improve(job, &gathered.main, &mut solution, tolerance, MAX_ITERATIONS[attempt])?;
            if reached > tolerance && attempt + 1 < TOLERANCES.len() {
                *self = Self::attempt(job, self.matrix, self.border, self.strategy, attempt + 1)?;
                return self.solve(job, rhs).map(|(solution, more)| (solution, iterations + more));
            } else if reached > tolerance {
                fail!(
                    Tolerance,
                    "the fast solver did not converge: {iterations} iterations left a residual of {reached:.1e}"
                );
            }
        }
        let finite = solution.main.iter().chain(&solution.border).all(|value| value.is_finite());
        ensure!(
            finite,
            Problem,
            "the discrete system is singular to working precision, or its solution overflows"
        );
        Ok((Vector { main: self.matrix.scatter(&solution.main), ..solution }, iterations))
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

    /// GMRES on the main rows. Returns the iterations, and the relative residual.
    fn improve(
        &mut self,
        job: &Job,
        rhs: &[f64],
        solution: &mut Vector,
        tolerance: f64,
        limit: usize,
    ) -> Result<(usize, f64)> {
        let (zeros, mut image) = (vec![0.0; self.rows.len()], vec![0.0; rhs.len()]);
        self.apply(job, solution, &mut image)?;
        // xᵀAx would cancel for a saddle point, so measure the solution as the residuals are measured.
        let mut own = image.clone();
        self.columns
            .iter()
            .zip(&solution.border)
            .for_each(|(column, factor)| add_scaled(&mut own, -factor, column));
        let own = self.factors.forward(job, &own)?;
        image.iter_mut().zip(rhs).for_each(|(image, rhs)| *image = rhs - *image);
        let residual = self.factors.forward(job, &image)?;
        let size = inner(&own, &own).max(inner(&residual, &residual)).sqrt();
        let preconditioned = |vector: &[f64]| {
            let step = self.factors.backward(job, vector)?;
            let step = self.complete(step, &zeros);
            self.apply(job, &step, &mut image)?;
            self.factors.forward(job, &image)
        };
        let outcome = gmres(preconditioned, residual, tolerance * size, limit)?;
        let step = self.factors.backward(job, &outcome.solution)?;
        let step = self.complete(step, &zeros);
        add_scaled(&mut solution.main, 1.0, &step.main);
        add_scaled(&mut solution.border, 1.0, &step.border);
        Ok((
            outcome.iterations,
            if outcome.residual <= tolerance * size { 0.0 } else { outcome.residual / size },
        ))
    }

    /// Ax + Bλ
    fn apply(&self, job: &Job, vector: &Vector, image: &mut [f64]) -> Result<()> {
        self.matrix.apply(job, &vector.main, image)?;
        self.columns
            .iter()
            .zip(&vector.border)
            .for_each(|(column, &factor)| add_scaled(image, factor, column));
        Ok(())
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
            Self::Hierarchical { factors, work, .. } => Ok(factors.backward(job, vector, work)?.to_vec()),
        }
    }

    fn invert(&mut self, job: &Job, vector: &[f64]) -> Result<Vec<f64>> {
        let half = self.forward(job, vector)?;
        self.backward(job, &half)
    }
}
