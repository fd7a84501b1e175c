//! The quickest path to a tolerance: a high degree, and many refinements in each step.
//!
//! The estimator says how far each element is from its share of the tolerance. The angle at a corner, or
//! else the degree, says how fast refinement will close that gap.

use std::f64::consts::PI;

use super::residual::Residual;
use crate::base::Result;
use crate::problem::{Domain, Model};
use crate::space::{Plan, Space, SpaceKind};
use crate::spline::End;

/// Corners whose singularity is at least this strong are graded before the first solve.
const STRONG: f64 = 0.9;

/// The exponent to assume where no angle gives one: a jump in curvature has r² log r.
const WEAKEST: f64 = 2.0;

/// An element is graded toward an end if that half has this share of its squared residual.
const LOPSIDED: f64 = 0.75;

const MAX_BISECTIONS: f64 = 4.0;

/// How much longer than the features beside it an element of the first mesh may be.
const FEATURES_PER_ELEMENT: f64 = 1.0;

/// What one more degree gains on an element that is nearly resolved.
const BITS_PER_DEGREE: f64 = 1.2;

const MAX_DEGREE: usize = 14;

/// The exponent λ of the leading singularity r^λ at an end of a span, unless the boundary runs on smoothly.
fn exponent(domain: &Domain, span: usize, end: End) -> Option<f64> {
    let outline = domain.outline();
    let angle = domain.wedges((span, end)).map(|wedge| wedge.angle).fold(0.0, f64::max);
    let other = outline.vertices.beyond((span, end)).next().map_or(span, |(other, _)| other);
    let roles = [span, other].map(|span| domain.span_role(span));
    let exponent = PI / angle / if roles[0].is_natural() == roles[1].is_natural() { 1.0 } else { 2.0 };
    // A whole exponent is a polynomial, unless the data put a logarithm on it, as Robin's do.
    if (exponent - 1.0).abs() > 1e-7 || roles[0].alpha() != roles[1].alpha() {
        return Some(exponent.min(WEAKEST));
    }
    (outline.spans[span].curve != outline.spans[other].curve).then_some(WEAKEST)
}

/// Fitted to the times of the known cases.
pub(super) fn degree_for(tolerance: f64) -> usize {
    (2.4 - 0.8 * tolerance.log10()).round().clamp(2.0, 12.0) as usize
}

pub(super) fn first_space(model: &Model, degree: usize) -> Result<Space> {
    let domain = &model.domain;
    let ramps: std::collections::HashMap<_, _> =
        model.cases.iter().flat_map(|case| case.jumps.ramp_ends()).collect();
    let space = Space::new(&domain.geometry, SpaceKind::Discontinuous, Some(degree))?;
    space.refine_by(|index| {
        let element = space.mesh().elements[index];
        let strong = |end: End| {
            element.cell.touches(end)
                && exponent(domain, element.span, end).is_some_and(|exponent| exponent < STRONG)
        };
        // Near a smaller component the flux varies on the scale of the distance to it.
        let span = &domain.outline().spans[element.span];
        let (length, feature) = (span.size(element.cell), domain.outline().feature_size(element.span));
        let bisections = (length / (FEATURES_PER_ELEMENT * feature)).log2().ceil().clamp(0.0, 6.0) as u16;
        let grading = |end: End| match ramps.get(&(element.span, end)) {
            Some(&level) => level,
            None if strong(end) => bisections.max(2),
            None => 0,
        };
        Plan { bisections, grading: End::BOTH.map(grading), ..Plan::default() }
    })
}

/// A space on which the root of the sum of the elements' squared indicators should fall by `reduction`.
pub(super) fn refine(
    domain: &Domain,
    space: &Space,
    residuals: &[Residual],
    reduction: f64,
) -> Result<Space> {
    let squares: Vec<f64> = residuals.iter().map(Residual::weighted).collect();
    let level = water_level(&squares, reduction * reduction * squares.iter().sum::<f64>());
    let bits = |index: usize| 0.5 * (squares[index] / level).log2().max(0.0);
    let plan = |index: usize| {
        let (element, [first, second]) = (space.mesh().elements[index], residuals[index].halves);
        let end = if first > second { End::Start } else { End::Finish };
        let lopsided = first.max(second) > LOPSIDED * (first + second);
        let beyond = space.mesh().beyond((index, end)).next();
        let exponent = element.cell.touches(end).then(|| exponent(domain, element.span, end));
        let mut plan = Plan::default();
        match exponent.filter(|_| lopsided) {
            Some(Some(exponent)) => {
                plan.grading[end as usize] = (bits(index) / exponent).ceil().min(100.0) as u16
            }
            // A much larger error next door spills over, and this one will go with it.
            _ if lopsided && beyond.is_some_and(|(other, _)| squares[other] > 2.0 * squares[index]) => {}
            _ => {
                let gain = (0.8 * space.mesh().degree_on(index) as f64 + 1.0).min(3.0 + 0.3 * bits(index));
                plan.bisections =
                    (bits(index) / gain).ceil().min(if lopsided { 1.0 } else { MAX_BISECTIONS }) as u16;
                plan.grading[end as usize] =
                    if lopsided { (bits(index) / WEAKEST).ceil().min(5.0) as u16 } else { 0 };
            }
        }
        plan
    };
    let mut plans: Vec<Plan> = (0..squares.len()).map(plan).collect();

    // A smooth curve that would be bisected nearly all over does better with a higher degree.
    for curve in domain.curves() {
        let elements = space.mesh().elements_of(curve);
        let Some(own) = elements.clone().next().map(|first| space.mesh().degree_on(first)) else { continue };
        let smooth = |index: usize| {
            End::BOTH.into_iter().all(|end| {
                let element = space.mesh().elements[index];
                !element.cell.touches(end)
                    || plans[index].grading[end as usize] == 0
                    || exponent(domain, element.span, end).is_none()
            })
        };
        let needy = elements.clone().filter(|&index| bits(index) > 0.0).count();
        let raised = own + (elements.clone().map(bits).fold(0.0, f64::max) / BITS_PER_DEGREE).ceil() as usize;
        let raise = 2 * needy > elements.len() && raised <= MAX_DEGREE && elements.clone().all(smooth);
        elements
            .filter(|_| raise)
            .for_each(|index| plans[index] = Plan { raise: (raised - own) as u8, ..Plan::default() });
    }
    space.refine_by(|index| plans[index])
}

/// The level at which the values, each cut off there, sum to `goal`.
fn water_level(values: &[f64], goal: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let mut below = 0.0;
    for (index, &value) in sorted.iter().enumerate() {
        let level = (goal - below) / (sorted.len() - index) as f64;
        if level < value {
            return level;
        }
        below += value;
    }
    f64::INFINITY
}
