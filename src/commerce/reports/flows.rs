//! Money in and out on each day of a time range, for the API's reports.

use std::collections::BTreeMap;

use chrono::NaiveDate;

use crate::commerce::ledger::{self, Account, Cause};
use crate::tenancy::workspaces::View;
use crate::types::error::Result;
use crate::types::values::{Currency, TimeRange};

#[derive(Clone, Copy, Default)]
pub struct Flow {
    pub gross_sales: i64,
    pub refunds: i64,
    pub reversals: i64,
    /// Reversals that came back, since the merchant won the chargeback.
    pub won_back: i64,
    pub fees: i64,
}

impl Flow {
    pub fn inflow(self) -> i64 {
        self.gross_sales + self.won_back
    }

    pub fn outflow(self) -> i64 {
        self.refunds + self.reversals + self.fees
    }

    pub fn net(self) -> i64 {
        self.inflow() - self.outflow()
    }

    /// The figure that a ledger transaction with this cause adds to, if any.
    fn field_for(&mut self, cause: Cause) -> Option<&mut i64> {
        match cause.accounts() {
            (_, Account::Sales) => Some(&mut self.gross_sales),
            (Account::Refunds, _) => Some(&mut self.refunds),
            (Account::Reversals, _) => Some(&mut self.reversals),
            (_, Account::Reversals) => Some(&mut self.won_back),
            (Account::Fees, _) => Some(&mut self.fees),
            _ => None,
        }
    }
}

/// The total for the range, and the figures for each local day on which money moved.
pub fn in_range(view: &mut View, currency: Currency, span: TimeRange) -> Result<(Flow, BTreeMap<NaiveDate, Flow>)> {
    let mut total = Flow::default();
    let mut days = BTreeMap::<_, Flow>::new();
    for &cause in Cause::ALL.iter().filter(|cause| Flow::default().field_for(**cause).is_some()) {
        for (at, amount) in ledger::by_quarter_hour(view, cause, currency, span)? {
            let day = days.entry(view.workspace.timezone.day_of(at)).or_default();
            [day.field_for(cause), total.field_for(cause)].into_iter().flatten().for_each(|sum| *sum += amount);
        }
    }
    Ok((total, days))
}
