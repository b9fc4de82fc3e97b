//! Scheduled payouts of the managed balance.

mod status_updates;
mod upcoming;

use chrono::TimeDelta;
use diesel::prelude::*;
pub use status_updates::{cancel, mark_failed, mark_in_transit, mark_paid, record_sent};
pub use upcoming::{Timing, Upcoming};

use super::Hold;
use super::record::BillingRecord;
use crate::commerce::ledger::Sums;
use crate::commerce::payments::balance::{self, PAYOUT_JOB_SUBJECT, Payout, PayoutStatus as Status};
use crate::infra::db::installation;
use crate::infra::db::schema::payouts;
use crate::infra::jobs::Job;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::{Action, Change, Scope, View, Workspace, scoped};
use crate::types::error::Result;
use crate::types::values::clock::MAX_STEP;
use crate::types::values::{Currency, Mode, Timestamp};

/// Whether this server can collect money for the workspace, and so pays any out.
pub fn are_offered(platform: &Platform, workspace: &Workspace) -> bool {
    platform.config.providers.managed(workspace.region).is_some()
}

/// Creates payouts if a scheduled day has come since `waiting_since`, or returns when to check again: every midnight,
/// since the schedule can change. A `waiting_since` far in the future came from a wrong clock, and counts as due.
pub fn pay_out(scope: &Scope, waiting_since: Timestamp) -> Result<Option<Timestamp>> {
    scope.write(Action::RunJob, |change| {
        let record = BillingRecord::get(change)?;
        let zone = change.workspace.timezone;
        let is_due = change.earliest_possible_now() >= record.schedule().next_after(waiting_since, zone)
            || waiting_since > change.now + MAX_STEP;
        let next_midnight = zone.start_of(zone.day_of(change.now) + TimeDelta::days(1));
        let may_pay_out = is_due && record.payout_hold(change)?.is_none();
        let Some(sealed_account) = record.sealed_payout_account.filter(|_| may_pay_out) else {
            return Ok(Some(next_midnight));
        };
        let sums = Sums::load(change)?;
        let currencies_awaiting_funds = balance::currencies_awaiting_funds(change)?;
        for money in balance::all(&sums)
            .into_iter()
            .filter(|money| money.minor > 0 && !currencies_awaiting_funds.contains(&money.currency))
        {
            Payout::set_aside(change, &sums, money, sealed_account.clone())?;
        }
        change.cancel_jobs(PAYOUT_JOB_SUBJECT)?;
        if currencies_awaiting_funds.is_empty() {
            Ok(None)
        } else {
            change
                .schedule(&Job::PayOut { waiting_since: change.now }, PAYOUT_JOB_SUBJECT, next_midnight)
                .map(|()| None)
        }
    })
}

/// Why a pending payout may not be sent now.
pub fn hold(view: &mut View, currency: Currency) -> Result<Option<Hold>> {
    Ok(workspace_hold(view, currency)?.or(installation::are_payouts_held(view.db())?.then_some(Hold::BackupRestore)))
}

/// Like [`hold`], without the hold that a backup restore puts on the whole region.
pub(super) fn workspace_hold(view: &mut View, currency: Currency) -> Result<Option<Hold>> {
    let refund_awaits_funds = view.in_mode(Mode::Live, balance::currencies_awaiting_funds)?.contains(&currency);
    Ok(BillingRecord::get(view)?.workspace_payout_hold(view)?.or(refund_awaits_funds.then_some(Hold::Refund)))
}

/// Points every live payout that has not been sent at that encrypted bank account.
pub fn redirect_pending(change: &mut Change, sealed_account: &str) -> Result<()> {
    let pending =
        scoped!(change, payouts).filter(payouts::mode.eq(Mode::Live)).filter(payouts::status.eq(Status::Pending));
    Ok(diesel::update(pending).set(payouts::sealed_account.eq(sealed_account)).execute(change.db()).map(drop)?)
}
