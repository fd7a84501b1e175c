//! Pictures of a solution.

mod boundary;
mod canvas;
mod history;

use std::path::Path;

use canvas::{Canvas, Frame};

use crate::base::{Error, Result};
use crate::problem::Solution;

const PANEL: f64 = 520.0;

impl Solution {
    /// The boundary with its nodes and their multiplicities and, after the adaptive loop, its history.
    pub fn to_svg(&self) -> String {
        let panels = if self.history().is_empty() { 1.0 } else { 2.0 };
        let mut canvas = Canvas::new(panels * PANEL, PANEL);
        boundary::draw(
            &mut canvas,
            Frame { left: 30.0, top: 50.0, width: PANEL - 60.0, height: PANEL - 110.0 },
            self.space(),
        );
        if !self.history().is_empty() {
            history::draw(
                &mut canvas,
                Frame { left: PANEL + 60.0, top: 50.0, width: PANEL - 90.0, height: PANEL - 130.0 },
                self.history(),
            );
        }
        canvas.finish()
    }

    /// Writes [`Self::to_svg`] to a file.
    pub fn write_svg(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        std::fs::write(path, self.to_svg())
            .map_err(|why| Error::File(format!("{}: the file cannot be written: {why}", path.display())))
    }
}
