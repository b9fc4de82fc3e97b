use std::sync::Arc;

use anyhow::{Context, ensure};

use super::find_scope_for;
use crate::commerce::payments::charges::{self, unmatched};
use crate::commerce::payments::payment::Payment;
use crate::commerce::payments::refunds;
use crate::commerce::payments::suspense::{self, Suspense};
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::{Scope, slugs};
use crate::types::error::Error;
use crate::types::values::{Money, Slug, UnmatchedCallbackId, Zone};
use crate::workflows::lifecycle::owner_recovery::parse_reason;

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the money held in suspense, with tab-separated columns
    List,
    /// Record a held amount as a payment to its workspace
    Accept { id: String },
    /// Refund a held amount to its buyer
    Return { id: String },
    /// Remove an unmatched callback from the list, once you have dealt with it at the provider
    Resolve {
        id: UnmatchedCallbackId,
        /// What you did about it
        #[arg(long, value_name = "TEXT")]
        reason: String,
    },
}

impl Command {
    pub fn run(self, platform: &Arc<Platform>) -> anyhow::Result<()> {
        let id = match &self {
            Self::List => return list(platform),
            Self::Resolve { id, reason } => {
                ensure!(unmatched::resolve(platform, *id, &parse_reason(reason)?)?, "{id} is not on the list");
                println!("{id} is off the list.");
                return Ok(());
            }
            Self::Accept { id } | Self::Return { id } => id,
        };
        ensure!(
            id.parse::<UnmatchedCallbackId>().is_err(),
            "this callback's money is on no workspace's books; have its Owner record it, or deal with it at the provider and run `suspense resolve`"
        );
        let (scope, id) =
            find_scope_for(platform, id, Suspense::get)?.with_context(|| format!("no workspace has {id}"))?;
        let entry = Suspense::get(&mut scope.view()?, id)?;
        ensure!(entry.is_managed, "that money is in the merchant's own account, so it is for them to decide");
        if matches!(self, Self::Accept { .. }) {
            charges::accept_suspense(&scope, id)?;
            println!("{} is now a payment to {}.", entry.money(), scope.workspace().slug);
        } else {
            ensure!(
                entry.refund_obstacle(platform.now()).is_none(),
                "its channel cannot refund it; the merchant can return it by hand, and is then credited with it"
            );
            charges::return_suspense(&scope, id, false)?;
            println!("{} is being refunded.", entry.money());
        }
        Ok(())
    }
}

fn list(platform: &Arc<Platform>) -> anyhow::Result<()> {
    println!("id\tworkspace\tsince\tamount\torder\twhy");
    Scope::for_each(platform, |scope| {
        let workspace = scope.workspace();
        let view = &mut scope.view()?;
        let print_row = |id: &str, since, money: Money, order_id: &str, why: &str| {
            println!("{id}\t{}\t{}\t{money}\t{order_id}\t{why}", workspace.slug, workspace.timezone.date(since));
        };
        for entry in suspense::held(view)?.iter().filter(|entry| entry.is_managed) {
            print_row(
                entry.id.as_str(),
                entry.created_at,
                entry.money(),
                &entry.order_id,
                &entry.reason.label().to_string(),
            );
        }
        for refund in refunds::refused_returns(view)? {
            let order_id = Payment::get(view, refund.payment_id)?.order_id.unwrap_or_default();
            let why = "Its return failed. Refund it in the provider's dashboard.";
            print_row(refund.id.as_str(), refund.created_at, refund.money(), &order_id, why);
        }
        Ok(())
    })?;
    for callback in unmatched::unresolved(platform, None)? {
        let slugs = callback.workspace().map(|id| slugs::all_of(platform, id)).transpose()?.unwrap_or_default();
        let problem = match charges::find(platform, &callback.order_id) {
            Err(Error::NotFound) => "for an order that no workspace has",
            found => found.map(|_| "and does not confirm its details when asked")?,
        };
        println!(
            "{}\t{}\t{}\t{}\t{}\tThe provider reports “{}” {problem}.",
            callback.id,
            slugs.last().map_or("-", Slug::as_str),
            Zone::JAKARTA.date(callback.id.created_at()),
            callback.money().map_or("-".into(), |money| money.to_string()),
            callback.order_id,
            callback.status
        );
    }
    Ok(())
}
