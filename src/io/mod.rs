//! Files: DXF in, SVG, VTK and Touchstone out.

mod dxf;
mod survey;
mod svg;
mod touchstone;
mod vtk;
mod xml;
