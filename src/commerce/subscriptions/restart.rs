//! Restarts the subscriptions that an archive ended. Each becomes a new one, so the gap is never billed.

use diesel::prelude::*;

use super::events::Step;
use super::plans::Price;
use super::{Status, Subscription, cycle};
use crate::infra::db::schema::subscriptions;
use crate::tenancy::workspaces::{Action, Change, Scope, View, in_mode};
use crate::types::error::{Result, parse_fields};
use crate::types::values::{CustomerId, SubscriptionId, Timestamp, Zone, text};

/// How many one transaction restarts, since on SQLite the region's other writers wait meanwhile.
const BATCH_SIZE: i64 = 50;
/// Less than a year, so that a mistyped year is refused.
const MAX_DAYS_AHEAD: i64 = 180;

pub fn count_waiting(view: &mut View) -> Result<i64> {
    Ok(in_mode!(view, subscriptions).filter(subscriptions::restart_as.is_not_null()).count().get_result(view.db())?)
}

/// Restarts them all, with a first period that begins on `first_day`, and returns how many. Blank means today. If it is
/// cut short, calling it again restarts the rest.
pub fn restart_all(scope: &Scope, first_day: &str) -> Result<usize> {
    scope.require(Action::ManageCommerce)?;
    let zone = scope.workspace().timezone;
    let today = zone.day_of(scope.platform().now());
    let parse_day = |day: &str| {
        Some(Zone::parse_day(day)?)
            .filter(|day| (0..=MAX_DAYS_AHEAD).contains(&(*day - today).num_days()))
            .ok_or(t!("Choose today, or a day within the next {most} days.", most = MAX_DAYS_AHEAD))
    };
    parse_fields!(first_day = text::optional(first_day, parse_day));
    let starts_at = zone.start_of(first_day.unwrap_or(today));
    let scope = scope.clone().with_idempotency_key(None);
    let mut restarted = 0;
    while !scope.read(next_batch)?.is_empty() {
        restarted += scope.write(Action::ManageCommerce, |change| restart_batch(change, starts_at))?;
    }
    Ok(restarted)
}

/// Leaves them all ended.
pub fn decline_all(change: &mut Change) -> Result<()> {
    let waiting = in_mode!(change, subscriptions).filter(subscriptions::restart_as.is_not_null());
    Ok(diesel::update(waiting).set(subscriptions::restart_as.eq(None::<Status>)).execute(change.db()).map(drop)?)
}

/// Leaves that customer's subscriptions ended.
pub fn decline_for_customer(change: &mut Change, customer: CustomerId) -> Result<()> {
    let theirs = in_mode!(change, subscriptions).filter(subscriptions::customer_id.eq(customer));
    Ok(diesel::update(theirs).set(subscriptions::restart_as.eq(None::<Status>)).execute(change.db()).map(drop)?)
}

fn next_batch(view: &mut View) -> Result<Vec<SubscriptionId>> {
    let waiting = in_mode!(view, subscriptions).filter(subscriptions::restart_as.is_not_null());
    Ok(waiting.select(subscriptions::id).limit(BATCH_SIZE).load(view.db())?)
}

/// Returns how many it restarted.
fn restart_batch(change: &mut Change, starts_at: Timestamp) -> Result<usize> {
    let mut count = 0;
    for id in next_batch(change)? {
        let ended = cycle::load_up_to_date(change, id)?;
        Subscription { restart_as: None, ..ended.clone() }.save_and_schedule(change)?;
        if ended.status == Status::Canceled && !has_subscribed_again(change, &ended)? {
            restart(change, ended, starts_at)?;
            count += 1;
        }
    }
    Ok(count)
}

/// Whether someone has given the customer a new subscription to that plan by hand.
fn has_subscribed_again(view: &mut View, ended: &Subscription) -> Result<bool> {
    let theirs = in_mode!(view, subscriptions).filter(subscriptions::customer_id.eq(ended.customer_id));
    let since = theirs.filter(subscriptions::id.ge(SubscriptionId::first_at(ended.cancel_at.unwrap_or(view.now))));
    let later: Vec<Subscription> = since.select(Subscription::as_select()).load(view.db())?;
    Ok(later
        .iter()
        .any(|other| other.plan_id == ended.plan_id && other.status != Status::Canceled && !other.is_restart))
}

fn restart(change: &mut Change, ended: Subscription, starts_at: Timestamp) -> Result<()> {
    let now = change.now;
    let price = Price::get(change, ended.next_price_id.unwrap_or(ended.price_id))?;
    let was_paused = ended.restart_as == Some(Status::Paused);
    let mut subscription = Subscription {
        id: change.new_id(),
        plan_id: price.plan_id,
        price_id: price.id,
        period_start: now,
        period_end: now,
        trial_end: None,
        pending_discount: if price.id == ended.price_id { ended.pending_discount } else { 0 },
        cancel_at: None,
        cancel_reason: None,
        created_at: now,
        next_price_id: None,
        restart_as: None,
        is_restart: true,
        ..ended
    };
    // Until its first day it is paused, and resuming then begins its first period.
    subscription.set_paused(now, Some(starts_at).filter(|_| !was_paused));
    subscription.anchor_at(now, change.workspace.timezone);
    subscription.insert(change)?;
    if starts_at <= now && !was_paused {
        subscription.set_running();
        subscription.begin_period(change, now)?;
    }
    subscription.record_step(change, Step::Started)?;
    subscription.save_and_schedule(change)
}
