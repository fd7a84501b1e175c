//! `igabem inspect`: what was made of a drawing.

use std::path::Path;

use igabem::{FlawKind, RepairKind};
use serde_json::{Value, json};

use crate::failure::Result;
use crate::report::{print, rounded, table};
use crate::section::Section;

/// A table on the terminal stops after so many rows. JSON has all.
const MAX_ROWS: usize = 200;

pub fn inspect(section: &Section, picture: &Path, as_json: bool) -> Result<()> {
    let all = findings(section, picture)?;
    section.geometry.write_svg(picture)?;
    if as_json {
        print(&format!("{all:#}"));
        return Ok(());
    }
    let names = [(1e-6, "um"), (1e-3, "mm"), (1e-2, "cm"), (0.0254, "in"), (0.3048, "ft"), (1.0, "m")];
    let unit = section.metres.map_or("none stated".into(), |metres| {
        names.iter().find(|own| own.0 == metres).map_or_else(|| format!("{metres} m"), |own| own.1.into())
    });
    let [x0, y0, x1, y1] = section.geometry.bounds().map(|own| rounded(own, 6));
    let parts = [
        Some(format!(
            "unit: {unit}\nextent: x from {x0} to {x1}, y from {y0} to {y1}\npicture: {}",
            picture.display()
        )),
        listing(&all["layers"], ["layer", "curves", "regions"]),
        listing(&all["regions"], ["region", "area", "at"]),
        listing(&all["repairs"], ["repair", "curve", "other", "at", "distance"]),
        listing(&all["flaws"], ["flaw", "curve", "at", "width"]),
        listing(&all["notices"], ["notice"]),
    ];
    print(&Vec::from_iter(parts.into_iter().flatten()).join("\n\n"));
    Ok(())
}

fn findings(section: &Section, picture: &Path) -> Result<Value> {
    let geometry = &section.geometry;
    let layer = |name: &str| {
        let curves = geometry.curves_on_layers(&[name])?.len();
        // A hatch that cannot be used must not hide the rest.
        let regions =
            geometry.regions_on_layers(&[name]).map_or_else(|why| json!(why.to_string()), |own| json!(own));
        Ok(json!({ "layer": name, "curves": curves, "regions": regions }))
    };
    let region = |number: usize| {
        let own = geometry.region(number)?;
        Ok(json!({ "region": number, "area": own.area, "at": own.inner_point }))
    };
    let repairs = geometry.repairs().iter().map(|own| {
        let kind = match own.kind {
            RepairKind::Joined => "joined",
            RepairKind::Duplicate => "duplicate dropped",
            _ => "no length, dropped",
        };
        json!({ "repair": kind, "curve": own.curve, "other": own.other, "at": own.xy, "distance": own.distance })
    });
    let flaws = geometry.flaws().into_iter().map(|own| {
        let kind = if own.kind == FlawKind::LooseEnd { "loose end" } else { "sliver" };
        json!({ "flaw": kind, "curve": own.curve, "at": own.xy, "width": own.width })
    });
    let notices = section.notices.iter().map(|own| {
        json!({ "notice": own.to_string(), "entity": own.entity, "layer": own.layer, "count": own.count })
    });
    Ok(json!({
        "metres": section.metres,
        "bounds": geometry.bounds(),
        "picture": picture.display().to_string(),
        "layers": geometry.layer_names().into_iter().map(layer).collect::<Result<Value>>()?,
        "regions": (1..geometry.region_count()).map(region).collect::<Result<Value>>()?,
        "repairs": Value::from_iter(repairs),
        "flaws": Value::from_iter(flaws),
        "notices": Value::from_iter(notices),
    }))
}

fn cell(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(all) if all.len() > 12 => {
            format!("{}, and {} more", cell(&all[..12].into()), all.len() - 12)
        }
        Value::Array(all) => Vec::from_iter(all.iter().map(cell)).join(","),
        _ => rounded(value.as_f64().unwrap_or(f64::INFINITY), 7),
    }
}

/// Some members of a list of objects.
fn listing<const N: usize>(list: &Value, keys: [&str; N]) -> Option<String> {
    let rows = list.as_array()?;
    let shown = table(keys, rows.iter().take(MAX_ROWS).map(|row| keys.map(|key| cell(&row[key]))))?;
    Some(if rows.len() > MAX_ROWS {
        format!("{shown}\nand {} more, which --json lists", rows.len() - MAX_ROWS)
    } else {
        shown
    })
}
