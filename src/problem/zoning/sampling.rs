//! The caller's data on the edges, as polynomials.

use super::role::OUTWARD;
use super::zones::Zoning;
use crate::base::{Job, Result};
use crate::problem::datum::{Datum, Points, Sample};
use crate::problem::fitting::Request;
use crate::problem::piecewise::Piecewise;
use crate::spline::{Cell, End};

/// One kind of data to sample. Its functions take a span.
pub(crate) struct Survey<'a, const N: usize> {
    /// A datum for each component.
    pub data: &'a dyn Fn(usize) -> Option<&'a [Datum; N]>,
    /// The face whose normal the caller is given, if each has its own.
    pub face: Option<usize>,
    /// For a flux, what its fidelity is measured in.
    pub unit: Option<&'a dyn Fn(usize) -> f64>,
    pub accuracy: f64,
}

impl<Z> Zoning<Z> {
    /// 1 if the normal that the caller's data get is to the right of a span, else −1. A crack and a thin conductor have one
    /// normal, to the right of their curve.
    pub fn data_side(&self, span: usize, face: Option<usize>) -> f64 {
        let role = self.of_span(span);
        match role.origin {
            Some((_, passage)) if role.is_two_sided() && role.alpha() == 0.0 => passage.way(),
            _ => OUTWARD[face.unwrap_or(usize::from(role.zones[0].is_none()))],
        }
    }

    /// Turns edges and their parameters into the curves that the conditions were set on, and theirs.
    fn rename(&self, points: &mut Points) {
        for ((curve, parameter), &xy) in points.curve.iter_mut().zip(&mut points.parameter).zip(&points.xy) {
            let Some((_, passage)) = self.edges[*curve].origin else { continue };
            if self.geometry.passages().of_edge(*curve)[0] != passage {
                *parameter = self.geometry.parameter_at(passage, xy);
            }
            *curve = passage.curve;
        }
    }

    /// Each component is fitted to the accuracy of the largest.
    pub fn sample<const N: usize>(&self, job: &Job, survey: Survey<N>) -> Result<[Piecewise; N]> {
        let (geometry, outline) = (&self.geometry, self.outline());
        let Survey { data, face, accuracy, .. } = survey;
        let side = |span: usize| self.data_side(span, face);
        let unit = |span: usize| survey.unit.map_or(1.0, |unit| unit(span));
        let evaluate = |component: usize, samples: &[Sample], mut values: &mut [f64]| {
            let address = |sample: &Sample| data(sample.span).map(std::ptr::from_ref);
            for run in samples.chunk_by(|a, b| address(a) == address(b)) {
                let values = values.split_off_mut(..run.len()).unwrap_or_default();
                if let Some(own) = data(run[0].span) {
                    own[component].evaluate_as(job, outline, run, values, &|points| self.rename(points))?;
                }
                values.iter_mut().zip(run).for_each(|(value, sample)| *value /= unit(sample.span));
            }
            Ok(())
        };

        let mut functions = [(); N].map(|()| Piecewise::zero(outline.spans.len()));
        let mut varying = Vec::new();
        let mut scale = 0f64;
        for (span, data) in (0..outline.spans.len()).filter_map(|span| Some((span, data(span)?))) {
            if data.iter().any(|datum| !datum.is_constant()) {
                varying.push(span);
                continue;
            }
            for (function, datum) in functions.iter_mut().zip(data) {
                function.set_constant(span, datum.constant);
                scale = scale.max(function.end_value(span, End::Start).abs() / unit(span));
            }
        }
        // The first components must know how large the later ones are.
        let places = varying.iter().flat_map(|&span| [-0.6, 0.3].map(|t| (span, Cell::SPAN.at(t))));
        for component in 1..N {
            let samples =
                Vec::from_iter(places.clone().map(|(span, at)| Sample::new(outline, span, at, side(span))));
            let mut values = vec![0.0; samples.len()];
            evaluate(component, &samples, &mut values)?;
            scale = values.iter().fold(scale, |most, value| most.max(value.abs()));
        }
        for (component, function) in functions.iter_mut().enumerate() {
            let evaluate = &|samples: &[Sample], values: &mut [f64]| evaluate(component, samples, values);
            let is_flux = survey.unit.is_some();
            function.fidelity.scale = scale;
            function.fit(
                &Request { geometry, accuracy, is_flux, side: &side, evaluate, blur: &|_| 0.0 },
                &varying,
            )?;
            varying.iter().for_each(|&span| function.map(span, unit(span), 0.0));
            scale = function.fidelity.scale;
        }
        Ok(functions)
    }
}
