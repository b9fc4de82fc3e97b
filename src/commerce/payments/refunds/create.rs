use serde_json::json;

use super::{Reason, Refund, Status, WaitReason, finish, funds, recompute_refund_totals};
use crate::commerce::gateways::RefundObstacle;
use crate::commerce::payments::methods::Method;
use crate::commerce::payments::payment::Payment;
use crate::tenancy::approvals::rules::Rules;
use crate::tenancy::approvals::{self, Kind, NewRequest};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope};
use crate::types::error::{Error, Result, parse_fields};
use crate::types::i18n::ToPhrase;
use crate::types::values::{Amount, PaymentId, RefundId, Timestamp, text};

pub struct NewRefund<'a> {
    pub payment_id: PaymentId,
    /// Defaults to everything that is still refundable.
    pub amount: Option<Amount<'a>>,
    pub reason: &'a str,
    /// The merchant returns the money themselves, and this only records it.
    pub is_by_hand: bool,
}

/// How a refund reaches the buyer.
pub enum RefundMethod {
    ByHand,
    /// Through the provider. For a managed payment, it waits until the balance covers it.
    FromBalance,
    /// Through the provider at once, since money from suspense was never the merchant's.
    FromSuspense,
    /// It was made in the provider's dashboard, where it has this id.
    AtProvider(String),
}

impl RefundMethod {
    fn from_balance_or_by_hand(is_by_hand: bool) -> Self {
        if is_by_hand { Self::ByHand } else { Self::FromBalance }
    }

    fn require_possible(&self, payment: &Payment, amount: i64, now: Timestamp) -> Result<()> {
        let obstacle = payment.refund_obstacle(amount, now).filter(|_| matches!(self, Self::FromBalance));
        obstacle.map_or(Ok(()), |obstacle| Err(by_hand_only_error(obstacle, payment.method)))
    }
}

/// The error for a refund that the provider cannot make, which tells the merchant to return the money by hand.
pub fn by_hand_only_error(obstacle: RefundObstacle, provider: Method) -> Error {
    Error::conflict(
        obstacle.explain(provider.label()).then(t!("Return the money yourself, and record it as returned manually.")),
    )
}

pub fn create(scope: &Scope, new: &NewRefund) -> Result<Refund> {
    scope.write(Action::ManageCommerce, |change| {
        let payment = Payment::get(change, new.payment_id)?;
        let left = payment.refundable();
        if left.minor == 0 {
            return Err(Error::conflict(match (payment.reversed, payment.refunding) {
                (0, 0) => t!("This payment has been refunded in full."),
                (_, 0) => t!("This payment was reversed, so nothing is left to refund."),
                _ => t!("All that is left of this payment is being refunded already, or waits for approval."),
            }));
        }
        let amount = new.amount.map_or(Ok(left.minor), |amount| amount.positive(left.currency));
        let too_large_message = t!("At most {left} is left to refund.", left);
        let within_remainder = |amount| if amount <= left.minor { Ok(amount) } else { Err(too_large_message) };
        parse_fields! {
            amount = amount.and_then(within_remainder),
            reason = text::or_default(new.reason, Reason::Requested),
        }
        let method = RefundMethod::from_balance_or_by_hand(new.is_by_hand || payment.order_id.is_none());
        if Rules::in_force(change)?.requires_approval_for_refunds(payment.refund_total_plus(amount)) {
            hold_for_approval(change, &payment, amount, reason, &method)
        } else {
            add(change, &payment, amount, reason, method)
        }
    })
}

/// Creates a refund that waits for approval. It is pending from now on, so it reduces the refundable amount.
fn hold_for_approval(
    change: &mut Change,
    payment: &Payment,
    amount: i64,
    reason: Reason,
    method: &RefundMethod,
) -> Result<Refund> {
    method.require_possible(payment, amount, change.now)?;
    let refund = Refund { waits_for: Some(WaitReason::Approval), ..draft(change, payment, amount, reason, method) };
    refund.insert(change)?;
    let how = if refund.is_by_hand { t!("Manually. Plugipay only records it") } else { payment.method.label() };
    let facts = vec![
        (t!("To"), payment.payer()),
        (t!("Reason"), reason.label()),
        (t!("How"), how),
        (t!("Earlier refunds, made or pending"), payment.refund_total_plus(0).to_phrase()),
    ];
    let amount = refund.money();
    let total = payment.money();
    let summary = t!("request" | "refund {amount} of a payment of {total}", amount, total);
    let message =
        audit_msg!("{actor} asked to refund {amount} of a payment of {total}, which needs approval.", amount, total);
    change.audit(Entry::in_mode(AuditAction::RefundHeld, refund.id, message))?;
    approvals::request_approval(
        change,
        NewRequest { kind: Kind::Refund, about: refund.id.as_str(), summary, facts, action: refund.id },
    )?;
    recompute_refund_totals(change, payment.id).map(|_| refund)
}

/// Starts a refund that has been approved.
pub fn start_approved(change: &mut Change, id: RefundId) -> Result<()> {
    let refund = Refund { waits_for: None, updated_at: change.now, ..Refund::get(change, id)? };
    let payment = Payment::get(change, refund.payment_id)?;
    let method = RefundMethod::from_balance_or_by_hand(refund.is_by_hand);
    method.require_possible(&payment, refund.amount, change.now)?;
    start_refund(change, &payment, refund, &method).map(drop)
}

/// Creates a refund and starts it, without checking the approval rule.
pub fn add(
    change: &mut Change,
    payment: &Payment,
    amount: i64,
    reason: Reason,
    method: RefundMethod,
) -> Result<Refund> {
    method.require_possible(payment, amount, change.now)?;
    let refund = draft(change, payment, amount, reason, &method);
    refund.insert(change)?;
    start_refund(change, payment, refund, &method)
}

/// Builds a pending refund without storing it.
pub(super) fn draft(
    change: &mut Change,
    payment: &Payment,
    amount: i64,
    reason: Reason,
    method: &RefundMethod,
) -> Refund {
    let provider_key = if let RefundMethod::AtProvider(key) = method { Some(key.clone()) } else { None };
    Refund {
        id: change.new_id(),
        payment_id: payment.id,
        invoice_id: payment.invoice_id,
        status: Status::Pending,
        amount,
        currency: payment.currency,
        reason,
        failure: None,
        created_at: change.now,
        updated_at: change.now,
        is_by_hand: matches!(method, RefundMethod::ByHand),
        is_sent: provider_key.is_some(),
        provider_key,
        advance: 0,
        waits_for: None,
        is_withdrawn: false,
        is_unapproved: false,
        tax: 0,
    }
}

/// Audits a stored refund and starts it. A refund by hand succeeds at once.
fn start_refund(change: &mut Change, payment: &Payment, mut refund: Refund, method: &RefundMethod) -> Result<Refund> {
    let amount = refund.money();
    let total = payment.money();
    let message = match method {
        RefundMethod::ByHand => audit_msg!("{actor} refunded {amount} of a payment of {total}.", amount, total),
        RefundMethod::FromBalance | RefundMethod::FromSuspense => {
            audit_msg!("{actor} asked for a refund of {amount} of a payment of {total}.", amount, total)
        }
        RefundMethod::AtProvider(_) => {
            audit_msg!("{actor} was told that the provider refunded {amount} of a payment of {total}.", amount, total)
        }
    };
    let entry = Entry::in_mode(AuditAction::RefundCreated, refund.id, message);
    change.audit(
        entry
            .with_translations([refund.money()])
            .after(json!({ "amount": refund.money().to_string(), "payment": payment.id, "reason": refund.reason })),
    )?;
    match method {
        RefundMethod::ByHand => finish::succeed(change, &mut refund)?,
        RefundMethod::FromBalance => funds::start_or_wait(change, &mut refund, payment)?,
        RefundMethod::FromSuspense | RefundMethod::AtProvider(_) => funds::start(change, &mut refund, payment)?,
    }
    recompute_refund_totals(change, payment.id).map(|_| refund)
}
