//! What a workspace and the operator owe each other.

use std::collections::BTreeMap;

use super::{invoices, payouts};
use crate::{
    error::Result,
    payments::{balance, fees},
    values::{FeeInvoiceId, Money, Month, PayoutId},
    workspaces::View,
};

pub struct Sum {
    /// Of its payout or invoice, or a new one of that kind.
    pub id: String,
    /// Above zero the operator owes it.
    pub money: Money,
    pub dated: String,
}

pub fn sums(view: &mut View) -> Result<Vec<Sum>> {
    let (now, zone, mut sums) = (view.now, view.workspace.timezone, Vec::new());
    let owed_to_operator = |id: FeeInvoiceId, money: Money, month: Month| Sum {
        id: id.to_string(),
        money: money.currency.of(-money.minor),
        dated: month.to_string(),
    };
    for payout in payouts::pending(view)? {
        sums.push(Sum { id: payout.id.to_string(), money: payout.money(), dated: zone.date(payout.created_at) });
    }
    for money in balance::all(view)? {
        sums.push(if money.minor > 0 {
            Sum { id: PayoutId::new(now).to_string(), money, dated: zone.date(now) }
        } else {
            owed_to_operator(FeeInvoiceId::new(now), money.currency.of(-money.minor), Month::of(now, zone))
        });
    }
    for invoice in invoices::list(view)?.iter().filter(|invoice| invoice.is_open) {
        sums.extend(invoices::owed(&invoice.lines).map(|money| owed_to_operator(invoice.id, money, invoice.month())));
    }
    for (month, money) in fees::unbilled(view)? {
        sums.push(owed_to_operator(FeeInvoiceId::new(now), money, month));
    }
    sums.retain(|sum| sum.money.minor != 0);
    Ok(sums)
}

/// To the workspace, and by it, each as a total for each currency.
pub fn each_way(view: &mut View) -> Result<[Vec<Money>; 2]> {
    let sums = sums(view)?;
    Ok([1, -1].map(|sign: i64| {
        let mut totals: BTreeMap<&str, Money> = BTreeMap::new();
        for Sum { money, .. } in sums.iter().filter(|sum| sum.money.minor.signum() == sign) {
            totals.entry(money.currency.as_str()).or_insert(money.currency.of(0)).minor += money.minor.abs();
        }
        totals.into_values().collect()
    }))
}
