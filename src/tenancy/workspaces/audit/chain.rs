//! The audit log's keyed hash chain, which makes tampering evident.
//!
//! An entry's hash covers its fields and the previous chain head. The new head is a keyed hash of that hash, and only
//! the latest head is stored, in `workspaces.audit_seal`. So deleting the last entries is detected too: the head that
//! would then be needed is nowhere in the database.
//!
//! Erasing personal data from an entry never recomputes the chain, which would hide earlier tampering. The entry keeps
//! its original hash as the link, and gets a second keyed hash over that link and its erased fields.

use std::sync::Arc;

use diesel::prelude::*;

use super::Record;
use crate::infra::db::schema::{audit_entries, workspaces};
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::{Scope, View, scoped};
use crate::types::error::{Error, Result};
use crate::types::values::{Keyring, Slug};

const BATCH_SIZE: i64 = 1000;

/// Returns the hash of `record`, and the new chain head.
pub(super) fn link(key: &Keyring, previous_head: &str, record: &Record) -> Result<(String, String)> {
    let hash = entry_hash(key, previous_head, record)?;
    let head = head_after(key, &hash)?;
    Ok((hash, head))
}

/// The chain head that follows the entry with this hash.
pub(super) fn head_after(key: &Keyring, hash: &str) -> Result<String> {
    key.sign("audit seal", &hash)
}

pub(super) fn erased_hash(key: &Keyring, previous_head: &str, record: &Record) -> Result<String> {
    key.sign("erased audit entry", &(previous_head, &record.hash, record))
}

/// Whether the entry is as Plugipay wrote it, or as an erasure left it.
pub(super) fn is_intact(key: &Keyring, previous_head: &str, record: &Record) -> Result<bool> {
    Ok(match &record.erased_hash {
        Some(stored) => *stored == erased_hash(key, previous_head, record)?,
        None => record.hash == entry_hash(key, previous_head, record)?,
    })
}

fn entry_hash(key: &Keyring, previous_head: &str, record: &Record) -> Result<String> {
    key.sign("audit entry", &(previous_head, record))
}

pub struct Verification {
    pub slug: Slug,
    pub entries: i64,
    /// The first sign of tampering. `None` if the chain is intact.
    pub fault: Option<String>,
}

/// Verifies the log of every workspace that is not being purged, and reports on each.
pub fn verify_all(platform: &Arc<Platform>, mut report: impl FnMut(Verification)) -> Result<()> {
    Scope::for_each(platform, |scope| {
        let view = &mut scope.view()?;
        report(Verification {
            fault: first_fault(view)?,
            slug: view.workspace.slug.clone(),
            entries: view.workspace.audit_count,
        });
        Ok(())
    })
}

/// Describes the first sign of tampering in the workspace's log. `None` means that the chain is intact.
pub fn first_fault(view: &mut View) -> Result<Option<String>> {
    let mut head = String::new();
    let mut number = 0;
    // Entries written after the workspace's row was read are beyond its count, and are left for the next run.
    while number < view.workspace.audit_count {
        let batch =
            scoped!(view, audit_entries).filter(audit_entries::number.between(number + 1, view.workspace.audit_count));
        let batch = batch.order(audit_entries::number).limit(BATCH_SIZE).select(Record::as_select());
        let records = match batch.load(view.db()).map_err(Error::from) {
            Err(Error::Internal(_)) => {
                return Ok(Some(format!("an entry after number {number} was edited and cannot be read")));
            }
            records => records?,
        };
        if records.is_empty() {
            return Ok(Some(format!("entry {} is missing", number + 1)));
        }
        for record in records {
            number += 1;

            if record.number != number {
                return Ok(Some(format!("entry {number} is missing")));
            } else if !is_intact(&view.platform.key, &head, &record)? {
                return Ok(Some(format!("entry {number} was edited")));
            }
            head = head_after(&view.platform.key, &record.hash)?;
        }
    }
    if number == 0 || head != view.workspace.audit_seal {
        return Ok(Some(format!("entries after number {number} are missing")));
    }
    has_entries_outside_chain(view).map(|found| found.then(|| "an entry was added outside the chain".into()))
}

/// Whether any entry is numbered outside the chain. One statement reads both the count and the entries, for
/// consistency.
fn has_entries_outside_chain(view: &mut View) -> Result<bool> {
    let chain_length = workspaces::table.find(view.workspace.id).select(workspaces::audit_count).single_value();
    let outside = audit_entries::number.lt(1).or(audit_entries::number.nullable().gt(chain_length));
    Ok(scoped!(view, audit_entries).filter(outside).count().get_result::<i64>(view.db())? > 0)
}
