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
use crate::identity::{RequestContext, User, erasure};
use crate::tenancy::approvals::rules;
use crate::tenancy::sso;
use crate::tenancy::team::invitations::{self, Offer};
use crate::tenancy::team::members::{self, Member};
use crate::tenancy::team::{departures, edit_member, handover_review, last_day, scim_access, transfers};
use crate::tenancy::workspaces::audit::Entry;
use crate::tenancy::workspaces::memberships::Membership;
use crate::tenancy::workspaces::{Action, Actor, Change, Role, Scope, Withdrawal, keys};
use crate::types::error::Result;
use crate::types::i18n::AuditMessage;
use crate::types::values::{Timestamp, UserId};

enum Way {
    Removal { revoke_keys: bool },
    Leaving,
    LastDay { ended_at: Timestamp },
    Deletion { at: Timestamp },
}

/// Removes a member, and returns their name.
pub fn remove(scope: &Scope, user: UserId, revoke_keys: bool) -> Result<String> {
    scope.write(Action::ManageTeam, |change| {
        let member = edit_member::subordinate(change, user)?;
        depart(change, &member.person, member.membership.role, &Way::Removal { revoke_keys })
            .map(|()| member.person.name)
    })
}

/// Removes a member through SCIM, which may remove anyone but the Owner.
pub fn deprovision(change: &mut Change, member: &Member) -> Result<()> {
    if member.membership.role == Role::Owner {
        return Err(edit_member::one_owner());
    }
    depart(change, &member.person, member.membership.role, &Way::Removal { revoke_keys: false })
}

pub fn leave(withdrawal: &Withdrawal) -> Result<()> {
    withdrawal.write(Action::Leave, |change| match change.actor.as_member()? {
        (_, Role::Owner) => Err(edit_member::one_owner()),
        (user, role) => depart(change, &users::person(&change.platform, user)?, role, &Way::Leaving),
    })
}

/// The job that ends access after a last day. If the day has not ended, returns when to check again: hourly, since the
/// timezone can change.
pub fn at_last_day(scope: &Scope, user: UserId) -> Result<Option<Timestamp>> {
    scope.write(Action::RunJob, |change| {
        clear_ended_seat(change, user)?;
        let ends_at = Membership::of(change, user)?
            .and_then(|membership| membership.last_day)
            .map(|day| day.ends_at(change.workspace.timezone));
        Ok(ends_at.map(|ends_at| ends_at.min(change.now + TimeDelta::hours(1))))
    })
}

/// Someone who comes back after their last day departs first, so that nothing of their former time revives.
pub fn join(offer: &Offer, context: &RequestContext, user: &User) -> Result<()> {
    erasure::with_deletion_blocked(&context.platform, user.id, || offer.accept(context, user, clear_ended_seat))
}

/// Ends a deleted account's membership. It stays the Owner of an archived workspace until the purge.
pub(super) fn with_account(change: &mut Change, person: &Person, at: Timestamp) -> Result<()> {
    match Membership::stored(change, person.id)? {
        None | Some(Membership { role: Role::Owner, .. }) => Ok(()),
        Some(Membership { role, .. }) => {
            let leaver = Actor::absent_member(person.id, &person.name, role);
            change.acting_as(leaver, |change| depart(change, person, role, &Way::Deletion { at }))
        }
    }
}

pub fn clear_ended_seat(change: &mut Change, user: UserId) -> Result<()> {
    let Some(Membership { last_day: Some(day), role, .. }) = Membership::stored(change, user)? else { return Ok(()) };
    let ended_at = day.ends_at(change.workspace.timezone);
    let person = users::person(&change.platform, user)?;
    if change.trusted_now() < ended_at {
        return Ok(());
    }
    change.as_system(|change| depart(change, &person, role, &Way::LastDay { ended_at }))
}

fn depart(change: &mut Change, person: &Person, role: Role, way: &Way) -> Result<()> {
    let (action, deed, at) = match way {
        Way::Removal { .. } => {
            ("member.removed", audit_msg!("{actor} removed {name}.", name = person.label()), change.now)
        }
        Way::Leaving => ("member.left", audit_msg!("{actor} left the workspace."), change.now),
        Way::Deletion { at } => {
            ("member.account_deleted", audit_msg!("{actor} left the workspace by deleting their account."), *at)
        }
        Way::LastDay { ended_at } => (
            "member.access_ended",
            audit_msg!("{actor} ended the access of {name} after their last day.", name = person.label()),
            *ended_at,
        ),
    };
    departures::record(change, person.id, at)?;
    change.audit(Entry::new(action, person.id, deed.clone()).before(json!({ "role": role })))?;
    tell_owner(change, person, role, way, deed)?;

    invitations::lapse_sent_by(change, person)?;
    invitations::lapse_sent_to(change, person, at)?;
    transfers::lapse_if_to(change, person.id, t!("The recipient is no longer a member."))?;
    handover_review::forget_former_owner(change, person.id)?;
    last_day::cancel_jobs(change, person.id)?;
    approval_decisions::lapse_asked_by(change, person.id)?;
    if role.may(Action::Approve) {
        rules::part_with_approver(change, person)?;
        change.review_approvals()?;
    }
    sso::links::forget(change, person.id)?;
    change.in_each_mode(|change| brand::part_with(change, person))?;
    scim_access::part_with(change, person.id, matches!(way, Way::Deletion { .. }))?;
    let revoke_keys = matches!(way, Way::Removal { revoke_keys: true });
    change.in_each_mode(|change| keys::review::part_with_maker(change, person.id, revoke_keys))?;
    webhooks::review::part_with_maker(change, person.id)?;

    match way {
        Way::Removal { .. } => change.mail(person.recipient(), notices::removed(change)),
        Way::Leaving | Way::LastDay { .. } | Way::Deletion { .. } => Ok(()),
    }
}

/// Emails the Owner when someone leaves by choice or an Admin goes, unless the Owner removed them.
fn tell_owner(change: &mut Change, person: &Person, role: Role, way: &Way, deed: AuditMessage) -> Result<()> {
    let is_news = role == Role::Admin || matches!(way, Way::Leaving | Way::Deletion { .. });
    if !is_news || matches!(change.actor, Actor::Member { role: Role::Owner, .. }) {
        return Ok(());
    }
    let letter = notices::departed(change, person, role, deed.by(change.actor.label()));
    let owner = members::owner(change)?;
    change.mail(owner.recipient(), letter)
}
