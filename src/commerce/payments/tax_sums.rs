//! Running totals of tax by accounting month, so that a statement's cost does not grow with its month's sales.

use std::collections::{BTreeMap, HashMap};

use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::Bool;

use crate::commerce::ledger::{self, Account, Transaction};
use crate::infra::db::schema::{payments, refunds, tax_sums};
use crate::tenancy::workspaces::{Change, View, in_mode};
use crate::types::error::Result;
use crate::types::values::{Currency, Money, Month, PaymentId, tax_share};

/// The tax collected less the tax returned, in minor units. A total of zero is left out.
pub type TaxSums = BTreeMap<(Month, Currency), i64>;

pub fn load(view: &mut View) -> Result<TaxSums> {
    let columns = (tax_sums::month, tax_sums::currency, tax_sums::amount);
    let rows: Vec<(i64, Currency, i64)> =
        in_mode!(view, tax_sums).filter(tax_sums::amount.ne(0)).select(columns).load(view.db())?;
    Ok(rows.into_iter().map(|(month, currency, amount)| ((Month(month), currency), amount)).collect())
}

pub fn in_month(sums: &TaxSums, month: Month, currency: Currency) -> Money {
    currency.of(sums.get(&(month, currency)).copied().unwrap_or(0))
}

/// Adds tax that was collected, or subtracts tax that was returned if it is negative. The money must have been posted to
/// the ledger already, which decides the month.
pub(super) fn add(change: &mut Change, tax: Money) -> Result<()> {
    let month = change.workspace.open_month(change.now);
    if tax.minor == 0 { Ok(()) } else { add_to_month(change, month, tax) }
}

fn add_to_month(change: &mut Change, month: Month, tax: Money) -> Result<()> {
    use tax_sums::{amount, mode, workspace_id};
    let key = (tax_sums::month.eq(month.0), tax_sums::currency.eq(tax.currency));
    let row = in_mode!(change, tax_sums).filter(key.0).filter(key.1);
    if diesel::update(row).set(amount.eq(amount + tax.minor)).execute(change.db())? == 0 {
        let new_row = (workspace_id.eq(change.workspace.id), mode.eq(change.mode), key, amount.eq(tax.minor));
        diesel::insert_into(tax_sums::table).values(new_row).execute(change.db())?;
    }
    Ok(())
}

/// Works the totals out from the ledger, to check the stored ones.
pub fn count(view: &mut View) -> Result<TaxSums> {
    count_with(view, |_, _, _| Ok(()))
}

/// Stores the totals and each refund's tax, for data of a format that had neither.
pub fn backfill(change: &mut Change) -> Result<()> {
    let sums = count_with(change, |view, transaction, tax| {
        if transaction.debit == Account::Refunds {
            let refund = in_mode!(view, refunds).filter(refunds::id.eq(&transaction.source_id));
            diesel::update(refund).set(refunds::tax.eq(-tax)).execute(view.db())?;
        }
        Ok(())
    })?;
    diesel::delete(in_mode!(change, tax_sums)).execute(change.db())?;
    sums.into_iter().try_for_each(|((month, currency), tax)| add_to_month(change, month, currency.of(tax)))
}

/// Replays the ledger. `visit` gets each transaction that changed the tax, and by how much.
fn count_with(view: &mut View, visit: impl Fn(&mut View, &Transaction, i64) -> Result<()>) -> Result<TaxSums> {
    // SQLite uses the partial index `payments_with_tax` only if its condition is literal SQL.
    let taxed = in_mode!(view, payments).filter(sql::<Bool>("tax > 0"));
    let taxed: Vec<(PaymentId, (i64, i64))> =
        taxed.select((payments::id, (payments::tax, payments::amount))).load(view.db())?;
    let taxed = HashMap::<_, _>::from_iter(taxed);
    let mut sums = TaxSums::new();
    if taxed.is_empty() {
        return Ok(sums);
    }
    let mut returned = HashMap::<PaymentId, i64>::new();
    let replay = |view: &mut View, transactions: Vec<Transaction>| {
        for transaction in transactions {
            let Some((&id, &(tax, amount))) = transaction.payment_id.and_then(|id| taxed.get_key_value(&id)) else {
                continue;
            };
            let Money { minor, currency } = transaction.money();
            let sign_in = |account| transaction.cause.sign_in(account);
            let returned = returned.entry(id).or_default();
            let returned_before = tax_share(tax, *returned, amount);
            *returned += minor * (sign_in(Account::Refunds) + sign_in(Account::Reversals));
            let added = -sign_in(Account::Sales) * tax + returned_before - tax_share(tax, *returned, amount);
            if added != 0 {
                *sums.entry((transaction.month(), currency)).or_default() += added;
                visit(view, &transaction, added)?;
            }
        }
        Ok(())
    };
    view.in_batches(|view, paging| ledger::list(view, &ledger::Filter::default(), paging), replay)?;
    sums.retain(|_, tax| *tax != 0);
    Ok(sums)
}
