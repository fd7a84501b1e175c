//! The discrete system of a problem on a space.

use std::f64::consts::TAU;
use std::sync::{Arc, OnceLock};

use super::load::Given;
use super::{Case, Constant, Discretisation, Method, Options, Posed, Problem, Solution, SolverKind};
use crate::base::{Job, Result, ensure};
use crate::linear::{Border, Solved, Solver, Strategy, Vector, inner};
use crate::operator::{Density, Matrix};
use crate::space::Space;

/// The size from which the fast solver is the faster one.
const CROSSOVER: usize = 280;

/// A problem assembled on a space.
pub struct System {
    pub(crate) problem: Problem,
    pub(crate) options: Options,
    pub(crate) operator: Operator,
    pub(crate) load: Load,
    scales: OnceLock<[Vec<f64>; 2]>,
}

/// The left-hand side, which all cases of a posed problem share.
pub(crate) struct Operator {
    pub discretisation: Arc<Discretisation>,
    pub(super) matrix: Matrix,
    strategy: Strategy,
    /// The constant comes first, if there is one, and then the floating conductors.
    border: Border,
    /// The integral of each flux function.
    pub(super) masses: Vec<f64>,
    /// The extended indicator of each floating conductor and its slope, if any borders a trace.
    indicators: Vec<[Arc<Density>; 2]>,
}

/// The right-hand side of one case.
pub(crate) struct Load {
    pub(super) case: Arc<Case>,
    pub(super) given: Arc<Given>,
    pub(super) datum: Option<Arc<Density>>,
    pub(super) vector: Vector,
}

impl Operator {
    pub fn new(
        job: &Job,
        posed: &Arc<Posed>,
        space: &Space,
        options: &Options,
        accuracy: f64,
    ) -> Result<Self> {
        job.begin("assembly");
        let (setting, galerkin) = (&posed.setting, options.method == Method::Galerkin);
        let size = super::Numbering::new(setting, space).count;
        let strategy = match options.solver {
            SolverKind::Auto | SolverKind::Fast
                if size >= CROSSOVER || options.solver == SolverKind::Fast =>
            {
                Strategy::Fast { tolerance: 100.0 * accuracy }
            }
            _ => {
                Strategy::Dense { definite: galerkin && !setting.roles.iter().any(|role| role.is_natural()) }
            }
        };
        strategy.check_memory(job, size)?;
        job.context.check_memory(
            size.saturating_mul(8 * 3 * setting.conductors),
            "assembling the floating conductors",
        )?;
        let discretisation = Arc::new(Discretisation::new(job, posed, space, options.method, accuracy)?);
        let mut masses = vec![0.0; size];
        discretisation.test(job, &mut masses, (&discretisation.fine.flux, false), |_| [1.0])?;
        let matrix = discretisation.matrix(job, &masses)?;
        let mut operator = Self {
            discretisation,
            matrix,
            strategy,
            border: Border::default(),
            masses,
            indicators: Vec::new(),
        };
        operator.add_border(job)?;
        Ok(operator)
    }

    /// −log L / 2π: what the paper's kernel exceeds ours by.
    pub(super) fn kernel_shift(&self) -> f64 {
        -self.matrix.precision.length.ln() / TAU
    }

    fn add_border(&mut self, job: &Job) -> Result<()> {
        let (discretisation, setting) = (self.discretisation.clone(), self.discretisation.setting());
        let constants = usize::from(setting.constant != Constant::Absent);
        let mut border = Border::default();
        if constants == 1 {
            let (factor, diagonal) =
                if setting.constant == Constant::Balanced { (1.0, 0.0) } else { (self.kernel_shift(), -1.0) };
            border.columns.push(self.masses.clone());
            border.rows.push(self.masses.iter().map(|mass| factor * mass).collect());
            border.corner.push([vec![diagonal], vec![0.0; setting.conductors]].concat());
        }
        for conductor in (0..setting.conductors).filter(|_| discretisation.fine.trace.is_some()) {
            let trace = discretisation.conductor(conductor).trace;
            self.indicators.push([Arc::new(trace.slope(job, discretisation.panels())?), trace]);
        }
        for conductor in 0..setting.conductors {
            let (load, natural) =
                discretisation.galerkin_load(job, &discretisation.conductor(conductor), None)?;
            let column: Vec<f64> = load.iter().map(|entry| -entry).collect();
            border.rows.push(column.clone());
            border.columns.push(column);
            border
                .corner
                .push([0.0].into_iter().chain(self.conductor_loads(&natural).map(|load| -load)).collect());
        }
        self.border = border;
        Ok(())
    }

    /// The second equation's right-hand side, tested with each floating conductor's indicator.
    fn conductor_loads(&self, natural: &Option<[Density; 2]>) -> impl Iterator<Item = f64> {
        (0..self.discretisation.setting().conductors).map(move |conductor| {
            natural
                .iter()
                .flatten()
                .zip(self.indicators.get(conductor).into_iter().flatten())
                .map(|(a, b)| a.inner(b))
                .sum()
        })
    }

    pub fn load(&self, job: &Job, case: &Arc<Case>) -> Result<Load> {
        job.begin("assembly");
        let discretisation = &self.discretisation;
        let given = discretisation.given(job, case)?;
        let datum = discretisation
            .fine
            .trace
            .as_ref()
            .map(|_| discretisation.restrict(job, &case.natural).map(Density::new))
            .transpose()?;
        let (main, natural) = match discretisation.method {
            Method::Galerkin => discretisation.galerkin_load(job, &given, datum.as_ref())?,
            Method::Collocation => (
                discretisation.collocation_load(
                    job,
                    &given,
                    &discretisation.sites(discretisation.panels(), &self.masses),
                )?,
                None,
            ),
        };
        let mut border = vec![0.0; self.border.rows.len() - case.conductor_fluxes.len()];
        border.extend(
            self.conductor_loads(&natural).zip(&case.conductor_fluxes).map(|(load, flux)| load - flux),
        );
        Ok(Load {
            case: case.clone(),
            given: Arc::new(given),
            datum: datum.map(Arc::new),
            vector: Vector { main, border },
        })
    }

    pub fn factor(&self, job: &Job) -> Result<Solver<'_>> {
        job.begin("the linear solve");
        Solver::new(job, &self.matrix, &self.border, self.strategy)
    }

    pub fn solve(&self, job: &Job, solver: &mut Solver, load: &Load) -> Result<Solution> {
        job.begin("the linear solve");
        Solution::new(job, self, load, solver.solve(job, &load.vector)?)
    }

    /// For the paper's equation, the log of the capacity as this space sees it. It is 2π / ⟨V⁻¹1, 1⟩
    /// short of log L.
    pub fn log_capacity(&self, solver: &Solver) -> Option<f64> {
        let literal = self.discretisation.setting().constant == Constant::UnitLength;
        literal.then(|| self.matrix.precision.length.ln() - TAU / solver.first_response())
    }
}

impl System {
    /// Assembles a snapshot of the problem on a space of the same geometry.
    pub fn assemble(problem: &Problem, space: &Space, options: &Options) -> Result<Self> {
        ensure!(
            problem.geometry.same_as(space.geometry()),
            Argument,
            "the problem and the space belong to different geometries"
        );
        options.run(problem.geometry.context(), |job| {
            let accuracy = options.accuracy.unwrap_or(Options::FULL_ACCURACY);
            let posed = Posed::new(job, problem, accuracy)?;
            let posed = Arc::new(Posed { is_exported: posed.setting.side.is_none(), ..posed });
            let operator = Operator::new(job, &posed, space, options, accuracy)?;
            Ok(Self {
                problem: problem.clone(),
                options: options.clone(),
                load: operator.load(job, &posed.cases[0])?,
                operator,
                scales: OnceLock::new(),
            })
        })
    }

    /// The number of unknowns.
    pub fn size(&self) -> usize {
        self.operator.matrix.size()
    }

    /// The factors that take the library's rows and columns to the caller's. Inside, the basis has no
    /// weights, and a collocated equation is multiplied by its function's integral.
    fn scales(&self) -> Result<&[Vec<f64>; 2]> {
        let discretisation = &self.operator.discretisation;
        discretisation.setting().check_single_layer()?;
        Ok(self.scales.get_or_init(|| {
            let weights = discretisation.space.weights();
            match discretisation.method {
                Method::Galerkin => [weights.clone(), weights],
                Method::Collocation => {
                    [self.operator.masses.iter().map(|mass| 1.0 / mass).collect(), weights]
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
        let ([rows, columns], size) = (self.scales()?, self.size());
        super::matrices::check_capacity(matrix.len(), stride, [size; 2])?;
        let (masses, shift) = (&self.operator.masses, self.operator.kernel_shift());
        let entry = |column: usize, first: usize, entries: &mut [f64]| {
            let (own_scale, own_shift) = (columns[column], shift * masses[column]);
            for ((entry, scale), mass) in entries.iter_mut().zip(&rows[first..]).zip(&masses[first..]) {
                *entry = scale * own_scale * (*entry + own_shift * mass);
            }
        };
        self.operator.matrix.write_dense(
            &Job::new(self.problem.geometry.context()),
            matrix.chunks_mut(stride),
            false,
            entry,
        )
    }

    /// The right-hand side of a single-layer problem.
    pub fn rhs(&self) -> Result<Vec<f64>> {
        Ok(self.load.vector.main.iter().zip(&self.scales()?[0]).map(|(entry, scale)| entry * scale).collect())
    }

    /// The matrix of a single-layer problem times a vector.
    pub fn apply(&self, x: &[f64]) -> Result<Vec<f64>> {
        let (job, operator) = (&Job::new(self.problem.geometry.context()), &self.operator);
        let (x, [rows, _], masses) = (self.unweighted(job, x)?, self.scales()?, &operator.masses);
        let shift = operator.kernel_shift() * inner(masses, &x);
        operator.matrix.multiply(
            job,
            |column| x[column],
            |row, entry| rows[row] * (entry + shift * masses[row]),
        )
    }

    /// The solution of a single-layer problem that has these coefficients.
    pub fn solution_from(&self, coefficients: &[f64]) -> Result<Solution> {
        let job = &Job::new(self.problem.geometry.context());
        let (main, operator) = (self.unweighted(job, coefficients)?, &self.operator);
        let border = vec![operator.kernel_shift() * inner(&operator.masses, &main)];
        Solution::new(
            job,
            operator,
            &self.load,
            Solved { vector: Vector { main, border }, iterations: 0, energy: None },
        )
    }
}
