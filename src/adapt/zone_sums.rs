//! From the residuals on the panels of several zones to those of the elements and the nodes.

use super::faermann::Samples;
use super::residual::Residual;
use crate::base::{Complex, Job, Result};
use crate::far::Crowding;
use crate::panel::{Panel, Panels};
use crate::space::{Element, Mesh};
use crate::spline::End;

/// Below this exponent, most of the error at a vertex lies on scales that its element cannot show.
const SLOWEST: f64 = 0.3;

/// For each panel of each zone.
pub(super) type Gaps = Vec<Vec<Crowding>>;

/// The norm in which errors are measured: the energy's, over a mean conductivity or modulus.
#[derive(Clone, Copy)]
pub(super) struct Norm {
    pub conductivity: f64,
    /// If so, weaker zones count as much as the mean. Their potentials are then as good as the others'.
    pub is_pointwise: bool,
}

impl Norm {
    /// The weight of |∇e|² in a material.
    pub fn weight(self, conductivity: f64) -> f64 {
        (conductivity / self.conductivity).max(self.is_pointwise.into())
    }
}

/// The residuals on one panel.
#[derive(Default)]
pub(super) struct Measured {
    /// The squared indicator of its first half and of its second, and what the first equation has of both.
    halves: [f64; 2],
    first: f64,
    /// Those of [`tails`], on the first panel of an element.
    pub tails: [f64; 2],
    /// For Faermann's estimator: dr/dt at the samples, with its weight.
    pub slopes: Vec<Complex>,
}

impl Measured {
    /// Adds the squares of both equations' residuals at a site toward an `end`.
    pub fn add(&mut self, end: f64, [first, second]: [f64; 2]) {
        self.halves[usize::from(end > 0.0)] += first + second;
        self.first += first;
    }

    /// The factor for the squares on an element, whose span has these exponents at its ends.
    pub fn slowness(element: Element, exponents: [f64; 2]) -> f64 {
        let power = f64::from(element.corner.map_or(1, |corner| corner.power));
        let touched = End::BOTH.into_iter().filter(|&end| element.cell.touches(end));
        SLOWEST / touched.map(|end| power * exponents[end as usize]).fold(SLOWEST, f64::min)
    }
}

/// The energies in a longer and a shorter tail of an element's coefficients, from that of each degree.
pub(super) fn tails(degree: usize, square: impl Fn(usize) -> f64) -> [f64; 2] {
    if degree < 4 {
        [0.0; 2]
    } else {
        [degree - 1 - 2 * (degree / 4), degree - 1].map(|from| (from..=degree).map(&square).sum())
    }
}

/// The panels may be those of a finer mesh.
fn element_of(mesh: &Mesh, panel: &Panel) -> usize {
    mesh.element_at(panel.span, panel.cell.at(0.0))
}

pub(super) fn on_elements(
    job: &Job,
    mesh: &Mesh,
    zones: &[(&Panels, Vec<Measured>)],
) -> Result<Vec<Residual>> {
    let length = |element: usize| mesh.span_of(element).size(mesh.elements[element].cell);
    let mut elements = job.map(mesh.elements.len(), 1024, |element| Residual {
        length: length(element),
        ..Residual::default()
    })?;
    let mut tails = vec![[0.0; 2]; elements.len()];
    for (panel, own) in zones.iter().flat_map(|(panels, measured)| panels.iter().zip(measured)) {
        let element = element_of(mesh, panel);
        let (cell, sum, total) =
            (mesh.elements[element].cell, &mut elements[element], own.halves[0] + own.halves[1]);
        let halves = if panel.cell == cell {
            own.halves
        } else {
            cell.halves().map(|half| total * f64::from(half.contains(panel.cell)))
        };
        sum.halves = [0, 1].map(|k| sum.halves[k] + halves[k] / sum.length);
        sum.squares = [
            sum.squares[0] + own.first / sum.length,
            sum.squares[1] + (total - own.first).max(0.0) / sum.length,
        ];
        tails[element] = [0, 1].map(|k| tails[element][k] + own.tails[k]);
    }
    for (index, (element, [longer, shorter])) in elements.iter_mut().zip(tails).enumerate() {
        let gap = 2 * (mesh.degree_on(index) / 4);
        element.decay = Some(0.5 * (longer / shorter).log2() / gap as f64).filter(|decay| decay.is_finite());
    }
    Ok(elements)
}

/// Adds Faermann's integral of one zone's r to the square of each node, over those elements of its patch that are the zone's.
pub(super) fn add_faermann(
    job: &Job,
    mesh: &Mesh,
    (panels, measured): &(&Panels, Vec<Measured>),
    nodes: &mut [f64],
) -> Result<()> {
    let sampled = Vec::from_iter(
        (0..panels.len())
            .filter(|&index| !measured[index].slopes.is_empty())
            .map(|index| (element_of(mesh, &panels[index]), index)),
    );
    let elements = Vec::from_iter(sampled.chunk_by(|a, b| a.0 == b.0));
    let isa = job.isa();
    for part in [|own: &Complex| own.re, |own: &Complex| own.im] {
        let samples = |rank: usize| {
            let slopes = |index: usize| Vec::from_iter(measured[index].slopes.iter().map(part));
            Samples::new(elements[rank].iter().map(|&(_, index)| (&panels[index], slopes(index))))
        };
        let shares = job.map(elements.len(), 256, |rank| {
            let (element, own) = (elements[rank][0].0, samples(rank));
            let whole = own.double_integral(isa);
            End::BOTH.map(|end| {
                let others = mesh.beyond((element, end)).filter_map(|(other, its_end)| {
                    let rank = elements.binary_search_by_key(&other, |run| run[0].0).ok()?;
                    Some(own.with_neighbour(isa, [end, its_end], &samples(rank)))
                });
                whole + others.sum::<f64>()
            })
        })?;
        for (run, shares) in elements.iter().zip(shares) {
            mesh.nodes_of(run[0].0).into_iter().zip(shares).for_each(|(node, share)| nodes[node] += share);
        }
    }
    Ok(())
}
