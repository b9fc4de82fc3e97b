//! Running totals by month and cause. Balances and statements are read from them, so their cost does not grow with the
//! ledger.

use std::collections::{BTreeMap, BTreeSet};

use diesel::prelude::*;

use super::{Account, Cause};
use crate::infra::db::schema::ledger_sums;
use crate::tenancy::workspaces::{Change, View, in_mode};
use crate::types::error::Result;
use crate::types::values::{Currency, Money, Month};

/// The total of one cause's transactions in one month and currency.
#[derive(Clone, Copy)]
pub struct Sum {
    pub month: Month,
    pub cause: Cause,
    pub money: Money,
}

/// Totals in minor units, by month, cause and currency.
#[derive(Default)]
pub struct Sums(BTreeMap<(Month, Cause, Currency), i64>);

impl Sums {
    pub fn load(view: &mut View) -> Result<Self> {
        let columns = (ledger_sums::month, ledger_sums::cause, ledger_sums::currency, ledger_sums::amount);
        let rows: Vec<(i64, Cause, Currency, i64)> = in_mode!(view, ledger_sums).select(columns).load(view.db())?;
        Ok(Self(
            rows.into_iter()
                .map(|(month, cause, currency, amount)| ((Month(month), cause, currency), amount))
                .collect(),
        ))
    }

    pub fn iter(&self) -> impl Iterator<Item = Sum> {
        self.0.iter().map(|(&(month, cause, currency), amount)| Sum { month, cause, money: currency.of(amount) })
    }

    pub fn add(&mut self, sum: Sum) {
        *self.0.entry((sum.month, sum.cause, sum.money.currency)).or_default() += sum.money.minor;
    }

    pub fn filter(&self, is_wanted: impl Fn(&Sum) -> bool) -> Self {
        Self(
            self.iter()
                .filter(is_wanted)
                .map(|sum| ((sum.month, sum.cause, sum.money.currency), sum.money.minor))
                .collect(),
        )
    }

    pub fn currencies(&self) -> BTreeSet<Currency> {
        self.iter().map(|sum| sum.money.currency).collect()
    }

    pub fn of_cause(&self, cause: Cause, currency: Currency) -> Money {
        self.weighted_total(currency, |other| (other == cause).into())
    }

    /// Debits minus credits across those accounts.
    pub fn net(&self, accounts: &[Account], currency: Currency) -> Money {
        self.weighted_total(currency, |cause| accounts.iter().map(|account| cause.sign_in(*account)).sum())
    }

    /// An account's balance with its normal sign, so that sales and debts are positive too.
    pub fn balance_of(&self, account: Account, currency: Currency) -> Money {
        self.weighted_total(currency, |cause| cause.sign_in(account) * account.normal_sign())
    }

    /// Adds up the sums in that currency, each multiplied by its cause's `weight`.
    pub fn weighted_total(&self, currency: Currency, weight: impl Fn(Cause) -> i64) -> Money {
        let in_currency = self.iter().filter(|sum| sum.money.currency == currency);
        currency.of(in_currency.map(|sum| weight(sum.cause) * sum.money.minor).fold(0, i64::saturating_add))
    }

    /// Adds these sums to the running totals in the database.
    pub(super) fn add_to_stored(&self, change: &mut Change) -> Result<()> {
        use ledger_sums::{amount, cause, currency, mode, month, workspace_id};
        for sum in self.iter() {
            let key = (month.eq(sum.month.0), cause.eq(sum.cause), currency.eq(sum.money.currency));
            let row = in_mode!(change, ledger_sums).filter(key.0).filter(key.1).filter(key.2);
            if diesel::update(row).set(amount.eq(amount + sum.money.minor)).execute(change.db())? == 0 {
                let new_row =
                    (workspace_id.eq(change.workspace.id), mode.eq(change.mode), key, amount.eq(sum.money.minor));
                diesel::insert_into(ledger_sums::table).values(new_row).execute(change.db())?;
            }
        }
        Ok(())
    }
}
