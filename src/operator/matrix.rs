//! The matrix of a discrete problem: explicit blocks between near leaves, and moments for the rest.

use std::ops::Range;
use std::sync::Mutex;

use super::expansion::{Expansion, coupling};
use super::far::{FarField, upward};
use super::moments::Moments;
use super::tree::Interactions;
use super::{Precision, Tree};

use crate::base::{Job, Padded, Result, Small, padded, zeroed};

/// Products work on vectors in the tree's order of the unknowns: see [`Self::gather`].
pub(crate) struct Matrix {
    pub precision: Precision,
    pub symmetric: bool,
    pub tree: Tree,
    pub(super) lists: Vec<Interactions>,
    /// The unknown at each position, and the position of each unknown.
    pub(super) order: Vec<usize>,
    pub(super) positions: Vec<usize>,
    /// By cluster; empty unless it is a leaf.
    pub(super) ranges: Vec<Range<usize>>,
    pub(super) leaves: Vec<Leaf>,
    /// The memory of the last product's expansions, for the next one.
    pub(super) spare: Mutex<Option<[Vec<Expansion>; 2]>>,
}

#[derive(Default)]
pub(super) struct Leaf {
    pub moments: Moments,
    /// Empty if the matrix is symmetric.
    pub row_moments: Moments,
    /// One block for each near leaf; in a symmetric matrix, only for those up to itself.
    pub near: Vec<Small>,
}

impl Matrix {
    pub fn size(&self) -> usize {
        self.order.len()
    }

    /// The positions of a leaf's unknowns.
    pub fn range(&self, leaf: usize) -> Range<usize> {
        self.ranges[leaf].clone()
    }

    /// The moments of a leaf's test functions, and of its trial functions.
    pub fn moments(&self, leaf: usize) -> [&Moments; 2] {
        let Leaf { moments, row_moments, .. } = &self.leaves[leaf];
        [if self.symmetric { moments } else { row_moments }, moments]
    }

    pub fn near_leaves(&self, leaf: usize) -> impl Iterator<Item = usize> {
        self.lists[leaf].near.iter().map(|&other| other as usize)
    }

    /// The block between two leaves if they are near, and whether it is stored transposed.
    pub fn near_block(&self, rows: usize, columns: usize) -> Option<(&Small, bool)> {
        let transposed = self.symmetric && columns > rows;
        let (rows, columns) = if transposed { (columns, rows) } else { (rows, columns) };
        let block = &self.leaves[rows].near[self.lists[rows].near.binary_search(&(columns as u32)).ok()?];
        Some((block, transposed))
    }

    /// The leaf of an unknown, and its place in it.
    fn place(&self, unknown: usize) -> (usize, usize) {
        let position = self.positions[unknown];
        let leaf =
            self.tree.leaves[self.tree.leaves.partition_point(|&leaf| self.ranges[leaf].end <= position)];
        (leaf, position - self.ranges[leaf].start)
    }

    /// Adds `entry(i, j)` for each pair of the `unknowns`, which share a panel. It must be symmetric.
    pub fn add_local(&mut self, unknowns: &[usize], entry: impl Fn(usize, usize) -> f64) {
        let known = unknowns.iter().enumerate().filter(|(_, unknown)| **unknown != super::NO_UNKNOWN);
        let places: Vec<_> = known.map(|(index, &unknown)| (index, self.place(unknown))).collect();
        for &(i, (rows, row)) in &places {
            for &(j, (columns, column)) in places.iter().filter(|(_, (columns, _))| *columns <= rows) {
                if let Ok(block) = self.lists[rows].near.binary_search(&(columns as u32)) {
                    self.leaves[rows].near[block].column_mut(column)[row] += entry(i, j);
                }
            }
        }
    }

    /// A vector in the tree's order.
    pub fn gather(&self, job: &Job, by_unknown: &[f64]) -> Result<Vec<f64>> {
        job.vector(self.size(), |position| by_unknown[self.order[position]])
    }

    /// The inverse of [`Self::gather`].
    pub fn scatter(&self, job: &Job, by_position: &[f64]) -> Result<Vec<f64>> {
        job.vector(self.size(), |unknown| by_position[self.positions[unknown]])
    }

    /// A x, indexed by unknown. `entry` gives x, and `finish` may change each entry of the product.
    pub fn multiply(
        &self,
        job: &Job,
        entry: impl Fn(usize) -> f64 + Sync,
        finish: impl Fn(usize, f64) -> f64 + Sync,
    ) -> Result<Vec<f64>> {
        let image = self.apply(job, &job.vector(self.size(), |position| entry(self.order[position]))?)?;
        job.vector(self.size(), |unknown| finish(unknown, image[self.positions[unknown]]))
    }

    /// Hands each task a run of leaves, and their part of a vector in the tree's order.
    pub fn for_leaves<T: Send>(
        &self,
        job: &Job,
        grain: usize,
        mut vector: &mut [T],
        work: impl Fn(usize, &mut [T]) + Sync,
    ) -> Result<()> {
        let tasks = self.tree.leaves.chunks(grain).map(|leaves| {
            let length = leaves.iter().map(|&leaf| self.ranges[leaf].len()).sum();
            (leaves, vector.split_off_mut(..length).unwrap_or_default())
        });
        job.for_each(tasks, |(leaves, mut part)| {
            leaves.iter().for_each(|&leaf| {
                work(leaf, part.split_off_mut(..self.ranges[leaf].len()).unwrap_or_default())
            });
        })
    }

    /// A x, in the tree's order.
    pub fn apply(&self, job: &Job, x: &[f64]) -> Result<Vec<f64>> {
        let mut y = zeroed(x.len())?;
        let mut expansions = match self.spare.try_lock().ok().and_then(|mut spare| spare.take()) {
            Some(spare) => spare,
            None => [zeroed(self.leaves.len())?, zeroed(self.leaves.len())?],
        };
        let ([moments, locals], tree) = (&mut expansions, &self.tree);
        let isa = self.precision.isa;
        upward(job, tree, isa, moments, |leaf, sum, ()| {
            self.leaves.get(leaf + 1).into_iter().for_each(|next| next.moments.prefetch());
            *sum = self.leaves[leaf].moments.combination(isa, &x[self.range(leaf)]);
        })?;
        let far =
            FarField { targets: tree, sources: tree, lists: &self.lists, moments, precision: self.precision };
        far.downward(job, locals)?;
        self.for_leaves(job, 64, &mut y, |leaf, y| {
            // The translations take long enough to hide these loads.
            self.moments(leaf)[0].prefetch();
            self.near_leaves(leaf)
                .filter_map(|other| self.near_block(leaf, other))
                .for_each(|(block, _)| block.prefetch());
            self.moments(leaf)[0].test(isa, &far.local(leaf, locals), y);
            let mut sums: Padded = padded(y);
            for other in self.near_leaves(leaf) {
                match (self.near_block(leaf, other), &x[self.range(other)]) {
                    (Some((block, false)), x) => block.add_times(isa, x, &mut sums),
                    (Some((block, true)), x) => {
                        block.add_transposed_times(isa, &padded(x), sums.as_flattened_mut())
                    }
                    (None, _) => {}
                }
            }
            y.copy_from_slice(&sums.as_flattened()[..y.len()]);
        })?;
        if let Ok(mut spare) = self.spare.try_lock() {
            *spare = Some(expansions);
        }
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
        let indices = if gathered { (0..size).collect() } else { self.order.clone() };
        if !gathered {
            columns.sort_unstable_by_key(|(unknown, _)| self.positions[*unknown]);
        }
        let first_row = |column: usize| if self.symmetric { column } else { 0 };
        job.context.check_memory(2 * size * size_of::<Expansion>(), "writing out the matrix")?;
        let mut expansions: Vec<Vec<Expansion>> = vec![Vec::new(); 2 - usize::from(self.symmetric)];
        for &leaf in &self.tree.leaves {
            let sides = self.moments(leaf).into_iter().zip(&mut expansions);
            sides.for_each(|(moments, out)| moments.expand(self.precision.isa, out));
        }
        self.for_leaves(job, 1, &mut columns, |leaf, columns| {
            let (mut locals, mut buffer, first) = (Vec::new(), Small::default(), first_row(columns[0].0));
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
                        let [tests, trials] = [(other, 0), (leaf, expansions.len() - 1)]
                            .map(|(of, side)| (&expansions[side][self.range(of)], self.tree.disc(of)));
                        coupling(
                            tests,
                            trials,
                            self.precision,
                            &mut locals,
                            (buffer.reset(rows.len(), columns.len()), [0, 0]),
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
}

/// Copies the lower triangle onto the upper.
fn mirror(job: &Job, columns: Vec<(usize, &mut [f64])>) -> Result<()> {
    const STRIP: usize = 32;
    let (mut upper, lower): (Vec<_>, Vec<_>) =
        columns.into_iter().map(|(index, column)| column.split_at_mut(index)).unzip();
    job.for_chunks(&mut upper, STRIP, |first, strip| {
        for top in (0..first + strip.len()).step_by(STRIP) {
            for (column, out) in (first..).zip(strip.iter_mut()) {
                for (row, entry) in (top..top + STRIP).zip(&mut out[top.min(column)..]) {
                    *entry = lower[row][column - row];
                }
            }
        }
    })
}
