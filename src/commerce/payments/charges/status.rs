//! Fetches a charge's status from its provider, and records the result.

use std::sync::Arc;

use chrono::TimeDelta;
use diesel::prelude::*;

use super::{Charge, State, adjustments, find, resolve_suspense};
use crate::commerce::gateways::{OrderStatus, Paid};
use crate::commerce::payments::checkout::{self, Session};
use crate::commerce::payments::{new_mail, payment, require_accepting_payments};
use crate::infra::db::schema::provider_charges;
use crate::infra::jobs::{Job, JobFilter};
use crate::infra::platform::Platform;
use crate::infra::rate_limit::LookupPriority;
use crate::tenancy::team::notify;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope, View, in_mode};
use crate::types::error::{Error, Result};
use crate::types::values::Timestamp;

/// How long polling continues after a page has closed, since a provider can still settle its payment.
const POLL_AFTER_CLOSING: TimeDelta = TimeDelta::days(1);
/// When a paid charge is first rechecked. A bank that reverses a settlement does so within five minutes.
const FIRST_RECONCILE_DELAY: TimeDelta = TimeDelta::minutes(10);
/// A paid charge is rechecked daily until it is this old, and weekly after that.
const DAILY_RECONCILE_PERIOD: TimeDelta = TimeDelta::days(45);
/// How long a paid charge is rechecked. A card can be refunded, or charged back, for about half a year.
pub const RECONCILED_FOR: TimeDelta = TimeDelta::days(180);

/// The job that polls an open charge in case its callback is lost, and closes a page that should no longer be paid.
/// Returns when to poll again: often at first, and hourly later.
pub fn poll(platform: &Arc<Platform>, order_id: &str) -> Result<Option<Timestamp>> {
    let (scope, charge) = find(platform, order_id)?;
    if let Some(later) = charge.defer_lookup(&scope, LookupPriority::Urgent)? {
        return Ok(Some(later));
    }
    let mut view = scope.view()?;
    let now = view.now;
    let session = Session::get(&mut view, charge.session_id)?;
    let should_stay_open = session.status(view.now) == checkout::Status::Open
        && require_accepting_payments(&view).is_ok()
        && charge.uses_current_account(&mut view)?;
    drop(view);
    let closes_at = charge.closes_at.unwrap_or(session.expires_at);
    let closed_page_early = !should_stay_open
        && now < closes_at
        && charge.state == State::Open
        && charge
            .candidate_accounts(&scope)?
            .iter()
            .any(|candidate| candidate.gateway(&scope).close(charge.placed_order()).unwrap_or(false));
    let wait = ((now - charge.created_at) / 2).clamp(TimeDelta::minutes(1), TimeDelta::hours(1));
    match refresh(&scope, &charge) {
        Ok(State::Open) if closed_page_early => apply_status(&scope, &charge, &OrderStatus::Closed).map(|_| None),
        Ok(state) => Ok((state == State::Open && now < closes_at + POLL_AFTER_CLOSING).then_some(now + wait)),
        Err(error) if now < closes_at + POLL_AFTER_CLOSING => retry_after_outage(error, &charge, now, wait),
        Err(error) => retry_after_outage(error, &charge, now, TimeDelta::hours(12)),
    }
}

/// The job that rechecks a paid charge in case a refund's or reversal's callback is lost. Returns when to check again.
pub fn reconcile(platform: &Arc<Platform>, order_id: &str) -> Result<Option<Timestamp>> {
    let (scope, charge) = find(platform, order_id)?;
    let now = platform.now();
    let had_pending_refund = has_pending_refund(&mut scope.view()?, order_id)?;
    if let Some(later) = charge.defer_lookup(&scope, LookupPriority::Routine)? {
        return Ok(Some(later));
    }
    let age = now - charge.created_at;
    let wait = if age < DAILY_RECONCILE_PERIOD { TimeDelta::days(1) } else { TimeDelta::weeks(1) };
    match refresh(&scope, &charge) {
        Ok(_) => {
            if had_pending_refund {
                // The refund's job may have failed permanently during an outage.
                scope.write(Action::RunJob, |change| change.run_jobs_now(JobFilter::FailedProviderCalls))?;
            }
            Ok((age < RECONCILED_FOR).then_some(now + wait))
        }
        Err(error) => retry_after_outage(error, &charge, now, TimeDelta::hours(12)),
    }
}

/// After a backup restore, rechecks orders too old for routine checks, which may have been refunded in the lost period.
pub fn reconcile_old_orders(change: &mut Change) -> Result<()> {
    let old: Vec<String> = in_mode!(change, provider_charges)
        .filter(provider_charges::state.eq_any([State::Paid, State::InSuspense]))
        .filter(provider_charges::created_at.le(change.now - RECONCILED_FOR))
        .select(provider_charges::id)
        .load(change.db())?;
    old.into_iter().try_for_each(|order_id| change.schedule(&Job::Reconcile { order_id }, "", change.now))
}

fn has_pending_refund(view: &mut View, order_id: &str) -> Result<bool> {
    Ok(payment::of_order(view, order_id)?.is_some_and(|payment| payment.refunding > 0))
}

/// Reschedules the job after a provider outage, which can last longer than a job's normal retries.
fn retry_after_outage(error: Error, charge: &Charge, now: Timestamp, wait: TimeDelta) -> Result<Option<Timestamp>> {
    let Error::Unavailable(why) = error else { return Err(error) };
    tracing::warn!(order = charge.id, "{why}");
    Ok((now - charge.created_at < RECONCILED_FOR * 2).then_some(now + wait))
}

/// Fetches and records the charge's status, and returns its new state. A charge with no payment page is skipped.
pub fn refresh(scope: &Scope, charge: &Charge) -> Result<State> {
    if charge.provider_ref.is_none() {
        return Ok(charge.state);
    }
    let (_, status) = charge.fetch_status(scope)?.map_err(|error| charge.unavailable_error(&error))?;
    apply_status(scope, charge, &status)
}

/// Records a status that the provider reported, and returns the charge's new state.
pub fn apply_status(scope: &Scope, charge: &Charge, status: &OrderStatus) -> Result<State> {
    if !changes_anything(&mut scope.view()?, charge, status)? {
        return Ok(charge.state);
    }
    scope.write(Action::RunJob, |change| {
        let mut charge = Charge::get(change, &charge.id)?;
        match status {
            _ if !changes_anything(change, &charge, status)? => return Ok(charge.state),
            OrderStatus::Paid(paid) => record_paid(change, &mut charge, paid)?,
            OrderStatus::Unreadable => report_unreadable(change, &mut charge)?,
            OrderStatus::Closed | OrderStatus::Unpaid => charge.state = State::Closed,
        }
        change.cancel_jobs(&charge.id)?;
        charge.save(change).map(|()| charge.state)
    })
}

/// Whether the status changes anything. A closed charge is not final, since money can still arrive for it.
fn changes_anything(view: &mut View, charge: &Charge, status: &OrderStatus) -> Result<bool> {
    Ok(match status {
        OrderStatus::Unpaid => false,
        OrderStatus::Closed => charge.state == State::Open,
        OrderStatus::Unreadable => matches!(charge.state, State::Open | State::Closed),
        // The response is about another payment of the order, and was requested before this payment was recorded.
        OrderStatus::Paid(paid)
            if charge.payment_ref.iter().zip(&paid.payment_ref).any(|(ours, theirs)| ours != theirs) =>
        {
            false
        }
        OrderStatus::Paid(paid) => {
            !charge.was_paid()
                || paid.has_adjustments()
                || (charge.payment_ref.is_none() && paid.payment_ref.is_some())
                || (paid.by.channel.is_some()
                    && payment::of_order(view, &charge.id)?.is_some_and(|payment| payment.channel.is_none()))
        }
    })
}

/// Records a paid order as a payment or in suspense, then applies its refunds and reversals. The caller saves `charge`.
pub(super) fn record_paid(change: &mut Change, charge: &mut Charge, paid: &Paid) -> Result<()> {
    if !charge.was_paid() || charge.payment_ref.is_none() {
        charge.payment_ref.clone_from(&paid.payment_ref);
        charge.transaction_id.clone_from(&paid.transaction_id);
    }
    if !charge.was_paid() {
        let session = Session::get(change, charge.session_id)?;
        charge.state = if paid.money == session.money() && session.is_unpaid(change)? {
            checkout::record_provider_payment(change, session, paid.money, charge.payment_details(paid.by.clone()))
                .map(|_| State::Paid)?
        } else {
            resolve_suspense::hold(change, charge, &session, paid).map(|()| State::InSuspense)?
        };
        change.schedule(&Job::Reconcile { order_id: charge.id.clone() }, "", change.now + FIRST_RECONCILE_DELAY)?;
    }
    if charge.state == State::InSuspense && paid.total_returned() > 0 {
        resolve_suspense::apply_provider_refund(change, charge, paid)?;
    }
    if charge.state == State::Paid { adjustments::sync_adjustments(change, &charge.id, paid) } else { Ok(()) }
}

fn report_unreadable(change: &mut Change, charge: &mut Charge) -> Result<()> {
    charge.state = State::Unreadable;
    let message =
        audit_msg!("{actor} was told that the order {id} is paid, in an amount that cannot be read.", id = charge.id);
    change.audit(Entry::in_mode(AuditAction::ChargeWrongAmount, charge.session_id, message))?;
    let mail = new_mail(
        change,
        t!("A provider reports the wrong amount for a payment to {workspace}", workspace = change.workspace.name),
    )
    .paragraph(t!("It cannot be read, so nothing has been recorded. Look the order up at the provider."))
    .fact(t!("Order ID"), &charge.id);
    notify::to_those_who_may(change, Action::ManageCommerce, charge.session_id.as_str(), mail)
}
