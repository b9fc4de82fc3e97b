use super::{require_link_open, require_open_to_buyers};
use crate::commerce::payments::invoices::Invoice;
use crate::commerce::payments::methods::{self, TransferOffer};
use crate::commerce::payments::{checkout, suspense};
use crate::types::values::{InvoiceId, Money, PaymentId};
use crate::web::auth::{Buyer, HostedPath};
use crate::web::layout::{Document, Qr};
use crate::web::prelude::*;

/// The part of the invoice page that offers payment. It is placed inside a [`Document`].
#[derive(Template)]
#[template(path = "hosted/invoice.jinja")]
struct Actions<'a> {
    page: &'a Buyer,
    slug: &'a str,
    invoice: &'a Invoice,
    /// Why the invoice cannot be paid now, if it cannot.
    obstacle: Option<Error>,
    /// Whether the buyer has reported paying by bank transfer.
    has_reported_transfer: bool,
    /// The payment that settled the invoice, or else one that came after it was voided.
    payment: Option<PaymentId>,
    /// Money that arrived for this invoice and is held in suspense.
    in_suspense: Option<Money>,
    /// What a printed copy shows in place of the button: the page's address and its QR code, and the bank details.
    url: String,
    qr: Qr,
    reference: String,
    transfer: Option<TransferOffer>,
}

pub fn show(page: &Buyer, link: Path<HostedPath>) -> Result<Response> {
    let (scope, invoice) = page.open(&link, get_public_invoice)?;
    let view = &mut scope.view()?;
    let document = Document::of_invoice(view, &invoice)?;
    let has_reported_transfer = checkout::reported_transfer_for_invoice(view, invoice.id)?.is_some();
    let url = invoice.url(view).unwrap_or_default();
    let reference = checkout::reference_for_invoice(view, &invoice)?;
    let actions = Actions {
        qr: Qr::of(&url, t!("QR code of this page"))?,
        url,
        transfer: methods::bank_transfer(view)?.and_then(|transfer| transfer.offer(invoice.money(), &[], &reference)),
        reference,
        page,
        slug: scope.workspace().slug.as_str(),
        has_reported_transfer,
        payment: invoice
            .payment_id
            .or(checkout::latest_for_invoice(view, invoice.id)?.and_then(|session| session.payment_id)),
        in_suspense: suspense::held_for_checkout_or_invoice(view, None, Some(invoice.id))?.map(|sum| sum.money()),
        invoice: &invoice,
        obstacle: require_open_to_buyers(view).err(),
    };
    document.page(page, &actions)
}

/// Redirects the buyer to a checkout for the invoice.
pub fn pay(page: &Buyer, link: Path<HostedPath>) -> Result<Response> {
    let (scope, invoice) = page.open(&link, get_public_invoice)?;
    scope.read(require_open_to_buyers)?;
    let session = checkout::for_invoice(&scope, invoice.id)?;
    page.redirect(paths::HOSTED_CHECKOUT.with(&scope.workspace().slug).with(session.id))
}

fn get_public_invoice(view: &mut View, id: InvoiceId) -> Result<Invoice> {
    let invoice = Invoice::get_issued(view, id)?;
    require_link_open(invoice.document_settings.erased_at).map(|()| invoice)
}
