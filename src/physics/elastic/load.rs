//! What is known on a zone's rim, and the fields of densities there.
//!
//! A *trace* is a displacement on each panel. Across a crack it is the jump from the right face to the left. On a slit whose
//! displacement is prescribed it is that of both faces, and has no double layer.

use std::sync::Arc;

use super::rims::Rim;
use crate::base::{Complex, Job, Result};
use crate::far::{Field, LayerPotential};
use crate::kernel::elastic::{DISPLACEMENT, Elastic, Kelvin, TRACTION};
use crate::kernel::laplace::DoubleLayer;
use crate::panel::{Density, Vectors};
use crate::problem::zoning::Bond;
use crate::problem::{Descent, Piecewise};
use crate::quadrature::legendre::Series;

/// What a trace v adds to the right-hand sides: (½ + K) v for the tractions, and what Wv is for the displacements' slopes.
pub(crate) struct Response([Vec<Vectors>; 2]);

/// The data of one zone.
pub(crate) struct Load {
    /// The traces of u_p, and of the known part of v.
    pub particular: Vec<Vectors>,
    pub known: Vec<Vectors>,
    /// The traction of u_p less the given one, as a measure. The condition asks that the traction of v cancel it.
    pub excess: Vec<Vectors>,
    pub response: Response,
}

/// The displacement St − Dv, as the fields of its terms.
pub(crate) struct Layers {
    vectors: Vec<Field>,
    components: [Field; 2],
}

impl Layers {
    /// Their sum at some places, which `at` evaluates a field at.
    pub fn sum(&self, at: impl Fn(&Field) -> Result<Vec<Complex>>) -> Result<Vec<Complex>> {
        let mut sum = at(&self.components[0])?;
        for (field, factor) in [(&self.components[1], Complex::I)]
            .into_iter()
            .chain(self.vectors.iter().map(|own| (own, Complex::ONE)))
        {
            sum.iter_mut().zip(at(field)?).for_each(|(sum, own)| *sum += factor * own);
        }
        Ok(sum)
    }
}

impl Rim<'_> {
    /// Something on each panel.
    pub fn each<T: Send>(self, job: &Job, on_panel: impl Fn(usize) -> T + Sync) -> Result<Vec<T>> {
        job.map(self.panels.len(), 256, on_panel)
    }

    /// The density of a trace's double layer on a panel, if it has one.
    pub fn jump(self, trace: &[Vectors], panel: usize) -> Vectors {
        let role = self.role(panel);
        if role.is_slit() && role.is_conductor() { Vectors::default() } else { trace[panel].clone() }
    }

    /// The slope of that.
    pub fn slope(self, trace: &[Vectors], panel: usize) -> Vectors {
        self.jump(trace, panel).map(|series| self.panels[panel].slope(series))
    }

    /// The share of a trace that the layers' principal value should be.
    pub fn mean_share(self, panel: usize) -> f64 {
        let role = self.role(panel);
        if role.is_slit() { role.is_conductor().into() } else { 0.5 }
    }

    fn kelvin(
        self,
        job: &Job,
        potential: Kelvin,
        density: impl Fn(usize) -> Vectors + Sync,
    ) -> Result<Field> {
        let density = Density::of_vectors(job, self.panels.len(), |panel| [density(panel)])?;
        Field::new(job, &self.panels, &[(Arc::new(potential), &Arc::new(density))])
    }

    /// Those of a trace and, if there is one, of a traction over μ.
    pub fn layers(self, job: &Job, traction: Option<&[Vectors]>, trace: &[Vectors]) -> Result<Layers> {
        let Elastic { single, double, .. } = self.kernel();
        let mut vectors = vec![self.kelvin(job, double, |panel| self.slope(trace, panel))?];
        vectors.extend(traction.map(|own| self.kelvin(job, single, |panel| own[panel].clone())).transpose()?);
        let [x, y] = [0, 1].map(|k| {
            let density =
                Density::from_fn(job, self.panels.len(), |panel| self.jump(trace, panel).0[k].clone())?;
            Field::new(
                job,
                &self.panels,
                &[(Arc::new(DoubleLayer) as Arc<dyn LayerPotential>, &Arc::new(density))],
            )
        });
        Ok(Layers { vectors, components: [x?, y?] })
    }

    /// It is to be tested with the unknown functions, and with one that is `known`.
    pub fn respond(self, job: &Job, trace: &[Vectors], known: &[Vectors]) -> Result<Response> {
        let Layers { vectors, components } = self.layers(job, None, trace)?;
        let project = |field: &Field| field.project(job, |panel| self.shapes[TRACTION][panel].tests());
        let (turned, x, y) = (project(&vectors[0])?, project(&components[0])?, project(&components[1])?);
        let tests = |panel: usize| {
            let ((terms, degree), more) =
                (self.slopes[panel].tests(), self.jump(known, panel).terms().saturating_sub(1));
            (terms.max(more), degree.max(more.saturating_sub(1)))
        };
        let slopes = self
            .kelvin(job, Elastic::HYPERSINGULAR, |panel| self.slope(trace, panel))?
            .project(job, tests)?;
        Ok(Response([
            self.each(job, |panel| {
                let layer = Vectors::unpacked(&turned[panel])
                    .plus(Complex::ONE, &Vectors([x[panel].into(), y[panel].into()]));
                trace[panel].times(self.mean_share(panel)).plus(-Complex::ONE, &layer)
            })?,
            self.each(job, |panel| Vectors::unpacked(&slopes[panel]).times(self.kernel().stiffness()))?,
        ]))
    }

    /// ∮ t·w as the second equation has it, for a traction over μ with its trace, and from the response to w.
    pub fn work(
        self,
        traction: &[Vectors],
        trace: &[Vectors],
        Response([for_tractions, for_slopes]): &Response,
    ) -> f64 {
        let slopes = (0..self.panels.len()).filter(|&panel| for_slopes[panel].terms() > 0);
        self.zone.modulus
            * traction.iter().zip(for_tractions).map(|(own, other)| own.inner(other)).sum::<f64>()
            + slopes.map(|panel| self.slope(trace, panel).inner(&for_slopes[panel])).sum::<f64>()
    }

    /// The given stress·n on a panel, as a measure.
    pub fn given_traction(self, index: usize) -> Vectors {
        let (panel, data) = (&self.panels[index], &self.rims.model.data);
        let traction = Vectors(
            data.traction.each_ref().map(|own| self.panels.times_speed(index, &self.restrict(own, index), 1)),
        );
        let pressure = self.restrict(&data.pressure, index);
        panel
            .times_vector(&pressure, self.panels.precision, |velocity| Complex::I * velocity)
            .plus(Complex::ONE, &traction)
            .times(panel.side)
    }

    fn restrict(self, function: &Piecewise, panel: usize) -> Series {
        let panel = &self.panels[panel];
        panel.compose(function.restrict(panel.span, panel.cell, &mut Descent::default()))
    }

    pub(super) fn load(self, job: &Job) -> Result<Load> {
        let (zone, body) = (self.zone, self.body());
        let of_particular = |needed: bool, panel: usize, part: &dyn Fn(Complex, Complex) -> Complex| {
            if needed && zone.has_particular() { self.interpolate(panel, part) } else { Vectors::default() }
        };
        let particular = self.each(job, |panel| {
            of_particular(!self.role(panel).is_crack(), panel, &|at, _| zone.particular(at).0)
        })?;
        let known = self.each(job, |panel| {
            let values = || Vectors(self.rims.model.data.values().map(|own| self.restrict(own, panel)));
            let own = match self.role(panel).bond {
                Bond::Dirichlet if body.reference.is_zero() => values(),
                Bond::Dirichlet => {
                    values().plus(-Complex::ONE, &self.interpolate(panel, |at, _| body.reference.at(at)))
                }
                _ => self.known_ends(panel),
            };
            own.plus(-Complex::ONE, &particular[panel])
        })?;
        let excess = self.each(job, |panel| {
            let role = self.role(panel);
            let mut own = of_particular(true, panel, &|at, normal| zone.particular(at).1.traction(normal));
            if !body.relief.is_zero() && role.bond != Bond::Interface && !role.is_slit() {
                own = own.plus(
                    -Complex::ONE,
                    &self.interpolate(panel, |at, normal| body.relief.at(at) * normal.norm()),
                );
            }
            own.plus(-Complex::ONE, &self.given_traction(panel))
        })?;
        Ok(Load { response: self.respond(job, &known, &known)?, particular, known, excess })
    }

    /// What one panel adds to the right-hand side.
    pub(super) fn load_on(self, load: &Load, panel: usize) -> impl Iterator<Item = (usize, f64)> {
        let Response([for_tractions, for_slopes]) = &load.response;
        let tractions = self
            .family(TRACTION, panel)
            .map(move |(unknown, own)| (unknown, for_tractions[panel].tested(own)));
        let functions = self.family(DISPLACEMENT, panel).zip(self.functions().slopes[panel].vectors());
        tractions.chain(functions.map(move |((unknown, own), slope)| {
            let given =
                if self.rims.numbering.is_vent(unknown) { 0.0 } else { load.excess[panel].tested(own) };
            (unknown, given + for_slopes[panel].tested(slope))
        }))
    }
}
