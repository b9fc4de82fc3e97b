//! A batch's CSV file: written for the bank, and read back with each transfer's result.

use super::transfers::Transfer;
use crate::commerce::billing::banks;
use crate::commerce::imports::{is_formula_error, is_scientific};
use crate::infra::files::{Format, Row, Spreadsheet, Table};
use crate::types::error::{Parsed, Result};
use crate::types::values::csv::{self, Cell};
use crate::types::values::text;

const COLUMNS: [&str; 10] = [
    "id",
    "workspace",
    "amount",
    "currency",
    "bank_code",
    "bank_name",
    "account_number",
    "account_holder",
    "reference",
    "failure",
];
/// Words of a bank's status column, in English and Indonesian, by which one that is pasted in the wrong place is noticed.
const SUCCESS_WORDS: &str = "success successful succeeded paid done sent completed processed settled approved true yes ya \
    berhasil sukses selesai terkirim lunas";
const FAILURE_WORDS: &str =
    "fail failed failure rejected returned declined closed invalid error cancelled canceled gagal ditolak retur batal";
/// Excel shows a longer number in scientific notation, and saves it so in a CSV file.
const MAX_DIGITS_KEPT: usize = 11;

/// With `is_for_upload` the file is for a bank's program and not for a spreadsheet, so numbers are not escaped.
pub fn write(transfers: &[&Transfer], is_for_upload: bool) -> Result<Vec<u8>> {
    let number = |number: &str| {
        let is_kept = number.len() <= MAX_DIGITS_KEPT && !number.starts_with('0') && !number.contains(['e', 'E']);
        if is_kept || is_for_upload { Cell::Plain(number.into()) } else { Cell::Text(number.into()) }
    };
    let row = |transfer: &&Transfer| {
        let account = transfer.account.clone().unwrap_or_default();
        vec![
            Cell::Plain(transfer.id.clone()),
            Cell::Text(transfer.workspace.clone()),
            Cell::Plain(transfer.money.decimal()),
            Cell::Plain(transfer.money.currency.to_string()),
            number(banks::code_of(&account.bank_name).unwrap_or(banks::OTHER)),
            Cell::Text(account.bank_name),
            number(&account.account_number),
            Cell::Text(account.account_holder),
            Cell::Plain(String::new()),
            Cell::Plain(String::new()),
        ]
    };
    let header = &csv::header(&COLUMNS)[if is_for_upload { csv::BYTE_ORDER_MARK.len() } else { 0 }..];
    Ok([header, &csv::rows(transfers.iter().map(row).collect())?].concat())
}

/// One row of a file that is read back, with its cells as text.
pub struct Line {
    /// As the spreadsheet shows it.
    pub number: usize,
    pub id: String,
    pub amount: String,
    pub currency: String,
    reference: String,
    failure: String,
}

#[derive(Clone, PartialEq)]
pub enum Outcome {
    /// With the bank's reference.
    Paid(String),
    /// With the cause.
    Failed(String),
}

/// The rows under the header. Of a workbook, it reads the one sheet that has such a header.
pub fn read(bytes: &[u8]) -> Parsed<Vec<Line>> {
    let is_heading = |cell: &str| COLUMNS.iter().any(|name| name.eq_ignore_ascii_case(cell.trim()));
    let first = Spreadsheet::read(bytes, &Format::default(), is_heading)?;
    let mut found = Vec::from_iter(lines_of(&first.table)?);
    for sheet in first.sheets.iter().skip(1) {
        // A sheet that cannot be read is empty or too large, and so is not the batch.
        if let Ok(other) =
            Spreadsheet::read(bytes, &Format { sheet: Some(sheet.clone()), ..Format::default() }, is_heading)
        {
            found.extend(lines_of(&other.table)?);
        }
    }
    match found.len() {
        0 => Err(english!("It has no header row with the columns id and amount, and reference or failure.")),
        1 => Ok(found.remove(0)),
        _ => Err(english!("Several of its sheets look like a batch. Save the right one as a file of its own.")),
    }
}

/// A heading such as "Failed" or "Failure reason" counts as `failure`, since ignoring it would lose the failures.
fn is_heading_of(cell: &str, name: &str) -> bool {
    let cell = cell.trim().to_lowercase();
    cell == name || (name == "failure" && cell.starts_with("fail"))
}

/// `None` if the table has no header.
fn lines_of(table: &Table) -> Parsed<Option<Vec<Line>>> {
    let columns_named = |header: Row, name: &str| {
        Vec::from_iter(header.cells().filter(|(_, cell)| is_heading_of(cell, name)).map(|(column, _)| column))
    };
    let has = |header: Row, name: &str| !columns_named(header, name).is_empty();
    let is_header =
        |row: &Row| has(*row, "id") && has(*row, "amount") && (has(*row, "reference") || has(*row, "failure"));
    let Some(header) = table.header_candidates().find(is_header) else { return Ok(None) };
    let names = ["id", "amount", "currency", "reference", "failure"];
    if let Some(name) = names.iter().find(|name| columns_named(header, name).len() > 1) {
        return Err(english!("It has two columns named {name}."));
    }
    let columns = names.map(|name| columns_named(header, name).pop());
    let line = |row: Row| {
        let [id, amount, currency, reference, failure] = columns.map(|column| {
            let cell = column.map_or("", |column| row.get(column).trim());
            csv::unescape(cell).unwrap_or(cell).to_string()
        });
        Line { number: row.number(), id, amount, currency, reference, failure }
    };
    Ok(Some(table.rows().filter(|row| row.number() > header.number()).map(line).collect()))
}

impl Line {
    /// `None` if the row has no result yet. A filler such as `-`, `0` or `#N/A` is refused: taken for a failure, it would
    /// send the money a second time.
    pub fn outcome(&self) -> Parsed<Option<Outcome>> {
        match (self.reference.as_str(), self.failure.as_str()) {
            ("", "") => Ok(None),
            (reference, "") if is_scientific(reference) => Err(english!(
                "The spreadsheet has rounded the reference to {reference}. Format the column as text, and enter it again."
            )),
            (reference, "") if words(reference).any(|word| is_among(word, FAILURE_WORDS)) => {
                Err(english!("“{reference}” is not a reference. If the transfer failed, put it under failure."))
            }
            (reference, "") if is_filler(reference) => {
                Err(english!("“{reference}” is not a reference. Leave it blank if there is no result yet."))
            }
            (reference, "") => {
                Ok(Some(Outcome::Paid(text::line(reference, 100).map_err(|why| english!("reference: {why}"))?)))
            }
            ("", failure) if is_filler(failure) || says_only(failure, SUCCESS_WORDS) => {
                Err(english!("“{failure}” is not a cause of failure. Leave it blank unless the transfer failed."))
            }
            ("", failure) => {
                let one_line = Vec::from_iter(failure.split_whitespace()).join(" ");
                Ok(Some(Outcome::Failed(text::line(&one_line, 300).map_err(|why| english!("failure: {why}"))?)))
            }
            _ => Err(english!("It has both a reference and a failure. Keep only one.")),
        }
    }

    /// Whether this is a title or a total that someone added, and not a payout.
    pub fn is_decoration(&self) -> bool {
        !self.id.to_lowercase().starts_with("po_") && self.reference.is_empty() && self.failure.is_empty()
    }
}

fn words(cell: &str) -> impl Iterator<Item = &str> {
    cell.split(|character: char| !character.is_alphabetic()).filter(|word| !word.is_empty())
}

fn is_among(word: &str, list: &str) -> bool {
    list.split_whitespace().any(|known| known.eq_ignore_ascii_case(word))
}

/// Whether the cell has no word but those, and those for what was transferred. A bare number, such as a reference, has none.
fn says_only(cell: &str, list: &str) -> bool {
    words(cell).all(|word| is_among(word, list) || is_among(word, "transfer transaction transaksi payment trx ref"))
}

fn is_filler(cell: &str) -> bool {
    is_formula_error(cell)
        || !cell.contains(|character: char| character.is_alphanumeric() && character != '0')
        || ["n/a", "na", "no", "none", "null", "false", "ok", "pending", "tidak"]
            .contains(&cell.to_lowercase().as_str())
}
