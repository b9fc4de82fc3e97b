//! `plugipay invoices`: Plugipay's own invoices to workspaces.

use std::sync::Arc;

use anyhow::{Context, ensure};
use serde::Serialize;

use crate::cli::open_data::{for_command, open_without_holds};
use crate::cli::output::{Cell, Output, Row};
use crate::cli::progress;
use crate::cli::reason::Reason;
use crate::commerce::billing::debts::Debt;
use crate::commerce::billing::invoices::{self, FeeInvoice, numbers};
use crate::commerce::billing::{debts, revenue};
use crate::commerce::ledger::Sums;
use crate::commerce::payments::balance;
use crate::infra::config::Config;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::Scope;
use crate::types::values::{Money, Timestamp};

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the unpaid invoices
    List(Output),
    /// Record that an invoice has been paid
    MarkPaid {
        /// The invoice's id, its number, or the payment reference that the merchant quoted
        id: String,
        /// The bank's reference for the transfer
        #[arg(long)]
        reference: String,
        #[command(flatten)]
        reason: Reason,
    },
    /// Write off what is owed on an invoice
    Waive {
        /// The invoice's id or number
        id: String,
        #[command(flatten)]
        reason: Reason,
    },
}

impl Command {
    pub fn run(self, config: Config) -> anyhow::Result<()> {
        match self {
            Self::List(output) => {
                let (open, notes) = load_open(&open_without_holds(config)?.platform)?;
                output.list(&open)?;
                notes.iter().for_each(|note| errln!("{note}"));
            }
            Self::MarkPaid { id, reference, reason } => {
                ensure!(!reference.trim().is_empty(), "--reference cannot be blank");
                let platform = &for_command(config)?;
                let found = find(platform, &id, &reason)?;
                match &found {
                    Found::InWorkspace(scope, invoice) => invoices::mark_paid(scope, invoice.id, &reference)?,
                    Found::Purged(debt) => debts::settle(platform, &debt.id, &reference)?,
                }
                outln!("{id} is marked as paid: {}.", found.describe());
            }
            Self::Waive { id, reason } => {
                let platform = &for_command(config)?;
                let found = find(platform, &id, &reason)?;
                match &found {
                    Found::InWorkspace(scope, invoice) => invoices::waive(scope, invoice.id)?,
                    Found::Purged(debt) => debts::waive(platform, debt)?,
                }
                outln!("{id} is waived: {}.", found.describe());
            }
        }
        Ok(())
    }
}

enum Found {
    InWorkspace(Box<Scope>, Box<FeeInvoice>),
    Purged(Debt),
}

impl Found {
    /// Lets the operator notice a mistyped number.
    fn describe(&self) -> String {
        match self {
            Self::InWorkspace(scope, invoice) => {
                format!("{} of {}, for {}", invoice.due(), scope.workspace().slug, invoice.month())
            }
            Self::Purged(debt) => format!("{} of {}, for {}", debt.money(), debt.workspace_label(), debt.dated),
        }
    }
}

/// The invoice with that id, number or payment reference.
fn find(platform: &Arc<Platform>, name: &str, reason: &Reason) -> anyhow::Result<Found> {
    let is_named = |id: &str, number: Option<&String>| {
        id == name.trim() || number.is_some_and(|number| numbers::as_reference(number) == numbers::as_reference(name))
    };
    let mut found = None;
    progress::for_each_workspace(platform, |scope| {
        let mut invoices = invoices::list(&mut scope.view()?)?.into_iter();
        if let Some(invoice) = invoices.find(|invoice| is_named(invoice.id.as_str(), invoice.number.as_ref())) {
            found = Some(Found::InWorkspace(scope.as_operator(reason.text()).into(), invoice.into()));
        }
        Ok(())
    })?;
    for debt in debts::unsettled(platform)?.into_iter().filter(|debt| !debt.is_owed_by_operator()) {
        if is_named(&debt.id, revenue::number_of_purged_invoice(platform, debt.region(platform)?, &debt.id)?.as_ref()) {
            found = Some(Found::Purged(debt));
        }
    }
    found.with_context(|| {
        format!("no invoice has the number or ID {name}, unless it is a settled one of a purged workspace")
    })
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Listed {
    id: String,
    /// For a purged workspace, its name, its id and whom to ask.
    slug: String,
    /// `None` for a purged workspace, as is `due_at`.
    month: Option<String>,
    owed: Vec<Money>,
    number: Option<String>,
    payment_reference: Option<String>,
    due_at: Option<Timestamp>,
    #[serde(skip)]
    month_name: String,
    #[serde(skip)]
    due_day: Option<String>,
}

impl Row for Listed {
    const NOUN: &str = "invoice";
    const COLUMNS: &[&str] = &["id", "workspace", "month", "due", "number", "pay by"];

    fn cells(&self) -> Vec<Cell> {
        vec![
            Cell::text(&self.id),
            Cell::text(&self.slug),
            Cell::text(&self.month_name),
            Cell::Amounts(self.owed.clone()),
            Cell::optional(self.number.as_ref()),
            Cell::optional(self.due_day.as_ref()),
        ]
    }
}

/// The unpaid invoices, and a note on each balance that will be invoiced because it is below zero.
fn load_open(platform: &Arc<Platform>) -> anyhow::Result<(Vec<Listed>, Vec<String>)> {
    let (mut rows, mut notes) = (Vec::new(), Vec::new());
    progress::for_each_workspace(platform, |scope| {
        let view = &mut scope.view()?;
        let slug = &scope.workspace().slug;
        rows.extend(invoices::list(view)?.into_iter().filter(|invoice| invoice.is_open).map(|invoice| Listed {
            id: invoice.id.to_string(),
            slug: slug.to_string(),
            month: Some(invoice.month().code()),
            month_name: invoice.month().to_string(),
            owed: invoice.owed(),
            payment_reference: Some(invoice.payment_reference()),
            due_at: invoice.due_at,
            due_day: invoice.due_at.map(|at| invoice.timezone.date(at).to_string()),
            number: invoice.number,
        }));
        notes.extend(balance::all(&Sums::load(view)?).iter().filter(|money| money.minor < 0).map(|money| {
            format!("The balance of {slug} is {money}. What new sales do not make up is invoiced at the month's end.")
        }));
        Ok(())
    })?;
    for debt in debts::unsettled(platform)?.into_iter().filter(|debt| !debt.is_owed_by_operator()) {
        let number = revenue::number_of_purged_invoice(platform, debt.region(platform)?, &debt.id)?;
        rows.push(Listed {
            slug: format!("{}, ask {}", debt.workspace_label(), debt.counterparty(platform)?.contact),
            month: None,
            owed: vec![debt.money()],
            payment_reference: number.as_deref().map(numbers::as_reference),
            number,
            due_at: None,
            due_day: None,
            id: debt.id,
            month_name: debt.dated,
        });
    }

    Ok((rows, notes))
}
