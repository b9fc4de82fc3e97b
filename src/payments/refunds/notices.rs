//! The wording of mails about a refund.

use super::{Refund, Wait};
use crate::{
    mail::Letter,
    payments::{letter, payment::Payment},
    values::Money,
    workspaces::Change,
};

pub fn refund(change: &Change, payment: &Payment, refunded: Money) -> Letter {
    letter(change, format!("Your refund from {}", payment.issuer_name))
        .say(format!("{} is refunding you. It can take a few days to reach your account.", payment.issuer_name))
        .fact("Refund", refunded)
        .fact("Of a payment of", payment.money())
        .button("View the receipt", payment.receipt_url(change))
}

pub fn refund_failed(change: &Change, payment: &Payment, refund: Money, why: &str) -> Letter {
    letter(change, format!("A refund of {refund} from {} failed", change.workspace.name))
        .say(format!("{} did not make it: {why}", payment.method.label()))
        .button("Open the payment", change.link_to(&format!("/payments/{}?mode={}", payment.id, change.mode)))
}

pub fn waiting(change: &Change, refund: &Refund, wait: Wait) -> Letter {
    letter(change, format!("A refund of {} from {} is waiting", refund.money(), change.workspace.name))
        .say(format!("The buyer has not had it yet. {}", wait.label()))
        .button("Open the refund", change.link_to(&format!("/refunds/{}?mode={}", refund.id, change.mode)))
}
