//! The operator suspends a workspace, lifts a suspension, or approves it for managed payments.

use diesel::prelude::*;

use super::notices;
use super::owner_recovery::parse_reason;
use crate::commerce::billing::flagged_accounts;
use crate::commerce::billing::record::{self, BillingRecord};
use crate::commerce::payments::balance::PAYOUT_JOB_SUBJECT;
use crate::identity::users;
use crate::infra::db::schema::owner_suspensions;
use crate::infra::jobs::JobFilter;
use crate::infra::mail::Mail;
use crate::infra::platform::Platform;
use crate::tenancy::team::members;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope};
use crate::types::error::{Error, Result};
use crate::types::i18n::AuditMessage;
use crate::types::values::{UserId, WorkspaceId};

/// Stops new live payments and all payouts. Refunds continue, and money that a provider has taken is still recorded.
pub fn suspend(scope: &Scope, reason: &str) -> Result<()> {
    let reason = parse_reason(reason)?;
    scope.write(Action::RunJob, |change| {
        set_suspended_owner(change, None)?;
        apply(change, &reason)
    })
}

/// Suspends a workspace because its Owner is suspended. Returns false if it is suspended already.
pub fn suspend_with_owner(scope: &Scope, owner: UserId, reason: &str) -> Result<bool> {
    scope.write(Action::RunJob, |change| {
        if change.workspace.suspension_reason.is_some() {
            return Ok(false);
        }
        set_suspended_owner(change, Some(owner))?;
        apply(change, reason).map(|()| true)
    })
}

fn apply(change: &mut Change, reason: &str) -> Result<()> {
    change.workspace.suspension_reason = Some(reason.into());
    record::flag_account_if_suspended(change)?;
    change.run_jobs_now(JobFilter::ProviderCalls)?;
    let message = audit_msg!("{actor} suspended live payments and payouts: {reason}.", reason);
    audit_and_notify(change, AuditAction::WorkspaceSuspended, message, notices::suspended(change, reason))
}

/// Lifts the suspension, unless the Owner is suspended. Returns false if there was none.
pub fn unsuspend(scope: &Scope) -> Result<bool> {
    unsuspend_with_owner(&scope.with_precondition(|view| {
        let owner = members::owner(view)?.email;
        match users::by_email(&view.platform, &owner)?.and_then(|user| user.suspension_reason) {
            None => Ok(()),
            Some(_) => Err(Error::conflict(english!(
                "its Owner is suspended. Run `user unsuspend {owner}`, or name another with `workspace set-owner`"
            ))),
        }
    }))
}

/// Lifts the suspension as part of lifting the Owner's. Returns false if there was none.
pub fn unsuspend_with_owner(scope: &Scope) -> Result<bool> {
    let was_suspended = scope.write(Action::RunJob, |change| {
        flagged_accounts::remove_all_of(change)?;
        if change.workspace.suspension_reason.take().is_none() {
            return Ok(false);
        }
        change.run_jobs_now(JobFilter::HeldInvoices)?;
        let message = audit_msg!("{actor} lifted the suspension.");
        audit_and_notify(change, AuditAction::WorkspaceUnsuspended, message, notices::unsuspended(change))
            .map(|()| true)
    })?;
    forget_suspended_owner(scope.platform(), scope.workspace().id).map(|()| was_suspended)
}

/// The workspaces that were suspended because this user was.
pub fn suspended_with(platform: &Platform, owner: UserId) -> Result<Vec<WorkspaceId>> {
    let theirs = owner_suspensions::table.filter(owner_suspensions::user_id.eq(owner));
    Ok(theirs.select(owner_suspensions::workspace_id).load(&mut *platform.store.directory.reader()?)?)
}

/// Records whose suspension caused this workspace's. With `None`, lifting a user's suspension leaves it in force.
fn set_suspended_owner(change: &Change, owner: Option<UserId>) -> Result<()> {
    forget_suspended_owner(&change.platform, change.workspace.id)?;
    let Some(owner) = owner else { return Ok(()) };
    let row = (owner_suspensions::workspace_id.eq(change.workspace.id), owner_suspensions::user_id.eq(owner));
    let insert = diesel::insert_into(owner_suspensions::table).values(row);
    Ok(insert.execute(&mut *change.platform.store.directory.writer()?).map(drop)?)
}

fn forget_suspended_owner(platform: &Platform, workspace: WorkspaceId) -> Result<()> {
    let delete = diesel::delete(owner_suspensions::table.find(workspace));
    Ok(delete.execute(&mut *platform.store.directory.writer()?).map(drop)?)
}

/// Lifts the hold on a workspace that saved the payout account of a suspended one.
pub fn trust_payout_account(scope: &Scope) -> Result<()> {
    scope.write(Action::RunJob, |change| {
        let record = BillingRecord::get(change)?;
        if !record.is_held_for_shared_account(change)? {
            let slug = &change.workspace.slug;
            return Err(Error::conflict(english!("the payouts of {slug} are not paused for a shared account")));
        }
        BillingRecord { was_account_flagged: false, ..record }.save(change)?;
        change.run_jobs_now(JobFilter::About(PAYOUT_JOB_SUBJECT))?;
        let message = audit_msg!("{actor} checked the payout account, so payouts resume.");
        audit_and_notify(change, AuditAction::BillingPayoutAccountCleared, message, notices::payouts_resumed(change))
    })
}

/// Approves the workspace for managed payments, which go through the operator's provider account.
pub fn approve(scope: &Scope) -> Result<()> {
    scope.write(Action::RunJob, |change| {
        if std::mem::replace(&mut change.workspace.is_approved_for_managed, true) {
            return Ok(());
        }
        change.run_jobs_now(JobFilter::HeldInvoices)?;
        let message = audit_msg!("{actor} approved it for managed payments.");
        audit_and_notify(change, AuditAction::WorkspaceApproved, message, notices::approved(change))
    })
}

fn audit_and_notify(change: &mut Change, action: AuditAction, message: AuditMessage, mail: Mail) -> Result<()> {
    change.audit(Entry::new(action, change.workspace.id, message))?;
    let owner = members::owner(change)?;
    change.mail(owner.recipient(), mail)
}
