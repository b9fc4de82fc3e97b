use serde::Serialize;

use super::input::{self, LineBody, parse_status, text};
use super::prelude::*;
use super::tax::{TaxFields, TaxMode};
use crate::commerce::customers::Customer;
use crate::commerce::payments::close_invoice;
use crate::commerce::payments::invoices::{self, Adjustment, Filter, Invoice, InvoiceInput, Status};
use crate::commerce::subscriptions::Subscription;
use crate::types::values::{Decimal, Email, InvoiceId};

pub fn operations() -> Vec<Operation> {
    let area = Area::Invoices;
    vec![
        op("GET /invoices", area, "List invoices", list),
        op("POST /invoices", area, "Create an invoice, as a draft or open", create),
        op("GET /invoices/{id}", area, "Get an invoice", |api: &Api, id: Path<InvoiceId>| {
            Invoice::get(&mut api.view()?, *id)
        }),
        op(
            "POST /invoices/{id}/finalize",
            area,
            "Give a draft its number and open it",
            |api: &Api, id: Path<InvoiceId>| invoices::finalize(&api.scope, *id),
        ),
        op("POST /invoices/{id}/send-email", area, "Email an invoice", send),
        op(
            "POST /invoices/{id}/pay",
            area,
            "Record that an invoice was paid some other way",
            |api: &Api, id: Path<InvoiceId>| close_invoice::mark_paid(&api.scope, *id),
        ),
        op("POST /invoices/{id}/void", area, "Void an invoice", |api: &Api, id: Path<InvoiceId>| {
            close_invoice::void(&api.scope, *id)
        }),
    ]
}

list_query!(Query { status: String, customer_id: String, subscription_id: String });

fn list(api: &Api, Input(query): Input<Query>) -> Result<Page<Invoice>> {
    let customer_id = api.existing_id(&query.customer_id, Customer::get)?;
    let subscription_id = api.existing_id(&query.subscription_id, Subscription::get)?;
    // The SDK knows this status, but no invoice here has it.
    if text(&query.status) == "uncollectible" {
        return Ok(Page::default());
    }
    let filter =
        Filter { status: parse_status(&query.status)?, customer_id, subscription_id, span: TimeRange::default() };
    invoices::list(&mut api.view()?, &filter, query.paging(api)?)
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct InvoiceBody {
    customer_id: String,
    currency: Currency,
    lines: Vec<LineBody>,
    discount: Option<i64>,
    tax: Option<i64>,
    /// A percentage, in place of `tax`.
    tax_rate: Option<Decimal>,
    /// Such as PPN.
    tax_name: Option<String>,
    /// By default, exclusive: the tax is added.
    tax_mode: Option<TaxMode>,
    /// Applies the workspace's default tax, in place of the other tax fields.
    use_default_tax: Option<bool>,
    due_at: Option<Timestamp>,
    /// `draft`, the default, or `open`.
    status: Option<Status>,
    memo: Option<String>,
    #[schemars(skip)]
    subscription_id: Unsupported,
    #[schemars(skip)]
    template_id: Unsupported,
}

fn create(api: &Api, Input(mut body): Input<InvoiceBody>) -> Result<Created<Invoice>> {
    refuse_unsupported!("An invoice's subscriptionId" if body.subscription_id.is_some(), "An invoice's templateId" if body.template_id.is_some());
    if !matches!(body.status, None | Some(Status::Draft | Status::Open)) {
        return Err(Error::invalid("status", english!("Choose one of: draft, open.")));
    }
    let tax =
        TaxFields { rate: body.tax_rate, name: &body.tax_name, mode: body.tax_mode, use_default: body.use_default_tax }
            .input()?;
    if body.tax.is_some() && (tax.is_some() || body.tax_mode.is_some()) {
        return Err(Error::invalid("tax_rate", english!("Give tax or taxRate, not both.")));
    }
    let fixed_amount = |minor: i64| Adjustment::Amount(Amount::Minor(minor));
    let invoice = InvoiceInput {
        customer_id: &body.customer_id,
        currency: body.currency.as_str(),
        lines: input::lines(&mut body.lines),
        discount: body.discount.map(fixed_amount),
        tax_amount: body.tax.map(Amount::Minor),
        tax,
        due_at: &body.due_at.map(String::from).unwrap_or_default(),
        memo: text(&body.memo),
    };
    let finalize = body.status == Some(Status::Open);
    invoices::create(&api.scope, &invoice, finalize).map(Created)
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct SendBody {
    /// The recipient. By default, the customer's email address.
    to: Option<Email>,
}

#[derive(Serialize, JsonSchema)]
struct Sent {
    /// The email was queued, and is retried until it is delivered.
    sent: bool,
    to: Email,
}

fn send(api: &Api, id: Path<InvoiceId>, Input(body): Input<SendBody>) -> Result<Plain<Sent>> {
    Ok(Plain(Sent { sent: true, to: invoices::send(&api.scope, *id, body.to.as_ref().map_or("", Email::as_str))? }))
}
