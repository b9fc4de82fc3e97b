//! Where the money of a payment went, for matching it with a bank statement.

use std::collections::{BTreeSet, HashMap};

use diesel::prelude::*;

use crate::commerce::payments::balance::PayoutStatus;
use crate::commerce::payments::checkout::Session;
use crate::commerce::payments::methods::Method;
use crate::commerce::payments::payment::Payment;
use crate::infra::db::schema::payouts;
use crate::tenancy::workspaces::{View, in_mode};
use crate::types::error::Result;
use crate::types::values::{Money, PaymentId, PayoutId};

pub struct Settlement {
    /// What the payment added to the balance that Plugipay holds. It is zero if the money went to the merchant directly.
    pub to_balance: Money,
    /// The provider's order id, or the reference of a bank transfer.
    pub reference: Option<String>,
    /// The first payout after the payment that was not failed or cancelled, which therefore took it out of the balance.
    pub payout: Option<PayoutId>,
}

/// `payments` must be in the order of their ids.
pub fn of(view: &mut View, payments: &[Payment]) -> Result<HashMap<PaymentId, Settlement>> {
    let transfers = payments.iter().filter(|payment| payment.method == Method::BankTransfer);
    let mut sessions = Session::by_ids(view, transfers.filter_map(|payment| payment.session_id))?;

    let mut later_payouts = HashMap::new();
    let managed = || payments.iter().filter(|payment| payment.is_managed);
    for currency in BTreeSet::from_iter(managed().map(|payment| payment.currency)) {
        let found = in_mode!(view, payouts)
            .filter(payouts::currency.eq(currency))
            .filter(payouts::id.ge(PayoutId::first_at(payments[0].created_at)))
            .filter(payouts::status.ne_all([PayoutStatus::Failed, PayoutStatus::Cancelled]));
        later_payouts.insert(currency, found.order(payouts::id).select(payouts::id).load::<PayoutId>(view.db())?);
    }
    let settlement = |payment: &Payment| {
        let payouts = later_payouts.get(&payment.currency).filter(|_| payment.is_managed).into_iter().flatten();
        let net = payment.amount - payment.fee().map_or(0, |fee| fee.minor);
        let settlement = Settlement {
            to_balance: payment.currency.of(if payment.is_managed { net } else { 0 }),
            reference: payment.order_id.clone().or_else(|| Some(sessions.remove(&payment.session_id?)?.reference)),
            payout: payouts.copied().find(|payout| payout.created_at() >= payment.created_at),
        };
        (payment.id, settlement)
    };
    Ok(payments.iter().map(settlement).collect())
}
