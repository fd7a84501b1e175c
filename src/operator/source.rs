//! One panel's functions acting on targets: Gauss sums, with the order chosen by distance.

use std::f64::consts::PI;
use std::ops::Range;

use super::expansion::{Expansion, add_powers};
use super::functions::Columns;
use super::panels::{Targets, axis};
use super::swap::Swap;
use super::{Disc, Kernel, Panel, Precision};
use crate::base::Complex;
use crate::base::simd::{Block, Isa, LANES, vectorized};
use crate::quadrature::{Gauss, MAX_POINTS};
use crate::spline::MAX_ORDER;

/// The classes of distance: the least Bernstein ellipse of each, and its rate. Targets inside the first
/// are too close for a Gauss sum. The last is for the smooth factor that singularity swapping leaves.
const CLASSES: [(f64, f64); 10] = [
    (1.25, 1.0),
    (1.6, 1.5),
    (2.13, 2.0),
    (2.92, 2.5),
    (4.85, 3.25),
    (8.7, 4.1),
    (22.7, 5.5),
    (128.1, 8.0),
    (2049.0, 12.0),
    (f64::INFINITY, 60.0),
];
/// From this class on, the discs tell the class well enough.
const DISTANT: usize = 3;
const SMOOTH: usize = CLASSES.len() - 1;

fn class_of(axis: f64) -> usize {
    CLASSES[1..SMOOTH].iter().filter(|class| axis >= class.0).count()
}

/// A Gauss rule on the panel, with each function folded into a set of weights.
#[derive(Default)]
pub(super) struct Rule {
    pub points: usize,
    /// x, y, x′, y′ and then the weights of each column, at the nodes.
    rows: Vec<[Block; MAX_POINTS / LANES]>,
}

impl Rule {
    #[inline(always)]
    fn row(&self, index: usize) -> &[f64] {
        &self.rows[index].as_flattened()[..self.points]
    }

    #[inline(always)]
    pub fn weights(&self, column: usize) -> &[f64] {
        self.row(4 + column)
    }
}

/// Memory that one thread's sources reuse.
#[derive(Default)]
pub(super) struct Workspace {
    rules: [Rule; CLASSES.len()],
    /// The kernel at each node of a rule.
    kernel: Vec<Block>,
    /// Blocks of targets, each with the class of its distance.
    distant: Vec<(usize, usize)>,
    swap: Swap,
    pub fine: super::testing::FineRule,
    results: Vec<Block>,
    swapped: Vec<Block>,
}

/// Marks a column whose action is not wanted.
pub(super) const NOWHERE: u16 = u16::MAX;

/// Where actions are added up: for each block of targets, `width` blocks.
pub(super) struct Sink<'a> {
    pub sums: &'a mut [Block],
    pub width: usize,
    /// The place among those of each column.
    pub places: &'a [u16],
    pub factor: f64,
}

impl<'a> Sink<'a> {
    /// Each column in its own place.
    pub fn plain(sums: &'a mut [Block], width: usize) -> Self {
        const IN_ORDER: [u16; MAX_ORDER] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17];
        Self { sums, width, places: &IN_ORDER[..width], factor: 1.0 }
    }

    /// Adds a multiple of the values that a source gave for the blocks from `first` on.
    pub fn add(&mut self, isa: Isa, first: usize, factor: f64, mut values: &[Block]) {
        vectorized!(isa, |lanes| for block in first.. {
            let Some(own) = values.split_off(..self.places.len()) else { break };
            for (value, &place) in own.iter().zip(self.places).filter(|(_, place)| **place != NOWHERE) {
                lanes.load(value).add_scaled_to(
                    factor * self.factor,
                    &mut self.sums[block * self.width + usize::from(place)],
                );
            }
        });
    }
}

/// Targets that are close together, in groups.
#[derive(Default)]
pub(super) struct Batch {
    pub targets: Vec<Targets>,
    pub groups: Vec<Group>,
}

pub(super) struct Group {
    pub disc: Disc,
    /// Sources whose discs come closer than this to its centre need more than a Gauss sum.
    pub clearance: f64,
    pub blocks: Range<usize>,
}

impl Batch {
    pub fn push(&mut self, disc: Disc, clearance: f64, targets: impl IntoIterator<Item = Targets>) {
        let first = self.targets.len();
        self.targets.extend(targets);
        self.groups.push(Group { disc, clearance, blocks: first..self.targets.len() });
    }
}

/// Functions on a panel, with the rules that have been needed so far.
pub(super) struct Source<'a> {
    pub panel: &'a Panel,
    pub columns: Columns<'a>,
    pub kernel: Kernel,
    pub precision: Precision,
    pub work: &'a mut Workspace,
    built: u16,
    swap_axis: Option<f64>,
}

impl<'a> Source<'a> {
    pub fn new(
        panel: &'a Panel,
        columns: Columns<'a>,
        kernel: Kernel,
        precision: Precision,
        work: &'a mut Workspace,
    ) -> Self {
        work.kernel.resize(MAX_POINTS, Block::default());
        Self { panel, columns, kernel, precision, work, built: 0, swap_axis: None }
    }

    /// Makes sure that the rule of a class is in the workspace.
    #[inline]
    pub fn prepare(&mut self, class: usize) {
        if self.built & 1 << class == 0 {
            self.built |= 1 << class;
            self.build(class);
        }
    }

    fn build(&mut self, class: usize) {
        let (panel, columns, rule) = (self.panel, self.columns, &mut self.work.rules[class]);
        let (points, terms) = columns.order(CLASSES[class].1.min(panel.rate), self.precision.bits);
        let (gauss, blocks) = (Gauss::get(points), points.div_ceil(LANES));
        rule.points = points;
        if rule.rows.len() < 4 + columns.count {
            rule.rows.resize(4 + columns.count, Default::default());
        }
        vectorized!(self.precision.isa, |lanes| {
            for block in 0..blocks {
                let (point, velocity, _) = panel.evaluate(lanes, lanes.load(&gauss.node_blocks[block]));
                for (row, values) in [point.re, point.im, velocity.re, velocity.im].into_iter().enumerate() {
                    rule.rows[row][block] = values.block();
                }
                for column in 0..columns.count {
                    let mut values = lanes.splat(0.0);
                    for (k, &term) in columns.column(column)[..terms].iter().enumerate() {
                        values = lanes.load(gauss.legendre(k, block)).mul_add(lanes.splat(term), values);
                    }
                    rule.rows[4 + column][block] = (values * lanes.load(&gauss.weight_blocks[block])).block();
                }
            }
        });
    }

    /// Adds the action on a batch's groups from `first` on. `nearby` does so for a group that is too close
    /// for the discs to choose a Gauss sum, given its index and the distance between the centres.
    pub fn add_to(
        &mut self,
        batch: &Batch,
        first: usize,
        sink: &mut Sink,
        mut nearby: impl FnMut(&mut Self, usize, f64, &mut Sink),
    ) {
        let (own, mut distant) = (self.panel.disc, std::mem::take(&mut self.work.distant));
        distant.clear();
        // The inverse of `axis_at`, for each class.
        let reach = |axis: f64| own.radius * axis / (1.0 - axis * self.panel.inverse_reach).max(0.0);
        let bounds: [f64; SMOOTH - DISTANT] = std::array::from_fn(|class| reach(CLASSES[DISTANT + class].0));
        // A strongly curved panel has no class beyond its own smoothness, and reaches that soon.
        let beyond_shape = if self.panel.inverse_reach > 0.1 {
            4.0 * own.radius / self.panel.inverse_reach
        } else {
            f64::INFINITY
        };
        for (index, group) in
            batch.groups.iter().enumerate().skip(first).filter(|(_, group)| !group.blocks.is_empty())
        {
            let distance = (group.disc.centre - own.centre).norm_sqr().sqrt();
            let gap = distance - group.disc.radius;
            let passed =
                bounds.iter().filter(|&&bound| gap >= bound).count().max(usize::from(gap >= beyond_shape));
            if passed == 0 || distance - own.radius < group.clearance {
                nearby(self, index, distance, sink);
            } else {
                self.prepare(DISTANT + passed - 1);
                distant.extend(group.blocks.clone().map(|block| (block, DISTANT + passed - 1)));
            }
        }
        self.sum(&distant, &batch.targets, sink);
        self.work.distant = distant;
    }

    /// Adds the action at a batch's targets. `is_own` tells the groups that lie on this very panel.
    pub fn add_to_points(&mut self, batch: &Batch, sink: &mut Sink, is_own: impl Fn(usize) -> bool) {
        self.add_to(batch, 0, sink, |source, index, _, sink| {
            let (blocks, isa) = (batch.groups[index].blocks.clone(), source.precision.isa);
            sink.add(isa, blocks.start, 1.0, source.apply(&batch.targets[blocks], is_own(index)));
        });
    }

    /// The action on any targets: for each block of them, a block for each column. `own` targets lie on
    /// this very panel.
    pub fn apply(&mut self, targets: &[Targets], own: bool) -> &[Block] {
        let count = self.columns.count;
        let mut results = std::mem::take(&mut self.work.results);
        results.clear();
        results.resize(targets.len() * count, Block::default());
        for (block, targets) in targets.iter().enumerate() {
            self.apply_nearby(targets, own, &mut results[block * count..][..count]);
        }
        self.work.results = results;
        &self.work.results
    }

    /// Sorts eight targets into those that a Gauss sum can serve, and those that need swapping.
    fn apply_nearby(&mut self, targets: &Targets, own: bool, out: &mut [Block]) {
        let (panel, columns, bits) = (self.panel, self.columns, self.precision.bits);
        // Swapping is cheaper than a long sum, so it goes as far out as it is stable and its root is unique.
        let limit = *self.swap_axis.get_or_insert_with(|| {
            axis(columns.stable_rate(bits).clamp(1.0, 3.0)).min(0.4 / panel.inverse_reach).max(CLASSES[0].0)
        });
        let (axes, nearest, nearest_far) = vectorized!(self.precision.isa, |lanes| {
            let t = panel.moebius_inverse(lanes, targets.relative_to(lanes, panel.disc.centre));
            let (one, never) = (lanes.splat_complex(1.0.into()), lanes.splat(f64::INFINITY));
            let axes =
                (((t - one).norm_sqr().sqrt() + (t + one).norm_sqr().sqrt()) * 0.5).min(lanes.splat(1e9));
            (axes.block(), axes.least(), axes.if_below(lanes.splat(limit), never, axes).least())
        });
        if nearest_far.is_finite() {
            let curved = 1.0 / (1.0 / nearest_far + 0.1 * panel.inverse_reach);
            self.prepare(class_of(curved));
            self.sum(
                &[(0, class_of(curved))],
                std::slice::from_ref(targets),
                &mut Sink::plain(out, columns.count),
            );
        }
        if nearest < limit {
            self.swap(targets, &axes.map(|axis| f64::from(axis < limit)), own, out);
        }
    }

    /// Gauss sums for some blocks of targets, each with a class whose rule is prepared.
    fn sum(&mut self, blocks: &[(usize, usize)], targets: &[Targets], sink: &mut Sink) {
        let (panel, kernel, work) = (self.panel, self.kernel, &mut *self.work);
        let inverse_area = self.precision.length.powi(-2);
        vectorized!(self.precision.isa, |lanes| {
            for &(block, class) in blocks {
                let (rule, out) = (&work.rules[class], &mut sink.sums[block * sink.width..][..sink.width]);
                let (x, y, values) = (rule.row(0), rule.row(1), &mut work.kernel[..rule.points]);
                let z = targets[block].relative_to(lanes, panel.disc.centre);
                let scale = match kernel {
                    Kernel::Single => {
                        for i in 0..rule.points {
                            let (dx, dy) = (z.re - x[i], z.im - y[i]);
                            values[i] = (dx.mul_add(dx, dy * dy) * inverse_area).ln().block();
                        }
                        -0.25 / PI
                    }
                    Kernel::Double => {
                        let (x_slope, y_slope) = (rule.row(2), rule.row(3));
                        for i in 0..rule.points {
                            let (dx, dy) = (z.re - x[i], z.im - y[i]);
                            values[i] =
                                ((dy * x_slope[i] - dx * y_slope[i]) / dx.mul_add(dx, dy * dy)).block();
                        }
                        0.5 / PI * panel.side
                    }
                    Kernel::Gradient => {
                        // ∇w = −conj(F′) / 2π, with F′ = Σ (a + ib) / (z − y).
                        let (a, b, mut sum) = (rule.weights(0), rule.weights(1), [lanes.splat(0.0); 4]);
                        for i in 0..rule.points {
                            let (dx, dy) = (z.re - x[i], z.im - y[i]);
                            let inverse = lanes.splat(-0.5 / PI) / dx.mul_add(dx, dy * dy);
                            let (a, b) = (inverse * a[i], inverse * b[i]);
                            sum = [
                                a.mul_add(dx, sum[0]),
                                b.mul_add(dy, sum[1]),
                                a.mul_add(dy, sum[2]),
                                b.mul_add(dx, sum[3]),
                            ];
                        }
                        (sum[0] + sum[1]).add_scaled_to(sink.factor, &mut out[0]);
                        (sum[2] - sum[3]).add_scaled_to(sink.factor, &mut out[1]);
                        continue;
                    }
                };
                for (column, &place) in sink.places.iter().enumerate().filter(|(_, place)| **place != NOWHERE)
                {
                    let mut sum = lanes.splat(0.0);
                    for (value, &weight) in values.iter().zip(rule.weights(column)) {
                        sum = lanes.load(value).mul_add(lanes.splat(weight), sum);
                    }
                    sum.add_scaled_to(scale * sink.factor, &mut out[usize::from(place)]);
                }
            }
        });
    }

    /// The rule for the smooth factor, the swap's state, and room for kernel values and results.
    pub fn swap_parts(&mut self) -> (&Rule, &mut Swap, &mut [Block], &mut [Block]) {
        self.prepare(SMOOTH);
        let work = &mut *self.work;
        work.swapped.resize(self.columns.count, Block::default());
        (&work.rules[SMOOTH], &mut work.swap, &mut work.kernel, &mut work.swapped)
    }

    /// The moments of each column about a disc that holds the panel, for targets that are at least
    /// `separation` radii from its centre. A double layer has its dipoles' moments, all others charges'.
    pub fn moments(&mut self, disc: Disc, separation: f64, moments: &mut Vec<Expansion>) {
        let distance = (separation - 1.0) * disc.radius + self.panel.disc.radius;
        let class = class_of(self.panel.axis_at(distance));
        self.prepare(class);
        moments.clear();
        moments.resize(self.columns.count, Expansion::ZERO);
        let (rule, shift) = (&self.work.rules[class], self.panel.disc.centre - disc.centre);
        let at = |row: usize, node: usize| Complex::new(rule.row(row)[node], rule.row(row + 1)[node]);
        let (scale, dipoles) = (1.0 / disc.radius, self.kernel == Kernel::Double);
        vectorized!(self.precision.isa, |lanes| {
            for node in 0..rule.points {
                let factor = if dipoles { at(2, node) * scale * self.panel.side } else { 1.0.into() };
                let weights = (0..moments.len()).map(|column| rule.weights(column)[node]);
                add_powers(lanes, (shift + at(0, node)) * scale, factor, weights, moments);
            }
        });
        if dipoles {
            moments.iter_mut().for_each(Expansion::make_dipoles);
        }
    }
}
