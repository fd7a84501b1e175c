//! The calls that pose a problem of elasticity or of Stokes flow.

use super::datum::{Datum, VectorDatum};
use super::elastic::{Material, Plane, Setting, Statement, Stress};
use super::materials::{RANGE, vector};
use super::statement::{Equation, Problem};
use crate::base::{Result, ensure, fail};
use crate::geometry::Geometry;

impl Problem {
    /// Linear elasticity, with every region void so far.
    ///
    /// An edge with no condition is free of traction if it has material on one side, and bonded if on both. There a traction or a
    /// pressure makes it a crack. As a list of curves, `None` means the edges with material on one side. As a list of regions it
    /// means all bounded ones. Where nothing holds a body its loads must balance, and its mean shift and rotation over its edges
    /// are zero.
    pub fn elasticity(geometry: &Geometry, plane: Plane) -> Self {
        let statement = Statement::new(geometry.region_count(), Some(plane));
        Self { geometry: geometry.clone(), equation: Equation::Elastic(statement) }
    }

    /// Slow viscous flow. It is [elasticity](Self::elasticity) with the velocity as the displacement. Where nothing fixes the
    /// level of the pressure, its mean is zero.
    pub fn stokes(geometry: &Geometry) -> Self {
        let statement = Statement::new(geometry.region_count(), None);
        Self { geometry: geometry.clone(), equation: Equation::Elastic(statement) }
    }

    fn mechanics_mut(&mut self, what: &str) -> Result<&mut Statement> {
        let Equation::Elastic(statement) = &mut self.equation else {
            fail!(Argument, "only elasticity and Stokes flow have {what}")
        };
        Ok(statement)
    }

    /// Fills some regions with an isotropic solid. Poisson's ratio must be above −1, and at most ½.
    pub fn set_elastic(&mut self, regions: Option<&[usize]>, young: f64, poisson: f64) -> Result<()> {
        let plane = self.mechanics_mut("elastic constants")?.plane;
        ensure!(plane.is_some(), Argument, "a Stokes flow has a viscosity, and no elastic constants");
        ensure!(
            poisson > -1.0 && poisson <= 0.5,
            Argument,
            "Poisson's ratio is {poisson}, and must be above -1 and at most 0.5"
        );
        self.fill(
            regions,
            ("Young's modulus", young),
            Material { modulus: 0.5 * young / (1.0 + poisson), poisson },
        )
    }

    /// Fills some regions with a fluid.
    pub fn set_viscosity(&mut self, regions: Option<&[usize]>, viscosity: f64) -> Result<()> {
        ensure!(
            self.mechanics().is_some_and(|own| own.plane.is_none()),
            Argument,
            "only a Stokes flow has a viscosity"
        );
        self.fill(regions, ("the viscosity", viscosity), Material { modulus: viscosity, poisson: 0.5 })
    }

    fn fill(
        &mut self,
        regions: Option<&[usize]>,
        (name, value): (&str, f64),
        material: Material,
    ) -> Result<()> {
        let regions = self.geometry.choose_regions(regions)?;
        ensure!(
            value > 0.0 && value.is_finite(),
            Argument,
            "{name} is {value:?}, and must be positive and finite"
        );
        ensure!(
            (1.0 / RANGE..=RANGE).contains(&value),
            Limit,
            "{name} is {value:?}, and must lie within {RANGE:e} of 1"
        );
        let statement = self.mechanics_mut(name)?;
        regions.into_iter().for_each(|region| statement.materials[region] = Some(material));
        Ok(())
    }

    /// Sets the force on each unit of volume in some bounded regions. It acts only where there is a material.
    pub fn set_body_force(&mut self, regions: Option<&[usize]>, force: [f64; 2]) -> Result<()> {
        let regions = self.geometry.choose_regions(regions)?;
        ensure!(
            force == [0.0; 2] || !regions.contains(&0),
            Argument,
            "region 0 is unbounded, and takes no body force"
        );
        let force = vector(force, "the body force")?;
        let statement = self.mechanics_mut("body forces")?;
        regions.into_iter().for_each(|region| statement.forces[region] = force);
        Ok(())
    }

    /// Sets the stress far away, as xx, yy and xy. The unbounded region must get a material. The displacement tends to that of
    /// this stress, which has no rotation and is zero at the origin, plus a constant if anything holds the plane.
    pub fn set_remote_stress(&mut self, stress: [f64; 3]) -> Result<()> {
        ensure!(
            stress.iter().all(|own| own.is_finite()),
            Argument,
            "the remote stress is {stress:?}, and must be finite"
        );
        self.mechanics_mut("a remote stress")?.remote = Stress::from_components(stress);
        Ok(())
    }

    /// Prescribes the displacement on some curves, in place of any condition that they had.
    pub fn set_displacement(
        &mut self,
        curves: Option<&[usize]>,
        displacement: impl Into<VectorDatum>,
    ) -> Result<()> {
        self.bind(curves, Setting::Displacement(displacement.into()))
    }

    /// Prescribes stress·n, where n points out of the material. On a crack it holds on both faces, with n to the right of the
    /// curve.
    pub fn set_traction(&mut self, curves: Option<&[usize]>, traction: impl Into<VectorDatum>) -> Result<()> {
        self.bind(curves, Setting::Traction(traction.into()))
    }

    /// Prescribes a pressure, which pushes on the material and opens a crack.
    pub fn set_pressure(&mut self, curves: Option<&[usize]>, pressure: impl Into<Datum>) -> Result<()> {
        self.bind(curves, Setting::Pressure([pressure.into()]))
    }

    /// Lets the material slide along some curves with no friction, and not leave them. It must lie on one side only. A straight
    /// one is a line of symmetry.
    pub fn set_sliding(&mut self, curves: Option<&[usize]>) -> Result<()> {
        self.bind(curves, Setting::Sliding)
    }

    fn bind(&mut self, curves: Option<&[usize]>, setting: Setting) -> Result<()> {
        self.geometry.drawn().check_curves(curves)?;
        setting.data().iter().try_for_each(Datum::check)?;
        let statement = self.mechanics_mut("displacements, tractions, pressures and sliding")?;
        statement.settings.push((curves.map(Into::into), setting));
        Ok(())
    }
}
