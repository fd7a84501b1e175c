//! Reading the declarations that cbindgen writes.

use std::collections::BTreeSet;

#[derive(Default)]
pub struct Header {
    /// The comment at the top.
    pub conventions: String,
    /// The `kind` of each is its value.
    pub constants: Vec<Item>,
    pub typedefs: Vec<Item>,
    pub structs: Vec<Compound>,
    pub functions: Vec<Compound>,
}

/// Something with a name, and a type as C writes it.
pub struct Item {
    pub name: String,
    pub kind: String,
    pub doc: String,
}

/// A struct and its fields, or a function with its result and parameters.
pub struct Compound {
    pub name: String,
    pub result: String,
    pub doc: String,
    pub parts: Vec<Item>,
}

impl Item {
    fn declared(declaration: &str, doc: String) -> Self {
        let (kind, name) = declaration.split_at(declaration.rfind([' ', '*']).unwrap() + 1);
        Self { name: name.into(), kind: kind.trim().into(), doc }
    }

    pub fn declaration(&self) -> String {
        format!("{}{}{}", self.kind, if self.kind.ends_with('*') { "" } else { " " }, self.name)
    }
}

/// Takes the comment, if the text starts with one.
fn comment(text: &mut &str) -> String {
    *text = text.trim_start();
    let Some((comment, rest)) = text.strip_prefix("/*").and_then(|inner| inner.split_once("*/")) else {
        return String::new();
    };
    *text = rest.trim_start();
    comment
        .lines()
        .map(|line| line.trim().trim_start_matches('*').trim())
        .collect::<Vec<_>>()
        .join("\n")
        .trim()
        .into()
}

/// Takes the text up to a mark, with its white space as single spaces.
fn until(text: &mut &str, mark: char) -> String {
    let (taken, rest) = text.split_once(mark).unwrap();
    *text = rest.trim_start();
    taken.split_whitespace().collect::<Vec<_>>().join(" ")
}

impl Header {
    pub fn parse(text: &str) -> Self {
        let is_frame = |line: &&str| {
            [
                "#if",
                "#else",
                "#endif",
                "#define IGABEM_API",
                "#include",
                "#define IGABEM_H",
                "extern",
                "}  //",
            ]
            .iter()
            .any(|start| line.starts_with(start))
        };
        let text: String =
            text.lines().filter(|line| !is_frame(line)).flat_map(|line| [line, "\n"]).collect();
        let text = text.replace("IGABEM_API", "");
        let rest = &mut text.as_str();
        let mut header = Self { conventions: comment(rest), ..Self::default() };
        while !rest.is_empty() {
            let doc = comment(rest);
            if rest.starts_with("#define") {
                let line = until(rest, '\n');
                let [_, name, value] = line.split(' ').collect::<Vec<_>>()[..] else {
                    panic!("{line} is no constant")
                };
                header.constants.push(Item { name: name.into(), kind: value.into(), doc });
            } else if rest.starts_with("typedef struct {") {
                let mut parts = Vec::new();
                until(rest, '{');
                while !rest.starts_with('}') {
                    let doc = comment(rest);
                    parts.push(Item::declared(&until(rest, ';'), doc));
                }
                until(rest, '}');
                header.structs.push(Compound { name: until(rest, ';'), result: String::new(), doc, parts });
            } else if rest.starts_with("typedef") {
                let kind = until(rest, ';');
                let name =
                    kind.split([' ', '*', ')']).find(|word| word.starts_with("igabem_")).unwrap().into();
                header.typedefs.push(Item { name, kind, doc });
            } else {
                let Item { name, kind: result, doc } = Item::declared(&until(rest, '('), doc);
                let parts = until(rest, ')')
                    .split(", ")
                    .filter(|part| *part != "void")
                    .map(|part| Item::declared(part, String::new()))
                    .collect();
                until(rest, ';');
                header.functions.push(Compound { name, result, doc, parts });
            }
        }
        header
    }

    /// One line for each thing that a program may rely on. Fortran's callers may use the names of parameters.
    pub fn promises(&self) -> BTreeSet<String> {
        let constants =
            self.constants.iter().map(|constant| format!("{} = {}", constant.name, constant.kind));
        let fields = self.structs.iter().flat_map(|own| {
            own.parts
                .iter()
                .enumerate()
                .map(|(index, field)| format!("{}, field {index}: {}", own.name, field.declaration()))
        });
        let functions = self.functions.iter().map(|function| {
            format!("{}({}) -> {}", function.name, function.parameters().join(", "), function.result)
        });
        constants
            .chain(fields)
            .chain(functions)
            .chain(self.typedefs.iter().map(|own| own.kind.clone()))
            .collect()
    }
}

impl Compound {
    pub fn parameters(&self) -> Vec<String> {
        self.parts.iter().map(Item::declaration).collect()
    }
}

/// The words after `start`, with commas between them, in lines that end with `continuation`.
pub fn wrapped(
    start: &str,
    words: impl IntoIterator<Item = impl AsRef<str>>,
    continuation: &str,
    indent: usize,
) -> String {
    let mut text = start.to_string();
    for (index, word) in words.into_iter().enumerate() {
        let (word, line) = (word.as_ref(), text.rsplit('\n').next().unwrap().len());
        match index {
            0 => {}
            _ if line + word.len() > 100 => text += &format!(",{continuation}\n{:indent$}", ""),
            _ => text += ", ",
        }
        text += word;
    }
    text
}
