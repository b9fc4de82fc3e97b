//! Parses typed amounts, where a dot or a comma may be either the decimal point or the thousands separator.

use crate::types::error::Parsed;
use crate::types::i18n::Phrase;
use crate::types::values::{Currency, text};

/// Suffixes for thousands and millions, as in `150rb` and `1,5jt`, each with its number of zeros.
const MULTIPLES: [(&str, usize); 5] = [("rb", 3), ("ribu", 3), ("k", 3), ("jt", 6), ("juta", 6)];
const POINTS: [char; 2] = ['.', ','];

/// Parses an amount into minor units. An overflow gives `i64::MAX`, which the caller's range check rejects.
pub fn read(text: &str, currency: Currency) -> Parsed<i64> {
    let lower = text::plain_digits(text).trim().to_lowercase().replace(['\u{a0}', '\u{202f}', '\'', '’'], " ");
    let marks = currency.marks();
    let bare = marks
        .iter()
        .filter(|mark| *mark != "$.")
        .find_map(|mark| lower.strip_prefix(mark).or_else(|| lower.strip_suffix(mark)));
    let number = bare.unwrap_or(&lower).trim();
    let unreadable = || {
        let figure = if currency.decimals() == 0 { "150000" } else { "1250.50" }.into();
        t!("Give an amount in {currency}, such as {example}.", currency, example = Phrase::Figure { figure })
    };

    let scaled =
        MULTIPLES.iter().find_map(|(word, zeros)| Some((number.strip_suffix(word)?.trim_end(), *word, *zeros)));
    let (whole, fraction) = match scaled {
        Some((number, word, _)) => split_scaled(number, word)?,
        None => split(number, currency, lower.starts_with(&marks[0]))?,
    };
    let zeros = scaled.map_or(0, |(.., zeros)| zeros);
    let whole = ungroup(whole).filter(|whole| !whole.is_empty() || !fraction.is_empty()).ok_or_else(unreadable)?;
    if !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(unreadable());
    }
    let fraction = fraction.trim_end_matches('0');
    let decimals = usize::from(currency.decimals());
    let places = decimals + zeros;
    match decimals {
        _ if fraction.len() <= places => Ok(format!("0{whole}{fraction:0<places$}").parse().unwrap_or(i64::MAX)),
        0 => Err(t!("Amounts in {currency} are whole numbers.", currency)),
        _ => Err(t!("Amounts in {currency} have at most {decimals} decimals.", currency, decimals)),
    }
}

fn split_scaled<'a>(number: &'a str, word: &str) -> Parsed<(&'a str, &'a str)> {
    match number.split_once(POINTS) {
        Some((_, after)) if after.contains(POINTS) => Ok((number, "")),
        Some((before, after)) if after.len() == 3 && ungroup(number).is_some() => {
            Err(text::either(format!("{before}{after}{word}"), format!("{before}.{after}0{word}")))
        }
        parts => Ok(parts.unwrap_or((number, ""))),
    }
}

/// The parts before and after the decimal point.
fn split(number: &str, currency: Currency, is_as_we_show_it: bool) -> Parsed<(&str, &str)> {
    if let Some(whole) = number.strip_suffix(",-").or_else(|| number.strip_suffix(".-")) {
        return Ok((whole, ""));
    }
    let Some(last) = number.rfind(POINTS) else { return Ok((number, "")) };
    let before = &number[..last];
    let point = &number[last..=last];
    let after = &number[last + 1..];
    if before.contains(point) {
        return Ok((number, ""));
    }
    let may_lack_a_digit = currency.decimals() == 0 && after == "00" && ungroup(&format!("{number}0")).is_some();
    if may_lack_a_digit {
        return Err(text::either(before.into(), format!("{before}000")));
    }
    if after.len() != 3 || before.contains(POINTS) {
        return Ok((before, after));
    }
    // A single separator before three digits may be a thousands separator or a decimal point.
    let could_group = ungroup(number).is_some();
    match currency.decimals() {
        0 => Ok((number, "")),
        // People who pay in these currencies do not write a decimal comma.
        _ if point == "," && could_group && ["SGD", "USD"].contains(&currency.as_str()) => Ok((number, "")),
        3 if is_as_we_show_it && point == "." => Ok((before, after)),
        _ if !could_group => Ok((before, after)),
        3.. => Err(text::either(format!("{before}{after}"), format!("{before}.{after}0"))),
        _ => Err(text::either(format!("{before}{after}"), format!("{before}.{}", &after[..2]))),
    }
}

/// Removes the thousands separators. Returns `None` unless the groups have three digits and one kind of separator.
fn ungroup(number: &str) -> Option<String> {
    let separator = number.chars().find(|character| !character.is_ascii_digit());
    let Some(separator) = separator else { return Some(number.into()) };
    let groups: Vec<&str> = number.split(separator).collect();
    let is_grouped = matches!(separator, '.' | ',' | ' ')
        && (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit()));
    is_grouped.then(|| groups.concat())
}
