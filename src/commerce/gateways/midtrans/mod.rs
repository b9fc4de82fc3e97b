//! Midtrans: the Snap API for payment pages, and the Core API for everything else. Amounts are whole rupiah.

mod parse;

use chrono::TimeDelta;
pub use parse::callback;
use serde_json::{Value, json};
use sha2::{Digest, Sha512};

use super::call::{basic_auth, call, sanitize, text, web_url};
use super::{
    Channel, ChannelKind, Gateway, GatewayError, KeyProblem, Order, OrderStatus, PaymentPage, PlacedOrder, RefundOrder,
    RefundStatus, channels,
};
use crate::types::values::{Currency, Zone, constant_time_eq, random_token};

/// Midtrans accepts a retry with the same refund key for this long. After that it needs a new key.
const REFUND_KEY_LIFETIME: TimeDelta = TimeDelta::days(7);
/// The gap between two keys, so that a refund made with the old key appears in the status before the new one is used.
const REFUND_KEY_PAUSE: TimeDelta = TimeDelta::hours(2);

pub struct Midtrans<'a> {
    pub server_key: &'a str,
    pub snap_url: &'a str,
    pub api_url: &'a str,
}

/// How to identify a transaction to the Core API. DANA and the BI SNAP channels cannot be looked up by order id.
#[derive(Clone, Copy)]
struct TransactionKey<'a> {
    id: &'a str,
    /// Whether to look it up under BI SNAP, Bank Indonesia's API standard. That is unrelated to Midtrans's Snap pages.
    is_bi_snap: bool,
}

impl Gateway for Midtrans<'_> {
    fn channels(&self, currency: Currency, kinds: &[ChannelKind]) -> Vec<&'static Channel> {
        channels::MIDTRANS.iter().filter(|channel| channel.is_offered_for(currency, kinds)).collect()
    }

    fn can_be_paid_twice(&self) -> bool {
        true
    }

    /// Looks up a random order id. A 404 shows that the key was accepted.
    fn test_key(&self) -> Result<(), GatewayError> {
        match self.call_core_api(TransactionKey { id: &random_token()[..16], is_bi_snap: false }, "status", None)? {
            (404, _) => Ok(()),
            (status, reply) => Err(GatewayError::unexpected_response(status, text(&reply, "status_message"))),
        }
    }

    fn start(&self, order: &Order) -> Result<PaymentPage, GatewayError> {
        let minutes = (order.closes_at - order.opens_at).num_minutes();
        // Without a start time, the expiry would count from when the buyer picks a channel.
        let start_time = Zone::JAKARTA.local(order.opens_at).format("%Y-%m-%d %H:%M:%S %z").to_string();
        let mut body = json!({
            "transaction_details": { "order_id": order.id, "gross_amount": order.money.minor },
            "credit_card": { "secure": true },
            "expiry": { "start_time": start_time, "unit": "minutes", "duration": minutes },
            "page_expiry": { "unit": "minutes", "duration": minutes },
            "callbacks": { "finish": order.return_url },
            // On a phone the buyer pays in the wallet's app, which returns them only if it is given a URL.
            "gopay": { "enable_callback": true, "callback_url": order.return_url },
            "shopeepay": { "callback_url": order.return_url },
            "dana": { "callback_url": order.return_url },
        });
        if let Some(email) = order.email {
            body["customer_details"] = json!({ "email": email });
        }
        if !order.channels.is_empty() {
            body["enabled_payments"] = order.channels.iter().map(|channel| channel.code).collect();
        }
        let url = format!("{}/snap/v1/transactions", self.snap_url);
        match call(&basic_auth(self.server_key), &url, &[("x-override-notification", &order.callback_url)], Some(body))?
        {
            (200 | 201, reply) => Ok(PaymentPage {
                pay_url: web_url(text(&reply, "redirect_url"))?,
                reference: sanitize(text(&reply, "token")),
            }),
            (401, _) => Err(GatewayError::Key(KeyProblem::Invalid)),
            (status, reply) => Err(GatewayError::unexpected_response(status, &reply["error_messages"].to_string())),
        }
    }

    fn is_authentic(&self, callback: &Value, _: &str) -> bool {
        let signed_fields = ["order_id", "status_code", "gross_amount"].map(|field| text(callback, field)).concat();
        constant_time_eq(&hex::encode(Sha512::digest(signed_fields + self.server_key)), text(callback, "signature_key"))
    }

    fn find_page(&self, _: &str) -> Result<Option<String>, GatewayError> {
        // Midtrans needs no page id: a status request uses the order id.
        Ok(None)
    }

    fn status(&self, order: PlacedOrder) -> Result<OrderStatus, GatewayError> {
        // Midtrans has no transaction until the buyer has picked a channel.
        self.find(order)?.map_or(Ok(OrderStatus::Unpaid), |(_, reply)| parse::order_status(&reply, order.was_paid))
    }

    fn close(&self, order: PlacedOrder) -> Result<bool, GatewayError> {
        if let Some((transaction_key, _)) = self.find(order)?.filter(|(_, reply)| parse::status_of(reply) == "pending")
        {
            let verb = if transaction_key.is_bi_snap { "cancel" } else { "expire" };
            self.call_core_api(transaction_key, verb, Some(Value::Null))?;
        }
        // This is the one call that takes the key without Basic encoding.
        let url = format!("{}/snap/v1/transactions/{}/cancel", self.snap_url, order.reference);
        let (_, reply) = call(self.server_key, &url, &[], Some(Value::Null)).unwrap_or_default();
        Ok(reply.get("canceled_at").is_some() || reply["error_messages"][0] == "token already canceled")
    }

    fn refund(&self, order: PlacedOrder, refund: &RefundOrder) -> Result<RefundStatus, GatewayError> {
        let (transaction_key, transaction) = self
            .find(order)?
            .ok_or_else(|| GatewayError::Other(t!("of a provider" | "it answered 404: no such order")))?;
        // A card payment that has not settled cannot be refunded, only cancelled in full.
        if parse::status_of(&transaction) == "capture" {
            let is_whole = parse::original_amount(&transaction) == Some(refund.money);
            let is_cancelled = is_whole && self.call_core_api(transaction_key, "cancel", Some(Value::Null))?.0 == 200;
            return Ok(if is_cancelled { RefundStatus::Done } else { RefundStatus::Unsettled });
        }
        let Some(key) = refund_key(refund) else { return Ok(RefundStatus::RetryLater) };
        let amount = refund.money.minor.min(parse::refundable_after_promotion(&transaction).unwrap_or(i64::MAX));
        // GoPay shows the reason to the buyer.
        let body = json!({ "refund_key": key, "amount": amount, "reason": refund.note });
        let (status, reply) = self.call_core_api(transaction_key, "refund", Some(body))?;
        let message = text(&reply, "status_message");
        match status {
            _ if reply["status_code"].is_null() => Err(GatewayError::unexpected_response(status, message)),
            // 406 means that this refund key was already accepted.
            200 | 201 | 406 => Ok(RefundStatus::Accepted),
            409 | 418 | 429 => Ok(RefundStatus::RetryLater),
            414 if message.to_lowercase().contains("insufficient") => Ok(RefundStatus::InsufficientFunds),
            // 202 means that the bank denied it.
            202 | 400..500 => Ok(RefundStatus::Refused(sanitize(message))),
            _ => Err(GatewayError::unexpected_response(status, message)),
        }
    }
}

/// Our refund id, with a number appended from the second week on. `None` during the gap between two keys.
fn refund_key(refund: &RefundOrder) -> Option<String> {
    let key_number = |age: TimeDelta| age.num_seconds().max(0) / REFUND_KEY_LIFETIME.num_seconds();
    match key_number(refund.age) {
        number if number != key_number(refund.age + REFUND_KEY_PAUSE) => None,
        0 => Some(refund.id.into()),
        number => Some(format!("{}-{number}", refund.id)),
    }
}

impl Midtrans<'_> {
    /// Finds the order's transaction. A buyer can make several attempts, so this returns the paid one, or else the
    /// first found.
    fn find<'a>(&self, order: PlacedOrder<'a>) -> Result<Option<(TransactionKey<'a>, Value)>, GatewayError> {
        let transaction_id = order.payment_ref.or(order.transaction_id);
        let by_order_id = Some(TransactionKey { id: order.id, is_bi_snap: false }).filter(|_| !order.is_second_payment);
        let by_transaction_id =
            transaction_id.into_iter().flat_map(|id| [true, false].map(|is_bi_snap| TransactionKey { id, is_bi_snap }));
        let mut unpaid = None;
        for transaction_key in by_order_id.into_iter().chain(by_transaction_id) {
            let (status, reply) = self.call_core_api(transaction_key, "status", None)?;
            let differs = |field, ours: &str| reply[field].as_str().is_some_and(|theirs| theirs != ours);
            // A callback's signature does not cover its transaction id, so that id could belong to any order.
            let is_other_transaction = differs("order_id", order.id)
                || (order.was_paid && transaction_id.is_some_and(|id| differs("transaction_id", id)));
            if status == 404 || is_other_transaction {
                continue;
            } else if reply.get("transaction_status").is_none() {
                return Err(GatewayError::unexpected_response(status, text(&reply, "status_message")));
            } else if matches!(parse::order_status(&reply, order.was_paid)?, OrderStatus::Paid(_)) {
                return Ok(Some((transaction_key, reply)));
            }
            unpaid.get_or_insert((transaction_key, reply));
        }
        Ok(unpaid)
    }

    /// Calls the Core API, which often answers HTTP 200 with the real status in the body.
    fn call_core_api(
        &self,
        transaction_key: TransactionKey,
        verb: &str,
        body: Option<Value>,
    ) -> Result<(u16, Value), GatewayError> {
        let headers: &[_] = if transaction_key.is_bi_snap { &[("transaction-source", "SNAP_API")] } else { &[] };
        let (status, reply) = call(
            &basic_auth(self.server_key),
            &format!("{}/v2/{}/{verb}", self.api_url, transaction_key.id),
            headers,
            body,
        )?;
        match (status, text(&reply, "status_code").parse().unwrap_or(status)) {
            (401, _) | (_, 401) => Err(GatewayError::Key(KeyProblem::Invalid)),
            (_, status) => Ok((status, reply)),
        }
    }
}
