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

/// Gives each unknown to an element in the middle of its support, and clusters the elements. Returns
/// the tree, the unknowns in its order, and each cluster's range of them.
pub(super) fn cluster(job: &Job, unknowns: &Unknowns) -> Result<(Tree, Vec<usize>, Vec<Range<usize>>)> {
    let panels = unknowns.panels;
    let (elements, mut widest) = (panels.last().map_or(0, |panel| panel.element + 1), 0);
    let mut owners = vec![(u8::MAX, 0); unknowns.count];
    for element in 0..elements {
        for trace in [false, true].into_iter().take(1 + usize::from(unknowns.trace.is_some())) {
            let numbers = (unknowns.numbers)(element, trace);
            for (local, &unknown) in numbers.iter().enumerate().filter(|(_, unknown)| **unknown != NO_UNKNOWN)
            {
                owners[unknown] =
                    owners[unknown].min(((2 * local + 1).abs_diff(numbers.len()) as u8, element));
            }
        }
    }
    let mut starts = vec![0; elements + 1];
    owners.iter().for_each(|&(_, element)| starts[element + 1] += 1);
    let item = |index: usize| {
        let own = panels.of_element(index);
        widest = widest.max(starts[index + 1]);
        Item { index, point: panels[(own.start + own.end) / 2].disc.centre, weight: starts[index + 1] }
    };
    let items: Vec<Item> = (0..elements).map(item).filter(|item| item.weight > 0).collect();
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
    let found = job.map_ranges(elements, 4096, |elements| {
        let mut found = Vec::new();
        for (element, family) in
            elements.flat_map(|e| (0..1 + usize::from(unknowns.trace.is_some())).map(move |f| (e, f)))
        {
            let numbers = (unknowns.numbers)(element, family == 1);
            let places: SmallVec<[_; 8]> =
                numbers.iter().map(|&number| (number != NO_UNKNOWN).then(|| place(number))).collect();
            for (index, &(leaf, _)) in
                places.iter().enumerate().filter_map(|(index, place)| Some((index, place.as_ref()?)))
            {
                let in_leaf = |place: &Option<(usize, usize)>| place.filter(|place| place.0 == leaf);
                if places[..index].iter().all(|earlier| in_leaf(earlier).is_none()) {
                    let local =
                        |place| in_leaf(place).map_or(NOWHERE, |place| (place.1 - ranges[leaf].start) as u16);
                    found.push((
                        leaf,
                        family,
                        element,
                        places.iter().map(local).collect::<SmallVec<[u16; 8]>>(),
                    ));
                }
            }
        }
        found
    })?;
    let mut supports: Vec<[Support; 2]> = vec![Default::default(); ranges.len()];
    for (leaf, family, element, locals) in found.into_iter().flatten() {
        supports[leaf][family]
            .extend(unknowns.panels.of_element(element).map(|panel| (panel, locals.clone())));
    }
    Ok(supports)
}
