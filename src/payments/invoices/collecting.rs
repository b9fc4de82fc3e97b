use chrono::TimeDelta;
use serde_json::json;

use super::{Invoice, Status};
use crate::{
    customers::Customer,
    error::{Error, Result, parse_fields},
    identity::throttle::Throttle,
    mail::{Letter, Recipient},
    payments::{counters, letter, require_open_for_business},
    team::mailing,
    values::{Email, InvoiceId, PaymentId, Term, text},
    webhooks::EventKind,
    workspaces::{Action, Change, Scope, audit::Entry},
};

pub const USUAL_TERM: Term = Term::days(14);
const SENT_BY_HAND: Throttle = Throttle::new("invoice emails in a day", 1000, TimeDelta::days(1));

pub fn finalize(scope: &Scope, id: InvoiceId) -> Result<Invoice> {
    scope.write(Action::Trade, |change| match Invoice::get(change, id)? {
        draft if draft.is_draft() => issue(change, draft),
        other => Err(other.refusal()),
    })
}

pub fn issue(change: &mut Change, draft: Invoice) -> Result<Invoice> {
    // A subscription that outlasted an archive goes on being invoiced before live mode is back on.
    if draft.subscription_id.is_none() {
        require_open_for_business(change)?;
    }
    let invoice = Invoice {
        status: Status::Open,
        number: Some(counters::next(change, "INV")?),
        issuer_name: change.workspace.name.clone(),
        letterhead: change.workspace.letterhead.clone(),
        customer_name: Customer::get(change, draft.customer_id)?.label().into(),
        issued_at: Some(change.now),
        due_at: draft.due_at.or(Some(change.now + USUAL_TERM)),
        ..draft
    };
    let deed = format!("issued {} of {} to {}", invoice.title(), invoice.money(), invoice.customer_name);
    let invoice = advance(change, invoice, "invoice.finalized", deed, EventKind::InvoiceFinalized)?;
    if invoice.total == 0 { settle(change, invoice.id, None) } else { Ok(invoice) }
}

/// To `to`, or with that blank to the customer. Returns the address.
pub fn send(scope: &Scope, id: InvoiceId, to: &str) -> Result<Email> {
    scope.write(Action::Trade, |change| {
        let invoice = Invoice::get(change, id)?;
        if matches!(invoice.status, Status::Draft | Status::Void) {
            return Err(invoice.refusal());
        }
        parse_fields!(to = text::optional(to, str::parse::<Email>));
        let recipient = to.map(Recipient::from).or(Customer::get(change, invoice.customer_id)?.recipient());
        let recipient =
            recipient.ok_or_else(|| Error::invalid("to", "This customer has no email address. Give one."))?;
        SENT_BY_HAND.spend(&change.platform, change.workspace.id.as_str(), 1)?;
        let (address, letter) = (recipient.email.clone(), invoice_letter(change, &invoice));
        mailing::to_customer(change, id.as_str(), recipient, letter)?;
        record_sent(change, &invoice, &address).map(|()| address)
    })
}

pub fn mail(change: &mut Change, invoice: &Invoice, to: Recipient) -> Result<()> {
    let (address, letter) = (to.email.clone(), invoice_letter(change, invoice));
    if mailing::to_customer_if_allowed(change, invoice.id.as_str(), to, letter)? {
        record_sent(change, invoice, &address)
    } else {
        Ok(())
    }
}

fn record_sent(change: &mut Change, invoice: &Invoice, to: &Email) -> Result<()> {
    change.audit(Entry::in_mode("invoice.sent", invoice.id, format!("emailed {} to {to}", invoice.title())))?;
    change.emit(EventKind::InvoiceSent, invoice)
}

/// An invoice with nothing to pay is settled without a payment.
pub fn settle(change: &mut Change, id: InvoiceId, payment_id: Option<PaymentId>) -> Result<Invoice> {
    let invoice = Invoice { status: Status::Paid, paid_at: Some(change.now), payment_id, ..Invoice::get(change, id)? };
    let deed = format!("settled {}", invoice.title());
    advance(change, invoice, "invoice.paid", deed, EventKind::InvoicePaid)
}

pub fn void(change: &mut Change, id: InvoiceId) -> Result<Invoice> {
    let invoice = Invoice::get(change, id)?;
    if !invoice.is_draft() {
        invoice.require_payable()?;
    }
    let deed = format!("voided {} for {}", invoice.title(), invoice.customer_name);
    let invoice = Invoice { status: Status::Void, voided_at: Some(change.now), ..invoice };
    advance(change, invoice, "invoice.voided", deed, EventKind::InvoiceVoided)
}

fn advance(
    change: &mut Change,
    invoice: Invoice,
    action: &'static str,
    deed: String,
    event: EventKind,
) -> Result<Invoice> {
    let (before, invoice) = (Invoice::get(change, invoice.id)?.status, Invoice { updated_at: change.now, ..invoice });
    invoice.save(change)?;
    change.audit(
        Entry::in_mode(action, invoice.id, deed)
            .before(json!({ "status": before }))
            .after(json!({ "status": invoice.status })),
    )?;
    change.emit(event, &invoice)?;
    Ok(invoice)
}

fn invoice_letter(change: &Change, invoice: &Invoice) -> Letter {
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
