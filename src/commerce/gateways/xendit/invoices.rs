//! Xendit's Invoices API, which Xendit is retiring. Connections made before the Sessions API still use it.

use serde_json::{Value, json};

use super::api::{Api, number, payment_page, require_success, without_rejected_channels, wrong_order_error};
use super::protocol::Protocol;
use crate::commerce::gateways::call::{id, money, text};
use crate::commerce::gateways::channels::NO_REFUNDS;
use crate::commerce::gateways::{Channel, GatewayError, Order, OrderStatus, Paid, PaidBy, PaymentPage, PlacedOrder};

pub struct Invoices;

impl Protocol for Invoices {
    /// A channel that the account lacks fails the whole request, and the error may not name it, so the request is
    /// retried with subsets of the channels.
    fn create_page(&self, api: &Api, order: &Order) -> Result<PaymentPage, GatewayError> {
        let mut codes: Vec<&str> = order.channels.iter().map(|channel| invoices_api_code(channel)).collect();
        codes.sort_unstable();
        let mut fallbacks: Vec<Vec<&str>> = Vec::new();
        loop {
            let (status, reply) = api.call("/v2/invoices/", &[], Some(request_body(order, &codes)?))?;
            let lacks_channel = reply["error_code"] == "UNAVAILABLE_PAYMENT_METHOD_ERROR";
            if let Some(rest) = without_rejected_channels(&codes, &reply) {
                fallbacks = vec![rest];
            } else if fallbacks.is_empty() && codes.len() > 1 {
                fallbacks = subsets_to_try(&codes);
            }
            if !lacks_channel || fallbacks.is_empty() {
                return payment_page((status, reply), "invoice_url", "id");
            }
            codes = fallbacks.remove(0);
        }
    }

    fn find_page(&self, api: &Api, order_id: &str) -> Result<Option<String>, GatewayError> {
        Ok(id(&require_success(api.call(&format!("/v2/invoices?external_id={order_id}"), &[], None)?)?[0], "id"))
    }

    fn order_status(&self, api: &Api, order: PlacedOrder) -> Result<OrderStatus, GatewayError> {
        let path = Some(order.reference).filter(|id| !id.is_empty()).map(|id| format!("/v2/invoices/{id}"));
        let Some(invoice) = path.map(|path| api.find(&path, &[])).transpose()?.flatten() else {
            return Ok(OrderStatus::Unpaid);
        };
        match text(&invoice, "status") {
            _ if invoice["external_id"] != order.id => return Err(wrong_order_error()),
            "PENDING" => return Ok(OrderStatus::Unpaid),
            "EXPIRED" => return Ok(OrderStatus::Closed),
            "PAID" | "SETTLED" => {}
            other => return Err(GatewayError::unknown_status(other)),
        }
        let amount = invoice.get("paid_amount").filter(|paid| paid.is_number()).unwrap_or(&invoice["amount"]);
        let Some(money) = text(&invoice, "currency").parse().ok().and_then(|currency| money(amount, currency)) else {
            return Ok(OrderStatus::Unreadable);
        };
        let has_no_refunds = matches!(text(&invoice, "payment_method"), "BANK_TRANSFER" | "RETAIL_OUTLET");
        let by = PaidBy {
            channel: id(&invoice, "payment_channel").or_else(|| id(&invoice, "payment_method")),
            variant: has_no_refunds.then(|| NO_REFUNDS.into()),
        };
        let paid = Paid::new(money, Some(order.reference.into()), by);
        Ok(OrderStatus::Paid(Box::new(Paid { transaction_id: id(&invoice, "payment_id"), ..paid })))
    }

    fn cancel_path(&self, page_id: &str) -> String {
        format!("/invoices/{page_id}/expire!")
    }

    fn nonexistent_page_id(&self) -> &'static str {
        "000000000000000000000000"
    }

    fn refund_field(&self) -> &'static str {
        "invoice_id"
    }

    fn can_be_paid_twice(&self) -> bool {
        false
    }
}

fn request_body(order: &Order, codes: &[&str]) -> Result<Value, GatewayError> {
    let mut body = json!({
        "external_id": order.id, "amount": number(order.money)?, "currency": order.money.currency,
        "description": order.description, "invoice_duration": (order.closes_at - order.opens_at).num_minutes() * 60,
        "should_send_email": false, "success_redirect_url": order.return_url, "failure_redirect_url": order.return_url,
    });
    if let Some(email) = order.email {
        body["payer_email"] = json!(email);
    }
    if !codes.is_empty() {
        body["payment_methods"] = codes.into();
    }
    Ok(body)
}

/// The Invoices API's code for a channel. The channel table has those of the Sessions API.
fn invoices_api_code(channel: &Channel) -> &'static str {
    if channel.code == "CARDS" { "CREDIT_CARD" } else { channel.code.trim_end_matches("_VIRTUAL_ACCOUNT") }
}

/// The channel lists to retry with: every list that leaves out one code, and then each code alone. Retrying is safe,
/// since only the accepted request creates an invoice.
fn subsets_to_try<'a>(codes: &[&'a str]) -> Vec<Vec<&'a str>> {
    let all_but = |left_out: &&str| Vec::from_iter(codes.iter().copied().filter(|code| code != left_out));
    codes.iter().map(all_but).filter(|rest| rest.len() > 1).chain(codes.iter().map(|code| vec![*code])).collect()
}
