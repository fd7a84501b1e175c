//! Reading the curves of a DXF drawing.
//!
//! The reader is our own because it must refuse what general ones forgive (a truncated file, a skipped
//! entity) and forgive what they refuse (unknown header values), and needs few of the format's groups.

mod code_page;
mod drawing;
mod entities;
mod expand;
mod groups;

use std::io::Read;
use std::path::Path;

use crate::base::{Error, Result, check_granted, ensure};
use crate::geometry::Sketch;

const MAX_FILE_BYTES: u64 = 1 << 30;

/// The memory for the groups of a file, whose numbers may be of a single digit.
const BYTES_PER_BYTE: usize = 16;

impl Sketch {
    /// Adds the visible curves of a drawing's model space: all, or those on the given layers, in any
    /// letter case. On failure the sketch is as it was.
    pub fn read_dxf(&mut self, path: impl AsRef<Path>, layers: Option<&[&str]>) -> Result<()> {
        let path = path.as_ref();
        let in_file = |error: Error| error.prefixed(&path.display().to_string());
        self.parse_dxf(&read(path).map_err(in_file)?, layers).map_err(in_file)
    }

    /// As [`Self::read_dxf`], from the bytes of a file.
    pub fn parse_dxf(&mut self, bytes: &[u8], layers: Option<&[&str]>) -> Result<()> {
        check_granted(bytes.len().saturating_mul(BYTES_PER_BYTE), "the drawing")?;
        let bytes = groups::without_byte_order_mark(bytes);
        let groups = groups::parse(&bytes)?;
        let drawing = drawing::Drawing::new(&groups)?;
        self.extend(expand::curves(&drawing, layers)?)?;
        self.unit = drawing.unit;
        Ok(())
    }
}

fn read(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |why: std::io::Error| Error::File(format!("the file cannot be read: {why}"));
    let (file, mut bytes) = (std::fs::File::open(path).map_err(unreadable)?, Vec::new());
    // The length of a pipe or a device shows only as it is read.
    let stated = file.metadata().map_err(unreadable)?.len();
    let read = if stated > MAX_FILE_BYTES {
        stated
    } else {
        file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64
    };
    ensure!(read <= MAX_FILE_BYTES, Limit, "the file is larger than the limit of 1 GiB");
    Ok(bytes)
}
