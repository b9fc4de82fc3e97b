use std::sync::Arc;

use anyhow::{Context, ensure};
use serde::Serialize;

use super::find_scope_for;
use crate::cli::open_data::{for_command, open_without_holds};
use crate::cli::output::{Cell, Output, Row};
use crate::cli::progress;
use crate::cli::reason::Reason;
use crate::commerce::payments::charges::{self, unmatched};
use crate::commerce::payments::payment::Payment;
use crate::commerce::payments::refunds;
use crate::commerce::payments::suspense::{self, Suspense};
use crate::infra::config::Config;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::{Scope, slugs};
use crate::types::error::Error;
use crate::types::values::{Money, Slug, Timestamp, UnmatchedCallbackId, Zone};
use crate::workflows::lifecycle::owner_recovery::parse_reason;

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the money held in suspense
    List(Output),
    /// Record a held amount as a payment to its workspace
    Accept {
        id: String,
        #[command(flatten)]
        reason: Reason,
    },
    /// Refund a held amount to its buyer
    Return {
        id: String,
        #[command(flatten)]
        reason: Reason,
    },
    /// Remove an unmatched callback from the list, once you have dealt with it at the provider
    Resolve {
        id: UnmatchedCallbackId,
        /// What you did about it
        #[arg(long, value_name = "TEXT")]
        reason: String,
    },
}

impl Command {
    pub fn run(self, config: Config) -> anyhow::Result<()> {
        match self {
            Self::List(output) => output.list(&list(&open_without_holds(config)?.platform)?)?,
            Self::Accept { id, reason } => {
                let (scope, entry) = find_managed(&for_command(config)?, &id, &reason)?;
                charges::accept_suspense(&scope, entry.id)?;
                outln!("{} is now a payment to {}.", entry.money(), scope.workspace().slug);
            }
            Self::Return { id, reason } => {
                let (scope, entry) = find_managed(&for_command(config)?, &id, &reason)?;
                ensure!(
                    entry.refund_obstacle(scope.platform().now()).is_none(),
                    "its channel cannot refund it; the merchant can return it by hand, and is then credited with it"
                );
                charges::return_suspense(&scope, entry.id, false)?;
                outln!("{} is being refunded.", entry.money());
            }
            Self::Resolve { id, reason } => {
                ensure!(
                    unmatched::resolve(&*for_command(config)?, id, &parse_reason(&reason)?)?,
                    "{id} is not on the list"
                );
                outln!("{id} is off the list.");
            }
        }
        Ok(())
    }
}

fn find_managed(platform: &Arc<Platform>, id: &str, reason: &Reason) -> anyhow::Result<(Scope, Suspense)> {
    ensure!(
        id.parse::<UnmatchedCallbackId>().is_err(),
        "this callback's money is on no workspace's books; have its Owner record it, or deal with it at the provider and run `suspense resolve`"
    );
    let (scope, id) = find_scope_for(platform, id, reason, Suspense::get)?
        .with_context(|| format!("no money in suspense has the ID {id}"))?;
    let entry = Suspense::get(&mut scope.view()?, id)?;
    ensure!(entry.is_managed, "that money is in the merchant's own account, so it is for them to decide");
    Ok((scope, entry))
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Listed {
    id: String,
    slug: Option<Slug>,
    since: Timestamp,
    #[serde(skip)]
    timezone: Zone,
    amount: Option<Money>,
    order_id: String,
    why: String,
}

impl Row for Listed {
    const NOUN: &str = "amount";
    const COLUMNS: &[&str] = &["id", "workspace", "since", "amount", "order", "why"];

    fn cells(&self) -> Vec<Cell> {
        vec![
            Cell::text(&self.id),
            Cell::optional(self.slug.as_ref()),
            Cell::text(self.timezone.date(self.since)),
            Cell::Amounts(Vec::from_iter(self.amount)),
            Cell::text(&self.order_id),
            Cell::text(&self.why),
        ]
    }
}

fn list(platform: &Arc<Platform>) -> anyhow::Result<Vec<Listed>> {
    let mut rows = Vec::new();
    progress::for_each_workspace(platform, |scope| {
        let workspace = scope.workspace();
        let view = &mut scope.view()?;
        let mut add_row = |id: &str, since: Timestamp, money: Money, order_id: String, why: String| {
            let (slug, timezone) = (Some(workspace.slug.clone()), workspace.timezone);
            rows.push(Listed { id: id.into(), slug, since, timezone, amount: Some(money), order_id, why });
        };
        for entry in suspense::held(view)?.into_iter().filter(|entry| entry.is_managed) {
            add_row(
                entry.id.as_str(),
                entry.created_at,
                entry.money(),
                entry.order_id,
                entry.reason.label().to_string(),
            );
        }
        for refund in refunds::refused_returns(view)? {
            let order_id = Payment::get(view, refund.payment_id)?.order_id.unwrap_or_default();
            let why = "Its return failed. Refund it in the provider's dashboard.";
            add_row(refund.id.as_str(), refund.created_at, refund.money(), order_id, why.into());
        }
        Ok(())
    })?;
    for callback in unmatched::unresolved(platform, None)? {
        let mut slugs = callback.workspace().map(|id| slugs::all_of(platform, id)).transpose()?.unwrap_or_default();
        let problem = match charges::find(platform, &callback.order_id) {
            Err(Error::NotFound) => "for an order that no workspace has",
            found => found.map(|_| "and does not confirm its details when asked")?,
        };
        rows.push(Listed {
            id: callback.id.to_string(),
            slug: slugs.pop(),
            since: callback.id.created_at(),
            timezone: Zone::JAKARTA,
            amount: callback.money(),
            why: format!("The provider reports “{}” {problem}.", callback.status),
            order_id: callback.order_id,
        });
    }
    Ok(rows)
}
