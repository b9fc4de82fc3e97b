//! Phone numbers are stored as typed, since a leading plus or zero carries meaning. They are compared by their digits.

use super::text;
use crate::types::error::Parsed;

/// The calling codes of one or two digits. In ITU-T E.164, all others have three.
const SHORT_CALLING_CODES: &str = "1 7 20 27 30 31 32 33 34 36 39 40 41 43 44 45 46 47 48 49 51 52 53 54 55 56 57 58 60 61 62 63 64 65 66 81 82 84 86 90 91 92 93 94 95 98";
/// The calling codes of Indonesia and Singapore, which are often written without the plus.
const HOME_CALLING_CODES: [&str; 2] = ["62", "65"];

/// What comes before an extension, in English and Indonesian.
const EXTENSION_MARKS: [&str; 6] = ["extension", "ext", "x", "#", "pesawat", "pes"];

pub fn parse(input: &str) -> Parsed<String> {
    // A number copied from a phone or a chat may contain direction marks, and unusual hyphens and spaces.
    let normalize = |character: char| match character {
        '\u{2010}'..='\u{2015}' | '\u{2212}' => Some('-'),
        '\u{a0}' | '\u{202f}' | '\u{3000}' => Some(' '),
        '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => None,
        other => Some(other),
    };
    let phone = text::line(&text::to_half_width(input).chars().filter_map(normalize).collect::<String>(), 30)?;
    let lower_case = phone.to_lowercase();
    let (number, extension) =
        EXTENSION_MARKS.iter().find_map(|mark| lower_case.split_once(mark)).unwrap_or((&lower_case, "0"));
    let is_number = |text: &str| {
        text.chars().all(|c| c.is_ascii_digit() || "+-(). ".contains(c)) && text.contains(|c: char| c.is_ascii_digit())
    };
    let is_plausible = is_number(number) && is_number(extension.trim_start_matches(':'));
    if is_plausible { Ok(phone) } else { Err(t!("Enter a phone number such as +62 812 0000 0000.")) }
}

/// The number's digits as `[with calling code, without calling code]`, with no leading zeros. The two are equal if the
/// number has no calling code.
pub fn comparable_forms(phone: &str) -> [String; 2] {
    let digits: String = phone.chars().filter(char::is_ascii_digit).collect();
    let full_number = digits.trim_start_matches('0');
    let code_length = if phone.trim_start_matches(['(', ' ']).starts_with('+') || digits.starts_with("00") {
        SHORT_CALLING_CODES.split(' ').find(|code| full_number.starts_with(code)).map_or(3, str::len)
    } else {
        // Eight digits are a local Singapore number, even if they start with 62 or 65.
        HOME_CALLING_CODES
            .iter()
            .find(|code| digits.starts_with(*code) && digits.len() != 8)
            .map_or(0, |code| code.len())
    };
    [full_number.into(), full_number.get(code_length..).unwrap_or_default().trim_start_matches('0').into()]
}
