//! The workspaces that every page needs: the active one, the recently used ones, and any with a pending transfer to the
//! user. The rest are loaded on demand, so that a page costs about the same with 200 workspaces as with 3.

use std::cell::OnceCell;
use std::cmp::Reverse;

use diesel::prelude::*;
use diesel::sql_types::{BigInt, Nullable};

use super::switcher::{JoinedWorkspace, JoinedWorkspaces};
use crate::infra::db::schema::{memberships, workspaces};
use crate::infra::db::{Db, with_backend};
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::values::{Timestamp, UserId, WorkspaceId};

/// How many recent workspaces to load from each region. If a region returns fewer, the user has no others there.
const MAX_RECENT: u8 = 12;

diesel::define_sql_function! { fn coalesce(first: Nullable<BigInt>, second: BigInt) -> BigInt; }

/// How many workspaces the switcher lists as recent, for a user who has more than that.
pub const SHOWN_AS_RECENT: usize = 5;
/// Fewer than `MAX_RECENT`, so that the first page needs no query of its own.
const PER_PAGE: usize = 10;

/// One page of a user's workspaces.
pub struct WorkspacePage {
    pub rows: Vec<JoinedWorkspace>,
    pub number: usize,
    pub has_more: bool,
}

impl WorkspacePage {
    /// The page's bounds come from `recencies`, which still has archived and ended workspaces, so pages do not overlap.
    fn by_recency(loaded: &JoinedWorkspaces, mut recencies: Vec<(Timestamp, WorkspaceId)>, number: usize) -> Self {
        recencies.sort_unstable_by_key(|recency| Reverse(*recency));
        recencies.dedup();
        let on_page =
            recencies.iter().skip((number - 1) * PER_PAGE).take(PER_PAGE).filter_map(|(_, id)| loaded.get(*id));
        let rows = on_page.filter(|membership| !membership.workspace.is_archived()).cloned().collect();
        Self { rows, number, has_more: recencies.len() > number * PER_PAGE }
    }
}

pub struct RecentWorkspaces {
    user: UserId,
    /// The workspace that the browser's cookie names.
    chosen: Option<WorkspaceId>,
    /// The workspaces loaded for every page: the recent ones, the chosen one, and any whose ownership is offered to the
    /// user.
    pub listed: JoinedWorkspaces,
    /// Whether a region reached `MAX_RECENT`, so that `listed` may be incomplete.
    pub may_have_more: bool,
    /// The recency of each membership that was read for `listed`, including those that were left out of it.
    recencies: Vec<(Timestamp, WorkspaceId)>,
    /// The complete list, loaded on first use.
    all: OnceCell<JoinedWorkspaces>,
}

impl RecentWorkspaces {
    /// Loads the list. `chosen` comes from the browser's cookie, and may not be one of the user's workspaces.
    pub fn of(platform: &Platform, user: UserId, chosen: Option<WorkspaceId>) -> Result<Self> {
        let mut may_have_more = false;
        let mut recencies = Vec::new();
        let listed = JoinedWorkspaces::load_with(platform, |region| {
            let found = platform.store.region(region).read_with_timeout(move |db| {
                let mut found = load_recent(db, user, MAX_RECENT.into())?;
                if found.len() == usize::from(MAX_RECENT) {
                    found.extend(load_chosen_or_offered(db, user, chosen)?);
                }
                Ok(found)
            })?;
            may_have_more |= found.len() >= usize::from(MAX_RECENT);
            recencies.extend(found.iter().map(JoinedWorkspace::recency));
            Ok(found)
        })?;
        Ok(Self { user, chosen, listed, may_have_more, recencies, all: OnceCell::new() })
    }

    /// All of the user's workspaces. They are queried at most once, and only if `listed` may be incomplete.
    pub fn all(&self, platform: &Platform) -> Result<&JoinedWorkspaces> {
        if let Some(all) = if self.may_have_more { self.all.get() } else { Some(&self.listed) } {
            return Ok(all);
        }
        let all = JoinedWorkspaces::of(platform, self.user)?;
        Ok(self.all.get_or_init(|| all))
    }

    /// A page of the workspaces that match `words`: by name if there are few or they are searched, and otherwise the
    /// last used first, since that order needs no reading of them all. Pages are numbered from 1.
    pub fn page(&self, platform: &Platform, words: &str, number: usize) -> Result<WorkspacePage> {
        let (user, skipped) = (self.user, (number - 1) * PER_PAGE);
        if !self.may_have_more || !words.trim().is_empty() {
            let mut matching =
                self.all(platform)?.current().filter(|membership| membership.matches(words)).skip(skipped);
            let rows = matching.by_ref().take(PER_PAGE).cloned().collect();
            return Ok(WorkspacePage { rows, number, has_more: matching.next().is_some() });
        }
        if number == 1 {
            return Ok(WorkspacePage::by_recency(&self.listed, self.recencies.clone(), number));
        }
        let mut recencies = Vec::new();
        let limit = i64::try_from(skipped + PER_PAGE + 1).map_err(Error::internal)?;
        let loaded = JoinedWorkspaces::load_with(platform, |region| {
            let found = platform.store.region(region).read_with_timeout(move |db| Ok(load_recent(db, user, limit)?))?;
            recencies.extend(found.iter().map(JoinedWorkspace::recency));
            Ok(found)
        })?;
        Ok(WorkspacePage::by_recency(&loaded, recencies, number))
    }

    /// Whether the switcher has a group of recent workspaces, for which the exact time of each switch matters.
    pub fn has_many(&self) -> bool {
        self.may_have_more || self.listed.current().count() > SHOWN_AS_RECENT
    }

    /// Finds a workspace among those already loaded, which include any that [`Self::active`] or [`Self::require`]
    /// returned.
    pub fn get(&self, id: WorkspaceId) -> Option<&JoinedWorkspace> {
        self.listed.get(id).or_else(|| self.all.get()?.get(id))
    }

    /// The workspaces that the switcher shows: the recent ones, or all of them if the active one is not recent.
    pub fn for_switcher(&self, active: Option<WorkspaceId>) -> &JoinedWorkspaces {
        self.all.get().filter(|_| active.is_some_and(|id| self.listed.get(id).is_none())).unwrap_or(&self.listed)
    }

    /// Like [`Self::get`], but loads the complete list if needed, and fails if the user cannot open the workspace.
    pub fn require(&self, platform: &Platform, id: WorkspaceId) -> Result<&JoinedWorkspace> {
        self.get(id).map_or_else(|| self.all(platform)?.require(platform, id), Ok)
    }

    /// The active workspace, as [`JoinedWorkspaces::active`] picks it.
    pub fn active(&self, platform: &Platform, last_used: Option<WorkspaceId>) -> Result<Option<&JoinedWorkspace>> {
        match self.chosen.and_then(|id| self.get(id)) {
            None => self.all(platform)?.active(platform, self.chosen, last_used),
            chosen => Ok(chosen),
        }
    }
}

fn load_recent(db: &mut Db, user: UserId, limit: i64) -> QueryResult<Vec<JoinedWorkspace>> {
    let user_memberships = memberships::table.filter(memberships::user_id.eq(user)).inner_join(workspaces::table);
    let latest = user_memberships
        .order((coalesce(memberships::last_active_at, memberships::joined_at).desc(), memberships::workspace_id.desc()))
        .limit(limit);
    with_backend!(db, |db| latest.select(JoinedWorkspace::as_select()).load(db))
}

/// The `chosen` workspace and any whose ownership is offered to the user, provided that the user is a member.
fn load_chosen_or_offered(db: &mut Db, user: UserId, chosen: Option<WorkspaceId>) -> QueryResult<Vec<JoinedWorkspace>> {
    // A left join, since with an inner join SQLite might scan all of the user's memberships.
    let membership =
        memberships::table.on(memberships::workspace_id.eq(workspaces::id).and(memberships::user_id.eq(user)));
    let is_wanted = workspaces::id.nullable().eq(chosen).or(workspaces::transfer_to.eq(user));
    let wanted = workspaces::table.left_join(membership).filter(is_wanted);

    let found = with_backend!(db, |db| wanted.select(Option::<JoinedWorkspace>::as_select()).load(db))?;
    Ok(found.into_iter().flatten().collect())
}
