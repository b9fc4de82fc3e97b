//! `workspace list` and `workspace show`.

use std::sync::Arc;

use serde::Serialize;

use crate::cli::output::{Cell, Output, Row, joined, or_dash};
use crate::cli::progress;
use crate::commerce::billing::agreed_fees;
use crate::commerce::billing::owed::Owed;
use crate::commerce::billing::record::BillingRecord;
use crate::commerce::payments::methods::BankAccount;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::memberships::{self, Membership};
use crate::tenancy::workspaces::{Scope, Workspace};
use crate::types::values::{Decimal, Money, Zone};
use crate::workflows::lifecycle::owner_recovery::user_by_email;
use crate::workflows::operator::summary::{self, Summary};

#[derive(clap::Args)]
pub struct Options {
    #[arg(long)]
    state: Option<State>,
    /// Only those that this person owns
    #[arg(long, value_name = "ADDRESS")]
    owner: Option<String>,
    /// Only those that have turned on managed payments, and wait for `workspace approve`
    #[arg(long)]
    awaiting_approval: bool,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum State {
    /// Live or test
    Active,
    /// It takes real payments
    Live,
    /// It has not gone live
    Test,
    /// Its live payments and payouts are stopped, whether or not it is also archived
    Suspended,
    Archived,
}

impl State {
    fn includes(self, workspace: &Workspace) -> bool {
        let is_active = !workspace.is_archived() && workspace.suspension_reason.is_none();
        match self {
            Self::Active => is_active,
            Self::Live => is_active && workspace.is_live,
            Self::Test => is_active && !workspace.is_live,
            Self::Suspended => workspace.suspension_reason.is_some(),
            Self::Archived => workspace.is_archived(),
        }
    }
}

impl Options {
    pub fn run(self, platform: &Arc<Platform>) -> anyhow::Result<()> {
        let owner = self.owner.map(|address| user_by_email(platform, &address)).transpose()?;
        let mut summaries = Vec::new();
        progress::for_each_workspace(platform, |scope| {
            let view = &mut scope.view()?;
            let is_wanted = self.state.is_none_or(|state| state.includes(&view.workspace))
                && owner.as_ref().map_or(Ok(true), |owner| memberships::owner_id(view).map(|id| id == owner.id))?
                && (!self.awaiting_approval || summary::is_waiting_for_approval(view)?);
            if is_wanted {
                summaries.push(Summary::of(view)?);
            }
            Ok(())
        })?;
        summaries.sort_by(|one, other| one.slug.as_str().cmp(other.slug.as_str()));
        self.output.list(&summaries)
    }
}

impl Row for Summary {
    const NOUN: &str = "workspace";
    const COLUMNS: &[&str] =
        &["slug", "owner", "region", "state", "legal name", "fees", "balance", "last month", "flags"];

    fn cells(&self) -> Vec<Cell> {
        let managed_rate = Decimal::from_basis_points(self.fees.managed_basis_points).as_percent();
        vec![
            Cell::text(&self.slug),
            Cell::text(&self.owner),
            Cell::text(self.region),
            Cell::text(self.state),
            Cell::optional(self.legal_name.as_ref()),
            Cell::Text(format!("{managed_rate} / {}", self.fees.byo_flat)),
            Cell::Amounts(self.balance.clone()),
            Cell::Amounts(self.last_month_volume.clone()),
            Cell::optional(flags(self)),
        ]
    }
}

/// What needs the operator's attention.
fn flags(summary: &Summary) -> Option<String> {
    let shared = summary.shares_account_with.iter().map(|other| format!("same payout account as suspended {other}"));
    let others = [(summary.awaiting_approval, "awaiting approval"), (summary.payout_hold.is_some(), "payouts paused")];
    let others = others.into_iter().filter(|(applies, _)| *applies).map(|(_, flag)| flag.to_string());
    Some(Vec::from_iter(shared.chain(others)).join("; ")).filter(|flags| !flags.is_empty())
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Details {
    #[serde(flatten)]
    summary: Summary,
    timezone: Zone,
    member_count: i64,
    invoice_address: Option<String>,
    tax_id: Option<String>,
    payout_account: Option<BankAccount>,
    owed_to_workspace: Vec<Money>,
    owed_by_workspace: Vec<Money>,
}

pub fn show(scope: &Scope, output: Output) -> anyhow::Result<()> {
    let view = &mut scope.snapshot()?;
    let record = BillingRecord::get(view)?;
    let owed = Owed::of(view)?;
    let details = Details {
        summary: Summary::of(view)?,
        timezone: view.workspace.timezone,
        member_count: Membership::count(view)?,
        payout_account: record.payout_account(view)?,
        invoice_address: record.invoice_address.clone(),
        tax_id: record.tax_id.clone(),
        owed_to_workspace: owed.to_workspace,
        owed_by_workspace: owed.by_workspace,
    };
    let summary = &details.summary;
    let mut facts = vec![
        ("Slug", summary.slug.to_string()),
        ("Name", summary.name.clone()),
        ("ID", summary.id.to_string()),
        ("Owner", format!("{} ({})", summary.owner_name, summary.owner)),
        ("Members", details.member_count.to_string()),
        ("Region", summary.region.to_string()),
        ("Created", details.timezone.date(summary.created_at).to_string()),
        ("State", summary.state.into()),
        ("Suspended because", or_dash(summary.suspension_reason.as_ref())),
        ("Flags", or_dash(flags(summary))),
        ("Legal name", or_dash(summary.legal_name.as_ref())),
        ("Address", or_dash(details.invoice_address.as_ref().map(|address| address.replace('\n', ", ")))),
        ("Tax ID", or_dash(details.tax_id.as_ref())),
        ("Payout account", or_dash(details.payout_account.as_ref().map(BankAccount::unmasked))),
        ("Payouts", summary.payout_hold.map_or_else(|| record.schedule().label().to_string(), String::from)),
        ("Balance", joined(&summary.balance)),
        ("Owed to it, with unsent payouts", joined(&details.owed_to_workspace)),
        ("Owed by it, with fees not yet invoiced", joined(&details.owed_by_workspace)),
        ("Sales last month", joined(&summary.last_month_volume)),
    ];
    facts.extend(agreed_fees::summary(view)?.iter().map(|(when, rates)| ("Fees", format!("{when}: {rates}"))));
    output.show(&details, facts)
}
