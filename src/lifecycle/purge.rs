//! Deleting a workspace's rows for good, in steps short enough that its neighbours' writes get their turn.

use diesel::prelude::*;

use crate::{
    error::Result,
    store::{
        Database, Rows,
        schema::{WORKSPACE_TABLES, jobs, workspaces},
    },
    values::WorkspaceId,
    workspaces::{Action, Scope},
};

const ROWS_PER_STEP: usize = 200;

/// Returns whether there is more to delete.
pub fn step(scope: &Scope) -> Result<bool> {
    // Under the lock, so that a restore is either before this or refused.
    if !scope.write(Action::RunJob, |change| Ok(change.workspace.is_past_restoring(change.now)))? {
        return Ok(false);
    }
    delete_some(scope.platform().store.region(scope.workspace().region), scope.workspace().id)
}

/// Returns whether there is more to delete. Jobs go last, with the workspace's row, so the purge survives a crash.
pub(super) fn delete_some(database: &Database, workspace: WorkspaceId) -> Result<bool> {
    for table in WORKSPACE_TABLES.iter().rev().filter(|table| **table != "jobs") {
        if Rows::of(table, workspace).delete_some(&mut *database.writer()?, ROWS_PER_STEP)? == ROWS_PER_STEP {
            return Ok(true);
        }
    }
    let mut transaction = database.begin()?;
    diesel::delete(jobs::table.filter(jobs::workspace_id.eq(workspace))).execute(&mut *transaction)?;
    diesel::delete(workspaces::table.find(workspace)).execute(&mut *transaction)?;
    transaction.commit()?;
    database.empty_log().map(|()| false)
}
