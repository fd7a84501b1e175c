//! The quickest path to a tolerance: a high degree, and many refinements in each step.
//!
//! The estimator says how far each element is from its share of the tolerance. The angle at a corner, or
//! else the degree, says how fast refinement will close that gap.

use std::f64::consts::PI;

use super::estimate::Residual;
use crate::base::Result;
use crate::problem::Setting;
use crate::space::{Plan, Space, SpaceKind};
use crate::spline::End;

/// Corners whose singularity is at least this strong are graded before the first solve.
const STRONG: f64 = 0.9;

/// The exponent to assume where no angle gives one: a jump in curvature has r² log r.
const WEAKEST: f64 = 2.0;

/// An element is graded toward an end if that half has this share of its squared residual.
const LOPSIDED: f64 = 0.75;

const MAX_BISECTIONS: f64 = 3.0;

/// The exponent λ of the leading singularity r^λ at an end of a span.
fn exponent(setting: &Setting, span: usize, end: End) -> f64 {
    let mut angle = setting.angle(span, end);
    if setting.side.is_none() {
        angle = angle.max(2.0 * PI - angle);
    }
    let is_natural = |span: usize| setting.span_role(span).is_natural();
    let changes = setting.outline().spans[span].neighbours[end as usize]
        .is_some_and(|(other, _)| is_natural(other) != is_natural(span));
    let exponent = PI / angle / if changes { 2.0 } else { 1.0 };
    // A whole exponent is a polynomial, unless the data put a logarithm on it, as Robin's do.
    let robin = |span: usize| setting.span_role(span).alpha() > 0.0;
    let smooth = (exponent - 1.0).abs() < 1e-7
        && !(changes
            && (robin(span)
                || setting.outline().spans[span].neighbours[end as usize]
                    .is_some_and(|(other, _)| robin(other))));
    if smooth { WEAKEST } else { exponent.min(WEAKEST) }
}

pub(super) fn degree_for(tolerance: f64) -> usize {
    (0.9 - 1.0 * tolerance.log10()).round().clamp(2.0, 12.0) as usize
}

pub(super) fn first_space(setting: &Setting, degree: usize) -> Result<Space> {
    let space = Space::new(&setting.geometry, SpaceKind::Discontinuous, Some(degree))?;
    space.refine_by(|index| {
        let element = space.elements()[index];
        let strong = |end: End| element.cell.touches(end) && exponent(setting, element.span, end) < STRONG;
        Plan { bisections: 0, grading: End::BOTH.map(|end| if strong(end) { 2 } else { 0 }) }
    })
}

/// A space on which the root of the sum of the elements' squared indicators should fall by `reduction`.
pub(super) fn refine(
    setting: &Setting,
    space: &Space,
    residuals: &[Residual],
    reduction: f64,
) -> Result<Space> {
    let squares: Vec<f64> = residuals.iter().map(Residual::weighted).collect();
    let level = water_level(&squares, reduction * reduction * squares.iter().sum::<f64>());
    space.refine_by(|index| {
        let (element, [first, second]) = (space.elements()[index], residuals[index].halves);
        let end = if first > second { End::Start } else { End::Finish };
        let share = first.max(second) / (first + second);
        let bits = |square: f64| 0.5 * (square / level).log2().max(0.0);
        let bisections = |square: f64| {
            (bits(square) / (space.degree_on(index) as f64 + 1.0)).ceil().min(MAX_BISECTIONS) as u16
        };
        let beyond = space.node_patch(space.nodes_of(index)[end as usize]).find(|&(other, _)| other != index);
        let mut plan = Plan::default();
        if share > LOPSIDED && element.cell.touches(end) {
            let mut levels = (bits(squares[index]) / exponent(setting, element.span, end)).ceil();
            // A larger error next door may be the cause of this one, at a smooth joint.
            if exponent(setting, element.span, end) == WEAKEST {
                levels = levels.min(6.0);
            }
            plan.grading[end as usize] = levels.min(100.0) as u16;
        } else if share > LOPSIDED && beyond.is_some_and(|(other, _)| squares[other] > squares[index]) {
            // The neighbour's error spills over, and will go with it.
        } else {
            plan.bisections = bisections(squares[index]);
            plan.grading[end as usize] =
                if share > LOPSIDED && plan.bisections > 0 { plan.bisections + 1 } else { 0 };
        }
        plan
    })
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
