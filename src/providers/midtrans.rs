//! Midtrans: Snap to collect, and the Core API for status and refunds. Amounts are whole rupiah.

use serde_json::{Value, json};
use sha2::{Digest, Sha512};

use super::{
    Channel, Fault, Order, Provider, RefundOrder, RefundStanding, Standing, Started, call, text, web_url, words,
};
use crate::values::{Currency, Money, same_secret};

pub struct Midtrans<'a> {
    pub server_key: &'a str,
    pub snap_url: &'a str,
    pub api_url: &'a str,
}

impl Provider for Midtrans<'_> {
    fn takes(&self, currency: Currency, _: &[Channel]) -> bool {
        currency == Currency::IDR
    }

    fn start(&self, order: &Order) -> Result<Started, Fault> {
        let mut body = json!({
            "transaction_details": { "order_id": order.id, "gross_amount": order.money.minor },
            "credit_card": { "secure": true },
            "expiry": { "unit": "minutes", "duration": order.minutes_to_pay },
            "callbacks": { "finish": order.return_url },
        });
        if let Some(email) = order.email {
            body["customer_details"] = json!({ "email": email });
        }
        if !order.channels.is_empty() {
            body["enabled_payments"] =
                order.channels.iter().flat_map(|channel| payment_types(*channel)).copied().collect();
        }
        let url = format!("{}/snap/v1/transactions", self.snap_url);
        match call(self.server_key, &url, &[("x-override-notification", &order.callback_url)], Some(body))? {
            (200 | 201, reply) => {
                Ok(Started { pay_url: web_url(text(&reply, "redirect_url"))?, reference: words(text(&reply, "token")) })
            }
            (status, reply) => {
                Err(Fault(format!("Midtrans answered {status}: {}", words(&reply["error_messages"].to_string()))))
            }
        }
    }

    fn sent(&self, callback: &Value, _: &str) -> bool {
        let signed = ["order_id", "status_code", "gross_amount"].map(|field| text(callback, field)).concat();
        same_secret(&hex::encode(Sha512::digest(signed + self.server_key)), text(callback, "signature_key"))
    }

    fn status(&self, order_id: &str, _: &str) -> Result<Standing, Fault> {
        let reply = self.transaction(order_id)?;
        let currency = reply["currency"].as_str().unwrap_or("IDR").parse().ok();
        let paid =
            Standing::Paid(currency.and_then(|currency| Money::from_decimal(text(&reply, "gross_amount"), currency)));
        Ok(match (text(&reply, "transaction_status"), text(&reply, "fraud_status")) {
            ("capture", "accept" | "") | ("settlement" | "refund" | "partial_refund", _) => paid,
            ("expire" | "cancel", _) => Standing::Closed,
            // Snap lets the buyer try again after a denial, and knows no transaction until they have picked a way to pay.
            _ => Standing::Unpaid,
        })
    }

    fn refund(&self, refund: &RefundOrder) -> Result<RefundStanding, Fault> {
        let transaction = self.transaction(refund.order_id)?;
        if transaction["refunds"].as_array().into_iter().flatten().any(|earlier| earlier["refund_key"] == refund.id) {
            return Ok(RefundStanding::Done);
        }
        let body = json!({ "refund_key": refund.id, "amount": refund.money.minor, "reason": refund.reason });
        match self.core(&format!("{}/refund", refund.order_id), Some(body))? {
            (200, _) => Ok(RefundStanding::Done),
            // 406 is this key again, and 409 and 429 ask for patience. None says that the refund will not be made.
            (201 | 406 | 409 | 429, _) => Ok(RefundStanding::Pending),
            (400..500, reply) => Ok(RefundStanding::Refused(words(text(&reply, "status_message")))),
            (status, _) => Err(Fault(format!("Midtrans answered {status}"))),
        }
    }
}

impl Midtrans<'_> {
    fn transaction(&self, order_id: &str) -> Result<Value, Fault> {
        match self.core(&format!("{order_id}/status"), None)? {
            (status, reply) if status == 404 || reply.get("transaction_status").is_some() => Ok(reply),
            (status, reply) => {
                Err(Fault(format!("Midtrans answered {status}: {}", words(text(&reply, "status_message")))))
            }
        }
    }

    /// The Core API often answers HTTP 200 with the real status in the body.
    fn core(&self, path: &str, body: Option<Value>) -> Result<(u16, Value), Fault> {
        let (status, reply) = call(self.server_key, &format!("{}/v2/{path}", self.api_url), &[], body)?;
        Ok((text(&reply, "status_code").parse().unwrap_or(status), reply))
    }
}

fn payment_types(channel: Channel) -> &'static [&'static str] {
    match channel {
        Channel::BankTransfer | Channel::VirtualAccount => {
            &["bca_va", "bni_va", "bri_va", "permata_va", "echannel", "other_va"]
        }
        Channel::Card => &["credit_card"],
        Channel::Qris => &["other_qris"],
        Channel::Ewallet => &["gopay", "shopeepay"],
        Channel::Retail => &["indomaret", "alfamart"],
    }
}
