//! The caller's boundary data, and asking for their values.

use std::sync::Arc;

use crate::base::{Anchored, Complex, Error, Job, Result, ensure, two_sum};
use crate::geometry::Outline;
use crate::spline::Fraction;

/// The most points in one call of a data function, so that a monitor can cancel between calls.
const BATCH: usize = 4096;

/// Points of the boundary at which a data function is asked for its values.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Points {
    /// The coordinates: anchor plus offset, rounded.
    pub xy: Vec<[f64; 2]>,
    /// The unit normals: out of the domain, or to the right of an open curve.
    pub normal: Vec<[f64; 2]>,
    /// The nearer end of each point's span.
    pub anchor: Vec<[f64; 2]>,
    /// The step from the anchor, which keeps its digits next to a corner.
    pub offset: Vec<[f64; 2]>,
    /// The curves' own parameters.
    pub parameter: Vec<f64>,
    /// The curves' numbers.
    pub curve: Vec<usize>,
}

type Function = Arc<dyn Fn(&Points, &mut [f64]) -> Result<(), String> + Send + Sync>;

/// A function on the boundary: a constant, plus perhaps one of the caller's.
#[derive(Clone, Default)]
pub struct Datum {
    pub(super) constant: f64,
    function: Option<Function>,
}

impl From<f64> for Datum {
    fn from(constant: f64) -> Self {
        Self { constant, function: None }
    }
}

impl Datum {
    /// Its value, unless it has a function.
    pub(super) fn as_constant(&self) -> Option<f64> {
        self.function.is_none().then_some(self.constant)
    }

    /// A function of x and y.
    pub fn of_xy(function: impl Fn(f64, f64) -> f64 + Send + Sync + 'static) -> Self {
        Self::batched(move |points, values| {
            values.iter_mut().zip(&points.xy).for_each(|(value, &[x, y])| *value = function(x, y));
            Ok(())
        })
    }

    /// A function that fills in one value for each point, or says why it cannot. It must be pure, and
    /// runs on the thread that made the call.
    pub fn batched(
        function: impl Fn(&Points, &mut [f64]) -> Result<(), String> + Send + Sync + 'static,
    ) -> Self {
        Self { constant: 0.0, function: Some(Arc::new(function)) }
    }

    /// This function plus a constant.
    pub fn plus(self, constant: f64) -> Self {
        Self { constant: self.constant + constant, ..self }
    }

    /// Fails unless its constant is finite.
    pub(super) fn check(&self) -> Result<()> {
        ensure!(self.constant.is_finite(), Argument, "the constant is {}, and must be finite", self.constant);
        Ok(())
    }

    pub(super) fn is_constant(&self) -> bool {
        self.function.is_none()
    }

    /// The values at some samples.
    pub(crate) fn evaluate(
        &self,
        job: &Job,
        outline: &Outline,
        samples: &[Sample],
        values: &mut [f64],
    ) -> Result<()> {
        self.evaluate_as(job, outline, samples, values, &|_| ())
    }

    /// The same, where `rename` turns the outline's curves and parameters into the caller's.
    pub(super) fn evaluate_as(
        &self,
        job: &Job,
        outline: &Outline,
        samples: &[Sample],
        values: &mut [f64],
        rename: &dyn Fn(&mut Points),
    ) -> Result<()> {
        let Some(function) = &self.function else {
            values.fill(self.constant);
            return Ok(());
        };
        for (samples, values) in samples.chunks(BATCH).zip(values.chunks_mut(BATCH)) {
            // A function that forgets a value is caught like one that gives NaN.
            values.fill(f64::NAN);
            let mut points = points(outline, samples);
            rename(&mut points);
            function(&points, values).map_err(|why| {
                Error::Callback(format!("the data callback failed on curve {}: {why}", points.curve[0]))
            })?;
            for ((value, sample), curve) in values.iter_mut().zip(samples).zip(&points.curve) {
                let place = || outline.place(sample.point.rounded());
                ensure!(
                    value.is_finite(),
                    Callback,
                    "the data callback gave {value}, which is not finite, at {} on curve {curve}",
                    place()
                );
                *value += self.constant;
            }
            job.poll(0.0)?;
        }
        Ok(())
    }
}

/// A vector function on the boundary: a constant, plus perhaps one of the caller's.
#[derive(Clone, Default)]
pub struct VectorDatum(pub(super) [Datum; 2]);

impl From<[f64; 2]> for VectorDatum {
    fn from(constant: [f64; 2]) -> Self {
        Self(constant.map(Datum::from))
    }
}

impl VectorDatum {
    /// A function of x and y.
    pub fn of_xy(function: impl Fn(f64, f64) -> [f64; 2] + Send + Sync + 'static) -> Self {
        Self::batched(move |points, values| {
            values.iter_mut().zip(&points.xy).for_each(|(value, &[x, y])| *value = function(x, y));
            Ok(())
        })
    }

    /// As [`Datum::batched`], with a vector for each point.
    pub fn batched(
        function: impl Fn(&Points, &mut [[f64; 2]]) -> Result<(), String> + Send + Sync + 'static,
    ) -> Self {
        let function = Arc::new(function);
        Self([0, 1].map(|component| {
            let function = function.clone();
            Datum::batched(move |points, values| {
                let mut vectors = vec![[f64::NAN; 2]; values.len()];
                function(points, &mut vectors)?;
                values.iter_mut().zip(vectors).for_each(|(value, vector)| *value = vector[component]);
                Ok(())
            })
        }))
    }

    /// This function plus a constant.
    pub fn plus(self, constant: [f64; 2]) -> Self {
        let [x, y] = self.0;
        Self([x.plus(constant[0]), y.plus(constant[1])])
    }
}

/// The caller's vectors at some samples, each with the caller's curve and parameter there.
pub(crate) fn ask_vectors(
    job: &Job,
    outline: &Outline,
    mut places: impl Iterator<Item = (Sample, usize, f64)>,
    mut function: impl FnMut(&Points, &mut [[f64; 2]]) -> Result<(), String>,
) -> Result<Vec<Complex>> {
    let mut all = Vec::new();
    loop {
        let (samples, curve, parameter): (Vec<_>, Vec<_>, _) = places.by_ref().take(BATCH).collect();
        let Some(&first) = curve.first() else { return Ok(all) };
        let points = Points { curve, parameter, ..points(outline, &samples) };
        let mut values = vec![[f64::NAN; 2]; samples.len()];
        function(&points, &mut values)
            .map_err(|why| Error::Callback(format!("the callback failed on curve {first}: {why}")))?;
        for (([x, y], sample), curve) in values.into_iter().zip(samples).zip(points.curve) {
            ensure!(
                x.is_finite() && y.is_finite(),
                Callback,
                "the callback gave ({x}, {y}), which is not finite, at {} on curve {curve}",
                outline.place(sample.point.rounded())
            );
            all.push(Complex::new(x, y));
        }
        job.poll(0.0)?;
    }
}

/// A point of the boundary, in the library's coordinates.
#[derive(Clone, Copy)]
pub(crate) struct Sample {
    pub span: usize,
    pub at: Fraction,
    pub point: Anchored,
    /// The caller's normal.
    pub normal: Complex,
}

impl Sample {
    /// `side` is 1 if the caller's normal is to the right of the span, else −1.
    pub fn new(outline: &Outline, span: usize, at: Fraction, side: f64) -> Self {
        let (point, normal) = outline.spans[span].point_and_right_normal(at);
        Self { span, at, point, normal: normal * side }
    }
}

fn points(outline: &Outline, samples: &[Sample]) -> Points {
    let pair = |z: Complex| [z.re, z.im];
    let mut points = Points::default();
    for sample in samples {
        let (anchor, lost) = two_sum(outline.origin, sample.point.anchor);
        let offset = sample.point.offset + lost;
        let span = &outline.spans[sample.span];
        points.xy.push(pair(anchor + offset));
        points.normal.push(pair(sample.normal));
        points.anchor.push(pair(anchor));
        points.offset.push(pair(offset));
        points.parameter.push(sample.at.of(span.range));
        points.curve.push(span.curve);
    }
    points
}
