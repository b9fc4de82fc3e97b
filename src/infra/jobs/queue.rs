//! A lane is a category of jobs, such as mail or billing, stored in `jobs.lane`. A queue is one workspace's jobs in one
//! lane. The worker shares its time fairly among queues.

use std::ops::Range;

use diesel::dsl::min;
use diesel::prelude::*;

use super::Job;
use crate::infra::db::Database;
use crate::infra::db::schema::jobs;
use crate::types::error::Result;
use crate::types::values::clock::{MAX_STEP, Reading};
use crate::types::values::{JobId, Timestamp, WorkspaceId};

const PRIORITY_MAIL: &str = "awaited mail";
/// This name sorts after the lanes that involve money, whose failures the overview page lists first.
pub(super) const CUSTOMER_MAIL: &str = "sales mail";
/// The first is the lane for ordinary mail.
pub(super) const MAIL_LANES: [&str; 3] = ["mail", PRIORITY_MAIL, CUSTOMER_MAIL];
pub(super) const BILLING: &str = "billing";
pub(super) const HELD_INVOICES: &str = "held invoices";
const CALENDAR: &str = "calendar";
pub(super) const IMPORTS: &str = "imports";
const PURGE: &str = "purge";
const ERASURES: &str = "erasures";
pub(super) const RECONCILING: &str = "reconciling";
const PROVIDER_LANE_PREFIX: &str = "providers of ";

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Queue {
    /// `None` for jobs in the directory database.
    pub workspace: Option<WorkspaceId>,
    pub lane: String,
}

/// The resource that a job spends its time waiting for.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Resource {
    Database,
    MailServer,
    Provider,
    WebhookEndpoint,
}

/// The lane of a job. Lane names are stored, so they are part of the data format.
pub(super) fn lane_of(job: &Job, workspace: Option<WorkspaceId>) -> String {
    match job {
        Job::SendMail { .. } => MAIL_LANES[0].into(),
        Job::SendAwaitedMail { .. } | Job::SendLastMail { .. } => PRIORITY_MAIL.into(),
        Job::MailCustomer { .. } => CUSTOMER_MAIL.into(),
        Job::PollCharge { .. } | Job::ConfirmPayment { .. } | Job::SendRefund { .. } => provider_lane(workspace),
        Job::Reconcile { .. } => RECONCILING.into(),
        Job::BillMonth { .. } | Job::PayOut { .. } | Job::FundRefunds => BILLING.into(),
        Job::RemindOfPurge
        | Job::RemindOfLastDay { .. }
        | Job::EndAccess { .. }
        | Job::ExpireTransfer
        | Job::ReviewApprovals
        | Job::ForgetImport { .. }
        | Job::InviteWaiting
        | Job::EndMemberships { .. }
        | Job::ExpireSession { .. }
        | Job::ExpireRefund { .. }
        | Job::AdvanceSubscription { .. } => CALENDAR.into(),
        Job::MailHeldInvoice { .. } => HELD_INVOICES.into(),
        Job::Purge => PURGE.into(),
        Job::FinishErasure { .. } => ERASURES.into(),
        Job::ImportCustomers { .. } => IMPORTS.into(),
        Job::Deliver { endpoint, .. } => endpoint.to_string(),
    }
}

pub(super) fn provider_lane(workspace: Option<WorkspaceId>) -> String {
    format!("{PROVIDER_LANE_PREFIX}{}", workspace.as_ref().map_or("", WorkspaceId::as_str))
}

impl Queue {
    pub fn resource(&self) -> Resource {
        match self.lane.as_str() {
            BILLING | CALENDAR | ERASURES | HELD_INVOICES | IMPORTS | PURGE => Resource::Database,
            lane if MAIL_LANES.contains(&lane) => Resource::MailServer,
            lane if lane == RECONCILING || lane.starts_with(PROVIDER_LANE_PREFIX) => Resource::Provider,
            _ => Resource::WebhookEndpoint,
        }
    }

    pub fn is_priority(&self) -> bool {
        self.lane == PRIORITY_MAIL
    }
}

/// Whether the lane's jobs are scheduled for a calendar date. Jobs in other lanes run after a relative delay.
pub(super) fn is_date_based(lane: &str) -> bool {
    [BILLING, CALENDAR, HELD_INVOICES, PURGE].contains(&lane)
}

/// The range of job ids that may run while a clock leap is unconfirmed, or `None` if all may. A job queued before the
/// leap could wrongly conclude that its deadline has passed. The range is empty for a date-based lane. Mail is exempt,
/// since it checks its deadline against the trusted time.
pub(super) fn runnable_ids(lane: &str, clock: Reading) -> Option<Range<JobId>> {
    let leap = clock.leap.filter(|_| !MAIL_LANES.contains(&lane))?;
    let end = if is_date_based(lane) { leap.at } else { clock.now + MAX_STEP };
    Some(JobId::first_at(leap.at)..JobId::first_at(end))
}

/// The queues that have due jobs, each with the time when its oldest job became due.
pub fn due_queues(database: &Database, clock: Reading) -> Result<Vec<(Queue, Timestamp)>> {
    let now = clock.now_ignoring_clock_jump();
    let due = jobs::table.filter(jobs::failed.eq(false)).filter(jobs::run_at.le(now));
    let queues =
        due.group_by((jobs::lane, jobs::workspace_id)).select((jobs::workspace_id, jobs::lane, min(jobs::run_at)));
    let rows: Vec<(Option<WorkspaceId>, String, Option<Timestamp>)> = queues.load(&mut *database.reader()?)?;
    Ok(rows.into_iter().map(|(workspace, lane, since)| (Queue { workspace, lane }, since.unwrap_or(now))).collect())
}
