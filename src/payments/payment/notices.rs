//! The wording of mails about a payment.

use super::Payment;
use crate::{mail::Letter, payments::letter, workspaces::Change};

pub fn receipt(change: &Change, payment: &Payment) -> Letter {
    letter(change, format!("Your receipt from {}", payment.issuer_name))
        .say(format!("Thank you. {} has received your payment.", payment.issuer_name))
        .fact("Amount", payment.money())
        .fact("Receipt", &payment.receipt_number)
        .fact("Date", change.workspace.timezone.date(payment.created_at))
        .button("View or print the receipt", payment.receipt_url(change))
}

pub fn flagged(change: &Change, payment: &Payment, what: &str, remark: &str) -> Letter {
    letter(change, format!("A payment of {} to {} {what}", payment.money(), change.workspace.name))
        .say(remark)
        .fact("From", payment.payer())
        .fact("Receipt", &payment.receipt_number)
        .button("Open the payment", change.link_to(&format!("/payments/{}?mode={}", payment.id, change.mode)))
}
