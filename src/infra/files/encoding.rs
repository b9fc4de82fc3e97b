//! Decodes uploaded text. A file that is not Unicode does not say which encoding it has, so the user chooses.

use std::borrow::Cow;

use encoding_rs::UTF_8;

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

/// Decodes the file as Unicode if it is valid UTF-8 or has a byte order mark, and otherwise as `fallback`. Also returns
/// `fallback` if that was used.
pub fn decode(bytes: &[u8], fallback: Encoding) -> (Cow<'_, str>, Option<Encoding>) {
    match UTF_8.decode(bytes) {
        (text, _, false) => (text, None),
        _ => {
            let encoding = encoding_rs::Encoding::for_label(fallback.as_str().as_bytes()).unwrap_or(UTF_8);
            (encoding.decode(bytes).0, Some(fallback))
        }
    }
}

/// The first few non-ASCII words, which a wrong encoding would garble.
pub fn sample_words(text: &str) -> Vec<String> {
    let words = text.split(|c: char| c.is_ascii_whitespace() || ",;|\"".contains(c)).filter(|word| !word.is_ascii());
    words.take(5).map(|word| word.chars().take(30).collect()).collect()
}
