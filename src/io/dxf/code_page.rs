//! From the bytes of a name to its letters.

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1252};
use yore::code_pages as dos;

pub(super) struct CodePage {
    encoding: &'static Encoding,
    /// Takes the place of the encoding, for the code pages of DOS.
    dos: Option<&'static dyn yore::CodePage>,
    /// From release 2007 on, names are UTF-8 whatever the header says.
    pub is_superseded: bool,
}

impl Default for CodePage {
    fn default() -> Self {
        Self { encoding: WINDOWS_1252, dos: None, is_superseded: false }
    }
}

impl CodePage {
    /// Takes a value of `$DWGCODEPAGE`. An unknown one changes nothing.
    pub fn name(&mut self, name: &str) {
        let number = name.trim_start_matches(|letter: char| !letter.is_ascii_digit());
        let by_label = |label: &str| Encoding::for_label(label.replace('_', "-").as_bytes());
        let encoding = match number {
            "932" => Some(SHIFT_JIS),
            "936" => Some(GBK),
            "949" => Some(EUC_KR),
            "950" => Some(BIG5),
            _ => by_label(&format!("windows-{number}")).or_else(|| by_label(name)),
        };
        self.encoding = encoding.unwrap_or(self.encoding);
        self.dos = match number {
            "437" => Some(&dos::CP437),
            "850" => Some(&dos::CP850),
            "852" => Some(&dos::CP852),
            "855" => Some(&dos::CP855),
            "857" => Some(&dos::CP857),
            "860" => Some(&dos::CP860),
            "861" => Some(&dos::CP861),
            "863" => Some(&dos::CP863),
            "864" => Some(&dos::CP864),
            "865" => Some(&dos::CP865),
            "866" => Some(&dos::CP866),
            "869" => Some(&dos::CP869),
            _ => None,
        };
    }

    /// Many programs write UTF-8 into old releases too, and names in a one-byte code page hardly ever pass for it.
    pub fn decode(&self, bytes: &[u8]) -> String {
        let (own, is_faulty) = match self.dos {
            Some(page) => (page.decode_lossy(bytes), false),
            None => self.encoding.decode_without_bom_handling(bytes),
        };
        let is_ambiguous =
            !self.is_superseded && !is_faulty && [SHIFT_JIS, GBK, EUC_KR, BIG5].contains(&self.encoding);
        unescaped(std::str::from_utf8(bytes).ok().filter(|_| !is_ambiguous).unwrap_or(&own))
    }
}

/// Resolves `\U+XXXX`, a letter by its number, and `\M+NXXXX`, one by two bytes of code page N.
fn unescaped(raw: &str) -> String {
    let number = |digits: Option<&str>| u16::from_str_radix(digits?, 16).ok();
    let escape = |part: &str| match part.get(..2)? {
        "U+" => Some((char::from_u32(number(part.get(2..6))?.into())?.to_string(), 6)),
        "M+" => {
            let encoding = [("1", SHIFT_JIS), ("2", BIG5), ("3", EUC_KR), ("5", GBK)]
                .into_iter()
                .find(|own| part.get(2..3) == Some(own.0))?
                .1;
            Some((
                encoding.decode_without_bom_handling(&number(part.get(3..7))?.to_be_bytes()).0.into_owned(),
                7,
            ))
        }
        _ => None,
    };
    let mut parts = raw.split('\\');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (letter, length) = escape(part).unwrap_or(("\\".into(), 0));
        text.extend([&letter, &part[length..]]);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_read_in_their_code_page() {
        let cases: [(&str, &[u8], &str); 7] = [
            ("DOS850", b"H\x9aLLE", "HÜLLE"),
            ("ISO8859-2", b"\xa6CIANA", "ŚCIANA"),
            ("ANSI_936", b"\xcd\xad", "铜"),
            ("ansi_1251", b"\xd1\xeb", "Сл"),
            ("ANSI_1252", "Maße".as_bytes(), "Maße"),
            ("unknown", b"\\M+5CDAD\\U+03A9\\x\\U+", "铜Ω\\x\\U+"),
            ("MACINTOSH", b"\x80", "Ä"),
        ];
        for (name, bytes, expected) in cases {
            let mut page = CodePage::default();
            page.name(name);
            assert_eq!(page.decode(bytes), expected);
        }
    }
}
