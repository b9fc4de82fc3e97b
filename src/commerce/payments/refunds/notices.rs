//! The text of emails about a refund.

use super::{Refund, WaitReason};
use crate::commerce::payments::new_mail;
use crate::commerce::payments::payment::Payment;
use crate::infra::mail::Mail;
use crate::tenancy::workspaces::Change;
use crate::types::i18n::Phrase;
use crate::types::paths::{self, PathPattern};
use crate::types::values::Money;

pub fn refund(change: &Change, payment: &Payment, refunded: Money) -> Mail {
    new_mail(change, t!("Your refund from {business}", business = payment.issuer_name))
        .paragraph(t!(
            "{business} is refunding you. It can take a few days to reach your account.",
            business = payment.issuer_name
        ))
        .fact(t!("Refund"), refunded)
        .fact(t!("Original payment"), payment.money())
        .button(t!("View the receipt"), payment.receipt_url(change))
}

pub fn refund_failed(change: &Change, payment: &Payment, refund: Money, why: &Phrase, is_still_owed: bool) -> Mail {
    let mail =
        new_mail(change, t!("A refund of {refund} from {workspace} failed", refund, workspace = change.workspace.name))
            .paragraph(t!("{provider} refused the refund: {why}", provider = payment.method.label(), why));
    let mail = if is_still_owed {
        mail.paragraph(t!("If the provider's dashboard does not show this refund either, you can return the money yourself and record it as returned manually."))
    } else {
        mail
    };
    mail.button(t!("Open the payment"), change.link_to(&paths::PAYMENT.with(payment.id).query("mode", change.mode)))
}

pub fn waiting(change: &Change, refund: &Refund, wait: WaitReason) -> Mail {
    new_mail(
        change,
        t!(
            "A refund of {amount} from {workspace} is waiting",
            amount = refund.money(),
            workspace = change.workspace.name
        ),
    )
    .paragraph(t!("The buyer has not received it yet.").then(wait.label()))
    .button(t!("Open the refund"), change.link_to(&paths::REFUND.with(refund.id).query("mode", change.mode)))
}
