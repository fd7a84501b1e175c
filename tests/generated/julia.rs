//! The header as a Julia module.

use super::header::{Header, Item, wrapped};

/// The type that `ccall` takes, and the one that a caller may pass.
fn kinds(c: &str) -> (String, String) {
    let number = |c: &str| {
        [
            ("double", "Float64"),
            ("int64_t", "Int64"),
            ("int32_t", "Int32"),
            ("igabem_status", "Int32"),
            ("char", "UInt8"),
        ]
        .into_iter()
        .find(|pair| pair.0 == c)
        .map(|pair| pair.1)
    };
    let pointee = c.trim_start_matches("const ").trim_end_matches(" *");
    let (exact, loose) = match (c, number(c), number(pointee)) {
        ("void", ..) => ("Cvoid", "Nothing"),
        ("const char *", ..) => ("Cstring", "Text"),
        ("const char *const *", ..) => ("Ptr{Cstring}", "Texts"),
        (_, Some(number), _) => (number, if c == "double" { "Real" } else { "Integer" }),
        (_, _, Some(number)) => return (format!("Ptr{{{number}}}"), format!("Buffer{{{number}}}")),
        _ if c.ends_with("**") => ("Ptr{Ptr{Cvoid}}", "Buffer{Ptr{Cvoid}}"),
        _ => ("Ptr{Cvoid}", "Opaque"),
    };
    (exact.into(), loose.into())
}

fn name(item: &Item) -> &str {
    if item.name == "function" { "callback" } else { &item.name }
}

const PREAMBLE: &str = r#"# Generated from igabem.h by scripts/regenerate; do not edit.

"The C interface as it is."
module Raw

import ..Handle, ..address

const Opaque = Union{Ptr{Cvoid},Handle}
const Text = Union{Ptr{Cvoid},AbstractString}
const Texts = Union{Ptr{Cvoid},Vector{String}}
const Buffer{T} = Union{Ptr{Cvoid},Ref{T},Array{T}}
"#;

pub fn module(header: &Header) -> String {
    let mut lines = vec![PREAMBLE.to_string()];
    lines.extend(header.constants.iter().map(|own| format!("const {} = Int32({})", own.name, own.kind)));
    for own in &header.structs {
        lines.push(format!("\nstruct {}", own.name));
        lines.extend(own.parts.iter().map(|field| format!("    {}::{}", field.name, kinds(&field.kind).0)));
        lines.push("end".into());
    }
    for function in &header.functions {
        let typed = function.parts.iter().map(|part| format!("{}::{}", name(part), kinds(&part.kind).1));
        let passed = function.parts.iter().map(|part| format!("{}::{}", name(part), kinds(&part.kind).0));
        lines.push(wrapped(&format!("\n{}(", function.name), typed, "", 8) + ") =");
        lines.push(
            wrapped(&format!("    @ccall $(address(:{}))(", function.name), passed, "", 8)
                + ")::"
                + &kinds(&function.result).0,
        );
    }
    lines.join("\n") + "\n\nend\n"
}
