//! Finds a person in the stored import files, for erasing them and for their copy of their data.

use std::collections::HashSet;

use super::validate::ParsedFile;
use super::{Import, list};
use crate::commerce::customers::duplicates::{DuplicateIndex, Match};
use crate::commerce::customers::{Details, words};
use crate::infra::files::{Row, Spreadsheet};
use crate::tenancy::workspaces::Scope;
use crate::types::error::Result;
use crate::types::values::phone;

/// A shorter phone number or id would match row numbers and amounts.
const MIN_ID_LENGTH: usize = 6;

/// The imports whose files may mention a person, who is or was known by each of `details`. The test is loose, since a
/// faulty row, a skipped column and another sheet can hold their data too.
pub fn mentioning(scope: &Scope, details: &[Details]) -> Result<Vec<Import>> {
    let identifiers = Identifiers::of(details);
    let mut found = Vec::new();
    for import in scope.read(list)? {
        let is_mentioned = with_file(scope, &import, |file| {
            // A file that can no longer be read might mention anyone.
            Spreadsheet::has_row(file, &import.preview.plan.format, |row| identifiers.match_row(row)).unwrap_or(true)
        })?;
        found.extend(is_mentioned.then_some(import));
    }
    Ok(found)
}

/// The rows that are certainly this customer's, each as its cells with their headings. The test is strict, since these
/// are given to the customer: the row must have their name, and be one that an import would find them by.
pub fn rows_of(scope: &Scope, customer: &Details) -> Result<Vec<Vec<(String, String)>>> {
    let mut index = DuplicateIndex::default();
    index.add_details(customer);
    let own_name = words(customer.name.as_deref().unwrap_or_default());
    let mut rows = Vec::new();
    for import in scope.read(list)? {
        with_file(scope, &import, |file| {
            let Ok(file) = ParsedFile::parse(file, Some(&import.preview.plan), None) else { return };
            let reader = file.reader();
            let is_theirs = |row: &Row| {
                reader.read(*row).is_ok_and(|person| {
                    let has_their_name = person.details.name.as_deref().is_some_and(|name| words(name) == own_name);
                    has_their_name && index.find_match(&person) == Match::Known
                })
            };
            let heading = |column| file.header().map_or("", |header| header.get(column)).into();
            let cells = |row: Row| row.cells().map(|(column, cell)| (heading(column), cell.into())).collect();
            rows.extend(file.rows().filter(is_theirs).map(cells));
        })?;
    }
    Ok(rows)
}

/// Runs `work` on the import's file. The server works on one spreadsheet at a time.
fn with_file<T>(scope: &Scope, import: &Import, work: impl FnOnce(&[u8]) -> T) -> Result<T> {
    scope.platform().spreadsheets.run(|| Ok(work(&scope.read(|view| import.file(view))?)))
}

/// Everything by which a row could identify one person.
struct Identifiers<'a> {
    /// Each name as its words.
    names: HashSet<Vec<String>>,
    emails: HashSet<&'a str>,
    phones: HashSet<String>,
    /// External ids and tax ids.
    ids: HashSet<&'a str>,
}

impl<'a> Identifiers<'a> {
    fn of(details: &'a [Details]) -> Self {
        let each = || details.iter();
        let ids = each().flat_map(|known| [&known.external_id, &known.tax_id]).filter_map(Option::as_deref);
        Self {
            names: each()
                .filter_map(|known| known.name.as_deref())
                .map(words)
                .filter(|name| !name.is_empty())
                .collect(),
            emails: each().filter_map(|known| Some(known.email.as_ref()?.as_str())).collect(),
            phones: each().filter_map(|known| national_digits(known.phone.as_deref()?)).collect(),
            ids: ids.filter(|id| id.len() >= MIN_ID_LENGTH).collect(),
        }
    }

    fn match_row(&self, row: Row) -> bool {
        let cells = Vec::from_iter(row.cells().map(|(_, cell)| words(cell)));
        // A full name may be spread over columns. A single word must be a whole cell, or street names would match.
        let has_name = |name: &Vec<String>| match &name[..] {
            [_] => cells.contains(name),
            _ => name.iter().all(|word| cells.iter().any(|cell| cell.contains(word))),
        };
        self.names.iter().any(has_name) || row.cells().any(|(_, cell)| self.match_cell(cell))
    }

    fn match_cell(&self, cell: &str) -> bool {
        let mut addresses =
            cell.split(|c: char| c.is_whitespace() || "<>()[],;:/\"".contains(c)).filter(|word| word.contains('@'));
        addresses.any(|address| self.emails.contains(address.trim_matches(['.', '\'']).to_lowercase().as_str()))
            || self.ids.contains(cell)
            || national_digits(cell).is_some_and(|digits| self.phones.contains(&digits))
    }
}

/// A phone number's digits without its leading zero or country code.
fn national_digits(phone: &str) -> Option<String> {
    let [_, digits] = phone::comparable_forms(phone);
    Some(digits).filter(|digits| digits.len() >= MIN_ID_LENGTH)
}
