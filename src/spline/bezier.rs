//! Rational Bézier spans, evaluated from their nearer end.
//!
//! A span is γ(s) = Σ wᵢ Pᵢ Bᵢ(s) / Σ wᵢ Bᵢ(s), with Bernstein's polynomials Bᵢ on [0, 1]. De Casteljau's scheme
//! evaluates numerator and denominator together, on the homogeneous points (wᵢ Pᵢ, wᵢ). With the nearer end subtracted
//! from the Pᵢ, and s measured from that end, γ − end keeps its relative accuracy however small s is.

use std::ops::{Add, Mul, Sub};

use smallvec::SmallVec;

use super::double_double::DoubleDouble;
use super::{Cell, End, Fraction};
use crate::base::{Anchored, Bounds, Complex};

/// A point times its weight, and the weight.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Homogeneous {
    pub scaled: Complex,
    pub weight: f64,
}

/// Control points. Up to a cubic's they need no allocation.
pub(super) type Polygon = SmallVec<[Homogeneous; 4]>;

impl Homogeneous {
    pub fn new(point: Complex, weight: f64) -> Self {
        Self { scaled: point * weight, weight }
    }

    pub fn point(self) -> Complex {
        self.scaled / self.weight
    }

    /// The same point, seen from `origin`.
    pub fn relative_to(self, origin: Complex) -> Self {
        Self { scaled: self.scaled - origin * self.weight, ..self }
    }
}

impl Add for Homogeneous {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { scaled: self.scaled + other.scaled, weight: self.weight + other.weight }
    }
}

impl Sub for Homogeneous {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self { scaled: self.scaled - other.scaled, weight: self.weight - other.weight }
    }
}

impl Mul<f64> for Homogeneous {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self { scaled: self.scaled * factor, weight: self.weight * factor }
    }
}

/// A rational Bézier curve over [0, 1], held twice: once from each end, with that end subtracted.
#[derive(Clone, Debug)]
pub(crate) struct Bezier {
    anchors: [Complex; 2],
    polygons: [Polygon; 2],
}

impl Bezier {
    /// `polygon` is relative to its first point, and its two ends are moved onto the `anchors`.
    pub fn new(anchors: [Complex; 2], polygon: &[Homogeneous]) -> Self {
        let degree = polygon.len() - 1;
        let chord = anchors[1] - anchors[0];
        let mut points: SmallVec<[Complex; 4]> = polygon.iter().map(|vertex| vertex.point()).collect();
        // A control point that repeats an end, up to rounding, must repeat it exactly: the smallest
        // difference would put a hook there, which deep refinement would find.
        let rounding =
            8.0 * f64::EPSILON * (Bounds::of(points.iter().copied()).diagonal() + anchors[0].l1_norm());
        let last = points[degree];
        let repeats = |end: Complex| move |point: &&mut Complex| (**point - end).l1_norm() <= rounding;
        points[1..degree]
            .iter_mut()
            .take_while(repeats(Complex::ZERO))
            .for_each(|point| *point = Complex::ZERO);
        points[1..degree].iter_mut().rev().take_while(repeats(last)).for_each(|point| *point = chord);
        points[0] = Complex::ZERO;
        points[degree] = chord;
        let seen_from = |end: Complex| {
            points
                .iter()
                .zip(polygon)
                .map(move |(point, vertex)| Homogeneous::new(point - end, vertex.weight))
        };
        Self { anchors, polygons: [seen_from(Complex::ZERO).collect(), seen_from(chord).rev().collect()] }
    }

    /// The same curve with its end control points, and those that repeat them, at new places.
    pub fn with_ends(&self, anchors: [Complex; 2]) -> Self {
        if anchors == self.anchors {
            return self.clone();
        }
        let mut polygon = self.polygons[0].clone();
        let moved = anchors[0] - self.anchors[0];
        for vertex in polygon.iter_mut().skip_while(|vertex| vertex.scaled == Complex::ZERO) {
            *vertex = vertex.relative_to(moved);
        }
        Self::new(anchors, &polygon)
    }

    /// The same curve, leaving an end at a slightly different `angle`. It takes an inner control point to do that.
    pub fn turned(&self, end: End, angle: f64) -> Option<Self> {
        let index = self.polygon(end).iter().position(|vertex| vertex.scaled != Complex::ZERO)?;
        let step = self.polygon(end)[index].scaled * Complex::new(0.0, angle);
        let mut turned = self.clone();
        turned.polygons[end as usize][index].scaled += step;
        let mirrored = &mut turned.polygons[end.other() as usize][self.degree() - index].scaled;
        (*mirrored != Complex::ZERO).then(|| *mirrored += step)?;
        Some(turned)
    }

    pub fn degree(&self) -> usize {
        self.polygons[0].len() - 1
    }

    /// The point at an end.
    pub fn anchor(&self, end: End) -> Complex {
        self.anchors[end as usize]
    }

    /// The control polygon, from the given end and relative to it.
    pub fn polygon(&self, end: End) -> &[Homogeneous] {
        &self.polygons[end as usize]
    }

    pub fn control_points(&self) -> impl Iterator<Item = Complex> {
        self.polygons[0].iter().map(|vertex| self.anchors[0] + vertex.point())
    }

    /// The unit tangent at an end, pointing into the span; also where the speed is zero.
    pub fn departure(&self, end: End) -> Complex {
        let first = self.polygon(end).iter().map(|vertex| vertex.scaled).find(|&step| step != Complex::ZERO);
        first.map_or(Complex::ZERO, |step| step / step.norm())
    }

    /// The point as an end of the span and an offset from it.
    pub fn point(&self, at: Fraction) -> Anchored {
        self.point_and_direction(at).0
    }

    /// The point, and a positive multiple of the derivative.
    pub fn point_and_direction(&self, at: Fraction) -> (Anchored, Complex) {
        let mut polygon = Polygon::from_slice(self.polygon(at.from));
        for length in (2..polygon.len()).rev() {
            casteljau_round(&mut polygon[..=length], at.distance);
        }
        // The last two points of the scheme span the tangent.
        let direction = polygon[0].scaled * polygon[1].weight - polygon[1].scaled * polygon[0].weight;
        casteljau_round(&mut polygon[..2], at.distance);
        (Anchored { anchor: self.anchor(at.from), offset: polygon[0].point() }, direction * at.from.sign())
    }

    /// The derivative with respect to the fraction of the span.
    pub fn velocity(&self, at: Fraction) -> Complex {
        let terms = self.taylor(at, 1.0);
        terms[1].relative_to(terms[0].point()).scaled / terms[0].weight
    }

    /// The point to about 32 digits, so that cells that are short beside their offset have an
    /// accurate chord.
    pub fn precise_point(&self, at: Fraction) -> Anchored {
        // The midpoint has two names, and must have one value.
        let from = if at.distance == 0.5 { End::Start } else { at.from };
        let vertices = self.polygon(from);
        let mut storage = SmallVec::<[[DoubleDouble; 3]; 4]>::from_elem([0.0.into(); 3], vertices.len());
        let polygon = &mut storage[..];
        for (own, vertex) in polygon.iter_mut().zip(vertices) {
            *own = [vertex.scaled.re.into(), vertex.scaled.im.into(), vertex.weight.into()];
        }
        for length in (1..polygon.len()).rev() {
            for index in 0..length {
                let high = polygon[index + 1];
                for (low, high) in polygon[index].iter_mut().zip(high) {
                    *low = *low + (high - *low) * at.distance;
                }
            }
        }
        let [scaled_x, scaled_y, weight] = polygon[0];
        let [x, y] = [scaled_x / weight, scaled_y / weight];
        Anchored { anchor: self.anchor(from), offset: Complex::new(x.low, y.low) }
            + Complex::new(x.high, y.high)
    }

    /// The Taylor coefficients of numerator and denominator at a position, in a variable that moves
    /// `step` along the span for each unit. The numerator is relative to the position's anchor.
    pub(super) fn taylor(&self, at: Fraction, step: f64) -> Polygon {
        let degree = self.degree();
        let step = -at.from.sign() * step;
        // Row k of de Casteljau's scheme has k + 1 points, whose k-th difference gives the k-th derivative.
        let mut terms = Polygon::from_slice(self.polygon(at.from));
        let row = &mut terms[..];
        let differences = &mut Polygon::from_slice(row)[..];
        for order in (1..=degree).rev() {
            for round in 0..order {
                let factor = step * (degree - round) as f64 / (round + 1) as f64;
                for index in 0..order - round {
                    let from = if round == 0 { &*row } else { &*differences };
                    differences[index] = (from[index + 1] - from[index]) * factor;
                }
            }
            // The next row is one shorter, which leaves room for the term.
            casteljau_round(&mut row[..=order], at.distance);
            row[order] = differences[0];
        }
        terms
    }

    /// The denominator at a position.
    pub fn weight(&self, at: Fraction) -> f64 {
        let mut polygon = Polygon::from_slice(self.polygon(at.from));
        let row = &mut polygon[..];
        (2..=row.len()).rev().for_each(|length| casteljau_round(&mut row[..length], at.distance));
        row[0].weight
    }

    /// The Taylor coefficients of the denominator at a position, per `step` along the span.
    pub fn denominator(&self, at: Fraction, step: f64) -> impl Iterator<Item = f64> + use<> {
        self.taylor(at, step).into_iter().map(|term| term.weight)
    }

    /// The control points of the part over a cell, by rising parameter.
    pub fn hull(&self, cell: Cell) -> SmallVec<[Complex; 4]> {
        let from = cell.at(0.0).from;
        self.blossoms(from, End::BOTH.map(|end| cell.end(end)))
            .map(|own| self.anchor(from) + own.point())
            .collect()
    }

    /// The part between two positions, which rise.
    pub fn part(&self, ends: [Fraction; 2]) -> Self {
        let anchor = |at: Fraction| self.point(at).rounded();
        let polygon: Polygon = self.blossoms(ends[0].from, ends).collect();
        let relative: Polygon = polygon.iter().map(|own| own.relative_to(polygon[0].point())).collect();
        Self::new(ends.map(anchor), &relative)
    }

    /// The control points of that part, relative to one end of the span. Each is the blossom at the two positions.
    fn blossoms(&self, from: End, ends: [Fraction; 2]) -> impl Iterator<Item = Homogeneous> {
        let degree = self.degree();
        (0..=degree).map(move |index| {
            let mut polygon = self.polygons[from as usize].clone();
            for round in 0..degree {
                let at = ends[usize::from(round < index)];
                casteljau_round(&mut polygon[..=degree - round], at.distance_from(from));
            }
            polygon[0]
        })
    }
}

/// Moves each point but the last the share `at` of the way to the next.
fn casteljau_round(polygon: &mut [Homogeneous], at: f64) {
    for index in 1..polygon.len() {
        polygon[index - 1] = polygon[index - 1] * (1.0 - at) + polygon[index] * at;
    }
}
