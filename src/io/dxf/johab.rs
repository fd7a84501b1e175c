//! Johab, the Korean code page 1361, which `encoding_rs` lacks.
//!
//! A syllable's two bytes hold a set bit, and five bits each for its initial, vowel and final. Unicode orders
//! its syllables by the same three. Symbols and Hanja are the rows of EUC-KR, two to each first byte.

use encoding_rs::EUC_KR;

/// The first of Unicode's 19 × 21 × 28 syllables, and of its 21 vowels that stand alone.
const FIRST_SYLLABLE: u32 = 0xAC00;
const FIRST_VOWEL: u32 = 0x314F;

/// The values of a syllable's second field that are vowels.
const VOWELS: [u16; 21] = [3, 4, 5, 6, 7, 10, 11, 12, 13, 14, 15, 18, 19, 20, 21, 22, 23, 26, 27, 28, 29];

/// The consonants as they stand alone.
const INITIALS: &str = "ㄱㄲㄴㄷㄸㄹㅁㅂㅃㅅㅆㅇㅈㅉㅊㅋㅌㅍㅎ";
const FINALS: &str = "ㄱㄲㄳㄴㄵㄶㄷㄹㄺㄻㄼㄽㄾㄿㅀㅁㅂㅄㅅㅆㅇㅈㅊㅋㅌㅍㅎ";

/// The text, with U+FFFD for each pair of bytes that is no letter.
pub(super) fn decode(bytes: &[u8]) -> String {
    let mut bytes = bytes.iter().copied();
    let next = || match bytes.next()? {
        ascii @ ..0x80 => Some(ascii.into()),
        first => Some(bytes.next().and_then(|second| letter(first, second)).unwrap_or('\u{FFFD}')),
    };
    std::iter::from_fn(next).collect()
}

fn letter(first: u8, second: u8) -> Option<char> {
    let row = match first {
        0x84..=0xD3 => return hangul(u16::from_be_bytes([first, second])),
        0xD9..=0xDE => 0xA1 + 2 * (first - 0xD9),
        0xE0..=0xF9 => 0xCA + 2 * (first - 0xE0),
        _ => return None,
    };
    let place = match second {
        0x31..=0x7E => second - 0x31,
        0x91..=0xFE => second - 0x43,
        _ => return None,
    };
    let bytes = [row + place / 94, 0xA1 + place % 94];
    EUC_KR.decode_without_bom_handling_and_without_replacement(&bytes)?.chars().next()
}

fn hangul(code: u16) -> Option<char> {
    let [initial, vowel, last] = [10, 5, 0].map(|shift| code >> shift & 31);
    let initial = (2..=20).contains(&initial).then(|| u32::from(initial - 2));
    let vowel = VOWELS.iter().position(|&own| own == vowel).map(|place| place as u32);
    // Final 0 is none.
    let last = (1..=29).filter(|&own| own != 18).position(|own| own == last)?;
    match (initial, vowel, last) {
        (Some(initial), Some(vowel), _) => {
            char::from_u32(FIRST_SYLLABLE + (initial * 21 + vowel) * 28 + last as u32)
        }
        (Some(initial), None, 0) => INITIALS.chars().nth(initial as usize),
        (None, Some(vowel), 0) => char::from_u32(FIRST_VOWEL + vowel),
        (None, None, 1..) => FINALS.chars().nth(last - 1),
        _ => None,
    }
}
