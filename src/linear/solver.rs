//! Solving [A B; C E] [x; λ] = [b; s], where A is a boundary matrix and the border is narrow.
//!
//! A is factored, exactly or nearly, and the border is eliminated through its Schur complement. Where the factors are
//! not exact, GMRES runs on the main rows, with every vector completed so that the border's rows hold.

use super::dense::Dense;
use super::elimination::{Fineness, SEPARATION};
use super::gmres::gmres;
use super::hierarchical::Hierarchical;
use super::saddle::Saddle;
use super::{add_scaled, inner};
use crate::base::{Job, Result, ensure, fail};
use crate::matrix::Matrix;

/// The hierarchical factorisations to try in turn, each with the iterations after which the next costs less.
type Attempts = &'static [(Fineness, usize)];

const FINEST: (Fineness, usize) = (Fineness { tolerance: 1e-7, separation: SEPARATION }, 100);

const ALONG_CURVES: Attempts = &[(Fineness { tolerance: 4e-5, separation: SEPARATION }, 25), FINEST];

/// Where the curves fill the plane, ranks grow with the accuracy, and more iterations are cheaper. The first is the
/// fastest on the benchmarks' plates with holes.
const CROWDED: Attempts = &[
    (Fineness { tolerance: 0.12, separation: 1.3 }, 60),
    (Fineness { tolerance: 2e-2, separation: SEPARATION }, 40),
    FINEST,
];

/// A long thin part has modes of very little energy, and the couplings that coarse factors drop outweigh them. At 2e-2
/// GMRES stagnates on a meander of 500 legs, and finer factors cost no more there.
const THIN: Attempts = &[(Fineness { tolerance: 1e-3, separation: SEPARATION }, 30), ALONG_CURVES[0], FINEST];

/// Small zones beside large ones have as many near leaves, but seldom such modes.
const LAYERED: Attempts = &[CROWDED[1], ALONG_CURVES[0], FINEST];

/// Factors that need more iterations than this miss the modes of least energy, so the residual understates the error. The
/// one that GMRES updates drifts from the true one too. So it starts again, and aims lower by the [`DOUBT`], as far as
/// rounding allows.
const TRUSTED: usize = 12;
const DOUBT: f64 = 100.0;
const LEAST_TOLERANCE: f64 = 1e-13;

/// Along one curve a leaf has about 3 near leaves, and brings 7 far pairs. Among holes it has up to 12 and 20. It has
/// more near leaves only along thin parts. With few leaves the coarsest factors gain nothing.
fn attempts_for(matrix: &Matrix) -> Attempts {
    let leaves = matrix.tree.leaves.len();
    let near: usize = matrix.tree.leaves.iter().map(|&leaf| matrix.near_leaves(leaf).count()).sum();
    match near + matrix.far_field.pair_count() {
        pairs if near <= 5 * leaves && pairs <= 15 * leaves => ALONG_CURVES,
        _ if near > 20 * leaves && matrix.groups.is_empty() => THIN,
        _ if near > 20 * leaves => LAYERED,
        _ if leaves < 64 => &CROWDED[1..],
        _ => CROWDED,
    }
}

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
    /// The relative residual in the energy norm, if the iteration fell short of its tolerance.
    pub shortfall: Option<f64>,
    /// xᵀAx, if it came for free.
    pub energy: Option<f64>,
}

/// The `tolerance` is the relative error that may be left, in the energy norm. The fast solver chooses its factors by the
/// matrix, unless it is to take the finest.
#[derive(Clone, Copy)]
pub(crate) enum Strategy {
    Dense { definite: bool, tolerance: f64 },
    Fast { tolerance: f64, is_finest: bool },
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
    Saddle(Saddle<'a>),
    /// The first of the `attempts` is the present one.
    Hierarchical {
        factors: Hierarchical<'a>,
        attempts: Attempts,
        work: Vec<f64>,
    },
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
        let factors = match strategy {
            Strategy::Dense { definite, tolerance } => match Saddle::new(job, matrix, tolerance)? {
                Some(saddle) => Factors::Saddle(saddle),
                None => Factors::Dense(Dense::new(job, matrix, definite)?),
            },
            Strategy::Fast { is_finest: true, .. } => Factors::hierarchical(job, matrix, &[FINEST])?,
            Strategy::Fast { .. } => Factors::hierarchical(job, matrix, attempts_for(matrix))?,
        };
        Self::with_factors(job, matrix, border, strategy, factors)
    }

    fn with_factors(
        job: &Job,
        matrix: &'a Matrix,
        border: &'a Border,
        strategy: Strategy,
        mut factors: Factors<'a>,
    ) -> Result<Self> {
        job.context
            .check_memory(24 * matrix.size() * border.rows.len(), "solving for the floating conductors")?;
        let [columns, rows] = [&border.columns, &border.rows]
            .map(|side| side.iter().map(|v| matrix.gather(job, v)).collect::<Result<Vec<_>>>());
        let (columns, rows) = (columns?, rows?);
        let responses =
            columns.iter().map(|column| factors.invert(job, column)).collect::<Result<Vec<_>>>()?;
        let entry = |i: usize, j: usize| border.corner[i][j] - inner(&rows[i], &responses[j]);
        let complement = (!rows.is_empty()).then(|| Dense::from_fn(job, rows.len(), entry)).transpose()?;
        Ok(Self { matrix, border, strategy, factors, columns, rows, responses, complement })
    }

    /// Fails if the iteration falls short of its tolerance.
    pub fn solve(&mut self, job: &Job, rhs: &Vector) -> Result<Solved> {
        match self.solve_nearly(job, rhs)? {
            Solved { iterations, shortfall: Some(reached), .. } => fail!(
                Tolerance,
                "the fast solver did not converge: {iterations} iterations left a residual of {reached:.1e}"
            ),
            solved => Ok(solved),
        }
    }

    /// Falls back on finer factors if the iteration is slow, and leaves a [`Solved::shortfall`] to the caller.
    pub fn solve_nearly(&mut self, job: &Job, rhs: &Vector) -> Result<Solved> {
        let gathered = self.matrix.gather(job, &rhs.main)?;
        let main = self.factors.invert(job, &gathered)?;
        let vector = self.complete(main, &rhs.border);
        let mut solved = Solved { vector, iterations: 0, shortfall: None, energy: None };
        if let (Strategy::Fast { tolerance, .. }, &Factors::Hierarchical { attempts, .. }) =
            (self.strategy, &self.factors)
        {
            self.improve(job, &gathered, &mut solved, tolerance, attempts[0].1)?;
            if solved.shortfall.is_none() && solved.iterations > TRUSTED {
                let lower = (tolerance / DOUBT).max(tolerance.min(LEAST_TOLERANCE));
                self.improve(job, &gathered, &mut solved, lower, attempts[0].1)?;
                solved.shortfall = solved.shortfall.filter(|&reached| reached > DOUBT * lower);
            }
            if solved.shortfall.is_some() && attempts.len() > 1 {
                let factors = Factors::hierarchical(job, self.matrix, &attempts[1..])?;
                *self = Self::with_factors(job, self.matrix, self.border, self.strategy, factors)?;
                let again = self.solve_nearly(job, rhs)?;
                return Ok(Solved { iterations: solved.iterations + again.iterations, ..again });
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

    /// GMRES on the main rows.
    fn improve(
        &mut self,
        job: &Job,
        rhs: &[f64],
        solved: &mut Solved,
        tolerance: f64,
        limit: usize,
    ) -> Result<()> {
        let solution = &mut solved.vector;
        let zeros = vec![0.0; self.rows.len()];
        let mut images = vec![self.matrix.apply(job, &solution.main)?];
        // xᵀAx would cancel for a saddle point, so measure the solution as the residuals are measured.
        let length = |vector: &[f64]| inner(vector, vector).sqrt();
        let own = length(&self.factors.forward(job, &images[0])?);
        let mut residual = job.vector(rhs.len(), |index| rhs[index] - images[0][index])?;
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
        solved.iterations += steps.len();
        solved.shortfall = (outcome.residual > tolerance * size).then_some(outcome.residual / size);
        Ok(())
    }

    /// Adds ±Bλ.
    fn add_columns(&self, sum: &mut [f64], sign: f64, border: &[f64]) {
        self.columns.iter().zip(border).for_each(|(column, factor)| add_scaled(sum, sign * factor, column));
    }
}

impl<'a> Factors<'a> {
    fn hierarchical(job: &Job, matrix: &'a Matrix, attempts: Attempts) -> Result<Self> {
        let factors = Hierarchical::new(job, matrix, attempts[0].0)?;
        Ok(Self::Hierarchical { work: factors.work_vector(), factors, attempts })
    }

    fn forward(&mut self, job: &Job, vector: &[f64]) -> Result<Vec<f64>> {
        match self {
            Self::Dense(dense) => Ok(dense.solve(vector)),
            Self::Saddle(saddle) => saddle.solve(job, vector),
            Self::Hierarchical { factors, work, .. } => factors.forward(job, vector, work),
        }
    }

    fn backward(&mut self, job: &Job, vector: &[f64]) -> Result<Vec<f64>> {
        match self {
            Self::Dense(_) | Self::Saddle(..) => Ok(vector.to_vec()),
            Self::Hierarchical { factors, work, .. } => factors.backward(job, vector, work),
        }
    }

    fn invert(&mut self, job: &Job, vector: &[f64]) -> Result<Vec<f64>> {
        let half = self.forward(job, vector)?;
        self.backward(job, &half)
    }
}
