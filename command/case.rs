//! The case file, as docs/case-file.md describes it. Users keep these files: keys are only ever added.

use std::fmt;
use std::ops::Deref;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;

use crate::failure::{Failure, Result, require, suggestion};
use crate::physics::Physics;

const VERSION: i64 = 1;

pub type Point = [f64; 2];

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Case {
    version: i64,
    pub physics: Physics,
    pub unit: Option<Length>,
    pub tolerance: Option<f64>,
    pub gap: f64,
    pub applied_field: Option<Point>,
    pub remote_stress: Option<[f64; 3]>,
    pub probes: Vec<Point>,
    pub forces: Vec<Located<Place>>,
    pub peaks: Vec<Located<Place>>,
    pub line: Line,
    pub drawing: Option<Drawing>,
    #[serde(rename = "shape")]
    pub shapes: Vec<Located<Shape>>,
    #[serde(rename = "material")]
    pub materials: Vec<Located<Material>>,
    #[serde(rename = "condition")]
    pub conditions: Vec<Located<Condition>>,
    #[serde(rename = "conductor")]
    pub conductors: Vec<Located<Conductor>>,
}

#[derive(Clone, Copy, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Length {
    Nm,
    #[serde(alias = "µm", alias = "μm")]
    Um,
    Mm,
    Cm,
    M,
    Km,
    Mil,
    #[serde(alias = "inch")]
    In,
    Ft,
}

impl Length {
    pub fn metres(self) -> f64 {
        [1e-9, 1e-6, 1e-3, 1e-2, 1.0, 1e3, 2.54e-5, 0.0254, 0.3048][self as usize]
    }
}

/// The first frequency, the last, and their number.
pub type Sweep = (f64, f64, usize);

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Line {
    pub frequency: Option<f64>,
    pub conductivity: Option<f64>,
    pub length: Option<f64>,
    pub sweep: Option<Sweep>,
    pub port_impedance: Option<f64>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Drawing {
    pub file: PathBuf,
    pub layers: Option<Vec<Located<String>>>,
    pub hatch_curves: Option<bool>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Shape {
    #[serde(default)]
    pub layer: String,
    pub polyline: Option<Vec<Point>>,
    pub polygon: Option<Vec<Point>>,
    pub bulges: Option<Vec<f64>>,
    pub rectangle: Option<[f64; 4]>,
    pub circle: Option<[f64; 3]>,
    pub arc: Option<[f64; 5]>,
    pub ellipse: Option<[f64; 5]>,
    pub spline: Option<Spline>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Spline {
    pub degree: usize,
    pub points: Vec<Point>,
    pub weights: Option<Vec<f64>>,
    pub knots: Vec<f64>,
}

/// Some regions, or some curves.
#[derive(Clone, Deserialize)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "expected a layer's name, a number, [x, y], or { around = [x, y] }"
)]
pub enum Place {
    Layer(String),
    Number(usize),
    At(Point),
    Around { around: Point },
}

#[derive(Clone, Copy, Deserialize)]
#[serde(untagged, expecting = "expected a number, or the three numbers xx, xy and yy")]
pub enum Property {
    Isotropic(f64),
    Tensor([f64; 3]),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Material {
    #[serde(rename = "where")]
    pub place: Option<Located<Place>>,
    pub permittivity: Option<Property>,
    pub permeability: Option<Property>,
    pub conductivity: Option<Property>,
    #[serde(default)]
    pub void: bool,
    pub source: Option<f64>,
    pub total_source: Option<f64>,
    pub polarisation: Option<Point>,
    pub remanence: Option<Point>,
    pub loss_tangent: Option<f64>,
    pub elastic: Option<[f64; 2]>,
    pub viscosity: Option<f64>,
    pub body_force: Option<Point>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Condition {
    #[serde(rename = "where")]
    pub place: Option<Located<Place>>,
    #[serde(alias = "temperature", alias = "head")]
    pub potential: Option<f64>,
    pub flux: Option<f64>,
    pub convection: Option<[f64; 2]>,
    pub floating: Option<f64>,
    pub contact: Option<f64>,
    pub periodic: Option<Located<Place>>,
    pub antiperiodic: Option<Located<Place>>,
    pub jump: Option<f64>,
    #[serde(alias = "velocity")]
    pub displacement: Option<Point>,
    pub traction: Option<Point>,
    pub pressure: Option<f64>,
    #[serde(default)]
    pub sliding: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Conductor {
    #[serde(rename = "where")]
    pub place: Located<Place>,
    #[serde(default)]
    pub pieces: bool,
    #[serde(default)]
    pub ground: bool,
    pub conductivity: Option<f64>,
}

/// A value with the line or the flag that gave it, for messages.
#[derive(Clone)]
pub struct Located<T> {
    pub value: T,
    pub origin: String,
}

thread_local! {
    /// The name of what is being parsed, and where its lines end. Serde hands no context down.
    static SOURCE: std::cell::RefCell<(String, Vec<usize>)> = const { std::cell::RefCell::new((String::new(), Vec::new())) };
}

fn origin(byte: usize) -> String {
    SOURCE.with_borrow(|(name, ends)| match ends.is_empty() {
        true => name.clone(),
        false => format!("{name}, line {}", 1 + ends.partition_point(|&end| end < byte)),
    })
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Located<T> {
    fn deserialize<D: serde::Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
        Spanned::deserialize(input)
            .map(|own| Self { origin: origin(own.span().start), value: own.into_inner() })
    }
}

impl<T> Deref for Located<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

/// It starts with a word, so that no spreadsheet takes a layer's name for a formula or a number.
impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Layer(name) => write!(formatter, "layer {name}"),
            Self::Number(number) => write!(formatter, "number {number}"),
            Self::At([x, y]) => write!(formatter, "at ({x}, {y})"),
            Self::Around { around: [x, y] } => write!(formatter, "around ({x}, {y})"),
        }
    }
}

/// Reads TOML that comes from the file or flag `name`.
pub fn parse<T: DeserializeOwned>(name: &str, text: &str) -> Result<T> {
    SOURCE.set((name.into(), text.match_indices('\n').map(|(byte, _)| byte).collect()));
    toml::from_str(text).map_err(|error: toml::de::Error| {
        // Serde quotes the unknown name, and then the valid ones.
        let mut names = error.message().split('`').skip(1).step_by(2);
        let wrong = names.next().filter(|_| error.message().starts_with("unknown"));
        let hint = wrong.map_or_else(String::new, |wrong| suggestion(wrong, names));
        let message = error.message().replace("field `", "key `");
        Failure::input(format!("{}: {message}{hint}", origin(error.span().map_or(0, |span| span.start))))
    })
}

impl Case {
    /// A drawing alone is a case too.
    pub fn read(path: &Path) -> Result<Self> {
        let has = |wanted: &str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(wanted));
        require!(!has("dwg"), "{}: DWG cannot be read; save the drawing as DXF", path.display());
        if has("dxf") {
            return Ok(Self {
                drawing: Some(Drawing { file: path.into(), ..Drawing::default() }),
                ..Self::default()
            });
        }
        let name = path.display().to_string();
        let bytes = std::fs::read(path)
            .map_err(|why| Failure::input(format!("{name}: the file cannot be read: {why}")))?;
        let (text, _, is_broken) = encoding_rs::UTF_8.decode(&bytes);
        let line = || {
            1 + text
                .chars()
                .take_while(|&own| own != char::REPLACEMENT_CHARACTER)
                .filter(|&own| own == '\n')
                .count()
        };
        require!(
            !is_broken,
            "{name}, line {}: this is not UTF-8; a case file is TOML, and a drawing's name ends in .dxf",
            line()
        );
        let text = text.replace("\r\n", "\n").replace('\r', "\n") + "\n";

        // A later version may have keys that this one lacks, so the version is read first.
        let version = parse::<toml::Table>(&name, &text)?.remove("version");
        let is_newer = version.as_ref().and_then(toml::Value::as_integer).is_some_and(|own| own > VERSION);
        require!(!is_newer, "{name}: its version is newer than {VERSION}, the last that this igabem reads");
        let mut case: Self = parse(&name, &text)?;
        require!(case.version == VERSION, "{name}: the file must start with `version = {VERSION}`");
        require!(
            case.drawing.is_some() || !case.shapes.is_empty(),
            "{name}: it has neither a [drawing] nor a [[shape]]"
        );
        if let Some(drawing) = &mut case.drawing {
            drawing.file = path.with_file_name("").join(&drawing.file);
        }
        Ok(case)
    }
}
