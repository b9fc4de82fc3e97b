//! Verifies the ledger against its own hashes and totals, and against the payments, refunds and payouts that it
//! records.

use std::collections::{BTreeMap, BTreeSet};

use crate::commerce::billing::invoices;
use crate::commerce::ledger::{self, Account, Sums};
use crate::commerce::payments::balance::{self, PayoutStatus};
use crate::commerce::payments::payment::{self, Payment};
use crate::commerce::payments::{fees, refunds, suspense, tax_sums};
use crate::tenancy::workspaces::{Scope, View};
use crate::types::error::Result;
use crate::types::values::{Currency, Mode, Money};

/// The balance that each account should have, according to the payments, refunds, suspense, payouts and fees.
#[derive(Default)]
struct Expected(BTreeMap<(Account, Currency), i64>);

impl Expected {
    /// Adds `money` times `multiplier`, which is 1, -1, or 0 to add nothing.
    fn add(&mut self, account: Account, multiplier: i64, money: Money) {
        *self.0.entry((account, money.currency)).or_default() += multiplier * money.minor;
    }
}

/// Every discrepancy. It reads one snapshot, so it can run while a server does.
pub fn faults(scope: &Scope) -> Result<Vec<String>> {
    let view = &mut scope.snapshot()?;
    let mut faults = Vec::new();
    for &mode in Mode::ALL {
        let found = view.in_mode(mode, |view| {
            Ok::<_, crate::types::error::Error>(
                [ledger::faults(view)?, balance_mismatches(view)?, tax_mismatches(view)?].concat(),
            )
        })?;
        faults.extend(found.into_iter().map(|fault| format!("{mode} mode: {fault}")));
    }
    Ok(faults)
}

/// A message for each account whose ledger balance differs from its [`Expected`] balance.
fn balance_mismatches(view: &mut View) -> Result<Vec<String>> {
    let sums = Sums::load(view)?;
    let mut expected = Expected::default();
    add_sales(view, &mut expected)?;
    if view.mode == Mode::Live {
        add_billing(view, &mut expected)?;
    }
    let currencies: BTreeSet<_> = expected.0.keys().map(|(_, currency)| *currency).chain(sums.currencies()).collect();
    let mut faults = Vec::new();
    // `Balance` and `Adjustments` have no objects to compare with. By double entry, their total is right whenever all
    // the other accounts are.
    for &account in Account::ALL.iter().filter(|account| !matches!(account, Account::Balance | Account::Adjustments)) {
        for &currency in &currencies {
            let booked = sums.balance_of(account, currency);
            let by_objects = currency.of(expected.0.get(&(account, currency)).unwrap_or(&0));
            if booked != by_objects {
                faults.push(format!("“{}” holds {booked}, and its objects make {by_objects}", account.label()));
            }
        }
    }
    Ok(faults)
}

fn tax_mismatches(view: &mut View) -> Result<Vec<String>> {
    let stored = tax_sums::load(view)?;
    let counted = tax_sums::count(view)?;
    let mismatch = |&(month, currency)| {
        let [stored, counted] = [&stored, &counted].map(|sums| tax_sums::in_month(sums, month, currency));
        (stored != counted)
            .then(|| format!("the tax in {month} is stored as {stored}, and its transactions make {counted}"))
    };
    Ok(BTreeSet::from_iter(stored.keys().chain(counted.keys())).into_iter().filter_map(mismatch).collect())
}

fn add_sales(view: &mut View, expected: &mut Expected) -> Result<()> {
    view.in_batches(
        |view, paging| payment::list(view, &Default::default(), paging),
        |_, payments| {
            for payment in payments {
                let reversed = payment.currency.of(payment.reversed);
                // Only money that went to the merchant's own account counts towards `OwnAccounts`.
                let own_account_multiplier = i64::from(!payment.is_managed);
                expected.add(Account::Sales, 1, payment.money());
                expected.add(Account::Reversals, 1, reversed);
                expected.add(
                    Account::OwnAccounts,
                    own_account_multiplier,
                    payment.currency.of(payment.amount - payment.reversed),
                );
                payment.fee().into_iter().for_each(|fee| expected.add(Account::Fees, 1, fee));
            }
            Ok(())
        },
    )?;
    view.in_batches(
        |view, paging| refunds::list(view, &Default::default(), paging),
        |view, refunds| {
            let payments = Payment::by_ids(view, refunds.iter().map(|refund| refund.payment_id))?;
            for refund in refunds {
                let is_funded = payments.get(&refund.payment_id).is_some_and(|payment| refund.is_funded(payment));
                match refund.status {
                    refunds::Status::Succeeded => {
                        expected.add(Account::Refunds, 1, refund.money());
                        expected.add(Account::OwnAccounts, -i64::from(!is_funded), refund.money());
                    }
                    refunds::Status::Pending => {
                        expected.add(Account::RefundsUnderWay, is_funded.into(), refund.money())
                    }
                    refunds::Status::Failed => {}
                }
            }
            Ok(())
        },
    )?;
    for entry in suspense::held(view)? {
        [Account::Suspense, Account::Unmatched].into_iter().for_each(|account| expected.add(account, 1, entry.money()));
    }
    Ok(())
}

fn add_billing(view: &mut View, expected: &mut Expected) -> Result<()> {
    view.in_batches(
        |view, paging| balance::payouts(view, None, paging),
        |_, payouts| {
            for payout in payouts {
                let account = match payout.status {
                    PayoutStatus::Pending => Account::PayoutsDue,
                    PayoutStatus::InTransit => Account::InTransit,
                    PayoutStatus::Paid => Account::PaidOut,
                    PayoutStatus::Failed | PayoutStatus::Cancelled => continue,
                };
                expected.add(account, 1, payout.money());
            }
            Ok(())
        },
    )?;
    for invoice in invoices::list(view)?.iter().filter(|invoice| invoice.waived_at.is_none()) {
        let account = if invoice.is_open { Account::Invoiced } else { Account::PaidToPlugipay };
        invoice.owed().into_iter().for_each(|money| expected.add(account, 1, money));
    }
    fees::unbilled(view)?.into_iter().for_each(|(_, money)| expected.add(Account::FeesOwed, 1, money));
    Ok(())
}
