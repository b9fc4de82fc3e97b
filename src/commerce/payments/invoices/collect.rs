//! Changes an invoice's status: issuing, settling, voiding and reopening it.

use serde_json::json;

use super::{Invoice, Status};
use crate::commerce::brand::templates::Kind;
use crate::commerce::brand::{Brand, DocumentSettings};
use crate::commerce::customers::Customer;
use crate::commerce::payments::{counters, require_accepting_payments};
use crate::commerce::webhooks::EventKind;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope};
use crate::types::error::Result;
use crate::types::i18n::AuditMessage;
use crate::types::values::{InvoiceId, PaymentId, Period, Timestamp, Zone};

pub const DEFAULT_PAYMENT_TERM: Period = Period::days(14);

pub fn finalize(scope: &Scope, id: InvoiceId) -> Result<Invoice> {
    scope.write(Action::ManageCommerce, |change| match Invoice::get(change, id)? {
        draft if draft.is_draft() => issue(change, draft),
        other => Err(other.status_error()),
    })
}

/// Turns a draft into an open invoice with a number and a due date. An invoice with a zero total is settled at once.
pub fn issue(change: &mut Change, draft: Invoice) -> Result<Invoice> {
    let due_at = due_date_at_issue(&draft, change.now, change.workspace.timezone);
    issue_due_at(change, draft, Some(due_at))
}

pub(super) fn issue_due_at(change: &mut Change, draft: Invoice, due_at: Option<Timestamp>) -> Result<Invoice> {
    // A subscription's invoice skips this check, so that it is issued even if the workspace was archived, restored and
    // is not live again yet.
    if draft.subscription_id.is_none() {
        require_accepting_payments(change)?;
    }
    let customer = Customer::get(change, draft.customer_id)?;
    let invoice = Invoice {
        status: Status::Open,
        number: Some(counters::next(change, "INV")?),
        issuer_name: Brand::current_name(change)?,
        letterhead: change.workspace.letterhead.clone(),
        customer_name: customer.label().to_string(),
        customer_tax_id: customer.tax_id.clone(),
        document_settings: DocumentSettings::current(change, Kind::Invoice)?,
        issued_at: Some(change.now),
        due_at,
        ..draft
    };
    let message = audit_msg!(
        "{actor} finalized {invoice} of {amount} for {customer}.",
        invoice = invoice.title(),
        amount = invoice.money(),
        customer = customer.audit_name()
    );
    let invoice = transition(change, invoice, AuditAction::InvoiceFinalized, message, EventKind::InvoiceFinalized)?;
    if invoice.total == 0 { settle(change, invoice.id, None) } else { Ok(invoice) }
}

/// The due date to issue a draft with. A due date that has passed since the draft was last saved is moved forward by
/// the days since that save. A due date that was already past at that save is kept.
fn due_date_at_issue(draft: &Invoice, now: Timestamp, zone: Zone) -> Timestamp {
    // If the timezone has changed since the draft was saved, a due day stays that day, and a due time stays that time.
    let to_current_zone = |due_at: Timestamp| {
        let day = draft.timezone().day_of(due_at);
        if due_at == draft.timezone().end_of(day) { zone.end_of(day) } else { due_at }
    };
    match draft.due_at.map(to_current_zone) {
        None => now + DEFAULT_PAYMENT_TERM,
        Some(due_at) if (draft.updated_at..now).contains(&due_at) => {
            let days_as_draft = zone.day_of(now) - zone.day_of(draft.updated_at);
            Some(zone.to_timestamp(zone.local(due_at).naive_local() + days_as_draft))
                .filter(|moved| *moved > now)
                .unwrap_or(now + (due_at - draft.updated_at))
        }
        Some(due_at) => due_at,
    }
}

/// Marks the invoice as paid. `payment_id` is `None` for an invoice with a zero total.
pub fn settle(change: &mut Change, id: InvoiceId, payment_id: Option<PaymentId>) -> Result<Invoice> {
    let invoice = Invoice { status: Status::Paid, paid_at: Some(change.now), payment_id, ..Invoice::get(change, id)? };
    let message = audit_msg!("{actor} settled {invoice}.", invoice = invoice.title());
    transition(change, invoice, AuditAction::InvoicePaid, message, EventKind::InvoicePaid)
}

pub fn void(change: &mut Change, id: InvoiceId) -> Result<Invoice> {
    let invoice = Invoice::get(change, id)?;
    if !invoice.is_draft() {
        invoice.require_payable()?;
    }
    let message = audit_msg!(
        "{actor} voided {invoice} for {customer}.",
        invoice = invoice.title(),
        customer = invoice.customer_for_audit(change)?
    );
    let invoice = Invoice { status: Status::Void, voided_at: Some(change.now), ..invoice };
    transition(change, invoice, AuditAction::InvoiceVoided, message, EventKind::InvoiceVoided)
}

/// Saves an invoice whose status has changed, writes the audit entry, and emits the webhook event.
fn transition(
    change: &mut Change,
    invoice: Invoice,
    action: AuditAction,
    message: AuditMessage,
    event: EventKind,
) -> Result<Invoice> {
    let before = Invoice::get(change, invoice.id)?.status;
    let invoice = Invoice { updated_at: change.now, ..invoice };
    invoice.save(change)?;
    change.audit(
        Entry::in_mode(action, invoice.id, message)
            .before(json!({ "status": before }))
            .after(json!({ "status": invoice.status })),
    )?;
    change.emit(event, &invoice)?;
    Ok(invoice)
}

/// Reopens an invoice whose payment was reversed.
pub fn reopen(change: &mut Change, id: InvoiceId) -> Result<Invoice> {
    let invoice = Invoice { status: Status::Open, paid_at: None, payment_id: None, ..Invoice::get(change, id)? };
    let message =
        audit_msg!("{actor} opened {invoice} again, since its payment was reversed.", invoice = invoice.title());
    transition(change, invoice, AuditAction::InvoiceReopened, message, EventKind::InvoiceReopened)
}
