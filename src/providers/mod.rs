//! Midtrans and Xendit behind one interface. Buyers pay on the provider's own page, so no card number comes here.

mod call;
mod midtrans;
mod standing;
mod xendit;

use serde_json::Value;
pub use standing::{Paid, PaidBy, RefundStanding, Standing, TheirRefund};

use crate::{
    config::{ProviderAccount, Providers},
    language::{Phrase, ToPhrase},
    values::{Currency, Email, Instant, Mode, Money, Region, text_enum},
};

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
    pub region: Region,
    pub opens_at: Instant,
    pub closes_at: Instant,
    pub return_url: String,
    pub callback_url: String,
}

pub struct Started {
    pub pay_url: String,
    /// The provider's own id for the page.
    pub reference: String,
}

/// An order that the provider has.
#[derive(Clone, Copy)]
pub struct Placed<'a> {
    pub id: &'a str,
    pub reference: &'a str,
    /// The provider's own id for the payment, once there is one.
    pub payment_ref: Option<&'a str>,
    /// Whether we have seen it paid, which changes what a denial or a cancellation means.
    pub was_paid: bool,
}

pub struct RefundOrder<'a> {
    /// Ours. Asking again under one id never refunds again.
    pub id: &'a str,
    pub money: Money,
    pub reason: &'a str,
}

/// What a callback is about. It is not believed even when it is signed: it only prompts [`Provider::status`].
pub struct Callback {
    pub order_id: String,
    /// For finding an order that it does not name.
    pub payment_refs: Vec<String>,
    /// For asking after an order that the provider knows by nothing else.
    pub transaction_id: Option<String>,
    pub says_paid: bool,
    /// The provider's id for its payment page, where a status request needs that.
    pub page_ref: Option<String>,
    /// In the provider's words. `None` where it only says that an order is waiting or has expired.
    pub money_event: Option<String>,
    pub money: Option<Money>,
}

impl Callback {
    pub const FROM_MIDTRANS: fn(&Value) -> Self = midtrans::callback;
    pub const FROM_XENDIT: fn(&Value) -> Self = xendit::callback;
}

/// The provider did not answer, or not in a way that settles anything.
#[derive(Debug)]
pub enum Fault {
    Key,
    Other(Phrase),
}

impl ToPhrase for Fault {
    fn to_phrase(&self) -> Phrase {
        match self {
            Self::Key => t!("of a provider" | "it refuses the key"),
            Self::Other(what) => what.clone(),
        }
    }
}

impl Fault {
    fn answered(status: u16, message: &str) -> Self {
        Self::Other(t!("of a provider" | "it answered {status}: {message}", status, message = call::words(message)))
    }
}

pub trait Provider {
    fn takes(&self, currency: Currency, channels: &[Channel]) -> bool;

    /// Makes a call that changes nothing.
    fn try_key(&self) -> Result<(), Fault>;

    fn start(&self, order: &Order) -> Result<Started, Fault>;

    fn sent(&self, callback: &Value, token_header: &str) -> bool;

    /// The `reference` of an order that we have no record of. `None` if the order's id is not enough to find it by.
    fn find_page(&self, order_id: &str) -> Result<Option<String>, Fault>;
    fn status(&self, order: Placed) -> Result<Standing, Fault>;

    /// Returns whether its page has stopped taking payments.
    fn close(&self, order: Placed) -> Result<bool, Fault>;

    /// For a refund that [`Self::status`] does not list.
    fn refund(&self, order: Placed, refund: &RefundOrder) -> Result<RefundStanding, Fault>;
}

pub fn of<'a>(account: &'a ProviderAccount, settings: &'a Providers, mode: Mode) -> Box<dyn Provider + 'a> {
    match account {
        ProviderAccount::Midtrans { server_key } => {
            let (snap_url, api_url) = settings.midtrans_urls(mode);
            Box::new(midtrans::Midtrans { server_key, snap_url, api_url })
        }
        ProviderAccount::Xendit { secret_key, callback_token, uses_sessions } => Box::new(xendit::Xendit {
            secret_key,
            callback_token: callback_token.as_deref(),
            uses_sessions: *uses_sessions,
            url: &settings.xendit_url,
        }),
    }
}
