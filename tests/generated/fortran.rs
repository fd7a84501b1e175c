//! The header as a Fortran module.

use super::header::{Header, Item, wrapped};

fn kind(c: &str) -> &'static str {
    match c {
        "double" => "real(c_double)",
        "int64_t" => "integer(c_int64_t)",
        "int32_t" | "igabem_status" => "integer(c_int32_t)",
        "igabem_function" | "igabem_monitor" => "type(c_funptr)",
        pointer if pointer.ends_with('*') => "type(c_ptr)",
        other => panic!("Fortran has no type for {other}"),
    }
}

/// Paths and given names are strings and new handles are variables. Any other pointer may be null, and so is a `c_ptr`.
fn attributes(parameter: &Item) -> String {
    match parameter.kind.as_str() {
        kind if kind.starts_with("const") && ["path", "name"].contains(&&*parameter.name) => {
            "character(kind=c_char), dimension(*), intent(in)".into()
        }
        handle if handle.ends_with("**") => "type(c_ptr), intent(out)".into(),
        other => format!("{}, value", kind(other)),
    }
}

pub fn module(header: &Header) -> String {
    let mut lines = vec![
        "! The C interface as it is. Generated from igabem.h by scripts/regenerate; do not edit.".to_string(),
        "module igabem_c\n  use, intrinsic :: iso_c_binding\n  implicit none\n".into(),
    ];
    lines.extend(
        header
            .constants
            .iter()
            .map(|own| format!("  integer(c_int32_t), parameter :: {} = {}", own.name, own.kind)),
    );
    for own in &header.structs {
        lines.push(format!("\n  type, bind(c) :: {}", own.name));
        lines.extend(own.parts.iter().map(|field| format!("    {} :: {}", kind(&field.kind), field.name)));
        lines.push("  end type".into());
    }
    lines.push("\n  interface".into());
    for function in &header.functions {
        let (result, unit) = match function.result.as_str() {
            "void" => (String::new(), "subroutine"),
            result => (format!("{} ", kind(result)), "function"),
        };
        let start = format!("    {result}{unit} {}(", function.name);
        lines.push(
            wrapped(&start, function.parts.iter().map(|part| &part.name), " &", 8)
                + ") bind(c)\n      import",
        );
        for same in function.parts.chunk_by(|a, b| attributes(a) == attributes(b)) {
            lines.push(wrapped(
                &format!("      {} :: ", attributes(&same[0])),
                same.iter().map(|part| &part.name),
                " &",
                8,
            ));
        }
        lines.push(format!("    end {unit}"));
    }
    lines.join("\n") + "\n  end interface\nend module\n"
}
