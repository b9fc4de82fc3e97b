//! The one-time steps that bring data of an earlier format up to this release, where SQL migrations cannot.
//!
//! Nothing is served until they are done. Each is safe to repeat, so an upgrade that is killed can be run again.

mod deleted_customers;
mod format_3;
pub mod ledger_backfill;
mod repairs;
pub mod search_index;

use std::sync::Arc;

use diesel::dsl::max;
use diesel::prelude::*;

use crate::infra::db::schema::{sign_ins, workspaces};
use crate::infra::db::{Store, installation};
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::Scope;
use crate::types::error::Result;
use crate::types::values::{Region, Timestamp, WorkspaceId};

/// Upgrades the workspaces of a region that had format 1 or 2. [`ledger_backfill`] must have run.
pub fn upgrade_region(platform: &Arc<Platform>, region: Region) -> Result<()> {
    let database = platform.store.region(region);
    repairs::resume_interrupted_purges(database)?;
    let ids: Vec<WorkspaceId> = workspaces::table.select(workspaces::id).load(&mut *database.reader()?)?;
    for id in ids {
        let scope = Scope::of_system(platform, region, id)?;
        // An incomplete copy is about to be deleted.
        if scope.workspace().is_complete() {
            repairs::run(&scope)?;
            format_3::run(&scope)?;
            deleted_customers::run(&scope)?;
        }
    }
    Ok(())
}

/// The last time at which a server is known to have run. For an earlier format, which does not record it, this is the
/// time of the last change.
pub fn last_seen(store: &Store) -> Result<Option<Timestamp>> {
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
