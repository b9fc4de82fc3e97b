//! The audit log: one entry for every change and export, written in the change's own transaction.

mod chain;
mod kind;
mod reading;

pub use chain::{first_fault, verify_all};
use diesel::prelude::*;
pub use kind::Kind;
pub use reading::{Breadth, Filter, actions, actors, list};
use serde::Serialize;
use serde_json::{Map, Value};

use super::Change;
use crate::{
    error::Result,
    language::Deed,
    store::schema::audit_entries,
    values::{AuditId, Instant, Mode, WorkspaceId},
};

/// An entry as stored. Its fields are hashed in this order, so the order is part of the data format.
#[derive(Queryable, Selectable, Insertable, Serialize)]
#[diesel(table_name = audit_entries)]
pub struct Record {
    workspace_id: WorkspaceId,
    pub id: AuditId,
    pub number: i64,
    pub occurred_at: Instant,
    pub workspace_name: String,
    /// `None` for what concerns the workspace in both modes.
    pub mode: Option<Mode>,
    pub actor_id: String,
    pub actor_name: String,
    pub action: String,
    /// In English.
    pub sentence: String,
    pub target_id: String,
    pub values_before: String,
    pub values_after: String,
    #[serde(skip)]
    hash: String,
    /// The sentence, for any language. An entry from before there were any has none, and is hashed without it.
    #[serde(skip_serializing_if = "Option::is_none")]
    wording: Option<String>,
}

#[derive(Clone)]
pub struct Entry {
    action: &'static str,
    target_id: String,
    deed: Deed,
    before: Value,
    after: Value,
    is_in_mode: bool,
}

impl Entry {
    pub fn new(action: &'static str, target: impl ToString, deed: Deed) -> Self {
        Self { action, target_id: target.to_string(), deed, before: Value::Null, after: Value::Null, is_in_mode: false }
    }

    /// For what happened to test or live data, and not to the workspace as a whole.
    pub fn in_mode(action: &'static str, target: impl ToString, deed: Deed) -> Self {
        Self { is_in_mode: true, ..Self::new(action, target, deed) }
    }

    pub fn before(self, before: Value) -> Self {
        Self { before, ..self }
    }

    pub fn after(self, after: Value) -> Self {
        Self { after, ..self }
    }
}

impl Change {
    pub fn audit(&mut self, entry: Entry) -> Result<()> {
        let as_text = |values: Value| if values.is_null() { String::new() } else { values.to_string() };
        let sentence = entry.deed.by(self.actor.label());
        let mut record = Record {
            workspace_id: self.workspace.id,
            id: self.new_id(),
            number: self.workspace.audit_count + 1,
            occurred_at: self.now,
            workspace_name: self.workspace.name.clone(),
            mode: entry.is_in_mode.then_some(self.mode),
            actor_id: self.actor.id().into(),
            actor_name: self.actor.name().into(),
            action: entry.action.into(),
            sentence: sentence.to_string(),
            wording: Some(serde_json::to_string(&sentence)?),
            target_id: entry.target_id,
            values_before: as_text(entry.before),
            values_after: as_text(entry.after),
            hash: String::new(),
        };
        (record.hash, self.workspace.audit_seal) =
            chain::link(&self.platform.key, &self.workspace.audit_seal, &record)?;
        self.workspace.audit_count = record.number;
        diesel::insert_into(audit_entries::table).values(record).execute(self.db())?;
        Ok(())
    }

    /// Records the fields in which two JSON objects differ, if there are any, and returns whether there were.
    pub fn audit_edit(&mut self, entry: Entry, before: Value, after: Value) -> Result<bool> {
        let unlike = |one: &Value, other: &Value| -> Map<String, Value> {
            let fields = one.as_object().into_iter().flatten();
            fields
                .filter(|(name, value)| other[name] != **value)
                .map(|(name, value)| (name.clone(), value.clone()))
                .collect()
        };
        if before != after {
            self.audit(entry.before(unlike(&before, &after).into()).after(unlike(&after, &before).into()))?;
        }
        Ok(before != after)
    }
}
