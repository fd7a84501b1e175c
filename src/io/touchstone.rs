//! A line's scattering parameters as a Touchstone file, in the form of version 1 that all tools read.

use std::path::Path;

use super::xml::Document;
use crate::base::{Result, ensure};
use crate::output::TransmissionLine;

impl TransmissionLine {
    /// Writes [`Self::scattering`] at some rising frequencies. Readers take the number of ports from the name, which ends in `.s2p`
    /// for one signal conductor, `.s4p` for two, and so on.
    pub fn write_touchstone(
        &self,
        path: impl AsRef<Path>,
        length: f64,
        frequencies: &[f64],
        impedance: f64,
    ) -> Result<()> {
        let (path, size) = (path.as_ref(), self.size());
        let ports = 2 * size;
        let ending = format!("s{ports}p");
        ensure!(
            path.extension().is_some_and(|own| own.eq_ignore_ascii_case(&ending)),
            Argument,
            "{}: the line has {ports} ports, so the name must end in .{ending}",
            path.display()
        );
        ensure!(
            !frequencies.is_empty() && frequencies.is_sorted_by(|a, b| a < b),
            Argument,
            "there must be a frequency, and each must be above the last"
        );
        let mut file = Document::default();
        file.line(format_args!("! A line of {length} m. Ports up to {size} are its near ends, and the others its far ends in the same order."));
        file.line(format_args!("# Hz S RI R {impedance}"));
        for &frequency in frequencies {
            let matrix = self.scattering(length, frequency, impedance)?;
            file.push(format_args!("{frequency:e}"));
            // The matrix is symmetric. Each row starts a line, unless there are two, and no line has more than four entries.
            for entries in matrix.chunks(ports.max(4)).flat_map(|row| row.chunks(4)) {
                entries.iter().for_each(|[re, im]| file.push(format_args!(" {re:e} {im:e}")));
                file.line("");
            }
        }
        file.save(path)
    }
}
