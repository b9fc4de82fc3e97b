//! The SCIM record: what the identity provider has sent about one person. It is separate from their account, which no
//! identity provider can change.

use diesel::prelude::*;

use super::protocol::Document;
use crate::infra::db::schema::scim_users;
use crate::tenancy::workspaces::{Change, View, scoped};
use crate::types::error::Result;
use crate::types::values::{Email, Json, LastDay, ScimUserId, Timestamp, UserId};

#[derive(Clone, Queryable, Selectable, Insertable, AsChangeset)]
#[diesel(table_name = scim_users, treat_none_as_null = true)]
pub struct Record {
    pub(super) id: ScimUserId,
    /// The `userName` in lower case, which is unique in the workspace.
    pub(super) name_key: String,
    /// The SCIM attributes, without `active`.
    pub(super) attributes: Json<Document>,
    /// The address to invite. With none, nobody is invited.
    pub(super) email: Option<Email>,
    /// The person's account, while they are a member.
    pub(super) user_id: Option<UserId>,
    /// The `active` value that the identity provider last sent, which may differ from the person's real access. `None`
    /// if a PATCH removed the attribute.
    pub(super) active: Option<bool>,
    /// True while the invitation waits because the daily limit was reached.
    pub(super) awaits_invitation: bool,
    pub(super) updated_at: Timestamp,
    /// The last day of access that the person had when they left, or under an earlier address.
    pub(super) last_day: Option<LastDay>,
}

/// How many people the identity provider has assigned who have not been invited.
pub struct UninvitedCounts {
    /// Those whose invitation the daily limit has put off.
    pub awaiting: i64,
    pub without_address: i64,
}

impl Record {
    pub(super) fn name(&self) -> &str {
        self.attributes.get("userName").and_then(|name| name.as_str()).unwrap_or_default()
    }

    pub(super) fn by_email(view: &mut View, email: &Email) -> Result<Option<Self>> {
        Ok(scoped!(view, scim_users)
            .filter(scim_users::email.eq(email))
            .select(Self::as_select())
            .first(view.db())
            .optional()?)
    }

    pub(super) fn by_name(view: &mut View, name_key: &str) -> Result<Option<Self>> {
        Ok(scoped!(view, scim_users)
            .filter(scim_users::name_key.eq(name_key))
            .select(Self::as_select())
            .first(view.db())
            .optional()?)
    }

    pub(super) fn by_ids(view: &mut View, ids: &[ScimUserId]) -> Result<Vec<Self>> {
        Ok(scoped!(view, scim_users).filter(scim_users::id.eq_any(ids)).select(Self::as_select()).load(view.db())?)
    }

    pub(super) fn insert(&self, change: &mut Change) -> Result<()> {
        let row = (scim_users::workspace_id.eq(change.workspace.id), self);
        Ok(diesel::insert_into(scim_users::table).values(row).execute(change.db()).map(drop)?)
    }

    pub(super) fn save(&self, change: &mut Change) -> Result<()> {
        Ok(diesel::update(scoped!(change, scim_users).filter(scim_users::id.eq(self.id)))
            .set(self)
            .execute(change.db())
            .map(drop)?)
    }
}

impl UninvitedCounts {
    pub fn of(view: &mut View) -> Result<Self> {
        let non_members = scoped!(view, scim_users).filter(scim_users::user_id.is_null());
        Ok(Self {
            awaiting: non_members.filter(scim_users::awaits_invitation).count().get_result(view.db())?,
            without_address: non_members
                .filter(scim_users::email.is_null())
                .filter(scim_users::active.eq(true))
                .count()
                .get_result(view.db())?,
        })
    }
}
