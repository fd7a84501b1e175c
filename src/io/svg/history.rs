//! The convergence of the adaptive loop, on logarithmic axes.

use super::canvas::{Canvas, Frame, INK, PALETTE};
use crate::problem::Step;

/// Whole decades around some positive values.
#[derive(Clone, Copy)]
struct Axis([i32; 2]);

impl Axis {
    fn around(values: impl Iterator<Item = f64>) -> Self {
        let (low, high) =
            values.fold((f64::INFINITY, 0.0), |(low, high), value| (value.min(low), value.max(high)));
        let first = if low <= high { low.log10().floor() as i32 } else { 0 };
        Self([first, (high.log10().ceil() as i32).max(first + 1)])
    }

    /// How far along the axis a value lies, from 0 to 1.
    fn share(self, value: f64) -> f64 {
        (value.log10() - f64::from(self.0[0])) / f64::from(self.0[1] - self.0[0])
    }

    /// At most about ten, each with its label.
    fn ticks(self) -> impl Iterator<Item = (f64, String)> {
        let powers = (self.0[0]..=self.0[1]).step_by(1 + (self.0[1] - self.0[0]) as usize / 11);
        powers.map(move |power| (self.share(10f64.powi(power)), format!("1e{power}")))
    }
}

/// The estimate and the error over the unknowns. The title goes above the frame, and the legend below it.
pub(super) fn draw(canvas: &mut Canvas, frame: Frame, steps: &[Step]) {
    let points = |value: &dyn Fn(&Step) -> f64| -> Vec<(f64, f64)> {
        steps
            .iter()
            .map(|step| (step.unknowns as f64, value(step)))
            .filter(|point| point.1.is_normal())
            .collect()
    };
    // The root of a difference of energies is the error, until the difference is lost in rounding.
    let limit = steps.last().map_or(0.0, |step| step.extrapolated_energy);
    let from_energy = |step: &Step| {
        Some((limit - step.energy).abs()).filter(|gap| *gap > 1e-13 * limit.abs()).map_or(0.0, f64::sqrt)
    };
    let series = [
        ("estimate", points(&|step| step.estimate)),
        ("error by the extrapolated energy", points(&from_energy)),
    ];
    let across = Axis::around(steps.iter().map(|step| step.unknowns as f64));
    let up = Axis::around(series.iter().flat_map(|series| &series.1).map(|point| point.1));

    for (share, label) in across.ticks() {
        let [x, y] = frame.at(share, 0.0);
        canvas.line([[x, y], frame.at(share, 1.0)], "#ddd", 1.0);
        canvas.text([x, y + 18.0], "middle", &label);
    }
    for (share, label) in up.ticks() {
        let [x, y] = frame.at(0.0, share);
        canvas.line([[x, y], frame.at(1.0, share)], "#ddd", 1.0);
        canvas.text([x - 6.0, y + 4.0], "end", &label);
    }
    canvas.line([frame.at(0.0, 1.0), frame.at(0.0, 0.0), frame.at(1.0, 0.0)], INK, 1.0);
    let [middle, bottom] = frame.at(0.5, 0.0);
    canvas.text(
        [middle, frame.top - 22.0],
        "middle",
        &format!("convergence in the energy norm, {} steps", steps.len()),
    );
    canvas.text([middle, bottom + 36.0], "middle", "unknowns");
    for (index, (name, points)) in series.iter().enumerate().filter(|(_, series)| !series.1.is_empty()) {
        let pixels = points.iter().map(|&(x, y)| frame.at(across.share(x), up.share(y)));
        canvas.line(pixels.clone(), PALETTE[index], 1.5);
        pixels.for_each(|pixel| canvas.dot(pixel, 2.5, PALETTE[index]));
        let x = frame.left + 110.0 * index as f64;
        canvas.dot([x, bottom + 57.5], 4.0, PALETTE[index]);
        canvas.text([x + 9.0, bottom + 62.0], "start", name);
    }
}
