//! Files: DXF in, SVG and VTK out.

mod dxf;
mod survey;
mod svg;
mod vtk;
mod xml;
