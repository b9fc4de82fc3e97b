//! Safeguards after the server is restored from a backup. What happened since the backup is unknown, so anything that
//! could happen twice, or let the wrong person in, is held until someone confirms it.

use std::sync::Arc;

use diesel::prelude::*;
use serde_json::json;

use super::{archive, notices};
use crate::commerce::billing::invoices::numbers;
use crate::commerce::billing::payouts;
use crate::commerce::payments::balance::PAYOUT_JOB_SUBJECT;
use crate::commerce::payments::{charges, invoices};
use crate::commerce::webhooks::endpoints;
use crate::identity::sign_ins;
use crate::infra::db::schema::workspaces;
use crate::infra::db::{Database, installation};
use crate::infra::jobs::JobFilter;
use crate::infra::platform::Platform;
use crate::tenancy::team::members;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope};
use crate::types::error::Result;
use crate::types::values::clock::MAX_STEP;
use crate::types::values::{Region, Timestamp, WorkspaceId};

/// Applies the holds to one database, restored from a backup made at `taken_at`. In the directory, this ends all
/// sign-ins. In a region, it holds payouts and requires an access review of each workspace. The caller has the
/// maintenance lock. It is safe to repeat.
pub fn hold(platform: &Arc<Platform>, database: &Database, taken_at: Timestamp) -> Result<()> {
    installation::set_restored_from(database, Some(taken_at))?;
    let Some(region) = database.region else { return sign_ins::end_for_all_users(platform) };
    installation::set_payouts_held(database, true)?;
    numbers::start_new_series(&mut *database.writer()?, region)?;
    Scope::for_each(platform, |scope| {
        if scope.workspace().region == region {
            scope.write_for_maintenance(|change| hold_workspace(change, taken_at))?;
        }
        Ok(())
    })
}

fn hold_workspace(change: &mut Change, taken_at: Timestamp) -> Result<()> {
    // If the previous restore has not been reviewed yet, the period of lost changes starts at the earlier backup.
    let unreviewed_backup_at = change.workspace.backup_taken_at.filter(|_| change.workspace.needs_access_review);
    let taken_at = unreviewed_backup_at.map_or(taken_at, |earlier| earlier.min(taken_at));
    change.workspace.backup_taken_at = Some(taken_at);
    change.workspace.backup_restored_at = Some(change.now);
    change.workspace.needs_access_review = true;
    change.run_jobs_now(JobFilter::ProviderCalls)?;
    change.run_jobs_now(JobFilter::Reconciliations)?;
    change.in_each_mode(charges::reconcile_old_orders)?;
    let message = audit_msg!(
        "{actor} noticed that this server was restored from a backup. Changes made after the backup are lost."
    );
    change.audit(
        Entry::new(AuditAction::WorkspaceBackupRestored, change.workspace.id, message)
            .after(json!({ "taken_at": taken_at })),
    )?;
    archive::postpone_purge(change)?;
    let owner = members::owner(change)?;
    change.mail(owner.recipient(), notices::backup_restored(change, taken_at))
}

/// Resets a restore time that is in the future, because the clock was far ahead when it was recorded. Renewals would
/// otherwise be held until that time.
pub fn correct_future_times(platform: &Arc<Platform>) -> Result<()> {
    let clock = platform.clock.read();
    for &region in Region::ALL.iter().filter(|_| clock.leap.is_none()) {
        let restored_in_future = workspaces::table.filter(workspaces::backup_restored_at.gt(clock.now + MAX_STEP));
        let ids: Vec<WorkspaceId> = platform
            .store
            .region(region)
            .read_with_timeout(move |db| Ok(restored_in_future.select(workspaces::id).load(db)?))?;
        for id in ids {
            Scope::of_system(platform, region, id)?.write_for_maintenance(|change| {
                change.workspace.backup_restored_at = Some(clock.now);
                Ok(())
            })?;
        }
    }
    Ok(())
}

/// Lets the team and the API keys into the workspace again.
pub fn confirm_access(scope: &Scope) -> Result<()> {
    scope.write(Action::Recover, end_access_review)
}

fn end_access_review(change: &mut Change) -> Result<()> {
    if !std::mem::take(&mut change.workspace.needs_access_review) {
        return Ok(());
    }
    change.in_each_mode(|change| {
        endpoints::list(change)?
            .iter()
            .try_for_each(|endpoint| change.run_jobs_now(JobFilter::About(endpoint.id.as_str())))
    })?;
    let message = audit_msg!("{actor} confirmed the team and the API keys after a backup was restored.");
    change.audit(Entry::new(AuditAction::WorkspaceAccessConfirmed, change.workspace.id, message))
}

/// Releases the payouts that a restore put on hold. Returns whether there were any.
pub fn release_payouts(platform: &Arc<Platform>, reason: Option<&str>) -> Result<bool> {
    let mut held_regions = Vec::new();
    for &region in Region::ALL {
        if installation::are_payouts_held(&mut *platform.store.region(region).reader()?)? {
            held_regions.push(region);
        }
    }
    // The audit entries are written first, so that a crash cannot leave a release unrecorded.
    write_each_workspace_as_operator(platform, &held_regions, reason, |change| {
        let entry = Entry::new(
            AuditAction::PayoutReleased,
            change.workspace.id,
            audit_msg!("{actor} resumed payouts after a restore."),
        );
        change.audit(entry)
    })?;
    held_regions.iter().try_for_each(|region| installation::set_payouts_held(platform.store.region(*region), false))?;
    write_each_workspace_as_operator(platform, &held_regions, reason, |change| {
        if change.workspace.has_been_live && payouts::are_offered(&change.platform, &change.workspace) {
            let owner = members::owner(change)?;
            change.mail(owner.recipient(), notices::payouts_resumed(change))?;
        }
        change.run_jobs_now(JobFilter::About(PAYOUT_JOB_SUBJECT))
    })?;
    Ok(!held_regions.is_empty())
}

/// Lifts every hold, for a restore that lost nothing. Invoice numbers stay in the new series that the restore started.
pub fn lift_all_holds(platform: &Arc<Platform>) -> Result<()> {
    release_payouts(platform, Some("Nothing was lost."))?;
    write_each_workspace_as_operator(platform, Region::ALL, None, |change| {
        end_access_review(change)?;
        archive::cancel_postponement(change)?;
        change.workspace.backup_taken_at = None;
        change.in_each_mode(invoices::mail_unsent_renewals)
    })?;
    platform.store.databases().into_iter().try_for_each(|database| installation::set_restored_from(database, None))
}

fn write_each_workspace_as_operator(
    platform: &Arc<Platform>,
    regions: &[Region],
    reason: Option<&str>,
    act: impl Fn(&mut Change) -> Result<()>,
) -> Result<()> {
    Scope::for_each(platform, |scope| {
        if regions.contains(&scope.workspace().region) {
            scope.as_operator(reason).write_for_maintenance(&act)?;
        }
        Ok(())
    })
}
