//! The scheduled events of a subscription: renewals, a planned resume and a planned end.

use super::events::Step;
use super::plans::{Plan, Price};
use super::{Status, Subscription};
use crate::commerce::customers::Customer;
use crate::commerce::payments::invoices::{self, Invoice};
use crate::commerce::payments::lines::Line;
use crate::infra::jobs::Job;
use crate::tenancy::workspaces::{Action, Change, Scope};
use crate::types::error::{Error, Result};
use crate::types::values::{PriceId, SubscriptionId, Timestamp, Zone};

/// The job that applies a subscription's due events, and schedules itself for the next event.
pub fn advance(scope: &Scope, id: SubscriptionId) -> Result<()> {
    scope.write(Action::RunJob, |change| load_up_to_date(change, id)?.save_and_schedule(change))
}

/// Loads a subscription and applies everything that is due, one period after another, however long the server was down.
pub(super) fn load_up_to_date(change: &mut Change, id: SubscriptionId) -> Result<Subscription> {
    let mut subscription = Subscription::get(change, id)?;
    while let Some(due) = subscription.next_due().filter(|due| *due <= change.earliest_possible_now()) {
        if subscription.cancel_at == Some(due) {
            subscription.set_cancelled();
            subscription.record_step(change, Step::Ended)?;
        } else if subscription.status == Status::Paused {
            subscription.resume(change, due)?;
        } else {
            subscription.begin_period(change, due)?;
            subscription.record_step(change, Step::Renewed)?;
        }
    }
    Ok(subscription)
}

impl Subscription {
    /// When the next renewal, planned resume or planned end is due.
    fn next_due(&self) -> Option<Timestamp> {
        let next_step = match self.status {
            Status::Canceled => return None,
            Status::Paused => self.resume_at,
            Status::Trialing | Status::Active => Some(self.period_end),
        };
        next_step.into_iter().chain(self.cancel_at).min()
    }

    /// Saves the subscription, and schedules a job for its next event.
    pub(super) fn save_and_schedule(&self, change: &mut Change) -> Result<()> {
        self.save(change)?;
        change.cancel_jobs(self.id.as_str())?;
        let job = Job::AdvanceSubscription { mode: change.mode, id: self.id };
        self.next_due().map_or(Ok(()), |due| change.schedule(&job, self.id.as_str(), due))
    }

    /// Counts future periods from `start`, by the local time in `zone`.
    pub(super) fn anchor_at(&mut self, start: Timestamp, zone: Zone) {
        self.anchor = zone.local(start).naive_local().and_utc().into();
        self.periods_since_anchor = 0;
        self.timezone = Some(zone);
    }

    /// Resumes within the current period, or starts a new period if that has ended.
    pub(super) fn resume(&mut self, change: &mut Change, at: Timestamp) -> Result<()> {
        self.set_running();
        if at >= self.period_end {
            self.anchor_at(at, change.workspace.timezone);
            self.begin_period(change, at)?;
        }
        self.record_step(change, Step::Resumed)
    }

    /// Switches to a price. `next_start` is when the first period at that price begins.
    pub(super) fn switch_price(&mut self, change: &mut Change, id: PriceId, next_start: Timestamp) -> Result<()> {
        let price = Price::get(change, id)?;
        if Plan::get(change, price.plan_id)?.interval() != Plan::get(change, self.plan_id)?.interval() {
            self.anchor_at(next_start, self.timezone.unwrap_or(change.workspace.timezone));
        }
        if price.money().currency != Price::get(change, self.price_id)?.money().currency {
            self.pending_discount = 0;
        }
        self.plan_id = price.plan_id;
        self.price_id = price.id;
        self.next_price_id = None;
        Ok(())
    }

    /// Starts a period at `start`, applies any planned change of price, and issues the period's invoice.
    pub(super) fn begin_period(&mut self, change: &mut Change, start: Timestamp) -> Result<()> {
        if let Some(id) = self.next_price_id {
            self.switch_price(change, id, start)?;
        }
        let plan = Plan::get(change, self.plan_id)?;
        let zone = self.timezone.unwrap_or(change.workspace.timezone);
        let boundary =
            plan.interval().next_boundary(zone, self.anchor.utc().naive_utc(), self.periods_since_anchor, start);
        (self.periods_since_anchor, self.period_end) =
            boundary.ok_or_else(|| Error::unexpected("a period ends beyond the calendar"))?;
        self.period_start = start;
        self.status = Status::Active;

        let customer = Customer::get(change, self.customer_id)?;
        let stored_price = Price::get(change, self.price_id)?;
        let price = stored_price.money();
        let description = t!(
            "{plan}, {start} to {end}",
            plan = plan.name,
            start = zone.date(start),
            end = zone.date(self.period_end)
        );
        let line = Line { price_id: Some(self.price_id), ..Line::single(description, price.minor) };
        let discount = std::mem::take(&mut self.pending_discount).min(price.minor);
        let mut draft =
            Invoice::draft(change, &customer, price.currency, vec![line], discount, stored_price.tax_terms())?;
        draft.subscription_id = Some(self.id);
        draft.period_start = Some(start);
        invoices::add_draft(change, &draft)?;
        match customer.recipient(change.workspace.language) {
            Some(_) if change.workspace.predates_restore(start) => {
                let invoice = invoices::issue(change, draft)?;
                invoices::leave_unsent(change, &invoice)
            }
            Some(to) => {
                let invoice = invoices::issue_for_mailing(change, draft)?;
                invoices::send_or_hold(change, &invoice, to)
            }
            None => invoices::issue(change, draft).map(drop),
        }
    }
}
