//! A queue is the jobs of one workspace in one lane. The worker shares its time among queues.

use diesel::{dsl::min, prelude::*};

use super::Job;
use crate::{
    error::Result,
    store::{Database, schema::jobs},
    values::{Instant, WorkspaceId},
};

const AWAITED_MAIL: &str = "awaited mail";
/// It sorts after the lanes that hold money, which the overview shows first.
pub(super) const CUSTOMER_MAIL: &str = "sales mail";
pub(super) const MAIL_LANES: [&str; 3] = ["mail", AWAITED_MAIL, CUSTOMER_MAIL];
pub(super) const BILLING: &str = "billing";
pub(super) const HELD_INVOICES: &str = "held invoices";
const CALENDAR: &str = "calendar";
pub(super) const IMPORTS: &str = "imports";
const PURGE: &str = "purge";
pub(super) const RECONCILING: &str = "reconciling";
const PROVIDERS_OF: &str = "providers of ";

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Queue {
    /// `None` for the directory's mail.
    pub workspace: Option<WorkspaceId>,
    pub lane: String,
}

/// What a job waits for.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Work {
    Database,
    Relay,
    Provider,
    Endpoint,
}

/// Lanes are stored, so these names are part of the data format.
pub(super) fn lane_of(job: &Job, workspace: Option<WorkspaceId>) -> String {
    match job {
        Job::SendMail { .. } => MAIL_LANES[0].into(),
        Job::SendAwaitedMail { .. } | Job::SendLastMail { .. } => AWAITED_MAIL.into(),
        Job::MailCustomer { .. } => CUSTOMER_MAIL.into(),
        Job::PollCharge { .. } | Job::SendRefund { .. } => provider_lane(workspace),
        Job::Reconcile { .. } => RECONCILING.into(),
        Job::BillMonth { .. } | Job::PayOut { .. } | Job::FundRefunds | Job::FollowBooks => BILLING.into(),
        Job::RemindOfPurge
        | Job::RemindOfLastDay { .. }
        | Job::EndAccess { .. }
        | Job::ReviewApprovals
        | Job::ForgetImport { .. }
        | Job::InviteWaiting
        | Job::EndMemberships { .. }
        | Job::ExpireSession { .. }
        | Job::AdvanceSubscription { .. } => CALENDAR.into(),
        Job::MailHeldInvoice { .. } => HELD_INVOICES.into(),
        Job::Purge => PURGE.into(),
        Job::ImportCustomers { .. } => IMPORTS.into(),
        Job::Deliver { endpoint, .. } => endpoint.to_string(),
    }
}

pub(super) fn provider_lane(workspace: Option<WorkspaceId>) -> String {
    format!("{PROVIDERS_OF}{}", workspace.as_ref().map_or("", WorkspaceId::as_str))
}

impl Queue {
    pub fn work(&self) -> Work {
        match self.lane.as_str() {
            BILLING | CALENDAR | HELD_INVOICES | IMPORTS | PURGE => Work::Database,
            lane if MAIL_LANES.contains(&lane) => Work::Relay,
            lane if lane == RECONCILING || lane.starts_with(PROVIDERS_OF) => Work::Provider,
            _ => Work::Endpoint,
        }
    }

    pub fn is_awaited(&self) -> bool {
        self.lane == AWAITED_MAIL
    }
}

/// Each with the time since which its oldest job has been due.
pub fn due_queues(database: &Database, now: Instant) -> Result<Vec<(Queue, Instant)>> {
    let due = jobs::table.filter(jobs::failed.eq(false)).filter(jobs::run_at.le(now));
    let queues =
        due.group_by((jobs::lane, jobs::workspace_id)).select((jobs::workspace_id, jobs::lane, min(jobs::run_at)));
    let rows: Vec<(Option<WorkspaceId>, String, Option<Instant>)> = queues.load(&mut *database.reader()?)?;
    Ok(rows.into_iter().map(|(workspace, lane, since)| (Queue { workspace, lane }, since.unwrap_or(now))).collect())
}
