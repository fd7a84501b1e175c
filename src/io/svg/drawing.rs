//! Curves alone: their numbers, directions, layers, free ends and faults.

use std::collections::HashSet;

use super::canvas::{Canvas, Frame, INK, PALETTE, View};
use crate::base::Complex;
use crate::geometry::{Fault, Layers, Outline};

const FAULT: &str = "#e00000";
const LINE_HEIGHT: f64 = 19.0;

/// The most layers, and the most faults, that are listed below the drawing.
const MAX_LISTED: usize = 12;

/// The curves on top of what `beneath` draws, and below them a legend of their layers and faults.
pub(super) fn picture(
    outline: &Outline,
    layers: &Layers,
    (free_ends, faults): (&[Complex], &[Fault]),
    beneath: impl FnOnce(&mut Canvas, View),
) -> Canvas {
    let frame = Frame::for_bounds(outline.bounds);
    let view = View::new(frame, outline.bounds);
    let (names, numbers) = layers.numbered();
    let colour = |layer: usize| PALETTE[layer % PALETTE.len()];

    let mut legend: Vec<(&str, String)> = names
        .iter()
        .take(MAX_LISTED)
        .enumerate()
        .map(|(layer, name)| (colour(layer), format!("layer {name}")))
        .collect();
    legend.extend((!free_ends.is_empty()).then(|| (INK, format!("{} free ends", free_ends.len()))));
    legend.extend(
        faults
            .iter()
            .take(MAX_LISTED)
            .zip('A'..)
            .map(|(fault, letter)| (FAULT, format!("{letter}: {}", fault.message))),
    );
    legend.extend((faults.len() > MAX_LISTED).then(|| (FAULT, "and more faults".into())));

    let bottom = frame.top + frame.height + 44.0;
    let mut canvas = Canvas::new(bottom + LINE_HEIGHT * legend.len() as f64);
    beneath(&mut canvas, view);
    // The squares of eight pixels that lie under a number, or next to one.
    let mut taken = HashSet::new();
    for (curve, layer) in numbers.iter().enumerate().filter(|&(curve, _)| outline.curves[curve].is_kept()) {
        let polygon = view.curve(outline, curve);
        let colour = layer.map_or(INK, colour);
        let (middle, along) = halfway(&polygon);
        canvas.lines([polygon], colour, 1.5);
        // A number stands on the right of its curve, if there is room for it.
        let at = middle + along * Complex::new(0.0, 13.0);
        let cell = |dx: f64, dy: f64| [((at.re + dx) / 8.0) as i64, ((at.im + dy) / 8.0) as i64];
        if taken.insert(cell(0.0, 0.0)) {
            for dx in [-16.0, -8.0, 0.0, 8.0, 16.0] {
                taken.extend([-8.0, 0.0, 8.0].map(|dy| cell(dx, dy)));
            }
            let arrow = [Complex::new(-4.0, 3.5), Complex::new(3.0, 0.0), Complex::new(-4.0, -3.5)]
                .map(|step| middle + along * step);
            canvas.line(arrow.map(|point| [point.re, point.im]), colour, 1.5);
            canvas.text([at.re, at.im + 4.5], "middle", &curve.to_string());
        }
    }
    free_ends.iter().for_each(|&end| canvas.dot(view.pixel(end), 3.5, INK));
    faults.iter().for_each(|fault| canvas.ring(view.pixel(fault.at), 9.0, FAULT));
    for (fault, letter) in faults.iter().take(MAX_LISTED).zip('A'..) {
        let [x, y] = view.pixel(fault.at);
        canvas.text([x + 10.0, y - 9.0], "start", &letter.to_string());
    }
    for (line, (colour, text)) in legend.iter().enumerate() {
        let y = bottom + LINE_HEIGHT * line as f64;
        canvas.dot([frame.left, y - 4.5], 4.0, colour);
        canvas.text([frame.left + 12.0, y], "start", text);
    }
    canvas
}

/// The point halfway along a polygon, and its direction there.
fn halfway(polygon: &[[f64; 2]]) -> (Complex, Complex) {
    let point = |[x, y]: [f64; 2]| Complex::new(x, y);
    let sides = polygon.windows(2).map(|ends| (point(ends[0]), point(ends[1]) - point(ends[0])));
    let mut rest = 0.5 * sides.clone().map(|(_, step)| step.norm()).sum::<f64>();
    for (start, step) in sides {
        if step.norm() > rest {
            return (start + step * (rest / step.norm()), step / step.norm());
        }
        rest -= step.norm();
    }
    (point(polygon[0]), Complex::ONE)
}
