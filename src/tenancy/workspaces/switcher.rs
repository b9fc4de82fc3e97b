//! A user's workspaces, loaded from every region.

use diesel::prelude::*;

use super::{Activity, Environment, Role, Workspace, slugs};
use crate::identity::IdempotencyKey;
use crate::infra::db::schema::{approval_rules, memberships, spent_requests, workspaces};
use crate::infra::db::with_backend;
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::values::{LastDay, Region, Timestamp, UserId, WorkspaceId};

/// A workspace with the user's role in it. Only a query of the user's memberships creates this value, so it serves as
/// proof of access when a [`super::Scope`] is built.
#[derive(Clone, Queryable, Selectable)]
#[diesel(table_name = memberships)]
pub struct JoinedWorkspace {
    #[diesel(embed)]
    pub(super) workspace: Workspace,
    pub(super) role: Role,
    pub last_day: Option<LastDay>,
    pub(super) last_active_at: Option<Timestamp>,
    joined_at: Timestamp,
    #[diesel(select_expression = has_approval_rule(), select_expression_type = HasApprovalRule)]
    pub has_approval_rule: bool,
}

/// A workspace has a row of approval rules only while one of them is on.
#[diesel::dsl::auto_type(type_name = "HasApprovalRule")]
fn has_approval_rule() -> _ {
    diesel::dsl::exists(approval_rules::table.filter(approval_rules::workspace_id.eq(workspaces::id)))
}

impl JoinedWorkspace {
    pub fn workspace(&self) -> &Workspace {
        &self.workspace
    }

    pub fn role(&self) -> Role {
        self.role
    }

    /// What orders a user's workspaces by their last use, as the index `memberships_by_user` does.
    pub fn recency(&self) -> (Timestamp, WorkspaceId) {
        (self.last_active_at.unwrap_or(self.joined_at), self.workspace.id)
    }

    /// Whether each of those words is in the workspace's name, slug or environment, ignoring case and accents.
    pub fn matches(&self, words: &str) -> bool {
        let fold = |text: &str| deunicode::deunicode(text).to_lowercase();
        let Workspace { name, slug, environment, .. } = &self.workspace;
        let text = fold(&format!("{name} {slug} {}", environment.map_or("", Environment::as_str)));
        fold(words).split_whitespace().all(|word| text.contains(word))
    }

    /// Records that the member was active, at most once a day in the workspace's timezone.
    pub fn record_daily_activity(&self, platform: &Platform, user: UserId) {
        let today = self.workspace.timezone.start_of_day_at(platform.now());
        if self.last_active_at.is_none_or(|at| at < today) {
            self.record_activity(platform, user);
        }
    }

    pub fn record_activity(&self, platform: &Platform, user: UserId) {
        if self.workspace.allows(Activity::Write) {
            let membership = memberships::table.find((self.workspace.id, user));
            let mark_active = diesel::update(membership).set(memberships::last_active_at.eq(platform.now()));
            platform
                .store
                .region(self.workspace.region)
                .write_best_effort("a member as active", move |db| mark_active.execute(db));
        }
    }
}

/// The workspaces that a user can open, sorted by name. An archived one is listed only for its Owner.
pub struct JoinedWorkspaces {
    pub(super) all: Vec<JoinedWorkspace>,
    /// Regions that did not respond. The user may have workspaces there.
    pub unavailable: Vec<Region>,
}

impl JoinedWorkspaces {
    pub fn of(platform: &Platform, user: UserId) -> Result<Self> {
        Self::load_with(platform, |region| load_in_region(platform, region, user))
    }

    /// Builds the list by calling `read` for each region. A region whose database fails is recorded as unavailable.
    pub(super) fn load_with(
        platform: &Platform,
        mut read: impl FnMut(Region) -> Result<Vec<JoinedWorkspace>>,
    ) -> Result<Self> {
        let mut all = Vec::new();
        let mut unavailable = Vec::new();
        let now = platform.now();
        for &region in Region::ALL {
            match read(region) {
                Ok(found) => all.extend(found),
                Err(Error::Database(_)) => unavailable.push(region),
                Err(other) => return Err(other),
            }
        }
        let mut all = without_stale_copies(platform, all)?;
        all.retain(|membership| !membership.workspace.has_ended(membership.last_day, now));
        all.retain(|JoinedWorkspace { workspace, role, .. }| {
            !workspace.is_archived()
                || (*role == Role::Owner && !workspace.is_past_purge_date(platform.earliest_possible_now()))
        });
        all.sort_by_cached_key(|membership| (membership.workspace.name.to_lowercase(), membership.workspace.id));
        Ok(Self { all, unavailable })
    }

    /// The workspaces that are not archived.
    pub fn current(&self) -> impl Iterator<Item = &JoinedWorkspace> {
        self.all.iter().filter(|membership| !membership.workspace.is_archived())
    }

    pub fn archived(&self) -> impl Iterator<Item = &JoinedWorkspace> {
        self.all.iter().filter(|membership| membership.workspace.is_archived())
    }

    pub fn get(&self, id: WorkspaceId) -> Option<&JoinedWorkspace> {
        self.all.iter().find(|membership| membership.workspace.id == id)
    }

    /// The active workspace: `chosen` (from the browser's cookie) if the user is a member, else the last used, else the
    /// oldest. If the preferred workspace's region is unavailable, this fails instead of picking another.
    pub fn active(
        &self,
        platform: &Platform,
        chosen: Option<WorkspaceId>,
        last_used: Option<WorkspaceId>,
    ) -> Result<Option<&JoinedWorkspace>> {
        let last_used =
            last_used.filter(|id| self.get(*id).is_none_or(|membership| !membership.workspace.is_archived()));
        for id in chosen.into_iter().chain(last_used) {
            match self.require(platform, id) {
                Err(Error::NotFound) => {}
                found => return found.map(Some),
            }
        }
        let oldest = self.current().min_by_key(|membership| membership.workspace.id);
        match self.unavailable.first() {
            Some(&region) if oldest.is_none() => Err(region_unavailable(region)),
            _ => Ok(oldest),
        }
    }

    /// Like [`Self::get`], but fails with `Unavailable` if the workspace's region did not respond, and else with
    /// `NotFound`.
    pub fn require(&self, platform: &Platform, id: WorkspaceId) -> Result<&JoinedWorkspace> {
        if let Some(membership) = self.get(id) {
            return Ok(membership);
        }
        let claimed_region = if self.unavailable.is_empty() { None } else { slugs::region_of(platform, id)? };
        Err(claimed_region
            .filter(|region| self.unavailable.contains(region))
            .map_or(Error::NotFound, region_unavailable))
    }
}

fn load_in_region(platform: &Platform, region: Region, user: UserId) -> Result<Vec<JoinedWorkspace>> {
    platform.store.region(region).read_with_timeout(move |db| {
        let user_memberships = memberships::table.filter(memberships::user_id.eq(user)).inner_join(workspaces::table);
        Ok(with_backend!(db, |db| user_memberships.select(JoinedWorkspace::as_select()).load(db))?)
    })
}

/// Drops stale copies. During a move both regions have the workspace, and the old copy still lists a member who was
/// removed after the switch.
fn without_stale_copies(platform: &Platform, mut memberships: Vec<JoinedWorkspace>) -> Result<Vec<JoinedWorkspace>> {
    // The original is checked before its copy, so that one remains even if the move switches over between the two
    // checks.
    memberships.sort_by_key(|membership| (membership.workspace.id, membership.workspace.move_state));
    let mut served = Vec::with_capacity(memberships.len());
    for membership in memberships {
        if !slugs::is_stale_copy(platform, &membership.workspace)? {
            served.push(membership);
        }
    }
    served.dedup_by_key(|membership| membership.workspace.id);
    Ok(served)
}

fn region_unavailable(region: Region) -> Error {
    Error::Unavailable(t!(
        "Workspaces in {region} cannot be reached right now. Their data is safe.",
        region = region.label()
    ))
}

/// Whether the workspace has already processed a form with this idempotency key. No membership is needed, so this also
/// works for a user who has just left the workspace.
pub fn is_repeated_form(platform: &Platform, workspace: WorkspaceId, key: &IdempotencyKey) -> Result<bool> {
    let Some(region) = slugs::region_of(platform, workspace)? else { return Ok(false) };
    let spent = spent_requests::table.find((workspace, &key.key_hash)).count();
    Ok(spent.get_result::<i64>(&mut *platform.store.region(region).reader()?)? > 0)
}

/// Every workspace in which the user's last day has not passed, including archived ones.
pub fn current_of(platform: &Platform, user: UserId) -> Result<Vec<JoinedWorkspace>> {
    let mut found = all_of(platform, user)?;
    found.retain(|membership| !membership.workspace.has_ended(membership.last_day, platform.now()));
    Ok(found)
}

/// Like [`current_of`], including memberships whose last day has passed. It fails if a region is unavailable.
pub fn all_of(platform: &Platform, user: UserId) -> Result<Vec<JoinedWorkspace>> {
    let mut found = Vec::new();
    for &region in Region::ALL {
        found.extend(load_in_region(platform, region, user).map_err(|error| match error {
            Error::Database(_) => region_unavailable(region),
            other => other,
        })?);
    }
    found.retain(|membership| !membership.workspace.is_past_purge_date(platform.earliest_possible_now()));
    without_stale_copies(platform, found)
}
