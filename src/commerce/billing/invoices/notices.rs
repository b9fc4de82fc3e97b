//! The emails to the Owner about Plugipay's invoice.

use super::FeeInvoice;
use crate::commerce::billing::letterhead;
use crate::infra::mail::Mail;
use crate::tenancy::workspaces::Change;
use crate::types::i18n::{Phrase, ToPhrase};
use crate::types::paths::{self, PathPattern};

pub fn issued(change: &Change, invoice: &FeeInvoice) -> Mail {
    let workspace = &change.workspace.name;
    let month = invoice.month();
    let managed_fees_note =
        invoice.has_managed_fees().then_some(t!("Managed fees were already deducted from the payments."));
    let mut mail = Mail::new(t!("Plugipay invoice for {workspace}, {month}", workspace, month))
        .paragraph(t!("These are the fees of {workspace} for {month}.", workspace, month).then(managed_fees_note));
    for (label, value) in contents(invoice) {
        mail = mail.fact(label, value);
    }
    if let Some(due_at) = invoice.due_at {
        mail = mail
            .fact(t!("Due"), invoice.timezone.date(due_at))
            .fact(t!("How to pay"), &change.platform.config.providers.how_to_pay)
            .fact(t!("Payment reference"), invoice.payment_reference())
            .with_support_contact();
    }
    with_link(change, invoice, mail)
}

fn contents(invoice: &FeeInvoice) -> Vec<(Phrase, Phrase)> {
    let mut facts = Vec::from_iter(invoice.number.iter().map(|number| (t!("Invoice number"), number.to_phrase())));
    facts.extend(invoice.issuer.iter().map(|issuer| (t!("Issued by"), letterhead::translated(issuer))));
    for line in invoice.lines.iter() {
        let count = line.payment_count;
        let label = if line.is_managed {
            t!("{count} managed payment" / "{count} managed payments", count)
        } else {
            t!("{count} own-account payment" / "{count} own-account payments", count)
        };
        facts.push((label, line.money().to_phrase()));
    }
    facts.extend(invoice.totals());
    let shortfall_label = t!("Refunds and reversals beyond the balance");
    facts.extend(invoice.shortfalls.iter().map(|money| (shortfall_label.clone(), money.to_phrase())));
    facts.push((t!("To pay"), invoice.due()));
    facts
}

pub fn paid(change: &Change, invoice: &FeeInvoice, bank_reference: &str) -> Mail {
    let mail = Mail::new(t!("Your payment for {month} was received", month = invoice.month()))
        .paragraph(t!("The operator has received {amount}, which settles this invoice.", amount = invoice.due()))
        .fact(t!("Bank reference"), bank_reference);
    with_link(change, invoice, mail)
}

pub fn waived(change: &Change, invoice: &FeeInvoice) -> Mail {
    let mail = Mail::new(t!("Your invoice for {month} was waived", month = invoice.month()))
        .paragraph(t!("The operator has waived {amount}, so you need not pay this invoice.", amount = invoice.due()));
    with_link(change, invoice, mail)
}

fn with_link(change: &Change, invoice: &FeeInvoice, mail: Mail) -> Mail {
    mail.button(t!("View the invoice"), change.link_to(&paths::FEE_INVOICE.with(invoice.id)))
}
