//! `igabem capacitance`: Maxwell's matrix of some conductors.

use std::collections::BTreeSet;

use igabem::{Condition, adapt};
use serde_json::json;

use crate::case::{Case, Place};
use crate::failure::{Result, require};
use crate::flags::Outputs;
use crate::model::Model;
use crate::report::Report;
use crate::section::{Section, name_point};
use crate::solve::write_field;
use crate::watch::{self, Outcome, USUAL_TOLERANCE};

pub struct Conductor {
    pub name: String,
    pub curves: Vec<usize>,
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
        Ok(Conductor { name, curves })
    };
    pieces.into_iter().zip(&layers).map(named).collect()
}

pub fn conductors(case: &Case, model: &Model) -> Result<Vec<Conductor>> {
    let section = model.section;
    let mut all = Vec::new();
    for own in &case.conductors {
        let curves = section.curves(&own.place)?;
        all.extend(if own.pieces {
            by_piece(section, &curves)?
        } else {
            vec![Conductor { name: own.place.to_string(), curves }]
        });
    }
    if all.is_empty() {
        let live =
            model.conditions.iter().filter(|own| own.entry.place.is_some() && own.entry.potential.is_some());
        all.extend(live.map(|own| Conductor { name: own.label.clone(), curves: own.members.clone() }));
    }
    if all.is_empty() {
        let places = case
            .materials
            .iter()
            .filter(|own| !own.void)
            .map(|own| &own.place)
            .chain(case.conditions.iter().map(|own| &own.place));
        let mut left = BTreeSet::from_iter(0..section.geometry.curve_count());
        for layer in places.flatten().filter(|place| matches!(place.value, Place::Layer(_))) {
            section.curves(layer).iter().flatten().for_each(|curve| _ = left.remove(curve));
        }
        all = by_piece(section, &Vec::from_iter(left))?;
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

pub fn capacitance(case: &Case, model: &Model, outputs: &Outputs) -> Result<()> {
    let conductors = conductors(case, model)?;
    let count = conductors.len();
    let numbers = numbered(&conductors, model.section);
    let tolerance = case.tolerance.unwrap_or(USUAL_TOLERANCE);
    let curves = Vec::from_iter(conductors.iter().flat_map(|own| own.curves.iter().copied()));
    let mut report = Report::new(case.physics, tolerance, model.doubts(&curves)?);
    let Outcome { answer, met, shortfall } =
        watch::run(tolerance, |options| model.problem.capacitance_matrix(&numbers, count, options))?;

    let terms = case.physics.terms();
    let entry = |i: usize, j: usize| terms.scale * answer[i + count * j];
    for (i, j) in (0..count).flat_map(|i| (i..count).map(move |j| (i, j))) {
        let place = if i == j {
            conductors[i].name.clone()
        } else {
            format!("{} to {}", conductors[i].name, conductors[j].name)
        };
        report.add(
            terms.capacitance,
            &place,
            entry(i, j),
            met.unwrap_or(f64::NAN) * (entry(i, i) * entry(j, j)).sqrt(),
        );
    }
    report.details.insert(
        "conductors".into(),
        conductors.iter().map(|own| json!({ "name": own.name, "curves": own.curves })).collect(),
    );
    report.details.insert(
        "matrix".into(),
        (0..count).map(|i| Vec::from_iter((0..count).map(|j| entry(i, j)))).collect(),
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
    write_field(&watch::run(1e-4, |options| adapt(&problem, None, options))?.answer, outputs)
}
