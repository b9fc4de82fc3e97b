//! Accepting or declining an invitation.

use serde_json::json;

use super::departure;
use crate::identity::users::{self, Person};
use crate::identity::{RequestContext, User, suspension};
use crate::tenancy::team::grants::Access;
use crate::tenancy::team::invitations::{self, Invitation, Offer, State};
use crate::tenancy::team::{departures, last_day, members, scim_access};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::memberships::{self, Membership};
use crate::tenancy::workspaces::{Action, Alert, Change, Role, Scope};
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::paths::{self, PathPattern};
use crate::types::values::{LastDay, UserId};

/// Makes the user a member. It also verifies their address, since the invitation was sent to it.
pub fn accept(offer: &Offer, context: &RequestContext, user: &User) -> Result<()> {
    suspension::unless_suspended(&context.platform, user.id, || {
        close_invitation(offer, context, user, State::Accepted, |change, invitation| {
            add_member(change, invitation, user)
        })?;
        users::mark_verified(&context.platform, user)
    })
}

pub fn decline(offer: &Offer, context: &RequestContext, user: &User) -> Result<()> {
    close_invitation(offer, context, user, State::Declined, |change, invitation| {
        let message = audit_msg!("{actor} declined the invitation to {email}.", email = user.email);
        change.audit(Entry::new(AuditAction::InvitationDeclined, invitation.id, message))
    })
}

/// Closes the invitation with that state and runs `on_closed`, in one transaction.
fn close_invitation(
    offer: &Offer,
    context: &RequestContext,
    user: &User,
    state: State,
    on_closed: impl FnOnce(&mut Change, &Invitation) -> Result<()>,
) -> Result<()> {
    if !offer.is_for(user) {
        return Err(Error::Forbidden(t!("This invitation is for another email, not for {email}.", email = user.email)));
    }
    if offer.invitation().state != state {
        offer.require_open(context.platform.now())?;
    }
    let scope = Scope::of_invitee(&context.platform, offer.workspace().clone(), user);
    scope.with_idempotency_key(context.idempotency_key.clone()).write(Action::AnswerInvitation, |change| {
        // The invitation is reloaded under the lock, since it may have been revoked, or SCIM may have changed its role.
        let invitation = invitations::get(change, offer.invitation().id)?;
        let is_repeat_from_another_tab = invitation.state == state && memberships::role_of(change, user.id)?.is_some();
        if is_repeat_from_another_tab {
            return Ok(());
        }
        invitation.require_open(&change.workspace, change.now)?;
        invitations::close(change, invitation.id, state)?;
        on_closed(change, &invitation)
    })
}

fn add_member(change: &mut Change, invitation: &Invitation, user: &User) -> Result<()> {
    // The user may already have joined under another address.
    if memberships::role_of(change, user.id)?.is_some() {
        return Err(Error::conflict(t!("You are a member of this workspace already.")));
    }
    // An expired membership is ended first, so that none of its keys or requests come back with the new one.
    departure::end_expired_membership(change, user.id)?;
    // An invitation that was sent before the user last left the workspace cannot bring them back.
    if departures::departed_at_of(change, user.id)? > Some(invitation.id.created_at()) {
        return Err(Error::Gone(State::Outdated.label()));
    }
    let lapsed = || Error::Gone(State::Lapsed.label());
    let inviter = invitation.inviter_id.map(|id| users::active_person(&change.platform, id)?.ok_or_else(lapsed));
    let inviter = inviter.transpose()?;
    let Access { role, last_day } = access_to_grant(change, invitation, user.id)?;
    members::require_below_member_limit(change)?;

    let membership = Membership {
        inviter_id: invitation.inviter_id,
        inviter_name: Some(invitation.inviter_name.clone()),
        last_day,
        last_day_setter_id: last_day.and(invitation.inviter_id),
        ..Membership::new(user.id, role, change.now)
    };
    membership.insert(change)?;
    last_day::schedule(change, &membership)?;
    scim_access::link_record(change, &invitation.email, user.id)?;

    let message = audit_msg!("{actor} accepted the invitation and joined as {role}.", role = role.label());
    let values = json!({ "email": user.email, "role": role, "access_until": last_day });
    change.audit(Entry::new(AuditAction::InvitationAccepted, invitation.id, message).after(values))?;
    if role == Role::Admin {
        alert_of_new_admin(
            change,
            user,
            inviter.as_ref().map_or_else(|| invitation.inviter_name.clone(), Person::label),
        )?;
    }
    Ok(())
}

fn access_to_grant(change: &mut Change, invitation: &Invitation, user: UserId) -> Result<Access> {
    let mut access = invitation.access();
    if invitation.is_provisioned {
        // A limit on the person's earlier access still applies, so SCIM cannot extend it by inviting them again under
        // any address.
        access.last_day = LastDay::earlier(access.last_day, departures::last_day_of(change, user)?);
        if change.workspace.has_ended(access.last_day, change.now) {
            return Err(Error::Gone(t!(
                "Your access to this workspace has ended. Ask its Owner or an Admin to invite you."
            )));
        }
    }
    invitation.require_grantable(change, access).map(|()| access)
}

fn alert_of_new_admin(change: &mut Change, user: &User, inviter: String) -> Result<()> {
    let alert = Alert {
        subject: t!("{name} joined {workspace} as an Admin", name = user.name, workspace = change.workspace.name),
        message: audit_msg!("{actor} accepted an invitation, and can now manage the team, keys and settings."),
        facts: vec![(t!("Invited by"), Phrase::Verbatim(inviter))],
        page: paths::MEMBER.with(user.id),
    };
    change.alert_all_but(user.id, alert)
}
