//! The outer integral of Galerkin's method: a source's potential against polynomials on another panel.
//!
//! Each test panel has one Gauss rule. Where that cannot integrate a potential, the values handed back
//! at its nodes are those of the potential's projection onto the test polynomials, which it can.

use smallvec::SmallVec;

use super::batch::Batch;
use super::composite::{CompositeRule, Pair};
use super::sink::Sink;
use super::source::Source;
use crate::base::Aligned;
use crate::base::simd::{Block, Isa, LANES, vectorized};
use crate::panel::{Panel, Precision, Targets, axis, rate};
use crate::quadrature::{
    Gauss, MAX_ADJACENT_TERMS, MAX_POINTS, MAX_TERMS, Neighbour, legendre, pinched_log_potentials,
    projected_log_potentials,
};
use crate::spline::End;

/// The standard rule serves sources at this rate: two panels away, on a uniform mesh.
const STANDARD_RATE: f64 = 3.3;

/// A neighbour is on the same analytic curve, for tabulated moments, if both have this reach. One of twice the
/// length extends to t = 5, and the reach must hold that.
const SHARED_REACH: f64 = 6.0;

/// Terms of a projection are summed so many at a time. With AVX2 that takes half of the registers.
const TERMS_AT_ONCE: usize = 4;

/// A panel with the rule at whose nodes potentials are tested.
pub(crate) struct TestPanel<'a> {
    pub panel: &'a Panel,
    pub rule: &'static Gauss,
    /// As [`TestPanels::push`] took them.
    terms: usize,
    degree: usize,
}

/// Test panels, and their nodes as a batch of targets.
#[derive(Default)]
pub(crate) struct TestPanels<'a> {
    pub panels: Vec<TestPanel<'a>>,
    pub batch: Batch,
}

impl<'a> TestPanels<'a> {
    /// Adds a panel for test functions with so many `terms`, which are polynomials of this `degree` times a
    /// smooth factor. Its rule must also serve far fields, whose sources are at least `far` from its centre.
    pub fn push(
        &mut self,
        panel: &'a Panel,
        (terms, degree): (usize, usize),
        far: f64,
        precision: Precision,
    ) {
        let far_axis = panel.axis_at(far);
        let mut slowest = if far_axis > 5.0 { STANDARD_RATE } else { rate(far_axis).max(1.3) };
        if panel.pinch.is_some() {
            slowest = panel.rate_at(axis(slowest));
        }
        let slowest = slowest.min(panel.rate);
        let points = (0.5 * (degree as f64 + precision.bits / slowest)).ceil() as usize;
        let rule = Gauss::get(points.max(terms).next_multiple_of(LANES).min(MAX_POINTS));
        let targets = rule.node_blocks.iter().map(|nodes| {
            panel.targets(precision.isa, &nodes.map(f64::signum), &nodes.map(|t| 1.0 - t.abs()))
        });
        let safe_axis = axis(precision.bits / (2 * rule.len() - degree) as f64);
        let safe_axis = panel.pinch.map_or(safe_axis, |pinch| pinch.linear_axis(safe_axis));
        // The bound of `axis_at` is hopeless for a strongly curved panel, whose distant sources are harmless.
        let safe_distance = panel.disc.radius * safe_axis / (1.0 - safe_axis * panel.inverse_reach).max(0.25);
        self.batch.push(panel.disc, safe_distance, targets.take(if terms > 0 { usize::MAX } else { 0 }));
        self.panels.push(TestPanel { panel, rule, terms, degree });
    }

    /// The weights with which each of some functions on a panel tests values at its nodes, one after another.
    pub fn weights<'f>(
        &self,
        index: usize,
        functions: impl Iterator<Item = &'f [f64]>,
        isa: Isa,
    ) -> SmallVec<[Block; 8]> {
        let rule = self.panels[index].rule;
        let mut weights = SmallVec::new();
        vectorized!(isa, |lanes| for series in functions {
            for block in 0..rule.blocks() {
                weights.push(
                    (rule.evaluate(lanes, series, block) * lanes.load(&rule.weight_blocks[block])).block(),
                );
            }
        });
        weights
    }
}

/// Memory for projecting potentials, which one thread's sources reuse.
#[derive(Default)]
pub(crate) struct FineRule {
    rule: CompositeRule,
    targets: Vec<Targets>,
    /// For each Legendre polynomial, its values times the weights of the rule.
    weighted: Aligned,
    /// The projections at the nodes of the test panel.
    projected: Aligned,
}

impl Source<'_> {
    /// Adds, for those test panels that are `due`, values at their nodes that their rules integrate
    /// against the test functions as they should the potential.
    pub fn test(
        &mut self,
        tests: &TestPanels,
        due: impl Iterator<Item = usize>,
        sink: &mut Sink,
        fine: &mut FineRule,
    ) {
        self.add_to(&tests.batch, due, sink, |source, index, distance, sink| {
            source.test_nearby(tests, index, distance, sink, fine)
        });
    }

    /// Adds the same for one test panel, whose centre is so far from this one's.
    pub fn test_nearby(
        &mut self,
        tests: &TestPanels,
        index: usize,
        distance: f64,
        sink: &mut Sink,
        fine: &mut FineRule,
    ) {
        let test = &tests.panels[index];
        if self.spares(test.panel) {
            return;
        }
        let group = &tests.batch.groups[index];
        let isa = self.precision.isa;
        let targets = &tests.batch.targets[group.blocks.clone()];
        if distance - self.panel.disc.radius >= group.clearance {
            return sink.add(isa, group.blocks.start, self.apply(targets, false));
        }
        fine.projected.reshape(targets.len() * self.columns.count);
        if std::ptr::eq(self.panel, test.panel) {
            self.test_on_curve(test, targets, None, &mut fine.projected);
        } else if let Some(neighbour) = self.neighbour(test) {
            self.test_on_curve(test, targets, Some(neighbour), &mut fine.projected);
        } else {
            self.test_finely(test, distance, fine);
        }
        sink.add(isa, group.blocks.start, &fine.projected);
    }

    /// How the test panel continues this one, if the tabulated moments cover that.
    fn neighbour(&self, test: &TestPanel) -> Option<Neighbour> {
        let own = self.panel;
        let other = test.panel;
        let doublings = i32::from(own.cell.level()) - i32::from(other.cell.level());
        let suits = |panel: &Panel| {
            !panel.stalled && panel.pinch.is_none() && panel.inverse_reach * SHARED_REACH <= 1.0
        };
        let tabulated = doublings.abs() <= 1 && self.columns.terms.max(test.rule.len()) <= MAX_ADJACENT_TERMS;
        let end = [(0, -1.0), (1, 1.0)].into_iter().find(|&(end, _)| own.ends[end] == other.ends[1 - end])?.1;
        (own.span == other.span && suits(own) && suits(other) && tabulated)
            .then_some(Neighbour { end, doublings })
    }

    /// Projects the potential on the panel itself, or on a neighbour, by the exact double moments of log|s − t|.
    fn test_on_curve(
        &mut self,
        test: &TestPanel,
        targets: &[Targets],
        neighbour: Option<Neighbour>,
        out: &mut [Block],
    ) {
        let blocks = targets.len();
        let table = match test.panel.pinch {
            Some(pinch) => pinched_log_potentials(pinch.power.into(), pinch.end == End::Finish, blocks),
            None => projected_log_potentials(neighbour, blocks),
        };
        let count = self.columns.count;
        for block in 0..blocks {
            let out = &mut out[block * count..][..count];
            let roots = test.rule.node_blocks[block]
                .map(|s| neighbour.map_or(test.panel.linear(s).0, |neighbour| neighbour.position(s)));
            self.swap_on_curve(&targets[block], &roots, (&table[block..], blocks), out);
        }
    }

    /// Projects the potential on any other test panel by a composite rule, into [`FineRule::projected`].
    fn test_finely(&mut self, test: &TestPanel, distance: f64, fine: &mut FineRule) {
        let isa = self.precision.isa;
        let count = self.columns.count;
        let degrees = [test.degree, self.columns.degree()];
        fine.rule.build(Pair { panels: [test.panel, self.panel], degrees, distance }, self.precision.bits);
        let [ends, distances, weights] = fine.rule.blocks();
        let blocks = ends.len();
        fine.targets.clear();
        fine.targets.extend(
            ends.iter().zip(distances).map(|(ends, distances)| test.panel.targets(isa, ends, distances)),
        );
        let values = self.apply(&fine.targets, false);
        let groups = test.terms.div_ceil(TERMS_AT_ONCE);
        fine.weighted.reshape(groups * blocks * TERMS_AT_ONCE);
        let (table, projected) = (fine.weighted.as_chunks_mut::<TERMS_AT_ONCE>().0, &mut *fine.projected);
        vectorized!(isa, |lanes| {
            for block in 0..blocks {
                let t = lanes.load(&ends[block]) * (-lanes.load(&distances[block]) + 1.0);
                let mut below = lanes.splat(0.0);
                let mut weighted = lanes.load(&weights[block]);
                for (k, &(a, b)) in legendre::RECURRENCE[..groups * TERMS_AT_ONCE].iter().enumerate() {
                    table[k / TERMS_AT_ONCE * blocks + block][k % TERMS_AT_ONCE] = weighted.block();
                    (below, weighted) = (weighted, weighted.mul_add(t * a, below * -b));
                }
            }
            let mut series = [[0.0; TERMS_AT_ONCE]; MAX_TERMS / TERMS_AT_ONCE];
            for column in 0..count {
                for group in 0..groups {
                    let mut sums = [lanes.splat(0.0); TERMS_AT_ONCE];
                    for (block, weighted) in table[group * blocks..][..blocks].iter().enumerate() {
                        let value = lanes.load(&values[block * count + column]);
                        for k in 0..TERMS_AT_ONCE {
                            sums[k] = lanes.load(&weighted[k]).mul_add(value, sums[k]);
                        }
                    }
                    for k in 0..TERMS_AT_ONCE {
                        series[group][k] = ((group * TERMS_AT_ONCE + k) as f64 + 0.5) * sums[k].sum();
                    }
                }
                for block in 0..test.rule.blocks() {
                    let series = &series.as_flattened()[..test.terms];
                    projected[block * count + column] = test.rule.evaluate(lanes, series, block).block();
                }
            }
        });
    }
}
