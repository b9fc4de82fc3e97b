use crate::commerce::brand::templates::{self, Kind};
use crate::commerce::payments::invoices::Invoice;
use crate::commerce::payments::payment::{Payment, Status};
use crate::commerce::payments::refunds;
use crate::web::auth::{Buyer, HostedPath};
use crate::web::layout::Document;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "components/print.jinja")]
struct PrintButton;

pub fn show(page: &Buyer, link: Path<HostedPath>) -> Result<Response> {
    let (scope, payment) = page.open(&link, Payment::get)?;
    let view = &mut scope.view()?;
    let zone = payment.document_settings.timezone;

    let invoice = payment.invoice_id.map(|id| Invoice::get(view, id)).transpose()?;
    let items = invoice.as_ref().map_or(payment.lines.len(), |invoice| invoice.lines.len());
    let tax_id = invoice.and_then(|invoice| invoice.customer_tax_id).or(payment.document_settings.payer_tax_id.clone());
    let facts = [
        (t!("For"), payment.purpose()),
        (t!("Paid by"), payment.payer_name.as_ref().map(Phrase::verbatim)),
        (t!("Tax id"), tax_id.map(Phrase::Verbatim)),
        (t!("Paid on"), Some(zone.date_time_with_zone(payment.created_at))),
        (t!("Method"), Some(payment.method.label())),
    ];
    let look = templates::effective_look(view, Kind::Receipt, None)?;
    let document = Document {
        items,
        badge: Some((
            payment.status.as_str(),
            if payment.status == Status::Succeeded { t!("status" | "Paid") } else { payment.status.label() },
        )),
        facts: facts
            .into_iter()
            .chain(returned_amounts(view, &payment)?)
            .filter_map(|(label, value)| Some((label, value?)))
            .collect(),
        ..Document::new(
            view,
            look,
            t!("Receipt {number}", number = payment.receipt_number),
            payment.money(),
            &payment.lines,
        )?
    };
    document.issued_by(&payment.issuer_name, &payment.letterhead, &payment.document_settings).page(page, &PrintButton)
}

/// The labelled amounts that were refunded, are being refunded or were reversed.
pub(super) fn returned_amounts(view: &mut View, payment: &Payment) -> Result<[(Phrase, Option<Phrase>); 3]> {
    let amount_if_positive = |minor: i64| (minor > 0).then(|| payment.currency.of(minor).to_phrase());
    Ok([
        (t!("Refunded"), amount_if_positive(payment.refunded)),
        (t!("Refund asked for"), amount_if_positive(refunds::in_progress_amount(view, payment)?)),
        (t!("Reversed"), amount_if_positive(payment.reversed)),
    ])
}
