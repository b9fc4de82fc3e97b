//! Archives and restores a workspace. An archived workspace is purged once its restore window has passed.

use serde_json::json;

use super::{approval_decisions, departure, notices};
use crate::commerce::billing::owed::Owed;
use crate::commerce::billing::record::BillingRecord;
use crate::commerce::payments::{checkout, invoices};
use crate::commerce::subscriptions;
use crate::commerce::webhooks::{endpoints, missed};
use crate::infra::jobs::{Job, JobFilter};
use crate::infra::mail::Mail;
use crate::tenancy::team::{departures, invitations, last_day, members, scim_access, transfers};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::memberships::Membership;
use crate::tenancy::workspaces::{Action, Change, Role, ScimToken, Scope, View, Workspace, keys};
use crate::types::error::{Error, Result};
use crate::types::values::{Mode, Period, Timestamp, UserId};

/// How long before the purge the Owner is reminded.
pub const REMINDER_LEAD: Period = Period::weeks(1);
const PURGE_JOB_SUBJECT: &str = "purge";
const REMINDER_JOB_SUBJECT: &str = "purge reminder";

/// What archiving would affect, which the Owner sees before confirming.
pub struct Impact {
    pub other_members: usize,
    pub invitations: i64,
    pub subscriptions: i64,
    pub checkouts: i64,
    /// The modes in which a reported bank transfer awaits confirmation, live first.
    pub modes_with_reported_transfers: Vec<Mode>,
    pub invoices: i64,
    pub keys: usize,
    pub endpoints: i64,
    /// How many approval requests are waiting.
    pub pending_approvals: usize,
    pub has_scim_token: bool,
    pub purge_at: Timestamp,
    /// The money still owed between Plugipay and the workspace.
    pub owed: Owed,
    /// Whether payouts are paused until the Owner confirms the payout account.
    pub is_payout_account_unconfirmed: bool,
}

pub fn impact(view: &mut View) -> Result<Impact> {
    let mut checkouts = 0;
    let mut modes_with_reported_transfers = Vec::new();
    for mode in [Mode::Live, Mode::Test] {
        let [open, reported] = view.in_mode(mode, checkout::count_pending)?;
        checkouts += open + reported;
        modes_with_reported_transfers.extend((reported > 0).then_some(mode));
    }
    let mut in_both_modes = |count: fn(&mut View) -> Result<i64>| {
        Mode::ALL.iter().map(|mode| view.in_mode(*mode, count)).sum::<Result<i64>>()
    };
    Ok(Impact {
        modes_with_reported_transfers,
        subscriptions: in_both_modes(subscriptions::count_running)?,
        checkouts,
        invoices: in_both_modes(invoices::count_unpaid)?,
        keys: view.in_both_modes(keys::valid)?.len(),
        endpoints: endpoints::count_in_both_modes(view)?,
        pending_approvals: approval_decisions::all_waiting(view)?.len(),
        has_scim_token: ScimToken::stored(view)?.is_some(),
        other_members: Membership::all(view)?.len().saturating_sub(1),
        invitations: invitations::count_open(view)?,
        owed: Owed::of(view)?,
        is_payout_account_unconfirmed: BillingRecord::get(view)?.payouts_paused,
        purge_at: view.now + Workspace::RESTORE_WINDOW,
    })
}

pub fn archive(scope: &Scope, confirm_slug: &str) -> Result<()> {
    scope.write(Action::Archive, |change| {
        if confirm_slug.parse().as_ref() != Ok(&change.workspace.slug) {
            return Err(Error::invalid("confirm_slug", t!("Type {slug} to confirm.", slug = change.workspace.slug)));
        }
        // A clock that has leapt back must not shorten the time in which the workspace can be restored.
        let archived_at = change.now.max(change.clock().now_ignoring_clock_jump());
        let purge_at = archived_at + Workspace::RESTORE_WINDOW;
        change.workspace.archived_at = Some(archived_at);
        change.workspace.is_live = false;
        change.in_each_mode(subscriptions::cancel_all_at_period_end)?;
        approval_decisions::lapse_at_archive(change)?;
        scim_access::revoke_token(
            change,
            audit_msg!("{actor} revoked the SCIM token, as the workspace was archived."),
        )?;
        change.in_each_mode(keys::revoke_all)?;

        invitations::cancel_all(change)?;
        transfers::lapse(change, t!("The workspace was archived."))?;
        change.run_jobs_now(JobFilter::ProviderCalls)?;
        change.schedule(&Job::RemindOfPurge, REMINDER_JOB_SUBJECT, purge_at - REMINDER_LEAD)?;
        change.schedule(&Job::Purge, PURGE_JOB_SUBJECT, purge_at)?;
        let entry = Entry::new(
            AuditAction::WorkspaceArchived,
            change.workspace.id,
            audit_msg!("{actor} archived the workspace."),
        );
        change.audit(entry.after(json!({ "purge_at": purge_at })))?;
        let owner = members::owner(change)?;
        change.mail(owner.recipient(), notices::archived_to_owner(change, purge_at))?;
        mail_other_members(change, |change, membership| notices::archived(change, membership.last_day))
    })
}

/// What ended while a workspace was archived, and so does not come back with it.
pub struct Losses {
    pub subscriptions: i64,
    pub members: i64,
}

pub fn losses_since(view: &mut View, archived_at: Timestamp) -> Result<Losses> {
    let ended = Mode::ALL
        .iter()
        .map(|mode| view.in_mode(*mode, |view| subscriptions::count_ended_by_archive(view, archived_at)));
    Ok(Losses { subscriptions: ended.sum::<Result<_>>()?, members: departures::count_since(view, archived_at)? })
}

/// Restores the workspace. With `returning`, the other members who are not in that list are removed.
pub fn restore(scope: &Scope, returning: Option<&[UserId]>) -> Result<()> {
    scope.with_account_deletion_blocked(|| unarchive(scope, returning))
}

fn unarchive(scope: &Scope, returning: Option<&[UserId]>) -> Result<()> {
    scope.write(Action::Restore, |change| {
        if change.workspace.is_past_purge_date(change.earliest_possible_now()) {
            return Err(Error::Gone(t!(
                "This workspace was archived over {term} ago and can no longer be restored.",
                term = Workspace::RESTORE_WINDOW
            )));
        }
        let archived_at = change
            .workspace
            .archived_at
            .take()
            .ok_or_else(|| Error::conflict(t!("This workspace is not archived.")))?;
        change.workspace.purge_not_before = None;
        change.cancel_jobs(REMINDER_JOB_SUBJECT)?;
        change.cancel_jobs(PURGE_JOB_SUBJECT)?;
        change.in_each_mode(subscriptions::undo_archive_cancellations)?;
        change.in_each_mode(|change| missed::mark(change, archived_at))?;
        last_day::reschedule_all(change)?;
        let entry = Entry::new(
            AuditAction::WorkspaceRestored,
            change.workspace.id,
            audit_msg!("{actor} restored the workspace."),
        );
        let Losses { subscriptions, members } = losses_since(change, archived_at)?;
        let ended = json!({ "subscriptions_ended": subscriptions, "members_who_left": members });
        change.audit(entry.before(json!({ "archived_at": archived_at })).after(ended))?;
        for member in members::list(change)? {
            if member.membership.role != Role::Owner && returning.is_some_and(|ids| !ids.contains(&member.person.id)) {
                departure::deprovision(change, &member)?;
            }
        }
        mail_other_members(change, |change, _| notices::restored(change))
    })
}

pub fn remind_of_purge(scope: &Scope) -> Result<()> {
    scope.write(Action::RunJob, |change| {
        let Some(purge_at) = change.workspace.purge_at().filter(|purge_at| change.now < *purge_at) else {
            return Ok(());
        };
        // The job is deleted in the transaction that queues the email, so that a crash cannot send it twice.
        change.cancel_jobs(REMINDER_JOB_SUBJECT)?;
        let owner = members::owner(change)?;
        change.mail(owner.recipient(), notices::purge_reminder(change, purge_at))
    })
}

/// Postpones a purge that is less than a week away, so that the Owner gets full notice after a backup is restored or
/// the clock leaps forward.
pub(super) fn postpone_purge(change: &mut Change) -> Result<()> {
    let purge_at = change.now + REMINDER_LEAD;
    if change.workspace.purge_at().is_none_or(|planned| planned >= purge_at) {
        return Ok(());
    }
    change.workspace.purge_not_before = Some(purge_at);
    change.cancel_jobs(REMINDER_JOB_SUBJECT)?;
    let message = audit_msg!(
        "{actor} postponed the deletion of the workspace until {date}.",
        date = change.workspace.timezone.date(purge_at)
    );
    change.audit(
        Entry::new(AuditAction::WorkspacePurgePostponed, change.workspace.id, message)
            .after(json!({ "purge_at": purge_at })),
    )?;
    let owner = members::owner(change)?;
    change.mail(owner.recipient(), notices::purge_reminder(change, purge_at))
}

/// Moves the purge back to its original date.
pub(super) fn cancel_postponement(change: &mut Change) -> Result<()> {
    if change.workspace.purge_not_before.take().is_some() {
        change.run_jobs_now(JobFilter::About(PURGE_JOB_SUBJECT))?;
    }
    Ok(())
}

fn mail_other_members(change: &mut Change, compose: fn(&Change, &Membership) -> Mail) -> Result<()> {
    let mut others = members::list(change)?.into_iter().filter(|member| member.membership.role != Role::Owner);
    others.try_for_each(|member| change.mail(member.person.recipient(), compose(change, &member.membership)))
}
