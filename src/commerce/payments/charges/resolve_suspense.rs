//! Moves money into and out of suspense. However it leaves, it becomes a payment, since refunds and reversals need one.

use serde::{Deserialize, Serialize};

use super::{Charge, State};
use crate::commerce::gateways::Paid;
use crate::commerce::payments::checkout::{self, Session};
use crate::commerce::payments::payment::{Payment, PaymentDetails};
use crate::commerce::payments::refunds::{self, Reason, Way};
use crate::commerce::payments::suspense::{self, Suspense, SuspenseReason};
use crate::infra::jobs::Job;
use crate::tenancy::approvals::rules::Rules;
use crate::tenancy::approvals::{self, Ask, Guarded, Kind};
use crate::tenancy::workspaces::{Action, Actor, Change, Scope};
use crate::types::error::{Error, Result};
use crate::types::values::{PaymentId, SuspenseId};

pub fn hold(change: &mut Change, charge: &Charge, session: &Session, paid: &Paid) -> Result<()> {
    let sum = Suspense {
        id: change.new_id(),
        order_id: charge.id.clone(),
        session_id: session.id,
        invoice_id: session.invoice_id,
        misfit: if session.is_owed(change)? { SuspenseReason::OtherAmount } else { SuspenseReason::NotOwed },
        amount: paid.money.minor,
        gone: 0,
        currency: paid.money.currency,
        is_managed: charge.managed_in.is_some(),
        channel: paid.by.channel.clone(),
        channel_variant: paid.by.variant.clone(),
        is_held: true,
        created_at: change.now,
    };
    sum.hold(change, session.money())
}

/// Accepts the money as a payment. It pays its checkout, if that is still unpaid.
pub fn accept_suspense(scope: &Scope, id: SuspenseId) -> Result<PaymentId> {
    scope.write(Action::ManageCommerce, |change| {
        let (sum, mut charge) = undecided(change, id)?;
        sum.release(
            change,
            "suspense.accepted",
            audit_msg!("{actor} accepted {amount} that was in suspense.", amount = sum.money()),
        )?;
        as_payment(change, &mut charge, &sum, false).map(|payment| payment.id)
    })
}

#[derive(Serialize, Deserialize)]
pub struct Return {
    id: SuspenseId,
    is_by_hand: bool,
}

/// Returns the money to the buyer. The refund approval rule applies to members, but not to the operator, who holds the
/// money.
pub fn return_suspense(scope: &Scope, id: SuspenseId, is_by_hand: bool) -> Result<Guarded<PaymentId>> {
    scope.write(Action::ManageCommerce, |change| {
        let (sum, _) = undecided(change, id)?;
        let deed = Return { id, is_by_hand };
        if matches!(change.actor, Actor::Operator) || !Rules::in_force(change)?.covers_refunds_of(sum.money()) {
            return give_back(change, deed).map(Guarded::Done);
        }
        let summary = t!("request" | "return {amount} from suspense to the buyer", amount = sum.money());
        let how = if is_by_hand { t!("By hand. Plugipay only records it") } else { t!("Through the provider") };
        let facts = vec![(t!("Why it is held"), sum.misfit.label()), (t!("How"), how)];
        let request = approvals::ask(change, Ask { kind: Kind::Suspense, about: id.as_str(), summary, facts, deed })?;
        Ok(Guarded::Waiting { request })
    })
}

/// Refunds the money. No fee is charged on it.
pub fn give_back(change: &mut Change, Return { id, is_by_hand }: Return) -> Result<PaymentId> {
    let (sum, mut charge) = held(change, id)?;
    if let Some(obstacle) = sum.refund_obstacle(change.now).filter(|_| !is_by_hand) {
        return Err(refunds::must_be_by_hand(obstacle, charge.provider));
    }
    sum.release(
        change,
        "suspense.returned",
        audit_msg!("{actor} returned {amount} that was in suspense.", amount = sum.money()),
    )?;
    let payment = as_payment(change, &mut charge, &sum, true)?;
    let reason = if sum.misfit == SuspenseReason::NotOwed { Reason::Duplicate } else { Reason::Other };
    let way = if is_by_hand { Way::ByHand } else { Way::Regardless };
    refunds::add(change, &payment, sum.money().minor, reason, way).map(|_| payment.id)
}

/// Updates a suspense entry that was refunded or reversed at the provider before anyone here had decided.
pub fn give_way(change: &mut Change, charge: &mut Charge, paid: &Paid) -> Result<()> {
    let sum = suspense::held(change)?.into_iter().find(|sum| sum.order_id == charge.id).ok_or(Error::NotFound)?;
    let left = sum.currency.of(sum.amount - paid.gone());
    // Refunding only the excess of an overpayment leaves the checkout paid.
    let pays_checkout =
        sum.misfit == SuspenseReason::OtherAmount && left == Session::get(change, sum.session_id)?.money();
    if left.minor > 0 && !pays_checkout {
        return if paid.gone() > sum.gone { sum.shrink(change, paid.gone()) } else { Ok(()) };
    }
    let amount = sum.money();
    let deed = if pays_checkout {
        audit_msg!("{actor} was told that the provider gave back part of {amount} that was in suspense.", amount)
    } else {
        audit_msg!("{actor} was told that the provider gave back {amount} that was in suspense.", amount)
    };
    sum.release(change, "suspense.returned", deed)?;
    as_payment(change, charge, &sum, !pays_checkout).map(drop)
}

/// Loads a held entry, and fails if a return awaits approval. Otherwise a Member could get around the approvers.
fn undecided(change: &mut Change, id: SuspenseId) -> Result<(Suspense, Charge)> {
    let found = held(change, id)?;
    if !matches!(change.actor, Actor::Operator)
        && approvals::waiting_about(change, Kind::Suspense, id.as_str())?.is_some()
    {
        return Err(Error::conflict(t!("A request to return it waits for approval.")));
    }
    Ok(found)
}

fn held(change: &mut Change, id: SuspenseId) -> Result<(Suspense, Charge)> {
    let sum = Some(Suspense::get(change, id)?).filter(|sum| sum.is_held);
    let sum = sum.ok_or_else(|| Error::conflict(t!("This money has been accepted or returned already.")))?;
    let charge = Charge::get(change, &sum.order_id)?;
    Ok((sum, charge))
}

fn as_payment(change: &mut Change, charge: &mut Charge, sum: &Suspense, is_going_back: bool) -> Result<Payment> {
    approvals::close_about(
        change,
        Kind::Suspense,
        sum.id.as_str(),
        approvals::State::Lapsed,
        &t!("The money left suspense in another way."),
    )?;
    charge.state = State::Paid;
    charge.save(change)?;
    let means = PaymentDetails { is_going_back, ..charge.means(sum.paid_by()) };
    let session = Session::get(change, sum.session_id)?;
    if sum.gone > 0 {
        // The payment records the full amount received. A lookup then records the part that was returned.
        change.schedule(&Job::Reconcile { order_id: charge.id.clone() }, "", change.now)?;
    }
    checkout::take_unasked(change, session, sum.currency.of(sum.amount), means)
}
