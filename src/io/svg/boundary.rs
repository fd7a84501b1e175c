//! The curves, and a mesh's nodes on them.

use std::collections::{BTreeMap, BTreeSet};

use super::canvas::{Canvas, Frame, INK, PALETTE, Pixel, View};
use crate::base::Complex;
use crate::space::Space;

/// The title goes above the frame, and the legend below it.
pub(super) fn draw(canvas: &mut Canvas, frame: Frame, space: &Space) {
    let outline = space.geometry().outline();
    let view = View::new(frame, outline.bounds);
    canvas.curves(view, outline, INK, 1.2);

    // One dot for each multiplicity and pixel, with the highest multiplicities on top.
    let mut dots = BTreeMap::new();
    for node in space.nodes() {
        let at = view.pixel(Complex::new(node.point.xy[0], node.point.xy[1]) - outline.origin);
        dots.insert((node.multiplicity, at.map(|x| x as i64)), at);
    }
    let present: BTreeSet<usize> = dots.keys().map(|key| key.0).collect();
    let dot = |canvas: &mut Canvas, at: Pixel, multiplicity: usize| {
        let rank = present.range(..multiplicity).count();
        canvas.dot(at, 2.5 + 2.5 * rank as f64 / present.len() as f64, PALETTE[rank % PALETTE.len()]);
    };
    for ((multiplicity, _), at) in dots {
        dot(canvas, at, multiplicity);
    }

    let title = format!("{} elements, {} basis functions", space.element_count(), space.dimension());
    let [middle, _] = frame.at(0.5, 0.5);
    canvas.text([middle, frame.top - 22.0], "middle", &title);
    let [left, bottom] = frame.at(0.0, 0.0);
    canvas.text([left, bottom + 42.0], "start", "multiplicity");
    for (index, &multiplicity) in present.iter().enumerate() {
        let x = left + 90.0 + index as f64 * (370.0 / present.len() as f64).min(42.0);
        dot(canvas, [x, bottom + 37.5], multiplicity);
        canvas.text([x + 7.0, bottom + 42.0], "start", &multiplicity.to_string());
    }
}
