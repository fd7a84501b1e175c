//! `igabem solve`: the field, and the totals and values that go with it. Each error is the bound of docs/accuracy.md.

use std::path::Path;

use igabem::{Solution, adapt};

use crate::case::{Case, Point};
use crate::design;
use crate::failure::{Result, require};
use crate::flags::Outputs;
use crate::model::Model;
use crate::report::Report;
use crate::section::name_point;
use crate::stresses;
use crate::watch::{self, Outcome, USUAL_TOLERANCE};

pub fn solve(case: &Case, model: &mut Model, outputs: &Outputs, gradient: Option<&Path>) -> Result<()> {
    model.open_up(&[], false)?;
    design::check(case, model)?;
    let has_source = case.materials.iter().any(|own| {
        own.source.or(own.total_source).is_some()
            || own.polarisation.or(own.remanence).or(own.body_force).is_some()
    });
    require!(
        has_source
            || case.applied_field.is_some()
            || case.remote_stress.is_some()
            || !case.conditions.is_empty(),
        "nothing drives a field: give a --condition"
    );
    case.probes.iter().try_for_each(|&probe| model.place_probe(probe).map(drop))?;
    let tolerance = case.tolerance.unwrap_or(USUAL_TOLERANCE);
    let mut report = Report::new(case.physics, tolerance, model.doubts(&[])?);
    let Outcome { answer, mut shortfall, .. } =
        watch::run(tolerance, |options| adapt(&model.problem, None, options)).map_err(|mut own| {
            if case.physics.is_mechanical() && own.message.contains(" net ") {
                own.message += " (in these figures, lengths are in the drawing's unit)";
            }
            own
        })?;
    report.details.insert("unknowns".into(), answer.unknowns().into());
    let mut compare = |report: &mut Report| design::Comparison::new(model, &answer, report, &mut shortfall);
    if case.physics.is_mechanical() {
        let both = compare(&mut report);
        stresses::add_answers(&mut report, case, model, &both)?;
    } else {
        let answers = Answers::new(model, &answer)?;
        answers.conditions(&mut report)?;
        answers.materials(&mut report)?;
        case.probes.iter().try_for_each(|&probe| answers.probe(&mut report, probe))?;
        if !case.forces.is_empty() || !case.peaks.is_empty() {
            let both = compare(&mut report);
            design::forces_and_peaks(&mut report, case, model, &both)?;
        }
    }
    report.publish(outputs, shortfall.as_ref())?;
    gradient.map_or(Ok(()), |path| design::write_gradient(path, model, &answer))?;
    write_field(&answer, outputs)?;
    shortfall.map_or(Ok(()), Err)
}

pub fn write_field(solution: &Solution, outputs: &Outputs) -> Result<()> {
    outputs.svg.iter().try_for_each(|path| solution.write_svg(path))?;
    Ok(outputs.vtk.iter().try_for_each(|path| solution.write_vtk(path, 0))?)
}

struct Answers<'a> {
    model: &'a Model<'a>,
    solution: &'a Solution,
    energy: f64,
    /// Of a potential, of a flux and of an energy, in the problem's units.
    errors: [f64; 3],
}

impl<'a> Answers<'a> {
    fn new(model: &'a Model, solution: &'a Solution) -> Result<Self> {
        let (estimate, size) = solution.estimate_and_size()?;
        let energy = solution.energy()?;
        let largest = model.fill.iter().flatten().map(|(k, _)| k[0].max(k[2])).fold(0.0, f64::max);
        let mean = (energy / (size * size)).min(largest);
        // An estimate can be zero, where the solution is a polynomial.
        let error = estimate.max(1e-13 * size);
        Ok(Self { model, solution, energy, errors: [error, error * mean, error * mean * size] })
    }

    fn conditions(&self, report: &mut Report) -> Result<()> {
        let Self { model, solution, errors, .. } = *self;
        let terms = model.physics.terms();
        for (index, own) in model.conditions.iter().enumerate() {
            if own.entry.contact.is_some() || own.entry.periodic.is_some() || own.entry.antiperiodic.is_some()
            {
                continue;
            }
            // The flux where later conditions have taken over is theirs.
            let (whole, taken) = model.with_later(index);
            let flux = solution.flux(Some(&whole))?
                - if taken.is_empty() { 0.0 } else { solution.flux(Some(&taken))? };
            report.add(terms.flux, &own.label, terms.scale * flux, terms.scale * errors[1]);
            if let Some(&curve) =
                own.members.first().filter(|_| own.entry.floating.is_some() && own.entry.place.is_some())
            {
                report.add(
                    terms.potential,
                    &own.label,
                    self.values(model.section.middle(curve)?.1)?.0,
                    errors[0],
                );
            }
        }
        Ok(())
    }

    fn materials(&self, report: &mut Report) -> Result<()> {
        let Self { model, solution, errors, .. } = *self;
        let terms = model.physics.terms();
        let mean = format!("mean {}", terms.potential.0);
        let add_energy = |report: &mut Report, place: &str, energy: f64| {
            terms.energy.inspect(|&(name, share)| {
                report.add(name, place, share * terms.scale * energy, share * terms.scale * errors[2])
            });
        };
        for (label, regions) in model.bounded_materials() {
            let value = solution.region_integral(Some(&regions))? / model.area(&regions)?;
            report.add((&mean, terms.potential.1), label, value, errors[0]);
            add_energy(report, label, solution.region_energy(Some(&regions))?);
        }
        add_energy(report, "everywhere", self.energy);
        Ok(())
    }

    fn values(&self, point: Point) -> Result<(f64, Point)> {
        let (mut u, mut gradient) = ([0.0], [[0.0; 2]]);
        self.solution.potential(&[point], Some(&mut u), Some(&mut gradient))?;
        Ok((u[0], gradient[0]))
    }

    fn probe(&self, report: &mut Report, point: Point) -> Result<()> {
        let Model { section, physics, .. } = self.model;
        let terms = physics.terms();
        let place = format!("at {}", name_point(point));
        let (point, clearance) = self.model.place_probe(point)?;
        let (u, gradient) = self.values(point)?;
        report.add(terms.potential, &place, u, self.errors[0]);
        let error = clearance.map_or(f64::NAN, |own| self.errors[0] / own);
        let (metres, unit) = section
            .metres
            .map_or((1.0, format!("{} per unit", terms.potential.1)), |own| (own, terms.field.1.into()));
        for (axis, value) in ["x", "y"].into_iter().zip(physics.field(gradient)).filter(|own| !own.1.is_nan())
        {
            report.add((&format!("{} {axis}", terms.field.0), &unit), &place, value / metres, error / metres);
        }
        Ok(())
    }
}
