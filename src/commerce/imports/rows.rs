//! Parses one row as a customer, and detects values that a spreadsheet has damaged.

use chrono::NaiveDate;

use super::Field;
use crate::commerce::customers::{CustomerInput, Details};
use crate::infra::files::Row;
use crate::types::error::{Error, Parsed};
use crate::types::i18n::{Phrase, ToPhrase};
use crate::types::values::csv::unescape;
use crate::types::values::metadata::{Metadata, MetadataInput};
use crate::types::values::text_enum;

/// How many characters of a cell an error message shows.
const MAX_QUOTE_LENGTH: usize = 80;
/// Placeholders that people type for "no value".
const EMPTY_MARKERS: [&str; 7] = ["-", "--", "–", "n/a", "null", "none", "tidak ada"];

text_enum! {
    /// What to do with a number that has lost its leading zero, as when a spreadsheet turned the phone number
    /// 081200000001 into 81200000001. The same applies to an NPWP (Indonesian tax id).
    pub enum LostZeros {
        Refuse = "refuse" as "Leave those rows out, as faulty",
        Restore = "restore" as "Put the 0 back",
        Keep = "keep" as "Keep them as they are",
    }
}

pub struct RowReader<'a> {
    pub fields: &'a [Field],
    pub header: Option<Row<'a>>,
    pub zeros: LostZeros,
    /// True for delimited text such as CSV, and false for a workbook.
    pub has_separator: bool,
}

impl<'a> RowReader<'a> {
    pub fn cell(&self, row: Row<'a>, field: Field) -> &'a str {
        self.fields.iter().position(|own| *own == field).map_or("", |column| self.unquoted(row.get(column)))
    }

    /// Strips quotes that the CSV reader kept because a space came before them.
    fn unquoted(&self, cell: &'a str) -> &'a str {
        let inner = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        inner.filter(|inner| !inner.contains('"') && !self.is_own_export()).unwrap_or(cell)
    }

    /// Whether the file is a Plugipay export, which has a column of our customer ids.
    fn is_own_export(&self) -> bool {
        self.fields.contains(&Field::OwnId)
    }

    pub fn has_lost_zero(&self, row: Row<'a>) -> bool {
        self.phone_has_lost_zero(row) || self.short_npwp(row).is_some()
    }

    /// The digits of an NPWP that has lost its leading zeros. A company's has 15 or 16 digits, the first one or two of
    /// them zeros, so a spreadsheet that reads it as a number leaves 14.
    fn short_npwp(&self, row: Row<'a>) -> Option<String> {
        let digits = plain_digits(self.cell(row, Field::TaxId));
        let is_short =
            digits.len() == 14 && !digits.starts_with('0') && digits.bytes().all(|byte| byte.is_ascii_digit());
        is_short.then_some(digits)
    }

    fn phone_has_lost_zero(&self, row: Row<'a>) -> bool {
        let phone = plain_digits(self.cell(row, Field::Phone));
        // A number that starts with 1 or 6 may have a calling code, such as 62. An Indonesian number without its 0 has
        // at least 9 digits.
        !phone.starts_with(['0', '1', '6'])
            && (9..=12).contains(&phone.len())
            && phone.bytes().all(|byte| byte.is_ascii_digit())
    }

    pub fn read(&self, row: Row<'a>) -> Parsed<Details> {
        let last_column = row.width() - 1;
        if self.has_separator
            && self.header.is_some_and(|header| last_column >= header.width())
            && self.fields.get(last_column).is_none_or(|field| *field == Field::Skip)
        {
            return Err(t!("It has more cells than the header, so a separator in a name may have shifted them."));
        }
        let value = |field| self.value(row, field);
        let name = self.name(row)?;
        let email = value(Field::Email)?;
        let tax_id = self.tax_id(row)?;
        let external_id = value(Field::ExternalId)?;
        let phone = self.phone(row)?;
        let metadata = self.metadata(row)?;
        let is_only_a_name =
            !self.is_own_export() && [&email, &phone, &tax_id, &external_id].iter().all(|other| other.is_empty());
        if is_only_a_name && is_total_or_number(&name) {
            return Err(t!("This looks like a total or a dividing line, and not a customer."));
        }
        let input = CustomerInput {
            name: Some(&name),
            // In "Name <address>", only the address is used.
            email: Some(email.rsplit_once('<').and_then(|(_, address)| address.strip_suffix('>')).unwrap_or(&email)),
            phone: Some(&phone),
            tax_id: Some(&tax_id),
            external_id: Some(&external_id),
            metadata: Some(MetadataInput::Pairs(&metadata)),
        };
        Details::default().edited(&input).map_err(|error| match error {
            Error::Invalid(problems) => Phrase::joined(
                problems
                    .into_iter()
                    .map(|problem| column_error(problem.field.parse().unwrap_or(Field::Metadata), problem.message)),
                " ",
            ),
            other => other.to_phrase(),
        })
    }

    /// A cell's value, or an error if a spreadsheet damaged it. An escaped cell, and any cell of our own export, is
    /// taken as it is.
    fn value(&self, row: Row<'a>, field: Field) -> Parsed<String> {
        let cell = self.cell(row, field);
        let is_identifier = [Field::Phone, Field::TaxId, Field::ExternalId].contains(&field);
        let shown = || cell.chars().take(MAX_QUOTE_LENGTH).collect::<String>();
        let damaged =
            |what: Phrase| Err(column_error(field, what.then(t!("Format the column as text, and type it again."))));
        match unescape(cell) {
            Some(text) => Ok(text.into()),
            None if is_identifier && is_scientific(cell) => damaged(t!(
                "after a column’s name" | "a spreadsheet has turned it into {cell}, which has lost digits.",
                cell = shown()
            )),
            None if self.is_own_export() => Ok(cell.into()),
            None if cell.contains(char::REPLACEMENT_CHARACTER) || cell.contains("??") => Err(column_error(
                field,
                t!(
                    "after a column’s name" | "letters of “{cell}” are lost in this encoding. Save the list as XLSX.",
                    cell = shown()
                ),
            )),
            None if is_formula_error(cell)
                || (field == Field::Phone && cell.starts_with('-') && cell.parse::<i64>().is_ok()) =>
            {
                damaged(t!(
                    "after a column’s name" | "a spreadsheet has turned it into {cell}, taking it for a sum.",
                    cell = shown()
                ))
            }
            None if field == Field::Phone && cell.len() == 10 && cell.parse::<NaiveDate>().is_ok() => damaged(t!(
                "after a column’s name" | "a spreadsheet has turned it into {cell}, taking it for a date.",
                cell = shown()
            )),
            None if EMPTY_MARKERS.contains(&cell.to_lowercase().as_str())
                || (is_identifier || field == Field::Email) && cell.eq_ignore_ascii_case("na") =>
            {
                Ok(String::new())
            }
            None if field == Field::Phone => Ok(plain_digits(cell)),
            None => {
                Ok(Vec::from_iter(cell.split(['\r', '\n', '\t', '\u{a0}']).filter(|line| !line.is_empty())).join(" "))
            }
        }
    }

    /// Builds the name. Beside a last name, "Name" may be either the first name or the full name.
    fn name(&self, row: Row<'a>) -> Parsed<String> {
        let mut name = self.value(row, Field::Name)?;
        let mut words = Vec::new();
        let already_contains =
            |name: &str, part: &str| name.contains(' ') && format!(" {name} ").contains(&format!(" {part} "));
        for field in [Field::FirstName, Field::MiddleName, Field::LastName] {
            words.extend(
                Some(self.value(row, field)?).filter(|part| !part.is_empty() && !already_contains(&name, part)),
            );
        }
        words.iter().for_each(|part| name += &format!(" {part}"));
        Ok(name.trim_start().into())
    }

    fn phone(&self, row: Row<'a>) -> Parsed<String> {
        match (self.value(row, Field::Phone)?, self.zeros) {
            (phone, LostZeros::Refuse) if self.phone_has_lost_zero(row) => {
                Err(t!("Phone: {phone} seems to have lost its leading 0 in a spreadsheet.", phone))
            }
            (phone, LostZeros::Restore) if self.phone_has_lost_zero(row) => Ok(format!("0{phone}")),
            (phone, _) => Ok(phone),
        }
    }

    fn tax_id(&self, row: Row<'a>) -> Parsed<String> {
        match (self.short_npwp(row), self.zeros) {
            (Some(npwp), LostZeros::Refuse) => {
                Err(t!("Tax id: {npwp} seems to be an NPWP that has lost its leading zeros in a spreadsheet.", npwp))
            }
            (Some(npwp), LostZeros::Restore) => Ok(format!("00{npwp}")),
            _ => self.value(row, Field::TaxId),
        }
    }

    fn metadata(&self, row: Row<'a>) -> Parsed<Metadata> {
        let mut metadata: Metadata = match self.cell(row, Field::Metadata) {
            "" => Metadata::new(),
            json => serde_json::from_str(json)
                .map_err(|_| t!("Metadata: write it as in {example}.", example = r#"{"key": "value"}"#))?,
        };
        for (column, cell) in row.cells().filter(|(column, _)| self.fields.get(*column) == Some(&Field::Note)) {
            let heading = self.header.map(|header| header.get(column)).filter(|heading| !heading.is_empty());
            let text = Vec::from_iter(unescape(cell).unwrap_or(cell).split_whitespace()).join(" ");
            metadata.insert(heading.map_or_else(|| format!("Column {}", column + 1), String::from), text);
        }
        Ok(metadata)
    }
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
fn is_scientific(cell: &str) -> bool {
    cell.to_uppercase()
        .split_once("E+")
        .is_some_and(|(digits, power)| digits.replace(',', ".").parse::<f64>().is_ok() && power.parse::<u8>().is_ok())
}

/// Whether the cell holds a spreadsheet's error text. `Err:5xx` is LibreOffice's, and `#####` is a column too narrow
/// for its value.
fn is_formula_error(cell: &str) -> bool {
    ["#NAME?", "#VALUE!", "#REF!", "#N/A", "#DIV/0!", "#NUM!", "#NULL!", "#ERROR!"].contains(&cell)
        || cell.starts_with("Err:5")
        || cell.starts_with("#####")
}

fn is_total_or_number(name: &str) -> bool {
    let is_total = name.to_lowercase().split([' ', ':']).any(|word| ["total", "subtotal", "jumlah"].contains(&word));
    is_total || (!name.is_empty() && !name.contains(char::is_alphabetic))
}

fn column_error(field: Field, fault: Phrase) -> Phrase {
    t!("{column}: {fault}", column = field.label(), fault)
}
