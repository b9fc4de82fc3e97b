//! Parses typed amounts, where a dot or a comma may be either the decimal point or the thousands separator.

use crate::types::error::Parsed;
use crate::types::i18n::Phrase;
use crate::types::values::{Currency, text};

/// Suffixes for thousands and millions, as in `150rb` and `1,5jt`, each with its number of zeros.
const SUFFIXES: [(&str, usize); 5] = [("rb", 3), ("ribu", 3), ("k", 3), ("jt", 6), ("juta", 6)];
const SEPARATORS: [char; 2] = ['.', ','];

/// Parses an amount into minor units. An overflow gives `i64::MAX`, which the caller's range check rejects.
pub fn read(text: &str, currency: Currency) -> Parsed<i64> {
    let lower = text::to_half_width(text).trim().to_lowercase().replace(['\u{a0}', '\u{202f}', '\'', '’'], " ");
    let symbols = currency.symbols();
    // `$.` is skipped, since the dot in `$.5` is the decimal point.
    let without_symbol = symbols
        .iter()
        .filter(|symbol| *symbol != "$.")
        .find_map(|symbol| lower.strip_prefix(symbol).or_else(|| lower.strip_suffix(symbol)));
    let number = without_symbol.unwrap_or(&lower).trim();
    let unreadable = || {
        let figure = if currency.decimals() == 0 { "150000" } else { "1250.50" }.into();
        t!("Enter an amount in {currency}, such as {example}.", currency, example = Phrase::Figure { figure })
    };

    let scaled = SUFFIXES.iter().find_map(|(word, zeros)| Some((number.strip_suffix(word)?.trim_end(), *word, *zeros)));
    let (whole, fraction) = match scaled {
        Some((number, word, _)) => split_scaled(number, word)?,
        None => split_at_decimal_point(number, currency, lower.starts_with(&symbols[0]))?,
    };
    let zeros = scaled.map_or(0, |(.., zeros)| zeros);
    let whole = strip_thousands_separators(whole)
        .filter(|whole| !whole.is_empty() || !fraction.is_empty())
        .ok_or_else(unreadable)?;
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

/// Like [`split_at_decimal_point`], for a number that was followed by `word`, one of the [`SUFFIXES`].
fn split_scaled<'a>(number: &'a str, word: &str) -> Parsed<(&'a str, &'a str)> {
    match number.split_once(SEPARATORS) {
        Some((_, after)) if after.contains(SEPARATORS) => Ok((number, "")),
        Some((before, after)) if after.len() == 3 && strip_thousands_separators(number).is_some() => {
            Err(text::ask_which_number(format!("{before}{after}{word}"), format!("{before}.{after}0{word}")))
        }
        parts => Ok(parts.unwrap_or((number, ""))),
    }
}

/// The parts before and after the decimal point, or an error that asks which of two readings was meant.
/// `has_currency_code` says that the input began with the ISO code.
fn split_at_decimal_point(number: &str, currency: Currency, has_currency_code: bool) -> Parsed<(&str, &str)> {
    // A dash in place of the decimals, as in `150.000,-`, means that there are none.
    if let Some(whole) = number.strip_suffix(",-").or_else(|| number.strip_suffix(".-")) {
        return Ok((whole, ""));
    }
    let Some(last) = number.rfind(SEPARATORS) else { return Ok((number, "")) };
    let before = &number[..last];
    let point = &number[last..=last];
    let after = &number[last + 1..];
    if before.contains(point) {
        return Ok((number, ""));
    }
    // In a currency without decimals, `150.00` may be 150, or `150.000` with a zero missing.
    let may_be_truncated_thousands =
        currency.decimals() == 0 && after == "00" && strip_thousands_separators(&format!("{number}0")).is_some();
    if may_be_truncated_thousands {
        return Err(text::ask_which_number(before.into(), format!("{before}000")));
    }
    if after.len() != 3 || before.contains(SEPARATORS) {
        return Ok((before, after));
    }
    // A single separator before three digits may be a thousands separator or a decimal point.
    let could_be_thousands = strip_thousands_separators(number).is_some();
    match currency.decimals() {
        0 => Ok((number, "")),
        // People who pay in these currencies do not write a decimal comma.
        _ if point == "," && could_be_thousands && ["SGD", "USD"].contains(&currency.as_str()) => Ok((number, "")),
        // Amounts are displayed as in `KWD 1.250`, so that form must read back as a decimal.
        3 if has_currency_code && point == "." => Ok((before, after)),
        _ if !could_be_thousands => Ok((before, after)),
        3.. => Err(text::ask_which_number(format!("{before}{after}"), format!("{before}.{after}0"))),
        _ => Err(text::ask_which_number(format!("{before}{after}"), format!("{before}.{}", &after[..2]))),
    }
}

/// Removes the thousands separators. Returns `None` unless the groups have three digits and one kind of separator.
fn strip_thousands_separators(number: &str) -> Option<String> {
    let separator = number.chars().find(|character| !character.is_ascii_digit());
    let Some(separator) = separator else { return Some(number.into()) };
    let groups: Vec<&str> = number.split(separator).collect();
    let is_grouped = matches!(separator, '.' | ',' | ' ')
        && (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit()));
    is_grouped.then(|| groups.concat())
}
