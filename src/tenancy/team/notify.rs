//! Emails about sales. Anyone can use test mode, so the number of test emails to people outside the team is limited.

use chrono::TimeDelta;

use super::members;
use crate::identity::throttle::Throttle;
use crate::identity::users;
use crate::infra::jobs::Job;
use crate::infra::mail::{Mail, Recipient};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::memberships::Membership;
use crate::tenancy::workspaces::{Action, Actor, Change, Role, Scope, memberships};
use crate::types::error::{Error, Result};
use crate::types::values::{Email, Mode, UserId};

pub const DAILY_TEST_MAILS: i64 = 100;
/// The limit while the Owner's address is not verified.
pub const DAILY_TEST_MAILS_UNVERIFIED: i64 = 20;

/// Queues an email that a user asked for. Over the test limit this fails, and so does the whole change. `about` is the
/// id of the invoice, payment or checkout.
pub fn to_customer(change: &mut Change, about: &str, to: Recipient, mail: Mail) -> Result<()> {
    count_test_mail(change, &to.email)?;
    queue(change, about, to, mail)
}

/// Queues an email that is a side effect, unless it is over the limit. Returns whether it was queued.
pub fn to_customer_if_allowed(change: &mut Change, about: &str, to: Recipient, mail: Mail) -> Result<bool> {
    if admit_or_withhold(change, about, &to, &mail)? {
        queue(change, about, to, mail).map(|()| true)
    } else {
        Ok(false)
    }
}

pub fn to_owner(change: &mut Change, about: &str, mail: Mail) -> Result<()> {
    let to = members::owner(change)?.recipient();
    if admit_or_withhold(change, about, &to, &mail)? { change.mail(to, mail) } else { Ok(()) }
}

/// Emails the members who may do `action` and want to be told that something needs it.
pub fn to_those_who_may(change: &mut Change, action: Action, about: &str, mail: Mail) -> Result<()> {
    to_creator_and_those_who_may(change, None, action, about, mail)
}

/// Like [`to_those_who_may`]. The object's `creator` is told whatever they have chosen, if they may still do `action`,
/// and so is the Owner of anything that the operator does.
pub fn to_creator_and_those_who_may(
    change: &mut Change,
    creator: Option<UserId>,
    action: Action,
    about: &str,
    mail: Mail,
) -> Result<()> {
    let mut memberships = Membership::all(change)?;
    let is_by_operator = matches!(change.actor, Actor::Operator);
    let wants_it = |membership: &Membership| {
        membership.gets_notices()
            || Some(membership.user_id) == creator
            || (is_by_operator && membership.role == Role::Owner)
    };
    memberships.retain(|membership| wants_it(membership) && membership.role.may(action));
    let ids = Vec::from_iter(memberships.iter().map(|membership| membership.user_id));
    for person in users::people(&change.platform, &ids)?.into_values() {
        if admit_or_withhold(change, about, &person.recipient(), &mail)? {
            change.mail(person.recipient(), mail.clone())?;
        }
    }
    Ok(())
}

/// Saves a member's own choice of whether [`to_those_who_may`] emails them.
pub fn choose(scope: &Scope, is_wanted: bool) -> Result<()> {
    scope.write(Action::ChooseNotices, |change| {
        let (user, _) = change.actor.as_member()?;
        let membership = Membership::of(change, user)?.ok_or(Error::NotFound)?;
        Membership { wants_notices: Some(is_wanted), ..membership }.save(change)?;
        let message = if is_wanted {
            audit_msg!("{actor} turned on their emails about what needs action.")
        } else {
            audit_msg!("{actor} turned off their emails about what needs action.")
        };
        change.audit(Entry::new(AuditAction::MemberNoticesChanged, user, message))
    })
}

fn queue(change: &mut Change, about: &str, to: Recipient, mail: Mail) -> Result<()> {
    let mode = change.mode;
    change.schedule(&Job::MailCustomer { mode, about: about.into(), to, mail }, mode.as_str(), change.now)
}

/// Counts an email against the test limit, and returns whether it may be sent. A withheld email gets an audit entry
/// on the object whose id is `about`.
fn admit_or_withhold(change: &mut Change, about: &str, to: &Recipient, mail: &Mail) -> Result<bool> {
    match count_test_mail(change, &to.email) {
        Err(Error::Throttled { retry_after_seconds, .. }) => {
            change.workspace.test_mail_resumes_at = Some(change.now + TimeDelta::seconds(retry_after_seconds));
            let message = audit_msg!(
                "{actor} reached the day's limit of test emails, so “{subject}” was not sent.",
                subject = mail.subject()
            );
            change.audit(Entry::in_mode(AuditAction::MailWithheld, about, message)).map(|()| false)
        }
        result => result.map(|()| true),
    }
}

fn count_test_mail(change: &mut Change, address: &Email) -> Result<()> {
    if change.mode == Mode::Live || is_in_team(change, address)? {
        return Ok(());
    }
    let owner = members::owner(change)?;
    let limit = if owner.email_verified { DAILY_TEST_MAILS } else { DAILY_TEST_MAILS_UNVERIFIED };
    let throttle =
        Throttle::new("test emails to people outside the team in a day", limit, TimeDelta::days(1), |limit| {
            t!("Too many test emails to people outside the team in a day: the limit is {most}.", most = limit)
        });
    change.throttle(throttle, owner.id.as_str(), 1)
}

/// Whether the address is a member's. Only a verified one counts, since anyone can sign up with any address.
fn is_in_team(change: &mut Change, address: &Email) -> Result<bool> {
    let Some(user) = users::by_email(&change.platform, address)?.filter(|user| user.email_verified) else {
        return Ok(false);
    };
    Ok(memberships::role_of(change, user.id)?.is_some())
}
