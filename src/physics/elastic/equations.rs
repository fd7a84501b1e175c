//! The matrix of a solid on one space, and its right-hand side.
//!
//! In each zone v = u − u_p is St − Dv + c. The left-hand sides are
//!
//! ```text
//!    Vt − (½ + K) v + c          tested with the zone's own tractions
//!    −Σ ((½ + K′) t + Wv)        tested with the displacements, and summed over the zones
//! ```
//!
//! Only the unbounded zone has the constant c. It is the border, in the directions in which the plane is held.
//!
//! An incompressible material has no field of a pressure on one closed loop. On a hole nothing else tells that pressure, so the
//! hole gets a *vent*: one more function that asks that the layers have no stress inside it. Its own coefficient comes out as
//! zero. Where a body is sealed, one panel's mean pressure is set to zero instead.

use std::sync::Arc;

use super::load::Load;
use super::rims::{Rim, Rims, longest};
use crate::base::{Complex, Job, Result, dot};
use crate::kernel::elastic::{DISPLACEMENT, TRACTION};
use crate::linear::{Border, Solver, Strategy, Vector};
use crate::matrix::{Family, Mass, Matrix, Part};
use crate::panel::Vectors;
use crate::physics::scheme::Scheme;
use crate::quadrature::legendre;

/// The size from which the fast solver is the faster one: with Cholesky's factors, and with LU.
const CROSSOVERS: [usize; 2] = [2000, 1400];

pub(crate) struct Equations {
    pub rims: Arc<Rims>,
    matrix: Matrix,
    border: Border,
    strategy: Strategy,
    pub vector: Vector,
    /// By zone.
    pub loads: Arc<[Load]>,
}

impl<'a> Rim<'a> {
    fn part(self) -> Part<'a> {
        let own = self.functions();
        let family = |family: usize| Family {
            shapes: &own.shapes[family],
            slopes: Some(&own.slopes),
            numbers: Box::new(move |element| {
                own.numbers[own.panels.of_element(element).start][family]
                    .iter()
                    .flat_map(|&unknown| [unknown; 2])
                    .collect()
            }),
        };
        Part {
            kernel: Arc::new(self.kernel()),
            panels: &own.panels,
            families: [TRACTION, DISPLACEMENT].map(family).into(),
            masses: vec![Mass { families: [TRACTION, DISPLACEMENT], weight: &|_| -0.5 }],
        }
    }

    /// Adds `weight` times the square of a functional of one family on a panel.
    fn add_spring(
        self,
        matrix: &mut Matrix,
        (family, panel): (usize, usize),
        weight: f64,
        functional: impl Fn([&[f64]; 2]) -> f64,
    ) {
        let functions = self.family(family, panel).filter(|own| !self.rims.numbering.is_vent(own.0));
        let (unknowns, values): (Vec<_>, Vec<_>) =
            functions.map(|(unknown, own)| (unknown, functional(own))).unzip();
        matrix.add_local(&unknowns, |i, j| weight * values[i] * values[j]);
    }

    /// A vent has the mass term of the outside, which is the negative of the others'.
    fn add_vents(self, matrix: &mut Matrix) {
        for &panel in &self.vents {
            let all = Vec::from_iter(
                self.family(DISPLACEMENT, panel).last().into_iter().chain(self.family(TRACTION, panel)),
            );
            let mass = |i: usize, j: usize| (0..2).map(|k| legendre::inner(all[i].1[k], all[j].1[k])).sum();
            matrix.add_local(&Vec::from_iter(all.iter().map(|own| own.0)), |i, j| {
                if (i == 0) == (j == 0) { 0.0 } else { mass(i, j) }
            });
        }
    }
}

impl Equations {
    pub fn new(job: &Job, rims: Arc<Rims>, scheme: Scheme) -> Result<Self> {
        let Rims { model, numbering, .. } = &*rims;
        let count = numbering.count;
        let is_definite = !model.zoning.zones.iter().any(|zone| zone.is_nearly_incompressible());
        let strategy = scheme.strategy([count, CROSSOVERS[usize::from(!is_definite)]], 1.0, false)?;
        strategy.check_memory(job, count)?;
        let mut matrix = Matrix::galerkin(job, count, &Vec::from_iter(rims.iter().map(Rim::part)))?;
        if is_definite {
            matrix.groups =
                numbering.scalar.flux_groups.iter().map(|own| numbering.of(own.clone())).collect();
        }
        rims.iter().for_each(|rim| rim.add_vents(&mut matrix));

        let mut border = Border::default();
        for body in &model.bodies {
            for &(position, face, axis) in &body.springs {
                let Some((rim, (panel, end, distance))) = rims.locate(position, face) else { continue };
                let value = |[x, y]: [&[f64]; 2]| Vectors([x.into(), y.into()]).value(end * (1.0 - distance));
                rim.add_spring(&mut matrix, (DISPLACEMENT, panel), -rim.zone.modulus, |own| {
                    dot(axis, value(own))
                });
            }
            if let Some((rim, panels)) =
                body.is_sealed(&model.zoning).then(|| rims.face(body.surface[0])).flatten()
            {
                let panel = longest(&rim.panels, panels);
                let normal = Vectors::along(&[1.0], rim.panels.frame((panel, 1.0, 1.0)).0 * Complex::I);
                rim.add_spring(&mut matrix, (TRACTION, panel), 1.0 / rim.zone.modulus, |own| {
                    normal.tested(own)
                });
            }
            for &axis in &body.held {
                let (rim, axis) = (rims.rim(0), Vectors::along(&[1.0], axis));
                let mut forces = vec![0.0; count];
                let functions = (0..rim.panels.len()).flat_map(|panel| rim.family(TRACTION, panel));
                functions.for_each(|(unknown, own)| forces[unknown] += axis.tested(own));
                border.push(forces, vec![0.0; border.rows.len() + 1]);
            }
        }

        let loads = rims.iter().map(|rim| rim.load(job)).collect::<Result<Arc<[Load]>>>()?;
        let mut main = vec![0.0; count];
        for (rim, load) in rims.iter().zip(&*loads) {
            job.poll(rim.index as f64 / loads.len() as f64)?;
            (0..rim.panels.len())
                .flat_map(|panel| rim.load_on(load, panel))
                .for_each(|(unknown, entry)| main[unknown] += entry);
        }
        let vector = Vector { main, border: vec![0.0; border.rows.len()] };
        Ok(Self { rims, matrix, border, strategy, vector, loads })
    }

    pub fn factor(&self, job: &Job) -> Result<Solver<'_>> {
        job.begin("the linear solve");
        Solver::new(job, &self.matrix, &self.border, self.strategy)
    }
}
