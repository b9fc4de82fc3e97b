//! Membership rows and their queries. The rules for changing them are in `team`.

use diesel::prelude::*;

use super::{Role, View, scoped};
use crate::infra::db::schema::memberships;
use crate::infra::db::{load_among, with_backend};
use crate::types::error::Result;
use crate::types::values::{LastDay, Timestamp, UserId, WorkspaceId};

/// One user's membership of a workspace.
#[derive(Clone, Queryable, Selectable, Insertable, AsChangeset)]
#[diesel(table_name = memberships, primary_key(user_id), treat_none_as_null = true)]
pub struct Membership {
    pub user_id: UserId,
    pub role: Role,
    pub joined_at: Timestamp,
    pub inviter_id: Option<UserId>,
    pub inviter_name: Option<String>,
    /// The last day of the member's access. `None` if it does not expire.
    pub last_day: Option<LastDay>,
    pub last_day_setter_id: Option<UserId>,
    pub last_active_at: Option<Timestamp>,
    /// `None` until the member has chosen. See [`Self::gets_notices`].
    pub wants_notices: Option<bool>,
}

impl Membership {
    /// Which of those users have a membership.
    pub fn user_ids_among(view: &mut View, users: &[UserId]) -> Result<Vec<UserId>> {
        Ok(load_among!(scoped!(view, memberships), memberships::user_id, users, memberships::user_id, view.db()))
    }

    pub fn new(user_id: UserId, role: Role, now: Timestamp) -> Self {
        let (inviter_id, inviter_name, last_day, last_day_setter_id) = Default::default();
        Self {
            user_id,
            role,
            joined_at: now,
            inviter_id,
            inviter_name,
            last_day,
            last_day_setter_id,
            last_active_at: Some(now),
            wants_notices: None,
        }
    }

    /// Whether the member is emailed when something needs action. It starts on for the Owner alone.
    pub fn gets_notices(&self) -> bool {
        self.wants_notices.unwrap_or(self.role == Role::Owner)
    }

    /// Loads a membership even if its last day has passed and the job has not deleted it yet.
    pub fn including_expired(view: &mut View, user: UserId) -> Result<Option<Self>> {
        let membership = scoped!(view, memberships).filter(memberships::user_id.eq(user));
        Ok(membership.select(Self::as_select()).first(view.db()).optional()?)
    }

    /// The user's membership, unless its last day has passed.
    pub fn of(view: &mut View, user: UserId) -> Result<Option<Self>> {
        Ok(Self::including_expired(view, user)?
            .filter(|membership| !view.workspace.has_ended(membership.last_day, view.now)))
    }

    /// The current memberships, by role and then by join date.
    pub fn all(view: &mut View) -> Result<Vec<Self>> {
        Self::page_by_rank(view, 0, i64::MAX)
    }

    /// One page of [`Self::all`], in the same order.
    pub fn page_by_rank(view: &mut View, offset: i64, limit: i64) -> Result<Vec<Self>> {
        // Apart from the Owner, roles rank in alphabetical order. The index `memberships_by_rank` has this order.
        let rank =
            (IsNotOwner::new(memberships::role), memberships::role, memberships::joined_at, memberships::user_id);
        let query = unexpired(view).order(rank).limit(limit).offset(offset);
        Ok(with_backend!(view.db(), |db| query.select(Self::as_select()).load(db))?)
    }

    /// The number of memberships whose last day has not passed.
    pub fn count(view: &mut View) -> Result<i64> {
        let count = unexpired(view).count();
        Ok(with_backend!(view.db(), |db| count.get_result(db))?)
    }

    /// Inserts the row. Pass a `Change` as `view`, here and to [`Self::save`], since any other view is read-only.
    pub fn insert(&self, view: &mut View) -> Result<()> {
        let row = (memberships::workspace_id.eq(view.workspace.id), self);
        Ok(diesel::insert_into(memberships::table).values(row).execute(view.db()).map(drop)?)
    }

    pub fn save(&self, view: &mut View) -> Result<()> {
        let row = scoped!(view, memberships).filter(memberships::user_id.eq(self.user_id));
        Ok(diesel::update(row).set(self).execute(view.db()).map(drop)?)
    }
}

// Literal SQL that matches the indexes. With the role as a parameter, SQLite would plan the query again on every run.
diesel::postfix_operator!(IsOwner, " = 'owner'");
diesel::postfix_operator!(IsNotOwner, " <> 'owner'");

/// The memberships whose last day has not passed.
#[diesel::dsl::auto_type(no_type_alias)]
fn unexpired(view: &View) -> _ {
    let workspace: WorkspaceId = view.workspace.id;
    let today: String = view.workspace.timezone.day_of(view.now).to_string();
    let has_not_ended = memberships::last_day.is_null().or(memberships::last_day.ge(today));
    memberships::table.filter(memberships::workspace_id.eq(workspace)).filter(has_not_ended)
}

pub fn role_of(view: &mut View, user: UserId) -> Result<Option<Role>> {
    Ok(Membership::of(view, user)?.map(|membership| membership.role))
}

pub fn owner_id(view: &mut View) -> Result<UserId> {
    let owner = scoped!(view, memberships).filter(IsOwner::new(memberships::role)).select(memberships::user_id);
    Ok(with_backend!(view.db(), |db| owner.first(db))?)
}

/// The Owner and the Admins.
pub fn owner_and_admins(view: &mut View) -> Result<Vec<UserId>> {
    Ok(owner_and_admins_among(&Membership::all(view)?))
}

pub fn owner_and_admins_among(memberships: &[Membership]) -> Vec<UserId> {
    memberships
        .iter()
        .filter(|membership| !Role::Admin.outranks(membership.role))
        .map(|membership| membership.user_id)
        .collect()
}
