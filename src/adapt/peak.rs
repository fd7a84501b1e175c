//! The largest field or stress in some regions, and the deepest overlap of a crack's faces.
//!
//! Each component of ∇u obeys the maximum principle, so the peak is at a singular vertex, or else on a face.

use super::{peak_corners, peak_inside};
use crate::base::{Job, Result, ensure};
use crate::geometry::Position;
use crate::output::elastic::{Overlap, State};
use crate::output::{Answer, Solution};

/// The search follows the samples within this share of the largest, and of those at most so many.
const RIVALS: (f64, usize) = (0.05, 256);

/// Each round narrows the search by a quarter. The peak is flat, so that after these it has all its digits.
const ROUNDS: usize = 11;

/// The largest |∇u|, or the largest of von Mises's stress.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Peak {
    /// It is infinite at a singular corner.
    pub value: f64,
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
        self.scalar("peak field: they have a peak stress")?;
        self.peak_on_faces(&self.job(), self.faces_of(regions)?)
    }

    /// The largest of von Mises's stress in some regions, or in all bounded ones. It counts the stress across the plane, which plane
    /// strain has. It is 0 if they have no material.
    pub fn peak_stress(&self, regions: Option<&[usize]>) -> Result<Peak> {
        let (job, own) = (&self.job(), self.deformation("a peak stress")?);
        let faces = self.faces_of(regions)?;
        let peak = self.peak_on_faces(job, faces.clone())?;
        if peak.value.is_infinite() || faces.is_empty() {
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
            peak.value,
        )?;
        // Beside a face the layers have a larger error than its own values have.
        let (estimate, size) = self.estimate_and_size()?;
        let inside = inside.filter(|own| own.0 > peak.value * (1.0 + 10.0 * estimate / size));
        Ok(inside.map_or(peak, |(value, at)| Peak { value, xy: geometry.outline().xy(at), ..peak }))
    }

    /// That of either peak, without the search for a finite one.
    pub(crate) fn peak_exponent(&self, regions: Option<&[usize]>) -> Result<f64> {
        let faces = self.faces_of(regions)?.into_iter().map(|own| (own.element, own.face));
        Ok(peak_corners::strongest(&self.job(), self, faces)?.map_or(1.0, |(_, exponent)| exponent))
    }

    /// Where the faces of a crack pass furthest through each other, if any do by more than the error. Real faces would touch
    /// there, so the solution holds only as one part of a load that opens them.
    pub fn overlap(&self) -> Result<Option<Overlap>> {
        let own = self.deformation("cracks that open")?;
        let (estimate, size) = self.estimate_and_size()?;
        Ok(own.overlap(estimate.max(1e-10 * size)))
    }

    /// Those with material in some regions.
    fn faces_of(&self, regions: Option<&[usize]>) -> Result<Vec<Stretch>> {
        if let Answer::Laplace(own) = &self.answer {
            ensure!(own.domain().side.is_some(), Argument, "a single-layer problem has no peak field");
        }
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
        let outline = self.space().geometry().outline();
        match peak_corners::strongest(job, self, faces.iter().map(|own| (own.element, own.face)))? {
            Some((end, exponent)) => {
                Ok(Peak { value: f64::INFINITY, xy: outline.xy(outline.anchor(end)), exponent })
            }
            None => self.regular_peak(job, faces),
        }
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

    fn regular_peak(&self, job: &Job, mut stretches: Vec<Stretch>) -> Result<Peak> {
        let mesh = self.space().mesh();
        let place =
            |own: &Stretch, t: f64| (mesh.elements[own.element].span, mesh.elements[own.element].cell.at(t));
        for own in &mut stretches {
            own.range = own.range.map(|t| {
                mesh.elements[own.element].cell.coordinate(mesh.off_vertex(own.element, place(own, t).1))
            });
        }
        let mut peak = Peak { value: 0.0, xy: [f64::NAN; 2], exponent: 1.0 };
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
            peak = Peak { value: size(best), xy: outline.xy(outline.point(places[best].0)), ..peak };
            let rivals = summits
                .iter()
                .take(RIVALS.1)
                .filter(|&&index| size(index) >= (1.0 - RIVALS.0 / 4f64.powi(round as i32)) * peak.value);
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
