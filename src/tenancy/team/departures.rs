//! When each former member left, and the last day of access that they had then.

use diesel::prelude::*;

use crate::infra::db::schema::{departures, memberships};
use crate::tenancy::workspaces::memberships::Membership;
use crate::tenancy::workspaces::{Change, View, scoped};
use crate::types::error::Result;
use crate::types::values::{LastDay, Timestamp, UserId};

pub fn departed_at_of(view: &mut View, user: UserId) -> Result<Option<Timestamp>> {
    let departure = scoped!(view, departures).filter(departures::user_id.eq(user));
    Ok(departure.select(departures::departed_at).first(view.db()).optional()?)
}

pub fn last_day_of(view: &mut View, user: UserId) -> Result<Option<LastDay>> {
    let departure = scoped!(view, departures).filter(departures::user_id.eq(user));
    Ok(departure.select(departures::last_day).first(view.db()).optional()?.flatten())
}

/// Deletes the membership and records the departure. Its only caller, `lifecycle::departure`, does the remaining
/// cleanup.
pub fn record(change: &mut Change, user: UserId, at: Timestamp) -> Result<()> {
    let last_day = Membership::including_expired(change, user)?.and_then(|membership| membership.last_day);
    diesel::delete(scoped!(change, memberships).filter(memberships::user_id.eq(user))).execute(change.db())?;
    diesel::delete(scoped!(change, departures).filter(departures::user_id.eq(user))).execute(change.db())?;
    let row = (
        departures::workspace_id.eq(change.workspace.id),
        departures::user_id.eq(user),
        departures::departed_at.eq(at),
        departures::last_day.eq(last_day),
    );
    Ok(diesel::insert_into(departures::table).values(row).execute(change.db()).map(drop)?)
}

pub fn count_since(view: &mut View, since: Timestamp) -> Result<i64> {
    Ok(scoped!(view, departures).filter(departures::departed_at.ge(since)).count().get_result(view.db())?)
}
