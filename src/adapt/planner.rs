//! From one step of the library's own path to the next: many refinements at once.
//!
//! The estimate says how many bits each element is from its share of the tolerance. The decay of its coefficients says
//! whether a higher degree will gain them. If not, the half that holds the residual says where to cut.

use super::residual::Residual;
use super::singularity::{Repertoire, SMOOTH_RATE, Singularity, corner_rate, smooth_order};
use super::subject::Subject;
use crate::base::Result;
use crate::space::{Plan, Space};
use crate::spline::End;

/// An element is refined toward an end if that half has this share of its squared residual.
const LOPSIDED: f64 = 0.75;

/// With fewer bits than this for each degree, two elements do better than one.
const SLOW: f64 = 0.7;

/// At a vertex, so few bits for each degree betray a singularity.
const SINGULAR: f64 = 1.1;

/// The last coefficients decay a little faster than the error will.
const CAUTION: f64 = 0.85;

/// The exponent to assume where no angle gives one: a jump in curvature has r² log r.
const WEAKEST: f64 = 2.0;

/// A residual that has not begun to fall says little of how far it has to go.
const MAX_BISECTIONS: f64 = 4.0;

/// One step's findings.
pub(super) struct Planner<'a> {
    pub model: &'a dyn Subject,
    pub space: &'a Space,
    pub residuals: &'a [Residual],
    pub repertoire: Repertoire,
    /// Those of the relative estimate that is aimed at.
    pub goal: f64,
}

impl Planner<'_> {
    /// A space on which the estimate should fall by `reduction`.
    pub fn refine(&self, reduction: f64) -> Result<Space> {
        let squares: Vec<f64> = self.residuals.iter().map(Residual::weighted).collect();
        let level = water_level(&squares, reduction * reduction * squares.iter().sum::<f64>());
        let plan = |(index, square): (usize, &f64)| match 0.5 * (square / level).log2() {
            bits if bits > 0.0 => self.plan(index, bits),
            _ => Plan::default(),
        };
        let plans: Vec<Plan> = squares.iter().enumerate().map(plan).collect();
        self.space.refine_by(|index| plans[index])
    }

    /// How an element gains so many bits.
    fn plan(&self, index: usize, bits: f64) -> Plan {
        let mesh = self.space.mesh();
        let element = mesh.elements[index];
        let Residual { halves: [first, second], decay, .. } = self.residuals[index];
        let end = if first > second { End::Start } else { End::Finish };
        let is_lopsided = first.max(second) > LOPSIDED * (first + second);
        let decay = decay.unwrap_or(if is_lopsided { 0.0 } else { SMOOTH_RATE }).min(2.0 * SMOOTH_RATE);
        let room = f64::from(self.repertoire.max_degree - element.degree);
        let raise = (bits / (CAUTION * decay)).ceil();
        let mut powers = [1; 2];
        element.corner.into_iter().for_each(|corner| powers[corner.end as usize] = corner.power);
        let mut plan = Plan::default();

        // The vertices that the residual may come from: the one that it leans to, or else any whose shape is suspect.
        let suspect = |own: End| {
            let is_candidate = element.cell.touches(own) && (own == end || !is_lopsided);
            let singularity = is_candidate.then(|| {
                Singularity::at(
                    mesh.geometry.outline(),
                    (element.span, own),
                    self.model.vertex((element.span, own)),
                    self.repertoire,
                )
            })?;
            (!singularity.is_seamless)
                .then(|| if is_lopsided { singularity.with_kink() } else { singularity })
        };
        let suspects = End::BOTH.map(suspect);
        let wanted = suspects.map(|suspect| suspect.map_or(1, |own| own.power(self.goal)));
        let wants_power = (0..2).any(|end| wanted[end] > powers[end]);
        // A corner element spreads the residual of a vertex that no degree resolves, so that it need not lean.
        let end = element.corner.filter(|_| !is_lopsided).map_or(end, |corner| corner.end);
        let is_outmatched = |own: &Singularity| {
            let bits = self.goal - own.exponent * f64::from(element.cell.level());
            let order = own.order(powers[end as usize], bits);
            element.corner.is_some() && decay < SINGULAR && order > f64::from(self.repertoire.max_degree + 1)
        };
        let vertex = suspects[end as usize].filter(|own| is_lopsided || is_outmatched(own));
        // The two sides of a true corner have errors of one size.
        let much = if vertex.is_some() { 50.0 } else { 4.0 } * self.residuals[index].weighted();

        if is_lopsided && mesh.beyond((index, end)).any(|(other, _)| self.residuals[other].weighted() > much)
        {
            // A much larger error next door spills over, and this one will go with it.
        } else if raise <= room && decay >= if wants_power { SINGULAR } else { SLOW } {
            plan.raise = raise as u8;
        } else if wants_power {
            powers = [0, 1].map(|end| wanted[end].max(powers[end]));
            let rate = corner_rate(powers[0].max(powers[1]), 2.0);
            let lacking = smooth_order(self.goal, rate) - f64::from(element.degree + 1);
            plan.raise = lacking.min(bits / rate).ceil().clamp(0.0, room) as u8;
            plan.bisections = element.corner.is_none().into();
        } else if let Some(Singularity { exponent, .. }) = vertex {
            // Deep in a cusp the sides differ only by rounding. So there the depth about doubles, until the residual leaves.
            let is_cusp = self.model.vertex((element.span, end)).is_cusp;
            let most = if is_cusp { MAX_BISECTIONS + f64::from(element.cell.level()) } else { 100.0 };
            plan.grading[end as usize] = (bits / exponent.min(WEAKEST)).ceil().min(most) as u16;
        } else {
            let gain = (0.8 * f64::from(element.degree) + 1.0).min(3.0 + 0.3 * bits);
            plan.bisections = (bits / gain).ceil().min(if is_lopsided { 1.0 } else { MAX_BISECTIONS }) as u16;
            if is_lopsided && element.corner.is_none() {
                plan.grading[end as usize] = (bits / WEAKEST).ceil().min(5.0) as u16;
            }
        }
        plan.bisections = plan
            .bisections
            .max(u16::from(element.cell.level() == 0 && powers.iter().all(|&power| power > 1)));
        Plan { powers: Some(powers), ..plan }
    }
}

/// The same mesh with one degree along each curve, its highest.
pub(super) fn level_degrees(space: &Space) -> Result<Space> {
    let mesh = space.mesh();
    let degrees: Vec<usize> =
        (0..mesh.geometry.outline().curves.len()).map(|curve| space.degree(curve).unwrap_or(0)).collect();
    space.refine_by(|index| Plan {
        raise: (degrees[mesh.curve_of(index)] - mesh.degree_on(index)) as u8,
        ..Plan::default()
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
