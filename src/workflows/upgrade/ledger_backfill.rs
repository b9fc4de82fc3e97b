//! Backfills the ledger for data of format 1, which had none. Each batch commits with its progress, so the upgrade
//! can be killed and resumed.

use std::sync::Arc;

use diesel::prelude::*;

use crate::commerce::billing::record::BillingRecord;
use crate::commerce::billing::{self, invoices};
use crate::commerce::ledger::{self, Cause, Posting, Sums};
use crate::commerce::payments::balance::{self, Payout, PayoutStatus};
use crate::commerce::payments::charges::{self, RECONCILED_FOR};
use crate::commerce::payments::payment::{self, Payment};
use crate::commerce::payments::refunds;
use crate::infra::db::Paging;
use crate::infra::db::schema::{balances, payouts, provider_charges, upgrade_progress};
use crate::infra::jobs::Job;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::{Change, Scope, in_mode, scoped};
use crate::types::error::Result;
use crate::types::values::{Currency, Id, IdKind, Json, Mode, Money, Region, TimeRange, Timestamp, WorkspaceId};

/// Posts the batch that follows the given id. Returns the batch's size, and the id to continue after if there are more.
type Stage = fn(&mut Change, &str) -> Result<(usize, Option<String>)>;

/// A stage's index is stored in `workspaces.books_backlog`, so the order must not change.
const STAGES: [(Mode, Stage); 5] = [
    (Mode::Test, post_payments),
    (Mode::Test, post_refunds),
    (Mode::Live, post_payments),
    (Mode::Live, post_refunds),
    (Mode::Live, post_billing),
];

/// `report` is called with the number of payments and refunds posted so far.
pub fn run(platform: &Arc<Platform>, mut report: impl FnMut(usize)) -> Result<()> {
    let mut posted = 0;
    for &region in Region::ALL {
        let pending =
            upgrade_progress::table.filter(upgrade_progress::books_backlog.is_not_null()).select(upgrade_progress::id);
        let ids: Vec<WorkspaceId> = pending.load(&mut *platform.store.region(region).reader()?)?;
        for id in ids {
            let scope = Scope::of_system(platform, region, id)?;
            while let Some(count) = scope.write_for_maintenance(post_next_batch)? {
                posted += count;
                report(posted);
            }
        }
    }
    Ok(())
}

/// Posts the next batch and returns its size, or `None` once the workspace is done. `books_backlog` holds the stage's
/// index and the last id posted in it, and is null when nothing is left.
fn post_next_batch(change: &mut Change) -> Result<Option<usize>> {
    let row = upgrade_progress::table.find(change.workspace.id);
    let Some(backlog) = row.select(upgrade_progress::books_backlog).first::<Option<String>>(change.db())? else {
        return Ok(None);
    };
    let (first_stage, mut after) =
        backlog.split_once(' ').map_or((0, ""), |(stage, after)| (stage.parse().unwrap_or(0), after));
    let mut posted = 0;
    let mut backlog = None;
    for (index, (mode, stage)) in STAGES.into_iter().enumerate().skip(first_stage) {
        change.mode = mode;
        let (count, next) = stage(change, std::mem::take(&mut after))?;
        posted += count;
        backlog = next.map(|next| format!("{index} {next}"));
        if backlog.is_some() {
            break;
        }
    }
    diesel::update(row).set(upgrade_progress::books_backlog.eq(backlog)).execute(change.db())?;
    Ok(Some(posted))
}

fn batch_paging<K: IdKind>(after: &str) -> Paging<Id<K>> {
    Paging { after: after.parse().ok(), limit: 2000, ..Paging::from_start() }
}

fn post_payments(change: &mut Change, after: &str) -> Result<(usize, Option<String>)> {
    let page = payment::list(change, &Default::default(), batch_paging(after))?;
    let postings = page.rows.iter().flat_map(|payment| payment.postings().map(|posting| (payment.created_at, posting)));
    ledger::post_backdated(change, postings.collect())?;
    for payment in &page.rows {
        if let Some(order_id) = payment.order_id.clone().filter(|_| change.now - payment.created_at < RECONCILED_FOR) {
            change.schedule(&Job::Reconcile { order_id }, "", change.now)?;
        }
    }
    Ok((page.rows.len(), page.next))
}

fn post_refunds(change: &mut Change, after: &str) -> Result<(usize, Option<String>)> {
    let page = refunds::list(change, &Default::default(), batch_paging(after))?;
    let payments = Payment::by_ids(change, page.rows.iter().map(|refund| refund.payment_id))?;
    let mut postings = Vec::new();
    for refund in &page.rows {
        let is_managed = payments.get(&refund.payment_id).is_some_and(|payment| payment.is_managed);
        let final_cause = match (refund.status, is_managed) {
            (refunds::Status::Succeeded, true) => Some(Cause::ManagedRefund),
            (refunds::Status::Succeeded, false) => Some(Cause::Refund),
            (refunds::Status::Failed, true) => Some(Cause::RefundReleased),
            _ => None,
        };
        postings.extend(is_managed.then(|| (refund.created_at, refund.posting(Cause::RefundSetAside))));
        postings.extend(final_cause.map(|cause| (refund.updated_at, refund.posting(cause))));
    }
    ledger::post_backdated(change, postings).map(|()| (page.rows.len(), page.next))
}

/// A workspace has at most one payout a day in each currency and one invoice a month, so these fit in one batch.
fn post_billing(change: &mut Change, _: &str) -> Result<(usize, Option<String>)> {
    let mut postings: Vec<(Timestamp, Posting)> = Vec::new();
    for payout in balance::live_payouts_with_status(change, PayoutStatus::ALL)? {
        store_payout_totals(change, &payout)?;
        let steps = [
            (Some(payout.created_at), Cause::PayoutSetAside),
            (payout.paid_at, Cause::PayoutSent),
            (payout.paid_at, Cause::PayoutPaid),
        ];
        postings
            .extend(steps.into_iter().filter_map(|(at, cause)| Some((at?, cause.posting(payout.money(), payout.id)))));
    }
    for invoice in invoices::list(change)? {
        postings.extend(invoice.postings().map(|posting| (invoice.issued_at, posting)));
        let paid = invoice.owed().into_iter().map(|money| Cause::InvoicePaid.posting(money, invoice.id));
        postings.extend(paid.filter_map(|posting| Some((invoice.paid_at?, posting))));
    }
    ledger::post_backdated(change, postings)?;
    adjust_to_stored_balances(change)?;
    // In format 1 a pending payout kept the bank account that it was created with, so it is pointed at the current one.
    if let Some(account) = BillingRecord::get(change)?.sealed_payout_account {
        billing::payouts::redirect_pending(change, &account)?;
    }
    // Format 1 did not record a payment of an unexpected amount. Looking it up again puts it in suspense.
    let unrecorded = in_mode!(change, provider_charges).filter(provider_charges::state.eq(charges::State::Unreadable));
    for order_id in unrecorded.select(provider_charges::id).load(change.db())? {
        change.schedule(&Job::Reconcile { order_id }, "", change.now)?;
    }
    Ok((0, None))
}

/// Fills in `totals_then`: each cause's running total in the ledger when the payout was created.
fn store_payout_totals(change: &mut Change, payout: &Payout) -> Result<()> {
    let previous = payout.previous(change)?;
    let span = TimeRange { start: previous.as_ref().map(|previous| previous.created_at), end: Some(payout.created_at) };
    let mut totals = previous
        .map_or_else(|| Payout::causes().map(|cause| (cause, 0)).collect(), |previous| previous.totals_then.to_vec());
    for (cause, total) in &mut totals {
        *total += ledger::by_quarter_hour(change, *cause, payout.money().currency, span)?
            .iter()
            .map(|(_, sum)| sum)
            .sum::<i64>();
    }
    let row = in_mode!(change, payouts).filter(payouts::id.eq(payout.id));
    Ok(diesel::update(row).set(payouts::totals_then.eq(Json::new(totals)?)).execute(change.db()).map(drop)?)
}

/// Posts an adjustment if the ledger differs from format 1's stored balance, as it can after an interrupted purge.
fn adjust_to_stored_balances(change: &mut Change) -> Result<()> {
    let stored: Vec<(Currency, i64)> =
        scoped!(change, balances).select((balances::currency, balances::amount)).load(change.db())?;
    let negated_ledger_balances =
        balance::all(&Sums::load(change)?).into_iter().map(|money| money.currency.of(-money.minor));
    for difference in
        Money::totals(stored.iter().map(|(currency, amount)| currency.of(amount)).chain(negated_ledger_balances))
    {
        let cause = if difference.minor > 0 { Cause::AdjustedUp } else { Cause::AdjustedDown };
        ledger::post(change, cause.posting(difference.currency.of(difference.minor.abs()), change.workspace.id))?;
    }

    Ok(diesel::delete(scoped!(change, balances)).execute(change.db()).map(drop)?)
}
