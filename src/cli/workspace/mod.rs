//! `plugipay workspace`.

mod list;

use std::sync::Arc;

use anyhow::{anyhow, ensure};

use super::open_data::{for_command, open_without_holds};
use super::output::Output;
use super::reason::Reason;
use crate::commerce::billing::agreed_fees::{self, NewFees};
use crate::infra::config::Config;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::{Scope, slugs};
use crate::types::error::Error;
use crate::types::values::Region;
use crate::workflows::lifecycle::{owner_recovery, region_move, suspension};

#[derive(clap::Subcommand)]
pub enum Command {
    /// List workspaces, with their Owners, fees, balances and last month's sales
    List(list::Options),
    /// Show one workspace
    Show {
        slug: String,
        #[command(flatten)]
        output: Output,
    },
    #[command(flatten)]
    Change(Change),
}

#[derive(clap::Subcommand)]
pub enum Change {
    /// Move a workspace to another region while the server runs. An interrupted move is undone, and can be run again
    Move {
        slug: String,
        /// id-jakarta or sg-singapore
        #[arg(long)]
        to: Region,
        /// Move it even if it then has no payment method
        #[arg(long)]
        force: bool,
        /// Its flat fee in the new currency, or `standard`. Needed if it has an agreed one
        #[arg(long, value_name = "AMOUNT", allow_negative_numbers = true)]
        byo_flat: Option<String>,
        #[command(flatten)]
        reason: Reason,
    },
    /// Give a workspace its own fee rates, or return it to the standard ones. A rate that is not given stays as it is
    #[command(group = clap::ArgGroup::new("rates").required(true).multiple(true))]
    SetFees {
        slug: String,
        /// The fee on a managed payment, in hundredths of a percent (290 is 2.9%), or `standard`
        #[arg(long, value_name = "NUMBER", group = "rates", allow_negative_numbers = true)]
        managed_basis_points: Option<String>,
        /// The flat fee on any other live payment: whole rupiah (500), dollars (0.25) or cents (25), or `standard`
        #[arg(long, value_name = "AMOUNT", group = "rates", allow_negative_numbers = true)]
        byo_flat: Option<String>,
        /// Use both of the server's standard rates
        #[arg(long, group = "rates", conflicts_with_all = ["managed_basis_points", "byo_flat"])]
        standard: bool,
        /// The start date, in the workspace's timezone, such as 2027-03-01 [default: now]
        #[arg(long, value_name = "DAY")]
        from: Option<String>,
        /// The reason, for the audit log and the email to the Owner
        #[arg(long, value_name = "TEXT")]
        reason: Option<String>,
    },
    /// Stop a workspace's live payments and payouts
    Suspend {
        slug: String,
        /// The reason, which the Owner sees
        #[arg(long, value_name = "TEXT")]
        reason: String,
    },
    /// Lift a suspension
    Unsuspend {
        slug: String,
        #[command(flatten)]
        reason: Reason,
    },
    /// Let a workspace use the managed account
    Approve {
        slug: String,
        #[command(flatten)]
        reason: Reason,
    },
    /// Resume the payouts of a workspace that saved the same payout account as a suspended one
    TrustAccount {
        slug: String,
        #[command(flatten)]
        reason: Reason,
    },
    /// Stop requiring single sign-on in a workspace whose identity provider is gone and whose Owner has no recovery
    /// code
    LiftSso {
        slug: String,
        /// The reason, for the audit log and the emails
        #[arg(long, value_name = "TEXT")]
        reason: String,
    },
    /// Make a member the Owner of a workspace whose Owner is gone
    SetOwner {
        slug: String,
        /// The member's email address
        #[arg(long, value_name = "ADDRESS")]
        to: String,
        /// The reason, for the audit log and the emails
        #[arg(long, value_name = "TEXT")]
        reason: String,
    },
}

impl Command {
    pub fn run(self, config: Config) -> anyhow::Result<()> {
        match self {
            Self::List(options) => options.run(&open_without_holds(config)?.platform),
            Self::Show { slug, output } => list::show(&scope_of(&open_without_holds(config)?.platform, &slug)?, output),
            Self::Change(change) => change.apply(&for_command(config)?).map(|outcome| outln!("{outcome}")),
        }
    }
}

impl Change {
    /// Returns what to tell the operator.
    fn apply(self, platform: &Arc<Platform>) -> anyhow::Result<String> {
        let scope = |slug: &str| scope_of(platform, slug);
        Ok(match self {
            Self::Move { slug, to, force, byo_flat, reason } => {
                let slug = scope(&slug)?.workspace().slug.to_string();
                let plan = region_move::Move { to, force, byo_flat: byo_flat.as_deref(), reason: reason.text() };
                region_move::move_workspace(platform, &slug, &plan, &|progress| outln!("{progress}"))?;
                let fees = if byo_flat.is_some() { describe_fees(&scope(&slug)?)? } else { String::new() };
                format!("{slug} is in {to}.{fees}")
            }
            Self::SetFees { slug, managed_basis_points, byo_flat, standard, from, reason } => {
                let standard = standard.then_some(agreed_fees::STANDARD);
                let fees = NewFees {
                    managed_basis_points: managed_basis_points.as_deref().or(standard),
                    byo_flat: byo_flat.as_deref().or(standard),
                    from: from.as_deref(),
                    reason: reason.as_deref(),
                };
                let scope = scope(&slug)?;
                agreed_fees::set(&scope, &fees)?;
                format!("The fees of {slug} are saved.{}", describe_fees(&scope)?)
            }
            Self::Suspend { slug, reason } => {
                suspension::suspend(&scope(&slug)?, &reason)?;
                format!("{slug} is suspended.")
            }
            Self::Unsuspend { slug, reason } => {
                ensure!(suspension::unsuspend(&scope(&slug)?.as_operator(reason.text()))?, "{slug} is not suspended");
                format!("{slug} is no longer suspended.")
            }
            Self::Approve { slug, reason } => {
                suspension::approve(&scope(&slug)?.as_operator(reason.text()))?;
                format!("{slug} may use the managed account.")
            }
            Self::TrustAccount { slug, reason } => {
                suspension::trust_payout_account(&scope(&slug)?.as_operator(reason.text()))?;
                format!("Payouts to the account of {slug} resume.")
            }
            Self::LiftSso { slug, reason } => {
                owner_recovery::stop_requiring_sso(&scope(&slug)?, &reason)?;
                format!("{slug} no longer requires single sign-on.")
            }
            Self::SetOwner { slug, to, reason } => {
                let is_paused = owner_recovery::set_owner(&scope(&slug)?, &to, &reason)?;
                let pause_notice = if is_paused { " Payouts are paused until they confirm the account." } else { "" };
                format!("{to} now owns {slug}.{pause_notice}")
            }
        })
    }
}

/// Takes an id in place of a slug too, since that is what a merchant quotes and what `jobs list` shows.
fn scope_of(platform: &Arc<Platform>, slug: &str) -> anyhow::Result<Scope> {
    let (kind, found) = match slug.parse() {
        Ok(id) => ("ID", slugs::locate(platform, id)),
        Err(_) => ("slug", slugs::resolve(platform, slug)),
    };
    match found {
        Err(Error::NotFound | Error::Gone(_)) => Err(anyhow!("no workspace has the {kind} {slug}")),
        found => Ok(Scope::of_operator(platform, found?)),
    }
}

/// The workspace's fee schedules, one per line, each preceded by a line break.
fn describe_fees(scope: &Scope) -> anyhow::Result<String> {
    let schedules = agreed_fees::summary(&mut scope.view()?)?;
    Ok(schedules.iter().map(|(when, rates)| format!("\n{when}: {rates}.")).collect())
}
