use std::collections::BTreeSet;

use super::{Filter, Sum, Sums, list};
use crate::{
    error::{Error, Result},
    store::Paging,
    workspaces::View,
};

/// Enough to start from. One edited column can spoil a million rows.
const MOST_NAMED: usize = 20;

/// An edit spoils a transaction's keyed hash, and a removal leaves its month's sum without it.
pub fn faults(view: &mut View) -> Result<Vec<String>> {
    let (stored, mut counted, mut faults) = (Sums::load(view)?, Sums::default(), Vec::new());
    let mut paging = Some(Paging::from_start());
    while let Some(current) = paging {
        let page = match list(view, &Filter::default(), current) {
            Err(Error::Internal(_)) => return Ok(vec!["a transaction was edited and cannot be read".into()]),
            page => page?,
        };
        paging = current.following(&page);
        for transaction in page.rows {
            if transaction.hash != transaction.keyed_hash(view)? && faults.len() < MOST_NAMED {
                faults.push(format!("{} was edited, or added from outside", transaction.id));
            }
            counted.add(Sum { month: transaction.month(), cause: transaction.cause, money: transaction.money() });
        }
    }
    let keys: BTreeSet<_> =
        stored.iter().chain(counted.iter()).map(|sum| (sum.month, sum.cause, sum.money.currency)).collect();
    for (month, cause, currency) in keys {
        let [stored, counted] =
            [&stored, &counted].map(|sums| sums.only(|sum| sum.month == month).of_cause(cause, currency));
        if stored != counted {
            faults.push(format!(
                "“{}” in {month} should add up to {stored}, and its transactions make {counted}",
                cause.label()
            ));
        }
    }
    Ok(faults)
}
