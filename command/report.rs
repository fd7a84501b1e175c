//! Results as a table, as JSON and as CSV.

use std::io::Write;
use std::path::Path;

use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::failure::{Cause, Failure, Result};
use crate::flags::Outputs;
use crate::physics::Physics;

#[derive(Serialize)]
pub struct Row {
    pub quantity: String,
    #[serde(rename = "where")]
    pub place: String,
    pub value: f64,
    /// An estimated bound, or NaN if there is none.
    pub error: f64,
    pub unit: String,
}

pub struct Report {
    pub physics: Physics,
    pub tolerance: f64,
    pub rows: Vec<Row>,
    pub warnings: Vec<String>,
    /// More members of the JSON object.
    pub details: Map<String, Value>,
}

/// A number to so many significant digits, with an exponent only where it is far from 1.
pub fn rounded(value: f64, digits: usize) -> String {
    let short: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if short == 0.0 || (1e-3..1e7).contains(&short.abs()) {
        format!("{}", short + 0.0)
    } else {
        format!("{short:e}")
    }
}

/// Prints text. A reader that has gone away, as `head` does, is no failure.
pub fn print(text: &str) {
    let _ = writeln!(std::io::stdout(), "{text}");
}

/// Text that cannot steer a terminal.
pub fn harmless(text: &str) -> String {
    text.chars()
        .map(|own| if own.is_control() { own.escape_debug().to_string() } else { own.into() })
        .collect()
}

/// Columns under a heading, or nothing if there are no rows.
pub fn table<const N: usize>(
    heading: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Option<String> {
    let rows = Vec::from_iter(
        [heading.map(String::from)].into_iter().chain(rows).map(|row| row.map(|cell| harmless(&cell))),
    );
    let widths = Vec::from_iter(
        (0..N).map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0)),
    );
    let line = |row: &[String; N]| {
        let cells = row
            .iter()
            .zip(&widths)
            .map(|(cell, &width)| format!("{cell}{}", " ".repeat(2 + width - cell.chars().count())));
        cells.collect::<String>().trim_end().to_owned()
    };
    (rows.len() > 1).then(|| Vec::from_iter(rows.iter().map(line)).join("\n"))
}

impl Report {
    pub fn new(physics: Physics, tolerance: f64, warnings: Vec<String>) -> Self {
        let mut own =
            Self { physics, tolerance, rows: Vec::new(), warnings: Vec::new(), details: Map::new() };
        warnings.into_iter().for_each(|warning| own.warn(warning));
        own
    }

    pub fn warn(&mut self, warning: String) {
        eprintln!("warning: {}", harmless(&warning));
        self.warnings.push(warning);
    }

    pub fn add(&mut self, (quantity, unit): (&str, &str), place: &str, value: f64, error: f64) {
        self.rows.push(Row {
            quantity: quantity.into(),
            place: place.into(),
            value,
            error,
            unit: unit.into(),
        });
    }

    /// Adds a symmetric matrix, whose errors are this share of its diagonal. JSON has it whole under `key`.
    pub fn add_matrix(
        &mut self,
        key: &str,
        quantity: (&str, &str),
        names: &[&str],
        entries: &[f64],
        error: f64,
    ) {
        let rows = Vec::from_iter(entries.chunks(names.len()));
        for (i, j) in (0..names.len()).flat_map(|i| (i..names.len()).map(move |j| (i, j))) {
            let place = if i == j { names[i].into() } else { format!("{} to {}", names[i], names[j]) };
            self.add(quantity, &place, rows[i][j], error * (rows[i][i] * rows[j][j]).sqrt());
        }
        self.details.insert(key.into(), json!(rows));
    }

    /// Prints the results, and writes them where the user asked.
    pub fn publish(self, outputs: &Outputs, shortfall: Option<&Failure>) -> Result<()> {
        let cells = |row: &Row| {
            // The last digit is the first that the error can touch.
            let sure = (row.value.abs().log10().floor() - row.error.log10().floor()).clamp(1.0, 14.0);
            let shown = if row.value.abs() < 0.1 * row.error { 0.0 } else { row.value };
            let value = rounded(shown, if sure.is_nan() { 6 } else { sure as usize + 1 });
            let error = if row.error.is_finite() { format!("{:.0e}", row.error) } else { "unknown".into() };
            [row.quantity.clone(), row.place.clone(), value, error, row.unit.clone()]
        };
        if outputs.json {
            let status = shortfall
                .map_or("met", |own| if own.cause == Cause::Interrupt { "interrupted" } else { "missed" });
            let mut all = json!({
                "status": status, "message": shortfall.map(|own| &own.message), "physics": self.physics,
                "tolerance": self.tolerance, "warnings": self.warnings, "results": self.rows,
            });
            self.details.into_iter().for_each(|(key, value)| all[key] = value);
            print(&format!("{all:#}"));
        } else {
            print(
                &table(["quantity", "where", "value", "error", "unit"], self.rows.iter().map(cells))
                    .unwrap_or_default(),
            );
        }
        let is_ascii = self.rows.iter().all(|row| row.place.is_ascii() && row.unit.is_ascii());
        outputs.csv.as_deref().map_or(Ok(()), |path| write_csv(path, &self.rows, is_ascii))
    }
}

pub fn write_csv(path: &Path, rows: &[impl Serialize], is_ascii: bool) -> Result<()> {
    let write = || -> csv::Result<()> {
        let mut file = std::fs::File::create(path)?;
        // Without a byte-order mark, spreadsheets garble names outside ASCII. Without quotes, some split them at a semicolon.
        file.write_all(if is_ascii { b"" } else { "\u{feff}".as_bytes() })?;
        let mut writer = csv::WriterBuilder::new().quote_style(csv::QuoteStyle::NonNumeric).from_writer(file);
        rows.iter().try_for_each(|row| writer.serialize(row))?;
        Ok(writer.flush()?)
    };
    write().map_err(|why| Failure::input(format!("{}: the file cannot be written: {why}", path.display())))
}
