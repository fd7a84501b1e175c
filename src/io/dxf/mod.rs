//! Reading the curves of a DXF drawing.
//!
//! The bytes become `groups`, those the `record`s of a `drawing`, and `expand` walks its model space and
//! asks `entities` for the curves of each. Whatever could be a boundary is read, is refused, or gets a notice.
//!
//! The reader is our own because it must refuse what general ones forgive (a truncated file, a skipped
//! entity) and forgive what they refuse (unknown header values), and needs few of the format's groups.

mod closing;
mod code_page;
mod drawing;
mod entities;
mod expand;
mod frame;
mod groups;
mod hatches;
mod johab;
mod record;
mod splines;

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use drawing::Drawing;
use expand::Content;

use crate::base::{Error, Result, check_granted, ensure};
use crate::geometry::{Sketch, layer_key, split_layer_list};

/// Far above any drawing of a part, and low enough that a line's number fits in 32 bits.
const MAX_FILE_BYTES: u64 = 1 << 30;

/// The memory for a file's groups: one takes 32 bytes, in a list with as much spare room, and 4 in the file.
const BYTES_PER_BYTE: usize = 16;

impl Sketch {
    /// Adds the visible curves of a drawing's model space: all, or those on the given layers. Each name is
    /// one layer's, in any letter case. [`Self::notices`] then tells what was skipped or doubted. On failure
    /// the sketch is as it was.
    pub fn read_dxf(&mut self, path: impl AsRef<Path>, layers: Option<&[&str]>) -> Result<()> {
        with_file(path.as_ref(), |bytes| self.parse_dxf(bytes, layers))
    }

    /// Whether drawings that are read from now on also give the boundaries of their hatches as curves. Those are numbered
    /// after a drawing's other curves. By default hatches only tell [`Geometry::regions_on_layers`](crate::Geometry::regions_on_layers)
    /// what they cover.
    pub fn set_hatch_curves(&mut self, are_read: bool) {
        self.outlines_hatches = are_read;
    }

    /// As [`Self::read_dxf`], from the bytes of a file.
    pub fn parse_dxf(&mut self, bytes: &[u8], layers: Option<&[&str]>) -> Result<()> {
        self.add_drawing(bytes, |drawing, hatches| expand::content(drawing, layers, hatches))
    }

    /// As [`Self::read_dxf`], for the layer named `list` if that has curves, or else those between its commas.
    pub(crate) fn read_dxf_by_list(&mut self, path: impl AsRef<Path>, list: &str) -> Result<()> {
        let names = split_layer_list(list)?;
        let choose =
            |drawing: &Drawing, hatches| match expand::content(drawing, Some(&[list.trim()]), hatches) {
                Err(Error::Argument(no_curves)) if list.contains(',') => {
                    let is_a_name = drawing.layers.contains_key(&layer_key(list));
                    expand::content(drawing, Some(&names), hatches).map_err(|error| match error {
                        Error::Argument(_) if is_a_name => Error::Argument(no_curves),
                        _ => error,
                    })
                }
                whole => whole,
            };
        with_file(path.as_ref(), |bytes| self.add_drawing(bytes, choose))
    }

    fn add_drawing(
        &mut self,
        bytes: &[u8],
        choose: impl FnOnce(&Drawing, bool) -> Result<Content>,
    ) -> Result<()> {
        check_granted(bytes.len().saturating_mul(BYTES_PER_BYTE), "the drawing")?;
        let (bytes, is_unicode) = code_page::without_byte_order_mark(bytes);
        let file = groups::parse(&bytes)?;
        let drawing = Drawing::new(&file, is_unicode)?;
        let content = choose(&drawing, self.outlines_hatches)?;
        self.extend(content.curves)?;
        self.hatches.extend(content.hatches.into_iter().map(Arc::new));
        self.unit = drawing.unit;
        self.notices = content.notices;
        Ok(())
    }
}

/// Hands a file's bytes to `parse`, and puts its path before any error.
fn with_file(path: &Path, parse: impl FnOnce(&[u8]) -> Result<()>) -> Result<()> {
    read(path).and_then(|bytes| parse(&bytes)).map_err(|error| error.prefixed(&path.display().to_string()))
}

fn read(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |why: std::io::Error| Error::File(format!("the file cannot be read: {why}"));
    let file = std::fs::File::open(path).map_err(unreadable)?;
    let mut bytes = Vec::new();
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
