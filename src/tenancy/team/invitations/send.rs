//! Sending, resending and revoking invitations.

use chrono::TimeDelta;
use diesel::prelude::*;
use serde_json::json;

use super::report::{InviteOutcome, InviteResult, Report};
use super::{Invitation, State, close, get, pending_to};
use crate::identity::throttle::Throttle;
use crate::identity::{User, users};
use crate::infra::db::schema::invitations;
use crate::infra::jobs::Job;
use crate::infra::mail::Recipient;
use crate::tenancy::team::grants::{Access, GrantError, Granter};
use crate::tenancy::team::{departures, members, notices};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::memberships::Membership;
use crate::tenancy::workspaces::{Action, Actor, Change, Role, Scope};
use crate::types::error::{Error, Parsed, Result, parse_fields};
use crate::types::i18n::{AuditMessage, Phrase};
use crate::types::values::{Email, InvitationId, LastDay, PastedList, Period, UserId, hash_token, random_token};

pub const LIFETIME: Period = Period::days(7);
pub const MAX_PER_REQUEST: usize = 100;
const DAILY_LIMIT_UNVERIFIED: Throttle =
    Throttle::new("invitations in a day until you verify your address", 20, TimeDelta::days(1), |most| {
        t!("Too many invitations in a day until you verify your email: the limit is {most}.", most)
    });
const DAILY_LIMIT: Throttle = Throttle::new("invitations in a day", 500, TimeDelta::days(1), |most| {
    t!("Too many invitations in a day: the limit is {most}.", most)
});

pub struct NewInvitations<'a> {
    pub emails: &'a str,
    pub role: &'a str,
    /// The last day of access. Blank means no end, or the sender's own last day if they have one.
    pub access_until: &'a str,
}

pub fn invite(scope: &Scope, inviter: &User, input: &NewInvitations) -> Result<Report> {
    scope.write(Action::ManageTeam, |change| {
        parse_fields! {
            emails = parse_emails(input.emails),
            role = Role::parse_grantable(input.role),
            access_until = LastDay::parse_future(input.access_until, change.workspace.timezone, change.now),
        }
        let sender = Granter::acting(change)?;
        let access = Access { role, last_day: access_until.or(sender.membership.last_day) };
        members::require_below_member_limit(change)?;

        let results =
            emails.emails.into_iter().map(|email| Ok(InviteResult { verdict: check_invitee(change, &email)?, email }));
        let results = results.collect::<Result<Vec<_>>>()?;
        let to_invite: Vec<&InviteResult> =
            results.iter().filter(|result| result.verdict == InviteOutcome::Invited).collect();
        if to_invite.is_empty() {
            return Err(Error::invalid("emails", Phrase::joined(results.iter().map(InviteResult::sentence), " ")));
        }

        count_against_daily_limit(change, inviter.id, inviter.email_verified, to_invite.len())?;
        for InviteResult { email, .. } in to_invite {
            let invitation = draft(change, &sender, email.clone(), access).map_err(GrantError::into_field_error)?;
            let message = match access.last_day {
                Some(day) => audit_msg!(
                    "{actor} invited {email} as {role}, until {day}.",
                    email,
                    role = role.label(),
                    day = day.label()
                ),
                None => audit_msg!("{actor} invited {email} as {role}.", email, role = role.label()),
            };
            store_and_send(change, &invitation, AuditAction::InvitationCreated, message)?;
        }
        Ok(Report { results, passed_over: emails.ignored })
    })
}

/// Sends a new link. Whoever resends an invitation becomes its sender.
pub fn resend(scope: &Scope, inviter: &User, id: InvitationId) -> Result<Email> {
    scope.write(Action::ManageTeam, |change| {
        let earlier = require_pending(change, id)?;
        let email = earlier.email.clone();
        if change.workspace.has_ended(earlier.access().last_day, change.now) {
            return Err(Error::conflict(t!(
                "The access that it offered has expired. Invite them again, with a new date."
            )));
        }
        count_against_daily_limit(change, inviter.id, inviter.email_verified, 1)?;
        close(change, id, State::Replaced)?;
        let sender = Granter::acting(change)?;
        let invitation = draft(change, &sender, email.clone(), earlier.access()).map_err(|why| {
            Error::conflict(why.message().then(t!("Ask the Owner to resend it, or revoke it and send a new one.")))
        })?;
        store_and_send(
            change,
            &invitation,
            AuditAction::InvitationResent,
            audit_msg!("{actor} resent the invitation to {email}.", email),
        )
        .map(|()| email)
    })
}

pub fn revoke(scope: &Scope, id: InvitationId) -> Result<Email> {
    scope.write(Action::ManageTeam, |change| {
        let invitation = require_pending(change, id)?;
        revoke_and_audit(change, &invitation).map(|()| invitation.email)
    })
}

pub(super) fn revoke_and_audit(change: &mut Change, Invitation { id, email, role, .. }: &Invitation) -> Result<()> {
    close(change, *id, State::Revoked)?;
    let entry =
        Entry::new(AuditAction::InvitationRevoked, id, audit_msg!("{actor} revoked the invitation to {email}.", email));
    change.audit(entry.before(json!({ "email": email, "role": role })))
}

fn parse_emails(pasted: &str) -> Parsed<PastedList> {
    match pasted.parse::<PastedList>()? {
        list if list.emails.len() > MAX_PER_REQUEST => Err(t!(
            "Invite at most {most} people at once; this has {number}.",
            most = MAX_PER_REQUEST,
            number = list.emails.len()
        )),
        list => Ok(list),
    }
}

/// Says whether the address can be invited, and closes an earlier invitation to it that can no longer be accepted.
pub(super) fn check_invitee(change: &mut Change, email: &Email) -> Result<InviteOutcome> {
    let mut departed_at = None;
    if let Some(user) = users::by_email(&change.platform, email)? {
        departed_at = match Membership::including_expired(change, user.id)? {
            Some(membership) if !change.workspace.has_ended(membership.last_day, change.now) => {
                return Ok(InviteOutcome::AlreadyMember);
            }
            // Their access has ended but the job has not removed them yet, so they count as leaving now.
            Some(_) => Some(change.now),
            None => departures::departed_at_of(change, user.id)?,
        };
    }
    let is_usable = |earlier: &Invitation, change: &Change| {
        earlier.is_open(&change.workspace, change.now) && Some(earlier.id.created_at()) >= departed_at
    };
    match pending_to(change, email)? {
        Some(earlier) if is_usable(&earlier, change) => Ok(InviteOutcome::AlreadyInvited),
        Some(earlier) => close(change, earlier.id, State::Replaced).map(|()| InviteOutcome::Invited),
        None => Ok(InviteOutcome::Invited),
    }
}

pub(super) fn count_against_daily_limit(
    change: &mut Change,
    inviter: UserId,
    is_verified: bool,
    invitation_count: usize,
) -> Result<()> {
    let throttle = if is_verified { DAILY_LIMIT } else { DAILY_LIMIT_UNVERIFIED };
    change.throttle(throttle, inviter.as_str(), invitation_count.try_into().map_err(Error::internal)?)
}

fn require_pending(change: &mut Change, id: InvitationId) -> Result<Invitation> {
    let invitation = Some(get(change, id)?).filter(|invitation| invitation.state == State::Pending);
    invitation.ok_or_else(|| {
        Error::conflict(t!("That invitation has been answered, resent or revoked since the page was loaded."))
    })
}

/// Builds an invitation. Every invitation is built here, so none gives more access than its sender may.
pub(super) fn draft(
    change: &mut Change,
    sender: &Granter,
    email: Email,
    access: Access,
) -> Result<Invitation, GrantError> {
    sender.check(None, access)?;
    Ok(Invitation {
        id: change.new_id(),
        email,
        role: access.role,
        last_day: access.last_day,
        state: State::Pending,
        inviter_id: Some(sender.membership.user_id),
        inviter_name: change.actor.name().into(),
        inviter_last_day: sender.membership.last_day,
        expires_at: change.now + LIFETIME,
        is_provisioned: matches!(change.actor, Actor::Scim { .. }),
    })
}

pub(super) fn store_and_send(
    change: &mut Change,
    invitation: &Invitation,
    action: AuditAction,
    message: AuditMessage,
) -> Result<()> {
    let Invitation { id, email, role, last_day, .. } = invitation;
    // The token ends in the workspace's id, so that the link alone is enough to find the workspace.
    let token = format!("{}{}", random_token(), change.workspace.id.without_prefix());
    let keys = (invitations::workspace_id.eq(change.workspace.id), invitations::token_hash.eq(hash_token(&token)));
    diesel::insert_into(invitations::table).values((keys, invitation)).execute(change.db())?;
    change.audit(
        Entry::new(action, id, message).after(json!({ "email": email, "role": role, "access_until": last_day })),
    )?;
    let mail = notices::invitation(
        change,
        &invitation.inviter_name,
        *role,
        *last_day,
        &token,
        invitation.open_until(&change.workspace),
    );
    let mail = change.for_team(mail);
    let to = Recipient::by_address(None, email.clone(), change.workspace.language);
    // A SCIM sync is bulk mail, so it must not delay an invitation that someone has just typed.
    let job = if invitation.is_provisioned { Job::SendMail { to, mail } } else { Job::SendAwaitedMail { to, mail } };
    change.schedule(&job, id.as_str(), change.now)
}
