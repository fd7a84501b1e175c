//! Functions on a row of equal cells, laid out with a cell in each lane.
//!
//! Between two such rows, ∫∫ P_j(s) P_k(t) log|s − t| depends only on how many cells lie between s and t. So eight
//! neighbouring cells read eight neighbouring entries of a table.

use pulp::Simd;

use super::sink::NOWHERE;
use crate::base::simd::{Block, INDICES, Isa, LANES, Lanes, Pack, vectorized};
use crate::base::{Aligned, Small};
use crate::quadrature::{Gauss, GridMoments, legendre};

/// Ends a list of restrictions.
const NO_RESTRICTION: u16 = u16::MAX;

/// Some of a leaf's functions, cell by cell.
#[derive(Default)]
pub(super) struct CellRow {
    /// What is laid out: the name of the functions, and the level of the cells.
    pub content: Option<(usize, u16)>,
    /// Counted along the stretch.
    pub first_cell: usize,
    /// The functions on each cell, and the terms of each.
    pub functions: usize,
    pub terms: usize,
    /// For each block of cells and each function: its places in the leaf, and its series.
    places: Vec<LanePlaces>,
    series: Aligned,
    /// For each place in the leaf, its latest restriction.
    latest: Vec<u16>,
    restrictions: Vec<Restriction>,
}

/// The places of one function from each of eight cells.
#[derive(Clone, Copy)]
struct LanePlaces {
    each: [u16; LANES],
    /// Each place less its lane, if that is the same for all, as it is between simple knots.
    shift: Option<isize>,
}

/// A function of the leaf on one cell.
#[derive(Clone, Copy)]
struct Restriction {
    /// Counted from the row's first.
    cell: u16,
    /// Its index among the row's [`LanePlaces`].
    index: u16,
    /// The same function's restriction to the cell before.
    earlier: u16,
}

impl CellRow {
    /// Becomes zero on so many cells, for a leaf with so many unknowns.
    pub fn reset(&mut self, cells: usize, [functions, terms, unknowns]: [usize; 3]) {
        let count = cells.div_ceil(LANES) * functions;
        (self.functions, self.terms) = (functions, terms);
        self.places.clear();
        self.places.resize(count, LanePlaces { each: [NOWHERE; LANES], shift: None });
        self.series.reset(count * terms);
        self.latest.clear();
        self.latest.resize(unknowns, NO_RESTRICTION);
        self.restrictions.clear();
    }

    /// Sets one of a cell's functions.
    #[inline(always)]
    pub fn set(&mut self, cell: usize, function: usize, place: u16, series: &[f64]) {
        let cell = cell - self.first_cell;
        let index = cell / LANES * self.functions + function;
        let lane = cell % LANES;
        let places = &mut self.places[index];
        let shift = Some(place as isize - lane as isize);
        places.shift = shift.filter(|_| places.shift == shift || places.each == [NOWHERE; LANES]);
        places.each[lane] = place;
        self.series[index * self.terms..]
            .iter_mut()
            .zip(series)
            .for_each(|(block, &term)| block[lane] = term);
        let earlier = std::mem::replace(&mut self.latest[usize::from(place)], self.restrictions.len() as u16);
        self.restrictions.push(Restriction { cell: cell as u16, index: index as u16, earlier });
    }

    /// Adds to column n the integral of each function against P_n(x), by a rule on each cell. x runs from −1 at
    /// the start of cell 0 to 1 after so many `cells`.
    pub fn add_moments(
        &self,
        isa: Isa,
        (rule, cells): (&Gauss, usize),
        moments: &mut Small,
        scratch: &mut Aligned,
    ) {
        let count = moments.columns();
        let nodes = rule.len();
        let stride = LANES * moments.height();
        let series = &*self.series;
        scratch.reshape(nodes * (count + 1));
        let (values, polynomials) = scratch.split_at_mut(nodes);
        let entries = moments.blocks_mut().as_flattened_mut();
        vectorized!(
            isa,
            |lanes| for (block, places) in self.places.chunks_exact(self.functions).enumerate() {
                let centres = lanes.load(&INDICES) * 2.0 + (2 * (self.first_cell + LANES * block) + 1) as f64;
                for (node, (t, weight)) in rule.points().enumerate() {
                    let x = (centres + t) * (1.0 / cells as f64) - 1.0;
                    let mut below = lanes.splat(0.0);
                    let mut value = lanes.splat(weight);
                    for (n, &(a, b)) in legendre::RECURRENCE[..count].iter().enumerate() {
                        polynomials[n * nodes + node] = value.block();
                        (below, value) = (value, value.mul_add(x * a, below * -b));
                    }
                }
                for (index, places) in (block * self.functions..).zip(places) {
                    for (node, value) in values.iter_mut().enumerate() {
                        let mut sum = lanes.splat(0.0);
                        for (term, &at_node) in
                            series[index * self.terms..][..self.terms].iter().zip(rule.legendre_at(node))
                        {
                            sum = lanes.load(term).mul_add(lanes.splat(at_node), sum);
                        }
                        *value = sum.block();
                    }
                    for (n, polynomial) in polynomials.chunks_exact(nodes).enumerate() {
                        places.add(lanes, lanes.dot(values, polynomial), entries, n * stride);
                    }
                }
            }
        );
    }

    /// Adds ∫∫ f(s) g(t) log|s − t| for each of its functions f and each source g, with distances in half-widths of
    /// a cell. If it is `lower`, the entries above the diagonal may be left anything.
    pub fn add_logarithms(&self, isa: Isa, sources: &Self, lower: bool, matrix: &mut Small) {
        let stride = LANES * matrix.height();
        let series = &*self.series;
        let table = GridMoments::get();
        let entries = matrix.blocks_mut().as_flattened_mut();
        let mut potentials = [Block::default(); GridMoments::TERMS];
        vectorized!(
            isa,
            |lanes| for (block, places) in self.places.chunks_exact(self.functions).enumerate() {
                let rows = places.iter().flat_map(|places| places.each).filter(|&place| place != NOWHERE);
                let columns = if lower {
                    rows.max().map_or(0, |row| usize::from(row) + 1)
                } else {
                    sources.latest.len()
                };
                let shift = (self.first_cell + LANES * block) as isize - sources.first_cell as isize;
                for (column, &latest) in sources.latest[..columns]
                    .iter()
                    .enumerate()
                    .filter(|(_, latest)| **latest != NO_RESTRICTION)
                {
                    let source = (table, latest, shift);
                    let mut first = 0;
                    while first < self.terms {
                        first += match self.terms - first {
                            1 => sources.potentials::<_, _, 1>(lanes, source, first, &mut potentials),
                            2 => sources.potentials::<_, _, 2>(lanes, source, first, &mut potentials),
                            3 | 6 => sources.potentials::<_, _, 3>(lanes, source, first, &mut potentials),
                            5 => sources.potentials::<_, _, 5>(lanes, source, first, &mut potentials),
                            _ => sources.potentials::<_, _, 4>(lanes, source, first, &mut potentials),
                        };
                    }
                    for (index, places) in (block * self.functions..).zip(places) {
                        places.add(
                            lanes,
                            lanes.dot(&series[index * self.terms..][..self.terms], &potentials),
                            entries,
                            column * stride,
                        );
                    }
                }
            }
        );
    }

    /// The moments of a function's potential on the eight cells from `shift` on, against `COUNT` Legendre
    /// polynomials from the `first` on. The function is given by its latest restriction. Returns that count.
    #[inline(always)]
    fn potentials<S: Simd, const N: usize, const COUNT: usize>(
        &self,
        lanes: Lanes<S, N>,
        (table, mut next, shift): (&GridMoments, u16, isize),
        first: usize,
        out: &mut [Block; GridMoments::TERMS],
    ) -> usize {
        let mut sums = [lanes.splat(0.0); COUNT];
        let series = &*self.series;
        let out = &mut out[first..first + COUNT];
        while let Some(&Restriction { cell, index, earlier }) = self.restrictions.get(usize::from(next)) {
            let series = &series[usize::from(index) * self.terms..][..self.terms];
            let place = GridMoments::place(shift - cell as isize);
            for (term, rows) in series.iter().zip(table.rows()) {
                let term = lanes.splat(term[usize::from(cell) % LANES]);
                for (sum, row) in sums.iter_mut().zip(&rows[first..first + COUNT]) {
                    *sum = lanes.load_at(row, place).mul_add(term, *sum);
                }
            }
            next = earlier;
        }
        for (out, sum) in out.iter_mut().zip(sums) {
            *out = sum.block();
        }
        COUNT
    }
}

impl LanePlaces {
    /// Adds each lane to its entry in the column that begins at `start`. Lanes without a place must be zero.
    #[inline(always)]
    fn add<S: Simd, const N: usize>(
        &self,
        lanes: Lanes<S, N>,
        values: Pack<S, N>,
        entries: &mut [f64],
        start: usize,
    ) {
        let run = self
            .shift
            .and_then(|shift| entries.get_mut(start.wrapping_add_signed(shift)..)?.first_chunk_mut());
        if let Some(run) = run {
            *run = (lanes.load(run) + values).block();
            return;
        }
        for (&place, value) in self.each.iter().zip(values.block()).filter(|(place, _)| **place != NOWHERE) {
            entries[start + usize::from(place)] += value;
        }
    }
}
