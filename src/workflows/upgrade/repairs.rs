//! Repairs data that format 1 left inconsistent. Format 2 made these repairs lazily, so it can still need them.

use diesel::{
    dsl::{exists, not},
    prelude::*,
};
use serde_json::Value;

use crate::commerce::ledger::Sums;
use crate::commerce::payments::{balance, refunds};
use crate::infra::db::Database;
use crate::infra::db::schema::{self, jobs, memberships, workspaces};
use crate::tenancy::workspaces::{Change, MoveState, Scope, in_mode, scoped};
use crate::types::error::Result;
use crate::types::values::{JobId, PaymentId};

pub fn run(scope: &Scope) -> Result<()> {
    scope.write_for_maintenance(|change| {
        change.in_each_mode(recount_pending_refunds)?;
        reduce_uncovered_payouts(change)?;
        delete_repair_jobs(change)
    })
}

/// Marks the purges that format 1 began without recording it: archived workspaces with no members. They have no debts
/// left to record, so they only need to finish.
pub fn resume_interrupted_purges(database: &Database) -> Result<()> {
    let has_members = exists(memberships::table.filter(memberships::workspace_id.eq(workspaces::id)));
    let archived = workspaces::table.filter(workspaces::archived_at.is_not_null());
    let interrupted = archived.filter(workspaces::move_state.is_null()).filter(not(has_members));
    diesel::update(interrupted).set(workspaces::move_state.eq(MoveState::Purging)).execute(&mut *database.writer()?)?;
    Ok(())
}

/// Format 1 counted a pending refund as already refunded.
fn recount_pending_refunds(change: &mut Change) -> Result<()> {
    use schema::refunds as table;
    let pending = in_mode!(change, table).filter(table::status.eq(refunds::Status::Pending));
    let payments: Vec<PaymentId> = pending.select(table::payment_id).distinct().load(change.db())?;
    payments.into_iter().try_for_each(|id| refunds::recompute_refund_totals(change, id).map(drop))
}

/// Format 1 left a pending payout as it was when refunds took the balance below zero.
fn reduce_uncovered_payouts(change: &mut Change) -> Result<()> {
    let mut negative = balance::all(&Sums::load(change)?).into_iter().filter(|money| money.minor < 0);
    negative.try_for_each(|money| balance::after_decrease(change, money.currency, None))
}

/// Format 2 queued a `FollowBooks` job to do what [`reduce_uncovered_payouts`] has now done.
fn delete_repair_jobs(change: &mut Change) -> Result<()> {
    let billing = scoped!(change, jobs).filter(jobs::lane.eq("billing"));
    for (id, payload) in billing.select((jobs::id, jobs::payload)).load::<(JobId, String)>(change.db())? {
        if change.platform.key.decrypt::<Value>(&payload)? == "FollowBooks" {
            diesel::delete(billing.filter(jobs::id.eq(id))).execute(change.db())?;
        }
    }
    Ok(())
}
