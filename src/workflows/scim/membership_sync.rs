//! Keeps a person's membership or invitation in sync with their SCIM record.

use std::collections::HashSet;

use chrono::TimeDelta;
use diesel::prelude::*;

use super::protocol::ScimError;
use super::{Record, roles};
use crate::identity::users;
use crate::infra::db::schema::{memberships, scim_users};
use crate::infra::jobs::Job;
use crate::tenancy::team::grants::{Access, Granter};
use crate::tenancy::team::invitations::{InviteOutcome, provisioned};
use crate::tenancy::team::members::{self, Member};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Actor, Change, Role, ScimToken, Scope, View, scoped};
use crate::types::error::{Error, Result};
use crate::types::values::{Email, LastDay, ScimUserId, Timestamp, UserId};
use crate::workflows::lifecycle::departure;

pub(super) const INVITE_WAITING_JOB_SUBJECT: &str = "invitations from SCIM";
/// A small batch, so that the workspace's other writers are not kept waiting.
const INVITATIONS_PER_BATCH: i64 = 25;

/// The records whose person is a member, is invited, or is waiting to be invited.
pub(super) fn record_ids_with_access(view: &mut View, records: &[Record]) -> Result<HashSet<ScimUserId>> {
    let memberships = scoped!(view, memberships)
        .filter(memberships::user_id.eq_any(records.iter().filter_map(|record| record.user_id)));
    let memberships: Vec<(UserId, Option<LastDay>)> =
        memberships.select((memberships::user_id, memberships::last_day)).load(view.db())?;
    let members: HashSet<_> = memberships
        .into_iter()
        .filter(|(_, day)| !view.workspace.has_ended(*day, view.now))
        .map(|(user, _)| user)
        .collect();
    let invited =
        provisioned::pending_among(view, records.iter().filter_map(|record| record.email.as_ref()).collect())?;
    let invited: HashSet<_> = invited.iter().map(Email::as_str).collect();
    let has_access = |record: &&Record| {
        record.awaits_invitation
            || record.user_id.is_some_and(|user| members.contains(&user))
            || record.email.as_ref().is_some_and(|email| invited.contains(email.as_str()))
    };
    Ok(records.iter().filter(has_access).map(|record| record.id).collect())
}

/// Invites or removes the person after their record was saved. `previous_address` is the address under which they had
/// access, if they had any.
pub(super) fn sync(change: &mut Change, previous_address: Option<&Email>, mut record: Record) -> Result<()> {
    if let Some(former) = previous_address.filter(|former| Some(*former) != record.email.as_ref()) {
        if record.user_id.is_none() {
            record.last_day = LastDay::earlier(record.last_day, provisioned::last_day_given_to(change, former)?);
            record.save(change)?;
        }
        provisioned::revoke(change, former)?;
    }
    let should_have_access = record.active.unwrap_or(previous_address.is_some());
    if record.active == Some(false) {
        Record { awaits_invitation: false, ..record.clone() }.save(change)?;
        remove_access(change, &record)
    } else if should_have_access && record.user_id.is_none() && previous_address != record.email.as_ref() {
        invite(change, record).map(drop)
    } else {
        Ok(())
    }
}

pub(super) fn remove_access(change: &mut Change, record: &Record) -> Result<()> {
    record.email.iter().try_for_each(|email| provisioned::revoke(change, email))?;
    let member = match (record.user_id, &record.email) {
        (Some(user), _) => Some(members::get(change, user)?),
        (None, Some(email)) => member_with_address(change, email)?,
        (None, None) => None,
    };
    member.map_or(Ok(()), |member| departure::deprovision(change, &member))
}

/// The member, other than the Owner, whose verified address this is. They joined under another address, so their
/// membership is linked to a different record.
fn member_with_address(change: &mut Change, email: &Email) -> Result<Option<Member>> {
    let Some(user) = users::by_email(&change.platform, email)? else { return Ok(None) };
    match members::get(change, user.id) {
        Err(Error::NotFound) => Ok(None),
        found => {
            Ok(Some(found?).filter(|member| member.person.email_verified && member.membership.role != Role::Owner))
        }
    }
}

pub(super) fn address_taken_error() -> Error {
    ScimError::Uniqueness.with_detail("Another User of this workspace has that address.")
}

/// Invites the person. Over the daily limit the invitation is put off, not refused, since an identity provider abandons
/// a sync that fails for hours. Returns when to try again, if it was put off.
fn invite(change: &mut Change, record: Record) -> Result<Option<Timestamp>> {
    let Some(email) = &record.email else {
        return Record { awaits_invitation: false, ..record }.save(change).map(|()| None);
    };
    let last_day = LastDay::earlier(record.last_day, provisioned::last_day_given_to(change, email)?);
    if let Some(day) = last_day.filter(|day| day.has_passed(change.workspace.timezone, change.now)) {
        let message = audit_msg!(
            "{actor} did not invite {email}, whose access ended on {day}. The Owner or an Admin can invite them again.",
            email,
            day = day.label()
        );
        change.audit(Entry::new(AuditAction::ScimUserNotInvited, record.id, message))?;
        return Record { awaits_invitation: false, ..record }.save(change).map(|()| None);
    }
    let granter = Granter::acting(change)?;
    let role = roles::mapped_roles(change, &[record.id])?.get(&record.id).copied().unwrap_or(Role::ReadOnly);
    let wanted = Access { role, last_day: LastDay::earlier(last_day, granter.membership.last_day) };
    let access = Access { role: granter.highest_role(None, wanted), ..wanted };
    let retry_at = match provisioned::invite(change, &granter, email, access) {
        Ok(InviteOutcome::Invited) if access.role != role => {
            roles::report_withheld(change, &[(&record, role)]).map(|()| None)?
        }
        Ok(InviteOutcome::AlreadyMember) => return Err(address_taken_error()),
        Ok(InviteOutcome::Invited | InviteOutcome::AlreadyInvited) => None,
        Err(Error::Throttled { retry_after_seconds, .. }) => Some(change.now + TimeDelta::seconds(retry_after_seconds)),
        Err(error) => return Err(error),
    };
    Record { awaits_invitation: retry_at.is_some(), ..record }.save(change)?;
    retry_at.iter().try_for_each(|at| change.schedule_once(&Job::InviteWaiting, INVITE_WAITING_JOB_SUBJECT, *at))?;
    Ok(retry_at)
}

/// The job that sends the invitations that the daily limit put off. It schedules itself again for as long as any
/// remain.
pub fn invite_waiting(scope: &Scope) -> Result<()> {
    scope.write(Action::RunJob, |change| {
        change.cancel_jobs(INVITE_WAITING_JOB_SUBJECT)?;
        let Some(token) = ScimToken::valid(change)? else { return Ok(()) };
        let waiting = scoped!(change, scim_users)
            .filter(scim_users::awaits_invitation)
            .order(scim_users::id)
            .limit(INVITATIONS_PER_BATCH);
        let records = waiting.select(Record::as_select()).load(change.db())?;
        change.acting_as(Actor::Scim { token: token.id, creator: token.maker_id }, |change| {
            for record in &records {
                match invite(change, record.clone()) {
                    Ok(Some(_)) => return Ok(()),
                    Ok(None) => {}
                    // The workspace is full, or the person has joined under that address. The User is then shown as
                    // inactive.
                    Err(Error::Conflict { .. } | Error::Invalid(_)) => {
                        Record { awaits_invitation: false, ..record.clone() }.save(change)?
                    }
                    Err(error) => return Err(error),
                }
            }
            if records.is_empty() {
                Ok(())
            } else {
                change.schedule(&Job::InviteWaiting, INVITE_WAITING_JOB_SUBJECT, change.now)
            }
        })
    })
}
