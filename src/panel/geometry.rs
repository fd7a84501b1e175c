//! One panel: its points, and the coordinate t₀ at which it would pass through any other point.
//!
//! Each quadrature chooses its order by how far t₀ is from [−1, 1]. Points near an end are given by their distance
//! in t from that end, since t itself has too few digits there.

use pulp::Simd;
use smallvec::SmallVec;

use super::disc::Disc;
use super::pinch::Pinch;
use super::precision::{Precision, rate};
use super::targets::Targets;
use super::vectors::Vectors;
use crate::base::simd::{Block, ComplexPack, Isa, LANES, Lanes, Pack, vectorized};
use crate::base::{Anchored, Complex, cross, dot};
use crate::geometry::Flat;
use crate::quadrature::legendre::{self, Series};
use crate::quadrature::{Gauss, MAX_TERMS};
use crate::space::Corner;
use crate::spline::{Cell, End, Fraction, Segment};

/// A target on a panel is kept this far in t from its ends, so that it is on one side of a corner. That is about
/// ten roundings of t.
const INSET: f64 = 2e-15;

/// Points on one panel. Each is an end, as −1 or 1, and a distance in t from it.
pub(crate) type Sites = Vec<(f64, f64)>;

/// A cell of an element on which the curve y(t) and all data are resolved by short series.
#[derive(Clone)]
pub(crate) struct Panel {
    pub element: usize,
    pub span: usize,
    pub cell: Cell,
    /// Panels that meet share their end bit for bit.
    pub ends: [Anchored; 2],
    /// Its centre is the point at x = 0, which the segment is relative to.
    pub disc: Disc,
    /// The curve in the linear coordinate x, which the reach, the Möbius map and preimages refer to as well.
    pub segment: Segment,
    /// That of its element.
    pub corner: Option<Corner>,
    /// How x depends on t, unless they are the same.
    pub pinch: Option<Pinch>,
    /// 1 if the normal is to the right of the direction of rising t, else −1.
    pub side: f64,
    /// The speed vanishes here, and the panel is so short that its chord stands in for it.
    pub stalled: bool,
    /// One over [`Segment::reach`]: 0 for a line, and about 0.4 for a quarter circle.
    pub inverse_reach: f64,
    /// The [`rate`] in t that the geometry allows, and a corner's vertex if that lies beyond it.
    pub rate: f64,
    /// (1/a, b) of the map y = a x / (1 − b x) through its ends and centre: exact for lines and circles.
    pub moebius: [Complex; 2],
}

impl Panel {
    pub fn new(element: usize, span: usize, side: f64, flat: Flat, ends: [Anchored; 2]) -> Self {
        let [back, ahead] = [-1.0, 1.0].map(|t| flat.segment.evaluate(t).0);
        let radius = back.norm_sqr().max(ahead.norm_sqr()).sqrt();
        let b = (ahead + back) / radius / ((ahead - back) / radius);
        Self {
            element,
            span,
            cell: flat.cell,
            ends,
            disc: Disc { centre: ends[0] + -back, radius },
            segment: flat.segment,
            corner: None,
            pinch: None,
            side,
            stalled: flat.stalled,
            inverse_reach: 1.0 / flat.reach,
            // The reach may lie in any direction, and is least harmful on the imaginary axis.
            rate: rate(flat.reach),
            moebius: [(ahead / radius * (1.0 - b)).inv() / radius, b],
        }
    }

    /// The same as a panel of an element that may have a corner.
    pub fn with_corner(mut self, corner: Option<Corner>) -> Self {
        let Some(own) = corner else { return self };
        self.corner = corner;
        self.pinch = self.cell.touches(own.end).then_some(Pinch { end: own.end, power: own.power });
        self.rate = self.rate_at(match self.pinch {
            Some(_) => 1.0 / self.inverse_reach,
            None => 1.0 + 2.0 * own.gap(self.cell),
        });
        self
    }

    /// The rate in t of a function whose singularities are outside the ellipse with this axis in x.
    #[inline]
    pub fn rate_at(&self, axis: f64) -> f64 {
        rate(self.pinch.map_or(axis, |pinch| pinch.axis(axis))).min(self.rate)
    }

    /// Whether both are straight, and lie exactly on one line. A gap of any width would let an angle of π through.
    pub fn is_in_line_with(&self, other: &Self) -> bool {
        let is_on_line = |&end: &Anchored| cross(self.ends[1] - self.ends[0], end - self.ends[0]) == 0.0;
        [self, other].iter().all(|own| own.inverse_reach == 0.0 && !own.stalled)
            && (self.span == other.span || other.ends.iter().all(is_on_line))
    }

    /// The power of the distance in t with which it leaves its start, for 0, or its finish.
    pub fn power_at(&self, end: usize) -> u8 {
        self.pinch.filter(|pinch| pinch.end as usize == end).map_or(1, |pinch| pinch.power)
    }

    /// x and dx/dt.
    #[inline(always)]
    pub fn linear(&self, t: f64) -> (f64, f64) {
        self.pinch.map_or((t, 1.0), |pinch| pinch.linear(t))
    }

    /// The distance in x from an end, which is given as −1 or 1, for one in t.
    fn linear_distance(&self, end: f64, distance: f64) -> f64 {
        self.pinch.map_or(distance, |pinch| pinch.linear_distance(end, distance))
    }

    /// dx/dt at a distance in t from an end, to its relative accuracy.
    pub fn stretch(&self, end: f64, distance: f64) -> f64 {
        self.pinch.map_or(1.0, |Pinch { end: vertex, power }| {
            let sigma = if end == vertex.sign() { 0.5 * distance } else { 1.0 - 0.5 * distance };
            f64::from(power) * sigma.powi(i32::from(power) - 1)
        })
    }

    /// The site at a distance in x from an end, which is given as −1 or 1.
    pub fn site(&self, end: f64, linear: f64) -> (f64, f64) {
        (end, self.pinch.map_or(linear, |pinch| pinch.distance(end, linear)))
    }

    /// y(t), relative to the centre, and y′(t).
    pub fn at(&self, t: f64) -> (Complex, Complex) {
        let (x, slope) = self.linear(t);
        let (point, velocity) = self.segment.evaluate(x);
        (point, velocity * slope)
    }

    /// The coordinate of its element, which has this cell, and the derivative of that. It rises from 0 to 1.
    pub fn in_element(&self, element: Cell, t: f64) -> (f64, f64) {
        let half_width = 0.5 * self.cell.width() / element.width();
        let end = self.corner.map_or(End::Start, |corner| corner.end);
        let distance = 1.0 - end.sign() * t;
        let depth = element.depth(end, self.cell.end(end)) + half_width * distance;
        let (own, slope) = match (self.corner, self.pinch) {
            (Some(corner), Some(_)) if self.cell != element => {
                let share = corner.coordinate(element, 2.0 * half_width).0;
                (0.5 * share * distance, 0.5 * share)
            }
            (Some(corner), None) => {
                let (own, slope) = corner.coordinate(element, depth);
                (own, slope * half_width)
            }
            _ => (depth, half_width),
        };
        (if end == End::Start { own } else { 1.0 - own }, slope)
    }

    /// A lower bound for the Bernstein ellipse in x that passes through points so far from the centre.
    #[inline]
    pub fn axis_at(&self, distance: f64) -> f64 {
        distance / (self.disc.radius + distance.abs() * self.inverse_reach)
    }

    /// The position at a distance in t from an end, which is given as −1 or 1.
    pub fn position(&self, end: f64, distance: f64) -> Fraction {
        self.cell.inward(End::BOTH[usize::from(end > 0.0)], 0.5 * self.linear_distance(end, distance))
    }

    /// The point at a distance in t from an end, which is given as −1 or 1.
    pub fn point(&self, end: f64, distance: f64) -> Anchored {
        self.ends[usize::from(end > 0.0)]
            + self.segment.chord(end, -end * self.linear_distance(end, distance))
    }

    /// y, dy/dx and W at eight coordinates x.
    #[inline(always)]
    pub fn evaluate<S: Simd, const N: usize>(
        &self,
        lanes: Lanes<S, N>,
        x: Pack<S, N>,
    ) -> (ComplexPack<S, N>, ComplexPack<S, N>, Pack<S, N>) {
        let mut value = [lanes.splat(0.0); 3];
        let mut slope = [lanes.splat(0.0); 3];
        for term in self.segment.terms().iter().rev() {
            let term = [term.scaled.re, term.scaled.im, term.weight];
            for k in 0..3 {
                slope[k] = slope[k].mul_add(x, value[k]);
                value[k] = value[k].mul_add(x, lanes.splat(term[k]));
            }
        }
        let inverse = lanes.splat(1.0) / value[2];
        let point = ComplexPack { re: value[0], im: value[1] }.scale(inverse);
        let velocity = (ComplexPack { re: slope[0], im: slope[1] } - point.scale(slope[2])).scale(inverse);
        (point, velocity, value[2])
    }

    /// Eight values of [`Self::linear`].
    #[inline(always)]
    pub fn linear_pack<S: Simd, const N: usize>(&self, t: Pack<S, N>) -> (Pack<S, N>, Pack<S, N>) {
        match self.pinch {
            Some(pinch) => pinch.linear_pack(t),
            None => (t, t.constant(1.0)),
        }
    }

    /// Eight points as [`Self::point`] gives them, as targets.
    pub fn targets(&self, isa: Isa, ends: &Block, distances: &Block) -> Targets {
        vectorized!(isa, |lanes| {
            let s = lanes.load(ends);
            let zero = lanes.splat(0.0);
            let step = match self.pinch {
                Some(pinch) => -s * pinch.linear_distances(lanes, s, lanes.load(distances)),
                None => -s * lanes.load(distances),
            };
            let chords = self.segment.quotient(lanes, s, s + step).scale(step);
            let [start, finish] = self.ends;
            let mut targets = Targets::default();
            for k in 0..2 {
                let parts =
                    [start.anchor, finish.anchor, start.offset, finish.offset].map(|z| [z.re, z.im][k]);
                let chord = [chords.re, chords.im][k];
                targets.anchor[k] = s.if_below(zero, lanes.splat(parts[0]), lanes.splat(parts[1])).block();
                targets.offset[k] =
                    (s.if_below(zero, lanes.splat(parts[2]), lanes.splat(parts[3])) + chord).block();
            }
            targets
        })
    }

    /// The complex x at which the panel's continuation passes through a point; a rough value far away.
    pub fn preimage(&self, point: Anchored) -> Complex {
        if let Some(end) = End::BOTH.into_iter().find(|&end| self.ends[end as usize] == point) {
            return end.sign().into();
        }
        let z = point - self.disc.centre;
        let scaled = z * self.moebius[0];
        let mut x = scaled / (1.0 + self.moebius[1] * scaled);
        // Newton's method on N − zW, where the Möbius map is not close enough: within |x| < 1.5.
        for _ in 0..if x.norm_sqr() < 2.25 { 8 } else { 0 } {
            let mut value = Complex::ZERO;
            let mut slope = Complex::ZERO;
            for term in self.segment.terms().iter().rev() {
                slope = slope * x + value;
                value = value * x + term.relative_to(z).scaled * self.moebius[0];
            }
            let step = value / slope;
            x -= step;
            if step.norm_sqr() < 1e-18 {
                break;
            }
        }
        if x.is_finite() { x } else { Complex::new(0.0, 1.0 / self.inverse_reach.max(1e-9)) }
    }

    /// The coordinate of eight points, relative to the centre, under the Möbius map.
    #[inline(always)]
    pub fn moebius_inverse<S: Simd, const N: usize>(
        &self,
        lanes: Lanes<S, N>,
        z: ComplexPack<S, N>,
    ) -> ComplexPack<S, N> {
        let scaled = z * lanes.splat_complex(self.moebius[0]);
        scaled * scaled.mul_add(lanes.splat_complex(self.moebius[1]), lanes.splat_complex(Complex::ONE)).inv()
    }

    /// W(x), the denominator of the segment.
    #[inline(always)]
    pub fn denominator(&self, x: f64) -> f64 {
        self.segment.terms().iter().rev().fold(0.0, |value, term| value * x + term.weight)
    }

    /// The sites as blocks of targets. The last site fills the last block.
    pub fn site_targets(&self, isa: Isa, sites: &[(f64, f64)]) -> impl Iterator<Item = Targets> {
        sites.chunks(LANES).map(move |sites| {
            let site = |lane: usize| sites[lane.min(sites.len() - 1)];
            self.targets(
                isa,
                &std::array::from_fn(|lane| site(lane).0),
                &std::array::from_fn(|lane| site(lane).1.max(INSET)),
            )
        })
    }

    /// The terms that resolve a polynomial of this degree times a factor as smooth as the panel.
    pub fn terms_for(&self, degree: usize, precision: Precision) -> usize {
        (degree + 1 + ((precision.bits + 4.0) / self.rate) as usize).min(MAX_TERMS)
    }

    /// The derivative with respect to t, along the tangent that has the normal on its right.
    pub fn slope(&self, series: &[f64]) -> Series {
        let mut slope = Series::from_slice(series);
        legendre::differentiate(&mut slope);
        slope.pop();
        slope.iter_mut().for_each(|term| *term *= self.side);
        slope
    }

    /// The series of a function times a `factor`, which depends on y′(t) and is as smooth as the speed.
    pub fn times(&self, series: &[f64], precision: Precision, factor: impl Fn(Complex) -> f64) -> Series {
        let Some(degree) = series.len().checked_sub(1) else { return Series::new() };
        let degree = degree + self.pinch.map_or(0, |pinch| usize::from(pinch.power) - 1);
        interpolate(self.terms_for(degree, precision), |t| {
            legendre::evaluate(series, t) * factor(self.at(t).1)
        })
    }

    /// The same for a factor that is a vector.
    pub fn times_vector(
        &self,
        series: &[f64],
        precision: Precision,
        factor: impl Fn(Complex) -> Complex,
    ) -> Vectors {
        Vectors(
            [Complex::ONE, Complex::I]
                .map(|axis| self.times(series, precision, |own| dot(axis, factor(own)))),
        )
    }

    /// Turns a series in x into one in t.
    pub fn compose(&self, series: Series) -> Series {
        let Some(pinch) = self.pinch.filter(|_| series.len() > 1) else { return series };
        // The mean stays out of the rounding, since tiny cells need the slope to full accuracy.
        let mut varying = series;
        let mean = std::mem::take(&mut varying[0]);
        let terms = pinch.composed_terms(&varying).min(MAX_TERMS);
        let mut composed = interpolate(terms, |t| legendre::evaluate(&varying, pinch.linear(t).0));
        composed[0] += mean;
        composed
    }
}

/// The series with so many terms that takes a function's values at as many Gauss points.
pub(crate) fn interpolate(terms: usize, function: impl Fn(f64) -> f64) -> Series {
    let rule = Gauss::get(terms);
    let values: SmallVec<[f64; 24]> = rule.nodes().iter().map(|&t| function(t)).collect();
    let mut series = Series::from_elem(0.0, terms);
    rule.coefficients(&values, &mut series);
    series
}
