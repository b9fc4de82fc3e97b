//! Reconciles payouts with the bank after a backup restore.

use std::sync::Arc;

use anyhow::{Context, bail};

use crate::commerce::billing::{debts, payouts};
use crate::commerce::ledger::{Account, Cause, Sums};
use crate::infra::db::Task;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::{Scope, slugs};
use crate::types::error::Error;
use crate::types::values::{Amount, Currency, Money};
use crate::workflows::lifecycle::backup_restore;

/// `payouts release`: lifts the hold that a restore put on payouts.
pub fn release(platform: &Arc<Platform>, reason: Option<&str>) -> anyhow::Result<()> {
    let _lock = platform.store.lock(Task::Command("payouts release"))?;
    if backup_restore::release_payouts(platform, reason)? {
        outln!(
            "Payouts go on. `plugipay payouts list` has those that are due.\n\
             A suspension made after the backup was lost with it, so repeat any before you send them."
        );
    } else {
        outln!("Payouts were not paused.");
    }
    Ok(())
}

/// `payouts record-sent`: books a bank transfer that was made after the backup was taken.
pub fn record_sent(
    platform: &Arc<Platform>,
    slug: &str,
    amount: &str,
    currency: Option<Currency>,
    reference: &str,
    reason: Option<&str>,
) -> anyhow::Result<()> {
    let workspace = match slugs::resolve(platform, slug) {
        Err(Error::NotFound) => bail!("no workspace has the slug {slug}"),
        Err(Error::Gone(_)) => return record_sent_to_purged(platform, slug, amount, currency, reference),
        found => found?,
    };
    let scope = Scope::of_operator(platform, workspace).as_operator(reason);
    let sums = Sums::load(&mut scope.view()?)?;
    let managed_currencies = Vec::from_iter(sums.filter(|sum| sum.cause == Cause::ManagedPayment).currencies());
    let currency = match (currency, &managed_currencies[..]) {
        (Some(currency), _) | (None, &[currency]) => currency,
        (None, []) => scope.workspace().default_currency,
        (None, _) => bail!("{slug} has money in several currencies; say which with --currency"),
    };
    let payout = payouts::record_sent(&scope, parse_money(amount, currency)?, reference)?;
    outln!("{} is booked as paid to {slug}, as {}.", payout.money(), payout.id);
    let balance = Sums::load(&mut scope.view()?)?.balance_of(Account::Balance, currency);
    if balance.minor < 0 {
        outln!(
            "Its balance is now {balance}: it was paid twice, or a restore lost payments that its Owner must record. If \
             the amount was mistyped, undo this with `plugipay payouts mark-failed {} --reason <text>`.",
            payout.id
        );
    }
    Ok(())
}

/// Settles the debt of exactly that amount that the operator owes to a purged workspace.
fn record_sent_to_purged(
    platform: &Platform,
    slug: &str,
    amount: &str,
    currency: Option<Currency>,
    reference: &str,
) -> anyhow::Result<()> {
    let workspace = slugs::workspace_id_of(platform, slug)?;
    let matches_amount =
        |owed: Money| parse_money(amount, currency.unwrap_or(owed.currency)).is_ok_and(|sent| sent == owed);
    let mut unsettled = debts::unsettled(platform)?.into_iter();
    let debt = unsettled
        .find(|debt| debt.former_workspace == workspace && debt.is_owed_by_operator() && matches_amount(debt.money()))
        .with_context(|| {
            format!("no workspace has the slug {slug} now, and no purged one that had it is owed that amount")
        })?;
    debts::settle(platform, &debt.id, reference)?;
    outln!("{} is booked as paid to {slug}, as {}.", debt.money(), debt.id);
    Ok(())
}

fn parse_money(amount: &str, currency: Currency) -> anyhow::Result<Money> {
    let minor = Amount::typed(amount).context("--amount cannot be blank")?.positive(currency);
    Ok(currency.of(minor.map_err(|why| anyhow::anyhow!("--amount: {why}"))?))
}
