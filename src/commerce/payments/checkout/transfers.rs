//! Bank transfers, which the buyer reports and the merchant confirms.
//!
//! The money moves outside Plugipay, and may take days. So neither step needs the link, the invoice or the payment
//! method to be open still.

use super::create::new_for_invoice;
use super::pay::require_nothing_in_suspense;
use super::{Session, Status, complete, notices, options};
use crate::commerce::gateways::channels::ChannelKind;
use crate::commerce::payments::invoices::{self, Invoice};
use crate::commerce::payments::methods::{self, Method};
use crate::commerce::payments::require_accepting_payments;
use crate::tenancy::team::notify;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope, View};
use crate::types::error::{Error, Result, parse_fields};
use crate::types::values::{InvoiceId, SessionId, text};

/// Records that the buyer says they have made the bank transfer.
pub fn report_transfer(scope: &Scope, id: SessionId, email: &str) -> Result<()> {
    scope.write(Action::Pay, |change| {
        require_accepting_payments(change)?;
        let mut session = Session::get(change, id)?;
        require_reportable(change, &session)?;
        require_nothing_in_suspense(change, &session)?;
        parse_fields!(email = text::optional(email, str::parse));
        if let Some(invoice) = session.invoice_id.filter(|_| !session.is_pending(change)) {
            // A newer checkout for the invoice would ask the buyer to pay again.
            super::cancel_for_invoice(change, invoice)?;
        }
        session.buyer_email = email.or(session.buyer_email);
        session.method = Some(Method::BankTransfer);
        session.set_status(change, Status::PendingReview)?;
        change.audit(Entry::in_mode(
            AuditAction::CheckoutSessionTransferReported,
            id,
            audit_msg!("{actor} reported a bank transfer of {amount}.", amount = session.money()),
        ))?;
        let mail = notices::transfer_reported(change, &session);
        notify::to_creator_and_those_who_may(change, session.creator_id, Action::ManageCommerce, id.as_str(), mail)
    })
}

/// The merchant confirms that a reported bank transfer has arrived.
pub fn confirm_transfer(scope: &Scope, id: SessionId) -> Result<Session> {
    scope.write(Action::ManageCommerce, |change| {
        let session = Session::get(change, id)?;
        if session.status != Status::PendingReview {
            return Err(session.status_error(change));
        }
        complete_by_transfer(change, session)
    })
}

/// Like [`confirm_transfer`], also for a transfer that the buyer never reported.
pub fn record_transfer(scope: &Scope, id: SessionId) -> Result<Session> {
    scope.write(Action::ManageCommerce, |change| {
        let session = Session::get(change, id)?;
        if session.status != Status::PendingReview {
            require_transfer_possible(change, &session)?;
        }
        complete_by_transfer(change, session)
    })
}

/// Records a transfer that was made from the printed copy of an invoice which is now void, and so had no checkout.
pub fn record_transfer_for_void_invoice(scope: &Scope, id: InvoiceId) -> Result<Session> {
    scope.write(Action::ManageCommerce, |change| {
        let invoice = Invoice::get(change, id)?;
        if !may_have_transfer_without_checkout(change, &invoice)? {
            return Err(Error::conflict(t!("This invoice has no bank transfer to record.")));
        }
        let session = new_for_invoice(change, &invoice)?;
        session.insert(change)?;
        complete_by_transfer(change, session)
    })
}

/// Whether the invoice is void and has no checkout, though a printed copy may have shown the bank details.
pub fn may_have_transfer_without_checkout(view: &mut View, invoice: &Invoice) -> Result<bool> {
    let Some(issued_at) = invoice.issued_at.filter(|_| invoice.status(view.now) == invoices::Status::Void) else {
        return Ok(false);
    };
    Ok(super::latest_for_invoice(view, invoice.id)?.is_none()
        && (methods::bank_transfer(view)?.is_some() || methods::former::was_on_since(view, issued_at)?))
}

fn complete_by_transfer(change: &mut Change, session: Session) -> Result<Session> {
    complete(change, session, Method::BankTransfer).map(|(session, _)| session)
}

/// Fails unless a bank transfer could have been made for this checkout, and none is reported or recorded yet.
pub fn require_transfer_possible(view: &mut View, session: &Session) -> Result<()> {
    if matches!(session.status, Status::Completed | Status::PendingReview) {
        return Err(session.status_error(view));
    } else if !could_have_offered_transfer(view, session)? {
        return Err(Error::conflict(t!("This checkout does not take bank transfers.")));
    }
    // An invoice that was marked as paid may have been paid by this very transfer.
    let invoice = session.invoice_id.map(|id| Invoice::get(view, id)).transpose()?;
    invoice.filter(|invoice| invoice.payment_id.is_some()).map_or(Ok(()), |paid| paid.require_payable())?;
    require_no_other_report(view, session)
}

/// Whether the checkout's page shows the bank details, or may have shown them earlier.
fn could_have_offered_transfer(view: &mut View, session: &Session) -> Result<bool> {
    let allows = |kind: ChannelKind| session.methods.is_empty() || session.methods.contains(&kind);
    Ok(session.method == Some(Method::BankTransfer)
        || options(view, session)?.bank_transfer.is_some()
        || (allows(ChannelKind::BankTransfer) && methods::bank_transfer(view)?.is_some())
        || ((allows(ChannelKind::BankTransfer) || allows(ChannelKind::Qris))
            && methods::former::was_on_since(view, session.created_at)?))
}

/// The checkouts of an invoice share a reference, so a transfer that one of them has must not be counted again.
fn require_no_other_report(view: &mut View, session: &Session) -> Result<()> {
    let Some(invoice) = session.invoice_id else { return Ok(()) };
    if super::query::has_transfer_for_invoice(view, invoice)? {
        return Err(Error::conflict(t!("A bank transfer for this invoice has been reported or recorded already.")));
    }
    Ok(())
}

/// Fails unless the buyer can report a transfer for this checkout.
pub fn require_reportable(view: &mut View, session: &Session) -> Result<()> {
    if session.erased_at.is_some() || !could_have_offered_transfer(view, session)? {
        return Err(Error::NotFound);
    } else if session.method.is_some() {
        // It is paid, or its transfer was reported before. One that the merchant has rejected stays rejected.
        return Err(session.status_error(view));
    }
    require_no_other_report(view, session)
}
