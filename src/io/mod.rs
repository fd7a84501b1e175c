//! Files: DXF in, SVG and VTK out.

mod dxf;
