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
    /// Move it while the server runs. A move that is killed is undone, and can be run again
    Move {
        slug: String,
        /// id-jakarta or sg-singapore
        #[arg(long)]
        to: Region,
        /// Even if it then has no way to be paid
        #[arg(long)]
        force: bool,
        /// Its flat fee in the new currency, or `standard`. Needed if it has an agreed one
        #[arg(long, value_name = "AMOUNT", allow_negative_numbers = true)]
        byo_flat: Option<String>,
    },
    /// Give it rates of its own, or put it back on the standard ones. A rate that is not given stays as it is
    #[command(group = clap::ArgGroup::new("rates").required(true).multiple(true))]
    SetFees {
        slug: String,
        /// Of a managed payment, in hundredths of a percent (290 is 2.9%), or `standard`
        #[arg(long, value_name = "NUMBER", group = "rates", allow_negative_numbers = true)]
        managed_basis_points: Option<String>,
        /// For any other live payment: rupiah or cents (500, 25), an amount (0.25), or `standard`
        #[arg(long, value_name = "AMOUNT", group = "rates", allow_negative_numbers = true)]
        byo_flat: Option<String>,
        /// Both of the server's standard rates
        #[arg(long, group = "rates", conflicts_with_all = ["managed_basis_points", "byo_flat"])]
        standard: bool,
        /// The first day, by the workspace's calendar, as in 2027-03-01 [default: now]
        #[arg(long, value_name = "DAY")]
        from: Option<String>,
        /// Why. It goes into the audit log and the mail to the Owner
        #[arg(long, value_name = "TEXT")]
        reason: Option<String>,
    },
    /// Stop its live payments and payouts
    Suspend {
        slug: String,
        /// Why. Its Owner sees this
        #[arg(long, value_name = "TEXT")]
        reason: String,
    },
    /// Lift a suspension
    Unsuspend { slug: String },
    /// Let it use the managed account
    Approve { slug: String },
    /// Stop it requiring single sign-on, when its provider is gone and its Owner has no recovery code
    LiftSso {
        slug: String,
        /// Why. It goes into the audit log and the mails
        #[arg(long, value_name = "TEXT")]
        reason: String,
    },
    /// Name a new Owner from its members, when the Owner is gone
    SetOwner {
        slug: String,
        /// The member's email address
        #[arg(long, value_name = "ADDRESS")]
        to: String,
        /// Why. It goes into the audit log and the mails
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
                let pause =
                    |is_paused| if is_paused { " Payouts are paused until they confirm the account." } else { "" };
                (
                    slug,
                    owner_recovery::set_owner(platform, slug, to, reason)
                        .map(|is_paused| format!("{to} now owns {slug}.{}", pause(is_paused))),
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

/// One line for each schedule, with a line break before it.
fn describe_fees(platform: &Arc<Platform>, slug: &str) -> Result<String> {
    let schedules = agreed_fees::summary(&mut operator_scope(platform, slug)?.view()?)?;
    Ok(schedules.iter().map(|(when, rates)| format!("\n{when}: {rates}.")).collect())
}
