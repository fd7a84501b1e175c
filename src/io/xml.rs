//! Writing the XML that SVG and VTK files are made of.

use std::fmt::{Display, Write};
use std::path::Path;

use crate::base::{Error, Result};

/// A document, as far as it is written.
#[derive(Default)]
pub(super) struct Document(String);

impl Document {
    /// Appends markup. Users' text in it must be [`escaped`].
    pub fn push(&mut self, markup: impl Display) {
        // Writing to a string cannot fail.
        let _ = write!(self.0, "{markup}");
    }

    /// The same, and ends the line.
    pub fn line(&mut self, markup: impl Display) {
        self.push(format_args!("{markup}\n"));
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        std::fs::write(path, &self.0)
            .map_err(|why| Error::File(format!("{}: the file cannot be written: {why}", path.display())))
    }
}

/// A text that stays text in an element or an attribute. Characters that XML cannot hold become U+FFFD.
pub(super) fn escaped(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
