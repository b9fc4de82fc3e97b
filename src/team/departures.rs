//! When each former member last went.

use diesel::prelude::*;

use crate::{
    error::Result,
    store::schema::{departures, memberships},
    values::{Instant, UserId},
    workspaces::{Change, View, owned},
};

pub fn last_of(view: &mut View, user: UserId) -> Result<Option<Instant>> {
    let theirs = owned!(view, departures).filter(departures::user_id.eq(user));
    Ok(theirs.select(departures::departed_at).first(view.db()).optional()?)
}

/// Ends the membership alone. `lifecycle::departure` does all the rest, and is the only caller.
pub fn record(change: &mut Change, user: UserId, at: Instant) -> Result<()> {
    diesel::delete(owned!(change, memberships).filter(memberships::user_id.eq(user))).execute(change.db())?;
    diesel::delete(owned!(change, departures).filter(departures::user_id.eq(user))).execute(change.db())?;
    let row = (
        departures::workspace_id.eq(change.workspace.id),
        departures::user_id.eq(user),
        departures::departed_at.eq(at),
    );
    Ok(diesel::insert_into(departures::table).values(row).execute(change.db()).map(drop)?)
}
