//! The assembled matrix: explicit blocks between near leaves, and a far field for the rest.
//!
//! Unknowns have two orders: the caller's, and the tree's, in which each leaf is a range. An index in the tree's order
//! is called a position.

use std::borrow::Cow;
use std::ops::Range;

use super::far_field::{ClusterMoments, FarField};
use super::layout::Layout;
use super::part::NO_UNKNOWN;
use crate::base::simd::{Block, Isa};
use crate::base::{Aligned, Job, Padded, Result, Small, padded, zeroed};
use crate::far::{ClusterList, Tree};

pub(crate) struct Matrix {
    pub isa: Isa,
    pub symmetric: bool,
    /// If its maker says so: runs of unknowns from the first on, each of them definite and not coupled to the others.
    pub groups: Vec<Range<usize>>,
    pub tree: Tree,
    pub far_field: FarField,
    pub(super) layout: Layout,
    /// By leaf: its near leaves, and the number of a block for each. A symmetric matrix has those only up to the leaf
    /// itself.
    pub(super) near: Vec<ClusterList>,
    pub(super) numbers: Vec<ClusterList>,
    /// Several pairs of leaves may have the same.
    pub(super) blocks: Vec<Small>,
}

impl Matrix {
    pub fn size(&self) -> usize {
        self.layout.order.len()
    }

    /// The positions of a leaf's unknowns.
    pub fn range(&self, leaf: usize) -> Range<usize> {
        self.layout.ranges[leaf].clone()
    }

    /// The leaves with which a leaf has a block, itself included.
    pub fn near_leaves(&self, leaf: usize) -> impl Iterator<Item = usize> {
        self.near[leaf].iter().map(|&other| other as usize)
    }

    /// The block between two leaves if they are near, and whether it is stored transposed.
    pub fn near_block(&self, rows: usize, columns: usize) -> Option<(&Small, bool)> {
        let transposed = self.symmetric && columns > rows;
        let (rows, columns) = if transposed { (columns, rows) } else { (rows, columns) };
        let number = self.numbers[rows][self.near[rows].binary_search(&(columns as u32)).ok()?];
        Some((&self.blocks[number as usize], transposed))
    }

    /// A number that two leaves share only if they have the same moments, and the same block on the diagonal.
    pub fn kind_of(&self, leaf: usize) -> Option<u32> {
        Some(self.numbers[leaf][self.near[leaf].binary_search(&(leaf as u32)).ok()?])
    }

    /// Adds `entry(i, j)` for each pair of the `unknowns`, which share a panel. It must be symmetric.
    pub fn add_local(&mut self, unknowns: &[usize], entry: impl Fn(usize, usize) -> f64) {
        let known = unknowns.iter().enumerate().filter(|(_, unknown)| **unknown != NO_UNKNOWN);
        let places: Vec<_> =
            known.map(|(index, &unknown)| (index, self.layout.place(&self.tree, unknown))).collect();
        let first_own = self.blocks.len() as u32;
        for &(i, (rows, row)) in &places {
            for &(j, (columns, column)) in places.iter().filter(|(_, (columns, _))| *columns <= rows) {
                let Ok(index) = self.near[rows].binary_search(&(columns as u32)) else { continue };
                let number = &mut self.numbers[rows][index];
                // Other leaves may have the same block.
                if *number < first_own {
                    self.blocks.push(self.blocks[*number as usize].clone());
                    *number = self.blocks.len() as u32 - 1;
                }
                self.blocks[*number as usize].column_mut(column)[row] += entry(i, j);
            }
        }
    }

    /// A vector in the tree's order.
    pub fn gather(&self, job: &Job, by_unknown: &[f64]) -> Result<Vec<f64>> {
        job.vector(self.size(), |position| by_unknown[self.layout.order[position]])
    }

    /// The inverse of [`Self::gather`].
    pub fn scatter(&self, job: &Job, by_position: &[f64]) -> Result<Vec<f64>> {
        job.vector(self.size(), |unknown| by_position[self.layout.positions[unknown]])
    }

    /// A x, indexed by unknown. `entry` gives x, and `finish` may change each entry of the product.
    pub fn multiply(
        &self,
        job: &Job,
        entry: impl Fn(usize) -> f64 + Sync,
        finish: impl Fn(usize, f64) -> f64 + Sync,
    ) -> Result<Vec<f64>> {
        let image =
            self.apply(job, &job.vector(self.size(), |position| entry(self.layout.order[position]))?)?;
        job.vector(self.size(), |unknown| finish(unknown, image[self.layout.positions[unknown]]))
    }

    /// Hands each task a run of leaves, and their run of a vector in the tree's order.
    pub fn for_leaves<T: Send>(
        &self,
        job: &Job,
        grain: usize,
        mut vector: &mut [T],
        work: impl Fn(usize, &mut [T]) + Sync,
    ) -> Result<()> {
        let tasks = self.tree.leaves.chunks(grain).map(|leaves| {
            let length = leaves.iter().map(|&leaf| self.layout.ranges[leaf].len()).sum();
            (leaves, vector.split_off_mut(..length).unwrap_or_default())
        });
        job.for_each(tasks, |(leaves, mut run)| {
            leaves.iter().for_each(|&leaf| {
                work(leaf, run.split_off_mut(..self.layout.ranges[leaf].len()).unwrap_or_default())
            });
        })
    }

    /// A x, in the tree's order.
    pub fn apply(&self, job: &Job, x: &[f64]) -> Result<Vec<f64>> {
        let mut y = zeroed(x.len())?;
        self.far_field.with_field(job, &self.layout, x, |add_far_field| {
            self.for_leaves(job, (self.tree.leaves.len() / 32).clamp(8, 64), &mut y, |leaf, y| {
                // The far field takes long enough to hide these loads.
                self.near_leaves(leaf)
                    .filter_map(|other| self.near_block(leaf, other))
                    .for_each(|(block, _)| block.prefetch());
                add_far_field(leaf, y);
                let mut sums: Padded = padded(y);
                for other in self.near_leaves(leaf) {
                    match (self.near_block(leaf, other), &x[self.range(other)]) {
                        (Some((block, false)), x) => block.add_times(self.isa, x, &mut sums),
                        (Some((block, true)), x) => {
                            block.add_transposed_times(self.isa, &padded(x), sums.as_flattened_mut())
                        }
                        (None, _) => {}
                    }
                }
                y.copy_from_slice(&sums.as_flattened()[..y.len()]);
            })
        })?;
        Ok(y)
    }

    /// Writes out the matrix into the `columns`, and lets `finish(column, first_row, entries)` change the
    /// entries, in a way that keeps any symmetry. Both are indexed by unknown, or by position if it is `gathered`.
    pub fn write_dense<'a>(
        &self,
        job: &Job,
        columns: impl Iterator<Item = &'a mut [f64]>,
        gathered: bool,
        finish: impl Fn(usize, usize, &mut [f64]) + Sync,
    ) -> Result<()> {
        let size = self.size();
        let mut columns: Vec<(usize, &mut [f64])> =
            columns.take(size).map(|column| &mut column[..size]).enumerate().collect();
        let indices = if gathered { (0..size).collect() } else { self.layout.order.clone() };
        if !gathered {
            columns.sort_unstable_by_key(|(unknown, _)| self.layout.positions[*unknown]);
        }
        let first_row = |column: usize| if self.symmetric { column } else { 0 };
        let [tests, trials] = [
            self.leaf_moments(job, 0)?,
            if self.symmetric { Vec::new() } else { self.leaf_moments(job, 1)? },
        ];
        let trials = if self.symmetric { &tests } else { &trials };
        self.for_leaves(job, 1, &mut columns, |leaf, columns| {
            let mut scratch = Aligned::default();
            let mut buffer = Small::default();
            let first = first_row(columns[0].0);
            for &other in &self.tree.leaves {
                // The indices in a leaf rise.
                let rows = &indices[self.range(other)];
                if rows[rows.len() - 1] < first {
                    continue;
                }
                let block = match self.near_block(other, leaf) {
                    Some((block, false)) => block,
                    Some((block, true)) => buffer.assign(block, true),
                    None => {
                        let moments = [(other, &tests[other]), (leaf, &trials[leaf])];
                        self.far_field.couple(
                            moments,
                            (buffer.reset(rows.len(), columns.len()), [0, 0]),
                            &mut scratch,
                        );
                        &buffer
                    }
                };
                for (index, (_, out)) in columns.iter_mut().enumerate() {
                    rows.iter().zip(block.column(index)).for_each(|(&row, &value)| out[row] = value);
                }
            }
            columns.iter_mut().for_each(|(column, out)| {
                finish(*column, first_row(*column), &mut out[first_row(*column)..])
            });
        })?;
        columns.sort_unstable_by_key(|column| column.0);
        if self.symmetric { mirror(job, columns) } else { Ok(()) }
    }

    /// Hands `take` the row, the column and the value of each entry in a symmetric matrix's lower triangle that is not zero.
    /// They are indexed by unknown.
    pub fn for_entries(&self, job: &Job, mut take: impl FnMut(usize, usize, f64)) -> Result<()> {
        let (leaves, moments) = (&self.tree.leaves, self.leaf_moments(job, 0)?);
        let blocks = |rank: Range<usize>| {
            let (leaf, mut scratch) = (leaves[rank.start], Aligned::default());
            let block = |&other: &usize| match self.near_block(leaf, other) {
                Some((block, _)) => Some((other, Cow::Borrowed(block))),
                None => self.far_field.have_common_part([leaf, other]).then(|| {
                    let mut block = Small::zeros(self.range(leaf).len(), self.range(other).len());
                    let both = [leaf, other].map(|own| (own, &moments[own]));
                    self.far_field.couple(both, (&mut block, [0, 0]), &mut scratch);
                    (other, Cow::Owned(block))
                }),
            };
            (leaf, Vec::from_iter(leaves.iter().filter(|&&other| other <= leaf).filter_map(block)))
        };
        job.stream(leaves.len(), 1, blocks, |(leaf, blocks)| {
            for (other, block) in blocks {
                for (index, &column) in self.layout.order[self.range(other)].iter().enumerate() {
                    let entries = self.layout.order[self.range(leaf)].iter().zip(block.column(index));
                    for (&row, &entry) in entries.skip(if other == leaf { index } else { 0 }) {
                        if entry != 0.0 {
                            take(row.max(column), row.min(column), entry);
                        }
                    }
                }
            }
            Ok(())
        })
    }

    /// The full moments of one hand's functions, by cluster.
    fn leaf_moments(&self, job: &Job, hand: usize) -> Result<Vec<ClusterMoments>> {
        let bytes = 2 * self.size() * self.far_field.width() * size_of::<Block>();
        job.context.check_memory(bytes, "writing out the matrix")?;
        let mut moments = vec![ClusterMoments::new(); self.tree.clusters.len()];
        let mut scratch = Small::default();
        for &leaf in &self.tree.leaves {
            self.far_field.leaf_moments(leaf, hand, 0.0, &mut moments[leaf], &mut scratch);
        }
        Ok(moments)
    }
}

/// Copies the lower triangle onto the upper.
fn mirror(job: &Job, columns: Vec<(usize, &mut [f64])>) -> Result<()> {
    // A square tile of this size, and its image, fit the first cache.
    const TILE: usize = 32;
    let (mut upper, lower): (Vec<_>, Vec<_>) =
        columns.into_iter().map(|(index, column)| column.split_at_mut(index)).unzip();
    job.for_chunks(&mut upper, TILE, |first, columns| {
        for top in (0..first + columns.len()).step_by(TILE) {
            for (column, out) in (first..).zip(columns.iter_mut()) {
                for (row, entry) in (top..top + TILE).zip(&mut out[top.min(column)..]) {
                    *entry = lower[row][column - row];
                }
            }
        }
    })
}
