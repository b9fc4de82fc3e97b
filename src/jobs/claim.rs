//! Taking a job, and recording what became of it.

use chrono::TimeDelta;
use diesel::prelude::*;

use super::Job;
use crate::{
    error::Result,
    store::{Database, schema::jobs},
    values::{Instant, JobId, SecretKey, WorkspaceId},
};

/// A job whose server died is due again after this long.
const LEASE: TimeDelta = TimeDelta::seconds(60);
const LONGEST_WAIT: TimeDelta = TimeDelta::minutes(15);
/// About three days of trying.
const MOST_ATTEMPTS: i64 = 300;

#[derive(Queryable, Selectable)]
#[diesel(table_name = jobs)]
pub struct Claimed {
    pub id: JobId,
    pub workspace_id: Option<WorkspaceId>,
    payload: String,
    run_at: Instant,
    attempts: i64,
}

pub enum Outcome {
    Done,
    /// All is well, and there is more to do at that time.
    ContinueAt(Instant),
    Retry(String),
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

impl From<Option<Instant>> for Outcome {
    fn from(again_at: Option<Instant>) -> Self {
        again_at.map_or(Self::Done, Self::ContinueAt)
    }
}

pub fn due_lanes(database: &Database, now: Instant) -> Result<Vec<String>> {
    let due = jobs::table.filter(jobs::failed.eq(false)).filter(jobs::run_at.le(now));
    Ok(due.select(jobs::lane).distinct().load(&mut *database.reader()?)?)
}

impl Claimed {
    /// Leases the lane's oldest due job. Of servers that race for one, only one changes its row.
    pub fn next(database: &Database, lane: &str, now: Instant) -> Result<Option<Self>> {
        loop {
            let due =
                jobs::table.filter(jobs::lane.eq(lane)).filter(jobs::failed.eq(false)).filter(jobs::run_at.le(now));
            let oldest = due.order((jobs::run_at, jobs::id)).select(Self::as_select());
            let Some(job) = oldest.first(&mut *database.reader()?).optional()? else { return Ok(None) };
            let untouched = jobs::table.find(job.id).filter(jobs::run_at.eq(job.run_at));
            let lease = (jobs::run_at.eq(now + LEASE), jobs::attempts.eq(job.attempts + 1));
            if diesel::update(untouched).set(lease).execute(&mut *database.writer()?)? == 1 {
                return Ok(Some(job));
            }
        }
    }

    pub fn job(&self, key: &SecretKey) -> Result<Job> {
        key.decrypt(&self.payload)
    }

    pub fn finish(self, database: &Database, outcome: Outcome, now: Instant) -> Result<()> {
        let (run_at, attempts, failed, error) = match outcome {
            Outcome::Done => {
                diesel::delete(jobs::table.find(self.id)).execute(&mut *database.writer()?)?;
                return Ok(());
            }
            Outcome::ContinueAt(run_at) => (run_at, 0, false, None),
            Outcome::Retry(error) if self.attempts < MOST_ATTEMPTS => {
                let wait = TimeDelta::seconds(2 << self.attempts.min(10)).min(LONGEST_WAIT);
                (now + wait, self.attempts + 1, false, Some(error))
            }
            Outcome::Retry(error) | Outcome::GiveUp(error) => (now, self.attempts + 1, true, Some(error)),
        };
        if let Some(error) = &error {
            tracing::warn!(job = %self.id, attempts, given_up = failed, %error, "job failed");
        }
        let row =
            (jobs::run_at.eq(run_at), jobs::attempts.eq(attempts), jobs::failed.eq(failed), jobs::last_error.eq(error));
        diesel::update(jobs::table.find(self.id)).set(row).execute(&mut *database.writer()?)?;
        Ok(())
    }
}
