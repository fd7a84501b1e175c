//! Panels: the parts of elements on which geometry and data are resolved.

use std::ops::Range;
use std::sync::OnceLock;

use super::field::Clusters;
use super::tree::Disc;
use crate::base::simd::{Block, ComplexPack, Isa, Lanes, Pack, vectorized};
use crate::base::{Anchored, Complex, Job, Result};
use crate::geometry::{Flat, Geometry, Span};
use crate::space::Space;
use crate::spline::{Cell, End, Fraction, Segment};

/// What all quadrature of one discretisation shares.
#[derive(Clone, Copy)]
pub(crate) struct Precision {
    pub isa: Isa,
    /// Each expansion is cut where its terms have fallen by this many powers of two.
    pub bits: f64,
    /// The length L at which the kernel is zero.
    pub length: f64,
}

impl Precision {
    pub fn new(isa: Isa, accuracy: f64, length: f64) -> Self {
        // The constants of the error bounds, near 1/16, supply the other four bits.
        Self { isa, bits: -accuracy.log2() - 4.0, length }
    }
}

/// The bits gained per degree by polynomials on [−1, 1], if the nearest singularity lies on the
/// Bernstein ellipse with this semi-major axis.
pub(super) fn rate(axis: f64) -> f64 {
    if axis > 1e18 { 60.0 } else { (axis + (axis * axis - 1.0).max(0.0).sqrt()).log2() }
}

/// The inverse of [`rate`].
pub(super) fn axis(rate: f64) -> f64 {
    let rho = rate.exp2();
    0.5 * (rho + 1.0 / rho)
}

#[derive(Clone)]
pub(crate) struct Panel {
    pub element: usize,
    pub span: usize,
    pub cell: Cell,
    /// Panels that meet share their end bit for bit.
    pub ends: [Anchored; 2],
    /// Its centre is the point at t = 0, which the segment is relative to.
    pub disc: Disc,
    pub segment: Segment,
    /// 1 if the normal is to the right of the direction of rising t, else −1.
    pub side: f64,
    pub stalled: bool,
    pub(super) inverse_reach: f64,
    /// The [`rate`] that the geometry itself allows.
    pub(super) rate: f64,
    /// (1/a, b) of the map y = a t / (1 − b t) through its ends and centre: exact for lines and circles.
    pub(super) moebius: [Complex; 2],
}

/// Eight targets, each an anchor and an offset.
#[derive(Clone, Copy, Default)]
pub(super) struct Targets {
    pub anchor: [Block; 2],
    pub offset: [Block; 2],
}

impl Targets {
    #[inline(always)]
    pub fn relative_to<S: pulp::Simd, const N: usize>(
        &self,
        lanes: Lanes<S, N>,
        origin: Anchored,
    ) -> ComplexPack<S, N> {
        let anchor =
            lanes.load_complex(&self.anchor[0], &self.anchor[1]) - lanes.splat_complex(origin.anchor);
        anchor + (lanes.load_complex(&self.offset[0], &self.offset[1]) - lanes.splat_complex(origin.offset))
    }
}

impl Panel {
    fn new(element: usize, (span, side): (usize, f64), flat: Flat, ends: [Anchored; 2]) -> Self {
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
            side,
            stalled: flat.stalled,
            inverse_reach: 1.0 / flat.reach,
            // The reach may lie in any direction, and is least harmful on the imaginary axis.
            rate: rate(flat.reach),
            moebius: [(ahead / radius * (1.0 - b)).inv() / radius, b],
        }
    }

    /// A lower bound for the Bernstein ellipse that passes through points so far from the centre.
    pub(super) fn axis_at(&self, distance: f64) -> f64 {
        distance / (self.disc.radius + distance.abs() * self.inverse_reach)
    }

    /// The position at a distance in t from an end, which is given as −1 or 1.
    pub fn position(&self, end: f64, distance: f64) -> Fraction {
        self.cell.inward(End::BOTH[usize::from(end > 0.0)], 0.5 * distance)
    }

    /// The point at a distance in t from an end, which is given as −1 or 1.
    pub fn point(&self, end: f64, distance: f64) -> Anchored {
        self.ends[usize::from(end > 0.0)] + self.segment.chord(end, -end * distance)
    }

    /// y(t), y′(t) and W(t) at eight coordinates.
    #[inline(always)]
    pub(super) fn evaluate<S: pulp::Simd, const N: usize>(
        &self,
        lanes: Lanes<S, N>,
        t: Pack<S, N>,
    ) -> (ComplexPack<S, N>, ComplexPack<S, N>, Pack<S, N>) {
        let (mut value, mut slope) = ([lanes.splat(0.0); 3], [lanes.splat(0.0); 3]);
        for term in self.segment.terms().iter().rev() {
            let term = [term.scaled.re, term.scaled.im, term.weight];
            for k in 0..3 {
                slope[k] = slope[k].mul_add(t, value[k]);
                value[k] = value[k].mul_add(t, lanes.splat(term[k]));
            }
        }
        let inverse = lanes.splat(1.0) / value[2];
        let point = ComplexPack { re: value[0], im: value[1] }.scale(inverse);
        let velocity = (ComplexPack { re: slope[0], im: slope[1] } - point.scale(slope[2])).scale(inverse);
        (point, velocity, value[2])
    }

    /// Eight points as [`Self::point`] gives them, as targets.
    pub(super) fn targets(&self, isa: Isa, ends: &Block, distances: &Block) -> Targets {
        vectorized!(isa, |lanes| {
            let (s, zero) = (lanes.load(ends), lanes.splat(0.0));
            let step = -s * lanes.load(distances);
            let (chords, [start, finish]) =
                (self.segment.quotient(lanes, s, s + step).scale(step), self.ends);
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

    /// The complex t at which the panel's continuation passes through a point; a rough value far away.
    pub(super) fn preimage(&self, point: Anchored) -> Complex {
        if let Some(end) = End::BOTH.into_iter().find(|&end| self.ends[end as usize] == point) {
            return end.sign().into();
        }
        let z = point - self.disc.centre;
        let scaled = z * self.moebius[0];
        let mut t = scaled / (1.0 + self.moebius[1] * scaled);
        for _ in 0..if t.norm_sqr() < 2.25 { 8 } else { 0 } {
            let (mut value, mut slope) = (Complex::ZERO, Complex::ZERO);
            for term in self.segment.terms().iter().rev() {
                slope = slope * t + value;
                value = value * t + term.relative_to(z).scaled * self.moebius[0];
            }
            let step = value / slope;
            t -= step;
            if step.norm_sqr() < 1e-18 {
                break;
            }
        }
        if t.is_finite() { t } else { Complex::new(0.0, 1.0 / self.inverse_reach.max(1e-9)) }
    }
}

/// All panels of a mesh, element by element.
pub(crate) struct Panels {
    panels: Vec<Panel>,
    element_starts: Vec<usize>,
    pub precision: Precision,
    pub(super) geometry: Geometry,
    pub(super) clusters: OnceLock<Clusters>,
}

impl Panels {
    /// Splits elements until they are flat. `side` gives [`Panel::side`] for a span, and `pieces` its
    /// division into cells that no panel may straddle.
    pub fn new<'a>(
        job: &Job,
        space: &Space,
        precision: Precision,
        side: impl Fn(usize) -> f64 + Sync,
        pieces: impl Fn(usize) -> &'a [Cell] + Sync,
    ) -> Result<Self> {
        let spans = &space.geometry().outline().spans;
        job.context.check_memory(space.element_count() * size_of::<Panel>(), "the panels")?;
        let panels = job.flat_map(space.element_count(), 128, |elements| {
            let mut panels: Vec<Panel> = Vec::with_capacity(elements.len());
            for element in elements {
                let (index, cell) = (space.elements()[element].span, space.elements()[element].cell);
                let (span, inner): (&Span, _) = (&spans[index], cells_within(pieces(index), cell));
                for &part in if inner.is_empty() { std::slice::from_ref(&cell) } else { inner } {
                    for flat in span.flats(part) {
                        let point = |end: End| span.bezier.precise_point(flat.cell.end(end));
                        let before = panels.last().filter(|before| before.span == index);
                        let ends =
                            [before.map_or_else(|| point(End::Start), |b| b.ends[1]), point(End::Finish)];
                        panels.push(Panel::new(element, (index, side(index)), flat, ends));
                    }
                }
            }
            panels
        })?;
        Ok(Self::of(space.geometry(), panels, precision))
    }

    fn of(geometry: &Geometry, panels: Vec<Panel>, precision: Precision) -> Self {
        let mut element_starts = vec![0; panels.last().map_or(1, |last| last.element + 2)];
        panels.iter().enumerate().for_each(|(index, panel)| element_starts[panel.element + 1] = index + 1);
        Self { panels, element_starts, precision, geometry: geometry.clone(), clusters: OnceLock::new() }
    }

    /// The panel that a run of them makes, if it fills this cell and is as good as straight.
    pub fn merged(&self, run: Range<usize>, cell: Cell) -> Option<Panel> {
        let (first, last) = (&self[run.start], &self[run.end - 1]);
        let flat = self.geometry.outline().spans[first.span].flats(cell).next()?;
        (flat.cell == cell && !flat.stalled && flat.reach >= 16.0)
            .then(|| Panel::new(first.element, (first.span, first.side), flat, [first.ends[0], last.ends[1]]))
    }

    /// Other panels on the same curves, each of them an element.
    pub fn replaced_by(&self, mut panels: Vec<Panel>) -> Self {
        panels.iter_mut().enumerate().for_each(|(index, panel)| panel.element = index);
        Self::of(&self.geometry, panels, self.precision)
    }

    pub fn of_element(&self, element: usize) -> Range<usize> {
        self.element_starts[element]..self.element_starts[element + 1]
    }

    /// The panel of an element that holds a position; the nearer end of that panel as −1 or 1; and the
    /// distance in t from that end.
    pub fn locate(&self, element: usize, at: Fraction) -> (usize, f64, f64) {
        let all = self.of_element(element);
        let later = &self.panels[all.start + 1..all.end];
        let panel = all.start + later.partition_point(|panel| panel.cell.depth(End::Start, at) >= 0.0);
        let [from_start, from_finish] =
            End::BOTH.map(|end| 2.0 * self.panels[panel].cell.depth(end, at).max(0.0));
        if from_start <= from_finish { (panel, -1.0, from_start) } else { (panel, 1.0, from_finish) }
    }
}

impl std::ops::Deref for Panels {
    type Target = [Panel];
    fn deref(&self) -> &[Panel] {
        &self.panels
    }
}

/// Those of a span's pieces that lie inside a cell.
fn cells_within(pieces: &[Cell], cell: Cell) -> &[Cell] {
    let first = pieces.partition_point(|piece| piece.precedes(cell));
    let count = pieces[first..].iter().take_while(|&&piece| cell.contains(piece)).count();
    &pieces[first..first + count]
}
