//! Pictures of sketches, geometries and solutions.

mod boundary;
mod canvas;
mod contours;
mod drawing;
mod field;
mod history;

use std::path::Path;

use canvas::{Canvas, Frame};

use super::survey::Survey;
use crate::base::{Context, Job, Result};
use crate::geometry::{Geometry, Sketch, inspect};
use crate::problem::Solution;

const WIDTH: f64 = 1040.0;

/// The triangles across the field: about three pixels each.
const RESOLUTION: usize = 280;

impl Sketch {
    /// As [`Geometry::write_svg`], after healing with this `gap`. It also marks and lists the faults for which
    /// [`Geometry::new`] would refuse the sketch.
    pub fn write_svg(&self, path: impl AsRef<Path>, gap: f64) -> Result<()> {
        let (outline, faults) = inspect(&Job::new(&Context::new(1, 0)?), self, gap)?;
        super::write(path.as_ref(), &drawing::picture(&outline, &self.layers, &faults))
    }
}

impl Geometry {
    /// Draws the curves with their directions, layers and free ends, and as many of their numbers as fit.
    pub fn write_svg(&self, path: impl AsRef<Path>) -> Result<()> {
        super::write(path.as_ref(), &drawing::picture(self.outline(), self.layers(), &[]))
    }
}

impl Solution {
    /// Draws the potential with its equipotential lines, the nodes with their multiplicities and, after the
    /// adaptive loop, its history.
    pub fn write_svg(&self, path: impl AsRef<Path>) -> Result<()> {
        let survey = Survey::new(self, RESOLUTION)?;
        let (frame, half) = (Frame::for_bounds(survey.bounds), 0.5 * WIDTH);
        let top = frame.top + frame.height + 70.0;
        let mut canvas = Canvas::new(WIDTH, top + 380.0);
        field::draw(&mut canvas, frame, self.space().geometry().outline(), &survey);
        let left = if self.history().is_empty() { 0.5 * half } else { 0.0 };
        boundary::draw(
            &mut canvas,
            Frame { left: left + 30.0, top, width: half - 60.0, height: 320.0 },
            self.space(),
        );
        if !self.history().is_empty() {
            history::draw(
                &mut canvas,
                Frame { left: half + 60.0, top, width: half - 90.0, height: 300.0 },
                self.history(),
            );
        }
        super::write(path.as_ref(), &canvas.finish())
    }
}
