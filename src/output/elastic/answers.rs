//! What the caller reads of a solution of elasticity or of Stokes flow.

use super::cracks::Tip;
use super::values::State;
use crate::base::{Complex, Result, ensure, fail};
use crate::output::boundary::Face;
use crate::output::solution::{BATCH, Solution, check_outputs};

/// The solution at a point of a face.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct StressValue {
    /// In a flow it is the velocity.
    pub displacement: [f64; 2],
    /// As xx, yy and xy.
    pub stress: [f64; 3],
}

impl From<State> for StressValue {
    fn from(State { displacement, stress }: State) -> Self {
        Self { displacement: [displacement.re, displacement.im], stress: stress.components() }
    }
}

/// What acts on the material through some curves.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reaction {
    /// The integral of stress·n, with n out of the material.
    pub force: [f64; 2],
    /// Its moment about the origin, anticlockwise.
    pub moment: f64,
}

impl Solution {
    /// The displacement at each point, and the stress as xx, yy and xy; either may be left out.
    ///
    /// Both are NaN in a void. A point within rounding of an edge is on it, and gets the mean of the faces that have material.
    /// The stress is NaN at a tip, and at a corner unless its loads or a line of symmetry settle it.
    pub fn displacement(
        &self,
        points: &[[f64; 2]],
        mut u: Option<&mut [[f64; 2]]>,
        mut stress: Option<&mut [[f64; 3]]>,
    ) -> Result<()> {
        let own = self.deformation("displacements and stresses")?;
        check_outputs(points, [u.as_ref().map(|u| u.len()), stress.as_ref().map(|stress| stress.len())])?;
        let origin = own.zoning().outline().origin;
        for (first, points) in (0..).step_by(BATCH).zip(points.chunks(BATCH)) {
            let points = Vec::from_iter(points.iter().map(|&[x, y]| Complex::new(x, y) - origin));
            for (index, state) in
                (first..).zip(own.evaluate(&self.job(), &points, [u.is_some(), stress.is_some()])?)
            {
                let value = StressValue::from(state);
                u.iter_mut().for_each(|u| u[index] = value.displacement);
                stress.iter_mut().for_each(|stress| stress[index] = value.stress);
            }
        }
        Ok(())
    }

    /// The pressure at each point: minus the mean of the stresses xx and yy.
    pub fn pressure(&self, points: &[[f64; 2]]) -> Result<Vec<f64>> {
        self.job().context.check_memory(32 * points.len(), "the pressures")?;
        let mut stress = vec![[0.0; 3]; points.len()];
        self.displacement(points, None, Some(&mut stress))?;
        Ok(stress.into_iter().map(|[xx, yy, _]| -0.5 * (xx + yy)).collect())
    }

    /// The displacement and the stress on one face of a curve, at some parameters. They are NaN in a void.
    pub fn face_displacement(
        &self,
        curve: usize,
        face: Face,
        parameters: &[f64],
    ) -> Result<Vec<StressValue>> {
        let own = self.deformation("displacements and stresses")?;
        let (positions, ways) = self.positions(curve, parameters)?;
        let faces = own.on_faces(&self.job(), &positions)?.into_iter().zip(ways);
        Ok(faces
            .map(|(both, way)| {
                both[usize::from((way > 0.0) != (face == Face::Left))].unwrap_or(State::VOID).into()
            })
            .collect())
    }

    /// What acts on the material through some curves, or through those with material on one side. With material on both it is
    /// the sum over the faces. It is not finite if the displacement jumps at an end of the set.
    pub fn reaction(&self, curves: Option<&[usize]>) -> Result<Reaction> {
        let own = self.deformation("reactions")?;
        let (force, moment) = own.reaction(&own.zoning().choose(curves)?);
        Ok(Reaction { force: [force.re, force.im], moment })
    }

    /// The places of all tips of cracks.
    pub fn tips(&self) -> Result<Vec<[f64; 2]>> {
        let own = self.deformation("cracks with tips")?;
        Ok(own.tips().map(|end| own.zoning().outline().xy(own.zoning().outline().anchor(end))).collect())
    }

    /// The stress intensity factors at the tip that is nearest to a point.
    pub fn intensity(&self, near: [f64; 2]) -> Result<Tip> {
        let own = self.deformation("stress intensity factors")?;
        ensure!(near.iter().all(|x| x.is_finite()), Argument, "the point is {near:?}, and must be finite");
        let outline = own.zoning().outline();
        let distance = |end| (outline.anchor(end) + outline.origin - Complex::new(near[0], near[1])).norm();
        let Some(nearest) = own.tips().min_by(|&a, &b| distance(a).total_cmp(&distance(b))) else {
            fail!(
                Problem,
                "no crack has a tip: a curve with material on both sides becomes a crack by a traction or a pressure"
            )
        };
        own.tip(nearest)
    }
}
