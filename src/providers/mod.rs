//! Midtrans and Xendit behind one interface. Buyers pay on the provider's own page, so no card number comes here.

mod midtrans;
mod xendit;

use std::time::Duration;

use base64::{Engine, engine::general_purpose::STANDARD};
use serde_json::Value;

use crate::{
    config::{ProviderAccount, Providers},
    outbound::{self, Reach},
    values::{Currency, Email, Mode, Money, text_enum},
};

const TIMEOUT: Duration = Duration::from_secs(15);

text_enum! {
    /// What a payment can be limited to.
    pub enum Channel {
        BankTransfer = "bank_transfer" as "Bank transfer",
        Card = "card" as "Card",
        Qris = "qris" as "QRIS",
        VirtualAccount = "va" as "Virtual account",
        Ewallet = "ewallet" as "E-wallet",
        Retail = "retail" as "Convenience store",
    }
}

pub struct Order<'a> {
    pub id: &'a str,
    pub money: Money,
    pub description: &'a str,
    pub email: Option<&'a Email>,
    /// Empty for no limit.
    pub channels: &'a [Channel],
    pub minutes_to_pay: i64,
    pub return_url: String,
    pub callback_url: String,
}

pub struct Started {
    pub pay_url: String,
    /// The provider's own id for it.
    pub reference: String,
}

pub enum Standing {
    Unpaid,
    /// `None` for an amount that cannot be read.
    Paid(Option<Money>),
    /// It can no longer be paid.
    Closed,
}

pub struct RefundOrder<'a> {
    /// Ours. Asking again under one id never refunds again.
    pub id: &'a str,
    pub order_id: &'a str,
    pub reference: &'a str,
    pub money: Money,
    pub reason: &'a str,
}

pub enum RefundStanding {
    Pending,
    Done,
    Refused(String),
}

/// The provider did not answer, or not in a way that settles anything.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Fault(String);

pub trait Provider {
    fn takes(&self, currency: Currency, channels: &[Channel]) -> bool;

    fn start(&self, order: &Order) -> Result<Started, Fault>;

    /// Whether a callback is the provider's. What it says is not believed even then: it only prompts [`Self::status`].
    fn sent(&self, callback: &Value, token_header: &str) -> bool;

    fn status(&self, order_id: &str, reference: &str) -> Result<Standing, Fault>;

    /// Makes the refund unless the provider has it already, and says how it stands.
    fn refund(&self, refund: &RefundOrder) -> Result<RefundStanding, Fault>;
}

pub fn of<'a>(account: &'a ProviderAccount, settings: &'a Providers, mode: Mode) -> Box<dyn Provider + 'a> {
    match account {
        ProviderAccount::Midtrans { server_key } => {
            let (snap_url, api_url) = settings.midtrans_urls(mode);
            Box::new(midtrans::Midtrans { server_key, snap_url, api_url })
        }
        ProviderAccount::Xendit { secret_key, callback_token } => Box::new(xendit::Xendit {
            secret_key,
            callback_token: callback_token.as_deref(),
            url: &settings.xendit_url,
        }),
    }
}

/// A POST of `body`, or with none a GET. Both providers take the key as a Basic user name, with no password.
fn call(key: &str, url: &str, headers: &[(&str, &str)], body: Option<Value>) -> Result<(u16, Value), Fault> {
    let authorization = format!("Basic {}", STANDARD.encode(format!("{key}:")));
    let always = [
        ("authorization", authorization.as_str()),
        ("accept", "application/json"),
        ("content-type", "application/json"),
    ];
    let request = ureq::http::Request::builder().method(if body.is_some() { "POST" } else { "GET" }).uri(url);
    let request = always.iter().chain(headers).fold(request, |request, (name, value)| request.header(*name, *value));
    let exchange = || -> anyhow::Result<(u16, Value)> {
        let agent = outbound::agent(Reach::Anywhere, TIMEOUT);
        let mut reply = match body {
            Some(body) => agent.run(request.body(body.to_string())?),
            None => agent.run(request.body(())?),
        }?;
        Ok((reply.status().as_u16(), serde_json::from_slice(&reply.body_mut().read_to_vec()?)?))
    };
    exchange().map_err(|cause| Fault(cause.to_string()))
}

fn text<'a>(reply: &'a Value, field: &str) -> &'a str {
    reply[field].as_str().unwrap_or_default()
}

/// A provider's own words, fit to store and show.
fn words(text: &str) -> String {
    text.chars().filter(|character| !character.is_control()).take(300).collect()
}

fn web_url(text: &str) -> Result<String, Fault> {
    crate::values::text::web_url(text).map_err(|_| Fault("its reply has no payment page".into()))
}
