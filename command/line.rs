//! `igabem line`: the parameters of a transmission line.

use std::path::Path;

use igabem::{Modes, Pair, TransmissionLine};
use serde_json::json;

use crate::capacitance::{Conductor, conductors, numbered, write_first_field};
use crate::case::Case;
use crate::failure::{Result, require};
use crate::flags::Outputs;
use crate::model::Model;
use crate::physics::Physics;
use crate::report::Report;
use crate::watch::{self, Outcome, USUAL_TOLERANCE};

const COPPER: f64 = 5.8e7;

/// The errors of R and G, and of all else, are within so many times the tolerance.
const MARGINS: [f64; 2] = [30.0, 2.0];

/// In a round wire, the skin's R is a tenth short where it is so many times that at 0 Hz.
const SKIN: f64 = 2.5;

/// Two conductors have an odd and an even mode if their own terms are within this share of each other.
const ALIKE: f64 = 0.01;

/// The reference comes first. It has the conductors that are called ground, or else those at 0 V, or else the widest.
fn with_reference(all: Vec<Conductor>, model: &Model) -> Result<Vec<Conductor>> {
    let section = model.section;
    let width = |own: &Conductor| {
        let ends = section.edges_of(&own.curves).into_iter().flat_map(|edge| section.edges[edge].ends);
        let points = Vec::from_iter(
            ends.chain(own.curves.iter().filter_map(|&curve| Some(section.middle(curve).ok()?.1))),
        );
        points
            .iter()
            .map(|point| (point[0] - points[0][0]).hypot(point[1] - points[0][1]))
            .fold(0.0, f64::max)
    };
    let widest = all.iter().map(width).fold(0.0, f64::max);
    let first = all.iter().position(|own| width(own) >= (1.0 - 1e-9) * widest);
    let has_ground = all.iter().any(|own| own.is_ground);
    let (grounds, signals): (Vec<_>, Vec<_>) = all
        .into_iter()
        .enumerate()
        .partition(|(index, own)| if has_ground { own.is_ground } else { Some(*index) == first });
    require!(!signals.is_empty(), "a line needs a conductor besides its ground: name one with --conductor");
    let reference = grounds.into_iter().map(|own| own.1).reduce(|all, own| Conductor {
        name: format!("{} and {}", all.name, own.name),
        curves: [all.curves, own.curves].concat(),
        ..all
    });
    Ok(reference.into_iter().chain(signals.into_iter().map(|own| own.1)).collect())
}

pub fn line(case: &Case, model: &mut Model, outputs: &Outputs, touchstone: Option<&Path>) -> Result<()> {
    require!(
        case.physics == Physics::Electrostatic,
        "a line takes permittivities, so its physics is electrostatic"
    );
    let all = with_reference(conductors(case, model)?, model)?;
    let settings = &case.line;
    let frequency = settings.frequency.unwrap_or(1e9);
    let (first, last, count) = settings.sweep.unwrap_or((frequency, frequency, 1));
    require!(
        touchstone.is_none() || settings.length.is_some(),
        "a Touchstone file needs the line's --length, in metres"
    );
    require!((1..=1_000_000).contains(&count), "a sweep has from 1 to a million frequencies, not {count}");
    let metals =
        Vec::from_iter(all.iter().map(|own| own.conductivity.or(settings.conductivity).unwrap_or(COPPER)));
    let (numbers, metres) = (numbered(&all, model.section), model.section.metres()?);
    let tolerance = case.tolerance.unwrap_or(USUAL_TOLERANCE);
    let curves = Vec::from_iter(all.iter().flat_map(|own| own.curves.iter().copied()));
    model.open_up(&curves, true)?;
    let mut doubts = model.doubts(&curves)?;
    let Outcome { answer, met, shortfall } =
        watch::run(tolerance, |options| model.problem.line(&numbers, &metals, metres, options))?;
    let lowest = if touchstone.is_some() { frequency.min(first).min(last) } else { frequency };
    doubts.extend(doubt_of_resistance(model, &answer, &all[1..], &metals[1..], lowest)?);
    if all.len() > 2 && !all[0].is_ground {
        doubts.push(format!("the reference is {}, as the widest; --ground names another", all[0].name));
    }

    let mut report = Report::new(case.physics, tolerance, doubts);
    describe(&mut report, &answer, &all[1..], frequency, met.unwrap_or(f64::NAN))?;
    report.details.insert("reference".into(), json!({ "name": all[0].name, "curves": all[0].curves }));
    report.details.insert(
        "conductors".into(),
        all[1..].iter().map(|own| json!({ "name": own.name, "curves": own.curves })).collect(),
    );
    report.publish(outputs, shortfall.as_ref())?;
    if let Some((path, length)) = touchstone.zip(settings.length) {
        let sweep = Vec::from_iter(
            (0..count).map(|step| first + (last - first) * step as f64 / (count - 1).max(1) as f64),
        );
        answer.write_touchstone(path, length, &sweep, settings.port_impedance.unwrap_or(50.0))?;
    }
    let mut all = all;
    all.rotate_left(1);
    shortfall.map_or_else(|| write_first_field(model, &all, outputs), Err)
}

/// The skin's R holds only where it is well above that of the whole metal.
fn doubt_of_resistance(
    model: &Model,
    line: &TransmissionLine,
    signals: &[Conductor],
    metals: &[f64],
    frequency: f64,
) -> Result<Option<String>> {
    if line.resistance(1.0)?[0].is_infinite() {
        return Ok(Some(
            "R is infinite, as a conductor has a knife edge: give it a thickness, or say --metal inf".into(),
        ));
    }
    let skin = line.resistance(frequency)?;
    for (index, (own, metal)) in signals.iter().zip(metals).enumerate() {
        let inside = model.section.geometry.regions_within(Some(&own.curves)).unwrap_or_default();
        let direct = 1.0 / (metal * model.area(&inside)? * model.section.metres()?.powi(2));
        if direct.is_finite() && skin[index * (signals.len() + 1)] < SKIN * direct {
            return Ok(Some(format!(
                "R is too low at {frequency:e} Hz, where the current fills the metal: {} alone has {direct:.3e} ohm/m at 0 Hz",
                own.name
            )));
        }
    }
    Ok(None)
}

fn describe(
    report: &mut Report,
    line: &TransmissionLine,
    signals: &[Conductor],
    frequency: f64,
    error: f64,
) -> Result<()> {
    let Modes { permittivities, voltages, impedances, .. } = line.modes()?;
    let [lossy, plain] = MARGINS.map(|margin| margin * error);
    let at = format!("at {frequency:e} Hz");
    let matrices = [
        ("Z", ("impedance", "ohm"), impedances, plain),
        ("C", ("capacitance", "F/m"), line.capacitance(), plain),
        ("L", ("inductance", "H/m"), line.inductance(), plain),
        ("R", (&format!("resistance {at}"), "ohm/m"), line.resistance(frequency)?, lossy),
        ("G", (&format!("conductance {at}"), "S/m"), line.conductance(frequency)?, lossy),
    ];
    let names = Vec::from_iter(signals.iter().map(|own| own.name.as_str()));
    for (key, quantity, entries, error) in matrices {
        report.add_matrix(key, quantity, &names, &entries, error);
    }
    for (mode, &own) in permittivities.iter().enumerate() {
        let place = if names.len() == 1 { names[0].into() } else { format!("mode {}", mode + 1) };
        report.add(("effective permittivity", ""), &place, own, plain * own);
    }
    let is_alike = |own: Vec<f64>| (own[0] - own[3]).abs() <= ALIKE * own[0];
    if names.len() == 2 && is_alike(line.capacitance()) && is_alike(line.inductance()) {
        let Pair { impedances, permittivities, .. } = line.pair(0, 1)?;
        for (place, own) in ["odd", "even", "differential", "common"].into_iter().zip(impedances) {
            report.add(("impedance", "ohm"), place, own, plain * own);
        }
        for (place, own) in ["odd", "even"].into_iter().zip(permittivities) {
            report.add(("effective permittivity", ""), place, own, plain * own);
        }
    }
    let modes = permittivities.iter().zip(voltages.chunks(names.len()));
    report.details.insert("frequency".into(), frequency.into());
    report.details.insert(
        "modes".into(),
        modes.map(|(own, voltages)| json!({ "permittivity": own, "voltages": voltages })).collect(),
    );
    Ok(())
}
