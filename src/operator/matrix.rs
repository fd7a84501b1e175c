//! The matrix of a discrete problem: explicit blocks between near leaves, and moments for the rest.

use std::ops::Range;
use std::sync::Mutex;

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};

use super::expansion::{Expansion, as_matrix, as_matrix_mut, coupling};
use super::far::{FarField, upward};
use super::tree::Interactions;
use super::{Precision, Tree};
use crate::base::{Job, Result, zeroed};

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
    pub moments: Vec<Expansion>,
    /// Empty if the matrix is symmetric.
    pub row_moments: Vec<Expansion>,
    /// One block for each near leaf; in a symmetric matrix, only for those up to itself.
    pub near: Vec<Mat<f64>>,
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
    pub fn moments(&self, leaf: usize) -> [&[Expansion]; 2] {
        let Leaf { moments, row_moments, .. } = &self.leaves[leaf];
        [if self.symmetric { moments } else { row_moments }, moments]
    }

    pub fn near_leaves(&self, leaf: usize) -> impl Iterator<Item = usize> {
        self.lists[leaf].near.iter().map(|&other| other as usize)
    }

    /// The block between two leaves, if they are near.
    pub fn near_block(&self, rows: usize, columns: usize) -> Option<MatRef<'_, f64>> {
        let transposed = self.symmetric && columns > rows;
        let (rows, columns) = if transposed { (columns, rows) } else { (rows, columns) };
        let block = &self.leaves[rows].near[self.lists[rows].near.binary_search(&(columns as u32)).ok()?];
        Some(if transposed { block.transpose() } else { block.as_ref() })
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
                    self.leaves[rows].near[block][(row, column)] += entry(i, j);
                }
            }
        }
    }

    /// A vector in the tree's order.
    pub fn gather(&self, by_unknown: &[f64]) -> Vec<f64> {
        self.order.iter().map(|&unknown| by_unknown[unknown]).collect()
    }

    /// The inverse of [`Self::gather`].
    pub fn scatter(&self, by_position: &[f64]) -> Vec<f64> {
        self.positions.iter().map(|&position| by_position[position]).collect()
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

    /// y = A x, in the tree's order.
    pub fn apply(&self, job: &Job, x: &[f64], y: &mut [f64]) -> Result<()> {
        let mut expansions = match self.spare.try_lock().ok().and_then(|mut spare| spare.take()) {
            Some(spare) => spare,
            None => [zeroed(self.leaves.len())?, zeroed(self.leaves.len())?],
        };
        let ([moments, locals], tree) = (&mut expansions, &self.tree);
        let part =
            |leaf: usize| MatRef::from_column_major_slice(&x[self.range(leaf)], self.ranges[leaf].len(), 1);
        upward(job, tree, self.precision.isa, moments, |leaf, sum| {
            let sum = as_matrix_mut(std::slice::from_mut(sum));
            matmul(sum, Accum::Replace, as_matrix(&self.leaves[leaf].moments), part(leaf), 1.0, Par::Seq);
        })?;
        let far =
            FarField { targets: tree, sources: tree, lists: &self.lists, moments, precision: self.precision };
        far.downward(job, locals)?;
        self.for_leaves(job, 64, y, |leaf, y| {
            let mut y = MatMut::from_column_major_slice_mut(y, self.ranges[leaf].len(), 1);
            let (tests, local) = (as_matrix(self.moments(leaf)[0]), [far.local(leaf, locals)]);
            matmul(y.as_mut(), Accum::Replace, tests.transpose(), as_matrix(&local), 1.0, Par::Seq);
            for (other, block) in
                self.near_leaves(leaf).filter_map(|other| Some((other, self.near_block(leaf, other)?)))
            {
                matmul(y.as_mut(), Accum::Add, block, part(other), 1.0, Par::Seq);
            }
        })?;
        if let Ok(mut spare) = self.spare.try_lock() {
            *spare = Some(expansions);
        }
        Ok(())
    }

    /// Writes out the matrix, with `entry(row, column, value)` in place of each value. `columns` are those
    /// of the destination. Both are indexed by unknown, or by position if the matrix is wanted `gathered`.
    pub fn write_dense<'a>(
        &self,
        job: &Job,
        columns: impl Iterator<Item = &'a mut [f64]>,
        gathered: bool,
        entry: impl Fn(usize, usize, f64) -> f64 + Sync,
    ) -> Result<()> {
        let mut columns: Vec<(usize, &mut [f64])> = columns.take(self.size()).enumerate().collect();
        let indices = if gathered { (0..self.size()).collect() } else { self.order.clone() };
        if !gathered {
            columns.sort_unstable_by_key(|(unknown, _)| self.positions[*unknown]);
        }
        self.for_leaves(job, 1, &mut columns, |leaf, columns| {
            let (mut locals, mut buffer) = (Vec::new(), Vec::new());
            for &other in &self.tree.leaves {
                let rows = &indices[self.range(other)];
                let block = self
                    .near_block(other, leaf)
                    .unwrap_or_else(|| self.far_block(other, leaf, &mut locals, &mut buffer));
                for (values, (column, out)) in block.col_iter().zip(columns.iter_mut()) {
                    rows.iter()
                        .zip(values.iter())
                        .for_each(|(&row, &value)| out[row] = entry(row, *column, value));
                }
            }
        })
    }

    /// The block between two leaves that are not near. A symmetric matrix stays so to the last bit.
    fn far_block<'a>(
        &self,
        rows: usize,
        columns: usize,
        locals: &mut Vec<Expansion>,
        buffer: &'a mut Vec<f64>,
    ) -> MatRef<'a, f64> {
        let transposed = self.symmetric && columns > rows;
        let (rows, columns) = if transposed { (columns, rows) } else { (rows, columns) };
        let (tests, trials) = (self.moments(rows)[0], self.moments(columns)[1]);
        buffer.resize(tests.len() * trials.len(), 0.0);
        let block = MatMut::from_column_major_slice_mut(buffer, tests.len(), trials.len());
        coupling(
            (tests, self.tree.disc(rows)),
            (trials, self.tree.disc(columns)),
            self.precision,
            locals,
            block,
        );
        let block = MatRef::from_column_major_slice(buffer, tests.len(), trials.len());
        if transposed { block.transpose() } else { block }
    }
}
