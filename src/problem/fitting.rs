//! Replacing data by piecewise polynomials, once, so that no mesh needs the callbacks again.
//!
//! Each span is bisected until the interpolant's last coefficients are negligible. Where they stop falling the data
//! are noise, which is measured; where they never fall, the place is noted for the caller.

use super::datum::Sample;
use super::piecewise::Piecewise;
use crate::base::Result;
use crate::geometry::Geometry;
use crate::quadrature::Gauss;
use crate::quadrature::legendre::{self, Series};
use crate::spline::{Cell, End};

/// The Gauss points of each interpolant. With the speed's terms its own still fit on a panel.
const NODES: usize = 32;

/// The last coefficients, whose size is taken as the error.
const TAIL: usize = 6;

/// The fit is also checked at points no further apart than this share of the diameter, which sets the
/// narrowest bump that docs/limits.md promises to find.
const PROBE_SPACING: f64 = 1.0 / 512.0;

/// It is checked too at this depth from each end, since a kink can hide beyond the last node. At the end of a span it
/// keeps away from where healing may have moved the curve. A series errs so many times more at its ends.
const MARGINS: [f64; 2] = [1e-9, 2e-4];
const AT_MARGIN: f64 = 200.0;

/// What rounding alone leaves in the coefficients, relative to the values.
const ROUNDING: f64 = 4e-15;

/// Data whose error does not fall in this many bisections are noise, if it is below [`MAX_NOISE`].
const MAX_STALLS: u8 = 4;
const MAX_NOISE: f64 = 1e-4;

/// A jump below this share of the values is noise too. Computed data have such seams, the library's own potentials
/// among them.
const SEAM: f64 = 1e-8;

/// Beyond so many pieces at one level, and 16 for each span, the data are given up as wild. That is 10,000 waves.
const MAX_PIECES: usize = 8192;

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
    /// What rounding is known to leave in a value, besides its own last digit.
    pub blur: &'a dyn Fn(&Sample) -> f64,
}

/// A cell that may become a piece.
#[derive(Clone, Copy)]
struct Candidate {
    span: usize,
    cell: Cell,
    parent_error: f64,
    stalls: u8,
}

impl Candidate {
    /// The coordinate of the check beside an end.
    fn margin(self, end: End) -> f64 {
        end.sign() * (1.0 - MARGINS[usize::from(self.cell.touches(end))])
    }
}

/// The interpolant on a candidate.
struct Fit {
    series: [f64; NODES],
    error: f64,
    largest: f64,
    length: f64,
    /// The error that rounding the caller's coordinates would explain, and the request's own blur.
    blur: f64,
}

impl Piecewise {
    /// Bisects the given spans until the function is a polynomial on each piece.
    pub(super) fn fit(&mut self, request: &Request, spans: &[usize]) -> Result<()> {
        let whole =
            |&span: &usize| Candidate { span, cell: Cell::SPAN, parent_error: f64::INFINITY, stalls: 0 };
        let mut pending: Vec<Candidate> = spans.iter().map(whole).collect();
        let mut done = Vec::new();
        let diameter = request.geometry.diameter();
        let own = &mut self.fidelity;
        own.accuracy = if spans.is_empty() { 0.0 } else { request.accuracy };
        while !pending.is_empty() {
            let fits = interpolate(request, &pending)?;
            let weight = |fit: &Fit| if request.is_flux { (fit.length / diameter).min(1.0) } else { 1.0 };
            own.scale = fits.iter().fold(own.scale, |scale, fit| scale.max(fit.largest * weight(fit)));
            let crowded = pending.len() > MAX_PIECES + 16 * spans.len();
            let mut next = Vec::new();
            for (index, (candidate, fit)) in pending.into_iter().zip(&fits).enumerate() {
                let wanted =
                    (request.accuracy.max(ROUNDING) * own.scale / weight(fit)).max(ROUNDING * fit.largest);
                let error = fit.error;
                let allowed = wanted.max(fit.blur);
                // Halves come in pairs. Noise is in both, and a bump or a kink in one.
                let least = fits.get(index ^ 1).map_or(error, |sibling| sibling.error.min(error));
                let stalls = if least * 8.0 > candidate.parent_error && error * 4.0 > candidate.parent_error {
                    candidate.stalls + 1
                } else {
                    0
                };
                let at_end = End::BOTH.into_iter().any(|end| candidate.cell.touches(end));
                // A singularity at an end stalls too, so there only the noise seen elsewhere counts.
                let noise = if at_end { 10.0 * own.noise } else { MAX_NOISE * own.scale };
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
                if !converged && !candidate.cell.can_bisect() && error * weight(fit) > SEAM * own.scale {
                    own.rough = Some(place());
                } else if !converged && error * weight(fit) > MAX_NOISE * own.scale {
                    own.wild = Some(place());
                } else if error > wanted {
                    own.noise = own.noise.max(error * weight(fit));
                }
                let kept = legendre::trimmed(
                    &fit.series[1..],
                    (0.05 * wanted).max(2.0 * error.min(MAX_NOISE * own.scale)),
                );
                done.push((candidate, Series::from_slice(&fit.series[..=kept.len()])));
            }
            pending = next;
        }
        done.sort_by(|(a, _), (b, _)| a.span.cmp(&b.span).then(a.cell.compare(b.cell)));
        done.into_iter()
            .for_each(|(Candidate { span, cell, .. }, series)| self.pieces[span].push((cell, series)));
        // The search for kinks also finds seams, and a cut there does not make them jumps.
        for &span in spans
            .iter()
            .filter(|&&span| !request.is_flux && request.geometry.outline().is_cut((span, End::Start)))
        {
            let step = (self.end_value(span, End::Start) - self.end_value(span - 1, End::Finish)).abs();
            if (self.fidelity.rounding()..=SEAM * self.fidelity.scale).contains(&step) {
                self.fidelity.noise = step;
            }
        }
        Ok(())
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

fn interpolate(request: &Request, candidates: &[Candidate]) -> Result<Vec<Fit>> {
    let rule = Gauss::get(NODES);
    let origin = request.geometry.outline().origin;
    let mut fits = Vec::new();
    for candidates in candidates.chunks(128) {
        let own = |&candidate: &Candidate| {
            let margins = End::BOTH.map(|end| candidate.margin(end));
            rule.nodes().iter().copied().chain(margins).map(move |t| sample(request, candidate, t))
        };
        let samples: Vec<Sample> = candidates.iter().flat_map(own).collect();
        let mut values = vec![0.0; samples.len()];
        (request.evaluate)(&samples, &mut values)?;
        for ((samples, values), candidate) in
            samples.chunks(NODES + 2).zip(values.chunks_mut(NODES + 2)).zip(candidates)
        {
            let samples = &samples[..NODES];
            let (values, margins) = values.split_at_mut(NODES);
            // Without their first value, constants come out exact.
            let first = values[0];
            let largest = legendre::largest(values);
            values.iter_mut().for_each(|value| *value -= first);
            let mut series = [0.0; NODES];
            rule.coefficients(values, &mut series);
            series[0] += first;
            let misses = End::BOTH
                .map(|end| margins[end as usize] - legendre::evaluate(&series, candidate.margin(end)));
            let tail = legendre::largest(&series[NODES - TAIL..]);
            let error = tail.max(legendre::largest(&misses) / AT_MARGIN);
            let length: f64 =
                samples.windows(2).map(|pair| (pair[1].point - pair[0].point).norm_sqr().sqrt()).sum();
            let variation: f64 = values.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum();
            let blur = 4.0 * f64::EPSILON * (origin + samples[0].point.rounded()).l1_norm() / length;
            // At the end of a span a larger error is a singularity, which offsets may let the caller resolve.
            let cap = if End::BOTH.into_iter().any(|end| candidate.cell.touches(end)) { 1e-7 } else { 1e-3 };
            let known = (request.blur)(&samples[0]).max((request.blur)(&samples[NODES - 1]));
            fits.push(Fit { series, error, largest, length, blur: variation * blur.min(cap) + known });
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
