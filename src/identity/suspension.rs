//! A suspended user can still sign in, but cannot create, join or take over a workspace.

use std::thread;
use std::time::Duration;

use diesel::prelude::*;

use super::{RequestContext, User, erasure, notices, users};
use crate::infra::db::schema::users as table;
use crate::infra::mail::Mail;
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::values::UserId;

const POLL_INTERVAL: Duration = Duration::from_millis(100);
const MAX_POLLS: u32 = 100;

/// Suspends the user, or with `None` lifts the suspension, and emails them if that is a change.
fn set(context: &RequestContext, user: &User, suspension_reason: Option<&str>, mail: Mail) -> Result<()> {
    context.write(|change| {
        let user = users::lock(change.db(), user.id)?;
        let update = diesel::update(table::table.find(user.id)).set(table::suspension_reason.eq(suspension_reason));
        update.execute(change.db())?;
        if user.suspension_reason.as_deref() == suspension_reason { Ok(()) } else { change.mail(&user, mail) }
    })
}

pub fn suspend(context: &RequestContext, user: &User, reason: &str) -> Result<()> {
    set(context, user, Some(reason), notices::suspended(reason))?;
    // A request that passed its check before the suspension may still be giving the user a workspace.
    let platform = &context.platform;
    for _ in 0..MAX_POLLS {
        if !erasure::is_gaining_membership(&mut *platform.store.directory.reader()?, user.id, platform.now())? {
            return Ok(());
        }
        thread::sleep(POLL_INTERVAL);
    }
    Err(Error::conflict(english!("{} is joining or creating a workspace. Run this again in 5 minutes.", user.email)))
}

pub fn lift(context: &RequestContext, user: &User, reason: Option<&str>) -> Result<()> {
    set(context, user, None, notices::unsuspended(reason))
}

/// Runs `act`, which gives the user a workspace, unless they are suspended. Their account cannot be deleted meanwhile,
/// and a suspension waits for it.
pub fn unless_suspended<T>(platform: &Platform, user: UserId, act: impl FnOnce() -> Result<T>) -> Result<T> {
    erasure::with_account_deletion_blocked(platform, user, || {
        let reason = table::table.find(user).select(table::suspension_reason);
        let reason: Option<String> = reason.first(&mut *platform.store.directory.reader()?)?;
        reason.map_or_else(act, |_| Err(error()))
    })
}

pub fn error() -> Error {
    Error::Forbidden(t!(
        "The operator has suspended your account, so you cannot create, join or take over a workspace."
    ))
}
