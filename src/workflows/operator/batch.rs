//! Puts due payouts in transit as one batch.
//!
//! Each payout joins the batch in its own transaction, which checks again that it is due. So after a crash a payout is
//! either in this batch or still due, and the batch's file can be written from the database at any time.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Progress;
use super::transfers::{Payee, Transfer};
use crate::commerce::billing::{debts, payouts};
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::Scope;
use crate::types::error::{Error, Result};
use crate::types::values::{BatchId, Currency, Region};

/// The transfers for the next batch. It fails unless those that match are all of one region and currency.
pub fn select(transfers: &[Transfer], region: Option<Region>, currency: Option<Currency>) -> Result<Vec<&Transfer>> {
    let matches = |transfer: &&Transfer| {
        transfer.is_ready()
            && region.is_none_or(|region| region == transfer.region)
            && currency.is_none_or(|currency| currency == transfer.money.currency)
    };
    let selected = Vec::from_iter(transfers.iter().filter(matches));
    let groups = BTreeSet::from_iter(selected.iter().map(|transfer| (transfer.region, transfer.money.currency)));
    if groups.len() > 1 {
        let options = groups.iter().map(|(region, currency)| format!("\n  --region {region} --currency {currency}"));
        return Err(Error::conflict(english!(
            "a batch has one region and one currency, and nothing was changed. Add one of:{}",
            String::from_iter(options)
        )));
    }
    Ok(selected)
}

/// Puts the transfers in transit, and returns a note on each that could not go after all.
pub fn send(
    platform: &Arc<Platform>,
    batch: BatchId,
    transfers: &[&Transfer],
    reason: Option<&str>,
    progress: Progress,
) -> Result<Vec<String>> {
    let mut left_out = Vec::new();
    for transfer in transfers {
        let sent = match &transfer.payee {
            Payee::Purged(debt) => debts::mark_in_transit(platform, debt, Some(batch)).map(drop),
            Payee::Workspace(workspace, id) => Scope::of_system(platform, transfer.region, *workspace)
                .and_then(|scope| payouts::mark_in_transit(&scope.as_operator(reason), *id, "", Some(batch)))
                .map(drop),
        };
        match sent {
            Err(error @ (Error::Conflict { .. } | Error::Unavailable(_) | Error::NotFound)) => {
                left_out.push(format!("{} of {} was left out: {error}", transfer.id, transfer.workspace));
            }
            sent => sent?,
        }
        progress("payouts put in transit");
    }
    Ok(left_out)
}
