//! The wording of mails about a team.

use crate::{
    mail::Letter,
    values::Instant,
    workspaces::{Change, Role},
};

pub fn invitation(change: &Change, role: Role, token: &str, expires_at: Instant) -> Letter {
    let (inviter, workspace) = (change.actor.name(), &change.workspace.name);
    Letter::new(format!("{inviter} invited you to {workspace} on Plugipay"))
        .say(format!("Join {workspace} to work on its payments. You can sign in, or make an account, on the way."))
        .fact("Your role", role.label())
        .fact("Open until", deadline(change, expires_at))
        .button("View the invitation", change.platform.config.url(&format!("/invitations/{token}")))
        .footnote("If you did not expect this invitation, you can ignore it.")
}

pub fn removed(change: &Change) -> Letter {
    let (actor, workspace) = (change.actor.name(), &change.workspace.name);
    Letter::new(format!("You were removed from {workspace}"))
        .say(format!("{actor} removed you from {workspace}. Your account and your other workspaces are as they were."))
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
        "The offer of ownership is no longer open, because your place in the workspace changed or it was archived.",
    )
}

pub fn ownership_passed(change: &Change, new_owner: &str) -> Letter {
    let workspace = &change.workspace.name;
    Letter::new(format!("{new_owner} now owns {workspace}"))
        .say(format!(
            "{new_owner} accepted the transfer and is now the Owner and billing contact. You stay on as an Admin."
        ))
        .button("Open the team", change.link_to("/team"))
}

pub fn ownership_received(change: &Change) -> Letter {
    let workspace = &change.workspace.name;
    Letter::new(format!("You now own {workspace}"))
        .say(format!("You are the Owner and billing contact of {workspace}."))
        .say("Please check the payout account: it may still be the former Owner's.")
        .button("Check the payout account", change.link_to("/settings/billing"))
}

fn deadline(change: &Change, at: Instant) -> String {
    let zone = change.workspace.timezone;
    format!("{} ({zone})", zone.date_time(at))
}
