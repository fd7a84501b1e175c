//! Sharing the unknowns among the leaves of a tree.

use std::ops::Range;

use smallvec::SmallVec;

use super::source::NOWHERE;
use super::tree::Item;
use super::{NO_UNKNOWN, Tree, Unknowns};
use crate::base::{Job, Result};

/// A leaf holds this many unknowns, or those of a few elements if that is more.
const UNKNOWNS_PER_LEAF: usize = 40;

/// One leaf's share of the fluxes, or of the traces: its panels, and for each function on them its
/// place in the leaf.
pub(super) type Support = Vec<(usize, SmallVec<[u16; 8]>)>;

/// Each element with the fluxes, as 0, and if there are any with the traces, as 1.
fn families(unknowns: &Unknowns, elements: Range<usize>) -> impl Iterator<Item = (usize, usize)> {
    let count = 1 + usize::from(unknowns.trace.is_some());
    elements.flat_map(move |element| (0..count).map(move |family| (element, family)))
}

/// Gives each unknown to an element in the middle of its support, and clusters the elements. Returns
/// the tree, the unknowns in its order, and each cluster's range of them.
pub(super) fn cluster(job: &Job, unknowns: &Unknowns) -> Result<(Tree, Vec<usize>, Vec<Range<usize>>)> {
    let panels = unknowns.panels;
    let elements = panels.last().map_or(0, |panel| panel.element + 1);
    let mut owners = vec![(u8::MAX, 0); unknowns.count];
    let claims = |elements: Range<usize>| {
        let mut claims = Vec::with_capacity(4 * elements.len());
        for (element, family) in families(unknowns, elements) {
            let numbers = (unknowns.numbers)(element, family == 1);
            for (local, &unknown) in numbers.iter().enumerate().filter(|(_, unknown)| **unknown != NO_UNKNOWN)
            {
                claims.push((unknown, ((2 * local + 1).abs_diff(numbers.len()) as u8, element)));
            }
        }
        claims
    };
    job.stream(elements, 1024, claims, |claims| {
        claims.into_iter().for_each(|(unknown, claim)| owners[unknown] = owners[unknown].min(claim));
        Ok(())
    })?;
    let mut starts = vec![0; elements + 1];
    owners.iter().for_each(|&(_, element)| starts[element + 1] += 1);
    let item = |index: usize| {
        let own = panels.of_element(index);

        Item { index, point: panels[(own.start + own.end) / 2].disc.centre, weight: starts[index + 1] }
    };
    let items =
        job.flat_map(elements, 1024, |range| range.map(item).filter(|item| item.weight > 0).collect())?;
    let widest = starts.iter().copied().max().unwrap_or(0);
    let tree = Tree::new(job, items, UNKNOWNS_PER_LEAF.max(5 * widest).min(96))?;

    // Within a leaf the unknowns keep their order, so fluxes come before traces.
    let (mut ranges, mut leaf_of, mut next) = (vec![0..0; tree.clusters.len()], vec![0; elements], 0);
    for &leaf in &tree.leaves {
        ranges[leaf] = next..next;
        next += tree.items(leaf).iter().map(|&element| starts[element + 1]).sum::<usize>();
        tree.items(leaf).iter().for_each(|&element| leaf_of[element] = leaf);
    }
    let mut order = vec![0; unknowns.count];
    for (unknown, &(_, element)) in owners.iter().enumerate() {
        order[ranges[leaf_of[element]].end] = unknown;
        ranges[leaf_of[element]].end += 1;
    }
    Ok((tree, order, ranges))
}

/// `place` gives the leaf of an unknown, and its position in the tree's order.
pub(super) fn supports(
    job: &Job,
    unknowns: &Unknowns,
    ranges: &[Range<usize>],
    place: impl Fn(usize) -> (usize, usize) + Sync,
) -> Result<Vec<[Support; 2]>> {
    let elements = unknowns.panels.last().map_or(0, |panel| panel.element + 1);
    // Consecutive elements mostly add to the same few supports.
    let parts = |elements: Range<usize>| {
        let (mut parts, mut places): (Vec<(usize, usize, Support)>, _) = (Vec::new(), Vec::new());
        for (element, family) in families(unknowns, elements) {
            places.clear();
            places.extend(
                (unknowns.numbers)(element, family == 1)
                    .iter()
                    .map(|&number| (number != NO_UNKNOWN).then(|| place(number))),
            );
            while let Some(&(leaf, _)) = places.iter().flatten().next() {
                let mut locals = SmallVec::<[u16; 8]>::from_elem(NOWHERE, places.len());
                for (local, place) in locals.iter_mut().zip(&mut places) {
                    if let Some((_, position)) = place.take_if(|place| place.0 == leaf) {
                        *local = (position - ranges[leaf].start) as u16;
                    }
                }
                let part =
                    parts.iter().rposition(|part| (part.0, part.1) == (leaf, family)).unwrap_or_else(|| {
                        parts.push((leaf, family, Support::with_capacity(ranges[leaf].len() + places.len())));
                        parts.len() - 1
                    });
                for panel in unknowns.panels.of_element(element) {
                    parts[part].2.push((panel, SmallVec::from_slice(&locals)));
                }
            }
        }
        parts
    };
    let mut supports: Vec<[Support; 2]> = vec![Default::default(); ranges.len()];
    job.stream(elements, 1024, parts, |parts| {
        for (leaf, family, part) in parts {
            match &mut supports[leaf][family] {
                support if support.is_empty() => *support = part,
                support => support.extend(part),
            }
        }
        Ok(())
    })?;
    Ok(supports)
}
