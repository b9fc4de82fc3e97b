//! Payment gateways: Midtrans and Xendit behind one trait. Buyers pay on the provider's page, so we never see a card
//! number.

mod call;
pub mod channels;
mod midtrans;
mod order_status;
mod xendit;

pub use channels::{Channel, ChannelKind, PaidBy, RefundObstacle};
use chrono::TimeDelta;
pub use order_status::{OrderStatus, Paid, ProviderRefund, RefundStatus};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::infra::config::{ProviderAccount, Providers};
use crate::types::i18n::{Language, Phrase, ToPhrase};
use crate::types::values::{Currency, Email, Mode, Money, Region, Timestamp, text_enum};

text_enum! {
    /// Why a provider rejects an API key.
    pub enum KeyProblem {
        Invalid = "invalid" as "The key is wrong, or has been revoked.",
        MissingPermission = "missing_permission" as "The key needs the Write permission for Money-in products.",
        IpNotAllowed = "ip_not_allowed" as "This server's IP address is not on the account's allowlist.",
    }
}

/// A request for a payment page at a provider.
pub struct Order<'a> {
    pub id: &'a str,
    pub money: Money,
    pub description: &'a str,
    pub email: Option<&'a Email>,
    /// The channels that the buyer may use. Empty means all of them.
    pub channels: &'a [&'static Channel],
    /// The buyer's language.
    pub language: Language,
    pub region: Region,
    pub opens_at: Timestamp,
    pub closes_at: Timestamp,
    /// Where the provider sends the buyer's browser afterwards.
    pub return_url: String,
    pub callback_url: String,
}

pub struct PaymentPage {
    pub pay_url: String,
    /// The provider's id for the payment page.
    pub reference: String,
}

/// An order that exists at the provider.
#[derive(Clone, Copy)]
pub struct PlacedOrder<'a> {
    pub id: &'a str,
    /// See [`PaymentPage::reference`]. Empty if it is not known.
    pub reference: &'a str,
    /// See [`Paid::payment_ref`]. It is set once the order is paid.
    pub payment_ref: Option<&'a str>,
    /// See [`Paid::transaction_id`]. Until the order is paid, it is only what a callback claimed.
    pub transaction_id: Option<&'a str>,
    /// Whether this is a second payment of an order that was already paid. Only its transaction id can find it.
    pub is_second_payment: bool,
    /// Whether we have already seen the order paid. A denial or a cancellation then means a reversal.
    pub was_paid: bool,
}

/// A request for a refund at a provider.
pub struct RefundOrder<'a> {
    /// Our refund id, used as the idempotency key.
    pub id: &'a str,
    pub money: Money,
    pub reason: &'a str,
    /// A description that the buyer may see.
    pub note: &'a str,
    /// How long ago the refund was requested.
    pub age: TimeDelta,
}

/// A provider's callback. Even a signed one is not trusted: it only triggers a call to [`Gateway::status`]. It is
/// stored as JSON in jobs.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Callback {
    pub order_id: String,
    /// The provider's ids for the payment, for finding the order when the callback has no order id.
    pub payment_refs: Vec<String>,
    /// The id for looking up a payment that the provider cannot find by order id.
    pub transaction_id: Option<String>,
    /// Whether the callback claims that the order is paid.
    pub says_paid: bool,
    /// The provider's id for the payment page, where a status request needs it.
    pub page_ref: Option<String>,
    /// The provider's name for the event. `None` if it moves no money, as for a pending or expired order.
    pub money_event: Option<String>,
    pub money: Option<Money>,
}

impl Callback {
    pub const FROM_MIDTRANS: fn(&Value) -> Self = midtrans::callback;
    pub const FROM_XENDIT: fn(&Value) -> Self = xendit::callback;

    pub fn mentions_payment(&self, id: &str) -> bool {
        self.payment_refs.iter().chain(&self.transaction_id).any(|mentioned| mentioned == id)
    }
}

/// The provider did not respond, or its response was not conclusive.
#[derive(Debug)]
pub enum GatewayError {
    Key(KeyProblem),
    Other(Phrase),
}

impl ToPhrase for GatewayError {
    fn to_phrase(&self) -> Phrase {
        match self {
            Self::Key(_) => t!("of a provider" | "it refuses the key"),
            Self::Other(message) => message.clone(),
        }
    }
}

impl GatewayError {
    fn unexpected_response(status: u16, message: &str) -> Self {
        Self::Other(t!("of a provider" | "it answered {status}: {message}", status, message = call::sanitize(message)))
    }

    fn unknown_status(status: &str) -> Self {
        Self::Other(t!("of a provider" | "it reports the unknown status “{status}”", status = call::sanitize(status)))
    }
}

pub trait Gateway {
    /// The gateway's channels of those kinds for that currency. An empty `kinds` means any kind.
    fn channels(&self, currency: Currency, kinds: &[ChannelKind]) -> Vec<&'static Channel>;

    /// Whether one order can be paid twice, as when a buyer pays both a QRIS code and a virtual account.
    fn can_be_paid_twice(&self) -> bool;

    /// Tests the API key with a call that changes nothing.
    fn test_key(&self) -> Result<(), GatewayError>;

    /// Creates the order's payment page at the provider.
    fn start(&self, order: &Order) -> Result<PaymentPage, GatewayError>;

    /// Checks a callback: by the signature in its body for Midtrans, and by `token_header` for Xendit.
    fn is_authentic(&self, callback: &Value, token_header: &str) -> bool;

    /// Finds the payment page's id from our order id, for an order that we have no record of.
    fn find_page(&self, order_id: &str) -> Result<Option<String>, GatewayError>;
    fn status(&self, order: PlacedOrder) -> Result<OrderStatus, GatewayError>;

    /// Closes the payment page. Returns whether it has stopped taking payments.
    fn close(&self, order: PlacedOrder) -> Result<bool, GatewayError>;

    /// Requests a refund. Call this only for a refund that [`Self::status`] does not list.
    fn refund(&self, order: PlacedOrder, refund: &RefundOrder) -> Result<RefundStatus, GatewayError>;
}

pub fn for_account<'a>(account: &'a ProviderAccount, settings: &'a Providers, mode: Mode) -> Box<dyn Gateway + 'a> {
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
