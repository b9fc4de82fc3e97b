//! What archiving and restoring a workspace do to its subscriptions.

use diesel::prelude::*;

use super::{CancelReason, Status, Subscription};
use crate::infra::db::schema::subscriptions::{self, cancel_at, cancel_reason, period_end, restart_as, status};
use crate::tenancy::workspaces::{Change, View, in_mode};
use crate::types::error::Result;
use crate::types::values::Timestamp;

/// Counts the subscriptions that are not cancelled, including paused ones.
pub fn count_running(view: &mut View) -> Result<i64> {
    Ok(in_mode!(view, subscriptions).filter(status.ne(Status::Canceled)).count().get_result(view.db())?)
}

/// Sets every subscription to end with its period. Those that were already set to end keep their own reason.
pub fn cancel_all_at_period_end(change: &mut Change) -> Result<()> {
    let running = in_mode!(change, subscriptions).filter(cancel_at.is_null());
    let ending =
        (cancel_at.eq(period_end.nullable()), cancel_reason.eq(CancelReason::Archive), restart_as.eq(Status::Active));
    diesel::update(running).set(ending).execute(change.db())?;
    // A running subscription already has a job at the end of its period. A paused one may have none.
    let paused = in_mode!(change, subscriptions).filter(status.eq(Status::Paused)).select(Subscription::as_select());
    for mut subscription in paused.load(change.db())? {
        if subscription.restart_as.is_some() {
            subscription.restart_as = Some(Status::Paused);
        }
        // This paused subscription's period is already over, so it ends when it would resume, or else at the purge.
        // Restoring the workspace before then undoes the cancellation.
        if subscription.cancel_reason == Some(CancelReason::Archive) && subscription.period_end <= change.now {
            subscription.cancel_at = subscription.resume_at.or(change.workspace.purge_at());
        }
        subscription.save_and_schedule(change)?;
    }
    Ok(())
}

/// Undoes the cancellations that the archive made, where they have not taken effect yet.
pub fn undo_archive_cancellations(change: &mut Change) -> Result<()> {
    let ending = in_mode!(change, subscriptions)
        .filter(cancel_reason.eq(CancelReason::Archive))
        .filter(cancel_at.gt(change.now));
    diesel::update(ending)
        .set((cancel_at.eq(None::<Timestamp>), cancel_reason.eq(None::<CancelReason>), restart_as.eq(None::<Status>)))
        .execute(change.db())?;
    Ok(())
}

/// Counts the subscriptions that have ended because of the archive that began at `archived_at`.
pub fn count_ended_by_archive(view: &mut View, archived_at: Timestamp) -> Result<i64> {
    let by_archive = in_mode!(view, subscriptions).filter(cancel_reason.eq(CancelReason::Archive));
    Ok(by_archive.filter(cancel_at.between(archived_at, view.now)).count().get_result(view.db())?)
}
