//! The text of emails about a payment.

use super::Payment;
use crate::commerce::payments::letter;
use crate::infra::mail::Letter;
use crate::tenancy::workspaces::Change;
use crate::types::i18n::Phrase;

pub fn receipt(change: &Change, payment: &Payment) -> Letter {
    letter(change, t!("Your receipt from {business}", business = payment.issuer_name))
        .say(t!("Thank you. {business} has received your payment.", business = payment.issuer_name))
        .fact(t!("Amount"), payment.money())
        .fact(t!("Receipt"), &payment.receipt_number)
        .fact(t!("Date"), payment.document_settings.timezone.date(payment.created_at))
        .button(t!("View or print the receipt"), payment.receipt_url(change))
}

/// Why a payment needs the merchant's attention.
#[derive(Clone, Copy)]
pub enum Flag {
    Doubtful,
    RefundedThere,
    Reversed,
}

pub fn flagged(change: &Change, payment: &Payment, flag: Flag, remark: Phrase) -> Letter {
    let amount = payment.money();
    let workspace = &change.workspace.name;
    let subject = match flag {
        Flag::Doubtful => t!("A payment of {amount} to {workspace} needs a look", amount, workspace),
        Flag::RefundedThere => {
            t!("A payment of {amount} to {workspace} was refunded at the provider", amount, workspace)
        }
        Flag::Reversed => t!("A payment of {amount} to {workspace} was reversed", amount, workspace),
    };
    letter(change, subject)
        .say(remark)
        .fact(t!("From"), payment.payer())
        .fact(t!("Receipt"), &payment.receipt_number)
        .button(t!("Open the payment"), change.link_to(&format!("/payments/{}?mode={}", payment.id, change.mode)))
}
