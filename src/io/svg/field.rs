//! The potential as bands of colour between equipotential lines, and its scale.

use super::canvas::{Canvas, Frame, INK, Pixel, View};
use super::contours::Contours;
use crate::base::Complex;
use crate::io::survey::Survey;

/// About as many colours as the eye can match with the scale.
const MAX_BANDS: f64 = 24.0;

/// From dark blue through green to yellow, ever lighter, so that it reads in grey and to colour-blind eyes.
const RAMP: [[f64; 3]; 5] =
    [[62., 36., 120.], [52., 98., 160.], [38., 156., 150.], [122., 204., 96.], [250., 232., 70.]];

/// Equal bands with round limits.
struct Scale {
    /// The lowest limit, in steps.
    first: f64,
    step: f64,
    bands: usize,
}

impl Scale {
    /// The narrowest bands, of 1, 2 or 5 times a power of ten, that cover the values.
    fn around(values: impl Iterator<Item = f64>) -> Self {
        let (low, high) =
            values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), u| (u.min(low), u.max(high)));
        let (low, high) = if low <= high { (low, high) } else { (0.0, 0.0) };
        // Bands narrower than the answer's rounding would show only that.
        let least = ((high - low) / MAX_BANDS).max(1e-9 * low.abs().max(high.abs())).max(1e-300);
        let decade = 10f64.powf(least.log10().floor());
        let step =
            decade * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * decade >= least).unwrap_or(10.0);
        // Nor does a boundary value that is a limit get a band for its error.
        let first = (low / step + 0.01).floor();
        Self { first, step, bands: ((high / step - 0.01).ceil() - first).max(1.0) as usize }
    }

    fn limit(&self, index: usize) -> f64 {
        (self.first + index as f64) * self.step
    }

    fn colour(&self, band: usize) -> String {
        let at = (band as f64 + 0.5) / self.bands as f64 * (RAMP.len() - 1) as f64;
        let [from, to] = [at.floor(), at.ceil()].map(|index| RAMP[index as usize]);
        let [r, g, b] = std::array::from_fn(|k| (from[k] + at.fract() * (to[k] - from[k])) as u8);
        format!("#{r:02x}{g:02x}{b:02x}")
    }

    fn label(&self, index: usize) -> String {
        let rounded: f64 = format!("{:.11e}", self.limit(index)).parse().unwrap_or_default();
        if rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) {
            format!("{}", rounded + 0.0)
        } else {
            format!("{rounded:e}")
        }
    }
}

/// The scale goes to the right of the frame, under the field's `name`.
pub(super) fn draw(canvas: &mut Canvas, frame: Frame, survey: &Survey, name: &str) -> View {
    let view = View::new(frame, survey.bounds);
    let contours = Contours::new(survey);
    let scale = Scale::around(survey.triangles.iter().flatten().map(|&corner| survey.samples[corner].u));
    let pixels = |runs: Vec<Vec<Complex>>| {
        runs.into_iter().map(|run| run.into_iter().map(|point| view.pixel(point)).collect())
    };
    let mut isolines: Vec<Vec<Pixel>> = Vec::new();
    // Each band paints over the lower ones, so no seams show between them.
    for band in 0..scale.bands {
        // A boundary that is held at a limit stays on one side of it.
        let region = contours.above(if band == 0 { f64::MIN } else { scale.limit(band) + 1e-3 * scale.step });
        canvas.fill(pixels(region.loops), &scale.colour(band));
        isolines.extend(pixels(region.isolines));
    }
    canvas.lines(isolines, "#333", 0.4);

    let bar = Frame { left: view.pixel(survey.bounds.high)[0] + 24.0, width: 18.0, ..frame };
    let height = |limit: usize| limit as f64 / scale.bands as f64;
    for band in 0..scale.bands {
        let corners = [(0.0, height(band)), (1.0, height(band)), (1.0, 1.0), (0.0, 1.0)];
        canvas.fill([corners.map(|(right, up)| bar.at(right, up)).to_vec()], &scale.colour(band));
    }
    for limit in (0..=scale.bands).step_by(1 + (18.0 * scale.bands as f64 / bar.height) as usize) {
        let [x, y] = bar.at(1.0, height(limit));
        canvas.line([[x, y], [x + 4.0, y]], INK, 1.0);
        canvas.text([x + 7.0, y + 4.0], "start", &scale.label(limit));
    }
    canvas.text([bar.at(0.5, 1.0)[0], bar.top - 12.0], "middle", name);
    view
}
