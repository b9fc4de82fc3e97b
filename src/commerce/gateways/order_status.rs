//! How an order stands at its provider.

use super::channels::PaidBy;
use crate::types::i18n::Phrase;
use crate::types::values::Money;

pub enum OrderStatus {
    Unpaid,
    /// It can no longer be paid.
    Closed,
    Paid(Box<Paid>),
    /// In an amount or a currency that cannot be read.
    Unreadable,
}

/// Amounts are in the smallest unit of `money`.
#[derive(Clone)]
pub struct Paid {
    pub money: Money,
    /// The id that the provider files its refunds under.
    pub payment_ref: Option<String>,
    /// The id by which the provider can be asked about this one payment.
    pub transaction_id: Option<String>,
    pub by: PaidBy,
    pub refunds: Vec<TheirRefund>,
    /// What it counts as refunded without listing it.
    pub unlisted_refunds: i64,
    /// What it has taken back, or the buyer's bank has.
    pub reversed: i64,
    /// What it reports as disputed and won. That is not in `reversed`.
    pub won_back: i64,
    /// A card was cancelled before it settled. That is also how we refund one.
    pub is_voided: bool,
    /// Something to tell the merchant that moves no money yet.
    pub warning: Option<Phrase>,
}

#[derive(Clone)]
pub struct TheirRefund {
    /// Our id for it, or the provider's own if it was made there.
    pub key: String,
    pub amount: i64,
    pub standing: RefundStatus,
}

#[derive(Clone, PartialEq)]
pub enum RefundStatus {
    /// The provider has it, and the bank has not confirmed it yet.
    Accepted,
    Done,
    Refused(String),
    /// It was turned away for a reason that passes.
    NotNow,
    /// The payment is a card's, and has yet to settle.
    Unsettled,
    /// The account at the provider has too little in it.
    NoFunds,
}

impl Paid {
    pub(super) fn plainly(money: Money, payment_ref: Option<String>, by: PaidBy) -> Self {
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

    /// All that has gone back to the buyer, or is on its way.
    pub fn gone(&self) -> i64 {
        let listed = self.refunds.iter().filter(|refund| !matches!(refund.standing, RefundStatus::Refused(_)));
        (listed.map(|refund| refund.amount).sum::<i64>() + self.unlisted_refunds + self.reversed).min(self.money.minor)
    }

    /// With that much less counted as gone. Chargebacks can be counted among the unlisted refunds.
    pub fn without(&self, chargebacks: i64) -> Self {
        let reversed = (self.reversed - chargebacks).max(0);
        let unlisted_refunds = (self.unlisted_refunds - (chargebacks - (self.reversed - reversed))).max(0);
        Self { reversed, unlisted_refunds, ..self.clone() }
    }

    pub fn has_news(&self) -> bool {
        !self.refunds.is_empty() || self.gone() > 0 || self.won_back > 0 || self.warning.is_some()
    }

    pub fn lists(&self, key: &str) -> bool {
        self.refunds.iter().any(|refund| refund.key == key)
    }
}
