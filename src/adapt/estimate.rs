//! The error estimators.
//!
//! Both measure the first equation's residual r through samples of its derivative, which come from the
//! gradient of the layers and so cancel nothing. Faermann's integrates those samples back to r. The second
//! equation's residual ρ enters both as |ω| ∫ρ².

use std::sync::OnceLock;

use smallvec::SmallVec;

use crate::base::simd::{Block, Isa, LANES, vectorized};
use crate::base::{Anchored, Complex, Job, Result, dot};
use crate::linear::inner;
use crate::operator::Sites;
use crate::problem::{Estimator, FieldKind, Layers};
use crate::quadrature::{Clustered, legendre};
use crate::spline::End;

/// The samples on a panel cluster at its ends, where r′ has logarithmic singularities.
struct Rule {
    clustered: Clustered,
    running_integrals: Vec<Vec<f64>>,
}

impl Rule {
    fn for_degree(degree: usize) -> &'static Self {
        static RULES: [OnceLock<Rule>; 3] = [const { OnceLock::new() }; 3];
        let size = degree.saturating_sub(1) / 6;
        RULES[size].get_or_init(|| {
            let clustered = Clustered::new(16 + 8 * size, 2);
            Self { running_integrals: clustered.running_integrals(), clustered }
        })
    }
}

/// The residuals on a panel or an element.
#[derive(Clone, Default)]
pub(super) struct Residual {
    pub length: f64,
    /// ∫r′² and ∫ρ².
    squares: [f64; 2],
    /// Their sum over the first half, and over the second.
    pub halves: [f64; 2],
    /// The squares of the steps that the data make in r.
    steps: f64,
    /// For Faermann's estimator: dr/dt at the samples.
    slopes: Box<[f64]>,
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

/// The squared indicator of each node, and each element's residuals.
pub(super) struct Estimate {
    pub nodes: Vec<f64>,
    pub elements: Vec<Residual>,
}

/// `crowding` has for each panel its length over the gap to the boundary across from it. In a thin gap
/// a residual drives a strong field, so its weight grows by as much of that ratio as the degree leaves.
pub(super) fn estimate(
    job: &Job,
    layers: &Layers,
    estimator: Estimator,
    crowding: Option<&[f64]>,
) -> Result<Estimate> {
    job.begin("the estimate");
    let (discretisation, space) = (&layers.discretisation, &layers.discretisation.space);
    let (panels, faermann) = (discretisation.panels(), estimator == Estimator::Faermann);
    job.context.check_memory(panels.len() * 600 + space.dimension() * 100, "the estimate")?;
    let degree = |panel: usize| space.degree_on(panels[panel].element);
    let boost = |panel: usize| {
        crowding.map_or(1.0, |ratios| (ratios[panel] / (2 * (degree(panel) + 1).pow(2)) as f64).max(1.0))
    };
    let sites = |panel: usize| Rule::for_degree(degree(panel)).clustered.nodes.clone();
    let mut residuals =
        layers.field(job, FieldKind::Gradient)?.sample(job, sites, |panel, sites, gradients| {
            measure(
                layers,
                panel,
                (sites, &Rule::for_degree(degree(panel)).clustered.weights),
                gradients,
                boost(panel),
                faermann,
            )
        })?;

    let known = |panel: usize, t: f64| layers.known_value(panel, t);
    let rounding = layers.case.functions().iter().take(2).map(|data| data.rounding()).fold(0.0, f64::max);
    layers.steps(known, rounding).for_each(|(panel, _, step)| residuals[panel].steps += step * step);
    let elements = job.map(space.element_count(), 4096, |element| {
        let mut sum = Residual::default();
        for (panel, part) in
            panels[panels.of_element(element)].iter().zip(&residuals[panels.of_element(element)])
        {
            let (cell, total) = (space.elements()[element].cell, part.halves[0] + part.halves[1]);
            let halves = if panel.cell == cell {
                part.halves
            } else {
                cell.halves().map(|half| total * f64::from(half.contains(panel.cell)))
            };
            (sum.length, sum.steps) = (sum.length + part.length, sum.steps + part.steps);
            (0..2).for_each(|k| {
                (sum.squares[k], sum.halves[k]) =
                    (sum.squares[k] + part.squares[k], sum.halves[k] + halves[k])
            });
        }
        sum
    })?;

    let isa = job.isa();
    let samples = |element: usize| Samples::new(layers, element, &residuals);
    let own = if faermann {
        job.map(elements.len(), 256, |element| samples(element).double_integral(isa))?
    } else {
        Vec::new()
    };
    let nodes = job.map(space.node_count(), if faermann { 256 } else { 4096 }, |node| {
        let patch = space.node_patch(node);
        let sum = |part: &dyn Fn(usize) -> f64| patch.clone().map(|(element, _)| part(element)).sum::<f64>();
        let length = sum(&|element| elements[element].length);
        let first = match patch.clone().collect::<SmallVec<[_; 2]>>()[..] {
            _ if !faermann => length * sum(&|element| elements[element].squares[0]),
            [(a, a_end), (b, b_end)] => {
                own[a] + own[b] + 2.0 * samples(a).with_neighbour(isa, [a_end, b_end], &samples(b))
            }
            _ => sum(&|element| own[element]),
        };
        first
            + length * sum(&|element| elements[element].squares[1])
            + sum(&|element| elements[element].steps)
    })?;
    Ok(Estimate { nodes, elements })
}

fn measure(
    layers: &Layers,
    index: usize,
    (sites, weights): (&Sites, &[f64]),
    gradients: &[Complex],
    boost: f64,
    keep: bool,
) -> Residual {
    let discretisation = &layers.discretisation;
    let (panel, natural) = (&discretisation.panels()[index], discretisation.role(index).is_natural());
    let has_flux = discretisation.setting().has_flux(discretisation.curve_of(index));
    let (expected, mut residual, mut slopes) =
        (panel.slope(&layers.expected(index)), Residual::default(), Vec::new());
    for ((&(end, distance), weight), &gradient) in sites.iter().zip(weights).zip(gradients) {
        let t = end * (1.0 - distance);
        let velocity = panel.segment.evaluate(t).1 * panel.side;
        let speed = velocity.norm_sqr().sqrt();
        // Both residuals per unit of t.
        let first = if has_flux { legendre::evaluate(&expected, t) - dot(gradient, velocity) } else { 0.0 };
        let second = match natural {
            true => {
                layers.natural_flux(index, t) * speed
                    - dot(gradient, velocity * -Complex::I)
                    - 0.5 * layers.flux.value(index, t)
            }
            false => 0.0,
        };
        let squares = [first, second].map(|value| boost * weight * value * value / speed);
        residual.length += weight * speed;
        residual.squares = [residual.squares[0] + squares[0], residual.squares[1] + squares[1]];
        residual.halves[usize::from(end > 0.0)] += squares[0] + squares[1];
        slopes.extend(keep.then_some(first * panel.side * boost.sqrt()));
    }
    Residual { slopes: slopes.into(), ..residual }
}

/// The residual r at an element's samples, counted from its value at the element's start.
struct Samples {
    ends: [Anchored; 2],
    /// Blocks of x and y from the start, r, and the weights in arc length.
    blocks: SmallVec<[[Block; 4]; 4]>,
    /// r at the finish.
    change: f64,
    /// The terms of the double integral where both points are one, and the quotient is r′.
    diagonal: f64,
}

impl Samples {
    fn new(layers: &Layers, element: usize, residuals: &[Residual]) -> Self {
        let (discretisation, panels) = (&layers.discretisation, layers.discretisation.panels());
        let Rule { clustered, running_integrals } = Rule::for_degree(discretisation.space.degree_on(element));
        let ends = End::BOTH.map(|end| panels[discretisation.end_panel(element, end)].ends[end as usize]);
        let mut samples = Self { ends, blocks: SmallVec::new(), change: 0.0, diagonal: 0.0 };
        for index in panels.of_element(element) {
            let (panel, slopes, first) = (&panels[index], &residuals[index].slopes, samples.blocks.len());
            let centre = panel.disc.centre - ends[0];
            samples.blocks.resize(first + slopes.len() / LANES, Default::default());
            for (node, (&(end, distance), &weight)) in
                clustered.nodes.iter().zip(&clustered.weights).enumerate()
            {
                let (point, velocity) = panel.segment.evaluate(end * (1.0 - distance));
                let value = samples.change + inner(&running_integrals[node], slopes);
                let entries =
                    [centre.re + point.re, centre.im + point.im, value, weight * velocity.norm_sqr().sqrt()];
                (0..4).for_each(|row| samples.blocks[first + node / LANES][row][node % LANES] = entries[row]);
                samples.diagonal += (weight * slopes[node]).powi(2);
            }
            samples.change += inner(&clustered.weights, slopes);
        }
        samples
    }

    fn double_integral(&self, isa: Isa) -> f64 {
        self.diagonal + self.pair_sum(isa, self, Complex::ZERO, 0.0)
    }

    /// The integral over this element and another, which meet at the given ends.
    fn with_neighbour(&self, isa: Isa, ends: [End; 2], other: &Self) -> f64 {
        let at_node = |samples: &Self, end: End| if end == End::Start { 0.0 } else { samples.change };
        self.pair_sum(
            isa,
            other,
            other.ends[0] - self.ends[0],
            at_node(self, ends[0]) - at_node(other, ends[1]),
        )
    }

    /// Σ w w′ (r − r′)² / |x − x′|², with the other's points moved by `shift` and its values raised by `lift`.
    fn pair_sum(&self, isa: Isa, other: &Self, shift: Complex, lift: f64) -> f64 {
        // Points that rounding cannot tell apart have no quotient.
        let blur = (1e-14 * (self.ends[1] - self.ends[0]).l1_norm()).powi(2);
        vectorized!(isa, |lanes| {
            let mut sum = lanes.splat(0.0);
            for [x, y, value, weight] in &other.blocks {
                let (x, y, value) =
                    (lanes.load(x) + shift.re, lanes.load(y) + shift.im, lanes.load(value) + lift);
                let mut part = lanes.splat(0.0);
                for [own_x, own_y, own_value, own_weight] in &self.blocks {
                    for lane in 0..LANES {
                        let (dx, dy, step) = (x - own_x[lane], y - own_y[lane], value - own_value[lane]);
                        part = (step * step / dx.mul_add(dx, dy.mul_add(dy, lanes.splat(blur))))
                            .mul_add(lanes.splat(own_weight[lane]), part);
                    }
                }
                sum = part.mul_add(lanes.load(weight), sum);
            }
            sum.sum()
        })
    }
}
