use serde_json::{Value, json};

use super::{Xendit, number, succeeded};
use crate::{
    providers::{
        Channel, Fault, Order, Started,
        call::{id, text, web_url},
    },
    values::{Currency, Region},
};

/// Each with the country that a session in it is for. Dollars go by the workspace's region.
pub const CURRENCIES: [(&str, Option<&str>); 7] = [
    ("IDR", Some("ID")),
    ("MYR", Some("MY")),
    ("PHP", Some("PH")),
    ("SGD", Some("SG")),
    ("THB", Some("TH")),
    ("USD", None),
    ("VND", Some("VN")),
];

impl Xendit<'_> {
    /// One channel that the account lacks can refuse the whole request, and nothing lists those that it has.
    pub(super) fn open_page(&self, order: &Order) -> Result<Started, Fault> {
        let mut attempts = vec![self.channel_codes(order.money.currency, order.channels)];
        loop {
            let codes = attempts.remove(0);
            let reply =
                if self.uses_sessions { self.post_session(order, &codes) } else { self.post_invoice(order, &codes) }?;
            let is_refused = matches!(reply.0, 400 | 403 | 404 | 422);
            if is_refused && codes.len() > 1 {
                let (named, others): (Vec<_>, Vec<_>) =
                    codes.iter().partition(|code| text(&reply.1, "message").contains(**code));
                if !named.is_empty() && !others.is_empty() {
                    attempts = vec![others];
                } else if attempts.is_empty() {
                    attempts = guesses(&codes);
                }
            }
            if !is_refused || attempts.is_empty() {
                let page = succeeded(reply)?;
                let (url, reference) =
                    if self.uses_sessions { ("payment_link_url", "payment_session_id") } else { ("invoice_url", "id") };
                let reference =
                    id(&page, reference).ok_or_else(|| Fault::Other(t!("of a provider" | "its reply has no id")))?;
                return Ok(Started { pay_url: web_url(text(&page, url))?, reference });
            }
        }
    }

    fn post_session(&self, order: &Order, codes: &[&str]) -> Result<(u16, Value), Fault> {
        let of_currency = CURRENCIES
            .iter()
            .find(|(code, _)| *code == order.money.currency.as_str())
            .and_then(|(_, country)| *country);
        let country = of_currency.unwrap_or(if order.region == Region::Jakarta { "ID" } else { "SG" });
        let mut body = json!({
            "reference_id": order.id, "session_type": "PAY", "mode": "PAYMENT_LINK", "amount": number(order.money)?,
            "currency": order.money.currency, "country": country, "description": order.description, "expires_at": order.closes_at,
        });
        // It takes no other kind of address.
        if order.return_url.starts_with("https:") {
            body["success_return_url"] = json!(order.return_url);
            body["cancel_return_url"] = json!(order.return_url);
        }
        if !codes.is_empty() {
            body["allowed_payment_channels"] = codes.into();
        }
        self.call("/sessions", &[], Some(body))
    }

    fn post_invoice(&self, order: &Order, codes: &[&str]) -> Result<(u16, Value), Fault> {
        let mut body = json!({
            "external_id": order.id, "amount": number(order.money)?, "currency": order.money.currency, "description": order.description,
            "invoice_duration": (order.closes_at - order.opens_at).num_minutes() * 60, "should_send_email": false,
            "success_redirect_url": order.return_url, "failure_redirect_url": order.return_url,
        });
        if let Some(email) = order.email {
            body["payer_email"] = json!(email);
        }
        if !codes.is_empty() {
            body["payment_methods"] = codes.into();
        }
        self.call("/v2/invoices/", &[], Some(body))
    }

    /// Cards are the one channel with the same name in every country. SGQR is Singapore's PayNow.
    pub(super) fn channel_codes(&self, currency: Currency, channels: &[Channel]) -> Vec<&'static str> {
        let codes = |channel: &Channel| -> &'static [&'static str] {
            match channel {
                Channel::Card if self.uses_sessions => &["CARDS"],
                Channel::Card => &["CREDIT_CARD"],
                Channel::Qris | Channel::BankTransfer if currency == Currency::SGD => &["SGQR"],
                _ if currency != Currency::IDR => &[],
                Channel::BankTransfer | Channel::VirtualAccount if self.uses_sessions => &[
                    "BCA_VIRTUAL_ACCOUNT",
                    "BNI_VIRTUAL_ACCOUNT",
                    "BRI_VIRTUAL_ACCOUNT",
                    "MANDIRI_VIRTUAL_ACCOUNT",
                    "PERMATA_VIRTUAL_ACCOUNT",
                ],
                Channel::BankTransfer | Channel::VirtualAccount => &["BCA", "BNI", "BRI", "MANDIRI", "PERMATA"],
                Channel::Qris => &["QRIS"],
                Channel::Ewallet => &["OVO", "DANA", "SHOPEEPAY", "LINKAJA"],
                Channel::Retail => &["ALFAMART", "INDOMARET"],
            }
        };
        let unique: std::collections::BTreeSet<_> = channels.iter().flat_map(codes).copied().collect();
        unique.into_iter().collect()
    }
}

/// What to try when a refusal names no channel: all but one, and then each alone. Only the last try makes a page.
fn guesses(codes: &[&'static str]) -> Vec<Vec<&'static str>> {
    let all_but = |left_out| codes.iter().filter(|code| *code != left_out).copied().collect::<Vec<_>>();
    codes.iter().map(all_but).filter(|rest| rest.len() > 1).chain(codes.iter().map(|code| vec![*code])).collect()
}
