//! Erases what formats 1 and 2 kept of deleted customers, after filling in the new `object_id` columns.

use std::collections::HashMap;

use chrono::TimeDelta;
use diesel::prelude::*;
use serde_json::Value;

use crate::commerce::payments::checkout::Session;
use crate::commerce::webhooks::{EventKind, events};
use crate::identity::IdempotencyKey;
use crate::infra::db::Rows;
use crate::infra::db::schema::{audit_entries, events as event_rows, spent_requests};
use crate::tenancy::workspaces::audit::AuditAction;
use crate::tenancy::workspaces::{Change, Scope, idempotency, in_mode, scoped};
use crate::types::error::Result;
use crate::types::values::{AuditId, SessionId, Timestamp};
use crate::workflows::buyer_data::erase_rows;

pub fn run(scope: &Scope) -> Result<()> {
    scope.write_for_maintenance(|change| {
        fill_object_ids_of_results(change)?;
        change.in_each_mode(|change| {
            let events = Rows::of("events", change.workspace.id).in_mode(change.mode);
            events.copy_json_field(change.db(), "object", "id", "object_id")?;
            erase_deleted(change)
        })
    })
}

fn fill_object_ids_of_results(change: &mut Change) -> Result<()> {
    let unfilled = scoped!(change, spent_requests).filter(spent_requests::object_id.is_null());
    let columns = (spent_requests::key_hash, spent_requests::outcome, spent_requests::expires_at);
    for (key_hash, encrypted, expires_at) in
        unfilled.select(columns).load::<(String, String, Timestamp)>(change.db())?
    {
        let result: Value = change.platform.key.decrypt(&encrypted)?;
        let object_id = match idempotency::object_id_in(&result) {
            Some(id) => Some(id.into()),
            None => last_audit_target_at(change, expires_at - IdempotencyKey::LIFETIME)?,
        };
        let row = unfilled.filter(spent_requests::key_hash.eq(key_hash));
        diesel::update(row).set(spent_requests::object_id.eq(object_id)).execute(change.db())?;
    }
    Ok(())
}

/// Each change to a workspace has a millisecond of its own, so its time finds its audit entries.
fn last_audit_target_at(change: &mut Change, at: Timestamp) -> Result<Option<String>> {
    let [first, next] = [at, at + TimeDelta::milliseconds(1)].map(AuditId::first_at);
    let entries = scoped!(change, audit_entries).filter(audit_entries::id.ge(first).and(audit_entries::id.lt(next)));
    Ok(entries.order(audit_entries::id.desc()).select(audit_entries::target_id).first(change.db()).optional()?)
}

fn erase_deleted(change: &mut Change) -> Result<()> {
    let deletions = in_mode!(change, event_rows).filter(event_rows::kind.eq(EventKind::CustomerDeleted));
    let mut ids: Vec<String> = deletions.select(event_rows::object_id.assume_not_null()).load(change.db())?;
    if ids.is_empty() {
        return Ok(());
    }
    let mut sessions = Vec::new();
    let by_customer = sessions_by_customer(change)?;
    for id in ids.iter().filter_map(|customer| by_customer.get(customer)).flatten() {
        events::erase_about(change, &[id.to_string()])?;
        // A checkout that was paid or reported after the deletion is now a guest's, and only its events are erased.
        let found = Session::by_ids(change, [*id])?.into_values();
        sessions.extend(found.filter(|session| session.payment_id.is_none() && !session.is_reported()));
    }
    ids.extend(sessions.iter().map(|session| session.id.to_string()));
    erase_rows(change, &ids, &sessions)
}

/// A deletion took the customer's id off their checkouts, so only the audit log still says whose each one was.
fn sessions_by_customer(change: &mut Change) -> Result<HashMap<String, Vec<SessionId>>> {
    let opened = in_mode!(change, audit_entries)
        .filter(audit_entries::action.eq(AuditAction::CheckoutSessionCreated.as_str()))
        .filter(audit_entries::values_after.like("%\"customer\":\"%"));
    let mut sessions: HashMap<String, Vec<SessionId>> = HashMap::new();
    let columns = (audit_entries::target_id, audit_entries::values_after);
    for (session, values) in opened.select(columns).load::<(String, String)>(change.db())? {
        let values: Value = serde_json::from_str(&values).unwrap_or_default();
        if let (Some(customer), Ok(session)) = (values["customer"].as_str(), session.parse()) {
            sessions.entry(customer.into()).or_default().push(session);
        }
    }
    Ok(sessions)
}
