//! Ends memberships. Every way of leaving goes through [`depart`], which revokes all of the member's access in one
//! transaction.
//!
//! A test finds every column that holds a user's id, and fails on one that is not listed with what a departure does to
//! it.

use chrono::TimeDelta;
use serde_json::json;

use super::{approval_decisions, notices};
use crate::commerce::{brand, webhooks};
use crate::identity::users::{self, Person};
use crate::tenancy::approvals::rules;
use crate::tenancy::sso;
use crate::tenancy::team::members::{self, Member};
use crate::tenancy::team::{departures, edit_member, handover_review, invitations, last_day, scim_access, transfers};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::memberships::Membership;
use crate::tenancy::workspaces::{Action, Actor, Change, LeaveScope, Role, Scope, keys};
use crate::types::error::Result;
use crate::types::i18n::AuditMessage;
use crate::types::values::{Timestamp, UserId};

/// Why a membership ends. `LastDay` is the end of time-limited access, and `Deletion` the deletion of the account.
enum Cause {
    Removal { revoke_keys: bool },
    Leaving,
    LastDay { ended_at: Timestamp },
    Deletion { at: Timestamp },
}

/// Removes a member, and returns their name.
pub fn remove(scope: &Scope, user: UserId, revoke_keys: bool) -> Result<String> {
    scope.write(Action::ManageTeam, |change| {
        let member = edit_member::lower_ranked_member(change, user)?;
        depart(change, &member.person, member.membership.role, &Cause::Removal { revoke_keys })
            .map(|()| member.person.name)
    })
}

/// Removes any member but the Owner: for SCIM, and for an Owner who restores the workspace.
pub fn deprovision(change: &mut Change, member: &Member) -> Result<()> {
    if member.membership.role == Role::Owner {
        return Err(edit_member::one_owner_error());
    }
    depart(change, &member.person, member.membership.role, &Cause::Removal { revoke_keys: false })
}

pub fn leave(scope: &LeaveScope) -> Result<()> {
    scope.write(Action::Leave, |change| match change.actor.as_member()? {
        (_, Role::Owner) => Err(edit_member::one_owner_error()),
        (user, role) => depart(change, &users::person(&change.platform, user)?, role, &Cause::Leaving),
    })
}

/// The job that ends a membership after its last day of access. If that day has not ended, returns when to check again.
/// That is at most an hour away, since the workspace's timezone can change.
pub fn end_access_if_due(scope: &Scope, user: UserId) -> Result<Option<Timestamp>> {
    scope.write(Action::RunJob, |change| {
        end_expired_membership(change, user)?;
        let ends_at = Membership::of(change, user)?
            .and_then(|membership| membership.last_day)
            .map(|day| day.ends_at(change.workspace.timezone));
        Ok(ends_at.map(|ends_at| ends_at.min(change.now + TimeDelta::hours(1))))
    })
}

/// Ends a deleted account's membership. An Owner's membership stays until the archived workspace is purged.
pub(super) fn on_account_deleted(change: &mut Change, person: &Person, at: Timestamp) -> Result<()> {
    match Membership::including_expired(change, person.id)? {
        None | Some(Membership { role: Role::Owner, .. }) => Ok(()),
        Some(Membership { role, .. }) => {
            let leaver = Actor::member_without_session(person.id, &person.name, role);
            change.acting_as(leaver, |change| depart(change, person, role, &Cause::Deletion { at }))
        }
    }
}

/// Ends the user's membership if its last day of access has passed, and otherwise does nothing.
pub fn end_expired_membership(change: &mut Change, user: UserId) -> Result<()> {
    let Some(Membership { last_day: Some(day), role, .. }) = Membership::including_expired(change, user)? else {
        return Ok(());
    };
    let ended_at = day.ends_at(change.workspace.timezone);
    let person = users::person(&change.platform, user)?;
    if change.earliest_possible_now() < ended_at {
        return Ok(());
    }
    change.as_system(|change| depart(change, &person, role, &Cause::LastDay { ended_at }))
}

fn depart(change: &mut Change, person: &Person, role: Role, cause: &Cause) -> Result<()> {
    let (action, message, at) = match cause {
        Cause::Removal { .. } => {
            (AuditAction::MemberRemoved, audit_msg!("{actor} removed {name}.", name = person.label()), change.now)
        }
        Cause::Leaving => (AuditAction::MemberLeft, audit_msg!("{actor} left the workspace."), change.now),
        Cause::Deletion { at } => (
            AuditAction::MemberAccountDeleted,
            audit_msg!("{actor} left the workspace by deleting their account."),
            *at,
        ),
        Cause::LastDay { ended_at } => (
            AuditAction::MemberAccessEnded,
            audit_msg!("{actor} removed {name}, whose access expired.", name = person.label()),
            *ended_at,
        ),
    };
    departures::record(change, person.id, at)?;
    change.audit(Entry::new(action, person.id, message.clone()).before(json!({ "role": role })))?;
    notify_owner(change, person, role, cause, message)?;

    invitations::lapse_sent_by(change, person)?;
    invitations::lapse_sent_to(change, person, at)?;
    transfers::lapse_if_recipient(change, person.id, t!("The recipient is no longer a member."))?;
    handover_review::forget_former_owner(change, person.id)?;
    last_day::cancel_jobs(change, person.id)?;
    approval_decisions::lapse_requests_by(change, person.id)?;
    if role.may(Action::Approve) {
        rules::on_approver_removed(change, person)?;
        change.recheck_approvals_soon()?;
    }
    sso::links::delete_for_member(change, person.id)?;
    change.in_each_mode(|change| brand::on_member_left(change, person))?;
    scim_access::on_member_left(change, person.id, matches!(cause, Cause::Deletion { .. }))?;
    let revoke_keys = matches!(cause, Cause::Removal { revoke_keys: true });
    change.in_each_mode(|change| keys::review::on_creator_left(change, person.id, revoke_keys))?;
    webhooks::review::on_creator_left(change, person.id)?;

    match cause {
        Cause::Removal { .. } => change.mail(person.recipient(), notices::removed(change)),
        Cause::Leaving | Cause::LastDay { .. } | Cause::Deletion { .. } => Ok(()),
    }
}

/// Emails the Owner when someone leaves by choice or an Admin goes, unless the Owner removed them.
fn notify_owner(change: &mut Change, person: &Person, role: Role, cause: &Cause, message: AuditMessage) -> Result<()> {
    let is_notable = role == Role::Admin || matches!(cause, Cause::Leaving | Cause::Deletion { .. });
    if !is_notable || matches!(change.actor, Actor::Member { role: Role::Owner, .. }) {
        return Ok(());
    }
    let mail = notices::departed(change, person, role, message.by(change.actor.label()));
    let owner = members::owner(change)?;
    change.mail(owner.recipient(), mail)
}
