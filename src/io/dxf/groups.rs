//! The lowest level of DXF: a list of groups, each a code and a value, as text or in binary.

use std::borrow::Cow;
use std::str::FromStr;

use crate::base::{Error, Result, ensure, fail};

const BINARY_SENTINEL: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

const COMMENT: i16 = 999;

/// The entities that show a user's text, and the groups that hold it. Careless programs leave line breaks in it.
const TEXT_KINDS: [&str; 10] = [
    "ACAD_TABLE",
    "ARCALIGNEDTEXT",
    "ATTDEF",
    "ATTRIB",
    "DIMENSION",
    "MLEADER",
    "MTEXT",
    "MULTILEADER",
    "TEXT",
    "TOLERANCE",
];
const TEXT_CODES: [i16; 4] = [1, 3, 302, 304];

/// The number by which records refer to each other.
pub(super) type Handle = u64;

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
            Value::Text(text) => parsed(text),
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

    /// The handle that it holds. Zero stands for none.
    pub fn handle(&self) -> Option<Handle> {
        Handle::from_str_radix(std::str::from_utf8(self.bytes()).ok()?, 16).ok().filter(|&handle| handle != 0)
    }

    /// " at line 12", if the file has lines.
    pub fn at_line(&self) -> String {
        if self.line > 0 { format!(" at line {}", self.line) } else { String::new() }
    }
}

/// The start of a value, for messages.
pub(super) fn excerpt(bytes: &[u8]) -> Cow<'_, str> {
    String::from_utf8_lossy(&bytes[..bytes.len().min(40)])
}

/// A file's groups, and what was amiss with them.
#[derive(Default)]
pub(super) struct File<'a> {
    /// Those before the closing EOF, without comments.
    pub groups: Vec<Group<'a>>,
    /// The places of the first groups of the records whose text holds a line break.
    pub broken_texts: Vec<usize>,
    pub decimal_commas: usize,
    pub has_end_mark: bool,
}

pub(super) fn parse(bytes: &[u8]) -> Result<File<'_>> {
    ensure!(!bytes.starts_with(b"AC10"), File, "this is a DWG file: export it as DXF");
    ensure!(!bytes.trim_ascii().is_empty(), File, "the file is empty");
    let mut reader = Reader::new(bytes);
    let mut file = File::default();
    let groups = &mut file.groups;
    let mut record = 0;
    // The reader and the count of groups just after the first text of the present record, if it shows one.
    let mut after_text: Option<(Reader, usize)> = None;
    loop {
        let next = reader.next();
        // The rest of a broken text is taken for a code, or puts all the lines after it out of step.
        let is_astray = |group: Group| group.code == 0 && !is_kind(group.bytes());
        if next.as_ref().map_or(true, |group| group.is_some_and(is_astray))
            && let Some((earlier, count)) = after_text.take()
            && let Some(resumed) = earlier.past_broken_text()
        {
            groups.truncate(count);
            file.broken_texts.push(record);
            reader = resumed;
            continue;
        }
        let Some(group) = next? else { break };
        if group.is(0, "EOF") {
            file.has_end_mark = true;
            break;
        }
        if group.code == 0 {
            record = groups.len();
            after_text = None;
        }
        ensure!(groups.try_reserve(1).is_ok(), Limit, "the system refuses the memory for the file's groups");
        groups.extend((group.code != COMMENT).then_some(group));
        let shows_text = || TEXT_KINDS.iter().any(|kind| groups[record].is(0, kind));
        if after_text.is_none() && TEXT_CODES.contains(&group.code) && shows_text() {
            after_text = Some((reader, groups.len()));
        }
    }
    ensure!(
        file.has_end_mark || groups.last().is_some_and(|last| last.is(0, "ENDSEC")),
        File,
        "the file is truncated: it ends with neither an EOF group nor a complete section"
    );
    file.decimal_commas = read_decimal_commas(groups)?;
    Ok(file)
}

/// Whether a value can name a kind of record, which no group code can.
fn is_kind(value: &[u8]) -> bool {
    value.iter().any(u8::is_ascii_alphabetic)
        && value.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

fn parsed<T: FromStr>(text: &[u8]) -> Option<T> {
    std::str::from_utf8(text).ok()?.parse().ok()
}

fn is_real(code: i16) -> bool {
    matches!(code, 10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059)
}

/// Reads the numbers that have a comma for their point, and counts them.
///
/// "1,250" could be a thousand and more. It is refused if every comma of the file stands so, while other
/// numbers have a point.
fn read_decimal_commas(groups: &mut [Group]) -> Result<usize> {
    let mut count = 0;
    let mut has_points = false;
    let mut ambiguous = Vec::new();
    for group in groups.iter_mut().filter(|group| is_real(group.code)) {
        let text = group.bytes();
        has_points |= text.contains(&b'.');
        let Some(comma) = text.iter().position(|&byte| byte == b',') else { continue };
        let whole = &text[..comma];
        let fraction = &text[comma + 1..];
        let Some(number) = parsed::<f64>(&[whole, b".", fraction].concat()).filter(|x| x.is_finite()) else {
            continue;
        };
        if (1.0..1000.0).contains(&number.abs())
            && fraction.len() == 3
            && fraction.iter().all(u8::is_ascii_digit)
        {
            ambiguous.push(*group);
        }
        group.value = Value::Number(number);
        count += 1;
    }
    if let Some(first) = ambiguous.first().filter(|_| has_points && ambiguous.len() == count) {
        fail!(
            File,
            "group {}{} holds {:?}, whose comma may mark decimals or thousands: write it with a point",
            first.code,
            first.at_line(),
            excerpt(first.bytes())
        );
    }
    Ok(count)
}

#[derive(Clone, Copy)]
enum Form {
    /// Lines end with LF after any number of CRs, or else with CR alone.
    Text { newline: u8 },
    /// Codes have two bytes if it is wide, and otherwise one where that is enough.
    Binary { wide: bool },
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    rest: &'a [u8],
    form: Form,
    line: u32,
}

impl<'a> Reader<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        if let Some(rest) = bytes.strip_prefix(BINARY_SENTINEL) {
            // The first code is 0. From release 13 on it has two bytes.
            return Self { rest, form: Form::Binary { wide: rest.get(1) == Some(&0) }, line: 0 };
        }
        // Old programs pad the end of a file.
        let length = bytes.iter().rposition(|byte| !b"\0\x1a\r\n".contains(byte)).map_or(0, |last| last + 1);
        let count = |ending: u8| bytes.iter().filter(|&&byte| byte == ending).count();
        let newline = if 4 * count(b'\n') >= count(b'\r') { b'\n' } else { b'\r' };
        Self { rest: &bytes[..length], form: Form::Text { newline }, line: 0 }
    }

    /// From within a text, the first place from which whole groups lead to the next record.
    fn past_broken_text(mut self) -> Option<Self> {
        let Form::Text { newline } = self.form else { return None };
        // For the even lines and the odd ones: since when all of them have been codes.
        let mut in_step = [None; 2];
        loop {
            let before = self;
            let since = &mut in_step[self.line as usize % 2];
            let code = parsed::<i16>(self.line(newline)?);
            if code == Some(0) && is_kind(self.clone().line(newline)?) {
                return Some(since.unwrap_or(before));
            }
            *since = code.filter(|&code| code != 0).map(|_| since.unwrap_or(before));
        }
    }

    fn next(&mut self) -> Result<Option<Group<'a>>> {
        let newline = match self.form {
            Form::Binary { wide } => return Ok(self.binary_group(wide)),
            Form::Text { newline } => newline,
        };
        // A value may be empty, but a code may not, so blank lines before one mean nothing.
        let Some(code) = std::iter::from_fn(|| self.line(newline)).find(|line| !line.is_empty()) else {
            return Ok(None);
        };
        let Some(code) = parsed(code) else {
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
            _ if is_real(code) => Value::Number(f64::from_le_bytes(self.take()?)),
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
