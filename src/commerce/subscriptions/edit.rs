use chrono::TimeDelta;

use super::events::Step;
use super::plans::{Plan, Price, TRIAL_DAYS};
use super::state::{End, Next};
use super::{CancelReason, Status, Subscription, cycle};
use crate::commerce::customers;
use crate::commerce::payments::require_accepting_payments;
use crate::commerce::payments::simulator::Simulator;
use crate::tenancy::workspaces::{Action, Change, Scope, View};
use crate::types::error::{Error, Parsed, Result, parse_fields};
use crate::types::values::metadata::{self, MetadataInput};
use crate::types::values::{Amount, SubscriptionId, Timestamp, Zone, text};

#[derive(Default)]
pub struct NewSubscription<'a> {
    pub customer_id: &'a str,
    pub price_id: &'a str,
    /// If given, the price must belong to this plan.
    pub plan_id: &'a str,
    /// Blank means the plan's own trial length.
    pub trial_days: &'a str,
    /// A discount on the first invoice.
    pub initial_discount: Option<Amount<'a>>,
    pub metadata: Option<MetadataInput<'a>>,
}

pub fn create(scope: &Scope, input: &NewSubscription) -> Result<Subscription> {
    scope.write(Action::ManageCommerce, |change| {
        require_accepting_payments(change)?;
        let customer = customers::from_input(change, input.customer_id)?;
        let (plan, price) = offered_price(change, input.price_id)?;
        if !input.plan_id.is_empty()
            && Plan::get(change, input.plan_id.parse().map_err(|_| Error::NotFound)?)?.id != plan.id
        {
            return Err(Error::invalid("price_id", t!("This price is of another plan.")));
        }
        let discount = input.initial_discount.map_or(Ok(0), |amount| amount.zero_or_more(price.money().currency));
        let exceeds_price_message = t!("The discount cannot be more than the price.");
        let require_within_price =
            |discount| if discount <= price.money().minor { Ok(discount) } else { Err(exceeds_price_message) };
        parse_fields! {
            trial_days = text::optional(input.trial_days, |days| text::number(days, TRIAL_DAYS)),
            initial_discount = discount.and_then(require_within_price),
            metadata = metadata::parse(input.metadata, None),
        }
        let now = change.now;
        let zone = change.workspace.timezone;
        let trial_days = trial_days.unwrap_or(plan.trial_days);
        let trial_end =
            (trial_days > 0).then(|| zone.to_timestamp(zone.local(now).naive_local() + TimeDelta::days(trial_days)));
        let mut subscription = Subscription {
            id: change.new_id(),
            customer_id: customer.id,
            plan_id: plan.id,
            price_id: price.id,
            status: Status::Trialing,
            anchor: now,
            periods_since_anchor: 0,
            period_start: now,
            period_end: trial_end.unwrap_or(now),
            trial_end,
            pending_discount: initial_discount,
            paused_at: None,
            resume_at: None,
            cancel_at: None,
            cancel_reason: None,
            metadata,
            created_at: now,
            updated_at: now,
            next_price_id: None,
            timezone: None,
            restart_as: None,
            is_restart: false,
        };
        subscription.anchor_at(subscription.period_end, zone);
        subscription.insert(change)?;
        if trial_end.is_none() {
            subscription.begin_period(change, now)?;
        }
        subscription.record_step(change, Step::Started)?;
        subscription.save_and_schedule(change).map(|()| subscription)
    })
}

/// Updates a subscription. A new price takes effect when the invoiced period ends, or at once if there is none, as in a
/// trial. Choosing the current price cancels a planned change.
pub fn update(
    scope: &Scope,
    id: SubscriptionId,
    price_id: Option<&str>,
    metadata: Option<MetadataInput>,
) -> Result<Subscription> {
    edit(scope, id, |change, subscription| {
        let step = price_id.map(|id| change_price(change, subscription, id)).transpose()?.flatten();
        parse_fields!(metadata = metadata::parse(metadata, Some(&subscription.metadata)));
        let step = step.or((*metadata != *subscription.metadata).then_some(Step::Edited));
        subscription.metadata = metadata;
        step.map_or(Ok(()), |step| subscription.record_step(change, step))
    })
}

/// Returns the step that was taken, or `None` if the subscription has or is to get that price already.
fn change_price(change: &mut Change, subscription: &mut Subscription, id: &str) -> Result<Option<Step>> {
    let state = subscription.state(change.now);
    let planned = state.next_price_id();
    if id == subscription.price_id.as_str() {
        return Ok(planned.map(|_| {
            subscription.set_next(Next::Renewal);
            Step::PriceChangeUndone
        }));
    } else if state.end().is_some() {
        return Err(Error::conflict(t!("This subscription is set to end, so it has no next period. Keep it first.")));
    }
    let (_, price) = offered_price(change, id)?;
    if subscription.trial_end == Some(subscription.period_end) || subscription.period_end <= change.now {
        subscription.switch_price(change, price.id, subscription.period_end)?;
        return Ok(Some(Step::PriceChanged));
    }
    subscription.set_next(Next::RenewalAt(price.id));
    Ok((planned != Some(price.id)).then_some(Step::PriceChangePlanned(price.plan_id)))
}

/// Pauses a subscription. `resume_at` is a timestamp or a day, or blank to stay paused until it is resumed.
pub fn pause(scope: &Scope, id: SubscriptionId, resume_at: &str) -> Result<Subscription> {
    edit(scope, id, |change, subscription| {
        if subscription.status == Status::Paused {
            return Err(Error::conflict(t!("This subscription is paused already.")));
        }
        parse_fields!(resume_at = text::optional(resume_at, |text| parse_future_time(text, change)));
        if let Some(end) = subscription.state(change.now).end().filter(|end| resume_at.is_some_and(|at| at >= end.at)) {
            let date = change.workspace.timezone.date(end.at);
            return Err(Error::invalid("resume_at", t!("It ends on {date}, so it cannot resume then.", date)));
        }
        subscription.set_paused(change.now, resume_at);
        subscription.record_step(change, Step::Paused)
    })
}

pub fn resume(scope: &Scope, id: SubscriptionId) -> Result<Subscription> {
    edit(scope, id, |change, subscription| match subscription.status {
        Status::Paused => subscription.resume(change, change.now),
        _ => Err(Error::conflict(t!("This subscription is not paused."))),
    })
}

/// Cancels a subscription. `at` is `now` or `period_end`, and blank means `period_end`.
pub fn cancel(scope: &Scope, id: SubscriptionId, at: &str, reason: &str) -> Result<Subscription> {
    edit(scope, id, |change, subscription| {
        let refuse_archive_reason = |reason| {
            if reason == CancelReason::Archive { Err(t!("Only archiving gives that reason.")) } else { Ok(reason) }
        };
        parse_fields! {
            at = match at {
                "now" => Ok(change.now),
                "period_end" | "" => Ok(subscription.period_end.max(change.now)),
                _ => Err(t!("Choose one of: {choices}.", choices = "now, period_end")),
            },
            reason = text::or_default(reason, CancelReason::Merchant).and_then(refuse_archive_reason),
        }
        subscription.set_next(Next::End(End { at, reason }));
        if at > change.now {
            return subscription.record_step(change, Step::CancellationPlanned);
        }
        subscription.set_cancelled();
        subscription.record_step(change, Step::Cancelled)
    })
}

/// Undoes a cancellation that has not taken effect yet.
pub fn undo_cancellation(scope: &Scope, id: SubscriptionId) -> Result<Subscription> {
    edit(scope, id, |change, subscription| {
        if subscription.cancel_at.is_none() {
            return Ok(());
        }
        subscription.clear_end();
        subscription.record_step(change, Step::CancellationUndone)
    })
}

/// Does now what the end of the period would do: it renews the subscription, or ends one that is set to end.
pub fn simulate_period_end(scope: &Scope, id: SubscriptionId) -> Result<Subscription> {
    edit(scope, id, |change, subscription| {
        let simulator = Simulator::require(change)?;
        subscription.skip_to_period_end(change, simulator)
    })
}

impl Subscription {
    fn skip_to_period_end(&mut self, change: &mut Change, _: Simulator) -> Result<()> {
        if self.cancel_at.is_some() {
            self.cancel_at = Some(change.now);
            self.set_cancelled();
            self.record_step(change, Step::Ended)
        } else if self.status == Status::Paused {
            Err(Error::conflict(t!("This subscription is paused. Resume it first.")))
        } else {
            self.begin_period(change, self.period_end)?;
            self.record_step(change, Step::Renewed)
        }
    }
}

/// Brings the subscription up to date, applies `act`, and saves the result. Fails if the subscription is cancelled.
fn edit(
    scope: &Scope,
    id: SubscriptionId,
    act: impl FnOnce(&mut Change, &mut Subscription) -> Result<()>,
) -> Result<Subscription> {
    scope.write(Action::ManageCommerce, |change| {
        let mut subscription = cycle::load_up_to_date(change, id)?;
        if subscription.status == Status::Canceled {
            return Err(Error::conflict(t!("This subscription has been cancelled.")));
        }
        act(change, &mut subscription)?;
        subscription.save_and_schedule(change).map(|()| subscription)
    })
}

/// The price with this id, and its plan. Fails if the plan is archived.
fn offered_price(view: &mut View, id: &str) -> Result<(Plan, Price)> {
    if id.trim().is_empty() {
        return Err(Error::invalid("price_id", t!("Choose a plan.")));
    }
    let price = Price::get(view, id.parse().map_err(|_| Error::NotFound)?)?;
    let plan = Some(Plan::get(view, price.plan_id)?).filter(|plan| plan.active);
    Ok((
        plan.ok_or_else(|| Error::invalid("price_id", t!("This plan is archived, and takes no new subscribers.")))?,
        price,
    ))
}

/// Parses a timestamp, or a day, which stands for its start in the workspace's timezone.
fn parse_future_time(text: &str, view: &View) -> Parsed<Timestamp> {
    let at = if text.contains('T') { text.parse()? } else { view.workspace.timezone.start_of(Zone::parse_day(text)?) };
    if at > view.now { Ok(at) } else { Err(t!("Choose a time in the future.")) }
}
