//! Running the adaptive loop in view of the user: progress on a terminal, and Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use igabem::{Options, Progress, Shortfall};
use indicatif::ProgressBar;

use crate::failure::{Cause, Failure, Result};

pub const USUAL_TOLERANCE: f64 = 1e-6;

/// The first step is often the last, so an interrupt may find no answer. One to this tolerance takes a fraction of the time.
const ROUGH: f64 = 3e-2;

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// The best answer that there is.
pub struct Outcome<T> {
    pub answer: T,
    /// The tolerance that it meets, if that is known.
    pub met: Option<f64>,
    /// Why that is not the one that was asked for.
    pub shortfall: Option<Failure>,
}

/// The first Ctrl-C ends the work with its best answer, and the second ends the process.
pub fn run<T>(
    tolerance: f64,
    work: impl Fn(&mut Options) -> std::result::Result<T, Shortfall<T>>,
) -> Result<Outcome<T>> {
    // It fails if it is set already, or else leaves Ctrl-C as it was.
    let _ = ctrlc::set_handler(|| {
        if IS_INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(Cause::Interrupt as i32);
        }
    });
    let attempt = |tolerance: f64, note: &'static str| {
        let spinner = ProgressBar::new_spinner();
        spinner.enable_steady_tick(Duration::from_millis(120));
        let shown = spinner.clone();
        let result = work(Options::default().set_tolerance(tolerance)?.set_monitor(move |progress| {
            match progress {
                Progress::Step(step) => shown.set_message(format!(
                    "{note}{} unknowns, error {:.1e}",
                    step.unknowns,
                    step.estimate / step.size
                )),
                Progress::Within(stage, share) => {
                    shown.set_message(format!("{note}{stage}, {:.0} %", 100.0 * share))
                }
                _ => {}
            }
            !note.is_empty() || !IS_INTERRUPTED.load(Ordering::Relaxed)
        }));
        spinner.finish_and_clear();
        result
    };
    let Shortfall { error, best, .. } = match attempt(tolerance, "") {
        Ok(answer) => return Ok(Outcome { answer, met: Some(tolerance), shortfall: None }),
        Err(shortfall) => shortfall,
    };
    let mut failure = Failure::from(error);
    if failure.cause == Cause::Interrupt {
        failure.message = "interrupted: this is the best answer so far".into();
    }
    let (answer, met) = match best {
        Some(best) => (best, None),
        None if failure.cause == Cause::Interrupt => {
            let tolerance = ROUGH.max(tolerance);
            (
                attempt(tolerance, "finding a rough answer; Ctrl-C again quits: ")
                    .map_err(|own| own.error)?,
                Some(tolerance),
            )
        }
        None => return Err(failure),
    };
    Ok(Outcome { answer, met, shortfall: Some(failure) })
}
