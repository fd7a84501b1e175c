//! The residuals of both equations, sampled on each panel.
//!
//! The first equation's residual r is measured through its derivative, which comes from the gradient of the layers and so
//! cancels nothing. The same gradient gives the second equation's residual ρ, and the flux that the layers send
//! out of the domain, where they should have no field.

use std::sync::OnceLock;

use crate::base::{Complex, Job, Result, dot};
use crate::far::Crowding;
use crate::kernel::laplace::{FLUX, TRACE};
use crate::output::{FieldKind, Representation};
use crate::panel::Sites;
use crate::problem::Estimator;
use crate::quadrature::{Clustered, legendre};

/// The samples on a panel. They cluster at its ends, where r′ has logarithmic singularities.
pub(super) struct Sampling {
    pub rule: Clustered,
    pub running_integrals: Vec<Vec<f64>>,
}

impl Sampling {
    /// r′ has about as many waves as the degree, so each six degrees get eight more points.
    pub fn for_degree(degree: usize) -> &'static Self {
        Self::with_points(16 + 8 * (degree.saturating_sub(1) / 6))
    }

    pub fn with_points(points: usize) -> &'static Self {
        static ALL: [OnceLock<Sampling>; 4] = [const { OnceLock::new() }; 4];
        ALL[points / 8 - 1].get_or_init(|| {
            let rule = Clustered::new(points, 2);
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
    /// The bits by which the element's last coefficients fall for each degree, if it has enough to tell.
    pub decay: Option<f64>,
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

/// The weight of a squared residual on an element of this order, with as much of the crowding as the order leaves.
pub(super) fn boost(crowding: f64, order: f64) -> f64 {
    (crowding / (2.0 * order)).max(1.0) / order
}

/// How the residuals on a panel are summed.
struct Weighting {
    /// Of r′², of ρ², and of the square of the flux outside the domain.
    factors: [f64; 3],
    /// What Robin's condition leaves of ρ, where the element's coordinate runs at its mean speed.
    share: f64,
    /// The length to spread evenly over the element's coordinate. Without one, integrals are in arc length.
    length: Option<f64>,
    keep_slopes: bool,
}

impl Weighting {
    /// In a thin gap a residual drives a strong field, so its weight grows by as much of the `crowding` as the degree leaves.
    /// The flux outside the domain is such a field itself, and in a thin gap has that much less energy.
    fn new(
        solution: &Representation,
        panel: usize,
        crowding: Crowding,
        estimator: Option<Estimator>,
    ) -> Self {
        let discretisation = &solution.discretisation;
        let panels = discretisation.panels();
        let element = discretisation.space.mesh().elements[panels[panel].element];
        let order = f64::from(element.degree + 1);
        let length: f64 =
            panels[panels.of_element(panels[panel].element)].iter().map(|own| 2.0 * own.disc.radius).sum();
        let is_one_sided = discretisation.is_one_sided(panel) && solution.case.charge == 0.0;
        let boost = |crowding: f64| boost(crowding, order);
        let [own, outside] = match estimator {
            Some(_) => [(crowding.any / (2.0 * order * order)).max(1.0), 0.0],
            None if is_one_sided => {
                [boost(crowding.sides[0]), 1.0 / (order * order * boost(crowding.sides[1]))]
            }
            None => [boost(crowding.sides[0]) + boost(crowding.sides[1]), 0.0],
        };
        // Robin's terms take up a residual where they outweigh the kernel's: r moves the flux by r / R, and ρ moves the
        // trace by ρ / α, whose energy is up to order² / length times its square.
        let role = discretisation.role(panel);
        Self {
            factors: [own * (length / role.resistance()).min(1.0).powi(2), own, outside],
            share: 2.0 * order / (role.alpha() * length),
            length: (estimator.is_none() || element.corner.is_some()).then_some(length),
            keep_slopes: estimator == Some(Estimator::Faermann),
        }
    }
}

/// The residuals on each panel, for one of the paper's estimators or for the library's own.
pub(super) fn on_panels(
    job: &Job,
    solution: &Representation,
    crowding: Option<&[Crowding]>,
    estimator: Option<Estimator>,
) -> Result<Vec<Residual>> {
    let discretisation = &solution.discretisation;
    let degree = |panel: usize| discretisation.space.mesh().degree_on(discretisation.panels()[panel].element);
    // The sides of a fine polygon have the lowest degrees. The library's own estimate needs only its first digit.
    let rule = |panel: usize| match degree(panel) {
        0 | 1 if estimator.is_none() => &Sampling::with_points(8).rule,
        degree => &Sampling::for_degree(degree).rule,
    };
    let mut residuals = solution.field(job, FieldKind::Gradient)?.sample(
        job,
        |panel| rule(panel).nodes.clone(),
        |panel, sites, gradients| {
            let crowding = crowding.map_or_else(Crowding::default, |all| all[panel]);
            let weighting = Weighting::new(solution, panel, crowding, estimator);
            measure(solution, panel, (sites, &rule(panel).weights), gradients, weighting)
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
        let mut sum = Residual { decay: decay(solution, element), ..Residual::default() };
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

/// Compares two tails of the coefficients, each weighted by the root of its function's energy. A tail has both parities.
fn decay(solution: &Representation, element: usize) -> Option<f64> {
    let discretisation = &solution.discretisation;
    let degree = discretisation.space.mesh().degree_on(element);
    let is_natural =
        discretisation.domain().roles[discretisation.space.mesh().curve_of(element)].is_natural();
    let numbers = discretisation.numbering.of_element(
        &discretisation.space,
        element,
        if is_natural { TRACE } else { FLUX },
    );
    let term =
        |k: usize| solution.unknowns.coefficients[numbers[k]] / if is_natural { 1.0 } else { (k + 1) as f64 };
    let tail = |from: usize| (from..=degree).map(|k| term(k).powi(2)).sum::<f64>();
    let gap = 2 * (degree / 4);
    let decay = (gap > 0 && discretisation.is_hierarchical)
        .then(|| 0.5 * (tail(degree - 1 - gap) / tail(degree - 1)).log2() / gap as f64);
    decay.filter(|decay| decay.is_finite())
}

/// The residuals on one panel, from the gradient at the sites of a rule.
fn measure(
    solution: &Representation,
    index: usize,
    (sites, weights): (&Sites, &[f64]),
    gradients: &[Complex],
    Weighting { factors, share, length, keep_slopes }: Weighting,
) -> Residual {
    let discretisation = &solution.discretisation;
    let panel = &discretisation.panels()[index];
    let element = discretisation.space.mesh().elements[panel.element];
    let has_flux = discretisation.domain().has_flux(discretisation.curve_of(index));
    let is_natural = discretisation.role(index).is_natural();
    let has_jump = discretisation.is_closed(index) && (is_natural || factors[2] > 0.0);
    let expected = panel.slope(&solution.expected(index));
    let natural = solution.natural_flux(index);
    let mut residual = Residual::default();
    let mut slopes = Vec::with_capacity(if keep_slopes { sites.len() } else { 0 });
    for ((&(end, distance), weight), &gradient) in sites.iter().zip(weights).zip(gradients) {
        let t = end * (1.0 - distance);
        let velocity = panel.at(t).1 * panel.side;
        let speed = velocity.norm_sqr().sqrt();
        // All three per unit of t.
        let normal = dot(gradient, velocity * -Complex::I);
        let jump = if has_jump { 0.5 * solution.flux.value(index, t) } else { 0.0 };
        let stretch = length.map_or(speed, |length| length * panel.in_element(element.cell, t).1);
        let share = || (share * stretch / speed).min(1.0);
        let values = [
            if has_flux { legendre::evaluate(&expected, t) - dot(gradient, velocity) } else { 0.0 },
            if is_natural {
                share() * (legendre::evaluate(&natural, t) * speed - normal - jump)
            } else {
                0.0
            },
            normal - jump,
        ];
        residual.length += weight * stretch;
        let scale = weight / stretch;
        let [first, second, third] = [0, 1, 2].map(|k| scale * factors[k] * values[k] * values[k]);
        residual.squares = [residual.squares[0] + first, residual.squares[1] + second + third];
        residual.halves[usize::from(end > 0.0)] += first + second + third;
        slopes.extend(keep_slopes.then(|| values[0] * panel.side * factors[0].sqrt()));
    }
    Residual { slopes: slopes.into(), ..residual }
}
