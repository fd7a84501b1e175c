//! The far field of a biharmonic kernel: two expansions of the logarithm, as in Goursat's representation.
//!
//! The moments are A, of some charges a, and B, of other charges less dipoles of strength a ȳ. The form between two sets is
//! the logarithm's between A and B′, plus that between B and A′. So a local expansion has the potential L_B of B first, and
//! then L_A. ȳ is measured from a disc's centre, so B gains dipoles of A wherever it moves, and L_B − z̄ L_A′ stays the same.

use std::f64::consts::PI;

use super::expansion::{Expansion, Transfer, add_powers};
use super::multipole::Multipole;
use crate::base::simd::{Block, Isa, LANES, vectorized};
use crate::base::{Aligned, Complex, Small};
use crate::near::SourceRule;
use crate::panel::{Disc, EXPANSION_TERMS, Panel, Precision};

type Full = Expansion;
const HALF: usize = EXPANSION_TERMS / LANES / 2;
const FULL: usize = 2 * HALF;

pub(crate) struct Biharmonic;

impl Biharmonic {
    /// Turns zeros into the moments of each of a rule's functions f. For a column, `strengths` gives the factors of f in the
    /// charges of A and of B.
    pub fn moments(
        isa: Isa,
        (panel, rule): (&Panel, &SourceRule),
        disc: Disc,
        strengths: impl Fn(usize) -> [Complex; 2],
        out: &mut [Block],
    ) {
        let shift = panel.disc.centre - disc.centre;
        let pairs = Full::all_mut(out).as_chunks_mut::<2>().0;
        vectorized!(isa, |lanes| {
            for node in 0..rule.points {
                let xi = (shift + rule.point(node)) / disc.radius;
                for (which, factor) in [Complex::ONE, xi.conj()].into_iter().enumerate() {
                    let live = pairs.iter_mut().enumerate().filter(|own| rule.is_live(own.0));
                    add_powers(
                        lanes,
                        xi,
                        factor,
                        live.map(|(column, pair)| (&mut pair[which], rule.weights(column)[node])),
                    );
                }
            }
            for (column, pair) in pairs.iter_mut().enumerate() {
                if rule.is_live(column) {
                    let [a, b] = strengths(column);
                    let [charges, leaning] = std::mem::replace(pair, [Full::ZERO; 2]);
                    pair[0].add(lanes, a, &charges);
                    pair[1].add(lanes, b, &charges);
                    pair[1].add(lanes, -a, &leaning.dipoles());
                }
            }
        });
    }

    /// L_B and L_A.
    pub fn potentials(local: &[Block]) -> &[Full; 2] {
        &Full::all(local).as_chunks().0[0]
    }
}

/// Moments about one disc, with ȳ measured from another's centre.
#[inline(always)]
fn recentred<const BLOCKS: usize>(
    isa: Isa,
    [a, b]: &[Expansion<BLOCKS>; 2],
    own: Disc,
    other: Disc,
) -> [Expansion<BLOCKS>; 2] {
    let mut pair = [*a, *b];
    vectorized!(isa, |lanes| pair[1].add(
        lanes,
        (other.centre - own.centre).conj() / own.radius,
        &a.dipoles()
    ));
    pair
}

fn merge<const BLOCKS: usize>(isa: Isa, from: (&[Block], Disc), to: (&mut [Block], Disc)) {
    let totals = Expansion::<BLOCKS>::all_mut(to.0).chunks_exact_mut(2);
    for (total, own) in totals.zip(Expansion::all(from.0).as_chunks().0) {
        Expansion::add_moments(isa, (total, to.1), (&recentred(isa, own, from.1, to.1), from.1));
    }
}

/// Adds the local expansion of each set of moments.
fn transfer<const BLOCKS: usize>(precision: Precision, from: (&[Block], Disc), to: (&mut [Block], Disc)) {
    let transfer = Transfer::new(to.1, from.1, precision);
    let locals = Expansion::<BLOCKS>::all_mut(to.0).chunks_exact_mut(2);
    for (local, own) in locals.zip(Expansion::all(from.0).as_chunks().0) {
        let [a, b] = recentred(precision.isa, own, from.1, to.1);
        transfer.add(&[b, a], local);
    }
}

impl Multipole for Biharmonic {
    fn width(&self, tolerance: f64) -> usize {
        // The first term that short expansions lack is 16 times as large as with the logarithm.
        4 * if tolerance >= 3e-5 { HALF } else { FULL }
    }

    fn truncate(&self, full: &[Block], short: &mut [Block]) {
        let kept = short.len() / 4;
        for (short, full) in short.chunks_exact_mut(kept).zip(full.chunks_exact(FULL)) {
            short.copy_from_slice(&full[..kept]);
        }
    }

    fn merge(&self, isa: Isa, width: usize, from: (&[Block], Disc), to: (&mut [Block], Disc)) {
        if width == 4 * HALF { merge::<HALF>(isa, from, to) } else { merge::<FULL>(isa, from, to) }
    }

    fn transfer(&self, precision: Precision, from: (&[Block], Disc), to: (&mut [Block], Disc)) {
        transfer::<FULL>(precision, from, to);
    }

    fn descend(&self, isa: Isa, from: (&[Block], Disc), to: (&mut [Block], Disc)) {
        let [mut b, a] = Self::potentials(from.0).map(|own| own.moved_to(isa, from.1, to.1));
        vectorized!(isa, |lanes| b.add(lanes, from.1.centre - to.1.centre, &a.slope(to.1.radius)));
        Full::all_mut(to.0).copy_from_slice(&[b, a]);
    }

    fn couple(
        &self,
        precision: Precision,
        [tests, trials]: [(&Small, Disc); 2],
        (block, [row, column]): (&mut Small, [usize; 2]),
        scratch: &mut Aligned,
    ) {
        let width = trials.0.height();
        scratch.reset(trials.0.blocks().len());
        let to_locals = if width == 4 * HALF { transfer::<HALF> } else { transfer::<FULL> };
        to_locals(precision, (trials.0.blocks(), trials.1), (scratch, tests.1));
        for (index, local) in scratch.chunks_exact(width.max(1)).enumerate() {
            tests.0.add_transposed_times(precision.isa, local, &mut block.column_mut(column + index)[row..]);
        }
    }

    /// As for the logarithm, but that the term z̄ L_A′ makes the k-th moment of A count about k / 2 times more.
    fn weigh(&self, precision: Precision, disc: Disc, separation: f64, moments: &mut Small) {
        let terms = moments.rows() / 4;
        let mut weights =
            [[((precision.length / disc.radius).ln().max(1.0) / (2.0 * PI)).sqrt(); 2]; EXPANSION_TERMS];
        for (k, both) in weights[..terms].iter_mut().enumerate().skip(1) {
            let plain = 0.6 * separation.powi(-(k as i32)) / (4.0 * PI * k as f64).sqrt();
            *both = [plain * (2 + k) as f64, plain];
        }
        for (index, part) in moments.blocks_mut().as_flattened_mut().chunks_exact_mut(terms).enumerate() {
            part.iter_mut().zip(&weights).for_each(|(moment, both)| *moment *= both[index / 2 % 2]);
        }
    }
}
