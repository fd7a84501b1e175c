//! Pictures of sketches, geometries and solutions. Lengths without a name are in pixels, and were set by eye.

mod boundary;
mod canvas;
mod contours;
mod deformed;
mod drawing;
mod field;
mod field_lines;
mod history;
mod regions;

use std::path::Path;

use canvas::{Canvas, Frame, INK, View, WIDTH};

use super::survey::Survey;
use crate::base::{Complex, Context, Job, Result};
use crate::geometry::{Geometry, Sketch, inspect};
use crate::output::{Answer, Solution};

/// The triangles across the field: about three pixels each.
const RESOLUTION: usize = 280;

impl Sketch {
    /// As [`Geometry::write_svg`], after healing with this `gap`. It also marks and lists the faults for which
    /// [`Geometry::new`] would refuse the sketch.
    pub fn write_svg(&self, path: impl AsRef<Path>, gap: f64) -> Result<()> {
        let (outline, faults) = inspect(&Job::new(&Context::shared()?), self, gap)?;
        drawing::picture(&outline, &self.layers, (&outline.free_ends(), &faults), |_, _| ())
            .save(path.as_ref())
    }
}

impl Geometry {
    /// Draws the curves with their directions, layers and free ends, the regions, and as many numbers of both as fit.
    pub fn write_svg(&self, path: impl AsRef<Path>) -> Result<()> {
        let beneath = |canvas: &mut Canvas, view: View| {
            regions::fill(canvas, view, self);
            regions::label(canvas, view, self, |region| Some(format!("region {region}")));
        };
        drawing::picture(self.drawn(), self.layers(), (&self.outline().free_ends(), &[]), beneath)
            .save(path.as_ref())
    }
}

impl Solution {
    /// Draws the potential with its equipotential lines, the nodes with their multiplicities and, after the
    /// adaptive loop, its history. A diffusion problem also shows field lines, and each region's number and material. A
    /// solid shows its deformed shape with von Mises's stress, and a flow its speed with streamlines.
    pub fn write_svg(&self, path: impl AsRef<Path>) -> Result<()> {
        let survey = Survey::new(self, RESOLUTION)?;
        let has_history = !self.history().is_empty();
        let field_frame = Frame::for_bounds(survey.bounds);
        // Below the field, the mesh and the history each have half of the width. A mesh alone stands in the middle.
        let top = field_frame.top + field_frame.height + 70.0;
        let half = 0.5 * WIDTH;
        let indent = if has_history { 0.0 } else { 0.5 * half };
        let mesh_frame = Frame { left: indent + 30.0, top, width: half - 60.0, height: 320.0 };
        let history_frame = Frame { left: half + 60.0, top, width: half - 90.0, height: 300.0 };

        let mut canvas = Canvas::new(top + 380.0);
        let outline = self.space().geometry().outline();
        match &self.answer {
            Answer::Elastic(own) if own.rims.model.is_fluid => {
                deformed::draw_flow(&mut canvas, field_frame, outline, &survey)
            }
            Answer::Elastic(_) => {
                let regions = Vec::from_iter(0..self.space().geometry().region_count());
                let is_singular = self.peak_stress(Some(&regions))?.value.is_infinite();
                deformed::draw_solid(&mut canvas, field_frame, outline, survey, is_singular)
            }
            _ => self.draw_potential(&mut canvas, field_frame, &survey),
        }
        boundary::draw(&mut canvas, mesh_frame, self.space());
        if has_history {
            history::draw(&mut canvas, history_frame, self.history());
        }
        canvas.save(path.as_ref())
    }

    fn draw_potential(&self, canvas: &mut Canvas, frame: Frame, survey: &Survey) {
        let view = field::draw(canvas, frame, survey, "u");
        canvas.curves(view, self.space().geometry().outline(), INK, 1.5);
        if let Answer::Diffusion(own) = &self.answer {
            let structure = own.structure();
            field_lines::draw(canvas, view, survey, |region, gradient| {
                structure
                    .zone_in(region)
                    .map_or(Complex::ZERO, |zone| zone.current(gradient) - zone.polarisation)
            });
            regions::label(canvas, view, &structure.geometry, |region| {
                structure.zone_in(region).map(regions::material)
            });
        }
    }
}
