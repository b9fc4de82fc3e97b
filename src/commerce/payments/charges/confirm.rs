//! Confirms a callback that says money was taken. Such a callback ends as a payment, a suspense entry, or an entry on
//! the operator's list (see `unmatched`).

use std::sync::Arc;

use chrono::TimeDelta;

use super::{Charge, State, find, of_session, order_id_in, status, unmatched};
use crate::commerce::gateways::{Callback, OrderStatus};
use crate::commerce::payments::new_mail;
use crate::infra::jobs::Job;
use crate::infra::platform::Platform;
use crate::infra::rate_limit::LookupPriority;
use crate::tenancy::team::notify;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Scope, View};
use crate::types::error::{Error, Result};
use crate::types::values::{Mode, Timestamp};

/// When an unconfirmed payment goes on the operator's list. Xendit stops retrying a callback after about this long.
const ESCALATE_AFTER: TimeDelta = TimeDelta::days(1);
/// How long an unconfirmed live payment keeps being looked up.
const RETRY_PERIOD: TimeDelta = TimeDelta::days(30);

/// The result of looking up the payment that a callback is about.
pub enum Outcome {
    /// Recorded as a payment or as a suspense entry.
    Recorded,
    /// The provider does not show the payment as paid.
    Unconfirmed,
    /// Paid, but it cannot be recorded: its amount is unreadable, or its refunds could not be told from another
    /// payment's.
    Unrecordable,
}

/// Asks the provider about the payment that the callback mentions, and records the answer.
pub fn look_up(scope: &Scope, charge: &Charge, callback: &Callback) -> Result<Outcome> {
    let charges = charges_of_order(&mut scope.view()?, charge)?;
    let mentioned = charges.iter().find(|charge| charge.was_paid() && charge.is_mentioned_by(callback));
    let charge = match (mentioned, &callback.transaction_id) {
        (Some(mentioned), _) => mentioned.clone(),
        (None, Some(id)) if !charge.was_paid() && (callback.says_paid || charge.transaction_id.is_none()) => {
            store_transaction_id(scope, charge, id)?
        }
        (None, _) => charge.clone(),
    };
    match status::refresh(scope, &charge)? {
        State::Open | State::Closed => return Ok(Outcome::Unconfirmed),
        State::Unreadable => return Ok(Outcome::Unrecordable),
        State::Paid | State::InSuspense => {}
    }
    let charge = Charge::get(&mut scope.view()?, &charge.id)?;
    let is_another_payment = callback.says_paid
        && charge.payment_ref.is_some()
        && !charge.is_mentioned_by(callback)
        && charge.candidate_accounts(scope)?.iter().all(|candidate| candidate.gateway(scope).can_be_paid_twice());
    match &callback.transaction_id {
        Some(id) if is_another_payment => record_second_payment(scope, charge, id),
        _ => Ok(Outcome::Recorded),
    }
}

impl Charge {
    fn is_mentioned_by(&self, callback: &Callback) -> bool {
        match (&self.transaction_id, &callback.transaction_id) {
            (Some(ours), Some(theirs)) => ours == theirs,
            _ => self.payment_ref.iter().chain(&self.transaction_id).any(|id| callback.mentions_payment(id)),
        }
    }
}

/// This charge, and the charges for any further payments of the same order.
fn charges_of_order(view: &mut View, charge: &Charge) -> Result<Vec<Charge>> {
    let mut charges = of_session(view, charge.session_id)?;
    charges.retain(|other| order_id_in(&other.id) == order_id_in(&charge.id));
    Ok(charges)
}

/// Stores a callback's transaction id, unless the charge is paid. Otherwise a late callback about an earlier, denied
/// attempt would replace the id, and that denial would look like a reversal.
fn store_transaction_id(scope: &Scope, charge: &Charge, id: &str) -> Result<Charge> {
    if charge.transaction_id.as_deref() != Some(id) {
        scope.write(Action::RunJob, |change| {
            let charge = Charge::get(change, &charge.id)?;
            if charge.was_paid() { Ok(()) } else { Charge { transaction_id: Some(id.into()), ..charge }.save(change) }
        })?;
    }
    Charge::get(&mut scope.view()?, &charge.id)
}

/// Records a second payment of a paid order as its own charge, which sends it to suspense.
fn record_second_payment(scope: &Scope, first: Charge, transaction_id: &str) -> Result<Outcome> {
    let nth_charge_id = |position: usize| format!("{}-{position}", order_id_in(&first.id));
    let second = Charge {
        id: nth_charge_id(2),
        state: State::Closed,
        pay_url: None,
        payment_ref: None,
        transaction_id: Some(transaction_id.into()),
        ..first.clone()
    };
    let paid = match second.fetch_status(scope)?.map_err(|error| second.unavailable_error(&error))? {
        (_, OrderStatus::Paid(paid)) => paid,
        (_, OrderStatus::Unreadable) => return Ok(Outcome::Unrecordable),
        (_, OrderStatus::Unpaid | OrderStatus::Closed) => return Ok(Outcome::Unconfirmed),
    };
    let is_recorded = scope.write(Action::RunJob, |change| {
        let charges = charges_of_order(change, &first)?;
        if let Some(same) = charges.iter().find(|charge| charge.payment_ref == paid.payment_ref) {
            // Two transactions that share a `payment_ref` cannot both be recorded, since their refunds could not be
            // told apart.
            return Ok(same.transaction_id.is_none() || same.transaction_id == paid.transaction_id);
        }
        let mut second = Charge { id: nth_charge_id(charges.len() + 1), created_at: change.now, ..second };
        second.insert(change)?;
        status::record_paid(change, &mut second, &paid)?;
        second.save(change).map(|()| true)
    })?;
    Ok(if is_recorded { Outcome::Recorded } else { Outcome::Unrecordable })
}

/// Queues a job that keeps looking up an unconfirmed payment, since the provider may stop retrying its callback.
pub fn schedule_confirmation(scope: &Scope, charge: &Charge, callback: Callback) -> Result<()> {
    let subject = format!("confirm {} {}", charge.id, callback.transaction_id.as_deref().unwrap_or_default());
    let callback = Callback { order_id: charge.id.clone(), ..callback };
    scope.write(Action::RunJob, |change| {
        let job = Job::ConfirmPayment { callback: serde_json::to_value(callback)?, reported_at: change.now };
        change.schedule_once(&job, &subject, change.now + TimeDelta::minutes(1))
    })
}

/// The job that looks up an unconfirmed payment. Returns when to try again.
pub fn confirm_payment(
    platform: &Arc<Platform>,
    callback: &Callback,
    reported_at: Timestamp,
) -> Result<Option<Timestamp>> {
    let (scope, charge) = find(platform, &callback.order_id)?;
    if let Some(later) = charge.defer_lookup(&scope, LookupPriority::Urgent)? {
        return Ok(Some(later));
    }
    let now = platform.now();
    let age = now - reported_at;
    match look_up(&scope, &charge, callback) {
        Ok(Outcome::Recorded) => return unmatched::resolve_confirmed(&scope, callback).map(|()| None),
        Ok(Outcome::Unrecordable) => return escalate(&scope, &charge, callback).map(|()| None),
        Ok(Outcome::Unconfirmed) | Err(Error::Unavailable(_)) => {}
        Err(error) => return Err(error),
    }
    if age >= ESCALATE_AFTER {
        escalate(&scope, &charge, callback)?;
    }
    let retry_period = if scope.mode() == Mode::Live { RETRY_PERIOD } else { ESCALATE_AFTER };
    Ok((age < retry_period).then_some(now + (age / 2).clamp(TimeDelta::minutes(1), TimeDelta::hours(6))))
}

/// Puts the payment on the operator's list, and emails the Owner once.
pub fn escalate(scope: &Scope, charge: &Charge, callback: &Callback) -> Result<()> {
    // The Owner has already been emailed about a first payment whose amount is unreadable.
    let was_owner_emailed = Charge::get(&mut scope.view()?, &charge.id)?.state == State::Unreadable;
    if !unmatched::add_unconfirmed(scope, callback)? || was_owner_emailed {
        return Ok(());
    }
    let provider = charge.provider.label();
    scope.write(Action::RunJob, |change| {
        let message = audit_msg!("{actor} was told that the order {id} is paid, and {provider} does not confirm it.", id = charge.id, provider);
        change.audit(Entry::in_mode(AuditAction::ChargeUnconfirmed, charge.session_id, message))?;
        let subject = t!("A payment to {workspace} cannot be confirmed", workspace = change.workspace.name);
        let mail = new_mail(change, subject)
            .paragraph(t!(
                "{provider} reported this payment, but did not confirm its details when asked, so it has not been recorded. The operator has been notified. Look the order up at the provider.",
                provider
            ))
            .fact(t!("Order ID"), &charge.id);
        notify::to_those_who_may(change, Action::ManageCommerce, charge.session_id.as_str(), mail.with_support_contact())
    })
}
