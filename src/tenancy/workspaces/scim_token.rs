//! A workspace's only SCIM token. It is defined here, not in `scim`, because each write rechecks the token.

use chrono::TimeDelta;
use diesel::prelude::*;

use super::{Action, Activity, View, memberships, scoped};
use crate::infra::db::schema::scim_tokens;
use crate::types::error::{Error, Rejection, Result};
use crate::types::values::{ScimTokenId, Timestamp, UserId, constant_time_eq, hash_token};

/// `last_used_at` is updated at most this often.
const RECORD_USE_INTERVAL: TimeDelta = TimeDelta::minutes(1);

#[derive(Queryable, Selectable, Insertable)]
#[diesel(table_name = scim_tokens)]
pub struct ScimToken {
    pub id: ScimTokenId,
    pub token_hash: String,
    pub maker_id: UserId,
    pub last_used_at: Option<Timestamp>,
}

impl ScimToken {
    /// The workspace's token, whether or not it is still [valid](Self::valid).
    pub fn stored(view: &mut View) -> Result<Option<Self>> {
        Ok(scoped!(view, scim_tokens).select(Self::as_select()).first(view.db()).optional()?)
    }

    /// The token, if its creator may still manage the team. Otherwise the creator, who has seen the token, could use it
    /// to go on inviting people.
    pub fn valid(view: &mut View) -> Result<Option<Self>> {
        let Some(token) = Self::stored(view)? else { return Ok(None) };
        let may_invite = memberships::role_of(view, token.maker_id)?.is_some_and(|role| role.may(Action::ManageTeam));
        Ok(may_invite.then_some(token))
    }

    /// The valid token if it satisfies `predicate`, and otherwise an authentication error.
    pub(super) fn require(view: &mut View, predicate: impl Fn(&Self) -> bool) -> Result<Self> {
        Self::valid(view)?.filter(predicate).ok_or_else(Self::invalid_error)
    }

    pub(super) fn invalid_error() -> Error {
        Rejection::InvalidKey.with_message(
            "Send a working token, as in `Authorization: Bearer scim_…`. The Owner makes one under Settings, Security.",
        )
    }

    pub(super) fn matches(&self, presented: &str) -> bool {
        constant_time_eq(&self.token_hash, &hash_token(presented))
    }

    pub(super) fn record_use(&self, view: View) {
        if self.last_used_at.is_none_or(|used_at| view.now - used_at > RECORD_USE_INTERVAL)
            && view.workspace.allows(Activity::Write)
        {
            let update_last_used = diesel::update(scoped!(view, scim_tokens).filter(scim_tokens::id.eq(self.id)))
                .set(scim_tokens::last_used_at.eq(view.now));
            view.platform
                .store
                .region(view.workspace.region)
                .write_best_effort("a SCIM token as used", move |db| update_last_used.execute(db));
        }
    }
}
