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
    let letter = Letter::new(format!("{inviter} invited you to {workspace} on Plugipay"))
        .say(format!("Join {workspace} to work on its payments. You can sign in, or make an account, on the way."))
        .fact("Your role", role.label());
    last_day
        .into_iter()
        .fold(letter, |letter, day| letter.fact("Access until", day.label()))
        .fact("Open until", deadline(change, expires_at))
        .button("View the invitation", change.platform.config.url(&format!("/invitations/{token}")))
        .footnote("If you did not expect this invitation, you can ignore it.")
}

pub fn transfer_offered(change: &Change, expires_at: Instant) -> Letter {
    let (owner, workspace) = (change.actor.name(), &change.workspace.name);
    Letter::new(format!("{owner} wants to transfer {workspace} to you"))
        .say(format!(
            "If you accept, you become the Owner and billing contact of {workspace}, and {owner} becomes an Admin."
        ))
        .fact("Open until", deadline(change, expires_at))
        .button("Review the transfer", change.link_to("/settings/workspace/transfer"))
}

pub fn transfer_cancelled(change: &Change) -> Letter {
    let (actor, workspace) = (change.actor.name(), &change.workspace.name);
    Letter::new(format!("The transfer of {workspace} was cancelled"))
        .say(format!("{actor} cancelled the transfer of ownership. Everyone keeps the role that they had."))
}

pub fn transfer_lapsed(change: &Change) -> Letter {
    Letter::new(format!("The transfer of {} has lapsed", change.workspace.name)).say(
        "The offer of ownership is no longer open, because your place in the workspace changed, it has a new Owner, or it was archived.",
    )
}

pub fn ownership_received(change: &Change, are_payouts_held: bool) -> Letter {
    let workspace = &change.workspace.name;
    Letter::new(format!("You now own {workspace}"))
        .say(format!("You are the Owner and billing contact of {workspace}."))
        .say(if are_payouts_held {
            "Payouts are paused until you confirm the payout account, or give your own."
        } else {
            "It has no payout account yet."
        })
        .button("Check the payout account", change.link_to("/settings/billing"))
}

fn deadline(change: &Change, at: Instant) -> String {
    let zone = change.workspace.timezone;
    format!("{} ({zone})", zone.date_time(at))
}

pub fn own_last_day(change: &Change, day: LastDay, setter: &Person) -> Letter {
    let workspace = &change.workspace.name;
    Letter::new(format!("Your access to {workspace} ends on {}", day.label()))
        .say(format!("After that day, in {} time, {workspace} leaves your switcher.", change.workspace.timezone))
        .say(format!("If you need longer, ask {}.", setter.label()))
}

pub fn members_last_day(change: &Change, day: LastDay, member: &Person) -> Letter {
    Letter::new(format!("The access of {} to {} ends on {}", member.name, change.workspace.name, day.label()))
        .say(format!("After that day {} is no longer a member, unless the day is moved first.", member.label()))
        .button("Open their page", change.link_to(&format!("/team/members/{}", member.id)))
}
