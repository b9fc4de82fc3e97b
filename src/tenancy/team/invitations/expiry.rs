//! Invitations that lapse because their sender or recipient has lost access.

use diesel::prelude::*;
use serde_json::json;

use super::{Invitation, State, close};
use crate::identity::users::Person;
use crate::infra::db::schema::invitations;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::memberships::Membership;
use crate::tenancy::workspaces::{Change, View, scoped};
use crate::types::error::Result;
use crate::types::i18n::AuditMessage;
use crate::types::values::{Timestamp, UserId};

/// The sender's unanswered invitations. Expired ones are included, since another Admin could otherwise resend one.
pub fn pending_sent_by(view: &mut View, sender: UserId) -> Result<Vec<Invitation>> {
    let pending = scoped!(view, invitations).filter(invitations::state.eq(State::Pending));
    Ok(pending.filter(invitations::inviter_id.eq(sender)).select(Invitation::as_select()).load(view.db())?)
}

pub fn lapse_sent_by(change: &mut Change, sender: &Person) -> Result<()> {
    pending_sent_by(change, sender.id)?.iter().try_for_each(|invitation| {
        let message = audit_msg!(
            "{actor} cancelled the invitation to {email}, as {name} can no longer invite.",
            email = invitation.email,
            name = sender.name
        );
        lapse(change, invitation, State::Lapsed, message)
    })
}

/// Lapses the pending invitation to a departed member's address, if it was sent before they left. One sent to another
/// address of theirs is rejected when they try to accept it.
pub fn lapse_sent_to(change: &mut Change, person: &Person, departed_at: Timestamp) -> Result<()> {
    match super::pending_to(change, &person.email)?.filter(|invitation| invitation.id.created_at() < departed_at) {
        Some(invitation) => {
            let message = audit_msg!(
                "{actor} cancelled the invitation to {email}, as {name} has left.",
                email = invitation.email,
                name = person.name
            );
            lapse(change, &invitation, State::Outdated, message)
        }
        None => Ok(()),
    }
}

/// Copies the sender's current last day of access to their pending invitations.
pub fn sync_sender_last_day(change: &mut Change, sender: &Membership) -> Result<()> {
    let pending = scoped!(change, invitations).filter(invitations::state.eq(State::Pending));
    let update = diesel::update(pending.filter(invitations::inviter_id.eq(sender.user_id)));
    Ok(update.set(invitations::inviter_last_day.eq(sender.last_day)).execute(change.db()).map(drop)?)
}

fn lapse(change: &mut Change, invitation: &Invitation, state: State, message: AuditMessage) -> Result<()> {
    close(change, invitation.id, state)?;

    let entry = Entry::new(AuditAction::InvitationLapsed, invitation.id, message);
    change.audit(entry.before(json!({ "email": invitation.email, "role": invitation.role })))
}
