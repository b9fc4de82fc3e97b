//! Xendit's hosted invoice. Amounts are JSON numbers in major units.

use serde_json::{Number, Value, json};

use super::{
    Channel, Fault, Order, Provider, RefundOrder, RefundStanding, Standing, Started, call, text, web_url, words,
};
use crate::values::{Currency, Money, same_secret};

const CURRENCIES: [&str; 7] = ["IDR", "MYR", "PHP", "SGD", "THB", "USD", "VND"];

pub struct Xendit<'a> {
    pub secret_key: &'a str,
    pub callback_token: Option<&'a str>,
    pub url: &'a str,
}

impl Provider for Xendit<'_> {
    fn takes(&self, currency: Currency, channels: &[Channel]) -> bool {
        CURRENCIES.contains(&currency.as_str())
            && (channels.is_empty() || !payment_methods(currency, channels).is_empty())
    }

    fn start(&self, order: &Order) -> Result<Started, Fault> {
        let mut body = json!({
            "external_id": order.id, "amount": number(order.money)?, "currency": order.money.currency, "description": order.description,
            "invoice_duration": order.minutes_to_pay * 60, "should_send_email": false,
            "success_redirect_url": order.return_url, "failure_redirect_url": order.return_url,
        });
        if let Some(email) = order.email {
            body["payer_email"] = json!(email);
        }
        if !order.channels.is_empty() {
            body["payment_methods"] = payment_methods(order.money.currency, order.channels).into();
        }
        let invoice = succeeded(call(self.secret_key, &format!("{}/v2/invoices/", self.url), &[], Some(body))?)?;
        Ok(Started { pay_url: web_url(text(&invoice, "invoice_url"))?, reference: words(text(&invoice, "id")) })
    }

    fn sent(&self, _: &Value, token_header: &str) -> bool {
        self.callback_token.is_some_and(|token| same_secret(token, token_header))
    }

    fn status(&self, order_id: &str, reference: &str) -> Result<Standing, Fault> {
        let invoice = succeeded(call(self.secret_key, &format!("{}/v2/invoices/{reference}", self.url), &[], None)?)?;
        let amount =
            invoice.get("paid_amount").filter(|paid| paid.is_number()).unwrap_or(&invoice["amount"]).to_string();
        match text(&invoice, "status") {
            _ if invoice["external_id"] != order_id => Err(Fault("Xendit answered about another order".into())),
            "PAID" | "SETTLED" => Ok(Standing::Paid(
                text(&invoice, "currency").parse().ok().and_then(|currency| Money::from_decimal(&amount, currency)),
            )),
            "EXPIRED" => Ok(Standing::Closed),
            _ => Ok(Standing::Unpaid),
        }
    }

    fn refund(&self, refund: &RefundOrder) -> Result<RefundStanding, Fault> {
        // An idempotency key is not kept for good, so earlier refunds are looked at first.
        let earlier = succeeded(call(
            self.secret_key,
            &format!("{}/refunds?invoice_id={}&limit=100", self.url, refund.reference),
            &[],
            None,
        )?)?;
        if let Some(ours) =
            earlier["data"].as_array().into_iter().flatten().find(|earlier| earlier["reference_id"] == refund.id)
        {
            return Ok(standing(ours));
        }
        let reason = if refund.reason == "other" { "OTHERS".into() } else { refund.reason.to_uppercase() };
        let body = json!({ "invoice_id": refund.reference, "reference_id": refund.id, "amount": number(refund.money)?, "currency": refund.money.currency, "reason": reason });
        match call(self.secret_key, &format!("{}/refunds", self.url), &[("idempotency-key", refund.id)], Some(body))? {
            (400 | 403 | 404 | 422, reply) => Ok(RefundStanding::Refused(words(text(&reply, "message")))),
            reply => Ok(standing(&succeeded(reply)?)),
        }
    }
}

fn standing(refund: &Value) -> RefundStanding {
    match text(refund, "status") {
        "SUCCEEDED" => RefundStanding::Done,
        status @ ("FAILED" | "CANCELLED") => {
            RefundStanding::Refused(words(refund["failure_code"].as_str().unwrap_or(status)))
        }
        _ => RefundStanding::Pending,
    }
}

fn succeeded((status, reply): (u16, Value)) -> Result<Value, Fault> {
    if (200..300).contains(&status) {
        Ok(reply)
    } else {
        Err(Fault(format!("Xendit answered {status}: {}", words(text(&reply, "error_code")))))
    }
}

/// Our amounts have at most twelve digits, which a JSON number carries exactly.
fn number(money: Money) -> Result<Number, Fault> {
    money.decimal().parse().map_err(|cause: serde_json::Error| Fault(cause.to_string()))
}

/// Cards are the one channel with the same name in every country. The others are Indonesia's.
fn payment_methods(currency: Currency, channels: &[Channel]) -> Vec<&'static str> {
    let names = |channel: &Channel| -> &'static [&'static str] {
        match channel {
            Channel::Card => &["CREDIT_CARD"],
            _ if currency != Currency::IDR => &[],
            Channel::BankTransfer | Channel::VirtualAccount => &["BCA", "BNI", "BRI", "MANDIRI", "PERMATA"],
            Channel::Qris => &["QRIS"],
            Channel::Ewallet => &["OVO", "DANA", "SHOPEEPAY", "LINKAJA"],
            Channel::Retail => &["ALFAMART", "INDOMARET"],
        }
    };
    channels.iter().flat_map(names).copied().collect()
}
