use std::sync::Arc;

use anyhow::{Context, ensure};

use crate::{
    billing::{invoices, payouts, record::BillingRecord},
    error::{Error, Result},
    platform::Platform,
    store::Paging,
    values::{Id, IdKind},
    workspaces::Scope,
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
        Ok(Scope::for_each(platform, |scope| {
            let view = &mut scope.view()?;
            if BillingRecord::get(view)?.payouts_paused {
                eprintln!(
                    "The payouts of {} are paused until its new Owner confirms the account.",
                    view.workspace.slug
                );
                return Ok(());
            }
            for payout in payouts::list(
                view,
                Some(payouts::Status::Pending),
                Paging { oldest_first: true, ..Paging::newest(u16::MAX) },
            )?
            .rows
            {
                let (account, since) = (payout.account(view)?, view.workspace.timezone.date(payout.created_at));
                let (id, slug, money) = (payout.id, &view.workspace.slug, payout.money());
                println!(
                    "{id}\t{slug}\t{since}\t{money}\t{}\t{}\t{}",
                    account.bank_name, account.account_number, account.account_holder
                );
            }
            Ok(())
        })?)
    }

    pub fn on_invoices(self, platform: &Arc<Platform>) -> anyhow::Result<()> {
        if let Self::MarkPaid { id, reference } = self {
            return mark_paid(platform, &id, &reference, invoices::FeeInvoice::get, invoices::mark_paid);
        }
        println!("id\tworkspace\tmonth\tdue");
        Ok(Scope::for_each(platform, |scope| {
            for invoice in invoices::list(&mut scope.view()?)?.iter().filter(|invoice| invoice.is_open) {
                println!("{}\t{}\t{}\t{}", invoice.id, scope.workspace().slug, invoice.month(), invoice.due());
            }
            Ok(())
        })?)
    }
}

fn mark_paid<K: IdKind, T>(
    platform: &Arc<Platform>,
    id: &str,
    reference: &str,
    get: fn(&mut crate::workspaces::View, Id<K>) -> Result<T>,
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
    mark(&owner.with_context(|| format!("no workspace has {id}"))?, id, reference)?;
    println!("{id} is marked as paid.");
    Ok(())
}
