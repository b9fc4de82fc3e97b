//! `payouts list`.

use std::sync::Arc;

use serde::Serialize;

use crate::cli::output::{Cell, Output, Row};
use crate::cli::plural::count;
use crate::cli::progress;
use crate::commerce::billing::{Hold, banks};
use crate::infra::platform::Platform;
use crate::types::values::{BatchId, Money, Region, Timestamp};
use crate::workflows::operator::transfers::{Transfer, Unsettled};

/// Lists either the payouts that are due or those in transit, never both, so that none is sent twice. With `is_backup`,
/// every payout counts as held, because a backup gets its holds only when it is restored.
pub fn run(platform: &Arc<Platform>, in_transit: bool, is_backup: bool, output: Output) -> anyhow::Result<()> {
    let Unsettled { transfers, held_balances } = progress::show(|progress| Unsettled::load(platform, progress))?;
    let (sent, mut due): (Vec<_>, Vec<_>) = transfers.into_iter().partition(|transfer| transfer.is_in_transit);
    if in_transit {
        sent.iter().for_each(print_warnings);
        return output
            .list(&Vec::from_iter(sent.iter().map(|sent| InTransit { payout: sent.into(), batch: sent.batch })));
    }
    for transfer in &mut due {
        transfer.hold = transfer.hold.or(is_backup.then_some(Hold::BackupRestore));
    }
    output.list(&Vec::from_iter(due.iter().filter(|transfer| transfer.hold.is_none()).map(Listed::from)))?;
    due.iter().for_each(print_warnings);
    for (slug, money, hold) in held_balances {
        errln!("{slug} has a balance of {money}, whose payout is {hold}.");
    }
    if !sent.is_empty() {
        errln!("In transit, and shown with --in-transit: {}.", count(sent.len(), "payout"));
    }
    Ok(())
}

/// Prints any reason not to send the transfer.
pub fn print_warnings(transfer: &Transfer) {
    let Transfer { id, money, workspace, .. } = transfer;
    match transfer.hold {
        Some(hold) if transfer.is_stopped_in_transit() => errln!(
            "{id} is in transit, but payouts to {workspace} are now {hold}. \
             If the bank has not sent it, stop it there and run `payouts mark-failed {id}`."
        ),
        Some(hold) if !transfer.is_in_transit => errln!("A payout of {money} to {workspace} is {hold}."),
        _ => {}
    }
    for other in &transfer.shares_account_with {
        errln!("{workspace} has the same payout account as {other}, which is suspended.");
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Listed<'a> {
    id: &'a str,
    slug: &'a str,
    region: Region,
    due_since: Timestamp,
    #[serde(skip)]
    due_day: &'a str,
    amount: Money,
    bank_code: Option<&'a str>,
    bank_name: Option<&'a str>,
    account_number: Option<&'a str>,
    account_holder: Option<&'a str>,
    /// Whom to ask, if a purged workspace left no account that may be used.
    ask: Option<&'a str>,
}

impl<'a> From<&'a Transfer> for Listed<'a> {
    fn from(transfer: &'a Transfer) -> Self {
        let account = transfer.account.as_ref();
        Self {
            id: &transfer.id,
            slug: &transfer.workspace,
            region: transfer.region,
            due_since: transfer.due_since,
            due_day: &transfer.due_day,
            amount: transfer.money,
            bank_code: account.map(|account| banks::code_of(&account.bank_name).unwrap_or(banks::OTHER)),
            bank_name: account.map(|account| account.bank_name.as_str()),
            account_number: account.map(|account| account.account_number.as_str()),
            account_holder: account.map(|account| account.account_holder.as_str()),
            ask: transfer.contact.as_deref(),
        }
    }
}

impl Row for Listed<'_> {
    const NOUN: &'static str = "payout";
    const COLUMNS: &'static [&'static str] = &["id", "workspace", "due since", "amount", "bank", "account", "holder"];

    fn cells(&self) -> Vec<Cell> {
        vec![
            Cell::text(self.id),
            Cell::text(self.slug),
            Cell::text(self.due_day),
            Cell::money(self.amount),
            Cell::optional(self.bank_name),
            Cell::optional(self.account_number),
            self.ask.map_or(Cell::optional(self.account_holder), |contact| Cell::Text(format!("ask {contact}"))),
        ]
    }
}

#[derive(Serialize)]
struct InTransit<'a> {
    #[serde(flatten)]
    payout: Listed<'a>,
    batch: Option<BatchId>,
}

impl Row for InTransit<'_> {
    const NOUN: &'static str = "payout";
    const COLUMNS: &'static [&'static str] =
        &["id", "workspace", "due since", "amount", "bank", "account", "holder", "batch"];

    fn cells(&self) -> Vec<Cell> {
        self.payout.cells().into_iter().chain([Cell::optional(self.batch)]).collect()
    }
}
