//! The wording of mails about a team.

use crate::{
    identity::users::Person,
    mail::Letter,
    values::{Instant, LastDay},
    workspaces::{Change, Role},
};

pub fn invitation(
    change: &Change,
    inviter: &str,
    role: Role,
    last_day: Option<LastDay>,
    token: &str,
    expires_at: Instant,
) -> Letter {
    let workspace = &change.workspace.name;
    let letter = Letter::new(t!("{inviter} invited you to {workspace} on Plugipay", inviter, workspace))
        .say(t!(
            "Join {workspace} to work on its payments. You can sign in, or make an account, on the way.",
            workspace
        ))
        .fact(t!("Your role"), role.label());
    last_day
        .into_iter()
        .fold(letter, |letter, day| letter.fact(t!("Access until"), day.label()))
        .fact(t!("Open until"), change.workspace.timezone.date_time_here(expires_at))
        .until(expires_at)
        .button(t!("View the invitation"), change.platform.config.url(&format!("/invitations/{token}")))
        .footnote(t!("If you did not expect this invitation, you can ignore it."))
}

pub fn transfer_offered(change: &Change, expires_at: Instant) -> Letter {
    let (owner, workspace) = (change.actor.name(), &change.workspace.name);
    Letter::new(t!("{owner} wants to transfer {workspace} to you", owner, workspace))
        .say(t!(
            "If you accept, you become the Owner and billing contact of {workspace}, and {owner} becomes an Admin.",
            workspace,
            owner
        ))
        .fact(t!("Open until"), change.workspace.timezone.date_time_here(expires_at))
        .until(expires_at)
        .button(t!("Review the transfer"), change.link_to("/settings/workspace/transfer"))
}

pub fn transfer_cancelled(change: &Change) -> Letter {
    let (actor, workspace) = (change.actor.name(), &change.workspace.name);
    Letter::new(t!("The transfer of {workspace} was cancelled", workspace))
        .say(t!("{actor} cancelled the transfer of ownership. Everyone keeps the role that they had.", actor))
}

pub fn transfer_lapsed(change: &Change) -> Letter {
    Letter::new(t!("The transfer of {workspace} has lapsed", workspace = change.workspace.name))
        .say(t!("The offer of ownership is no longer open, because your place in the workspace changed, it has a new Owner, or it was archived."))
}

pub fn ownership_received(change: &Change, are_payouts_held: bool) -> Letter {
    let workspace = &change.workspace.name;
    Letter::new(t!("You now own {workspace}", workspace))
        .say(t!("You are the Owner and billing contact of {workspace}.", workspace))
        .say(if are_payouts_held {
            t!("Payouts are paused until you confirm the payout account, or give your own.")
        } else {
            t!("It has no payout account yet.")
        })
        .button(t!("Check the payout account"), change.link_to("/settings/billing"))
}

pub fn own_last_day(change: &Change, day: LastDay, setter: &Person) -> Letter {
    let workspace = &change.workspace.name;
    Letter::new(t!("Your access to {workspace} ends on {day}", workspace, day = day.label()))
        .say(t!(
            "After that day, in {timezone} time, {workspace} leaves your switcher.",
            timezone = change.workspace.timezone,
            workspace
        ))
        .say(t!("If you need longer, ask {name}.", name = setter.label()))
}

pub fn members_last_day(change: &Change, day: LastDay, member: &Person) -> Letter {
    Letter::new(t!(
        "The access of {name} to {workspace} ends on {day}",
        name = member.name,
        workspace = change.workspace.name,
        day = day.label()
    ))
    .say(t!("After that day {name} is no longer a member, unless the day is moved first.", name = member.label()))
    .button(t!("Open their page"), change.link_to(&format!("/team/members/{}", member.id)))
}
