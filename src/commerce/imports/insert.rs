//! Confirming an import, and the job that then adds its customers.

use std::thread;
use std::time::{Duration, Instant as Stopwatch};

use super::preview::{Plan, Preview};
use super::verdicts::{self, NewCustomer};
use super::{Import, RETENTION, State, list};
use crate::commerce::customers;
use crate::commerce::customers::duplicates::{DuplicateIndex, Match};
use crate::infra::db::Rows;
use crate::infra::jobs::Job;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Activity, Change, Scope};
use crate::types::error::{Error, Result};
use crate::types::values::{ImportId, Json, Timestamp};

/// The longest transaction. Writers that this process cannot see, such as another server's, wait up to this long.
const MAX_TURN: Duration = Duration::from_millis(200);

/// Queues the job that inserts the rows that were judged new. `shown` is the plan whose preview the user saw.
pub fn confirm(scope: &Scope, id: ImportId, shown: &Plan) -> Result<()> {
    scope.write(Action::ManageCommerce, |change| {
        let import = Import::get(change, id)?.require_unconfirmed()?;
        if let Some(question) = import.preview.questions.first() {
            return Err(Error::conflict(t!(
                "Nothing is imported yet. {question} Answer below, and update the preview.",
                question = question.text()
            )));
        } else if import.preview.plan != *shown {
            return Err(Error::conflict(t!(
                "Someone has just changed how this file is read. Check the preview again."
            )));
        } else if list(change)?.iter().any(|other| other.state == State::Running) {
            return Err(Error::conflict(t!("Another import is running. Confirm this one when that is done.")));
        }
        let message = audit_msg!(
            "{actor} confirmed the import of {count} customer from {file}."
                / "{actor} confirmed the import of {count} customers from {file}.",
            count = import.preview.new,
            file = import.file_name
        );
        let import = Import { state: State::Running, confirmer_name: Some(change.actor.name().into()), ..import };
        import.store(change)?;

        change.audit(Entry::in_mode(AuditAction::ImportConfirmed, id, message))?;
        change.cancel_jobs(id.as_str())?;
        change.schedule(&Job::ImportCustomers { mode: change.mode, id }, id.as_str(), change.now)
    })
}

/// Inserts batches in one transaction, until another change is waiting or `MAX_TURN` is up, and returns when to
/// continue. If it had to give way, it then sleeps as long as it worked, which leaves the database to others half the time.
pub fn add_batches(scope: &Scope, id: ImportId) -> Result<Option<Timestamp>> {
    let database = scope.platform().store.region(scope.workspace().region);
    let mut pause = Duration::ZERO;
    let progress = scope.write(Action::RunJob, |change| {
        let started = Stopwatch::now();
        let is_running = |import: &Import| import.id == id && import.state == State::Running;
        let Some(mut import) = list(change)?.into_iter().find(is_running) else { return Ok(None) };
        let rows_before = import.rows_done;
        while pause.is_zero() && started.elapsed() < MAX_TURN {
            let batch = if change.workspace.allows(Activity::Change) { import.take_batch(change)? } else { None };
            let Some(batch) = batch else { return finish(change, import).map(|()| None) };
            insert_new_customers(change, &mut import, &serde_json::from_str::<Vec<NewCustomer>>(&batch)?)?;
            if database.change_count() > 1 {
                pause = started.elapsed();
            }
        }
        import.store(change).map(|()| Some((rows_before, import.rows_done)))
    })?;
    thread::sleep(pause);
    let Some((rows_before, rows_done)) = progress else { return Ok(None) };
    // The statistics are refreshed each time that the number of rows has doubled.
    if rows_before.checked_ilog2() != rows_done.checked_ilog2() {
        refresh_statistics(scope, rows_done)?;
    }
    Ok(Some(scope.platform().now()))
}

/// Refreshes the query planner's statistics. With stale ones, PostgreSQL scans all of a workspace's customers to find
/// the duplicates in each batch.
fn refresh_statistics(scope: &Scope, added_rows: i64) -> Result<()> {
    let db = &mut *scope.platform().store.region(scope.workspace().region).writer()?;
    ["customers", "customer_terms"].into_iter().try_for_each(|table| Rows::all(table).analyze(db, added_rows))
}

/// Inserts the batch's customers. A row that clashes with a customer who was created since the preview becomes known or
/// faulty.
fn insert_new_customers(change: &mut Change, import: &mut Import, batch: &[NewCustomer]) -> Result<()> {
    let existing = DuplicateIndex::of_possible_matches(change, &Vec::from_iter(batch.iter().map(|new| &new.person)))?;
    let mut preview = Preview::clone(&import.preview);
    let mut faults = Vec::new();
    for NewCustomer { row, person, has_twin } in batch {
        import.rows_done += 1;
        let is_twin = *has_twin && !existing.has_id_of(&person.details);
        match if is_twin { Match::New } else { existing.find_match(person) } {
            Match::New => {
                let customer = customers::add(change, &person.details, import.confirmer_name.as_deref())?;
                person.row_hash.iter().try_for_each(|hash| customers::row_hashes::store(change, customer.id, hash))?;
                import.added += 1;
            }
            // Batches of data format 2 have no row numbers, so their rows cannot be listed as faulty.
            Match::IdTaken if *row > 0 => faults.push((*row, verdicts::id_taken())),
            Match::EmailTaken if *row > 0 => faults.push((*row, verdicts::email_taken())),
            _ => preview.known += 1,
        }
    }
    preview.count_faults(&faults);
    import.preview = Json::new(preview)?;
    import.add_faults(change, &faults)
}

fn finish(change: &mut Change, import: Import) -> Result<()> {
    let count = import.added;
    let file = &import.file_name;
    let (state, message) = if import.rows_left() > 0 {
        (
            State::Stopped,
            audit_msg!(
                "{actor} added {count} customer from {file}, and stopped as the workspace is archived."
                    / "{actor} added {count} customers from {file}, and stopped as the workspace is archived.",
                count,
                file
            ),
        )
    } else {
        (
            State::Done,
            audit_msg!(
                "{actor} added {count} customer from {file}." / "{actor} added {count} customers from {file}.",
                count,
                file
            ),
        )
    };
    change.audit(Entry::in_mode(AuditAction::ImportFinished, import.id, message))?;
    change.schedule(
        &Job::ForgetImport { mode: change.mode, id: import.id },
        import.id.as_str(),
        change.now + RETENTION,
    )?;
    Import { state, ..import }.store(change)
}

/// Deletes a finished import. Its file holds personal data, so it is not kept indefinitely.
pub fn delete_expired(scope: &Scope, id: ImportId) -> Result<()> {
    scope.write(Action::RunJob, |change| {
        list(change)?
            .iter()
            .filter(|import| import.id == id && import.state != State::Running)
            .try_for_each(|import| import.delete(change))
    })
}
