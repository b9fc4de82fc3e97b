//! Runs a job by calling the function for its kind.

use std::sync::Arc;

use chrono::TimeDelta;

use crate::commerce::billing::{invoices, payouts};
use crate::commerce::payments::{charges, checkout, refunds};
use crate::commerce::webhooks::deliver;
use crate::commerce::{imports, subscriptions};
use crate::identity::users;
use crate::infra::jobs::{ClaimedJob, Job, Outcome};
use crate::infra::mail::{self, SendError, SmtpPool};
use crate::infra::platform::Platform;
use crate::tenancy::team::{last_day, transfers};
use crate::tenancy::workspaces::{Activity, Scope, slugs};
use crate::types::error::{Error, Result};
use crate::types::values::{Month, Region, WorkspaceId};
use crate::workflows::lifecycle::{approval_decisions, archive, deletion, departure, failed_jobs, purge};
use crate::workflows::{buyer_data, scim};

/// Runs a claimed job and returns the outcome to record. `region` is `None` for a job in the directory database.
pub fn perform(
    platform: &Arc<Platform>,
    region: Option<Region>,
    smtp_pool: &SmtpPool,
    claimed: &ClaimedJob,
) -> Outcome {
    let scope = || {
        let (region, workspace) =
            region.zip(claimed.workspace_id).ok_or_else(|| Error::unexpected("the job has no workspace"))?;
        Scope::of_system(platform, region, workspace)
    };
    let clock_before = platform.clock.read();
    let outcome = match run_by_kind(platform, &scope, smtp_pool, claimed)
        .unwrap_or_else(|error| Outcome::Retry(error.to_string()))
    {
        Outcome::Retry(why) if claimed.is_last_attempt() => Outcome::GiveUp(why),
        Outcome::ContinueAt(at) => Outcome::ContinueAt(match platform.clock.read() {
            // The job queue's times ignore a clock leap that is not yet trusted, so the time is converted.
            clock_after if clock_after.leap == clock_before.leap => clock_before.undo_leap(at),
            // The clock leapt while the job ran, so the job runs again at once to recompute its next time.
            clock_after => clock_after.now_ignoring_clock_jump(),
        }),
        outcome => outcome,
    };
    if matches!(outcome, Outcome::GiveUp(_))
        && claimed.workspace_id.is_some()
        && let Err(error) = scope().and_then(|scope| failed_jobs::record(&scope, &claimed.job(&platform.key)?))
    {
        tracing::error!(job = %claimed.id, %error, "cannot tell a workspace of a job that was given up");
    }
    platform.metrics.count_job(outcome.name());
    outcome
}

fn run_by_kind(
    platform: &Arc<Platform>,
    scope: &dyn Fn() -> Result<Scope>,
    smtp_pool: &SmtpPool,
    claimed: &ClaimedJob,
) -> Result<Outcome> {
    let job = claimed.job(&platform.key)?;
    if claimed.workspace_id.is_some() {
        let scope = scope()?;
        let workspace = scope.workspace();
        // A moving workspace's jobs are in both regions. They wait, so that only the copy that remains runs them.
        let continues_purge = workspace.is_being_purged() && matches!(job, Job::Purge);
        if !workspace.allows(Activity::Write) && !continues_purge {
            return Ok(Outcome::ContinueAt(platform.now() + TimeDelta::seconds(10)));
        } else if slugs::is_stale_copy(platform, workspace)? {
            return Ok(Outcome::ContinueAt(platform.now() + TimeDelta::minutes(10)));
        } else if !workspace.allows(Activity::Change) && !runs_when_archived(&job) {
            return Ok(Outcome::Done);
        }
    }
    let is_last_mail = matches!(job, Job::SendLastMail { .. });
    Ok(match job {
        // Without SMTP, mail is saved to the outbox. The last email to a deleted account is dropped instead, so that
        // the address is not kept.
        Job::SendLastMail { .. } if platform.config.smtp.is_none() => Outcome::Done,
        Job::SendMail { to, mail }
        | Job::SendAwaitedMail { to, mail }
        | Job::SendLastMail { to, mail }
        | Job::MailCustomer { to, mail, .. } => {
            let outbox_owner = claimed.workspace_id.as_ref().map_or(claimed.subject.as_str(), WorkspaceId::as_str);
            match mail::send(
                platform,
                smtp_pool,
                claimed.id,
                outbox_owner,
                &users::with_account_language(platform, to)?,
                &mail,
            ) {
                Ok(()) => Outcome::Done,
                Err(failure)
                    if is_last_mail && (claimed.is_last_attempt() || matches!(failure, SendError::Permanent(_))) =>
                {
                    Outcome::Done
                }
                Err(SendError::Temporary(why)) => Outcome::Retry(why),
                Err(SendError::Permanent(why)) => Outcome::GiveUp(why),
            }
        }
        Job::EndMemberships { user, name, email, at } => {
            deletion::end_memberships(platform, user, name, email, at).into()
        }
        Job::RemindOfPurge => archive::remind_of_purge(&scope()?).map(|()| Outcome::Done)?,
        Job::RemindOfLastDay { user } => last_day::remind(&scope()?, user).map(|()| Outcome::Done)?,
        Job::EndAccess { user } => departure::end_access_if_due(&scope()?, user)?.into(),
        Job::ExpireTransfer => transfers::expire(&scope()?)?.into(),
        Job::ReviewApprovals => approval_decisions::review(&scope()?).map(|()| Outcome::Done)?,
        Job::InviteWaiting => scim::invite_waiting(&scope()?).map(|()| Outcome::Done)?,
        Job::ImportCustomers { mode, id } => imports::add_batches(&scope()?.in_mode(mode), id)?.into(),
        Job::ForgetImport { mode, id } => {
            imports::delete_expired(&scope()?.in_mode(mode), id).map(|()| Outcome::Done)?
        }
        Job::Purge => purge::run(&scope()?)?.into(),
        Job::FinishErasure { identifiers, erased_at } => {
            buyer_data::remove_from_files(&scope()?, &identifiers, erased_at)?.into()
        }
        Job::MailHeldInvoice { id } => crate::commerce::payments::invoices::send_held_invoice(&scope()?, id)?.into(),
        Job::PollCharge { order_id } => charges::poll(platform, &order_id)?.into(),
        Job::Reconcile { order_id } => charges::reconcile(platform, &order_id)?.into(),
        Job::ConfirmPayment { callback, reported_at } => {
            charges::confirm_payment(platform, &serde_json::from_value(callback)?, reported_at)?.into()
        }
        Job::ExpireRefund { mode, id } => refunds::expire(&scope()?.in_mode(mode), id)?.into(),
        Job::FundRefunds => refunds::start_refunds_awaiting_funds(&scope()?).map(|()| Outcome::Done)?,
        Job::SendRefund { mode, id } => charges::send_refund(&scope()?.in_mode(mode), id)?.into(),
        Job::BillMonth { month } => invoices::bill(&scope()?, Month(month))?.into(),
        Job::PayOut { waiting_since } => payouts::pay_out(&scope()?, waiting_since)?.into(),
        Job::Deliver { mode, id, .. } => deliver::attempt(&scope()?.in_mode(mode), id)?.into(),
        Job::ExpireSession { mode, id } => checkout::expire(&scope()?.in_mode(mode), id).map(|()| Outcome::Done)?,
        Job::AdvanceSubscription { mode, id } => {
            subscriptions::advance(&scope()?.in_mode(mode), id).map(|()| Outcome::Done)?
        }
    })
}

/// A job that does not is dropped. There is no default, so that each new kind of job has to say.
fn runs_when_archived(job: &Job) -> bool {
    match job {
        // A restore schedules it again.
        Job::RemindOfLastDay { .. } => false,
        // Email goes out, and the archive's own jobs run.
        Job::SendMail { .. }
        | Job::SendAwaitedMail { .. }
        | Job::SendLastMail { .. }
        | Job::MailCustomer { .. }
        | Job::MailHeldInvoice { .. }
        | Job::RemindOfPurge
        | Job::Purge => true,
        // Money that is under way is settled.
        Job::PollCharge { .. }
        | Job::Reconcile { .. }
        | Job::ConfirmPayment { .. }
        | Job::ExpireRefund { .. }
        | Job::FundRefunds
        | Job::SendRefund { .. }
        | Job::BillMonth { .. }
        | Job::PayOut { .. } => true,
        // These end something, or record that the archive has ended it.
        Job::EndMemberships { .. }
        | Job::EndAccess { .. }
        | Job::ExpireTransfer
        | Job::ReviewApprovals
        | Job::InviteWaiting
        | Job::ImportCustomers { .. }
        | Job::ForgetImport { .. }
        | Job::FinishErasure { .. }
        | Job::Deliver { .. }
        | Job::ExpireSession { .. }
        | Job::AdvanceSubscription { .. } => true,
    }
}
