//! Deleting a workspace's rows for good, in steps short enough that its neighbours' writes get their turn.

use chrono::TimeDelta;
use diesel::prelude::*;

use crate::{
    billing::debts,
    error::{Error, Result},
    jobs::has_lookups_due,
    store::{
        Database, Rows,
        schema::{WORKSPACE_TABLES, jobs, workspaces},
    },
    values::{Instant, Region, WorkspaceId},
    workspaces::{Scope, View, Workspace, moves, slugs},
};

const ROWS_PER_STEP: usize = 200;

/// Returns when to take the next step, if there is more to delete. It also ends a move that was left unfinished.
pub fn step(scope: &Scope) -> Result<Option<Instant>> {
    let (platform, Workspace { id, region, .. }) = (scope.platform(), scope.workspace());
    if !slugs::is_at_home(platform, scope.workspace())? {
        // This is a stray copy, which the purge of the real one takes away.
        return Ok(Some(platform.now() + TimeDelta::hours(1)));
    } else if scope.workspace().is_whole()
        && has_lookups_due(&mut *platform.store.region(*region).reader()?, *id, platform.now())?
    {
        // After downtime, what is owed is not known until the providers have been asked.
        return Ok(Some(platform.now() + TimeDelta::seconds(2)));
    } else if !moves::begin_purge(scope, leave_debts)? {
        return Ok(None);
    }
    for stray in Region::ALL.iter().filter(|other| *other != region) {
        match Scope::of_system(platform, *stray, *id) {
            Err(Error::NotFound) => {}
            found => return found.and(delete_some(platform.store.region(*stray), *id)).map(|_| Some(platform.now())),
        }
    }
    Ok(delete_some(platform.store.region(*region), *id)?.then(|| platform.now()))
}

fn leave_debts(view: &mut View) -> Result<()> {
    match debts::record(view) {
        // The first release began this purge, and its members are gone. Its sums went before them.
        Err(Error::NotFound) => Ok(()),
        recorded => recorded,
    }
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
