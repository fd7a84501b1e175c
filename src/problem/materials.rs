//! The calls that pose a diffusion problem.

use super::diffusion::{Setting, Statement};
use super::statement::{Equation, Problem, Side};
use crate::base::{Complex, Result, ensure, fail};
use crate::geometry::Geometry;

/// The eigenvalues of k, and a resistance, lie within this factor of 1, so that no product of them overflows.
pub(super) const RANGE: f64 = 1e60;

/// The greatest ratio of the eigenvalues. The plane in which k is isotropic keeps ten digits then.
const MAX_ANISOTROPY: f64 = 1e12;

impl Problem {
    /// The equation −div(k ∇u − p) = f, with every region void so far. Its flux is (k ∇u − p)·n.
    ///
    /// An edge with no condition is insulated if it has material on one side, and a perfect interface if on both. As a list
    /// of curves, `None` means the edges with material on one side. As a list of regions it means all bounded ones.
    pub fn diffusion(geometry: &Geometry) -> Self {
        Self {
            geometry: geometry.clone(),
            equation: Equation::Diffusion(Statement::new(geometry.region_count())),
        }
    }

    /// The same problem as one of diffusion, where Laplace's equation has k = 1.
    pub(crate) fn as_diffusion(&self) -> Result<Statement> {
        let (side, conditions, assignment) = match &self.equation {
            Equation::Diffusion(statement) => return Ok(statement.clone()),
            Equation::SingleLayer { .. } => fail!(Argument, "a single-layer problem has no materials"),
            Equation::Elastic(_) => fail!(Argument, "elasticity and Stokes flow have no conductors"),
            Equation::Laplace { side, conditions, assignment } => (*side, conditions, assignment),
        };
        self.geometry.check_plain("a Laplace problem")?;
        let mut statement = Statement::new(self.geometry.region_count());
        let is_inside = self.geometry.regions().flood(side == Side::Exterior, |inside, _| Some(!inside));
        statement
            .materials
            .iter_mut()
            .zip(is_inside)
            .for_each(|(own, inside)| own.tensor = (inside == Some(true)).then_some([1.0, 0.0, 1.0]));
        let mut curves = vec![Vec::new(); conditions.len()];
        let kept = assignment
            .by_curve
            .iter()
            .enumerate()
            .filter(|&(curve, _)| self.geometry.outline().curves[curve].is_kept());
        kept.for_each(|(curve, index)| index.iter().for_each(|&index| curves[index].push(curve)));
        statement.settings = curves
            .into_iter()
            .zip(conditions)
            .map(|(curves, own)| (Some(curves.into()), Setting::Condition(own.clone())))
            .collect();
        Ok(statement)
    }

    fn statement_mut(&mut self) -> Result<&mut Statement> {
        let Equation::Diffusion(statement) = &mut self.equation else {
            fail!(
                Argument,
                "only a diffusion problem has conductivities, sources, contacts, an applied field and periodic sides"
            );
        };
        Ok(statement)
    }

    /// Fills some regions with an isotropic material.
    pub fn set_material(&mut self, regions: Option<&[usize]>, k: f64) -> Result<()> {
        self.set_anisotropic(regions, [k, 0.0, k])
    }

    /// Fills some regions with a material whose k has the entries xx, xy and yy, and is positive definite.
    pub fn set_anisotropic(&mut self, regions: Option<&[usize]>, k: [f64; 3]) -> Result<()> {
        let regions = self.geometry.choose_regions(regions)?;
        let [xx, xy, yy] = k;
        let largest = 0.5 * (xx + yy) + (0.5 * (xx - yy)).hypot(xy);
        let least = xx / largest * yy - xy / largest * xy;
        let subject = || {
            let value =
                if xy == 0.0 && xx.total_cmp(&yy).is_eq() { format!("{xx:?}") } else { format!("{k:?}") };
            format!(
                "k is {value}{}",
                regions
                    .first()
                    .map_or_else(String::new, |&own| format!(" in {}", self.geometry.name_region(own)))
            )
        };
        ensure!(
            least > 0.0 && largest > 0.0 && largest.is_finite(),
            Argument,
            "{}, and must be finite and positive definite",
            subject()
        );
        ensure!(
            1.0 / RANGE <= least && largest <= RANGE.min(MAX_ANISOTROPY * least),
            Limit,
            "{}, and its eigenvalues must lie within {RANGE:e} of 1, and within {MAX_ANISOTROPY:e} of each other",
            subject()
        );
        let statement = self.statement_mut()?;
        regions.into_iter().for_each(|region| statement.materials[region].tensor = Some(k));
        Ok(())
    }

    /// Takes the material out of some regions.
    pub fn set_void(&mut self, regions: Option<&[usize]>) -> Result<()> {
        let regions = self.geometry.choose_regions(regions)?;
        if let Equation::Elastic(statement) = &mut self.equation {
            regions.into_iter().for_each(|region| statement.materials[region] = None);
        } else {
            let statement = self.statement_mut()?;
            regions.into_iter().for_each(|region| statement.materials[region].tensor = None);
        }
        Ok(())
    }

    /// Sets f in some bounded regions. It acts only where there is a material.
    pub fn set_source(&mut self, regions: Option<&[usize]>, f: f64) -> Result<()> {
        let regions = self.geometry.choose_regions(regions)?;
        ensure!(f.is_finite(), Argument, "the source is {f}, and must be finite");
        ensure!(f == 0.0 || !regions.contains(&0), Argument, "region 0 is unbounded, and takes no source");
        let statement = self.statement_mut()?;
        regions.into_iter().for_each(|region| statement.materials[region].source = f);
        Ok(())
    }

    /// Sets p in some regions. It acts only where there is a material.
    pub fn set_polarisation(&mut self, regions: Option<&[usize]>, p: [f64; 2]) -> Result<()> {
        let regions = self.geometry.choose_regions(regions)?;
        let p = vector(p, "the polarisation")?;
        let statement = self.statement_mut()?;
        regions.into_iter().for_each(|region| statement.materials[region].polarisation = p);
        Ok(())
    }

    /// Sets tan δ in some regions, for the conductance of a [line](Self::line). Nothing else depends on it.
    pub fn set_loss_tangent(&mut self, regions: Option<&[usize]>, tangent: f64) -> Result<()> {
        let regions = self.geometry.choose_regions(regions)?;
        ensure!(
            (0.0..RANGE).contains(&tangent),
            Argument,
            "the loss tangent is {tangent}, and must be finite and not negative"
        );
        let statement = self.statement_mut()?;
        regions.into_iter().for_each(|region| statement.materials[region].loss_tangent = tangent);
        Ok(())
    }

    /// Makes u − g·x bounded far away. The unbounded region must get a material.
    pub fn set_applied_field(&mut self, g: [f64; 2]) -> Result<()> {
        self.statement_mut()?.applied_field = vector(g, "the applied field")?;
        Ok(())
    }

    /// Lets u jump by the resistance times the flux across those edges of some curves that have material on both sides, in
    /// place of any condition that they had. Here `None` means all such edges. A resistance of 0 is a perfect interface.
    pub fn set_contact(&mut self, curves: Option<&[usize]>, resistance: f64) -> Result<()> {
        self.geometry.drawn().choose(curves)?;
        let is_valid = resistance == 0.0 || (1.0 / RANGE..=RANGE).contains(&resistance);
        ensure!(
            is_valid,
            Argument,
            "the resistance is {resistance:?}, and must be 0, or positive and within {RANGE:e} of 1"
        );
        self.statement_mut()?.settings.push((curves.map(Into::into), Setting::Contact(resistance)));
        Ok(())
    }

    /// Makes u on the `partners` equal to `sign` times u on the `curves`, plus `jump`. The sign is 1 or −1.
    ///
    /// A shift or a rotation must take the one side to the other, edge by edge. The library finds it.
    pub fn set_periodic(&mut self, curves: &[usize], partners: &[usize], sign: f64, jump: f64) -> Result<()> {
        for side in [curves, partners] {
            self.geometry.drawn().choose(Some(side))?;
            ensure!(!side.is_empty(), Argument, "a periodic side needs a curve");
        }
        ensure!(sign.abs() == 1.0, Argument, "the sign is {sign}, and must be 1 or -1");
        ensure!(jump.is_finite(), Argument, "the jump is {jump}, and must be finite");
        let setting = Setting::Periodic { partners: partners.into(), sign, jump };
        self.statement_mut()?.settings.push((Some(curves.into()), setting));
        Ok(())
    }
}

pub(super) fn vector([x, y]: [f64; 2], name: &str) -> Result<Complex> {
    ensure!(x.is_finite() && y.is_finite(), Argument, "{name} is ({x}, {y}), and must be finite");
    Ok(Complex::new(x, y))
}
