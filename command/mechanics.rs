//! A case of elasticity or Stokes flow as the library's problem. That stays in the drawing's unit, and its stresses are in Pa.

use igabem::{Plane, Problem};

use crate::case::{Case, Condition, Material};
use crate::failure::{Result, at, require};
use crate::model::Model;
use crate::physics::Physics;
use crate::section::Section;

/// Fails if a case has a key that only another kind of physics takes.
pub fn check_keys(case: &Case) -> Result<()> {
    let physics = case.physics;
    let check = |keys: &[(&str, bool, bool)]| {
        let foreign = keys.iter().find(|&&(_, is_given, is_taken)| is_given && !is_taken);
        require!(
            foreign.is_none(),
            "this physics takes no {}; see --physics",
            foreign.map_or("", |own| own.0)
        );
        Ok(())
    };
    let [mechanical, flow] = [physics.is_mechanical(), physics == Physics::Stokes];
    check(&[
        ("remote_stress", case.remote_stress.is_some(), mechanical),
        ("applied_field", case.applied_field.is_some(), !mechanical),
        ("forces: each condition has its reaction", !case.forces.is_empty(), !mechanical),
    ])?;
    for own in &case.materials {
        let has_source = own.source.or(own.total_source).or(own.loss_tangent).is_some()
            || own.polarisation.or(own.remanence).is_some();
        at(&own.origin, || {
            check(&[
                ("elastic constants", own.elastic.is_some(), mechanical && !flow),
                ("viscosity", own.viscosity.is_some(), flow),
                ("body_force", own.body_force.is_some(), mechanical),
                (
                    "permittivity, permeability or conductivity",
                    own.permittivity.or(own.permeability).or(own.conductivity).is_some(),
                    !mechanical,
                ),
                ("source, polarisation, remanence or loss_tangent", has_source, !mechanical),
            ])
        })?;
    }
    for own in &case.conditions {
        let is_scalar = own.potential.or(own.flux).or(own.floating).or(own.contact).or(own.jump).is_some()
            || own.convection.is_some()
            || own.periodic.is_some()
            || own.antiperiodic.is_some();
        at(&own.origin, || {
            check(&[
                ("displacement, traction, pressure or sliding", kinds(own) > 0, mechanical),
                ("condition but a displacement, a traction, a pressure or sliding", is_scalar, !mechanical),
            ])
        })?;
    }
    Ok(())
}

fn kinds(entry: &Condition) -> usize {
    [entry.displacement.is_some(), entry.traction.is_some(), entry.pressure.is_some(), entry.sliding]
        .into_iter()
        .filter(|&own| own)
        .count()
}

pub fn problem(case: &Case, section: &Section) -> Result<Problem> {
    let mut problem = match case.physics {
        Physics::PlaneStrain => Problem::elasticity(&section.geometry, Plane::Strain),
        Physics::PlaneStress => Problem::elasticity(&section.geometry, Plane::Stress),
        _ => Problem::stokes(&section.geometry),
    };
    case.remote_stress.map_or(Ok(()), |stress| problem.set_remote_stress(stress))?;
    Ok(problem)
}

pub fn set_materials(model: &mut Model) -> Result<()> {
    for (index, own) in model.materials.iter().enumerate() {
        let (Material { elastic, viscosity, void, .. }, regions) = (&own.entry.value, Some(&own.members[..]));
        let problem = &mut model.problem;
        at(&own.entry.origin, || {
            let modulus = elastic.map(|own| own[0]).or(*viscosity);
            require!(!void || modulus.is_none(), "a void has no material");
            match (elastic, viscosity) {
                (&Some([young, poisson]), _) => problem.set_elastic(regions, young, poisson)?,
                (_, &Some(viscosity)) => problem.set_viscosity(regions, viscosity)?,
                _ if *void => problem.set_void(regions)?,
                _ => return Ok(()),
            }
            own.members
                .iter()
                .for_each(|&region| model.fill[region] = modulus.map(|own| ([own, 0.0, own], Some(index))));
            Ok(())
        })?;
    }
    require!(model.fill.iter().any(Option::is_some), "no region has a material: give one with --material");
    for index in 0..model.materials.len() {
        let (entry, regions) = (model.materials[index].entry, model.own_regions(index));
        let Some(force) = entry.body_force else { continue };
        at(&entry.origin, || {
            require!(!regions.is_empty(), "a body force needs a material, and there is none there");
            let metres = model.section.metres()?;
            Ok(model.problem.set_body_force(Some(&regions), force.map(|own| own * metres))?)
        })?;
    }
    Ok(())
}

pub fn set_condition(
    problem: &mut Problem,
    section: &Section,
    entry: &Condition,
    curves: Option<&[usize]>,
) -> Result<()> {
    require!(kinds(entry) == 1, "a condition takes one of displacement, traction, pressure and sliding");
    Ok(match *entry {
        Condition { displacement: Some([0.0, 0.0]), .. } => problem.set_displacement(curves, [0.0; 2]),
        Condition { displacement: Some(value), .. } => {
            let metres = section.metres()?;
            problem.set_displacement(curves, value.map(|own| own / metres))
        }
        Condition { traction: Some(value), .. } => problem.set_traction(curves, value),
        Condition { pressure: Some(value), .. } => problem.set_pressure(curves, value),
        _ => problem.set_sliding(curves),
    }?)
}
