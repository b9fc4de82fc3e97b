//! Rebuilds the customer search index of format 1, which lacked phones and external ids. It can be killed and resumed.

use std::sync::Arc;

use diesel::prelude::*;

use crate::commerce::customers;
use crate::infra::db::Paging;
use crate::infra::db::schema::upgrade_progress;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::{Change, Scope};
use crate::types::error::Result;
use crate::types::values::{Mode, Region, WorkspaceId};

/// `report` is called after each batch.
pub fn run(platform: &Arc<Platform>, mut report: impl FnMut()) -> Result<()> {
    for &region in Region::ALL {
        let pending =
            upgrade_progress::table.filter(upgrade_progress::terms_backlog.is_not_null()).select(upgrade_progress::id);
        let ids: Vec<WorkspaceId> = pending.load(&mut *platform.store.region(region).reader()?)?;
        for id in ids {
            let scope = Scope::of_system(platform, region, id)?;
            while scope.write_for_maintenance(index_next_batch)? {
                report();
            }
        }
    }
    Ok(())
}

/// Indexes one batch, and returns whether there is more. `terms_backlog` is blank at first, and then holds a mode and
/// the last id that is done in it.
fn index_next_batch(change: &mut Change) -> Result<bool> {
    let row = upgrade_progress::table.find(change.workspace.id);
    let Some(backlog) = row.select(upgrade_progress::terms_backlog).first::<Option<String>>(change.db())? else {
        return Ok(false);
    };
    let (mode, after) = backlog.split_once(' ').unwrap_or_default();
    change.mode = mode.parse().unwrap_or(Mode::Test);
    let paging = Paging { after: after.parse().ok(), ..Paging::from_start() };
    let page = customers::list(change, &customers::Filter::default(), paging)?;
    page.rows.iter().try_for_each(|customer| customer.index(change))?;
    let backlog = match page.next {
        Some(last) => Some(format!("{} {last}", change.mode)),
        None => (change.mode == Mode::Test).then(|| format!("{} ", Mode::Live)),
    };
    diesel::update(row).set(upgrade_progress::terms_backlog.eq(&backlog)).execute(change.db())?;
    Ok(backlog.is_some())
}
