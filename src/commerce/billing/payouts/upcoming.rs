//! What will be paid out next, for the overview page.

use crate::commerce::billing::Hold;
use crate::commerce::billing::record::BillingRecord;
use crate::commerce::ledger::{Account, Sums};
use crate::tenancy::workspaces::View;
use crate::types::error::Result;
use crate::types::values::{Currency, Mode, Money, Timestamp};

pub struct Upcoming {
    /// The balance so far, which the next payout takes.
    pub amount: Money,
    pub timing: Timing,
    /// Earlier payouts that have not reached the bank yet.
    pub under_way: Money,
}

pub enum Timing {
    On(Timestamp),
    Held(Hold),
    NeedsAccount,
}

impl Upcoming {
    /// `None` if there is nothing to pay out in that currency, as in test mode.
    pub fn of(view: &mut View, record: &BillingRecord, currency: Currency) -> Result<Option<Self>> {
        if view.mode == Mode::Test {
            return Ok(None);
        }
        let sums = Sums::load(view)?;
        let amount = currency.of(sums.balance_of(Account::Balance, currency).minor.max(0));
        let under_way = sums.net(&[Account::PayoutsDue, Account::InTransit], currency);
        if amount.minor == 0 && under_way.minor == 0 {
            return Ok(None);
        }
        let timing = match super::hold(view, currency)? {
            Some(hold) => Timing::Held(hold),
            None if record.sealed_payout_account.is_none() => Timing::NeedsAccount,
            None => Timing::On(record.schedule().next_after(view.now, view.workspace.timezone)),
        };
        Ok(Some(Self { amount, timing, under_way }))
    }
}
