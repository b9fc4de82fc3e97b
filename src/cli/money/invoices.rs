use std::sync::Arc;

use anyhow::ensure;

use super::{debt, find_scope_for, purged_workspace_label};
use crate::commerce::billing::debts;
use crate::commerce::billing::invoices::{self, FeeInvoice};
use crate::commerce::ledger::Sums;
use crate::commerce::payments::balance;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::Scope;

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the unpaid invoices, one per line, with tab-separated columns
    List,
    /// Record that an invoice has been paid
    MarkPaid {
        id: String,
        /// The bank's reference for the transfer
        #[arg(long)]
        reference: String,
    },
}

impl Command {
    pub fn run(self, platform: &Arc<Platform>) -> anyhow::Result<()> {
        let Self::MarkPaid { id, reference } = self else { return list(platform) };
        ensure!(!reference.trim().is_empty(), "--reference cannot be blank");
        match find_scope_for(platform, &id, FeeInvoice::get)? {
            Some((scope, id)) => invoices::mark_paid(&scope, id, &reference)?,
            None => debts::settle(platform, &debt(platform, &id, false)?.id, &reference)?,
        }
        println!("{id} is marked as paid.");
        Ok(())
    }
}

fn list(platform: &Arc<Platform>) -> anyhow::Result<()> {
    println!("id\tworkspace\tmonth\tdue");
    Scope::for_each(platform, |scope| {
        let view = &mut scope.view()?;
        let slug = &scope.workspace().slug;
        for invoice in invoices::list(view)?.iter().filter(|invoice| invoice.is_open) {
            println!("{}\t{slug}\t{}\t{}", invoice.id, invoice.month(), invoice.due());
        }
        for money in balance::all(&Sums::load(view)?).iter().filter(|money| money.minor < 0) {
            eprintln!(
                "The balance of {slug} is {money}. What new takings do not make up is invoiced at the month's end."
            );
        }
        Ok(())
    })?;
    for debt in debts::unsettled(platform)?.iter().filter(|debt| !debt.is_owed_by_operator()) {
        let contact = debt.counterparty(platform)?.contact;
        println!("{}\t{}, ask {contact}\t{}\t{}", debt.id, purged_workspace_label(debt), debt.dated, debt.money());
    }
    Ok(())
}
