//! The job queue. A job is a row, inserted in the transaction of the change that needs it, and run by `worker`.

mod claim;
mod failed;
mod queue;

use std::collections::HashSet;

pub use claim::{ClaimedJob, LEASE, Outcome};
use diesel::prelude::*;
pub use failed::{backlog, delete_failed_mail, failed_in_workspace, list_failed, oldest_unsent_mail, retry_failed};
pub use queue::{Queue, Resource, due_queues};
use serde::{Deserialize, Serialize};

use crate::infra::db::schema::jobs;
use crate::infra::db::{Db, load_among};
use crate::infra::mail::{Mail, Recipient};
use crate::types::error::Result;
use crate::types::values::clock::Reading;
use crate::types::values::{
    DeliveryId, Email, EndpointId, ImportId, InvoiceId, JobId, Keyring, Mode, RefundId, SessionId, SubscriptionId,
    Timestamp, UserId, WorkspaceId,
};

/// The subject of [`Job::ReviewApprovals`].
pub const APPROVALS_SUBJECT: &str = "approvals";

/// A background job. It is stored as JSON, so a released variant keeps its name and fields. Every job must be safe to
/// run twice.
#[derive(Serialize, Deserialize)]
pub enum Job {
    SendMail {
        to: Recipient,
        #[serde(rename = "letter")]
        mail: Mail,
    },
    /// An email that someone is waiting for, such as a sign-in code. It has priority.
    SendAwaitedMail {
        to: Recipient,
        #[serde(rename = "letter")]
        mail: Mail,
    },
    /// The last email to a deleted account. It is dropped if it fails, so that the address is not kept.
    SendLastMail {
        to: Recipient,
        #[serde(rename = "letter")]
        mail: Mail,
    },
    /// Removes a deleted account from its workspaces. This job holds the last copy of the name and email address.
    EndMemberships {
        user: UserId,
        name: String,
        email: Email,
        at: Timestamp,
    },
    /// An email to a merchant's customer. `about` is the id of the invoice, payment or checkout.
    MailCustomer {
        mode: Mode,
        about: String,
        to: Recipient,
        #[serde(rename = "letter")]
        mail: Mail,
    },
    /// Emails a live invoice that was issued while the workspace could not accept payment.
    MailHeldInvoice {
        id: InvoiceId,
    },
    /// Warns that an archived workspace will soon be purged.
    RemindOfPurge,
    /// Permanently deletes an archived workspace.
    Purge,
    /// Warns that a member's last day of access is near.
    RemindOfLastDay {
        user: UserId,
    },
    /// Removes a member whose last day of access has passed.
    EndAccess {
        user: UserId,
    },
    /// Expires an ownership transfer that was not answered.
    ExpireTransfer,
    /// Expires approval requests that are overdue or no longer valid.
    ReviewApprovals,
    /// Invites the SCIM users who were held back by the daily invitation limit.
    InviteWaiting,
    ImportCustomers {
        mode: Mode,
        id: ImportId,
    },
    /// Deletes an import once its retention period has passed.
    ForgetImport {
        mode: Mode,
        id: ImportId,
    },
    /// Removes an erased buyer from files. `identifiers` are the ids and references by which their saved emails are found.
    FinishErasure {
        identifiers: HashSet<String>,
        erased_at: Timestamp,
    },
    /// Expires a checkout session.
    ExpireSession {
        mode: Mode,
        id: SessionId,
    },
    /// Looks up an open order at its provider.
    PollCharge {
        order_id: String,
    },
    SendRefund {
        mode: Mode,
        id: RefundId,
    },
    /// Looks up a payment that a callback reported but the provider has not confirmed.
    ConfirmPayment {
        /// A serialised `gateways::Callback`.
        callback: serde_json::Value,
        reported_at: Timestamp,
    },
    /// Fails a refund that has been pending for too long.
    ExpireRefund {
        mode: Mode,
        id: RefundId,
    },
    /// Looks up a paid order, to find refunds and chargebacks made at the provider.
    Reconcile {
        order_id: String,
    },
    /// Sends the managed refunds that the balance now covers.
    FundRefunds,
    BillMonth {
        // The month to bill, as `year * 12 + month - 1`.
        month: i64,
    },
    PayOut {
        // The payout is due at the schedule's first payout time after this.
        waiting_since: Timestamp,
    },
    /// Sends a webhook.
    Deliver {
        mode: Mode,
        endpoint: EndpointId,
        id: DeliveryId,
    },
    AdvanceSubscription {
        mode: Mode,
        id: SubscriptionId,
    },
}

pub struct NewJob<'a> {
    pub id: JobId,
    pub workspace: Option<WorkspaceId>,
    /// The id or topic that the job is about, by which it can be found or cancelled.
    pub subject: &'a str,
    pub run_at: Timestamp,
    pub job: &'a Job,
}

impl NewJob<'_> {
    pub fn insert(self, db: &mut Db, key: &Keyring, clock: Reading) -> Result<()> {
        let lane = queue::lane_of(self.job, self.workspace);
        // A relative time such as "in a minute" must still hold if a clock leap proves wrong. A calendar date stays as
        // it is.
        let is_calendar_date = queue::is_date_based(&lane) && self.run_at > clock.now;
        let run_at = if is_calendar_date { self.run_at } else { clock.undo_leap(self.run_at) };
        let row = (
            jobs::id.eq(self.id),
            jobs::workspace_id.eq(self.workspace),
            jobs::lane.eq(lane),
            jobs::subject.eq(self.subject),
            // The payload is encrypted, since an email job holds the only copy of its link's token.
            jobs::payload.eq(key.encrypt(self.job)?),
            jobs::run_at.eq(run_at),
            jobs::attempts.eq(0),
            jobs::failed.eq(false),
        );
        diesel::insert_into(jobs::table).values(row).execute(db)?;
        Ok(())
    }
}

pub fn cancel(db: &mut Db, workspace: WorkspaceId, subject: &str) -> Result<()> {
    diesel::delete(jobs::table.filter(jobs::workspace_id.eq(workspace)).filter(jobs::subject.eq(subject)))
        .execute(db)?;
    Ok(())
}

/// Deletes the workspace's queued and failed emails that `should_delete` accepts.
pub fn delete_mail_where(
    db: &mut Db,
    key: &Keyring,
    workspace: WorkspaceId,
    should_delete: impl Fn(&Job) -> bool,
) -> Result<()> {
    let own = jobs::table.filter(jobs::workspace_id.eq(workspace));
    // Naming both values of `failed` lets the index on the queue narrow the search to the mail lanes.
    let mail = own.filter(jobs::failed.eq_any([false, true])).filter(jobs::lane.eq_any(queue::MAIL_LANES));
    for (id, payload) in mail.select((jobs::id, jobs::payload)).load::<(JobId, String)>(db)? {
        if should_delete(&key.decrypt(&payload)?) {
            diesel::delete(own.filter(jobs::id.eq(id))).execute(db)?;
        }
    }
    Ok(())
}

#[derive(Queryable)]
pub struct UnfinishedJob {
    pub id: JobId,
    pub subject: String,
    pub is_given_up: bool,
    pub last_error: Option<String>,
}

/// The pending and failed jobs with any of those subjects.
pub fn unfinished(db: &mut Db, workspace: WorkspaceId, subjects: &[&str]) -> Result<Vec<UnfinishedJob>> {
    let workspace_jobs = jobs::table.filter(jobs::workspace_id.eq(workspace));
    Ok(load_among!(
        workspace_jobs,
        jobs::subject,
        subjects,
        (jobs::id, jobs::subject, jobs::failed, jobs::last_error),
        db
    ))
}

/// Whether a provider lookup for one of the workspace's orders is due or running.
pub fn has_lookups_due(db: &mut Db, workspace: WorkspaceId, now: Timestamp) -> Result<bool> {
    let lanes = [queue::RECONCILING.into(), queue::provider_lane(Some(workspace))];
    let workspace_jobs = jobs::table.filter(jobs::workspace_id.eq(workspace)).filter(jobs::lane.eq_any(lanes));
    // Claiming a job moves `run_at` into the future, so a first run is recognised by its one attempt.
    let due = workspace_jobs.filter(jobs::failed.eq(false)).filter(jobs::run_at.le(now).or(jobs::attempts.eq(1)));
    Ok(due.select(jobs::id).first::<JobId>(db).optional()?.is_some())
}

/// Makes delayed jobs due now, after a clock that was ahead has been corrected. Jobs for a calendar date keep their
/// time.
pub fn make_delayed_jobs_due(db: &mut Db, workspace: Option<WorkspaceId>, now: Timestamp) -> Result<()> {
    let mut future_jobs = jobs::table.filter(jobs::run_at.gt(now)).select((jobs::id, jobs::lane)).into_boxed();
    future_jobs = match workspace {
        Some(workspace) => future_jobs.filter(jobs::workspace_id.eq(workspace)),
        None => future_jobs.filter(jobs::workspace_id.is_null()),
    };
    for (id, _) in future_jobs.load::<(JobId, String)>(db)?.into_iter().filter(|(_, lane)| !queue::is_date_based(lane))
    {
        diesel::update(jobs::table.find(id)).set(jobs::run_at.eq(now)).execute(db)?;
    }
    Ok(())
}

pub enum JobFilter<'a> {
    /// The jobs with this subject.
    About(&'a str),
    /// Emails of invoices that were issued while the workspace could not accept payment.
    HeldInvoices,
    /// Lookups of open orders, and pending refunds.
    ProviderCalls,
    FailedProviderCalls,
    /// Lookups of paid orders.
    Reconciliations,
}

/// Makes the matching jobs due now, with their attempts reset. Returns whether there were any.
pub fn run_now(db: &mut Db, workspace: WorkspaceId, which: JobFilter, now: Timestamp) -> Result<bool> {
    let workspace_jobs = diesel::update(jobs::table.filter(jobs::workspace_id.eq(workspace)));
    let due = (jobs::run_at.eq(now), jobs::failed.eq(false), jobs::attempts.eq(0));
    // `failed_values` are the values of the `failed` column to match: `[false, true]` matches every job.
    let (lane, failed_values): (_, &[bool]) = match which {
        JobFilter::About(subject) => {
            return Ok(workspace_jobs.filter(jobs::subject.eq(subject)).set(due).execute(db)? > 0);
        }
        JobFilter::HeldInvoices => (queue::HELD_INVOICES.into(), &[false, true]),
        JobFilter::Reconciliations => (queue::RECONCILING.into(), &[false, true]),
        JobFilter::ProviderCalls => (queue::provider_lane(Some(workspace)), &[false, true]),
        JobFilter::FailedProviderCalls => (queue::provider_lane(Some(workspace)), &[true]),
    };
    Ok(workspace_jobs.filter(jobs::failed.eq_any(failed_values)).filter(jobs::lane.eq(lane)).set(due).execute(db)? > 0)
}
