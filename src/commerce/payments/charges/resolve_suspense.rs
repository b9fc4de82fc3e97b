//! Moves money into and out of suspense. Money that leaves suspense always becomes a payment, even if it is being
//! returned, since a refund or reversal must belong to a payment.

use serde::{Deserialize, Serialize};

use super::{Charge, State};
use crate::commerce::gateways::Paid;
use crate::commerce::payments::checkout::{self, Session};
use crate::commerce::payments::payment::{Payment, PaymentDetails};
use crate::commerce::payments::refunds::{self, Reason, RefundMethod};
use crate::commerce::payments::suspense::{self, Suspense, SuspenseReason};
use crate::infra::jobs::Job;
use crate::infra::mail::Mail;
use crate::tenancy::approvals::rules::Rules;
use crate::tenancy::approvals::{self, Approvable, Kind, NewRequest};
use crate::tenancy::team::notify;
use crate::tenancy::workspaces::audit::AuditAction;
use crate::tenancy::workspaces::{Action, Actor, Change, Scope};
use crate::types::error::{Error, Result};
use crate::types::i18n::AuditMessage;
use crate::types::paths::{self, PathPattern};
use crate::types::values::{PaymentId, SuspenseId};

/// Puts a charge's money in suspense, because its amount differs from the checkout's or nothing is owed any more.
pub fn hold(change: &mut Change, charge: &Charge, session: &Session, paid: &Paid) -> Result<()> {
    let entry = Suspense {
        id: change.new_id(),
        order_id: charge.id.clone(),
        session_id: session.id,
        invoice_id: session.invoice_id,
        reason: if session.is_unpaid(change)? { SuspenseReason::OtherAmount } else { SuspenseReason::NotOwed },
        amount: paid.money.minor,
        gone: 0,
        currency: paid.money.currency,
        is_managed: charge.managed_in.is_some(),
        channel: paid.by.channel.clone(),
        channel_variant: paid.by.variant.clone(),
        is_held: true,
        created_at: change.now,
    };
    entry.hold(change, session.money())
}

/// Accepts the money as a payment. It pays its checkout, if that is still unpaid.
pub fn accept_suspense(scope: &Scope, id: SuspenseId) -> Result<PaymentId> {
    scope.write(Action::ManageCommerce, |change| {
        let (entry, mut charge) = load_held_unless_awaiting_approval(change, id)?;
        let message = audit_msg!("{actor} accepted {amount} that was in suspense.", amount = entry.money());
        release(change, &entry, AuditAction::SuspenseAccepted, message)?;
        convert_to_payment(change, &mut charge, &entry, false).map(|payment| payment.id)
    })
}

/// A return of suspense money to the buyer, as stored in an approval request.
#[derive(Serialize, Deserialize)]
pub struct Return {
    id: SuspenseId,
    is_by_hand: bool,
}

/// Returns the money to the buyer. With `is_by_hand`, the money is sent outside Plugipay and only recorded here. The
/// refund approval rule applies to members, but not to the operator, who holds the money.
pub fn return_suspense(scope: &Scope, id: SuspenseId, is_by_hand: bool) -> Result<Approvable<PaymentId>> {
    scope.write(Action::ManageCommerce, |change| {
        let (entry, _) = load_held_unless_awaiting_approval(change, id)?;
        let action = Return { id, is_by_hand };
        if matches!(change.actor, Actor::Operator)
            || !Rules::in_force(change)?.requires_approval_for_refunds(entry.money())
        {
            return return_to_buyer(change, action).map(Approvable::Done);
        }
        let summary = t!("request" | "return {amount} from suspense to the buyer", amount = entry.money());
        let how = if is_by_hand { t!("Manually. Plugipay only records it") } else { t!("Through the provider") };
        let facts = vec![(t!("Why it is held"), entry.reason.label()), (t!("How"), how)];
        let request = approvals::request_approval(
            change,
            NewRequest { kind: Kind::Suspense, about: id.as_str(), summary, facts, action },
        )?;
        Ok(Approvable::Waiting { request })
    })
}

/// Refunds the money. No fee is charged on it.
pub fn return_to_buyer(change: &mut Change, Return { id, is_by_hand }: Return) -> Result<PaymentId> {
    let (entry, mut charge) = load_held_entry(change, id)?;
    if let Some(obstacle) = entry.refund_obstacle(change.now).filter(|_| !is_by_hand) {
        return Err(refunds::by_hand_only_error(obstacle, charge.provider));
    }
    let message = audit_msg!("{actor} returned {amount} that was in suspense.", amount = entry.money());
    release(change, &entry, AuditAction::SuspenseReturned, message)?;
    let payment = convert_to_payment(change, &mut charge, &entry, true)?;
    let reason = if entry.reason == SuspenseReason::NotOwed { Reason::Duplicate } else { Reason::Other };
    let refund_method = if is_by_hand { RefundMethod::ByHand } else { RefundMethod::FromSuspense };
    refunds::add(change, &payment, entry.money().minor, reason, refund_method).map(|_| payment.id)
}

/// Takes the money out of suspense, and tells the Owner if the operator did that.
fn release(change: &mut Change, entry: &Suspense, action: AuditAction, message: AuditMessage) -> Result<()> {
    if matches!(change.actor, Actor::Operator) {
        let mail = Mail::new(t!("The operator has dealt with {amount} in suspense", amount = entry.money()))
            .paragraph(message.clone().by(change.actor.label()))
            .button(t!("Open the balance"), change.link_to(&paths::BALANCE.query("mode", change.mode)));
        notify::to_owner(change, entry.id.as_str(), mail)?;
    }
    entry.release(change, action, message)
}

/// Updates a suspense entry that was refunded or reversed at the provider before anyone accepted or returned it.
pub fn apply_provider_refund(change: &mut Change, charge: &mut Charge, paid: &Paid) -> Result<()> {
    let entry = suspense::held(change)?.into_iter().find(|entry| entry.order_id == charge.id).ok_or(Error::NotFound)?;
    let remaining = entry.currency.of(entry.amount - paid.total_returned());
    // Refunding only the excess of an overpayment leaves the checkout paid.
    let pays_checkout =
        entry.reason == SuspenseReason::OtherAmount && remaining == Session::get(change, entry.session_id)?.money();
    if remaining.minor > 0 && !pays_checkout {
        return if paid.total_returned() > entry.gone {
            entry.record_partial_return(change, paid.total_returned())
        } else {
            Ok(())
        };
    }
    let amount = entry.money();
    let message = if pays_checkout {
        audit_msg!("{actor} was told that the provider gave back part of {amount} that was in suspense.", amount)
    } else {
        audit_msg!("{actor} was told that the provider gave back {amount} that was in suspense.", amount)
    };
    entry.release(change, AuditAction::SuspenseReturned, message)?;
    convert_to_payment(change, charge, &entry, !pays_checkout).map(drop)
}

/// Loads a held entry, and fails if a return awaits approval. Otherwise a Member could get around the approvers.
fn load_held_unless_awaiting_approval(change: &mut Change, id: SuspenseId) -> Result<(Suspense, Charge)> {
    let found = load_held_entry(change, id)?;
    if !matches!(change.actor, Actor::Operator)
        && approvals::waiting_request_about(change, Kind::Suspense, id.as_str())?.is_some()
    {
        return Err(Error::conflict(t!("A request to return it waits for approval.")));
    }
    Ok(found)
}

fn load_held_entry(change: &mut Change, id: SuspenseId) -> Result<(Suspense, Charge)> {
    let entry = Some(Suspense::get(change, id)?).filter(|entry| entry.is_held);
    let entry = entry.ok_or_else(|| Error::conflict(t!("This money has been accepted or returned already.")))?;
    let charge = Charge::get(change, &entry.order_id)?;
    Ok((entry, charge))
}

/// Records a released entry as a payment. With `is_for_refund`, the payment exists only to be refunded, so it does not
/// pay the checkout.
fn convert_to_payment(
    change: &mut Change,
    charge: &mut Charge,
    entry: &Suspense,
    is_for_refund: bool,
) -> Result<Payment> {
    approvals::close_request_about(
        change,
        Kind::Suspense,
        entry.id.as_str(),
        approvals::State::Lapsed,
        &t!("The money left suspense in another way."),
    )?;
    charge.state = State::Paid;
    charge.save(change)?;
    let details = PaymentDetails { is_for_refund, ..charge.payment_details(entry.paid_by()) };
    let session = Session::get(change, entry.session_id)?;
    if entry.gone > 0 {
        // The payment records the full amount received. A lookup then records the part that was returned.
        change.schedule(&Job::Reconcile { order_id: charge.id.clone() }, "", change.now)?;
    }
    checkout::record_provider_payment(change, session, entry.currency.of(entry.amount), details)
}
