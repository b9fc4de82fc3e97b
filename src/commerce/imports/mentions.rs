//! Finds a person in the stored import files, for their copy of their data and for erasing them.

use std::collections::{BTreeMap, HashSet};

use super::rows::RowReader;
use super::validate::ParsedFile;
use super::{Field, Import, list};
use crate::commerce::customers::duplicates::{DuplicateIndex, Match};
use crate::commerce::customers::{Details, words};
use crate::infra::files::Row;
use crate::tenancy::workspaces::Scope;
use crate::types::error::{Error, Result};
use crate::types::values::phone;

/// An import whose file may have something about the person.
pub struct Mention {
    pub import: Import,
    /// The rows that an import would take for that very person, each as its cells by their headings.
    pub own_rows: Vec<BTreeMap<String, String>>,
}

/// The imports that mention a person, who is or was known by each of `details`.
pub fn mentioning(scope: &Scope, details: &[Details]) -> Result<Vec<Mention>> {
    let clues = Clues::of(details);
    let mut index = DuplicateIndex::default();
    details.iter().for_each(|known| index.add_details(known));
    let mut mentions = Vec::new();
    for import in scope.read(list)? {
        let own_rows = scope.platform().spreadsheets.run(|| {
            let bytes = scope.read(|view| import.file(view))?;
            let file = ParsedFile::parse(&bytes, Some(&import.preview.plan), None)?;
            let reader = file.reader();
            let mut rows = file.all_rows().filter(|row| clues.are_in(&reader, *row)).peekable();
            let is_own = |row: &Row| reader.read(*row).is_ok_and(|person| index.find_match(&person) == Match::Known);
            Ok(rows.peek().is_some().then(|| rows.filter(is_own).map(|row| by_heading(&file, row)).collect()))
        });
        let own_rows = match own_rows {
            // A file that can no longer be read might mention anyone.
            Err(Error::Invalid(_)) => Some(Vec::new()),

            found => found?,
        };
        mentions.extend(own_rows.map(|own_rows| Mention { import, own_rows }));
    }
    Ok(mentions)
}

fn by_heading(file: &ParsedFile, row: Row) -> BTreeMap<String, String> {
    let heading = |column: usize| format!("{} {}", column + 1, file.header().map_or("", |header| header.get(column)));
    row.cells().map(|(column, cell)| (heading(column).trim_end().into(), cell.into())).collect()
}

/// What a row can have of a person. The test is loose, since a faulty or wrongly mapped row holds their data too.
struct Clues<'a> {
    names: HashSet<Vec<String>>,
    emails: HashSet<&'a str>,
    /// Each without its leading zero or country code.
    phones: HashSet<String>,
    ids: HashSet<&'a str>,
}

impl<'a> Clues<'a> {
    fn of(details: &'a [Details]) -> Self {
        let each = || details.iter();
        Self {
            names: each()
                .filter_map(|known| known.name.as_deref())
                .map(words)
                .filter(|name| !name.is_empty())
                .collect(),
            emails: each().filter_map(|known| Some(known.email.as_ref()?.as_str())).collect(),
            phones: each().filter_map(|known| national_digits(known.phone.as_deref()?)).collect(),
            ids: each().flat_map(|known| [&known.external_id, &known.tax_id]).filter_map(Option::as_deref).collect(),
        }
    }

    fn are_in(&self, reader: &RowReader<'a>, row: Row<'a>) -> bool {
        let text = Vec::from_iter(row.cells().map(|(_, cell)| cell)).join(" ").to_lowercase();
        let row_words = words(&text);
        self.emails.iter().any(|email| text.contains(email))
            || self.names.iter().any(|name| name.iter().all(|word| row_words.contains(word)))
            || national_digits(reader.cell(row, Field::Phone)).is_some_and(|digits| self.phones.contains(&digits))
            || [Field::ExternalId, Field::TaxId].into_iter().any(|field| self.ids.contains(reader.cell(row, field)))
    }
}

fn national_digits(phone: &str) -> Option<String> {
    let [_, digits] = phone::comparable_forms(phone);
    Some(digits).filter(|digits| !digits.is_empty())
}
