//! The single layer between panels on one short stretch of a span, which is most of a fine mesh's near field.
//!
//! There log|y(s) − y(t)| is log|s − t| plus a polynomial of low degree. The first part's moments depend only
//! on how the two cells lie, and are tabulated. The second separates, and costs nothing for each pair.

use std::f64::consts::TAU;

use pulp::Simd;

use super::functions::Columns;
use super::panels::rate;
use super::source::{NOWHERE, Sink};
use super::{Panel, Panels};
use crate::base::simd::{Block, Isa, LANES, Lanes, Pack, vectorized};
use crate::quadrature::{Gauss, SpacedPotentials, legendre};
use crate::spline::{Cell, End, Segment};

/// Panels of at most two consecutive levels. Each has the Gauss rule of one block, and as many terms at most.
pub(super) struct Stretch {
    isa: Isa,
    /// A cell of the finer level. Its width is the unit of length, and its start the origin.
    unit: Cell,
    centre: f64,
    half_width: f64,
    /// Entry (n, m) goes with P_n of the source's coordinate in the stretch, and P_m of the target's.
    smooth: [Block; LANES],
    terms: usize,
}

/// A panel's place in a stretch: its start, and whether it is two units wide.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    start: i32,
    is_wide: bool,
}

impl Stretch {
    /// The stretch that these panels form, if they do.
    pub fn new<'a>(panels: &Panels, members: impl Iterator<Item = &'a Panel> + Clone) -> Option<Self> {
        let finest = members.clone().max_by_key(|panel| panel.cell.level())?;
        let (unit, precision) = (finest.cell, panels.precision);
        let (mut low, mut high) = (0f64, 0f64);
        for panel in members {
            if panel.span != finest.span || panel.stalled || panel.cell.level() + 1 < unit.level() {
                return None;
            }
            low = low.min(unit.depth(End::Start, panel.cell.end(End::Start)));
            high = high.max(unit.depth(End::Start, panel.cell.end(End::Finish)));
        }
        let reach = 1.0 / (finest.inverse_reach * (high - low)) - 1.0;
        let terms = ((precision.bits + 4.0) / rate(reach.max(1.1))) as usize + 1;
        if terms > LANES || high - low > f64::from(SpacedPotentials::MAX_SHIFT) {
            return None;
        }
        let (centre, half_width) = (0.5 * (low + high), 0.5 * (high - low));
        let bezier = &panels.geometry.outline().spans[finest.span].bezier;
        let segment = Segment::around(bezier, unit.inward(End::Start, centre), half_width * unit.width());
        let mut smooth = log_speeds(precision.isa, &segment);
        smooth[0][0] += (segment.terms()[1].scaled.norm() / precision.length).ln();
        Some(Self { isa: precision.isa, unit, centre, half_width, smooth, terms })
    }

    pub fn slot(&self, panel: &Panel) -> Slot {
        let start = self.unit.depth(End::Start, panel.cell.end(End::Start)) as i32;
        Slot { start, is_wide: panel.cell.level() < self.unit.level() }
    }

    /// The Legendre polynomials of the stretch at a slot's nodes.
    #[inline(always)]
    fn polynomials<S: Simd, const N: usize>(&self, lanes: Lanes<S, N>, slot: Slot) -> [Pack<S, N>; LANES] {
        let half = if slot.is_wide { 1.0 } else { 0.5 };
        let nodes = lanes.load(&Gauss::get(LANES).node_blocks[0]);
        let x = (nodes * half + (f64::from(slot.start) + half - self.centre)) * (1.0 / self.half_width);
        let mut values = [lanes.splat(1.0); LANES];
        values[1] = x;
        for k in 1..LANES - 1 {
            let (a, b) = legendre::RECURRENCE[k];
            values[k + 1] = (x * a).mul_add(values[k], values[k - 1] * -b);
        }
        values
    }

    /// Adds what [`super::source::Source::test`] would, for all `sources` at once. Each has its functions,
    /// and their places in the sink. With `half` they are the `tests` too, and each pair counts once.
    pub fn add<'a>(
        &self,
        sources: impl Iterator<Item = (Slot, Columns<'a>, &'a [u16])>,
        tests: &[Slot],
        half: bool,
        sink: Sink,
        moments: &mut Vec<[Block; LANES]>,
    ) {
        let (rule, scale) = (Gauss::get(LANES), -sink.factor / TAU);
        // The tables measure distances in half-widths of the source.
        let unit_logs = [0.5, 1.0].map(|half: f64| 2.0 * (half / self.half_width).ln());
        moments.clear();
        moments.resize(sink.width, Default::default());
        vectorized!(self.isa, |lanes| {
            for (position, (slot, columns, places)) in sources.enumerate() {
                let (mut functions, mut count) = ([(0, Block::default()); LANES], 0);
                let polynomials = self.polynomials(lanes, slot);
                for (column, &place) in places.iter().enumerate().filter(|(_, place)| **place != NOWHERE) {
                    let mut values = lanes.splat(0.0);
                    for (k, &term) in columns.column(column).iter().enumerate() {
                        functions[count].1[k] = scale * term;
                        values = lanes.load(rule.legendre(k, 0)).mul_add(lanes.splat(scale * term), values);
                    }
                    let weighted = values * lanes.load(&rule.weight_blocks[0]);
                    for (moment, &polynomial) in moments[usize::from(place)].iter_mut().zip(&polynomials) {
                        *moment = weighted.mul_add(polynomial, lanes.load(moment)).block();
                    }
                    functions[count].0 = usize::from(place);
                    count += 1;
                }
                let first = if half { position } else { 0 };
                let pass = Pass {
                    slot,
                    terms: columns.terms,
                    unit_log: unit_logs[usize::from(slot.is_wide)],
                    halves_first: half,
                    tests: &tests[first..],
                    width: sink.width,
                };
                let sums = &mut sink.sums[first * sink.width..];
                for functions in functions[..count].chunks(3) {
                    match *functions {
                        [a, b, c] => pass.add(lanes, [a, b, c], sums),
                        [a, b] => pass.add(lanes, [a, b], sums),
                        _ => pass.add(lanes, [functions[0]], sums),
                    }
                }
            }
            for moments in moments.iter_mut() {
                let mut series = lanes.splat(0.0);
                for (moment, row) in moments.iter().zip(&self.smooth).take(self.terms) {
                    series = lanes.load(row).mul_add(lanes.splat(lanes.load(moment).sum()), series);
                }
                moments[0] = (series * if half { 0.5 } else { 1.0 }).block();
            }
            for (&test, out) in tests.iter().zip(sink.sums.chunks_exact_mut(sink.width)) {
                let polynomials = self.polynomials(lanes, test);
                for (out, moments) in out.iter_mut().zip(moments.iter()) {
                    let mut sum = lanes.load(out);
                    for m in 0..LANES {
                        sum = polynomials[m].mul_add(lanes.splat(moments[0][m]), sum);
                    }
                    *out = sum.block();
                }
            }
        });
    }
}

/// The part of log|s − t| for one source.
struct Pass<'a> {
    slot: Slot,
    terms: usize,
    /// What the change from the table's unit of length to the stretch's adds to the potential of P_0.
    unit_log: f64,
    /// The first test is the source itself, and counts half.
    halves_first: bool,
    tests: &'a [Slot],
    width: usize,
}

impl Pass<'_> {
    /// Each function comes with its place among the sums of a test.
    #[inline(always)]
    fn add<S: Simd, const N: usize, const COUNT: usize>(
        &self,
        lanes: Lanes<S, N>,
        functions: [(usize, Block); COUNT],
        sums: &mut [Block],
    ) {
        let (table, mut share) = (SpacedPotentials::get(), if self.halves_first { 0.5 } else { 1.0 });
        for (test, out) in self.tests.iter().zip(sums.chunks_exact_mut(self.width)) {
            let logs = table.between([self.slot.is_wide, test.is_wide], test.start - self.slot.start);
            let mut potentials = [lanes.load(&logs[0]) + self.unit_log; COUNT];
            for (potential, (_, series)) in potentials.iter_mut().zip(&functions) {
                *potential = *potential * series[0];
            }
            for k in 1..self.terms.min(LANES) {
                for (potential, (_, series)) in potentials.iter_mut().zip(&functions) {
                    *potential = lanes.load(&logs[k]).mul_add(lanes.splat(series[k]), *potential);
                }
            }
            for (potential, (place, _)) in potentials.iter().zip(&functions) {
                potential.add_scaled_to(share, &mut out[*place]);
            }
            share = 1.0;
        }
    }
}

/// The Legendre coefficients, in s and t, of log|(y(s) − y(t)) / (s − t) / y′(0)|.
fn log_speeds(isa: Isa, segment: &Segment) -> [Block; LANES] {
    let (rule, scale) = (Gauss::get(LANES), 1.0 / segment.terms()[1].scaled.norm());
    let mut by_node = [Block::default(); LANES];
    vectorized!(isa, |lanes| {
        let (s, weights) = (lanes.load(&rule.node_blocks[0]), lanes.load(&rule.weight_blocks[0]));
        for (node, (t, weight)) in rule.points().enumerate() {
            let quotient = segment.quotient(lanes, s, lanes.splat(t)).scale(lanes.splat(scale));
            let logs = quotient.norm_sqr().ln() * weights * (0.5 * weight);
            for (n, row) in by_node.iter_mut().enumerate() {
                logs.add_scaled_to((n as f64 + 0.5) * rule.legendre(n, 0)[node], row);
            }
        }
        let mut coefficients = by_node;
        for (row, values) in coefficients.iter_mut().zip(&by_node) {
            for (m, entry) in row.iter_mut().enumerate() {
                *entry = (m as f64 + 0.5) * (lanes.load(values) * lanes.load(rule.legendre(m, 0))).sum();
            }
        }
        coefficients
    })
}
