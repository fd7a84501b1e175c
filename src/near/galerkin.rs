//! The outer integral of Galerkin's method: a source's potential against polynomials on another panel.
//!
//! Each test panel has one Gauss rule. Where that cannot integrate a potential, the values handed back
//! at its nodes are those of the potential's projection onto the test polynomials, which it can.

use smallvec::SmallVec;

use super::batch::Batch;
use super::sink::Sink;
use super::source::Source;
use crate::base::Complex;
use crate::base::simd::{Block, LANES, vectorized};
use crate::panel::{Panel, Precision, Targets, axis, rate};
use crate::quadrature::{
    Gauss, MAX_ADJACENT_TERMS, MAX_POINTS, Neighbour, legendre, pinched_log_potentials,
    projected_log_potentials,
};
use crate::spline::End;

/// The standard rule serves sources at this rate: two panels away, on a uniform mesh.
const STANDARD_RATE: f64 = 3.3;

/// An interval of the test panel is integrated once the source's ends are outside this Bernstein ellipse, whose
/// rate is 1.5. A smaller one would take longer rules, and a larger one more intervals.
const INTERVAL_AXIS: f64 = 1.6;

/// A neighbour is on the same analytic curve, for tabulated moments, if both have this reach. One of twice the
/// length extends to t = 5, and the reach must hold that.
const SHARED_REACH: f64 = 6.0;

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
}

/// A composite rule on a test panel. Each point is a distance from an end, which is −1 or 1.
/// It is scratch memory, which one thread's sources reuse.
#[derive(Default)]
pub(crate) struct FineRule {
    ends: Vec<f64>,
    distances: Vec<f64>,
    weights: Vec<f64>,
    targets: Vec<Targets>,
    /// The potentials against each Legendre polynomial, and their projections at the nodes of the test panel.
    moments: Vec<Block>,
    projected: Vec<Block>,
}

impl FineRule {
    /// Adds a Gauss rule between two distances from an end.
    fn add(&mut self, end: f64, [near, far]: [f64; 2], points: f64) {
        let half = 0.5 * (far - near);
        for (u, weight) in Gauss::get((points.ceil() as usize).clamp(1, MAX_POINTS)).points() {
            self.ends.push(end);
            self.distances.push(near + half * (1.0 + u));
            self.weights.push(half * weight);
        }
    }

    /// Grades the rule toward the source's ends. Nothing else of it matters: the source does not cross
    /// the test panel, so its potential there continues analytically through it.
    fn grade(&mut self, test: &TestPanel, source: &Source) {
        let singular = source.panel.ends.map(|end| test.panel.preimage(end));
        let singular = test.panel.pinch.map_or(singular, |pinch| singular.map(|x| pinch.nearest_image(x)));
        let degree = (test.degree + source.columns.degree() / 2) as f64;
        let bits = source.precision.bits;
        let fastest =
            if source.panel.inverse_reach > 0.125 { test.panel.rate_at(axis(1.5)) } else { test.panel.rate };
        let mut pending: SmallVec<[(f64, [f64; 2]); 16]> = SmallVec::from_slice(&[(-1.0, [0.0, 2.0])]);
        while let Some((end, [near, far])) = pending.pop() {
            let half = 0.5 * (far - near);
            // A short interval weighs little, and needs that many bits fewer.
            let bits = bits + half.log2();
            let local = singular.map(|t| ((1.0 - t * end) - (near + half)) / half);
            let axes =
                local.map(|t: Complex| 0.5 * ((t - 1.0).norm_sqr().sqrt() + (t + 1.0).norm_sqr().sqrt()));
            let nearest = usize::from(axes[1] < axes[0]);
            if axes[nearest] >= INTERVAL_AXIS || bits < -2.0 {
                let rate = rate(axes[nearest].max(INTERVAL_AXIS)).min(fastest);
                self.add(end, [near, far], 0.5 * (degree * (2.0 * half.sqrt()).min(1.0) + bits / rate));
            } else if far == 2.0 && near == 0.0 {
                pending.extend([(-1.0, [0.0, 1.0]), (1.0, [0.0, 1.0])]);
            } else {
                // At a quarter, a half or three quarters, whichever is toward the singularity.
                let cut = near + half * (1.0 + 0.5 * (1.5 * local[nearest].re).trunc().clamp(-1.0, 1.0));
                pending.extend([(end, [near, cut]), (end, [cut, far])]);
            }
        }
    }
}

impl Source<'_> {
    /// Adds, for a batch of test panels from `first` on, values at their nodes that their rules integrate
    /// against the test functions as they should the potential.
    pub fn test(&mut self, tests: &TestPanels, first: usize, sink: &mut Sink, fine: &mut FineRule) {
        self.add_to(&tests.batch, first, sink, |source, index, distance, sink| {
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
        let group = &tests.batch.groups[index];
        let isa = self.precision.isa;
        let targets = &tests.batch.targets[group.blocks.clone()];
        if distance - self.panel.disc.radius >= group.clearance {
            return sink.add(isa, group.blocks.start, self.apply(targets, false));
        }
        fine.projected.clear();
        fine.projected.resize(targets.len() * self.columns.count, Block::default());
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
        for (block, out) in out.chunks_exact_mut(self.columns.count).enumerate() {
            let roots = test.rule.node_blocks[block]
                .map(|s| neighbour.map_or(test.panel.linear(s).0, |neighbour| neighbour.position(s)));
            self.swap_on_curve(&targets[block], &roots, (&table[block..], blocks), out);
        }
    }

    /// Projects the potential on any other test panel by a composite rule, into [`FineRule::projected`].
    fn test_finely(&mut self, test: &TestPanel, distance: f64, fine: &mut FineRule) {
        let isa = self.precision.isa;
        let count = self.columns.count;
        [&mut fine.ends, &mut fine.distances, &mut fine.weights].into_iter().for_each(Vec::clear);
        let least_axis = test.panel.axis_at(distance - self.panel.disc.radius);
        if least_axis >= 2.0 {
            fine.add(
                -1.0,
                [0.0, 2.0],
                0.5 * (test.degree as f64 + self.precision.bits / test.panel.rate_at(least_axis)),
            );
        } else {
            fine.grade(test, self);
        }
        let last = fine.ends.len() - 1;
        let padded = fine.ends.len().next_multiple_of(LANES);
        fine.ends.resize(padded, fine.ends[last]);
        fine.distances.resize(padded, fine.distances[last]);
        fine.weights.resize(padded, 0.0);
        let [ends, distances, weights] =
            [&fine.ends, &fine.distances, &fine.weights].map(|row| row.as_chunks().0);
        fine.targets.clear();
        fine.targets.extend(
            ends.iter().zip(distances).map(|(ends, distances)| test.panel.targets(isa, ends, distances)),
        );
        fine.moments.clear();
        fine.moments.resize(test.terms * count, Block::default());

        let values = self.apply(&fine.targets, false);
        vectorized!(isa, |lanes| {
            for (block, values) in values.chunks_exact(count).enumerate() {
                let t = lanes.load(&ends[block]) * (-lanes.load(&distances[block]) + 1.0);
                let mut below = lanes.splat(0.0);
                let mut weighted = lanes.load(&weights[block]);
                for (moments, &(a, b)) in fine.moments.chunks_exact_mut(count).zip(&legendre::RECURRENCE) {
                    for (moment, value) in moments.iter_mut().zip(values) {
                        *moment = weighted.mul_add(lanes.load(value), lanes.load(moment)).block();
                    }
                    (below, weighted) = (weighted, weighted.mul_add(t * a, below * -b));
                }
            }
            for (k, moments) in fine.moments.chunks_exact(count).enumerate() {
                for (column, moment) in moments.iter().enumerate() {
                    let coefficient = (k as f64 + 0.5) * lanes.load(moment).sum();
                    for block in 0..test.rule.blocks() {
                        let out = &mut fine.projected[block * count + column];
                        lanes.load(test.rule.legendre(k, block)).add_scaled_to(coefficient, out);
                    }
                }
            }
        });
    }
}
