//! From bytes to text. A file says if it is Unicode; which older code page it is in, only its owner can say.

use std::borrow::Cow;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use crate::types::values::text_enum;

text_enum! {
    pub enum Encoding {
        Western = "windows-1252" as "Western (Windows)",
        Mac = "macintosh" as "Western (Mac)",
        Utf8 = "utf-8" as "Unicode (UTF-8)",
        CentralEuropean = "windows-1250" as "Central European",
        Cyrillic = "windows-1251" as "Cyrillic",
        Turkish = "windows-1254" as "Turkish",
        Arabic = "windows-1256" as "Arabic",
        Thai = "windows-874" as "Thai",
        Vietnamese = "windows-1258" as "Vietnamese",
        SimplifiedChinese = "gb18030" as "Chinese, simplified",
        TraditionalChinese = "big5" as "Chinese, traditional",
        Japanese = "shift_jis" as "Japanese",
        Korean = "euc-kr" as "Korean",
    }
}

pub fn as_unicode(bytes: &[u8]) -> Option<Cow<'_, str>> {
    if let Some(wide) = bytes.strip_prefix(b"\xff\xfe\0\0") {
        let characters = wide
            .as_chunks()
            .0
            .iter()
            .map(|unit| char::from_u32(u32::from_le_bytes(*unit)).unwrap_or(char::REPLACEMENT_CHARACTER));
        return Some(characters.collect());
    }
    // Without a mark, UTF-16 shows by the zero half of each ASCII character.
    let start = &bytes[..bytes.len().min(400)];
    let has_zeros_at =
        |parity: usize| start.iter().skip(parity).step_by(2).filter(|byte| **byte == 0).count() * 5 > start.len();
    let encoding = match encoding_rs::Encoding::for_bom(bytes) {
        Some((marked, _)) => marked,
        None if has_zeros_at(1) => UTF_16LE,
        None if has_zeros_at(0) => UTF_16BE,
        None => str::from_utf8(bytes).ok().map(|_| UTF_8)?,
    };
    Some(encoding.decode(bytes).0)
}

impl Encoding {
    pub(super) fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        encoding_rs::Encoding::for_label(self.as_str().as_bytes()).unwrap_or(UTF_8).decode(bytes).0
    }
}

/// The first few words that another code page would read differently.
pub fn telling_words(text: &str) -> Vec<String> {
    let words = text.split(|c: char| c.is_ascii_whitespace() || ",;|\"".contains(c)).filter(|word| !word.is_ascii());
    words.take(5).map(|word| word.chars().take(30).collect()).collect()
}

/// Whether it reads as Western names do: with no run of accents, no sign inside a word and no capital after a small letter.
pub fn looks_western(text: &str) -> bool {
    let mut before = [' ', ' '];
    text.chars().all(|character| {
        let [second_last, last] = before;
        before = [last, character];
        let fits = if character.is_alphabetic() {
            !(character.is_uppercase() && last.is_lowercase())
        } else {
            "’‘“”–—\u{a0}®™€£°·".contains(character)
        };
        character.is_ascii() || (fits && (last.is_ascii() || second_last.is_ascii()))
    })
}
