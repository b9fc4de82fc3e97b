//! Midtrans and Xendit behind one interface. Buyers pay on the provider's own page, so no card number comes here.

mod call;
pub mod channels;
mod midtrans;
mod order_status;
mod xendit;

pub use channels::{Channel, ChannelKind, PaidBy, RefundObstacle};
use chrono::TimeDelta;
pub use order_status::{OrderStatus, Paid, RefundStatus, TheirRefund};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::infra::config::{ProviderAccount, Providers};
use crate::types::i18n::{Language, Phrase, ToPhrase};
use crate::types::values::{Currency, Email, Mode, Money, Region, Timestamp, text_enum};

text_enum! {
    /// Why a provider refuses a key.
    pub enum KeyProblem {
        Invalid = "invalid" as "The key is wrong, or has been revoked.",
        MissingPermission = "missing_permission" as "The key needs the Write permission for Money-in products.",
        IpNotAllowed = "ip_not_allowed" as "This server's IP address is not on the account's allowlist.",
    }
}

pub struct Order<'a> {
    pub id: &'a str,
    pub money: Money,
    pub description: &'a str,
    pub email: Option<&'a Email>,
    /// The only channels that the buyer may use, or none for no limit.
    pub channels: &'a [&'static Channel],
    /// The buyer's.
    pub language: Language,
    pub region: Region,
    pub opens_at: Timestamp,
    pub closes_at: Timestamp,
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
pub struct PlacedOrder<'a> {
    pub id: &'a str,
    pub reference: &'a str,
    /// See [`Paid::payment_ref`]. It is set once the order is paid.
    pub payment_ref: Option<&'a str>,
    /// See [`Paid::transaction_id`]. Until the order is paid, it is only what a callback said.
    pub transaction_id: Option<&'a str>,
    /// Whether this is about a further payment of an order that was paid already, which only its own id can find.
    pub is_extra: bool,
    /// Whether we have seen it paid, which changes what a denial or a cancellation means.
    pub was_paid: bool,
}

pub struct RefundOrder<'a> {
    /// Ours. Asking again under one id never refunds again.
    pub id: &'a str,
    pub money: Money,
    pub reason: &'a str,
    /// Words that the buyer may be shown.
    pub note: &'a str,
    /// How long ago it was asked for.
    pub age: TimeDelta,
}

/// What a callback is about. It is not believed even when it is signed: it only prompts [`Provider::status`].
/// Its JSON is stored in jobs.
#[derive(Clone, Default, Serialize, Deserialize)]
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

    pub fn names_payment(&self, id: &str) -> bool {
        self.payment_refs.iter().chain(&self.transaction_id).any(|own| own == id)
    }
}

/// The provider did not answer, or not in a way that settles anything.
#[derive(Debug)]
pub enum GatewayError {
    Key(KeyProblem),
    Other(Phrase),
}

impl ToPhrase for GatewayError {
    fn to_phrase(&self) -> Phrase {
        match self {
            Self::Key(_) => t!("of a provider" | "it refuses the key"),
            Self::Other(what) => what.clone(),
        }
    }
}

impl GatewayError {
    fn answered(status: u16, message: &str) -> Self {
        Self::Other(t!("of a provider" | "it answered {status}: {message}", status, message = call::words(message)))
    }

    fn unknown_status(status: &str) -> Self {
        Self::Other(t!("of a provider" | "it reports the unknown status “{status}”", status = call::words(status)))
    }
}

pub trait Provider {
    /// Its channels of those kinds, for that currency. No kinds means any.
    fn channels(&self, currency: Currency, kinds: &[ChannelKind]) -> Vec<&'static Channel>;

    /// Whether one order can take more than one payment, as when a buyer pays both a QRIS code and a virtual account.
    fn can_be_paid_twice(&self) -> bool;

    /// Makes a call that changes nothing.
    fn try_key(&self) -> Result<(), GatewayError>;

    fn start(&self, order: &Order) -> Result<Started, GatewayError>;

    fn sent(&self, callback: &Value, token_header: &str) -> bool;

    /// The `reference` of an order that we have no record of, where it has one that the order's id can find.
    fn find_page(&self, order_id: &str) -> Result<Option<String>, GatewayError>;
    fn status(&self, order: PlacedOrder) -> Result<OrderStatus, GatewayError>;

    /// Returns whether its page has stopped taking payments.
    fn close(&self, order: PlacedOrder) -> Result<bool, GatewayError>;

    /// For a refund that [`Self::status`] does not list.
    fn refund(&self, order: PlacedOrder, refund: &RefundOrder) -> Result<RefundStatus, GatewayError>;
}

pub fn of<'a>(account: &'a ProviderAccount, settings: &'a Providers, mode: Mode) -> Box<dyn Provider + 'a> {
    match account {
        ProviderAccount::Midtrans { server_key } => {
            let (snap_url, api_url) = settings.midtrans_urls(mode);
            Box::new(midtrans::Midtrans { server_key, snap_url, api_url })
        }
        ProviderAccount::Xendit { secret_key, callback_token, uses_sessions } => {
            Box::new(xendit::Xendit::new(&settings.xendit_url, secret_key, callback_token.as_deref(), *uses_sessions))
        }
    }
}
