//! A solution as an unstructured grid in VTK's XML format.
//!
//! The file keeps to what both VTK and meshio read: meshio knows no polylines, and refuses any array of strings.

use std::fmt::Display;
use std::path::Path;

use super::survey::Survey;
use super::xml::{Document, escaped};
use crate::base::{Result, ensure};
use crate::output::{Answer, Solution};
use crate::problem::elastic::Medium;

const DEFAULT_RESOLUTION: usize = 200;

/// About one triangle for each pixel of a large screen, and a file of a few gigabytes.
const MAX_RESOLUTION: usize = 4000;

/// VTK's numbers for the kinds of cell.
const LINE: u8 = 3;
const TRIANGLE: u8 = 5;

impl Solution {
    /// Writes a `.vtu` file with the field on triangles, about `resolution` of them across, and the boundary
    /// on lines. Zero takes a resolution of 200.
    ///
    /// Points have `u`, `gradient` and, on the boundary, `flux`. Cells have `curve`, `layer` and `region`, which are −1
    /// where there is none, and for diffusion `k` as xx, xy and yy. In the field data, `layer NAME` is the number of the
    /// layer with that name, and `layers` has the UTF-8 bytes of all names in order, each followed by a zero.
    ///
    /// For elasticity, points have `displacement`, `stress` as a full tensor, `von_mises` and `pressure`, and cells have `young` and
    /// `poisson`. A flow has `velocity`, `stress`, `speed` and `pressure`, and `viscosity`.
    pub fn write_vtk(&self, path: impl AsRef<Path>, resolution: usize) -> Result<()> {
        ensure!(
            resolution <= MAX_RESOLUTION,
            Limit,
            "resolution is {resolution}, and the limit is {MAX_RESOLUTION}"
        );
        let survey = Survey::new(self, if resolution == 0 { DEFAULT_RESOLUTION } else { resolution })?;
        let geometry = self.space().geometry();
        let (names, layer_of_curve) = geometry.layers().numbered();
        let points = survey.samples.len();
        let cells = survey.triangles.len() + lines(&survey).count();

        let mut file = Document::default();
        file.line(r#"<?xml version="1.0"?>"#);
        file.line(r#"<VTKFile type="UnstructuredGrid" version="1.0">"#);
        file.line("<UnstructuredGrid>");
        write_layer_names(&mut file, &names);
        file.line(format_args!(r#"<Piece NumberOfPoints="{points}" NumberOfCells="{cells}">"#));
        write_points(&mut file, &survey, self);
        write_cell_data(&mut file, &survey, self, &layer_of_curve);
        write_cells(&mut file, &survey);
        file.line("</Piece>\n</UnstructuredGrid>\n</VTKFile>");
        file.save(path.as_ref())
    }
}

/// The sides of the edges' polygons, each as its edge and its two samples.
fn lines(survey: &Survey) -> impl Iterator<Item = (usize, [usize; 2])> {
    let curves = survey.curves.iter().cloned().enumerate();
    curves.flat_map(|(curve, samples)| samples.skip(1).map(move |end| (curve, [end - 1, end])))
}

fn write_layer_names(file: &mut Document, names: &[&str]) {
    file.line("<FieldData>");
    let bytes: Vec<u8> =
        names.iter().flat_map(|name| name.bytes().filter(|&byte| byte != 0).chain([0])).collect();
    array(file, format_args!(r#"type="UInt8" Name="layers" NumberOfTuples="{}""#, bytes.len()), &bytes);
    for (number, name) in names.iter().map(|name| escaped(name)).enumerate() {
        // Without the first word, a name such as TimeValue would have a meaning to VTK.
        array(file, format_args!(r#"type="Int64" Name="layer {name}" NumberOfTuples="1""#), [number]);
    }
    file.line("</FieldData>");
}

fn write_points(file: &mut Document, survey: &Survey, solution: &Solution) {
    let outline = solution.space().geometry().outline();
    let samples = || survey.samples.iter();
    file.line("<Points>");
    reals(file, "points", samples().map(|sample| outline.xy(sample.point)).map(|[x, y]| [x, y, 0.0]));
    file.line("</Points>");
    let [scalar, vector] = match &solution.answer {
        Answer::Elastic(own) if own.rims.model.is_fluid => ["speed", "velocity"],
        Answer::Elastic(_) => ["von_mises", "displacement"],
        _ => ["u", "gradient"],
    };
    let is_elastic = matches!(solution.answer, Answer::Elastic(_));
    let tensors = if is_elastic { r#" Tensors="stress""# } else { "" };
    file.line(format_args!(r#"<PointData Scalars="{scalar}" Vectors="{vector}"{tensors}>"#));
    reals(file, scalar, samples().map(|sample| [sample.u]));
    reals(file, vector, samples().map(|sample| [sample.gradient.re, sample.gradient.im, 0.0]));
    if is_elastic {
        let stresses = || samples().map(|sample| sample.stress);
        reals(file, "stress", stresses().map(|[xx, yy, xy, zz]| [xx, xy, 0.0, xy, yy, 0.0, 0.0, 0.0, zz]));
        reals(file, "pressure", stresses().map(|[xx, yy, ..]| [-0.5 * (xx + yy)]));
    } else {
        reals(file, "flux", samples().map(|sample| [sample.flux]));
    }
    file.line("</PointData>");
}

fn write_cell_data(
    file: &mut Document,
    survey: &Survey,
    solution: &Solution,
    layer_of_curve: &[Option<usize>],
) {
    let geometry = solution.space().geometry();
    let curves = || {
        survey
            .triangles
            .iter()
            .map(|_| None)
            .chain(lines(survey).map(|(edge, _)| Some(geometry.curve_of_edge(edge))))
    };
    let regions = || survey.regions.iter().copied().map(Some).chain(lines(survey).map(|_| None));
    let number = |index: Option<usize>| index.map_or(-1, |index| index as i64);
    file.line("<CellData>");
    integers(file, "curve", curves().map(number));
    integers(file, "layer", curves().map(|curve| layer_of_curve[curve?]).map(number));
    integers(file, "region", regions().map(number));
    if let Answer::Diffusion(own) = &solution.answer {
        reals(
            file,
            "k",
            regions().map(|region| {
                region
                    .and_then(|region| own.structure().zone_in(region))
                    .map_or([f64::NAN; 3], |zone| zone.tensor)
            }),
        );
    }
    if let Answer::Elastic(own) = &solution.answer {
        let of_zones = |value: fn(&Medium) -> f64| {
            regions().map(move |region| {
                [region.and_then(|region| own.zoning().zone_in(region)).map_or(f64::NAN, value)]
            })
        };
        if own.rims.model.is_fluid {
            reals(file, "viscosity", of_zones(|zone| zone.modulus));
        } else {
            reals(file, "young", of_zones(|zone| zone.constants()[0]));
            reals(file, "poisson", of_zones(|zone| zone.constants()[1]));
        }
    }
    file.line("</CellData>");
}

/// The triangles come first, and then the lines.
fn write_cells(file: &mut Document, survey: &Survey) {
    let triangles = || survey.triangles.iter();
    let corners = triangles().flatten().copied().chain(lines(survey).flat_map(|(_, ends)| ends));
    let sizes = triangles().map(|_| 3).chain(lines(survey).map(|_| 2));
    let ends = sizes.scan(0usize, |end, size| {
        *end += size;
        Some(*end)
    });
    let kinds = triangles().map(|_| TRIANGLE).chain(lines(survey).map(|_| LINE));
    file.line("<Cells>");
    integers(file, "connectivity", corners);
    integers(file, "offsets", ends);
    array(file, r#"type="UInt8" Name="types""#, kinds);
    file.line("</Cells>");
}

fn integers(file: &mut Document, name: &str, values: impl Iterator<Item = impl Display>) {
    array(file, format_args!(r#"type="Int64" Name="{name}""#), values);
}

fn reals<const N: usize>(file: &mut Document, name: &str, tuples: impl Iterator<Item = [f64; N]>) {
    // Readers differ on infinite and subnormal numbers, and agree on NaN.
    let readable = |value: f64| if value.is_subnormal() { 0.0 } else { value.clamp(f64::MIN, f64::MAX) };
    let values = tuples.flatten().map(|value| format!("{:e}", readable(value)));
    // One component is the default. Where it is stated, meshio makes a matrix of one column.
    let components = if N > 1 { format!(r#" NumberOfComponents="{N}""#) } else { String::new() };
    array(file, format_args!(r#"type="Float64" Name="{name}"{components}"#), values);
}

fn array(file: &mut Document, attributes: impl Display, values: impl IntoIterator<Item = impl Display>) {
    file.line(format_args!(r#"<DataArray {attributes} format="ascii">"#));
    for (index, value) in values.into_iter().enumerate() {
        file.push(format_args!("{value}{}", if index % 6 == 5 { '\n' } else { ' ' }));
    }
    file.line("</DataArray>");
}
