//! Files: DXF in, SVG and VTK out.

mod dxf;
mod survey;
mod svg;
mod vtk;

use std::path::Path;

use crate::base::{Error, Result};

fn write(path: &Path, text: &str) -> Result<()> {
    std::fs::write(path, text)
        .map_err(|why| Error::File(format!("{}: the file cannot be written: {why}", path.display())))
}
