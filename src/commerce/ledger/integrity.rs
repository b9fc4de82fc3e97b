use std::collections::BTreeSet;

use super::{Filter, Sum, Sums, Transaction, list};
use crate::tenancy::workspaces::View;
use crate::types::error::{Error, Result};

/// How many altered transactions are reported by id. One edited column can affect a million rows.
const MAX_REPORTED_TRANSACTIONS: usize = 20;

/// Checks the ledger. An edit breaks a transaction's keyed hash, and a deletion makes its month's sum disagree.
pub fn faults(view: &mut View) -> Result<Vec<String>> {
    let stored = Sums::load(view)?;
    let mut counted = Sums::default();
    let mut faults = Vec::new();
    let check = |view: &mut View, transactions: Vec<Transaction>| {
        for transaction in transactions {
            if transaction.hash != transaction.keyed_hash(view)? && faults.len() < MAX_REPORTED_TRANSACTIONS {
                faults.push(format!("{} was edited, or added from outside", transaction.id));
            }
            counted.add(Sum { month: transaction.month(), cause: transaction.cause, money: transaction.money() });
        }
        Ok(())
    };
    match view.in_batches(|view, paging| list(view, &Filter::default(), paging), check) {
        Err(Error::Internal(_)) => return Ok(vec!["a transaction was edited and cannot be read".into()]),
        checked => checked?,
    }
    let keys: BTreeSet<_> =
        stored.iter().chain(counted.iter()).map(|sum| (sum.month, sum.cause, sum.money.currency)).collect();
    for (month, cause, currency) in keys {
        let [stored, counted] =
            [&stored, &counted].map(|sums| sums.filter(|sum| sum.month == month).of_cause(cause, currency));
        if stored != counted {
            faults.push(format!(
                "“{}” in {month} should add up to {stored}, and its transactions make {counted}",
                cause.label()
            ));
        }
    }
    Ok(faults)
}
