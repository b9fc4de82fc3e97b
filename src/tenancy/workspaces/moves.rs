//! The states of a workspace's row during a region move or a purge. In every such state, writes are rejected.

use std::collections::BTreeMap;

use diesel::prelude::*;
use serde_json::json;

use super::audit::Entry;
use super::{Change, MoveState, Scope, View, Workspace};
use crate::infra::db::Database;
use crate::infra::db::schema::workspaces;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::audit::AuditAction;
use crate::types::error::Result;
use crate::types::values::{Region, Slug, WorkspaceId};

/// Makes the workspace read-only for a move to `to`, and returns a system scope on the reloaded, read-only workspace.
pub fn make_read_only(scope: &Scope, to: Region) -> Result<Scope> {
    let mut change = Change::begin(scope)?;
    if change.workspace.move_state.replace(MoveState::Held).is_none() {
        change.audit(Entry::new(
            AuditAction::WorkspaceMoveStarted,
            scope.workspace.id,
            audit_msg!("{actor} began to move the workspace to {region}.", region = to.label()),
        ))?;
    }
    change.commit()?;
    Scope::of_system(&scope.platform, scope.workspace.region, scope.workspace.id)
}

/// Inserts the workspace's row in the target region, marked as arriving, and returns a scope on that copy.
pub fn begin_copy(source: &Scope, to: Region) -> Result<Scope> {
    let copy = Workspace { region: to, move_state: Some(MoveState::Arriving), ..source.workspace.clone() };
    diesel::insert_into(workspaces::table).values(&copy).execute(&mut *source.platform.store.region(to).writer()?)?;
    Scope::of_system(&source.platform, to, copy.id)
}

/// Ends a move by making this copy writable. If it is the new copy, `on_arrival` runs in the same transaction. A copy
/// that is being deleted is left alone.
pub fn make_writable(scope: &Scope, on_arrival: fn(&mut Change) -> Result<()>) -> Result<()> {
    let mut change = Change::begin(scope)?;
    let region = scope.workspace.region;
    match change.workspace.move_state.take() {
        Some(MoveState::Arriving) => on_arrival(&mut change)?,
        Some(MoveState::Held) => {}
        None | Some(MoveState::Abandoned | MoveState::Purging) => return Ok(()),
    }
    let message = audit_msg!("{actor} ended the move, with the workspace in {region}.", region = region.label());
    change.audit(
        Entry::new(AuditAction::WorkspaceMoveEnded, scope.workspace.id, message).after(json!({ "region": region })),
    )?;
    change.commit()
}

/// Starts the purge if it is due, and returns whether it is under way. `before_purge` runs exactly once, before any of
/// the workspace's rows are deleted.
pub fn begin_purge(scope: &Scope, before_purge: fn(&mut View) -> Result<()>) -> Result<bool> {
    let mut change = Change::begin(scope)?;
    // Checked under the lock, so that a restore either comes first or is rejected.
    match change.workspace.move_state {
        Some(MoveState::Purging) => return Ok(true),
        None if change.workspace.is_past_purge_date(change.earliest_possible_now()) => {}
        _ => return Ok(false),
    }
    change.workspace.move_state = Some(MoveState::Purging);
    before_purge(&mut change)?;
    change.commit().map(|()| true)
}

/// Marks a copy for deletion, and returns whether it did. Only a copy that is part of a move can be marked.
pub fn abandon(database: &Database, id: WorkspaceId) -> Result<bool> {
    // In SQL, `<>` also excludes a null state, which is a workspace that is not moving.
    let moving_copy = workspaces::table.find(id).filter(workspaces::move_state.ne(MoveState::Purging));
    let update = diesel::update(moving_copy).set(workspaces::move_state.eq(MoveState::Abandoned));
    Ok(update.execute(&mut *database.writer()?)? > 0)
}

/// The move state of the workspace's copy in a region. The outer `None` means that the region has no copy.
pub fn state_in(database: &Database, id: WorkspaceId) -> Result<Option<Option<MoveState>>> {
    Ok(workspaces::table.find(id).select(workspaces::move_state).first(&mut *database.reader()?).optional()?)
}

/// The workspaces with an unfinished move. The query reads only columns that every version of the data format has, so
/// it works on a database that has not been upgraded.
pub fn unfinished(platform: &Platform) -> Result<BTreeMap<WorkspaceId, Slug>> {
    let mut found = BTreeMap::new();
    for &region in Region::ALL {
        let moving = workspaces::table.filter(workspaces::move_state.ne(MoveState::Purging));
        let rows: Vec<(WorkspaceId, Slug)> = platform
            .store
            .region(region)
            .read_with_timeout(move |db| Ok(moving.select((workspaces::id, workspaces::slug)).load(db)?))?;
        found.extend(rows);
    }
    Ok(found)
}
