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
use crate::base::{Job, Result};
use crate::far::Crowding;
use crate::output::Representation;
use crate::physics::Discretisation;
use crate::problem::Estimator;

/// Each element's residuals, and for the paper's estimators the squared indicator of each node.
#[derive(Default)]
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
        let samples = |element: usize| Samples::new(discretisation, element, &on_panels);
        let own = job.map(if is_faermann { elements.len() } else { 0 }, 256, |element| {
            samples(element).double_integral(isa)
        })?;
        let nodes = job.map(
            estimator.map_or(0, |_| mesh.node_count()),
            if is_faermann { 256 } else { 4096 },
            |node| {
                let patch: SmallVec<[_; 2]> = mesh.patch(node).collect();
                let sum = |part: &dyn Fn(usize) -> f64| {
                    patch.iter().map(|&(element, _)| part(element)).sum::<f64>()
                };
                let length = sum(&|element| elements[element].length);
                let first = match is_faermann {
                    false => length * sum(&|element| elements[element].squares[0]),
                    true => {
                        let pairs = (1..patch.len())
                            .flat_map(|b| (0..b).map(move |a| [a, b]))
                            .map(|pair| pair.map(|k| patch[k]));
                        let across =
                            pairs.map(|[a, b]| samples(a.0).with_neighbour(isa, [a.1, b.1], &samples(b.0)));
                        sum(&|element| own[element]) + 2.0 * across.sum::<f64>()
                    }
                };
                first
                    + length * sum(&|element| elements[element].squares[1])
                    + sum(&|element| elements[element].steps)
            },
        )?;
        Ok(Self { nodes, elements })
    }
}

#[cfg(test)]
mod tests {
    use crate::{Datum, Estimator, Geometry, Options, Problem, Space, SpaceKind, System};

    /// With no flux the residual is f. For f = x the quotient in Faermann's integral is the cosine of a chord's angle,
    /// whose square has the mean ½ over the three turns of a star. So η² is half the patch's length squared.
    #[test]
    fn both_estimators_take_all_three_arms_of_a_junction() {
        let geometry = Geometry::star(3);
        let problem = Problem::single_layer(&geometry, Some(Datum::of_xy(|x, _| x)), None).unwrap();
        let space = Space::new(&geometry, SpaceKind::Discontinuous, Some(0)).unwrap();
        let system = System::assemble(&problem, &space, &Options::default()).unwrap();
        let solution = system.solution_from(&[0.0; 3]).unwrap();
        for estimator in [Estimator::Residual, Estimator::Faermann] {
            let at_junction = solution.estimate(estimator).unwrap().values().next().unwrap();
            assert!((at_junction.powi(2) - 4.5).abs() < 1e-12, "{estimator:?}: {at_junction}");
        }
    }
}
