//! Reads an XLSX file one cell at a time, after checking its unpacked size.

use std::io;
use std::io::{Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::{Table, number_format};
use crate::types::error::Parsed;
use crate::types::i18n::Phrase;

/// A part is one file in the workbook's ZIP archive.
const MAX_PARTS: usize = 2000;
const MAX_UNPACKED_BYTES: u64 = 128 << 20;
/// The XLSX reader streams the sheets, but holds the string table, styles and other parts in memory, at several times
/// their size.
const MAX_STRING_TABLE_BYTES: u64 = 32 << 20;
const MAX_OTHER_PART_BYTES: u64 = 4 << 20;
const MAX_SHEETS: usize = 50;
/// Spreadsheets keep only 15 digits of a number, so from this value on digits are lost.
const MIN_INEXACT_NUMBER: f64 = 1e15;

pub struct Workbook<'a>(Xlsx<Cursor<&'a [u8]>>);

impl<'a> Workbook<'a> {
    pub fn open(bytes: &'a [u8]) -> Parsed<Self> {
        check_unpacked_size(bytes)?;
        Xlsx::new(Cursor::new(bytes)).map(Self).map_err(damaged_error)
    }

    /// The names of the sheets that are visible and not empty.
    pub fn sheets(&mut self) -> Vec<String> {
        let visible = self
            .0
            .sheets_metadata()
            .iter()
            .filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible);
        let mut names = Vec::from_iter(visible.take(MAX_SHEETS).map(|sheet| sheet.name.clone()));
        // A sheet that cannot be read is kept, so that reading it reports the error.
        names.retain(|name| {
            let Ok(mut cells) = self.0.worksheet_cells_reader(name) else { return true };
            std::iter::from_fn(|| cells.next_cell().transpose())
                .any(|cell| cell.is_err() || cell.is_ok_and(|cell| *cell.get_value() != DataRef::Empty))
        });
        names
    }

    /// The names of all the sheets, hidden ones too.
    pub fn all_sheets(&self) -> Vec<String> {
        let worksheets = self.0.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        worksheets.map(|sheet| sheet.name.clone()).collect()
    }

    pub fn read(&mut self, sheet: &str) -> Parsed<Table> {
        let mut table = Table::default();
        let mut cells = self.0.worksheet_cells_reader(sheet).map_err(damaged_error)?;
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged_error)? {
            let text = as_text(cell.get_value());
            let is_number = matches!(cell.get_value(), DataRef::Int(_) | DataRef::Float(_));
            let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref()).filter(|_| is_number);
            let formatted = format.and_then(|format| number_format::apply(&text, &format.format_code));
            let (row, column) = cell.get_position();
            table.push(row as usize + 1, column as usize, &formatted.unwrap_or(text))?;
        }
        Ok(table)
    }
}

fn as_text(value: &DataRef) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::Int(number) => number.to_string(),
        // Written in scientific notation, as a spreadsheet shows it, so that the loss of digits is visible.
        DataRef::Float(number) if number.abs() >= MIN_INEXACT_NUMBER => format!("{number:E}").replace('E', "E+"),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(flag) => flag.to_string().to_uppercase(),
        DataRef::Error(error) => error.to_string(),
        DataRef::DateTime(time) => {
            let (year, month, day, ..) = time.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}")
        }
    }
}

/// Checks the unpacked size by unpacking every part, since the sizes that a ZIP file declares can be false.
fn check_unpacked_size(bytes: &[u8]) -> Parsed<()> {
    let too_large = || {
        t!(
            "This workbook unpacks to far more than a list of customers needs. Save the one sheet as CSV, and upload that."
        )
    };
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged_error)?;
    if archive.len() > MAX_PARTS {
        return Err(too_large());
    }
    let mut bytes_left = MAX_UNPACKED_BYTES;
    let mut is_workbook = false;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged_error)?;
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        is_workbook |= name.ends_with("workbook.xml");
        let limit = match name {
            _ if name.contains("sharedstrings") => MAX_STRING_TABLE_BYTES,
            _ if name.contains("theme")
                || ["styles.xml", "workbook.xml", ".rels"].iter().any(|end| name.ends_with(end)) =>
            {
                MAX_OTHER_PART_BYTES
            }
            _ => MAX_UNPACKED_BYTES,
        }
        .min(bytes_left);
        let size = if part.size() > limit {
            part.size()
        } else {
            io::copy(&mut part.take(limit + 1), &mut io::sink()).map_err(damaged_error)?
        };
        bytes_left = bytes_left.checked_sub(size).filter(|_| size <= limit).ok_or_else(too_large)?;
    }
    if is_workbook {
        Ok(())
    } else {
        Err(t!("This is an archive or a document of another kind. Save the list as XLSX or CSV."))
    }
}

fn damaged_error(_: impl std::error::Error) -> Phrase {
    t!("This workbook is damaged, or was cut short. Open it, and save it again.")
}
