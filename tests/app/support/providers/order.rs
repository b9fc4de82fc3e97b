//! The stand-in providers' own records of orders and refunds.

use std::collections::BTreeMap;

use crate::support::{Value, json};

#[derive(Clone, Default)]
pub struct Order {
    pub provider: &'static str,
    pub key: String,
    /// In major units.
    pub amount: f64,
    pub currency: String,
    /// `open`, `paid` or `expired`. At Midtrans also `pending`, `capture`, `cancel` and `deny`.
    pub state: &'static str,
    /// Each has a `reference_id`, an `amount`, and a `status` of `PENDING`, `SUCCEEDED` or `FAILED`.
    pub refunds: Vec<Value>,
    /// Blank for a wallet that needs nothing special.
    pub channel: &'static str,
    pub charged_back: f64,
    pub is_disputed: bool,
    /// What a dispute that Xendit reports as won was for.
    pub won_back: f64,
    /// What Midtrans adds to the amount, or with a promotion takes off it.
    pub buyers_fee: f64,
    pub is_session: bool,
    pub request: Value,
    /// Of a QRIS payment: whose app the buyer used.
    pub issuer: &'static str,
    /// Xendit's session stays expired, though the payment succeeded.
    pub is_paid_late: bool,
    /// Set on a further payment of another order, which this names.
    pub extra_of: Option<String>,
    /// Midtrans reports its status in capitals.
    pub is_in_capitals: bool,
}

#[derive(Default)]
pub struct State {
    pub orders: BTreeMap<String, Order>,
    /// Calls whose route contains this are carried out, and then the connection is dropped without a response.
    pub drop_answers_to: Option<&'static str>,
    pub is_down: bool,
    pub revoked_keys: Vec<String>,
    pub refuses_refunds: bool,
    /// Xendit's status and `error_code`, or Midtrans's `status_code` and message, for every refund.
    pub refund_error: Option<(u16, &'static str)>,
    /// Xendit keys that may read Money-in products and not write them.
    pub read_only_keys: Vec<String>,
    pub blocks_our_ip: bool,
    /// The status and body that replace the answer to calls whose route has the first part in it.
    pub bad_reply: Option<(&'static str, u16, &'static str)>,
    /// The route and body of every call.
    pub calls: Vec<(String, Value)>,
    /// Refunds stay pending until [`Self::confirm_refunds`].
    pub bank_is_slow: bool,
    pub channels_not_activated: Vec<&'static str>,
}

impl Order {
    pub fn refunded(&self) -> f64 {
        self.refunds
            .iter()
            .filter(|refund| refund["status"] != "FAILED")
            .map(|refund| refund["amount"].as_f64().unwrap())
            .sum()
    }

    /// The amount that has not been refunded or charged back.
    pub fn left(&self) -> f64 {
        let paid = self.amount + self.buyers_fee.min(0.0);
        if matches!(self.state, "paid" | "capture") { paid - self.refunded() - self.charged_back } else { 0.0 }
    }

    pub fn can_refund(&self) -> bool {
        !["bank_transfer", "cstore", "BCA_VIRTUAL_ACCOUNT", "ALFAMART", "OVO"].contains(&self.channel)
            && (self.channel, self.issuer) != ("QRIS", "BCA")
    }

    pub fn refunds_only_whole(&self) -> bool {
        ["shopeepay", "ovo", "LINKAJA"].contains(&self.channel)
    }

    /// The merchant's id for it. `id` is its key in [`State::orders`].
    pub fn reference<'a>(&'a self, id: &'a str) -> &'a str {
        self.extra_of.as_deref().unwrap_or(id)
    }

    pub fn add_refund(&mut self, reference: &Value, amount: f64, is_pending: bool) -> Value {
        let id = format!("rfd-{}", self.refunds.len());
        let status = if is_pending { "PENDING" } else { "SUCCEEDED" };
        self.refunds.push(json!({ "id": id, "reference_id": reference, "amount": amount, "status": status }));
        self.refunds.last().unwrap().clone()
    }
}

impl State {
    /// `status` is `SUCCEEDED` or `FAILED`.
    pub fn confirm_refunds(&mut self, status: &str) {
        let refunds = self.orders.values_mut().flat_map(|order| &mut order.refunds);
        refunds.filter(|refund| refund["status"] == "PENDING").for_each(|refund| refund["status"] = json!(status));
    }
}
