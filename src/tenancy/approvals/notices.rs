//! The text of emails about approval requests.

use crate::infra::mail::Mail;
use crate::tenancy::workspaces::Change;
use crate::types::i18n::Phrase;
use crate::types::paths;
use crate::types::values::{StoredPhrase, Timestamp};

pub fn requested(change: &Change, asker: Phrase, summary: &StoredPhrase, expires_at: Timestamp) -> Mail {
    let workspace = &change.workspace.name;
    let zone = change.workspace.timezone;
    Mail::new(t!("A request in {workspace} waits for your approval", workspace))
        .paragraph(t!(
            "{asker} asks to {summary}. Nothing happens until you or another approver approves it.",
            asker,
            summary
        ))
        .fact(t!("Expires"), zone.date_time_with_zone(expires_at))
        .button(t!("Review the request"), change.link_to(paths::APPROVALS))
}

pub fn closed(change: &Change, outcome: Phrase, summary: &StoredPhrase, note: &Phrase) -> Mail {
    Mail::new(t!("{outcome}: your request in {workspace}", outcome, workspace = change.workspace.name))
        .paragraph(t!("You asked to {summary}.", summary).then(note.clone()))
}

/// The warning that the Owner is the only approver left. `cause` says how that came about.
pub fn owner_is_alone(change: &Change, cause: Phrase) -> Mail {
    Mail::new(t!("{workspace} has no second person to approve", workspace = change.workspace.name))
        .paragraph(cause)
        .paragraph(t!("Until there is an Admin again, the Owner's own requests cannot be approved, and the Owner can lift the approval rules alone. If nobody expected this, raise it with your company."))
}
