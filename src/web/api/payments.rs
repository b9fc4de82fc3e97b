//! Payments, their receipts and their refunds.

use super::prelude::*;
use crate::commerce::customers::Customer;
use crate::commerce::payments::checkout::Session;
use crate::commerce::payments::invoices::Invoice;
use crate::commerce::payments::lines::{self, PublicLine};
use crate::commerce::payments::payment::{self, Filter, Payment, Source};
use crate::commerce::payments::refunds::{self, NewRefund, Reason, Refund};
use crate::commerce::webhooks::resource;
use crate::types::values::{CustomerId, Email, PaymentId, ReceiptId, RefundId};

pub fn operations() -> Vec<Operation> {
    vec![
        op("GET /payments", Area::Payments, "List payments", list_payments),
        op("GET /payments/{id}", Area::Payments, "Get a payment", |api: &Api, id: Path<PaymentId>| {
            Payment::get(&mut api.view()?, *id)
        }),
        op("GET /receipts", Area::Payments, "List receipts", list_receipts),
        op("GET /receipts/{id}", Area::Payments, "Get a receipt", get_receipt),
        op("GET /refunds", Area::Refunds, "List refunds", list_refunds),
        op("POST /refunds", Area::Refunds, "Refund a payment; with no amount, all that is left of it", create_refund),
        op("GET /refunds/{id}", Area::Refunds, "Get a refund", |api: &Api, id: Path<RefundId>| {
            Refund::get(&mut api.view()?, *id)
        }),
    ]
}

list_query!(PaymentQuery {
    status: payment::Status,
    customer_id: String,
    created_after: Timestamp,
    created_before: Timestamp
});

fn list_payments(api: &Api, Input(query): Input<PaymentQuery>) -> Result<Page<Payment>> {
    let customer_id = api.existing_id(&query.customer_id, Customer::get)?;
    let span = TimeRange::between(query.created_after, query.created_before);
    payment::list(
        &mut api.view()?,
        &Filter { status: query.status, customer_id, span, ..Filter::default() },
        query.paging(api)?,
    )
}

/// A payment, presented as its receipt.
struct Receipt {
    id: ReceiptId,
    payment: Payment,
}

impl From<Payment> for Receipt {
    fn from(payment: Payment) -> Self {
        Self { id: payment.id.cast(), payment }
    }
}

resource!(PublicReceipt for Receipt, |receipt, view| {
    id: ReceiptId = receipt.id,
    number: String = receipt.payment.receipt_number.clone(),
    payment_id: PaymentId = receipt.payment.id,
    source_type: Source = if receipt.payment.invoice_id.is_some() { Source::Invoice } else { Source::Session },
    source_id: Option<String> = receipt.payment.invoice_id.map(|id| id.to_string()).or(receipt.payment.session_id.map(|id| id.to_string())),
    workspace_name: String = receipt.payment.issuer_name.clone(),
    customer_id: Option<CustomerId> = receipt.payment.customer_id,
    emailed_to: Option<Email> = receipt.payment.payer_email.clone(),
    amount: i64 = receipt.payment.amount,
    tax: i64 = receipt.payment.tax,
    currency: Currency = receipt.payment.currency,
    lines: Vec<PublicLine> = lines::public(receipt.id.as_str(), &receipt.payment.lines),
    url: String = receipt.payment.receipt_url(view),
    issued_at: Timestamp = receipt.payment.created_at,
});

list_query!(ReceiptQuery {
    source_type: Source,
    customer_id: String,
    issued_after: Timestamp,
    issued_before: Timestamp
});

fn list_receipts(api: &Api, Input(query): Input<ReceiptQuery>) -> Result<Page<Receipt>> {
    let customer_id = api.existing_id(&query.customer_id, Customer::get)?;
    let span = TimeRange::between(query.issued_after, query.issued_before);
    let filter = Filter { customer_id, source: query.source_type, span, ..Filter::default() };
    Ok(payment::list(&mut api.view()?, &filter, query.paging(api)?)?.map(Receipt::from))
}

fn get_receipt(api: &Api, id: Path<ReceiptId>) -> Result<Receipt> {
    Payment::get(&mut api.view()?, id.cast()).map(Receipt::from)
}

list_query!(RefundQuery { status: refunds::Status, charge_id: String });

fn list_refunds(api: &Api, Input(query): Input<RefundQuery>) -> Result<Page<Refund>> {
    let payment_id = query.charge_id.as_deref().map(|id| find_payment_id(api, id)).transpose()?;
    refunds::list(
        &mut api.view()?,
        &refunds::Filter { status: query.status, payment_id, span: TimeRange::default() },
        query.paging(api)?,
    )
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct RefundBody {
    source_type: Option<Source>,
    source_id: Option<String>,
    /// A payment's id, as an alternative to `sourceType` and `sourceId`.
    charge_id: Option<String>,
    amount: Option<i64>,
    reason: Option<Reason>,
    /// Record a refund that you have already sent yourself. No money moves.
    by_hand: Option<bool>,
    #[schemars(skip)]
    metadata: Unsupported,
}

fn create_refund(api: &Api, Input(body): Input<RefundBody>) -> Result<Created<Refund>> {
    refuse_unsupported!("Metadata on a refund" if body.metadata.is_some());
    let id = match (body.charge_id, body.source_type, body.source_id) {
        (Some(id), None, None) => id,
        (None, Some(source), Some(id)) if id.starts_with(if source == Source::Invoice { "inv_" } else { "cs_" }) => id,
        (None, Some(_), Some(_)) => return Err(Error::NotFound),
        _ => return Err(Error::invalid("source_id", english!("Give sourceType and sourceId, or else chargeId."))),
    };
    let new = NewRefund {
        payment_id: find_payment_id(api, &id)?,
        amount: body.amount.map(Amount::Minor),
        reason: body.reason.map_or("", Reason::as_str),
        is_by_hand: body.by_hand.unwrap_or(false),
    };
    refunds::create(&api.scope, &new).map(Created)
}

/// Finds a payment by its own id, or by the id of the checkout session or invoice that it paid.
fn find_payment_id(api: &Api, id: &str) -> Result<PaymentId> {
    let view = &mut api.view()?;
    // Each parse is to a different type of id, and the prefix decides which succeeds.
    let payment = match (id.parse(), id.parse(), id.parse()) {
        (Ok(payment), ..) => Some(Payment::get(view, payment)?.id),
        (_, Ok(session), _) => Session::get(view, session)?.payment_id,
        (.., Ok(invoice)) => Invoice::get(view, invoice)?.payment_id,
        _ => return Err(Error::NotFound),
    };
    payment.ok_or_else(|| Error::conflict(english!("That has no payment.")))
}
