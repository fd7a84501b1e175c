//! What `igabem solve` tells on request: forces, peak fields, and the energy's gradient.
//!
//! The library bounds the error of none of them. So each comes with its distance from that of a coarser solution.

use std::path::Path;

use igabem::{Force, Peak, Solution, adapt};
use serde::Serialize;

use crate::case::Case;
use crate::failure::{Cause, Failure, Result, at, require};
use crate::model::Model;
use crate::physics::Physics;
use crate::report::{Report, write_csv};
use crate::section::name_point;
use crate::watch;

/// The coarser solution has so many times the tolerance.
const COARSER: f64 = 100.0;

/// Before any work.
pub fn check(case: &Case, model: &Model) -> Result<()> {
    require!(
        case.forces.is_empty() || case.physics.has_vacuum(),
        "only electrostatics and magnetostatics have forces"
    );
    if case.physics.is_mechanical() {
        model.section.metres()?;
    }
    for place in case.forces.iter().chain(&case.peaks) {
        model.section.regions(Some(place))?;
        at(&place.origin, || model.section.metres())?;
    }
    Ok(())
}

/// A solution and, if it met its tolerance, a coarser one.
pub struct Comparison<'a> {
    pub solution: &'a Solution,
    coarse: Option<Solution>,
}

impl<'a> Comparison<'a> {
    /// Ctrl-C during the coarser one becomes the `shortfall`.
    pub fn new(
        model: &Model,
        solution: &'a Solution,
        report: &mut Report,
        shortfall: &mut Option<Failure>,
    ) -> Self {
        let run = || {
            let tolerance = (COARSER * report.tolerance).min(0.1);
            let own = watch::run(tolerance, |options| adapt(&model.problem, None, options))?;
            own.shortfall.map_or(Ok(own.answer), Err)
        };
        let coarse = shortfall.is_none().then(run).transpose().unwrap_or_else(|failure| {
            match failure.cause {
                Cause::Interrupt => *shortfall = Some(failure),
                _ => report.warn(format!(
                    "some errors are unknown, since a coarser solve failed: {}",
                    failure.message
                )),
            }
            None
        });
        Self { solution, coarse }
    }

    /// Adds a row for each of the values that `find` gives.
    pub fn add(
        &self,
        report: &mut Report,
        quantities: &[(&str, &str)],
        place: &str,
        find: &dyn Fn(&Solution) -> Result<Vec<f64>>,
    ) -> Result<()> {
        let values = find(self.solution)?;
        let others = self.coarse.as_ref().map_or(Ok(vec![f64::NAN; values.len()]), find)?;
        let size = values.iter().map(|own| own * own).sum::<f64>().sqrt();
        let change = values.iter().zip(others).map(|(own, other)| (own - other).powi(2)).sum::<f64>().sqrt();
        let error = change + report.tolerance * size;
        quantities.iter().zip(values).for_each(|(&quantity, own)| report.add(quantity, place, own, error));
        Ok(())
    }

    /// Adds the peak that `find` gives for each of the case's places, times a `scale`.
    pub fn add_peaks(
        &self,
        report: &mut Report,
        (case, model): (&Case, &Model),
        quantity: (&str, &str),
        scale: f64,
        find: fn(&Solution, Option<&[usize]>) -> igabem::Result<Peak>,
    ) -> Result<()> {
        for place in &case.peaks {
            let regions = model.section.regions(Some(place))?;
            let Peak { value, xy, exponent, .. } = find(self.solution, Some(&regions))?;
            require!(xy[0].is_finite(), "{}: there is no material there", place.origin);
            let name = format!("{}, at {}", place.value, name_point(xy));
            self.add(report, &[quantity], &name, &|own| Ok(vec![scale * find(own, Some(&regions))?.value]))?;
            if value.is_infinite() {
                report.add(("exponent of the singular corner", ""), &name, exponent, f64::NAN);
            }
        }
        Ok(())
    }
}

pub fn forces_and_peaks(report: &mut Report, case: &Case, model: &Model, both: &Comparison) -> Result<()> {
    let (terms, metres) = (case.physics.terms(), model.section.metres()?);
    let scale = if case.physics == Physics::Magnetostatic { -terms.scale } else { terms.scale };
    for place in &case.forces {
        let (regions, name) = (model.section.regions(Some(place))?, place.to_string());
        let on = |own: &Solution| -> Result<Force> { at(&place.origin, || Ok(own.force(Some(&regions))?)) };
        both.add(report, &[("force x", "N/m"), ("force y", "N/m")], &name, &|own| {
            Ok(on(own)?.force.map(|part| part * scale / metres).into())
        })?;
        both.add(report, &[("torque", "N m/m")], &name, &|own| Ok(vec![on(own)?.torque * scale]))?;
    }
    let quantity = (&*format!("peak {}", terms.field.0), terms.field.1);
    both.add_peaks(report, (case, model), quantity, 1.0 / metres, Solution::peak_field)
}

/// Writes the derivative of the energy in SI, by each control point's coordinates in the drawing's unit.
pub fn write_gradient(path: &Path, model: &Model, solution: &Solution) -> Result<()> {
    #[derive(Serialize)]
    struct Row {
        curve: usize,
        point: usize,
        x: f64,
        y: f64,
        by_x: f64,
        by_y: f64,
    }
    let terms = model.physics.terms();
    let scale = terms.scale * terms.energy.map_or(1.0, |own| own.1);
    let curves = model.section.geometry.curves().iter().enumerate();
    let points = curves.flat_map(|(curve, own)| {
        own.control_points().into_iter().enumerate().map(move |(point, xy)| (curve, point, xy))
    });
    let row = |((curve, point, [x, y]), [by_x, by_y]): ((_, _, [f64; 2]), [f64; 2])| Row {
        curve,
        point,
        x,
        y,
        by_x: scale * by_x,
        by_y: scale * by_y,
    };
    write_csv(path, &Vec::from_iter(points.zip(solution.energy_gradient()?).map(row)), true)
}
