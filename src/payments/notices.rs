//! The wording of mails about money.

use super::{checkout::Session, invoices::Invoice, payment::Payment};
use crate::{
    mail::Letter,
    values::{Mode, Money},
    workspaces::Change,
};

pub fn receipt(change: &Change, payment: &Payment) -> Letter {
    letter(change, format!("Your receipt from {}", payment.issuer_name))
        .say(format!("Thank you. {} has received your payment.", payment.issuer_name))
        .fact("Amount", payment.money())
        .fact("Receipt", &payment.receipt_number)
        .fact("Date", change.workspace.timezone.date(payment.created_at))
        .button("View or print the receipt", payment.receipt_url(change))
}

pub fn refund(change: &Change, payment: &Payment, refunded: Money) -> Letter {
    letter(change, format!("Your refund from {}", change.workspace.name))
        .say(format!("{} is refunding you. It can take a few days to reach your account.", change.workspace.name))
        .fact("Refund", refunded)
        .fact("Of a payment of", payment.money())
        .button("View the receipt", payment.receipt_url(change))
}

pub fn invoice(change: &Change, invoice: &Invoice) -> Letter {
    let due = invoice.due_at.filter(|_| invoice.is_payable()).map(|due_at| change.workspace.timezone.date(due_at));
    letter(change, format!("{} from {}", invoice.title(), invoice.issuer_name))
        .say(invoice.memo.clone().unwrap_or_else(|| format!("Here is your invoice from {}.", invoice.issuer_name)))
        .fact("Total", invoice.money())
        .fact("Due", due.unwrap_or_else(|| "Nothing: it is paid".into()))
        .button(
            if invoice.is_payable() { "View and pay" } else { "View the invoice" },
            invoice.url(change).unwrap_or_default(),
        )
}

pub fn transfer_reported(change: &Change, session: &Session) -> Letter {
    letter(change, format!("Confirm a bank transfer of {} to {}", session.money(), change.workspace.name))
        .say("A buyer says that they have paid. Look for the money in your bank account, and confirm it once it is there.")
        .fact("For", session.title())
        .fact("Reference", session.reference())
        .button("Review the transfer", change.link_to(&format!("/checkout-sessions/{}?mode={}", session.id, change.mode)))
}

pub fn transfer_not_confirmed(change: &Change, session: &Session) -> Letter {
    let business = &change.workspace.name;
    letter(change, format!("{business} did not confirm your transfer"))
        .say(format!(
            "{business} has cancelled this checkout. If you did send the money, contact them and quote the reference."
        ))
        .fact("Amount", session.money())
        .fact("Reference", session.reference())
}

pub fn unusual_payment(change: &Change, payment: &Payment, remark: &str) -> Letter {
    letter(change, format!("A payment of {} to {} needs a look", payment.money(), change.workspace.name))
        .say(format!("The provider took this money, so it has been recorded. {remark}"))
        .button("Open the payment", change.link_to(&format!("/payments/{}?mode={}", payment.id, change.mode)))
}

pub fn wrong_amount(change: &Change, session: &Session, order_id: &str, reported: &str) -> Letter {
    letter(change, format!("A provider reports another amount than {} asked for", change.workspace.name))
        .say("No payment has been recorded. Look the order up at the provider.")
        .fact("Asked for", session.money())
        .fact("Reported", reported)
        .fact("Order id", order_id)
}

pub fn refund_failed(change: &Change, payment: &Payment, refund: Money, why: &str) -> Letter {
    letter(change, format!("A refund of {refund} from {} failed", change.workspace.name))
        .say(format!("{} did not make it: {why}", payment.method.label()))
        .button("Open the payment", change.link_to(&format!("/payments/{}?mode={}", payment.id, change.mode)))
}

fn letter(change: &Change, subject: String) -> Letter {
    match change.mode {
        Mode::Live => Letter::new(subject),
        Mode::Test => {
            Letter::new(format!("[Test] {subject}")).footnote("This is from test mode. No real money is involved.")
        }
    }
}
