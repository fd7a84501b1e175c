//! `igabem capacitance`: Maxwell's matrix of some conductors.

use std::collections::BTreeSet;

use igabem::{Condition, adapt};
use serde_json::json;

use crate::case::{Case, Place};
use crate::failure::{Cause, Result, require};
use crate::flags::Outputs;
use crate::model::Model;
use crate::report::Report;
use crate::section::{Section, name_point};
use crate::solve::write_field;
use crate::watch::{self, Outcome, USUAL_TOLERANCE};

#[derive(Default)]
pub struct Conductor {
    pub name: String,
    pub curves: Vec<usize>,
    pub is_ground: bool,
    pub conductivity: Option<f64>,
}

/// Each is named by its layer, and by a point if that has several.
fn by_piece(section: &Section, curves: &[usize]) -> Result<Vec<Conductor>> {
    let pieces = section.pieces(curves);
    let layers =
        pieces.iter().map(|piece| section.geometry.layer_of(piece[0])).collect::<igabem::Result<Vec<_>>>()?;
    let named = |(curves, layer): (Vec<usize>, &Option<&str>)| {
        let point = format!("at {}", name_point(section.middle(curves[0])?.1));
        let name = match layer {
            Some(name) if layers.iter().filter(|&other| other == layer).count() == 1 => {
                format!("layer {name}")
            }
            Some(name) => format!("layer {name} {point}"),
            None => point,
        };
        Ok(Conductor { name, curves, ..Conductor::default() })
    };
    pieces.into_iter().zip(&layers).map(named).collect()
}

pub fn conductors(case: &Case, model: &Model) -> Result<Vec<Conductor>> {
    let section = model.section;
    let mut all = Vec::new();
    for own in &case.conductors {
        let curves = section.curves(&own.place)?;
        let parts = match own.pieces {
            true => by_piece(section, &curves)?,
            false => vec![Conductor { name: own.place.to_string(), curves, ..Conductor::default() }],
        };
        all.extend(parts.into_iter().map(|part| Conductor {
            is_ground: own.ground,
            conductivity: own.conductivity,
            ..part
        }));
    }
    // What is called ground leaves the others to be found as without it.
    let grounds = BTreeSet::from_iter(all.iter().flat_map(|own| own.curves.clone()));
    let is_open = |all: &[Conductor]| all.iter().all(|own| own.is_ground);
    let named = all.len();
    if is_open(&all) {
        let live =
            model.conditions.iter().filter(|own| own.entry.place.is_some() && own.entry.potential.is_some());
        all.extend(live.filter(|own| !own.members.iter().all(|curve| grounds.contains(curve))).map(|own| {
            Conductor {
                name: own.label.clone(),
                curves: own.members.clone(),
                is_ground: own.entry.potential == Some(0.0),
                conductivity: None,
            }
        }));
    }
    if all.len() == named && is_open(&all) {
        let places = case
            .materials
            .iter()
            .filter(|own| !own.void)
            .map(|own| &own.place)
            .chain(case.conditions.iter().map(|own| &own.place));
        let mut left =
            BTreeSet::from_iter((0..section.geometry.curve_count()).filter(|curve| !grounds.contains(curve)));
        for layer in places.flatten().filter(|place| matches!(place.value, Place::Layer(_))) {
            section.curves(layer).iter().flatten().for_each(|curve| _ = left.remove(curve));
        }
        all.extend(by_piece(section, &Vec::from_iter(left))?);
    }
    let has_earth = case.conditions.iter().any(|own| own.potential.is_some() || own.convection.is_some());
    require!(
        all.len()
            + usize::from(
                has_earth
                    && (!case.conductors.is_empty() || case.conditions.iter().any(|own| own.place.is_none()))
            )
            >= 2,
        "a capacitance needs two conductors, and there {}: name them with --conductor or --pieces",
        if all.is_empty() { "is none" } else { "is only one" }
    );
    Ok(all)
}

/// For each curve, its conductor.
pub fn numbered(conductors: &[Conductor], section: &Section) -> Vec<Option<usize>> {
    let mut numbers = vec![None; section.geometry.curve_count()];
    for (index, own) in conductors.iter().enumerate() {
        own.curves.iter().for_each(|&curve| numbers[curve] = Some(index));
    }
    numbers
}

pub fn capacitance(case: &Case, model: &mut Model, outputs: &Outputs) -> Result<()> {
    let conductors = conductors(case, model)?;
    let count = conductors.len();
    let numbers = numbered(&conductors, model.section);
    let tolerance = case.tolerance.unwrap_or(USUAL_TOLERANCE);
    let curves = Vec::from_iter(conductors.iter().flat_map(|own| own.curves.iter().copied()));
    model.open_up(&curves, false)?;
    let mut report = Report::new(case.physics, tolerance, model.doubts(&curves)?);
    let Outcome { answer, met, shortfall } =
        watch::run(tolerance, |options| model.problem.capacitance_matrix(&numbers, count, options))?;

    let terms = case.physics.terms();
    let names = Vec::from_iter(conductors.iter().map(|own| own.name.as_str()));
    let entries = Vec::from_iter(answer.iter().map(|entry| terms.scale * entry));
    report.add_matrix("matrix", terms.capacitance, &names, &entries, met.unwrap_or(f64::NAN));
    report.details.insert(
        "conductors".into(),
        conductors.iter().map(|own| json!({ "name": own.name, "curves": own.curves })).collect(),
    );
    report.publish(outputs, shortfall.as_ref())?;
    shortfall.map_or_else(|| write_first_field(model, &conductors, outputs), Err)
}

/// Writes the field with the first conductor at 1 and the others at 0, as far as a picture shows it.
pub fn write_first_field(model: &Model, conductors: &[Conductor], outputs: &Outputs) -> Result<()> {
    if outputs.svg.is_none() && outputs.vtk.is_none() {
        return Ok(());
    }
    let mut problem = model.problem.clone();
    for (index, own) in conductors.iter().enumerate() {
        problem.set(Some(&own.curves), Condition::Dirichlet(f64::from(index == 0).into()))?;
    }
    let field = watch::run(1e-4, |options| adapt(&problem, None, options))?;
    write_field(&field.answer, outputs)?;
    field.shortfall.filter(|own| own.cause == Cause::Interrupt).map_or(Ok(()), Err)
}
