//! Permanently deletes a workspace's rows, in steps short enough that other workspaces can still write.

use std::thread;
use std::time::Duration;

use chrono::TimeDelta;
use diesel::prelude::*;

use crate::commerce::billing::{debts, revenue};
use crate::infra::db::schema::{jobs, workspaces};
use crate::infra::db::{Database, Lock, Rows, Task, manifest};
use crate::infra::jobs::has_lookups_due;
use crate::infra::mail::outbox;
use crate::tenancy::workspaces::{MoveState, Scope, View, moves, slugs};
use crate::types::error::Result;
use crate::types::values::{Timestamp, WorkspaceId};

const ROWS_PER_STEP: usize = 200;
/// Without this pause, the thread would take the write connection back before a waiting writer had woken.
const PAUSE_BETWEEN_STEPS: Duration = Duration::from_millis(1);

const RETRY_AFTER: TimeDelta = TimeDelta::seconds(2);

/// The purge job. Returns when to try again, if the purge cannot be done yet.
pub fn run(scope: &Scope) -> Result<Option<Timestamp>> {
    let platform = scope.platform();
    let workspace = scope.workspace();
    let database = platform.store.region(workspace.region);
    let retry_at = Some(platform.now() + RETRY_AFTER);
    // These checks need all of the workspace's rows, so a purge that has begun deleting skips them.
    if workspace.is_complete() {
        if !workspace.is_past_purge_date(platform.earliest_possible_now()) {
            return Ok(workspace.purge_at());
        } else if has_lookups_due(&mut *database.reader()?, workspace.id, platform.now())? {
            // After downtime, the final balance is not known until the pending provider lookups have run.
            return Ok(retry_at);
        }
    }
    let Some(lock) = &mut platform.store.try_lock(Task::Server("a purge"))? else { return Ok(retry_at) };
    let has_copy_from_move = moves::state_in(platform.store.region(workspace.region.other()), workspace.id)?
        .flatten()
        .is_some_and(|state| state != MoveState::Purging);
    // The purge waits until any copy that a region move left in the other region is deleted. Otherwise that leftover
    // could later be mistaken for the real workspace.
    if has_copy_from_move || !moves::begin_purge(scope, keep_for_operator)? {
        return Ok(retry_at);
    }
    slugs::mark_workspace_absent(platform, workspace.id)?;
    outbox::delete_workspace_mail(platform, workspace.id, &slugs::all_of(platform, workspace.id)?)?;
    delete_rows(database, lock, workspace.id).map(|()| None)
}

/// Copies what the operator's books still need once the workspace is gone.
fn keep_for_operator(view: &mut View) -> Result<()> {
    revenue::keep_after_purge(view)?;
    debts::record(view)
}

/// Deletes all rows. The jobs go last, with the workspace's row, so that the purge resumes after a crash.
pub(super) fn delete_rows(database: &Database, lock: &mut Lock, workspace: WorkspaceId) -> Result<()> {
    for table in manifest::owned_table_names().rev() {
        let mut deleted = ROWS_PER_STEP;
        while deleted == ROWS_PER_STEP {
            lock.require_held()?;
            deleted = Rows::of(table, workspace).delete_some(&mut *database.writer()?, ROWS_PER_STEP)?;
            if deleted == ROWS_PER_STEP {
                thread::sleep(PAUSE_BETWEEN_STEPS);
            }
        }
    }
    lock.require_held()?;
    let mut transaction = database.begin()?;
    diesel::delete(jobs::table.filter(jobs::workspace_id.eq(workspace))).execute(&mut *transaction)?;
    diesel::delete(workspaces::table.find(workspace)).execute(&mut *transaction)?;
    transaction.commit()?;
    database.scrub()
}
