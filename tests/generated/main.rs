//! The committed files that come from the source are up to date, and keep what was released.
//!
//! With `IGABEM_REGENERATE` set, the tests rewrite them instead.

mod fortran;
mod header;
mod julia;
mod python;
mod reference;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use header::Header;

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(name)
}

fn read(name: &str) -> String {
    std::fs::read_to_string(path(name)).unwrap_or_default()
}

fn check(name: &str, expected: &str) {
    if std::env::var_os("IGABEM_REGENERATE").is_some() && read(name) != expected {
        std::fs::write(path(name), expected).unwrap();
    }
    assert!(read(name) == expected, "{name} is stale: run scripts/regenerate");
}

fn header_text() -> String {
    let (config, mut text) = (cbindgen::Config::from_file(path("cbindgen.toml")).unwrap(), Vec::new());
    cbindgen::Builder::new()
        .with_config(config)
        .with_src(path("src/c_api/mod.rs"))
        .generate()
        .unwrap()
        .write(&mut text);
    String::from_utf8(text).unwrap()
}

#[test]
fn the_header_and_all_that_is_made_from_it_are_up_to_date() {
    let text = header_text();
    let header = Header::parse(&text);
    check("include/igabem.h", &text);
    check("bindings/fortran/c_interface.inc", &fortran::module(&header));
    check("bindings/julia/src/raw.jl", &julia::module(&header));
    check("bindings/python/igabem/raw.py", &python::module(&header));
    check("docs/c-reference.md", &reference::page(&header));
}

/// Regenerating only ever adds lines to the list.
#[test]
fn nothing_that_was_released_is_changed_or_removed() {
    let (released, current) =
        (read("tests/generated/released.txt"), Header::parse(&header_text()).promises());
    let broken: Vec<&str> = released.lines().filter(|line| !current.contains(*line)).collect();
    assert!(broken.is_empty(), "the header no longer has these: {broken:#?}");
    check("tests/generated/released.txt", &current.into_iter().map(|line| line + "\n").collect::<String>());
}

#[test]
fn each_language_wraps_every_function() {
    let header = Header::parse(&header_text());
    for folder in ["include", "bindings/fortran", "bindings/julia/src", "bindings/python/igabem"] {
        let files = std::fs::read_dir(path(folder)).unwrap().map(|entry| entry.unwrap().path());
        let by_hand = files.filter(|file| {
            !["igabem.h", "c_interface.inc", "igabem77.f90", "raw.jl", "raw.py"]
                .iter()
                .any(|name| file.ends_with(name))
                && file.is_file()
        });
        let text: String = by_hand.map(|file| std::fs::read_to_string(file).unwrap()).collect();
        let words: BTreeSet<&str> = text.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
        let missing: Vec<_> = header
            .functions
            .iter()
            .map(|function| &function.name)
            .filter(|name| !words.contains(name.as_str()))
            .collect();
        assert!(missing.is_empty(), "{folder} does not call {missing:?}");
    }
}
