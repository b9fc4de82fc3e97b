//! Jobs that have been given up, for the operator.

use diesel::prelude::*;

use super::MAIL_LANE;
use crate::{
    error::Result,
    store::{Database, schema::jobs},
    values::{Instant, JobId, WorkspaceId},
};

#[derive(Queryable, Selectable)]
#[diesel(table_name = jobs)]
pub struct Failed {
    pub id: JobId,
    pub workspace_id: Option<WorkspaceId>,
    pub lane: String,
    /// When it was given up.
    pub run_at: Instant,
    pub last_error: Option<String>,
}

pub fn list_failed(database: &Database) -> Result<Vec<Failed>> {
    Ok(jobs::table
        .filter(jobs::failed.eq(true))
        .order(jobs::run_at)
        .select(Failed::as_select())
        .load(&mut *database.reader()?)?)
}

pub fn retry_failed(database: &Database, id: JobId, now: Instant) -> Result<usize> {
    let afresh = (jobs::failed.eq(false), jobs::attempts.eq(0), jobs::run_at.eq(now));
    Ok(diesel::update(jobs::table.find(id).filter(jobs::failed.eq(true)))
        .set(afresh)
        .execute(&mut *database.writer()?)?)
}

/// Other failed jobs are kept until they are retried, since they may stand for money.
pub fn forget_failed_mail(database: &Database, before: Instant) -> Result<usize> {
    let old =
        jobs::table.filter(jobs::lane.eq(MAIL_LANE)).filter(jobs::failed.eq(true)).filter(jobs::run_at.le(before));
    Ok(diesel::delete(old).execute(&mut *database.writer()?)?)
}

/// How many are due, and how many have been given up.
pub fn backlog(database: &Database, now: Instant) -> Result<(i64, i64)> {
    let db = &mut *database.reader()?;
    let mut count =
        |failed| jobs::table.filter(jobs::failed.eq(failed)).filter(jobs::run_at.le(now)).count().get_result(db);
    Ok((count(false)?, count(true)?))
}
