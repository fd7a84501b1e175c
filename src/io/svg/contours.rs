//! The level sets of a function that is linear on each triangle.
//!
//! Where a triangle has corners on both sides of the level, the level line enters by one edge and leaves by another.
//! Crossings are named by their edges and not by their coordinates, so these sides chain exactly.

use std::collections::{BTreeMap, HashSet};

use crate::base::Complex;
use crate::io::survey::Survey;

/// The place on an edge where the function has the level, by the edge's two samples; or one sample twice.
type Crossing = [usize; 2];

pub(super) struct Contours<'a> {
    survey: &'a Survey,
    /// The edges that have a triangle only on their left.
    border: Vec<[usize; 2]>,
}

/// The part of the domain where the function is at least some level.
pub(super) struct Region {
    /// The closed loops around it.
    pub loops: Vec<Vec<Complex>>,
    /// Those parts of them on which the function has the level.
    pub isolines: Vec<Vec<Complex>>,
}

fn edges([a, b, c]: [usize; 3]) -> [[usize; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

fn crossing([a, b]: [usize; 2]) -> Crossing {
    [a.min(b), a.max(b)]
}

impl<'a> Contours<'a> {
    pub fn new(survey: &'a Survey) -> Self {
        let all = || survey.triangles.iter().copied().flat_map(edges);
        let present: HashSet<[usize; 2]> = all().collect();
        Self { survey, border: all().filter(|&[a, b]| !present.contains(&[b, a])).collect() }
    }

    /// The region where the function is at least `level`.
    pub fn above(&self, level: f64) -> Region {
        let is_above = |sample: usize| self.survey.samples[sample].u >= level;
        // Each side has the region on its left.
        let mut sides: Vec<[Crossing; 2]> = Vec::new();
        for &triangle in &self.survey.triangles {
            let going = |up: bool| {
                edges(triangle)
                    .into_iter()
                    .find(|&[a, b]| is_above(a) != up && is_above(b) == up)
                    .map(crossing)
            };
            sides.extend(going(false).zip(going(true)).map(<[Crossing; 2]>::from));
        }
        let isolines = self.chain(&sides, level);
        for &edge in self.border.iter().filter(|edge| edge.iter().any(|&sample| is_above(sample))) {
            sides.push(edge.map(|sample| if is_above(sample) { [sample; 2] } else { crossing(edge) }));
        }
        Region { loops: self.chain(&sides, level), isolines }
    }

    /// Joins sides head to tail.
    fn chain(&self, sides: &[[Crossing; 2]], level: f64) -> Vec<Vec<Complex>> {
        let point = |ends: Crossing| {
            let [a, b] = ends.map(|sample| self.survey.samples[sample]);
            if ends[0] == ends[1] {
                a.point
            } else {
                a.point + (b.point - a.point) * ((level - a.u) / (b.u - a.u))
            }
        };
        let mut onward: BTreeMap<Crossing, Vec<Crossing>> = BTreeMap::new();
        sides.iter().for_each(|&[from, to]| onward.entry(from).or_default().push(to));
        let heads: HashSet<Crossing> = sides.iter().map(|side| side[1]).collect();
        let tails = || sides.iter().map(|side| side[0]);
        // Open runs first, each from its start.
        let runs = tails().filter(|tail| !heads.contains(tail)).chain(tails()).map(|first| {
            std::iter::successors(Some(first), |last| onward.get_mut(last)?.pop())
                .map(point)
                .collect::<Vec<_>>()
        });
        runs.filter(|run| run.len() > 1).collect()
    }
}
