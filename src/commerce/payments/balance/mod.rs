//! The managed balance: what the operator holds for a workspace and has not set aside. What follows from its rising
//! or falling happens in the same transaction.

mod payout;

use diesel::prelude::*;
pub use payout::{Payout, Status as PayoutStatus, in_states as payouts_in, list as payouts};

use crate::commerce::ledger::{Account, Sums};
use crate::infra::db::schema::refunds;
use crate::infra::jobs::{Job, JobFilter};
use crate::tenancy::workspaces::{Change, View, in_mode};
use crate::types::error::Result;
use crate::types::values::{Currency, Money, Month, PaymentId, Zone};

pub const PAYOUT_JOBS: &str = "payout";
/// What a refund waits for while the balance does not cover it, and the subject of the job that looks again.
pub(super) const FUNDS: &str = "funds";

/// In each currency that has one.
pub fn all(sums: &Sums) -> Vec<Money> {
    let balances = sums.currencies().into_iter().map(|currency| sums.in_account(Account::Balance, currency));
    balances.filter(|money| money.minor != 0).collect()
}

/// What a refund can draw on. A payout that has not been sent gives way to it.
pub fn cover(view: &mut View, currency: Currency) -> Result<Money> {
    Ok(Sums::load(view)?.net(&[Account::Balance, Account::PayoutsDue], currency))
}

/// The currencies in which nothing is paid out, or the refund that waits would never be covered.
pub fn kept_for_refunds(view: &mut View) -> Result<Vec<Currency>> {
    let waiting = in_mode!(view, refunds).filter(refunds::status.eq("pending")).filter(refunds::waits_for.eq(FUNDS));
    Ok(waiting.select(refunds::currency).distinct().load(view.db())?)
}

pub fn after_increase(change: &mut Change) -> Result<()> {
    change.wake(JobFilter::About(FUNDS))?;
    change.schedule_once(&Job::PayOut { waiting_since: change.trusted_now() }, PAYOUT_JOBS, change.now)
}

/// Below zero it takes back payouts that are due, the latest first. What it still lacks at the month's end is invoiced.
pub fn after_decrease(change: &mut Change, currency: Currency, because_of: Option<PaymentId>) -> Result<()> {
    let mut lacking = -Sums::load(change)?.in_account(Account::Balance, currency).minor;
    for payout in payouts_in(change, &[PayoutStatus::Pending])?.into_iter().rev() {
        if lacking > 0 && payout.money().currency == currency {
            lacking -= payout.reduce(change, lacking, because_of)?;
        }
    }
    let month = change.workspace.open_month(change.now);
    if lacking > 0 { invoice_after(change, month) } else { Ok(()) }
}

pub(super) fn invoice_after(change: &mut Change, month: Month) -> Result<()> {
    let ends_at = change.workspace.timezone.start_of(month.next().first_day());
    change.schedule_once(
        &Job::BillMonth { month: month.0 },
        &format!("fees of {}", month.code()),
        ends_at - Zone::WIDEST_GAP,
    )
}
