//! A solid's deformed shape with its stress, and a flow's speed with its streamlines.

use super::canvas::{Canvas, Frame, INK};
use super::contours::Contours;
use super::{field, field_lines};
use crate::base::Bounds;
use crate::geometry::Outline;
use crate::io::survey::Survey;

/// The largest displacement is drawn at up to this share of the view.
const SWAY: f64 = 0.1;
/// Singular corners would take all the colours. So the scale ends at so many times what this share of the samples stays below.
const CEILING: (f64, f64) = (1.5, 0.995);

pub(super) fn draw_flow(canvas: &mut Canvas, frame: Frame, outline: &Outline, survey: &Survey) {
    let view = field::draw(canvas, frame, survey, "speed");
    canvas.curves(view, outline, INK, 1.5);
    field_lines::draw(canvas, view, survey, |_, velocity| velocity);
}

/// The curves are drawn where they were.
pub(super) fn draw_solid(
    canvas: &mut Canvas,
    frame: Frame,
    outline: &Outline,
    mut survey: Survey,
    is_singular: bool,
) {
    let mut stresses =
        Vec::from_iter(survey.triangles.iter().flatten().map(|&corner| survey.samples[corner].u));
    stresses.sort_unstable_by(f64::total_cmp);
    let ceiling = stresses
        .get((CEILING.1 * stresses.len() as f64) as usize)
        .filter(|_| is_singular)
        .map_or(f64::MAX, |own| CEILING.0 * own);
    let largest = survey.samples.iter().map(|own| own.gradient.norm()).fold(0.0, f64::max);
    let most = (SWAY * survey.bounds.diagonal() / largest).min(1e30);
    let decade = 10f64.powf(most.log10().floor());
    let factor = decade * [5.0, 2.0].into_iter().find(|own| own * decade <= most).unwrap_or(1.0);
    for sample in &mut survey.samples {
        (sample.point, sample.u) = (sample.point + factor * sample.gradient, sample.u.min(ceiling));
    }
    survey.bounds = survey.bounds.join(Bounds::of(survey.samples.iter().map(|own| own.point)));
    let view = field::draw(canvas, frame, &survey, "von Mises");
    canvas.curves(view, outline, "#999", 0.8);
    let faces = Contours::new(&survey).above(f64::MIN).loops;
    canvas.lines(
        faces.into_iter().map(|run| run.into_iter().map(|point| view.pixel(point)).collect()),
        INK,
        1.2,
    );
    let remark = if is_singular { "; the scale cuts off singular corners" } else { "" };
    let [x, y] = frame.at(0.5, 1.0);
    canvas.text([x, y - 12.0], "middle", &format!("displacements times {factor:.0e}{remark}"));
}
