//! What a crack's opening w = u(left) − u(right) tells: the stress intensity factors, and whether its faces overlap.
//!
//! At the distance r = p² from a tip, w is an odd and smooth function of p, and K_II + i K_I = μb √(2π) τ̄ dw/dp. That slope
//! is taken from a series in odd Legendre polynomials. So it lies at the middle of their range, where an error in w does
//! least harm, and any mesh will do.

use std::collections::HashSet;
use std::f64::consts::TAU;

use super::deformation::Deformation;
use crate::base::{Complex, Result, dot, ensure, fail};
use crate::geometry::{Position, SpanEnd};
use crate::output::boundary::coordinate;
use crate::problem::zoning::{Bond, OUTWARD};
use crate::quadrature::{Gauss, legendre};
use crate::spline::{Cell, End};

/// The terms of a series, and the points that find them on each element.
const TERMS: usize = 20;
const POINTS: usize = 48;

/// The tip of a crack.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tip {
    /// Its place.
    pub xy: [f64; 2],
    /// K_I and K_II. K_II has the sign of the shear stress ahead of the tip, with the first axis pointing ahead.
    pub intensity: [f64; 2],
}

/// Where the faces of a crack pass furthest through each other.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Overlap {
    /// How far.
    pub depth: f64,
    /// The place.
    pub xy: [f64; 2],
}

impl Deformation {
    fn opening(&self, position: Position) -> Complex {
        let on_face = |face: usize| {
            let (rim, foot) = self.rims.locate(position, face)?;
            let (tile, point) = (&self.tiles[rim.index], self.zoning().outline().point(position));
            let own = tile.trace[foot.0].value(coordinate(foot));
            Some(match rim.role(foot.0).is_slit() {
                true => 0.5 * own,
                false => OUTWARD[face] * (own + rim.zone.particular(point).0 + tile.motion.at(point)),
            })
        };
        let sum = (0..2).filter_map(on_face).sum();
        if self.zoning().of_span(position.0).is_two_sided() {
            return sum;
        }
        // The other face is its mirror image.
        let normal = self.zoning().outline().spans[position.0].point_and_right_normal(position.1).1;
        2.0 * dot(normal, sum) * normal
    }

    pub(super) fn tips(&self) -> impl Iterator<Item = SpanEnd> {
        let ends = End::of_each(0..self.zoning().outline().spans.len());
        ends.filter(|&end| self.rims.model.is_tip(end) || self.rims.model.is_mirrored_tip(end))
    }

    /// dw/dp at a tip, where p² is the depth in the span's parameter. Of all ranges and lengths of a series, that whose next
    /// terms are least is taken.
    fn slope(&self, (span, end): SpanEnd) -> Complex {
        let mesh = self.rims.space().mesh();
        let [first, last] = End::BOTH.map(|end| mesh.element_at(span, Cell::SPAN.end(end)));
        let depths = |element: usize| {
            [end, end.other()].map(|own| mesh.elements[element].cell.end(own).distance_from(end))
        };
        let mut elements = Vec::from_iter((first..=last).map(depths));
        elements.sort_by(|a, b| a[0].total_cmp(&b[0]));
        // Without a corner element the tip acts as if it were blunt, which spoils a short range or a long series.
        let (at_tip, reach) = (mesh.elements[[first, last][end as usize]], elements[0][1]);
        let bluntness = match at_tip.corner {
            Some(_) => 0.0,
            None => {
                self.opening((span, Cell::SPAN.inward(end, 0.5 * reach))).norm() * reach.sqrt()
                    / f64::from(at_tip.degree + 1).powi(2)
            }
        };
        let mut samples = Vec::new();
        let mut tried = 0.0;
        let mut best = (f64::INFINITY, Complex::ZERO);
        for [low, high] in elements.into_iter().map(|own| own.map(f64::sqrt)) {
            for (t, weight) in Gauss::get(POINTS).points() {
                let p = low + 0.5 * (high - low) * (t + 1.0);
                samples.push((
                    p,
                    self.opening((span, Cell::SPAN.inward(end, p * p))) * (0.5 * (high - low) * weight),
                ));
            }
            if high < 1.2 * tried {
                continue;
            }
            tried = high;
            let mut terms = [Complex::ZERO; TERMS];
            for &(p, value) in &samples {
                terms
                    .iter_mut()
                    .zip(legendre::values(p / high).skip(1).step_by(2))
                    .for_each(|(sum, own)| *sum += value * own);
            }
            // The slope of P_{2k+1} at 0 is 2k + 1 times P_{2k} there.
            for (k, (term, even)) in terms.iter_mut().zip(legendre::values(0.0).step_by(2)).enumerate() {
                *term *= ((4 * k + 3) * (2 * k + 1)) as f64 * even / (high * high);
            }
            for kept in 1..TERMS - 2 {
                // A polynomial's terms end, whatever its error. So its last ones count too.
                let doubt = terms[kept - 1..kept + 2].iter().map(|own| own.norm()).sum::<f64>()
                    + bluntness * (2.0 * kept as f64 / high).powi(2);
                if doubt < best.0 {
                    best = (doubt, terms[..kept].iter().sum());
                }
            }
        }
        best.1
    }

    pub(super) fn tip(&self, own @ (span, end): SpanEnd) -> Result<Tip> {
        let (zoning, outline) = (self.zoning(), self.zoning().outline());
        let place = || outline.place(outline.anchor(own));
        let around = outline.vertices.at(own).iter();
        let mut media = around.clone().filter_map(|&end| zoning.zone_after(end));
        let Some(zone) = media.next() else { fail!(Internal, "a tip lies in a material") };
        ensure!(
            media.all(|other| other.is_like(zone)),
            Problem,
            "the tip at {} lies on an interface between two materials, where the stress does not grow as 1/sqrt(r), so it has no K_I and K_II",
            place()
        );
        ensure!(
            outline.vertices.beyond(own).all(|other| zoning.of_span(other.0).bond != Bond::Dirichlet),
            Problem,
            "the crack ends at {} on a curve whose displacement is given, where the stress does not grow as 1/sqrt(r), so it has no K_I and K_II",
            place()
        );
        let bezier = &outline.spans[span].bezier;
        let speed = bezier.velocity(Cell::SPAN.end(end)).norm();
        ensure!(
            speed > 0.0,
            Limit,
            "the crack's curve stands still at its tip {}: remove its repeated control point",
            place()
        );
        let factor = zone.modulus * 0.25 / (1.0 - zone.poisson) * (TAU / speed).sqrt();
        let both = factor * (bezier.departure(end) * -end.sign()).conj() * self.slope(own);
        Ok(Tip { xy: outline.xy(outline.anchor(own)), intensity: [both.im, both.re] })
    }

    /// The deepest overlap, unless that is within the `error` of the displacements.
    pub fn overlap(&self, error: f64) -> Option<Overlap> {
        let (mesh, outline) = (self.rims.space().mesh(), self.zoning().outline());
        let model = &self.rims.model;
        let mirrored = self.tips().filter(|&tip| model.is_mirrored_tip(tip));
        let halves = HashSet::<_>::from_iter(mirrored.flat_map(|tip| model.half_crack(tip)));
        let is_crack = |span: usize| {
            let own = self.zoning().of_span(span);
            own.is_natural() && own.is_two_sided() || halves.contains(&span)
        };
        let positions = mesh.elements.iter().filter(|element| is_crack(element.span)).flat_map(|element| {
            let steps = 4 * (i32::from(element.degree) + 2);
            (-steps..=steps)
                .step_by(2)
                .map(move |step| (element.span, element.cell.at(f64::from(step) / f64::from(steps))))
        });
        let depth = |position @ (span, at): Position| Overlap {
            depth: dot(outline.spans[span].point_and_right_normal(at).1, self.opening(position)),
            xy: outline.xy(outline.point(position)),
        };
        positions.map(depth).filter(|own| own.depth > error).max_by(|a, b| a.depth.total_cmp(&b.depth))
    }
}
