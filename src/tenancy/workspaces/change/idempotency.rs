//! Idempotency: a form or an API request acts once, and a repeat gets the stored result.

use diesel::prelude::*;
use serde_json::Value;

use super::Change;
use crate::identity::IdempotencyKey;
use crate::infra::db::schema::spent_requests;
use crate::tenancy::workspaces::scoped;
use crate::types::error::{ConflictCode, Error, Result};
use crate::types::values::Timestamp;

const ERASED_RESULT: &str = "";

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
            Some((_, outcome, _)) if outcome == ERASED_RESULT => Err(Error::conflict(t!(
                "This was done already, and the buyer's data has been erased since. It was not done again."
            ))),
            Some((request_hash, outcome, _)) if request_hash == key.request_hash => Ok(Some(outcome)),
            Some(_) => Err(Error::Conflict {
                code: ConflictCode::IdempotencyMismatch,
                message: english!("This idempotency key was used for a different request."),
            }),
        }
    }

    pub(super) fn store_result(&mut self, key: &IdempotencyKey, result: &Value) -> Result<()> {
        let object_id = object_id_in(result).map(String::from).or(self.last_audit_target.take());
        let outcome = if self.withholds_result { ERASED_RESULT.into() } else { self.platform.key.encrypt(result)? };
        let row = (
            spent_requests::workspace_id.eq(self.workspace.id),
            spent_requests::key_hash.eq(&key.key_hash),
            spent_requests::request_hash.eq(&key.request_hash),
            spent_requests::outcome.eq(outcome),
            spent_requests::object_id.eq(object_id),
            spent_requests::request_id.eq(key.request_id),
            spent_requests::expires_at.eq(self.now + IdempotencyKey::LIFETIME),
        );
        diesel::insert_into(spent_requests::table).values(row).execute(self.db())?;
        Ok(())
    }
}

/// The id of the object that a result holds, if it holds one.
pub fn object_id_in(result: &Value) -> Option<&str> {
    match result {
        Value::Object(fields) => {
            fields.get("id").and_then(Value::as_str).or_else(|| fields.values().find_map(object_id_in))
        }
        Value::Array(items) => items.iter().find_map(object_id_in),
        _ => None,
    }
}

/// Erases the stored results about the objects with those ids. Their keys stay spent, so a repeat still does nothing.
pub fn erase_results(change: &mut Change, ids: &[String]) -> Result<()> {
    let results = scoped!(change, spent_requests).filter(spent_requests::object_id.eq_any(ids));
    Ok(diesel::update(results).set(spent_requests::outcome.eq(ERASED_RESULT)).execute(change.db()).map(drop)?)
}
