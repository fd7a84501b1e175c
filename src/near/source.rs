//! One panel's functions acting on targets, each by the cheapest quadrature that is accurate there.
//!
//! The kernel's terms in t fall at the rate of the Bernstein ellipse through the target's preimage. Targets are
//! sorted into a few classes by that ellipse, and a Gauss rule is built for a class when it is first needed.

use std::sync::LazyLock;

use super::batch::Batch;
use super::sink::Sink;
use super::sums::{GaussSums, SourceRule};
use super::swap::{Roots, Swap};
use crate::base::Aligned;
use crate::base::simd::{Block, vectorized};
use crate::panel::{Columns, Disc, Panel, Pinch, Precision, Targets, axis, rate};
use crate::quadrature::{MAX_POINTS, MAX_POWER};
use crate::spline::End;

/// The formulas by which a kernel acts at close range. The result is a block for each column of the source.
pub(crate) trait Action: Send + Sync {
    /// Adds the sums that are due, from the kernel's values.
    fn add_sums(&self, sums: GaussSums, sink: &mut Sink);

    /// Sets `out` from the kernel's singular part and its smooth rest.
    fn swap(&self, swap: Swap, out: &mut [Block]);

    /// Whether the kernel is zero between the points of a line.
    fn spares_lines(&self) -> bool {
        false
    }

    /// c, if the kernel is just c log(|z − y| / L). Then a [`super::Stretch`] can integrate it.
    fn log_coefficient(&self) -> Option<f64> {
        None
    }
}

/// The classes of distance: the least axis of each, and the rate of that axis. Neighbouring classes differ by a few
/// Gauss points. Targets inside the first are too close for a Gauss sum. The last is for the smooth factor that
/// singularity swapping leaves.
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
/// One more rule serves a pinched panel's smooth factor, if that holds far [`super::images::Images`].
const IMAGES: usize = CLASSES.len();

/// For each power of a pinched panel, the rate in t of each class.
static PINCHED_RATES: LazyLock<[[f64; CLASSES.len()]; MAX_POWER + 1]> = LazyLock::new(|| {
    std::array::from_fn(|power| {
        CLASSES.map(|class| rate(Pinch { end: End::Start, power: power as u8 }.axis(class.0)))
    })
});

fn class_of(axis: f64) -> usize {
    CLASSES[1..SMOOTH].iter().filter(|class| axis >= class.0).count()
}

/// Memory that one thread's sources reuse.
#[derive(Default)]
pub(crate) struct SourceScratch {
    rules: [SourceRule; IMAGES + 1],
    /// The kernel at each node of a rule: up to four numbers.
    values: Aligned,
    /// Blocks of targets, each with the class of its distance.
    distant: Vec<(usize, usize)>,
    roots: Roots,
    results: Aligned,
    swapped: Aligned,
}

/// Functions on a panel and their action, with the rules that have been needed so far.
pub(crate) struct Source<'a> {
    pub panel: &'a Panel,
    pub columns: Columns<'a>,
    pub precision: Precision,
    action: &'a dyn Action,
    scratch: &'a mut SourceScratch,
    /// A bit for each class whose rule is in the scratch.
    built: u16,
    /// The axis out to which targets are swapped, once it is known.
    swap_axis: Option<f64>,
}

impl<'a> Source<'a> {
    #[inline]
    pub fn new(
        panel: &'a Panel,
        columns: Columns<'a>,
        action: &'a dyn Action,
        precision: Precision,
        scratch: &'a mut SourceScratch,
    ) -> Self {
        scratch.values.reshape(4 * MAX_POINTS);
        Self { panel, columns, precision, action, scratch, built: 0, swap_axis: None }
    }

    /// Whether it has no action on another panel.
    pub fn spares(&self, other: &Panel) -> bool {
        self.action.spares_lines() && self.panel.is_in_line_with(other)
    }

    /// Makes sure that the rule of a class is in the scratch.
    #[inline]
    fn prepare(&mut self, class: usize) {
        if self.built & 1 << class == 0 {
            self.built |= 1 << class;
            let rate = match self.panel.pinch {
                None => CLASSES[class].1,
                Some(_) if class == IMAGES => self.stable_rate(),
                Some(pinch) => PINCHED_RATES[usize::from(pinch.power)][class],
            };
            self.scratch.rules[class].build(self.panel, self.columns, rate, self.precision);
        }
    }

    /// The rate of the ellipse in t within which a pole has exact moments.
    fn stable_rate(&self) -> f64 {
        self.columns.stable_rate(self.precision.bits).clamp(1.0, 3.0).min(self.panel.rate)
    }

    /// The axis in x out to which targets are swapped. That is cheaper than a long sum, so it goes as far out as it is
    /// stable and its root is unique.
    fn find_swap_axis(&mut self) -> f64 {
        let mut stable = axis(self.stable_rate());
        if self.panel.pinch.is_some() {
            self.scratch.roots.images.near_axis = stable;
            stable = CLASSES[1].0;
        }
        *self.swap_axis.insert(stable.min(0.4 / self.panel.inverse_reach).max(CLASSES[0].0))
    }

    /// A rule for all targets that are far from a disc, which holds the panel.
    pub fn far_rule(&mut self, disc: Disc) -> &SourceRule {
        let distance = (self.precision.separation() - 1.0) * disc.radius + self.panel.disc.radius;
        let class = class_of(self.panel.axis_at(distance));
        self.prepare(class);
        &self.scratch.rules[class]
    }

    /// Adds the action on some of a batch's `groups`. `nearby` does so for a group that is too close
    /// for the discs to choose a Gauss sum, given its index and the distance between the centres.
    pub fn add_to(
        &mut self,
        batch: &Batch,
        groups: impl Iterator<Item = usize>,
        sink: &mut Sink,
        mut nearby: impl FnMut(&mut Self, usize, f64, &mut Sink),
    ) {
        let own = self.panel.disc;
        let mut distant = std::mem::take(&mut self.scratch.distant);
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
            groups.map(|index| (index, &batch.groups[index])).filter(|(_, group)| !group.blocks.is_empty())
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
        if !distant.is_empty() {
            self.sum(&distant, &batch.targets, sink);
        }
        self.scratch.distant = distant;
    }

    /// Adds the action at the targets of some of a batch's `groups`. `is_own` tells those that lie on this very panel.
    pub fn add_to_points(
        &mut self,
        batch: &Batch,
        groups: impl Iterator<Item = usize>,
        sink: &mut Sink,
        is_own: impl Fn(usize) -> bool,
    ) {
        self.add_to(batch, groups, sink, |source, index, _, sink| {
            let blocks = batch.groups[index].blocks.clone();
            let isa = source.precision.isa;
            sink.add(isa, blocks.start, source.apply(&batch.targets[blocks], is_own(index)));
        });
    }

    /// The action on any targets: for each block of them, a block for each column. `own` targets lie on
    /// this very panel.
    pub fn apply(&mut self, targets: &[Targets], own: bool) -> &[Block] {
        let count = self.columns.count;
        let mut results = std::mem::take(&mut self.scratch.results);
        results.reset(targets.len() * count);
        for (block, targets) in targets.iter().enumerate() {
            self.apply_nearby(targets, own, &mut results[block * count..][..count]);
        }
        self.scratch.results = results;
        &self.scratch.results
    }

    /// Sorts eight targets into those that a Gauss sum can serve, and those that need swapping.
    fn apply_nearby(&mut self, targets: &Targets, own: bool, out: &mut [Block]) {
        let panel = self.panel;
        let columns = self.columns;
        let limit = self.swap_axis.unwrap_or_else(|| self.find_swap_axis());
        let (axes, nearest, nearest_far) = vectorized!(self.precision.isa, |lanes| {
            let t = panel.moebius_inverse(lanes, targets.relative_to(lanes, panel.disc.centre));
            let one = lanes.splat_complex(1.0.into());
            let never = lanes.splat(f64::INFINITY);
            let axes =
                (((t - one).norm_sqr().sqrt() + (t + one).norm_sqr().sqrt()) * 0.5).min(lanes.splat(1e9));
            (axes.block(), axes.least(), axes.if_below(lanes.splat(limit), never, axes).least())
        });
        if nearest_far.is_finite() {
            // The Möbius map is not exact, and errs the more the less the reach.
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
    #[inline]
    fn sum(&mut self, due: &[(usize, usize)], targets: &[Targets], sink: &mut Sink) {
        let Self { panel, precision, .. } = *self;
        let SourceScratch { rules, values, .. } = &mut *self.scratch;
        self.action.add_sums(GaussSums { panel, precision, rules, targets, due, values }, sink);
    }

    /// Overwrites the lanes of `out` where `chosen` is 1.
    fn swap(&mut self, targets: &Targets, chosen: &Block, own: bool, out: &mut [Block]) {
        self.scratch.roots.find(self.precision.isa, self.panel, targets, chosen, own, self.columns.terms);
        let mut swapped = std::mem::take(&mut self.scratch.swapped);
        swapped.reshape(out.len());
        self.swap_roots(None, &mut swapped);
        vectorized!(self.precision.isa, |lanes| for (out, swapped) in out.iter_mut().zip(&*swapped) {
            *out =
                lanes.splat(0.0).if_below(lanes.load(chosen), lanes.load(swapped), lanes.load(out)).block();
        });
        self.scratch.swapped = swapped;
    }

    /// The action on eight targets on the panel's own continuation, at the real coordinates x in `roots`. See
    /// [`Swap::tabulated`].
    pub fn swap_on_curve(
        &mut self,
        targets: &Targets,
        roots: &Block,
        tabulated: (&[Block], usize),
        out: &mut [Block],
    ) {
        self.scratch.roots.set_on_curve(self.precision.isa, self.panel, targets, roots);
        self.swap_roots(Some(tabulated), out);
    }

    /// The action at the roots that are in the scratch.
    #[inline]
    fn swap_roots(&mut self, tabulated: Option<(&[Block], usize)>, out: &mut [Block]) {
        let has_far = self.panel.pinch.is_some() && self.scratch.roots.images.has_far();
        let class = if has_far { IMAGES } else { SMOOTH };
        self.prepare(class);
        let Self { panel, precision, columns, .. } = *self;
        let SourceScratch { rules, roots, values, .. } = &mut *self.scratch;
        self.action
            .swap(Swap { panel, precision, columns, rule: &rules[class], roots, values, tabulated }, out);
    }
}
