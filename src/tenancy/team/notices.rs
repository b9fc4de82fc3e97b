//! The text of emails about a team.

use crate::identity::users::Person;
use crate::infra::mail::Mail;
use crate::tenancy::workspaces::{Change, Role};
use crate::types::i18n::Phrase;
use crate::types::paths::{self, PathPattern};
use crate::types::values::{LastDay, Timestamp};

pub fn invitation(
    change: &Change,
    inviter: &str,
    role: Role,
    last_day: Option<LastDay>,
    token: &str,
    expires_at: Timestamp,
) -> Mail {
    let workspace = &change.workspace.name;
    let mail = Mail::new(t!("{inviter} invited you to {workspace} on Plugipay", inviter, workspace))
        .paragraph(t!(
            "Join {workspace} to work on its payments. You can sign in, or create an account, when you accept.",
            workspace
        ))
        .fact(t!("Your role"), role.label());
    last_day
        .into_iter()
        .fold(mail, |mail, day| mail.fact(t!("Access expires"), day.label()))
        .fact(t!("Expires"), change.workspace.timezone.date_time_with_zone(expires_at))
        .expiring_at(expires_at)
        .button(t!("View the invitation"), change.platform.config.url(&paths::INVITATION_LINK.with(token)))
        .footnote(t!("If you did not expect this invitation, you can ignore it."))
}

pub fn transfer_offered(change: &Change, expires_at: Timestamp) -> Mail {
    let owner = change.actor.name();
    let workspace = &change.workspace.name;
    Mail::new(t!("{owner} wants to transfer {workspace} to you", owner, workspace))
        .paragraph(t!(
            "If you accept, you become the Owner and billing contact of {workspace}, and {owner} becomes an Admin.",
            workspace, owner ))
        .paragraph(t!("Before you accept, you will see its balance and open invoices, and choose which accounts its buyers keep paying into."))
        .fact(t!("Expires"), change.workspace.timezone.date_time_with_zone(expires_at))
        .expiring_at(expires_at)
        .button(t!("Review the transfer"), change.link_to(paths::TRANSFER))
}

/// Sent to both the Owner and the recipient.
pub fn transfer_ended(subject: Phrase, cause: Phrase, owner: &Person, recipient: &Person) -> Mail {
    Mail::new(subject)
        .paragraph(cause.then(t!("The offer of ownership is no longer open.")))
        .fact(t!("Offered by"), owner.label())
        .fact(t!("Offered to"), recipient.label())
}

pub fn last_day_to_member(change: &Change, day: LastDay, manager: &Person) -> Mail {
    let workspace = &change.workspace.name;
    Mail::new(t!("Your access to {workspace} expires on {day}", workspace, day = day.label()))
        .paragraph(t!(
            "After that day, in {timezone} time, {workspace} leaves your switcher.",
            timezone = change.workspace.timezone,
            workspace
        ))
        .paragraph(t!("If you need longer, ask {name}.", name = manager.label()))
}

pub fn last_day_to_manager(change: &Change, day: LastDay, member: &Person) -> Mail {
    Mail::new(t!(
        "The access of {name} to {workspace} expires on {day}",
        name = member.name,
        workspace = change.workspace.name,
        day = day.label()
    ))
    .paragraph(t!(
        "After that day {name} is no longer a member, unless you change the date first.",
        name = member.label()
    ))
    .button(t!("Open their page"), change.link_to(&paths::MEMBER.with(member.id)))
}
