//! CSV that a spreadsheet opens as it was meant.

use crate::error::{Error, Result};

/// Without it Excel reads the file in a legacy code page.
const BYTE_ORDER_MARK: &str = "\u{feff}";

pub enum Cell {
    /// What we wrote ourselves: ids, times, and numbers that are meant to sum.
    Plain(String),
    /// What a person wrote.
    Text(String),
}

impl Cell {
    /// A leading apostrophe keeps text from being run as a formula, or read as a number or a date.
    fn into_field(self) -> String {
        let is_numeric = |c: char| c.is_ascii_digit() || " .,:/-()%eE".contains(c);
        match self {
            Self::Text(text)
                if text.trim_start().starts_with(['=', '+', '-', '@'])
                    || (text.contains(|c: char| c.is_ascii_digit()) && text.chars().all(is_numeric)) =>
            {
                format!("'{text}")
            }
            Self::Text(text) | Self::Plain(text) => text,
        }
    }
}

pub fn header(names: &[&str]) -> Vec<u8> {
    format!("{BYTE_ORDER_MARK}{}\r\n", names.join(",")).into_bytes()
}

pub fn rows(rows: Vec<Vec<Cell>>) -> Result<Vec<u8>> {
    // Quoted throughout, since a spreadsheet that also splits on semicolons could otherwise find a formula mid-cell.
    let mut builder = csv::WriterBuilder::new();
    let mut writer =
        builder.terminator(csv::Terminator::CRLF).quote_style(csv::QuoteStyle::NonNumeric).from_writer(Vec::new());
    for row in rows {
        writer.write_record(row.into_iter().map(Cell::into_field)).map_err(Error::internal)?;
    }
    writer.into_inner().map_err(Error::internal)
}
