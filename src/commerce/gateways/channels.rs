//! What each payment channel can do: the amounts that it takes, and how it refunds. The figures are from each
//! provider's pages on its channels and their limits. `docs/providers.md` shows them.

use std::ops::RangeInclusive;

use chrono::TimeDelta;

use crate::types::i18n::Phrase;
use crate::types::values::{Currency, Money, Timestamp, text_enum};

text_enum! {
    /// A kind of payment channel. A checkout's `methods` can limit it to certain kinds.
    pub enum ChannelKind {
        BankTransfer = "bank_transfer" as "Bank transfer",
        Card = "card" as "Card",
        Qris = "qris" as "QRIS",
        VirtualAccount = "va" as "Virtual account",
        Ewallet = "ewallet" as "E-wallet",
        Retail = "retail" as "Convenience store",
    }
}

impl ChannelKind {
    /// How the codes end, in lower case, that providers report for payments of this kind.
    pub fn code_endings(self) -> &'static [&'static str] {
        match self {
            Self::BankTransfer => &[],
            Self::Card => &["cards", "credit_card"],
            Self::Qris => &["qris", "qr_code"],
            Self::VirtualAccount => {
                &["_va", "_virtual_account", "bank_transfer", "echannel", "bca", "bni", "bri", "mandiri", "permata"]
            }
            Self::Ewallet => &["astrapay", "dana", "ewallet", "gopay", "linkaja", "nexcash", "ovo", "shopeepay"],
            Self::Retail => &["alfamart", "cstore", "indomaret", "retail_outlet"],
        }
    }
}

pub struct Channel {
    /// The provider's code for the channel.
    pub code: &'static str,
    /// Empty for a code that only appears in the provider's responses, and that we never request.
    kinds: &'static [ChannelKind],
    /// `None` if the channel takes every currency that the provider does.
    currency: Option<Currency>,
    /// The allowed amounts. The providers publish limits only for rupiah.
    pub rupiah_limits: RangeInclusive<i64>,
    refunds: RefundSupport,
    /// How long the channel's payment page may stay open.
    pub max_page_lifetime: TimeDelta,
}

/// What a channel can refund, with the time limit in days after the payment, if it has one.
#[derive(Clone, Copy)]
enum RefundSupport {
    Never,
    WholeOnly(Option<i64>),
    Partial(Option<i64>),
}

use RefundSupport::{Never, Partial, WholeOnly};

const CARD: &[ChannelKind] = &[ChannelKind::Card];
const BANK: &[ChannelKind] = &[ChannelKind::BankTransfer, ChannelKind::VirtualAccount];
const QRIS: &[ChannelKind] = &[ChannelKind::Qris];
const WALLET: &[ChannelKind] = &[ChannelKind::Ewallet];
const RETAIL: &[ChannelKind] = &[ChannelKind::Retail];

const POPULAR_KINDS: [ChannelKind; 4] =
    [ChannelKind::Qris, ChannelKind::Ewallet, ChannelKind::Card, ChannelKind::VirtualAccount];
/// The channels that buyers know by their own name, each with its code in lower case.
const BRANDS: [(&str, &str); 11] = [
    ("akulaku", "Akulaku"),
    ("astrapay", "AstraPay"),
    ("dana", "DANA"),
    ("gopay", "GoPay"),
    ("indodana", "Indodana"),
    ("kredivo", "Kredivo"),
    ("linkaja", "LinkAja"),
    ("nexcash", "NexCash"),
    ("ovo", "OVO"),
    ("sgqr", "PayNow"),
    ("shopeepay", "ShopeePay"),
];

/// Bank Indonesia's limit for one QRIS payment, which applies to every provider.
const QRIS_AMOUNTS: RangeInclusive<i64> = 1..=10_000_000;
const MIDTRANS_MAX: i64 = 99_999_999_999;
/// The longest that Midtrans Snap allows. A buyer who returns later gets a new page.
pub const MAX_PAGE_LIFETIME: TimeDelta = TimeDelta::days(7);

/// The values of [`PaidBy::variant`]. They are stored, so they must not change.
pub(super) const NO_REFUNDS: &str = "no_refunds";
pub(super) const QRIS_OTHER_ISSUER: &str = "qris_other_issuer";
pub(super) const QRIS_SHOPEEPAY: &str = "qris_shopeepay";

pub(super) static MIDTRANS: &[Channel] = &[
    selectable("credit_card", CARD, 10_000..=999_999_999, Partial(None)),
    selectable("bca_va", BANK, 10_000..=20_000_000_000, Never),
    selectable("bni_va", BANK, 1..=MIDTRANS_MAX, Never),
    selectable("bri_va", BANK, 1..=20_000_000_000, Never),
    selectable("permata_va", BANK, 1..=9_999_999_999, Never),
    selectable("echannel", BANK, 1..=50_000_000_000, Never),
    selectable("other_va", BANK, 1..=MIDTRANS_MAX, Never),
    selectable("other_qris", QRIS, QRIS_AMOUNTS, Partial(Some(45))),
    selectable("gopay", WALLET, 1..=20_000_000, Partial(Some(45))),
    selectable("shopeepay", WALLET, 1..=20_000_000, WholeOnly(Some(365))),
    Channel { max_page_lifetime: TimeDelta::days(1), ..selectable("dana", WALLET, 1..=20_000_000, Partial(Some(45))) },
    selectable("ovo", WALLET, 1..=99_999_999, WholeOnly(Some(7))),
    selectable("indomaret", RETAIL, 10_000..=5_000_000, Never),
    selectable("alfamart", RETAIL, 1..=5_000_000, Never),
    response_only("qris", Partial(Some(45))),
    response_only(QRIS_OTHER_ISSUER, Partial(Some(7))),
    response_only(QRIS_SHOPEEPAY, WholeOnly(Some(365))),
    response_only("kredivo", Partial(Some(14))),
    response_only("akulaku", Partial(None)),
];

pub(super) static XENDIT: &[Channel] = &[
    Channel { currency: None, ..selectable("CARDS", CARD, 5_000..=200_000_000, Partial(Some(365))) },
    selectable("BCA_VIRTUAL_ACCOUNT", BANK, 10_000..=50_000_000, Never),
    selectable("BNI_VIRTUAL_ACCOUNT", BANK, 1..=50_000_000, Never),
    selectable("BRI_VIRTUAL_ACCOUNT", BANK, 1..=50_000_000_000, Never),
    selectable("MANDIRI_VIRTUAL_ACCOUNT", BANK, 1..=50_000_000_000, Never),
    selectable("PERMATA_VIRTUAL_ACCOUNT", BANK, 1..=9_999_999_999, Never),
    selectable("QRIS", QRIS, QRIS_AMOUNTS, Partial(Some(7))),
    selectable("DANA", WALLET, 100..=20_000_000, Partial(Some(30))),
    selectable("LINKAJA", WALLET, 100..=10_000_000, WholeOnly(Some(30))),
    // OVO refunds only payments that the merchant started with a saved token.
    selectable("OVO", WALLET, 100..=20_000_000, Never),
    selectable("SHOPEEPAY", WALLET, 1..=20_000_000, Partial(Some(365))),
    selectable("ALFAMART", RETAIL, 10_000..=5_000_000, Never),
    selectable("INDOMARET", RETAIL, 10_000..=2_500_000, Never),
    // Singapore's PayNow.
    Channel {
        currency: Some(Currency::SGD),
        kinds: &[ChannelKind::Qris, ChannelKind::BankTransfer],
        ..response_only("SGQR", Partial(None))
    },
    response_only("CREDIT_CARD", Partial(Some(365))),
    response_only("GOPAY", Partial(Some(45))),
    response_only("ASTRAPAY", Never),
    response_only("NEXCASH", Never),
    response_only("BRI_DIRECT_DEBIT", WholeOnly(Some(120))),
    response_only("KREDIVO", Partial(Some(14))),
    response_only("INDODANA", Partial(Some(30))),
];

/// The merchant's own QRIS code, with no provider.
pub static OWN_QRIS: Channel = selectable("own_qris", QRIS, QRIS_AMOUNTS, Never);

/// A rupiah channel that we can ask the provider to offer to a buyer.
const fn selectable(
    code: &'static str,
    kinds: &'static [ChannelKind],
    rupiah_limits: RangeInclusive<i64>,
    refunds: RefundSupport,
) -> Channel {
    Channel { code, kinds, currency: Some(Currency::IDR), rupiah_limits, refunds, max_page_lifetime: MAX_PAGE_LIFETIME }
}

/// A code that a provider may report for a payment but that we never request. It is listed for its refund rules.
const fn response_only(code: &'static str, refunds: RefundSupport) -> Channel {
    selectable(code, &[], 1..=Money::MAX, refunds)
}

impl Channel {
    /// The channels of both providers.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        MIDTRANS.iter().chain(XENDIT)
    }

    /// What buyers call the channel with that provider's code. All banks' virtual accounts share one name.
    pub fn label_of(code: &str) -> Phrase {
        let code = code.to_ascii_lowercase();
        let brand = BRANDS.iter().find(|(known, _)| *known == code).map(|(_, name)| Phrase::verbatim(name));
        let kind = ChannelKind::ALL.iter().find(|kind| kind.code_endings().iter().any(|ending| code.ends_with(ending)));
        brand.or(kind.map(|kind| kind.label())).unwrap_or_else(|| Phrase::verbatim(code.replace('_', " ")))
    }

    /// The distinct names of those channels, with the first of each kind before the rest, and QR codes first of all.
    pub fn labels(channels: &[&Self]) -> Vec<Phrase> {
        let first_of_each_kind =
            POPULAR_KINDS.iter().filter_map(|kind| channels.iter().find(|channel| channel.kinds.contains(kind)));
        let mut labels = Vec::new();
        for label in first_of_each_kind.chain(channels).map(|channel| Self::label_of(channel.code)) {
            if !labels.contains(&label) {
                labels.push(label);
            }
        }
        labels
    }

    /// Whether the channel takes that currency and is of one of those kinds. An empty `kinds` means any kind.
    pub fn is_offered_for(&self, currency: Currency, kinds: &[ChannelKind]) -> bool {
        self.currency.is_none_or(|channel_currency| channel_currency == currency)
            && self.kinds.iter().any(|kind| kinds.is_empty() || kinds.contains(kind))
    }

    pub fn accepts_amount(&self, money: Money) -> bool {
        money.currency != Currency::IDR || self.rupiah_limits.contains(&money.minor)
    }
}

/// How a buyer paid at a provider.
#[derive(Clone, Default)]
pub struct PaidBy {
    /// The provider's code for the channel, such as `gopay`.
    pub channel: Option<String>,
    /// Replaces `channel` when looking up the refund rules, where the channel's code is not specific enough:
    /// `no_refunds`, or a code in [`MIDTRANS`].
    pub variant: Option<String>,
}

/// Why a refund cannot go through the provider.
#[derive(Clone, Copy, PartialEq)]
pub enum RefundObstacle {
    NotSupported,
    TooLate {
        days: i64,
    },
    /// The channel refunds only the full amount.
    PartialNotSupported,
}

impl PaidBy {
    /// What can be refunded. For a channel that is not in the table, a refund is tried and the provider decides.
    fn refunds(&self) -> RefundSupport {
        match self.variant.as_deref().or(self.channel.as_deref()) {
            Some(NO_REFUNDS) => Never,
            code => Channel::all()
                .find(|channel| Some(channel.code) == code)
                .map_or(Partial(None), |channel| channel.refunds),
        }
    }

    /// The last moment for a refund, if the channel has one.
    pub fn refund_deadline(&self, paid_at: Timestamp) -> Option<Timestamp> {
        match self.refunds() {
            Never => None,
            WholeOnly(days) | Partial(days) => Some(paid_at + TimeDelta::days(days?)),
        }
    }

    /// Why the provider cannot make a refund, if it cannot. `age` is the time since the payment, and `is_whole` says
    /// whether the refund is for the full amount.
    pub fn refund_obstacle(&self, age: TimeDelta, is_whole: bool) -> Option<RefundObstacle> {
        match self.refunds() {
            Never => Some(RefundObstacle::NotSupported),
            WholeOnly(Some(days)) | Partial(Some(days)) if age > TimeDelta::days(days) => {
                Some(RefundObstacle::TooLate { days })
            }
            WholeOnly(_) if !is_whole => Some(RefundObstacle::PartialNotSupported),
            WholeOnly(_) | Partial(_) => None,
        }
    }
}

impl RefundObstacle {
    pub fn explain(self, provider: Phrase) -> Phrase {
        match self {
            Self::NotSupported => t!("{provider} cannot refund this payment method.", provider),
            Self::TooLate { days } => {
                t!("{provider} cannot refund this payment method after {days} days.", provider, days)
            }
            Self::PartialNotSupported => {
                t!("{provider} cannot refund this payment method in part, only in full.", provider)
            }
        }
    }
}
