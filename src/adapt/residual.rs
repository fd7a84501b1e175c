//! The residuals of both equations, sampled on each panel.
//!
//! The first equation's residual r is measured through its derivative, which comes from the gradient of the layers and so
//! cancels nothing. The same gradient gives the second equation's residual ρ.

use std::sync::OnceLock;

use crate::base::{Complex, Job, Result, dot};
use crate::output::{FieldKind, Representation};
use crate::panel::Sites;
use crate::quadrature::{Clustered, legendre};

/// The samples on a panel. They cluster at its ends, where r′ has logarithmic singularities.
pub(super) struct Sampling {
    pub rule: Clustered,
    pub running_integrals: Vec<Vec<f64>>,
}

impl Sampling {
    /// r′ has about as many waves as the degree, so each six degrees get eight more points.
    pub fn for_degree(degree: usize) -> &'static Self {
        static ALL: [OnceLock<Sampling>; 3] = [const { OnceLock::new() }; 3];
        let size = degree.saturating_sub(1) / 6;
        ALL[size].get_or_init(|| {
            let rule = Clustered::new(16 + 8 * size, 2);
            Self { running_integrals: rule.running_integrals(), rule }
        })
    }
}

/// The residuals on a panel or an element.
#[derive(Clone, Default)]
pub(super) struct Residual {
    pub length: f64,
    /// ∫r′² and ∫ρ².
    pub squares: [f64; 2],
    /// Their sum over the first half, and over the second.
    pub halves: [f64; 2],
    /// The squares of the steps that the data make in r.
    pub steps: f64,
    /// For Faermann's estimator: dr/dt at the samples.
    pub slopes: Box<[f64]>,
}

impl Residual {
    /// The squared indicator of an element on its own.
    pub fn weighted(&self) -> f64 {
        self.length * (self.squares[0] + self.squares[1]) + self.steps
    }

    /// Becomes another case's residual, measured in `unit`, if that is larger.
    pub fn keep_worse(&mut self, other: Self, unit: f64) {
        let scaled = |square: f64| square / unit / unit;
        if scaled(other.weighted()) > self.weighted() {
            *self = Self { squares: other.squares.map(scaled), steps: scaled(other.steps), ..other };
        }
    }
}

/// The residuals on each panel.
///
/// `crowding` has for each panel its length over the gap to the boundary across from it. In a thin gap
/// a residual drives a strong field, so its weight grows by as much of that ratio as the degree leaves.
pub(super) fn on_panels(
    job: &Job,
    solution: &Representation,
    crowding: Option<&[f64]>,
    keep_slopes: bool,
) -> Result<Vec<Residual>> {
    let discretisation = &solution.discretisation;
    let panels = discretisation.panels();
    let degree = |panel: usize| discretisation.space.mesh().degree_on(panels[panel].element);
    let factors = |panel: usize| {
        let order = (degree(panel) + 1) as f64;
        let boost = crowding.map_or(1.0, |ratios| (ratios[panel] / (2.0 * order * order)).max(1.0));
        let role = discretisation.role(panel);
        if role.alpha() == 0.0 {
            return [boost; 2];
        }
        // Robin's terms take up a residual where they outweigh the kernel's: r moves the flux by r / R, and ρ moves the
        // trace by ρ / α, whose energy is up to order² / length times its square.
        let length: f64 =
            panels[panels.of_element(panels[panel].element)].iter().map(|own| 2.0 * own.disc.radius).sum();
        let shares = [length / role.resistance(), 2.0 * order / (role.alpha() * length)];
        shares.map(|share| boost * (share * share).min(1.0))
    };
    let rule = |panel: usize| &Sampling::for_degree(degree(panel)).rule;
    let mut residuals = solution.field(job, FieldKind::Gradient)?.sample(
        job,
        |panel| rule(panel).nodes.clone(),
        |panel, sites, gradients| {
            measure(solution, panel, (sites, &rule(panel).weights), gradients, factors(panel), keep_slopes)
        },
    )?;
    let rounding = solution.case.trace.fidelity.rounding().max(solution.case.potential.fidelity.rounding());
    let steps = solution.steps(|panel, t| solution.known_value(panel, t), rounding);
    steps.for_each(|(panel, _, step)| residuals[panel].steps += step * step);
    Ok(residuals)
}

/// The residuals of each element, from those of its panels.
pub(super) fn on_elements(
    job: &Job,
    solution: &Representation,
    residuals: &[Residual],
) -> Result<Vec<Residual>> {
    let panels = solution.discretisation.panels();
    let elements = &solution.discretisation.space.mesh().elements;
    job.map(elements.len(), 4096, |element| {
        let cell = elements[element].cell;
        let mut sum = Residual::default();
        for (panel, part) in
            panels[panels.of_element(element)].iter().zip(&residuals[panels.of_element(element)])
        {
            let total = part.halves[0] + part.halves[1];
            let halves = match panel.cell == cell {
                true => part.halves,
                false => cell.halves().map(|half| total * f64::from(half.contains(panel.cell))),
            };
            sum.length += part.length;
            sum.steps += part.steps;
            sum.squares = [0, 1].map(|k| sum.squares[k] + part.squares[k]);
            sum.halves = [0, 1].map(|k| sum.halves[k] + halves[k]);
        }
        sum
    })
}

/// The residuals on one panel, from the gradient at the sites of a rule. Their squares are multiplied by the `factors`.
fn measure(
    solution: &Representation,
    index: usize,
    (sites, weights): (&Sites, &[f64]),
    gradients: &[Complex],
    factors: [f64; 2],
    keep_slopes: bool,
) -> Residual {
    let discretisation = &solution.discretisation;
    let panel = &discretisation.panels()[index];
    let has_flux = discretisation.domain().has_flux(discretisation.curve_of(index));
    let is_natural = discretisation.role(index).is_natural();
    let half = if discretisation.is_closed(index) { 0.5 } else { 0.0 };
    let expected = panel.slope(&solution.expected(index));
    let natural = solution.natural_flux(index);
    let mut residual = Residual::default();
    let mut slopes = Vec::new();
    for ((&(end, distance), weight), &gradient) in sites.iter().zip(weights).zip(gradients) {
        let t = end * (1.0 - distance);
        let velocity = panel.segment.evaluate(t).1 * panel.side;
        let speed = velocity.norm_sqr().sqrt();
        // Both residuals per unit of t.
        let mut values = [0.0; 2];
        if has_flux {
            values[0] = legendre::evaluate(&expected, t) - dot(gradient, velocity);
        }
        if is_natural {
            values[1] = legendre::evaluate(&natural, t) * speed
                - dot(gradient, velocity * -Complex::I)
                - half * solution.flux.value(index, t);
        }
        residual.length += weight * speed;
        for k in 0..2 {
            let square = factors[k] * weight * values[k] * values[k] / speed;
            residual.squares[k] += square;
            residual.halves[usize::from(end > 0.0)] += square;
        }
        slopes.extend(keep_slopes.then_some(values[0] * panel.side * factors[0].sqrt()));
    }
    Residual { slopes: slopes.into(), ..residual }
}
