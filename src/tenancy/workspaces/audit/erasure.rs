//! Erases a buyer's personal data from audit entries, and leaves the log verifiable.

use diesel::prelude::*;
use serde_json::{Map, Value};

use super::{Record, Wording, chain};
use crate::infra::db::manifest;
use crate::infra::db::schema::audit_entries;
use crate::tenancy::workspaces::{Change, scoped};
use crate::types::error::Result;
use crate::types::i18n::{Language, Phrase};

/// What an entry shows in place of an erased name.
pub const ERASED: Phrase = t!("[erased]");
/// The placeholders that hold a buyer's name or email, or text that someone typed about them.
const PERSONAL_PLACEHOLDERS: [&str; 4] = ["customer", "email", "note", "to"];
/// The beginnings of the actions whose sentences name the buyer in format 1, which did not store the name separately.
const FORMAT_1_ACTIONS: [&str; 7] = [
    "customer.",
    "invoice.created",
    "invoice.finalized",
    "invoice.sent",
    "invoice.updated",
    "invoice.voided",
    "subscription.",
];

/// Erases the entries about the objects with those ids. An entry that holds nothing personal is left as it is.
pub fn erase_about(change: &mut Change, ids: &[String]) -> Result<()> {
    for original in super::about(change, ids)? {
        let erased = original.erased()?;
        if erased == original {
            continue;
        }
        let head = head_before(change, original.number)?;
        let key = &change.platform.key;
        // An entry that was tampered with gets a hash that matches nothing, so that it is still reported.
        let is_intact = chain::is_intact(key, &head, &original)?;
        let hash = if is_intact { chain::erased_hash(key, &head, &erased)? } else { String::new() };
        let columns = (
            audit_entries::sentence.eq(erased.sentence),
            audit_entries::wording.eq(erased.wording),
            audit_entries::values_before.eq(erased.values_before),
            audit_entries::values_after.eq(erased.values_after),
            audit_entries::erased_hash.eq(hash),
        );
        let row = scoped!(change, audit_entries).filter(audit_entries::id.eq(original.id));
        diesel::update(row).set(columns).execute(change.db())?;
    }
    Ok(())
}

/// The chain head before the entry with that number. It is blank for the first.
fn head_before(change: &mut Change, number: i64) -> Result<String> {
    let previous = scoped!(change, audit_entries).filter(audit_entries::number.eq(number.saturating_sub(1)));
    let hash: Option<String> = previous.select(audit_entries::hash).first(change.db()).optional()?;
    hash.map_or(Ok(String::new()), |hash| chain::head_after(&change.platform.key, &hash))
}

impl Record {
    fn erased(&self) -> Result<Self> {
        let values_before = without_personal_fields(&self.values_before);
        let values_after = without_personal_fields(&self.values_after);
        let wording = self.wording();
        let sentence = match &wording {
            Some(wording) => wording.sentence.clone().with_parts_replaced(&PERSONAL_PLACEHOLDERS, &ERASED),
            None if FORMAT_1_ACTIONS.iter().any(|start| self.action.starts_with(start)) => {
                audit_msg!("{actor} made a change whose details have been erased.").by(self.actor())
            }
            None => self.phrase(),
        };
        if sentence == self.phrase() && values_before == self.values_before && values_after == self.values_after {
            return Ok(self.clone());
        }
        let mut values = wording.map(|wording| wording.values).unwrap_or_default();
        values.retain(|value| {
            let quoted = Value::from(Language::English.translate(value)).to_string();
            values_before.contains(&quoted) || values_after.contains(&quoted)
        });
        Ok(Self {
            sentence: Language::English.translate(&sentence),
            wording: Some(serde_json::to_string(&Wording { sentence, values })?),
            values_before,
            values_after,
            ..self.clone()
        })
    }
}

/// An entry's values without the fields that can be personal. Values that cannot be read are dropped whole.
fn without_personal_fields(values: &str) -> String {
    let Ok(mut fields) = serde_json::from_str::<Map<String, Value>>(values) else { return String::new() };
    let count = fields.len();
    fields.retain(|name, _| !manifest::is_buyer_field(name));
    if fields.len() == count { values.into() } else { Value::Object(fields).to_string() }
}
