//! `plugipay payouts`.

use std::sync::Arc;

use anyhow::ensure;

use super::batch::{BatchOptions, SettleOptions};
use super::{after_restore, debt, find_scope_for, payout_list};
use crate::cli::open_data::{for_command, open_without_holds};
use crate::cli::output::Output;
use crate::cli::reason::Reason;
use crate::commerce::billing::debts::{self, Counterparty};
use crate::commerce::billing::{Hold, payouts};
use crate::commerce::payments::balance::Payout;
use crate::commerce::payments::methods::BankAccount;
use crate::infra::config::Config;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::Scope;
use crate::types::values::{Currency, Money, PayoutId};

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the payouts that are due
    List {
        /// List the payouts that were sent and are not yet marked as paid or failed
        #[arg(long)]
        in_transit: bool,
        #[command(flatten)]
        output: Output,
    },
    /// Put the due payouts of one region and currency in transit, and write them to a CSV file for the bank
    Batch(BatchOptions),
    /// Record the results that you have entered in a batch's file. It is safe to repeat
    Settle(SettleOptions),
    #[command(flatten)]
    Update(Update),
    /// Resume payouts after a restore, once you have recorded those sent since the backup
    Release(Reason),
    /// Book a transfer that left the bank, but was lost in a restore or wrongly marked as failed
    RecordSent {
        slug: String,
        /// The amount, such as 150000 or 12.50
        #[arg(long)]
        amount: String,
        /// The currency, needed only if the workspace holds several
        #[arg(long, value_name = "CODE")]
        currency: Option<Currency>,
        /// The bank's reference for the transfer
        #[arg(long)]
        reference: String,
        #[command(flatten)]
        reason: Reason,
    },
}

#[derive(clap::Subcommand)]
pub enum Update {
    /// Lock the amount and bank account of a payout that you are about to send, and print them
    MarkInTransit {
        id: String,
        /// The bank's reference for the transfer
        #[arg(long, default_value = "", hide_default_value = true)]
        reference: String,
        #[command(flatten)]
        reason: Reason,
    },
    /// Record that a payout in transit has arrived
    MarkPaid {
        id: String,
        /// The bank's reference for the transfer
        #[arg(long)]
        reference: String,
        #[command(flatten)]
        reason: Reason,
    },
    /// Record that a transfer came back, even after `mark-paid`. The money goes out again with the next payout
    MarkFailed {
        id: String,
        /// The reason, which the Owner sees
        #[arg(long, default_value = "", hide_default_value = true)]
        reason: String,
    },
    /// Cancel a payout that is due, and return its amount to the workspace's balance
    Cancel {
        id: String,
        /// The reason, which the Owner sees
        #[arg(long, default_value = "", hide_default_value = true)]
        reason: String,
    },
}

impl Command {
    pub fn run(self, config: Config) -> anyhow::Result<()> {
        match self {
            Self::List { in_transit, output } => {
                let opened = open_without_holds(config)?;
                payout_list::run(&opened.platform, in_transit, opened.is_restored(), output)
            }
            Self::Batch(options) => options.run(&for_command(config)?),
            Self::Settle(options) => options.run(&for_command(config)?),
            Self::Update(update) => update.run(&for_command(config)?),
            Self::Release(reason) => after_restore::release(&for_command(config)?, reason.text()),
            Self::RecordSent { slug, amount, currency, reference, reason } => {
                after_restore::record_sent(&for_command(config)?, &slug, &amount, currency, &reference, reason.text())
            }
        }
    }
}

impl Update {
    fn run(self, platform: &Arc<Platform>) -> anyhow::Result<()> {
        // The reason for a failure or a cancellation is stored on the payout, which shows it wherever it is needed.
        let (id, reason, state) = match &self {
            Self::MarkInTransit { id, reason, .. } => (id, reason, "in transit"),
            Self::MarkPaid { id, reason, reference } => {
                ensure!(!reference.trim().is_empty(), "--reference cannot be blank");
                (id, reason, "paid")
            }
            Self::MarkFailed { id, .. } => (id, &Reason::default(), "failed"),
            Self::Cancel { id, .. } => (id, &Reason::default(), "cancelled"),
        };
        let details = match find_scope_for(platform, id, reason, Payout::get)? {
            Some((scope, id)) => self.update_payout(&scope, id)?,
            None => self.update_debt(platform, id)?,
        };
        outln!("{id} is marked as {state}.");
        errln!("It is {details}.");
        Ok(())
    }

    /// Returns the amount and where it goes.
    fn update_payout(&self, scope: &Scope, id: PayoutId) -> anyhow::Result<String> {
        let payout = match self {
            Self::MarkInTransit { reference, .. } => payouts::mark_in_transit(scope, id, reference, None),
            Self::MarkPaid { reference, .. } => payouts::mark_paid(scope, id, reference),
            Self::MarkFailed { reason, .. } => payouts::mark_failed(scope, id, reason),
            Self::Cancel { reason, .. } => payouts::cancel(scope, id, reason),
        }?;
        Ok(describe(payout.money(), &payout.account(&scope.view()?)?))
    }

    /// Like [`Self::update_payout`], for a payout that a purged workspace left behind as a debt.
    fn update_debt(&self, platform: &Platform, id: &str) -> anyhow::Result<String> {
        let debt = debt(platform, id)?;
        let is_changed = match self {
            Self::MarkPaid { reference, .. } => {
                ensure!(debt.is_in_transit, "{id} is not in transit; run `payouts mark-in-transit {id}` first");
                debts::settle(platform, id, reference).map(|()| true)?
            }
            Self::MarkInTransit { .. } => {
                ensure!(!debts::is_held(platform, &debt)?, "payouts are {}", Hold::BackupRestore);
                debts::mark_in_transit(platform, &debt, None)?
            }
            Self::MarkFailed { .. } => debts::mark_failed(platform, &debt)?,
            Self::Cancel { .. } => false,
        };
        ensure!(is_changed, "a purge left {id}, and its state does not allow this");
        Ok(match debt.counterparty(platform)? {
            Counterparty { account: Some(account), .. } => describe(debt.money(), &account),
            Counterparty { contact, .. } => format!("{}, with no account on record: ask {contact}", debt.money()),
        })
    }
}

fn describe(money: Money, account: &BankAccount) -> String {
    format!("{money} for {}, {}, {}", account.bank_name, account.account_number, account.account_holder)
}
