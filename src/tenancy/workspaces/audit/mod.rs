//! The audit log. Every change and export writes an entry, in the same transaction as the change itself.

mod action;
mod chain;
mod erasure;
mod query;

pub use action::{AuditAction, Kind};
pub use chain::{first_fault, verify_all};
use diesel::prelude::*;
pub use erasure::{ERASED, erase_about};
pub use query::{Coverage, Filter, about, actions, actors, list};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::Change;
use crate::infra::db::schema::audit_entries;
use crate::types::error::Result;
use crate::types::i18n::{AuditMessage, Phrase, ToPhrase};
use crate::types::values::{AuditId, Mode, Timestamp, WorkspaceId};

/// A stored audit entry. Its fields are hashed in this order, so the order is part of the data format.
#[derive(Clone, PartialEq, Queryable, Selectable, Insertable, Serialize)]
#[diesel(table_name = audit_entries)]
pub struct Record {
    workspace_id: WorkspaceId,
    pub id: AuditId,
    /// The entry's position in its workspace's hash chain, from 1.
    pub number: i64,
    pub occurred_at: Timestamp,
    pub workspace_name: String,
    /// `None` for an entry that concerns the whole workspace.
    pub mode: Option<Mode>,
    pub actor_id: String,
    pub actor_name: String,
    pub action: String,
    /// The message in English.
    pub sentence: String,
    pub target_id: String,
    pub values_before: String,
    pub values_after: String,
    #[serde(skip)]
    hash: String,
    /// A [`Wording`] as JSON. Entries from data format 1 have none, and are hashed without it.
    #[serde(skip_serializing_if = "Option::is_none")]
    wording: Option<String>,
    /// Set once personal data has been erased from the entry. See [`chain`].
    #[serde(skip)]
    erased_hash: Option<String>,
}

/// The translatable form of an entry.
#[derive(Serialize, Deserialize)]
struct Wording {
    sentence: Phrase,
    /// The translatable forms of values that `values_before` and `values_after` hold in English.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    values: Vec<Phrase>,
}

/// An audit entry to be written. [`Change::audit`] adds the actor and the time, and stores it as a [`Record`].
#[derive(Clone)]
pub struct Entry {
    action: AuditAction,
    target_id: String,
    message: AuditMessage,
    before: Value,
    after: Value,
    translatable_values: Vec<Phrase>,
    is_mode_specific: bool,
}

impl Entry {
    pub fn new(action: AuditAction, target: impl ToString, message: AuditMessage) -> Self {
        Self {
            action,
            target_id: target.to_string(),
            message,
            before: Value::Null,
            after: Value::Null,
            translatable_values: Vec::new(),
            is_mode_specific: false,
        }
    }

    /// An entry about test or live data, rather than the whole workspace.
    pub fn in_mode(action: AuditAction, target: impl ToString, message: AuditMessage) -> Self {
        Self { is_mode_specific: true, ..Self::new(action, target, message) }
    }

    pub fn before(self, before: Value) -> Self {
        Self { before, ..self }
    }

    pub fn after(self, after: Value) -> Self {
        Self { after, ..self }
    }

    /// Marks values as translatable. A before or after value that equals one of them in English is shown translated.
    pub fn with_translations(self, values: impl IntoIterator<Item = impl ToPhrase>) -> Self {
        Self { translatable_values: values.into_iter().map(|value| value.to_phrase()).collect(), ..self }
    }
}

impl Change {
    pub fn audit(&mut self, mut entry: Entry) -> Result<()> {
        if let Some(reason) = self.operator_reason() {
            // An entry may have a reason of its own, such as a refund's.
            let field = if entry.after["reason"].is_null() { "reason" } else { "operator_reason" };
            entry.after[field] = reason.into();
        }
        let as_text = |values: Value| if values.is_null() { String::new() } else { values.to_string() };
        let sentence = entry.message.by(self.actor.label());
        let mut record = Record {
            workspace_id: self.workspace.id,
            id: self.new_id(),
            number: self.workspace.audit_count + 1,
            occurred_at: self.now,
            workspace_name: self.workspace.name.clone(),
            mode: entry.is_mode_specific.then_some(self.mode),
            actor_id: self.actor.id().into(),
            actor_name: self.actor.name().into(),
            action: entry.action.as_str().into(),
            sentence: sentence.to_string(),
            wording: Some(serde_json::to_string(&Wording { sentence, values: entry.translatable_values })?),
            target_id: entry.target_id,
            values_before: as_text(entry.before),
            values_after: as_text(entry.after),
            hash: String::new(),
            erased_hash: None,
        };
        (record.hash, self.workspace.audit_seal) =
            chain::link(&self.platform.key, &self.workspace.audit_seal, &record)?;
        self.workspace.audit_count = record.number;
        self.last_audit_target = Some(record.target_id.clone());
        diesel::insert_into(audit_entries::table).values(record).execute(self.db())?;
        Ok(())
    }

    /// Writes an entry with the fields in which two JSON objects differ. Returns false, and writes nothing, if none do.
    pub fn audit_edit(&mut self, entry: Entry, before: Value, after: Value) -> Result<bool> {
        let differing = |one: &Value, other: &Value| -> Map<String, Value> {
            let fields = one.as_object().into_iter().flatten();
            fields
                .filter(|(name, value)| other[name] != **value)
                .map(|(name, value)| (name.clone(), value.clone()))
                .collect()
        };
        if before != after {
            self.audit(entry.before(differing(&before, &after).into()).after(differing(&after, &before).into()))?;
        }
        Ok(before != after)
    }
}
