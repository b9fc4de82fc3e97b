//! Detects the header row of an import, and which field each column holds.

use super::headings;
use super::headings::{Field, is_heading};
use crate::infra::files::{Row, Table};
use crate::types::values::{CustomerId, Email, phone};

const ROWS_SAMPLED: usize = 50;

/// The row with the most known headings, above the first row with an email address. In a tie the first wins, since a
/// long list can repeat its header. A title such as "Customers" loses to a heading right under it.
pub fn find_header(table: &Table) -> Option<Row<'_>> {
    let mut best: Option<(usize, Row)> = None;
    let mut previous_row_is_best = false;
    for row in table.header_candidates().take_while(|row| !has_email(row)) {
        let headings = count_headings(&row);
        previous_row_is_best = match best {
            None => headings > 0,
            Some((best_count, best_row)) => {
                headings > best_count
                    || (headings == best_count && previous_row_is_best && best_row.cells().count() == 1)
            }
        };
        if previous_row_is_best {
            best = Some((headings, row));
        }
    }
    // A letterhead above the header can contain an email address too.
    let under_letterhead = || table.header_candidates().find(|row| !has_email(row) && count_headings(row) > 1);
    best.filter(|(headings, _)| *headings > 1)
        .map(|(_, row)| row)
        .or_else(under_letterhead)
        .or(best.map(|(_, row)| row))
}

fn has_email(row: &Row) -> bool {
    row.cells().any(|(_, cell)| cell.parse::<Email>().is_ok())
}

fn count_headings(row: &Row) -> usize {
    row.cells().filter(|(_, cell)| is_heading(cell)).count() + headings::added_columns(*row)
}

/// Whether the mapping can be used without asking. It cannot if there is no header, if a single heading might be a
/// title or a customer, or if there is no name column while a column of text is skipped.
pub fn is_mapping_certain(table: &Table, header: Option<Row>, fields: &[Field]) -> bool {
    let Some(header) = header else { return false };
    let rows_below_header = || table.rows().filter(|row| row.number() > header.number()).take(ROWS_SAMPLED);
    let is_first = table.rows().next().is_some_and(|first| first.number() == header.number());
    let suggests_more_columns =
        |row: Row| row.width() > header.width() || (header.width() == 1 && row.get(0).contains([',', ';', '\t']));
    let is_header = count_headings(&header) > 1 || (is_first && !rows_below_header().any(suggests_more_columns));
    let has_name =
        fields.iter().any(|field| [Field::Name, Field::FirstName, Field::LastName, Field::Company].contains(field));
    let is_skipped_text =
        |(column, cell): (usize, &str)| fields.get(column) == Some(&Field::Skip) && cell.contains(char::is_alphabetic);
    is_header
        && (has_name
            || headings::is_of_faulty_rows(header)
            || !rows_below_header().any(|row| row.cells().any(is_skipped_text)))
}

/// Maps columns to fields by their headings. A column with no known heading is mapped only if nearly all its cells fit
/// a field.
pub fn propose_mapping<'a>(header: Option<Row>, rows: impl Iterator<Item = Row<'a>> + Clone) -> Vec<Field> {
    let width = header.into_iter().map(Row::width).chain(rows.clone().map(Row::width)).max().unwrap_or(0);
    let heading = |column| header.map_or("", |header| header.get(column));
    // Whether more than three quarters of the column's sampled non-empty cells pass `test`.
    let mostly_holds = |column, test: &dyn Fn(&str) -> bool| {
        let cells =
            Vec::from_iter(rows.clone().take(ROWS_SAMPLED).map(|row| row.get(column)).filter(|cell| !cell.is_empty()));
        cells.iter().filter(|cell| test(cell)).count() * 4 > cells.len() * 3
    };
    let mut fields = Vec::from_iter((0..width).map(|column| match Field::of_heading(heading(column)) {
        Some(Field::ExternalId)
            if heading(column).eq_ignore_ascii_case("id")
                && mostly_holds(column, &|cell| cell.parse::<CustomerId>().is_ok()) =>
        {
            Field::OwnId
        }
        known => known.unwrap_or(Field::Skip),
    }));
    if header.is_some_and(headings::is_of_faulty_rows) {
        return fields;
    }
    // Gives `field` to the first unmapped column that fits, unless a column already has it .
    let mut map_first_fit = |field: Field, fits: &dyn Fn(usize) -> bool| {
        let unmapped = (0..width).find(|column| fields[*column] == Field::Skip && fits(*column));
        if let Some(column) = unmapped.filter(|_| !fields.contains(&field)) {
            fields[column] = field;
        }
    };
    map_first_fit(Field::Email, &|column| mostly_holds(column, &|cell| cell.parse::<Email>().is_ok()));

    if header.is_none() {
        // A cell of seven characters or fewer is too short to be taken for a phone number.
        map_first_fit(Field::Phone, &|column| {
            mostly_holds(column, &|cell| cell.len() > 7 && phone::parse(cell).is_ok())
        });
        map_first_fit(Field::Name, &|column| mostly_holds(column, &|cell| cell.contains(char::is_alphabetic)));
    }
    fields
}

/// A field that two columns are mapped to, though it can come from only one.
pub fn duplicate_field(fields: &[Field]) -> Option<Field> {
    let allows_one_column = |field: &&Field| !field.allows_several_columns();
    fields
        .iter()
        .filter(allows_one_column)
        .find(|field| fields.iter().filter(|other| other == field).count() > 1)
        .copied()
}
