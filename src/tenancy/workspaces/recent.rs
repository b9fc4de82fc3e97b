//! The workspaces that every page needs: the active one, those last used, and any that are on offer. The rest are read
//! only when asked for, so that a page costs much the same with 200 workspaces as with 3.

use std::cell::OnceCell;

use diesel::{
    prelude::*,
    sql_types::{BigInt, Nullable},
};

use super::switcher::{Membership, Memberships};
use crate::infra::db::schema::{memberships, workspaces};
use crate::infra::db::{Db, with_backend};
use crate::infra::platform::Platform;
use crate::types::error::Result;
use crate::types::values::{UserId, WorkspaceId};

/// From each region. With fewer, the list is whole.
const MAX_RECENT: u8 = 12;

diesel::define_sql_function! { fn coalesce(first: Nullable<BigInt>, second: BigInt) -> BigInt; }

pub struct RecentWorkspaces {
    user: UserId,
    chosen: Option<WorkspaceId>,
    pub listed: Memberships,
    pub may_have_more: bool,
    all: OnceCell<Memberships>,
}

impl RecentWorkspaces {
    /// `chosen` is the browser's choice, which need not be theirs.
    pub fn of(platform: &Platform, user: UserId, chosen: Option<WorkspaceId>) -> Result<Self> {
        let mut may_have_more = false;
        let listed = Memberships::gather(platform, |region| {
            let found = platform.store.region(region).ask(move |db| {
                let mut found = recent(db, user)?;
                if found.len() == usize::from(MAX_RECENT) {
                    found.extend(chosen_or_offered(db, user, chosen)?);
                }
                Ok(found)
            })?;
            may_have_more |= found.len() >= usize::from(MAX_RECENT);
            Ok(found)
        })?;
        Ok(Self { user, chosen, listed, may_have_more, all: OnceCell::new() })
    }

    pub fn all(&self, platform: &Platform) -> Result<&Memberships> {
        if let Some(all) = if self.may_have_more { self.all.get() } else { Some(&self.listed) } {
            return Ok(all);
        }
        let all = Memberships::of(platform, self.user)?;
        Ok(self.all.get_or_init(|| all))
    }

    /// One that [`Self::active`] or [`Self::require`] has returned is always found.
    pub fn get(&self, id: WorkspaceId) -> Option<&Membership> {
        self.listed.get(id).or_else(|| self.all.get()?.get(id))
    }

    /// What a switcher shows. Finding an active workspace that is not listed has read them all.
    pub fn around(&self, active: Option<WorkspaceId>) -> &Memberships {
        self.all.get().filter(|_| active.is_some_and(|id| self.listed.get(id).is_none())).unwrap_or(&self.listed)
    }

    pub fn require(&self, platform: &Platform, id: WorkspaceId) -> Result<&Membership> {
        self.get(id).map_or_else(|| self.all(platform)?.require(platform, id), Ok)
    }

    pub fn active(&self, platform: &Platform, last: Option<WorkspaceId>) -> Result<Option<&Membership>> {
        match self.chosen.and_then(|id| self.get(id)) {
            None => self.all(platform)?.active(platform, self.chosen, last),
            chosen => Ok(chosen),
        }
    }
}

fn recent(db: &mut Db, user: UserId) -> QueryResult<Vec<Membership>> {
    let theirs = memberships::table.filter(memberships::user_id.eq(user)).inner_join(workspaces::table);
    let latest =
        theirs.order(coalesce(memberships::last_active_at, memberships::joined_at).desc()).limit(MAX_RECENT.into());
    with_backend!(db, |db| latest.select(Membership::as_select()).load(db))
}

fn chosen_or_offered(db: &mut Db, user: UserId, chosen: Option<WorkspaceId>) -> QueryResult<Vec<Membership>> {
    // With an inner join, SQLite might start from all of the person's seats.
    let seat = memberships::table.on(memberships::workspace_id.eq(workspaces::id).and(memberships::user_id.eq(user)));
    let is_wanted = workspaces::id.nullable().eq(chosen).or(workspaces::transfer_to.eq(user));
    let wanted = workspaces::table.left_join(seat).filter(is_wanted);

    let found = with_backend!(db, |db| wanted.select(Option::<Membership>::as_select()).load(db))?;
    Ok(found.into_iter().flatten().collect())
}
