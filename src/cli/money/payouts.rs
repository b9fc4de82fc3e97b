use std::sync::Arc;

use anyhow::ensure;

use super::{after_restore, debt, find_scope_for, purged_workspace_label};
use crate::cli::plural::count;
use crate::commerce::billing::debts::{self, Counterparty};
use crate::commerce::billing::{Hold, payouts};
use crate::commerce::ledger::Sums;
use crate::commerce::payments::balance::{self, Payout, PayoutStatus as Status};
use crate::commerce::payments::methods::BankAccount;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::Scope;
use crate::types::error::Result;
use crate::types::values::{Currency, PayoutId};

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the payouts that are due, one per line, with tab-separated columns
    List {
        /// List the payouts that were sent and are not yet marked as paid or failed
        #[arg(long)]
        in_transit: bool,
    },
    /// Lock the amount and bank account of a payout that you are about to send, and print them
    MarkInTransit {
        id: String,
        /// The bank's reference for the transfer
        #[arg(long, default_value = "", hide_default_value = true)]
        reference: String,
    },
    /// Record that a payout in transit has arrived
    MarkPaid {
        id: String,
        /// The bank's reference for the transfer
        #[arg(long)]
        reference: String,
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
    /// Resume payouts after a restore, once you have recorded those sent since the backup
    Release {
        /// The reason, for the audit logs
        #[arg(long, value_name = "TEXT")]
        reason: Option<String>,
    },
    /// After a restore, book a transfer that had left the bank since the backup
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
    },
}

/// Changes a payout's status. The text is the bank reference or the reason, depending on the command.
type Transition = fn(&Scope, PayoutId, &str) -> Result<Payout>;

impl Command {
    pub fn run(self, platform: &Arc<Platform>) -> anyhow::Result<()> {
        let (id, reference_or_reason, transition, state): (_, _, Transition, _) = match &self {
            Self::List { in_transit } => return list(platform, *in_transit, false),
            Self::Release { reason } => return after_restore::release(platform, reason.as_deref()),
            Self::RecordSent { slug, amount, currency, reference } => {
                return after_restore::record_sent(platform, slug, amount, *currency, reference);
            }
            Self::MarkInTransit { id, reference } => (id, reference, payouts::mark_in_transit, "in transit"),
            Self::MarkPaid { id, reference } => (id, reference, payouts::mark_paid, "paid"),
            Self::MarkFailed { id, reason } => (id, reason, payouts::mark_failed, "failed"),
            Self::Cancel { id, reason } => (id, reason, payouts::cancel, "cancelled"),
        };
        ensure!(
            !matches!(self, Self::MarkPaid { .. }) || !reference_or_reason.trim().is_empty(),
            "--reference cannot be blank"
        );
        let Some((scope, id)) = find_scope_for(platform, id, Payout::get)? else {
            self.update_debt(platform, id)?;
            println!("{id} is marked as {state}.");
            return Ok(());
        };
        let payout = transition(&scope, id, reference_or_reason)?;
        println!("{id} is marked as {state}.");
        let account = payout.account(&scope.view()?)?;
        eprintln!(
            "It is {} for {}, {}, {}.",
            payout.money(),
            account.bank_name,
            account.account_number,
            account.account_holder
        );
        Ok(())
    }

    /// Applies the command to a payout that a purged workspace left behind as a debt.
    fn update_debt(&self, platform: &Platform, id: &str) -> anyhow::Result<()> {
        let debt = debt(platform, id, true)?;
        let is_changed = match self {
            Self::MarkPaid { reference, .. } => {
                ensure!(debt.is_in_transit, "{id} is not in transit; run `payouts mark-in-transit {id}` first");
                debts::settle(platform, id, reference).map(|()| true)?
            }
            Self::MarkInTransit { .. } => {
                ensure!(!debts::is_held(platform, &debt)?, "payouts are {}", Hold::BackupRestore);
                debts::set_in_transit(platform, &debt, true)?
            }
            Self::MarkFailed { .. } => debts::set_in_transit(platform, &debt, false)?,
            _ => false,
        };
        ensure!(is_changed, "a purge left {id}, and its state does not allow this");
        match debt.counterparty(platform)? {
            Counterparty { account: Some(account), .. } => {
                eprintln!("It is {} for {}.", debt.money(), account_columns(&account).replace('\t', ", "));
            }
            Counterparty { contact, .. } => {
                eprintln!("It is {}, with no account on record: ask {contact}.", debt.money())
            }
        }
        Ok(())
    }
}

/// Lists either the payouts that are due or those in transit, never both, so that none is sent twice. With `is_backup`,
/// every payout counts as held, because a backup gets its holds only when it is restored.
pub fn list(platform: &Arc<Platform>, in_transit: bool, is_backup: bool) -> anyhow::Result<()> {
    println!("id\tworkspace\tdue since\tamount\tbank\taccount\tholder");
    let mut in_transit_count = 0;
    Scope::for_each(platform, |scope| {
        let view = &mut scope.view()?;
        for payout in balance::live_payouts_with_status(view, &[Status::Pending, Status::InTransit])? {
            let id = payout.id;
            let money = payout.money();
            let is_sent = payout.status == Status::InTransit;
            let hold = if is_sent {
                None
            } else {
                payouts::hold(view, money.currency)?.or(is_backup.then_some(Hold::BackupRestore))
            };
            let slug = &view.workspace.slug;
            let since = view.workspace.timezone.date(payout.created_at);
            in_transit_count += usize::from(is_sent);
            match hold {
                _ if is_sent != in_transit => {}
                Some(hold) => eprintln!("A payout of {money} to {slug} is {hold}."),
                None => println!("{id}\t{slug}\t{since}\t{money}\t{}", account_columns(&payout.account(view)?)),
            }
        }
        for money in balance::all(&Sums::load(view)?).into_iter().filter(|money| money.minor > 0 && !in_transit) {
            if let Some(hold) = payouts::hold(view, money.currency)? {
                eprintln!("{} has a balance of {money}, whose payout is {hold}.", view.workspace.slug);
            }
        }
        Ok(())
    })?;
    for debt in debts::unsettled(platform)?.iter().filter(|debt| debt.is_owed_by_operator()) {
        let account = payee_columns(debt.counterparty(platform)?);
        in_transit_count += usize::from(debt.is_in_transit);
        if !debt.is_in_transit && !in_transit && (is_backup || debts::is_held(platform, debt)?) {
            eprintln!("A payout of {} to {} is {}.", debt.money(), purged_workspace_label(debt), Hold::BackupRestore);
        } else if debt.is_in_transit == in_transit {
            println!("{}\t{}\t{}\t{}\t{account}", debt.id, purged_workspace_label(debt), debt.dated, debt.money());
        }
    }
    if in_transit_count > 0 && !in_transit {
        eprintln!("In transit, and shown with --in-transit: {}.", count(in_transit_count, "payout"));
    }
    Ok(())
}

/// The bank, account number and holder, separated by tabs.
fn account_columns(account: &BankAccount) -> String {
    format!("{}\t{}\t{}", account.bank_name, account.account_number, account.account_holder)
}

fn payee_columns(Counterparty { account, contact }: Counterparty) -> String {
    account.map_or_else(|| format!("-\t-\task {contact}"), |account| account_columns(&account))
}
