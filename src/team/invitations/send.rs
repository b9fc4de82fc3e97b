//! The workspace's side of an invitation.

use chrono::TimeDelta;
use diesel::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{Invitation, State, close, get};
use crate::{
    error::{Error, Result, parse_fields},
    identity::{User, throttle::Throttle, users},
    jobs::Job,
    store::schema::invitations,
    team::{members, notices},
    values::{Email, InvitationId, Term, hash_token, random_token},
    workspaces::{Action, Change, Role, Scope, audit::Entry, memberships, owned},
};

pub const LIFETIME: Term = Term::days(7);
pub const MOST_AT_ONCE: usize = 100;
const UNVERIFIED: Throttle =
    Throttle::new("invitations in a day until you verify your address", 20, TimeDelta::days(1));
const VERIFIED: Throttle = Throttle::new("invitations in a day", 500, TimeDelta::days(1));

#[derive(Serialize, Deserialize)]
pub struct Invited {
    pub email: Email,
    pub verdict: Verdict,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Verdict {
    Invited,
    AlreadyMember,
    AlreadyInvited,
}

impl Verdict {
    pub fn label(self) -> &'static str {
        match self {
            Self::Invited => "invited",
            Self::AlreadyMember => "already a member",
            Self::AlreadyInvited => "already invited",
        }
    }
}

pub fn invite(scope: &Scope, inviter: &User, emails: &str, role: &str) -> Result<Vec<Invited>> {
    scope.write(Action::ManageTeam, |change| {
        parse_fields!(emails = parse_emails(emails), role = Role::parse_grantable(role));
        members::require_room(change)?;
        let results = emails.into_iter().map(|email| Ok(Invited { verdict: make_way(change, &email)?, email }));
        let results = results.collect::<Result<Vec<_>>>()?;
        let new: Vec<&Invited> = results.iter().filter(|result| result.verdict == Verdict::Invited).collect();
        if new.is_empty() {
            let reasons: Vec<_> =
                results.iter().map(|result| format!("{} is {}.", result.email, result.verdict.label())).collect();
            return Err(Error::invalid("emails", reasons.join(" ")));
        }
        spend_allowance(change, inviter, new.len())?;
        for Invited { email, .. } in new {
            issue(change, email, role, "invitation.created", format!("invited {email} as {}", role.label()))?;
        }
        Ok(results)
    })
}

pub fn resend(scope: &Scope, inviter: &User, id: InvitationId) -> Result<Email> {
    scope.write(Action::ManageTeam, |change| {
        let Invitation { email, role, .. } = unanswered(change, id)?;
        spend_allowance(change, inviter, 1)?;
        close(change, id, State::Replaced)?;
        issue(change, &email, role, "invitation.resent", format!("resent the invitation to {email}"))?;
        Ok(email)
    })
}

pub fn revoke(scope: &Scope, id: InvitationId) -> Result<Email> {
    scope.write(Action::ManageTeam, |change| {
        let Invitation { email, role, .. } = unanswered(change, id)?;
        close(change, id, State::Revoked)?;
        let entry = Entry::new("invitation.revoked", id, format!("revoked the invitation to {email}"));
        change.audit(entry.before(json!({ "email": email, "role": role })))?;
        Ok(email)
    })
}

fn parse_emails(pasted: &str) -> Result<Vec<Email>, String> {
    match Email::parse_list(pasted)? {
        emails if emails.len() > MOST_AT_ONCE => {
            Err(format!("Invite at most {MOST_AT_ONCE} people at once; this has {}.", emails.len()))
        }
        emails => Ok(emails),
    }
}

/// Says whether the address can be invited, and closes its expired invitation if it has one.
fn make_way(change: &mut Change, email: &Email) -> Result<Verdict> {
    if let Some(user) = users::by_email(&change.platform, email)?
        && memberships::role_of(change, user.id)?.is_some()
    {
        return Ok(Verdict::AlreadyMember);
    }
    let theirs = owned!(change, invitations).filter(invitations::email.eq(email));
    // With the state in the query, SQLite may walk every pending invitation in place of this address's few.
    let theirs = theirs.select(Invitation::as_select()).load(change.db())?;
    match theirs.into_iter().find(|invitation| invitation.state == State::Pending) {
        Some(invitation) if invitation.is_open(change.now) => Ok(Verdict::AlreadyInvited),
        Some(expired) => close(change, expired.id, State::Replaced).map(|()| Verdict::Invited),
        None => Ok(Verdict::Invited),
    }
}

fn spend_allowance(change: &Change, inviter: &User, mails: usize) -> Result<()> {
    let throttle = if inviter.email_verified { VERIFIED } else { UNVERIFIED };
    throttle.spend(&change.platform, inviter.id.as_str(), mails.try_into().map_err(Error::internal)?)
}

fn unanswered(change: &mut Change, id: InvitationId) -> Result<Invitation> {
    let invitation = Some(get(change, id)?).filter(|invitation| invitation.state == State::Pending);
    invitation.ok_or_else(|| {
        Error::conflict("That invitation has been answered, resent or revoked since the page was loaded.")
    })
}

fn issue(change: &mut Change, email: &Email, role: Role, action: &'static str, sentence: String) -> Result<()> {
    let (id, expires_at): (InvitationId, _) = (change.new_id(), change.now + LIFETIME);
    let token = format!("{}{}", random_token(), change.workspace.id.without_prefix());
    let row = (
        invitations::workspace_id.eq(change.workspace.id),
        invitations::id.eq(id),
        invitations::email.eq(email),
        invitations::role.eq(role),
        invitations::token_hash.eq(hash_token(&token)),
        invitations::state.eq(State::Pending),
        invitations::inviter_name.eq(change.actor.name().to_owned()),
        invitations::expires_at.eq(expires_at),
    );
    diesel::insert_into(invitations::table).values(row).execute(change.db())?;
    change.audit(Entry::new(action, id, sentence).after(json!({ "email": email, "role": role })))?;
    let letter = notices::invitation(change, role, &token, expires_at);
    change.schedule(&Job::SendMail { to: email.clone().into(), letter }, id.as_str(), change.now)
}
