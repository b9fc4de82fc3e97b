//! The states that a workspace's row goes through when it moves region. In any of them it takes no writes.

use diesel::prelude::*;
use serde_json::json;

use super::{Change, MoveState, Scope, Workspace, audit::Entry};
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
            format!("began to move the workspace to {}", to.label()),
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

pub fn release(scope: &Scope) -> Result<()> {
    let (mut change, region) = (Change::begin(scope)?, scope.workspace.region);
    if change.workspace.move_state.take().is_none() {
        return Ok(());
    }
    let deed = format!("ended the move, with the workspace in {}", region.label());
    change.audit(Entry::new("workspace.move_ended", scope.workspace.id, deed).after(json!({ "region": region })))?;
    change.commit()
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
        let moving = workspaces::table.filter(workspaces::move_state.is_not_null()).select(workspaces::slug);
        if let Some(slug) = moving.first::<Slug>(&mut *platform.store.region(region).reader()?).optional()? {
            return Err(Error::conflict(format!("{slug} is being moved; if that move has stopped, run it again")));
        }
    }
    Ok(())
}
