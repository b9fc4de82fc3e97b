//! People's text: trimmed, bounded, and free of characters that cannot be shown.

use std::str::FromStr;

use crate::types::error::Parsed;
use crate::types::i18n::Phrase;

/// An enum that people choose from.
pub trait Choice: Copy + std::fmt::Display + 'static {
    fn label(self) -> Phrase;
}

/// A name for a person, a workspace or anything else.
pub fn name(input: &str) -> Parsed<String> {
    line(input, 80)
}

/// One line of at most `longest` characters, not blank.
pub fn line(input: &str, longest: usize) -> Parsed<String> {
    let text = paragraphs(input, longest)?;
    if text.contains(['\n', '\t', '\u{2028}', '\u{2029}']) {
        return Err(t!("Keep this to one line, without tabs."));
    }
    Ok(text)
}

/// Like [`line`], with line breaks allowed.
pub fn paragraphs(input: &str, longest: usize) -> Parsed<String> {
    let text = input.trim().replace("\r\n", "\n");
    let length = text.chars().count();
    if text.chars().all(is_invisible) {
        Err(t!("Fill this in."))
    } else if length > longest {
        Err(t!("Use at most {longest} characters; this has {length}.", longest, length))
    } else if text.chars().any(is_control) {
        Err(t!("This has a hidden control character in it. Type it again instead of pasting."))
    } else {
        Ok(text)
    }
}

/// `None` for blank input.
pub fn optional<T>(input: &str, parse: impl FnOnce(&str) -> Parsed<T>) -> Parsed<Option<T>> {
    if input.trim().is_empty() { Ok(None) } else { parse(input).map(Some) }
}

pub fn or_default<T: FromStr<Err = Phrase>>(input: &str, default: T) -> Parsed<T> {
    Ok(optional(input, str::parse)?.unwrap_or(default))
}

pub fn is_invisible(character: char) -> bool {
    character.is_whitespace()
        || matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{2069}' | '\u{3164}' | '\u{feff}')
}

/// Direction overrides count, since they would reverse the text that follows a name.
fn is_control(character: char) -> bool {
    (character.is_control() && !matches!(character, '\n' | '\t')) || matches!(character, '\u{202d}' | '\u{202e}')
}

/// A whole number within `range`.
pub fn number(input: &str, range: std::ops::RangeInclusive<i64>) -> Parsed<i64> {
    let number = input.trim().parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| t!("Give a whole number from {start} to {end}.", start = range.start(), end = range.end()))
}

/// A web address that a browser may be sent to.
pub fn web_url(input: &str) -> Parsed<String> {
    parsed_web_url(input).map(String::from)
}

pub fn parsed_web_url(input: &str) -> Parsed<url::Url> {
    let url = url::Url::parse(&line(input, 2000)?).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
    url.ok_or_else(|| t!("Give a full address that starts with https:// or http://."))
}

/// For an edit: `None` keeps `current`, and blank input clears it.
pub fn edited<T>(input: Option<&str>, current: Option<T>, parse: impl FnOnce(&str) -> Parsed<T>) -> Parsed<Option<T>> {
    input.map_or(Ok(current), |input| optional(input, parse))
}

/// With the full-width forms of ASCII as plain ones. A full Unicode fold would also read 5² as 52.
pub fn plain_digits(input: &str) -> String {
    let narrow = |wide: char| char::from_u32(u32::from(wide) - 0xfee0).unwrap_or(wide);
    input
        .chars()
        .map(|character| if ('！'..='～').contains(&character) { narrow(character) } else { character })
        .collect()
}

/// Asks which of two numbers was meant.
pub(super) fn either(one: String, other: String) -> Phrase {
    ask_which(Phrase::Figure { figure: one }, Phrase::Figure { figure: other })
}

pub fn ask_which(one: Phrase, other: Phrase) -> Phrase {
    t!("Do you mean {one} or {other}? Type it one of those ways.", one, other)
}
