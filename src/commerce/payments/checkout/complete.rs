//! Completes a checkout by recording its payment.

use super::{Session, Status};
use crate::commerce::payments::invoices::{self, Invoice};
use crate::commerce::payments::payment::{self, NewPayment, Payment, PaymentDetails};
use crate::commerce::webhooks::EventKind;
use crate::tenancy::workspaces::{Change, View};
use crate::types::error::Result;
use crate::types::values::{Money, tax_share};

/// Records a payment of the checkout's full amount, completes the checkout, and settles its invoice if that is open.
pub fn complete(
    change: &mut Change,
    session: Session,
    details: impl Into<PaymentDetails>,
) -> Result<(Session, Payment)> {
    let money = session.money();
    complete_with_amount(change, session, money, details.into())
}

/// Records money that a provider has taken, whatever the checkout's state is now. It completes the checkout if that is
/// still unpaid.
pub fn record_provider_payment(
    change: &mut Change,
    session: Session,
    money: Money,
    details: PaymentDetails,
) -> Result<Payment> {
    if details.is_for_refund || !session.is_unpaid(change)? {
        let new_payment = session.new_payment(change, money, details)?;
        return payment::record(change, new_payment);
    }
    let remark = match session.status(change.now) {
        _ if change.workspace.is_archived() => Some(t!("It arrived after the workspace was archived.")),
        Status::Expired => Some(t!("Plugipay heard of it only after its checkout had expired.")),
        Status::Canceled => Some(t!("It arrived after its checkout was cancelled.")),
        Status::PendingReview => {
            Some(t!("The buyer had also reported a bank transfer. Check that they did not pay twice."))
        }
        Status::Open | Status::Completed => None,
    };
    // A different amount needs no remark, since it only gets here after someone has accepted it from suspense.
    let remark = remark.filter(|_| money == session.money());
    complete_with_amount(change, session, money, PaymentDetails { remark, ..details }).map(|(_, payment)| payment)
}

fn complete_with_amount(
    change: &mut Change,
    mut session: Session,
    money: Money,
    details: PaymentDetails,
) -> Result<(Session, Payment)> {
    let invoice = session.invoice_id.map(|id| Invoice::get(change, id)).transpose()?;
    // Money for an invoice that is void, or was paid in another way, is a separate payment that only quotes its number.
    let closed_number =
        invoice.as_ref().filter(|invoice| !invoice.is_payable()).and_then(|invoice| invoice.number.clone());
    let invoice = invoice.filter(Invoice::is_payable);
    let invoice_id = invoice.as_ref().map(|invoice| invoice.id);
    let of_checkout = session.new_payment(change, money, details)?;
    let new_payment = NewPayment {
        session_id: Some(session.id),
        invoice_id,
        description: closed_number.or(session.description.clone()),
        tax: invoice.as_ref().map_or(of_checkout.tax, |invoice| invoice.tax_included_in(money)),
        tax_terms: invoice.map_or(of_checkout.tax_terms.clone(), |invoice| invoice.tax_terms()),
        ..of_checkout
    };
    let payment = payment::record(change, new_payment)?;
    (session.method, session.payment_id, session.completed_at) =
        (Some(payment.method), Some(payment.id), Some(change.now));
    session.set_status(change, Status::Completed)?;
    change.emit(EventKind::SessionCompleted, &session)?;
    if let Some(invoice) = invoice_id {
        super::cancel_for_invoice(change, invoice)?;
        invoices::settle(change, invoice, Some(payment.id))?;
    }
    Ok((session, payment))
}

impl Session {
    /// Whether neither the checkout nor its invoice has been paid.
    pub fn is_unpaid(&self, view: &mut View) -> Result<bool> {
        let invoice = self.invoice_id.map(|id| Invoice::get(view, id)).transpose()?;
        Ok(self.payment_id.is_none() && invoice.is_none_or(|invoice| invoice.is_payable()))
    }

    /// A new payment from the checkout's buyer, not yet linked to a checkout or an invoice.
    fn new_payment(&self, view: &mut View, money: Money, details: PaymentDetails) -> Result<NewPayment> {
        Ok(NewPayment {
            money,
            details,
            session_id: None,
            invoice_id: None,
            tax: if money.currency == self.currency { tax_share(self.tax, money.minor, self.amount) } else { 0 },
            tax_terms: self.tax_terms.as_deref().cloned(),
            customer: self.customer(view)?,
            payer_email: self.buyer_email.clone(),
            description: self.description.clone(),
            lines: if money == self.money() { self.lines.to_vec() } else { Vec::new() },
        })
    }
}
