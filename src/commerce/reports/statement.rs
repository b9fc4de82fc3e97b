//! Statements: of a month, and of a payout.

use crate::commerce::ledger::{Account, Cause, Sums};
use crate::commerce::payments::balance::Payout;
use crate::tenancy::workspaces::View;
use crate::types::error::Result;
use crate::types::i18n::Phrase;
use crate::types::values::{Currency, Money, Month, Timestamp};

/// What Plugipay held for the workspace, less what it was owed, from one end of a month to the other.
pub struct Statement {
    pub opening: Money,
    /// They take the opening to the closing.
    pub lines: Vec<Line>,
    pub closing: Money,
}

pub struct Line {
    pub label: Phrase,
    pub account: Account,
    pub money: Money,
}

/// Every account that is not with Plugipay, bar the two of suspense, which cancel out. The first five always show.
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

/// One for each currency that had money or moved any.
pub fn of_month(sums: &Sums, month: Month) -> Vec<Statement> {
    let before = sums.only(|sum| sum.month < month);
    let during = sums.only(|sum| sum.month == month);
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
            .filter(|(index, line)| *index < 5 || line.money.minor != 0)
            .map(|(_, line)| line)
            .collect();
        let closing = currency.of(opening.minor + during.net(&Account::WITH_PLUGIPAY, currency).minor);
        (opening.minor != 0 || during.currencies().contains(&currency)).then_some(Statement { opening, lines, closing })
    };
    sums.currencies().into_iter().filter_map(statement).collect()
}

/// All that came into the balance or left it between the payout before and this one.
pub struct MadeOf {
    pub since: Option<Timestamp>,
    pub parts: Vec<(Cause, Money)>,
    /// By which later refunds and reversals reduced it, below zero.
    pub reduced: Money,
}

pub fn of_payout(view: &mut View, payout: &Payout) -> Result<MadeOf> {
    let previous = payout.previous(view)?;
    let currency = payout.money().currency;
    let earlier = |wanted: Cause| {
        previous
            .iter()
            .flat_map(|previous| previous.totals_then.iter())
            .find(|(cause, _)| *cause == wanted)
            .map_or(0, |(_, total)| *total)
    };
    let parts = payout
        .totals_then
        .iter()
        .map(|&(cause, total)| (cause, currency.of((total - earlier(cause)) * cause.sign_in(Account::Balance))));
    let parts: Vec<_> = parts.filter(|(_, money)| money.minor != 0).collect();
    let reduced = currency.of(payout.money().minor - parts.iter().map(|(_, money)| money.minor).sum::<i64>());
    Ok(MadeOf { since: previous.map(|previous| previous.created_at), parts, reduced })
}
