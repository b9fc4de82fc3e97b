//! Invitations sent by SCIM. They are identified by address, and sent in the name of the SCIM token's creator.

use diesel::prelude::*;
use serde_json::json;

use super::{Invitation, InviteOutcome, State, pending_to, send};
use crate::identity::users;
use crate::infra::db::schema::invitations;
use crate::tenancy::team::grants::{Access, GrantError, Granter};
use crate::tenancy::team::{departures, members};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::memberships::Membership;
use crate::tenancy::workspaces::{Change, Role, View, scoped};
use crate::types::error::Result;
use crate::types::values::{Email, LastDay, UserId};

/// Invites an address. The invitation counts against the sender's daily limit, and lapses with their other invitations.
pub fn invite(change: &mut Change, sender: &Granter, email: &Email, access: Access) -> Result<InviteOutcome> {
    let outcome = send::check_invitee(change, email)?;
    if outcome == InviteOutcome::Invited {
        let person = users::person(&change.platform, sender.membership.user_id)?;
        members::require_below_member_limit(change)?;
        send::count_against_daily_limit(change, person.id, person.email_verified, 1)?;
        let draft = send::draft(change, sender, email.clone(), access).map_err(GrantError::into_field_error)?;
        let message = audit_msg!("{actor} invited {email} as {role}.", email, role = access.role.label());
        send::store_and_send(
            change,
            &Invitation { inviter_name: person.name, ..draft },
            AuditAction::InvitationCreated,
            message,
        )?;
    }
    Ok(outcome)
}

/// The last day of access given to this address, either as a member or by an invitation that was not accepted.
pub fn last_day_given_to(view: &mut View, email: &Email) -> Result<Option<LastDay>> {
    let mut last_day_as_member = None;
    if let Some(user) = users::by_email(&view.platform, email)? {
        if let Some(membership) = Membership::including_expired(view, user.id)? {
            return Ok(membership.last_day);
        }
        last_day_as_member = departures::last_day_of(view, user.id)?;
    }
    let to_address = scoped!(view, invitations).filter(invitations::email.eq(email)).select(Invitation::as_select());
    let latest = to_address.load(view.db())?.into_iter().max_by_key(|invitation| invitation.id);
    let offered = latest.filter(|latest| latest.state != State::Accepted).and_then(|latest| latest.last_day);
    Ok(LastDay::earlier(last_day_as_member, offered))
}

pub fn revoke(change: &mut Change, email: &Email) -> Result<()> {
    pending_to(change, email)?.map_or(Ok(()), |invitation| send::revoke_and_audit(change, &invitation))
}

/// Sets the pending invitation's role to `wanted`, or to the highest lower role that the granter may give. Returns
/// false if it had to use a lower one.
pub fn set_role(change: &mut Change, granter: &Granter, email: &Email, wanted: Role) -> Result<bool> {
    let Some(old) = pending_to(change, email)? else { return Ok(true) };
    let role = granter.highest_role(Some(old.access()), Access { role: wanted, ..old.access() });
    if role == old.role {
        return Ok(role == wanted);
    }
    diesel::update(scoped!(change, invitations).filter(invitations::id.eq(old.id)))
        .set(invitations::role.eq(role))
        .execute(change.db())?;
    let entry = Entry::new(
        AuditAction::InvitationRoleChanged,
        old.id,
        audit_msg!("{actor} changed the invitation to {email} to {role}.", email, role = role.label()),
    );
    change.audit(entry.before(json!({ "role": old.role })).after(json!({ "role": role })))?;
    Ok(role == wanted)
}

/// The addresses that have an unanswered invitation. An expired one counts, since the team page offers to resend it.
pub fn pending_among(view: &mut View, emails: Vec<&Email>) -> Result<Vec<Email>> {
    let to_address = scoped!(view, invitations).filter(invitations::email.eq_any(emails));
    let found: Vec<(Email, State)> = to_address.select((invitations::email, invitations::state)).load(view.db())?;
    Ok(found.into_iter().filter(|(_, state)| *state == State::Pending).map(|(email, _)| email).collect())
}

/// Reassigns SCIM's pending invitations to the creator of a new token, so that they do not lapse with the old creator.
/// Returns their addresses.
pub fn reassign(change: &mut Change, from: UserId, to: UserId) -> Result<Vec<Email>> {
    let sender = members::get(change, to)?;
    let pending = scoped!(change, invitations).filter(invitations::state.eq(State::Pending));
    let provisioned = pending.filter(invitations::inviter_id.eq(from)).filter(invitations::is_provisioned);
    let new_sender = (
        invitations::inviter_id.eq(to),
        invitations::inviter_name.eq(sender.person.name),
        invitations::inviter_last_day.eq(sender.membership.last_day),
    );
    let addresses = provisioned.select(invitations::email).order(invitations::id).load(change.db())?;
    diesel::update(provisioned).set(new_sender).execute(change.db())?;
    Ok(addresses)
}
