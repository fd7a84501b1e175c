//! `igabem solve` for elasticity and Stokes flow: reactions, energies, values, peaks and the factors at each tip.
//!
//! Each comes with its distance from that of a coarser solution.

use igabem::Solution;

use crate::case::Case;
use crate::design::Comparison;
use crate::failure::Result;
use crate::model::Model;
use crate::physics::Physics;
use crate::report::Report;
use crate::section::name_point;

pub fn add_answers(report: &mut Report, case: &Case, model: &Model, both: &Comparison) -> Result<()> {
    let (metres, is_flow) = (model.section.metres()?, case.physics == Physics::Stokes);
    let scaled =
        |values: &[f64], power: f64| Vec::from_iter(values.iter().map(|own| own * metres.powf(power)));
    for (index, own) in model.conditions.iter().enumerate() {
        // The force where later conditions have taken over is theirs.
        let (whole, taken) = model.with_later(index);
        let reaction = |solution: &Solution, part: fn(igabem::Reaction) -> Vec<f64>| -> Result<Vec<f64>> {
            let [whole, taken] = [&whole, &taken].map(|curves| solution.reaction(Some(curves)).map(part));
            Ok(whole?.iter().zip(taken?).map(|(whole, taken)| whole - taken).collect())
        };
        both.add(report, &[("force x", "N/m"), ("force y", "N/m")], &own.label, &|solution| {
            Ok(scaled(&reaction(solution, |own| own.force.into())?, 1.0))
        })?;
        both.add(report, &[("moment", "N m/m")], &own.label, &|solution| {
            Ok(scaled(&reaction(solution, |own| vec![own.moment])?, 2.0))
        })?;
    }

    let (energy, share) =
        if is_flow { (("power loss", "W/m"), 1.0) } else { (("strain energy", "J/m"), 0.5) };
    for (label, regions) in model.bounded_materials() {
        both.add(report, &[energy], label, &|solution| {
            Ok(scaled(&[share * solution.region_energy(Some(&regions))?], 2.0))
        })?;
    }
    both.add(report, &[energy], "everywhere", &|solution| Ok(scaled(&[share * solution.energy()?], 2.0)))?;

    for &probe in &case.probes {
        let place = format!("at {}", name_point(probe));
        let (probe, _) = model.place_probe(probe)?;
        let values = |solution: &Solution| -> Result<_> {
            let (mut u, mut stress) = ([[0.0; 2]], [[0.0; 3]]);
            solution.displacement(&[probe], Some(&mut u), Some(&mut stress))?;
            Ok((u[0], stress[0]))
        };
        let names = if is_flow {
            [("velocity x", "m/s"), ("velocity y", "m/s")]
        } else {
            [("displacement x", "m"), ("displacement y", "m")]
        };
        both.add(report, &names, &place, &|solution| Ok(scaled(&values(solution)?.0, 1.0)))?;
        if !values(both.solution)?.1[0].is_nan() {
            let names = ["stress xx", "stress yy", "stress xy"].map(|name| (name, "Pa"));
            both.add(report, &names, &place, &|solution| Ok(values(solution)?.1.into()))?;
            if is_flow {
                both.add(
                    report,
                    &[("pressure", "Pa")],
                    &place,
                    &|solution| Ok(solution.pressure(&[probe])?),
                )?;
            }
        }
    }
    both.add_peaks(report, (case, model), ("peak von Mises stress", "Pa"), 1.0, Solution::peak_stress)?;
    for tip in both.solution.tips()?.into_iter().filter(|_| !is_flow) {
        match both.solution.intensity(tip) {
            Err(why) => report.warn(why.to_string()),
            Ok(_) => both.add(
                report,
                &[("K I", "Pa m^0.5"), ("K II", "Pa m^0.5")],
                &format!("at {}", name_point(tip)),
                &|solution| Ok(scaled(&solution.intensity(tip)?.intensity, 0.5)),
            )?,
        }
    }
    if let Some(own) = both.solution.overlap()?.filter(|_| !is_flow) {
        let (depth, place) = (own.depth * metres, name_point(own.xy));
        report.warn(format!(
            "the faces of a crack pass through each other, by {depth:.2e} m at {place}: real ones would touch"
        ));
    }
    Ok(())
}
