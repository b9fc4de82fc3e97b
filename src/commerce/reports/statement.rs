//! Statements for a month, and for a payout.

use crate::commerce::ledger::{Account, Cause, Sums};
use crate::commerce::payments::balance::Payout;
use crate::tenancy::workspaces::View;
use crate::types::error::Result;
use crate::types::i18n::Phrase;
use crate::types::values::{Currency, Money, Month, Timestamp};

/// A month's opening and closing balance: what Plugipay held for the workspace, less what the workspace owed Plugipay.
pub struct Statement {
    pub opening: Money,
    /// These add up to the difference between the opening and closing balances.
    pub lines: Vec<Line>,
    pub closing: Money,
}

pub struct Line {
    pub label: Phrase,
    pub account: Account,
    pub money: Money,
}

/// The statement's lines: every account outside the balance, except the two suspense accounts, which cancel out.
const LINES: [(Account, Phrase); 8] = [
    (Account::Sales, t!("Takings")),
    (Account::Refunds, t!("Refunds")),
    (Account::Reversals, t!("Reversals")),
    (Account::Fees, t!("Fees")),
    (Account::PaidOut, t!("Payouts")),
    (Account::OwnAccounts, t!("Straight to or from your own accounts")),
    (Account::PaidToPlugipay, t!("Plugipay invoices paid")),
    (Account::Adjustments, t!("Adjustments")),
];
/// How many of the first [`LINES`] are shown even when they are zero.
const ALWAYS_SHOWN_LINES: usize = 5;

/// A statement for each currency that had a balance or any movement.
pub fn of_month(sums: &Sums, month: Month) -> Vec<Statement> {
    let before = sums.filter(|sum| sum.month < month);
    let during = sums.filter(|sum| sum.month == month);
    let statement = |currency: Currency| {
        let opening = before.net(&Account::WITH_PLUGIPAY, currency);
        let lines = LINES.map(|(account, label)| Line {
            label,
            account,
            money: currency.of(-during.net(&[account], currency).minor),
        });
        let lines = lines
            .into_iter()
            .enumerate()
            .filter(|(index, line)| *index < ALWAYS_SHOWN_LINES || line.money.minor != 0)
            .map(|(_, line)| line)
            .collect();
        let closing = currency.of(opening.minor + during.net(&Account::WITH_PLUGIPAY, currency).minor);
        (opening.minor != 0 || during.currencies().contains(&currency)).then_some(Statement { opening, lines, closing })
    };
    sums.currencies().into_iter().filter_map(statement).collect()
}

/// A payout's breakdown: everything that entered or left the balance since the previous payout.
pub struct PayoutBreakdown {
    /// When the previous payout was created. `None` if there is none.
    pub since: Option<Timestamp>,
    pub parts: Vec<(Cause, Money)>,
    /// How much later refunds and reversals reduced the payout, as a negative amount.
    pub reduced: Money,
}

pub fn of_payout(view: &mut View, payout: &Payout) -> Result<PayoutBreakdown> {
    let previous = payout.previous(view)?;
    let currency = payout.money().currency;
    let previous_total = |wanted: Cause| {
        previous
            .iter()
            .flat_map(|previous| previous.totals_then.iter())
            .find(|(cause, _)| *cause == wanted)
            .map_or(0, |(_, total)| *total)
    };
    let parts = payout
        .totals_then
        .iter()
        .map(|&(cause, total)| (cause, currency.of((total - previous_total(cause)) * cause.sign_in(Account::Balance))));
    let parts: Vec<_> = parts.filter(|(_, money)| money.minor != 0).collect();
    let reduced = currency.of(payout.money().minor - parts.iter().map(|(_, money)| money.minor).sum::<i64>());
    Ok(PayoutBreakdown { since: previous.map(|previous| previous.created_at), parts, reduced })
}
