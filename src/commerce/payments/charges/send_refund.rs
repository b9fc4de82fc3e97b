//! Sends a refund to the provider that holds the money.

use chrono::TimeDelta;

use super::{Charge, status};
use crate::commerce::gateways::{GatewayError, KeyProblem, OrderStatus, RefundOrder, RefundStatus};
use crate::commerce::payments::payment::Payment;
use crate::commerce::payments::refunds::{self, Refund, Status, WaitReason};
use crate::infra::rate_limit::LookupPriority;
use crate::tenancy::workspaces::{Action, Change, Scope};
use crate::types::error::Result;
use crate::types::i18n::Phrase;
use crate::types::values::{RefundId, Timestamp};

/// How long a provider may take to list a refund that it accepted. After that the refund is failed, and if it does
/// appear later, it is recorded as a refund made in the provider's dashboard.
const MAX_LISTING_DELAY: TimeDelta = TimeDelta::days(7);

/// The job that sends a refund. Returns when to check again, if it is still pending.
pub fn send_refund(scope: &Scope, id: RefundId) -> Result<Option<Timestamp>> {
    let mut view = scope.view()?;
    let now = view.now;
    let refund = Refund::get(&mut view, id)?;
    let Some(order_id) =
        Payment::get(&mut view, refund.payment_id)?.order_id.filter(|_| refund.status == Status::Pending)
    else {
        return Ok(None);
    };
    let charge = Charge::get(&mut view, &order_id)?;
    drop(view);
    if let Some(later) = charge.defer_lookup(scope, LookupPriority::Urgent)? {
        return Ok(Some(later));
    }
    match try_send(scope, &charge, &refund)? {
        Ok(()) => {}
        Err(GatewayError::Key(_)) => {
            update_if_pending(scope, id, |change, refund| set_waiting(change, refund, WaitReason::Key))?
        }
        Err(error) => {
            update_if_pending(scope, id, |change, refund| set_waiting(change, refund, WaitReason::Provider))?;
            return Err(charge.unavailable_error(&error));
        }
    }
    let updated = Refund::get(&mut scope.view()?, id)?;
    let is_just_accepted = updated.waits_for == Some(WaitReason::Bank) && refund.waits_for != updated.waits_for;
    let wait = if is_just_accepted {
        TimeDelta::zero()
    } else {
        (now - refund.created_at).clamp(TimeDelta::minutes(1), TimeDelta::hours(1))
    };
    Ok((updated.status == Status::Pending).then_some(now + wait))
}

/// Sends the refund unless the provider has accepted it already. The provider's refunds are checked first, since
/// neither provider keeps an idempotency key for ever. The inner error is the provider's.
fn try_send(scope: &Scope, charge: &Charge, refund: &Refund) -> Result<Result<(), GatewayError>> {
    let (candidate, order_status) = match charge.fetch_status(scope)? {
        Ok(response @ (_, OrderStatus::Paid(_))) => response,
        // The order is not paid according to this key, so the key belongs to another account.
        Ok(_) => return Ok(Err(GatewayError::Key(KeyProblem::Invalid))),
        Err(error) => return Ok(Err(error)),
    };
    status::apply_status(scope, charge, &order_status)?;
    let mut may_be_at_provider = true;
    let mut needs_sending = false;
    update_if_pending(scope, refund.id, |change, refund| {
        may_be_at_provider = refund.is_sent;
        needs_sending = refund.waits_for != Some(WaitReason::Bank);
        let is_listed = matches!(&order_status, OrderStatus::Paid(paid) if paid.has_refund(refund.key()));
        if !needs_sending && !is_listed && change.now > refund.updated_at + MAX_LISTING_DELAY {
            return refunds::fail_as_rejected(
                change,
                refund,
                t!(
                    "The provider accepted it, and a week later has no record of it. Look in its dashboard before you refund again."
                ),
            );
        }
        // Marked as sent before the call, since the response may be lost.
        refund.wait(change, refund.waits_for, true)
    })?;
    if !needs_sending {
        return Ok(Ok(()));
    }
    let order = RefundOrder {
        id: refund.id.as_str(),
        money: refund.money(),
        reason: refund.reason.as_str(),
        note: &scope.workspace().language.translate(t!("Refund")),
        age: scope.platform().now() - refund.created_at,
    };
    let response = match candidate.gateway(scope).refund(charge.placed_order(), &order) {
        Ok(response) => response,
        Err(error @ GatewayError::Key(_)) => {
            candidate.record_key_error(scope, &error)?;
            return update_if_pending(scope, refund.id, |change, refund| {
                refund.wait(change, Some(WaitReason::Key), may_be_at_provider)
            })
            .map(Ok);
        }
        Err(error) => return Ok(Err(error)),
    };
    update_if_pending(scope, refund.id, |change, refund| match response {
        RefundStatus::Done => refunds::succeed(change, refund),
        RefundStatus::Refused(why) => refunds::fail_as_rejected(change, refund, Phrase::Verbatim(why)),
        RefundStatus::Accepted => refund.wait(change, Some(WaitReason::Bank), true),
        // The refund that is in progress at the provider may be an earlier attempt at this one.
        RefundStatus::RetryLater => refund.wait(change, Some(WaitReason::Provider), may_be_at_provider),
        RefundStatus::Unsettled => refund.wait(change, Some(WaitReason::Settlement), false),
        RefundStatus::InsufficientFunds => refund.wait(change, Some(WaitReason::ProviderFunds), false),
    })
    .map(Ok)
}

/// Records what the refund is waiting for. A refund that the provider has accepted stays at `WaitReason::Bank`, since
/// it would otherwise be sent again.
fn set_waiting(change: &mut Change, refund: &mut Refund, wait: WaitReason) -> Result<()> {
    if refund.waits_for == Some(WaitReason::Bank) { Ok(()) } else { refund.wait(change, Some(wait), refund.is_sent) }
}

fn update_if_pending(
    scope: &Scope,
    id: RefundId,
    update: impl FnOnce(&mut Change, &mut Refund) -> Result<()>,
) -> Result<()> {
    scope.write(Action::RunJob, |change| {
        let mut refund = Refund::get(change, id)?;
        if refund.status == Status::Pending { update(change, &mut refund) } else { Ok(()) }
    })
}
