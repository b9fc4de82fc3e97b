//! Statements for a month, and for a payout.

use serde::Serialize;

use crate::commerce::ledger::{Account, Cause, Sums};
use crate::commerce::payments::balance::Payout;
use crate::commerce::payments::tax_sums;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::export::PendingExport;
use crate::tenancy::workspaces::{Scope, View};
use crate::types::error::{Result, parse_fields};
use crate::types::i18n::Phrase;
use crate::types::values::csv::{self, Cell};
use crate::types::values::{Currency, Mode, Money, Month, Timestamp, text};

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
    (Account::Sales, t!("Gross sales")),
    (Account::Refunds, t!("Refunds")),
    (Account::Reversals, t!("Reversals")),
    (Account::Fees, t!("Fees")),
    (Account::PaidOut, t!("Payouts")),
    (Account::OwnAccounts, t!("Paid directly to you, less direct refunds")),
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

/// A month's statement in one currency, for a program. Each amount is its effect on the balance, so `opening` and the
/// eight after it add up to `closing`.
#[derive(Serialize, schemars::JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "Statement")]
pub struct Figures {
    /// The workspace's slug.
    workspace: String,
    mode: Mode,
    month: String,
    currency: Currency,
    /// Every currency in which this month has a statement.
    currencies: Vec<Currency>,
    /// Whether the month has ended, so that its figures will not change.
    closed: bool,
    opening: i64,
    gross_sales: i64,
    refunds: i64,
    reversals: i64,
    fees: i64,
    payouts: i64,
    /// Money that went straight to or from the workspace's own accounts.
    own_accounts: i64,
    plugipay_invoices_paid: i64,
    adjustments: i64,
    closing: i64,
    /// The tax that is included in `grossSales`, less the share that was refunded or reversed.
    tax: i64,
}

impl Figures {
    /// `view` must be the snapshot from which `sums` were loaded.
    pub fn of(view: &mut View, sums: &Sums, month: Month, currency: Currency) -> Result<Self> {
        let statements = of_month(sums, month);
        let statement = statements.iter().find(|statement| statement.opening.currency == currency);
        let lines = statement.map_or(&[][..], |statement| &statement.lines);
        let [gross_sales, refunds, reversals, fees, payouts, own_accounts, plugipay_invoices_paid, adjustments] = LINES
            .map(|(account, _)| lines.iter().find(|line| line.account == account).map_or(0, |line| line.money.minor));
        Ok(Self {
            workspace: view.workspace.slug.to_string(),
            mode: view.mode,
            month: month.code(),
            currency,
            currencies: statements.iter().map(|statement| statement.opening.currency).collect(),
            closed: month < view.workspace.open_month(view.now),
            opening: statement.map_or(0, |statement| statement.opening.minor),
            gross_sales,
            refunds,
            reversals,
            fees,
            payouts,
            own_accounts,
            plugipay_invoices_paid,
            adjustments,
            closing: statement.map_or(0, |statement| statement.closing.minor),
            tax: tax_sums::in_month(&tax_sums::load(view)?, month, currency).minor,
        })
    }
}

/// A month that has begun. Blank means the current one.
pub fn parse_month(view: &View, month: &str) -> Result<Month> {
    let open_month = view.workspace.open_month(view.now);
    let has_begun = |month: Month| if month <= open_month { Ok(month) } else { Err(t!("That month has not begun.")) };
    parse_fields!(month = text::or_default(month, open_month).and_then(has_begun));
    Ok(month)
}

/// The month's statements as CSV, with a row for each currency.
pub fn export(scope: &Scope, month: &str) -> Result<PendingExport> {
    let view = &mut scope.snapshot()?;
    let month = parse_month(view, month)?;
    let sums = Sums::load(view)?;
    let mut rows = Vec::new();
    for Statement { opening: Money { currency, .. }, .. } in of_month(&sums, month) {
        let Figures {
            workspace,
            mode,
            month,
            opening,
            gross_sales,
            refunds,
            reversals,
            fees,
            payouts,
            own_accounts,
            plugipay_invoices_paid,
            adjustments,
            closing,
            tax,
            ..
        } = Figures::of(view, &sums, month, currency)?;
        let amounts = [
            opening,
            gross_sales,
            refunds,
            reversals,
            fees,
            payouts,
            own_accounts,
            plugipay_invoices_paid,
            adjustments,
            closing,
            tax,
        ];
        let labels = [
            Cell::Text(workspace),
            Cell::Plain(mode.to_string()),
            Cell::Text(month),
            Cell::Plain(currency.to_string()),
        ];
        rows.push(labels.into_iter().chain(amounts.map(|minor| Cell::Plain(currency.of(minor).decimal()))).collect());
    }
    let header = "workspace mode month currency opening gross_sales refunds reversals fees payouts own_accounts plugipay_invoices_paid adjustments closing tax";
    let file = [csv::header(&Vec::from_iter(header.split(' '))), csv::rows(rows)?].concat();
    let message = audit_msg!("{actor} exported the statement for {month}.", month);
    Ok(PendingExport::from_bytes(scope, file).with_audit_entry(Entry::in_mode(
        AuditAction::ExportStatement,
        scope.workspace().id,
        message,
    )))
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
