//! The states that a workspace's row goes through when it moves region, or is purged.
//! In any of them it takes no writes.

use std::collections::BTreeMap;

use diesel::prelude::*;
use serde_json::json;

use super::audit::Entry;
use super::{Change, MoveState, Scope, View, Workspace};
use crate::infra::db::Database;
use crate::infra::db::schema::workspaces;
use crate::infra::platform::Platform;
use crate::types::error::Result;
use crate::types::values::{Region, Slug, WorkspaceId};

/// Returns a scope on the workspace as it stands once nothing more can change.
pub fn hold(scope: &Scope, to: Region) -> Result<Scope> {
    let mut change = Change::begin(scope)?;
    if change.workspace.move_state.replace(MoveState::Held).is_none() {
        change.audit(Entry::new(
            "workspace.move_started",
            scope.workspace.id,
            audit_msg!("{actor} began to move the workspace to {region}.", region = to.label()),
        ))?;
    }
    change.commit()?;
    Scope::of_system(&scope.platform, scope.workspace.region, scope.workspace.id)
}

pub fn begin_copy(source: &Scope, to: Region) -> Result<Scope> {
    let copy = Workspace { region: to, move_state: Some(MoveState::Arriving), ..source.workspace.clone() };
    diesel::insert_into(workspaces::table).values(&copy).execute(&mut *source.platform.store.region(to).writer()?)?;
    Scope::of_system(&source.platform, to, copy.id)
}

/// `settle_in` runs in the transaction that ends the move, unless it was given up.
pub fn release(scope: &Scope, settle_in: fn(&mut Change) -> Result<()>) -> Result<()> {
    let mut change = Change::begin(scope)?;
    let region = scope.workspace.region;
    match change.workspace.move_state.take() {
        Some(MoveState::Arriving) => settle_in(&mut change)?,
        Some(MoveState::Held) => {}
        None | Some(MoveState::Abandoned | MoveState::Purging) => return Ok(()),
    }
    let deed = audit_msg!("{actor} ended the move, with the workspace in {region}.", region = region.label());
    change.audit(Entry::new("workspace.move_ended", scope.workspace.id, deed).after(json!({ "region": region })))?;
    change.commit()
}

/// Runs `last_act` on the whole workspace, exactly once, and from then on it takes no writes.
pub fn begin_purge(scope: &Scope, last_act: fn(&mut View) -> Result<()>) -> Result<bool> {
    let mut change = Change::begin(scope)?;
    // Under the lock, so that a restore is either before this or refused.
    match change.workspace.move_state {
        Some(MoveState::Purging) => return Ok(true),
        None if change.workspace.is_past_restoring(change.trusted_now()) => {}
        _ => return Ok(false),
    }
    change.workspace.move_state = Some(MoveState::Purging);
    last_act(&mut change)?;
    change.commit().map(|()| true)
}

/// Marks a copy for deletion, and returns whether it did. Only a copy that a move has marked can be.
pub fn abandon(database: &Database, id: WorkspaceId) -> Result<bool> {
    let marked = workspaces::table.find(id).filter(workspaces::move_state.ne(MoveState::Purging));
    let update = diesel::update(marked).set(workspaces::move_state.eq(MoveState::Abandoned));
    Ok(update.execute(&mut *database.writer()?)? > 0)
}

/// The outer `None` means that the region has no copy.
pub fn state_in(database: &Database, id: WorkspaceId) -> Result<Option<Option<MoveState>>> {
    Ok(workspaces::table.find(id).select(workspaces::move_state).first(&mut *database.reader()?).optional()?)
}

/// The workspaces that a move has marked and not yet released or deleted. It reads any format.
pub fn unfinished(platform: &Platform) -> Result<BTreeMap<WorkspaceId, Slug>> {
    let mut found = BTreeMap::new();
    for &region in Region::ALL {
        let moving = workspaces::table.filter(workspaces::move_state.ne(MoveState::Purging));
        let rows: Vec<(WorkspaceId, Slug)> = platform
            .store
            .region(region)
            .ask(move |db| Ok(moving.select((workspaces::id, workspaces::slug)).load(db)?))?;
        found.extend(rows);
    }
    Ok(found)
}
