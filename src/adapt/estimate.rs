//! The error estimators: the library's own, element by element, and the paper's two, node by node.
//!
//! The library's is ∫(r′² + ρ²) dτ / (p + 1) in each element's own coordinate τ. A residual that is orthogonal to
//! polynomials of degree p has about p + 1 half waves there, so that this is a few times the energy of its field.
//!
//! The patch ω of a node is all elements that meet there, however many. The weighted residual has μ² = |ω| ∫r′², and
//! Faermann's has η² = ∫∫ |r(x) − r(y)|² / |x − y|² over every pair of the patch's elements. The second equation's
//! residual ρ enters both as |ω| ∫ρ².

use smallvec::SmallVec;

use super::faermann::Samples;
use super::residual::{self, Residual};
use super::zone_sums::{self, Gaps, Measured, Norm};
use super::{elastic_residual, zone_residual};
use crate::base::{Job, Result};
use crate::far::Crowding;
use crate::output::Representation;
use crate::output::diffusion::Mosaic;
use crate::output::elastic::Deformation;
use crate::panel::Panels;
use crate::physics::Discretisation;
use crate::problem::Estimator;
use crate::space::Mesh;
use crate::spline::End;

/// Each element's residuals, and for the paper's estimators the squared indicator of each node.
#[derive(Clone, Default)]
pub(super) struct Estimate {
    pub nodes: Vec<f64>,
    pub elements: Vec<Residual>,
}

/// The weights for thin gaps. Single-layer problems keep the paper's estimators as they are.
pub(super) fn crowding(
    job: &Job,
    discretisation: &Discretisation,
    estimator: Option<Estimator>,
) -> Result<Option<Vec<Crowding>>> {
    let is_papers = estimator.is_some() && discretisation.domain().side.is_none();
    (!is_papers).then(|| discretisation.panels().crowding(job)).transpose()
}

impl Estimate {
    pub fn total(&self) -> f64 {
        match self.nodes.is_empty() {
            true => self.elements.iter().map(Residual::weighted).sum::<f64>().sqrt(),
            false => self.nodes.iter().sum::<f64>().sqrt(),
        }
    }

    /// Takes in another case's estimate, measured in `unit`: the sum at nodes, and the worse on elements.
    pub fn absorb(&mut self, other: Self, unit: f64) {
        self.nodes.resize(other.nodes.len(), 0.0);
        self.elements.resize(other.elements.len(), Residual::default());
        self.nodes.iter_mut().zip(other.nodes).for_each(|(sum, square)| *sum += square / unit / unit);
        self.elements.iter_mut().zip(other.elements).for_each(|(worst, own)| worst.keep_worse(own, unit));
    }

    /// By one of the paper's estimators, or by the library's own.
    pub fn new(
        job: &Job,
        solution: &Representation,
        estimator: Option<Estimator>,
        crowding: Option<&[Crowding]>,
    ) -> Result<Self> {
        job.begin("the estimate");
        let discretisation = &solution.discretisation;
        let mesh = discretisation.space.mesh();
        let is_faermann = estimator == Some(Estimator::Faermann);
        job.context.check_memory(
            discretisation.panels().len() * 600 + discretisation.space.dimension() * 100,
            "the estimate",
        )?;
        let on_panels = residual::on_panels(job, solution, crowding, estimator)?;
        let elements = residual::on_elements(job, solution, &on_panels)?;

        let isa = job.isa();
        let samples = |element: usize| {
            let panels = discretisation.panels();
            Samples::new(panels.of_element(element).map(|index| (&panels[index], &on_panels[index].slopes)))
        };
        let own = job.map(if is_faermann { elements.len() } else { 0 }, 256, |element| {
            samples(element).double_integral(isa)
        })?;
        let across = |patch: &[(usize, End)]| {
            let pairs = (1..patch.len()).flat_map(|b| (0..b).map(move |a| [patch[a], patch[b]]));
            let across = pairs.map(|[a, b]| samples(a.0).with_neighbour(isa, [a.1, b.1], &samples(b.0)));
            patch.iter().map(|&(element, _)| own[element]).sum::<f64>() + 2.0 * across.sum::<f64>()
        };
        let nodes =
            estimator.map(|_| on_nodes(job, mesh, &elements, is_faermann.then_some(&across))).transpose()?;
        Ok(Self { nodes: nodes.unwrap_or_default(), elements })
    }

    /// That of a composite.
    pub fn of_zones(
        job: &Job,
        solution: &Mosaic,
        gaps: &Gaps,
        norm: Norm,
        estimator: Option<Estimator>,
    ) -> Result<Self> {
        job.begin("the estimate");
        let measured =
            zone_residual::on_panels(job, solution, gaps, norm, estimator == Some(Estimator::Faermann))?;
        let panels = solution.rims.iter().map(|rim| &***rim.panels);
        Self::summed(job, solution.rims.space.mesh(), &Vec::from_iter(panels.zip(measured)), estimator)
    }

    /// That of a solid.
    pub fn of_solid(
        job: &Job,
        solution: &Deformation,
        gaps: &Gaps,
        norm: Norm,
        estimator: Option<Estimator>,
    ) -> Result<Self> {
        job.begin("the estimate");
        let measured =
            elastic_residual::on_panels(job, solution, gaps, norm, estimator == Some(Estimator::Faermann))?;
        let panels = solution.rims.iter().map(|rim| &**rim.functions().panels);
        Self::summed(job, solution.rims.space().mesh(), &Vec::from_iter(panels.zip(measured)), estimator)
    }

    /// The weighted residual sums the library's own indicators over patches. Faermann's has its integral in the place of r′.
    fn summed(
        job: &Job,
        mesh: &Mesh,
        zones: &[(&Panels, Vec<Measured>)],
        estimator: Option<Estimator>,
    ) -> Result<Self> {
        let elements = zone_sums::on_elements(job, mesh, zones)?;
        let is_faermann = estimator == Some(Estimator::Faermann);
        let share = |own: &Residual| if is_faermann { own.length * own.squares[1] } else { own.weighted() };
        let patch = |node: usize| mesh.patch(node).map(|(element, _)| share(&elements[element])).sum();
        let mut nodes = job.map(estimator.map_or(0, |_| mesh.node_count()), 4096, patch)?;
        zones
            .iter()
            .filter(|_| is_faermann)
            .try_for_each(|zone| zone_sums::add_faermann(job, mesh, zone, &mut nodes))?;
        Ok(Self { nodes, elements })
    }
}

/// Faermann's integral over a patch.
type DoubleIntegral<'a> = &'a (dyn Fn(&[(usize, End)]) -> f64 + Sync);

/// The squared indicator of each node, by the weighted residual unless there is a `double_integral`.
fn on_nodes(
    job: &Job,
    mesh: &Mesh,
    elements: &[Residual],
    double_integral: Option<DoubleIntegral>,
) -> Result<Vec<f64>> {
    job.map(mesh.node_count(), if double_integral.is_some() { 256 } else { 4096 }, |node| {
        let patch: SmallVec<[_; 2]> = mesh.patch(node).collect();
        let sum = |part: &dyn Fn(&Residual) -> f64| {
            patch.iter().map(|&(element, _)| part(&elements[element])).sum::<f64>()
        };
        let length = sum(&|own| own.length);
        let first =
            double_integral.map_or_else(|| length * sum(&|own| own.squares[0]), |integral| integral(&patch));
        first + length * sum(&|own| own.squares[1]) + sum(&|own| own.steps)
    })
}
