//! The file of an import's faulty rows. They come back as they were, after two columns with each row's number and its
//! fault. Where a heading does not say how its column was read, a tag does, so the file is read the same way again.

use super::headings::{NUMBER_HEADING, REASON_HEADING, added_columns, split_tag, tagged};
use super::prepare::with_import_file;
use super::validate::ParsedFile;
use super::{Field, LostZeros, cells};
use crate::tenancy::workspaces::Scope;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::export::PendingExport;
use crate::types::error::Result;
use crate::types::i18n::Language;
use crate::types::values::ImportId;
use crate::types::values::csv::{self, Cell};

pub fn faulty_rows(scope: &Scope, id: ImportId, language: Language) -> Result<PendingExport> {
    let file = with_import_file(scope, id, |import, file| {
        let faults = scope.read(|view| import.faults(view))?;
        let parsed = ParsedFile::parse(file, Some(&import.preview.plan), None)?;
        let columns = || parsed.plan.fields.iter().enumerate().skip(parsed.header().map_or(0, added_columns));
        let reason_heading = match parsed.plan.zeros {
            LostZeros::Refuse => REASON_HEADING.into(),
            chosen => tagged(REASON_HEADING, chosen),
        };
        let headings = columns().map(|(column, field)| heading(&parsed, column, *field));
        let header = [NUMBER_HEADING.into(), reason_heading].into_iter().chain(headings).map(Cell::Text);
        let mut file = [csv::BYTE_ORDER_MARK.into(), csv::rows(vec![header.collect()])?].concat();
        for row in parsed.rows() {
            let Some(why) = faults.get(&row.number()) else { continue };
            let added = [Cell::Plain(row.number().to_string()), Cell::Text(language.translate(why))];
            let cells = columns().map(|(column, field)| as_it_was(*field, row.get(column)));
            file.extend(csv::rows(vec![added.into_iter().chain(cells).collect()])?);
        }
        Ok(file)
    })?;
    let entry =
        Entry::in_mode(AuditAction::ExportFaultyRows, id, audit_msg!("{actor} exported an import's rows with errors."));
    Ok(PendingExport::from_bytes(scope, file).with_audit_entry(entry))
}

fn heading(parsed: &ParsedFile, column: usize, field: Field) -> String {
    let original = parsed.header().map_or("", |header| split_tag::<Field>(header.get(column)).0);
    // A cell beyond the header of a CSV is itself a fault, which a heading would hide.
    let is_beyond_header =
        parsed.plan.format.separator.is_some() && parsed.header().is_some_and(|header| column >= header.width());
    let heading = match original {
        "" if is_beyond_header && field == Field::Skip => String::new(),
        "" => format!("Column {}", column + 1),
        _ => csv::unescape(original).unwrap_or(original).into(),
    };
    if Field::of_heading(&heading).unwrap_or(Field::Skip) == field { heading } else { tagged(&heading, field) }
}

/// Text is escaped for spreadsheets. A ruined number is not, since it would then pass for what someone typed.
fn as_it_was(field: Field, cell: &str) -> Cell {
    let is_number = cell.chars().all(|c| c.is_ascii_digit() || ".,-+eE".contains(c));
    if is_number && (cells::damage(field, cell).is_some() || cells::lost_zeros(field, cell).is_some()) {
        Cell::Plain(cell.into())
    } else {
        Cell::Text(csv::unescape(cell).unwrap_or(cell).into())
    }
}
