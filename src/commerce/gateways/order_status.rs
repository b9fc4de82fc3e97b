//! The status of an order at its payment provider.

use super::channels::PaidBy;
use crate::types::i18n::Phrase;
use crate::types::values::Money;

pub enum OrderStatus {
    Unpaid,
    /// The order can no longer be paid.
    Closed,
    Paid(Box<Paid>),
    /// Paid, but the amount or the currency in the response cannot be parsed.
    Unreadable,
}

/// A paid order. Amounts are in minor units of the currency of `money`.
#[derive(Clone)]
pub struct Paid {
    pub money: Money,
    /// The provider's id that refunds of this payment are requested under.
    pub payment_ref: Option<String>,
    /// The provider's id for looking up this one payment.
    pub transaction_id: Option<String>,
    pub by: PaidBy,
    pub refunds: Vec<ProviderRefund>,
    /// The amount that the provider counts as refunded, beyond the refunds that it lists.
    pub unlisted_refunds: i64,
    /// The amount that the provider or the buyer's bank has taken back.
    pub reversed: i64,
    /// The amount of disputes that were won. It is not included in `reversed`.
    pub won_back: i64,
    /// Whether a card payment was cancelled before it settled. Cancelling is also how we refund an unsettled payment.
    pub is_voided: bool,
    /// A warning for the merchant about something that has not moved money yet.
    pub warning: Option<Phrase>,
}

#[derive(Clone)]
pub struct ProviderRefund {
    /// Our refund id, or the provider's if the refund was made in its dashboard.
    pub key: String,
    pub amount: i64,
    pub status: RefundStatus,
}

#[derive(Clone, PartialEq)]
pub enum RefundStatus {
    /// The provider has accepted the refund, and the bank has not confirmed it yet.
    Accepted,
    Done,
    Refused(String),
    /// Rejected for a temporary reason.
    RetryLater,
    /// The card payment has not settled yet.
    Unsettled,
    /// The account at the provider has insufficient funds.
    InsufficientFunds,
}

impl Paid {
    pub(super) fn new(money: Money, payment_ref: Option<String>, by: PaidBy) -> Self {
        Self {
            money,
            transaction_id: payment_ref.clone(),
            payment_ref,
            by,
            refunds: Vec::new(),
            unlisted_refunds: 0,
            reversed: 0,
            won_back: 0,
            is_voided: false,
            warning: None,
        }
    }

    /// The total that has been returned to the buyer, or is on its way.
    pub fn total_returned(&self) -> i64 {
        let listed = self.refunds.iter().filter(|refund| !matches!(refund.status, RefundStatus::Refused(_)));
        (listed.map(|refund| refund.amount).sum::<i64>() + self.unlisted_refunds + self.reversed).min(self.money.minor)
    }

    /// This payment with that amount of chargebacks left out. A provider may count them among the unlisted refunds.
    pub fn without_chargebacks(&self, chargebacks: i64) -> Self {
        let reversed = (self.reversed - chargebacks).max(0);
        let unlisted_refunds = (self.unlisted_refunds - (chargebacks - (self.reversed - reversed))).max(0);
        Self { reversed, unlisted_refunds, ..self.clone() }
    }

    /// Whether the provider reports a refund, a reversal, a dispute or a warning for the payment.
    pub fn has_adjustments(&self) -> bool {
        !self.refunds.is_empty() || self.total_returned() > 0 || self.won_back > 0 || self.warning.is_some()
    }

    pub fn has_refund(&self, key: &str) -> bool {
        self.refunds.iter().any(|refund| refund.key == key)
    }
}
