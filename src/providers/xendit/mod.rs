//! Xendit's hosted pages: payment sessions, or for an older connection invoices. Amounts are JSON numbers in major units.

mod starting;
mod status;

use serde_json::{Number, Value, json};

use super::{
    Callback, Channel, Fault, Order, Placed, Provider, RefundOrder, RefundStanding, Standing, Started,
    call::{basic, call, id, money, text, words},
};
use crate::{
    language::Phrase,
    values::{Currency, Money, same_secret},
};

pub struct Xendit<'a> {
    pub secret_key: &'a str,
    pub callback_token: Option<&'a str>,
    pub uses_sessions: bool,
    pub url: &'a str,
}

/// Invoices and disputes come bare, and sessions, payments and refunds inside `data`.
pub fn callback(body: &Value) -> Callback {
    let object = [&body["data"]["data"], &body["data"]].into_iter().find(|inner| inner.is_object()).unwrap_or(body);
    let reference = object["external_id"].as_str().unwrap_or(text(object, "reference_id"));
    Callback {
        // A payment's reference can be its session's with a suffix.
        order_id: reference.split('_').next().unwrap_or_default().into(),
        payment_refs: ["payment_request_id", "invoice_id", "payment_id"]
            .iter()
            .filter_map(|field| id(object, field))
            .collect(),
        transaction_id: None,
        says_paid: matches!(text(object, "status"), "PAID" | "SETTLED" | "COMPLETED"),
        page_ref: id(object, "payment_session_id").or_else(|| object.get("external_id").and_then(|_| id(object, "id"))),
        money_event: (!["PENDING", "ACTIVE", "EXPIRED", "CANCELED"].contains(&text(object, "status")))
            .then(|| words(format!("{} {}", text(body, "event"), text(object, "status")).trim())),
        money: text(object, "currency").parse().ok().and_then(|currency| {
            // A dispute has an amount for each of its stages.
            let amounts = [
                &object["paid_amount"],
                &object["amount"]["terminal"],
                &object["amount"]["initial"],
                &object["amount"],
            ];
            amounts.into_iter().find_map(|amount| money(amount, currency))
        }),
    }
}

impl Provider for Xendit<'_> {
    fn takes(&self, currency: Currency, channels: &[Channel]) -> bool {
        starting::CURRENCIES.iter().any(|(code, _)| *code == currency.as_str())
            && (channels.is_empty() || !self.channel_codes(currency, channels).is_empty())
    }

    fn try_key(&self) -> Result<(), Fault> {
        match self.call("/balance", &[], None)? {
            // A good key need not be allowed to see the balance.
            (403, _) => Ok(()),
            reply => succeeded(reply).map(drop),
        }
    }

    fn start(&self, order: &Order) -> Result<Started, Fault> {
        self.open_page(order)
    }

    fn sent(&self, _: &Value, token_header: &str) -> bool {
        self.callback_token.is_some_and(|token| same_secret(token, token_header))
    }

    fn find_page(&self, order_id: &str) -> Result<Option<String>, Fault> {
        // Invoices can be listed by our id, and sessions cannot.
        if self.uses_sessions {
            return Ok(None);
        }
        Ok(id(&succeeded(self.call(&format!("/v2/invoices?external_id={order_id}"), &[], None)?)?[0], "id"))
    }

    fn status(&self, order: Placed) -> Result<Standing, Fault> {
        self.standing(order)
    }

    fn close(&self, Placed { reference, .. }: Placed) -> Result<bool, Fault> {
        let path = if self.uses_sessions {
            format!("/sessions/{reference}/cancel")
        } else {
            format!("/invoices/{reference}/expire!")
        };
        Ok(succeeded(self.call(&path, &[], Some(Value::Null))?).is_ok())
    }

    fn refund(&self, order: Placed, refund: &RefundOrder) -> Result<RefundStanding, Fault> {
        let reason = if refund.reason == "other" { "OTHERS".into() } else { refund.reason.to_uppercase() };
        let body = json!({
            self.refund_target(): order.payment_ref.unwrap_or(order.reference), "reference_id": refund.id,
            "amount": number(refund.money)?, "currency": refund.money.currency, "reason": reason,
        });
        let (status, reply) = self.call("/refunds", &[("idempotency-key", refund.id)], Some(body))?;
        Ok(match (status, text(&reply, "error_code")) {
            (_, "REFUND_IN_PROGRESS" | "TEMPORARILY_UNAVAILABLE") => RefundStanding::NotNow,
            (_, "INSUFFICIENT_BALANCE") => RefundStanding::NoFunds,
            (403, _) => RefundStanding::NotAllowed,
            (400 | 404 | 422, _) => RefundStanding::Refused(words(text(&reply, "message"))),
            _ => refund_standing(&succeeded((status, reply))?),
        })
    }
}

impl Xendit<'_> {
    fn call(&self, path: &str, headers: &[(&str, &str)], body: Option<Value>) -> Result<(u16, Value), Fault> {
        call(&basic(self.secret_key), &format!("{}{path}", self.url), headers, body)
    }

    fn refund_target(&self) -> &'static str {
        if self.uses_sessions { "payment_request_id" } else { "invoice_id" }
    }
}

fn refund_standing(refund: &Value) -> RefundStanding {
    match text(refund, "status") {
        "SUCCEEDED" => RefundStanding::Done,
        status @ ("FAILED" | "CANCELLED") => {
            RefundStanding::Refused(words(refund["failure_code"].as_str().unwrap_or(status)))
        }
        _ => RefundStanding::Accepted,
    }
}

fn succeeded((status, reply): (u16, Value)) -> Result<Value, Fault> {
    if (200..300).contains(&status) { Ok(reply) } else { Err(Fault::answered(status, text(&reply, "error_code"))) }
}

/// Our amounts have at most twelve digits, which a JSON number carries exactly.
fn number(money: Money) -> Result<Number, Fault> {
    money.decimal().parse().map_err(|cause: serde_json::Error| Fault::Other(Phrase::verbatim(cause)))
}
