//! Lines that follow a flux, such as k ∇u − p or a velocity.
//!
//! The flux is taken to be constant on each square of a few pixels. Lines start on a coarse lattice and run both ways, until
//! they leave the material, turn back, or come close to an earlier line. So they are evenly spaced, and show direction alone.

use std::collections::{HashMap, HashSet};

use super::canvas::{Canvas, Pixel, View};
use crate::base::{Complex, dot};
use crate::io::survey::Survey;

/// The sides of the squares: for the flux, within which lines end, and within which none starts.
const GRAIN: f64 = 4.0;
const NEAREST: f64 = 9.0;
const SPACING: f64 = 34.0;

/// A line has at most so many steps of one pixel each way, and is left out if it has fewer than so many in all.
const MAX_STEPS: usize = 3000;
const MIN_STEPS: usize = 20;

fn square(at: Complex, side: f64) -> [i64; 2] {
    [at.re, at.im].map(|x| (x / side).floor() as i64)
}

/// `flux` takes a region and a gradient there.
pub(super) fn draw(
    canvas: &mut Canvas,
    view: View,
    survey: &Survey,
    flux: impl Fn(usize, Complex) -> Complex,
) {
    let mut fluxes: HashMap<[i64; 2], Complex> = HashMap::new();
    let mut starts = Vec::new();
    for (triangle, &region) in survey.triangles.iter().zip(&survey.regions) {
        let corners = triangle.map(|corner| survey.samples[corner]);
        let [x, y] = view.pixel(corners.iter().map(|own| own.point).sum::<Complex>() / 3.0);
        let flux = flux(region, corners.iter().map(|own| own.gradient).sum::<Complex>() / 3.0);
        if flux.is_finite() {
            // Pixels count downward.
            *fluxes.entry(square(Complex::new(x, y), GRAIN)).or_default() += flux.conj();
            starts.push(Complex::new(x, y));
        }
    }
    let mut taken = [HashSet::new(), HashSet::new()];
    let mut lines: Vec<Vec<Pixel>> = Vec::new();
    for start in starts {
        if taken[1].contains(&square(start, SPACING)) {
            continue;
        }
        let trace = |way: f64| {
            let step = |&(at, last): &(Complex, Complex)| {
                let flux =
                    fluxes.get(&square(at, GRAIN)).filter(|_| !taken[0].contains(&square(at, NEAREST)))?;
                let next = flux * (way / flux.norm());
                (dot(next, last) > -0.5).then_some((at + next, next))
            };
            std::iter::successors(Some((start, Complex::ZERO)), step)
                .take(MAX_STEPS)
                .map(|(at, _)| at)
                .collect::<Vec<_>>()
        };
        let line = Vec::from_iter(trace(-1.0).into_iter().rev().chain(trace(1.0)));
        taken[1].insert(square(start, SPACING));
        if line.len() >= MIN_STEPS {
            taken
                .iter_mut()
                .zip([NEAREST, SPACING])
                .for_each(|(taken, side)| taken.extend(line.iter().map(|&at| square(at, side))));
            lines.push(line.iter().step_by(3).map(|at| [at.re, at.im]).collect());
        }
    }
    canvas.lines(lines, "white", 0.7);
}
