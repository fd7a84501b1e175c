//! The spans of a boundary, and their division into cells that quadrature can resolve.

use smallvec::{SmallVec, smallvec};

use crate::base::{Anchored, Bounds, Complex, dot};
use crate::quadrature::Gauss;
use crate::spline::{Bezier, Cell, End, Fraction, Segment};

/// A cell is flat if it has this reach. A quarter circle has 1 + √2.
const FLAT_REACH: f64 = 2.2;

/// The share of a computed reach that is certain. [`Segment::reach`] overstates a lone root by up to 2^(1/8), so a
/// zero of the speed at the very end of a span can seem to lie outside it.
const SURE_REACH: f64 = 0.85;

/// Beyond this, a better reach would save a Gauss point or two, and costs more than those to find.
const AMPLE_REACH: f64 = 16.0;

/// The shares of a span by which an end may slide. Less is rounding, and beyond the end a curve can be trusted no further.
const SLIDES: std::ops::Range<f64> = 1e-13..0.02;

/// One Bézier span of a curve. Spans that meet share their anchor bit for bit.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub bezier: Bezier,
    pub curve: usize,
    /// Its share of the curve's parameter.
    pub range: [f64; 2],
    /// The multiplicity of the curve's knot at its start.
    pub multiplicity: usize,
    /// Whether its start is no knot of the caller's, but was made by [`super::Geometry::cut`].
    pub is_cut: bool,
    /// For the checks: the span that continues its chain at each end, and with which of its own.
    pub(super) neighbours: [Option<(usize, End)>; 2],
    /// As [`Segment::reach`], for all of it.
    reach: f64,
}

/// A cell on which the curve is analytic, with room to spare.
pub(crate) struct Flat {
    pub cell: Cell,
    pub segment: Segment,
    /// A lower bound for [`Segment::reach`].
    pub reach: f64,
    /// The speed vanishes here, and the cell is so short that its chord stands in for it.
    pub stalled: bool,
}

impl Span {
    pub fn new(bezier: Bezier, curve: usize, range: [f64; 2], multiplicity: usize) -> Self {
        let reach = Segment::new(&bezier, Cell::SPAN).reach();
        Self { bezier, curve, range, multiplicity, is_cut: false, neighbours: [None; 2], reach }
    }

    /// Its parts between some positions, which rise.
    pub(super) fn parts(&self, cuts: &[Fraction]) -> impl Iterator<Item = Self> {
        (0..=cuts.len()).map(move |index| {
            let start = index.checked_sub(1).map_or(Cell::SPAN.end(End::Start), |before| cuts[before]);
            let ends = [start, cuts.get(index).copied().unwrap_or(Cell::SPAN.end(End::Finish))];
            let bezier = if cuts.is_empty() { self.bezier.clone() } else { self.bezier.part(ends) };
            let multiplicity = if index == 0 { self.multiplicity } else { 1 };
            Self {
                is_cut: index > 0,
                ..Self::new(bezier, self.curve, ends.map(|at| at.of(self.range)), multiplicity)
            }
        })
    }

    /// Moves the control point at an end, with those that repeat it.
    pub fn move_end(&mut self, end: End, to: Complex) {
        let anchors = End::BOTH.map(|each| if each == end { to } else { self.bezier.anchor(each) });
        if to != self.bezier.anchor(end) {
            self.bezier = self.bezier.with_ends(anchors);
            self.reach = Segment::new(&self.bezier, Cell::SPAN).reach();
        }
    }

    /// The same, after the end has slid along the curve as near as it comes. So the curve keeps its tangent at that place. Without
    /// that, one that touches another there would cross it.
    pub(super) fn slide_end(&mut self, end: End, to: Complex) {
        let mut ends = End::BOTH.map(|each| Cell::SPAN.end(each));
        let velocity = self.bezier.velocity(ends[end as usize]);
        let distance = -end.sign() * dot(to - self.bezier.anchor(end), velocity) / velocity.norm_sqr();
        if self.bezier.degree() > 1 && SLIDES.contains(&distance.abs()) {
            ends[end as usize].distance = distance;
            self.bezier = self.bezier.part(ends);
            self.reach = Segment::new(&self.bezier, Cell::SPAN).reach();
        }
        self.move_end(end, to);
    }

    /// The bounds of its control points, which hold it.
    pub fn hull_bounds(&self) -> Bounds {
        Bounds::of(self.bezier.control_points())
    }

    /// A point, and the unit normal to the right there; where the speed is zero at an end, its limit.
    pub fn point_and_right_normal(&self, at: Fraction) -> (Anchored, Complex) {
        let (point, direction) = self.bezier.point_and_direction(at);
        let size = direction.l1_norm();
        let tangent =
            if size > 0.0 { direction / size } else { self.bezier.departure(at.from) * -at.from.sign() };
        (point, Complex::new(tangent.im, -tangent.re) / tangent.norm_sqr().sqrt())
    }

    /// The vector of curvature near a position, to three digits or so.
    pub(super) fn curvature(&self, at: Fraction) -> Complex {
        let beside = Fraction { distance: at.distance + 1e-3, ..at };
        let [(here, normal), (there, next)] = [at, beside].map(|at| self.point_and_right_normal(at));
        (next - normal) * Complex::I * -at.from.sign() / (there - here).norm()
    }

    /// Divides a cell into flat ones, by rising parameter.
    pub fn flats(&self, cell: Cell) -> impl Iterator<Item = Flat> {
        let chord =
            |cell: Cell| self.bezier.point(cell.end(End::Finish)) - self.bezier.point(cell.end(End::Start));
        let mut negligible = None;
        let mut pending: SmallVec<[Cell; 4]> = smallvec![cell];
        std::iter::from_fn(move || {
            loop {
                let part = pending.pop()?;
                let segment = Segment::new(&self.bezier, part);
                // The span's singularities keep their distance from it, which counts in the part's own widths.
                let inherited = (SURE_REACH * self.reach - 1.0) / part.width() + 1.0;
                let reach = match inherited {
                    _ if part == Cell::SPAN => self.reach,
                    AMPLE_REACH.. => inherited,
                    _ => segment.reach(),
                };
                if reach >= FLAT_REACH {
                    return Some(Flat { cell: part, segment, reach, stalled: false });
                }
                // Within the rounding of its points no part would ever be flat.
                let least =
                    || (1e-13 * self.size(cell)).max(1e-15 * self.bezier.point(cell.at(0.0)).offset.norm());
                if self.size(part) <= *negligible.get_or_insert_with(least) || !part.can_bisect() {
                    let segment = Segment::straight(chord(part));
                    return Some(Flat { cell: part, segment, reach: f64::INFINITY, stalled: true });
                }
                pending.extend(part.halves().into_iter().rev());
            }
        })
    }

    /// The distance from a point, and the position that has it.
    pub fn nearest(&self, point: Complex) -> (f64, Fraction) {
        let candidates = self.flats(Cell::SPAN).map(|flat| {
            let target = Anchored::at(point) - self.bezier.point(flat.cell.at(0.0));
            let t = flat.segment.nearest(target);
            ((flat.segment.evaluate(t).0 - target).norm(), flat.cell.at(t))
        });
        candidates
            .fold((f64::INFINITY, Cell::SPAN.at(0.0)), |best, next| if next.0 < best.0 { next } else { best })
    }

    /// The length of a polygon inscribed in a cell: not zero, even if the cell is a loop.
    pub fn size(&self, cell: Cell) -> f64 {
        let points = [-1.0, -0.3, 0.4, 1.0].map(|t| self.bezier.point(cell.at(t)));
        points.windows(2).map(|side| (side[1] - side[0]).norm()).sum()
    }

    /// Points of a rule that integrates smooth functions over a cell to rounding: each point, and its
    /// derivative times its weight.
    pub fn quadrature(&self, cell: Cell) -> impl Iterator<Item = (Complex, Complex)> {
        self.flats(cell).flat_map(|flat| {
            let centre = self.bezier.point(flat.cell.at(0.0)).rounded();
            let order = (18.0 / flat.reach.ln_1p()).ceil() as usize + 1;
            Gauss::get(order).points().map(move |(t, weight)| {
                let (point, velocity) = flat.segment.evaluate(t);
                (centre + point, velocity * weight)
            })
        })
    }

    /// The arc length of a cell.
    pub fn length(&self, cell: Cell) -> f64 {
        self.quadrature(cell).map(|(_, step)| step.norm()).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spline::Nurbs;

    /// The speed of a thin ellipse vanishes at its foci, a thousandth of a span from its tips.
    #[test]
    fn no_cell_near_the_tip_of_a_thin_ellipse_claims_more_reach_than_it_has() {
        let ellipse = Nurbs::ellipse([0.0; 2], [1.0, 0.0], 1e-3, 0.0, 1.5).unwrap();
        let knot_span = ellipse.spans(Complex::ZERO).next().unwrap();
        let span = Span::new(knot_span.bezier, 0, knot_span.range, 3);
        for flat in span.flats(Cell::SPAN) {
            let to_focus = 2.0 * (flat.cell.at(0.0).distance_from(End::Start) + 2e-3) / flat.cell.width();
            assert!(flat.reach <= 1.1 * to_focus, "{:?} claims {}", flat.cell, flat.reach);
        }
    }
}
