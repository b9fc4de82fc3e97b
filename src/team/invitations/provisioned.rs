//! Invitations as SCIM handles them: by address, and in the name of whoever made its token.

use diesel::{
    dsl::{exists, not},
    prelude::*,
};
use serde_json::json;

use super::{Invitation, State, Verdict, pending_to, send};
use crate::{
    error::Result,
    store::schema::{audit_entries, invitations},
    team::members,
    values::{Email, UserId},
    workspaces::{Change, Role, View, audit::Entry, owned},
};

/// It counts against the sender's allowance for the day, and lapses with their other invitations.
pub fn invite(change: &mut Change, sender: UserId, email: &Email, role: Role) -> Result<Verdict> {
    let verdict = send::make_way(change, email)?;
    if verdict == Verdict::Invited {
        let sender = members::get(change, sender)?;
        members::require_room(change)?;
        send::spend_allowance(change, sender.person.id, sender.person.email_verified, 1)?;
        let invitation = Invitation {
            inviter_name: sender.person.name,
            ..send::from(change, &sender.seat, email.clone(), role, None)
        };
        send::issue(
            change,
            &invitation,
            "invitation.created",
            deed!("{actor} invited {email} as {role}.", email, role = role.label()),
        )?;
    }
    Ok(verdict)
}

pub fn revoke(change: &mut Change, email: &Email) -> Result<()> {
    pending_to(change, email)?.map_or(Ok(()), |invitation| send::withdraw(change, &invitation))
}

pub fn set_role(change: &mut Change, email: &Email, role: Role) -> Result<()> {
    let Some(old) = pending_to(change, email)?.filter(|old| old.role != role) else { return Ok(()) };
    diesel::update(owned!(change, invitations).filter(invitations::id.eq(old.id)))
        .set(invitations::role.eq(role))
        .execute(change.db())?;
    let entry = Entry::new(
        "invitation.role_changed",
        old.id,
        deed!("{actor} changed the invitation to {email} to {role}.", email, role = role.label()),
    );
    change.audit(entry.before(json!({ "role": old.role })).after(json!({ "role": role })))
}

/// Those that have an unanswered invitation. An expired one counts, since the team page offers to resend it.
pub fn pending_among(view: &mut View, emails: Vec<&Email>) -> Result<Vec<Email>> {
    let theirs = owned!(view, invitations).filter(invitations::email.eq_any(emails));
    let found: Vec<(Email, State)> = theirs.select((invitations::email, invitations::state)).load(view.db())?;
    Ok(found.into_iter().filter(|(_, state)| *state == State::Pending).map(|(email, _)| email).collect())
}

/// So that they outlast whoever made an earlier token. Those that were sent by hand stay theirs. Returns the addresses.
pub fn take_over(change: &mut Change, from: UserId, to: UserId) -> Result<Vec<Email>> {
    let sender = members::get(change, to)?;
    let sent_by_hand = owned!(change, audit_entries)
        .filter(audit_entries::target_id.eq(invitations::id))
        .filter(audit_entries::actor_id.eq(from))
        .filter(audit_entries::action.eq_any(["invitation.created", "invitation.resent"]));
    let pending = owned!(change, invitations).filter(invitations::state.eq(State::Pending));
    let provisioned = pending.filter(invitations::inviter_id.eq(from)).filter(not(exists(sent_by_hand)));
    let new_sender = (
        invitations::inviter_id.eq(to),
        invitations::inviter_name.eq(sender.person.name),
        invitations::inviter_last_day.eq(sender.seat.last_day),
    );
    let addresses = provisioned.clone().select(invitations::email).order(invitations::id).load(change.db())?;
    diesel::update(provisioned).set(new_sender).execute(change.db())?;
    Ok(addresses)
}
