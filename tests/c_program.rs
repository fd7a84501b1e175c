//! Crosses the C boundary without CMake: compiles a C test against the header, links it and runs it.

#![cfg(unix)]

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::Path;
use std::process::Command;

#[test]
fn a_c_program_gets_the_known_answers_through_the_header() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join("c_program");
    // Cargo builds every kind of the library before a test, and into the test's own folder.
    let library = std::env::current_exe().unwrap().with_file_name(format!("{DLL_PREFIX}igabem{DLL_SUFFIX}"));

    // Only a build script is told the platform, so the Rust compiler is asked for it.
    let platform = run(Command::new("rustc").args(["--print", "host-tuple"]));
    let compiler = cc::Build::new()
        .host(platform.trim())
        .target(platform.trim())
        .opt_level(1)
        .cargo_metadata(false)
        .std("c11")
        .warnings_into_errors(true)
        .includes([root.join("include"), root.join("examples-c")])
        .get_compiler();
    run(compiler
        .to_command()
        .arg(root.join("tests/c/matrices.c"))
        .arg(library)
        .arg("-lm")
        .arg("-o")
        .arg(&program));

    let report = run(&mut Command::new(program));
    assert!(report.starts_with("ok"), "{report}");
}

/// What a command prints, if it succeeds.
fn run(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{command:?} ended with {}:\n{printed}", output.status);
    printed
}
