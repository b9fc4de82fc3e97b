//! Parses one row as a customer, and detects values that a spreadsheet has damaged.

use super::headings::split_tag;
use super::{Field, cells, headings};
use crate::commerce::customers::duplicates::Candidate;
use crate::commerce::customers::{CustomerInput, Details};
use crate::infra::files::Row;
use crate::types::error::{Error, Parsed};
use crate::types::i18n::{Phrase, ToPhrase};
use crate::types::values::csv::unescape;
use crate::types::values::metadata::{Metadata, MetadataInput};
use crate::types::values::{hash_token, text_enum};

text_enum! {
    /// What to do with a number that has lost its leading zero, as when a spreadsheet turned the phone number
    /// 081200000001 into 81200000001. The same applies to an NPWP (Indonesian tax id).
    pub enum LostZeros {
        Refuse = "refuse" as "Skip those rows, as errors",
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
    /// The field's first cell that is filled.
    pub fn cell(&self, row: Row<'a>, field: Field) -> &'a str {
        let own_cells = row.cells().filter(|(column, _)| self.fields.get(*column) == Some(&field));
        let mut cells = own_cells.map(|(_, cell)| self.unquoted(cell));
        cells.find(|cell| self.is_own_export() || !cells::is_blank(field, cell)).unwrap_or_default()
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
        [Field::Phone, Field::TaxId].into_iter().any(|field| cells::lost_zeros(field, self.cell(row, field)).is_some())
    }

    pub fn read(&self, row: Row<'a>) -> Parsed<Candidate> {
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
        let tax_id = value(Field::TaxId)?;
        let external_id = value(Field::ExternalId)?;
        let phone = value(Field::Phone)?;
        let metadata = self.metadata(row)?;
        let is_only_a_name = [&email, &phone, &tax_id, &external_id].iter().all(|other| other.is_empty());
        if is_only_a_name && !self.is_own_export() && cells::is_total_or_number(&name) {
            return Err(t!("This looks like a total or a dividing line, and not a customer."));
        }
        let input = CustomerInput {
            name: Some(&name),
            email: Some(&email),
            phone: Some(&phone),
            tax_id: Some(&tax_id),
            external_id: Some(&external_id),
            metadata: Some(MetadataInput::Pairs(&metadata)),
        };
        let details = Details::default().edited(&input).map_err(|error| match error {
            Error::Invalid(problems) => Phrase::joined(
                problems
                    .into_iter()
                    .map(|problem| column_error(problem.field.parse().unwrap_or(Field::Metadata), problem.message)),
                " ",
            ),
            other => other.to_phrase(),
        })?;
        Ok(Candidate {
            details,
            row_hash: is_only_a_name.then(|| self.row_hash(row)),
            export_id: self.cell(row, Field::OwnId).parse().ok(),
        })
    }

    /// A field's value, or an error if a spreadsheet damaged it. The cells of our own export are taken as they are, unless
    /// they have been through a spreadsheet since.
    fn value(&self, row: Row<'a>, field: Field) -> Parsed<String> {
        let cell = self.cell(row, field);
        match (cells::lost_zeros(field, cell), self.zeros, unescape(cell)) {
            (Some((digits, zeros)), LostZeros::Restore, _) => Ok(format!("{zeros}{digits}")),
            (Some((phone, _)), LostZeros::Refuse, _) if field == Field::Phone => {
                Err(t!("Phone: {phone} seems to have lost its leading 0 in a spreadsheet.", phone))
            }
            (Some((npwp, _)), LostZeros::Refuse, _) => {
                Err(t!("Tax ID: {npwp} seems to be an NPWP that has lost its leading zeros in a spreadsheet.", npwp))
            }
            (.., Some(text)) if self.is_own_export() => Ok(text.into()),
            _ if self.is_own_export() && !cells::is_scientific(cell) => Ok(cell.into()),
            _ => cells::value(field, cell).map_err(|why| column_error(field, why)),
        }
    }

    /// Builds the name. Beside a first name, "Name" is the full name. Beside only a last name, it may be either.
    fn name(&self, row: Row<'a>) -> Parsed<String> {
        let mut name = self.value(row, Field::Name)?;
        if name.is_empty() || !self.fields.contains(&Field::FirstName) {
            let given = format!(" {name} ");
            let is_included = |part: &str| given.trim().contains(' ') && given.contains(&format!(" {part} "));
            for field in [Field::FirstName, Field::MiddleName, Field::LastName] {
                let part = self.value(row, field)?;
                if !part.is_empty() && !is_included(&part) {
                    name += &format!(" {part}");
                }
            }
        }
        if name.is_empty() { self.value(row, Field::Company) } else { Ok(name.trim_start().into()) }
    }

    /// A hash of the row's cells. It is the same when the row comes back in a file of faulty rows.
    fn row_hash(&self, row: Row<'a>) -> String {
        let added_columns = self.header.map_or(0, headings::added_columns);
        let cells = row.cells().filter(|(column, _)| *column >= added_columns);
        let words = cells.flat_map(|(_, cell)| unescape(cell).unwrap_or(cell).split_whitespace());
        hash_token(Vec::from_iter(words).join(" ").to_lowercase())
    }

    fn metadata(&self, row: Row<'a>) -> Parsed<Metadata> {
        let mut metadata: Metadata = match self.cell(row, Field::Metadata) {
            "" => Metadata::new(),
            json => serde_json::from_str(json)
                .map_err(|_| t!("Metadata: write it as in {example}.", example = r#"{"key": "value"}"#))?,
        };
        for (column, cell) in row.cells().filter(|(column, _)| self.fields.get(*column) == Some(&Field::Note)) {
            let heading = self
                .header
                .map(|header| split_tag::<Field>(header.get(column)).0)
                .filter(|heading| !heading.is_empty());
            let text = Vec::from_iter(unescape(cell).unwrap_or(cell).split_whitespace()).join(" ");
            metadata.insert(heading.map_or_else(|| format!("Column {}", column + 1), String::from), text);
        }
        Ok(metadata)
    }
}

fn column_error(field: Field, fault: Phrase) -> Phrase {
    t!("{column}: {fault}", column = field.label(), fault)
}
