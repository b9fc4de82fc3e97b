//! API keys whose creator has left. Each is flagged until someone rolls it, revokes it or keeps it.

use diesel::prelude::*;

use super::issue::revoke_and_audit;
use super::{ApiKey, valid};
use crate::infra::db::schema::api_keys;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope, View, in_either_mode};
use crate::types::error::Result;
use crate::types::values::{KeyId, Mode, UserId};

/// The valid keys of both modes that `creator` made, or with `None` the keys that are flagged for review.
pub fn of_both_modes(view: &mut View, creator: Option<UserId>) -> Result<Vec<(Mode, ApiKey)>> {
    let keys = in_either_mode!(view, api_keys).select((api_keys::mode, ApiKey::as_select()));
    let keys: Vec<(Mode, ApiKey)> = match creator {
        Some(creator) => keys.filter(api_keys::creator_id.eq(creator)).load(view.db())?,
        // Rolled keys are left out, since they need no review. A rolled key keeps its flag only so that a webhook
        // endpoint created with it during the overlap is flagged too.
        None => keys.filter(api_keys::needs_review).filter(api_keys::ends_at.is_null()).load(view.db())?,
    };
    Ok(keys.into_iter().filter(|(_, key)| key.is_valid(view)).collect())
}

/// Revokes or flags a departing member's keys in this mode.
pub fn on_creator_left(change: &mut Change, creator: UserId, revoke: bool) -> Result<()> {
    for key in valid(change)?.into_iter().filter(|key| key.creator_id == creator) {
        if revoke {
            revoke_and_audit(change, key, false)?;
        } else {
            ApiKey { needs_review: true, ..key }.save(change)?;
        }
    }
    Ok(())
}

/// Clears a key's review flag, and returns its name.
pub fn keep(scope: &Scope, id: KeyId) -> Result<String> {
    scope.write(Action::ManageKeys, |change| {
        let key = ApiKey::get(change, id)?;
        if key.needs_review {
            ApiKey { needs_review: false, ..key.clone() }.save(change)?;
            let message = audit_msg!("{actor} kept the API key {key}, whose creator has left.", key = key.name);
            change.audit(Entry::in_mode(AuditAction::ApiKeyKept, id, message))?;
        }
        Ok(key.name)
    })
}
