//! The text of emails about a payment.

use super::Payment;
use crate::commerce::payments::new_mail;
use crate::infra::mail::Mail;
use crate::tenancy::workspaces::Change;
use crate::types::i18n::Phrase;
use crate::types::paths::{self, PathPattern};

pub fn receipt(change: &Change, payment: &Payment) -> Mail {
    new_mail(change, t!("Your receipt from {business}", business = payment.issuer_name))
        .paragraph(t!("Thank you. {business} has received your payment.", business = payment.issuer_name))
        .fact(t!("Amount"), payment.money())
        .fact(t!("Receipt"), &payment.receipt_number)
        .fact(t!("Date"), payment.document_settings.timezone.date(payment.created_at))
        .button(t!("View or print the receipt"), payment.receipt_url(change))
}

/// Why a payment needs the merchant's attention.
#[derive(Clone, Copy)]
pub enum Flag {
    NeedsReview,
    RefundedAtProvider,
    Reversed,
}

pub fn flagged(change: &Change, payment: &Payment, flag: Flag, remark: Phrase) -> Mail {
    let amount = payment.money();
    let workspace = &change.workspace.name;
    let subject = match flag {
        Flag::NeedsReview => t!("A payment of {amount} to {workspace} needs review", amount, workspace),
        Flag::RefundedAtProvider => {
            t!("A payment of {amount} to {workspace} was refunded at the provider", amount, workspace)
        }
        Flag::Reversed => t!("A payment of {amount} to {workspace} was reversed", amount, workspace),
    };
    new_mail(change, subject)
        .paragraph(remark)
        .fact(t!("From"), payment.payer())
        .fact(t!("Receipt"), &payment.receipt_number)
        .button(t!("Open the payment"), change.link_to(&paths::PAYMENT.with(payment.id).query("mode", change.mode)))
}
