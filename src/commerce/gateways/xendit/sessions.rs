//! Xendit's Sessions API, which every new connection uses.

use serde_json::{Value, json};

use super::api::{Api, number, payment_page, without_rejected_channels, wrong_order_error};
use super::protocol::Protocol;
use crate::commerce::gateways::call::{id, items, money, text};
use crate::commerce::gateways::channels::NO_REFUNDS;
use crate::commerce::gateways::{GatewayError, Order, OrderStatus, Paid, PaidBy, PaymentPage, PlacedOrder};
use crate::types::i18n::Language;
use crate::types::values::{Currency, Money, Region};

const API_VERSION: &[(&str, &str)] = &[("api-version", "2024-11-11")];
/// A QRIS payment can be refunded only if the buyer paid with one of these issuers' apps.
const REFUNDING_QRIS_ISSUERS: [&str; 9] =
    ["dana", "shopeepay", "ovo", "gopay", "cimb", "permata", "jenius", "smbc", "bsi"];

pub struct Sessions;

impl Protocol for Sessions {
    /// One channel that the account lacks fails the whole request. The error names it, so the request is retried
    /// without it.
    fn create_page(&self, api: &Api, order: &Order) -> Result<PaymentPage, GatewayError> {
        let mut codes: Vec<&str> = order.channels.iter().map(|channel| channel.code).collect();
        codes.sort_unstable();
        loop {
            let (status, reply) = api.call("/sessions", &[], Some(request_body(order, &codes)?))?;
            match without_rejected_channels(&codes, &reply).filter(|_| reply["error_code"] == "INVALID_PAYMENT_CHANNEL")
            {
                Some(rest) => codes = rest,
                None => return payment_page((status, reply), "payment_link_url", "payment_session_id"),
            }
        }
    }

    /// Xendit cannot search sessions by our order id.
    fn find_page(&self, _: &Api, _: &str) -> Result<Option<String>, GatewayError> {
        Ok(None)
    }

    /// A payment can succeed after its session has expired, and the session then stays expired.
    fn order_status(&self, api: &Api, order: PlacedOrder) -> Result<OrderStatus, GatewayError> {
        let has_session = !order.is_second_payment && !order.reference.is_empty();
        let session = if has_session { session_status(api, order)? } else { OrderStatus::Unpaid };
        match (session, order.transaction_id) {
            (session @ (OrderStatus::Unpaid | OrderStatus::Closed), Some(payment_id)) => {
                Ok(payment_status(api, order, payment_id)?.unwrap_or(session))
            }
            (session, _) => Ok(session),
        }
    }

    fn cancel_path(&self, page_id: &str) -> String {
        format!("/sessions/{page_id}/cancel")
    }

    fn nonexistent_page_id(&self) -> &'static str {
        "ps-000000000000000000000000"
    }

    fn refund_field(&self) -> &'static str {
        "payment_request_id"
    }

    fn can_be_paid_twice(&self) -> bool {
        true
    }
}

fn request_body(order: &Order, codes: &[&str]) -> Result<Value, GatewayError> {
    let currency = order.money.currency.as_str();
    // A currency's code starts with its country's code. For US dollars, the workspace's region decides.
    let country = match (currency, order.region) {
        ("USD", Region::Jakarta) => "ID",
        ("USD", Region::Singapore) => "SG",
        _ => &currency[..2],
    };
    let mut body = json!({
        "reference_id": order.id, "session_type": "PAY", "mode": "PAYMENT_LINK", "amount": number(order.money)?,
        "currency": currency, "country": country, "description": order.description, "expires_at": order.closes_at,
        "locale": if order.language == Language::Indonesian { "id" } else { "en" },
    });
    // Xendit rejects a return URL that is not https.
    if order.return_url.starts_with("https:") {
        body["success_return_url"] = json!(order.return_url);
        body["cancel_return_url"] = json!(order.return_url);
    }
    if !codes.is_empty() {
        body["allowed_payment_channels"] = codes.into();
    }
    Ok(body)
}

fn session_status(api: &Api, order: PlacedOrder) -> Result<OrderStatus, GatewayError> {
    let Some(session) = api.find(&format!("/sessions/{}", order.reference), &[])? else {
        return Ok(OrderStatus::Unpaid);
    };
    let request_id = id(&session, "payment_request_id");
    match text(&session, "status") {
        _ if session["reference_id"] != order.id => return Err(wrong_order_error()),
        "ACTIVE" => return Ok(OrderStatus::Unpaid),
        "EXPIRED" | "CANCELED" => return Ok(OrderStatus::Closed),
        // The buyer paid twice, and the session shows the other payment.
        "COMPLETED" if order.payment_ref.is_some() && order.payment_ref != request_id.as_deref() => {
            return Ok(OrderStatus::Closed);
        }
        "COMPLETED" => {}
        other => return Err(GatewayError::unknown_status(other)),
    }
    let Some(money) = currency_of(&session).and_then(|currency| money(&session["amount"], currency)) else {
        return Ok(OrderStatus::Unreadable);
    };
    let transaction_id = id(&session, "payment_id");
    // Finding the channel takes extra calls, so it is done only when the order is first seen paid.
    let by = if order.was_paid { None } else { fetch_channel(api, request_id.as_deref(), transaction_id.as_deref()) };
    Ok(OrderStatus::Paid(Box::new(Paid { transaction_id, ..Paid::new(money, request_id, by.unwrap_or_default()) })))
}

/// The status of one payment. `None` unless it succeeded and belongs to this order.
fn payment_status(api: &Api, order: PlacedOrder, payment_id: &str) -> Result<Option<OrderStatus>, GatewayError> {
    let Some(payment) = api.find(&format!("/v3/payments/{payment_id}"), API_VERSION)? else { return Ok(None) };
    match text(&payment, "status") {
        "SUCCEEDED" if super::order_id_in(text(&payment, "reference_id")) == order.id => {}
        "SUCCEEDED" | "AUTHORIZED" | "PENDING" | "CANCELED" | "FAILED" | "EXPIRED" => return Ok(None),
        other => return Err(GatewayError::unknown_status(other)),
    }
    Ok(Some(captured_amount(&payment).map_or(OrderStatus::Unreadable, |money| {
        let paid = Paid::new(money, id(&payment, "payment_request_id"), paid_by(&payment));
        OrderStatus::Paid(Box::new(Paid { transaction_id: Some(payment_id.into()), ..paid }))
    })))
}

/// The total of the payment's captures, or the requested amount if it lists none.
fn captured_amount(payment: &Value) -> Option<Money> {
    let currency = currency_of(payment)?;
    let captures = items(payment, "captures").filter_map(|capture| money(&capture["capture_amount"], currency));
    match captures.map(|capture| capture.minor).sum() {
        0 => money(&payment["request_amount"], currency),
        total => Some(currency.of(total)),
    }
}

fn currency_of(object: &Value) -> Option<Currency> {
    text(object, "currency").parse().ok()
}

/// Looks up the payment's channel. A failure is ignored, since a refund can still be tried without it.
fn fetch_channel(api: &Api, request_id: Option<&str>, payment_id: Option<&str>) -> Option<PaidBy> {
    let request = api.find(&format!("/v3/payment_requests/{}", request_id?), API_VERSION).ok()??;
    // For QRIS, only the payment object names the issuer.
    let with_issuer = payment_id
        .filter(|_| request["channel_code"] == "QRIS")
        .and_then(|id| api.find(&format!("/v3/payments/{id}"), API_VERSION).ok()?);
    Some(paid_by(&with_issuer.unwrap_or(request)))
}

fn paid_by(payment: &Value) -> PaidBy {
    let code = text(payment, "channel_code");
    let issuer = text(&payment["payment_details"], "issuer_name").to_lowercase();
    let is_refunding_issuer = issuer.is_empty() || REFUNDING_QRIS_ISSUERS.iter().any(|name| issuer.contains(name));
    let has_no_refunds = code.ends_with("VIRTUAL_ACCOUNT") || (code == "QRIS" && !is_refunding_issuer);
    PaidBy { channel: id(payment, "channel_code"), variant: has_no_refunds.then(|| NO_REFUNDS.into()) }
}
