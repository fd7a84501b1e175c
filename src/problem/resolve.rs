//! Replacing data by piecewise polynomials, once, so that no mesh needs the callbacks again.

use super::data::Sample;
use crate::base::{Complex, Result};
use crate::geometry::Geometry;
use crate::operator::Series;
use crate::quadrature::{Gauss, legendre};
use crate::spline::{Cell, End};

const NODES: usize = 32;

/// The last coefficients, whose size is taken as the error.
const TAIL: usize = 6;

/// The fit is also checked at points no further apart than this share of the diameter.
const PROBE_SPACING: f64 = 1.0 / 512.0;

/// What rounding alone leaves in the coefficients, relative to the values.
const ROUNDING: f64 = 4e-15;

/// Data whose error does not fall in this many bisections are noise, if it is below [`MAX_NOISE`].
const MAX_STALLS: u8 = 4;
const MAX_NOISE: f64 = 1e-4;

/// A function as Legendre series on cells of each span.
#[derive(Default)]
pub(crate) struct Resolved {
    /// For each span, by rising parameter. A span without pieces has the value zero.
    pub(super) cells: Vec<Vec<Cell>>,
    series: Vec<Vec<Series>>,
    /// The size of the values.
    pub scale: f64,
    /// The error that the fit was allowed, relative to that.
    accuracy: f64,
    /// The largest error that bisection did not reduce.
    pub noise: f64,
    /// A place where the function jumps or is unbounded, inside a span.
    pub rough: Option<Complex>,
    /// A place where it was still far from a polynomial when the pieces ran out.
    pub wild: Option<Complex>,
}

type Evaluate<'a> = &'a dyn Fn(&[Sample], &mut [f64]) -> Result<()>;

/// How to sample a function.
pub(super) struct Request<'a> {
    pub geometry: &'a Geometry,
    pub accuracy: f64,
    /// A flux's error counts by the length that has it, and may be unbounded at a corner.
    pub is_flux: bool,
    /// The side of a span that the caller's normal is on.
    pub side: &'a dyn Fn(usize) -> f64,
    pub evaluate: Evaluate<'a>,
}

#[derive(Clone, Copy)]
struct Candidate {
    span: usize,
    cell: Cell,
    parent_error: f64,
    stalls: u8,
}

/// The interpolant on a candidate.
struct Fit {
    series: [f64; NODES],
    error: f64,
    largest: f64,
    length: f64,
    /// The error that rounding the caller's coordinates would explain.
    blur: f64,
}

impl Resolved {
    pub(super) fn zero(spans: usize) -> Self {
        Self { cells: vec![Vec::new(); spans], series: vec![Vec::new(); spans], ..Self::default() }
    }

    pub(super) fn is_zero(&self) -> bool {
        self.series.iter().all(Vec::is_empty)
    }

    /// Steps between pieces that are no larger than this are errors of the fit.
    pub fn rounding(&self) -> f64 {
        (1e-12f64).max(30.0 * self.accuracy) * self.scale + 100.0 * self.noise
    }

    pub(super) fn set_constant(&mut self, span: usize, value: f64) {
        self.scale = self.scale.max(value.abs());
        (self.cells[span], self.series[span]) = (vec![Cell::SPAN], vec![Series::from_slice(&[value])]);
    }

    /// Moves another function's pieces on a span into this one.
    pub(super) fn take_span(&mut self, span: usize, other: &mut Self) {
        (self.cells[span], self.series[span]) =
            (std::mem::take(&mut other.cells[span]), std::mem::take(&mut other.series[span]));
    }

    /// Replaces f on a span by `factor` f + `shift`.
    pub(super) fn map(&mut self, span: usize, factor: f64, shift: f64) {
        for series in &mut self.series[span] {
            series.iter_mut().for_each(|term| *term *= factor);
            series[0] += shift;
        }
    }

    /// Bisects the given spans until the function is a polynomial on each piece.
    pub(super) fn resolve(&mut self, request: &Request, spans: &[usize]) -> Result<()> {
        let whole =
            |&span: &usize| Candidate { span, cell: Cell::SPAN, parent_error: f64::INFINITY, stalls: 0 };
        let (mut pending, mut done): (Vec<Candidate>, _) = (spans.iter().map(whole).collect(), Vec::new());
        let (budget, diameter) = (8192 + 16 * spans.len(), request.geometry.diameter());
        self.accuracy = if spans.is_empty() { 0.0 } else { request.accuracy };
        while !pending.is_empty() {
            let fits = fit(request, &pending)?;
            let weight = |fit: &Fit| if request.is_flux { (fit.length / diameter).min(1.0) } else { 1.0 };
            self.scale = fits.iter().fold(self.scale, |scale, fit| scale.max(fit.largest * weight(fit)));
            let (mut next, crowded) = (Vec::new(), pending.len() > budget);
            for (index, (candidate, fit)) in pending.into_iter().zip(&fits).enumerate() {
                let wanted =
                    (request.accuracy.max(ROUNDING) * self.scale / weight(fit)).max(ROUNDING * fit.largest);
                let (error, allowed) = (fit.error, wanted.max(fit.blur));
                // Halves come in pairs. Noise is in both, and a bump or a kink in one.
                let least = fits.get(index ^ 1).map_or(error, |sibling| sibling.error.min(error));
                let stalls = if least * 8.0 > candidate.parent_error && error * 4.0 > candidate.parent_error {
                    candidate.stalls + 1
                } else {
                    0
                };
                let at_end = End::BOTH.into_iter().any(|end| candidate.cell.touches(end));
                // A singularity at an end stalls too, so there only the noise seen elsewhere counts.
                let noise = if at_end { 10.0 * self.noise } else { MAX_NOISE * self.scale };
                let noisy = stalls >= MAX_STALLS && error * weight(fit) <= noise;
                let converged = error <= allowed && probe(request, candidate, fit, 30.0 * allowed)?;
                if !converged && !noisy && !crowded && candidate.cell.can_bisect() {
                    next.extend(candidate.cell.halves().map(|cell| Candidate {
                        cell,
                        parent_error: error,
                        stalls,
                        ..candidate
                    }));
                    continue;
                }
                let place = || sample(request, candidate, 0.0).point.rounded();
                if !converged && !candidate.cell.can_bisect() {
                    self.rough = Some(place());
                } else if !converged && error * weight(fit) > MAX_NOISE * self.scale {
                    self.wild = Some(place());
                } else if error > wanted {
                    self.noise = self.noise.max(error * weight(fit));
                }
                let kept = legendre::trimmed(
                    &fit.series[1..],
                    (0.05 * wanted).max(2.0 * error.min(MAX_NOISE * self.scale)),
                );
                done.push((candidate, Series::from_slice(&fit.series[..=kept.len()])));
            }
            pending = next;
        }
        done.sort_by(|(a, _), (b, _)| a.span.cmp(&b.span).then(a.cell.compare(b.cell)));
        spans.iter().for_each(|&span| (self.cells[span], self.series[span]) = Default::default());
        for (Candidate { span, cell, .. }, series) in done {
            self.cells[span].push(cell);
            self.series[span].push(series);
        }
        Ok(())
    }

    /// The limit at an end of a span.
    pub(super) fn end_value(&self, span: usize, end: End) -> f64 {
        let pieces = &self.series[span];
        [pieces.first(), pieces.last()][end as usize]
            .map_or(0.0, |series| legendre::evaluate(series, end.sign()))
    }

    /// Each piece of a span.
    pub(super) fn pieces(&self, span: usize) -> impl Iterator<Item = (Cell, &[f64])> {
        self.cells[span].iter().copied().zip(self.series[span].iter().map(|series| &series[..]))
    }

    /// The series on a cell that lies within one piece. `path` remembers the series on its ancestors,
    /// so that a run of cells costs two halvings each.
    pub(super) fn restrict(&self, span: usize, cell: Cell, path: &mut Vec<(usize, Cell, Series)>) -> Series {
        while path.pop_if(|(own, ancestor, _)| *own != span || !ancestor.contains(cell)).is_some() {}
        if path.is_empty() {
            let piece = self.cells[span].partition_point(|piece| piece.precedes(cell));
            let Some(series) = self.series[span].get(piece) else { return Series::new() };
            if series.len() == 1 {
                return Series::from_slice(legendre::trimmed(series, 0.0));
            }
            path.push((span, self.cells[span][piece], series.clone()));
        }
        descend(cell, path, 0.0)
    }
}

/// The series on a cell, by halving that on its last ancestor in `path`, which keeps those in between.
pub(super) fn descend(cell: Cell, path: &mut Vec<(usize, Cell, Series)>, negligible: f64) -> Series {
    while path.pop_if(|(_, ancestor, _)| !ancestor.contains(cell)).is_some() {}
    loop {
        let (span, ancestor, series) = &path[path.len() - 1];
        let mut half = Series::from_slice(series);
        if *ancestor == cell {
            return half;
        }
        let next = cell.ancestor(ancestor.level() + 1);
        legendre::restrict_to_half(&mut half, if ancestor.halves()[0] == next { -1.0 } else { 1.0 });
        // Relative to the slope, which tiny cells need to full accuracy.
        let slope = legendre::largest(half.get(1..).unwrap_or_default());
        half.truncate(legendre::trimmed(&half, negligible.max(1e-17 * slope)).len());
        if next == cell {
            return half;
        }
        path.push((*span, next, half));
    }
}

fn sample(request: &Request, candidate: Candidate, t: f64) -> Sample {
    Sample::new(
        request.geometry.outline(),
        candidate.span,
        candidate.cell.at(t),
        (request.side)(candidate.span),
    )
}

fn fit(request: &Request, candidates: &[Candidate]) -> Result<Vec<Fit>> {
    let (rule, origin, mut fits) = (Gauss::get(NODES), request.geometry.outline().origin, Vec::new());
    for candidates in candidates.chunks(128) {
        let samples: Vec<Sample> = candidates
            .iter()
            .flat_map(|&c| rule.nodes().iter().map(move |&t| sample(request, c, t)))
            .collect();
        let mut values = vec![0.0; samples.len()];
        (request.evaluate)(&samples, &mut values)?;
        for ((samples, values), candidate) in
            samples.chunks(NODES).zip(values.chunks_mut(NODES)).zip(candidates)
        {
            // Without their first value, constants come out exact.
            let (first, largest) = (values[0], values.iter().fold(0.0, |most, value| value.abs().max(most)));
            values.iter_mut().for_each(|value| *value -= first);
            let mut series = [0.0; NODES];
            rule.coefficients(values, &mut series);
            series[0] += first;
            let error = series[NODES - TAIL..].iter().fold(0.0, |most, term| term.abs().max(most));
            let length: f64 =
                samples.windows(2).map(|pair| (pair[1].point - pair[0].point).norm_sqr().sqrt()).sum();
            let variation: f64 = values.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum();
            let blur = 4.0 * f64::EPSILON * (origin + samples[0].point.rounded()).l1_norm() / length;
            // At the end of a span a larger error is a singularity, which offsets may let the caller resolve.
            let cap = if End::BOTH.into_iter().any(|end| candidate.cell.touches(end)) { 1e-7 } else { 1e-3 };
            fits.push(Fit { series, error, largest, length, blur: variation * blur.min(cap) });
        }
    }
    Ok(fits)
}

/// Whether the fit also holds between its nodes, where a narrow bump could hide.
fn probe(request: &Request, candidate: Candidate, fit: &Fit, allowed: f64) -> Result<bool> {
    let count = (fit.length / (PROBE_SPACING * request.geometry.diameter())).ceil() as usize;
    if count < NODES / 2 {
        return Ok(true);
    }
    let coordinates = (0..count).map(|index| (2 * index + 1) as f64 / count as f64 - 1.0);
    let samples: Vec<Sample> = coordinates.clone().map(|t| sample(request, candidate, t)).collect();
    let mut values = vec![0.0; count];
    (request.evaluate)(&samples, &mut values)?;
    let series = legendre::trimmed(&fit.series, 0.01 * allowed);
    Ok(coordinates.zip(values).all(|(t, value)| (legendre::evaluate(series, t) - value).abs() <= allowed))
}

/// The coarsest cells that refine both divisions of a span.
pub(super) fn common_refinement(a: &[Cell], b: &[Cell]) -> Vec<Cell> {
    let mut all = [a, b].concat();
    all.sort_by(|a, b| a.compare(*b));
    // A cell that is divided further comes right before its first part.
    let divided = |index: usize| all.get(index + 1).is_some_and(|&next| all[index].contains(next));
    (0..all.len()).filter(|&index| !divided(index)).map(|index| all[index]).collect()
}
