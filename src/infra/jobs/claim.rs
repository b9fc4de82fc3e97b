//! Claims jobs and records their outcomes. The caller supplies the transaction, so that many jobs share one commit.

use chrono::TimeDelta;
use diesel::prelude::*;

use super::Job;
use super::queue::{Queue, runnable_ids};
use crate::infra::db::schema::jobs;
use crate::infra::db::{Db, Driver};
use crate::types::error::Result;
use crate::types::values::clock::Reading;
use crate::types::values::{JobId, Keyring, Timestamp, WorkspaceId};

/// A server renews a job's lease while it runs. If the server dies, the job is due again after this long.
pub const LEASE: TimeDelta = TimeDelta::seconds(24);
const MAX_RETRY_DELAY: TimeDelta = TimeDelta::minutes(15);
/// About three days of retries.
const MAX_ATTEMPTS: i64 = 300;
/// How many due jobs to load when claiming, since other servers may be claiming the first few at the same moment.
const MAX_CLAIM_CANDIDATES: i64 = 16;

#[derive(Clone, Queryable, Selectable)]
#[diesel(table_name = jobs)]
pub struct ClaimedJob {
    pub id: JobId,
    pub workspace_id: Option<WorkspaceId>,
    pub subject: String,
    payload: String,
    run_at: Timestamp,
    /// The number of attempts before this one.
    attempts: i64,
}

pub enum Outcome {
    Done,
    /// The job succeeded, and must run again at that time.
    ContinueAt(Timestamp),
    /// The job failed with this error, and runs again after a delay that grows with each attempt.
    Retry(String),
    /// The job failed permanently with this error.
    GiveUp(String),
}

impl Outcome {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Done => "done",
            Self::ContinueAt(_) => "continued",
            Self::Retry(_) => "retried",
            Self::GiveUp(_) => "given_up",
        }
    }
}

impl From<Option<Timestamp>> for Outcome {
    fn from(again_at: Option<Timestamp>) -> Self {
        again_at.map_or(Self::Done, Self::ContinueAt)
    }
}

impl ClaimedJob {
    /// Claims the queue's oldest due job, skipping those that `is_running` says this server is already running.
    pub fn claim_next(
        db: &mut Db,
        queue: &Queue,
        clock: Reading,
        is_running: impl Fn(JobId) -> bool,
    ) -> Result<Option<Self>> {
        let now = clock.now_ignoring_clock_jump();
        let due =
            jobs::table.filter(jobs::failed.eq(false)).filter(jobs::lane.eq(&queue.lane)).filter(jobs::run_at.le(now));
        let mut oldest =
            due.order((jobs::run_at, jobs::id)).limit(MAX_CLAIM_CANDIDATES).select(Self::as_select()).into_boxed();
        if let Some(workspace) = queue.workspace {
            oldest = oldest.filter(jobs::workspace_id.eq(workspace));
        }
        if let Some(ids) = runnable_ids(&queue.lane, clock) {
            oldest = oldest.filter(jobs::id.ge(ids.start)).filter(jobs::id.lt(ids.end));
        }
        for job in oldest.load(db)?.into_iter().filter(|job: &Self| !is_running(job.id)) {
            let still_unclaimed = jobs::table.find(job.id).filter(jobs::run_at.eq(job.run_at));
            let lease = (jobs::run_at.eq(now + LEASE), jobs::attempts.eq(job.attempts + 1));
            if job.try_lock(db)? && diesel::update(still_unclaimed).set(lease).execute(db)? == 1 {
                return Ok(Some(job));
            }
        }
        Ok(None)
    }

    /// Decrypts the stored job.
    pub fn job(&self, key: &Keyring) -> Result<Job> {
        key.decrypt(&self.payload)
    }

    pub fn is_last_attempt(&self) -> bool {
        self.attempts >= MAX_ATTEMPTS
    }

    /// Extends the lease, unless the row is locked or gone.
    pub fn renew(&self, db: &mut Db, now: Timestamp) -> Result<()> {
        if self.try_lock(db)? {
            diesel::update(jobs::table.find(self.id)).set(jobs::run_at.eq(now + LEASE)).execute(db)?;
        }
        Ok(())
    }

    /// Records the outcome. Returns false if another transaction has the row locked, so that the caller can retry.
    pub fn finish(&self, db: &mut Db, outcome: &Outcome, now: Timestamp) -> Result<bool> {
        let row = jobs::table.find(self.id);
        if !self.try_lock(db)? {
            return Ok(row.count().get_result::<i64>(db)? == 0);
        }
        let (run_at, attempts, failed, error) = match outcome {
            Outcome::Done => return Ok(diesel::delete(row).execute(db).map(|_| true)?),
            Outcome::ContinueAt(run_at) => (*run_at, 0, false, None),
            Outcome::Retry(error) => {
                let wait = TimeDelta::seconds(2 << self.attempts.min(10)).min(MAX_RETRY_DELAY);
                (now + wait, self.attempts + 1, false, Some(error))
            }
            Outcome::GiveUp(error) => (now, self.attempts + 1, true, Some(error)),
        };
        if let Some(error) = error {
            tracing::warn!(job = %self.id, attempts, given_up = failed, %error, "job failed");
        }
        let state =
            (jobs::run_at.eq(run_at), jobs::attempts.eq(attempts), jobs::failed.eq(failed), jobs::last_error.eq(error));
        Ok(diesel::update(row).set(state).execute(db).map(|_| true)?)
    }

    /// Locks the job's row, or returns false if it is locked or gone. It never waits, since one transaction serves the
    /// jobs of every workspace.
    fn try_lock(&self, db: &mut Db) -> Result<bool> {
        match Driver::of(db) {
            Driver::Sqlite(_) => Ok(true),
            #[cfg(feature = "postgres")]
            Driver::Postgres(db) => {
                let row = jobs::table.find(self.id).select(jobs::id).for_update().skip_locked();
                Ok(row.get_result::<JobId>(db).optional()?.is_some())
            }
        }
    }
}
