//! The states that a workspace's row goes through when it moves region, or is purged.
//! In any of them it takes no writes.

use diesel::prelude::*;
use serde_json::json;

use super::{Change, MoveState, Scope, View, Workspace, audit::Entry};
use crate::{
    error::{Error, Result},
    platform::Platform,
    store::{Database, schema::workspaces},
    values::{Region, Slug, WorkspaceId},
};

/// Returns a scope on the workspace as it stands once nothing more can change.
pub fn hold(scope: &Scope, to: Region) -> Result<Scope> {
    let mut change = Change::begin(scope)?;
    if change.workspace.move_state.replace(MoveState::Held).is_none() {
        change.audit(Entry::new(
            "workspace.move_started",
            scope.workspace.id,
            deed!("{actor} began to move the workspace to {region}.", region = to.label()),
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
    let (mut change, region) = (Change::begin(scope)?, scope.workspace.region);
    match change.workspace.move_state.take() {
        None => return Ok(()),
        Some(MoveState::Arriving) => settle_in(&mut change)?,
        Some(_) => {}
    }
    let deed = deed!("{actor} ended the move, with the workspace in {region}.", region = region.label());
    change.audit(Entry::new("workspace.move_ended", scope.workspace.id, deed).after(json!({ "region": region })))?;
    change.commit()
}

/// Runs `last_act` on the whole workspace, exactly once, and from then on it takes no writes.
pub fn begin_purge(scope: &Scope, last_act: fn(&mut View) -> Result<()>) -> Result<bool> {
    let mut change = Change::begin(scope)?;
    // Under the lock, so that a restore is either before this or refused.
    if !change.workspace.is_past_restoring(change.now) {
        return Ok(false);
    }
    if change.workspace.move_state.replace(MoveState::Purging) != Some(MoveState::Purging) {
        last_act(&mut change)?;
    }
    change.commit().map(|()| true)
}

pub fn mark(database: &Database, id: WorkspaceId, state: MoveState) -> Result<()> {
    Ok(diesel::update(workspaces::table.find(id))
        .set(workspaces::move_state.eq(state))
        .execute(&mut *database.writer()?)
        .map(drop)?)
}

/// Fails, saying what to do, if a move is under way or was left unfinished.
pub fn require_none(platform: &Platform) -> Result<()> {
    for &region in Region::ALL {
        let moving = workspaces::table.filter(workspaces::move_state.ne(MoveState::Purging)).select(workspaces::slug);
        if let Some(slug) = moving.first::<Slug>(&mut *platform.store.region(region).reader()?).optional()? {
            return Err(Error::conflict(english!("{slug} is being moved; if that move has stopped, run it again")));
        }
    }
    Ok(())
}
