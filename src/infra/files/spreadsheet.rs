//! Reads a CSV or XLSX file as a table, and reports what had to be assumed. The file type is detected from its bytes.

use serde::{Deserialize, Serialize};

use super::table::Row;
use super::workbook::Workbook;
use super::{Encoding, Separator, Table, delimited, encoding};
use crate::types::error::Parsed;
use crate::types::i18n::Phrase;

/// The first bytes of file types that cannot be imported, each with what to tell the user.
static UNSUPPORTED_FILE_TYPES: &[(&[u8], Phrase)] = &[
    (b"\xd0\xcf\x11\xe0", t!("This file is an old Excel file (.xls), or a workbook with a password.")),
    (b"%PDF", t!("This file is a PDF.")),
    (b"\x89PNG", t!("This file is an image.")),
    (b"\xff\xd8\xff", t!("This file is an image.")),
    (b"\x1f\x8b", t!("This file is a compressed file.")),
    (b"{\\rtf", t!("This file is a document.")),
];

/// An XLSX file is a ZIP archive, which starts with these bytes.
const XLSX_START: &[u8] = b"PK\x03\x04";

/// How to read a file. As input, `None` means "detect it". As output, it means that the option does not apply.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Format {
    pub encoding: Option<Encoding>,
    pub separator: Option<Separator>,
    pub sheet: Option<String>,
}

/// An option that could not be detected, so the user must choose it.
#[derive(Clone, Copy, PartialEq)]
pub enum Ambiguity {
    Separator,
    Sheet,
}

pub struct Spreadsheet {
    pub table: Table,
    pub format: Format,
    pub sheets: Vec<String>,
    /// Sample non-ASCII words, from which the user can tell whether the encoding is right.
    pub sample_words: Vec<String>,
    pub ambiguities: Vec<Ambiguity>,
}

impl Spreadsheet {
    /// Reads the file with the options that the user has `chosen`. `is_heading` says whether a cell is a known column
    /// heading, which helps to detect the separator.
    pub fn read(bytes: &[u8], chosen: &Format, is_heading: fn(&str) -> bool) -> Parsed<Self> {
        if let Some((_, kind)) = UNSUPPORTED_FILE_TYPES.iter().find(|(start, _)| bytes.starts_with(start)) {
            return Err(unsupported_file_error(kind.clone()));
        }
        let read = if bytes.starts_with(XLSX_START) {
            Self::from_workbook(bytes, chosen)
        } else {
            Self::from_text(bytes, chosen, is_heading)
        }?;
        if read.table.rows().len() == 0 { Err(empty_file_error()) } else { Ok(read) }
    }

    /// Whether any row of the file passes `test`. Of a workbook it reads every sheet, hidden ones too.
    pub fn has_row(bytes: &[u8], format: &Format, test: impl Fn(Row) -> bool) -> Parsed<bool> {
        if !bytes.starts_with(XLSX_START) {
            return Ok(Self::from_text(bytes, format, |_| false)?.table.rows().any(test));
        }
        let mut workbook = Workbook::open(bytes)?;
        for sheet in workbook.all_sheets() {
            if workbook.read(&sheet)?.rows().any(&test) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn from_workbook(bytes: &[u8], chosen: &Format) -> Parsed<Self> {
        let mut workbook = Workbook::open(bytes)?;
        let sheets = workbook.sheets();
        let known = chosen.sheet.as_ref().filter(|sheet| sheets.contains(sheet));
        let sheet = known.or(sheets.first()).ok_or_else(empty_file_error)?;
        Ok(Self {
            table: workbook.read(sheet)?,
            format: Format { sheet: (sheets.len() > 1).then(|| sheet.clone()), ..Format::default() },
            ambiguities: Vec::from_iter((sheets.len() > 1 && known.is_none()).then_some(Ambiguity::Sheet)),
            sample_words: Vec::new(),
            sheets,
        })
    }

    fn from_text(bytes: &[u8], chosen: &Format, is_heading: fn(&str) -> bool) -> Parsed<Self> {
        let (text, encoding) = encoding::decode(bytes, chosen.encoding.unwrap_or(Encoding::Western));
        // Some programs end a file with NUL bytes, or with the DOS end-of-file character.
        let text = text.trim_end_matches(['\0', '\u{1a}']);
        // More than a few control characters near the start mean that the file is binary, or was decoded wrongly.
        if text.chars().take(2000).filter(|c| *c < ' ' && !c.is_ascii_whitespace()).count() > 3 {
            return Err(unsupported_file_error(t!(
                "This file is not text, or it is UTF-32, or UTF-16 with no byte order mark."
            )));
        } else if ["<!", "<?", "<html", "<table", "{\"", "[{", "{\n", "[\n"]
            .iter()
            .any(|start| text.trim_start().starts_with(start))
        {
            return Err(unsupported_file_error(t!("This file is a web page, XML or JSON, whatever its name says.")));
        }
        let (declared, text) = delimited::declared_separator(text);
        let (separator, is_ambiguous) = chosen
            .separator
            .or(declared)
            .map_or_else(|| delimited::detect_separator(text, is_heading), |known| (known, false));
        Ok(Self {
            table: delimited::read(text, separator)?,
            format: Format { encoding, separator: Some(separator), sheet: None },
            sheets: Vec::new(),
            sample_words: encoding.map(|_| encoding::sample_words(text)).unwrap_or_default(),
            ambiguities: Vec::from_iter(is_ambiguous.then_some(Ambiguity::Separator)),
        })
    }
}

fn unsupported_file_error(kind: Phrase) -> Phrase {
    kind.then(t!("Open the list in a spreadsheet, and save it as XLSX or CSV."))
}

fn empty_file_error() -> Phrase {
    t!("This file is empty.")
}
