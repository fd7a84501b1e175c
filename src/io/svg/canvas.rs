//! The few SVG elements that the pictures need. Coordinates are pixels, with y downward.

use std::fmt::Write;

pub(super) const INK: &str = "#222";

/// Colours that stay distinct for readers who are colour-blind (Okabe and Ito).
pub(super) const PALETTE: [&str; 6] = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"];

pub(super) type Pixel = [f64; 2];

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Frame {
    /// The pixel at these shares of the width and the height, from the lower left.
    pub fn at(self, right: f64, up: f64) -> Pixel {
        [self.left + right * self.width, self.top + (1.0 - up) * self.height]
    }
}

pub(super) struct Canvas(String);

impl Canvas {
    pub fn new(width: f64, height: f64) -> Self {
        let mut canvas = Self(String::new());
        canvas.add(format_args!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13">"#
        ));
        canvas.add(format_args!(r#"<rect width="{width}" height="{height}" fill="white"/>"#));
        canvas
    }

    fn add(&mut self, element: std::fmt::Arguments) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.0, "{element}");
    }

    /// A polygonal line, without the points that are too close to the last one to see.
    pub fn line(&mut self, points: impl IntoIterator<Item = Pixel>, colour: &str, width: f64) {
        let mut points: Vec<Pixel> = points.into_iter().collect();
        let last = points.last().copied();
        points
            .dedup_by(|next, kept| (next[0] - kept[0]).hypot(next[1] - kept[1]) < 0.3 && Some(*next) != last);
        let points: Vec<String> = points.iter().map(|[x, y]| format!("{x:.2},{y:.2}")).collect();
        self.add(format_args!(
            r#"<polyline points="{}" fill="none" stroke="{colour}" stroke-width="{width}" stroke-linejoin="round" stroke-linecap="round"/>"#,
            points.join(" ")
        ));
    }

    pub fn dot(&mut self, [x, y]: Pixel, radius: f64, colour: &str) {
        self.add(format_args!(r#"<circle cx="{x:.2}" cy="{y:.2}" r="{radius:.1}" fill="{colour}" stroke="white" stroke-width="0.5"/>"#));
    }

    /// `anchor` is "start", "middle" or "end".
    pub fn text(&mut self, [x, y]: Pixel, anchor: &str, text: &str) {
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        self.add(format_args!(
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" fill="{INK}">{text}</text>"#
        ));
    }

    pub fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}
