use crate::commerce::billing::Hold;
use crate::commerce::billing::record::BillingRecord;
use crate::commerce::ledger::{Account, Sums};
use crate::commerce::payments::balance::{self, Payout};
use crate::commerce::payments::suspense::{self, Suspense};
use crate::types::values::{Currency, Mode, Money};
use crate::web::prelude::*;

/// The accounts that the page shows, each with its explanation. They are hidden when zero, apart from the balance where there are payouts.
const ACCOUNTS_SHOWN: [(Account, Phrase); 7] = [
    (Account::Balance, t!("These are your managed sales since the last payout, less fees, refunds and reversals.")),
    (Account::PayoutsDue, t!("The operator has yet to send these. A refund or a reversal can still reduce them.")),
    (Account::InTransit, t!("These are on their way to your bank.")),
    (Account::RefundsUnderWay, t!("This is held until the buyer's bank confirms the refunds.")),
    (Account::Suspense, t!("This money did not match a checkout. Accept it or return it.")),
    (Account::FeesOwed, t!("You owe these. They go on the month's invoice.")),
    (Account::Invoiced, t!("You owe these.")),
];

#[derive(Template)]
#[template(path = "dashboard/finance/balance/show.jinja")]
struct BalancePage<'a> {
    page: &'a Dashboard,
    /// The ledger's totals.
    sums: Sums,
    record: BillingRecord,
    /// Why payouts are on hold, if they are.
    hold: Option<Hold>,
    /// The currencies in which nothing is paid out, because a refund is waiting for funds.
    currencies_kept_for_refunds: Vec<Currency>,
    suspense: Vec<Suspense>,
    payouts: Page<Payout>,
}

impl BalancePage<'_> {
    /// The currencies in the ledger, or the workspace's default currency if the ledger is empty.
    fn currencies(&self) -> Vec<Currency> {
        let used = self.sums.currencies();
        if used.is_empty() { vec![self.page.workspace().default_currency] } else { Vec::from_iter(used) }
    }

    /// Each account to show for this currency, with its explanation and its balance.
    fn figures(&self, currency: &Currency) -> Vec<(Account, Phrase, Money)> {
        let all = ACCOUNTS_SHOWN.map(|(account, meaning)| (account, meaning, self.sums.balance_of(account, *currency)));
        let is_always_shown = |account: &Account| *account == Account::Balance && self.page.has_payouts();
        all.into_iter().filter(|(account, _, money)| is_always_shown(account) || money.minor != 0).collect()
    }
}

pub fn show(page: &Dashboard) -> Result<Response> {
    let content = page.scope.read(|view| {
        let record = BillingRecord::get(view)?;
        Ok(BalancePage {
            page,
            hold: record.payout_hold(view)?,
            record,
            sums: Sums::load(view)?,
            currencies_kept_for_refunds: balance::currencies_awaiting_funds(view)?,
            suspense: suspense::held(view)?,
            payouts: balance::payouts(view, None, page.paging())?,
        })
    })?;
    page.render(&content)
}
