//! Marking an invoice paid or void by hand, which also ends any checkout that its buyer has open.

use super::invoices::{self, Invoice};
use super::methods::Method;
use super::payment::{self, NewPayment};
use super::{checkout, require_accepting_payments};
use crate::commerce::customers::Customer;
use crate::tenancy::workspaces::{Action, Scope};
use crate::types::error::Result;
use crate::types::values::InvoiceId;

/// Records a payment that was made outside Plugipay, such as cash.
pub fn mark_paid(scope: &Scope, id: InvoiceId) -> Result<Invoice> {
    scope.write(Action::ManageCommerce, |change| {
        let invoice = Invoice::get(change, id)?;
        require_accepting_payments(change)?;
        invoice.require_payable()?;
        if let Some(session) = checkout::reported_transfer_for_invoice(change, id)? {
            checkout::complete(change, session, Method::BankTransfer)?;
            return Invoice::get(change, id);
        }
        let new = NewPayment {
            money: invoice.money(),
            details: Method::Outside.into(),
            session_id: None,
            invoice_id: Some(id),
            tax: invoice.tax,
            tax_terms: invoice.tax_terms(),
            customer: Some(Customer::get(change, invoice.customer_id)?),
            payer_email: None,
            description: Some(invoice.title().to_string()),
            lines: invoice.receipt_lines(),
        };
        let payment = payment::record(change, new)?;
        checkout::cancel_for_invoice(change, id)?;
        invoices::settle(change, id, Some(payment.id))
    })
}

pub fn void(scope: &Scope, id: InvoiceId) -> Result<Invoice> {
    scope.write(Action::ManageCommerce, |change| {
        let invoice = invoices::void(change, id)?;
        checkout::cancel_for_invoice(change, id).map(|()| invoice)
    })
}
