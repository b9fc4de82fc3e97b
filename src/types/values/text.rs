//! Validates text input: it is trimmed, limited in length, and free of control characters.

use std::str::FromStr;

use crate::types::error::Parsed;
use crate::types::i18n::Phrase;

/// An enum that users choose from in a form.
pub trait Choice: Copy + std::fmt::Display + 'static {
    fn label(self) -> Phrase;
}

impl Choice for crate::types::i18n::Language {
    /// A language is named in itself, so that its speakers can find it.
    fn label(self) -> Phrase {
        Phrase::verbatim(self.name())
    }
}

/// Validates the name of a person, a workspace or anything else.
pub fn name(input: &str) -> Parsed<String> {
    line(input, 80)
}

/// Validates one non-blank line of at most `max_length` characters.
pub fn line(input: &str, max_length: usize) -> Parsed<String> {
    let text = paragraphs(input, max_length)?;
    if text.contains(['\n', '\t', '\u{2028}', '\u{2029}']) {
        return Err(t!("Keep this to one line, without tabs."));
    }
    Ok(text)
}

/// Like [`line`], with line breaks allowed.
pub fn paragraphs(input: &str, max_length: usize) -> Parsed<String> {
    let text = input.trim().replace("\r\n", "\n");
    let length = text.chars().count();
    if text.chars().all(is_invisible) {
        Err(t!("Fill this in."))
    } else if length > max_length {
        Err(t!("Use at most {longest} characters; this has {length}.", longest = max_length, length))
    } else if text.chars().any(is_control) {
        Err(t!("This has a hidden control character in it. Type it again instead of pasting."))
    } else {
        Ok(text)
    }
}

/// The reason that the operator gives for a change.
pub fn reason(input: &str) -> Parsed<String> {
    line(input, 500)
}

/// Parses optional input. Blank input gives `None`.
pub fn optional<T>(input: &str, parse: impl FnOnce(&str) -> Parsed<T>) -> Parsed<Option<T>> {
    if input.trim().is_empty() { Ok(None) } else { parse(input).map(Some) }
}

/// Parses the input, or gives `default` if it is blank.
pub fn or_default<T: FromStr<Err = Phrase>>(input: &str, default: T) -> Parsed<T> {
    Ok(optional(input, str::parse)?.unwrap_or(default))
}

/// Whether the character is whitespace or draws nothing, such as a soft hyphen, zero-width space or direction mark.
pub fn is_invisible(character: char) -> bool {
    character.is_whitespace()
        || matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{2069}' | '\u{3164}' | '\u{feff}')
}

/// Bidirectional overrides count as control characters, since they would reverse the text that follows a name.
fn is_control(character: char) -> bool {
    (character.is_control() && !matches!(character, '\n' | '\t')) || matches!(character, '\u{202d}' | '\u{202e}')
}

/// Parses a whole number within `range`.
pub fn number(input: &str, range: std::ops::RangeInclusive<i64>) -> Parsed<i64> {
    let number = input.trim().parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| t!("Enter a whole number from {start} to {end}.", start = range.start(), end = range.end()))
}

/// Validates an http or https URL that a browser may be redirected to.
pub fn web_url(input: &str) -> Parsed<String> {
    parsed_web_url(input).map(String::from)
}

pub fn parsed_web_url(input: &str) -> Parsed<url::Url> {
    let url = url::Url::parse(&line(input, 2000)?).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
    url.ok_or_else(|| t!("Enter a full URL that starts with https:// or http://."))
}

/// Parses an optional field of an edit: `None` keeps `current`, and blank input clears it.
pub fn edited<T>(input: Option<&str>, current: Option<T>, parse: impl FnOnce(&str) -> Parsed<T>) -> Parsed<Option<T>> {
    input.map_or(Ok(current), |input| optional(input, parse))
}

/// Replaces full-width characters with ASCII. Full Unicode normalisation would also turn 5² into 52.
pub fn to_half_width(input: &str) -> String {
    // Each full-width form is 0xFEE0 above its ASCII character.
    let narrow = |wide: char| char::from_u32(u32::from(wide) - 0xfee0).unwrap_or(wide);
    input
        .chars()
        .map(|character| if ('！'..='～').contains(&character) { narrow(character) } else { character })
        .collect()
}

/// The error message that asks which of two numbers was meant.
pub(super) fn ask_which_number(one: String, other: String) -> Phrase {
    ask_which(Phrase::Figure { figure: one }, Phrase::Figure { figure: other })
}

pub fn ask_which(one: Phrase, other: Phrase) -> Phrase {
    t!("Do you mean {one} or {other}? Type it one of those ways.", one, other)
}
