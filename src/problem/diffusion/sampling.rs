//! The caller's data on the edges, as polynomials.

use super::statement::{Setting, Statement};
use super::structure::{OUTWARD, Structure};
use crate::base::{Job, Result};
use crate::problem::condition::Condition;
use crate::problem::datum::{Datum, Points, Sample};
use crate::problem::fitting::Request;
use crate::problem::piecewise::Piecewise;
use crate::spline::End;

/// The Dirichlet values or, for a `face`, the datum of q + αu there. The fidelity of that is in the unit of a gradient.
pub(super) fn sample(
    job: &Job,
    structure: &Structure,
    statement: &Statement,
    face: Option<usize>,
    accuracy: f64,
) -> Result<Piecewise> {
    let geometry = &structure.geometry;
    let outline = structure.outline();
    let datum = |span: usize| -> Option<&Datum> {
        let role = structure.of_span(span);
        match (&statement.settings[role.origin?.0].1, face) {
            (Setting::Condition(Condition::Dirichlet(datum)), None) => Some(datum),
            (Setting::Condition(Condition::Neumann(datum) | Condition::Robin(_, datum)), Some(face)) => {
                role.zones[face].and(Some(datum))
            }
            _ => None,
        }
    };
    // A crack and a thin conductor have one normal, to the right of their curve.
    let side = |span: usize| {
        let role = structure.of_span(span);
        match role.origin {
            Some((_, passage)) if role.is_two_sided() && role.alpha() == 0.0 => passage.way(),
            _ => OUTWARD[face.unwrap_or(usize::from(role.zones[0].is_none()))],
        }
    };
    let unit = |span: usize| {
        let role = structure.of_span(span);
        let zone = face.and_then(|face| role.zones[face]);
        zone.map_or(1.0, |zone| structure.zones[zone].conductivity.max(role.alpha() * geometry.diameter()))
    };
    let rename = |points: &mut Points| {
        for ((curve, parameter), &xy) in points.curve.iter_mut().zip(&mut points.parameter).zip(&points.xy) {
            let Some((_, passage)) = structure.edges[*curve].origin else { continue };
            if geometry.passages().of_edge(*curve)[0] != passage {
                *parameter = geometry.parameter_at(passage, xy);
            }
            *curve = passage.curve;
        }
    };
    let evaluate = |samples: &[Sample], mut values: &mut [f64]| {
        for run in samples
            .chunk_by(|a, b| datum(a.span).map(std::ptr::from_ref) == datum(b.span).map(std::ptr::from_ref))
        {
            let values = values.split_off_mut(..run.len()).unwrap_or_default();
            datum(run[0].span)
                .map_or(Ok(()), |datum| datum.evaluate_as(job, outline, run, values, &rename))?;
            values.iter_mut().zip(run).for_each(|(value, sample)| *value /= unit(sample.span));
        }
        Ok(())
    };

    let mut function = Piecewise::zero(outline.spans.len());
    let mut varying = Vec::new();
    for (span, datum) in (0..outline.spans.len()).filter_map(|span| Some((span, datum(span)?))) {
        if datum.is_constant() {
            function.set_constant(span, datum.constant);
            function.fidelity.scale =
                function.fidelity.scale.max(function.end_value(span, End::Start).abs() / unit(span));
        } else {
            varying.push(span);
        }
    }
    let request = Request {
        geometry,
        accuracy,
        is_flux: face.is_some(),
        side: &side,
        evaluate: &evaluate,
        blur: &|_| 0.0,
    };
    function.fit(&request, &varying)?;
    varying.into_iter().for_each(|span| function.map(span, unit(span), 0.0));
    face.into_iter().for_each(|face| {
        (0..outline.spans.len()).for_each(|span| function.map(span, side(span) * OUTWARD[face], 0.0))
    });
    Ok(function)
}
