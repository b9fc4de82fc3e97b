use serde_json::json;

use super::{Invoice, Status};
use crate::{
    customers::Customer,
    error::Result,
    payments::{counters, require_open_for_business},
    values::{InvoiceId, PaymentId, Term},
    webhooks::EventKind,
    workspaces::{Action, Change, Scope, audit::Entry},
};

pub const USUAL_TERM: Term = Term::days(14);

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

/// For a payment that was reversed.
pub fn reopen(change: &mut Change, id: InvoiceId) -> Result<Invoice> {
    let invoice = Invoice { status: Status::Open, paid_at: None, payment_id: None, ..Invoice::get(change, id)? };
    let deed = format!("opened {} again, since its payment was reversed", invoice.title());
    advance(change, invoice, "invoice.reopened", deed, EventKind::InvoiceReopened)
}
