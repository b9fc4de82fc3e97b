//! The ways in which a checkout ends unpaid. Each emits an event.

use super::query::pending_for_invoice;
use super::{Session, Status, notices};
use crate::commerce::brand::templates::Kind;
use crate::commerce::brand::{self, Brand};
use crate::commerce::payments::invoices::Invoice;
use crate::commerce::webhooks::EventKind;
use crate::infra::mail::Recipient;
use crate::tenancy::team::notify;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope};
use crate::types::error::Result;
use crate::types::values::{InvoiceId, SessionId};

pub fn cancel(scope: &Scope, id: SessionId) -> Result<Session> {
    scope.write(Action::ManageCommerce, |change| {
        let mut session = Session::get(change, id)?;
        if !session.is_pending(change) {
            return Err(session.status_error(change));
        }
        if session.status == Status::PendingReview {
            session.report_failed_payment(change)?;
        }
        session.cancel(change)?;
        change.audit(Entry::in_mode(
            AuditAction::CheckoutSessionCanceled,
            id,
            audit_msg!("{actor} cancelled a checkout of {amount}.", amount = session.money()),
        ))?;
        Ok(session)
    })
}

/// Records an expiry, so that its event is emitted. The checkout stopped taking payments at its deadline anyway.
pub fn expire(scope: &Scope, id: SessionId) -> Result<()> {
    scope.write(Action::RunJob, |change| {
        let mut session = Session::get(change, id)?;
        if session.status == Status::Open && session.status(change.now) == Status::Expired {
            session.set_status(change, Status::Expired)?;
            change.audit(Entry::in_mode(
                AuditAction::CheckoutSessionExpired,
                id,
                audit_msg!("{actor} closed an unpaid checkout of {amount}.", amount = session.money()),
            ))?;
            change.emit(EventKind::SessionExpired, &session)?;
        }
        Ok(())
    })
}

/// Cancels the invoice's open checkout. A reported transfer stays to be confirmed, since its money may be on its way.
pub(in crate::commerce::payments) fn cancel_for_invoice(change: &mut Change, invoice: InvoiceId) -> Result<()> {
    let open = pending_for_invoice(change, invoice)?.filter(|session| !session.is_reported());
    open.map_or(Ok(()), |mut session| session.cancel(change))
}

impl Session {
    /// Emits the events for a failed attempt to pay: for the checkout, and for its invoice if it has one.
    pub(super) fn report_failed_payment(&self, change: &mut Change) -> Result<()> {
        change.emit(EventKind::SessionPaymentFailed, self)?;
        let Some(id) = self.invoice_id else { return Ok(()) };
        let invoice = Invoice::get(change, id)?;
        change.emit(EventKind::InvoicePaymentFailed, &invoice)
    }

    /// Cancels the checkout, and emails a buyer who has reported a bank transfer.
    pub(super) fn cancel(&mut self, change: &mut Change) -> Result<()> {
        let buyer = self.buyer_email.clone().or(self.customer(change)?.and_then(|customer| customer.email));
        if let Some(buyer) = buyer.filter(|_| self.status == Status::PendingReview) {
            let business = Brand::current_name(change)?;
            let mail = notices::transfer_not_confirmed(change, &business, self);
            let mail = brand::branded(change, Kind::Checkout, mail)?;
            let buyer = Recipient::by_address(None, buyer, change.workspace.language);
            notify::to_customer_if_allowed(change, self.id.as_str(), buyer, mail)?;
        }
        self.set_status(change, Status::Canceled)?;
        change.emit(EventKind::SessionCanceled, self)
    }
}
