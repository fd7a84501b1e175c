//! The largest field or stress in some regions.
//!
//! Each component of ∇u obeys the maximum principle, so the peak is on a face. It is infinite at a vertex where u has a term
//! r^λ with λ < 1, or r log r. The geometry tells λ, but only the solution tells whether that term is there.

use super::peak_inside;
use super::subject::Subject;
use crate::base::{Job, Result, ensure};
use crate::geometry::Position;
use crate::output::elastic::State;
use crate::output::{Answer, Scalar, Solution};
use crate::spline::End;

/// A singular term is looked for at this share of an element from its vertex, and at twice and four times that.
const PROBE: f64 = 1.0 / 128.0;

/// r |∇u(2r) − ∇u(r)| falls by 2^−λ as r is halved, and by ¼ where u is smooth. Less than this fall is a singularity. Where
/// the geometry has none, the data must show a clear one.
const FALLS: [f64; 2] = [0.45, 0.55];

/// What exceeds that fall counts from this share of the estimated error on.
const NOISE: f64 = 0.1;

/// The search follows the samples within this share of the largest, and of those at most so many.
const RIVALS: (f64, usize) = (0.05, 256);

/// Each round narrows the search by a quarter. The peak is flat, so that after these it has all its digits.
const ROUNDS: usize = 11;

/// The largest |∇u|, or the largest of von Mises's stress.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Peak {
    /// It is infinite at a singular corner.
    pub field: f64,
    /// Its place. Of several singular corners it is the strongest.
    pub xy: [f64; 2],
    /// At a singular corner, the λ with which u leaves it as r^λ: 0 where the values jump, and 1 for r log r. Elsewhere it is 1.
    pub exponent: f64,
}

/// A face of an element, and a range of its coordinate.
#[derive(Clone, Copy)]
struct Stretch {
    element: usize,
    face: usize,
    range: [f64; 2],
}

fn length([x, y, z]: [f64; 3]) -> f64 {
    x.hypot(y).hypot(z)
}

impl Solution {
    /// The largest |∇u| in some regions, or in all bounded ones. It is 0 if they have no material.
    pub fn peak_field(&self, regions: Option<&[usize]>) -> Result<Peak> {
        if let Scalar::Laplace(own) = self.scalar("peak field: they have a peak stress")? {
            ensure!(own.domain().side.is_some(), Argument, "a single-layer problem has no peak field");
        }
        self.peak_on_faces(&self.job(), self.faces_of(regions)?)
    }

    /// The largest of von Mises's stress in some regions, or in all bounded ones. It counts the stress across the plane, which plane
    /// strain has. It is 0 if they have no material.
    pub fn peak_stress(&self, regions: Option<&[usize]>) -> Result<Peak> {
        let (job, own) = (&self.job(), self.deformation("a peak stress")?);
        let faces = self.faces_of(regions)?;
        let peak = self.peak_on_faces(job, faces.clone())?;
        if peak.field.is_infinite() || faces.is_empty() {
            return Ok(peak);
        }
        let geometry = self.space().geometry();
        let regions = geometry.choose_regions(regions)?;
        let counts = |region: usize| regions.binary_search(&region).is_ok();
        let inside = peak_inside::search(
            job,
            own,
            faces.iter().map(|own| (own.element, own.face)),
            counts,
            peak.field,
        )?;
        // Beside a face the layers have a larger error than its own values have.
        let (estimate, size) = self.estimate_and_size()?;
        let inside = inside.filter(|own| own.0 > peak.field * (1.0 + 10.0 * estimate / size));
        Ok(inside.map_or(peak, |(field, at)| Peak { field, xy: geometry.outline().xy(at), ..peak }))
    }

    /// Those with material in some regions.
    fn faces_of(&self, regions: Option<&[usize]>) -> Result<Vec<Stretch>> {
        let mesh = self.space().mesh();
        let geometry = self.space().geometry();
        let regions = geometry.choose_regions(regions)?;
        let has_field = self.has_field();
        let whole = (0..mesh.elements.len())
            .flat_map(|element| [0, 1].map(|face| Stretch { element, face, range: [-1.0, 1.0] }));
        Ok(Vec::from_iter(whole.filter(|own| {
            let region = geometry.regions().beside[mesh.curve_of(own.element)][own.face];
            has_field[region] && regions.binary_search(&region).is_ok()
        })))
    }

    fn peak_on_faces(&self, job: &Job, faces: Vec<Stretch>) -> Result<Peak> {
        job.context.check_memory(8000 * faces.len(), "the search for the peak")?;
        self.singular_peak(job, &faces)?.map_or_else(|| self.regular_peak(job, faces), Ok)
    }

    /// The gradients, which may be `polished`, or vectors that are as long as von Mises's stress.
    fn gradients(&self, job: &Job, places: &[(Position, usize)], polished: bool) -> Result<Vec<[f64; 3]>> {
        let positions = Vec::from_iter(places.iter().map(|place| place.0));
        if let Answer::Elastic(own) = &self.answer {
            let distortion = |(both, &((span, _), face)): ([Option<State>; 2], &(Position, usize))| {
                Some(
                    own.zoning().zones[own.zoning().of_span(span).zones[face]?]
                        .distortion(both[face]?.stress),
                )
            };
            return Ok(own
                .on_faces(job, &positions)?
                .into_iter()
                .zip(places)
                .map(|own| distortion(own).unwrap_or_default())
                .collect());
        }
        let mut gradients = Vec::from_iter(
            self.face_gradients(job, &positions)?.into_iter().zip(places).map(|(both, place)| both[place.1]),
        );
        if polished {
            self.polish(job, places, &mut gradients)?;
        }
        Ok(gradients.into_iter().map(|own| [own.re, own.im, 0.0]).collect())
    }

    fn singular_peak(&self, job: &Job, faces: &[Stretch]) -> Result<Option<Peak>> {
        let mesh = self.space().mesh();
        let outline = mesh.geometry.outline();
        // With it comes the unit of a gradient.
        let (model, unit): (&dyn Subject, f64) = match &self.answer {
            Answer::Laplace(own) => (&*own.discretisation.model, 1.0),
            Answer::Diffusion(own) => (&*own.rims.model, 1.0),
            Answer::Elastic(own) => (&*own.rims.model, 4.0 * own.size()[1]),
        };
        let ends =
            faces.iter().flat_map(|own| End::BOTH.map(|end| (mesh.elements[own.element], own.face, end)));
        let ends = Vec::from_iter(ends.filter(|(element, _, end)| element.cell.touches(*end)));
        let probes = ends.iter().flat_map(|&(element, face, end)| {
            [1.0, 2.0, 4.0].map(|times| ((element.span, element.cell.inward(end, times * PROBE)), face))
        });
        let probes = Vec::from_iter(probes);
        let gradients = self.gradients(job, &probes, false)?;
        let (estimate, mut size) = self.estimate_and_size()?;
        if let Answer::Elastic(own) = &self.answer {
            // A pressure that strains nothing still leaves its rounding.
            let states = own.on_faces(job, &Vec::from_iter(probes.iter().step_by(3).map(|probe| probe.0)))?;
            for ((element, face, _), both) in ends.iter().zip(states) {
                let pressure = both[*face].map_or(0.0, |own| own.stress.mean.abs());
                size = size.max(pressure * outline.spans[element.span].size(element.cell) / unit);
            }
        }
        let singular =
            ends.iter().zip(gradients.chunks_exact(3)).filter_map(|(&(element, _, end), probes)| {
                let distance = PROBE * outline.spans[element.span].size(element.cell);
                let [inner, outer] = [0, 1].map(|k| {
                    (k + 1) as f64
                        * distance
                        * length([0, 1, 2].map(|own| probes[k + 1][own] - probes[k][own]))
                });
                let exponent = model.vertex((element.span, end)).exponent;
                let excess = inner - FALLS[usize::from(exponent > 1.0 + 1e-9)] * outer;
                // A nearly flat corner is nearly linear, however large its term.
                let flatness = if exponent < 1.0 - 1e-6 { 3.0 * (1.0 - exponent) } else { 1.0 };
                let measured = (outer / inner).log2().max(0.0);
                let exponent = if measured < exponent.min(1.0) - 0.15 {
                    (10.0 * measured).round() / 10.0
                } else {
                    exponent.min(1.0)
                };
                let peak = Peak {
                    field: f64::INFINITY,
                    xy: outline.xy(outline.anchor((element.span, end))),
                    exponent,
                };
                (excess / unit > NOISE * flatness * estimate + 1e-13 * size)
                    .then(|| (peak, inner / distance.powf(exponent)))
            });
        let rank = |(peak, strength): &(Peak, f64)| ((-1e6 * peak.exponent).round(), *strength);
        Ok(singular.reduce(|best, own| if rank(&own) > rank(&best) { own } else { best }).map(|best| best.0))
    }

    fn regular_peak(&self, job: &Job, mut stretches: Vec<Stretch>) -> Result<Peak> {
        let mesh = self.space().mesh();
        let place =
            |own: &Stretch, t: f64| (mesh.elements[own.element].span, mesh.elements[own.element].cell.at(t));
        for own in &mut stretches {
            own.range = own.range.map(|t| {
                mesh.elements[own.element].cell.coordinate(mesh.off_vertex(own.element, place(own, t).1))
            });
        }
        let mut peak = Peak { field: 0.0, xy: [f64::NAN; 2], exponent: 1.0 };
        for round in 0..=ROUNDS {
            let steps = |own: &Stretch| if round == 0 { 4 * mesh.degree_on(own.element) + 12 } else { 8 };
            let coordinate = |own: &Stretch, step: usize| {
                own.range[0] + (own.range[1] - own.range[0]) * step.min(steps(own)) as f64 / steps(own) as f64
            };
            let samples = Vec::from_iter(
                stretches.iter().flat_map(|own| (0..=steps(own)).map(move |step| (own, step))),
            );
            let places = Vec::from_iter(
                samples.iter().map(|&(own, step)| (place(own, coordinate(own, step)), own.face)),
            );
            let gradients = self.gradients(job, &places, round > 0)?;
            let size = |index: usize| length(gradients[index]);
            let is_summit = |&index: &usize| {
                let (own, step) = samples[index];
                (step == 0 || size(index) > size(index - 1))
                    && (step == steps(own) || size(index) >= size(index + 1))
            };
            let mut summits = Vec::from_iter((0..samples.len()).filter(is_summit));
            summits.sort_by(|&a, &b| size(b).total_cmp(&size(a)));
            let Some(&best) = summits.first() else { break };
            let outline = mesh.geometry.outline();
            peak = Peak { field: size(best), xy: outline.xy(outline.point(places[best].0)), ..peak };
            let rivals = summits
                .iter()
                .take(RIVALS.1)
                .filter(|&&index| size(index) >= (1.0 - RIVALS.0 / 4f64.powi(round as i32)) * peak.field);
            let around = |&index: &usize| {
                let (own, step) = samples[index];
                Stretch {
                    range: [step.saturating_sub(1), step + 1].map(|step| coordinate(own, step)),
                    ..*own
                }
            };
            stretches = rivals.map(around).collect();
        }
        Ok(peak)
    }
}
