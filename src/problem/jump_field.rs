//! Harmonic functions that jump at a vertex, and fast sums of many.
//!
//! Each is Im G, for a function G of q = (z − z′) / (x − z) that is analytic off a cut from the vertex z to a point z′.
//! The cut lies outside the domain. At a corner G = −a log(1 + q), whose imaginary part is a times the angle under which
//! the cut is seen. In a cusp whose width goes like r^(1 + β), G = a (1 + q)^β.
//!
//! From afar, a cluster of corners about a centre c is Σ m_k (x − c)^(−k). So a value costs the logarithm of their number.

use std::ops::Range;

use crate::base::{Anchored, Bounds, Complex};

/// A cluster is expanded this many radii from its centre, where [`TERMS`] reach 2^-53.
const SEPARATION: f64 = 2.5;
const TERMS: usize = 40;

/// So many logarithms cost about as much as a level of the tree.
const LEAF: usize = 4;

/// The kinds of G.
#[derive(Clone, Copy)]
pub(super) enum Profile {
    /// The cut is a circular arc, along which 1 + q times this unit number is negative. It is straight for 1.
    Corner {
        turn: Complex,
    },
    Cusp {
        power: f64,
    },
}

#[derive(Clone, Copy)]
pub(super) struct JumpFunction {
    pub vertex: Complex,
    /// z − z′. It may be far below the rounding of z.
    pub cut: Complex,
    pub strength: f64,
    pub profile: Profile,
}

impl JumpFunction {
    /// G, or its derivative. The imaginary part keeps its digits where q is small.
    fn at(&self, x: Anchored, derivative: bool) -> Complex {
        let inverse = (x - Anchored::at(self.vertex)).inv();
        let q = self.cut * inverse;
        let base = 1.0 + q;
        self.strength
            * match self.profile {
                Profile::Corner { .. } if derivative => q * inverse / base,
                Profile::Corner { turn } => {
                    let square = q.re * (2.0 + q.re) + q.im * q.im;
                    let log = if square > -0.5 { square.ln_1p() } else { base.norm_sqr().ln() };
                    -Complex::new(0.5 * log, (base * turn).arg() - turn.arg())
                }
                Profile::Cusp { power } if derivative => -power * base.powf(power - 1.0) * q * inverse,
                Profile::Cusp { power } => base.powf(power),
            }
    }
}

/// Some consecutive functions, and their expansion in powers of radius / (x − centre).
struct JumpCluster {
    functions: Range<usize>,
    centre: Complex,
    radius: f64,
    moments: [Complex; TERMS],
    /// The next cluster that is not within it. Its children come right after it.
    next: usize,
}

/// A sum of such functions.
#[derive(Default)]
pub(super) struct JumpField {
    corners: Vec<JumpFunction>,
    clusters: Vec<JumpCluster>,
    cusps: Vec<JumpFunction>,
}

impl JumpField {
    pub fn new(functions: Vec<JumpFunction>) -> Self {
        let (corners, cusps) =
            functions.into_iter().partition(|own| matches!(own.profile, Profile::Corner { .. }));
        let mut field = Self { corners, clusters: Vec::new(), cusps };
        field.cluster(0..field.corners.len());
        field
    }

    pub fn is_empty(&self) -> bool {
        self.corners.is_empty() && self.cusps.is_empty()
    }

    /// Adds the cluster of some corners, and those of its halves.
    fn cluster(&mut self, functions: Range<usize>) {
        let own = &mut self.corners[functions.clone()];
        // A bent cut stays within the disc on its chord.
        let disc = |own: &JumpFunction| Bounds::around(own.vertex - 0.5 * own.cut, 0.5 * own.cut.norm());
        let bounds = own.iter().map(disc).fold(Bounds::EMPTY, Bounds::join);
        let centre = bounds.centre();
        let radius = 0.5 * bounds.diagonal() + f64::EPSILON * centre.l1_norm();
        let mut moments = [Complex::ZERO; TERMS];
        for function in &*own {
            // m_k is a (z′^k − z^k) / k, and the differences follow from each other with no cancellation.
            let vertex = (function.vertex - centre) / radius;
            let cut = function.cut / radius;
            let mut difference = Complex::ZERO;
            let mut power = Complex::ONE;
            for (k, moment) in (1..).zip(&mut moments) {
                difference = vertex * difference + power * cut;
                power *= vertex - cut;
                *moment -= difference * (function.strength / f64::from(k));
            }
        }
        let index = self.clusters.len();
        self.clusters.push(JumpCluster { functions: functions.clone(), centre, radius, moments, next: 0 });
        if own.len() > LEAF {
            let along = |z: Complex| if bounds.size().re >= bounds.size().im { z.re } else { z.im };
            let half = own.len() / 2;
            own.select_nth_unstable_by(half, |a, b| along(a.vertex).total_cmp(&along(b.vertex)));
            self.cluster(functions.start..functions.start + half);
            self.cluster(functions.start + half..functions.end);
        }
        self.clusters[index].next = self.clusters.len();
    }

    /// The sum of all G, or its derivative.
    pub fn at(&self, x: Anchored, derivative: bool) -> Complex {
        let direct =
            |functions: &[JumpFunction]| functions.iter().map(|own| own.at(x, derivative)).sum::<Complex>();
        let mut sum = direct(&self.cusps);
        let mut index = 0;
        while let Some(cluster) = self.clusters.get(index) {
            let step = x - Anchored::at(cluster.centre);
            if step.norm_sqr() > (SEPARATION * cluster.radius).powi(2) {
                sum += cluster.far_field(step, derivative);
                index = cluster.next;
                continue;
            }
            index += 1;
            if index == cluster.next {
                sum += direct(&self.corners[cluster.functions.clone()]);
            }
        }
        sum
    }
}

impl JumpCluster {
    fn far_field(&self, step: Complex, derivative: bool) -> Complex {
        let inverse = step.inv();
        let ratio = inverse * self.radius;
        // Each term gains half as many bits as the exponent of the ratio's square says.
        let gain = 1022 - (ratio.norm_sqr().to_bits() >> 52) as usize;
        let pairs = (53 / gain + 1).min(TERMS / 2);
        // Odd and even terms in two chains of Horner's rule, which hide each other's latency.
        let square = ratio * ratio;
        let mut sums = [Complex::ZERO; 2];
        for (pair, moments) in self.moments.as_chunks::<2>().0[..pairs].iter().enumerate().rev() {
            for k in 0..2 {
                sums[k] =
                    sums[k] * square + moments[k] * if derivative { (2 * pair + k + 1) as f64 } else { 1.0 };
            }
        }
        (sums[0] * ratio + sums[1] * square) * if derivative { -inverse } else { Complex::ONE }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tree_gives_the_sum_of_the_angles_and_its_slope() {
        let function = |k: i32| JumpFunction {
            vertex: Complex::cis(f64::from(k)),
            cut: -0.01 * Complex::cis(1.1 * f64::from(k)),
            strength: f64::from(k * k).sin(),
            profile: Profile::Corner { turn: Complex::ONE },
        };
        let field = JumpField::new((0..300).map(function).collect());
        for x in [0.0, 0.5, 0.97, 1.2, 50.0].map(|radius| Complex::from_polar(radius, 0.3)) {
            let terms =
                (0..300).map(function).map(|own| (own.strength, x - own.vertex, x - own.vertex + own.cut));
            let value: Complex = terms.clone().map(|(a, near, far)| a * (near / far).ln()).sum();
            let slope: Complex = terms.map(|(a, near, far)| a * (near.inv() - far.inv())).sum();
            assert!((field.at(Anchored::at(x), false) - value).norm() < 1e-14);
            assert!((field.at(Anchored::at(x), true) - slope).norm() < 1e-13);
        }
    }
}
