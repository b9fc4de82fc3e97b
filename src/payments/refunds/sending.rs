//! Taking a refund to the provider that has the money.

use chrono::TimeDelta;

use super::{Refund, Status, notices, succeed};
use crate::{
    error::{Error, Result},
    payments::{charges::Charge, payment::Payment},
    providers,
    providers::{RefundOrder, RefundStanding},
    team::mailing,
    values::{Instant, RefundId},
    webhooks::EventKind,
    workspaces::{Action, Change, Scope, audit::Entry},
};

/// Takes a pending refund to its provider. Returns when to look again, if it is still pending there.
pub fn send(scope: &Scope, id: RefundId) -> Result<Option<Instant>> {
    let mut view = scope.view()?;
    let refund = Refund::get(&mut view, id)?;
    let Some(order_id) =
        Payment::get(&mut view, refund.payment_id)?.order_id.filter(|_| refund.status == Status::Pending)
    else {
        return Ok(None);
    };
    let charge = Charge::get(&mut view, &order_id)?;
    let now = view.now;
    drop(view);
    let account = charge.holder(scope)?;
    let reference = charge.provider_ref.as_deref().unwrap_or_default();
    let order = RefundOrder {
        id: id.as_str(),
        order_id: &order_id,
        reference,
        money: refund.money(),
        reason: refund.reason.as_str(),
    };
    let failure = match providers::of(&account, &scope.platform().config.providers, scope.mode())
        .refund(&order)
        .map_err(Error::internal)?
    {
        RefundStanding::Pending => {
            return Ok(Some(now + (now - refund.created_at).clamp(TimeDelta::minutes(1), TimeDelta::hours(1))));
        }
        RefundStanding::Done => None,
        RefundStanding::Refused(why) => Some(why),
    };
    scope.write(Action::RunJob, |change| conclude(change, id, failure)).map(|()| None)
}

fn conclude(change: &mut Change, id: RefundId, failure: Option<String>) -> Result<()> {
    let mut refund = Refund::get(change, id)?;
    let mut payment = Payment::get(change, refund.payment_id)?;
    match failure {
        _ if refund.status != Status::Pending => Ok(()),
        None => {
            change.audit(Entry::in_mode(
                "refund.succeeded",
                id,
                format!("was told that a refund of {} has been made", refund.money()),
            ))?;
            succeed(change, &mut refund, &payment)
        }
        Some(why) => {
            (refund.status, refund.failure, refund.updated_at) = (Status::Failed, Some(why.clone()), change.now);
            refund.save(change)?;
            payment.add_refunded(change, -refund.amount)?;
            change.audit(Entry::in_mode(
                "refund.failed",
                id,
                format!("was told that a refund of {} failed: {why}", refund.money()),
            ))?;
            change.emit(EventKind::RefundFailed, &refund)?;
            let letter = notices::refund_failed(change, &payment, refund.money(), &why);
            mailing::to_owner(change, id.as_str(), letter)
        }
    }
}
