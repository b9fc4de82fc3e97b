//! The wording of mails about requests for approval.

use crate::{mail::Letter, values::Instant, workspaces::Change};

pub fn asked(change: &Change, asker: &str, summary: &str, expires_at: Instant) -> Letter {
    let (workspace, zone) = (&change.workspace.name, change.workspace.timezone);
    Letter::new(format!("A request in {workspace} waits for your approval"))
        .say(format!("{asker} asks to {summary}. Nothing happens until an Owner or Admin other than them approves."))
        .fact("Open until", format!("{} ({zone})", zone.date_time(expires_at)))
        .button("Review the request", change.link_to("/approvals"))
}

pub fn closed(change: &Change, outcome: &str, summary: &str, note: &str) -> Letter {
    Letter::new(format!("{outcome}: your request in {}", change.workspace.name))
        .say(format!("You asked to {summary}. {note}"))
        .button("See the requests", change.link_to("/approvals"))
}

pub fn owner_is_alone(change: &Change, actor: &str, deed: &str) -> Letter {
    Letter::new(format!("{} has no second person to approve", change.workspace.name))
.say(format!("{actor} {deed}."))
.say("Until there is an Admin again, the Owner's own requests cannot be approved, and the Owner can lift the approval rules alone. If nobody expected this, raise it with your company.")
}
