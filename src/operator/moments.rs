//! How the functions of a leaf act from afar.

use std::sync::OnceLock;

use super::expansion::{Expansion, add_powers};
use super::panels::{Targets, rate};
use super::stretch::{Functions, Stretch, StretchScratch};
use super::{Disc, Panels};
use crate::base::simd::{Block, Isa, LANES, prefetch, vectorized};
use crate::base::{Complex, Skip, Small};
use crate::quadrature::Gauss;

/// The most blocks of points that stand for a leaf.
const MAX_BLOCKS: usize = 3;

pub(crate) enum Moments {
    /// The expansion of each function.
    Expansions(Vec<Expansion>),
    /// On a stretch, the kernel is interpolated at a few points, so each function acts like charges there. That
    /// takes under half the memory. The points are real and imaginary parts, in radii from the leaf's centre.
    Charges { points: Box<[[Block; 2]]>, charges: Small },
}

impl Default for Moments {
    fn default() -> Self {
        Self::Expansions(Vec::new())
    }
}

impl Moments {
    /// The charges for `count` single layers in a disc, if they lie on a stretch.
    pub(super) fn charges(
        panels: &Panels,
        (functions, count): (Functions, usize),
        disc: Disc,
        scratch: &mut StretchScratch,
    ) -> Option<Self> {
        let (stretch, precision) = (Stretch::new(panels, &[functions])?, panels.precision);
        let axis = 1.0 / (1.0 / precision.separation() + 2.0 / stretch.reach);
        // Term k of the logarithm has the factor 1 / 2πk, of which four bits are spent here.
        let blocks = (((precision.bits - 4.0) / rate(axis.max(1.01))) as usize + 1).div_ceil(LANES).max(2);
        let interpolation = interpolation(blocks)?;
        let (mut moments, mut charges) =
            (Small::zeros(count, LANES * blocks), Small::zeros(LANES * blocks, count));
        stretch.moments(functions, axis, &mut moments, scratch);
        charges.add_product::<true>(precision.isa, interpolation, &moments, Skip::Nothing);
        let points = Gauss::get(LANES * blocks)
            .node_blocks
            .iter()
            .map(|x| stretch.points(x, disc.centre, disc.radius));
        Some(Self::Charges { points: points.collect(), charges })
    }

    pub fn prefetch(&self) {
        match self {
            Self::Expansions(expansions) => prefetch(expansions),
            Self::Charges { points, charges } => {
                prefetch(points);
                charges.prefetch();
            }
        }
    }

    /// The expansion of the sum of the functions, each times its factor.
    pub fn combination(&self, isa: Isa, factors: &[f64]) -> Expansion {
        match self {
            Self::Expansions(expansions) => Expansion::combination(isa, expansions, factors),
            Self::Charges { points, charges } => {
                let mut totals = [Block::default(); MAX_BLOCKS];
                charges.add_times(isa, factors, &mut totals);
                Expansion::of_charges(isa, points, &totals)
            }
        }
    }

    /// The potential of a local expansion, tested with each function.
    pub fn test(&self, isa: Isa, local: &Expansion, out: &mut [f64]) {
        match self {
            Self::Expansions(expansions) => local.test(isa, expansions, out),
            Self::Charges { points, charges } => {
                let (mut targets, mut values) =
                    ([Targets::default(); MAX_BLOCKS], [Block::default(); MAX_BLOCKS]);
                targets.iter_mut().zip(points).for_each(|(targets, points)| targets.anchor = *points);
                local.evaluate(
                    isa,
                    Disc { radius: 1.0, ..Disc::default() },
                    &targets[..points.len()],
                    false,
                    &mut values,
                );
                out.fill(0.0);
                charges.add_transposed_times(isa, &values, out);
            }
        }
    }

    /// Appends the first terms of each function's expansion.
    pub fn expand<const BLOCKS: usize>(&self, isa: Isa, out: &mut Vec<Expansion<BLOCKS>>) {
        match self {
            Self::Expansions(expansions) => out.extend(expansions.iter().map(Expansion::truncated)),
            Self::Charges { points, charges } => {
                let mut units = [Expansion::<BLOCKS>::ZERO; MAX_BLOCKS * LANES];
                vectorized!(
                    isa,
                    |lanes| for (index, unit) in units[..charges.rows()].iter_mut().enumerate() {
                        let [re, im] = &points[index / LANES];
                        let point = Complex::new(re[index % LANES], im[index % LANES]);
                        add_powers(lanes, point, Complex::ONE, [1.0].into_iter(), std::slice::from_mut(unit));
                    }
                );
                out.extend(
                    (0..charges.columns())
                        .map(|function| Expansion::combination(isa, &units, charges.column(function))),
                );
            }
        }
    }
}

/// Takes a function's integrals against the Legendre polynomials to those against Lagrange's, for the Gauss rule
/// with so many blocks of nodes.
fn interpolation(blocks: usize) -> Option<&'static Small> {
    static MATRICES: [OnceLock<Small>; MAX_BLOCKS + 1] = [const { OnceLock::new() }; MAX_BLOCKS + 1];
    Some(MATRICES.get(blocks)?.get_or_init(|| {
        let rule = Gauss::get(LANES * blocks);
        let mut matrix = Small::zeros(rule.len(), rule.len());
        for (n, (node, (_, weight))) in
            (0..rule.len()).flat_map(|n| rule.points().enumerate().map(move |at| (n, at)))
        {
            matrix.column_mut(n)[node] = (n as f64 + 0.5) * weight * rule.legendre_at(node)[n];
        }
        matrix
    }))
}
