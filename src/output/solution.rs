//! The solution as the caller holds it.

use std::sync::Arc;

use super::boundary::{BoundaryValue, Face, FaceValue};
use super::diffusion::Mosaic;
use super::elastic::Deformation;
use super::representation::{FieldKind, Representation};
use crate::base::{Complex, Job, Result, ensure, fail};
use crate::geometry::{Passage, Position};
use crate::problem::Step;
use crate::problem::zoning::OUTWARD;
use crate::quadrature::legendre;
use crate::space::Space;

/// Points are evaluated so many at a time, which bounds the memory.
pub(super) const BATCH: usize = 1 << 21;

/// The answer to a problem on one space. Clones share it.
#[derive(Clone)]
pub struct Solution {
    pub(crate) answer: Answer,
    pub(crate) history: Arc<[Step]>,
    pub(crate) wanted_errors: Arc<[f64]>,
}

/// Layer potentials in one material, or in each of several.
#[derive(Clone)]
pub(crate) enum Answer {
    Laplace(Arc<Representation>),
    Diffusion(Arc<Mosaic>),
    Elastic(Arc<Deformation>),
}

/// One that is a potential.
#[derive(Clone, Copy)]
pub(crate) enum Scalar<'a> {
    Laplace(&'a Representation),
    Diffusion(&'a Mosaic),
}

impl From<Arc<Deformation>> for Solution {
    fn from(own: Arc<Deformation>) -> Self {
        Self::new(Answer::Elastic(own))
    }
}

impl From<Representation> for Solution {
    fn from(own: Representation) -> Self {
        Self::new(Answer::Laplace(Arc::new(own)))
    }
}

impl From<Arc<Mosaic>> for Solution {
    fn from(own: Arc<Mosaic>) -> Self {
        Self::new(Answer::Diffusion(own))
    }
}

impl Solution {
    fn new(answer: Answer) -> Self {
        Self { answer, history: Arc::new([]), wanted_errors: Arc::new([]) }
    }

    /// Fails for elasticity and Stokes flow, which do not have `what`.
    pub(crate) fn scalar(&self, what: &str) -> Result<Scalar<'_>> {
        match &self.answer {
            Answer::Laplace(own) => Ok(Scalar::Laplace(own)),
            Answer::Diffusion(own) => Ok(Scalar::Diffusion(own)),
            Answer::Elastic(_) => fail!(Argument, "elasticity and Stokes flow have no {what}"),
        }
    }

    /// Fails for a diffusion problem too.
    pub(crate) fn representation(&self, what: &str) -> Result<&Representation> {
        let Scalar::Laplace(own) = self.scalar(what)? else {
            fail!(Argument, "a diffusion problem has no {what}")
        };
        Ok(own)
    }

    /// Fails for any but elasticity and Stokes flow, which alone have `what`.
    pub(crate) fn deformation(&self, what: &str) -> Result<&Deformation> {
        let Answer::Elastic(own) = &self.answer else {
            fail!(Argument, "only elasticity and Stokes flow have {what}")
        };
        Ok(own)
    }

    /// Fails for any but a diffusion problem, which alone has `what`.
    pub(crate) fn mosaic(&self, what: &str) -> Result<&Mosaic> {
        let Answer::Diffusion(own) = &self.answer else {
            fail!(Argument, "only a diffusion problem has {what}")
        };
        Ok(own)
    }

    pub(crate) fn job(&self) -> Job<'_> {
        Job::new(self.space().geometry().context())
    }

    /// The space that it lives in.
    pub fn space(&self) -> &Space {
        match &self.answer {
            Answer::Laplace(own) => &own.discretisation.space,
            Answer::Diffusion(own) => &own.rims.space,
            Answer::Elastic(own) => own.rims.space(),
        }
    }

    /// The size of the system that it solves.
    pub fn unknowns(&self) -> usize {
        match &self.answer {
            Answer::Laplace(own) => own.unknowns.coefficients.len(),
            Answer::Diffusion(own) => own.coefficients.len(),
            Answer::Elastic(own) => own.coefficients.len(),
        }
    }

    /// The iterations that the fast solver took, or 0.
    pub fn iterations(&self) -> usize {
        match &self.answer {
            Answer::Laplace(own) => own.iterations,
            Answer::Diffusion(own) => own.iterations,
            Answer::Elastic(own) => own.iterations,
        }
    }

    /// The steps of the adaptive loop that led to it; none if it came from a single solve.
    pub fn history(&self) -> &[Step] {
        &self.history
    }

    /// The estimated absolute error of each answer that the options wanted, in the order of the wishes. A potential has
    /// one for each point.
    pub fn wanted_errors(&self) -> &[f64] {
        &self.wanted_errors
    }

    /// For a single-layer problem, the coefficients in the basis w_i B_i / W.
    pub fn coefficients(&self) -> Result<Vec<f64>> {
        let representation = self.representation("coefficients to show")?;
        representation.domain().check_single_layer()?;
        let mut own = &representation.unknowns.coefficients[..];
        if representation.discretisation.is_hierarchical {
            let series =
                |element: usize| own.split_off(..=self.space().mesh().degree_on(element)).unwrap_or_default();
            return Ok((0..self.space().element_count()).map(series).flat_map(legendre::bernstein).collect());
        }
        Ok(own.iter().zip(self.space().weights()).map(|(x, weight)| x / weight).collect())
    }

    /// ⟨Vφ, φ⟩ for a single-layer problem. For Laplace's equation, ∫|∇u|², which is infinite if the
    /// boundary values jump. For diffusion, ∫∇u·k∇u, which is infinite in an applied field too. For elasticity and
    /// Stokes flow, ∫ stress : strain, which is infinite under a remote stress too.
    pub fn energy(&self) -> Result<f64> {
        self.energy_in(&self.job())
    }

    pub(crate) fn energy_in(&self, job: &Job) -> Result<f64> {
        match &self.answer {
            Answer::Laplace(own) => own.energy(job),
            Answer::Diffusion(own) => own.total_energy(job),
            Answer::Elastic(own) => own.energy(job, |_| true),
        }
    }

    /// The total flux through some curves, or through all. It is infinite if the boundary values jump at
    /// the edge of the set, and NaN if they jump there in both directions.
    pub fn flux(&self, curves: Option<&[usize]>) -> Result<f64> {
        match self.scalar("flux: they have reactions")? {
            Scalar::Laplace(own) => own.total_flux(&self.job(), &self.choose(curves)?),
            Scalar::Diffusion(own) => own.total_flux(&self.job(), &self.choose(curves)?),
        }
    }

    /// For each edge, whether it is on any of some curves.
    pub(super) fn choose(&self, curves: Option<&[usize]>) -> Result<Vec<bool>> {
        match &self.answer {
            Answer::Laplace(own) => own.domain().outline().choose(curves),
            Answer::Diffusion(own) => own.structure().choose(curves),
            Answer::Elastic(own) => own.zoning().choose(curves),
        }
    }

    /// 1 if the normal that the caller sees on a `curve` is to the right of an `edge` along it, else −1.
    pub(crate) fn callers_side(&self, edge: usize, curve: usize) -> f64 {
        let role = match &self.answer {
            Answer::Laplace(own) => return own.domain().callers_side(edge),
            Answer::Diffusion(own) => own.structure().edges[edge],
            Answer::Elastic(own) => own.zoning().edges[edge],
        };
        let passage = self.space().geometry().passages().of_edge(edge).iter().find(|own| own.curve == curve);
        let only = role.faces().next().filter(|_| !role.is_two_sided());
        only.map_or(passage.map_or(1.0, Passage::way), |(face, _)| OUTWARD[face])
    }

    /// The gradient on the left face and on the right at some positions. It has no meaning on one without material.
    pub(crate) fn face_gradients(&self, job: &Job, positions: &[Position]) -> Result<Vec<[Complex; 2]>> {
        match self.scalar("potential")? {
            Scalar::Laplace(own) => own.face_gradients(job, &own.feet(positions)),
            Scalar::Diffusion(own) => {
                let faces = own.on_faces(job, positions)?.into_iter();
                Ok(faces
                    .map(|both| both.map(|face| face.map_or(Complex::ZERO, |own| own.gradient)))
                    .collect())
            }
        }
    }

    /// The values on a curve at some parameters. On an open curve, or with material on both sides, `u` is the mean of the two
    /// faces and the flux is their sum. With material on neither side both are NaN.
    pub fn boundary(&self, curve: usize, parameters: &[f64]) -> Result<Vec<BoundaryValue>> {
        let (positions, _) = self.positions(curve, parameters)?;
        match self.scalar("potential: they have displacements")? {
            Scalar::Laplace(own) => own.boundary_values(&self.job(), &own.feet(&positions)),
            Scalar::Diffusion(own) => {
                Ok(own.on_faces(&self.job(), &positions)?.into_iter().map(shown).collect())
            }
        }
    }

    /// The values on one face of an open curve or, in a diffusion problem, of any curve. They are NaN in a void.
    pub fn face(&self, curve: usize, face: Face, parameters: &[f64]) -> Result<Vec<BoundaryValue>> {
        let (positions, ways) = self.positions(curve, parameters)?;
        let left = if face == Face::Left { 1.0 } else { -1.0 };
        match self.scalar("potential: they have displacements")? {
            Scalar::Laplace(own) => {
                ensure!(
                    !own.domain().outline().is_closed(curve),
                    Argument,
                    "curve {curve} is part of a closed component, so it has one face"
                );
                // The operators' normal leaves the domain on the face that is on its left.
                own.face_values(&self.job(), &own.feet(&positions), own.domain().normal_side(curve) * left)
            }
            Scalar::Diffusion(own) => {
                let faces = own.on_faces(&self.job(), &positions)?.into_iter().zip(ways);
                Ok(faces.map(|(faces, way)| shown([faces[usize::from(way != left)], None])).collect())
            }
        }
    }

    /// The values at some positions on the edges, as [`Self::boundary`] has them, with their gradients.
    pub(crate) fn on_edges(&self, job: &Job, positions: &[Position]) -> Result<Vec<FaceValue>> {
        match self.scalar("potential")? {
            Scalar::Laplace(own) => {
                let feet = own.feet(positions);
                let values = own.boundary_values(job, &feet)?.into_iter().zip(own.gradients_at(job, &feet)?);
                Ok(values
                    .map(|(BoundaryValue { u, flux }, gradient)| FaceValue { u, flux, gradient })
                    .collect())
            }
            Scalar::Diffusion(own) => {
                Ok(own.on_faces(job, positions)?.into_iter().map(FaceValue::of_both).collect())
            }
        }
    }

    /// Where some parameters of a curve are on the edges, and the way that it runs there.
    pub(super) fn positions(&self, curve: usize, parameters: &[f64]) -> Result<(Vec<Position>, Vec<f64>)> {
        let geometry = self.space().geometry();
        geometry.drawn().kept_curve(curve)?;
        geometry.context().check_memory(parameters.len().saturating_mul(400), "the values along a curve")?;
        parameters.iter().map(|&parameter| geometry.locate(curve, parameter)).collect()
    }

    /// The potential at each point, and its gradient; either may be left out.
    ///
    /// That of a Laplace problem is NaN outside its domain, and that of diffusion in a void. That of a single-layer problem is the single
    /// layer of φ minus the double layer of g. A point within rounding of the boundary is on it, and gets
    /// the limit from inside. An infinite coordinate asks for u(∞). The gradient at a corner or tip is NaN.
    pub fn potential(
        &self,
        points: &[[f64; 2]],
        mut u: Option<&mut [f64]>,
        mut gradient: Option<&mut [[f64; 2]]>,
    ) -> Result<()> {
        let answer = self.scalar("potential: they have displacements")?;
        check_outputs(
            points,
            [u.as_ref().map(|u| u.len()), gradient.as_ref().map(|gradient| gradient.len())],
        )?;
        let job = &self.job();
        let origin = self.space().geometry().outline().origin;
        for (first, points) in (0..).step_by(BATCH).zip(points.chunks(BATCH)) {
            let points = Vec::from_iter(points.iter().map(|&[x, y]| Complex::new(x, y) - origin));
            let evaluate: Box<dyn Fn(FieldKind) -> Result<Vec<Complex>>> = match answer {
                Scalar::Laplace(own) => {
                    let places = own.place(job, points)?;
                    Box::new(move |kind| own.evaluate(job, &places, kind))
                }
                Scalar::Diffusion(own) => {
                    Box::new(move |kind| own.evaluate(job, &points, matches!(kind, FieldKind::Gradient)))
                }
            };
            if let Some(u) = &mut u {
                u[first..]
                    .iter_mut()
                    .zip(evaluate(FieldKind::Potential)?)
                    .for_each(|(u, value)| *u = value.re);
            }
            if let Some(gradient) = &mut gradient {
                gradient[first..]
                    .iter_mut()
                    .zip(evaluate(FieldKind::Gradient)?)
                    .for_each(|(out, value)| *out = [value.re, value.im]);
            }
        }
        Ok(())
    }
}

/// Fails unless each output that there is has an entry for each point, and the points are numbers.
pub(super) fn check_outputs(points: &[[f64; 2]], lengths: [Option<usize>; 2]) -> Result<()> {
    let count = points.len();
    for length in lengths.into_iter().flatten() {
        ensure!(length == count, Argument, "an output has {length} entries, for {count} points");
    }
    let faulty = points.iter().position(|point| point.iter().any(|x| x.is_nan()));
    ensure!(faulty.is_none(), Argument, "point {} has a coordinate that is NaN", faulty.unwrap_or(0));
    Ok(())
}

fn shown(faces: [Option<FaceValue>; 2]) -> BoundaryValue {
    let FaceValue { u, flux, .. } = FaceValue::of_both(faces);
    BoundaryValue { u, flux }
}
