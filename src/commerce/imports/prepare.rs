//! The steps of an import before it is confirmed. They add no customer.

use super::validate::{ParsedFile, RowOutcome};
use super::{Import, Plan, RETENTION, State, list};
use crate::infra::files::Row;
use crate::infra::jobs::Job;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::export::PendingExport;
use crate::tenancy::workspaces::{Action, Scope};
use crate::types::error::{Error, Result};
use crate::types::i18n::Language;
use crate::types::values::csv::{self, Cell};
use crate::types::values::{ImportId, Json, text};

/// The largest file that can be uploaded, in mebibytes.
pub const MAX_MB: usize = 10;
/// How many imports are kept in each mode. A new upload deletes the oldest.
const MAX_KEPT: usize = 5;

pub fn upload(scope: &Scope, file_name: &str, file: &[u8]) -> Result<ImportId> {
    scope.require(Action::ManageCommerce)?;
    if file.len() > MAX_MB << 20 {
        return Err(Error::invalid(
            "file",
            t!("A file can be at most {most} MB. Split it, and import each part.", most = MAX_MB),
        ));
    }
    let preview = scope
        .platform()
        .spreadsheets
        .run(|| ParsedFile::parse(file, None, None)?.classify_rows(scope, |_, _| Ok(())))?;
    let file_name = text::line(file_name.rsplit(['/', '\\']).next().unwrap_or_default(), 200)
        .unwrap_or_else(|_| scope.workspace().language.translate(t!("a file")));
    scope.write(Action::ManageCommerce, |change| {
        list(change)?
            .iter()
            .filter(|old| old.state != State::Running)
            .skip(MAX_KEPT - 1)
            .try_for_each(|old| old.delete(change))?;
        let id = change.new_id();
        let preview = Json::new(preview)?;
        change.audit(Entry::in_mode(
            AuditAction::ImportUploaded,
            id,
            audit_msg!("{actor} uploaded {file_name}, to import customers from it.", file_name),
        ))?;
        Import { id, file_name, state: State::Preview, preview, confirmer_name: None, rows_done: 0, added: 0 }
            .insert_with_file(change, file)?;
        change.schedule(&Job::ForgetImport { mode: change.mode, id }, id.as_str(), change.now + RETENTION).map(|()| id)
    })
}

/// Reads the file again with the user's new plan, and saves the resulting preview.
pub fn revise(scope: &Scope, id: ImportId, new_plan: &Plan) -> Result<()> {
    scope.require(Action::ManageCommerce)?;
    let preview = with_import_file(scope, id, |import, file| {
        ParsedFile::parse(file, Some(new_plan), Some(&import.preview.plan))?.classify_rows(scope, |_, _| Ok(()))
    })?;
    scope.write(Action::ManageCommerce, |change| {
        Import { preview: Json::new(preview)?, ..Import::get(change, id)?.require_unconfirmed()? }.store(change)
    })
}

/// Deletes an import. A running one stops, and keeps the customers that it has added.
pub fn discard(scope: &Scope, id: ImportId) -> Result<()> {
    scope.write(Action::ManageCommerce, |change| {
        let import = Import::get(change, id)?;
        import.delete(change)?;
        let message = audit_msg!(
            "{actor} discarded {file}, from which {count} customer had been added."
                / "{actor} discarded {file}, from which {count} customers had been added.",
            file = import.file_name,
            count = import.added
        );
        change.audit(Entry::in_mode(AuditAction::ImportDiscarded, id, message))
    })
}

/// Exports the invalid rows with their original headings, so that the corrected file can be imported as it is.
pub fn faulty_rows(scope: &Scope, id: ImportId, language: Language) -> Result<PendingExport> {
    let file = with_import_file(scope, id, |import, file| {
        let parsed = ParsedFile::parse(file, Some(&import.preview.plan), None)?;
        let csv_line = |leading_cells: [Cell; 2], row: Option<Row>| {
            let cells = (0..parsed.plan.fields.len()).map(|column| row.map_or("", |row| row.get(column)));
            csv::rows(vec![
                leading_cells
                    .into_iter()
                    .chain(cells.map(|cell| Cell::Text(csv::unescape(cell).unwrap_or(cell).into())))
                    .collect(),
            ])
        };
        let mut file = [
            csv::BYTE_ORDER_MARK.into(),
            csv_line(["row", "reason"].map(|name| Cell::Plain(name.into())), parsed.header())?,
        ]
        .concat();
        parsed.classify_rows(scope, |row, outcome| {
            if let RowOutcome::Invalid(why) = outcome {
                file.extend(csv_line(
                    [Cell::Plain(row.number().to_string()), Cell::Text(language.translate(why))],
                    Some(row),
                )?);
            }
            Ok(())
        })?;
        Ok(file)
    })?;
    Ok(PendingExport::from_bytes(scope, file).with_audit_entry(Entry::in_mode(
        AuditAction::ExportFaultyRows,
        id,
        audit_msg!("{actor} exported the faulty rows of an import."),
    )))
}

/// Loads the import and its file, and runs `work` on them. The server works on one spreadsheet at a time.
pub(super) fn with_import_file<T>(
    scope: &Scope,
    id: ImportId,
    work: impl FnOnce(&Import, &[u8]) -> Result<T>,
) -> Result<T> {
    let import = Import::get(&mut scope.view()?, id)?;
    scope.platform().spreadsheets.run(|| {
        let file = import.file(&mut scope.view()?)?;
        work(&import, &file)
    })
}
