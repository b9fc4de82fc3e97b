//! Whether an API key is still valid. This is outside `keys` because every write made with a key checks it again.

use diesel::prelude::*;

use super::{View, in_mode};
use crate::infra::db::OrNotFound;
use crate::infra::db::schema::api_keys;
use crate::types::error::{Rejection, Result};
use crate::types::values::{KeyId, Timestamp};

#[derive(Queryable)]
pub(super) struct KeyValidity {
    pub ends_at: Option<Timestamp>,
    pub ended_by_archive: bool,
}

impl KeyValidity {
    pub fn of(view: &mut View, id: KeyId) -> Result<Self> {
        let key = in_mode!(view, api_keys).filter(api_keys::id.eq(id));
        key.select((api_keys::ends_at, api_keys::ended_by_archive)).first(view.db()).or_not_found()
    }

    pub fn is_valid(&self, view: &View) -> bool {
        // A revocation has the time of its change, which can be a moment ahead of this server's clock. Comparing with
        // `changed_at` too makes it take effect at once.
        self.ends_at.is_none_or(|ends_at| ends_at > view.now.max(view.workspace.changed_at))
    }

    pub fn require_valid(&self, view: &View) -> Result<()> {
        if self.ended_by_archive && view.workspace.is_archived() {
            Err(Rejection::KeyOfArchivedWorkspace.with_message("This key was revoked when its workspace was archived."))
        } else if self.is_valid(view) {
            Ok(())
        } else {
            Err(Rejection::InvalidKey.with_message("This key has been revoked."))
        }
    }
}
