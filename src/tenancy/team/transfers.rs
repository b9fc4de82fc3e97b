//! Ownership transfers: the Owner offers the workspace, and the recipient accepts it.

use serde_json::json;

use super::members::{self, Member};
use super::{handover_review, invitations, last_day, notices};
use crate::identity::Reauthenticated;
use crate::identity::users::{self, Person};
use crate::infra::jobs::Job;
use crate::infra::mail::Mail;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::memberships::{self, Membership};
use crate::tenancy::workspaces::{Action, Alert, Change, LeaveScope, Role, Scope, Transfer, View};
use crate::types::error::{Error, Result, parse_fields};
use crate::types::i18n::Phrase;
use crate::types::paths;
use crate::types::values::{Period, Timestamp, UserId, hash_token};

pub const LIFETIME: Period = Period::days(7);

/// How a transfer ends without being accepted.
enum Ending {
    Declined,
    Cancelled,
    Expired,
    /// It became invalid. The phrase is a sentence that says why.
    Lapsed(Phrase),
}

/// Whether a member with this role can be offered ownership.
pub fn can_receive_ownership(role: Role) -> bool {
    role != Role::Owner && role.may(Action::AcceptTransfer)
}

/// Offers the workspace to a member, and returns their name and the time until which they can accept.
pub fn start(scope: &Scope, reauthenticated: &Reauthenticated, user_id: &str) -> Result<(String, Timestamp)> {
    scope.write_reauthenticated(Action::Transfer, reauthenticated, |change| {
        parse_fields!(user_id = user_id.parse::<UserId>().map_err(|_| t!("Choose who is to own the workspace.")));
        if !can_receive_ownership(memberships::role_of(change, user_id)?.ok_or(Error::NotFound)?) {
            return Err(Error::invalid("user_id", t!("Ownership can only pass to an Admin or a Member.")));
        }
        // An earlier offer may have expired, or its recipient's access may have ended, before the job has run.
        if let Some(earlier) = change.workspace.pending_transfer(change.now)
            && Membership::of(change, earlier.to)?.is_some()
        {
            return Err(Error::conflict(t!("A transfer is pending already. Cancel it before you start another.")));
        }
        change.as_system(|change| lapse(change, t!("The recipient is no longer a member.")))?;
        let recipient = users::active_person(&change.platform, user_id)?.ok_or(Error::NotFound)?;
        let transfer = Transfer { id: change.new_id(), to: user_id, expires_at: change.now + LIFETIME };
        change.workspace.set_transfer(Some(transfer));
        let entry = Entry::new(
            AuditAction::TransferStarted,
            user_id,
            audit_msg!("{actor} offered ownership to {name}.", name = recipient.name),
        );
        change.audit(entry.after(json!({ "expires_at": transfer.expires_at })))?;
        let until = open_until(change, transfer)?;
        let mail_job = Job::SendAwaitedMail {
            to: recipient.recipient(),
            mail: change.for_team(notices::transfer_offered(change, until)),
        };
        // An unsent email about an earlier offer's end could arrive after this one, and seem to cancel it.
        change.cancel_jobs(&ending_mail_job_subject(user_id))?;
        change.schedule(&mail_job, transfer.id.as_str(), change.now)?;
        schedule_expiry(change)?;
        Ok((recipient.name, until))
    })
}

/// When the offer ends: at its expiry, or earlier if its recipient's access ends first.
pub fn open_until(view: &mut View, transfer: Transfer) -> Result<Timestamp> {
    let last_day = Membership::of(view, transfer.to)?.and_then(|membership| membership.last_day);
    Ok(last_day.map_or(transfer.expires_at, |day| day.ends_at(view.workspace.timezone).min(transfer.expires_at)))
}

/// Accepts the offer. `shown_id` is the id of the transfer that the form showed, so that a stale page cannot accept a
/// newer one. `lifecycle::handover` does the rest in the same transaction.
pub fn accept(change: &mut Change, shown_id: &str) -> Result<()> {
    let transfer = require_pending(change, shown_id)?;
    let (user, _) = change.actor.as_member()?;
    if transfer.to != user {
        return Err(Error::Forbidden(t!("Only the person who was offered ownership can accept it.")));
    }
    let former = members::owner(change)?;
    let new = members::get(change, user)?;
    close(change, transfer)?;
    let alert = Alert {
        subject: t!("{name} now owns {workspace}", name = new.person.name, workspace = change.workspace.name),
        message: audit_msg!(
            "{actor} accepted the transfer and is now the Owner and billing contact. {name} stays on as an Admin.",
            name = former.name
        ),
        facts: Vec::new(),
        page: paths::TEAM.into(),
    };
    let entries = [
        Entry::new(
            AuditAction::OwnershipRelinquished,
            former.id,
            audit_msg!("{actor} took over from {name}, who is now an Admin.", name = former.name),
        ),
        Entry::new(AuditAction::OwnershipAccepted, user, audit_msg!("{actor} became the Owner and billing contact.")),
    ];
    hand_over(change, &new, entries, alert)
}

/// Makes the Owner an Admin, and `new` the Owner with no last day. An audit entry is written for each, in that order.
pub fn hand_over(change: &mut Change, new: &Member, [stepped_down, took_over]: [Entry; 2], alert: Alert) -> Result<()> {
    let former = members::owner(change)?;
    let former = members::get(change, former.id)?.membership;
    let memberships = [
        Membership { role: Role::Admin, ..former.clone() },
        Membership { role: Role::Owner, last_day: None, wants_notices: None, ..new.membership.clone() },
    ];
    // The Owner is demoted first, since the database never allows two Owners.
    for ((membership, old), entry) in memberships.iter().zip([&former, &new.membership]).zip([stepped_down, took_over])
    {
        membership.save(change)?;
        change.audit(
            entry
                .before(json!({ "role": old.role, "access_until": old.last_day }))
                .after(json!({ "role": membership.role })),
        )?;
    }
    last_day::schedule(change, &memberships[1])?;
    invitations::sync_sender_last_day(change, &memberships[1])?;
    handover_review::begin(change, former.user_id)?;
    change.alert_all_but(new.person.id, alert)
}

/// Cancels the offer if the actor is the Owner, and declines it if the actor is the recipient.
pub fn cancel(leave_scope: &LeaveScope, shown_id: &str) -> Result<()> {
    leave_scope.write(Action::CancelTransfer, |change| {
        let transfer = require_pending(change, shown_id)?;
        match change.actor.as_member()? {
            (_, Role::Owner) => end(change, transfer, Ending::Cancelled),
            (user, _) if user == transfer.to => end(change, transfer, Ending::Declined),
            _ => Err(Error::Forbidden(t!("Only the Owner and the recipient can cancel a transfer."))),
        }
    })
}

/// Ends the offer if `user` is its recipient.
pub fn lapse_if_recipient(change: &mut Change, user: UserId, cause: Phrase) -> Result<()> {
    let is_recipient = change.workspace.stored_transfer().is_some_and(|transfer| transfer.to == user);
    if is_recipient { lapse(change, cause) } else { Ok(()) }
}

/// Ends the offer, if there is one. If it had already run out, it is recorded as expired.
pub fn lapse(change: &mut Change, cause: Phrase) -> Result<()> {
    match change.workspace.stored_transfer() {
        None => Ok(()),
        Some(transfer) if change.now < transfer.expires_at => end(change, transfer, Ending::Lapsed(cause)),
        Some(transfer) => change.as_system(|change| end(change, transfer, Ending::Expired)),
    }
}

pub fn schedule_expiry(change: &mut Change) -> Result<()> {
    let Some(transfer) = change.workspace.stored_transfer() else { return Ok(()) };
    change.schedule(&Job::ExpireTransfer, transfer.id.as_str(), transfer.expires_at)
}

/// Expires the offer. If it is still open, returns when to check again.
pub fn expire(scope: &Scope) -> Result<Option<Timestamp>> {
    scope.write(Action::RunJob, |change| match change.workspace.stored_transfer() {
        None => Ok(None),
        Some(transfer) if change.earliest_possible_now() < transfer.expires_at => Ok(Some(transfer.expires_at)),
        Some(transfer) => end(change, transfer, Ending::Expired).map(|()| None),
    })
}

/// Ends an offer, records how in the audit log, and emails both sides.
fn end(change: &mut Change, transfer: Transfer, ending: Ending) -> Result<()> {
    let owner = members::owner(change)?;
    let recipient = users::person(&change.platform, transfer.to)?;
    close(change, transfer)?;
    let name = &recipient.name;
    let workspace = &change.workspace.name;
    let (action, message, subject, cause) = match ending {
        Ending::Declined => (
            AuditAction::TransferDeclined,
            audit_msg!("{actor} declined the offer of ownership."),
            t!("The transfer of {workspace} was declined", workspace),
            t!("{name} declined it.", name),
        ),
        Ending::Cancelled => (
            AuditAction::TransferCancelled,
            audit_msg!("{actor} cancelled the transfer to {name}.", name),
            t!("The transfer of {workspace} was cancelled", workspace),
            t!("{name} cancelled it.", name = owner.name),
        ),
        Ending::Expired => (
            AuditAction::TransferExpired,
            audit_msg!("{actor} recorded that the transfer to {name} expired unanswered.", name),
            t!("The transfer of {workspace} has expired", workspace),
            t!(
                "It was not accepted by {time}.",
                time = change.workspace.timezone.date_time_with_zone(transfer.expires_at)
            ),
        ),
        Ending::Lapsed(cause) => (
            AuditAction::TransferLapsed,
            audit_msg!("{actor} made a change that ended the transfer to {name}.", name),
            t!("The transfer of {workspace} is no longer valid", workspace),
            cause,
        ),
    };
    let entry = Entry::new(action, transfer.to, message).after(json!({ "reason": cause.to_string() }));
    change.audit(entry.with_translations([&cause]))?;
    let mail = notices::transfer_ended(subject, cause, &owner, &recipient);
    [&owner, &recipient].into_iter().try_for_each(|party| mail_ending(change, party, mail.clone()))
}

fn mail_ending(change: &mut Change, to: &Person, mail: Mail) -> Result<()> {
    change.schedule(
        &Job::SendMail { to: to.recipient(), mail: change.for_team(mail) },
        &ending_mail_job_subject(to.id),
        change.now,
    )
}

/// The job subject of the email that tells a user that an offer has ended. The user id is hashed, so that a job that
/// outlasts their membership does not name them in its subject.
fn ending_mail_job_subject(user: UserId) -> String {
    format!("end of a transfer, for {}", hash_token(user.as_str()))
}

/// The pending transfer, if `shown_id` is its id or is blank.
fn require_pending(change: &Change, shown_id: &str) -> Result<Transfer> {
    let transfer = change.workspace.pending_transfer(change.now);
    let transfer = transfer.filter(|transfer| shown_id.is_empty() || shown_id == transfer.id.as_str());
    transfer.ok_or_else(|| {
        Error::conflict(t!("That transfer is no longer pending: it was answered or cancelled, or it has expired."))
    })
}

fn close(change: &mut Change, transfer: Transfer) -> Result<()> {
    change.workspace.set_transfer(None);
    change.cancel_jobs(transfer.id.as_str())
}
