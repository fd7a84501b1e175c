//! Boundary values that jump at a vertex, where the energy is infinite and no mesh converges.
//!
//! On a closed curve the jump is that of a known harmonic function, which is subtracted from the data. An open curve
//! jumps alike on both faces, as no such function does. There the jump becomes a ramp, too short for any coordinate to
//! tell, and the mesh is graded down to it.

use std::f64::consts::{FRAC_PI_2, LN_2, TAU};

use super::domain::{Domain, Role};
use super::jump_field::{JumpField, JumpFunction, Profile};
use super::piecewise::Piecewise;
use crate::base::{Anchored, Complex, Result, cross, ensure};
use crate::geometry::{Outline, SpanEnd, Wedge};
use crate::spline::{End, Fraction};

/// A smaller share of the values is no jump, and leaves the energy finite. Computed data miss each other by that much.
pub(super) const LEAST_JUMP: f64 = 1e-10;

/// A ramp covers the cell of this level on each side: half the rounding of a coordinate.
pub(crate) const RAMP_LEVEL: u16 = 54;

/// An angle below this is rounding, and the wedge a cusp that healing could not open.
const CUSP: f64 = 1e-14;

/// In a wedge narrower than this, the sides' bends decide where the cut ends.
const NARROW: f64 = 0.1;

/// Outside a spike sharper than this, a straight cut would soon leave it.
const SPIKE: f64 = 1e-3;

/// Two ends with different values. The first leads on with the domain on its left, and the second arrives.
struct Jump {
    ends: [SpanEnd; 2],
    /// The second's value less the first's.
    height: f64,
    is_ramp: bool,
}

/// All jumps of one load case.
#[derive(Default)]
pub(crate) struct Jumps {
    jumps: Vec<Jump>,
    /// The sum of the functions that are subtracted.
    field: JumpField,
    /// Their size.
    pub(super) scale: f64,
}

impl Jumps {
    /// Finds where `values` differ between the two sides of a vertex.
    pub(super) fn find(domain: &Domain, values: &Piecewise) -> Result<Self> {
        let outline = domain.outline();
        let is_known = |span: usize| domain.span_role(span) == Role::Dirichlet;
        let mut found = Self::default();
        let mut functions = Vec::new();
        for span in (0..outline.spans.len()).filter(|&span| is_known(span)) {
            let curve = outline.spans[span].curve;
            let end = if domain.normal_side(curve) > 0.0 { End::Start } else { End::Finish };
            for other in outline.vertices.beyond((span, end)).filter(|other| is_known(other.0)) {
                let height = values.end_value(other.0, other.1) - values.end_value(span, end);
                if height.abs() <= values.fidelity.rounding().max(LEAST_JUMP * values.fidelity.scale) {
                    continue;
                }
                let jump = Jump { ends: [(span, end), other], height, is_ramp: !outline.is_closed(curve) };
                if !jump.is_ramp {
                    let wedge = outline.wedge((span, end), domain.normal_side(curve));
                    functions.push(jump.function(outline, wedge)?);
                    found.scale = found.scale.max(height.abs() * TAU / wedge.angle.max(NARROW));
                }
                found.jumps.push(jump);
            }
        }
        Ok(Self { field: JumpField::new(functions), ..found })
    }

    pub fn is_empty(&self) -> bool {
        self.jumps.is_empty()
    }

    /// Whether the values jump at the end of a span.
    pub fn is_at(&self, end: SpanEnd) -> bool {
        self.jumps.iter().any(|jump| jump.ends.contains(&end))
    }

    /// Whether any function is subtracted.
    pub fn has_field(&self) -> bool {
        !self.field.is_empty()
    }

    fn ramps(&self) -> impl Iterator<Item = &Jump> {
        self.jumps.iter().filter(|jump| jump.is_ramp)
    }

    /// Makes the values on open curves continuous.
    pub(super) fn add_ramps(&self, values: &mut Piecewise) {
        for Jump { ends, height, .. } in self.ramps() {
            for (&(span, end), share) in ends.iter().zip([0.5, -0.5]) {
                values.add_ramp(span, end, RAMP_LEVEL, share * height);
            }
        }
    }

    /// The ends of spans that have a ramp.
    pub fn ramp_ends(&self) -> impl Iterator<Item = SpanEnd> {
        self.ramps().flat_map(|jump| jump.ends)
    }

    /// An energy without what the ramps add to it: (h² / ω) log(1 / width) in each wedge. What is left is at least h².
    pub fn without_ramps(&self, domain: &Domain, energy: f64) -> f64 {
        let per_level = |jump: &Jump| {
            domain.wedges(jump.ends[0]).map(|wedge| jump.height.powi(2) / wedge.angle.max(CUSP)).sum::<f64>()
        };
        let added = LN_2 * f64::from(RAMP_LEVEL) * self.ramps().map(per_level).sum::<f64>();
        self.ramps().map(|jump| jump.height.powi(2)).fold(energy - added, f64::max)
    }

    /// The sum of the subtracted functions.
    pub fn value(&self, x: Anchored) -> f64 {
        self.field.at(x, false).im
    }

    pub fn gradient(&self, x: Anchored) -> Complex {
        Complex::I * self.field.at(x, true).conj()
    }

    /// What rounding leaves in [`Self::value`]. In a cusp the conjugate function is far the larger.
    pub(super) fn blur(&self, x: Anchored) -> f64 {
        CUSP * self.field.at(x, false).re.abs()
    }

    /// What the jumps add to the flux through the `chosen` curves: the change of the conjugate function along them.
    /// It is infinite if a jump is at the edge of the set, and NaN if that is so in both directions.
    pub fn flux(&self, domain: &Domain, chosen: impl Fn(usize) -> bool) -> f64 {
        let outline = domain.outline();
        let is_chosen = |end: SpanEnd| chosen(outline.spans[end.0].curve);
        let infinite = self.jumps.iter().filter_map(|jump| match jump.ends.map(is_chosen) {
            [true, false] => Some(-jump.height * f64::INFINITY),
            [false, true] => Some(jump.height * f64::INFINITY),
            _ => None,
        });
        infinite.reduce(|a, b| a + b).unwrap_or_else(|| {
            let closed = domain
                .curves()
                .filter(|&curve| self.has_field() && chosen(curve) && outline.is_closed(curve));
            let ends =
                closed.flat_map(|curve| End::BOTH.map(|end| (outline.curves[curve].end_span(end), end)));
            let outer = ends.filter(|&end| !outline.vertices.beyond(end).any(is_chosen));
            outer.map(|end| self.flux_up_to(domain, end)).sum()
        })
    }

    /// The conjugate function at an end of a closed curve's span, with the sign that it has in that curve's flux.
    pub(super) fn flux_up_to(&self, domain: &Domain, (span, end): SpanEnd) -> f64 {
        let outline = domain.outline();
        let conjugate = -self.field.at(Anchored::at(outline.anchor((span, end))), false).re;
        conjugate * end.sign() * domain.normal_side(outline.spans[span].curve)
    }
}

impl Jump {
    /// The function that has this jump across a wedge of the domain.
    fn function(&self, outline: &Outline, wedge: Wedge) -> Result<JumpFunction> {
        let [(first, end), (second, _)] = self.ends;
        let vertex = outline.anchor(self.ends[0]);
        let outward = outline.spans[first].bezier.departure(end) * Complex::cis(0.5 * (wedge.angle - TAU));
        let size = [first, second].map(|span| outline.spans[span].hull_bounds().diagonal());
        let free = || free_length(outline, vertex, outward, 0.5 * (TAU - wedge.angle), size[0].min(size[1]));
        let corner = |cut: Complex, turn: Complex| JumpFunction {
            vertex,
            cut,
            strength: self.height / wedge.angle,
            profile: Profile::Corner { turn },
        };
        let Wedge { angle, power, bends } = wedge;
        Ok(if angle.abs() < CUSP {
            ensure!(
                wedge.spread() > 1e-9 * bends[0].abs(),
                Problem,
                "the boundary values jump by {:.3e} at {}, in a cusp whose curves {} and {} bend alike: leave a gap there, wider than the one that healing closes",
                self.height.abs(),
                outline.place(vertex),
                outline.spans[first].curve,
                outline.spans[second].curve
            );
            let length = free();
            let strength = -self.height / (power * length.powf(power) * wedge.spread());
            JumpFunction { vertex, cut: -outward * length, strength, profile: Profile::Cusp { power } }
        } else if angle < NARROW {
            // The cut ends where the sides, continued, would meet again. For circles the function is then constant
            // on both, and it is never much larger than the jump.
            let meeting = (angle / wedge.spread()).abs().powf(1.0 / power);
            let length = if angle > 0.0 { meeting.min(free()) } else { -meeting };
            let swerve =
                if power == 1.0 && length.abs() == meeting { 0.5 * (bends[0] + bends[1]) } else { 0.0 };
            let direction = outward * Complex::cis((-swerve * length).clamp(-1.0, 1.0));
            corner(-direction * length, Complex::ONE)
        } else if angle < TAU - SPIKE {
            corner(-outward * free(), Complex::ONE)
        } else {
            let (cut, turn) = self.cut_within_spike(outline, outward);
            corner(cut, turn)
        })
    }

    /// The cut and the turn of a circular arc that leaves the vertex in this direction, and stays between the sides.
    fn cut_within_spike(&self, outline: &Outline, direction: Complex) -> (Complex, Complex) {
        let offset = |(span, from): SpanEnd, distance| {
            outline.spans[span].bezier.point(Fraction { from, distance }).offset
        };
        let sides_at = |radius: f64| {
            self.ends.map(|end| {
                let bisect = |[low, high]: [f64; 2], _| match 0.5 * (low + high) {
                    middle if offset(end, middle).norm() < radius => [middle, high],
                    middle => [low, middle],
                };
                offset(end, (0..60).fold([0.0, 0.5], bisect)[0])
            })
        };
        let mut radius = offset(self.ends[0], 0.5).norm().min(offset(self.ends[1], 0.5).norm());
        let least = 1e-4 * radius;
        loop {
            let cut = -0.5 * sides_at(radius).iter().sum::<Complex>();
            let turn = -(cut / direction).conj() / cut.norm();
            let is_between = |share: &f64| {
                let [first, second] = sides_at(share * radius).map(|side| cross(side, (side + cut) * turn));
                first * second < 0.0
            };
            let nearest = outline.nearest(outline.anchor(self.ends[0]) - cut).0;
            let is_clear = self.ends.iter().any(|end| end.0 == nearest)
                && [0.1, 0.3, 0.5, 0.7, 0.9].iter().all(is_between);
            if is_clear || radius < least {
                return (cut, turn);
            }
            radius *= 0.5;
        }
    }
}

/// Half of how far a ray from a vertex stays well clear of the boundary, which leaves it at `half_angle`.
fn free_length(outline: &Outline, vertex: Complex, direction: Complex, half_angle: f64, size: f64) -> f64 {
    let slope = half_angle.min(FRAC_PI_2).sin();
    let mut length = 1e-9 * size;
    while length < 2.0 * size {
        let point = vertex + direction * length;
        let clearance = (outline.point(outline.nearest(point)) - point).norm();
        if clearance < 0.4 * slope * length {
            break;
        }
        length += 0.9 * clearance;
    }
    0.5 * length
}
