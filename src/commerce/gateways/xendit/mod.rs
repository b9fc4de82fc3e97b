//! Xendit: payment sessions, or invoices for an older connection. Amounts are in major units.

mod api;
mod invoices;
mod protocol;
mod refunds;
mod sessions;

use api::{Api, require_success};
use protocol::Protocol;
use serde_json::Value;

use super::call::{id, money, sanitize, text};
use super::{
    Callback, Channel, ChannelKind, Gateway, GatewayError, Order, OrderStatus, PaymentPage, PlacedOrder, RefundOrder,
    RefundStatus, channels,
};
use crate::types::values::{Currency, constant_time_eq};

const CURRENCIES: [&str; 7] = ["IDR", "MYR", "PHP", "SGD", "THB", "USD", "VND"];

pub struct Xendit<'a> {
    api: Api<'a>,
    callback_token: Option<&'a str>,
    protocol: &'static dyn Protocol,
}

impl<'a> Xendit<'a> {
    pub fn new(url: &'a str, secret_key: &'a str, callback_token: Option<&'a str>, uses_sessions: bool) -> Self {
        let protocol: &dyn Protocol = if uses_sessions { &sessions::Sessions } else { &invoices::Invoices };
        Self { api: Api { url, secret_key }, callback_token, protocol }
    }
}

/// Parses a callback. Invoices and disputes are at the top level, and sessions, payments and refunds inside `data`.
pub fn callback(body: &Value) -> Callback {
    let object = [&body["data"]["data"], &body["data"]].into_iter().find(|inner| inner.is_object()).unwrap_or(body);
    let status = text(object, "status");
    let is_payment = text(body, "event").starts_with("payment.");
    let says_paid = matches!(status, "PAID" | "SETTLED" | "COMPLETED") || (is_payment && status == "SUCCEEDED");
    let moves_no_money = ["PENDING", "ACTIVE", "EXPIRED", "CANCELED"].contains(&status) || (is_payment && !says_paid);
    Callback {
        order_id: order_id_in(object["external_id"].as_str().unwrap_or(text(object, "reference_id"))).into(),
        payment_refs: ["payment_request_id", "invoice_id", "payment_id"]
            .iter()
            .filter_map(|field| id(object, field))
            .collect(),
        transaction_id: id(object, "payment_id").filter(|_| says_paid),
        says_paid,
        // Only an invoice has an `external_id`, and its own `id` is the page's id.
        page_ref: id(object, "payment_session_id").or_else(|| object.get("external_id").and_then(|_| id(object, "id"))),
        money_event: (!moves_no_money).then(|| sanitize(format!("{} {status}", text(body, "event")).trim())),
        money: text(object, "currency").parse().ok().and_then(|currency| {
            // A dispute has an initial and a final ("terminal") amount. The first amount that is present is used.
            let amounts = [
                &object["paid_amount"],
                &object["amount"]["terminal"],
                &object["amount"]["initial"],
                &object["amount"],
                &object["request_amount"],
            ];
            amounts.into_iter().find_map(|amount| money(amount, currency))
        }),
    }
}

/// Our order id in a `reference_id`. A payment's reference may be the order id followed by `_` and a suffix.
fn order_id_in(reference: &str) -> &str {
    reference.split('_').next().unwrap_or_default()
}

impl Gateway for Xendit<'_> {
    fn channels(&self, currency: Currency, kinds: &[ChannelKind]) -> Vec<&'static Channel> {
        let takes_currency = CURRENCIES.contains(&currency.as_str());
        channels::XENDIT.iter().filter(|channel| takes_currency && channel.is_offered_for(currency, kinds)).collect()
    }

    fn can_be_paid_twice(&self) -> bool {
        self.protocol.can_be_paid_twice()
    }

    /// Cancels a page that does not exist, which needs the same permission as creating one.
    fn test_key(&self) -> Result<(), GatewayError> {
        match self.api.call(&self.protocol.cancel_path(self.protocol.nonexistent_page_id()), &[], Some(Value::Null))? {
            (400 | 404 | 422, _) => Ok(()),
            reply => require_success(reply).map(drop),
        }
    }

    fn start(&self, order: &Order) -> Result<PaymentPage, GatewayError> {
        self.protocol.create_page(&self.api, order)
    }

    fn is_authentic(&self, _: &Value, token_header: &str) -> bool {
        self.callback_token.is_some_and(|token| constant_time_eq(token, token_header))
    }

    fn find_page(&self, order_id: &str) -> Result<Option<String>, GatewayError> {
        self.protocol.find_page(&self.api, order_id)
    }

    fn status(&self, order: PlacedOrder) -> Result<OrderStatus, GatewayError> {
        let mut order_status = self.protocol.order_status(&self.api, order)?;
        if let OrderStatus::Paid(paid) = &mut order_status
            && order.was_paid
        {
            refunds::add_refunds(&self.api, self.protocol.refund_field(), paid)?;
            refunds::add_disputes(&self.api, order.id, paid)?;
        }
        Ok(order_status)
    }

    fn close(&self, order: PlacedOrder) -> Result<bool, GatewayError> {
        Ok(require_success(self.api.call(&self.protocol.cancel_path(order.reference), &[], Some(Value::Null))?).is_ok())
    }

    fn refund(&self, order: PlacedOrder, refund: &RefundOrder) -> Result<RefundStatus, GatewayError> {
        refunds::create(&self.api, self.protocol.refund_field(), order.payment_ref.unwrap_or(order.reference), refund)
    }
}
