//! The three ways in which a drawing holds a spline: by control points and knots, by fit points, and by the
//! frame of a smoothed polyline.

use super::frame::Vector;
use super::record::Record;
use crate::base::{Bounds, Complex, Result, ensure};
use crate::spline::{Nurbs, interpolate};

/// A knot may lie below its predecessor by this share of the largest: the rounding of ten printed digits.
const KNOT_ROUNDING: f64 = 1e-10;

/// A drawing is flat if its heights differ by no more than this share of its diagonal, which allows for
/// coordinates that went through single precision.
pub(super) const FLATNESS: f64 = 1e-6;

/// Whether a SPLINE has the flag for closed, or that for periodic.
pub(super) fn is_flagged_closed(spline: Record) -> Result<bool> {
    Ok(spline.flags()? & 3 != 0)
}

/// A SPLINE with control points. Its flags are unreliable, so they count only where the knots do not decide.
pub(super) struct Controlled {
    degree: usize,
    points: Vec<[f64; 2]>,
    weights: Option<Vec<f64>>,
    knots: Vec<f64>,
    is_flagged_closed: bool,
}

impl Controlled {
    /// Takes the control points as they lie in the plane, and the codes that its degree and its weights have.
    pub fn new(
        spline: Record,
        points: Vec<[f64; 2]>,
        [degree, weight]: [i16; 2],
        is_flagged_closed: bool,
    ) -> Result<Self> {
        let mut knots = spline.numbers(40)?;
        let rounding = KNOT_ROUNDING * knots.iter().fold(0.0, |most, knot| knot.abs().max(most));
        for index in 1..knots.len() {
            if (0.0..=rounding).contains(&(knots[index - 1] - knots[index])) {
                knots[index] = knots[index - 1];
            }
        }
        Ok(Self {
            degree: spline.number_or(degree, 3.0)? as usize,
            points,
            weights: Some(spline.numbers(weight)?).filter(|weights| !weights.is_empty()),
            knots,
            is_flagged_closed,
        })
    }

    /// The curve as it is stored.
    pub fn curve(&self) -> Result<Nurbs> {
        let Self { degree, points, weights, knots, .. } = self;
        // At degree 2, one period has as many knots as a curve without its outer two, which closes by its own points.
        let is_period = self.is_flagged_closed
            && knots.len() == points.len() + 1
            && (*degree != 2 || (knots[0] != knots[1] && !points.ends_with(&points[..points.len().min(2)])));
        let build = if is_period { Nurbs::periodic } else { Nurbs::new };
        build(*degree, points, weights.as_deref(), knots)
    }

    /// The periodic curve that unclamped knots stand for, if too few of the first points come again at the end.
    pub fn periodic(&self) -> Option<Nurbs> {
        let Self { degree, points, weights, knots, .. } = self;
        let repeated =
            (0..=*degree.min(&(points.len() / 2))).rfind(|&count| points.ends_with(&points[..count]))?;
        let count = points.len() - repeated;
        let weights = weights.as_ref().and_then(|weights| weights.get(..count));
        let period = knots.get(..=count).filter(|_| knots.is_sorted_by(|a, b| a < b))?;
        Nurbs::periodic(*degree, &points[..count], weights, period).ok()
    }
}

/// The C² cubic through the fit points of a SPLINE, which must share their z.
pub(super) fn through_fit_points(spline: Record, fits: &[Vector]) -> Result<Nurbs> {
    ensure!(!fits.is_empty(), File, "it has neither control points nor fit points");
    let tangent = |code: i16| -> Result<Option<Complex>> {
        let [x, y, _] = spline.point_or(code, [0.0; 3])?;
        Ok(Some(Complex::new(x, y)).filter(|tangent| *tangent != Complex::ZERO))
    };
    let mut points: Vec<Complex> = fits.iter().map(|&[x, y, _]| Complex::new(x, y)).collect();
    let extent = Bounds::of(points.iter().copied()).diagonal();
    let is_level = fits.iter().all(|fit| (fit[2] - fits[0][2]).abs() <= FLATNESS * extent);
    ensure!(is_level, Geometry, "the drawing is not flat: its fit points differ in z");
    // Given tangents hold at the seam too, where they may make a corner.
    let tangents = [tangent(12)?, tangent(13)?];
    let closed = is_flagged_closed(spline)?;
    let is_periodic = closed && tangents == [None; 2];
    points.extend((closed && !is_periodic).then_some(points[0]));
    interpolate(&points, is_periodic, tangents)
}

/// The uniform B-spline of a smoothed POLYLINE's frame, of at least two points: periodic, or else clamped.
pub(super) fn of_frame(polyline: Record, points: &[[f64; 2]], closed: bool) -> Result<Nurbs> {
    let count = points.len();
    let degree = match polyline.number_or(75, 0.0)? {
        5.0 => 2,
        8.0 => count - 1, // one Bézier span
        _ => 3,
    };
    if closed {
        let knots: Vec<f64> = (0..=count).map(|knot| knot as f64).collect();
        return Nurbs::periodic(degree, points, None, &knots);
    }
    let degree = degree.min(count - 1);
    let knots: Vec<f64> =
        (0..=count + degree).map(|knot| (knot.clamp(degree, count) - degree) as f64).collect();
    Nurbs::new(degree, points, None, &knots)
}
