use serde::Serialize;

use super::prelude::*;
use crate::commerce::ledger::{Account, Sums};
use crate::commerce::reports::statement::{self, Figures};
use crate::commerce::reports::{flows, tax};

pub fn operations() -> Vec<Operation> {
    vec![
        op("GET /reports/pnl", Area::Ledger, "Get takings, refunds, reversals and fees", profit_and_loss),
        op("GET /reports/statement", Area::Ledger, "Get a month's statement", month_statement),
        op("GET /reports/cash-flow", Area::Ledger, "Get what came in and went out on each day", cash_flow),
    ]
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Query {
    /// The start: a time, or a date in the workspace's timezone.
    from: String,
    /// The end: a time (exclusive) or a date (inclusive).
    to: String,
    /// By default, the workspace's currency.
    currency: Option<Currency>,
}

#[derive(Serialize, JsonSchema)]
struct Period {
    from: Timestamp,
    to: Timestamp,
    currency: Currency,
}

impl Period {
    fn of(api: &Api, query: &Query) -> Result<Self> {
        let workspace = api.scope.workspace();
        let TimeRange { start: Some(from), end: Some(to) } = api.time_range(Some(&query.from), Some(&query.to))? else {
            return Err(Error::unexpected("a period lacks a bound"));
        };
        Ok(Self { from, to, currency: query.currency.unwrap_or(workspace.default_currency) })
    }

    fn span(&self) -> TimeRange {
        TimeRange { start: Some(self.from), end: Some(self.to) }
    }
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct ProfitAndLoss {
    #[serde(flatten)]
    period: Period,
    revenue: i64,
    refunds: i64,
    /// Less the chargebacks that were won.
    reversals: i64,
    platform_fees: i64,
    /// The tax collected, less the share that was refunded or reversed. `revenue` and `net` include it.
    tax: i64,
    net: i64,
    lines: [ReportLine; 4],
}

#[derive(Serialize, JsonSchema)]
struct ReportLine {
    code: Account,
    amount: i64,
}

fn profit_and_loss(api: &Api, Input(query): Input<Query>) -> Result<Plain<ProfitAndLoss>> {
    let period = Period::of(api, &query)?;
    let view = &mut api.scope.snapshot()?;
    let (total, _) = flows::in_range(view, period.currency, period.span())?;
    let tax = tax::collected(view, period.currency, period.span())?;
    let reversals = total.reversals - total.won_back;
    let lines = [
        (Account::Sales, total.gross_sales),
        (Account::Refunds, -total.refunds),
        (Account::Reversals, -reversals),
        (Account::Fees, -total.fees),
    ];
    Ok(Plain(ProfitAndLoss {
        period,
        revenue: total.gross_sales,
        refunds: total.refunds,
        reversals,
        platform_fees: total.fees,
        tax,
        net: total.net(),
        lines: lines.map(|(code, amount)| ReportLine { code, amount }),
    }))
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct CashFlow {
    #[serde(flatten)]
    period: Period,
    /// Payments, and chargebacks that were won.
    total_inflow: i64,
    /// Refunds, reversals and fees. A payout only moves the merchant's own money, and is not among them.
    total_outflow: i64,
    net: i64,
    buckets: Vec<Bucket>,
}

#[derive(Serialize, JsonSchema)]
struct Bucket {
    day: String,
    inflow: i64,
    outflow: i64,
    net: i64,
}

fn cash_flow(api: &Api, Input(query): Input<Query>) -> Result<Plain<CashFlow>> {
    let period = Period::of(api, &query)?;
    let (total, days) = flows::in_range(&mut api.view()?, period.currency, period.span())?;
    let buckets = days.into_iter().map(|(day, flow)| Bucket {
        day: day.to_string(),
        inflow: flow.inflow(),
        outflow: flow.outflow(),
        net: flow.net(),
    });
    Ok(Plain(CashFlow {
        period,
        total_inflow: total.inflow(),
        total_outflow: total.outflow(),
        net: total.net(),
        buckets: buckets.collect(),
    }))
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct StatementQuery {
    /// As in 2027-01. By default, the current one.
    month: Option<String>,
    /// By default, the workspace's currency.
    currency: Option<Currency>,
}

fn month_statement(api: &Api, Input(query): Input<StatementQuery>) -> Result<Plain<Figures>> {
    let view = &mut api.scope.snapshot()?;
    let month = statement::parse_month(view, query.month.as_deref().unwrap_or_default())?;
    let sums = Sums::load(view)?;
    Figures::of(view, &sums, month, query.currency.unwrap_or(view.workspace.default_currency)).map(Plain)
}
