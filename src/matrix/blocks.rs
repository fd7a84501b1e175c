//! What one leaf contributes to the matrix: its moments, and its blocks with the near leaves.

use std::ops::Range;

use super::close::{ClosePairs, Integrand, PanelPair};
use super::layout::{Layout, Support, Supports};
use super::moments::Moments;
use super::part::{CollocationPoint, Part};
use super::rows::{AssemblyScratch, Portion, Rows, on_stretch, owned, source};
use super::shares::Share;
use crate::base::simd::{LANES, add_scaled};
use crate::base::{Job, Result, Small};
use crate::kernel::{Operand, Term};
use crate::near::{Batch, Functions, Sink, SourceRule};

/// The parts, and where their unknowns are.
pub(super) struct Assembler<'a> {
    parts: &'a [Part<'a>],
    /// By part.
    terms: Vec<Vec<Term<'a>>>,
    /// Those of all terms in a row, unless a part lacks their functions.
    pub integrands: Vec<Option<Integrand<'a>>>,
    layout: &'a Layout,
    /// By cluster.
    supports: &'a [Supports],
}

impl<'a> Assembler<'a> {
    pub fn new(parts: &'a [Part<'a>], layout: &'a Layout, supports: &'a [Supports]) -> Self {
        let terms = Vec::from_iter(parts.iter().map(|part| part.kernel.terms()));
        let integrand = |part: &'a Part, term: &Term<'a>| {
            let shapes = [part.shapes(term.test)?, part.shapes(term.trial)?];
            Some(Integrand { panels: part.panels, action: term.action, shapes })
        };
        let integrands = parts
            .iter()
            .zip(&terms)
            .flat_map(|(part, own)| own.iter().map(move |term| integrand(part, term)));
        Self { parts, integrands: integrands.collect(), terms, layout, supports }
    }

    /// The close pairs of panels in the blocks of some leaves, rising: `all`, or those that are in several blocks. `due` gives
    /// the leaves with which a leaf has a block.
    pub fn close_pairs<I: Iterator<Item = usize>>(
        &self,
        job: &Job,
        (leaves, due): (&[usize], impl Fn(usize) -> I + Sync),
        all: bool,
    ) -> Result<Vec<PanelPair>> {
        let list = |range: Range<usize>| {
            let mut pairs = Vec::new();
            for &leaf in &leaves[range] {
                let blocks =
                    due(leaf).flat_map(|other| self.parts_of(leaf).map(move |part| (part, [leaf, other])));
                for (number, term, both, portion) in
                    blocks.flat_map(|(part, leaves)| self.portions(part, leaves))
                {
                    let integrand = self.integrands[number]
                        .filter(|integrand| on_stretch(integrand.panels, term, both, portion).is_none());
                    integrand.into_iter().for_each(|integrand| integrand.list(number, both, all, &mut pairs));
                }
            }
            pairs
        };
        let mut pairs = job.flat_map(leaves.len(), 16, list)?;
        pairs.sort_unstable();
        Ok(pairs.chunk_by(PanelPair::eq).filter(|run| all || run.len() > 1).map(|run| run[0]).collect())
    }

    fn size(&self, leaf: usize) -> usize {
        self.layout.ranges[leaf].len()
    }

    /// A leaf's functions in a part, if it has any of this operand.
    fn functions(&self, leaf: usize, part: usize, operand: Operand) -> Option<Functions<'a>> {
        let is_it = |own: &Support| (own.part, own.family) == (part, operand.family);
        let index = self.supports[leaf].iter().position(is_it)?;
        let shapes =
            self.parts[part].shapes(operand).expect("a family has the slopes that its kernel's terms need");
        let name = (2 * index + usize::from(operand.is_slope)) * self.supports.len() + leaf;
        Some(Functions { support: &self.supports[leaf][index].panels, shapes, name })
    }

    fn rows(&self, part: usize, functions: Functions<'a>) -> Rows<'a> {
        Rows::new(self.parts[part].panels, functions)
    }

    /// The moments of a leaf's functions, in one of its shares.
    pub fn moments(&self, share: &Share, scratch: &mut AssemblyScratch) -> Moments {
        let Share { cluster: leaf, part, disc, .. } = *share;
        let Part { kernel, panels, families, .. } = &self.parts[part];
        let present = (0..families.len().min(kernel.families())).filter_map(|family| {
            let operand = Operand { family, is_slope: kernel.acts_by_slope(family) };
            Some((kernel.potential(family), self.functions(leaf, part, operand)?))
        });
        let mut first_two = present.clone();
        if let (Some(((potential, weight), functions)), None) = (first_two.next(), first_two.next())
            && potential.is_charge()
            && let Some(charges) =
                Moments::charges(panels, (functions, self.size(leaf)), disc, weight, &mut scratch.stretch)
        {
            return charges;
        }
        let isa = panels.precision.isa;
        let width = kernel.multipole().width(0.0);
        let mut moments = Small::zeros(LANES * width, self.size(leaf));
        for ((potential, weight), functions) in present {
            for (panel, places) in functions.support {
                let mut source = source(panels, functions, *panel, potential, &mut scratch.source);
                scratch.moments.reset(width * source.columns.count);
                potential.moments(isa, source.panel, source.far_rule(disc), disc, &mut scratch.moments);
                for (own, place) in owned(scratch.moments.chunks_exact(width), places) {
                    add_scaled(isa, &mut moments.blocks_mut()[place * width..], weight, own);
                }
            }
        }
        Moments::Columns(moments)
    }

    /// The blocks of a leaf with some others.
    pub fn galerkin_blocks(
        &self,
        leaf: usize,
        others: impl Iterator<Item = usize> + Clone,
        close: &ClosePairs,
        scratch: &mut AssemblyScratch,
    ) -> Vec<Small> {
        let mut blocks: Vec<Small> =
            others.clone().map(|other| Small::zeros(self.size(leaf), self.size(other))).collect();
        for part in self.parts_of(leaf) {
            let mut rows = Vec::new();
            for (other, block) in others.clone().zip(&mut blocks) {
                self.add_terms(part, [leaf, other], (&mut rows, close), block, scratch);
                self.add_masses(part, [leaf, other], block);
            }
        }
        // A block on the diagonal has got half of each symmetric term, and the others without their transposes.
        others.zip(&mut blocks).filter(|(other, _)| *other == leaf).for_each(|(_, block)| block.symmetrise());
        blocks
    }

    /// Adds a part's terms to the block between two leaves. `known` keeps the first leaf's rows for its next block.
    fn add_terms(
        &self,
        part: usize,
        [leaf, other]: [usize; 2],
        (known, close): (&mut Vec<Rows<'a>>, &ClosePairs),
        block: &mut Small,
        scratch: &mut AssemblyScratch,
    ) {
        for (number, term, [rows, columns], portion) in self.portions(part, [leaf, other]) {
            let integrand = self.integrands[number].expect("a term with functions has an integrand");
            let term = (term, move |pair| close.get((number, &integrand), pair));
            if portion == Portion::Transposed {
                self.rows(part, rows).add_term(term, columns, (block, portion), scratch);
                continue;
            }
            let index = known.iter().position(|own| own.functions.name == rows.name).unwrap_or_else(|| {
                known.push(self.rows(part, rows));
                known.len() - 1
            });
            known[index].add_term(term, columns, (block, portion), scratch);
        }
    }

    /// What a part's terms give to the block between two leaves: each with the number of its integrand, its rows and its columns.
    fn portions(
        &self,
        part: usize,
        [leaf, other]: [usize; 2],
    ) -> impl Iterator<Item = (usize, &Term<'a>, [Functions<'a>; 2], Portion)> {
        let terms = &self.terms[part];
        (part * terms.len()..).zip(terms).flat_map(move |(number, term)| {
            let portion = move |[rows, columns]: [usize; 2], portion: Portion| {
                let functions =
                    [self.functions(rows, part, term.test)?, self.functions(columns, part, term.trial)?];
                Some((number, term, functions, portion))
            };
            let is_symmetric = term.test == term.trial;
            let own = portion(
                [leaf, other],
                if is_symmetric && leaf == other { Portion::Half } else { Portion::Whole },
            );
            let turned =
                (!is_symmetric && leaf != other).then(|| portion([other, leaf], Portion::Transposed));
            own.into_iter().chain(turned.flatten())
        })
    }

    /// The parts that a leaf has functions of.
    fn parts_of(&self, leaf: usize) -> impl Iterator<Item = usize> {
        self.supports[leaf].chunk_by(|a, b| a.part == b.part).map(|own| own[0].part)
    }

    /// Adds a part's mass terms to the block between two leaves.
    fn add_masses(&self, part: usize, [leaf, other]: [usize; 2], block: &mut Small) {
        let functions = |leaf, family| self.functions(leaf, part, Operand { family, is_slope: false });
        for mass in &self.parts[part].masses {
            let [a, b] = mass.families;
            let factor = if a == b && leaf == other { 0.5 } else { 1.0 };
            for [a, b] in [[a, b], [b, a]].into_iter().take(if a == b || leaf == other { 1 } else { 2 }) {
                if let Some((rows, columns)) = functions(leaf, a).zip(functions(other, b)) {
                    self.rows(part, rows).add_mass(mass, columns, factor, block);
                }
            }
        }
    }

    /// The collocation points of a leaf's equations.
    fn points_of(&self, leaf: usize, points: &[CollocationPoint]) -> Vec<CollocationPoint> {
        self.layout.order[self.layout.ranges[leaf].clone()].iter().map(|&unknown| points[unknown]).collect()
    }

    /// The moments that take a local expansion to its values at a leaf's points. By reciprocity they are those of a
    /// point source there.
    pub fn point_moments(&self, share: &Share, points: &[CollocationPoint]) -> Moments {
        let Part { kernel, panels, .. } = &self.parts[share.part];
        let (potential, _) = kernel.potential(0);
        let width = kernel.multipole().width(0.0);
        let mut moments = Small::zeros(LANES * width, self.size(share.cluster));
        for (point, out) in
            self.points_of(share.cluster, points).iter().zip(moments.blocks_mut().chunks_exact_mut(width))
        {
            let (panel, end, distance) = point.foot;
            let panel = &panels[panel];
            let rule = SourceRule::at_point(panel.point(end, distance) - panel.disc.centre, point.weight);
            potential.moments(panels.precision.isa, panel, &rule, share.disc, out);
        }
        Moments::Columns(moments)
    }

    /// The blocks of a leaf with some others, for the potential of the first family of the only part.
    pub fn collocation_blocks(
        &self,
        leaf: usize,
        others: impl Iterator<Item = usize>,
        points: &[CollocationPoint],
        scratch: &mut AssemblyScratch,
    ) -> Vec<Small> {
        let Part { kernel, panels, .. } = &self.parts[0];
        let (potential, factor) = kernel.potential(0);
        let own = self.points_of(leaf, points);
        let groups: Vec<&[CollocationPoint]> = own.chunk_by(|a, b| a.foot.0 == b.foot.0).collect();
        let mut batch = Batch::default();
        // The lane of each row among the batch's targets.
        let mut slots = Vec::with_capacity(own.len());
        for group in &groups {
            let panel = &panels[group[0].foot.0];
            let sites: Vec<(f64, f64)> = group.iter().map(|point| (point.foot.1, point.foot.2)).collect();
            slots.extend((LANES * batch.targets.len()..).take(group.len()));
            batch.push(panel.disc, 0.0, panel.site_targets(panels.precision.isa, &sites));
        }
        let block = |other: usize| {
            let width = self.size(other);
            let sums = &mut scratch.potentials;
            sums.reset(batch.targets.len() * width);
            if let Some(columns) = self.functions(other, 0, Operand { family: 0, is_slope: false }) {
                for (panel, places) in columns.support {
                    let mut source = source(panels, columns, *panel, potential, &mut scratch.source);
                    source.add_to_points(
                        &batch,
                        0..batch.groups.len(),
                        &mut Sink { sums, width, places, factor },
                        |group| groups[group][0].foot.0 == *panel,
                    );
                }
            }
            let mut block = Small::zeros(own.len(), width);
            for column in 0..width {
                for ((entry, point), slot) in block.column_mut(column).iter_mut().zip(&own).zip(&slots) {
                    *entry = point.weight * sums[slot / LANES * width + column][slot % LANES];
                }
            }
            block
        };
        others.map(block).collect()
    }
}
