//! A discrete solution: the densities of its layers, and what is derived from them on demand.

use std::sync::{Arc, OnceLock};

use super::load::Given;
use super::system::{Load, Operator};
use super::{Case, Constant, Discretisation, Method, Setting, Step};
use crate::base::{Anchored, Job, Result};
use crate::linear::{Solved, Vector, inner};
use crate::operator::{Density, Field, Kernel, Series};
use crate::quadrature::legendre;
use crate::space::Space;

/// The answer to a problem on one space. Clones share it.
#[derive(Clone)]
pub struct Solution {
    pub(crate) layers: Arc<Layers>,
    pub(crate) history: Arc<[Step]>,
}

/// The function v = Sφ − Du + c, which is the solution less its case's reference and jumps.
pub(crate) struct Layers {
    pub discretisation: Arc<Discretisation>,
    pub case: Arc<Case>,
    /// φ times the speed.
    pub flux: Arc<Density>,
    /// On closed curves the trace, and on cracks its jump from the right face to the left.
    pub trace: Arc<Density>,
    pub constant: f64,
    pub iterations: usize,
    pub(super) given: Arc<Given>,
    pub(super) datum: Option<Arc<Density>>,
    pub(super) conductor_potentials: Vec<f64>,
    coefficients: Vec<f64>,
    /// ⟨Vφ, φ⟩ with the definite kernel, and the energy of v.
    pub(super) flux_energy: OnceLock<f64>,
    pub(super) energy: OnceLock<f64>,
    fields: [OnceLock<Field>; 3],
}

/// The fields that a solution keeps once they are needed.
#[derive(Clone, Copy)]
pub(crate) enum FieldKind {
    Potential,
    Gradient,
    /// −D1, which tells the domain from the rest.
    Winding,
}

/// `OnceLock::get_or_try_init`, except that two threads may both do the work.
pub(super) fn cached<T>(cell: &OnceLock<T>, work: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => work().map(|value| cell.get_or_init(|| value)),
    }
}

impl Solution {
    pub(super) fn new(
        job: &Job,
        operator: &Operator,
        load: &Load,
        Solved { vector: unknowns, iterations, energy }: Solved,
    ) -> Result<Self> {
        let (discretisation, Vector { main: coefficients, border }) = (&operator.discretisation, unknowns);
        let (setting, panels) = (discretisation.setting(), discretisation.panels().len());
        let (mut constant, conductor_potentials) = match setting.constant {
            Constant::Absent => (0.0, border),
            _ => (border[0], border[1..].to_vec()),
        };
        let flux = Arc::new(Density::from_fn(job, panels, |panel| {
            discretisation.combine(&coefficients, panel, false)
        })?);
        let mut trace = load.given.trace.clone();
        if discretisation.fine.trace.is_some() || setting.conductors > 0 {
            let floating = |panel: usize| match discretisation.role(panel) {
                super::Role::Floating(index) if discretisation.is_closed(panel) => {
                    Series::from_slice(&conductor_potentials[index..=index])
                }
                _ => Series::new(),
            };
            let floating = discretisation.extend((0..panels).map(floating).collect());
            let mut total = job.map(panels, 1024, |panel| {
                let mut series = discretisation.combine(&coefficients, panel, true);
                [&trace[panel], &floating[panel]]
                    .into_iter()
                    .for_each(|part| legendre::add_scaled(&mut series, 1.0, part));
                series
            })?;
            normalise(discretisation, &load.case, &mut total, &mut constant);
            trace = Arc::new(Density::new(total));
        }

        let flux_energy = OnceLock::new();
        if discretisation.method == Method::Galerkin {
            let energy = match energy.filter(|_| discretisation.fine.trace.is_none()) {
                Some(energy) => energy,
                None => {
                    let fluxes = &coefficients[..discretisation.numbering.flux_count];
                    inner(
                        fluxes,
                        &operator.matrix.multiply(
                            job,
                            |unknown| fluxes.get(unknown).copied().unwrap_or(0.0),
                            |_, entry| entry,
                        )?[..fluxes.len()],
                    )
                }
            };
            flux_energy.get_or_init(|| energy);
        }
        let layers = Layers {
            discretisation: discretisation.clone(),
            case: load.case.clone(),
            flux,
            trace,
            constant,
            iterations,
            given: load.given.clone(),
            datum: load.datum.clone(),
            conductor_potentials,
            coefficients,
            flux_energy,
            energy: OnceLock::new(),
            fields: Default::default(),
        };
        Ok(Self { layers: Arc::new(layers), history: Arc::new([]) })
    }

    /// The space that it lives in.
    pub fn space(&self) -> &Space {
        &self.layers.discretisation.space
    }

    /// The size of the system that it solves.
    pub fn unknowns(&self) -> usize {
        self.layers.coefficients.len()
    }

    /// The iterations that the fast solver took, or 0.
    pub fn iterations(&self) -> usize {
        self.layers.iterations
    }

    /// The steps of the adaptive loop that led to it; none if it came from a single solve.
    pub fn history(&self) -> &[Step] {
        &self.history
    }

    /// For a single-layer problem, the coefficients in the basis w_i B_i / W.
    pub fn coefficients(&self) -> Result<Vec<f64>> {
        self.layers.setting().check_single_layer()?;
        if self.layers.discretisation.numbering.is_hierarchical {
            let mut rest = &self.layers.coefficients[..];
            let series =
                |element: usize| rest.split_off(..=self.space().degree_on(element)).unwrap_or_default();
            return Ok((0..self.space().element_count()).map(series).flat_map(legendre::bernstein).collect());
        }
        Ok(self
            .layers
            .coefficients
            .iter()
            .zip(self.space().weights())
            .map(|(x, weight)| x / weight)
            .collect())
    }

    pub(crate) fn job(&self) -> Job<'_> {
        Job::new(self.space().geometry().context())
    }
}

/// Fixes the free constant of each purely Neumann piece: the mean over its closed boundary is zero or,
/// if it is unbounded, the value at infinity.
fn normalise(discretisation: &Discretisation, case: &Case, trace: &mut [Series], constant: &mut f64) {
    let (setting, panels) = (discretisation.setting(), discretisation.panels());
    for piece in &setting.loose {
        let own = || {
            piece
                .curves
                .iter()
                .flat_map(|&curve| discretisation.panels_of(curve))
                .filter(|&p| discretisation.is_closed(p))
        };
        let (mut integral, mut length) = (0.0, 0.0);
        for index in own().filter(|_| piece.bounded) {
            let span = &setting.outline().spans[panels[index].span];
            let known = span
                .quadrature(panels[index].cell)
                .map(|(point, step)| case.jumps.value(Anchored::at(point)) * step.norm());
            let speed = panels[index].times_speed(&[1.0], panels.precision);
            integral += legendre::inner(&speed, &trace[index])
                + if case.jumps.is_empty() { 0.0 } else { known.sum() };
            length += 2.0 * speed[0];
        }
        let excess = case.reference + if piece.bounded { integral / length } else { *constant };
        own().for_each(|panel| legendre::add_scaled(&mut trace[panel], -excess, &[1.0]));
        *constant -= if piece.bounded { 0.0 } else { excess };
    }
}

impl Layers {
    pub fn setting(&self) -> &Setting {
        self.discretisation.setting()
    }

    pub fn field(&self, job: &Job, kind: FieldKind) -> Result<&Field> {
        let panels = self.discretisation.panels();
        let check =
            || job.context.check_memory(panels.len() * 500 + self.coefficients.len() * 50, "the field");
        cached(&self.fields[kind as usize], || match check().map(|()| kind)? {
            FieldKind::Potential => {
                Field::new(job, panels, &[(Kernel::Single, &self.flux), (Kernel::Double, &self.trace)])
            }
            FieldKind::Gradient => Field::new(
                job,
                panels,
                &[(
                    Kernel::Gradient,
                    &Arc::new(Density::for_gradient(job, panels, &self.flux, &self.trace)?),
                )],
            ),
            FieldKind::Winding => {
                let one =
                    |panel: usize| Series::from_slice(&[1.0][..self.discretisation.is_closed(panel).into()]);
                Field::new(
                    job,
                    panels,
                    &[(Kernel::Double, &Arc::new(Density::from_fn(job, panels.len(), one)?.coarsened(1e-4)))],
                )
            }
        })
    }

    /// What the first equation says that the principal value of v is on a panel.
    pub fn expected(&self, panel: usize) -> Series {
        let mut series = Series::from_slice(&self.given.potential[panel]);
        match self.discretisation.role(panel) {
            _ if self.discretisation.is_closed(panel) => {
                legendre::add_scaled(&mut series, 0.5, &self.trace[panel])
            }
            super::Role::Floating(index) => series.push(self.conductor_potentials[index]),
            _ => {}
        }
        series
    }

    /// The part of the first equation's residual that jumps if the data do; NaN where there are none.
    pub fn known_value(&self, panel: usize, t: f64) -> f64 {
        match self.discretisation.role(panel) {
            super::Role::Value => self.given.potential.value(panel, t) + 0.5 * self.trace.value(panel, t),
            _ => f64::NAN,
        }
    }

    /// The derivative of v along the operators' normal that a Neumann or Robin condition asks for.
    pub fn natural_flux(&self, panel: usize, t: f64) -> f64 {
        let datum = self.datum.as_ref().map_or(0.0, |datum| datum.value(panel, t));
        datum - self.discretisation.role(panel).alpha() * self.trace.value(panel, t)
    }
}
