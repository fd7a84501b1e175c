//! How the functions of a leaf act from afar, in one part.

use std::sync::OnceLock;

use crate::base::simd::{Block, Isa, LANES, prefetch, vectorized};
use crate::base::{Complex, Skip, Small};
use crate::far::{Expansion, Multipole, add_powers};
use crate::near::{Functions, Stretch, StretchScratch};
use crate::panel::{Disc, Panels, Targets, rate};
use crate::quadrature::Gauss;

/// The most blocks of points that stand for a leaf. Full accuracy takes three, on a straight stretch.
const MAX_BLOCKS: usize = 3;

pub(super) enum Moments {
    /// A column for each function.
    Columns(Small),
    /// On a stretch, the kernel is interpolated at a few points, so each function acts like charges there. That
    /// takes under half the memory. The points are real and imaginary parts, in radii from the leaf's centre.
    Charges { points: Box<[[Block; 2]]>, charges: Small },
}

impl Default for Moments {
    fn default() -> Self {
        Self::Columns(Small::default())
    }
}

impl Moments {
    /// The charges for `count` functions in a disc, times a `weight`, if they lie on a stretch.
    pub fn charges(
        panels: &Panels,
        (functions, count): (Functions, usize),
        disc: Disc,
        weight: f64,
        scratch: &mut StretchScratch,
    ) -> Option<Self> {
        let stretch = Stretch::new(panels, &[functions])?;
        let precision = panels.precision;
        // Far targets are outside this ellipse about the stretch, with a margin for its curvature.
        let axis = 1.0 / (1.0 / precision.separation() + 2.0 / stretch.reach);
        // Term k of the logarithm has the factor 1 / 2πk, of which four bits are spent here.
        let blocks = (((precision.bits - 4.0) / rate(axis.max(1.01))) as usize + 1).div_ceil(LANES).max(2);
        let interpolation = interpolation(blocks)?;
        let mut moments = Small::zeros(count, LANES * blocks);
        let mut charges = Small::zeros(LANES * blocks, count);
        stretch.moments(functions, axis, &mut moments, scratch);
        charges.add_product::<true>(precision.isa, interpolation, &moments, Skip::Nothing);
        charges.blocks_mut().as_flattened_mut().iter_mut().for_each(|charge| *charge *= weight);
        let points = Gauss::get(LANES * blocks)
            .node_blocks
            .iter()
            .map(|x| stretch.points(x, disc.centre, disc.radius));
        Some(Self::Charges { points: points.collect(), charges })
    }

    pub fn prefetch(&self) {
        match self {
            Self::Columns(columns) => columns.prefetch(),
            Self::Charges { points, charges } => {
                prefetch(points);
                charges.prefetch();
            }
        }
    }

    /// Turns zeros into the moments of the sum of the functions, each times its factor.
    pub fn combine(&self, isa: Isa, factors: &[f64], sum: &mut [Block]) {
        match self {
            Self::Columns(columns) => columns.add_times(isa, factors, sum),
            Self::Charges { points, charges } => {
                let mut totals = [Block::default(); MAX_BLOCKS];
                charges.add_times(isa, factors, &mut totals);
                Expansion::all_mut(sum)[0] = Expansion::of_charges(isa, points, &totals);
            }
        }
    }

    /// Adds the field of a local expansion, tested with each function.
    pub fn add_tested(&self, isa: Isa, local: &[Block], out: &mut [f64]) {
        match self {
            Self::Columns(columns) => columns.add_transposed_times(isa, local, out),
            Self::Charges { points, charges } => {
                let mut targets = [Targets::default(); MAX_BLOCKS];
                targets.iter_mut().zip(points).for_each(|(targets, points)| targets.anchor = *points);
                let unit = Disc { radius: 1.0, ..Disc::default() };
                let mut values = [Block::default(); MAX_BLOCKS];
                <Expansion>::all(local)[0].evaluate(isa, unit, &targets[..points.len()], false, &mut values);
                charges.add_transposed_times(isa, &values, out);
            }
        }
    }

    /// Makes `out` the moments of each function, cut to a `width`.
    pub fn write(
        &self,
        isa: Isa,
        multipole: &dyn Multipole,
        width: usize,
        out: &mut Small,
        scratch: &mut Small,
    ) {
        match self {
            Self::Columns(columns) => {
                let short = out.reset(LANES * width, columns.columns()).blocks_mut().chunks_exact_mut(width);
                for (full, short) in columns.blocks().chunks_exact(columns.height()).zip(short) {
                    multipole.truncate(full, short);
                }
            }
            Self::Charges { points, charges } => {
                let units = scratch.reset(LANES * width, charges.rows()).blocks_mut().chunks_exact_mut(width);
                vectorized!(isa, |lanes| for (index, short) in units.enumerate() {
                    let [re, im] = &points[index / LANES];
                    let point = Complex::new(re[index % LANES], im[index % LANES]);
                    let mut unit = [<Expansion>::ZERO];
                    add_powers(lanes, point, Complex::ONE, unit.iter_mut().zip([1.0]));
                    multipole.truncate(unit[0].0.as_flattened(), short);
                });
                out.set_product(isa, scratch, charges, Skip::Nothing);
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
