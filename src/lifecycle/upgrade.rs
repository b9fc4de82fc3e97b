//! The one-time steps from format 2 to format 3 that SQL cannot make. Each is safe to repeat.

use std::sync::Arc;

use diesel::{dsl::max, prelude::*};

use crate::{
    error::Result,
    payments::methods::{self, Method},
    platform::Platform,
    store::{
        Store, installation,
        schema::{sign_ins, workspaces},
    },
    values::{Instant, Region},
    workspaces::{Scope, consistency},
};

/// The arguments say which databases had an earlier format.
pub fn run(platform: &Arc<Platform>, is_directory_older: bool, is_older: impl Fn(Region) -> bool) -> Result<()> {
    if is_directory_older {
        // Earlier releases did not mark the claims of the workspaces that they purged.
        consistency::accept_missing(platform)?;
    }
    if platform.config.providers.managed_approval.is_none() {
        Scope::for_each(platform, |scope| {
            if is_older(scope.workspace().region) { keep_on_managed_account(&scope) } else { Ok(()) }
        })?;
    }
    Ok(())
}

/// Approval used to be off unless it was set, so these workspaces have had no need of it.
fn keep_on_managed_account(scope: &Scope) -> Result<()> {
    let workspace = scope.workspace();
    if workspace.is_approved_for_managed
        || workspace.suspension_reason.is_some()
        || methods::list(&mut scope.view()?)?.iter().all(|method| method.kind != Method::Managed)
    {
        return Ok(());
    }
    let approve =
        diesel::update(workspaces::table.find(workspace.id)).set(workspaces::is_approved_for_managed.eq(true));
    scope.upgrade(|change| Ok(approve.execute(change.db()).map(drop)?))
}

/// The last time at which a server is known to have run. Earlier formats do not record it, so there it is the time
/// of the last change.
pub fn last_seen(store: &Store) -> Result<Option<Instant>> {
    let mut latest = installation::clock_seen_at(store)?;
    if latest.is_none() {
        latest = sign_ins::table.select(max(sign_ins::last_seen_at)).first(&mut *store.directory.reader()?)?;
        for &region in Region::ALL {
            let changed = workspaces::table.select(max(workspaces::changed_at));
            latest = latest.max(changed.first(&mut *store.region(region).reader()?)?);
        }
    }
    Ok(latest)
}
