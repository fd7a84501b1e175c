//! NURBS curves as the caller gives them.
//!
//! A curve is γ(t) = Σ wᵢ Pᵢ Nᵢ(t) / Σ wᵢ Nᵢ(t), with control points Pᵢ, positive weights wᵢ and B-splines Nᵢ. Lines,
//! arcs, ellipses and periodic curves are all brought into this form, and the rest of the library sees only its
//! rational Bézier spans.

use std::f64::consts::{FRAC_PI_2, TAU};

use smallvec::SmallVec;

use super::basis::blossom;
use super::bezier::Polygon;
use super::{Bezier, Homogeneous, KnotVector};
use crate::base::{Bounds, Complex, Result, check_points, ensure};

/// Squares of coordinates, and of their differences, must stay far from overflow.
const MAX_COORDINATE: f64 = 1e50;

/// How far a sweep may exceed a full turn, in turns. It admits 2π rounded to five digits, 6.2832.
const TURN_EXCESS: f64 = 2e-5;

/// Points, weights and knot intervals repeat if they agree to this share: a few digits short of a double's, as files
/// hold them.
const REPEAT_TOLERANCE: f64 = 1e-12;

/// A checked NURBS curve.
#[derive(Clone, Debug)]
pub struct Nurbs {
    knots: KnotVector,
    /// What the points are relative to. A small arc far from the origin would lose its shape without it.
    origin: Complex,
    points: Vec<Complex>,
    weights: Vec<f64>,
    /// So many of the last points were added to repeat the first, by [`Self::periodic`].
    wrapped: usize,
}

/// One span of a curve between distinct knots.
pub(crate) struct KnotSpan {
    pub bezier: Bezier,
    /// The knots at its ends.
    pub range: [f64; 2],
    /// The multiplicity of the knot at its start.
    pub multiplicity: usize,
}

impl Nurbs {
    /// A curve from n control points, their weights (all 1 if `None`) and n + `degree` + 1 knots, clamped
    /// or not. The outer two knots may be left out, as openNURBS does. An unclamped curve whose last
    /// points and knot intervals repeat its first is periodic.
    pub fn new(degree: usize, points: &[[f64; 2]], weights: Option<&[f64]>, knots: &[f64]) -> Result<Self> {
        check_points(points.len(), 64, "the curve")?;
        let knots = KnotVector::new(degree, points.len(), knots)?;
        let weights = weights.map_or_else(|| vec![1.0; points.len()], <[f64]>::to_vec);
        ensure!(
            weights.len() == points.len(),
            Argument,
            "{} weights for {} points",
            weights.len(),
            points.len()
        );
        for (index, (&[x, y], &weight)) in points.iter().zip(&weights).enumerate() {
            check_finite(format_args!("control point {index}"), &[x, y])?;
            ensure!(
                (1.0 / MAX_COORDINATE..=MAX_COORDINATE).contains(&weight),
                Argument,
                "weight {index} is {weight:?}, and must be positive and finite, from 1e-50 to 1e50"
            );
        }
        let points = points.iter().map(|&[x, y]| Complex::new(x, y)).collect();
        Ok(Self { knots, origin: Complex::ZERO, points, weights, wrapped: 0 })
    }

    /// A straight line over the parameters [0, 1].
    pub fn line(from: [f64; 2], to: [f64; 2]) -> Result<Self> {
        check_finite("an end of the line", &[from[0], from[1], to[0], to[1]])?;
        Self::new(1, &[from, to], None, &[0.0, 0.0, 1.0, 1.0])
    }

    /// A circular arc over [0, 1], in the fewest equal spans of at most a quarter turn. Angles are in
    /// radians, and a negative sweep is clockwise.
    pub fn arc(centre: [f64; 2], radius: f64, start: f64, sweep: f64) -> Result<Self> {
        check_finite("the radius", &[radius])?;
        ensure!(radius > 0.0, Argument, "the radius is {radius}, and must be positive");
        Self::ellipse(centre, [radius, 0.0], 1.0, start, sweep)
    }

    /// The elliptic arc centre + major·cos a + minor·sin a, for a from `start` through `sweep`. The
    /// minor half-axis is the `major` one turned left and scaled by `ratio`.
    pub fn ellipse(centre: [f64; 2], major: [f64; 2], ratio: f64, start: f64, sweep: f64) -> Result<Self> {
        check_finite("the centre", &centre)?;
        check_finite("the major axis or the ratio", &[major[0], major[1], ratio])?;
        ensure!(ratio > 0.0 && major != [0.0; 2], Argument, "the major axis and the ratio must be positive");
        let major = Complex::new(major[0], major[1]);
        Self::unit_arc(start, sweep)?
            .mapped([major, major * Complex::new(0.0, ratio)], Complex::new(centre[0], centre[1]))
    }

    /// An arc of the unit circle.
    pub(crate) fn unit_arc(start: f64, sweep: f64) -> Result<Self> {
        check_finite("the start or the sweep", &[start, sweep])?;
        let turns = sweep.abs() / TAU;
        ensure!(
            turns > 0.0 && turns <= 1.0 + TURN_EXCESS,
            Argument,
            "the sweep is {sweep}, and its size must be in (0, 2π]"
        );
        // A turn that was rounded up to a few digits is still a turn.
        let full = turns >= 1.0 - 4.0 * f64::EPSILON;
        let sweep = if full { TAU.copysign(sweep) } else { sweep };
        Self::through(Complex::ZERO, sweep, |share| {
            direction(start + if full { share.fract() } else { share } * sweep)
        })
    }

    /// The sides of a polyline. There must be a bulge for each point, if there are any.
    pub(crate) fn polyline(
        points: &[[f64; 2]],
        bulges: Option<&[f64]>,
        closed: bool,
    ) -> impl Iterator<Item = Result<Self>> {
        let sides = if closed && points.len() > 1 { points.len() } else { points.len().saturating_sub(1) };
        (0..sides).map(move |side| {
            Self::bulged(points[side], points[(side + 1) % points.len()], bulges.map_or(0.0, |all| all[side]))
        })
    }

    /// A side of a polyline: the arc that turns left by 4 arctan(`bulge`), or a line if that is zero.
    fn bulged(from: [f64; 2], to: [f64; 2], bulge: f64) -> Result<Self> {
        check_finite("the bulge", &[bulge])?;
        let line = Self::line(from, to)?;
        if bulge.abs() < f64::EPSILON {
            return Ok(line);
        }
        let chord = line.points[1] - line.points[0];
        let half = 2.0 * bulge.atan();
        // From the chord, since the centre of a slight bulge is far away.
        let along =
            |share: f64| chord * Complex::from_polar((share * half).sin() / half.sin(), (share - 1.0) * half);
        Self::through(line.points[0], 2.0 * half, along)
    }

    /// The circular arc that turns by `sweep`, and has passed the given share of that at `origin + point(share)`.
    fn through(origin: Complex, sweep: f64, point: impl Fn(f64) -> Complex) -> Result<Self> {
        let spans = (sweep.abs() / FRAC_PI_2 - 1e-12).ceil().max(1.0) as usize;
        let turn = direction(sweep / spans as f64);
        let share = |index: usize| index as f64 / spans as f64;
        // tan and cos of half a span's turn; exact for a quarter.
        let slope = turn.im / (1.0 + turn.re);
        let weight = (0.5 + 0.5 * turn.re).sqrt();
        // Even control points lie on the arc, and odd ones where the tangents of their neighbours meet.
        let control = |index: usize| {
            let [before, after] = [index / 2, index.div_ceil(2)].map(|joint| point(share(joint)));
            before + (after - before) * Complex::new(0.5, -0.5 * slope)
        };
        let knots: Vec<f64> =
            (0..2 * spans + 4).map(|index| share(((index.max(1) - 1) / 2).min(spans))).collect();
        Ok(Self {
            knots: KnotVector::new(2, 2 * spans + 1, &knots)?,
            origin,
            points: (0..=2 * spans).map(control).collect(),
            weights: (0..=2 * spans).map(|index| [1.0, weight][index % 2]).collect(),
            wrapped: 0,
        })
    }

    /// A closed curve from n points that are not repeated, as OpenCASCADE holds a periodic one. `knots`
    /// has one period, with its multiplicities, and then the seam once more: n + 1 values. Point 0 is the
    /// first that acts on the first span.
    pub fn periodic(
        degree: usize,
        points: &[[f64; 2]],
        weights: Option<&[f64]>,
        knots: &[f64],
    ) -> Result<Self> {
        check_points(points.len(), 128, "the curve")?;
        let count = points.len();
        let given = knots.len();
        KnotVector::check(degree, knots)?;
        ensure!(
            count >= 2 && given == count + 1,
            Argument,
            "a periodic curve needs at least 2 points and one knot more, not {count} and {given}"
        );
        ensure!(
            weights.is_none_or(|weights| weights.len() == count),
            Argument,
            "a periodic curve needs one weight for each point"
        );
        let seam = knots.iter().take_while(|&&knot| knot == knots[0]).count();
        let period = knots[count] - knots[0];
        ensure!(
            seam <= degree && knots[count - 1] < knots[count],
            Argument,
            "the seam may come at most {degree} times at the start of the knots, and once at their end"
        );
        // So many B-splines straddle the seam. Their points are repeated, and the knots go on by whole periods.
        let shared = degree + 1 - seam;
        let knot = |index: usize| {
            // Counted from `shared` periods earlier, so that it is never negative.
            let position = index + count * shared - shared;
            let (turns, within) = (position / count, position % count);
            // The domain ends at exactly the knot that was given.
            if turns == shared + 1 && within < seam {
                knots[count]
            } else {
                knots[within] + (turns as f64 - shared as f64) * period
            }
        };
        let wrapped: Vec<[f64; 2]> = points.iter().cycle().take(count + shared).copied().collect();
        let weights: Option<Vec<f64>> =
            weights.map(|weights| weights.iter().cycle().take(count + shared).copied().collect());
        let knots: Vec<f64> = (0..count + shared + degree + 1).map(knot).collect();
        Ok(Self { wrapped: shared, ..Self::new(degree, &wrapped, weights.as_deref(), &knots)? })
    }

    /// A curve from homogeneous control points (wx, wy, w), with knots as for [`Self::new`].
    pub fn homogeneous(degree: usize, points: &[[f64; 3]], knots: &[f64]) -> Result<Self> {
        check_points(points.len(), 128, "the curve")?;
        // Where a weight is at fault, the message should say so, and not blame the point.
        let split = |&[x, y, weight]: &[f64; 3]| {
            (if weight > 0.0 { [x / weight, y / weight] } else { [x, y] }, weight)
        };
        let (points, weights): (Vec<[f64; 2]>, Vec<f64>) = points.iter().map(split).unzip();
        Self::new(degree, &points, Some(&weights), knots)
    }

    /// The image under the affine map with these columns and this shift.
    pub(crate) fn mapped(mut self, columns: [Complex; 2], shift: Complex) -> Result<Self> {
        for point in self.points.iter_mut().chain([&mut self.origin]) {
            *point = columns[0] * point.re + columns[1] * point.im;
            check_finite("a control point", &[point.re, point.im, shift.re, shift.im])?;
        }
        Ok(Self { origin: self.origin + shift, ..self })
    }

    /// Its degree.
    pub fn degree(&self) -> usize {
        self.knots.degree()
    }

    pub(crate) fn point_count(&self) -> usize {
        self.points.len()
    }

    /// The number of its [`Self::control_points`].
    pub(crate) fn given_count(&self) -> usize {
        self.points.len() - self.wrapped
    }

    /// Its control points. Those of a line, an arc or an ellipse are the ones that the library made.
    pub fn control_points(&self) -> Vec<[f64; 2]> {
        self.points[..self.given_count()]
            .iter()
            .map(|point| self.origin + point)
            .map(|own| [own.re, own.im])
            .collect()
    }

    /// The weight of each.
    pub fn weights(&self) -> &[f64] {
        &self.weights[..self.given_count()]
    }

    /// Its knots as [`Self::new`] takes them or, if [`Self::periodic`] made it, as that does.
    pub fn knots(&self) -> &[f64] {
        let all = self.knots.values();
        if self.wrapped > 0 { &all[self.wrapped..=self.points.len()] } else { all }
    }

    /// The control points that act at a parameter, each with its share of the curve's point.
    pub(crate) fn shares(&self, parameter: f64) -> impl Iterator<Item = (usize, f64)> {
        let (degree, knots) = (self.degree(), self.knots.values());
        let end = knots[self.points.len()];
        let last = degree
            + knots[degree + 1..self.points.len()].partition_point(|&knot| knot <= parameter && knot < end);
        let mut splines = SmallVec::<[f64; 8]>::from_elem(1.0, 1);
        for order in 1..=degree {
            let mut passed = 0.0;
            for (index, spline) in splines.iter_mut().enumerate() {
                let [low, high] = [knots[last + 1 + index - order], knots[last + 1 + index]];
                let scaled = *spline / (high - low);
                (*spline, passed) = (passed + scaled * (high - parameter), scaled * (parameter - low));
            }
            splines.push(passed);
        }
        splines.iter_mut().zip(&self.weights[last - degree..]).for_each(|(spline, weight)| *spline *= weight);
        let (sum, count) = (splines.iter().sum::<f64>(), self.given_count());
        (last - degree..).zip(splines).map(move |(point, spline)| (point % count, spline / sum))
    }

    /// The bounds of the control points, which hold the curve.
    pub(crate) fn hull_bounds(&self) -> Bounds {
        Bounds::of(self.points.iter().map(|point| self.origin + point))
    }

    /// The spans, in coordinates relative to `origin`.
    pub(crate) fn spans(&self, origin: Complex) -> impl Iterator<Item = KnotSpan> {
        let degree = self.degree();
        let knots = self.knots.values();
        self.knots.spans().map(move |first| {
            let range = [knots[first], knots[first + 1]];
            let around = &knots[first + 1 - degree..=first + degree];
            // A Bézier point is the blossom at the span's two knots, with the later one `index` times. It is taken
            // relative to the control point `base`, so that the span is as accurate as it is small.
            let vertex = |index: usize, base: usize| {
                let mut polygon: Polygon = (first - degree..=first)
                    .map(|i| Homogeneous::new(self.points[i] - self.points[base], self.weights[i]))
                    .collect();
                blossom(&mut polygon, around, |k| range[usize::from(k < index)])
            };
            let anchors = [(0, first - degree), (degree, first)].map(|(index, base)| {
                (self.origin - origin) + self.points[base] + vertex(index, base).point()
            });
            let start = vertex(0, first - degree).point();
            let polygon: Polygon =
                (0..=degree).map(|k| vertex(k, first - degree).relative_to(start)).collect();
            KnotSpan {
                bezier: Bezier::new(anchors, &polygon),
                range,
                multiplicity: self.knots.multiplicity(first),
            }
        })
    }

    /// For a periodic curve, the multiplicity of the knot at its seam.
    pub(crate) fn seam_multiplicity(&self) -> Option<usize> {
        let degree = self.degree();
        let knots = self.knots.values();
        let first = self.knots.spans().next()?;
        let last = self.knots.spans().last()?;
        let multiplicity = self.knots.multiplicity(first);
        // The B-splines that straddle the seam start the first span, and end the last.
        let shared = (degree + 1).checked_sub(multiplicity).filter(|&shared| shared > 0)?;
        let shift = last + multiplicity - first;
        let size = self.hull_bounds().diagonal();
        let period = knots[last + 1] - knots[first];
        let points_repeat = (first - degree..first - degree + shared).all(|i| {
            (self.points[i] - self.points[i + shift]).norm() <= REPEAT_TOLERANCE * size
                && (self.weights[i] / self.weights[i + shift] - 1.0).abs() <= REPEAT_TOLERANCE
        });
        let knots_repeat = (first + 1 - degree..first + shared)
            .all(|i| (knots[i + shift] - knots[i] - period).abs() <= REPEAT_TOLERANCE * period);
        (points_repeat && knots_repeat).then_some(multiplicity)
    }
}

/// The unit vector at an angle; exact at the doubles nearest to quarter turns.
pub(crate) fn direction(angle: f64) -> Complex {
    let quarters = (angle / FRAC_PI_2).round();
    if quarters.abs() <= 16.0 && (angle - quarters * FRAC_PI_2).abs() <= 2.0 * f64::EPSILON * angle.abs() {
        return Complex::I.powi(quarters.rem_euclid(4.0) as i32);
    }
    Complex::cis(angle)
}

fn check_finite(what: impl std::fmt::Display, values: &[f64]) -> Result<()> {
    for value in values {
        ensure!(value.is_finite(), Argument, "{what} is not finite: it holds {value}");
        ensure!(value.abs() <= MAX_COORDINATE, Limit, "{what} holds {value:e}, and the limit is 1e50");
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spline::{Cell, Segment};

    #[test]
    fn arcs_lie_on_their_circle_and_reach_its_poles() {
        let arc = Nurbs::arc([3.0, -1.0], 2.0, 0.3, -5.0).unwrap();
        assert_eq!(arc.spans(Complex::ZERO).count(), 4);
        for span in arc.spans(Complex::ZERO) {
            for t in [-1.0, -0.3, 0.6] {
                let point = span.bezier.precise_point(Cell::SPAN.at(t)).rounded();
                assert!(((point - Complex::new(3.0, -1.0)).norm() - 2.0).abs() < 2e-15);
            }
            let reach = Segment::new(&span.bezier, Cell::SPAN).reach();
            assert!((reach * (5f64 / 16.0).tan() - 1.0).abs() < 1e-12);
        }
    }

    #[test]
    fn only_wrapped_points_and_knots_make_a_curve_periodic() {
        let mut points = [[1., 0.], [0., 1.], [-1., 0.], [0., -1.], [1., 0.], [0., 1.], [-1., 0.]];
        let knots: Vec<f64> = (0..11).map(f64::from).collect();
        assert_eq!(Nurbs::new(3, &points, None, &knots).unwrap().seam_multiplicity(), Some(1));
        points[6][0] = -2.0;
        assert_eq!(Nurbs::new(3, &points, None, &knots).unwrap().seam_multiplicity(), None);
        assert_eq!(Nurbs::arc([0.0; 2], 1.0, 0.0, TAU).unwrap().seam_multiplicity(), None);
    }
}
