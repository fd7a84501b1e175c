//! The lowest level of DXF: a list of groups, each a code and a value, as text or in binary.

use std::borrow::Cow;

use crate::base::{Error, Result, ensure, fail};

const BINARY_SENTINEL: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

#[derive(Clone, Copy)]
enum Value<'a> {
    Text(&'a [u8]),
    Number(f64),
}

#[derive(Clone, Copy)]
pub(super) struct Group<'a> {
    pub code: i16,
    value: Value<'a>,
    /// The value's line in a text file; zero in a binary one.
    line: u32,
}

impl<'a> Group<'a> {
    pub fn bytes(&self) -> &'a [u8] {
        if let Value::Text(text) = self.value { text } else { b"" }
    }

    pub fn is(&self, code: i16, word: &str) -> bool {
        self.code == code && self.bytes().eq_ignore_ascii_case(word.as_bytes())
    }

    pub fn number(&self) -> Result<f64> {
        let number = match self.value {
            Value::Number(number) => Some(number),
            Value::Text(text) => std::str::from_utf8(text).ok().and_then(|text| text.parse().ok()),
        };
        number.filter(|number: &f64| number.is_finite()).ok_or_else(|| {
            Error::File(format!(
                "group {}{} holds {:?}, which is not a finite number",
                self.code,
                self.at_line(),
                excerpt(self.bytes())
            ))
        })
    }

    /// " at line 12", if the file has lines.
    pub fn at_line(&self) -> String {
        if self.line > 0 { format!(" at line {}", self.line) } else { String::new() }
    }
}

pub(super) fn excerpt(bytes: &[u8]) -> Cow<'_, str> {
    String::from_utf8_lossy(&bytes[..bytes.len().min(40)])
}

/// The file without a byte-order mark, and as UTF-8 if it was UTF-16.
pub(super) fn without_byte_order_mark(bytes: &[u8]) -> Cow<'_, [u8]> {
    let unmarked = match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some((encoding_rs::UTF_16LE, 0)),
        [0, 1..=255, 0, 1..=255, ..] => Some((encoding_rs::UTF_16BE, 0)),
        _ => None,
    };
    match encoding_rs::Encoding::for_bom(bytes).or(unmarked) {
        None => bytes.into(),
        Some((encoding, length)) if encoding == encoding_rs::UTF_8 => bytes[length..].into(),
        Some((encoding, length)) => {
            encoding.decode_without_bom_handling(&bytes[length..]).0.into_owned().into_bytes().into()
        }
    }
}

/// The groups before the closing EOF, without comments.
pub(super) fn parse(bytes: &[u8]) -> Result<Vec<Group<'_>>> {
    ensure!(!bytes.starts_with(b"AC10"), File, "this is a DWG file: export it as DXF");
    let mut reader = match bytes.strip_prefix(BINARY_SENTINEL) {
        // The first code is 0. From release 13 on it has two bytes.
        Some(rest) => Reader { rest, form: Form::Binary { wide: rest.get(1) == Some(&0) }, line: 0 },
        None => {
            // Old programs pad the end of a file.
            let length =
                bytes.iter().rposition(|byte| !b"\0\x1a\r\n".contains(byte)).map_or(0, |last| last + 1);
            let count = |ending: u8| bytes.iter().filter(|&&byte| byte == ending).count();
            let newline = if 4 * count(b'\n') >= count(b'\r') { b'\n' } else { b'\r' };
            Reader { rest: &bytes[..length], form: Form::Text { newline }, line: 0 }
        }
    };
    let mut groups = Vec::new();
    while let Some(group) = reader.next()? {
        if group.is(0, "EOF") {
            return Ok(groups);
        }
        ensure!(groups.try_reserve(1).is_ok(), Limit, "the system refuses the memory for the file's groups");
        groups.extend((group.code != 999).then_some(group));
    }
    fail!(File, "the file is truncated: it ends without an EOF group")
}

#[derive(Clone, Copy)]
enum Form {
    /// Lines end with LF after any number of CRs, or else with CR alone.
    Text {
        newline: u8,
    },
    Binary {
        wide: bool,
    },
}

struct Reader<'a> {
    rest: &'a [u8],
    form: Form,
    line: u32,
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> Result<Option<Group<'a>>> {
        let newline = match self.form {
            Form::Binary { wide } => return Ok(self.binary_group(wide)),
            Form::Text { newline } => newline,
        };
        // A value may be empty, but a code may not, so blank lines before one mean nothing.
        let Some(code) = std::iter::from_fn(|| self.line(newline)).find(|line| !line.is_empty()) else {
            return Ok(None);
        };
        let Some(code) = std::str::from_utf8(code).ok().and_then(|code| code.parse().ok()) else {
            fail!(
                File,
                "this is not a DXF file: line {} holds {:?} where a group code belongs",
                self.line,
                excerpt(code)
            );
        };
        Ok(self.line(newline).map(|text| Group { code, value: Value::Text(text), line: self.line }))
    }

    /// The next line, trimmed.
    fn line(&mut self, newline: u8) -> Option<&'a [u8]> {
        let last = self.rest.len().checked_sub(1)?;
        let line =
            self.rest.split_off(..=self.rest.iter().position(|&byte| byte == newline).unwrap_or(last))?;
        self.line += 1;
        Some(line.trim_ascii())
    }

    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.rest.split_off(..N)?.try_into().ok()
    }

    fn binary_group(&mut self, wide: bool) -> Option<Group<'a>> {
        let code = match if wide { 255 } else { self.take::<1>()?[0] } {
            255 => i16::from_le_bytes(self.take()?),
            narrow => narrow.into(),
        };
        let value = match code {
            10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => {
                Value::Number(f64::from_le_bytes(self.take()?))
            }
            60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
                Value::Number(i16::from_le_bytes(self.take()?).into())
            }
            90..=99 | 420..=429 | 440..=459 | 1071 => Value::Number(i32::from_le_bytes(self.take()?).into()),
            160..=169 => Value::Number(i64::from_le_bytes(self.take()?) as f64),
            290..=299 => Value::Number(self.take::<1>()?[0].into()),
            310..=319 | 1004 => {
                let length = self.take::<1>()?[0];
                Value::Text(self.rest.split_off(..length.into())?)
            }
            _ => {
                let text = self.rest.split_off(..=self.rest.iter().position(|&byte| byte == 0)?)?;
                Value::Text(text[..text.len() - 1].trim_ascii())
            }
        };
        Some(Group { code, value, line: 0 })
    }
}
