//! Reads a file according to a plan, and finds what has to be asked about it.

use super::preview::Preview;
use super::rows::RowReader;
use super::{LostZeros, Plan, Question, columns, headings};
use crate::infra::files::{Ambiguity, Format, MAX_ROWS, Row, Spreadsheet, Table};
use crate::types::error::{Error, Result};

const MAX_SWALLOWED_SHOWN: usize = 8;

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
        let sheet = Spreadsheet::read(file, &chosen, headings::is_heading).map_err(refuse)?;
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
        // A file of faulty rows says what was chosen for lost zeros.
        if let Some(zeros) = parsed
            .header()
            .filter(|header| headings::is_of_faulty_rows(*header))
            .and_then(|header| headings::split_tag(header.get(1)).1)
            .filter(|_| submitted.is_none())
        {
            parsed.plan.zeros = zeros;
        }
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

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        let header = self.header();
        let is_header_again = move |row: &Row| header.is_some_and(|header| header.cells().eq(row.cells()));
        self.sheet.table.rows().filter(move |row| row.number() > self.plan.header_row && !is_header_again(row))
    }

    pub fn reader(&self) -> RowReader<'_> {
        RowReader {
            fields: &self.plan.fields,
            header: self.header(),
            zeros: self.plan.zeros,
            has_separator: self.plan.format.separator.is_some(),
        }
    }

    /// The row's number and a line of it, if a quoted cell runs over lines that look like rows. That happens when a
    /// note starts with a quotation mark, and a later one ends with one.
    fn swallowed_line(&self, row: Row) -> Option<(usize, String)> {
        let separator = char::from(self.plan.format.separator?.byte());
        row.cells().find_map(|(column, cell)| {
            let (_, later_lines) = cell.split_once(['\r', '\n'])?;
            let later_lines = Vec::from_iter(later_lines.split(['\r', '\n']).filter(|line| !line.is_empty()));
            let looks_like_rows = later_lines.last()?.matches(separator).count() == column
                && (self.plan.fields.len() == 1 || cell.matches(separator).count() >= later_lines.len());
            looks_like_rows.then(|| (row.number(), later_lines[0].chars().take(60).collect()))
        })
    }

    pub fn blank_preview(&self) -> Preview {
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
            swallowed_rows: self.rows().filter_map(|row| self.swallowed_line(row)).take(MAX_SWALLOWED_SHOWN).collect(),
            lost_zeros: 0,
            new: 0,
            known: 0,
            faulty: 0,
            first_rows: Vec::new(),
            first_faults: Vec::new(),
        }
    }
}

fn question_for(ambiguity: &Ambiguity) -> Question {
    match ambiguity {
        Ambiguity::Separator => Question::Separator,
        Ambiguity::Sheet => Question::Sheet,
    }
}
