//! The few SVG elements that the pictures need. Coordinates are pixels, with y downward.

use std::fmt::Write;
use std::path::Path;

use crate::base::{Bounds, Complex, Result};
use crate::geometry::Outline;
use crate::io::xml::{Document, escaped};

/// The width of every picture.
pub(super) const WIDTH: f64 = 1040.0;

pub(super) const INK: &str = "#222";

/// Colours that stay distinct for readers who are colour-blind (Okabe and Ito).
pub(super) const PALETTE: [&str; 6] = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"];

/// A path leaves out points that lie within so many pixels of it: too few to see.
const INVISIBLE: f64 = 0.08;

/// The most steps that one side of a path stands for. Checking a side costs their square.
const MAX_MERGED: usize = 64;

pub(super) type Pixel = [f64; 2];

/// A rectangle of the picture.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Frame {
    /// The frame at the top of a picture, as high as a part of the plane needs it, within reason.
    pub fn for_bounds(bounds: Bounds) -> Self {
        let width = WIDTH - 180.0;
        Self {
            left: 40.0,
            top: 40.0,
            width,
            height: (width * bounds.size().im / bounds.size().re).clamp(160.0, 640.0).round(),
        }
    }

    /// The pixel at these shares of the width and the height, from the lower left.
    pub fn at(self, right: f64, up: f64) -> Pixel {
        [self.left + right * self.width, self.top + (1.0 - up) * self.height]
    }
}

/// A part of the plane, fitted into the middle of a frame.
#[derive(Clone, Copy)]
pub(super) struct View {
    centre: Complex,
    middle: Pixel,
    scale: f64,
}

impl View {
    pub fn new(frame: Frame, bounds: Bounds) -> Self {
        let scale = (frame.width / bounds.size().re).min(frame.height / bounds.size().im);
        Self { centre: bounds.centre(), middle: frame.at(0.5, 0.5), scale }
    }

    pub fn pixel(self, point: Complex) -> Pixel {
        let step = (point - self.centre) * self.scale;
        [self.middle[0] + step.re, self.middle[1] - step.im]
    }

    /// Pixels for each unit of length.
    pub fn scale(self) -> f64 {
        self.scale
    }

    /// A curve, as a polygon that no eye can tell from it.
    pub fn curve(self, outline: &Outline, curve: usize) -> Vec<Pixel> {
        outline
            .polygon(curve, 0.03 / self.scale, f64::INFINITY)
            .into_iter()
            .map(|place| self.pixel(outline.point(place)))
            .collect()
    }
}

/// The commands of a path through some runs of points, without those that do not visibly bend it.
fn path(runs: impl IntoIterator<Item = Vec<Pixel>>) -> String {
    let mut commands = String::new();
    for run in runs.into_iter().filter(|run| run.len() > 1) {
        let point = |index: usize| Complex::new(run[index][0], run[index][1]);
        let is_straight = |from: usize, to: usize| {
            let chord = point(to) - point(from);
            let miss = |step: Complex| step - chord * (step / chord).re.clamp(0.0, 1.0);
            to - from <= MAX_MERGED
                && (from + 1..to)
                    .all(|index| miss(point(index) - point(from)).norm_sqr() < INVISIBLE * INVISIBLE)
        };
        let mut last = 0;
        for index in 0..run.len() {
            if index == 0 || index + 1 == run.len() || !is_straight(last, index + 1) {
                let command = if index == 0 { 'M' } else { ' ' };
                let [x, y] = run[index];
                // Writing to a string cannot fail.
                let _ = write!(commands, "{command}{x:.2},{y:.2}");
                last = index;
            }
        }
    }
    commands
}

/// A picture, in which each element covers the earlier ones.
pub(super) struct Canvas(Document);

impl Canvas {
    pub fn new(height: f64) -> Self {
        let mut file = Document::default();
        file.line(format_args!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="13">"#
        ));
        file.line(format_args!(r#"<rect width="{WIDTH}" height="{height}" fill="white"/>"#));
        Self(file)
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = Pixel>, colour: &str, width: f64) {
        self.lines([points.into_iter().collect()], colour, width);
    }

    pub fn lines(&mut self, runs: impl IntoIterator<Item = Vec<Pixel>>, colour: &str, width: f64) {
        let path = path(runs);
        self.0.line(format_args!(
            r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}" stroke-linejoin="round" stroke-linecap="round"/>"#
        ));
    }

    pub fn curves(&mut self, view: View, outline: &Outline, colour: &str, width: f64) {
        self.lines((0..outline.curves.len()).map(|curve| view.curve(outline, curve)), colour, width);
    }

    /// Fills what some closed loops wind round.
    pub fn fill(&mut self, loops: impl IntoIterator<Item = Vec<Pixel>>, colour: &str) {
        self.0.line(format_args!(r#"<path d="{}" fill="{colour}"/>"#, path(loops)));
    }

    /// Tints what an odd number of some closed loops encloses.
    pub fn tint(&mut self, loops: impl IntoIterator<Item = Vec<Pixel>>, colour: &str) {
        self.0.line(format_args!(
            r#"<path d="{}" fill="{colour}" fill-opacity="0.16" fill-rule="evenodd"/>"#,
            path(loops)
        ));
    }

    /// Text about a point, on a pale ground.
    pub fn tag(&mut self, [x, y]: Pixel, width: f64, text: &str) {
        let [left, top] = [x - 0.5 * width, y - 9.0];
        self.0.line(format_args!(r#"<rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="18" rx="4" fill="white" fill-opacity="0.8"/>"#));
        self.text([x, y + 4.5], "middle", text);
    }

    pub fn ring(&mut self, [x, y]: Pixel, radius: f64, colour: &str) {
        self.0.line(format_args!(r#"<circle cx="{x:.2}" cy="{y:.2}" r="{radius:.1}" fill="none" stroke="{colour}" stroke-width="2"/>"#));
    }

    pub fn dot(&mut self, [x, y]: Pixel, radius: f64, colour: &str) {
        self.0.line(format_args!(r#"<circle cx="{x:.2}" cy="{y:.2}" r="{radius:.1}" fill="{colour}" stroke="white" stroke-width="0.5"/>"#));
    }

    /// `anchor` is "start", "middle" or "end".
    pub fn text(&mut self, [x, y]: Pixel, anchor: &str, text: &str) {
        let text = escaped(text);
        self.0.line(format_args!(
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" fill="{INK}">{text}</text>"#
        ));
    }

    pub fn save(mut self, path: &Path) -> Result<()> {
        self.0.line("</svg>");
        self.0.save(path)
    }
}
