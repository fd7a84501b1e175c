//! Functions on one short stretch of a span, where most of a fine mesh's work lies.
//!
//! The stretch is cut into equal cells, and the kernels run over eight cells at a time. There log|y(s) − y(t)|
//! is log|s − t| plus a polynomial of low degree. The first one's moments depend only on how many cells lie
//! between s and t, and are tabulated. The second separates, and costs nothing for each pair.

use smallvec::SmallVec;

use super::cell_row::CellRow;
use super::sink::NOWHERE;
use crate::base::simd::{Block, Isa, LANES, vectorized};
use crate::base::{Aligned, Anchored, Complex, Skip, Small};
use crate::panel::{Panel, Panels, PlaneMap, Precision, Shapes, rate};
use crate::quadrature::legendre::{self, Series};
use crate::quadrature::{Gauss, GridMoments, MAX_POINTS};
use crate::spline::{Cell, End, Segment};

/// A panel is cut into cells by so many bisections at most. Each doubles its cost, and a leaf of a mesh that
/// is graded more steeply has few panels of one size anyway.
const MAX_BISECTIONS: u16 = 2;

/// A panel, and the place of each of its functions in a block, or [`NOWHERE`].
pub(crate) type PanelPlaces = (usize, SmallVec<[u16; 8]>);

/// The functions that make the rows of a block, or its columns.
#[derive(Clone, Copy)]
pub(crate) struct Functions<'a> {
    /// By rising panel.
    pub support: &'a [PanelPlaces],
    pub shapes: &'a Shapes,
    /// Among all that meet one [`StretchScratch`], equal names mean equal functions.
    pub name: usize,
}

/// A run of equal cells. Its own coordinate x covers them all.
pub(crate) struct Stretch<'a> {
    panels: &'a Panels,
    /// A panel that is one cell, and how many cells come before it.
    unit: (&'a Panel, i32),
    cells: usize,
    segment: Segment,
    /// As [`Segment::reach`].
    pub reach: f64,
}

/// Memory that one thread's stretches reuse. It keeps the last two sets of functions laid out.
#[derive(Default)]
pub(crate) struct StretchScratch {
    cell_rows: [CellRow; 2],
    matrices: [Small; 4],
    polynomials: Aligned,
}

impl<'a> Stretch<'a> {
    /// The stretch that these functions lie on, if there is one.
    pub fn new(panels: &'a Panels, sets: &[Functions]) -> Option<Self> {
        let mut finest = &panels[sets[0].support.first()?.0];
        let mut coarsest = finest.cell.level();
        for Functions { support, shapes, .. } in sets {
            for &(index, _) in *support {
                let panel = &panels[index];
                let is_plain = !panel.stalled && panel.corner.is_none();
                if panel.span != finest.span || !is_plain || shapes[index].terms() > GridMoments::TERMS {
                    return None;
                }
                coarsest = coarsest.min(panel.cell.level());
                finest = if panel.cell.level() > finest.cell.level() { panel } else { finest };
            }
        }
        let unit = finest.cell;
        let mut low = 0f64;
        let mut high = 0f64;
        for Functions { support, .. } in sets {
            low = low.min(cells_before(&panels[support.first()?.0], End::Start, unit));
            high = high.max(cells_before(&panels[support.last()?.0], End::Finish, unit));
        }
        let reach = 1.0 / (finest.inverse_reach * (high - low)) - 1.0;
        let fits =
            unit.level() - coarsest <= MAX_BISECTIONS && high - low <= (GridMoments::CELLS - LANES) as f64;
        // The segment below is cut from the curve before any map.
        if !fits || panels.map != PlaneMap::IDENTITY || smooth_terms(reach, panels.precision) > LANES {
            return None;
        }
        let bezier = &panels.geometry.outline().spans[finest.span].bezier;
        let segment = Segment::around(
            bezier,
            unit.inward(End::Start, 0.5 * (low + high)),
            0.5 * (high - low) * unit.width(),
        );
        Some(Self { panels, unit: (finest, -low as i32), cells: (high - low) as usize, segment, reach })
    }

    /// y(x) − `origin` at eight coordinates, as real and imaginary parts in a unit of length.
    pub fn points(&self, x: &Block, origin: Anchored, length: f64) -> [Block; 2] {
        let known = f64::from(2 * self.unit.1) / self.cells as f64 - 1.0;
        let offset: Complex = self.unit.0.ends[0] - origin;
        vectorized!(self.panels.precision.isa, |lanes| {
            let x = lanes.load(x);
            let chords = self.segment.quotient(lanes, lanes.splat(known), x).scale(x - known);
            let points = (chords + lanes.splat_complex(offset)).scale(lanes.splat(1.0 / length));
            [points.re.block(), points.im.block()]
        })
    }

    /// Puts some functions of a leaf with so many `unknowns` into a row of cells, unless they are there already.
    fn lay_out(&self, Functions { support, shapes, name }: Functions, unknowns: usize, row: &mut CellRow) {
        let unit = self.unit.0.cell;
        let panels = self.panels;
        let cell_at =
            |panel: usize, end| (cells_before(&panels[panel], end, unit) as i32 + self.unit.1) as usize;
        let (first, _) = &support[0];
        let (last, _) = &support[support.len() - 1];
        let content = Some((name, unit.level()));
        row.first_cell = cell_at(*first, End::Start);
        if std::mem::replace(&mut row.content, content) == content {
            return;
        }
        let functions = support.iter().fold(0, |most, on| on.1.len().max(most));
        let terms = support.iter().fold(1, |most, on| shapes[on.0].terms().max(most));
        row.reset(cell_at(*last, End::Finish) - row.first_cell, [functions, terms, unknowns]);
        for (panel, places) in support {
            let start = cell_at(*panel, End::Start);
            let bisections = unit.level() - panels[*panel].cell.level();
            for (function, &place) in places.iter().enumerate().filter(|(_, place)| **place != NOWHERE) {
                let series = shapes[*panel].function(function);
                match bisections {
                    0 => row.set(start, function, place, series),
                    _ => (0..1 << bisections).for_each(|cell| {
                        row.set(start + cell, function, place, &density_on_cell(series, bisections, cell))
                    }),
                }
            }
        }
    }

    /// [`Self::moments`], which leaves the functions laid out in the row.
    fn integrate(
        &self,
        functions: Functions,
        axis: f64,
        moments: &mut Small,
        (row, scratch): (&mut CellRow, &mut Aligned),
    ) {
        self.lay_out(functions, moments.rows(), row);
        let precision = self.panels.precision;
        let degree = (precision.bits / rate((axis - 1.0) * self.cells as f64 + 1.0)) as usize + 1;
        let points = (row.functions.min(row.terms) - 1 + degree).max(row.terms).div_ceil(2).min(MAX_POINTS);
        row.add_moments(precision.isa, (Gauss::get(points), self.cells), moments, scratch);
    }

    /// Adds to column n the integral of each function against P_n(x), as far as it matters to a kernel whose
    /// singularities are on the Bernstein ellipse with this `axis`, or outside.
    pub fn moments(
        &self,
        functions: Functions,
        axis: f64,
        moments: &mut Small,
        scratch: &mut StretchScratch,
    ) {
        // A leaf's moments come before its blocks, and the last leaf is likely to be its neighbour.
        scratch.cell_rows.swap(0, 1);
        self.integrate(functions, axis, moments, (&mut scratch.cell_rows[0], &mut scratch.polynomials));
    }

    /// Adds `factor` times ∫∫ f g log(|x − y| / L) to the block of test functions f and sources g. With `half` they
    /// are the same, and the block and its transpose are to give that together.
    pub fn add_logarithm(
        &self,
        sets: [Functions; 2],
        factor: f64,
        half: bool,
        block: &mut Small,
        scratch: &mut StretchScratch,
    ) {
        let precision = self.panels.precision;
        let isa = self.panels.precision.isa;
        let StretchScratch { cell_rows, matrices: [tested, moments, smooth, sums], polynomials } = scratch;
        let terms = smooth_terms(self.reach, precision);
        let distinct = 2 - usize::from(half);
        let outputs = [(&mut *tested, block.rows()), (&mut *moments, block.columns())];
        for ((functions, row), (out, count)) in
            sets.into_iter().zip(&mut *cell_rows).zip(outputs).take(distinct)
        {
            self.integrate(functions, self.reach, out.reset(count, terms), (row, polynomials));
        }

        log_speeds(isa, &self.segment, sums.reset(terms, terms));
        // The table measures distances in half-widths of a cell.
        sums.column_mut(0)[0] +=
            (self.segment.terms()[1].scaled.norm() / (self.cells as f64 * precision.length)).ln();
        smooth.set_product(isa, tested, sums, Skip::Nothing);
        sums.reset(block.rows(), block.columns()).add_product::<true>(
            isa,
            smooth,
            if half { tested } else { moments },
            if half { Skip::Upper } else { Skip::Nothing },
        );

        cell_rows[0].add_logarithms(isa, &cell_rows[distinct - 1], half, sums);

        for column in 0..block.columns() {
            let first = if half { column } else { 0 };
            sums.column_mut(column)[first] *= if half { 0.5 } else { 1.0 };
            let entries = block.column_mut(column)[first..].iter_mut().zip(&sums.column(column)[first..]);
            entries.for_each(|(entry, sum)| *entry += factor * sum);
        }
    }
}

/// How many cells like `unit` lie between its start and an end of a panel.
fn cells_before(panel: &Panel, end: End, unit: Cell) -> f64 {
    unit.depth(End::Start, panel.cell.end(end))
}

/// A density per unit of t, on one of the cells that some bisections make.
fn density_on_cell(series: &[f64], bisections: u16, cell: usize) -> Series {
    let mut own: Series = series.iter().map(|term| term / f64::from(1 << bisections)).collect();
    for bit in (0..bisections).rev() {
        legendre::restrict_to_half(&mut own, [-1.0, 1.0][cell >> bit & 1]);
    }
    own
}

/// The terms that resolve the kernel's smooth rest, in each variable.
fn smooth_terms(reach: f64, precision: Precision) -> usize {
    ((precision.bits + 4.0) / rate(reach.max(1.1))) as usize + 1
}

/// The first Legendre coefficients, in s and t, of log|(y(s) − y(t)) / (s − t) / y′(0)|.
fn log_speeds(isa: Isa, segment: &Segment, coefficients: &mut Small) {
    let rule = Gauss::get(coefficients.rows());
    let scale = 1.0 / segment.terms()[1].scaled.norm();
    let mut by_node = [Block::default(); LANES];
    vectorized!(isa, |lanes| {
        let s = lanes.load(&rule.node_blocks[0]);
        let weights = lanes.load(&rule.weight_blocks[0]);
        for (node, (t, weight)) in rule.points().enumerate() {
            let quotient = segment.quotient(lanes, s, lanes.splat(t)).scale(lanes.splat(scale));
            let logs = quotient.norm_sqr().ln() * weights * (0.5 * weight);
            for (n, row) in by_node[..rule.len()].iter_mut().enumerate() {
                logs.add_scaled_to((n as f64 + 0.5) * rule.legendre_at(node)[n], row);
            }
        }
        for (n, values) in by_node[..rule.len()].iter().enumerate() {
            for (m, entry) in coefficients.column_mut(n)[..rule.len()].iter_mut().enumerate() {
                *entry = (m as f64 + 0.5) * (lanes.load(values) * lanes.load(rule.legendre(m, 0))).sum();
            }
        }
    })
}
