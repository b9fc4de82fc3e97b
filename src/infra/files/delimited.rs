//! Parses CSV and other delimited text.

use std::io::{self, Read};

use super::Table;
use super::table::{MAX_COLUMNS, MAX_HEADER_ROWS};
use crate::types::error::Parsed;
use crate::types::values::text_enum;

text_enum! {
    pub enum Separator { Comma = "comma" as "Commas", Semicolon = "semicolon" as "Semicolons", Tab = "tab" as "Tabs", Bar = "bar" as "Vertical bars" }
}

/// How much of a file is read to find its separator.
const SAMPLE_BYTES: usize = 1 << 20;
/// Far more than any spreadsheet has columns, even counting the separators in the reader's buffer.
const MAX_SEPARATORS_IN_A_ROW: usize = 100_000;

/// Stops the CSV reader in a row with too many cells, since that reader keeps eight bytes for each cell until the row
/// ends.
struct SeparatorCounter<'a> {
    rest: &'a [u8],
    separator: u8,
    /// The separators read since the current row began.
    count: usize,
}

impl Read for SeparatorCounter<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.rest.read(buffer)?;
        self.count += buffer[..length].iter().filter(|byte| **byte == self.separator).count();
        Ok(if self.count > MAX_SEPARATORS_IN_A_ROW { 0 } else { length })
    }
}

impl Separator {
    pub fn byte(self) -> u8 {
        match self {
            Self::Comma => b',',
            Self::Semicolon => b';',
            Self::Tab => b'\t',
            Self::Bar => b'|',
        }
    }
}

/// The separator named by a first line such as `sep=;`, and the text after that line.
pub fn declared_separator(text: &str) -> (Option<Separator>, &str) {
    let (first, rest) = text.split_once(['\r', '\n']).unwrap_or((text, ""));
    let declared_byte =
        first.trim_matches('"').to_lowercase().strip_prefix("sep=").and_then(|rest| rest.bytes().next());
    match Separator::ALL.iter().find(|separator| Some(separator.byte()) == declared_byte) {
        Some(separator) => (
            Some(*separator),
            rest.strip_prefix('\n').filter(|_| text[first.len()..].starts_with('\r')).unwrap_or(rest),
        ),
        None => (None, text),
    }
}

/// Picks the separator that gives the most known headings, then the most rows of equal width, then the most columns.
/// Also returns whether the choice is ambiguous: another separator ties with it, and fewer than two headings match.
pub fn detect_separator(text: &str, is_heading: fn(&str) -> bool) -> (Separator, bool) {
    let sample = &text.as_bytes()[..text.floor_char_boundary(SAMPLE_BYTES)];
    let score = |separator: &Separator| {
        let rows = Vec::from_iter(reader(sample, *separator).into_records().take(2 * MAX_HEADER_ROWS).flatten());
        let headings = |row: &csv::StringRecord| row.iter().take(MAX_COLUMNS).filter(|cell| is_heading(cell)).count();
        let most_headings = rows.iter().take(MAX_HEADER_ROWS).map(headings).max().unwrap_or(0);
        let rows_with_width = |width: usize| rows.iter().filter(|row| row.len() == width).count();
        let widths = rows.iter().filter(|row| headings(row) == most_headings).map(csv::StringRecord::len);
        // Without a header that shows there is only one column, a separator that splits nothing scores zero.
        let evenness =
            widths.map(|width| (if width > 1 || most_headings > 0 { rows_with_width(width) } else { 0 }, width)).max();
        (most_headings, evenness.unwrap_or_default())
    };
    let scores = Vec::from_iter(Separator::ALL.iter().rev().map(|separator| (score(separator), *separator)));
    let Some(&((headings, (even_rows, width)), best)) = scores.iter().max_by_key(|(score, _)| *score) else {
        return (Separator::Comma, false);
    };
    let ties = scores
        .iter()
        .filter(|((heading_count, (rows, columns)), _)| {
            (*heading_count, *rows) == (headings, even_rows) && *columns > 1
        })
        .count();
    (best, width > 1 && ties > 1 && headings < 2)
}

pub fn read(text: &str, separator: Separator) -> Parsed<Table> {
    let mut table = Table::default();
    let mut reader =
        reader(SeparatorCounter { rest: text.as_bytes(), separator: separator.byte(), count: 0 }, separator);
    let mut record = csv::StringRecord::new();
    let mut row = 0;
    let mut start = 0;
    loop {
        reader.get_mut().count = 0;
        let outcome = reader.read_record(&mut record);
        let has_too_many_cells = reader.get_ref().count > MAX_SEPARATORS_IN_A_ROW;
        let unreadable =
            |why: csv::Error| t!("This file cannot be read after row {row}: {why}", row, why = why.to_string());
        if !has_too_many_cells && !outcome.map_err(unreadable)? {
            return Ok(table);
        }
        let end = text.floor_char_boundary(usize::try_from(reader.position().byte()).unwrap_or(text.len()));
        // The CSV reader skips empty lines, and stops between a carriage return and its line feed. Row numbers must
        // count both.
        let raw =
            text[start..end].strip_prefix('\n').filter(|_| text[..start].ends_with('\r')).unwrap_or(&text[start..end]);
        let row_text = raw.trim_start_matches(['\r', '\n']);
        row += 1 + raw[..raw.len() - row_text.len()].replace("\r\n", "\n").len();
        if record.iter().any(|cell| cell.trim_end().contains(['\r', '\n'])) && !has_balanced_quotes(row_text, separator)
        {
            return Err(t!(
                "Row {row} opens a quotation mark and does not close it, which hides the rows below. Fix it, and upload again.",
                row
            ));
        }
        if has_too_many_cells {
            return Err(Table::too_wide(row));
        }
        record.iter().enumerate().try_for_each(|(column, cell)| table.push(row, column, cell))?;
        start = end;
    }
}

/// Whether every quote closes, and does so at the end of a cell.
fn has_balanced_quotes(row_text: &str, separator: Separator) -> bool {
    let pieces = Vec::from_iter(row_text.split('"'));
    let ends_a_cell =
        |after: &&str| after.bytes().next().is_none_or(|next| [separator.byte(), b'\r', b'\n'].contains(&next));
    // The pieces at even indexes are outside quotes, so each one after the first follows a closing quote.
    pieces.len() % 2 == 1 && pieces.iter().step_by(2).skip(1).all(ends_a_cell)
}

fn reader<R: Read>(source: R, separator: Separator) -> csv::Reader<R> {
    csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator.byte()).from_reader(source)
}
