//! Boundary values that jump. Each jump is that of a known harmonic function, which is subtracted.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::resolve::Resolved;
use super::setting::{Role, Setting};
use crate::base::{Anchored, Complex, Result, ensure};
use crate::geometry::{Outline, nearest};
use crate::spline::End;

/// The function a·arg((x − z) / (x − z′)). The cut from the vertex z to z′ lies outside the domain.
struct Jump {
    strength: f64,
    vertex: Anchored,
    pole: Anchored,
}

#[derive(Default)]
pub(crate) struct Jumps(Vec<Jump>);

impl Jumps {
    /// Finds where `values` differ between the two sides of a joint.
    pub(super) fn find(setting: &Setting, values: &Resolved) -> Result<Self> {
        let (outline, mut jumps) = (setting.outline(), Vec::new());
        for (index, span) in
            outline.spans.iter().enumerate().filter(|(_, span)| setting.roles[span.curve] == Role::Value)
        {
            // The end from which the span leads on with the domain on its left.
            let end = if setting.normal_side(span.curve) > 0.0 { End::Start } else { End::Finish };
            let before =
                span.neighbours[end as usize].filter(|&(other, _)| setting.span_role(other) == Role::Value);
            let Some((other, other_end)) = before else { continue };
            let step = values.end_value(other, other_end) - values.end_value(index, end);
            if step.abs() <= values.rounding() {
                continue;
            }
            let (vertex, angle) = (span.bezier.anchor(end), setting.angle(index, end));
            ensure!(
                outline.is_closed(span.curve) && (1e-3..TAU - 1e-3).contains(&angle),
                Problem,
                "the boundary values jump by {:.3e} between curves {} and {} at {}, which is a cusp or on an open component: leave a gap there, wider than the one that healing closes",
                step.abs(),
                outline.spans[other].curve,
                span.curve,
                outline.place(vertex)
            );
            let outward = span.bezier.departure(end) * Complex::cis(0.5 * (angle - TAU));
            let size = [span, &outline.spans[other]].map(|span| span.hull_bounds().diagonal());
            let length = free_length(outline, vertex, outward, 0.5 * (TAU - angle), size[0].min(size[1]));
            jumps.push(Jump {
                strength: step / angle,
                vertex: Anchored::at(vertex),
                pole: Anchored::at(vertex + outward * length),
            });
        }
        Ok(Self(jumps))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The size of the functions.
    pub fn scale(&self) -> f64 {
        self.0.iter().fold(0.0, |most, jump| (TAU * jump.strength.abs()).max(most))
    }

    pub fn value(&self, x: Anchored) -> f64 {
        self.0
            .iter()
            .fold(0.0, |sum, jump| sum + jump.strength * ((x - jump.vertex) * (x - jump.pole).conj()).arg())
    }

    pub fn gradient(&self, x: Anchored) -> Complex {
        let derivative = |jump: &Jump| ((x - jump.vertex).inv() - (x - jump.pole).inv()) * jump.strength;
        Complex::I * self.0.iter().map(derivative).sum::<Complex>().conj()
    }

    /// The flux through some curves, which is infinite if a jump is at the edge of the set. It is the
    /// change of the conjugate function, −a·log|(x − z) / (x − z′)|.
    pub fn flux(&self, setting: &Setting, curves: impl Iterator<Item = usize>) -> f64 {
        let (outline, mut finite, mut singular) = (setting.outline(), 0.0, vec![0.0; self.0.len()]);
        for curve in curves.filter(|&curve| setting.roles[curve] != Role::Dropped && outline.is_closed(curve))
        {
            for end in End::BOTH {
                let x = Anchored::at(outline.spans[outline.curves[curve].end_span(end)].bezier.anchor(end));
                for (jump, singular) in self.0.iter().zip(&mut singular) {
                    let factor = -jump.strength * end.sign() * setting.normal_side(curve);
                    finite -= factor * (x - jump.pole).norm().ln();
                    if x == jump.vertex {
                        *singular += factor
                    } else {
                        finite += factor * (x - jump.vertex).norm().ln()
                    }
                }
            }
        }
        // Infinities of both signs give NaN, as they should.
        singular
            .iter()
            .filter(|&&factor| factor != 0.0)
            .fold(finite, |sum, factor| sum + factor * f64::NEG_INFINITY)
    }
}

/// How far a ray from a vertex stays well clear of the boundary, which leaves it at `half_angle`.
fn free_length(outline: &Outline, vertex: Complex, direction: Complex, half_angle: f64, size: f64) -> f64 {
    let slope = half_angle.min(FRAC_PI_2).sin();
    let mut length = 1e-9 * size;
    while length < 2.0 * size {
        let point = vertex + direction * length;
        let (span, at) = nearest(outline, point);
        let clearance = (outline.spans[span].bezier.point(at).rounded() - point).norm();
        if clearance < 0.4 * slope * length {
            break;
        }
        length += 0.9 * clearance;
    }
    0.5 * length
}
