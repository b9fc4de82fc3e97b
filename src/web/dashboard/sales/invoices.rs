use crate::commerce::customers::Customer;
use crate::commerce::payments::checkout::{self, Session};
use crate::commerce::payments::invoices::{self, Filter, Invoice, Status};
use crate::commerce::payments::payment::Returned;
use crate::commerce::payments::refunds::{self, Refund};
use crate::commerce::payments::{close_invoice, fees, methods, payment};
use crate::types::values::{InvoiceId, Money, PaymentId, Timestamp};
use crate::web::dashboard::components::history::History;
use crate::web::dashboard::components::inputs::ListFilter;
use crate::web::dashboard::helpers::{DateFilter, fee_warning};
use crate::web::layout::Document;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "dashboard/sales/invoices/list.jinja")]
struct ListPage<'a> {
    page: &'a Dashboard,
    now: Timestamp,
    invoices: Vec<Invoice>,
    returned: Returned,
    /// The cursor for the next page of invoices, if there is one.
    next: Option<String>,
}

pub fn list(page: &Dashboard, query: Query<ListFilter>, days: Query<DateFilter>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let customer_id = query.customer(view)?;
        let filter = || {
            Ok(Filter { status: parsed!(query.status)?, customer_id, subscription_id: None, span: page.span(&days)? })
        };
        let Page { rows, next } =
            page.or_refuse(filter().and_then(|filter| invoices::list(view, &filter, page.paging())))?;
        let returned = payment::returned(view, rows.iter().map(|invoice| invoice.payment_id))?;
        Ok(ListPage { returned, page, now: view.now, invoices: rows, next })
    })?;
    page.render(&content)
}

#[derive(Template)]
#[template(path = "dashboard/sales/invoices/show.jinja")]
struct InvoicePage<'a> {
    url: Option<String>,
    page: &'a Dashboard,
    history: History<'a>,
    now: Timestamp,
    invoice: Invoice,
    customer: Customer,
    /// The checkout on which a bank transfer for the invoice can be confirmed or recorded.
    transfer: Option<Session>,
    /// Whether a bank transfer can be recorded though the invoice has no checkout.
    can_record_transfer: bool,
    /// A payment for the invoice that came after it was voided or paid.
    late_payment: Option<PaymentId>,
    returned: Returned,
    /// Plugipay's fee if a payment is recorded from this page.
    fee: Option<Money>,
    /// Whether the invoice is still to be paid, and no payment method takes its currency.
    lacks_way_to_pay: bool,
    refunds: Page<Refund>,
}

pub fn show(page: &Dashboard, id: Path<InvoiceId>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let invoice = Invoice::get(view, *id)?;
        let customer = Customer::get(view, invoice.customer_id)?;
        let latest = checkout::latest_for_invoice(view, invoice.id)?;
        let late_payment =
            latest.as_ref().and_then(|session| session.payment_id).filter(|id| Some(*id) != invoice.payment_id);
        let transfer = latest.filter(|session| {
            session.is_reported()
                || (!invoice.is_payable() && checkout::require_transfer_possible(view, session).is_ok())
        });
        let can_record_transfer = checkout::may_have_transfer_without_checkout(view, &invoice)?;
        let is_unpaid = invoice.is_draft() || invoice.is_payable();
        let history = History::of(page, view, invoice.id)?;
        let refunds_of_payment =
            |id| refunds::list(view, &refunds::Filter { payment_id: Some(id), ..Default::default() }, page.paging());
        let refunds = invoice.payment_id.map(refunds_of_payment).transpose()?.unwrap_or_default();
        Ok(InvoicePage {
            page,
            url: invoice.url(view),
            history,
            now: view.now,
            returned: payment::returned(view, [invoice.payment_id])?,
            fee: if invoice.is_payable() || can_record_transfer {
                fees::fee_for(view, invoice.money(), false)?
            } else {
                None
            },
            lacks_way_to_pay: is_unpaid && !methods::can_take(view, invoice.currency)?,
            invoice,
            customer,
            transfer,
            can_record_transfer,
            late_payment,
            refunds,
        })
    })?;
    page.render(&content)
}

/// The issued invoice as the team sees it, which outlasts its public link.
pub fn document(page: &Dashboard, id: Path<InvoiceId>) -> Result<Response> {
    let invoice = page.scope.read(|view| Invoice::get_issued(view, *id))?;
    page.scope.read(|view| Document::of_invoice(view, &invoice))?.printable_page(page)
}

pub fn finalize(page: &Dashboard, id: Path<InvoiceId>) -> Result<Response> {
    let invoice = invoices::finalize(&page.scope, *id)?;
    page.done(
        t!("{invoice} is finalized. You can now send it.", invoice = invoice.title()),
        paths::INVOICE.with(invoice.id),
    )
}

form! {
    pub struct SendForm {
        to: String = t!("Send it to"),
    }
}

pub fn send(page: &Dashboard, id: Path<InvoiceId>, form: Form<SendForm>) -> Result<Response> {
    let id = *id;
    let to = invoices::send(&page.scope, id, &form.to)?;
    let notice = page.mailed(
        t!("The invoice is on its way to {email}.", email = to),
        t!("The invoice is in the server's outbox folder, addressed to {email}.", email = to),
    );
    page.done(notice, paths::INVOICE.with(id))
}

pub fn mark_paid(page: &Dashboard, id: Path<InvoiceId>) -> Result<Response> {
    close_invoice::mark_paid(&page.scope, *id)?;
    page.done(t!("The invoice is marked as paid."), paths::INVOICE.with(*id))
}

pub fn record_transfer(page: &Dashboard, id: Path<InvoiceId>) -> Result<Response> {
    checkout::record_transfer_for_void_invoice(&page.scope, *id)?;
    page.done(t!("The transfer is recorded as a separate payment."), paths::INVOICE.with(*id))
}

pub fn void(page: &Dashboard, id: Path<InvoiceId>) -> Result<Response> {
    close_invoice::void(&page.scope, *id)?;
    page.done(t!("The invoice is void."), paths::INVOICE.with(*id))
}
