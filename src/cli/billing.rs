use std::sync::Arc;

use anyhow::{bail, ensure};

use crate::{
    billing::{
        debts,
        debts::{Counterpart, Debt},
        invoices, payouts,
        record::BillingRecord,
    },
    error::{Error, Result},
    payments::methods::BankAccount,
    platform::Platform,
    values::{Id, IdKind},
    workspaces::{Scope, View},
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print those that are not paid, one to a line, with tabs between the columns
    List,
    /// Record that one has been paid
    MarkPaid {
        id: String,
        /// The bank's reference for the transfer
        #[arg(long)]
        reference: String,
    },
}

impl Command {
    pub fn on_payouts(self, platform: &Arc<Platform>) -> anyhow::Result<()> {
        if let Self::MarkPaid { id, reference } = self {
            return mark_paid(platform, &id, &reference, payouts::Payout::get, payouts::mark_paid);
        }
        println!("id\tworkspace\tdue since\tamount\tbank\taccount\tholder");
        Scope::for_each(platform, |scope| {
            let view = &mut scope.view()?;
            let (hold, due) = (BillingRecord::get(view)?.payout_hold(view), payouts::pending(view)?);
            for payout in due {
                let (id, slug, money) = (payout.id, &view.workspace.slug, payout.money());
                let (account, since) =
                    (columns(&payout.account(view)?), view.workspace.timezone.date(payout.created_at));
                match hold {
                    Some(hold) => eprintln!("A payout of {slug} is {hold}."),
                    None => println!("{id}\t{slug}\t{since}\t{money}\t{account}"),
                }
            }
            Ok(())
        })?;
        for debt in debts::unsettled(platform)?.iter().filter(|debt| debt.is_ours_to_pay()) {
            let account = match debt.counterpart(platform)? {
                Counterpart::Account(account) => columns(&account),
                Counterpart::Contact(contact) => format!("-\t-\task {contact}"),
            };
            println!("{}\t{}\t{}\t{}\t{account}", debt.id, purged(debt), debt.dated, debt.money());
        }
        Ok(())
    }

    pub fn on_invoices(self, platform: &Arc<Platform>) -> anyhow::Result<()> {
        if let Self::MarkPaid { id, reference } = self {
            return mark_paid(platform, &id, &reference, invoices::FeeInvoice::get, invoices::mark_paid);
        }
        println!("id\tworkspace\tmonth\tdue");
        Scope::for_each(platform, |scope| {
            for invoice in invoices::list(&mut scope.view()?)?.iter().filter(|invoice| invoice.is_open) {
                println!("{}\t{}\t{}\t{}", invoice.id, scope.workspace().slug, invoice.month(), invoice.due());
            }
            Ok(())
        })?;
        for debt in debts::unsettled(platform)?.iter().filter(|debt| !debt.is_ours_to_pay()) {
            if let Counterpart::Contact(contact) = debt.counterpart(platform)? {
                println!("{}\t{}, ask {contact}\t{}\t{}", debt.id, purged(debt), debt.dated, debt.money());
            }
        }
        Ok(())
    }
}

fn columns(account: &BankAccount) -> String {
    format!("{}\t{}\t{}", account.bank_name, account.account_number, account.account_holder)
}

fn purged(debt: &Debt) -> String {
    format!("{} (purged, {})", debt.workspace_name, debt.former_workspace)
}

fn mark_paid<K: IdKind, T>(
    platform: &Arc<Platform>,
    id: &str,
    reference: &str,
    get: fn(&mut View, Id<K>) -> Result<T>,
    mark: fn(&Scope, Id<K>, &str) -> Result<()>,
) -> anyhow::Result<()> {
    ensure!(!reference.trim().is_empty(), "--reference cannot be blank");
    let (id, mut owner) = (id.parse().map_err(anyhow::Error::msg)?, None);
    Scope::for_each(platform, |scope| {
        let found = get(&mut scope.view()?, id);
        match found {
            Err(Error::NotFound) => Ok(()),
            found => found.map(|_| owner = Some(scope)),
        }
    })?;
    match owner.map_or_else(|| debts::settle(platform, id.as_str(), reference), |scope| mark(&scope, id, reference)) {
        Err(Error::NotFound) => bail!("no workspace has {id}, and no purge left it unpaid"),
        marked => marked?,
    }
    println!("{id} is marked as paid.");
    Ok(())
}
