//! The wording of mails about billing.

use super::invoices::FeeInvoice;
use crate::{
    mail::Letter,
    payments::methods::BankAccount,
    values::{Money, text},
    workspaces::Change,
};

pub fn payout_account_changed(change: &Change, account: &BankAccount) -> Letter {
    let (owner, workspace) = (change.actor.name(), &change.workspace.name);
    Letter::new(format!("The payout account of {workspace} was changed"))
        .say(format!("{owner} changed where the payouts of {workspace} go."))
        .fact("New account", account.masked())
        .button("Open billing", change.link_to("/settings/billing"))
        .footnote("If you did not expect this, check with the Owner at once.")
}

pub fn fee_invoice(change: &Change, invoice: &FeeInvoice) -> Letter {
    let (workspace, month) = (&change.workspace.name, invoice.month());
    let managed =
        if invoice.has_managed_fees() { " Managed fees were already deducted from the payments." } else { "" };
    let letter = Letter::new(format!("Plugipay invoice for {workspace}, {month}"))
        .say(format!("These are the fees of {workspace} for {month}.{managed}"));
    let letter = invoice.lines.iter().fold(letter, |letter, line| {
        letter.fact(
            &text::count(line.payment_count, if line.is_managed { "managed payment" } else { "own-account payment" }),
            line.money(),
        )
    });
    letter
        .fact("To pay", invoice.due())
        .button("View the invoice", change.link_to(&format!("/settings/billing/invoices/{}", invoice.id)))
}

pub fn paid_out(change: &Change, money: Money, account: &BankAccount, reference: &str) -> Letter {
    Letter::new(format!("{money} was paid out for {}", change.workspace.name))
        .say("It has been sent to your payout account.")
        .fact("Account", account.masked())
        .fact("Bank reference", reference)
        .button("Open billing", change.link_to("/settings/billing"))
}
