//! The value in one cell: the usual ways of writing it, and the ways in which a spreadsheet damages it.

use chrono::NaiveDate;

use super::Field;
use crate::types::error::Parsed;
use crate::types::i18n::Phrase;
use crate::types::values::csv::unescape;

/// How many characters of a cell an error message shows.
const MAX_QUOTE_LENGTH: usize = 80;
/// Placeholders that people type for "no value".
const EMPTY_MARKERS: [&str; 10] =
    ["-", "--", "–", "n/a", "null", "none", "tidak ada", "tdk ada", "belum ada", "belum punya"];
/// What people and programs put between several emails or phones in one cell.
const LIST_SEPARATORS: [&str; 8] = [":::", ";", ",", "/", "|", "\n", " or ", " atau "];
const MIN_PHONE_DIGITS: usize = 7;
/// The words of a row that sums up a list.
const TOTAL_WORDS: &str =
    "all amount customer customers data grand keseluruhan of orang pelanggan rows rp semua seluruh sub";

/// The text of a cell of that field, or why it is ruined. An escaped cell was written as text on purpose.
pub fn value(field: Field, cell: &str) -> Parsed<String> {
    if let Some(damage) = damage(field, cell) {
        return Err(damage);
    }
    let text = unescape(cell).unwrap_or(cell);
    Ok(match field {
        Field::Phone => first_phone(&if text == cell { plain_digits(cell) } else { text.into() }),
        Field::Email => first_email(text).into(),
        _ => Vec::from_iter(text.split(['\r', '\n', '\t', '\u{a0}']).filter(|line| !line.is_empty())).join(" "),
    })
}

/// Whether the cell says that there is no value.
pub fn is_blank(field: Field, cell: &str) -> bool {
    cell.is_empty()
        || EMPTY_MARKERS.iter().any(|marker| marker.eq_ignore_ascii_case(cell))
        || ((is_identifier(field) || field == Field::Email) && cell.eq_ignore_ascii_case("na"))
        // A spreadsheet's lookup gives `#N/A` when it finds no row, and 0 when it finds an empty cell.
        || ([Field::Phone, Field::Email, Field::TaxId].contains(&field) && ["#N/A", "0", "kosong"].iter().any(|marker| marker.eq_ignore_ascii_case(cell)))
        // A company's mail system names its own people by a directory path, which is no email address.
        || (field == Field::Email && cell.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("/o=")))
}

fn is_identifier(field: Field) -> bool {
    [Field::Phone, Field::TaxId, Field::ExternalId].contains(&field)
}

/// What a spreadsheet has done to the cell, if it has ruined it. Lost zeros, which can be put back, are not counted.
pub fn damage(field: Field, cell: &str) -> Option<Phrase> {
    let shown = || cell.chars().take(MAX_QUOTE_LENGTH).collect::<String>();
    let what = if is_identifier(field) && is_scientific(unescape(cell).unwrap_or(cell)) {
        t!("after a column’s name" | "a spreadsheet has turned it into {cell}, which has lost digits.", cell = shown())
    } else if cell.contains(char::REPLACEMENT_CHARACTER) || cell.contains("??") {
        return Some(t!(
            "after a column’s name" | "letters of “{cell}” are lost in this encoding. Save the list as XLSX.",
            cell = shown()
        ));
    } else if is_formula_error(cell) || (field == Field::Phone && cell.starts_with('-') && cell.parse::<i64>().is_ok())
    {
        t!("after a column’s name" | "a spreadsheet has turned it into {cell}, taking it for a sum.", cell = shown())
    } else if field == Field::Phone && cell.len() == 10 && cell.parse::<NaiveDate>().is_ok() {
        t!("after a column’s name" | "a spreadsheet has turned it into {cell}, taking it for a date.", cell = shown())
    } else {
        return None;
    };
    Some(what.then(t!("Format the column as text, and type it again.")))
}

/// If the cell is a number that has lost its leading zeros: its digits, and the zeros.
pub fn lost_zeros(field: Field, cell: &str) -> Option<(String, &'static str)> {
    let digits = Some(plain_digits(cell)).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))?;
    match field {
        // A number that starts with 1 or 6 may have a calling code, such as 62. An Indonesian number without its 0 has
        // at least 9 digits.
        Field::Phone if !digits.starts_with(['0', '1', '6']) && (9..=12).contains(&digits.len()) => Some((digits, "0")),
        // A company's NPWP has 15 or 16 digits, the first one or two of them zeros, which leaves 14.
        Field::TaxId if !digits.starts_with('0') && digits.len() == 14 => Some((digits, "00")),
        _ => None,
    }
}

/// The first address of a list. Of "Name <address>" or a `mailto:` link, it is the address alone.
fn first_email(cell: &str) -> &str {
    let is_separator = |c: char| c.is_whitespace() || ",;:/|<>()".contains(c);
    let mut words = cell.split(is_separator).filter(|word| !word.is_empty());
    let is_list = cell.matches('@').count() > 1 || cell.contains(['<', ':', '(']) || cell.ends_with([',', ';']);
    words.find(|word| word.contains('@')).filter(|_| is_list).unwrap_or(cell)
}

/// The first number of a list, without a label such as "HP:" before it or "(office)" after it.
fn first_phone(cell: &str) -> String {
    let has_enough_digits = |text: &str| text.chars().filter(|c| c.is_numeric()).count() >= MIN_PHONE_DIGITS;
    let ends = LIST_SEPARATORS.iter().flat_map(|separator| cell.match_indices(separator)).map(|(end, _)| end);
    let first = &cell[..ends.filter(|end| has_enough_digits(&cell[..*end])).min().unwrap_or(cell.len())];
    let number = first.trim_start_matches(|c: char| c.is_alphabetic() || " .:".contains(c));
    let is_label = |rest: &str| rest.contains(char::is_alphabetic) && !rest.contains(char::is_numeric);
    let label_at = number.match_indices([' ', '(']).map(|(at, _)| at).find(|at| is_label(&number[*at..]));
    let number = number[..label_at.unwrap_or(number.len())].trim();
    // One slash may set off the area code, as in 021/5550001. Two would be a date.
    if has_enough_digits(number) { number.replacen('/', " ", 1) } else { cell.into() }
}

/// Whether a name is only a number, a line, or words such as "Grand total: 25 customers".
pub fn is_total_or_number(name: &str) -> bool {
    let name = name.to_lowercase();
    let words = || name.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let is_total = |word: &str| ["total", "subtotal", "jumlah"].contains(&word);
    let sums_up = |word: &str| is_total(word) || TOTAL_WORDS.split(' ').any(|known| known == word);
    !name.is_empty() && words().all(sums_up) && (words().any(is_total) || words().next().is_none())
}

/// Strips thousands separators, and the `.0` that some programs add.
fn plain_digits(cell: &str) -> String {
    match Vec::from_iter(cell.split(['.', ',']))[..] {
        [whole, "0" | "00"] if whole.len() > 7 => whole.into(),
        [first, ref groups @ ..]
            if groups.len() > 1
                && first.len() <= 3
                && !first.starts_with(['0', '+'])
                && groups.iter().all(|group| group.len() == 3) =>
        {
            [first, &groups.concat()].concat()
        }
        _ => cell.into(),
    }
}

/// Whether the cell is in scientific notation, such as `6.28E+11`.
pub fn is_scientific(cell: &str) -> bool {
    cell.to_uppercase()
        .split_once("E+")
        .is_some_and(|(digits, power)| digits.replace(',', ".").parse::<f64>().is_ok() && power.parse::<u8>().is_ok())
}

/// Whether the cell holds a spreadsheet's error text. `Err:5xx` is LibreOffice's, and `#####` is a column too narrow
/// for its value.
pub fn is_formula_error(cell: &str) -> bool {
    ["#NAME?", "#VALUE!", "#REF!", "#N/A", "#DIV/0!", "#NUM!", "#NULL!", "#ERROR!"].contains(&cell)
        || cell.starts_with("Err:5")
        || cell.starts_with("#####")
}
