//! Writes CSV that spreadsheets open without changing any value.

use serde_json::Value;

use crate::types::error::{Error, Result};

/// Without a byte order mark, Excel reads the file in a legacy code page.
pub const BYTE_ORDER_MARK: &str = "\u{feff}";

pub enum Cell {
    /// Generated values that need no escaping: ids, times and numbers.
    Plain(String),
    /// User input, which is escaped against formula injection.
    Text(String),
}

impl From<&Value> for Cell {
    fn from(value: &Value) -> Self {
        match value {
            Value::Null => Self::Plain(String::new()),
            Value::Bool(_) | Value::Number(_) => Self::Plain(value.to_string()),
            Value::String(text) => Self::Text(text.clone()),
            Value::Array(_) | Value::Object(_) => Self::Text(value.to_string()),
        }
    }
}

impl Cell {
    fn into_field(self) -> String {
        match self {
            Self::Text(text) if needs_escaping(&text) => format!("'{text}"),
            Self::Text(text) | Self::Plain(text) => text,
        }
    }
}

/// Whether the text needs a leading apostrophe so that it is not read as a formula, a number or a date. Text that
/// already looks escaped gets another apostrophe, so that [`unescape`] restores it exactly.
fn needs_escaping(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    let is_numeric = |c: char| c.is_ascii_digit() || " .,:/+-()%eE".contains(c);
    text.trim_start().starts_with(['=', '+', '-', '@'])
        || (text.contains(|c: char| c.is_ascii_digit()) && text.chars().all(is_numeric))
}

/// The original text of a cell that was escaped with an apostrophe or as `="0812"`. `None` if it was not escaped.
pub fn unescape(cell: &str) -> Option<&str> {
    cell.strip_prefix('\'').filter(|text| needs_escaping(text)).or_else(|| cell.strip_prefix("=\"")?.strip_suffix('"'))
}

pub fn header(names: &[&str]) -> Vec<u8> {
    format!("{BYTE_ORDER_MARK}{}\r\n", names.join(",")).into_bytes()
}

pub fn rows(rows: Vec<Vec<Cell>>) -> Result<Vec<u8>> {
    // All text is quoted, since a spreadsheet that also splits on semicolons could otherwise find a formula mid-cell.
    let mut builder = csv::WriterBuilder::new();
    let mut writer =
        builder.terminator(csv::Terminator::CRLF).quote_style(csv::QuoteStyle::NonNumeric).from_writer(Vec::new());
    for row in rows {
        writer.write_record(row.into_iter().map(Cell::into_field)).map_err(Error::internal)?;
    }
    writer.into_inner().map_err(Error::internal)
}
