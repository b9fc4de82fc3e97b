//! Money in and out on each day of a time range, for the API's reports.

use std::collections::BTreeMap;

use chrono::NaiveDate;

use crate::commerce::ledger::{self, Account, Cause};
use crate::tenancy::workspaces::View;
use crate::types::error::Result;
use crate::types::values::{Currency, Span};

#[derive(Clone, Copy, Default)]
pub struct Flow {
    pub takings: i64,
    pub refunds: i64,
    pub reversals: i64,
    pub fees: i64,
}

impl Flow {
    pub fn outflow(self) -> i64 {
        self.refunds + self.reversals + self.fees
    }

    pub fn net(self) -> i64 {
        self.takings - self.outflow()
    }

    fn of(&mut self, cause: Cause) -> Option<&mut i64> {
        match cause.accounts() {
            (_, Account::Sales) => Some(&mut self.takings),
            (Account::Refunds, _) => Some(&mut self.refunds),
            (Account::Reversals, _) => Some(&mut self.reversals),
            (Account::Fees, _) => Some(&mut self.fees),
            _ => None,
        }
    }
}

/// The total for the range, and the figures for each local day on which money moved.
pub fn within(view: &mut View, currency: Currency, span: Span) -> Result<(Flow, BTreeMap<NaiveDate, Flow>)> {
    let mut total = Flow::default();
    let mut days = BTreeMap::<_, Flow>::new();
    for &cause in Cause::ALL.iter().filter(|cause| Flow::default().of(**cause).is_some()) {
        for (at, amount) in ledger::by_quarter_hour(view, cause, currency, span)? {
            let day = days.entry(view.workspace.timezone.day_of(at)).or_default();
            [day.of(cause), total.of(cause)].into_iter().flatten().for_each(|sum| *sum += amount);
        }
    }
    Ok((total, days))
}
