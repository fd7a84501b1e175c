//! The boundary equations of Laplace's problem on one space.
//!
//! The solution is v = Sφ − Du + c. For the flux φ and the unknown part u of the trace, the left-hand sides are
//!
//! ```text
//!    (V + R) φ − (½ + K) u + c      tested with fluxes
//!   −(½ + K′) φ − (W + α) u         tested with traces
//! ```
//!
//! where the ½ is absent on open curves, and R is the [`Role::resistance`] of a sheet. That is one part of a matrix.
//! A narrow border holds the constant c, the floating conductors' potentials and the islands' levels.

use std::f64::consts::TAU;
use std::sync::{Arc, PoisonError};

use super::discretisation::{Discretisation, strategy};
use super::load::Known;
use crate::base::{Job, Result};
use crate::kernel::laplace::{FLUX, TRACE};
use crate::linear::{Border, Solver, Vector};
use crate::matrix::{Kept, Mass, Matrix};
use crate::panel::{Density, Panel};
use crate::problem::{Constant, Island, LoadCase, Method, Role};
use crate::quadrature::legendre::Series;

/// The left-hand sides, which all load cases of a model share.
pub(crate) struct Equations {
    pub discretisation: Arc<Discretisation>,
    pub matrix: Matrix,
    /// The constant comes first, if there is one, then the conductors, and then the levels.
    border: Border,
    /// The islands whose level is in the border.
    levelled: Vec<usize>,
    /// The integral of each flux function.
    pub integrals: Vec<f64>,
    /// The slope of each floating conductor's extended indicator, and that itself, if there are traces.
    indicators: Vec<[Arc<Density>; 2]>,
}

/// The right-hand side of one load case.
pub(crate) struct RightHandSide {
    pub case: Arc<LoadCase>,
    pub known: Arc<Known>,
    pub vector: Vector,
    /// Vũ′, as far as it matters to ũ′ and to the traces' slopes. There is none without traces.
    pub slope_potential: Option<Density>,
}

/// A solution of the equations, taken apart.
pub(crate) struct Unknowns {
    pub coefficients: Vec<f64>,
    pub constant: f64,
    /// Each floating conductor's potential, over the level of its island.
    pub conductors: Vec<f64>,
    /// Each island's level, or zero where that is not in the border.
    pub levels: Vec<f64>,
}

impl Equations {
    pub fn new(job: &Job, discretisation: Arc<Discretisation>) -> Result<Self> {
        let model = discretisation.model.clone();
        let domain = &model.domain;
        let size = discretisation.numbering.count;
        let leaky = domain.islands.iter().filter(|island| island.leak > 0.0).count();
        job.context.check_memory(
            size.saturating_mul(24 * (domain.conductors + leaky)),
            "assembling the floating conductors",
        )?;
        let mut integrals = vec![0.0; size];
        discretisation.test(job, &mut integrals, (&discretisation.fine.flux, FLUX), |_| [1.0])?;
        let mut equations = Self {
            matrix: assemble(job, &discretisation, &integrals)?,
            discretisation,
            border: Border::default(),
            levelled: Vec::new(),
            integrals,
            indicators: Vec::new(),
        };
        equations.add_constant();
        equations.add_conductors(job)?;
        for (index, island) in domain.islands.iter().enumerate() {
            if equations.hold(island) && island.leak > 0.0 {
                equations.add_level(job, island)?;
                equations.levelled.push(index);
            }
        }
        Ok(equations)
    }

    /// −log L / 2π: what the paper's kernel exceeds ours by.
    pub fn kernel_shift(&self) -> f64 {
        -self.discretisation.panels().precision.length.ln() / TAU
    }

    /// The place in the border of the first conductor.
    fn first_conductor(&self) -> usize {
        usize::from(self.discretisation.domain().constant != Constant::Absent)
    }

    fn add_constant(&mut self) {
        let [factor, diagonal] = match self.discretisation.domain().constant {
            Constant::Absent => return,
            Constant::UnitLength => [self.kernel_shift(), -1.0],
            Constant::Balanced => [1.0, 0.0],
        };
        self.border.push(self.integrals.clone(), vec![diagonal]);
        self.border.rows[0].iter_mut().for_each(|entry| *entry *= factor);
    }

    /// A conductor's potential is the coefficient of its indicator, whose load moves to the left-hand side.
    fn add_conductors(&mut self, job: &Job) -> Result<()> {
        let discretisation = self.discretisation.clone();
        for conductor in 0..discretisation.domain().conductors {
            let indicator = discretisation.conductor(conductor);
            if discretisation.fine.trace.is_some() {
                self.indicators.push([
                    Arc::new(indicator.trace.slope(job, discretisation.panels())?),
                    indicator.trace.clone(),
                ]);
            }
            let (load, natural) = discretisation.galerkin_load(job, &indicator)?;
            let corner =
                [0.0].into_iter().chain((0..=conductor).map(|other| -self.conductor_load(other, &natural)));
            self.border.push(load.iter().map(|entry| -entry).collect(), corner.collect());
        }
        Ok(())
    }

    /// The second equation's right-hand side, tested with a conductor's indicator.
    fn conductor_load(&self, conductor: usize, natural: &Option<[Density; 2]>) -> f64 {
        let indicator = self.indicators.get(conductor).into_iter().flatten();
        natural.iter().flatten().zip(indicator).map(|(load, test)| load.inner(test)).sum()
    }

    /// Holds one potential of an island at zero with a spring, which bears no load. Without a conductor or a closed
    /// curve, the constant c is the island's level, and nothing is held.
    fn hold(&mut self, island: &Island) -> bool {
        let Discretisation { model, space, numbering, fine, .. } = &*self.discretisation;
        if let Some(conductor) = island.curves.iter().find_map(|&curve| model.domain.roles[curve].conductor())
        {
            let place = self.first_conductor() + conductor;
            self.border.corner[place][place] -= 1.0;
            return true;
        }
        let closed = island.curves.iter().filter(|&&curve| model.domain.outline().is_closed(curve));
        let radius = |element: &usize| fine.panels[fine.panels.of_element(*element).start].disc.radius;
        let largest = closed
            .flat_map(|&curve| space.mesh().elements_of(curve))
            .max_by(|a, b| radius(a).total_cmp(&radius(b)));
        largest
            .inspect(|&element| {
                self.matrix.add_local(&numbering.of_element(space, element, TRACE)[..1], |_, _| -1.0)
            })
            .is_some()
    }

    /// A constant has no flux and no slope, so only Robin's conditions feel a level. Its column needs no kernel.
    fn add_level(&mut self, job: &Job, island: &Island) -> Result<()> {
        let discretisation = &self.discretisation;
        let domain = discretisation.domain();
        let Some([traces, _]) = &discretisation.fine.trace else { return Ok(()) };
        let on_island = |panel: usize, closed: bool| {
            island.curves.binary_search(&discretisation.curve_of(panel)).is_ok()
                && discretisation.is_closed(panel) == closed
        };
        let leak = |panel: usize| discretisation.inflow(panel, &[-1.0][..on_island(panel, true).into()], &[]);
        let leak = Density::from_fn(job, discretisation.panels().len(), leak)?;
        let on_sheet =
            |panel: usize| on_island(panel, false) && matches!(discretisation.role(panel), Role::Sheet(_));
        let mut column = vec![0.0; self.matrix.size()];
        discretisation.test(job, &mut column, (traces, TRACE), |panel| &leak[panel])?;
        discretisation.test(job, &mut column, (&discretisation.fine.flux, FLUX), |panel| {
            Series::from_slice(&[1.0][..on_sheet(panel).into()])
        })?;
        let closed = island.curves.iter().filter(|&&curve| domain.outline().is_closed(curve));
        let mut corner = vec![0.0; self.first_conductor()];
        corner.extend(self.indicators.iter().map(|[_, indicator]| leak.inner(indicator)));
        corner.resize(self.border.rows.len(), 0.0);
        corner.push(-closed.map(|&curve| domain.leak(curve)).sum::<f64>());
        self.border.push(column, corner);
        Ok(())
    }

    pub fn load(&self, job: &Job, case: &Arc<LoadCase>) -> Result<RightHandSide> {
        job.begin("assembly");
        self.load_known(job, case, self.discretisation.known(job, case)?)
    }

    /// The same, with these data on the panels in place of the case's own.
    pub fn load_known(&self, job: &Job, case: &Arc<LoadCase>, known: Known) -> Result<RightHandSide> {
        let discretisation = &self.discretisation;
        let (main, natural) = match discretisation.method {
            Method::Galerkin => discretisation.galerkin_load(job, &known)?,
            Method::Collocation => {
                let points = discretisation.collocation_points(discretisation.panels(), &self.integrals);
                (discretisation.collocation_load(job, &known, &points)?, None)
            }
        };
        let mut border = vec![case.charge; self.first_conductor()];
        let conductors = case.conductor_fluxes.iter().enumerate();
        border.extend(conductors.map(|(conductor, flux)| self.conductor_load(conductor, &natural) - flux));
        border.extend(self.levelled.iter().map(|&island| -case.inflows[island]));
        let slope_potential = natural.map(|[potential, _]| potential);
        Ok(RightHandSide {
            case: case.clone(),
            known: Arc::new(known),
            vector: Vector { main, border },
            slope_potential,
        })
    }

    pub fn factor(&self, job: &Job) -> Result<Solver<'_>> {
        job.begin("the linear solve");
        let own = &self.discretisation;
        Solver::new(job, &self.matrix, &self.border, strategy(own.scheme, own.domain(), self.matrix.size())?)
    }

    pub fn take_apart(&self, Vector { main, border }: Vector) -> Unknowns {
        let domain = self.discretisation.domain();
        let (constant, rest) = border.split_at(self.first_conductor());
        let (conductors, own_levels) = rest.split_at(domain.conductors);
        let mut levels = vec![0.0; domain.islands.len()];
        self.levelled.iter().zip(own_levels).for_each(|(&island, &level)| levels[island] = level);
        Unknowns {
            coefficients: main,
            constant: constant.iter().sum(),
            conductors: conductors.to_vec(),
            levels,
        }
    }
}

/// `integrals` are the weights of collocated equations.
fn assemble(job: &Job, discretisation: &Discretisation, integrals: &[f64]) -> Result<Matrix> {
    let domain = discretisation.domain();
    let coarse = discretisation.coarse(job)?;
    let mut part = discretisation.part(coarse.as_ref().unwrap_or(&discretisation.fine));
    if discretisation.method == Method::Collocation {
        let points = discretisation.collocation_points(part.panels, integrals);
        return Matrix::collocation(job, part, &points);
    }
    let count = discretisation.numbering.count;
    if let Some(heirloom) =
        discretisation.space.heirloom().filter(|_| !domain.has_traces() && count <= Kept::MAX_UNKNOWNS)
    {
        let slot = || heirloom.lock().unwrap_or_else(PoisonError::into_inner);
        let mut kept = slot().clone().and_then(|kept| kept.downcast().ok()).unwrap_or_default();
        let matrix = Matrix::galerkin_keeping(job, count, part, &mut kept)?;
        *slot() = Some(kept);
        return Ok(matrix);
    }
    let is_closed = |panel: &Panel| domain.outline().is_closed(domain.outline().spans[panel.span].curve);
    let half = |panel: &Panel| if is_closed(panel) { -0.5 } else { 0.0 };
    let alpha = |panel: &Panel| -domain.span_role(panel.span).alpha();
    let resistance = |panel: &Panel| domain.span_role(panel.span).resistance();
    if domain.has_traces() {
        part.masses = vec![
            Mass { families: [FLUX, TRACE], weight: &half },
            Mass { families: [TRACE, TRACE], weight: &alpha },
            Mass { families: [FLUX, FLUX], weight: &resistance },
        ];
    }
    Matrix::galerkin(job, count, &[part])
}
