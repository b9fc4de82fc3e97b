//! The files on the Exports page. Times are in the workspace's timezone, each with its UTC offset.

use serde_json::json;

use super::settlement;
use crate::commerce::customers;
use crate::commerce::ledger::{self, Account, Transaction};
use crate::commerce::payments::invoices;
use crate::commerce::payments::payment::{self, Filter, Payment};
use crate::commerce::payments::refunds::{self, Refund};
use crate::infra::db::Page;
use crate::tenancy::workspaces::Scope;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::export::PendingExport;
use crate::types::i18n::AuditMessage;
use crate::types::values::csv::Cell::{self, Plain, Text};
use crate::types::values::{Money, TimeRange, Timestamp};

pub fn customers_csv(scope: &Scope, span: TimeRange) -> PendingExport {
    let header = &["id", "name", "email", "phone", "tax_id", "external_id", "metadata", "created_at"];
    PendingExport::csv(scope, header, move |view, paging| {
        let zone = view.workspace.timezone;
        let mut page = customers::list(view, &customers::Filter { span, ..Default::default() }, paging)?;
        // An erased customer's row would be blank, and faulty when the file is imported.
        page.rows.retain(|customer| customer.erased_at.is_none());
        Ok(page.map(|customer| {
            vec![
                Plain(customer.id.to_string()),
                text_cell(customer.name),
                text_cell(customer.email),
                text_cell(customer.phone),
                text_cell(customer.tax_id),
                text_cell(customer.external_id),
                text_cell(Some(customer.metadata).filter(|metadata| !metadata.is_empty())),
                Plain(zone.iso(customer.created_at)),
            ]
        }))
    })
    .with_audit_entry(export_audit_entry(
        scope,
        AuditAction::ExportCustomers,
        audit_msg!("{actor} exported the customers."),
        span,
    ))
}

/// Payments as CSV. Amounts are in major units and refunds are negative, so that each column can be summed.
pub fn payments_csv(scope: &Scope, span: TimeRange) -> PendingExport {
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
        "reversed",
        "fee",
        "fee_currency",
        "tax",
        "to_balance",
        "channel",
        "reference",
        "payout_id",
        "tax_returned",
    ];
    PendingExport::csv(scope, header, move |view, paging| {
        let zone = view.workspace.timezone;
        let page = payment::list(view, &Filter { span, ..Filter::default() }, paging)?;
        let settlements = settlement::of(view, &page.rows)?;
        Ok(page.map(|payment| {
            let settlement = &settlements[&payment.id];
            let tax_returned = payment.currency.of(-payment.tax_returned());
            let fee = payment.fee().unwrap_or(payment.currency.of(0));
            vec![
                Plain(payment.id.to_string()),
                Plain(zone.iso(payment.created_at)),
                Plain(payment.status.to_string()),
                Plain(payment.currency.to_string()),
                Plain(payment.money().decimal()),
                Plain(Money::new(-payment.refunded, payment.currency).decimal()),
                Plain(payment.net().decimal()),
                Plain(payment.method.to_string()),
                Plain(payment.receipt_number),
                text_cell(payment.customer_id),
                text_cell(payment.payer_name),
                text_cell(payment.payer_email),
                text_cell(payment.description),
                text_cell(payment.session_id),
                text_cell(payment.invoice_id),
                Plain(payment.currency.of(-payment.reversed).decimal()),
                Plain(fee.decimal()),
                Plain(fee.currency.to_string()),
                Plain(payment.currency.of(payment.tax).decimal()),
                Plain(settlement.to_balance.decimal()),
                text_cell(payment.channel),
                text_cell(settlement.reference.as_ref()),
                text_cell(settlement.payout),
                Plain(tax_returned.decimal()),
            ]
        }))
    })
    .with_audit_entry(export_audit_entry(
        scope,
        AuditAction::ExportPayments,
        audit_msg!("{actor} exported the payments as CSV."),
        span,
    ))
}

/// Payments as JSON. Amounts are in minor units, as in the API.
pub fn payments_json(scope: &Scope, span: TimeRange) -> PendingExport {
    PendingExport::json(scope, move |view, paging| {
        let zone = view.workspace.timezone;
        let page = payment::list(view, &Filter { span, ..Filter::default() }, paging)?;
        let settlements = settlement::of(view, &page.rows)?;
        Ok(page.map(|payment| {
            let settlement = &settlements[&payment.id];
            json!({
                "id": payment.id, "mode": view.mode, "workspace": view.workspace.slug,
                "createdAt": zone.iso(payment.created_at), "status": payment.status, "currency": payment.currency,
                "amount": payment.amount, "amountRefunded": payment.refunded, "amountReversed": payment.reversed,
                "method": payment.method, "receiptNumber": payment.receipt_number, "description": payment.description,
                "customerId": payment.customer_id, "customerName": payment.payer_name,
                "customerEmail": payment.payer_email, "checkoutSessionId": payment.session_id,
                "invoiceId": payment.invoice_id, "tax": payment.tax, "taxReturned": payment.tax_returned(),
                "fee": payment.fee().map_or(0, |fee| fee.minor), "feeCurrency": payment.fee().map(|fee| fee.currency),
                "toBalance": settlement.to_balance.minor, "channel": payment.channel,
                "reference": settlement.reference, "payoutId": settlement.payout,
            })
        }))
    })
    .with_audit_entry(export_audit_entry(
        scope,
        AuditAction::ExportPayments,
        audit_msg!("{actor} exported the payments as JSON."),
        span,
    ))
}

/// Refunds as CSV, dated by when the money was returned, as in the statement. A pending or failed refund counts as
/// zero, on the day that it was requested.
pub fn refunds_csv(scope: &Scope, span: TimeRange) -> PendingExport {
    let header = &[
        "id",
        "created_at",
        "refunded_at",
        "status",
        "currency",
        "amount",
        "refunded",
        "reason",
        "payment_id",
        "failure",
        "tax_returned",
    ];
    PendingExport::csv(scope, header, move |view, paging| {
        // A refund that was requested before the range may have succeeded within it.
        let created_before_end = refunds::Filter { span: TimeRange { start: None, ..span }, ..Default::default() };
        let mut page = refunds::list(view, &created_before_end, paging)?;
        let zone = view.workspace.timezone;
        let refunded_at = |refund: &Refund| (refund.status == refunds::Status::Succeeded).then_some(refund.updated_at);
        page.rows.retain(|refund| span.contains(refunded_at(refund).unwrap_or(refund.created_at)));
        Ok(page.map(|refund| {
            let money = refund.money();
            let refunded_at = refunded_at(&refund);
            vec![
                Plain(refund.id.to_string()),
                Plain(zone.iso(refund.created_at)),
                Plain(refunded_at.map(|at| zone.iso(at)).unwrap_or_default()),
                Plain(refund.status.to_string()),
                Plain(money.currency.to_string()),
                Plain(money.decimal()),
                Plain(money.currency.of(refunded_at.map_or(0, |_| -money.minor)).decimal()),
                Plain(refund.reason.to_string()),
                Plain(refund.payment_id.to_string()),
                text_cell(refund.failure.map(|why| why.to_string())),
                Plain(money.currency.of(-refund.tax).decimal()),
            ]
        }))
    })
    .with_audit_entry(export_audit_entry(
        scope,
        AuditAction::ExportRefunds,
        audit_msg!("{actor} exported the refunds."),
        span,
    ))
}

/// The ledger as CSV, with a positive debit row and a negative credit row for each transaction, so `amount` sums to
/// zero.
pub fn ledger_csv(scope: &Scope, filter: ledger::Filter) -> PendingExport {
    let audit_entry =
        export_audit_entry(scope, AuditAction::ExportLedger, audit_msg!("{actor} exported the ledger."), filter.span);
    let header =
        &["transaction_id", "posted_at", "month", "cause", "account", "currency", "amount", "source_id", "payment_id"];
    PendingExport::csv(scope, header, move |view, paging| {
        let Page { rows, next } = ledger::list(view, &filter, paging)?;
        let zone = view.workspace.timezone;
        let row = |transaction: &Transaction, account: Account, sign: i64| {
            let money = transaction.money();
            vec![
                Plain(transaction.id.to_string()),
                Plain(zone.iso(transaction.posted_at)),
                text_cell(Some(transaction.month().code())),
                Plain(transaction.cause.to_string()),
                Plain(account.to_string()),
                Plain(money.currency.to_string()),
                Plain(money.currency.of(sign * money.minor).decimal()),
                Plain(transaction.source_id.clone()),
                text_cell(transaction.payment_id),
            ]
        };
        Ok(Page {
            rows: rows
                .iter()
                .flat_map(|transaction| {
                    [row(transaction, transaction.debit, 1), row(transaction, transaction.credit, -1)]
                })
                .collect(),
            next,
        })
    })
    .with_audit_entry(audit_entry)
}

/// Invoices as CSV, selected by issue date. Drafts are left out.
pub fn invoices_csv(scope: &Scope, span: TimeRange) -> PendingExport {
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
        "payment_status",
        "refunded",
        "customer_tax_id",
        "tax_base",
        "tax_rate",
    ];

    PendingExport::csv(scope, header, move |view, paging| {
        let mut page = invoices::list(view, &invoices::Filter { span, ..Default::default() }, paging)?;
        page.rows.retain(|invoice| invoice.issued_at.is_some());
        let payments = Payment::by_ids(view, page.rows.iter().filter_map(|invoice| invoice.payment_id))?;
        Ok(page.map(|invoice| {
            let zone = invoice.timezone();
            let terms = invoice.tax_terms();
            let untaxed = invoice.currency.of(invoice.money().minor - invoice.tax);
            let tax_base = terms.as_ref().map_or(untaxed, |terms| terms.base_of(invoice.money(), invoice.tax));
            let tax_rate = terms.map(|terms| terms.rate.to_string());
            let payment = invoice.payment_id.and_then(|id| payments.get(&id));
            let time_cell = |at: Option<Timestamp>| Plain(at.map(|at| zone.iso(at)).unwrap_or_default());
            vec![
                Plain(invoice.id.to_string()),
                text_cell(invoice.number.as_ref()),
                time_cell(invoice.issued_at),
                time_cell(invoice.due_at),
                time_cell(invoice.paid_at),
                Plain(invoice.status(view.now).to_string()),
                Plain(invoice.currency.to_string()),
                Plain(invoice.currency.of(invoice.discount).decimal()),
                Plain(invoice.currency.of(invoice.tax).decimal()),
                Plain(invoice.money().decimal()),
                Plain(invoice.customer_id.to_string()),
                text_cell(Some(invoice.customer_name)),
                text_cell(invoice.payment_id),
                text_cell(payment.map(|payment| payment.status)),
                Plain(invoice.currency.of(payment.map_or(0, |payment| -payment.refunded)).decimal()),
                text_cell(invoice.customer_tax_id),
                Plain(tax_base.decimal()),
                Plain(tax_rate.unwrap_or_default()),
            ]
        }))
    })
    .with_audit_entry(export_audit_entry(
        scope,
        AuditAction::ExportInvoices,
        audit_msg!("{actor} exported the invoices."),
        span,
    ))
}

fn export_audit_entry(scope: &Scope, action: AuditAction, message: AuditMessage, span: TimeRange) -> Entry {
    Entry::in_mode(action, scope.workspace().id, message).after(json!({ "from": span.start, "until": span.end }))
}

fn text_cell(value: Option<impl ToString>) -> Cell {
    Text(value.map(|value| value.to_string()).unwrap_or_default())
}
