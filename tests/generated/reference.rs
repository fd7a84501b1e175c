//! The header as a page of the manual.

use super::header::{Header, wrapped};

/// In the order in which a program needs them.
const HANDLES: [&str; 11] = [
    "context",
    "sketch",
    "geometry",
    "problem",
    "options",
    "solution",
    "line",
    "space",
    "system",
    "indicators",
    "marking",
];

/// Text that Markdown would take for tags or emphasis stays text.
fn prose(doc: &str) -> String {
    let escape =
        |(index, part): (usize, &str)| if index % 2 == 0 { part.replace('<', "&lt;") } else { part.into() };
    doc.split('`').enumerate().map(escape).collect::<Vec<_>>().join("`")
}

fn row(name: &str, value: &str, doc: &str) -> String {
    format!("| `{name}` | {value} | {} |\n", prose(doc).replace('\n', " ").replace('|', "\\|"))
}

pub fn page(header: &Header) -> String {
    let conventions = header.conventions.split_once("\n\n").unwrap().1;
    let mut page = format!(
        "# The C interface\n\n<!-- Generated from igabem.h by scripts/regenerate; do not edit. -->\n\n{}\n",
        prose(conventions)
    );
    let section =
        |name: &str| HANDLES.into_iter().find(|handle| name.starts_with(&format!("igabem_{handle}_")));
    for handle in HANDLES.map(Some).into_iter().chain([None]) {
        match header
            .typedefs
            .iter()
            .find(|own| handle.is_some_and(|handle| own.name == format!("igabem_{handle}")))
        {
            Some(own) => page += &format!("\n## {}\n\n{}\n", own.name, prose(&own.doc)),
            None => page += "\n## The steps, the loop and the one-call answers\n",
        }
        for function in header.functions.iter().filter(|function| section(&function.name) == handle) {
            let start = format!("{} {}(", function.result, function.name).replace("* ", "*");
            page += &format!(
                "\n```c\n{});\n```\n{}\n",
                wrapped(&start, function.parameters(), "", 4),
                prose(&function.doc)
            );
        }
    }
    page += "\n## Callbacks\n";
    for own in header.typedefs.iter().filter(|own| own.kind.contains("(*")) {
        page += &format!("\n```c\n{};\n```\n{}\n", own.kind, prose(&own.doc));
    }
    for own in &header.structs {
        page += &format!(
            "\n### {}\n\n{}\n\n| field | type | meaning |\n|---|---|---|\n",
            own.name,
            prose(&own.doc)
        );
        page.extend(own.parts.iter().map(|field| row(&field.name, &format!("`{}`", field.kind), &field.doc)));
    }
    page += "\n## Constants\n\n| name | value | meaning |\n|---|---|---|\n";
    page.extend(header.constants.iter().map(|own| row(&own.name, &own.kind, &own.doc)));
    page
}
