//! From a problem to a solution that meets the tolerance, in one call.

use super::capacity::check_capacity;
use super::driver::{Loop, Shortfall};
use crate::base::{Result, ensure};
use crate::output::Solution;
use crate::problem::{Model, Options, Problem};
use crate::space::Space;

/// Solves, estimates and refines until the estimate is at most the tolerance times the solution's size.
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
        let model = Model::new(job, problem, options.accuracy.unwrap_or(Options::FULL_ACCURACY))?;
        check_capacity(job, &model.domain)?;
        Loop::new(job, model, options, space).run(
            space,
            |_, solution| Ok(solution.clone()),
            |mut solutions, history| Solution { history: history.into(), ..solutions.remove(0) },
        )
    })
}
