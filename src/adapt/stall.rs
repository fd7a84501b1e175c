//! Telling a loop that has stalled from one that is slow.
//!
//! A loop makes progress when its estimate falls by a clear margin. It has stalled once it has spent both steps and
//! unknowns without any. How many depends on whether there is a reason to expect a plateau, or a known obstacle.

/// The clear margin. One bisection toward the tip of a crack gains this much.
const PROGRESS: f64 = 0.7;

/// What the loop knows of its chances.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outlook {
    /// The estimate is near what rounding or noise allows, or the data are rough.
    Hindered,
    Clear,
    /// The mesh has yet to resolve the data or a gap, so the estimate need not fall.
    Unresolved,
}

/// The last step that made progress.
pub(super) struct StallWatch {
    /// The steps that count as one. The paper's loop refines a little at a time.
    pace: usize,
    step: usize,
    unknowns: usize,
    error: f64,
    /// The error of the latest step.
    latest: f64,
}

impl StallWatch {
    pub fn new(pace: usize) -> Self {
        Self { pace, step: 0, unknowns: 0, error: f64::INFINITY, latest: f64::INFINITY }
    }

    /// Takes note of a step.
    pub fn has_stalled(&mut self, step: usize, unknowns: usize, error: f64, outlook: Outlook) -> bool {
        if error < PROGRESS * self.error || outlook == Outlook::Unresolved {
            *self = Self { step, unknowns, error: error.min(self.error), ..*self };
        }
        // An estimate jumps when the mesh finds a tiny feature, and falls from there.
        let is_recovering = outlook == Outlook::Clear && error < PROGRESS.powi(2) * self.latest;
        self.latest = error;
        let steps = (step - self.step) / self.pace;
        let growth = unknowns as f64 / self.unknowns as f64;
        // Even the slowest rate that converges in practice, N^(−1/4), gains the margin when N grows fourfold.
        let is_overdue = steps >= 2 && growth >= if outlook == Outlook::Hindered { 1.5 } else { 4.0 }
            || steps >= 6 && growth >= 1.5;
        is_overdue && !is_recovering
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The step at which a loop stops whose unknowns grow by this factor, and whose error by that.
    fn stop(growth: f64, change: f64, outlook: Outlook) -> Option<usize> {
        let mut watch = StallWatch::new(1);
        (0..20).find(|&step| {
            let unknowns = 100.0 * growth.powi(step as i32);
            watch.has_stalled(step, unknowns as usize, change.powi(step as i32), outlook)
        })
    }

    #[test]
    fn a_loop_that_runs_away_stops_within_a_few_steps() {
        assert_eq!(stop(4.0, 3.0, Outlook::Clear), Some(2));
        assert_eq!(stop(1.1, 1.0, Outlook::Clear), Some(6));
        assert_eq!(stop(1.3, 1.0, Outlook::Hindered), Some(2));
    }

    #[test]
    fn a_loop_goes_on_while_it_recovers_from_a_jump() {
        let mut watch = StallWatch::new(1);
        let steps = [(300, 4e-5), (600, 1e-2), (1200, 2e-3), (1400, 5e-4), (1600, 4e-4)];
        let mut steps = steps.into_iter().enumerate();
        let stop = steps
            .position(|(step, (unknowns, error))| watch.has_stalled(step, unknowns, error, Outlook::Clear));
        assert_eq!(stop, Some(4));
    }

    #[test]
    fn a_slow_loop_and_one_that_has_yet_to_resolve_its_data_go_on() {
        assert_eq!(stop(2.0, 0.8, Outlook::Clear), None);
        assert_eq!(stop(2.0, 1.5, Outlook::Unresolved), None);
    }
}
