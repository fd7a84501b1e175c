//! The command line. Its flags say what a case file says, and add to one.

use std::path::PathBuf;

use clap::{Args, Parser};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::case::{Case, Conductor, Length, Located, Place, Point, Sweep, parse};
use crate::failure::{Failure, Result, at, require};
use crate::physics::Physics;

const EXIT_CODES: &str = "Exit codes: 0 the tolerance was met, 2 bad input, 3 the tolerance was missed, 130 interrupted, 1 any other failure.";

const PLACES: &str = "WHERE is a layer's name, at:X,Y, number:N or, for curves, around:X,Y. Without WHERE= it is all bounded regions, or all \
outer curves. A place within another wins over it, and otherwise the later one.

Example: igabem solve board.dxf -m FR4=4.3 -c BOX=0 -c TRACK=1 --svg field.svg";

/// Solves 2D field problems on the curves of a CAD drawing. Lengths are in the drawing's unit, and all else is SI.
#[derive(Parser)]
#[command(name = "igabem", version, after_help = EXIT_CODES)]
pub enum Command {
    /// Lists a drawing's unit, layers, regions, repairs and flaws, and draws it with its numbers
    Inspect {
        #[command(flatten)]
        source: Source,
        /// Where the picture goes [default: NAME.regions.svg]
        #[arg(long, value_name = "FILE")]
        svg: Option<PathBuf>,
        /// Prints JSON in place of tables
        #[arg(long)]
        json: bool,
    },
    /// Solves for the field, and prints fluxes, energies and values with their errors
    #[command(after_help = PLACES)]
    Solve {
        #[command(flatten)]
        setting: Setting,
        /// Reports the potential and the field, or the displacement and the stress, at a point
        #[arg(long, value_name = "X,Y", value_parser = numbers_of::<2>, allow_hyphen_values = true)]
        probe: Vec<Point>,
        /// The uniform field far away
        #[arg(long, value_name = "X,Y", value_parser = numbers_of::<2>, allow_hyphen_values = true)]
        applied_field: Option<Point>,
        /// The stress far away
        #[arg(long, value_name = "XX,YY,XY", value_parser = numbers_of::<3>, allow_hyphen_values = true)]
        remote_stress: Option<[f64; 3]>,
        /// Reports the force on these regions, and its torque about the origin; may be repeated
        #[arg(long, value_name = "WHERE", allow_hyphen_values = true)]
        force: Vec<String>,
        /// Reports the largest field or stress in these regions, and its place; may be repeated
        #[arg(long, value_name = "WHERE", allow_hyphen_values = true)]
        peak: Vec<String>,
        /// Writes the energy's derivatives by each control point, as CSV
        #[arg(long, value_name = "FILE")]
        gradient: Option<PathBuf>,
    },
    /// Prints the capacitance matrix. Unless some are named, the conductors are the conditions that give a potential or, with
    /// none of those, the connected pieces of all layers without a material
    #[command(after_help = PLACES)]
    Capacitance {
        #[command(flatten)]
        setting: Setting,
        #[command(flatten)]
        conductors: Conductors,
    },
    /// Prints a transmission line's impedances, modes, and R, L, G and C. Its conductors are those of `capacitance`
    #[command(after_help = PLACES)]
    Line {
        #[command(flatten)]
        setting: Setting,
        #[command(flatten)]
        conductors: Conductors,
        #[command(flatten)]
        line: LineFlags,
    },
}

#[derive(Args)]
pub struct LineFlags {
    /// Part of the reference; may be repeated [default: the conductors at 0 V, or else the widest]
    #[arg(long, value_name = "WHERE", allow_hyphen_values = true)]
    ground: Vec<String>,
    /// That of R and G, in Hz [default: 1e9]
    #[arg(short, long)]
    frequency: Option<f64>,
    /// The conductors' conductivity in S/m, or inf [default: 5.8e7, copper]
    #[arg(long, value_name = "CONDUCTIVITY")]
    metal: Option<f64>,
    /// Writes the scattering parameters: .s2p for one signal conductor, .s4p for two, and so on
    #[arg(long, value_name = "FILE")]
    pub touchstone: Option<PathBuf>,
    /// That of the line in the Touchstone file
    #[arg(long, value_name = "METRES")]
    length: Option<f64>,
    /// Its frequencies, in equal steps [default: the one of --frequency]
    #[arg(long, value_name = "FIRST,LAST,COUNT", value_parser = sweep)]
    sweep: Option<Sweep>,
    /// That of its ports [default: 50]
    #[arg(long, value_name = "OHMS")]
    port_impedance: Option<f64>,
}

#[derive(Args)]
pub struct Source {
    /// A DXF drawing, or a TOML case file
    pub file: PathBuf,
    /// Reads only this layer of the drawing; may be repeated
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    layer: Vec<String>,
    /// Leaves out the boundaries of hatches, which are otherwise curves
    #[arg(long)]
    no_hatch_curves: bool,
    /// The drawing's unit, in place of the one that it states
    #[arg(long)]
    unit: Option<Length>,
    /// Joins curves within this distance [default: 1e-5 of the diagonal]
    #[arg(long, allow_negative_numbers = true)]
    gap: Option<f64>,
    /// [default: all cores]
    #[arg(long, default_value_t = 0, hide_default_value = true)]
    pub threads: usize,
}

#[derive(Args)]
pub struct Setting {
    #[command(flatten)]
    pub source: Source,
    /// [default: electrostatic]
    #[arg(short, long)]
    physics: Option<Physics>,
    /// A material: its number, XX,XY,YY, void, source:F, total_source:Q, polarisation:X,Y, remanence:X,Y or loss_tangent:T.
    /// A solid is YOUNG,POISSON and a fluid its viscosity, and both take body_force:X,Y
    #[arg(short, long, value_name = "WHERE=VALUE", allow_hyphen_values = true)]
    material: Vec<String>,
    /// The material of the unbounded space around the drawing
    #[arg(long, value_name = "VALUE")]
    outside: Option<String>,
    /// A condition: the potential or temperature, flux:Q, convection:H,T, floating:Q or contact:R. For a solid or a
    /// fluid: the displacement or velocity X,Y, traction:X,Y, pressure:P or sliding
    #[arg(short, long, value_name = "WHERE=VALUE", allow_hyphen_values = true)]
    condition: Vec<String>,
    /// The relative error to reach [default: 1e-6]
    #[arg(short, long)]
    tolerance: Option<f64>,
    #[command(flatten)]
    pub outputs: Outputs,
}

#[derive(Args)]
pub struct Outputs {
    /// Prints JSON in place of a table
    #[arg(long)]
    pub json: bool,
    /// Writes the results for a spreadsheet
    #[arg(long, value_name = "FILE")]
    pub csv: Option<PathBuf>,
    /// Draws the field; for a matrix, that of the first conductor
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// Writes the same field for ParaView, as a .vtu file
    #[arg(long, value_name = "FILE")]
    pub vtk: Option<PathBuf>,
}

#[derive(Args)]
pub struct Conductors {
    /// One conductor; may be repeated
    #[arg(long, value_name = "WHERE", allow_hyphen_values = true)]
    conductor: Vec<String>,
    /// A conductor for each connected piece of these curves; may be repeated
    #[arg(long, value_name = "WHERE", allow_hyphen_values = true)]
    pieces: Vec<String>,
}

fn numbers(text: &str) -> Result<Vec<f64>> {
    let number =
        |own: &str| own.trim().parse().map_err(|_| Failure::input(format!("{own:?} is not a number")));
    text.split(',').map(number).collect()
}

fn numbers_of<const N: usize>(text: &str) -> std::result::Result<[f64; N], String> {
    numbers(text)
        .map_err(|own| own.message)?
        .try_into()
        .map_err(|_| format!("it takes {} numbers", ["two", "three"][N - 2]))
}

fn sweep(text: &str) -> std::result::Result<Sweep, String> {
    match numbers(text).map_err(|own| own.message)?[..] {
        [first, last, count] if count.fract() == 0.0 => Ok((first, last, count as usize)),
        _ => Err("it takes two frequencies and a whole number".into()),
    }
}

/// One number, or a list of them.
fn toml_numbers(text: &str) -> Result<toml::Value> {
    Ok(match numbers(text)?[..] {
        [only] => only.into(),
        ref all => all.to_vec().into(),
    })
}

fn toml_place(text: &str) -> Result<toml::Value> {
    Ok(match text.split_once(':') {
        Some(("at", point)) => toml_numbers(point)?,
        Some(("around", point)) => toml::Table::from_iter([("around".into(), toml_numbers(point)?)]).into(),
        Some(("number", number)) => number.parse::<i64>().map_err(Failure::input)?.into(),
        Some(("layer", name)) => name.into(),
        _ => text.into(),
    })
}

/// Reads a flag's keys as if they stood in a case file.
fn entry<T: DeserializeOwned>(
    origin: &str,
    keys: impl FnOnce(&mut toml::Table) -> Result<()>,
) -> Result<Located<T>> {
    #[derive(Deserialize)]
    struct Line<T> {
        entry: T,
    }
    let mut table = toml::Table::new();
    at(origin, || keys(&mut table))?;
    parse(origin, &format!("entry = {}", toml::Value::from(table))).map(|line: Line<_>| line.entry)
}

/// WHERE=KEY:NUMBERS, in which bare numbers have the `usual` key.
fn assignment<T: DeserializeOwned>(flag: &str, text: &str, usual: &str) -> Result<Located<T>> {
    entry(&format!("--{flag} {text}"), |table| {
        let (place, value) =
            text.rsplit_once('=').map_or((None, text), |(place, value)| (Some(place), value));
        let (key, value) = match value.split_once(':').unwrap_or((usual, value)) {
            (_, word @ ("void" | "sliding")) => (word, true.into()),
            (key, list) => (key, toml_numbers(list)?),
        };
        let pair = match key {
            "elastic" => "E,NU",
            "convection" => "H,T",
            "displacement" | "velocity" | "traction" | "body_force" | "polarisation" | "remanence" => "X,Y",
            _ => "",
        };
        require!(
            pair.is_empty() || value.as_array().is_some_and(|own| own.len() == 2),
            "it takes two numbers, {pair}"
        );
        table.insert(key.into(), value);
        table.extend(place.map(toml_place).transpose()?.map(|place| ("where".into(), place)));
        Ok(())
    })
}

impl Source {
    pub fn case(&self) -> Result<Case> {
        let mut case = Case::read(&self.file)?;
        case.unit = self.unit.or(case.unit);
        case.gap = self.gap.unwrap_or(case.gap);
        require!(case.drawing.is_some() || self.layer.is_empty(), "--layer: the case has no drawing");
        if let Some(drawing) = &mut case.drawing {
            let located = |name: &String| Located { value: name.clone(), origin: format!("--layer {name}") };
            if !self.layer.is_empty() {
                drawing.layers = Some(self.layer.iter().map(located).collect());
            }
            if self.no_hatch_curves {
                drawing.hatch_curves = Some(false);
            }
        }
        Ok(case)
    }
}

impl Setting {
    pub fn case(&self) -> Result<Case> {
        let mut case = self.source.case()?;
        case.physics = self.physics.unwrap_or(case.physics);
        case.tolerance = self.tolerance.or(case.tolerance);
        let outside = self.outside.iter().map(|value| format!("number:0={value}"));
        for text in self.material.iter().cloned().chain(outside) {
            case.materials.push(assignment("material", &text, case.physics.property())?);
        }
        for text in &self.condition {
            case.conditions.push(assignment(
                "condition",
                text,
                if case.physics.is_mechanical() { "displacement" } else { "potential" },
            )?);
        }
        Ok(case)
    }
}

pub fn places(flag: &str, texts: &[String]) -> Result<Vec<Located<Place>>> {
    #[derive(Deserialize)]
    struct Only {
        place: Located<Place>,
    }
    let place = |text: &String| {
        let own: Located<Only> = entry(&format!("--{flag} {text}"), |table| {
            table.insert("place".into(), toml_place(text)?);
            Ok(())
        })?;
        Ok(own.value.place)
    };
    texts.iter().map(place).collect()
}

fn add_conductors(case: &mut Case, flag: &str, texts: &[String]) -> Result<()> {
    for place in places(flag, texts)? {
        let origin = place.origin.clone();
        let value =
            Conductor { place, pieces: flag == "pieces", ground: flag == "ground", conductivity: None };
        case.conductors.push(Located { value, origin });
    }
    Ok(())
}

impl Conductors {
    pub fn add_to(&self, case: &mut Case) -> Result<()> {
        require!(!case.physics.is_mechanical(), "this physics has no conductors: use `igabem solve`");
        add_conductors(case, "conductor", &self.conductor)?;
        add_conductors(case, "pieces", &self.pieces)
    }
}

impl LineFlags {
    pub fn add_to(&self, case: &mut Case) -> Result<()> {
        let own = &mut case.line;
        own.frequency = self.frequency.or(own.frequency);
        own.conductivity = self.metal.or(own.conductivity);
        own.length = self.length.or(own.length);
        own.sweep = self.sweep.or(own.sweep);
        own.port_impedance = self.port_impedance.or(own.port_impedance);
        add_conductors(case, "ground", &self.ground)
    }
}
