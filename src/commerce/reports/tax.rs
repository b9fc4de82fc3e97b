//! The tax collected in a period, less the share that was returned with refunds and reversals.

use std::collections::HashMap;

use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::{BigInt, Bool};

use crate::commerce::ledger::{self, Account};
use crate::commerce::payments::payment::Payment;
use crate::infra::db::created_within;
use crate::infra::db::schema::payments;
use crate::tenancy::workspaces::{View, in_mode};
use crate::types::error::Result;
use crate::types::values::{Currency, PaymentId, TimeRange, tax_share};

/// How much of one payment had been returned to its buyer at the start and at the end of the period.
struct Returned {
    /// The tax included in the payment.
    tax: i64,
    /// The payment's full amount.
    amount: i64,
    by_start: i64,
    by_end: i64,
}

/// The net tax. `view` must be a snapshot, since payments are compared with the ledger.
pub fn collected(view: &mut View, currency: Currency, span: TimeRange) -> Result<i64> {
    // SQLite uses the partial index `payments_with_tax` only if its condition is literal SQL.
    let taxed = in_mode!(view, payments).filter(sql::<Bool>("tax > 0"));
    // A workspace that had charged no tax by the period's end is spared the walk through its refunds.
    let until_end = TimeRange { start: None, ..span };
    let earlier = created_within!(taxed.clone().select(payments::id).into_boxed(), payments, PaymentId, until_end);
    if earlier.first::<PaymentId>(view.db()).optional()?.is_none() {
        return Ok(0);
    }
    let total = taxed
        .filter(payments::currency.eq(currency))
        .select(sql::<BigInt>("CAST(coalesce(sum(tax), 0) AS BIGINT)"))
        .into_boxed();
    let tax_paid: i64 = created_within!(total, payments, PaymentId, span).get_result(view.db())?;
    Ok(tax_paid - returned_since(view, currency, span)?.values().map(Returned::tax_in_period).sum::<i64>())
}

/// For each taxed payment with a refund or reversal since the period began, how much had been returned by the period's
/// start and by its end. It works back from today's total through the ledger.
fn returned_since(view: &mut View, currency: Currency, span: TimeRange) -> Result<HashMap<PaymentId, Returned>> {
    let mut returned = HashMap::new();
    for account in [Account::Refunds, Account::Reversals] {
        let filter = ledger::Filter {
            account: Some(account),
            currency: Some(currency),
            span: TimeRange { end: None, ..span },
            ..Default::default()
        };
        view.in_batches(
            |view, paging| ledger::list(view, &filter, paging),
            |view, entries| {
                let payments = Payment::by_ids(view, entries.iter().filter_map(|entry| entry.payment_id))?;
                for entry in entries {
                    let payment = entry.payment_id.and_then(|id| payments.get(&id));
                    let Some(payment) = payment.filter(|payment| payment.tax > 0) else { continue };
                    let sums = returned.entry(payment.id).or_insert_with(|| Returned::from_current_totals(payment));
                    let amount = entry.money().minor * entry.cause.sign_in(account);
                    sums.by_start -= amount;
                    if !span.contains(entry.posted_at) {
                        sums.by_end -= amount;
                    }
                }
                Ok(())
            },
        )?;
    }
    Ok(returned)
}

impl Returned {
    fn from_current_totals(payment: &Payment) -> Self {
        let returned = payment.refunded + payment.reversed;
        Self { tax: payment.tax, amount: payment.amount, by_start: returned, by_end: returned }
    }

    /// The tax returned during the period. The running totals are rounded, not each refund, so that refunding a whole
    /// payment returns exactly its tax.
    fn tax_in_period(&self) -> i64 {
        let share = |returned: i64| tax_share(self.tax, returned, self.amount);
        share(self.by_end) - share(self.by_start)
    }
}
