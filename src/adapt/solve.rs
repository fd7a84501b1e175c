//! From a problem to a solution that meets the tolerance, in one call.

use super::capacity::check_capacity;
use super::driver::{Best, Loop, Shortfall};
use super::goal;
use crate::base::{Result, ensure};
use crate::output::Solution;
use crate::problem::diffusion::Composite;
use crate::problem::elastic::Solid;
use crate::problem::{Model, Options, Problem, Wish};
use crate::space::Space;

/// A stress on an edge errs by more than the solution does in the mean. So a solid gets this share of the tolerance, unless that
/// is finer than rounding allows for sure.
const STRESS_SHARE: f64 = 0.1;
const FINEST: f64 = 1e-10;

/// Solves, estimates and refines until the estimate is at most the tolerance times the solution's size, or until
/// each answer that the options want is within its bound.
///
/// From a given space this is the paper's algorithm. Without one, the library chooses the degree and the
/// meshes to arrive soonest.
pub fn adapt(
    problem: &Problem,
    space: Option<&Space>,
    options: &Options,
) -> Result<Solution, Shortfall<Solution>> {
    let geometry = problem.geometry();
    ensure!(
        space.is_none_or(|space| geometry.same_as(space.geometry())),
        Argument,
        "the problem and the space belong to different geometries"
    );
    options.run(geometry.context(), |job| {
        // Data are fitted in full whatever the tolerance, so that no small jump or bump goes unseen.
        let accuracy = options.accuracy.unwrap_or(Options::FULL_ACCURACY);
        let geometry = space.map_or(geometry, Space::geometry);
        let run = match (problem.statement(), problem.mechanics()) {
            (_, Some(statement)) => {
                options.check_galerkin()?;
                let mut model = Solid::new(job, statement, geometry, accuracy)?;
                if let Some(cut) = space.is_none().then(|| model.cut_at_kinks()).flatten() {
                    model = Solid::new(job, statement, &cut, accuracy)?;
                }
                let goals = goal::solid_duals(&model, options)?;
                model.wants_stresses = space.is_none() && goals.is_empty();
                let share = if model.wants_stresses {
                    STRESS_SHARE.max(FINEST / options.tolerance).min(1.0)
                } else {
                    1.0
                };
                Loop::new(job, model, options, space, (goals, share))
            }
            (Some(statement), _) => {
                options.check_galerkin()?;
                let mut model = Composite::new(job, statement, geometry, accuracy)?;
                if let Some(cut) = space.is_none().then(|| model.cut_at_kinks()).flatten() {
                    model = Composite::new(job, statement, &cut, accuracy)?;
                }
                let goals = goal::zone_duals(&mut model, statement, options)?;
                Loop::new(job, model, options, space, (goals, 1.0))
            }
            (None, None) => {
                let mut model = Model::new(job, problem, geometry, accuracy)?;
                if let Some(cut) = space.is_none().then(|| model.cut_at_kinks()).flatten() {
                    model = Model::new(job, problem, &cut, accuracy)?;
                }
                check_capacity(job, &model.domain)?;
                let goals = goal::duals(job, &mut model, options)?;
                if space.is_none() {
                    model.spare_fluxes();
                }
                Loop::new(job, model, options, space, (goals, 1.0))
            }
        };
        let finish = |Best { mut answers, errors, conductivity, history }: Best<Solution>| {
            let last = history[history.len() - 1];
            let absolute = |(wish, error): (&Wish, f64)| match wish {
                Wish::Energy if last.energy.is_finite() => error * last.energy.abs(),
                Wish::Energy => 0.0,
                Wish::Flux(_) => error * last.size * conductivity,
                Wish::Potential(_) => error * last.size,
            };
            let wanted_errors = options.wishes.iter().zip(errors).map(absolute).collect();
            Solution { history: history.into(), wanted_errors, ..answers.remove(0) }
        };
        run.run(|_, solution| Ok(solution.clone()), finish)
    })
}
