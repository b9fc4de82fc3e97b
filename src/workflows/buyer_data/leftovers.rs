//! Removes an erased buyer from what no column ties to them: emails, and the unused parts of SQLite's files.

use std::collections::HashSet;

use chrono::TimeDelta;

use crate::commerce::payments::checkout::Session;
use crate::infra::jobs::{self, Job};
use crate::infra::mail::outbox;
use crate::tenancy::workspaces::{Change, Scope};
use crate::types::error::Result;
use crate::types::values::Timestamp;

/// Scrubbing holds up the region's writes, so erasures that come close together share one.
const MIN_SCRUB_INTERVAL: TimeDelta = TimeDelta::minutes(5);

/// Deletes the queued and failed emails about the objects with those ids, and queues [`remove_from_files`].
pub(super) fn delete_mail_and_queue_job(change: &mut Change, ids: &[String], sessions: &[Session]) -> Result<()> {
    // In formats 1 and 2, the email about a rejected bank transfer has no link, and quotes the end of the checkout's id.
    let references = sessions.iter().filter(|session| session.id.as_str().ends_with(&session.reference));
    let identifiers =
        HashSet::from_iter(ids.iter().cloned().chain(references.map(|session| session.reference.clone())));
    let platform = change.platform.clone();
    let workspace = change.workspace.id;
    jobs::delete_mail_where(change.db(), &platform.key, workspace, |job| match job {
        Job::MailCustomer { about, .. } => identifiers.contains(about),
        Job::SendMail { mail, .. } => quotes_any(mail.link(), &identifiers),
        _ => false,
    })?;
    let job = Job::FinishErasure { identifiers, erased_at: change.now };
    change.schedule(&job, "", change.now)
}

/// The job that deletes the saved emails with any of `identifiers`, and scrubs the database. Returns when to run again.
pub fn remove_from_files(
    scope: &Scope,
    identifiers: &HashSet<String>,
    erased_at: Timestamp,
) -> Result<Option<Timestamp>> {
    let platform = scope.platform();
    let now = platform.now();
    outbox::delete_mail_where(platform, |text| quotes_any(text, identifiers))?;
    let database = platform.store.region(scope.workspace().region);
    let mut scrubbed_at = database.scrubbed_at.lock();
    match *scrubbed_at {
        Some(last) if erased_at < last && last <= now => {}
        Some(last) if (last..last + MIN_SCRUB_INTERVAL).contains(&now) => {
            return database.truncate_wal().map(|()| Some(last + MIN_SCRUB_INTERVAL));
        }
        _ => {
            database.scrub()?;
            *scrubbed_at = Some(now);
        }
    }
    // An email that was being sent during the erasure is saved within its job's lease.
    Ok(Some(erased_at + jobs::LEASE).filter(|last_run| now < *last_run))
}

fn quotes_any(text: &str, identifiers: &HashSet<String>) -> bool {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        .any(|word| !word.is_empty() && identifiers.contains(word))
}
