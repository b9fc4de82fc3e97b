//! The operator suspends a workspace, lifts a suspension, or approves it for managed payments.

use std::sync::Arc;

use super::notices;
use super::owner_recovery::parse_reason;
use crate::infra::jobs::JobFilter;
use crate::infra::mail::Mail;
use crate::infra::platform::Platform;
use crate::tenancy::team::members;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope, slugs};
use crate::types::error::{Error, Result};
use crate::types::i18n::AuditMessage;

/// Stops new live payments and all payouts. Refunds continue, and money that a provider has taken is still recorded.
pub fn suspend(platform: &Arc<Platform>, slug: &str, reason: &str) -> Result<()> {
    let reason = parse_reason(reason)?;
    write_as_operator(platform, slug, &|change| {
        change.workspace.suspension_reason = Some(reason.clone());
        change.run_jobs_now(JobFilter::ProviderCalls)?;
        let message = audit_msg!("{actor} suspended live payments and payouts: {reason}.", reason);
        audit_and_notify(change, AuditAction::WorkspaceSuspended, message, notices::suspended(change, &reason))
    })
}

pub fn unsuspend(platform: &Arc<Platform>, slug: &str) -> Result<()> {
    write_as_operator(platform, slug, &|change| {
        change
            .workspace
            .suspension_reason
            .take()
            .ok_or_else(|| Error::conflict(english!("{slug} is not suspended")))?;
        change.run_jobs_now(JobFilter::HeldInvoices)?;
        audit_and_notify(
            change,
            AuditAction::WorkspaceUnsuspended,
            audit_msg!("{actor} lifted the suspension."),
            notices::unsuspended(change),
        )
    })
}

/// Approves the workspace for managed payments, which go through the operator's provider account.
pub fn approve(platform: &Arc<Platform>, slug: &str) -> Result<()> {
    write_as_operator(platform, slug, &|change| {
        if std::mem::replace(&mut change.workspace.is_approved_for_managed, true) {
            return Ok(());
        }
        change.run_jobs_now(JobFilter::HeldInvoices)?;
        audit_and_notify(
            change,
            AuditAction::WorkspaceApproved,
            audit_msg!("{actor} approved it for managed payments."),
            notices::approved(change),
        )
    })
}

fn write_as_operator(platform: &Arc<Platform>, slug: &str, act: &dyn Fn(&mut Change) -> Result<()>) -> Result<()> {
    Scope::of_operator(platform, slugs::resolve(platform, slug)?).write(Action::RunJob, act)
}

fn audit_and_notify(change: &mut Change, action: AuditAction, message: AuditMessage, mail: Mail) -> Result<()> {
    change.audit(Entry::new(action, change.workspace.id, message))?;
    let owner = members::owner(change)?;
    change.mail(owner.recipient(), mail)
}
