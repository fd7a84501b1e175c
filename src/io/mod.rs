//! Files: DXF in, SVG out.

mod dxf;
mod svg;
