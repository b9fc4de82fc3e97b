//! Which verb each kind of job calls.

use std::sync::Arc;

use crate::{
    billing::{invoices, payouts},
    error::{Error, Result},
    jobs::{Claimed, Job, Outcome},
    lifecycle::{archive, departure, purge},
    mail,
    mail::Failure,
    payments::{charges, checkout, refunds},
    platform::Platform,
    subscriptions,
    team::last_day,
    values::{Month, Region},
    webhooks::sending,
    workspaces::Scope,
};

pub fn perform(platform: &Arc<Platform>, region: Option<Region>, claimed: &Claimed) -> Outcome {
    dispatch(platform, region, claimed).unwrap_or_else(|error| Outcome::Retry(error.to_string()))
}

fn dispatch(platform: &Arc<Platform>, region: Option<Region>, claimed: &Claimed) -> Result<Outcome> {
    let scope = || {
        let (region, workspace) =
            region.zip(claimed.workspace_id).ok_or_else(|| Error::internal("the job has no workspace"))?;
        Scope::of_system(platform, region, workspace)
    };
    // A moving workspace's jobs are in two databases. They wait, so that only the copy that stays runs them.
    if claimed.workspace_id.is_some() && scope()?.workspace().is_moving() {
        return Ok(Outcome::ContinueAt(platform.now() + chrono::TimeDelta::seconds(10)));
    }
    Ok(match claimed.job(&platform.key)? {
        Job::SendMail { to, letter } => match mail::send(platform, claimed.id, &to, &letter) {
            Ok(()) => Outcome::Done,
            Err(Failure::Passing(why)) => Outcome::Retry(why),
            Err(Failure::Refused(why)) => Outcome::GiveUp(why),
        },
        Job::RemindOfPurge => archive::remind_of_purge(&scope()?).map(|()| Outcome::Done)?,
        Job::RemindOfLastDay { user } => last_day::remind(&scope()?, user).map(|()| Outcome::Done)?,
        Job::EndAccess { user } => departure::at_last_day(&scope()?, user)?.into(),
        Job::Purge if purge::step(&scope()?)? => Outcome::ContinueAt(platform.now()),
        Job::Purge => Outcome::Done,
        Job::PollCharge { order_id } => charges::poll(platform, &order_id)?.into(),
        Job::SendRefund { mode, id } => refunds::send(&scope()?.in_mode(mode), id)?.into(),
        Job::BillMonth { month } => invoices::bill(&scope()?, Month(month))?.into(),
        Job::PayOut { waiting_since } => payouts::pay_out(&scope()?, waiting_since)?.into(),
        Job::Deliver { mode, id, .. } => sending::attempt(&scope()?.in_mode(mode), id)?.into(),
        Job::ExpireSession { mode, id } => checkout::expire(&scope()?.in_mode(mode), id).map(|()| Outcome::Done)?,
        Job::AdvanceSubscription { mode, id } => {
            subscriptions::advance(&scope()?.in_mode(mode), id).map(|()| Outcome::Done)?
        }
    })
}
