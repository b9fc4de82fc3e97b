//! Idempotency: a form or an API request acts once, and a repeat gets the stored result.

use diesel::prelude::*;

use super::Change;
use crate::identity::IdempotencyKey;
use crate::infra::db::schema::spent_requests;
use crate::tenancy::workspaces::scoped;
use crate::types::error::{ConflictCode, Error, Result};
use crate::types::values::Timestamp;

impl Change {
    /// The encrypted result of an earlier request with this key, unless it has expired. Fails if that request was a
    /// different one.
    pub(super) fn stored_result(&mut self, key: &IdempotencyKey) -> Result<Option<String>> {
        let stored_request = scoped!(self, spent_requests).filter(spent_requests::key_hash.eq(&key.key_hash));
        let columns = (spent_requests::request_hash, spent_requests::outcome, spent_requests::expires_at);
        match stored_request.select(columns).first::<(String, String, Timestamp)>(self.db()).optional()? {
            None => Ok(None),
            Some((.., expires_at)) if expires_at <= self.now => {
                Ok(diesel::delete(stored_request).execute(self.db()).map(|_| None)?)
            }
            Some((request_hash, outcome, _)) if request_hash == key.request_hash => Ok(Some(outcome)),
            Some(_) => Err(Error::Conflict {
                code: ConflictCode::IdempotencyMismatch,
                message: english!("This idempotency key was used for a different request."),
            }),
        }
    }

    pub(super) fn store_result(&mut self, key: &IdempotencyKey, encrypted_result: String) -> Result<()> {
        let row = (
            spent_requests::workspace_id.eq(self.workspace.id),
            spent_requests::key_hash.eq(&key.key_hash),
            spent_requests::request_hash.eq(&key.request_hash),
            spent_requests::outcome.eq(encrypted_result),
            spent_requests::request_id.eq(key.request_id),
            spent_requests::expires_at.eq(self.now + IdempotencyKey::LIFETIME),
        );
        diesel::insert_into(spent_requests::table).values(row).execute(self.db())?;
        Ok(())
    }
}
