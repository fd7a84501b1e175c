//! The solution as the caller holds it.

use std::sync::Arc;

use super::boundary::{BoundaryValue, Face};
use super::representation::{FieldKind, Representation};
use crate::base::{Complex, Job, Result, ensure};
use crate::panel::Foot;
use crate::problem::Step;
use crate::quadrature::legendre;
use crate::space::Space;

/// Points are evaluated so many at a time, which bounds the memory.
const BATCH: usize = 1 << 21;

/// The answer to a problem on one space. Clones share it.
#[derive(Clone)]
pub struct Solution {
    pub(crate) representation: Arc<Representation>,
    pub(crate) history: Arc<[Step]>,
    pub(crate) wanted_errors: Arc<[f64]>,
}

impl Solution {
    pub(crate) fn new(representation: Representation) -> Self {
        Self { representation: Arc::new(representation), history: Arc::new([]), wanted_errors: Arc::new([]) }
    }

    pub(crate) fn job(&self) -> Job<'_> {
        Job::new(self.space().geometry().context())
    }

    /// The space that it lives in.
    pub fn space(&self) -> &Space {
        &self.representation.discretisation.space
    }

    /// The size of the system that it solves.
    pub fn unknowns(&self) -> usize {
        self.representation.unknowns.coefficients.len()
    }

    /// The iterations that the fast solver took, or 0.
    pub fn iterations(&self) -> usize {
        self.representation.iterations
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
        self.representation.domain().check_single_layer()?;
        let mut own = &self.representation.unknowns.coefficients[..];
        if self.representation.discretisation.is_hierarchical {
            let series =
                |element: usize| own.split_off(..=self.space().mesh().degree_on(element)).unwrap_or_default();
            return Ok((0..self.space().element_count()).map(series).flat_map(legendre::bernstein).collect());
        }
        Ok(own.iter().zip(self.space().weights()).map(|(x, weight)| x / weight).collect())
    }

    /// ⟨Vφ, φ⟩ for a single-layer problem. For Laplace's equation, ∫|∇u|², which is infinite if the
    /// boundary values jump.
    pub fn energy(&self) -> Result<f64> {
        self.representation.energy(&self.job())
    }

    /// The total flux through some curves, or through all. It is infinite if the boundary values jump at
    /// the edge of the set, and NaN if they jump there in both directions.
    pub fn flux(&self, curves: Option<&[usize]>) -> Result<f64> {
        self.representation.total_flux(&self.job(), &self.representation.domain().outline().choose(curves)?)
    }

    /// The values on a curve at some parameters. On an open curve, `u` is the mean of the two faces and the
    /// flux is their sum.
    pub fn boundary(&self, curve: usize, parameters: &[f64]) -> Result<Vec<BoundaryValue>> {
        self.representation.boundary_values(&self.job(), &self.feet(curve, parameters)?)
    }

    /// The values on one face of an open curve.
    pub fn face(&self, curve: usize, face: Face, parameters: &[f64]) -> Result<Vec<BoundaryValue>> {
        let feet = self.feet(curve, parameters)?;
        let domain = self.representation.domain();
        ensure!(
            !domain.outline().is_closed(curve),
            Argument,
            "curve {curve} is part of a closed component, so it has one face"
        );
        // The operators' normal leaves the domain on the face that is on its left.
        let sign = domain.normal_side(curve) * if face == Face::Left { 1.0 } else { -1.0 };
        self.representation.face_values(&self.job(), &feet, sign)
    }

    fn feet(&self, curve: usize, parameters: &[f64]) -> Result<Vec<Foot>> {
        let outline = self.representation.domain().outline();
        outline.kept_curve(curve)?;
        parameters
            .iter()
            .map(|&parameter| Ok(self.representation.foot(outline.locate(curve, parameter)?)))
            .collect()
    }

    /// The potential at each point, and its gradient; either may be left out.
    ///
    /// That of a Laplace problem is NaN outside its domain. That of a single-layer problem is the single
    /// layer of φ minus the double layer of g. A point within rounding of the boundary is on it, and gets
    /// the limit from inside. An infinite coordinate asks for u(∞). The gradient at a corner or tip is NaN.
    pub fn potential(
        &self,
        points: &[[f64; 2]],
        mut u: Option<&mut [f64]>,
        mut gradient: Option<&mut [[f64; 2]]>,
    ) -> Result<()> {
        let count = points.len();
        for length in [u.as_ref().map(|u| u.len()), gradient.as_ref().map(|gradient| gradient.len())]
            .into_iter()
            .flatten()
        {
            ensure!(length == count, Argument, "an output has {length} entries, for {count} points");
        }
        let faulty = points.iter().position(|point| point.iter().any(|x| x.is_nan()));
        ensure!(faulty.is_none(), Argument, "point {} has a coordinate that is NaN", faulty.unwrap_or(0));
        let job = self.job();
        let own = &self.representation;
        let origin = own.domain().outline().origin;
        for (first, points) in (0..).step_by(BATCH).zip(points.chunks(BATCH)) {
            let places =
                own.place(&job, points.iter().map(|&[x, y]| Complex::new(x, y) - origin).collect())?;
            if let Some(u) = &mut u {
                let values = own.evaluate(&job, &places, FieldKind::Potential)?;
                u[first..].iter_mut().zip(values).for_each(|(u, value)| *u = value.re);
            }
            if let Some(gradient) = &mut gradient {
                let values = own.evaluate(&job, &places, FieldKind::Gradient)?;
                gradient[first..].iter_mut().zip(values).for_each(|(out, value)| *out = [value.re, value.im]);
            }
        }
        Ok(())
    }
}
