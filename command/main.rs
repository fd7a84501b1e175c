//! The `igabem` command. It uses the library as any other program would.
//!
//! `flags` and a file make a `case`. That gives a `section`, and on it a `model`. Each subcommand has a file, which runs the
//! library under `watch` and fills a `report`.

mod capacitance;
mod case;
mod failure;
mod flags;
mod inspect;
mod model;
mod physics;
mod report;
mod section;
mod solve;
mod watch;

use std::path::{Path, PathBuf};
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
            check_targets(&source, &case, [&picture])?;
            inspect::inspect(&Section::new(&case, source.threads)?, &picture, json)
        }
        Command::Solve { setting, probe, applied_field } => {
            let mut case = setting.case()?;
            case.probes.extend(probe);
            case.applied_field = applied_field.or(case.applied_field);
            with_model(&setting, &case, solve::solve)
        }
        Command::Capacitance { setting, conductors } => {
            let mut case = setting.case()?;
            conductors.add_to(&mut case)?;
            with_model(&setting, &case, capacitance::capacitance)
        }
    }
}

fn with_model(
    setting: &Setting,
    case: &Case,
    work: impl FnOnce(&Case, &Model, &Outputs) -> Result<()>,
) -> Result<()> {
    let Setting { source, outputs, .. } = setting;
    check_targets(source, case, [&outputs.csv, &outputs.svg, &outputs.vtk].into_iter().flatten())?;
    work(case, &Model::new(case, &Section::new(case, source.threads)?)?, outputs)
}

/// Before any work: no output may replace an input, or lie in a folder that is not there.
fn check_targets<'a>(
    source: &Source,
    case: &Case,
    targets: impl IntoIterator<Item = &'a PathBuf>,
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
