//! Reports → Exports. Times are on the workspace's clock, each with its own offset.

use serde_json::json;

use crate::{
    customers,
    error::Result,
    payments::{payment, payment::Filter},
    values::{
        Money, Span,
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

fn entry(scope: &Scope, action: &'static str, what: &str, span: Span) -> Entry {
    Entry::in_mode(action, scope.workspace().id, format!("exported {what}"))
        .after(json!({ "from": span.start, "until": span.end }))
}

fn text(value: Option<impl ToString>) -> Cell {
    Text(value.map(|value| value.to_string()).unwrap_or_default())
}
