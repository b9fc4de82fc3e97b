//! Reports → Exports. Times are on the workspace's clock, each with its own offset.

use serde_json::json;

use crate::{
    customers,
    error::Result,
    payments::{invoices, payment, payment::Filter, refunds},
    values::{
        Instant, Money, Span,
        csv::{
            Cell,
            Cell::{Plain, Text},
        },
    },
    workspaces::{Scope, audit::Entry, export::Export},
};

pub fn customers_csv(scope: &Scope, span: Span) -> Result<Export> {
    let header = &["id", "name", "email", "phone", "tax_id", "external_id", "metadata", "created_at"];
    Export::csv(scope, entry(scope, "export.customers", "the customers", span), header, move |view, paging| {
        let zone = view.workspace.timezone;
        Ok(customers::list(view, &customers::Filter { span, ..Default::default() }, paging)?.map(|customer| {
            vec![
                Plain(customer.id.to_string()),
                text(customer.name),
                text(customer.email),
                text(customer.phone),
                text(customer.tax_id),
                text(customer.external_id),
                text(Some(customer.metadata).filter(|metadata| !metadata.is_empty())),
                Plain(zone.iso(customer.created_at)),
            ]
        }))
    })
}

/// Amounts are in major units and refunds are negative, so that each column sums.
pub fn payments_csv(scope: &Scope, span: Span) -> Result<Export> {
    let header = &[
        "id",
        "created_at",
        "status",
        "currency",
        "amount",
        "refunded",
        "net",
        "method",
        "receipt_number",
        "customer_id",
        "customer_name",
        "customer_email",
        "description",
        "checkout_session_id",
        "invoice_id",
    ];
    Export::csv(scope, entry(scope, "export.payments", "the payments as CSV", span), header, move |view, paging| {
        let zone = view.workspace.timezone;
        Ok(payment::list(view, &Filter { span, ..Filter::default() }, paging)?.map(|payment| {
            vec![
                Plain(payment.id.to_string()),
                Plain(zone.iso(payment.created_at)),
                Plain(payment.status.to_string()),
                Plain(payment.currency.to_string()),
                Plain(payment.money().decimal()),
                Plain(Money::new(-payment.refunded, payment.currency).decimal()),
                Plain(payment.remainder().decimal()),
                Plain(payment.method.to_string()),
                Plain(payment.receipt_number),
                text(payment.customer_id),
                text(payment.payer_name),
                text(payment.payer_email),
                text(payment.description),
                text(payment.session_id),
                text(payment.invoice_id),
            ]
        }))
    })
}

/// Amounts are in the smallest unit, as in the API.
pub fn payments_json(scope: &Scope, span: Span) -> Result<Export> {
    Export::json(scope, entry(scope, "export.payments", "the payments as JSON", span), move |view, paging| {
        let (zone, mode) = (view.workspace.timezone, view.mode);
        Ok(payment::list(view, &Filter { span, ..Filter::default() }, paging)?.map(|payment| {
            json!({
                "id": payment.id, "mode": mode, "createdAt": zone.iso(payment.created_at), "status": payment.status,
                "currency": payment.currency, "amount": payment.amount, "amountRefunded": payment.refunded,
                "method": payment.method, "receiptNumber": payment.receipt_number, "description": payment.description,
                "customerId": payment.customer_id, "customerName": payment.payer_name, "customerEmail": payment.payer_email,
                "checkoutSessionId": payment.session_id, "invoiceId": payment.invoice_id,
            })
        }))
    })
}

/// By the day of the refund, whenever its payment was. One that failed returned nothing, and counts as zero.
pub fn refunds_csv(scope: &Scope, span: Span) -> Result<Export> {
    let header = &["id", "created_at", "status", "currency", "amount", "refunded", "reason", "payment_id", "failure"];
    Export::csv(scope, entry(scope, "export.refunds", "the refunds", span), header, move |view, paging| {
        let zone = view.workspace.timezone;
        Ok(refunds::list(view, &refunds::Filter { span, ..Default::default() }, paging)?.map(|refund| {
            let money = refund.money();
            let refunded = if refund.status == refunds::Status::Failed { 0 } else { -money.minor };
            vec![
                Plain(refund.id.to_string()),
                Plain(zone.iso(refund.created_at)),
                Plain(refund.status.to_string()),
                Plain(money.currency.to_string()),
                Plain(money.decimal()),
                Plain(money.currency.of(refunded).decimal()),
                Plain(refund.reason.to_string()),
                Plain(refund.payment_id.to_string()),
                text(refund.failure),
            ]
        }))
    })
}

/// By the day of issue, which can be long after the draft was made. Drafts are left out.
pub fn invoices_csv(scope: &Scope, span: Span) -> Result<Export> {
    let header = &[
        "id",
        "number",
        "issued_at",
        "due_at",
        "paid_at",
        "status",
        "currency",
        "discount",
        "tax",
        "total",
        "customer_id",
        "customer_name",
        "payment_id",
    ];
    let is_within =
        move |at: Instant| span.start.is_none_or(|start| start <= at) && span.end.is_none_or(|end| at < end);
    Export::csv(scope, entry(scope, "export.invoices", "the invoices", span), header, move |view, paging| {
        let drafted = invoices::Filter { span: Span { start: None, ..span }, ..Default::default() };
        let (mut page, zone) = (invoices::list(view, &drafted, paging)?, view.workspace.timezone);
        page.rows.retain(|invoice| invoice.issued_at.is_some_and(is_within));
        let time = |at: Option<Instant>| Plain(at.map(|at| zone.iso(at)).unwrap_or_default());
        Ok(page.map(|invoice| {
            vec![
                Plain(invoice.id.to_string()),
                text(invoice.number.as_ref()),
                time(invoice.issued_at),
                time(invoice.due_at),
                time(invoice.paid_at),
                Plain(invoice.status(view).to_string()),
                Plain(invoice.currency.to_string()),
                Plain(invoice.currency.of(invoice.discount).decimal()),
                Plain(invoice.currency.of(invoice.tax).decimal()),
                Plain(invoice.money().decimal()),
                Plain(invoice.customer_id.to_string()),
                text(Some(invoice.customer_name)),
                text(invoice.payment_id),
            ]
        }))
    })
}

fn entry(scope: &Scope, action: &'static str, what: &str, span: Span) -> Entry {
    Entry::in_mode(action, scope.workspace().id, format!("exported {what}"))
        .after(json!({ "from": span.start, "until": span.end }))
}

fn text(value: Option<impl ToString>) -> Cell {
    Text(value.map(|value| value.to_string()).unwrap_or_default())
}
