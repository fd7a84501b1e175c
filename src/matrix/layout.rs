//! Sharing the unknowns among the leaves of a tree.
//!
//! Each unknown belongs to an element in the middle of its support, and those elements are clustered where they lie
//! before any map. So the tree does not depend on how the unknowns are divided among parts.

use std::ops::Range;

use smallvec::SmallVec;

use super::part::{NO_UNKNOWN, Part};
use crate::base::{Job, Result};
use crate::far::{Item, Tree};
use crate::near::{NOWHERE, PanelPlaces};

/// A leaf holds as many unknowns as five elements may own, within these bounds. At the lower one, its blocks take
/// about as much memory as its moments. The upper one bounds the cubic work of the fast solver on a leaf.
const UNKNOWNS_PER_LEAF: [usize; 2] = [40, 96];

/// Beyond this level, panels at a vertex lie within rounding of it, so that all are near each other. They count for less,
/// since few large blocks are then faster than many small ones.
const DEEP: u16 = 30;

/// The elements in a task.
const GRAIN: usize = 1024;

/// Where each unknown is in the tree.
pub(super) struct Layout {
    /// The unknown at each position, and the position of each unknown. Within a leaf, unknowns keep their order.
    pub order: Vec<usize>,
    pub positions: Vec<usize>,
    /// The positions of each cluster's unknowns; none unless it is a leaf.
    pub ranges: Vec<Range<usize>>,
}

/// Where a leaf's unknowns live, in one family of one part.
pub(super) struct Support {
    pub part: usize,
    pub family: usize,
    /// Rising, each with the place in the leaf of its functions.
    pub panels: Vec<PanelPlaces>,
}

/// The supports of a leaf, by rising part and family.
pub(super) type Supports = SmallVec<[Support; 1]>;

/// The elements of all parts in a row, so that tasks are of one size however the parts are.
struct PartElements<'a> {
    parts: &'a [Part<'a>],
    /// Where each part begins in the row, and then the row's length.
    starts: Vec<usize>,
}

impl<'a> PartElements<'a> {
    fn new(parts: &'a [Part<'a>]) -> Self {
        let mut starts = vec![0];
        parts
            .iter()
            .enumerate()
            .for_each(|(index, part)| starts.push(starts[index] + part.panels.element_count()));
        Self { parts, starts }
    }

    fn len(&self) -> usize {
        self.starts[self.parts.len()]
    }

    /// The part, the element and its panels.
    fn get(&self, index: usize) -> (usize, usize, Range<usize>) {
        let part = self.starts.partition_point(|&start| start <= index) - 1;
        let (element, panels) = self.parts[part].panels.nth_element(index - self.starts[part]);
        (part, element, panels)
    }

    /// For each of so many unknowns, the first of its elements among those nearest to the middle of its support.
    fn owners(&self, job: &Job, count: usize) -> Result<Vec<usize>> {
        let claims = |range: Range<usize>| {
            let mut claims = Vec::with_capacity(4 * range.len());
            for index in range {
                let (part, element, _) = self.get(index);
                for numbers in self.parts[part].families.iter().map(|family| (family.numbers)(element)) {
                    for (local, &unknown) in
                        numbers.iter().enumerate().filter(|(_, unknown)| **unknown != NO_UNKNOWN)
                    {
                        let off_centre = (2 * local + 1).abs_diff(numbers.len());
                        claims.push((unknown, (off_centre, index)));
                    }
                }
            }
            claims
        };
        let mut best = vec![(usize::MAX, 0); count];
        job.stream(self.len(), GRAIN, claims, |claims| {
            claims.into_iter().for_each(|(unknown, claim)| best[unknown] = best[unknown].min(claim));
            Ok(())
        })?;
        if self.parts.len() > 1 {
            // An element that is in several parts is one owner, so that all its unknowns share a leaf.
            let elements = Vec::from_iter((0..self.len()).map(|index| self.get(index).1));
            let mut firsts = vec![usize::MAX; elements.iter().max().map_or(0, |last| last + 1)];
            elements.iter().enumerate().rev().for_each(|(index, &element)| firsts[element] = index);
            best.iter_mut().for_each(|(_, index)| *index = firsts[elements[*index]]);
        }
        Ok(best.into_iter().map(|(_, index)| index).collect())
    }
}

impl Layout {
    /// Each of the `count` unknowns must occur in a part. The tree's discs are not set.
    pub fn new(job: &Job, count: usize, parts: &[Part]) -> Result<(Tree, Self)> {
        let elements = PartElements::new(parts);
        let owners = elements.owners(job, count)?;
        let mut owned = vec![0_usize; elements.len()];
        owners.iter().for_each(|&owner| owned[owner] += 1);
        let item = |index: usize| {
            let (part, _, own) = elements.get(index);
            let panels = parts[part].panels;
            let middle = &panels[(own.start + own.end) / 2];
            let weight = owned[index].div_ceil(if middle.cell.level() > DEEP { 8 } else { 1 });
            Item { index, point: panels.map.inverse().point(middle.disc.centre), weight }
        };
        let items = job.flat_map(elements.len(), GRAIN, |range| {
            range.filter(|&index| owned[index] > 0).map(item).collect()
        })?;
        let most = owned.iter().copied().max().unwrap_or(0);
        let limit = (5 * most).clamp(UNKNOWNS_PER_LEAF[0], UNKNOWNS_PER_LEAF[1]);
        let span_of = |index: usize| {
            let (part, _, own) = elements.get(index);
            parts[part].panels[own.start].span
        };
        let tree = Tree::on_curves(job, items, limit, (parts[0].panels.geometry.outline(), span_of))?;

        let mut ranges = vec![0..0; tree.clusters.len()];
        let mut leaf_of = vec![0; elements.len()];
        let mut next = 0;
        for &leaf in &tree.leaves {
            ranges[leaf] = next..next;
            next += tree.items(leaf).iter().map(|&index| owned[index]).sum::<usize>();
            tree.items(leaf).iter().for_each(|&index| leaf_of[index] = leaf);
        }
        let mut order = vec![0; count];
        let mut positions = owners;
        for (unknown, slot) in positions.iter_mut().enumerate() {
            // The slot holds the owner until it gets the position.
            let range = &mut ranges[leaf_of[*slot]];
            *slot = range.end;
            order[range.end] = unknown;
            range.end += 1;
        }
        Ok((tree, Self { order, positions, ranges }))
    }

    /// The leaf of an unknown, and its place in it.
    pub fn place(&self, tree: &Tree, unknown: usize) -> (usize, usize) {
        let position = self.positions[unknown];
        let leaf = tree.leaves[tree.leaves.partition_point(|&leaf| self.ranges[leaf].end <= position)];
        (leaf, position - self.ranges[leaf].start)
    }

    /// The supports of each cluster; none unless it is a leaf.
    pub fn supports(&self, job: &Job, tree: &Tree, parts: &[Part]) -> Result<Vec<Supports>> {
        let elements = PartElements::new(parts);
        let mut leaf_at = vec![0; self.order.len()];
        tree.leaves.iter().for_each(|&leaf| leaf_at[self.ranges[leaf].clone()].fill(leaf));
        let leaf_and_place = |unknown: usize| {
            let position = self.positions[unknown];
            (leaf_at[position], (position - self.ranges[leaf_at[position]].start) as u16)
        };
        let find = |range: Range<usize>| {
            let mut found: Vec<(usize, Support)> = Vec::new();
            let mut pending = Vec::new();
            for (part, element, panels) in range.map(|index| elements.get(index)) {
                for (family, functions) in parts[part].families.iter().enumerate() {
                    let numbers = (functions.numbers)(element);
                    pending.clear();
                    pending.extend(
                        numbers.iter().map(|&number| (number != NO_UNKNOWN).then(|| leaf_and_place(number))),
                    );
                    while let Some(&(leaf, _)) = pending.iter().flatten().next() {
                        let mut places = SmallVec::<[u16; 8]>::from_elem(NOWHERE, pending.len());
                        for (place, pending) in places.iter_mut().zip(&mut pending) {
                            *place = pending.take_if(|own| own.0 == leaf).map_or(NOWHERE, |own| own.1);
                        }
                        // Consecutive elements mostly add to the same few supports.
                        let is_it = |(of, own): &(usize, Support)| {
                            (*of, own.part, own.family) == (leaf, part, family)
                        };
                        let index = found.iter().rposition(is_it).unwrap_or_else(|| {
                            let room = parts[part].panels.len().min(self.ranges[leaf].len() + places.len());
                            found.push((leaf, Support { part, family, panels: Vec::with_capacity(room) }));
                            found.len() - 1
                        });
                        found[index]
                            .1
                            .panels
                            .extend(panels.clone().map(|panel| (panel, SmallVec::from_slice(&places))));
                    }
                }
            }
            found
        };
        let mut supports: Vec<Supports> = self.ranges.iter().map(|_| Supports::new()).collect();
        job.stream(elements.len(), GRAIN, find, |found| {
            for (leaf, new) in found {
                match supports[leaf]
                    .binary_search_by_key(&(new.part, new.family), |own| (own.part, own.family))
                {
                    Ok(index) => supports[leaf][index].panels.extend(new.panels),
                    Err(index) => supports[leaf].insert(index, new),
                }
            }
            Ok(())
        })?;
        Ok(supports)
    }
}
