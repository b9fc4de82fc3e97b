//! Removes an erased buyer from what no column ties to them: emails, and SQLite's write-ahead log.

use std::collections::HashSet;

use crate::commerce::payments::checkout::Session;
use crate::infra::jobs::{self, Job};
use crate::infra::mail::outbox;
use crate::tenancy::workspaces::{Change, Scope};
use crate::types::error::Result;
use crate::types::values::Timestamp;

/// Deletes the queued and failed emails about the objects with those ids, and queues [`remove_from_files`].
pub(super) fn remove(change: &mut Change, ids: &[String], sessions: &[Session]) -> Result<()> {
    // In formats 1 and 2, the email about a rejected bank transfer has no link, and quotes the end of the checkout's id.
    let references = sessions.iter().filter(|session| session.id.as_str().ends_with(&session.reference));
    let words = HashSet::from_iter(ids.iter().cloned().chain(references.map(|session| session.reference.clone())));
    let platform = change.platform.clone();
    let workspace = change.workspace.id;
    jobs::delete_mail_where(change.db(), &platform.key, workspace, |job| match job {
        Job::MailCustomer { about, .. } => words.contains(about),
        Job::SendMail { mail, .. } => has_any_word(mail.link(), &words),
        _ => false,
    })?;
    let job = Job::FinishErasure { words, until: change.now + jobs::LEASE };
    change.schedule(&job, "", change.now)
}

/// The job that deletes the saved emails with any of `words`, and truncates the write-ahead log. An email that was
/// being sent during the erasure is saved later, so the job runs once more at `until`.
pub fn remove_from_files(scope: &Scope, words: &HashSet<String>, until: Timestamp) -> Result<Option<Timestamp>> {
    let platform = scope.platform();
    let is_last_run = platform.now() >= until;
    outbox::delete_mail_where(platform, |text| has_any_word(text, words))?;
    platform.store.region(scope.workspace().region).truncate_wal()?;
    Ok((!is_last_run).then_some(until))
}

fn has_any_word(text: &str, words: &HashSet<String>) -> bool {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').any(|word| !word.is_empty() && words.contains(word))
}
