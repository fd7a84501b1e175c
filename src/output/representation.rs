//! A discrete solution as layer potentials: v = Sφ − Du + c.
//!
//! The caller's u is v, plus the level of the region, plus the functions of the load case's jumps.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::base::{Anchored, Job, Result, cached};
use crate::far::{Field, LayerPotential};
use crate::kernel::laplace::{DoubleLayer, FLUX, Gradient, SingleLayer, TRACE};
use crate::linear::{Solved, inner};
use crate::panel::Density;
use crate::physics::{Discretisation, Equations, Known, RightHandSide, Unknowns};
use crate::problem::{Domain, Island, LoadCase, Method, Role};
use crate::quadrature::legendre::{self, Series};

/// The matrix gives ⟨Wu, u⟩ only as a difference, and along a thin track ũ alone has far more energy than u. Beyond this
/// factor the errors of quadrature would show.
pub(super) const CANCELLATION: f64 = 10.0;

/// v, and the fields that are derived from it on demand.
pub(crate) struct Representation {
    pub discretisation: Arc<Discretisation>,
    pub case: Arc<LoadCase>,
    /// φ times the speed.
    pub flux: Arc<Density>,
    /// On closed curves the trace, and on open ones its jump from the right face to the left.
    pub trace: Arc<Density>,
    pub unknowns: Unknowns,
    pub iterations: usize,
    pub(super) known: Arc<Known>,
    /// Each region's level, over the case's reference.
    pub(super) levels: Vec<f64>,
    /// ⟨Vφ, φ⟩ with the definite kernel, ⟨Wu, u⟩, and the energy of v.
    pub(super) flux_energy: OnceLock<f64>,
    pub(super) slope_energy: OnceLock<f64>,
    pub(super) energy: OnceLock<f64>,
    fields: [OnceLock<Field>; 3],
}

/// The fields that a solution keeps once they are needed.
#[derive(Clone, Copy)]
pub(crate) enum FieldKind {
    Potential,
    Gradient,
    /// −D of a number for each region, which is that number in the region and tells it from all others.
    Regions,
}

impl Representation {
    pub fn new(job: &Job, equations: &Equations, load: &RightHandSide, solved: Solved) -> Result<Self> {
        let discretisation = &equations.discretisation;
        let domain = discretisation.domain();
        let count = discretisation.panels().len();
        let unknowns = equations.take_apart(solved.vector);
        let flux = Density::from_fn(job, count, |panel| {
            discretisation.combine(&unknowns.coefficients, panel, FLUX)
        })?;
        let mut trace = load.known.trace.clone();
        if domain.has_traces() || domain.conductors > 0 {
            let floating = |panel: usize| {
                let conductor =
                    discretisation.role(panel).conductor().filter(|_| discretisation.is_closed(panel));
                conductor.map(|index| unknowns.conductors[index]).into_iter().collect()
            };
            let floating = discretisation.extend((0..count).map(floating).collect());
            trace = Arc::new(Density::from_fn(job, count, |panel| {
                let mut series = discretisation.combine(&unknowns.coefficients, panel, TRACE);
                [&trace[panel], &floating[panel]]
                    .into_iter()
                    .for_each(|part| legendre::add_scaled(&mut series, 1.0, part));
                series
            })?);
        }

        let mut own = Self {
            discretisation: discretisation.clone(),
            case: load.case.clone(),
            flux: Arc::new(flux),
            trace,
            unknowns,
            iterations: solved.iterations,
            known: load.known.clone(),
            levels: vec![0.0; domain.unbounded_region() + 1],
            flux_energy: OnceLock::new(),
            slope_energy: OnceLock::new(),
            energy: OnceLock::new(),
            fields: Default::default(),
        };
        for (index, island) in domain.islands.iter().enumerate() {
            let level = if island.leak > 0.0 { own.unknowns.levels[index] } else { own.free_level(island) };
            island.curves.iter().for_each(|&curve| own.levels[domain.regions[curve]] = level);
        }
        if discretisation.method == Method::Galerkin {
            own.read_energies(job, equations, load, solved.energy)?;
        }
        Ok(own)
    }

    /// Takes the layers' energies from the matrix, where that has no other terms. `whole` is xᵀAx, if it is known.
    fn read_energies(
        &self,
        job: &Job,
        equations: &Equations,
        load: &RightHandSide,
        whole: Option<f64>,
    ) -> Result<()> {
        let domain = self.domain();
        let coefficients = &self.unknowns.coefficients;
        let flux_count = self.discretisation.numbering.flux_count;
        let form = |range: Range<usize>| -> Result<f64> {
            let entry = |unknown: usize| if range.contains(&unknown) { coefficients[unknown] } else { 0.0 };
            let image = equations.matrix.multiply(job, entry, |_, entry| entry)?;
            Ok(inner(&coefficients[range.clone()], &image[range]))
        };
        if domain.roles.iter().all(|role| role.resistance() == 0.0) {
            cached(&self.flux_energy, || {
                whole.filter(|_| !domain.has_traces()).map_or_else(|| form(0..flux_count), Ok)
            })?;
        }
        let is_plain = domain.conductors == 0 && domain.roles.iter().all(|role| role.alpha() == 0.0);
        if let Some(potential) =
            load.slope_potential.as_ref().filter(|_| is_plain && domain.islands.is_empty())
        {
            let [all, known] =
                [&self.trace, &self.known.trace].map(|trace| trace.slope(job, self.discretisation.panels()));
            let known = potential.inner(&known?);
            let energy = 2.0 * potential.inner(&all?) - known - form(flux_count..coefficients.len())?;
            if known <= CANCELLATION * energy {
                self.slope_energy.get_or_init(|| energy);
            }
        }
        Ok(())
    }

    /// The level that gives u the mean zero over an island's closed curves or, if it is unbounded, at infinity.
    fn free_level(&self, island: &Island) -> f64 {
        let discretisation = &self.discretisation;
        let domain = self.domain();
        if domain.regions[island.curves[0]] == domain.unbounded_region() {
            return -self.case.reference - self.unknowns.constant;
        }
        let panels = discretisation.panels();
        let closed = island.curves.iter().filter(|&&curve| domain.outline().is_closed(curve));
        let mut integral = 0.0;
        let mut length = 0.0;
        for index in closed.flat_map(|&curve| discretisation.panels_of(curve)) {
            let speed = panels.times_speed(index, &[1.0], 1);
            integral += legendre::inner(&speed, &self.trace[index]);
            length += 2.0 * speed[0];
            if self.case.jumps.has_field() {
                let points = domain.outline().spans[panels[index].span].quadrature(panels[index].cell);
                integral += points
                    .map(|(point, step)| self.case.jumps.value(Anchored::at(point)) * step.norm())
                    .sum::<f64>();
            }
        }
        -self.case.reference - integral / length
    }

    pub fn domain(&self) -> &Domain {
        self.discretisation.domain()
    }

    pub fn field(&self, job: &Job, kind: FieldKind) -> Result<&Field> {
        let discretisation = &self.discretisation;
        let panels = discretisation.panels();
        cached(&self.fields[kind as usize], || {
            job.context
                .check_memory(panels.len() * 500 + self.unknowns.coefficients.len() * 50, "the field")?;
            match kind {
                FieldKind::Potential => {
                    let single: Arc<dyn LayerPotential> = Arc::new(SingleLayer);
                    Field::new(job, panels, &[(single, &self.flux), (Arc::new(DoubleLayer), &self.trace)])
                }
                FieldKind::Gradient => {
                    let pair = Density::for_gradient(job, panels, &self.flux, &self.trace)?;
                    discretisation.field(job, Gradient, &Arc::new(pair))
                }
                FieldKind::Regions => {
                    let label = |panel: usize| {
                        let region = self.domain().regions[discretisation.curve_of(panel)];
                        Series::from_slice(&[(region + 1) as f64][..discretisation.is_closed(panel).into()])
                    };
                    // The values are rounded to whole numbers.
                    let accuracy = 1e-4 / self.levels.len() as f64;
                    let labels = Density::from_fn(job, panels.len(), label)?.coarsened(accuracy);
                    discretisation.field(job, DoubleLayer, &Arc::new(labels))
                }
            }
        })
    }

    /// The level of the region that a panel bounds, over the case's reference.
    pub(super) fn level(&self, panel: usize) -> f64 {
        self.levels[self.domain().regions[self.discretisation.curve_of(panel)]]
    }

    /// What the first equation says that the principal value of v is on a panel.
    pub fn expected(&self, panel: usize) -> Series {
        let mut series = Series::from_slice(&self.known.potential[panel]);
        match self.discretisation.role(panel) {
            _ if self.discretisation.is_closed(panel) => {
                legendre::add_scaled(&mut series, 0.5, &self.trace[panel])
            }
            Role::Floating(index) => series.push(self.unknowns.conductors[index]),
            role @ Role::Sheet(_) => {
                let flux = self.discretisation.panels().times_speed(panel, &self.flux[panel], -1);
                legendre::add_scaled(&mut series, -self.level(panel), &[1.0]);
                legendre::add_scaled(&mut series, -role.resistance(), &flux);
            }
            _ => {}
        }
        series
    }

    /// The part of the first equation's residual that jumps if the data do; NaN where there are none.
    pub fn known_value(&self, panel: usize, t: f64) -> f64 {
        match self.discretisation.role(panel) {
            Role::Dirichlet => self.known.potential.value(panel, t) + 0.5 * self.trace.value(panel, t),
            _ => f64::NAN,
        }
    }

    /// The derivative of v along the operators' normal that a Neumann or Robin condition asks for: on an open curve, the
    /// mean of the faces. It is zero on other curves.
    pub fn natural_flux(&self, panel: usize) -> Series {
        let alpha = self.discretisation.role(panel).alpha();
        let mut series = Series::from_slice(&self.known.natural[panel]);
        if alpha > 0.0 {
            let level = if self.discretisation.is_closed(panel) { self.level(panel) } else { 0.0 };
            legendre::add_scaled(&mut series, -alpha, &[level]);
            legendre::add_scaled(&mut series, -alpha, &self.trace[panel]);
        }
        series
    }

    /// The data of the energy's dual: no values, and this solution's own fluxes wherever a condition gives them.
    pub fn dual_data(&self, job: &Job) -> Result<(LoadCase, Known)> {
        let discretisation = &self.discretisation;
        let panels = discretisation.panels();
        let natural = Density::from_fn(job, panels.len(), |panel| self.natural_flux(panel))?;
        let potential = Density::from_fn(job, panels.len(), |panel| match discretisation.role(panel) {
            role @ Role::Sheet(_) => panels
                .times_speed(panel, &self.flux[panel], -1)
                .iter()
                .map(|term| term * role.resistance())
                .collect(),
            _ => Series::new(),
        })?;
        // All that enters an island leaves it, and its sheets' share is in their potential.
        let inflow = |island: &Island| {
            let sheets =
                island.curves.iter().filter(|&&curve| matches!(self.domain().roles[curve], Role::Sheet(_)));
            -sheets
                .flat_map(|&curve| discretisation.panels_of(curve))
                .map(|panel| self.flux.integral(panel))
                .sum::<f64>()
        };
        let case = LoadCase {
            conductor_fluxes: self.case.conductor_fluxes.clone(),
            inflows: self.domain().islands.iter().map(inflow).collect(),
            ..LoadCase::zero(self.domain())
        };
        Ok((case, Known::without_trace(potential, natural)))
    }

    /// The flux of v out of the domain, times the speed: as a condition gives it, or as it was solved for.
    pub(super) fn outflow(&self, panel: usize) -> Series {
        match self.domain().prescribes_flux(self.discretisation.curve_of(panel)) {
            true => self.discretisation.panels().times_speed(panel, &self.natural_flux(panel), 1),
            false => Series::from_slice(&self.flux[panel]),
        }
    }
}
