//! The `igabem` command. It uses the library as any other program would.
//!
//! `flags` and a file make a `case`. That gives a `section`, and on it a `model`. Each subcommand has a file, which runs the
//! library under `watch` and fills a `report`.

mod capacitance;
mod case;
mod design;
mod failure;
mod flags;
mod inspect;
mod line;
mod mechanics;
mod model;
mod physics;
mod report;
mod section;
mod solve;
mod stresses;
mod watch;

use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

use case::Case;
use failure::{Result, require};
use flags::{Command, Outputs, Setting, Source};
use model::Model;
use section::Section;

fn main() -> ExitCode {
    let Err(failure) = run(Command::parse()) else { return ExitCode::SUCCESS };
    eprintln!("igabem: {}", report::harmless(&failure.message));
    ExitCode::from(failure.cause as u8)
}

fn run(command: Command) -> Result<()> {
    match command {
        Command::Inspect { source, svg, json } => {
            let case = source.case()?;
            let named =
                || Path::new(source.file.file_name().unwrap_or_default()).with_extension("regions.svg");
            let picture = svg.unwrap_or_else(named);
            check_targets(&source, &case, [&*picture])?;
            inspect::inspect(&Section::new(&case, source.threads)?, &picture, json)
        }
        Command::Solve { setting, probe, applied_field, remote_stress, force, peak, gradient } => {
            let mut case = setting.case()?;
            case.probes.extend(probe);
            case.applied_field = applied_field.or(case.applied_field);
            case.remote_stress = remote_stress.or(case.remote_stress);
            require!(
                gradient.is_none() || !case.physics.is_mechanical(),
                "--gradient: this physics has none"
            );
            case.forces.extend(flags::places("force", &force)?);
            case.peaks.extend(flags::places("peak", &peak)?);
            with_model(&setting, &case, gradient.as_deref(), solve::solve)
        }
        Command::Line { setting, conductors, line } => {
            let mut case = setting.case()?;
            line.add_to(&mut case)?;
            conductors.add_to(&mut case)?;
            with_model(&setting, &case, line.touchstone.as_deref(), line::line)
        }
        Command::Capacitance { setting, conductors } => {
            let mut case = setting.case()?;
            conductors.add_to(&mut case)?;
            with_model(&setting, &case, None, |case, model, outputs, _| {
                capacitance::capacitance(case, model, outputs)
            })
        }
    }
}

/// A subcommand may write one more file, of its `own`.
fn with_model(
    setting: &Setting,
    case: &Case,
    own: Option<&Path>,
    work: impl FnOnce(&Case, &mut Model, &Outputs, Option<&Path>) -> Result<()>,
) -> Result<()> {
    let Setting { source, outputs, .. } = setting;
    check_targets(
        source,
        case,
        [&outputs.csv, &outputs.svg, &outputs.vtk].into_iter().filter_map(|path| path.as_deref()).chain(own),
    )?;
    work(case, &mut Model::new(case, &Section::new(case, source.threads)?)?, outputs, own)
}

/// Before any work: no output may replace an input, or lie in a folder that is not there.
fn check_targets<'a>(
    source: &Source,
    case: &Case,
    targets: impl IntoIterator<Item = &'a Path>,
) -> Result<()> {
    let inputs = [&source.file].into_iter().chain(case.drawing.iter().map(|own| &own.file));
    let inputs = Vec::from_iter(inputs.filter_map(|path| path.canonicalize().ok()));
    for path in targets {
        require!(
            !path.canonicalize().is_ok_and(|own| inputs.contains(&own)),
            "{}: this would replace an input",
            path.display()
        );
        require!(path.with_file_name(".").is_dir(), "{}: there is no such folder", path.display());
    }
    Ok(())
}
