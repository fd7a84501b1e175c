//! From parts to their sum: lay out the unknowns, find what is near, and fill in each leaf.

use std::sync::Arc;

use super::blocks::Assembler;
use super::close::ClosePairs;
use super::far_field::FarField;
use super::kept::Kept;
use super::layout::Layout;
use super::moments::Moments;
use super::part::{CollocationPoint, Part};
use super::repeats::Repeats;
use super::rows::AssemblyScratch;
use super::shares::Shares;
use super::sum::Matrix;
use crate::base::simd::{Block, LANES};
use crate::base::{Job, Result, Small};
use crate::far::{ClusterList, Interactions};

/// Where the rows come from.
pub(super) enum Testing<'a> {
    Galerkin,
    Keeping(&'a mut Arc<Kept>),
    Points(&'a [CollocationPoint]),
}

impl Matrix {
    /// The symmetric matrix that is the sum of some parts. Each of the `count` unknowns must occur in one at least.
    pub fn galerkin(job: &Job, count: usize, parts: &[Part]) -> Result<Self> {
        let separation = parts.iter().map(|part| part.panels.precision.separation()).fold(0.0, f64::max);
        Self::assemble_with(job, count, parts, Testing::Galerkin, separation)
    }

    /// The same for one part with one family, whose entries are kept from one mesh to the next.
    pub fn galerkin_keeping(job: &Job, count: usize, part: Part, kept: &mut Arc<Kept>) -> Result<Self> {
        let separation = part.panels.precision.separation();
        Self::assemble_with(job, count, &[part], Testing::Keeping(kept), separation)
    }

    /// The potential of a part's first family, with a row for each of the points. Mass terms are left out.
    pub fn collocation(job: &Job, part: Part, points: &[CollocationPoint]) -> Result<Self> {
        let separation = part.panels.precision.separation();
        Self::assemble_with(job, points.len(), &[part], Testing::Points(points), separation)
    }

    /// Pairs of leaves that are closer than `separation` get explicit blocks.
    pub(super) fn assemble_with(
        job: &Job,
        count: usize,
        parts: &[Part],
        testing: Testing,
        separation: f64,
    ) -> Result<Self> {
        let (mut tree, layout) = Layout::new(job, count, parts)?;
        let supports = layout.supports(job, &tree, parts)?;
        let shares = Shares::new(job, &tree, parts, &supports)?;
        // A cluster is as large as its largest share. That only decides which of a pair is split.
        for share in shares.iter() {
            let disc = &mut tree.clusters[share.cluster].disc;
            *disc = if share.disc.radius > disc.radius { share.disc } else { *disc };
        }
        let Interactions { far, near } =
            Interactions::new(job, &tree, &tree, |a, b| shares.are_far(&tree, [a, b], separation))?;

        let points = if let Testing::Points(points) = testing { Some(points) } else { None };
        let symmetric = points.is_none();
        let precision = parts[0].panels.precision;
        // Collocation points are not compared.
        let accuracy = if symmetric { (-precision.bits - 4.0).exp2() } else { 0.0 };
        let mut repeats = Repeats::new(job, (&tree, &shares), parts, &supports, accuracy)?;
        // For each leaf, the number of its block with each near leaf, and the leaves with which that is a new one.
        let mut numbers = vec![ClusterList::new(); tree.clusters.len()];
        let mut due = vec![ClusterList::new(); tree.clusters.len()];
        let mut block_count = 0;
        for &leaf in &tree.leaves {
            for &other in near[leaf].iter().filter(|&&other| other as usize <= leaf || !symmetric) {
                let number = repeats.block(&supports, [leaf, other as usize], block_count);
                numbers[leaf].push(number as u32);
                if number == block_count {
                    due[leaf].push(other);
                    block_count += 1;
                }
            }
        }
        let due = |leaf: usize| due[leaf].iter().map(|&other| other as usize);

        // A leaf's row of blocks, and its moments twice: for the trial functions, or for the solver.
        let moment_bytes = 2 * parts[0].kernel.multipole().width(0.0) * size_of::<Block>();
        let bytes = |&leaf: &usize| {
            let columns: usize = due(leaf).map(|other| layout.ranges[other].len()).sum();
            layout.ranges[leaf].len().next_multiple_of(LANES)
                * (columns * size_of::<f64>() + shares.of_cluster(leaf).len() * moment_bytes)
        };
        job.context.check_memory(tree.leaves.iter().map(bytes).sum(), "the matrix")?;

        let assembler = Assembler::new(parts, &layout, &supports);
        let pairs = |all: bool| assembler.close_pairs(job, (&tree.leaves, due), all);
        let close = match testing {
            Testing::Galerkin => &ClosePairs::new(job, &assembler.integrands, pairs(false)?, |_| None)?,
            Testing::Keeping(kept) => {
                *kept = kept.renewed(job, &assembler.integrands, pairs(true)?)?.into();
                &kept.pairs
            }
            Testing::Points(_) => &ClosePairs::default(),
        };
        let fill = |leaf: usize, scratch: &mut AssemblyScratch| {
            let own = &shares[shares.of_cluster(leaf)];
            let trials = own.iter().filter(|_| repeats.original(leaf) == leaf);
            let mut moments: Vec<Moments> = trials.map(|share| assembler.moments(share, scratch)).collect();
            let Some(points) = points else {
                return (leaf, moments, assembler.galerkin_blocks(leaf, due(leaf), close, scratch));
            };
            moments.splice(..0, own.iter().map(|share| assembler.point_moments(share, points)));
            (leaf, moments, assembler.collocation_blocks(leaf, due(leaf), points, scratch))
        };
        let mut blocks: Vec<Small> = Vec::with_capacity(block_count);
        let hand = |_| shares.iter().map(|_| Moments::default()).collect();
        let mut moments: Vec<Vec<Moments>> = (0..if symmetric { 1 } else { 2 }).map(hand).collect();
        job.stream(
            tree.leaves.len(),
            (tree.leaves.len() / 64).clamp(1, 64),
            |range| {
                let mut scratch = AssemblyScratch::default();
                Vec::from_iter(tree.leaves[range].iter().map(|&leaf| fill(leaf, &mut scratch)))
            },
            |filled| {
                for (leaf, own_moments, own_blocks) in filled {
                    let slots = moments.iter_mut().flat_map(|hand| &mut hand[shares.of_cluster(leaf)]);
                    slots.zip(own_moments).for_each(|(slot, own)| *slot = own);
                    blocks.extend(own_blocks);
                }
                Ok(())
            },
        )?;

        let mut originals = Vec::from_iter(0..shares.len());
        for &leaf in &tree.leaves {
            let pairs = shares.of_cluster(leaf).zip(shares.of_cluster(repeats.original(leaf)));
            pairs.for_each(|(share, original)| originals[share] = original);
        }
        let kernels = parts.iter().map(|part| (part.kernel.clone(), part.panels.precision)).collect();
        let far_field = FarField::new(shares, kernels, &far, (moments, originals));
        Ok(Self {
            isa: precision.isa,
            symmetric,
            groups: Vec::new(),
            tree,
            far_field,
            layout,
            near,
            numbers,
            blocks,
        })
    }
}
