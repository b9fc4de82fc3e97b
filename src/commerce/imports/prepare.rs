//! The steps of an import before it is confirmed. They add no customer.

use super::validate::ParsedFile;
use super::verdicts::Verdicts;
use super::{Import, Plan, RETENTION, State, list};
use crate::infra::jobs::Job;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Scope};
use crate::types::error::{Error, Result};
use crate::types::values::{ImportId, Json, text};

/// The largest file that can be uploaded, in mebibytes.
pub const MAX_MB: usize = 10;
/// How many imports are kept in each mode. A new upload deletes the oldest.
pub const MAX_KEPT: usize = 5;

pub fn upload(scope: &Scope, file_name: &str, file: &[u8]) -> Result<ImportId> {
    scope.require(Action::ManageCommerce)?;
    if file.len() > MAX_MB << 20 {
        return Err(Error::invalid(
            "file",
            t!("A file can be at most {most} MB. Split it, and import each part.", most = MAX_MB),
        ));
    }
    let verdicts = scope.platform().spreadsheets.run(|| Verdicts::of(scope, &ParsedFile::parse(file, None, None)?))?;
    let file_name = text::line(file_name.rsplit(['/', '\\']).next().unwrap_or_default(), 200)
        .unwrap_or_else(|_| scope.workspace().language.translate(t!("a file")));
    scope.write(Action::ManageCommerce, |change| {
        list(change)?
            .iter()
            .filter(|old| old.state != State::Running)
            .skip(MAX_KEPT - 1)
            .try_for_each(|old| old.delete(change))?;
        let id = change.new_id();
        let preview = Json::new(verdicts.preview.clone())?;
        change.audit(Entry::in_mode(
            AuditAction::ImportUploaded,
            id,
            audit_msg!("{actor} uploaded {file_name}, to import customers from it.", file_name),
        ))?;
        let import =
            Import { id, file_name, state: State::Preview, preview, confirmer_name: None, rows_done: 0, added: 0 };
        import.insert_with_file(change, file)?;
        import.replace_verdicts(change, verdicts)?;
        change.schedule(&Job::ForgetImport { mode: change.mode, id }, id.as_str(), change.now + RETENTION).map(|()| id)
    })
}

/// Reads the file again with the user's new plan, and saves the new verdicts.
pub fn revise(scope: &Scope, id: ImportId, new_plan: &Plan) -> Result<()> {
    scope.require(Action::ManageCommerce)?;
    let verdicts = with_import_file(scope, id, |import, file| {
        Verdicts::of(scope, &ParsedFile::parse(file, Some(new_plan), Some(&import.preview.plan))?)
    })?;
    scope.write(Action::ManageCommerce, |change| {
        Import::get(change, id)?.require_unconfirmed()?.replace_verdicts(change, verdicts)
    })
}

/// Stores verdicts for the imports of an earlier format, which had none. A confirmed one gets only its faulty rows.
pub fn judge_stored(scope: &Scope) -> Result<()> {
    for import in scope.read(list)? {
        let judged = with_import_file(scope, import.id, |import, file| {
            Verdicts::of(scope, &ParsedFile::parse(file, Some(&import.preview.plan), None)?)
        });
        match judged {
            // The file is of a kind that is no longer read. A confirmed import stays, for its counts and its batches.
            Err(Error::Invalid(_)) if import.state != State::Preview => {}
            Err(Error::Invalid(_)) => scope.write_for_maintenance(|change| import.delete(change))?,
            verdicts => {
                let mut verdicts = verdicts?;
                scope.write_for_maintenance(|change| {
                    if import.state == State::Preview {
                        verdicts.preview.questions.clone_from(&import.preview.questions);
                        import.replace_verdicts(change, verdicts)
                    } else {
                        import.replace_faults(change, &verdicts.faults)
                    }
                })?;
            }
        }
    }
    Ok(())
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
