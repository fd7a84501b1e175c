//! A solution as an unstructured grid in VTK's XML format, for ParaView.

use std::fmt::{Display, Write};
use std::path::Path;

use super::survey::Survey;
use crate::base::{Result, ensure};
use crate::problem::Solution;

const DEFAULT_RESOLUTION: usize = 200;
const MAX_RESOLUTION: usize = 4000;

/// VTK's numbers for the kinds of cell.
const TRIANGLE: u8 = 5;
const POLYLINE: u8 = 4;

impl Solution {
    /// Writes a `.vtu` file with the field on triangles, about `resolution` of them across, and the boundary
    /// on one line for each curve. Zero takes a resolution of 200.
    ///
    /// Points have `u`, `gradient` and, on the boundary, `flux`. Cells have `curve` and `layer`, which are −1
    /// where there is none. The field data `layers` has the names of the layers.
    pub fn write_vtk(&self, path: impl AsRef<Path>, resolution: usize) -> Result<()> {
        ensure!(
            resolution <= MAX_RESOLUTION,
            Limit,
            "resolution is {resolution}, and the limit is {MAX_RESOLUTION}"
        );
        let Survey { samples, curves, triangles, .. } =
            Survey::new(self, if resolution == 0 { DEFAULT_RESOLUTION } else { resolution })?;
        let geometry = self.space().geometry();
        let (names, layers) = geometry.layers().numbered();
        let lines = || curves.iter().cloned().enumerate().filter(|(_, samples)| !samples.is_empty());
        let by_cell = |of_curve: &dyn Fn(usize) -> Option<usize>| -> Vec<i64> {
            let own = lines().map(|(curve, _)| of_curve(curve).map_or(-1, |number| number as i64));
            triangles.iter().map(|_| -1).chain(own).collect()
        };
        let sizes = triangles.iter().map(|_| 3).chain(lines().map(|(_, samples)| samples.len()));

        let mut file = File(String::new());
        file.tag("<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\">\n<UnstructuredGrid>\n<FieldData>");
        // VTK writes text as the numbers of its bytes, so no name can be taken for markup.
        let bytes = names.iter().flat_map(|name| name.bytes().filter(|&byte| byte != 0).chain([0]));
        file.array(
            "Array",
            format_args!(r#"type="String" Name="layers" NumberOfTuples="{}""#, names.len()),
            bytes,
        );
        file.tag(format_args!(
            "</FieldData>\n<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>",
            samples.len(),
            sizes.clone().count()
        ));
        file.reals(
            "points",
            3,
            samples.iter().map(|sample| geometry.outline().xy(sample.point)).flat_map(|[x, y]| [x, y, 0.0]),
        );
        file.tag("</Points>\n<PointData Scalars=\"u\" Vectors=\"gradient\">");
        file.reals("u", 1, samples.iter().map(|sample| sample.u));
        file.reals(
            "gradient",
            3,
            samples.iter().flat_map(|sample| [sample.gradient.re, sample.gradient.im, 0.0]),
        );
        file.reals("flux", 1, samples.iter().map(|sample| sample.flux));
        file.tag("</PointData>\n<CellData>");
        file.integers("curve", "Int64", by_cell(&Some));
        file.integers("layer", "Int64", by_cell(&|curve| layers[curve]));
        file.tag("</CellData>\n<Cells>");
        file.integers(
            "connectivity",
            "Int64",
            triangles.iter().flatten().copied().chain(lines().flat_map(|(_, samples)| samples)),
        );
        file.integers(
            "offsets",
            "Int64",
            sizes.scan(0, |end, size| {
                *end += size;
                Some(*end)
            }),
        );
        file.integers("types", "UInt8", triangles.iter().map(|_| TRIANGLE).chain(lines().map(|_| POLYLINE)));
        file.tag("</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>");
        super::write(path.as_ref(), &file.0)
    }
}

/// Writing to a string cannot fail.
struct File(String);

impl File {
    fn tag(&mut self, text: impl Display) {
        let _ = writeln!(self.0, "{text}");
    }

    fn array(
        &mut self,
        element: &str,
        attributes: impl Display,
        values: impl IntoIterator<Item = impl Display>,
    ) {
        self.tag(format_args!(r#"<{element} {attributes} format="ascii">"#));
        for (index, value) in values.into_iter().enumerate() {
            let _ = write!(self.0, "{value}{}", if index % 6 == 5 { '\n' } else { ' ' });
        }
        self.tag(format_args!("</{element}>"));
    }

    fn integers(&mut self, name: &str, kind: &str, values: impl IntoIterator<Item = impl Display>) {
        self.array("DataArray", format_args!(r#"type="{kind}" Name="{name}""#), values);
    }

    fn reals(&mut self, name: &str, components: usize, values: impl Iterator<Item = f64>) {
        // Readers differ on infinite and subnormal numbers, and agree on NaN.
        let text = |value: f64| {
            format!("{:e}", if value.is_subnormal() { 0.0 } else { value.clamp(f64::MIN, f64::MAX) })
        };
        self.array(
            "DataArray",
            format_args!(r#"type="Float64" Name="{name}" NumberOfComponents="{components}""#),
            values.map(text),
        );
    }
}
