//! Reads a file according to a plan, and classifies each row as new, already known or invalid.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::preview::Preview;
use super::rows::RowReader;
use super::{Field, LostZeros, Plan, Question, columns};
use crate::commerce::customers::Details;
use crate::commerce::customers::duplicates::{DuplicateIndex, Match};
use crate::infra::files::{Ambiguity, Format, MAX_ROWS, Row, Spreadsheet, Table};
use crate::tenancy::workspaces::Scope;
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;

const LOOKUP_BATCH_SIZE: usize = 500;
const PREVIEW_ROWS: usize = 8;

#[derive(Serialize, Deserialize)]
pub struct NewCustomer {
    pub details: Details,
    /// True if our own export contains another customer with the same details. Both are imported.
    pub has_twin: bool,
}

pub enum RowOutcome {
    New(NewCustomer),
    Known(Details),
    Invalid(Phrase),
}

pub struct ParsedFile {
    sheet: Spreadsheet,
    pub plan: Plan,
    questions: Vec<Question>,
}

impl ParsedFile {
    /// Parses the file. `submitted` is the plan that the user sent, and `shown` is the plan that their form started
    /// from. If the separator, sheet or header row differs between them, the columns are mapped again.
    pub fn parse(file: &[u8], submitted: Option<&Plan>, shown: Option<&Plan>) -> Result<Self> {
        let refuse = |why| Error::invalid("file", why);
        let chosen = submitted.map_or_else(Format::default, |submitted| submitted.format.clone());
        let sheet = Spreadsheet::read(file, &chosen, columns::is_heading).map_err(refuse)?;
        let layout = |plan: &Plan| (plan.format.separator, plan.format.sheet.clone());
        let plan_for_same_table =
            submitted.filter(|submitted| shown.is_none_or(|shown| layout(shown) == layout(submitted)));
        let detect_header_row = || columns::find_header(&sheet.table).map_or(0, Row::number);
        let header_row = plan_for_same_table.map_or_else(detect_header_row, |submitted| submitted.header_row);
        let kept_mapping = plan_for_same_table.filter(|_| shown.is_none_or(|shown| shown.header_row == header_row));
        let plan = Plan {
            format: sheet.format.clone(),
            header_row,
            fields: Vec::new(),
            zeros: submitted.map_or(LostZeros::Refuse, |submitted| submitted.zeros),
        };
        let mut parsed = Self { questions: Vec::from_iter(sheet.ambiguities.iter().map(question_for)), sheet, plan };
        let mut fields = columns::propose_mapping(parsed.header(), parsed.rows());
        fields
            .iter_mut()
            .zip(kept_mapping.into_iter().flat_map(|submitted| &submitted.fields))
            .for_each(|(field, chosen)| *field = *chosen);
        let is_unsure =
            kept_mapping.is_none() && !columns::is_mapping_certain(&parsed.sheet.table, parsed.header(), &fields);
        parsed.questions.extend(is_unsure.then_some(Question::Columns));
        parsed.questions.extend(columns::duplicate_field(&fields).map(Question::Contested));
        parsed.plan.fields = fields;
        match parsed.rows().count() {
            0 if submitted.is_none() && parsed.questions.is_empty() => {
                Err(refuse(t!("This file has headings, and no rows under them.")))
            }
            count if count > MAX_ROWS => Err(refuse(Table::too_long())),
            _ => Ok(parsed),
        }
    }

    pub fn header(&self) -> Option<Row<'_>> {
        self.sheet.table.header_candidates().find(|row| row.number() == self.plan.header_row)
    }

    fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        let header = self.header();
        let is_header_again = move |row: &Row| header.is_some_and(|header| header.cells().eq(row.cells()));
        self.sheet.table.rows().filter(move |row| row.number() > self.plan.header_row && !is_header_again(row))
    }

    fn reader(&self) -> RowReader<'_> {
        RowReader {
            fields: &self.plan.fields,
            header: self.header(),
            zeros: self.plan.zeros,
            has_separator: self.plan.format.separator.is_some(),
        }
    }

    /// Classifies every row and passes it to `on_row`. No database connection is held meanwhile.
    pub fn classify_rows(
        &self,
        scope: &Scope,
        mut on_row: impl FnMut(Row, RowOutcome) -> Result<()>,
    ) -> Result<Preview> {
        let mut preview = self.blank_preview();
        let reader = self.reader();
        let mut rows = self.rows().peekable();
        let mut earlier = DuplicateIndex::default();
        let mut seen_export_ids = HashSet::new();
        while rows.peek().is_some() {
            let batch = Vec::from_iter(rows.by_ref().take(LOOKUP_BATCH_SIZE).map(|row| (row, reader.read(row))));
            let customers = DuplicateIndex::of_possible_matches(
                &mut scope.view()?,
                &Vec::from_iter(batch.iter().filter_map(|(_, read)| read.as_ref().ok())),
            )?;
            for (row, read) in batch {
                let export_id = reader.cell(row, Field::OwnId);
                let has_new_export_id = !export_id.is_empty() && seen_export_ids.insert(export_id);
                let outcome = read.map_or_else(RowOutcome::Invalid, |details| {
                    classify_row(details, &customers, &mut earlier, has_new_export_id)
                });
                preview.lost_zeros += usize::from(reader.has_lost_zero(row));
                preview.count(row, &outcome);
                on_row(row, outcome)?;
            }
        }
        Ok(preview)
    }

    fn blank_preview(&self) -> Preview {
        let shorten = |cell: &str| cell.chars().take(60).collect();
        let first_cell =
            |column| self.rows().take(50).map(|row| row.get(column)).find(|cell| !cell.is_empty()).unwrap_or_default();
        let column =
            |column| (shorten(self.header().map_or("", |header| header.get(column))), shorten(first_cell(column)));
        Preview {
            plan: self.plan.clone(),
            questions: self.questions.clone(),
            sheets: self.sheet.sheets.clone(),
            sample_words: self.sheet.sample_words.clone(),
            columns: (0..self.plan.fields.len()).map(column).collect(),
            rows_above: self.sheet.table.rows().take_while(|row| row.number() < self.plan.header_row).count(),
            lost_zeros: 0,
            new: 0,
            known: 0,
            faulty: 0,
            first_rows: Vec::new(),
            first_faults: Vec::new(),
        }
    }
}

/// Classifies a row against the existing customers and the `earlier` rows of the file, and adds a new customer to
/// `earlier`. `has_new_export_id` means that the row has a Plugipay export id that no earlier row had, so it is a
/// separate customer even if its details repeat an earlier row's.
fn classify_row(
    details: Details,
    customers: &DuplicateIndex,
    earlier: &mut DuplicateIndex,
    has_new_export_id: bool,
) -> RowOutcome {
    let has_twin = match (customers.find_match(&details), earlier.find_match(&details)) {
        (Match::IdTaken, _) => {
            return RowOutcome::Invalid(t!("External id: a customer has it, with another name or address."));
        }
        (Match::Known, _) => return RowOutcome::Known(details),
        (_, Match::IdTaken) => {
            return RowOutcome::Invalid(t!("External id: an earlier row has it, with another name or address."));
        }
        (_, Match::Known)
            if !has_new_export_id && !earlier.has_id_of(&details) && !earlier.has_name_and_phone_of(&details) =>
        {
            return RowOutcome::Invalid(t!("Email address: an earlier row has it, with another name or phone."));
        }
        (_, Match::Known) if !has_new_export_id || earlier.has_id_of(&details) => return RowOutcome::Known(details),
        (_, earlier_match) => earlier_match == Match::Known,
    };
    earlier.add(&details);
    RowOutcome::New(NewCustomer { details, has_twin })
}

fn question_for(ambiguity: &Ambiguity) -> Question {
    match ambiguity {
        Ambiguity::Separator => Question::Separator,
        Ambiguity::Sheet => Question::Sheet,
    }
}

impl Preview {
    fn count(&mut self, row: Row, outcome: &RowOutcome) {
        let (counter, sample) = match outcome {
            RowOutcome::New(NewCustomer { details, .. }) => (&mut self.new, Some((details, true))),
            RowOutcome::Known(details) => (&mut self.known, Some((details, false))),
            RowOutcome::Invalid(why) => {
                self.first_faults.extend((self.first_faults.len() < PREVIEW_ROWS).then(|| (row.number(), why.clone())));
                (&mut self.faulty, None)
            }
        };
        *counter += 1;
        if let Some((details, is_new)) = sample.filter(|_| self.first_rows.len() < PREVIEW_ROWS) {
            self.first_rows.push((row.number(), details.clone(), is_new));
        }
    }
}
