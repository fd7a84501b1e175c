//! From the bytes of a name to its letters.
//!
//! The header names a code page, but many programs write UTF-8 whatever it says. Bytes that are valid in
//! only one of the two are read in that. Where both fit, [`CodePage::prefers_own`] weighs the evidence.

use std::borrow::Cow;

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use yore::code_pages as dos;

use super::johab;

/// The file without a byte-order mark and as UTF-8 if it was UTF-16, and whether it showed itself as Unicode.
pub(super) fn without_byte_order_mark(bytes: &[u8]) -> (Cow<'_, [u8]>, bool) {
    let unmarked = match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=255, 0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => None,
    };
    match Encoding::for_bom(bytes).or(unmarked) {
        None => (bytes.into(), false),
        Some((encoding, length)) if encoding == UTF_8 => (bytes[length..].into(), true),
        Some((encoding, length)) => {
            (encoding.decode_without_bom_handling(&bytes[length..]).0.into_owned().into_bytes().into(), true)
        }
    }
}

#[derive(Clone, Copy)]
enum Table {
    Web(&'static Encoding),
    Dos(&'static dyn yore::CodePage),
    Johab,
}

impl Table {
    /// That of a value of `$DWGCODEPAGE`, if it is known.
    fn named(name: &str) -> Option<Self> {
        let number = name.trim_start_matches(|letter: char| !letter.is_ascii_digit());
        let by_label = |label: &str| Encoding::for_label(label.replace('_', "-").as_bytes());
        Some(match number {
            "437" => Self::Dos(&dos::CP437),
            "850" => Self::Dos(&dos::CP850),
            "852" => Self::Dos(&dos::CP852),
            "855" => Self::Dos(&dos::CP855),
            "857" => Self::Dos(&dos::CP857),
            "860" => Self::Dos(&dos::CP860),
            "861" => Self::Dos(&dos::CP861),
            "863" => Self::Dos(&dos::CP863),
            "864" => Self::Dos(&dos::CP864),
            "865" => Self::Dos(&dos::CP865),
            "866" => Self::Dos(&dos::CP866),
            "869" => Self::Dos(&dos::CP869),
            "932" => Self::Web(SHIFT_JIS),
            "936" => Self::Web(GBK),
            "949" | "5601" => Self::Web(EUC_KR),
            "950" => Self::Web(BIG5),
            _ if number == "1361" || name.eq_ignore_ascii_case("JOHAB") => Self::Johab,
            _ => Self::Web(by_label(&format!("windows-{number}")).or_else(|| by_label(name))?),
        })
    }

    /// The text, with U+FFFD where the bytes are no letter.
    fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Self::Web(encoding) => encoding.decode_without_bom_handling(bytes).0,
            Self::Dos(page) => page.decode_lossy(bytes),
            Self::Johab => johab::decode(bytes).into(),
        }
    }
}

/// What the file as a whole tells of its text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Evidence {
    /// It has a byte-order mark, or is of release 2007 or later, where all text is UTF-8.
    Unicode,
    /// Some of its text is not UTF-8.
    NotUnicode,
    Neither,
}

pub(super) struct CodePage {
    table: Table,
    evidence: Evidence,
}

impl CodePage {
    /// Takes the value of `$DWGCODEPAGE`. An unknown one stands for the format's default.
    pub fn new(name: &str, evidence: Evidence) -> Self {
        Self { table: Table::named(name).unwrap_or(Table::Web(WINDOWS_1252)), evidence }
    }

    pub fn decode(&self, bytes: &[u8]) -> String {
        let own = self.table.decode(bytes);
        unescaped(
            std::str::from_utf8(bytes).ok().filter(|utf8| !self.prefers_own(&own, utf8)).unwrap_or(&own),
        )
    }

    /// Whether bytes that read as `own` in this code page, and as `utf8`, mean the former.
    fn prefers_own(&self, own: &str, utf8: &str) -> bool {
        if self.evidence == Evidence::Unicode || own.contains(char::REPLACEMENT_CHARACTER) {
            return false;
        }
        let is_proven = self.evidence == Evidence::NotUnicode;
        match self.table {
            // UTF-8 read in these shows pieces of boxes.
            Table::Dos(_) => looks_like_words(own),
            Table::Web(encoding) if encoding.is_single_byte() => is_proven && looks_like_words(own),
            // Common East Asian letters pass for two bytes of UTF-8, but only rare ones for three.
            _ => is_proven || utf8.chars().any(|letter| letter.len_utf8() == 2),
        }
    }
}

/// Whether all beyond ASCII is letters, none of them a capital after a small one as in "MaÃŸe".
fn looks_like_words(text: &str) -> bool {
    let previous = std::iter::once(' ').chain(text.chars());
    text.chars().zip(previous).all(|(letter, previous)| {
        letter.is_ascii() || letter.is_alphabetic() && !(letter.is_uppercase() && previous.is_lowercase())
    })
}

/// Resolves `\U+XXXX`, a unit of UTF-16, and `\M+NXXXX`, two bytes of code page N.
fn unescaped(raw: &str) -> String {
    const PAGES: [&str; 5] = ["932", "950", "949", "1361", "936"];
    if !raw.contains('\\') {
        return raw.to_owned();
    }
    let number = |digits: Option<&str>| u16::from_str_radix(digits?, 16).ok();
    // The units that the start of a part stands for, and the length of that start.
    let escape = |part: &str| match part.get(..2)? {
        "U+" => Some((vec![number(part.get(2..6))?], 6)),
        "M+" => {
            let table = Table::named(PAGES.get(usize::from(number(part.get(2..3))?).checked_sub(1)?)?)?;
            let bytes = number(part.get(3..7))?.to_be_bytes();
            Some((table.decode(bytes.strip_prefix(&[0]).unwrap_or(&bytes)).encode_utf16().collect(), 7))
        }
        _ => None,
    };
    let mut parts = raw.split('\\');
    let mut units: Vec<u16> = parts.next().unwrap_or_default().encode_utf16().collect();
    for part in parts {
        let (escaped, length) = escape(part).unwrap_or((vec![b'\\'.into()], 0));
        units.extend(escaped.into_iter().chain(part[length..].encode_utf16()));
    }
    String::from_utf16_lossy(&units)
}

#[cfg(test)]
mod tests {
    use super::Evidence::{Neither, NotUnicode, Unicode};
    use super::*;

    #[test]
    fn names_are_read_in_their_code_page() {
        let cases: [(&str, Evidence, &[u8], &str); 16] = [
            ("DOS850", NotUnicode, b"H\x9aLLE", "HÜLLE"),
            ("ISO8859-2", NotUnicode, b"\xa6CIANA", "ŚCIANA"),
            ("ansi_1251", NotUnicode, b"\xd1\xeb", "Сл"),
            ("MACINTOSH", NotUnicode, b"\x80", "Ä"),
            ("JOHAB", NotUnicode, b"\x95\xa1\xc1\x41-1", "도체-1"),
            (
                "ANSI_1361",
                NotUnicode,
                b"\xd3\xbd\x88\x41\x84\x61\x84\x44\xdb\x68\xe4\xf4\xf5\x99",
                "힣ㄱㅏㄳΩ導體",
            ),
            // All of these are valid UTF-8.
            ("ANSI_936", Neither, b"\xcd\xad", "铜"),
            ("dos866", Neither, b"\xe2\xae\xaa", "ток"),
            ("ANSI_1251", NotUnicode, b"\xc5\xb8", "Её"),
            ("dos866", Neither, "ток".as_bytes(), "ток"),
            ("ANSI_1252", Neither, "Öl".as_bytes(), "Öl"),
            ("ANSI_1252", NotUnicode, "Maße".as_bytes(), "Maße"),
            ("ANSI_936", Neither, "导体".as_bytes(), "导体"),
            ("ANSI_936", Unicode, "Maße".as_bytes(), "Maße"),
            ("unknown", Neither, b"\\M+5CDAD\\U+03A9\\x\\U+", "铜Ω\\x\\U+"),
            ("", Neither, b"\\M+495A1\\M+100B1\\U+D840\\U+DC0B\\M+9AAAA", "도ｱ𠀋\\M+9AAAA"),
        ];
        for (name, evidence, bytes, expected) in cases {
            assert_eq!(CodePage::new(name, evidence).decode(bytes), expected);
        }
    }
}
