//! The spans of a boundary, and their division into pieces that quadrature can resolve.

use smallvec::{SmallVec, smallvec};

use crate::base::{Anchored, Bounds, Complex};
use crate::quadrature::Gauss;
use crate::spline::{Bezier, Cell, End, Fraction, Segment};

/// A piece is flat if it has this reach. A quarter circle has 1 + √2.
const FLAT_REACH: f64 = 2.2;

/// One Bézier span of a curve. Spans that meet share their anchor bit for bit.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub bezier: Bezier,
    pub curve: usize,
    /// Its share of the curve's parameter.
    pub range: [f64; 2],
    /// The multiplicity of the curve's knot at its start.
    pub multiplicity: usize,
    /// The span that meets each end, and with which of its own.
    pub neighbours: [Option<(usize, End)>; 2],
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
        Self { bezier, curve, range, multiplicity, neighbours: [None; 2], reach }
    }

    pub fn move_end(&mut self, end: End, to: Complex) {
        let anchors = End::BOTH.map(|each| if each == end { to } else { self.bezier.anchor(each) });
        if to != self.bezier.anchor(end) {
            self.bezier = self.bezier.with_ends(anchors);
            self.reach = Segment::new(&self.bezier, Cell::SPAN).reach();
        }
    }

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
                let inherited = (self.reach - 1.0) / part.width() + 1.0;
                let reach = if inherited >= 16.0 || part == Cell::SPAN { inherited } else { segment.reach() };
                if reach >= FLAT_REACH {
                    return Some(Flat { cell: part, segment, reach, stalled: false });
                }
                let size = |cell: Cell| self.size(cell);
                if size(part) <= *negligible.get_or_insert_with(|| 1e-13 * size(cell)) || !part.can_bisect() {
                    let segment = Segment::straight(chord(part));
                    return Some(Flat { cell: part, segment, reach: f64::INFINITY, stalled: true });
                }
                pending.extend(part.halves().into_iter().rev());
            }
        })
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

    pub fn length(&self, cell: Cell) -> f64 {
        self.quadrature(cell).map(|(_, step)| step.norm()).sum()
    }
}
