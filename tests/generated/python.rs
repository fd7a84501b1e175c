//! The header as a Python module.

use super::header::Header;

/// What ctypes checks and converts an argument with, or the type of a result or a field.
fn kind(c: &str, is_argument: bool) -> String {
    let pointee = c.trim_start_matches("const ").trim_end_matches([' ', '*']);
    let number = [
        ("double", "c_double"),
        ("int64_t", "c_int64"),
        ("int32_t", "c_int32"),
        ("igabem_status", "c_int32"),
    ]
    .into_iter()
    .find(|pair| pair.0 == pointee)
    .map(|pair| pair.1);
    match (c, number) {
        ("void", _) => "None".into(),
        ("const char *", _) if !is_argument => "c_char_p".into(),
        ("const char *", _) => "Text".into(),
        (_, Some(number)) if c == pointee => number.into(),
        (_, Some(number)) if is_argument => format!("Array({number})"),
        (_, Some(number)) => format!("POINTER({number})"),
        _ if pointee.starts_with("igabem_") && c.ends_with(" *") => {
            format!("{}(\"{pointee}\")", if c.starts_with("const") { "Shared" } else { "Exclusive" })
        }
        _ => "c_void_p".into(),
    }
}

const PREAMBLE: &str = r#"# Generated from igabem.h by scripts/regenerate; do not edit.
"""The C interface as it is."""

from ctypes import POINTER, Structure, c_char_p, c_double, c_int32, c_int64, c_void_p

from ._library import Array, Exclusive, Shared, Text, declare
"#;

pub fn module(header: &Header) -> String {
    let mut lines = vec![PREAMBLE.to_string()];
    lines.extend(header.constants.iter().map(|own| format!("{} = {}", own.name, own.kind)));
    for own in &header.structs {
        lines.push(format!("\n\nclass {}(Structure):\n    _fields_ = [", own.name));
        lines.extend(
            own.parts
                .iter()
                .map(|field| format!("        (\"{}\", {}),", field.name, kind(&field.kind, false))),
        );
        lines.push("    ]".into());
    }
    lines.push("\n".into());
    for function in &header.functions {
        let name = &function.name;
        lines.push(format!("{name} = declare(\n    \"{name}\",\n    {},", kind(&function.result, false)));
        lines.extend(
            function.parts.iter().map(|part| format!("    {}={},", part.name, kind(&part.kind, true))),
        );
        lines.push(")".into());
    }
    lines.join("\n") + "\n"
}
