//! The managed balance: what the operator holds for a workspace and has not set aside. Code that changes it calls
//! [`after_increase`] or [`after_decrease`] in the same transaction.

mod payout;

use diesel::prelude::*;
pub use payout::{
    Payout, Status as PayoutStatus, in_range as payouts_in_range, in_states as live_payouts_with_status,
    list as payouts,
};

use crate::commerce::ledger::{Account, Sums};
use crate::infra::db::schema::refunds;
use crate::infra::jobs::{Job, JobFilter};
use crate::tenancy::workspaces::{Change, View, in_mode};
use crate::types::error::Result;
use crate::types::values::{Currency, Money, Month, PaymentId, Zone};

/// The subject that payout jobs are queued under.
pub const PAYOUT_JOB_SUBJECT: &str = "payout";
/// The `waits_for` value of a refund that the balance does not cover, and the subject of the job that retries it.
pub(super) const FUNDS: &str = "funds";

/// The balance in each currency where it is not zero.
pub fn all(sums: &Sums) -> Vec<Money> {
    let balances = sums.currencies().into_iter().map(|currency| sums.balance_of(Account::Balance, currency));
    balances.filter(|money| money.minor != 0).collect()
}

/// The funds available for a refund: the balance, plus payouts that have not been sent.
pub fn available_for_refunds(view: &mut View, currency: Currency) -> Result<Money> {
    Ok(Sums::load(view)?.net(&[Account::Balance, Account::PayoutsDue], currency))
}

/// The currencies with a refund waiting for funds. Nothing is paid out in them, or the refund would never be covered.
pub fn currencies_awaiting_funds(view: &mut View) -> Result<Vec<Currency>> {
    let waiting = in_mode!(view, refunds).filter(refunds::status.eq("pending")).filter(refunds::waits_for.eq(FUNDS));
    Ok(waiting.select(refunds::currency).distinct().load(view.db())?)
}

/// Retries the refunds that wait for funds, and queues a payout job.
pub fn after_increase(change: &mut Change) -> Result<()> {
    change.run_jobs_now(JobFilter::About(FUNDS))?;
    change.schedule_once(&Job::PayOut { waiting_since: change.earliest_possible_now() }, PAYOUT_JOB_SUBJECT, change.now)
}

/// If the balance is negative, reduces pending payouts, latest first. Any remaining shortfall is invoiced at the
/// month's end. `because_of` is the payment that the ledger links those reductions to.
pub fn after_decrease(change: &mut Change, currency: Currency, because_of: Option<PaymentId>) -> Result<()> {
    let mut shortfall = -Sums::load(change)?.balance_of(Account::Balance, currency).minor;
    for payout in live_payouts_with_status(change, &[PayoutStatus::Pending])?.into_iter().rev() {
        if shortfall > 0 && payout.money().currency == currency {
            shortfall -= payout.reduce(change, shortfall, because_of)?;
        }
    }
    let month = change.workspace.open_month(change.now);
    if shortfall > 0 { schedule_fee_invoice(change, month) } else { Ok(()) }
}

/// Queues the job that bills the month. It is due before the month ends, in case the workspace changes its timezone.
pub(super) fn schedule_fee_invoice(change: &mut Change, month: Month) -> Result<()> {
    let ends_at = change.workspace.timezone.start_of(month.next().first_day());
    change.schedule_once(
        &Job::BillMonth { month: month.0 },
        &format!("fees of {}", month.code()),
        ends_at - Zone::MAX_DIFFERENCE,
    )
}
