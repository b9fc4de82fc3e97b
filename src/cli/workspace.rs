use std::sync::Arc;

use anyhow::bail;

use crate::commerce::billing::agreed_fees::{self, NewFees};
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::{Scope, slugs};
use crate::types::error::{Error, Result};
use crate::types::values::Region;
use crate::workflows::lifecycle::{owner_recovery, region_move, suspension};

#[derive(clap::Subcommand)]
pub enum Command {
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
    },
    /// Give a workspace its own fee rates, or return it to the standard ones. A rate that is not given stays as it is
    #[command(group = clap::ArgGroup::new("rates").required(true).multiple(true))]
    SetFees {
        slug: String,
        /// The fee on a managed payment, in hundredths of a percent (290 is 2.9%), or `standard`
        #[arg(long, value_name = "NUMBER", group = "rates", allow_negative_numbers = true)]
        managed_basis_points: Option<String>,
        /// The flat fee on any other live payment: rupiah or cents (500, 25), an amount (0.25), or `standard`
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
    Unsuspend { slug: String },
    /// Let a workspace use the managed account
    Approve { slug: String },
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
    pub fn run(self, platform: &Arc<Platform>) -> anyhow::Result<()> {
        let (slug, outcome) = match &self {
            Self::Move { slug, to, force, byo_flat } => {
                let plan = region_move::Move { to: *to, force: *force, byo_flat: byo_flat.as_deref() };
                let moved = region_move::move_workspace(platform, slug, &plan, &|progress| println!("{progress}"));
                let fees = |()| if byo_flat.is_some() { describe_fees(platform, slug) } else { Ok(String::new()) };
                (slug, moved.and_then(fees).map(|fees| format!("{slug} is in {to}.{fees}")))
            }
            Self::SetFees { slug, managed_basis_points, byo_flat, standard, from, reason } => {
                let standard = standard.then_some(agreed_fees::STANDARD);
                let fees = NewFees {
                    managed_basis_points: managed_basis_points.as_deref().or(standard),
                    byo_flat: byo_flat.as_deref().or(standard),
                    from: from.as_deref(),
                    reason: reason.as_deref(),
                };
                let saved = operator_scope(platform, slug).and_then(|scope| agreed_fees::set(&scope, &fees));
                let fees = saved.and_then(|()| describe_fees(platform, slug));
                (slug, fees.map(|fees| format!("The fees of {slug} are saved.{fees}")))
            }
            Self::Suspend { slug, reason } => {
                (slug, suspension::suspend(platform, slug, reason).map(|()| format!("{slug} is suspended.")))
            }
            Self::Unsuspend { slug } => {
                (slug, suspension::unsuspend(platform, slug).map(|()| format!("{slug} is no longer suspended.")))
            }
            Self::Approve { slug } => {
                (slug, suspension::approve(platform, slug).map(|()| format!("{slug} may use the managed account.")))
            }
            Self::LiftSso { slug, reason } => (
                slug,
                owner_recovery::stop_requiring_sso(platform, slug, reason)
                    .map(|()| format!("{slug} no longer requires single sign-on.")),
            ),
            Self::SetOwner { slug, to, reason } => {
                let pause_notice =
                    |is_paused| if is_paused { " Payouts are paused until they confirm the account." } else { "" };
                (
                    slug,
                    owner_recovery::set_owner(platform, slug, to, reason)
                        .map(|is_paused| format!("{to} now owns {slug}.{}", pause_notice(is_paused))),
                )
            }
        };
        match outcome {
            Err(Error::NotFound | Error::Gone(_)) => bail!("no workspace has the slug {slug}"),
            outcome => println!("{}", outcome?),
        }
        Ok(())
    }
}

fn operator_scope(platform: &Arc<Platform>, slug: &str) -> Result<Scope> {
    Ok(Scope::of_operator(platform, slugs::resolve(platform, slug)?))
}

/// The workspace's fee schedules, one per line, each preceded by a line break.
fn describe_fees(platform: &Arc<Platform>, slug: &str) -> Result<String> {
    let schedules = agreed_fees::summary(&mut operator_scope(platform, slug)?.view()?)?;
    Ok(schedules.iter().map(|(when, rates)| format!("\n{when}: {rates}.")).collect())
}
