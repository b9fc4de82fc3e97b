//! Jobs that have failed permanently.

use diesel::prelude::*;

use super::Job;
use super::queue::{BILLING, CUSTOMER_MAIL, IMPORTS, MAIL_LANES, provider_lane};
use crate::infra::db::schema::jobs;
use crate::infra::db::{Database, Db, with_backend};
use crate::types::error::Result;
use crate::types::values::{JobId, Keyring, Mode, Timestamp, WorkspaceId};

#[derive(Queryable, Selectable)]
#[diesel(table_name = jobs)]
pub struct FailedJob {
    pub id: JobId,
    pub workspace_id: Option<WorkspaceId>,
    lane: String,
    /// When the job failed permanently.
    pub run_at: Timestamp,
    pub last_error: Option<String>,
}

impl FailedJob {
    /// The lane to show the operator, with all mail lanes shown as one.
    pub fn lane(&self) -> &str {
        if MAIL_LANES.contains(&self.lane.as_str()) { MAIL_LANES[0] } else { &self.lane }
    }
}

/// Up to 100 of a workspace's failed jobs: those about money or imports first, then this mode's emails to customers
/// that failed after `mail_since`.
pub fn failed_in_workspace(
    db: &mut Db,
    key: &Keyring,
    workspace: WorkspaceId,
    mode: Mode,
    mail_since: Timestamp,
) -> Result<Vec<Job>> {
    let is_money_or_import =
        jobs::lane.eq(BILLING).or(jobs::lane.eq(IMPORTS)).or(jobs::lane.eq(provider_lane(Some(workspace))));
    let mail = jobs::lane.eq(CUSTOMER_MAIL).and(jobs::subject.eq(mode)).and(jobs::run_at.gt(mail_since));
    let failed_jobs = jobs::table
        .filter(jobs::workspace_id.eq(workspace))
        .filter(jobs::failed.eq(true))
        .filter(is_money_or_import.or(mail));
    let payloads: Vec<String> =
        with_backend!(db, |db| failed_jobs.order(jobs::lane).limit(100).select(jobs::payload).load(db))?;
    payloads.iter().map(|payload| key.decrypt(payload)).collect()
}

pub fn list_failed(database: &Database) -> Result<Vec<FailedJob>> {
    Ok(jobs::table
        .filter(jobs::failed.eq(true))
        .order(jobs::run_at)
        .select(FailedJob::as_select())
        .load(&mut *database.reader()?)?)
}

/// Makes a failed job due again. Returns the number of jobs changed, which is 0 if no failed job has that id.
pub fn retry_failed(database: &Database, id: JobId, now: Timestamp) -> Result<usize> {
    let reset = (jobs::failed.eq(false), jobs::attempts.eq(0), jobs::run_at.eq(now));
    Ok(diesel::update(jobs::table.find(id).filter(jobs::failed.eq(true)))
        .set(reset)
        .execute(&mut *database.writer()?)?)
}

/// Deletes old failed emails. Other failed jobs are kept until they are retried, since they may involve money.
pub fn delete_failed_mail(database: &Database, before: Timestamp) -> Result<usize> {
    let old =
        jobs::table.filter(jobs::lane.eq_any(MAIL_LANES)).filter(jobs::failed.eq(true)).filter(jobs::run_at.le(before));
    Ok(diesel::delete(old).execute(&mut *database.writer()?)?)
}

/// The numbers of due jobs and of permanently failed jobs.
pub fn backlog(database: &Database, now: Timestamp) -> Result<(i64, i64)> {
    database.read_with_timeout(move |db| {
        let mut count =
            |failed| jobs::table.filter(jobs::failed.eq(failed)).filter(jobs::run_at.le(now)).count().get_result(db);
        Ok((count(false)?, count(true)?))
    })
}

/// When the oldest email that is still being retried was queued.
pub fn oldest_unsent_mail(database: &Database) -> Result<Option<Timestamp>> {
    database.read_with_timeout(|db| {
        let unsent = jobs::table.filter(jobs::failed.eq(false)).filter(jobs::lane.eq_any(MAIL_LANES));
        Ok(unsent.select(diesel::dsl::min(jobs::id)).first::<Option<JobId>>(db)?.map(|id| id.created_at()))
    })
}
