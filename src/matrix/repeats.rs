//! Leaves that are translates of each other, as the holes of a perforated plate are, or equal inclusions.
//!
//! They have the same moments, and two pairs of them that are the same step apart have the same block. Each is
//! computed once, for its first occurrence in the tree's order: its *original*. That saves memory too, and keeps
//! products in cache.
//!
//! Copies differ from their originals by the rounding of the coordinates. They count as copies only if that is below
//! the accuracy of quadrature, on the scale of the smallest panel. Candidates are found by rounding coarsely.

use std::collections::HashMap;

use smallvec::SmallVec;

use super::layout::{Support, Supports};
use super::part::Part;
use super::shares::Shares;
use crate::base::{Anchored, Complex, Job, Result};
use crate::far::Tree;
use crate::panel::Panel;
use crate::quadrature::legendre;

/// Candidates agree to this share of a panel. It is far above rounding, and no simple fraction, so that few steps of
/// a drawing lie at the edge between two roundings.
const COARSENESS: f64 = 1.2345e-7;

/// A leaf is compared with so many originals of its outline at most, which bounds the cost where none fits.
const MAX_CANDIDATES: usize = 8;

/// Where a leaf lies.
#[derive(Clone, Copy, Default)]
struct Placement {
    /// The start of its first panel.
    origin: Anchored,
    /// The radius of its smallest panel.
    scale: f64,
    original: usize,
    is_repeated: bool,
}

/// The originals of two leaves, their rounded step, and which of their supports are in the same part.
type PairKey = ([usize; 2], [i64; 2], SmallVec<[bool; 16]>);

/// The originals of the leaves, and of the pairs that have been seen.
pub(super) struct Repeats {
    /// By cluster.
    leaves: Vec<Placement>,
    accuracy: f64,
    /// The step itself, and the number of the block.
    pairs: HashMap<PairKey, (Complex, usize)>,
}

impl Repeats {
    /// With an `accuracy` of 0, each leaf is its own original.
    pub fn new(
        job: &Job,
        (tree, shares): (&Tree, &Shares),
        parts: &[Part],
        supports: &[Supports],
        accuracy: f64,
    ) -> Result<Self> {
        let placed = job.map(tree.leaves.len(), 256, |index| {
            let leaf = tree.leaves[index];
            let own = &supports[leaf];
            let first = panels_of(parts, &own[0]).next().expect("a support has a panel");
            let all = || own.iter().flat_map(|support| panels_of(parts, support));
            let scale = all().map(|panel| panel.disc.radius).fold(f64::INFINITY, f64::min);
            let origin = first.ends[0];
            let outline: Complex = all().map(|panel| panel.ends[1] - origin).sum();
            let steps = [outline, first.ends[1] - origin].map(|step| rounded(step, scale));
            let key = (steps, (scale.log2() / COARSENESS).round() as i64, all().count());
            (Placement { origin, scale, original: leaf, is_repeated: false }, key)
        })?;
        let mut leaves = vec![Placement::default(); tree.clusters.len()];
        tree.leaves.iter().zip(&placed).for_each(|(&leaf, own)| leaves[leaf] = own.0);
        let mut repeats = Self { leaves, accuracy, pairs: HashMap::new() };

        let mut seen: HashMap<_, Vec<usize>> = HashMap::new();
        // The ranks of the supports whose parts reach beyond a leaf.
        let shared_parts = |leaf: usize| {
            shares[shares.of_cluster(leaf)]
                .iter()
                .map(move |share| supports[leaf].iter().position(|own| own.part == share.part))
        };
        for (&leaf, (own, key)) in tree.leaves.iter().zip(placed).filter(|_| accuracy > 0.0) {
            let candidates = seen.entry(key).or_default();
            let is_original = |other: &usize| {
                shared_parts(leaf).eq(shared_parts(*other))
                    && repeats.are_translates(parts, supports, [leaf, *other])
            };
            match candidates.iter().rev().take(MAX_CANDIDATES).copied().find(is_original) {
                Some(original) => {
                    repeats.leaves[leaf] = Placement { original, is_repeated: true, ..own };
                    repeats.leaves[original].is_repeated = true;
                }
                None => candidates.push(leaf),
            }
        }
        Ok(repeats)
    }

    pub fn original(&self, leaf: usize) -> usize {
        self.leaves[leaf].original
    }

    /// The number of an earlier block that serves these two leaves. Failing that, theirs is to have the `next` one.
    pub fn block(&mut self, supports: &[Supports], leaves: [usize; 2], next: usize) -> usize {
        let [a, b] = leaves.map(|leaf| self.leaves[leaf]);
        if !(a.is_repeated && b.is_repeated) {
            return next;
        }
        let step = b.origin - a.origin;
        let scale = a.scale.min(b.scale);
        let common = supports[leaves[0]]
            .iter()
            .flat_map(|own| supports[leaves[1]].iter().map(|other| own.part == other.part));
        let key = ([a.original, b.original], rounded(step, scale), common.collect());
        let (known, number) = *self.pairs.entry(key).or_insert((step, next));
        if (step - known).l1_norm() <= self.accuracy * scale { number } else { next }
    }

    /// Whether two leaves have the same functions in the same places, on panels that differ by one translation.
    fn are_translates(&self, parts: &[Part], supports: &[Supports], [a, b]: [usize; 2]) -> bool {
        let origins = [a, b].map(|leaf| self.leaves[leaf].origin);
        let is_same = |(own, other): (&Support, &Support)| {
            let both = [own, other].map(|support| &parts[support.part]);
            let masses = || both[0].masses.iter().zip(&both[1].masses);
            let is_translate = |pair: [usize; 2]| {
                let [a, b] = [0, 1].map(|k| &both[k].panels[pair[k]]);
                let [f, g] =
                    [0, 1].map(|k| both[k].families[own.family].shapes[pair[k]].columns().coefficients);
                let negligible = self.accuracy * legendre::largest(f);
                self.is_translate([a, b], origins)
                    && masses().all(|(own, other)| (own.weight)(a) == (other.weight)(b))
                    && f.len() == g.len()
                    && f.iter().zip(g).all(|(f, g)| (f - g).abs() <= negligible)
            };
            (own.family, own.panels.len()) == (other.family, other.panels.len())
                && (own.part == other.part || both[0].is_like(both[1]))
                && own.panels.iter().zip(&other.panels).all(|(a, b)| a.1 == b.1 && is_translate([a.0, b.0]))
        };
        let runs = |leaf: usize| supports[leaf].chunk_by(|a, b| a.part == b.part).map(<[_]>::len);
        runs(a).eq(runs(b)) && supports[a].iter().zip(&supports[b]).all(is_same)
    }

    /// Whether two panels are one curve in one coordinate, as each is seen from its origin.
    fn is_translate(&self, [a, b]: [&Panel; 2], origins: [Anchored; 2]) -> bool {
        let is_small = |step: Complex| step.l1_norm() <= self.accuracy * a.disc.radius;
        let [own, other] = [a, b].map(|panel| panel.segment.terms());
        let same_point = |t: f64| is_small((a.point(-1.0, t) - origins[0]) - (b.point(-1.0, t) - origins[1]));
        (a.side, a.stalled, a.pinch, own.len()) == (b.side, b.stalled, b.pinch, other.len())
            && own.iter().zip(other).all(|(own, other)| {
                is_small(own.scaled - other.scaled) && (own.weight - other.weight).abs() <= self.accuracy
            })
            && [0.0, 1.0].into_iter().all(same_point)
    }
}

fn panels_of<'a>(parts: &'a [Part], support: &'a Support) -> impl Iterator<Item = &'a Panel> {
    support.panels.iter().map(|(panel, _)| &parts[support.part].panels[*panel])
}

fn rounded(step: Complex, scale: f64) -> [i64; 2] {
    [step.re, step.im].map(|part| (part / (COARSENESS * scale)).round() as i64)
}
