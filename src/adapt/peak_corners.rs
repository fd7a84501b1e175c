//! Whether a field or a stress is infinite at some vertex.
//!
//! It is where u has a term r^λ with λ < 1, and as a rule where it has r log r. The geometry tells λ, but only the solution tells
//! whether that term is there.

use super::subject::Subject;
use crate::base::{Complex, Job, Result};
use crate::geometry::{Position, SpanEnd};
use crate::output::elastic::{Deformation, State};
use crate::output::{Answer, Solution};
use crate::spline::End;

/// A singular term is looked for at this share of an element from its vertex, and at twice that, and so on.
const PROBE: f64 = 1.0 / 128.0;

/// r |∇u(2r) − ∇u(r)| falls by 2^−λ as r is halved, and by ¼ where u is smooth. Less than this fall is a singularity. Where
/// the geometry has none, the data must show a clear one.
const FALLS: [f64; 2] = [0.45, 0.55];

/// What exceeds that fall counts from this share of the estimated error on.
const NOISE: f64 = 0.1;

/// One face of the element at an end of a span.
struct Approach {
    end: SpanEnd,
    face: usize,
    /// The probes, and the distance of the first.
    positions: [Position; 4],
    distance: f64,
}

/// What the solution does along an approach.
struct Trend {
    /// The geometry's exponent, and whether it or the data allow a singularity.
    exponent: f64,
    is_suspect: bool,
    /// r |∇u(2r) − ∇u(r)| at the first two probes, in the unit of u, and its rounding.
    variations: [f64; 2],
    rounding: f64,
    /// The exponent of a singularity that the data alone prove.
    proven: Option<f64>,
}

impl Trend {
    /// The exponent of its singular term, if that stands out from this `error`.
    fn singularity(&self, error: f64) -> Option<f64> {
        let Self { exponent, variations: [inner, outer], .. } = *self;
        let excess = inner - FALLS[usize::from(!self.is_suspect)] * outer;
        // A nearly flat corner is nearly linear, however large its term.
        let flatness = if exponent < 1.0 - 1e-6 { 3.0 * (1.0 - exponent) } else { 1.0 };
        let (expected, measured) = (exponent.min(1.0), (outer / inner).log2().max(0.0));
        let found = if measured < expected - 0.15 { (10.0 * measured).round() / 10.0 } else { expected };
        self.proven.or((excess > NOISE * flatness * error + self.rounding).then_some(found))
    }
}

fn of_potential(job: &Job, solution: &Solution, model: &dyn Subject, all: &[Approach]) -> Result<Vec<Trend>> {
    let gradients = solution
        .face_gradients(job, &Vec::from_iter(all.iter().flat_map(|own| &own.positions[..3]).copied()))?;
    let trend = |(own, at): (&Approach, &[[Complex; 2]])| {
        let exponent = model.vertex(own.end).exponent;
        let variation =
            |k: usize| (k + 1) as f64 * own.distance * (at[k + 1][own.face] - at[k][own.face]).norm();
        Trend {
            exponent,
            is_suspect: exponent <= 1.0 + 1e-9,
            variations: [0, 1].map(variation),
            rounding: 0.0,
            proven: None,
        }
    };
    Ok(all.iter().zip(gradients.chunks_exact(3)).map(trend).collect())
}

/// A face may show a singular term only by turning, as that of an opening crack does. But r log r often only turns the material,
/// so there the stress alone counts.
fn of_solid(job: &Job, solution: &Deformation, all: &[Approach]) -> Result<Vec<Trend>> {
    let states = solution.on_faces(job, &Vec::from_iter(all.iter().flat_map(|own| own.positions)))?;
    let (model, unit) = (&*solution.rims.model, 4.0 * solution.size()[1]);
    let trend = |(own, both): (&Approach, &[[Option<State>; 2]])| {
        let vertex = model.vertex(own.end);
        let at = [0, 1, 2, 3].map(|k| both[k][own.face].unwrap_or(State::VOID));
        let zone = model.zoning.of_span(own.end.0).zones[own.face].map(|zone| &model.zoning.zones[zone]);
        let is_suspect =
            vertex.exponent <= 1.0 + 1e-9 || vertex.is_kink && model.zoning.of_span(own.end.0).is_conductor();
        let variation = |k: usize| {
            let [near, middle, far] = [k, k + 1, k + 2].map(|k| at[k].displacement);
            let bend = if vertex.exponent < 1.0 - 1e-6 {
                (0.5 * (far - middle) - (middle - near)).norm()
            } else {
                0.0
            };
            let change = zone.map_or(0.0, |zone| zone.von_mises(at[k + 1].stress + at[k].stress * -1.0));
            if is_suspect { bend.hypot((k + 1) as f64 * own.distance * change / unit) } else { 0.0 }
        };
        // A pressure that strains nothing, and a motion, still leave their rounding.
        let rounding =
            1e-13 * (at[2].stress.mean.abs() * own.distance / PROBE / unit + at[2].displacement.norm());
        let proven = if model.ramp_ends.contains(&own.end) {
            Some(0.0)
        } else {
            model.shear_jumps(own.end).then_some(1.0)
        };
        Trend { exponent: vertex.exponent, is_suspect, variations: [0, 1].map(variation), rounding, proven }
    };
    Ok(all.iter().zip(states.chunks_exact(4)).map(trend).collect())
}

/// The strongest singular vertex on some `faces` of elements, as one of its ends, and its exponent.
pub(super) fn strongest(
    job: &Job,
    solution: &Solution,
    faces: impl Iterator<Item = (usize, usize)>,
) -> Result<Option<(SpanEnd, f64)>> {
    let mesh = solution.space().mesh();
    let approach = |(index, face, end): (usize, usize, End)| {
        let element = mesh.elements[index];
        element.cell.touches(end).then(|| Approach {
            end: (element.span, end),
            face,
            positions: [1.0, 2.0, 4.0, 8.0]
                .map(|times| (element.span, element.cell.inward(end, times * PROBE))),
            distance: PROBE * mesh.span_of(index).size(element.cell),
        })
    };
    let ends = faces.flat_map(|(element, face)| End::BOTH.map(|end| (element, face, end)));
    let all = Vec::from_iter(ends.filter_map(approach));
    let trends = match &solution.answer {
        Answer::Laplace(own) => of_potential(job, solution, &*own.discretisation.model, &all),
        Answer::Diffusion(own) => of_potential(job, solution, &*own.rims.model, &all),
        Answer::Elastic(own) => of_solid(job, own, &all),
    }?;
    let (estimate, size) = solution.estimate_and_size()?;
    let singular = all.iter().zip(trends).filter_map(|(own, mut trend)| {
        trend.rounding += 1e-13 * size;
        let exponent = trend.singularity(estimate)?;
        Some((
            ((-1e6 * exponent).round(), trend.variations[0] / own.distance.powf(exponent)),
            (own.end, exponent),
        ))
    });
    Ok(singular.reduce(|best, own| if own.0 > best.0 { own } else { best }).map(|best| best.1))
}
