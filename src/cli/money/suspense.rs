use std::sync::Arc;

use anyhow::{Context, ensure};

use super::owner_of;
use crate::{
    payments::{
        charges,
        suspense::{self, Suspense},
    },
    platform::Platform,
    workspaces::Scope,
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print each sum, with tabs between the columns
    List,
    /// Make it a payment to its workspace
    Accept { id: String },
    /// Refund it to its buyer
    Return { id: String },
}

impl Command {
    pub fn run(self, platform: &Arc<Platform>) -> anyhow::Result<()> {
        let (Self::Accept { id } | Self::Return { id }) = &self else { return list(platform) };
        let (scope, id) = owner_of(platform, id, Suspense::get)?.with_context(|| format!("no workspace has {id}"))?;
        let sum = Suspense::get(&mut scope.view()?, id)?;
        ensure!(sum.is_managed, "that money is in the merchant's own account, so it is for them to decide");
        if matches!(self, Self::Accept { .. }) {
            charges::accept_suspense(&scope, id)?;
            println!("{} is now a payment to {}.", sum.money(), scope.workspace().slug);
        } else {
            ensure!(
                sum.channel_refunds,
                "its channel cannot refund; the merchant can return it by hand, and is then credited with it"
            );
            charges::return_suspense(&scope, id, false)?;
            println!("{} is being refunded.", sum.money());
        }
        Ok(())
    }
}

fn list(platform: &Arc<Platform>) -> anyhow::Result<()> {
    println!("id\tworkspace\tsince\tamount\torder\twhy");
    Ok(Scope::for_each(platform, |scope| {
        let workspace = scope.workspace();
        for sum in suspense::held(&mut scope.view()?)?.iter().filter(|sum| sum.is_managed) {
            let since = workspace.timezone.date(sum.created_at);
            println!(
                "{}\t{}\t{since}\t{}\t{}\t{}",
                sum.id,
                workspace.slug,
                sum.money(),
                sum.order_id,
                sum.misfit.label()
            );
        }
        Ok(())
    })?)
}
