//! An issued invoice or receipt as a [`Document`], for its buyer and for the team.

use super::Document;
use crate::commerce::brand::templates::{self, Kind};
use crate::commerce::payments::invoices::Invoice;
use crate::commerce::payments::payment::{Payment, Status};
use crate::commerce::payments::refunds;
use crate::tenancy::workspaces::View;
use crate::types::error::Result;
use crate::types::i18n::{Phrase, ToPhrase};

impl Document {
    pub fn of_invoice(view: &mut View, invoice: &Invoice) -> Result<Self> {
        let zone = invoice.timezone();
        let status = invoice.status(view.now);
        let dates = [(t!("Issued"), invoice.issued_at), (t!("Due"), invoice.due_at), (t!("Paid"), invoice.paid_at)];
        let dates = dates.map(|(label, at)| (label, at.map(|at| zone.date(at))));
        let buyer_details = [
            (t!("Billed to"), Some(invoice.customer_name.to_phrase())),
            (t!("Tax ID"), invoice.customer_tax_id.as_ref().map(Phrase::verbatim)),
        ];
        let returned_amounts =
            invoice.payment(view)?.map(|payment| returned_amounts(view, &payment)).transpose()?.into_iter().flatten();
        let look = templates::effective_look(view, Kind::Invoice, None)?;
        let document = Self {
            badge: Some((status.as_str(), status.label())),
            facts: buyer_details
                .into_iter()
                .chain(dates)
                .chain(returned_amounts)
                .filter_map(|(label, value)| Some((label, value?)))
                .chain(invoice.tax_facts())
                .collect(),
            items: invoice.lines.len(),
            memo: invoice.memo.clone(),
            ..Self::new(view, look, invoice.title(), invoice.money(), &invoice.receipt_lines())?
        };
        Ok(document.issued_by(&invoice.issuer_name, &invoice.letterhead, &invoice.document_settings))
    }

    pub fn of_receipt(view: &mut View, payment: &Payment) -> Result<Self> {
        let zone = payment.document_settings.timezone;

        let invoice = payment.invoice_id.map(|id| Invoice::get(view, id)).transpose()?;
        let items = invoice.as_ref().map_or(payment.lines.len(), |invoice| invoice.lines.len());
        let tax_id =
            invoice.and_then(|invoice| invoice.customer_tax_id).or(payment.document_settings.payer_tax_id.clone());
        let facts = [
            (t!("For"), payment.purpose()),
            (t!("Paid by"), payment.payer_name.as_ref().map(Phrase::verbatim)),
            (t!("Tax ID"), tax_id.map(Phrase::Verbatim)),
            (t!("Paid on"), Some(zone.date_time_with_zone(payment.created_at))),
            (t!("Method"), Some(payment.channel_name())),
        ];
        let look = templates::effective_look(view, Kind::Receipt, None)?;
        let document = Self {
            items,
            badge: Some((
                payment.status.as_str(),
                if payment.status == Status::Succeeded { t!("status" | "Paid") } else { payment.status.label() },
            )),
            facts: facts
                .into_iter()
                .chain(returned_amounts(view, payment)?)
                .filter_map(|(label, value)| Some((label, value?)))
                .chain(payment.tax_facts())
                .collect(),
            ..Self::new(
                view,
                look,
                t!("Receipt {number}", number = payment.receipt_number),
                payment.money(),
                &payment.lines,
            )?
        };
        Ok(document.issued_by(&payment.issuer_name, &payment.letterhead, &payment.document_settings))
    }
}

/// The labelled amounts that were refunded, are being refunded or were reversed.
fn returned_amounts(view: &mut View, payment: &Payment) -> Result<[(Phrase, Option<Phrase>); 3]> {
    let amount_if_positive = |minor: i64| (minor > 0).then(|| payment.currency.of(minor).to_phrase());
    Ok([
        (t!("Refunded"), amount_if_positive(payment.refunded)),
        (t!("Refund requested"), amount_if_positive(refunds::in_progress_amount(view, payment)?)),
        (t!("Reversed"), amount_if_positive(payment.reversed)),
    ])
}
